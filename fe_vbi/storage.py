"""Writing to disk so that a failure leaves what was there before."""

import hashlib
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from fe_vbi.errors import Error, InputError
from fe_vbi.ownership import (
    fingerprint,
    is_protected,
    place_aside,
    protected,
    refuse_if_protected,
    warn_of_move,
)

_SCRATCH = ".partial-"
_SHARING_VIOLATION = 32  # Windows's code for a file that another program holds open


class StorageError(Error):
    """A file could not be written."""


def cache_folder() -> Path:
    """Where bases are cached: FE_VBI_CACHE, or the user's cache folder."""
    return Path(os.environ.get("FE_VBI_CACHE") or platformdirs.user_cache_dir("fe_vbi"))


def check_writable(folder: Path, outputs: Iterable[str] = (), kind: str = "") -> None:
    """Refuse at once a folder that results could not be saved in after the work is done.

    `outputs` are patterns for the names that will be written, which no input may have there.
    `kind` is that of `atomic_folder`: none of its earlier files may be open in another program.
    """
    for pattern in outputs if protected() else ():
        for path in folder.glob(pattern):
            refuse_if_protected(path)
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.exists(path))  # noqa: PTH110
    if not nearest.is_dir():
        raise InputError(f"Cannot write to {folder}: {nearest} is a file, not a folder.")
    try:
        # Not `tempfile`, which on Windows tries name after name in a folder that is forbidden.
        trial = nearest / _scratch_name()
        trial.touch()
        trial.unlink()
        for name in _earlier_fingerprints(folder, kind) if os.name == "nt" else ():
            (folder / name).rename(folder / name)  # Only Windows will not rename an open file.
    except OSError as error:
        raise _cannot_write(folder, error) from error


@contextmanager
def atomic_file(path: Path, *, is_ours: bool = False, is_internal: bool = False) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block has succeeded.

    A file that we have no record of writing is moved aside, unless the caller can tell that it
    `is_ours`. An internal file, such as a cache's, is simply replaced.
    """
    is_internal = is_internal or any(part.startswith(_SCRATCH) for part in path.parts)
    if not is_internal:
        refuse_if_protected(path)
    # The suffix is kept because several writers choose their format by it.
    scratch = path.with_name(_scratch_name() + path.suffix)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if is_internal:
            scratch.replace(path)
        else:
            _replace_or_move_aside(scratch, path, is_ours)
    except OSError as error:
        raise _cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def _replace_or_move_aside(scratch: Path, path: Path, is_ours: bool) -> None:
    """Put `scratch` at `path`, moving aside a file there that we did not write or that has changed.

    A single file has no list beside it, so the fingerprint of what we wrote is kept in the cache.
    """
    record = cache_folder() / "written" / hashlib.sha1(os.fsencode(path.resolve())).hexdigest()
    new = fingerprint(scratch)
    if path.is_file() and (old := fingerprint(path)) != new:
        with suppress(OSError):
            is_ours = record.read_bytes() == old.encode()
    else:
        is_ours = True
    if is_ours:
        scratch.replace(path)
    else:
        aside = place_aside(path)
        _move_all([(path, aside), (scratch, path)])
        warn_of_move(path, aside)
    with suppress(OSError):
        record.parent.mkdir(parents=True, exist_ok=True)
        record.write_bytes(new.encode())


@contextmanager
def atomic_folder(folder: Path, kind: str) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `folder` once the block has succeeded.

    They take the place of the files that this `kind` of output left there before, which a hidden
    list names. Anything else in the folder is the user's: it stays, under another name if need be.
    """
    scratch = folder / _scratch_name()
    existed = folder.exists()
    try:
        scratch.mkdir(parents=True)
        yield scratch
        _move_in(scratch, folder, kind)
    except OSError as error:
        raise _cannot_write(folder, error) from error
    except StorageError as error:  # The scratch path that it names means nothing to the user.
        raise StorageError(str(error).replace(str(scratch), str(folder))) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if not existed:
            with suppress(OSError):
                folder.rmdir()


def _scratch_name() -> str:
    """A unique name. It is short, since Windows limits a whole path to 260 characters."""
    return f"{_SCRATCH}{uuid.uuid4().hex[:12]}"


def _list_name(kind: str) -> Path:
    return Path(f".fe-vbi-{kind}.txt")


def _move_in(scratch: Path, folder: Path, kind: str) -> None:
    """Move all the new files in, or none. The old ones are set aside, and come back after a
    failure."""
    list_name = _list_name(kind)
    written = sorted(path for path in scratch.rglob("*") if path.is_file())
    new = {path.relative_to(scratch): fingerprint(path) for path in written}
    for name in new:
        refuse_if_protected(folder / name)
    lines = (f"{name.as_posix()}\t{digest}" for name, digest in new.items())
    (scratch / list_name).write_text("\n".join(lines), encoding="utf-8")
    ours = _unchanged_files(folder, kind)
    in_the_way = [name for name in new if name not in ours and (folder / name).is_file()]
    ours += [name for name in in_the_way if fingerprint(folder / name) == new[name]]
    users_files = {
        folder / name: place_aside(folder / name) for name in in_the_way if name not in ours
    }
    moves = [(folder / name, scratch / ".earlier" / name) for name in ours]
    moves += users_files.items()
    try:
        _move_all(moves + [(scratch / name, folder / name) for name in (*new, list_name)])
    except OSError as error:
        if not _is_held_open(error):
            raise
        # The file was opened while the work ran, and the work should not be lost for that.
        shutil.rmtree(scratch / ".earlier", ignore_errors=True)
        kept = scratch.rename(place_aside(folder / "new"))
        message = f"{_cannot_write(folder, error)} The new results are in {kept}."
        raise StorageError(message) from error
    for path, aside in users_files.items():
        warn_of_move(path, aside)


def _earlier_fingerprints(folder: Path, kind: str) -> dict[Path, str]:
    """The fingerprint of each listed file that is still there. Old lists have only names."""
    if not (listed := folder / _list_name(kind)).is_file():
        return {}
    lines = (line.partition("\t") for line in listed.read_text("utf-8", "replace").splitlines())
    return {
        Path(name): digest
        for name, _, digest in lines
        if _is_inside(folder / name, folder) and (folder / name).is_file()
    }


def _unchanged_files(folder: Path, kind: str) -> list[Path]:
    """The hidden list, and those of its files that are still as we wrote them."""
    names = [_list_name(kind)] if (folder / _list_name(kind)).is_file() else []
    for name, digest in _earlier_fingerprints(folder, kind).items():
        if not is_protected(folder / name) and (not digest or digest == fingerprint(folder / name)):
            names.append(name)
    return list(dict.fromkeys(names))


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make each move from a source to a target, and undo them all if one fails."""
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            done.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(done):
            if not source.exists():
                target.replace(source)
        raise


def _is_inside(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve())


def _is_held_open(error: OSError) -> bool:
    return getattr(error, "winerror", None) == _SHARING_VIOLATION


def _cannot_write(path: Path, error: OSError) -> StorageError:
    cause = error.strerror or error
    if _is_held_open(error):
        names = [name for name in (error.filename, error.filename2) if name]
        path = next((Path(name) for name in names if _SCRATCH not in str(name)), path)
        cause = "it is open in another program, such as a spreadsheet. Close it and try again"
    return StorageError(f"Cannot write {path}: {cause}. What was there before is unchanged.")
