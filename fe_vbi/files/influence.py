"""Reading influence lines that were given, or measured under a slow pass."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis, Response
from fe_vbi.basis.influence_line import influence_basis, recover_influence_line
from fe_vbi.bridge import Location
from fe_vbi.errors import InputError, warn
from fe_vbi.files.strain import GaugeOptions, GaugeTable, pascals_per_unit, read_gauges
from fe_vbi.files.table import Column, DataTable, read_table
from fe_vbi.files.table.headings import standard_unit
from fe_vbi.files.table.options import ColumnName
from fe_vbi.inputs import Measure, Position, ProjectPath, Speed, Table, check_spacings
from fe_vbi.units import unit_factor

_AxleLoad = Annotated[float, Measure("N", 1e3, 2e6, "180 kN", is_weight=True)]
_Spacing = Annotated[float, Measure("m", 0.1, 100, "1.8 m")]
_PLAUSIBLE_STRESS = (0.1, 1e4)  # Pa for each newton, at the peak of a line


class SlowPass(Table):
    """Known axles that crossed towards +x too slowly to make the bridge vibrate."""

    loads: Annotated[tuple[_AxleLoad, ...], Field(min_length=1, max_length=2000)]
    """The axle loads from front to back, N."""
    spacings: tuple[_Spacing, ...] = ()
    """The distances between neighbouring axles, m."""
    start: Position = 0.0
    """The x at which the influence line begins, m, by default 0. Track and deck can carry the line
    a little beyond a support."""
    end: Position
    """The x at which the influence line ends, m."""
    speed: Speed | None = None
    """The constant speed of the pass, m/s. Give it with `entry`."""
    entry: Annotated[float, Measure("s", -1e6, 1e6, "4.2 s")] | None = None
    """The time from the first reading until the front axle was at x = 0, s."""
    position_column: ColumnName | None = None
    """In place of speed and entry: the column of the front axle's x."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        check_spacings(len(self.loads), len(self.spacings))
        if self.end <= self.start:
            raise InputError("end must be beyond start")
        timing = (self.speed is not None) + (self.entry is not None)
        if timing != (0 if self.position_column else 2):
            raise InputError("give either speed and entry, or position_column")
        return self


class InfluenceFile(GaugeOptions):
    """Where influence lines are, and how to read them."""

    file: ProjectPath
    """A table of x and a column of ordinates for each line; or the record of `slow_pass`."""
    unit: str | None = None
    """The unit, if the headings do not state it. For ordinates it is a response for each unit of
    axle load, such as "MPa/kN" or "microstrain/kN". For a slow pass it is that of the readings,
    such as "microstrain"."""
    station_unit: str | None = None
    """The unit of x, if its heading does not state it. By default metres, with a warning."""
    slow_pass: SlowPass | None = None
    """The known axles under which `file` was recorded. The lines are then recovered from its
    readings."""


def read_influence_lines(source: InfluenceFile, locations: Sequence[Location]) -> Basis:
    """The lines of these details, as a basis with no modes."""
    if not locations:
        raise InputError("A bridge of influence lines has no modes, and needs [[details]].")
    if source.slow_pass:
        x, lines = _recovered_lines(source, source.slow_pass, locations)
    else:
        x, lines = _given_lines(source, locations)
    for location, line in zip(locations, lines, strict=True):
        _check_size(location, line)
    warn(
        "Influence lines have no modes, so the bridge's own vibration is left out. "
        "Only bouncing wheels or an impact factor raise the stress above the static one."
    )
    responses = [Response(at.name, at.unit, (at.x or 0.0, 0.0, 0.0)) for at in locations]
    return influence_basis(x, np.transpose(lines), responses)


