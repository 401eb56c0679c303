"""The [record] table: measured strain or stress, assessed with no model of the bridge."""

from collections import Counter
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from fe_vbi.errors import InputError
from fe_vbi.fatigue import Strength
from fe_vbi.files.paths import label_of
from fe_vbi.files.strain import GaugeOptions, pascals_per_unit
from fe_vbi.files.table.headings import standard_unit
from fe_vbi.files.table.options import ColumnName, unit_of
from fe_vbi.inputs import (
    Measure,
    OneOrMore,
    ProjectPath,
    check_names_differ,
    plain_name,
)
from fe_vbi.units import si, split_quantity

MOST_FILES = 20_000

_WINDOW = Measure("s", 0.1, 1e8, "10 min")


def _drift(typed: Any) -> str | float:
    if isinstance(typed, str) and plain_name(typed) == "linear":
        return "linear"
    try:
        return _WINDOW.parse(typed)
    except InputError:
        raise InputError('expected "linear", or a window of time such as "10 min"') from None


def _stress_or_strain(typed: Any) -> str:
    size, unit = split_quantity(str(typed))
    if si(size, "") < 0:
        raise InputError("a range cannot be negative")
    if unit and pascals_per_unit(standard_unit(unit), 1.0) is None:
        raise InputError('expected a stress or a strain, such as "1 MPa" or "5 microstrain"')
    return str(typed)


class Channel(Strength):
    """One gauge, and the fatigue strength of the detail that it stands for."""

    name: Annotated[str, Field(min_length=1, max_length=200)]
    """The channel's name in the results. It is also the heading of its column, unless `column` is
    given."""
    column: ColumnName | None = None
    """The channel's column, by its heading or its number. By default the one headed `name`."""
    factor: Annotated[float, Measure("", 1e-3, 1e3, "1.15")] = 1.0
    """The stress at the detail over the stress at the gauge, by default 1."""


class Counting(GaugeOptions):
    """A record's files, and how its cycles are counted."""

    file: Annotated[tuple[ProjectPath, ...], Field(min_length=1, max_length=MOST_FILES), OneOrMore]
    """A logger's file (TOA5, catman, LabVIEW or TDMS) or any table with a column for each gauge,
    zipped or not; or a list of such files, which are joined in that order."""
    unit: Annotated[str, unit_of("microstrain", "MPa")] | None = None
    """The unit of the readings, such as "microstrain" or "MPa", if the file does not state it."""
    skip_missing: Annotated[bool, Field(strict=True)] = False
    """Whether to join the record across readings that are missing or NaN. By default they are
    refused."""
    drift: Annotated[str | float, BeforeValidator(_drift)] | None = None
    """Takes out a drifting zero: "linear", or a window such as "10 min" in which the bridge is
    mostly empty. Slow cycles, such as those of temperature, go with it. By default none is taken
    out."""
    gate: Annotated[str, BeforeValidator(_stress_or_strain)] | None = None
    """Ranges at the gauge below this, such as "1 MPa" or "5 microstrain", are left out as noise. By
    default all count."""
    duration: Annotated[float, Measure("s", 0.01, 4e9, "7 days")] | None = None
    """The time of ordinary traffic that the record stands for, s. By default the time that it
    covers."""
    repair: Annotated[bool, Field(strict=True)] = False
    """Whether to leave out spikes, and undo sudden shifts of a gauge's zero. By default they are
    only warned of."""
    histogram: Annotated[bool, Field(strict=True)] | None = None
    """Whether the file holds ranges with their numbers of cycles, and no history. By default its
    headings tell."""
    bin_width: Annotated[str, BeforeValidator(_stress_or_strain)] | None = None
    """The size of the bins in which a Campbell logger counted, such as "10 microstrain"."""

    @model_validator(mode="after")
    def _files_differ(self) -> Self:
        path, count = Counter(self.file).most_common(1)[0]
        if count > 1:
            raise InputError(f"{path.name} is given {count} times")
        return self

    @property
    def label(self) -> str:
        """The files, as messages name them."""
        return label_of(self.file)

    @property
    def bin_size(self) -> tuple[float | None, str]:
        """The number and the unit of `bin_width`."""
        size, unit = split_quantity(self.bin_width) if self.bin_width else (None, "")
        return size, standard_unit(unit)

    def gate_in(self, unit: str) -> float:
        """The gate in a channel's own `unit`. A bare number is already in it."""
        size, gate_unit = split_quantity(self.gate or "0")
        if not gate_unit:
            return size
        given, own = (pascals_per_unit(standard_unit(u), self.E) for u in (gate_unit, unit))
        if given is None or own is None:
            raise InputError(
                f'The gate of "{self.gate}" does not convert to the readings\' unit, '
                f"{unit or 'which is not stated'}. Choose the channels, or state their unit."
            )
        return size * given / own


class Record(Counting):
    """A logger's record, whose cycles are taken to repeat for as long as the bridge stands."""

    trucks_per_day: Annotated[float, Measure("", 1e-4, 1e6, "2000")] | None = None
    """The trucks a day while the record was made. It changes no life, but a cap on traffic growth
    needs it."""
    channels: Annotated[tuple[Channel, ...], Field(min_length=1, max_length=2000)]
    """The gauges to assess. Each takes the fatigue keys of a detail."""

    @model_validator(mode="after")
    def _names_and_gate_are_clear(self) -> Self:
        check_names_differ((channel.name for channel in self.channels), "channels")
        if self.gate and not split_quantity(self.gate)[1]:
            raise InputError('gate needs its unit, such as "1 MPa" or "5 microstrain"')
        return self
