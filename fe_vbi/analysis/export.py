"""Writing a project's bridge for other programs."""

import json
import re
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from fe_vbi.analysis.kinds import at_worst_spots
from fe_vbi.analysis.lives import build_basis, loading_of, locations
from fe_vbi.bridge.base import FEWEST_DEFAULT_MODES
from fe_vbi.bridge.imported.redraw import axes_keys, redraw
from fe_vbi.errors import InputError
from fe_vbi.files.mesh.formats import WRITERS
from fe_vbi.inputs import paths_in
from fe_vbi.opensees.export import script_lines
from fe_vbi.ownership import protecting, refuse_if_protected
from fe_vbi.project.schema import Project
from fe_vbi.storage import atomic_file

_PREFACE = """\
# Reads the exported model back. A number without a unit is SI.
# Add the [road], [traffic] and other tables, and each detail's category.
"""
_ADDED_BY_USERS = re.compile(r"^\s*(\[(?!bridge]|\[details]])|category|crack)", re.MULTILINE)


def export(project: Project, path: str | PathLike[str]) -> Path:
    """Write the bridge as an OpenSeesPy script (.py) or a mesh (.msh, .inp, .bdf, .vtu).

    Returns the project file that is written beside it, such as bridge.py.toml, whose [bridge]
    table reads it back. A script has a gauge for each detail.
    """
    path, bridge = Path(path), project.bridge
    suffix, companion = path.suffix.lower(), path.parent / f"{path.name}.toml"
    if bridge is None:
        raise InputError("The project has no [bridge] to export.")
    if suffix != ".py" and suffix not in WRITERS:
        raise InputError(f"Cannot export to {path}: end its name in .py, {', '.join(WRITERS)}.")
    if path.resolve() == getattr(bridge, "file", companion).resolve():
        raise InputError(f"{path} is the project's own model. Export to another name.")
    with protecting(paths_in(project)):
        for target in (path, companion):
            refuse_if_protected(target)
    places = locations(at_worst_spots(project, loading_of))
    model = bridge.replace(dampers=(), point_masses=()).structure(places)
    if model.assembly:
        raise InputError(
            'This needs the mesh and sections, which a bridge of type "script" does not give.'
        )
    common_keys = {"damping", "modes", "cutoff", "tyre_footprint", "dampers", "point_masses"}
    shared = bridge.model_dump(mode="json", include=common_keys, exclude_defaults=True)
    if not (bridge.modes or bridge.cutoff) and bridge.mode_choice().count > FEWEST_DEFAULT_MODES:
        shared["modes"] = len(build_basis(project).frequencies_hz)  # A beam's default is its own.
    details = []
    text = companion.read_text("utf-8", "replace") if companion.is_file() else ""
    was_exported = text.startswith(_PREFACE)
    is_unedited = was_exported and not _ADDED_BY_USERS.search(text)
    with (
        atomic_file(companion, is_ours=is_unedited) as toml,
        atomic_file(path, is_ours=_was_written_by_us(path, was_exported)) as scratch,
    ):
        if suffix == ".py":
            lines = script_lines(model, [place.quantity for place in places])
            scratch.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
            keys = {"type": "script", "file": path.name, "force_unit": "N"} | axes_keys(model.mesh)
            details = [
                {"name": detail.name, "gauge": detail.name, "quantity": detail.quantity}
                for detail in project.details
            ]
        else:
            drawing, parts = redraw(model)
            WRITERS[suffix](scratch, drawing)
            keys = {"type": "mesh", "file": path.name} | parts
        tables = [
            f"title = {_toml_value(project.title)}",
            "\n[bridge]",
            *_toml_lines(keys | shared),
        ]
        for detail in details:
            tables += ["\n[[details]]", *_toml_lines(detail)]
        toml.write_text(_PREFACE + "\n".join(tables) + "\n", encoding="utf-8")
    return companion


def _was_written_by_us(path: Path, has_companion: bool) -> bool:
    """Whether the file's first line names fe_vbi.

    Gmsh and VTU files have no place for that, so they count as ours if their project file is.
    """
    if path.suffix.lower() in (".msh", ".vtu") or not path.is_file():
        return has_companion
    with path.open("rb") as file:
        return b"written by fe_vbi" in file.read(100).lower()


def _toml_lines(table: Mapping[str, Any]) -> Iterator[str]:
    return (f"{key} = {_toml_value(value)}" for key, value in table.items())


def _toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_toml_lines(value))} }}"
    if isinstance(value, list) and value and isinstance(value[0], Mapping):
        return "[\n" + "".join(f"    {_toml_value(table)},\n" for table in value) + "]"
    # JSON's strings, numbers and lists are TOML's too, but for the delete character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
