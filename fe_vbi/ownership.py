"""Keeping users' files safe. An input is never replaced, and any other file is moved aside."""

import hashlib
import itertools
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from fe_vbi.errors import InputError, warn

_being_read: ContextVar[list[Path] | None] = ContextVar("being_read", default=None)


@contextmanager
def protecting(paths: Iterable[Path] = ()) -> Iterator[None]:
    """Within the block, refuse to replace these files, or any that `protect` is told of."""
    token = _being_read.set([*protected(), *paths])
    try:
        yield
    finally:
        _being_read.reset(token)


def protect(paths: Iterable[Path]) -> None:
    """Add to the files of the `protecting` block, if there is one."""
    if (being_read := _being_read.get()) is not None:
        being_read.extend(paths)


def protected() -> list[Path]:
    return _being_read.get() or []


def is_protected(path: Path) -> bool:
    """Whether the project reads this file, under any name: a link or another letter case counts
    too."""
    return path.is_file() and any(read.is_file() and read.samefile(path) for read in protected())


def refuse_if_protected(path: Path) -> None:
    if is_protected(path):
        raise InputError(
            f"{path} is a file that the project reads, and it would be replaced. Write to another "
            "name or folder."
        )


def fingerprint(path: Path) -> str:
    """A hash of the file's content, which shows later whether it has been changed."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha1").hexdigest()


def place_aside(path: Path) -> Path:
    """An unused name beside a file, such as report.kept.html."""
    numbers = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
    names = (path.with_name(f"{path.stem}.kept{number}{path.suffix}") for number in numbers)
    return next(name for name in names if not os.path.lexists(name))


def warn_of_move(path: Path, aside: Path) -> None:
    warn(
        f"{path} was not written by fe-vbi, or has been changed since, so it is kept as {aside}.",
        effect=1.0,
    )
