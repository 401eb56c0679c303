"""Counting the cycles of a measured record, one file at a time, and the days that they cover."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fe_vbi.analysis import record_faults
from fe_vbi.analysis.thinning import thinned
from fe_vbi.arrays import Floats, Ints
from fe_vbi.display import show, span_in_words
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue import RainflowCounter, Spectrum
from fe_vbi.fatigue.drift import without_drift
from fe_vbi.files.archive import with_members
from fe_vbi.files.clock import Clock
from fe_vbi.files.histogram import histogram_in
from fe_vbi.files.loggers import read_logger
from fe_vbi.files.strain import GaugeTable, gauges_in, pascals_per_unit
from fe_vbi.files.table import Column, DataTable
from fe_vbi.files.table.options import how_to_set
from fe_vbi.progress import step
from fe_vbi.project.record import Counting
from fe_vbi.units import DAY

_PLAUSIBLE_RANGE = (1e5, 7e8)  # Pa: of the largest cycle in a record
_SLOWEST_RATE = 4.9  # Hz: a truck crosses a short span in under a second
_OVERLAP = 500  # readings of one file, against which the next one's zero is checked
_REPAIR = "set repair = true (--repair on the command line)"


@dataclass(frozen=True, eq=False)
class CountedChannel:
    """A channel's `cycles` in its `unit`, with their half cycles (ASTM E1049)."""

    name: str
    unit: str
    """The unit that the user states, or else the file; empty if neither does."""
    marked_unit: str
    """The unit that the file states."""
    cycles: Spectrum
    trace: tuple[Floats, Floats]
    """The numbers and values of enough readings to draw the channel, as they were counted."""


@dataclass(frozen=True, eq=False)
class CountedRecord:
    """The channels, and the seconds for which the logger ran and paused, if they were asked for."""

    channels: tuple[CountedChannel, ...]
    readings: int
    running: float
    paused: float
    is_histogram: bool = False
    """Whether the logger did the counting, so that `readings` are rows of counts."""


def count_record(
    counting: Counting, choose: Callable[[GaugeTable], Sequence[Column]], *, timed: bool
) -> CountedRecord:
    """Count the columns that `choose` picks from each file, as one history through them all."""
    counters: list[_ChannelCounter] = []
    readings, times = 0, np.zeros(2)
    files, is_histogram = with_members(counting.file), False
    with step(f"Counting the cycles in {counting.label}", len(files)) as advance:
        for path in files:
            recording = _read_gauges(path, counting)
            columns, is_histogram = choose(recording), recording.histogram is not None
            counters = counters or [_ChannelCounter(column, counting) for column in columns]
            if [(c.name, c.unit) for c in columns] != [counter.heading for counter in counters]:
                raise InputError(
                    f"{path} does not have the channels and units of {files[0].name}. "
                    f"{recording.table.listing()}"
                )
            for counter, column in zip(counters, columns, strict=True):
                counter.add(recording, column, readings)
            if timed and recording.clock.is_known:
                times += recording.clock.running_time()
            elif timed:
                rate = "" if is_histogram else f", or {how_to_set('rate', '100 Hz')}"
                raise InputError(
                    f"{path} has no times, and a life needs to know how much traffic it stands "
                    f"for. Set {how_to_set('duration', '7 days')}{rate}."
                )
            else:
                recording.clock.check_order()
            readings += max(column.length or len(recording.table) for column in columns)
            del recording, columns  # before the next file is read
            advance(1)
    channels = tuple(counter.result() for counter in counters)
    return CountedRecord(channels, readings, float(times[0]), float(times[1]), is_histogram)


def _read_gauges(path: Path, counting: Counting) -> GaugeTable:
    table = read_logger(path, counting)
    histogram = histogram_in(table, counting.histogram, counting.bin_size)
    if histogram is None:
        if counting.bin_width:
            raise InputError(f"{path} has no logger's bins, such as G1(1,1): leave out bin_width.")
        return gauges_in(table, counting)
    for key in ("drift", "repair", "rate"):
        if getattr(counting, key):
            raise InputError(f"{path} holds counted cycles and no history: leave out {key}.")
    clock = Clock(table, histogram.clock, None, None)
    return GaugeTable(histogram.table, histogram.channels, clock, histogram)


def stress_per_reading(channel: CountedChannel, counting: Counting) -> float:
    """The pascals that one unit of the channel's readings stands for."""
    unit, where = channel.unit, f'{counting.label}, "{channel.name}"'
    factor = pascals_per_unit(unit, counting.E)
    if factor is None:
        cause = f'"{unit}" is no unit of strain or stress' if unit else "its unit is not stated"
        raise InputError(f"{where}: {cause}. Set {how_to_set('unit', 'microstrain', 'MPa')}.")
    if channel.marked_unit and pascals_per_unit(channel.marked_unit, counting.E) != factor:
        warn(f"{where} is marked {channel.marked_unit}, but is read in {unit} as was asked.")
    largest = factor * channel.cycles.max_range
    if not _PLAUSIBLE_RANGE[0] <= largest <= _PLAUSIBLE_RANGE[1]:
        warn(
            f"{where}: the largest stress range is {show(largest, 'Pa')}, which is not "
            f"plausible. Check its unit ({unit}), and look for a dead gauge or a spike."
        )
    return factor


