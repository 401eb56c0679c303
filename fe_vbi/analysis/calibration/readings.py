"""A load test's readings in SI units, as they were typed or from its file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError, about, warn
from fe_vbi.files.loggers import read_logger
from fe_vbi.files.strain import STRAINS, gauges_in
from fe_vbi.files.table import Column, DataTable
from fe_vbi.files.table.cells import is_missing, is_value
from fe_vbi.files.table.headings import standard_unit
from fe_vbi.inputs import as_typed, choose
from fe_vbi.project.calibration import LoadTest
from fe_vbi.units import split_quantity, unit_factor

_POSITION = re.compile(r"(truck|vehicle)?(front)?(axle)?(x|pos|position|station|distance)")


@dataclass(frozen=True, eq=False)
class Readings:
    """For each gauge its SI unit, which may be "strain", and its values. A missing one is NaN."""

    gauges: dict[str, tuple[str, Floats]]
    along: Floats
    """At each reading: the front axle's x in metres or, if the test has a speed, seconds."""


def readings_of(test: LoadTest, units: Mapping[str, str]) -> Readings:
    """`units` holds the SI unit of each gauge that the project has."""
    readings = _from_file(test, units) if test.file else _as_typed(test, units)
    if not test.downward_positive:
        return readings
    gauges = {n: (unit, -v if unit == "m" else v) for n, (unit, v) in readings.gauges.items()}
    return replace(readings, gauges=gauges)


def _as_typed(test: LoadTest, units: Mapping[str, str]) -> Readings:
    gauges = {}
    for typed, entries in (test.readings or {}).items():
        name = choose(typed, units, "gauge")
        with about(f'"{name}"'):
            pairs = [split_quantity(str(entry)) for entry in entries]
            kinds = [_in_si(unit, units[name]) for _, unit in pairs]
            if len({kind for kind, _ in kinds}) > 1:
                raise InputError("give its readings all as strains or all as stresses")
        gauges[name] = (
            kinds[0][0],
            np.array([p[0] * k[1] for p, k in zip(pairs, kinds, strict=True)]),
        )
    return Readings(gauges, np.array(test.x))


def _from_file(test: LoadTest, units: Mapping[str, str]) -> Readings:
    assert test.file is not None
    table = read_logger(test.file, test)
    columns = {name: column for name in units if (column := table.find(name))}
    columns |= {choose(n, units, "gauge"): table.column(c) for n, c in (test.columns or {}).items()}
    if not columns:
        raise InputError(
            f"{table.path} has no column with the name of a gauge or a detail. {table.listing()} "
            'Rename them, or set columns = { gauge = "heading" }'
        )
    if test.speed:
        clock = gauges_in(table, test).clock
        along, used = clock.seconds, [column.name for column in clock.columns]
        clock.running_time()  # It refuses rows that are out of order.
    else:
        position = _position_column(table, test)
        along = table.numbers(position) * table.factor(position, "m", "unit", flag=False)
        used = [position.name]
    used += [column.name for column in columns.values()]
    if unused := [
        f'"{c.name}"' for c in table.columns if c.name not in used and not c.is_row_number
    ]:
        warn(f"{table.path}: {', '.join(unused)} name no gauge or detail, and are not used.")
    gauges = {}
    for name, column in columns.items():
        with about(f'{table.path}, "{column.name}"'):
            if column.length not in (None, len(table)):
                raise InputError("it was logged at a slower rate than the others")
            unit, size = _in_si(test.unit or column.unit, units[name])
        gauges[name] = unit, table.readings(column, strict=False) * size
        if (missing := np.flatnonzero(np.isnan(gauges[name][1]))).size:
            # A gap is passed over, but a number that is written oddly is refused.
            for row in missing.tolist():
                if isinstance(cell := column.cells[row], str) and not (
                    is_missing(cell) or is_value(cell)
                ):
                    raise table.fault(row, f'"{column.name}" holds {as_typed(cell)}, not a number')
            warn(
                f'{table.path}: "{column.name}" lacks {len(missing):,} readings, the first on '
                f"{table.place(missing[0])}."
            )
    return Readings(gauges, along)


def _position_column(table: DataTable, test: LoadTest) -> Column:
    named = [column for column in table.columns if _POSITION.fullmatch(column.key)]
    if not (test.position_column or named):
        raise InputError(
            f"{table.path} does not say where the vehicle was. {table.listing()} Set "
            "position_column to that of the front axle's x, or give the speed of a record in time"
        )
    return table.column(test.position_column) if test.position_column else named[0]


def _in_si(typed: str, unit: str) -> tuple[str, float]:
    """The SI unit of a reading at a gauge whose quantity is in `unit`, and the factor to it."""
    typed = standard_unit(typed)
    if not typed:
        raise InputError('its unit is not stated: write it as in "-4.2 mm" or "G1 (microstrain)"')
    if unit == "Pa" and typed.lower() in STRAINS:
        return "strain", STRAINS[typed.lower()]
    try:
        return unit, unit_factor(typed, unit)
    except InputError as error:
        raise InputError(f"{error}. Check the quantity of its gauge") from None
