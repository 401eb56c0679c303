"""The [calibration] table: what was measured on the bridge, and the keys to fit to it."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fe_vbi.bridge import Location
from fe_vbi.errors import InputError
from fe_vbi.files.strain import GaugeOptions
from fe_vbi.files.table.options import ColumnName
from fe_vbi.inputs import (
    Measure,
    OneOrMore,
    Position,
    ProjectPath,
    Speed,
    Table,
    check_names_differ,
)
from fe_vbi.project.changes import parse_key
from fe_vbi.project.vehicle import VehicleDescription

_Frequency = Annotated[float, Measure("Hz", 0.05, 1000, "3.6 Hz")]
_RelativeError = Annotated[float, Measure("", 1e-5, 0.5, "2 %")]
_Quantity = str | float  # in the unit of whichever key or gauge it is for
_Flag = Annotated[bool, Field(strict=True)]


class Varied(Table):
    """A key to fit, or several that are scaled together."""

    key: Annotated[tuple[str, ...], Field(min_length=1), OneOrMore]
    """A dotted key of [bridge], such as "bridge.deck.E" or "bridge.bearings[1].z"; or a list."""
    start: _Quantity | None = None
    """The value at which the fit begins, in the key's own unit. By default the project's value. A
    "fixed" bearing has none, and so needs this."""
    low: _Quantity | None = None
    """The lowest value that the fit may give. By default a thousandth of `start`."""
    high: _Quantity | None = None
    """The highest value that the fit may give. By default a thousand times `start`."""

    @model_validator(mode="after")
    def _keys_belong_to_the_bridge(self) -> Self:
        for key in self.key:
            if key.partition(".")[0].strip().casefold() != "bridge":
                raise InputError(f'"{key}" is no key of [bridge]. Write it like "bridge.deck.E"')
            parse_key(key)
        return self


class MeasuredMode(Table):
    """A measured frequency, with its shape or its number to say which mode it is."""

    frequency: _Frequency
    """The measured natural frequency, Hz."""
    shape: Annotated[dict[str, float], Field(min_length=2)] | None = None
    """The mode's amplitude at each gauge, by the gauge's name and to any scale: { d1 = 1.0, d2 =
    -0.4 }."""
    number: Annotated[int, Field(ge=1, le=1000, strict=True)] | None = None
    """Which of the model's modes it is, counted from 1. By default the one whose shape is most like
    `shape`."""

    @model_validator(mode="after")
    def _can_be_paired(self) -> Self:
        if self.shape is None and self.number is None:
            raise InputError("give its shape or its number, to say which mode it is")
        if self.shape and not any(self.shape.values()):
            raise InputError("its shape is zero at every gauge")
        return self


class PlacedVehicle(Table):
    """A weighed vehicle and its lane."""

    vehicle: VehicleDescription
    """The vehicle, given as in [traffic]. Only its wheels' static loads and positions are used."""
    lane_centre: Annotated[float, Measure("m", -1000, 1000, "2.75 m")] | None = None
    """The y of the vehicle's centre line, m. A beam needs none."""
    direction: Literal[1, -1] = 1
    """The way that the vehicle faces: 1 towards +x, the default, or -1 towards −x."""


class OtherVehicle(PlacedVehicle):
    """A further vehicle of a load test, which keeps its place beside or behind the first."""

    offset: Position = 0.0
    """How far its front axle is from the first vehicle's, along +x, m. By default 0: side by
    side."""


