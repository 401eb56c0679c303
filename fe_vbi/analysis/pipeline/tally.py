"""The outcomes of a job, reduced in the order of their events."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from fe_vbi.analysis.pipeline.events import Failure, Job, Outcome
from fe_vbi.arrays import Floats, Ints
from fe_vbi.fatigue import Spectrum
from fe_vbi.fatigue.binned import BinnedCounter
from fe_vbi.fatigue.spectrum import counted
from fe_vbi.hashing import content_hash
from fe_vbi.interaction.bridge_modes import displacement_columns

_MOST_BINNED_SAMPLES = 200
# What a tally of binned cycles needs to carry on from where it was.
STATE = ("done", "extremes", "wheels", "passages", "sums", "residue", "damages", "worst")


class Tally:
    """Exact cycles are all kept. Binned ones take constant memory, however many passages there are.

    Arrays end with an axis of samples: the passages themselves if exact, or else groups of them.
    """

    def __init__(self, job: Job) -> None:
        self.job, events = job, job.events
        self.per_event = events.per_event(len(job.bins.first) if job.bins else None)
        self.failure: Failure | None = None
        self.warnings: tuple[str, ...] = ()
        self.done = 0
        samples, probes = events.size, len(job.basis.responses)
        if job.bins:
            probes = len(job.bins.first)
            samples = min(events.samples, -(-samples // self.per_event), _MOST_BINNED_SAMPLES)
            self.sums = job.bins.empty()
            self.residue: Floats = np.empty((0, probes))
            self.damages = np.zeros((probes, samples))
            """Miner's sum over each sample."""
            self.worst = np.zeros(probes, np.int64)
            """The first passage of the event in which each probe went furthest from zero."""
        self.extremes = np.zeros((2, probes, samples))
        self.wheels = np.zeros((2, samples))
        self.passages = np.zeros(samples)
        self._exact: list[Outcome] = []

    @cached_property
    def key(self) -> str:
        """The name under which its work is saved."""
        job, key = self.job, self.job.events.key(self.job.basis)
        if not job.bins:
            return key
        # The events' own key covers their usual size.
        size = () if self.per_event == job.events.per_event(1) else (self.per_event,)
        return content_hash((key, job.columns, job.bins, job.factors, *size))[:32]

    def events(self) -> Iterator[range]:
        """Those that are still to come."""
        size = self.job.events.size
        return (
            range(n, min(n + self.per_event, size)) for n in range(self.done, size, self.per_event)
        )

    def add(self, event: range, outcome: Outcome) -> None:
        self.warnings = tuple(dict.fromkeys([*self.warnings, *outcome.warnings]))
        if self.job.bins:
            self._add_binned(event, outcome)
        else:
            own = slice(event.start, event.stop)
            self.extremes[..., own], self.wheels[:, own] = outcome.extremes, outcome.wheels
            self.passages[own] = 1
            self._exact.append(outcome)
        self.done = event.stop

    def _add_binned(self, event: range, outcome: Outcome) -> None:
        bins, size = self.job.bins, self.job.events.size
        assert bins is not None
        sample = event.start // self.per_event * len(self.passages) // -(-size // self.per_event)
        is_worse = np.abs(outcome.extremes).max(axis=(0, 2)) > np.abs(self.extremes).max(
            axis=(0, 2)
        )
        self.worst[is_worse] = event.start
        both = np.dstack([outcome.extremes, self.extremes[..., sample]])
        both = both if self.passages[sample] else outcome.extremes
        self.extremes[..., sample] = both[0].min(axis=1), both[1].max(axis=1)
        self.passages[sample] += len(event)
        share = len(event) / self.passages[sample]
        self.wheels[:, sample] += share * (outcome.wheels[:, 0] - self.wheels[:, sample])
        if self.job.events.is_joined:
            counter = BinnedCounter(bins, outcome.sums)
            counter.add(self.residue)
            counter.add(outcome.residue)
            self.residue = counter.take_residue()
            if event.stop == size:  # The whole is taken to repeat, which closes its residue.
                counter.close(self.residue)
        self.damages[:, sample] += bins.damage(outcome.sums)
        self.sums += outcome.sums

    @property
    def ranges(self) -> Floats:
        """(probes, samples): the largest range."""
        return self.extremes[1] - self.extremes[0]

    @property
    def largest(self) -> Floats:
        """Each probe's largest range of all."""
        if self.job.events.is_joined:
            return self.extremes[1].max(axis=1) - self.extremes[0].min(axis=1)
        return self.ranges.max(axis=1)

    @property
    def mean_wheels(self) -> Floats:
        """The liveliest wheel's load coefficient, which binned outcomes lack, and `lift_off`."""
        return np.average(self.wheels, axis=1, weights=self.passages)

    @property
    def lift_off(self) -> float:
        """The mean share of a crossing, or the share of a stream's trucks, with a lifted wheel."""
        return float(self.mean_wheels[1])

    def spectrum(self, probe: int) -> Spectrum:
        """The cycles of the mean passage."""
        if bins := self.job.bins:
            extremes = self.extremes[:, probe]
            largest = np.ptp(extremes) if self.job.events.is_joined else np.ptp(extremes, 0).max()
            return bins.spectrum(self.sums, probe, largest).scaled(counts=1 / self.done)
        ranges = self.cycles(probe)[0]
        return counted(ranges, np.full(len(ranges), 1 / self.done))

    def cycles(self, probe: int) -> tuple[Floats, Ints]:
        """The exact ranges, and how many of them belong to each passage."""
        ranges = [
            each.ranges[each.cycles[:probe].sum() :][: each.cycles[probe].sum()]
            for each in self._exact
        ]
        return np.concatenate(ranges), np.concatenate([each.cycles[probe] for each in self._exact])

    def of_each_passage(self, name: str) -> Floats:
        """An array of the exact outcomes, joined along its last axis."""
        return np.concatenate([getattr(each, name) for each in self._exact], axis=-1)

    @property
    def body_acceleration(self) -> float:
        """The peak of any vehicle's body, m/s²; NaN if cycles are binned, or an entry is older."""
        peaks = self.of_each_passage("body_accelerations") if self._exact else np.empty(0)
        return float(peaks.max()) if len(peaks) == self.done > 0 else np.nan

    def accelerations(self) -> Floats:
        """(probes, passages): the peak; NaN where the probe is no deflection."""
        peaks = np.full(self.ranges.shape, np.nan)
        if all(each.accelerations.ndim == 2 for each in self._exact):  # Older entries hold none.
            peaks[displacement_columns(self.job.basis)] = self.of_each_passage("accelerations")
        return peaks
