"""A project as the text of a project file."""

import os
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w

from fe_vbi.errors import InputError
from fe_vbi.fatigue.categories import sn_curve
from fe_vbi.fatigue.sn import SNCurve
from fe_vbi.files.in_memory import is_scratch_file
from fe_vbi.inputs import Table
from fe_vbi.measures import Typed
from fe_vbi.project.changes import TableWithChanges
from fe_vbi.storage import atomic_file

# A path among the changes of a study or a retrofit, which is still plain text.
_CHANGED_FILE = re.compile(r"\.(study|retrofits)\b.*\.files?(\[\d+\])*", re.IGNORECASE)


def toml_text(project: Table, folder: Path | None = None) -> str:
    """The keys that were given, as they were typed. Paths are relative to `folder`, or else in
    full."""
    return tomli_w.dumps(_toml_value(project, "", _Paths(folder)))


def write_project(project: Table, path: Path, destination: Path | None = None) -> None:
    """Write the project file, and beside it any road or mesh that is only in memory.

    Paths are written from its own folder, or from the `destination` that it will be moved to.
    """
    paths = _Paths((destination or path.parent).absolute(), f"{path.stem}_")
    text = tomli_w.dumps(_toml_value(project, "", paths))
    for source, target in paths.copies.items():
        with atomic_file(path.with_name(target.name)) as scratch:
            shutil.copyfile(source, scratch)
    with atomic_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


class _Paths:
    """Writes the project's paths, and lists the files that must be copied beside it."""

    def __init__(self, folder: Path | None, prefix: str | None = None) -> None:
        self._folder, self._prefix = folder, prefix
        self.copies: dict[Path, Path] = {}
        self.folder_of_changes = Path()

    def text(self, path: Path, key: str) -> str:
        if is_scratch_file(path):
            if self._folder is None or self._prefix is None:
                raise InputError(f"{key} is only in memory. Use save(), which writes it too.")
            path = self.copies.setdefault(path, self._folder / f"{self._prefix}{path.name}")
        if self._folder is not None:
            with suppress(ValueError):  # On Windows it may be on another drive.
                return Path(os.path.relpath(path, self._folder)).as_posix()
        return path.as_posix()


def _toml_value(value: Any, key: str, paths: _Paths) -> Any:
    """`value` in the types that TOML can hold. `key` is its dotted key, for messages."""
    if isinstance(value, TableWithChanges):
        paths.folder_of_changes = value.folder
    if isinstance(value, str) and _CHANGED_FILE.fullmatch(key):
        value = paths.folder_of_changes / Path(value).expanduser()
    if isinstance(value, SNCurve):
        with suppress(InputError):  # The name is not that of a known curve.
            if sn_curve(value.name) == value:
                return value.name
    if isinstance(value, Table):
        fields = type(value).model_fields
        given = value.model_fields_set | ({"type"} & fields.keys())
        names = sorted(fields, key=lambda name: name not in ("name", "type"))
        for name in given:
            if getattr(value, name) is None and fields[name].default is not None:
                raise InputError(f"{key}.{name} is None, which a file cannot say.".lstrip("."))
        value = {name: getattr(value, name) for name in names if name in given}
    if isinstance(value, Mapping):
        entries = {str(name): entry for name, entry in value.items() if entry is not None}
        return {name: _toml_value(entry, f"{key}.{name}", paths) for name, entry in entries.items()}
    if isinstance(value, list | tuple):
        return [_toml_value(entry, f"{key}[{n}]", paths) for n, entry in enumerate(value, 1)]
    if isinstance(value, Typed):
        return value.text
    if isinstance(value, Path):
        return paths.text(value, key.lstrip("."))
    try:
        tomli_w.dumps({"value": value})
    except TypeError:
        kind = type(value).__name__
        raise InputError(f"{key.lstrip('.')} is a {kind}, which a file cannot hold.") from None
    return value
