"""A key that names one file or several."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainValidator, TypeAdapter

from fe_vbi.errors import InputError
from fe_vbi.inputs import ProjectPath


def _checked(typed: Any) -> Path | tuple[Path, ...]:
    paths = list(typed) if isinstance(typed, list | tuple) else [typed]
    if not paths or not all(isinstance(path, str | PathLike) for path in paths):
        raise InputError("expected the name of a file, or a list of them")
    resolved = tuple(map(TypeAdapter(ProjectPath).validate_python, paths))
    return resolved if len(resolved) > 1 else resolved[0]


# One file is held as a plain path, which is what scripts and saved work expect of these keys.
ProjectPaths = Annotated[Path | tuple[Path, ...], PlainValidator(_checked)]


def each_path(paths: Path | tuple[Path, ...] | None) -> tuple[Path, ...]:
    """The key's value as a tuple of no, one or several paths."""
    return (paths,) if isinstance(paths, Path) else paths or ()


def label_of(paths: Sequence[Path]) -> str:
    """One file or several, as messages name them."""
    first, last = paths[0].name, paths[-1].name
    return first if len(paths) == 1 else f"{first} to {last} ({len(paths):,} files)"
