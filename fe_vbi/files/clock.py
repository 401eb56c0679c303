"""When each row of a logger's file was read, and so how long the logger ran."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe_vbi.arrays import Floats, is_filled
from fe_vbi.errors import InputError, warn
from fe_vbi.files.table import Column, DataTable
from fe_vbi.files.table.options import how_to_set

SECONDS_IN = {
    "us": 1e-6,
    "ms": 1e-3,
    "s": 1.0,
    "min": 60.0,
    "h": 3600.0,
    "d": 86400.0,
    "days": 86400.0,
}

_PAUSE_STEPS = 10  # A gap of more than this many usual time steps is a pause in the logging.
SPREADSHEET_DAYS = (25_000, 75_000)  # a spreadsheet's numbers for the days from 1968 to 2105
_MOST_SECONDS = 1e10  # since 1970: a larger count is of milliseconds or less
_SET_RATE = how_to_set("rate", "100 Hz")


@dataclass(frozen=True, eq=False)
class Clock:
    """The times of a table's rows: from up to two `columns` (a date and a time of day), or from the
    `rate` in Hz that the user has stated. `unit` is the stated unit of a column of plain
    numbers."""

    table: DataTable
    columns: tuple[Column, ...]
    rate: float | None
    unit: str | None

    @property
    def is_known(self) -> bool:
        return bool(self.columns or self.rate)

    @cached_property
    def seconds(self) -> Floats:
        """Each row's time after the first row's, s."""
        if self.rate:
            return np.arange(len(self.table)) / self.rate
        if not self.columns:
            raise InputError(f"{self.table.path} has no times. Set {_SET_RATE}.")
        if self.columns[0].kind == "time":
            times = self.table.times(*self.columns, relative=True)
            return (times - times[0]) / np.timedelta64(1, "s")
        values = self.table.numbers(self.columns[0])
        return (values - values[0]) * self._seconds_in_unit(self.columns[0], values[0])

    def running_time(self) -> tuple[float, float]:
        """The seconds for which the logger ran, and those for which it paused."""
        steps = np.diff(self.seconds)
        if (steps < 0).any():
            raise self.table.fault(
                int(np.argmax(steps < 0)) + 1,
                "time runs backwards. Put the rows in order or, if the clock was changed, "
                f"set {_SET_RATE}.",
            )
        if not steps.any():
            raise InputError(f"{self.table.path} covers no time. Set {_SET_RATE}.")
        # Times may be rounded so coarsely that several rows share one.
        usual = float(np.median(steps[steps > 0]))
        paused = float((steps[steps > _PAUSE_STEPS * usual] - usual).sum())
        return float(steps.sum()) + usual - paused, paused

    def check_order(self) -> None:
        """Refuse a first row with no time, and warn of time that runs backwards.

        Counting cycles needs no times, but it does need the rows in order.
        """
        if self.rate or not self.columns:
            return
        if self.columns[0].kind == "time":
            try:
                times = self.table.seconds(*self.columns)
            except InputError:  # the day or the month may come first, which a count can ignore
                return
        else:
            times = self.table.numbers(self.columns[0], strict=False)
        if not is_filled(self.columns[0].cells[:1]).any() and not np.isnan(times).all():
            raise self.table.fault(
                0,
                "this row has no time, so it may hold settings and not readings. Delete it, or "
                f"set {_SET_RATE}.",
            )
        steps = np.diff(times)
        if (steps < 0).any() and (steps > 0).any():
            place = self.table.place(int(np.argmax(steps < 0)) + 1)
            warn(
                f"{self.table.path}, {place}: time runs backwards. The rows are counted as "
                "they stand, which is right only if the clock was changed."
            )

    def _seconds_in_unit(self, column: Column, first: float) -> float:
        unit = self.unit or column.unit
        if unit in SECONDS_IN:
            return SECONDS_IN[unit]
        if unit and unit != "TS":
            return self.table.factor(column, "s", "time_unit", unit)
        where = f'{self.table.path}: "{column.name}"'
        if SPREADSHEET_DAYS[0] < first < SPREADSHEET_DAYS[1] or first > _MOST_SECONDS:
            raise InputError(
                f"{where} starts at {first:.15g}, which may be a spreadsheet's days, seconds or "
                f"milliseconds. Set {how_to_set('time_unit', 'days', 's', 'ms')}."
            )
        warn(f"{where} is taken as seconds. If it is not, set {how_to_set('time_unit', 'ms')}.")
        return 1.0