class LoadTest(GaugeOptions, PlacedVehicle):
    """Gauges read under known vehicles: typed `readings`, or a `file` by position or by time."""

    name: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    """The test's name in the results. By default "test 1" and so on."""
    others: Annotated[tuple[OtherVehicle, ...], Field(max_length=100)] = ()
    """More vehicles on the bridge at the same time."""
    x: Annotated[tuple[Position, ...], OneOrMore] = ()
    """The x of the front axle for each of the `readings`, m: one position, or a list."""
    readings: dict[str, Annotated[tuple[_Quantity, ...], OneOrMore]] | None = None
    """For each gauge, its change from the empty bridge at each x: { d1 = "-4.2 mm" }."""
    file: ProjectPath | None = None
    """A table or a logger's file, with a column for each gauge under the gauge's name."""
    columns: dict[str, ColumnName] | None = None
    """For each gauge, its column by heading or number, where the names differ."""
    unit: str | None = None
    """The unit of the file's readings, such as "microstrain" or "mm", if it does not state it."""
    position_column: ColumnName | None = None
    """The column of the front axle's x. By default one headed so, if there is no `speed`."""
    speed: Speed | None = None
    """For a file by time: the vehicle's steady speed, m/s. The fit refines it unless `entry` is
    given."""
    entry: Annotated[float, Measure("s", -1e6, 1e6, "4.2 s")] | None = None
    """The time from the first reading until the front axle reached the deck, s. By default it is
    fitted."""
    downward_positive: _Flag = False
    """Whether the measured deflections are positive downwards. By default they are positive
    upwards."""
    error: _RelativeError | None = None
    """A reading's standard deviation, as a share of the test's largest reading. By default it is
    found from the scatter about the fit."""
    E: Annotated[float, Measure("Pa", 1e9, 1e12, "200 GPa")] = 200e9
    """Young's modulus at the strain gauges, Pa. By default the bridge's own `steel.E`, `deck.E` or
    `E`, as it is fitted, and otherwise 200 GPa."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (not self.readings):
            raise InputError("give either readings with x, or a file")
        file_keys = {"columns", "unit", "position_column", "speed", "entry"}
        file_keys |= GaugeOptions.model_fields.keys() - {"E"}
        if unused := sorted(self.model_fields_set & ({"x"} if self.file else file_keys)):
            raise InputError(
                f"{unused[0]} has no meaning with {'a file' if self.file else 'readings'}"
            )
        for name, values in (self.readings or {}).items():
            if len(values) != len(self.x):
                raise InputError(
                    f'"{name}" has {len(values)} readings, and x gives {len(self.x)} places of '
                    "the front axle"
                )
        if self.position_column and self.speed:
            raise InputError("give either position_column or speed")
        if self.entry is not None and self.speed is None:
            raise InputError("entry needs the speed")
        return self


def _as_table(typed: Any) -> Any:
    return {"key": typed} if isinstance(typed, str | list | tuple) else typed


class Calibration(Table):
    """Measurements, and the keys that `fe-vbi calibrate` fits to them."""

    vary: Annotated[
        tuple[Annotated[Varied, BeforeValidator(_as_table)], ...],
        Field(min_length=1, max_length=30),
        OneOrMore,
    ]
    """The keys to fit, such as "bridge.deck.E". Each may be a table, with limits."""
    frequencies: Annotated[tuple[_Frequency, ...], Field(max_length=200), OneOrMore] = ()
    """The measured frequencies of the bridge's lowest modes, Hz, with none left out. Give any
    others under `modes`."""
    modes: Annotated[tuple[MeasuredMode, ...], Field(max_length=200), OneOrMore] = ()
    """Measured frequencies, each with its mode shape or its mode number."""
    frequency_error: _RelativeError | None = None
    """A measured frequency's standard deviation, as a share of that frequency. By default it is
    found from the scatter about the fit, or taken as 2 % where there are too few frequencies for
    that."""
    load_tests: Annotated[tuple[LoadTest, ...], Field(max_length=500), OneOrMore] = ()
    """Static readings and records under known vehicles."""
    gauges: Annotated[tuple[Location, ...], Field(max_length=2000), OneOrMore] = ()
    """Where the instruments are, placed as details are. Any detail can serve as a gauge too."""
    hold_out: Annotated[tuple[str, ...], OneOrMore] = ()
    """Gauges whose load-test readings are kept out of the fit, so that they can check it."""

    @model_validator(mode="after")
    def _has_measurements(self) -> Self:
        if not (self.frequencies or self.modes or self.load_tests):
            raise InputError("give what was measured: frequencies, modes or load_tests")
        numbers = [
            *range(1, len(self.frequencies) + 1),
            *(m.number for m in self.modes if m.number),
        ]
        if len(set(numbers)) < len(numbers):
            raise InputError("two measured frequencies are given for one mode")
        check_names_differ((gauge.name for gauge in self.gauges), "gauges")
        check_names_differ((test.name for test in self.load_tests if test.name), "load tests")
        return self
