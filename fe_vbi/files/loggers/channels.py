"""Putting a logger's channels, which may run at different rates, into one table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fe_vbi.arrays import Floats, is_filled
from fe_vbi.errors import InputError
from fe_vbi.files.table import Column, DataTable, TableOptions
from fe_vbi.files.table.headings import key_of, standard_unit
from fe_vbi.files.table.layout import Layout
from fe_vbi.files.table.options import DECIMAL_MARKS
from fe_vbi.files.table.reader import laid_out_table


def channel(name: str, unit: str, values: Floats) -> Column:
    """A column of a binary file."""
    return Column(name.strip(), key_of(name), standard_unit(unit), np.asarray(values, dtype=float))


def time_column(seconds: Floats) -> Column:
    return channel("time", "s", seconds)


def side_by_side(path: Path, columns: Sequence[Column]) -> DataTable:
    """A table as long as the longest column, whose rows are the readings' numbers."""
    rows = max((len(column.cells) for column in columns), default=0)
    if not rows:
        raise InputError(f"{path} holds no readings.")
    padded = [
        replace(
            column,
            cells=np.pad(column.cells, (0, rows - len(column.cells)), constant_values=np.nan),
            length=len(column.cells),
        )
        for column in columns
    ]
    return DataTable(path, tuple(padded), np.arange(rows) + 1, "", ".", None, row_name="reading")


def text_columns(
    text: str,
    path: Path,
    options: TableOptions,
    delimiter: str,
    first_line: int,
    headings: Sequence[str],
    units: Sequence[str],
) -> DataTable:
    """The rows from `first_line` on. A logger writes no separators of thousands."""
    body = text.split("\n", first_line)[-1]
    has_commas = delimiter != "," and re.search(r"\d,\d", body) and not re.search(r"\d\.\d", body)
    decimal = DECIMAL_MARKS.get(options.decimal or "") or ("," if has_commas else ".")
    width = len(headings)
    layout = Layout(delimiter, decimal, first_line, width, width + 1, headings, units, True)
    return laid_out_table(text, path, options, layout)


def filled_length(column: Column) -> int:
    """How many rows there are up to its last filled cell."""
    return int(np.flatnonzero(is_filled(column.cells)).max(initial=-1)) + 1
