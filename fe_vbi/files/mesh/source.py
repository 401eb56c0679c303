"""Lines of a mesh file that know where they came from, so that a refusal can name them."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from fe_vbi.errors import InputError
from fe_vbi.files.text import read_text
from fe_vbi.inputs import as_typed

MOST_BYTES = 100_000_000
_MOST_INCLUDES = 1000
# Fortran may write the exponent with a D, or with its sign alone: 1.5D3, 1.5+3.
_REAL = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([-+]?\d+)|([-+]\d+))?", re.ASCII)
_INTEGER = re.compile(r"[-+]?\d{1,18}", re.ASCII)


class Line(NamedTuple):
    """One line of a model file. It parses fields, and makes errors that name it."""

    path: Path
    number: int
    """Counted from 1. It is 0 in a binary file, or where the whole file is meant."""
    text: str = ""

    @property
    def where(self) -> str:
        return f"{self.path.name}, line {self.number}" if self.number else self.path.name

    def fault(self, cause: str) -> InputError:
        line = f", line {self.number}" if self.number else ""
        return InputError(f"{self.path}{line}: {cause}.")

    def integer(self, field: str) -> int:
        if not _INTEGER.fullmatch(field):
            raise self.fault(f"expected a whole number, not {as_typed(field)}")
        return int(field)

    def real(self, field: str) -> float:
        """A number in any of Fortran's forms. A blank field is zero."""
        match = _REAL.fullmatch(field or "0")
        value = float(f"{match[1]}e{match[2] or match[3] or 0}") if match else math.nan
        if not abs(value) < 1e30:
            raise self.fault(f"expected a number such as 1.5, not {as_typed(field)}")
        return value


def checked_size(path: Path, bytes_so_far: int = 0) -> int:
    """The bytes read once this file is added, refusing one that is missing or too large."""
    try:
        size = path.stat().st_size if path.is_file() else None
    except (OSError, ValueError):
        size = None
    if size is None:
        raise InputError(f"Cannot read {path}: there is no such file.")
    if size + bytes_so_far > MOST_BYTES:
        raise InputError(
            f"{path}: the mesh is {(size + bytes_so_far) / 1e6:,.0f} MB, and the limit is "
            f"{MOST_BYTES / 1e6:,.0f} MB. Save the mesh without its results, or coarsen it."
        )
    return size + bytes_so_far


def read_lines(
    path: Path, included: Callable[[Line, Iterator[Line]], str | None] = lambda *_: None
) -> Iterator[Line]:
    """The file's lines, with its included files in their places.

    `included` gives the name of the file that a line includes, or None. It may take the rest of a
    long name from the lines that follow.
    """
    size, files = checked_size(path), 0
    open_files = [(path.resolve(), _numbered(path))]
    while open_files:
        line = next(open_files[-1][1], None)
        if line is None:
            open_files.pop()
        elif (name := included(line, open_files[-1][1])) is None:
            yield line
        else:
            inner = _find_included(name.replace("\\", "/"), [path.parent, line.path.parent])
            try:
                size, files = checked_size(inner, size), files + 1
            except InputError as error:
                raise line.fault(str(error).rstrip(".")) from None
            if inner.resolve() in (outer for outer, _ in open_files):
                raise line.fault(f"{name} includes itself")
            if files > _MOST_INCLUDES:
                raise line.fault(f"more than {_MOST_INCLUDES} files are included")
            open_files.append((inner.resolve(), _numbered(inner)))


def _find_included(name: str, folders: list[Path]) -> Path:
    """Abaqus and Nastran look in the job's folder, and OptiStruct in the including file's. A path
    from another machine is tried by its last part, and one typed on Windows in any letter case."""
    tried = [folder / name for folder in folders]
    with suppress(OSError, ValueError):
        for candidate in tried:
            if candidate.is_file():
                return candidate
        for candidate in (*tried, *(folder / Path(name).name for folder in folders)):
            near = candidate.parent.iterdir() if candidate.parent.is_dir() else ()
            same = [each for each in near if each.name.casefold() == candidate.name.casefold()]
            if len(same) == 1 and (candidate in tried or re.match("/|[A-Za-z]:", name)):
                return same[0]
    return tried[0]


def _numbered(path: Path) -> Iterator[Line]:
    texts = read_text(path).split("\n")
    return (Line(path, number, text) for number, text in enumerate(texts, 1))
