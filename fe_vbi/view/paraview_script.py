"""The script that opens a run's files in ParaView, with their warp, colours and camera set."""

import json
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from fe_vbi.analysis.film import Film, film_of
from fe_vbi.analysis.results import Results
from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.display import figure
from fe_vbi.view.camera import ABOVE, BELOW, camera_for, colour_bar_of, round_up
from fe_vbi.view.grids import MODE_SIZE, diagonal, mode_name
from fe_vbi.view.map_grids import CrossingScales
from fe_vbi.view.welds import NUMBERED, points_of

SCRIPT = "view_in_paraview.py"
_PIXELS = (1400, 800)
_MARGIN = 1.25  # ParaView's own window is often narrower than the pictures.
Scene = dict[str, Any]


def write_script(results: Results, folder: Path, final_folder: Path) -> None:
    """Write the script into the scratch `folder`, whose files will end up in `final_folder`."""
    if not (scenes := list(_scenes(results))):
        return
    settings = {"folder": str(final_folder.absolute()), "pixels": _PIXELS, "scenes": scenes}
    # JSON has escaped every control character, so only a quote could end the string.
    text = json.dumps(settings, indent=1).replace("'", r"\u0027")
    template = (resources.files("fe_vbi.view") / "templates" / SCRIPT).read_text("utf-8")
    script = template.replace('json.loads("{}")', f"json.loads(r'''{text}''')")
    (folder / SCRIPT).write_text(script, encoding="utf-8")


def _scenes(results: Results) -> Iterator[Scene]:
    basis, fatigue_map = results.basis, results.map
    if basis is None or not len(basis.frequencies_hz):
        return
    yield _modes(basis)
    if fatigue_map and len(fatigue_map.frames.time):
        yield _crossing(film_of(fatigue_map))
    if fatigue_map and len(fatigue_map.cells):
        colours = _in_users_units(
            "CELLS", "stress_range_mpa", 0.0, fatigue_map.max_range.max() / 1e6
        )
        colours |= {"preset": "Inferno (matplotlib)", "inverted": True}
        yield _scene(
            "Fatigue map", "fatigue_map", "Fatigue map", colours, fatigue_map.points, BELOW
        )
    if results.inventory:
        yield _welds(basis, points_of(results)[:NUMBERED])


def _welds(basis: Basis, worst: Floats) -> Scene:
    colours = _colours("POINTS", "remaining_years", "Remaining life, years", (1, 1000))
    colours |= {"preset": "Cool to Warm", "inverted": True, "logarithmic": True}
    caption = f"Welds, with the worst {len(worst)} numbered as in the ranked list."
    scene = _scene("Welds", "welds", caption, colours, basis.geometry.points, BELOW)
    return scene | {"worst": worst.tolist()}


def _modes(basis: Basis) -> Scene:
    limits = 0, MODE_SIZE * diagonal(basis.geometry)
    colours = _colours("POINTS", mode_name(1), "Movement, to no scale", limits)
    caption = f"Mode 1: {figure(basis.frequencies_hz[0])} Hz."
    colours["preset"] = "Viridis (matplotlib)"
    scene = _scene("Modes", "modes", caption, colours, basis.geometry.points, BELOW)
    return scene | {"hint": " Choose another under Mode > Vectors."}


def _crossing(film: Film) -> Scene:
    scales = CrossingScales.of(film)
    on = "CELLS" if len(film.cells) else "POINTS"
    colours = _in_users_units(on, scales.array, -scales.limit, scales.limit)
    caption = f"Deflection x {scales.warp:,g}. Arrows are wheel forces."
    return _scene("Crossing", "crossing", caption, colours, scales.extent, ABOVE) | {
        "hint": " Press Play.",
        "warp": scales.warp,
        "arrow": scales.arrow,
        "time": float(film.frames.time[scales.deepest]),
    }


def _colours(on: str, array: str, title: str, limits: tuple[float, float]) -> Scene:
    return {"on": on, "array": array, "title": title, "range": limits, "preset": "Cool to Warm"}


def _in_users_units(on: str, array: str, low: float, high: float) -> Scene:
    """Colours from `low` to `high`, which are in the array's own metric unit."""
    title, factor = colour_bar_of(array)
    limits = -round_up(-factor * low) if low else 0.0, round_up(factor * high)
    return _colours(on, array, title, limits) | {"factor": factor}


def _scene(name: str, draw: str, caption: str, colours: Scene, points: Floats, side: str) -> Scene:
    camera = camera_for(points, side, np.divide(*_PIXELS), _MARGIN, bar=True)
    return {"name": name, "draw": draw, "caption": caption, "colours": colours, "camera": camera}
