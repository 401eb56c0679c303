"""Reading a project file."""

import re
import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

from fe_vbi.display import Display
from fe_vbi.errors import InputError, about
from fe_vbi.files.text import read_text
from fe_vbi.inputs import paths_in, project_folder
from fe_vbi.ownership import protect
from fe_vbi.project.schema import Project
from fe_vbi.project.shown import display_for

LARGEST_FILE = 10_000_000  # bytes
_STRING_OR_NO_BREAK_SPACE = r"""("(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')|[\u00a0\u202f]"""


def load(path: str | PathLike[str]) -> Project:
    """Read and check a TOML project file. Paths inside it are relative to its folder.

    Bad input raises `InputError`, which names the file, the key and the cause.

    >>> import fe_vbi
    >>> project = fe_vbi.load("models/beam_two_spans.toml")
    >>> project.bridge.spans
    (24.0, 30.0)
    >>> faster = project.replace(traffic=project.traffic.replace(speed="90 km/h"))
    >>> faster.traffic.speed
    25.0
    """
    path = Path(path)
    text = _read_project_text(path)
    tables = _parse(text, path)
    token = project_folder.set(path.absolute().parent)
    try:
        with about(path):
            project = Project(**tables)
    finally:
        project_folder.reset(token)
    project._source = text
    protect([path, *paths_in(project)])
    return project


def with_inventory(project: Project) -> Project:
    """The project with an empty [inventory], which is also added to the text of its file."""
    if project.inventory is not None:
        return project
    changed = project.replace(inventory={})
    if project.source is not None:
        changed._source = f"{project.source.rstrip()}\n\n[inventory]  # added by --inventory\n"
    return changed


def display_of(path: Path) -> Display:
    """The units that a project file asks to be shown in, even if `load` would refuse it."""
    try:
        tables = (
            _parse(_read_project_text(path), path) if path.is_file() else {}
        )  # A pipe is read only once.
    except (InputError, OSError):
        tables = {}
    return display_for(tables.get("units"), tables, path)


def _read_project_text(path: Path) -> str:
    if path.is_file() and path.stat().st_size > LARGEST_FILE:
        raise InputError(f"{path}: over {LARGEST_FILE // 10**6} MB, so it is no project file.")
    return read_text(path)


def tables_in(text: str) -> dict[str, Any]:
    """Parse TOML. A no-break space outside a string, as pasted from a web page, is a plain one."""
    return tomllib.loads(re.sub(_STRING_OR_NO_BREAK_SPACE, lambda m: m[1] or " ", text))


def _parse(text: str, path: Path) -> dict[str, Any]:
    try:
        tables = tables_in(text)
    except RecursionError:
        raise InputError(f"{path}: its brackets are nested too deeply.") from None
    except ValueError as error:
        raise InputError(f"{path}: not valid TOML: {error}{_advice(text, str(error))}") from None
    if not tables:
        raise InputError(f"{path}: the file is empty. `fe-vbi new NAME` writes one to start from.")
    return tables


def _advice(text: str, message: str) -> str:
    """The end of a message on bad TOML: the line at fault, and the likely cure."""
    number = message.partition("(at line ")[2].partition(",")[0]
    if not number.isdigit():
        return "."
    line = text.split("\n")[int(number) - 1].strip()
    if any(quote in line for quote in "“”"):
        cure = 'Use straight quotes ("), not curly ones.'
    elif "\\" in line:
        cure = "Write a path with forward slashes, or in single quotes."
    else:
        cure = 'Names, and quantities with a unit, go in quotes: speed = "60 km/h".'
    return f":\n    {line[:200]}\n{cure}"
