"""pyvista windows and animations, one call each.

Given a `screenshot` path, a `show_` function saves its picture there and opens no window. The
`camera` is "above", "below", "plan", "underside", "side" or "end"; an azimuth and an elevation in
degrees; or pyvista's (position, focus, up).
"""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pyvista
from PIL import Image

from fe_vbi import progress
from fe_vbi.analysis.film import Film, Filmed, film_of
from fe_vbi.analysis.map.result import FatigueMap
from fe_vbi.analysis.results import Results
from fe_vbi.basis import Basis
from fe_vbi.display import Display, showing
from fe_vbi.errors import Error, InputError
from fe_vbi.files.vtu import Grid, cell_types
from fe_vbi.storage import atomic_file
from fe_vbi.view import scenes
from fe_vbi.view.camera import ABOVE, BELOW, Viewpoint
from fe_vbi.view.document import number
from fe_vbi.view.drawing import require_opengl
from fe_vbi.view.grids import basis_of, influence_grid, influence_name, mode_name, modes_grid
from fe_vbi.view.map_grids import CrossingScales, frame_grids, map_grid, map_of

File = str | PathLike[str]
_WINDOW = (1200, 700)
_FRAME_MILLISECONDS = 80
_MOST_FRAMES = 600  # of an animation, which is held whole: 1 GB


def show_modes(
    basis: Basis | Results,
    mode: int = 1,
    *,
    screenshot: File | None = None,
    camera: Viewpoint = BELOW,
) -> None:
    """Show the mode shapes, starting at `mode` (from 1), with a slider to choose among them."""
    basis = basis_of(basis)
    frequencies, mesh = basis.frequencies_hz, _mesh(modes_grid(basis))
    count = len(frequencies)
    if not 1 <= mode <= count:
        raise InputError(f"There is no mode {mode}: the basis has modes 1 to {count}.")
    with _window(screenshot) as plotter:

        def draw(chosen: int) -> None:
            scenes.draw_mode(plotter, mesh, mode_name(chosen), camera)
            scenes.add_caption(plotter, f"Mode {chosen}: {number(frequencies[chosen - 1])} Hz")

        draw(mode)
        if screenshot is None:
            _add_slider(plotter, draw, mode, count, "Mode")


def show_influence(
    basis: Basis | Results,
    detail: str,
    *,
    screenshot: File | None = None,
    camera: Viewpoint = ABOVE,
) -> None:
    """Show the influence surface of the detail of that name."""
    units, basis = _in_units_of(basis), basis_of(basis)
    array = influence_name(basis, basis.index(detail))
    with units, _window(screenshot) as plotter:
        scenes.draw_influence(plotter, _mesh(influence_grid(basis)), array, camera)


def show_map(
    fatigue_map: FatigueMap | Results, *, screenshot: File | None = None, camera: Viewpoint = BELOW
) -> None:
    """Show the stress range in the steelwork, with the hot spots numbered."""
    mapped = map_of(fatigue_map)
    mesh, spots = _mesh(map_grid(mapped)), mapped.points[mapped.hot_spots]
    with _in_units_of(fatigue_map), _window(screenshot) as plotter:
        scenes.draw_map(plotter, mesh, "stress_range_mpa", spots.tolist(), camera)


def show_crossing(
    fatigue_map: Filmed, *, screenshot: File | None = None, camera: Viewpoint = ABOVE
) -> None:
    """Show a crossing at its largest deflection, with a slider to move through its frames.

    It takes a fatigue map, the results of a run, or any crossing.
    """
    film = film_of(fatigue_map)
    with _in_units_of(fatigue_map), _window(screenshot) as plotter:
        draw, deepest = _crossing(plotter, film, camera)
        draw(deepest)
        if screenshot is None:
            _add_slider(plotter, draw, deepest, len(film.frames.time), "Frame")


