"""A detail's influence surface and lines, from which a checker can redo its static range."""

from collections.abc import Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from fe_vbi.basis import Basis
from fe_vbi.display import ShownUnit, shown_unit
from fe_vbi.interaction import Crossing
from fe_vbi.interaction.motion import wheel_y
from fe_vbi.view.charts import INK, chart, picture
from fe_vbi.view.document import Picture

_MOST_LINES = 4


def influence_pictures(basis: Basis, name: str, crossing: Crossing | None) -> list[Picture]:
    """A detail's influence surface, and its lines under the wheels of `crossing`. Without a
    crossing, the line is through the surface's peak."""
    column = basis.index(name)
    if basis.deck.is_beam:
        return [_lines(basis, column, [0.0], "")]
    if crossing:
        wheels = wheel_y(basis, [ride.passage for ride in crossing.rides])
        lines, where = list(dict.fromkeys(wheels.tolist())), " under the wheels"
    else:
        peak = float(basis.deck.points[np.abs(basis.influence[:, column]).argmax(), 1])
        # A skewed deck's outermost line can be a single corner.
        lines = [peak + 1e-3 * (basis.deck.points[:, 1].mean() - peak)]
        where = " where the surface peaks"
    lines = lines[:_MOST_LINES]
    return [_surface(basis, column, lines), _lines(basis, column, lines, where)]


def _per_force(basis: Basis, column: int) -> ShownUnit:
    response, force = shown_unit(basis.responses[column].unit), shown_unit("N")
    return ShownUnit(response.name, f"{response.unit} per {force.unit}", response.size / force.size)


def _lines(basis: Basis, column: int, lines: Sequence[float], where: str) -> Picture:
    shown, along = _per_force(basis, column), shown_unit("position")
    with chart(f"x of the load, {along.unit}", shown.label) as axes:
        for y in lines:
            track = basis.track(y)
            label = f"y = {round(along.of(y), 2):zg} {along.unit}" if where else None
            axes.plot(along.of(track.x), shown.of(track.influence[:, column]), label=label)
        return picture(axes, f"Influence {'lines' if len(lines) > 1 else 'line'}{where}.")


def _surface(basis: Basis, column: int, lines: Sequence[float]) -> Picture:
    shown, along, deck = _per_force(basis, column), shown_unit("position"), basis.deck
    values = shown.of(basis.influence[:, column])
    quads = deck.cells[deck.cells[:, 2] != deck.cells[:, 3]]
    triangles = np.vstack([deck.cells[:, :3], quads[:, [0, 2, 3]]])
    peak = float(np.abs(values).max()) or 1.0
    # Zero is white, however little of the surface has the other sign.
    levels = MaxNLocator(16, steps=[1, 2, 5, 10]).tick_values(
        min(values.min(), 0), max(values.max(), 1e-9 * peak)
    )
    with chart(f"x, {along.unit}", f"y, {along.unit}") as axes:
        mesh = Triangulation(along.of(deck.points[:, 0]), along.of(deck.points[:, 1]), triangles)
        filled = axes.tricontourf(mesh, values, levels, cmap="RdBu_r", vmin=-peak, vmax=peak)
        bar = axes.figure.colorbar(filled, label=shown.unit, pad=0.03, fraction=0.17)
        bar.ax.grid(False)
        for y in lines:
            axes.axhline(along.of(y), color=INK, linestyle="--", linewidth=0.8)
        axes.grid(False)
        axes.set_facecolor("#c3cbd6")
        return picture(axes, "Influence surface on the deck, with the next chart's lines dashed.")
