"""UMTRI's ERD format for road profiles (Sayers and Karamihas), with its numbers as text."""

import re
from pathlib import Path

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.errors import InputError
from fe_vbi.files.table import Column, DataTable
from fe_vbi.files.table.cells import to_number
from fe_vbi.files.table.headings import key_of, standard_unit
from fe_vbi.files.table.reader import MOST_COLUMNS

_BY_SAMPLE, _BY_CHANNEL = 5, 15  # the header's codes for the two orders of text data
# In fixed-width fields a minus sign may be all that parts two numbers.
_CELL = re.compile(r"[-+]?(?:[eEdD][-+]|[^\s,+-])+")


def is_erd(content: bytes) -> bool:
    return b"ERDFILE" in content[:40].replace(b"\0", b"").upper()


def erd_table(text: str, path: Path) -> DataTable:
    """The file's channels, after a column of stations."""
    lines = text.split("\n")
    end = next((n for n, line in enumerate(lines) if line[:8].strip().upper() == "END"), 0)
    if end < 2:
        raise InputError(f"{path}: the ERD header has no END line.")
    channels, samples, order, step = _sizes(lines[1], path)
    keywords = {line[:8].strip().upper(): line[8:] for line in lines[2:end]}
    values, line_numbers = _numbers(lines, end + 1)
    if (
        len(values) % channels
        or not len(values)
        or (samples > 0 and len(values) != samples * channels)
    ):
        raise InputError(
            f"{path}: line 2 promises {samples if samples > 0 else 'whole'} samples of "
            f"{channels} channels, but {len(values)} numbers follow the header."
        )
    by_sample = order == _BY_SAMPLE
    values = values.reshape(-1, channels).T if by_sample else values.reshape(channels, -1)
    gains = _constants(keywords, "GAIN", 1.0, channels, path)
    values = values * gains[:, None] + _constants(keywords, "OFFSET", 0.0, channels, path)[:, None]
    x = _constants(keywords, "XSTART", 0.0, 1, path) + step * np.arange(values.shape[1])
    names = _fields(keywords.get("LONGNAME", ""), 32, channels)
    names = names if all(names) else _fields(keywords.get("SHORTNAM", ""), 8, channels)
    units = _fields(keywords.get("UNITSNAM", ""), 8, channels)
    columns = [Column("station", "station", standard_unit(keywords.get("XUNITS", "")), x)]
    for place, (name, unit, cells) in enumerate(zip(names, units, values, strict=True), start=2):
        columns.append(Column(name or f"column {place}", key_of(name), standard_unit(unit), cells))
    rows = line_numbers[::channels] if by_sample else line_numbers[: len(x)]
    return DataTable(path, tuple(columns), rows, " ", ".", None)


def _sizes(line: str, path: Path) -> tuple[int, int, int, float]:
    """From line 2: the numbers of channels and of samples, the order of the data, and the step."""
    cells = [to_number(cell, ".") for cell in _CELL.findall(line)][:6]
    if len(cells) < 6 or not np.isfinite(cells).all() or not 1 <= cells[0] <= MOST_COLUMNS:
        raise InputError(
            f"{path}, line 2: expected the numbers of channels, samples, records and bytes, "
            "the kind of data and the step."
        )
    if cells[4] not in (_BY_SAMPLE, _BY_CHANNEL):
        raise InputError(f"{path}, line 2: the data are binary. Export the profile as text ERD.")
    return int(cells[0]), int(cells[1]), int(cells[4]), cells[5]


def _numbers(lines: list[str], first: int) -> tuple[Floats, Ints]:
    """Every number from line `first` on, and the line of each, counted from one."""
    rows = [_CELL.findall(line) for line in lines[first:]]
    line_numbers = np.repeat(np.arange(len(rows)) + first + 1, [len(row) for row in rows])
    return np.array([to_number(cell, ".") for row in rows for cell in row]), line_numbers


def _constants(
    keywords: dict[str, str], key: str, default: float, count: int, path: Path
) -> Floats:
    if key not in keywords:
        return np.full(count, default)
    values = np.array([to_number(cell, ".") for cell in _CELL.findall(keywords[key])])
    if len(values) != count or not np.isfinite(values).all():
        raise InputError(f'{path}: {key} needs {count} numbers, not "{keywords[key].strip()}".')
    return values


def _fields(line: str, width: int, count: int) -> list[str]:
    """Names in fields of fixed width, or between spaces in a file that has been edited."""
    words = line.split()
    if len(words) == count and max(map(len, words)) <= width:
        return words
    return [line[width * n : width * (n + 1)].strip() for n in range(count)]
