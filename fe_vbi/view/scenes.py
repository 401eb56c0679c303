"""Drawing our grids with pyvista. The report's pictures and the windows share these scenes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvista

from fe_vbi.arrays import Floats
from fe_vbi.view.camera import (
    ABOVE,
    BELOW,
    Viewpoint,
    camera_for,
    colour_bar_of,
    is_camera_position,
    round_up,
)

Points = Sequence[Sequence[float]]

_INK, _STEEL, _EDGE, _BEAM, _SUPPORT = "#1c2430", "#c3cbd6", "#7d8794", "#1f5fa8", "#d55e00"
_MOST_CELLS_WITH_EDGES = 40_000  # beyond which their edges would only blacken the picture
_LIGHT = {"ambient": 0.5, "diffuse": 0.55}  # so that a face in shade still shows its colour


def draw_model(
    plotter: Any, mesh: Any, markers: Points = (), supports: Points = (), camera: Viewpoint = BELOW
) -> None:
    """The mesh from below, where the steelwork is, with numbered `markers` and its `supports`."""
    is_beam = mesh.celltypes == pyvista.CellType.LINE
    if not is_beam.all():
        shells = mesh.extract_cells(~is_beam)
        edges = shells.n_cells <= _MOST_CELLS_WITH_EDGES
        plotter.add_mesh(shells, color=_STEEL, show_edges=edges, edge_color=_EDGE, **_LIGHT)
        _add_outline(plotter, shells)
    if is_beam.any():
        plotter.add_mesh(mesh.extract_cells(is_beam), color=_BEAM, line_width=3, lighting=False)
    if len(supports):
        ball = pyvista.Sphere(mesh.length / 170, theta_resolution=12, phi_resolution=8)
        dots = pyvista.PolyData(np.array(supports, float)).glyph(
            geom=ball, orient=False, scale=False
        )
        plotter.add_mesh(dots, color=_SUPPORT, **_LIGHT)
    aim_camera(plotter, mesh.points, camera)
    _add_markers(plotter, markers)
    plotter.add_axes(color=_INK, viewport=(0.0, 0.0, 0.14, 0.26))


def draw_mode(plotter: Any, mesh: Any, array: str, camera: Viewpoint = BELOW) -> None:
    """A mode shape, coloured by the size of its movement."""
    warped = mesh.warp_by_vector(array)
    plotter.add_mesh(
        warped,
        scalars=np.linalg.norm(mesh[array], axis=1),
        cmap="viridis",
        line_width=4 if (mesh.celltypes == pyvista.CellType.LINE).all() else 2,
        show_scalar_bar=False,
        name="mode",
        **_LIGHT,
    )
    _add_outline(plotter, warped)
    aim_camera(plotter, mesh.points, camera, margin=1.14)


def draw_influence(plotter: Any, mesh: Any, array: str, camera: Viewpoint = ABOVE) -> None:
    """An influence surface, raised in proportion to its value."""
    peak = float(np.abs(mesh[array]).max()) or 1.0
    raised = mesh.warp_by_scalar(array, factor=0.12 * mesh.length / peak, normal=(0, 0, 1))
    _add_coloured(plotter, raised, array, cmap="coolwarm", clim=_about_zero(peak, array))
    _add_outline(plotter, mesh)
    aim_camera(plotter, np.vstack([mesh.points, raised.points]), camera, bar=True)


def draw_map(
    plotter: Any, mesh: Any, array: str, markers: Points = (), camera: Viewpoint = BELOW
) -> None:
    """The steelwork from below, coloured by one of the map's arrays."""
    top = round_up(colour_bar_of(array)[1] * mesh[array].max())
    _add_coloured(plotter, mesh, array, cmap="YlOrRd", clim=(0, top))
    _add_outline(plotter, mesh)
    aim_camera(plotter, mesh.points, camera, bar=True)
    _add_markers(plotter, markers)


def draw_welds(
    plotter: Any, mesh: Any, balls: Sequence[tuple[str, Points]], markers: Points = ()
) -> None:
    """The model from below and translucent, with a ball at each weld. `balls` holds each colour
    with its points, and earlier colours get larger balls."""
    is_beam = mesh.celltypes == pyvista.CellType.LINE
    plotter.add_mesh(mesh.extract_cells(~is_beam), color=_STEEL, opacity=0.25, **_LIGHT)
    edges = mesh.extract_feature_edges(40, manifold_edges=False) + mesh.extract_cells(is_beam)
    plotter.add_mesh(edges, color=_EDGE, line_width=1, lighting=False)
    for number, (colour, points) in enumerate(balls):
        if len(points):
            ball = pyvista.Sphere(
                mesh.length / (130 + 45 * number), theta_resolution=12, phi_resolution=8
            )
            dots = pyvista.PolyData(np.array(points, float))
            plotter.add_mesh(
                dots.glyph(geom=ball, orient=False, scale=False), color=colour, **_LIGHT
            )
    aim_camera(plotter, mesh.points, BELOW)
    _add_markers(plotter, markers)


