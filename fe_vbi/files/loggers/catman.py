"""HBM catman's text export and its binary format.

The one library for the binary format, apread, asks questions at the terminal and drops channels,
so the format is read here.
"""

import io
import re
import struct
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError
from fe_vbi.files.loggers.channels import (
    channel,
    filled_length,
    side_by_side,
    text_columns,
    time_column,
)
from fe_vbi.files.table import Column, DataTable, TableOptions
from fe_vbi.files.table.cells import is_missing, possible_marks
from fe_vbi.files.table.dialect import split
from fe_vbi.files.table.options import DELIMITERS

TEXT_MARK = "HBM_CATMAN_DATAFILE"

_VERSIONS = range(5010, 5020)
_HEADER_LINES = 300
_SOCKET = re.compile(r"\s+CH=\d+$")
_PRECISION_AT = 140  # bytes into a channel's extended header
_SHORT_SCALE = 32767  # the steps from a channel's least value to its greatest, in two bytes


def text_table(text: str, path: Path, options: TableOptions) -> DataTable:
    """Read a text export. Under its header come a row of names, a row of units, any number of rows
    of settings, and then the readings."""
    head = [line.strip('"') for line in text.split("\n", _HEADER_LINES)[:_HEADER_LINES]]
    counts = [n for n, line in enumerate(head) if re.match(r"(CHANNELS|SEPARATOR|MAXLINES):", line)]
    below = [n for n in range(max(counts, default=0) + 1, len(head)) if head[n].strip("\t;, ")]
    if not counts or len(below) < 2:
        raise InputError(f"{path} begins as a catman export, but its header is cut short.")
    names = head[below[0]]
    delimiter = DELIMITERS.get(options.delimiter or "") or max("\t;,", key=names.count)
    first = next((n for n in below[1:] if _is_readings(split(head[n], delimiter))), None)
    if first is None:
        raise InputError(f"{path}: there are no rows of data under catman's header.")
    units = split(head[below[0] + 1], delimiter) if below[0] + 1 < first else []
    table = text_columns(text, path, options, delimiter, first, split(names, delimiter), units)
    # A slower group of channels ends where its own column of times does.
    columns, length = [], None
    for column in table.columns:
        length = filled_length(column) if _is_time(column) else length
        columns.append(replace(column, length=length))
    return replace(table, columns=_with_one_clock(columns))


def _is_readings(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    return 2 * sum(bool(possible_marks(cell)) for cell in filled) > len(filled)


def _is_time(column: Column) -> bool:
    return column.unit in ("s", "ms")


def _with_one_clock(columns: list[Column]) -> tuple[Column, ...]:
    """The times of the fastest group of channels, then every channel without its "CH=" suffix."""
    clocks = sorted(filter(_is_time, columns), key=lambda column: -filled_length(column))
    channels = [column for column in columns if not _is_time(column)]
    names = [_SOCKET.sub("", column.name) for column in channels]
    return (
        *(replace(clock, name="time", key="time") for clock in clocks[:1]),
        *(
            replace(column, name=name) if names.count(name) == 1 else column
            for column, name in zip(channels, names, strict=True)
        ),
    )


def is_binary(content: bytes) -> bool:
    """Whether the content starts as the binary format does: a version, then the offset of the
    data."""
    version, offset = struct.unpack("<hi", content[:6].ljust(6))
    return version in _VERSIONS and 0 < offset < 2**24


class _ChannelHeader(NamedTuple):
    name: str
    unit: str
    length: int
    step: float  # s between readings
    width: int  # bytes in a reading
    is_numeric: bool


class _BinaryReader(io.BytesIO):
    def number(self, code: str) -> Any:
        return struct.unpack(f"<{code}", self.read(struct.calcsize(code)))[0]

    def text(self, size_code: str = "H") -> str:
        typed = self.read(self.number(size_code))
        try:
            return typed.decode("utf-8")
        except UnicodeDecodeError:
            return typed.decode("cp1252", errors="replace")


def binary_table(content: bytes, path: Path) -> DataTable:
    """Read a binary file: a header for each channel, and then each channel's readings in turn."""
    reader = _BinaryReader(content)
    try:
        reader.number("h")
        start = reader.number("i")
        for _ in range(33):  # a comment, and strings that are kept in reserve
            reader.text()
        count = reader.number("H")
        reader.read(4 * (count + 2))
        headers = [header for _ in range(count) if (header := _channel_header(reader)).length > 0]
        reader.seek(start)
        values = [_readings(reader, header) for header in headers]
    except (struct.error, ValueError):
        raise InputError(
            f"{path} is a catman file that is cut short or damaged. Export it from catman as text."
        ) from None
    pairs = zip(headers, values, strict=True)
    columns = [channel(each.name, each.unit, cells) for each, cells in pairs if each.is_numeric]
    if headers and not any(map(_is_time, columns)):
        longest = max(headers, key=lambda header: header.length)
        columns += [time_column(longest.step * np.arange(longest.length))] if longest.step else []
    return side_by_side(path, _with_one_clock(columns))


def _channel_header(reader: _BinaryReader) -> _ChannelHeader:
    reader.number("h")
    length, name, unit = reader.number("i"), reader.text(), reader.text()
    reader.text()
    kind, width, _ = reader.number("h"), reader.number("h"), reader.number("d")
    extended = reader.read(reader.number("I"))
    milliseconds = struct.unpack_from("<d", extended, 8)[0] if len(extended) >= 16 else 0.0
    if kind == 0:
        width = {1: 4, 2: 2}.get(extended[_PRECISION_AT] if len(extended) > _PRECISION_AT else 0, 8)
    reader.read(2)
    reader.read(8 * reader.number("B") + 2)  # the points of a sensor's curve, and its type
    reader.text()
    reader.text("I")
    return _ChannelHeader(name, unit, length, max(milliseconds, 0.0) / 1e3, width, kind == 0)


def _readings(reader: _BinaryReader, header: _ChannelHeader) -> Floats:
    size = header.length * header.width
    if not header.is_numeric:
        reader.read(size)
        return np.empty(0)
    if header.width != 2:
        return np.frombuffer(reader.read(size), f"<f{header.width}", header.length).astype(float)
    least, most = reader.number("d"), reader.number("d")
    steps = np.frombuffer(reader.read(size), "<u2", header.length)
    return np.asarray(least + steps * ((most - least) / _SHORT_SCALE))
