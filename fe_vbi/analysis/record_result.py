"""What a run on a measured record keeps of the record itself."""

from dataclasses import dataclass

from fe_vbi.arrays import Floats


@dataclass(frozen=True, eq=False)
class Trace:
    """A channel's `stress` (Pa) as it was counted, thinned to the extremes of each stretch."""

    x: Floats
    """The time of each point in seconds, or else its reading's number: see the record's
    `in_seconds`."""
    stress: Floats
    """The stress at the detail, Pa."""


@dataclass(frozen=True, eq=False)
class RecordResult:
    """Each channel's trace, from a record that stands for `days` of traffic."""

    traces: tuple[Trace, ...]
    """A trace for each channel, in the project's order."""
    in_seconds: bool
    """Whether a trace's x is the logger's running time, or else the number of the reading."""
    days: float
    """How many days of ordinary traffic the record stands for."""
