"""The cache's entries: files of plain arrays, never pickles, named by a hash of their inputs."""

import os
import re
import zipfile
from collections.abc import Container, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from fe_vbi.errors import warn
from fe_vbi.hashing import content_hash
from fe_vbi.storage import StorageError, atomic_file, cache_folder

FORMAT = 2  # Raise it when an entry's layout changes, or the same model would solve differently.
_LONGEST_WAIT = 600  # s, for another run that is making the same entry
MOST_BYTES = 4_000_000_000
# Format 1 had "basis" entries, and a killed run leaves a partial one.
_OURS = re.compile(r"(modes|column|picture|trial|basis|\.partial)-[0-9a-f]{32}\.npz")

Entry = dict[str, Any]


def entry_path(kind: str, *contents: Any) -> Path:
    """The file for an entry of this `kind`, such as "modes", that was made from `contents`."""
    return cache_folder() / f"{kind}-{content_hash((FORMAT, _versions(), contents))[:32]}.npz"


@cache
def _versions() -> tuple[str, ...]:
    return tuple(metadata.version(package) for package in ("fe-vbi", "openseespy"))


@contextmanager
def taking_turns(path: Path) -> Iterator[None]:
    """Let one run solve while others wait. Entries are atomic, so the lock only saves work."""
    lock = FileLock(path.with_suffix(".lock"))
    with suppress(OSError, NotImplementedError):
        path.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=_LONGEST_WAIT)
    try:
        yield
    finally:
        lock.release()


def read_entry(path: Path) -> Entry:
    """The entry's arrays, or none if it is missing, damaged or foreign."""
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as entry:
            # Checksums first: a damaged header can stop NumPy before it comes to them.
            if zipfile.ZipFile(file).testzip():
                return {}
            arrays: Entry = dict(entry)
            stamp = arrays.pop("format"), arrays.pop("name"), arrays.pop("count")
            if stamp != (FORMAT, path.stem, len(arrays)):
                return {}
    except Exception:  # zipfile raises many unrelated types, and the cure is the same for all.
        return {}
    with suppress(OSError):
        os.utime(path)  # Few file systems keep the time of the last reading.
    return arrays


def write_entry(path: Path, **arrays: Any) -> Entry:
    """Save the arrays and return them. A cache that cannot be written gives only a warning."""
    try:
        with atomic_file(path, is_internal=True) as scratch:
            np.savez(scratch, format=FORMAT, name=path.stem, count=len(arrays), **arrays)
    except StorageError as error:
        warn(
            f"The basis could not be cached in {path.parent} ({error.__cause__}), so the next run "
            "will solve the model again. Set FE_VBI_CACHE to a folder that can be written."
        )
    return arrays


def prune(in_use: Container[Path]) -> None:
    """Drop the least recently used entries until the rest fit, but none that is `in_use`.

    No lock is needed: a run that has an entry open reads it whole, and a later one solves again.
    """
    entries = []
    for path in cache_folder().glob("*.npz"):
        if _OURS.fullmatch(path.name):
            with suppress(OSError):  # Another run may be pruning too.
                status = path.stat()
                entries.append((status.st_mtime_ns, status.st_size, path))
    excess = sum(size for _, size, _ in entries) - MOST_BYTES
    for _, size, path in sorted(entries):
        if excess > 0 and path not in in_use:
            with suppress(OSError):
                path.unlink(missing_ok=True)
                excess -= size
                path.with_suffix(".lock").unlink(missing_ok=True)
