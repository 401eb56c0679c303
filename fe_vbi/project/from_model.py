"""Writing the project for a user's own model file or script."""

import json
import os
import textwrap
from pathlib import Path
from typing import Any

import numpy as np

from fe_vbi.bridge import Location
from fe_vbi.bridge.frames import shell_centres
from fe_vbi.bridge.imported.build import Built
from fe_vbi.bridge.imported.drawing import Kind
from fe_vbi.bridge.imported.gauges import mesh_gauge
from fe_vbi.errors import InputError, collect_warnings, warn
from fe_vbi.files.mesh.formats import FORMATS
from fe_vbi.files.mesh.inspection import Inspection, inspect_mesh

SCRIPTS = (".py", ".tcl")
_MOST_NAMES = 20
_SCRIPT = """\
type = "script"                # It is run as a program, with your permissions.
file = {file}
length_unit = "m"              # check: the script's own units, and its upward axis
force_unit = "kN"
up = "{up}"
# gravity = true               # for the stiffness after the script's dead-load analysis
# Unless the script defines these two, give them here, in its own tags and units:
# deck = [1, 2, 3]
# gauges = [{{ name = "flange", element = 1, node = 2, section_modulus = 0.045 }}]

[[details]]
name = "first detail"
gauge = "flange"               # check: the name of a gauge
category = "AASHTO C'"
"""
_LOADING = """
[road]
iso_class = "B"
samples = 20

[traffic]
vehicle = "HS20-44"
speed = "60 km/h"
lane_centre = "{lane:.4g} m"
trucks_per_day = 2000
"""


def is_model_file(path: Path) -> bool:
    return path.suffix.lower() in (*FORMATS, *SCRIPTS)


def project_text(model: Path, folder: Path) -> str:
    """The text of a project file in `folder` for a model file or a script. A script is not run."""
    if not model.is_file():
        raise InputError(f"There is no file {model}.")
    try:
        file = _toml(Path(os.path.relpath(model, folder)).as_posix())
    except ValueError:  # On Windows, they may be on different drives.
        file = _toml(model.absolute().as_posix())
    head = f'# Each line marked "check" is a guess.\n\ntitle = {_toml(model.stem)}\n\n[bridge]\n'
    if model.suffix.lower() in SCRIPTS:
        warn("The script was not run. Check the project's units, upward axis, deck and gauge.")
        return head + _SCRIPT.format(file=file, up="y") + _LOADING.format(lane=0)
    inspection = inspect_mesh(model, {})
    if inspection.refusal:
        warn(f"The project is not complete yet. {inspection.refusal}")
    warn(f"These keys are guesses, so check them: {', '.join(inspection.guessed)}.")
    lines = ['type = "mesh"', f"file = {file}"]
    lines += [
        f"{f'{key} = {_toml(value)}':30}" + (" # check" if key in inspection.guessed else "")
        for key, value in inspection.keys.items()
    ]
    lines += _to_fill_in(inspection)
    lane = 0.0
    if inspection.built and (deck := inspection.built.mesh.deck_cells).size:
        mesh = inspection.built.mesh
        y = mesh.alignment.to_road(mesh.points[deck.ravel(), :2])[:, 1]
        lane = round(float(y.min() + y.max()) / 2, 3) + 0.0
    lines += _first_detail(inspection.built)
    return head + "".join(f"{line.rstrip()}\n" for line in lines) + _LOADING.format(lane=lane)


def _to_fill_in(inspection: Inspection) -> list[str]:
    """A commented example of each table that the file leaves to the project."""
    drawing, stated = inspection.drawing, inspection.drawing.stated
    names = [_toml(name) for name in drawing.groups]
    listed = f"Its groups: {', '.join(names[:_MOST_NAMES])}{', ...' if names[_MOST_NAMES:] else ''}"
    lines = textwrap.wrap(listed, 100, initial_indent="# ", subsequent_indent="#   ")
    if "deck" not in inspection.keys:
        lines.append('# deck = "GROUP"               # the group that wheels run on')
    has_no_section = drawing.kinds == Kind.ELEMENT
    has_no_section[[*stated.sections, *stated.explained]] = False
    if has_no_section.any():
        lines.append(
            '# materials.steel = { E = "200 GPa", poisson = 0.3, density = "7850 kg/m^3" }'
        )
    if (drawing.corners[has_no_section] > 2).any():
        lines.append('# shells = [{ group = "GROUP", material = "steel", thickness = "12 mm" }]')
    if (drawing.corners[has_no_section] == 2).any():
        lines.append(
            '# beams = [{ group = "GROUP", material = "steel", area = "1900 mm^2", '
            'inertia_y = "177 cm^4", inertia_z = "177 cm^4", torsion = "6 cm^4" }]'
        )
    if not stated.supports:
        lines.append('# supports = [{ group = "GROUP", fixed = "x y z" }]')
    if drawing.whole_cells:
        lines.append('# ignore = ["GROUP"]           # solids')
    return lines


def _first_detail(built: Built | None) -> list[str]:
    """The lines of an example detail, low down near the middle of the longest span, so that the
    project runs."""
    keys: dict[str, Any] = {"point": ["10 m", "0 m", "0 m"]}
    if built:
        mesh = built.mesh
        has_modulus = np.array([bool(each.section_modulus) for each in built.fibres], bool)
        faces = ["middle"] * len(mesh.shells)
        faces += ["bottom" if known else "middle" for known in has_modulus[mesh.beam_section]]
        runs_along_x = np.abs(np.diff(mesh.points[mesh.beams, 0], axis=1)[:, 0]) > 0.01
        places = np.vstack(
            [shell_centres(mesh.points[mesh.shells]), mesh.points[mesh.beams].mean(1)]
        )
        deck = mesh.points[mesh.deck_cells.ravel()] if mesh.deck_cells.size else mesh.points
        supports = mesh.points[mesh.held[:, 2], 0]
        ends = np.unique(np.clip([*supports, -np.inf, np.inf], deck[:, 0].min(), deck[:, 0].max()))
        middle = ends[np.diff(ends).argmax() :][:2].mean() if len(ends) > 1 else ends[0]
        cost = np.abs(places[:, 0] - middle) + places[:, 2]
        cost[len(mesh.shells) :][~runs_along_x] = np.inf
        for index in np.argsort(cost)[:20]:
            keys = {
                "point": [f"{x:.4f} m" for x in places[index].round(4) + 0.0],
                "face": faces[index],
            }
            try:
                with collect_warnings():
                    mesh_gauge(mesh, built.fibres, Location(name="first detail", **keys))
                break
            except InputError:
                continue
    return [
        "",
        "# A point is x along the road, y to its left and z up, whatever the file's axes.",
        "[[details]]                    # check: this place and category are only an example",
        'name = "first detail"',
        *(f"{key} = {_toml(value)}" for key, value in keys.items()),
        'category = "AASHTO C\'"',
    ]


def _toml(value: Any) -> str:
    """JSON's strings, numbers and lists are TOML's too, but for the delete character."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
