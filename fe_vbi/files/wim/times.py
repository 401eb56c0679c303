"""When each record was made, from however a file splits its dates and times."""

from functools import partial

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError, about, warn
from fe_vbi.files.clock import SPREADSHEET_DAYS
from fe_vbi.files.table import Column, DataTable
from fe_vbi.traffic.recording import DAY
from fe_vbi.traffic.screening import Texts
from fe_vbi.units import unit_factor

_STAMPS = "timestamp", "date time", "date and time", "arrival time", "time", "time of day"
_PACKED_CLOCKS = {"hhmmss": 1, "hhmm": 100}  # the factor that gives each the form 140530
_SPREADSHEET_1970 = 25_569  # a spreadsheet's number for 1 January 1970
_FEWEST_RECORDS_TO_JUDGE = 30  # records
_CLOCK_PARTS = (
    (("hour", "hr", "hh"), 3600.0),
    (("minute", "min"), 60.0),
    (("second", "sec", "ss"), 1.0),
    (("millisecond", "msec", "ms"), 1e-3),
)


def seconds_since_1970(year: Floats, month: Floats, day: Floats, hour: Floats) -> Floats:
    """The seconds from 1970 to each hour, or NaN if there is no such hour. A year may have two
    digits."""
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    known = (year >= 1900) & (year < 2200) & (month >= 1) & (month <= 12)
    months = np.where(known, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    first, following = (
        m.astype("datetime64[M]").astype("datetime64[D]").astype(float)
        for m in (months, months + 1)
    )
    known &= (day >= 1) & (day <= following - first) & (hour >= 0) & (hour < 24)
    return np.where(known, DAY * (first + day - 1) + 3600 * hour, np.nan)


def table_times(
    table: DataTable, lanes: Texts | None, *, is_alone: bool = True
) -> tuple[Floats | None, list[Column]]:
    """Seconds on any one clock, with NaN for a bad time, and the columns that give them."""
    seconds = partial(table.seconds, relative=is_alone)
    stamp, date = table.find(*_STAMPS, *_PACKED_CLOCKS), table.find("date")
    parts = [(part, size) for names, size in _CLOCK_PARTS if (part := table.find(*names))]
    has_hours = bool(parts) and parts[0][1] == 3600
    # Dates and times of day show themselves under any heading.
    for column in (column for column in table.columns if column not in (stamp, date)):
        if column.kind == "time" and _has_clock(column):
            stamp = stamp or (None if has_hours else column)
        elif column.kind == "time" or _are_packed_dates(table, column):
            date = date or column
    stamp = stamp or (None if has_hours else table.find("t"))
    if date and date.kind == "time" and _has_clock(date) and not stamp:
        return seconds(date), [date]
    if stamp and date and date.kind == stamp.kind == "time" and not _is_dated(stamp):
        return seconds(date, stamp), [date, stamp]
    if stamp and _is_dated(stamp):
        return seconds(stamp), [stamp]
    days, date_columns = (_days(table, date, is_alone), [date]) if date else _calendar_days(table)
    if stamp and stamp.kind == "time":
        clock, time_columns = seconds(stamp) % DAY, [stamp]
    elif stamp:
        if (packed := _packed_clock(table, stamp, days)) is None:
            counted = _numeric_times(table, stamp, days)
            return counted if days is None else days + counted % DAY, [*date_columns, stamp]
        clock, time_columns = packed, [stamp]
    elif days is not None or (has_hours and len(parts) > 1):
        each = (table.numbers(part, strict=False) * size for part, size in parts)
        clock, time_columns = sum(each, np.zeros(len(table))), [part for part, _ in parts]
    else:
        return None, []
    if days is not None:
        return days + clock, [*date_columns, *time_columns]
    time = _through_midnight(table, clock, lanes)
    return time, [] if time is None else time_columns


def _through_midnight(table: DataTable, clock: Floats, lanes: Texts | None) -> Floats | None:
    """Seconds from times of day with no dates. A new day begins where the clock passes midnight, in
    rows that run forwards, backwards or lane by lane."""
    time = np.full(len(clock), np.nan)
    rows = np.flatnonzero(~np.isnan(clock))
    labels = np.zeros(len(rows)) if lanes is None else lanes[rows]
    changes = np.flatnonzero(labels[1:] != labels[:-1]) + 1
    is_long = len(rows) >= _FEWEST_RECORDS_TO_JUDGE
    is_by_lane = is_long and len(changes) < len(np.unique(labels))
    steps = np.diff(clock[rows])
    backwards = np.mean(steps[steps != 0] < 0) if is_long and steps.any() else 0.0
    if 0.35 < backwards < 0.65 and np.ptp(clock[rows]) > DAY / 2:
        warn(
            f"{table.path} has times of day in no order, and no dates, so its times are ignored. "
            f'If a column holds the date, head it "date". {table.listing()}'
        )
        return None
    for run in np.split(rows, changes if is_by_lane else []):
        run = run[::-1] if backwards > 0.5 else run
        time[run] = clock[run] + DAY * np.cumsum(np.diff(clock[run], prepend=0) < -DAY / 2)
    if is_long and np.nanmax(time) > DAY:
        warn(
            f"{table.path} has no dates, so a new day begins wherever its clock passes midnight: "
            f'{np.nanmax(time) // DAY + 1:.0f} in all. If a column holds the date, head it "date".'
        )
    return time


def _has_clock(column: Column) -> bool:
    """Whether the column has times of day, other than the 00:00:00 that a workbook adds to a
    date."""
    return any(":" in str(cell).removesuffix(" 00:00:00") for cell in column.cells[:200])


def _is_dated(column: Column) -> bool:
    cells = [cell for cell in column.cells[:200] if isinstance(cell, str)]
    has_date = (any(mark in cell.partition(":")[0].strip() for mark in "-/. ") for cell in cells)
    return column.kind == "time" and 2 * sum(has_date) > len(cells)


def _are_packed_dates(table: DataTable, column: Column) -> bool:
    """Whether all its numbers are dates such as 20240131. Serial numbers would all differ."""
    if column.cells.dtype == object or not (column.cells[:5] >= 19e6).all():
        return False
    numbers = column.cells[~np.isnan(column.cells)].clip(0, 1e9)
    return (
        len(np.unique(numbers)) < len(numbers) and np.isfinite(_packed_date(numbers)).mean() > 0.9
    )


def _days(table: DataTable, date: Column, is_alone: bool) -> Floats:
    """The start of each record's day, s."""
    if date.kind != "number":
        return table.seconds(date, relative=is_alone)
    numbers = table.numbers(date, strict=False)
    known = numbers[~np.isnan(numbers)]
    are_days = known.size and SPREADSHEET_DAYS[0] < known.min() <= known.max() < SPREADSHEET_DAYS[1]
    # Such as 31224 may also be 3 December 2024, but then the days would not follow on.
    if are_days and np.diff(np.unique(np.floor(known))).max(initial=0) < 50:
        return (numbers - _SPREADSHEET_1970) * DAY
    if not (numbers >= 19e6).any():
        raise InputError(f'{table.path}: write "{date.name}" as in 2024-01-31 or 20240131.')
    return _packed_date(numbers)


def _calendar_days(table: DataTable) -> tuple[Floats | None, list[Column]]:
    """The start of each record's day, s, and the columns of year, month and day that give it. The
    year may be left out."""
    ymd_columns = [
        table.find(*names) for names in (("year", "yr"), ("month", "mon", "mo"), ("day",))
    ]
    columns = [column for column in ymd_columns if column]
    if not (ymd_columns[1] and ymd_columns[2]):
        return None, []
    *years, month, day = (table.numbers(column, strict=False) for column in columns)
    is_leap = ((month == 2) & (day == 29)).any()
    year = years[0] if years else np.full(len(day), 2000.0 if is_leap else 2001.0)
    if not years and (month == 12).any() and not (month == 7).any():  # It runs into a new year.
        year -= month > 7
    return seconds_since_1970(year, month, day, 0 * year), columns


def _packed_clock(table: DataTable, column: Column, days: Floats | None) -> Floats | None:
    """Seconds of the day from numbers such as 140530, if the heading or all the digits say so."""
    numbers = table.numbers(column, strict=False).clip(-1, 1e9)
    known = numbers[~np.isnan(numbers)]
    if column.key in _PACKED_CLOCKS:
        numbers = numbers * _PACKED_CLOCKS[column.key]
    elif days is None or column.unit or len(known) < _FEWEST_RECORDS_TO_JUDGE:
        return None
    elif known.max() < 2400 and np.nanmax(days) > np.nanmin(days):
        numbers = numbers * _PACKED_CLOCKS["hhmm"]
    hours, minutes, seconds = numbers // 1e4, numbers // 100 % 100, numbers % 100
    is_time = (numbers >= 0) & (hours < 24) & (minutes < 60) & (seconds < 60)
    if column.key not in _PACKED_CLOCKS and is_time.sum() < 0.98 * len(known):
        return None
    return np.where(is_time, 3600 * hours + 60 * minutes + seconds, np.nan)


def _numeric_times(table: DataTable, column: Column, days: Floats | None) -> Floats:
    """A time that is a plain number: seconds, unless its heading or its size says otherwise."""
    values = table.numbers(column, strict=False).clip(-1e18, 1e18)
    if column.unit:
        with about(f'{table.path}, "{column.name}"', end="."):
            return values * unit_factor(column.unit, "s")
    known = values[~np.isnan(values)]
    usual = float(np.median(known)) if len(known) else 0.0
    if days is None and 1.9e13 < usual < 2.2e13:  # as in 20240131140530
        day, clock = np.divmod(values, 1e6)
        return _packed_date(day) + 3600 * (clock // 1e4) + 60 * (clock // 100 % 100) + clock % 100
    if days is None and 1e11 < usual < 4e12 and not 1.9e11 < usual < 2.2e11:  # ms since 1970
        return values / 1e3
    gap = float(np.median(np.diff(np.sort(known)))) if len(known) > 1 else np.inf
    may_be_days = SPREADSHEET_DAYS[0] < usual < SPREADSHEET_DAYS[1]
    # No road carries a vehicle every second, for the whole of a record.
    if days is None and may_be_days and (gap < 0.05 or np.ptp(known) < len(known) - 1):
        raise InputError(
            f'{table.path}: "{column.name}" is a plain number, such as {usual:.15g}, and looks '
            f'like a spreadsheet\'s day numbers. Head it "{column.name} (days)", or format it as '
            f'dates. If it counts seconds, head it "{column.name} (s)".'
        )
    if days is not None or usual > 1e10:
        raise InputError(
            f'{table.path}: "{column.name}" is a plain number, such as {usual:.15g}. Write it as '
            f'in 14:05:30, or head it with its unit, as in "{column.name} (s)" or "(days)".'
        )
    if usual < 1e8:  # no count of seconds since 1970
        warn(
            f'{table.path}: "{column.name}" is taken as seconds. If it is not, head it with its '
            f'unit, as in "{column.name} ({"days" if may_be_days else "ms"})", or write it as in '
            "14:05:30."
        )
    return values


def _packed_date(number: Floats) -> Floats:
    """The start of a day that is written as in 20240131."""
    year, rest = np.divmod(number, 10_000)
    return seconds_since_1970(year, rest // 100, rest % 100, 0 * year)