def draw_instant(
    plotter: Any, mesh: Any, wheels: Any, array: str, limit: float, warp: float, arrow: float
) -> None:
    """One instant of a crossing. `arrow` is the length drawn for each kilonewton of a wheel.

    Cells without a value of `array`, such as a concrete deck, are seen through.
    """
    warped = mesh.warp_by_vector("displacement", factor=warp)
    if array in mesh.cell_data and (blank := np.isnan(mesh[array])).any():
        deck, warped = warped.extract_cells(blank), warped.extract_cells(~blank)
        plotter.add_mesh(deck, color=_EDGE, opacity=0.16, lighting=False, name="deck")
        _add_outline(plotter, deck, name="deck outline")
    _add_coloured(plotter, warped, array, cmap="coolwarm", clim=_about_zero(limit, array))
    _add_outline(plotter, warped)
    tails = wheels.warp_by_vector("displacement", factor=warp)
    tails.points -= arrow * tails["wheel_force_kn"]
    shape = pyvista.Arrow(shaft_radius=0.035, tip_radius=0.1)
    arrows = tails.glyph(orient="wheel_force_kn", scale="wheel_force_kn", factor=arrow, geom=shape)
    plotter.remove_actor("wheels")
    if arrows.n_points:
        plotter.add_mesh(arrows, color=_INK, name="wheels")


def add_caption(plotter: Any, text: str) -> None:
    plotter.add_text(_escaped_for_vtk(text), font_size=9, color=_INK, name="caption")


def aim_camera(
    plotter: Any, points: Floats, viewpoint: Viewpoint, margin: float = 1.06, *, bar: bool = False
) -> None:
    """Fill the window with `points`, leaving space for any colour `bar`."""
    if is_camera_position(viewpoint):
        plotter.camera_position = list(viewpoint)
    else:
        camera = camera_for(points, viewpoint, np.divide(*plotter.window_size), margin, bar=bar)
        plotter.camera_position = camera[:3]
        plotter.camera.parallel_projection = True
        plotter.camera.parallel_scale = camera.half_height
    plotter.reset_camera_clipping_range()


def _add_coloured(plotter: Any, mesh: Any, array: str, **colours: Any) -> None:
    size, (title, factor) = round(plotter.window_size[0] / 62), colour_bar_of(array)
    mesh = mesh.copy()
    mesh[array] *= factor
    bar = {
        "title": _escaped_for_vtk(title) + "\n",
        "position_x": 0.28,
        "position_y": 0.015,
        "width": 0.44,
        "height": 0.11,
        "fmt": "%.3g",
        "color": _INK,
        "title_font_size": size,
        "label_font_size": size,
    }
    style = {"line_width": 4, "name": "coloured", "ambient": 0.78, "diffuse": 0.25}
    plotter.remove_actor("coloured")  # with its colour bar, so that the new one is drawn alike
    plotter.add_mesh(mesh, scalars=array, scalar_bar_args=bar, **style, **colours)


def _add_outline(plotter: Any, mesh: Any, name: str = "outline") -> None:
    edges = mesh.extract_feature_edges(40, manifold_edges=False)
    if edges.n_points:
        plotter.add_mesh(edges, color=_INK, line_width=1, lighting=False, name=name)


def _add_markers(plotter: Any, markers: Points) -> None:
    """Label the points with numbers from 1. Those that the camera sees at one spot share a
    label."""
    if not len(markers):
        return
    points, eye = np.array(markers, float), np.array(plotter.camera.direction)
    seen = points - np.outer(points @ eye, eye)
    groups: dict[int, list[int]] = {}
    for index, place in enumerate(seen):
        gaps = {first: np.linalg.norm(seen[first] - place) for first in groups}
        near = (first for first in groups if gaps[first] < 0.08 * plotter.camera.parallel_scale)
        groups.setdefault(next(near, index), []).append(index + 1)
    labels = plotter.add_point_labels(
        points[list(groups)],
        [f" {', '.join(map(str, numbers))} " for numbers in groups.values()],
        font_size=round(plotter.window_size[0] / 70),
        text_color="white",
        shape_color=_INK,
        shape_opacity=1.0,
        margin=2,
        point_color=_INK,
        point_size=8,
        always_visible=True,
    )
    labels.GetMapper().SetPlaceAllLabels(True)  # VTK would drop one that touches another.


def _about_zero(peak: float, array: str) -> tuple[float, float]:
    top = round_up(colour_bar_of(array)[1] * peak)
    return -top, top


def _escaped_for_vtk(text: str) -> str:
    """A name as plain text for VTK, which reads $...$ as mathematics and | as a column break."""
    return text.replace("$", r"\$").replace("|", "¦")
