"""A logger's record of strain or stress: which columns are channels, and which tell the time."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError, warn
from fe_vbi.files.clock import SECONDS_IN, Clock
from fe_vbi.files.histogram import Histogram
from fe_vbi.files.loggers import read_logger
from fe_vbi.files.table import Column, DataTable, TableOptions
from fe_vbi.files.table.headings import key_of
from fe_vbi.files.table.options import unit_of
from fe_vbi.inputs import Measure
from fe_vbi.units import unit_factor

_TIME_KEY = re.compile(
    r"t|ts|(elapsed|rel|relative|scan)?(time|timestamp|seconds)|date(time)?|zeit"
)
_CALENDAR = ("year", "month", "day", "hour", "minute", "second", "millisecond")
_FEWEST_ROWS_TO_JUDGE = 20  # rows, to know a clock from a gauge by how it rises
STRAINS = {"microstrain": 1e-6, "mm/m": 1e-3, "m/m": 1.0, "strain": 1.0}
# In "G1_S" and "G1_T" the letter is south or top, not seconds or tonnes.
_LETTERED = re.compile(r".+[_ ][STM]")


class GaugeOptions(TableOptions):
    """What a file of gauge readings may leave unsaid."""

    E: Annotated[float, Measure("Pa", 1e9, 1e12, "200 GPa")] = 200e9
    """Young's modulus, Pa, which turns strain into stress. By default 200 GPa."""
    rate: Annotated[float, Measure("Hz", 1e-6, 1e7, "100 Hz")] | None = None
    """The readings a second, Hz, for a file with no times."""
    time_unit: Annotated[str, unit_of("s")] | None = None
    """The unit of a column of times that are plain numbers, such as "ms" or "days"."""


@dataclass(frozen=True, eq=False)
class GaugeTable:
    """A table with its `channels` told apart from its `clock`."""

    table: DataTable
    channels: tuple[Column, ...]
    clock: Clock
    histogram: Histogram | None = None
    """The channels' cycles, if the file holds those and no history."""

    def readings(self, channel: Column, *, skip_missing: bool = False) -> Floats:
        """A channel's readings in the file's unit. With `skip_missing`, a missing one is NaN."""
        channel = replace(channel, cells=channel.cells[: channel.length])
        try:
            return self.table.readings(channel)
        except InputError as error:
            values = self.table.readings(channel, strict=False)
            if np.isnan(values).all():
                raise
            if not skip_missing:
                raise InputError(
                    f"{error} To count across such gaps, set skip_missing = true "
                    "(--skip-missing on the command line)."
                ) from None
        missing = np.flatnonzero(np.isnan(values))
        warn(
            f'{self.table.path}: "{channel.name}" lacks {len(missing):,} of {len(values):,} '
            f"readings, the first on {self.table.place(missing[0])}. Any peak there is lost."
        )
        return values


def read_gauges(path: Path | str, options: GaugeOptions | None = None) -> GaugeTable:
    """The history in a logger's file or in any table."""
    options = options or GaugeOptions()
    return gauges_in(read_logger(Path(path), options), options)


def gauges_in(table: DataTable, options: GaugeOptions) -> GaugeTable:
    """The table's columns as channels and a clock."""
    table = _row_as_column(table)
    table = replace(table, columns=tuple(_without_false_unit(table, c) for c in table.columns))
    _warn_of_blanks(table)
    stamps = [column for column in table.columns if column.kind == "time"]
    numeric = [column for column in table.columns if column.kind == "number"]
    if len(calendar := [column for column in numeric if column.key in _CALENDAR]) > 1:
        numeric = [column for column in numeric if column not in calendar]
    time_columns = [column for column in numeric if _is_time(table, column)]
    channels = [c for c in numeric if c not in time_columns and not c.is_row_number]
    for column in list(channels):
        if len(channels) > 1 and _is_axis(table, column, is_first=column is channels[0]):
            channels.remove(column)
            time_columns += [] if table.counts_rows(column) else [column]
            if column.key and len(table) < _FEWEST_ROWS_TO_JUDGE:
                warn(f'{table.path}: "{column.name}" rises evenly, and is not taken as a gauge.')
    if not channels:
        raise InputError(f"{table.path} has no column of readings. {table.listing()}")
    clock = Clock(
        table,
        _date_and_time_columns(table, stamps) or tuple(time_columns[:1]),
        options.rate,
        options.time_unit,
    )
    return GaugeTable(table, tuple(channels), clock)


