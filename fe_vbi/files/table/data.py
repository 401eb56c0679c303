"""A table that has been read: its columns by name, as numbers, text or times."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fe_vbi.arrays import Floats, Ints
from fe_vbi.errors import InputError, about
from fe_vbi.files.table.cells import error_codes, is_missing, possible_marks, to_number
from fe_vbi.files.table.dates import Times, is_timestamp, parse_times
from fe_vbi.files.table.dialect import find_decimal
from fe_vbi.files.table.headings import key_of, split_heading, standard_unit
from fe_vbi.files.table.options import how_to_set
from fe_vbi.inputs import as_typed, suggestion
from fe_vbi.traffic.trucks import KILOGRAM
from fe_vbi.units import unit_factor

_LONGEST_NAME = 60
_ROW_NUMBER = re.compile(r"(record|row|sample|scan)(no|number|id)?|index|id|no|counter")
_MULTIPLE = re.compile(r"(?:[x×] ?)?(10{1,3}|0\.0?1) ?([a-zA-Z]+)")
_NEARLY_A_NUMBER = re.compile(
    r"[('<>]?[-+−]?[.,]?\d[\d.,'’\s]*([eEdD][-+]?\d+)?([-)]|[\w/%]{1,5})?"
)


@dataclass(frozen=True, eq=False)
class Column:
    """One column. Without a heading it is named by its place, as "column 2"."""

    name: str
    key: str
    """The heading in lower case, without unit, spaces or punctuation. Empty if there is none."""
    unit: str
    """As the file states it, in its standard spelling; empty if it does not."""
    cells: NDArray[Any]
    """Floats if all are plain numbers, otherwise floats and strings. An empty cell is NaN."""
    length: int | None = None
    """How many rows are its own, where a logger may have read it less often than the others."""

    @property
    def is_row_number(self) -> bool:
        """Whether its heading says that it only numbers the rows."""
        return _ROW_NUMBER.fullmatch(self.key) is not None

    @property
    def kind(self) -> str:
        """What most of the first filled cells hold: "number", "time" or "text"."""
        if self.cells.dtype != object:
            return "number"
        cells = [cell for cell in map(_text, self.cells[:200]) if not is_missing(cell)]
        if 2 * sum(map(is_timestamp, cells)) > len(cells):
            return "time"
        # A column of misspelt numbers must be refused by its first cell, not passed over as text.
        values = sum(_NEARLY_A_NUMBER.fullmatch(cell) is not None for cell in cells)
        return "number" if 2 * values >= len(cells) else "text"


@dataclass(frozen=True, eq=False)
class DataTable:
    """The rows of data in a file. Every error names the file, and the line where there is one."""

    path: Path
    columns: tuple[Column, ...]
    lines: Ints
    """Each row's line in the file, or its row in the sheet, counted from one."""
    delimiter: str
    decimal: str | None
    date_order: str | None
    preamble: str = ""
    """All that stands above the data."""
    row_name: str = "line"
    """What `lines` counts."""

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def has_header(self) -> bool:
        return any(column.key for column in self.columns)

    def find(self, *names: str) -> Column | None:
        """The column with the earliest of these names, whatever its case, spacing and unit."""
        for key in filter(None, map(key_of, names)):
            matches = [
                column for column in self.columns if key in (column.key, key_of(column.name))
            ]
            if len(matches) > 1:
                raise InputError(
                    f'{self.path} has two columns named "{matches[0].name}". Rename one.'
                )
            if matches:
                return matches[0]
        return None

    def column(self, typed: str | int) -> Column:
        """The column that a user asked for, by its heading or by its place counted from one."""
        if column := self.find(str(typed), split_heading(str(typed))[0]):
            return column
        if re.fullmatch(r"[0-9]{1,6}", str(typed)) and 1 <= int(typed) <= len(self.columns):
            return self.columns[int(typed) - 1]
        hint = suggestion(str(typed), [column.name for column in self.columns])
        raise InputError(f"{self.path} has no column {as_typed(typed)}.{hint} {self.listing()}")

    def listing(self) -> str:
        """A sentence that lists the columns, for messages."""
        names = [as_typed(_shortened(column.name)) for column in self.columns[:40]]
        if any(len(column.name) > _LONGEST_NAME for column in self.columns):
            names = [f"{number} {name}" for number, name in enumerate(names, 1)]
            return f"Its columns, which may be given by number, are {', '.join(names)}."
        return f"Its columns are {', '.join(names)}."

    def fault(self, row: int, text: str) -> InputError:
        """An error that names the line of a row."""
        return InputError(f"{self.path}, {self.place(row)}: {text}")

    def place(self, row: int) -> str:
        """Where a row is in the file, such as "line 12"."""
        return f"{self.row_name} {self.lines[row]}"

    def text(self, column: Column) -> list[str]:
        """The cells as trimmed text."""
        return [_text(cell) for cell in column.cells.tolist()]

    def numbers(self, column: Column, *, strict: bool = True) -> Floats:
        """The cells in the file's own unit. One that is no finite number is an error, or NaN."""
        values = column.cells if column.cells.dtype != object else self._convert(column)
        bad = ~np.isfinite(values)
        if strict and bad.any():
            raise self._bad_cell(column, np.flatnonzero(bad), "a number")
        return np.where(bad, np.nan, values)

    def readings(self, column: Column, *, strict: bool = True) -> Floats:
        """An instrument's `numbers`, among which a code such as −9999 is no number."""
        values = self.numbers(column, strict=strict)
        codes = error_codes(values)
        if strict and codes.any():
            raise self._bad_cell(column, np.flatnonzero(codes), "a reading, not an error code,")
        values[codes] = np.nan
        return values

    def counts_rows(self, column: Column) -> bool:
        """Whether the column only numbers the rows, by its name or by going up in ones."""
        if column.is_row_number:
            return True
        ones = np.diff(self.numbers(column, strict=False)) == 1
        return not column.unit and len(ones) > 1 and bool(ones.all())

    def factor(
        self,
        column: Column,
        unit: str,
        option: str,
        stated: str | None = None,
        *,
        flag: bool = True,
    ) -> float:
        """How many of `unit` make one of the column's unit, which the user's `stated` overrides.

        If neither is known, the error names the `option` that states it.
        """
        typed = standard_unit(stated) if stated else column.unit
        try:
            if not typed:
                raise InputError("its unit is not stated")
            return _multiple_of(typed, unit)
        except InputError as error:
            raise InputError(
                f'{self.path}, "{column.name}": {error}. Put the unit in the heading, '
                f"or set {how_to_set(option, unit, flag=flag)} with the right unit."
            ) from None

    def newtons(
        self, column: Column, option: str, stated: str | None = None, *, flag: bool = True
    ) -> float:
        """The `factor` to newtons of a column of weights, which come as masses or as forces."""
        try:
            return KILOGRAM * self.factor(column, "kg", option, stated)
        except InputError:
            return 1e3 * self.factor(column, "kN", option, stated, flag=flag)

    def times(self, *columns: Column, strict: bool = True, relative: bool = False) -> Times:
        """The moments in one column, or in a column of dates and one of times of day.

        A cell that is no date or time is an error, or NaT. If only the differences matter
        (`relative`), a single day need not show whether its day or its month comes first.
        """
        cells = self.text(columns[0])
        if len(columns) > 1:
            days = (day.removesuffix(" 00:00:00") for day in cells)  # as a workbook holds dates
            pairs = zip(days, self.text(columns[1]), strict=True)
            cells = [f"{day} {clock or '?'}" for day, clock in pairs]
        with about(self.path, end="."):
            times = parse_times(cells, self.date_order, relative=relative)
        if strict and np.isnat(times).any():
            joined = Column(columns[0].name, "", "", np.array(cells, dtype=object))
            raise self._bad_cell(joined, np.flatnonzero(np.isnat(times)), "a date or time")
        return times

    def seconds(self, *columns: Column, relative: bool = True) -> Floats:
        """The `times` as seconds on any one clock, with NaN for a bad one."""
        moments = self.times(*columns, strict=False, relative=relative)
        return (moments - np.datetime64(0, "us")) / np.timedelta64(1, "s")

    def _convert(self, column: Column) -> Floats:
        cells = column.cells.tolist()
        mark = self.decimal
        if mark is None:
            texts = {cell.strip() for cell in cells if isinstance(cell, str)}
            with about(f'{self.path}, "{column.name}"', end="."):
                mark = find_decimal([[text] for text in sorted(texts)], self.delimiter) or "."
        values = np.array([to_number(c, mark) if isinstance(c, str) else c for c in cells], float)
        # A spreadsheet leaves a column that has words in it with the mark that it came with.
        other = "." if mark == "," else ","
        unread = {cell for cell in column.cells[np.isnan(values)] if isinstance(cell, str)}
        if other in map(possible_marks, unread):
            again = [to_number(c, other) if isinstance(c, str) else c for c in cells]
            is_alike = (values == again) | np.isnan(values)
            if is_alike.all() and not (np.nan_to_num(values) % 1).any():
                return np.array(again, float)
        return values

    def _bad_cell(self, column: Column, rows: Ints, expected: str) -> InputError:
        cell = _text(column.cells[rows[0]])
        content = f"holds {as_typed(cell)}" if cell else "is empty"
        more = f" There are {len(rows):,} such rows." if len(rows) > 1 else ""
        return self.fault(
            rows[0],
            f'"{column.name}" {content} in data row {rows[0] + 1}, where {expected} is needed. '
            f"Correct or delete the row.{more}",
        )


def _shortened(name: str) -> str:
    """Long headings tend to differ at their ends."""
    return name if len(name) <= _LONGEST_NAME else f"{name[:15]}...{name[-40:]}"


def _multiple_of(typed: str, unit: str) -> float:
    """How many of `unit` make one of a column's `typed` unit, which may be such as "100 kg"."""
    if match := _MULTIPLE.fullmatch(typed):
        return float(match[1]) * unit_factor(standard_unit(match[2]), unit)
    return unit_factor(typed, unit)


def _text(cell: str | float) -> str:
    if isinstance(cell, str):
        return cell.strip()
    return "" if cell != cell else f"{cell:.15g}"
