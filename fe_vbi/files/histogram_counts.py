"""What the columns of a histogram count: whole cycles, half cycles, shares, or one mean's."""

import re
from dataclasses import replace

import numpy as np

from fe_vbi.arrays import Floats, is_filled
from fe_vbi.errors import InputError, warn
from fe_vbi.files.table import Column, DataTable
from fe_vbi.files.table.options import how_to_set

_AXIS = re.compile("(range|amplitude|schwingbreite)|mean|mittel")
_LEVEL = re.compile(r"(mean|mittel[a-z]*)?[\s=:_\[(]*[-−+]?\d[\d\s.,\-−–\])]*(to.*|mpa|ksi)?")
_NUMBER = re.compile(r"[-−+]?\d+([.,]\d+)?")
_SHARE = re.compile("%|percent|relative")
_SCALED = re.compile(r"[x×*] ?1,?000\b|thousand|million|10\^")
_RATE = re.compile(r"(?:per|/)[ _]?(hour|h|day|d|week|month|year)\b")


def summed_over_means(table: DataTable) -> DataTable:
    """A rainflow matrix, with a row for each range and a column for each mean, as one column of
    cycles. Any other table is returned as it is."""
    first, *others = table.columns
    mean_columns = [column for column in others if column.key not in ("total", "sum")]
    names = [column.name.casefold() for column in mean_columns]
    axis = _AXIS.search(first.key)
    if not axis or len(mean_columns) < 2 or not all(map(_LEVEL.fullmatch, names)):
        return table
    if not re.search("mean|mittel", first.key + names[0]) and _are_gauge_numbers(names):
        return table
    if not axis[1]:
        if all(map(_NUMBER.fullmatch, names)):
            raise InputError(
                f"{table.path} is a rainflow matrix with a row for each mean. Turn it, so that it "
                'has a row for each range, under a heading such as "range (MPa)".'
            )
        return table
    warn(f"{table.path} is taken as a rainflow matrix, and the cycles of all its means are added.")
    total = sum(counts_in(table, column) for column in mean_columns)
    return replace(table, columns=(first, Column("cycles", "cycles", "", np.asarray(total))))


def _are_gauge_numbers(names: list[str]) -> bool:
    """Whether numeric headings name gauges. Mean stresses would reach down to zero, or rise in even
    steps of more than one."""
    starts = [
        float(match[0].replace("−", "-").replace(",", "."))
        for name in names
        if (match := _NUMBER.search(name))
    ]
    steps = np.diff(starts)
    return min(starts) > 0 and not (np.allclose(steps, steps[0]) and abs(steps[0]) > 1)


def whole_cycles(table: DataTable, columns: list[Column]) -> list[Column]:
    """The columns of counts without shares, and with half cycles as halves."""
    counts = [column for column in columns if not _SHARE.search(_heading(column))]
    if not counts:
        raise InputError(
            f'{table.path}: "{columns[0].name}" is a share. Give the number of cycles in each bin.'
        )
    for column in counts:
        if _SCALED.search(_heading(column)):
            raise InputError(
                f'{table.path}: "{column.name}" has a factor in its heading. Multiply it out.'
            )
        if rate := _RATE.search(_heading(column)):
            warn(
                f'{table.path}: "{column.name}" is a rate, so the duration must be its period and '
                f"not the record's. Check {how_to_set('duration', f'1 {rate[1]}')}."
            )
    halves = [column for column in counts if "halfcycle" in column.key]
    whole = [column for column in counts if column not in halves]
    if halves:
        warn(f'{table.path}: each count in "{halves[0].name}" is taken as half a cycle.')
    halved = [replace(column, cells=counts_in(table, column) / 2) for column in halves]
    if len(halves) == len(whole) == 1 and re.search("full|whole|closed", whole[0].key):
        return [replace(whole[0], cells=counts_in(table, whole[0]) + halved[0].cells)]
    return [*whole, *halved]


def counts_in(table: DataTable, column: Column) -> Floats:
    """The column's numbers of cycles, with 0 for an empty cell."""
    cells = np.where(is_filled(column.cells), column.cells, 0.0)
    counts = table.numbers(replace(column, cells=cells))
    if (counts < 0).any():
        raise table.fault(int(counts.argmin()), f'"{column.name}" is negative, and so is no count.')
    return counts


def _heading(column: Column) -> str:
    return f"{column.name} {column.unit}".casefold()