def animate_crossing(fatigue_map: Filmed, path: File, *, camera: Viewpoint = ABOVE) -> Path:
    """Write the crossing as an animated .gif, .webp or .png, and return its path."""
    path, film = _picture_path(path, ".gif", ".webp", ".png"), film_of(fatigue_map)
    count, images = len(film.frames.time), []
    if count > _MOST_FRAMES:
        raise InputError(
            f"An animation takes up to {_MOST_FRAMES} frames, and map.frames is {count}."
        )
    with _in_units_of(fatigue_map), _plotter((900, 520), off_screen=True) as plotter:
        draw, deepest = _crossing(plotter, film, camera)
        with progress.step("Drawing the crossing", count) as advance:
            for frame in range(1, count + 1):
                draw(frame)
                images.append(_image(plotter))
                advance(1)
    if path.suffix.lower() == ".gif":  # With a palette for each frame, its colours would flicker.
        palette = images[deepest - 1].quantize(method=Image.Quantize.MAXCOVERAGE)
        images = [image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images]
    with atomic_file(path) as scratch:
        timing: dict[str, Any] = {"duration": _FRAME_MILLISECONDS, "loop": 0}
        images[0].save(scratch, save_all=True, append_images=images[1:], **timing)
    return path


def _in_units_of(source: object) -> AbstractContextManager[None]:
    """Show things in the units of a run's project. Anything else has no project, and so is
    metric."""
    return showing(source._display() if isinstance(source, Results) else Display())


def _crossing(plotter: Any, film: Film, camera: Viewpoint) -> tuple[Callable[[int], None], int]:
    """Aim the camera. Returns what draws a frame, and the deepest frame, each counted from 1."""
    frames, scales = list(frame_grids(film)), CrossingScales.of(film)
    array, limit, warp, arrow = scales.array, scales.limit, scales.warp, scales.arrow
    scenes.aim_camera(plotter, scales.extent, camera, bar=True)

    def draw(frame: int) -> None:
        time, parts = frames[frame - 1]
        bridge, wheels = _mesh(parts["bridge"]), _mesh(parts["wheels"])
        plotter.suppress_rendering = True  # or else each part would draw the whole again
        scenes.draw_instant(plotter, bridge, wheels, array, limit, warp, arrow)
        scenes.add_caption(plotter, f"{time:z.2f} s, deflection × {warp:,g}")
        plotter.suppress_rendering = False

    return draw, scales.deepest + 1


def _mesh(grid: Grid) -> Any:
    cells = [np.insert(block, 0, block.shape[1], axis=1).ravel() for block in grid.cells]
    mesh = pyvista.UnstructuredGrid(np.concatenate(cells), cell_types(grid), grid.points.copy())
    mesh.point_data.update(grid.point_data)
    mesh.cell_data.update(grid.cell_data)
    return mesh


@contextmanager
def _plotter(size: tuple[int, int], *, off_screen: bool) -> Iterator[Any]:
    require_opengl()
    with pyvista.vtk_verbosity("error"):  # It warns of having no display, and then needs none.
        plotter = pyvista.Plotter(off_screen=off_screen or None, window_size=size, title="fe_vbi")
    plotter.background_color = "white"
    try:
        yield plotter
    finally:
        if off_screen:  # A notebook keeps showing its plotter, and a window closes its own.
            plotter.close()


@contextmanager
def _window(screenshot: File | None) -> Iterator[Any]:
    """A plotter to draw in, which is then shown or saved."""
    if screenshot is not None:
        path = _picture_path(screenshot, ".png", ".jpg", ".jpeg", ".webp")
        with _plotter(_WINDOW, off_screen=True) as plotter:
            yield plotter
            with atomic_file(path) as scratch:
                _image(plotter).save(scratch)
        return
    has_display = sys.platform != "linux" or os.getenv("DISPLAY") or os.getenv("WAYLAND_DISPLAY")
    if not (has_display or pyvista.OFF_SCREEN or "ipykernel" in sys.modules):
        raise Error(
            "There is no display to open a window on. Write the ParaView files instead, or from "
            'Python give screenshot="picture.png".'
        )
    with _plotter(_WINDOW, off_screen=False) as plotter:
        yield plotter
        plotter.show()


def _image(plotter: Any) -> Image.Image:
    plotter.render()
    return Image.fromarray(plotter.screenshot())


def _add_slider(
    plotter: Any, draw: Callable[[int], None], start: int, last: int, title: str
) -> None:
    def moved(value: float) -> None:
        camera = plotter.camera.copy()
        draw(round(value))
        plotter.camera = camera
        plotter.render()

    if last > 1:
        ends = {"pointa": (0.62, 0.93), "pointb": (0.96, 0.93)}
        plotter.add_slider_widget(
            moved, (1, last), value=start, title=title, fmt="%.0f", style="modern", **ends
        )


def _picture_path(path: File, *suffixes: str) -> Path:
    if Path(path).suffix.lower() not in suffixes:
        raise InputError(f"{path}: the file's name must end in {', '.join(suffixes)}.")
    return Path(path)
