"""A line drawing of a model file, which needs no OpenGL and no valid mesh."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fe_vbi.arrays import Floats
from fe_vbi.display import shown_unit

_COLOURS = {"Shells": "#8fa8c0", "Beams": "#1f3b57", "Links and springs": "#2a9d8f"}
_COLOURS |= {"Not usable": "#d1495b", "Deck": "#e9a03b", "Supports": "#000000"}
# Each view's title, and the directions of its width and its height.
_VIEWS: tuple[tuple[str, list[float], list[float]], ...] = (
    ("", [0.87, 0.5, 0], [-0.2, 0.35, 0.92]),
    ("Elevation", [1, 0, 0], [0, 0, 1]),
    ("Plan", [1, 0, 0], [0, 1, 0]),
)


def draw_model(path: Path, title: str, parts: Mapping[str, Floats]) -> None:
    """Each of `parts` is named as in the legend, and holds corners (cells, corners, 3) in m."""
    unit = shown_unit("position")
    shown = {name: unit.of(corners) for name, corners in parts.items() if corners.size}
    all_points = np.vstack([corners.reshape(-1, 3) for corners in shown.values()])
    shapes = [np.ptp(all_points @ np.transpose(view), axis=0) + 1e-9 for _, *view in _VIEWS]
    heights = [float(np.clip(9 * high / wide, 0.7, 3.5)) for wide, high in shapes]
    figure = Figure(figsize=(10, sum(heights) + 2.2), layout="constrained")
    figure.suptitle(title, parse_math=False)
    for axes, (view, *directions) in zip(
        figure.subplots(3, height_ratios=heights), _VIEWS, strict=True
    ):
        for name, corners in shown.items():
            flat, colour = corners @ np.transpose(directions), _COLOURS[name]
            if flat.shape[1] == 1:
                marker = "^" if name == "Supports" else "."
                axes.plot(*flat[:, 0].T, marker, color=colour, markersize=5, zorder=3)
            elif flat.shape[1] == 2:
                axes.add_collection(LineCollection(list(flat), colors=colour, linewidths=1.2))
            else:
                fill = f"{colour}50"
                axes.add_collection(PolyCollection(list(flat), fc=fill, ec=colour, linewidths=0.3))
        axes.set_aspect("equal", adjustable="datalim")
        axes.autoscale()
        axes.set_title(view, loc="left", fontsize=10)
        axes.set(xlabel=f"x, {unit.unit}", ylabel=f"{'y' if view == 'Plan' else 'z'}, {unit.unit}")
        if not view:
            axes.set_axis_off()
    legend_lines = [Line2D([], [], color=_COLOURS[name], linewidth=3, label=name) for name in shown]
    figure.legend(
        handles=legend_lines, loc="outside lower center", ncols=len(legend_lines), frameon=False
    )
    figure.savefig(path, format="png", dpi=110)