def pascals_per_unit(unit: str, modulus: float) -> float | None:
    """The stress that one unit of reading stands for, or None if it is no strain or stress."""
    if unit.lower() in STRAINS:
        return modulus * STRAINS[unit.lower()]
    try:
        return unit_factor(unit, "Pa") if unit else None
    except InputError:
        return None


def _row_as_column(table: DataTable) -> DataTable:
    """The table, turned into one channel if it is a lone row of bare numbers."""
    if len(table) > 1 or table.has_header or any(c.kind != "number" for c in table.columns):
        return table
    cells = np.concatenate([column.cells for column in table.columns])
    lines = np.repeat(table.lines, len(cells))
    return replace(table, columns=(Column("column 1", "", "", cells),), lines=lines)


def _warn_of_blanks(table: DataTable) -> None:
    """Warn of blank lines in a file of one column, where they are missing readings."""
    skips = np.flatnonzero(np.diff(table.lines) > 1)
    if len(table.columns) == 1 and 0 < len(skips) < len(table) / 2:
        warn(
            f"{table.path}, line {table.lines[skips[0]] + 1} holds no reading, and is passed "
            "over. If a reading is missing there, any peak is lost."
        )


def _without_false_unit(table: DataTable, column: Column) -> Column:
    """The column without the unit that a name such as "G1_S" only seemed to give it."""
    is_label = _LETTERED.fullmatch(column.name) and column.unit == column.name[-1].lower()
    if not is_label or _TIME_KEY.fullmatch(column.key) or _rises_evenly(table, column):
        return column
    return replace(column, key=key_of(column.name), unit="")


def _is_time(table: DataTable, column: Column) -> bool:
    is_named = _TIME_KEY.fullmatch(column.key) is not None
    if is_named and (len(column.key) > 2 or column.unit in SECONDS_IN):
        return True
    if not (column.unit in SECONDS_IN or (is_named and not column.unit)):
        return False
    # A lone T may as well be the top gauge, "(S)" the south one, and "(min)" a least reading.
    steps = np.diff(table.numbers(column, strict=False))
    return bool((steps < 0).sum() <= (steps > 0).sum() / 10)


def _is_axis(table: DataTable, column: Column, *, is_first: bool) -> bool:
    """Whether the column holds row numbers or times. One that follows a gauge needs more
    evidence."""
    if not is_first:
        return (
            not column.unit and len(table) >= _FEWEST_ROWS_TO_JUDGE and _rises_evenly(table, column)
        )
    if table.counts_rows(column):
        return True
    if column.unit or len(table) < 4:
        return False
    rises = bool((np.diff(table.numbers(column, strict=False)) > 0).all())
    return rises and (not column.key or _rises_evenly(table, column))


def _rises_evenly(table: DataTable, column: Column) -> bool:
    steps = np.diff(table.numbers(column, strict=False))
    usual = np.median(steps) if len(steps) > 2 else 0.0
    return bool(usual > 0 and np.mean(np.abs(steps - usual) < usual / 4) > 0.9)


def _date_and_time_columns(table: DataTable, stamps: list[Column]) -> tuple[Column, ...]:
    """A column of dates with one of times of day, or else the first of either."""
    if len(stamps) > 1:
        day, clock = (table.text(replace(c, cells=c.cells[:1]))[0] for c in stamps[:2])
        if ":" not in day.removesuffix(" 00:00:00") and re.match(r"\d\d?:", clock):
            return stamps[0], stamps[1]
        if ":" not in clock.removesuffix(" 00:00:00") and re.match(r"\d\d?:", day):
            return stamps[1], stamps[0]
    return tuple(stamps[:1])