def _given_lines(
    source: InfluenceFile, locations: Sequence[Location]
) -> tuple[Floats, list[Floats]]:
    table = read_table(source.file, source)
    numeric = [column for column in table.columns if column.kind == "number"]
    if len(numeric) < 2 or len(table) < 2:
        raise InputError(f"{source.file} needs a column of x and one of ordinates, in rows.")
    stations = table.find("x", "station", "position", "distance") or numeric[0]
    x = _metres(source, table, stations)
    if (np.diff(x) < 0).any() or x[-1] == x[0]:
        row = int(np.argmax(np.diff(x) < 0)) + 1
        raise table.fault(row, f'"{stations.name}" must rise, or repeat at a jump.')
    others = [column for column in numeric if column is not stations]
    columns = [_column_of(location, table, others) for location in locations]
    pairs = zip(columns, locations, strict=True)
    return x, [table.readings(c) * _factor(source, c, at, per_load=True) for c, at in pairs]


def _recovered_lines(
    source: InfluenceFile, slow_pass: SlowPass, locations: Sequence[Location]
) -> tuple[Floats, list[Floats]]:
    recording = read_gauges(source.file, source)
    positions, gauges = _positions(source, slow_pass, recording)
    lines = []
    for location in locations:
        column = _column_of(location, recording.table, gauges)
        readings = recording.readings(column) * _factor(source, column, location, per_load=False)
        extent = (slow_pass.start, slow_pass.end)
        lines.append(
            recover_influence_line(positions, readings, slow_pass.loads, slow_pass.spacings, extent)
        )
    return lines[0].x, [line.ordinates for line in lines]


def _positions(
    source: InfluenceFile, slow_pass: SlowPass, recording: GaugeTable
) -> tuple[Floats, list[Column]]:
    """The front axle's x at each reading, and the columns that are gauges."""
    if slow_pass.position_column is None:
        elapsed = recording.clock.seconds - (slow_pass.entry or 0)
        return (slow_pass.speed or 0) * elapsed, list(recording.channels)
    column = recording.table.column(slow_pass.position_column)
    gauges = [channel for channel in recording.channels if channel is not column]
    return _metres(source, recording.table, column), gauges


def _metres(source: InfluenceFile, table: DataTable, column: Column) -> Floats:
    unit = source.station_unit or column.unit
    if not unit:
        unit = "m"
        warn(
            f'{table.path} does not state the unit of "{column.name}", and metres were taken. Put '
            'it in the heading, or set bridge.station_unit to "m" or "ft".'
        )
    return table.numbers(column) * table.factor(column, "m", "station_unit", unit, flag=False)


def _factor(source: InfluenceFile, column: Column, location: Location, *, per_load: bool) -> float:
    """The factor from a column's unit to the detail's SI unit, for each newton if `per_load`."""
    typed, example = source.unit or column.unit, "MPa/kN" if per_load else "microstrain"
    effect, _, load = typed.rpartition("/") if per_load else (typed, "", "")
    try:
        if not typed:
            raise InputError("its unit is not stated")
        stress = pascals_per_unit(standard_unit(effect), source.E)
        if location.unit == "Pa" and stress:
            return stress / (unit_factor(standard_unit(load), "N") if per_load else 1)
        return unit_factor(typed, f"{location.unit}/N" if per_load else location.unit)
    except (InputError, ZeroDivisionError) as error:
        raise InputError(
            f'{source.file}, "{column.name}", the {location.quantity} of "{location.name}": '
            f'{error}. Put the unit in the heading or set bridge.unit, such as "{example}".'
        ) from None


def _column_of(location: Location, table: DataTable, candidates: Sequence[Column]) -> Column:
    why = "on a bridge of influence lines, where gauge names the column"
    location.refuse_keys("girder", "group", "at", "face", "side", why=why)
    location.refuse_keys("point", "direction", "hot_spot", why=why)
    if location.gauge is not None:
        return table.column(location.gauge)
    if column := table.find(location.name) or (candidates[0] if len(candidates) == 1 else None):
        return column
    raise InputError(
        f'Detail "{location.name}" needs gauge, the name of its column in {table.path}. '
        f"{table.listing()}"
    )


def _check_size(location: Location, line: Floats) -> None:
    peak = float(np.abs(line).max())
    if location.unit == "Pa" and not _PLAUSIBLE_STRESS[0] <= peak <= _PLAUSIBLE_STRESS[1]:
        warn(
            f'A 100 kN axle would give {peak / 10:.3g} MPa at "{location.name}", which is not '
            "plausible. Check the unit of its influence line."
        )