def represented_days(counted: CountedRecord, counting: Counting) -> float:
    """How many days of traffic the record stands for."""
    name, seconds = counting.label, counting.duration or counted.running
    if counted.paused:
        whole = how_to_set("duration", f"{(seconds + counted.paused) / DAY:.4g} days")
        warn(
            f"{name} has gaps of {span_in_words(counted.paused)} in all, which are not counted as "
            "time observed. If the logger only ran when a vehicle set it off, the life is too "
            f"short: set {whole}."
        )
    if counted.readings < _SLOWEST_RATE * counted.running and not counted.is_histogram:
        warn(
            f"{name} has a reading only every {counted.running / counted.readings:.3g} s. That "
            "misses the peaks of passing vehicles, and the life is too long."
        )
    if seconds < 6.9 * DAY:
        warn(
            f"{name} stands for only {span_in_words(seconds)}, and the life supposes that "
            "such traffic goes on day and night. Under a week misses the weekly pattern and the "
            "rare heavy vehicles, and cannot show that a life is infinite."
        )
    return seconds / DAY


class _ChannelCounter:
    """One channel's cycles so far."""

    def __init__(self, column: Column, counting: Counting) -> None:
        self.heading = column.name, column.unit
        self._counting = counting
        self._gate = counting.gate_in(counting.unit or column.unit)
        self._counter = RainflowCounter()
        self._closed: list[Spectrum] = []
        self._traces: list[tuple[Floats, Floats]] = [(np.empty(0), np.empty(0))]
        self._latest: Floats = np.empty(0)
        self._zero = 0.0

    def add(self, recording: GaugeTable, column: Column, rows_before: int) -> None:
        if histogram := recording.histogram:
            if column not in histogram.cycles:
                raise InputError(f'{recording.table.path}: "{column.name}" holds no counts.')
            self._closed.append(histogram.cycles[column].above(self._gate))
            return
        values = recording.readings(column, skip_missing=self._counting.skip_missing)
        rows = np.flatnonzero(~np.isnan(values))
        rows, values = self._check_faults(recording.table, rows, values[rows] - self._zero)
        if self._counting.drift:
            values = _remove_drift(values, recording, column, self._counting.drift)
        else:
            self._latest = values[-_OVERLAP:].copy()
        self._closed.append(self._counter.add(values).above(self._gate).merged())
        self._traces.append(thinned(rows + (rows_before + 1.0), values))

    def _check_faults(self, table: DataTable, rows: Ints, values: Floats) -> tuple[Ints, Floats]:
        """Warn of the gauge's faults, each by its line, and repair them if that was asked for."""
        repair, all_rows, all_values = self._counting.repair, rows, values

        def warn_at(row: int, text: str) -> None:
            warn(f'{table.path}, {table.place(rows[row])}: "{self.heading[0]}" {text}')

        if (spikes := record_faults.spikes(values)).size:
            more = f" There are {len(spikes):,} such readings." if len(spikes) > 1 else ""
            cure = f"Spikes count as cycles. If they are false, {_REPAIR}."
            size = f"has a spike of {values[spikes[0]] + self._zero:.6g}.{more}"
            warn_at(spikes[0], f"{size} {'Spikes are left out.' if repair else cure}")
            rows, values = np.delete(rows, spikes), np.delete(values, spikes)
        if (flat := record_faults.clipped(values)).size:
            warn_at(
                flat[0],
                f"is clipped at {values[flat[0]] + self._zero:.6g}, for {len(flat):,} readings in "
                "all. If the gauge ran out of range there, the largest cycles are cut short and "
                "the life is too long.",
            )
        for row, jump in record_faults.shifts(np.r_[self._latest, values]):
            if (row := row - len(self._latest)) < 0:
                continue
            cure = f"That counts as half a cycle. If its zero shifted, {_REPAIR}."
            warn_at(
                row, f"jumps by {jump:.4g} and stays. {'The jump is closed.' if repair else cure}"
            )
            if repair:
                values[row:] -= jump
                self._zero += jump
        return (rows, values) if repair else (all_rows, all_values)

    def result(self) -> CountedChannel:
        parts = [*self._closed, self._counter.residue().above(self._gate)]
        cycles = Spectrum.pool(parts, np.ones(len(parts))).merged()
        rows, values = (np.concatenate(part) for part in zip(*self._traces, strict=True))
        name, marked = self.heading
        return CountedChannel(
            name, self._counting.unit or marked, marked, cycles, thinned(rows, values)
        )


def _remove_drift(
    values: Floats, recording: GaugeTable, column: Column, drift: str | float
) -> Floats:
    steady = without_drift(
        values, None if isinstance(drift, str) else _drift_window(recording, column, drift)
    )
    if np.ptp(steady) > 1.05 * np.ptp(values):
        warn(
            f'{recording.table.path}: taking drift out of "{column.name}" raised its largest range '
            f"from {np.ptp(values):.4g} to {np.ptp(steady):.4g}. A load that stood on the bridge "
            "may have been taken for drift: use a longer window."
        )
    return steady


def _drift_window(recording: GaugeTable, column: Column, seconds: float) -> int:
    """How many readings a drift window of so many `seconds` holds."""
    readings = column.length or len(recording.table)
    window = round(seconds * readings / recording.clock.running_time()[0])
    if window < 10:
        raise InputError(
            f"A drift window of {seconds:g} s holds {window} readings of {recording.table.path}. "
            "It must be several times as long as a crossing."
        )
    return window
