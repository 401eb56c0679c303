"""Compressed files: zip, gzip, bzip2 and xz. Nothing is unpacked onto the disk.

A file inside a zip archive is named as if the archive were a folder: "week.zip/monday.csv".
"""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from fe_vbi.errors import InputError, warn

_ZIP = b"PK\x03\x04"
_DECOMPRESSORS: dict[bytes, Any] = {b"\x1f\x8b\x08": gzip, b"\xfd7zXZ\0": lzma}
_DECOMPRESSORS |= {b"BZh%d1AY" % level: bz2 for level in range(1, 10)}
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "mimetype"}
# What instruments and people leave beside the data.
_COMPANION = re.compile(
    r"(read_?me|licen[cs]e).*|.*\.(tdms_index|tst|pdf|md|docx?|png|jpe?g)", re.I
)
_CLUTTER = re.compile(r"(.*/)?(__MACOSX/.*|\.[^/]*|Thumbs\.db|desktop\.ini)|.*/")


def archive_of(path: Path) -> Path | None:
    """The zip archive that `path` leads into, if it does."""
    archive = None if path.exists() else next((p for p in path.parents if p.is_file()), None)
    return archive if archive and zipfile.is_zipfile(archive) else None


def member_content(archive: Path, path: Path, most_bytes: int) -> bytes:
    """Up to `most_bytes` of the file `path` inside the `archive`."""
    name = path.relative_to(archive).as_posix()
    with _unpacking(archive), zipfile.ZipFile(archive) as opened:
        if name not in opened.namelist():
            raise InputError(f'{archive} holds no "{name}", but {_listed(_data_files(opened))}.')
        with opened.open(name) as member:
            return member.read(most_bytes)


def unpacked(content: bytes, path: Path, most_bytes: int) -> bytes:
    """Up to `most_bytes` of the one file that `content` compresses, or else `content` itself."""
    for mark, module in _DECOMPRESSORS.items():
        if content.startswith(mark):
            with _unpacking(path), module.open(io.BytesIO(content)) as stream:
                return bytes(stream.read(most_bytes))
    if not content.startswith(_ZIP) or path.suffix.lower() in (".xlsx", ".xlsm"):
        return content
    with _unpacking(path), zipfile.ZipFile(io.BytesIO(content)) as opened:
        if _WORKBOOK_MEMBERS & set(opened.namelist()):
            return content
        names = _data_files(opened)
        if len(names) != 1:
            advice = f' Name one, as in "{path.name}/{names[0]}".' if names else ""
            raise InputError(f"{path} holds {_listed(names)}.{advice}")
        with opened.open(names[0]) as member:
            return member.read(most_bytes)


def with_members(paths: Iterable[Path]) -> list[Path]:
    """The paths, with each zip archive of several files replaced by those, in order of name."""
    files: list[Path] = []
    for path in paths:
        names: list[str] = []
        if path.suffix.lower() == ".zip" and zipfile.is_zipfile(path):
            with _unpacking(path), zipfile.ZipFile(path) as opened:
                names = _data_files(opened)
        if len(names) > 1:
            warn(f"{path.name} holds {_listed(names)}, which are read in that order.")
        files += [path / name for name in names] if len(names) > 1 else [path]
    return files


def _data_files(archive: zipfile.ZipFile) -> list[str]:
    """The names of the archive's data files, sorted with day10 after day9."""
    names = [name for name in archive.namelist() if not _CLUTTER.fullmatch(name)]
    data = [name for name in names if not _COMPANION.fullmatch(PurePosixPath(name).name)]
    return sorted(data or names, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(20), name))


def _listed(names: list[str]) -> str:
    shown = names if len(names) <= 6 else [*names[:3], "...", *names[-2:]]
    return f"{len(names)} files ({', '.join(shown)})" if names else "no file"


@contextmanager
def _unpacking(path: Path) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError):
        raise InputError(
            f"{path} cannot be unpacked. The archive or workbook may be damaged or locked."
        ) from None
