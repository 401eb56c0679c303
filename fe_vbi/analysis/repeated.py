"""The [traffic] loading: one passage, repeated over many road profiles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fe_vbi.analysis.passages import (
    WANDER_LINES,
    Repeated,
    describe_options,
    on_sample_line,
    passages,
    pooled,
    sample_count,
)
from fe_vbi.analysis.pipeline.loading import Counted, Loading, Part, Shown, Worst
from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.display import show
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue import Spectrum
from fe_vbi.interaction import Crossing, Passage
from fe_vbi.interaction.passage import static_in_time
from fe_vbi.interaction.solver import choose_time_step
from fe_vbi.project.schema import Project

MOST_WORK = 10**11  # samples × time steps × (responses + 10): about two hours
MOST_SPECTRA = 10**7
_FEWEST_LINES = 9
_NOTABLE_LIFT_OFF = 0.002  # mean share of a crossing: less is an assumption, and no warning
_BOUNCING = 0.5  # share of a crossing with a wheel in the air


@dataclass(frozen=True, eq=False)
class Samples:
    """Every road profile's outcome. Responses are in the order of the basis, in SI units."""

    static_time: Floats
    """The time of each row of `static`, s."""
    static: Floats
    """(times, responses): the exact static history, on the crossings' clock."""
    lowest: Floats
    """(samples, responses): the least value of each history."""
    highest: Floats
    """(samples, responses): the greatest value of each history."""
    spectra: tuple[tuple[Spectrum, ...], ...]
    """[sample][response]: the cycles of one passage."""
    peak_accelerations: Floats
    """(samples, responses), m/s²; NaN where the response is no deflection."""
    load_coefficients: Floats
    """(samples, wheels): dynamic load coefficients, one vehicle after another."""
    peak_forces: Floats
    """(samples, wheels): the largest force of each wheel, N."""
    lift_off: Floats
    """(samples,): the share of the crossing with a wheel in the air."""

    @property
    def ranges(self) -> Floats:
        """(samples, responses): the greatest value less the least."""
        return self.highest - self.lowest

    @property
    def amplification(self) -> Floats:
        """(samples, responses): the dynamic peak over the static peak, both of the same sign."""
        return _amplification(self.static, self.lowest, self.highest)


class TrafficLoading(Loading):
    """[traffic]: one passage, on each road profile."""

    def __init__(self, project: Project, basis: Basis) -> None:
        super().__init__(project, basis)
        assert project.traffic is not None
        self.passages_per_day = project.traffic.trucks_per_day
        self.multiple_presence = bool(project.traffic.others)
        first, count = passages(project, basis), sample_count(project)
        self._static_time, self._static = static_in_time(basis, first)
        _warn_of_sudden_start(basis, first)
        spreads = project.traffic.speed_spread, project.traffic.wander
        self._events = Repeated(first, project.road, project.solver, count, *spreads)
        if project.traffic.wander and count < _FEWEST_LINES:
            warn(f"Wander needs {_FEWEST_LINES} road.samples or more, and there are {count}.")
        self._tally, self.parts = self.exact(self._events), [Part(self._events)]
        label = f"Crossing the bridge on {count} road {'profile' if count == 1 else 'profiles'}"
        self.steps = {label: [self._tally]}

    def count(self) -> None:
        first, solver = self._events.first, self.solver
        dt = solver.time_step or choose_time_step(self.basis, first, solver.scheme)
        _check_size(self._events.size, float(np.ptp(self._static_time)) / dt, len(self.curves))
        super().count()

    def counted(self, column: int) -> Counted:
        static = self._static[:, column]
        amplification = _amplification(static, *self._tally.extremes[:, column])
        cycles = pooled([(self._tally, 1.0)], column, self.curves[column])
        return replace(cycles, static_range=float(np.ptp(static)), amplification=amplification)

    def worst(self, column: int) -> Worst:
        sample, count = int(self._tally.ranges[column].argmax()), self._events.size
        caption = (
            f"Histories are those of road profile {sample + 1} of {count}, which gave the "
            "governing detail its largest range."
        )
        return Worst(self._events.on(self.basis, sample), caption if count > 1 else "", sample)

    def crawls(self) -> list[Sequence[Passage]]:
        events = self._events
        lines = min(events.size, WANDER_LINES) if events.wander else 1
        return [on_sample_line(events.first, events.wander, sample) for sample in range(lines)]

    def findings(self, shown: Shown | None) -> dict[str, Any]:
        tally, columns = self._tally, range(len(self.curves))
        cycles = (tally.cycles(column) for column in columns)
        spectra = [map(Spectrum, np.split(ranges, sizes.cumsum()[:-1])) for ranges, sizes in cycles]
        coefficients, forces = tally.of_each_passage("each_wheel")
        _warn_of_lift_off(tally.wheels[1])
        samples = Samples(
            static_time=self._static_time,
            static=self._static,
            lowest=tally.extremes[0].T,
            highest=tally.extremes[1].T,
            spectra=tuple(zip(*spectra, strict=True)),
            peak_accelerations=tally.accelerations().T,
            load_coefficients=coefficients.T,
            peak_forces=forces.T,
            lift_off=tally.wheels[1],
        )
        assumptions = _describe_crossing(self.project, shown.crossing) if shown else ()
        if samples.lift_off.any():
            assumptions += (("Lift-off", _describe_lift_off(samples.lift_off)),)
        return {"samples": samples, "assumptions": assumptions}


def _amplification(static: Floats, lowest: Floats, highest: Floats) -> Floats:
    low, high = static.min(axis=0), static.max(axis=0)
    peak = np.where(high >= -low, high, low)
    return np.where(high >= -low, highest, lowest) / np.where(peak == 0, np.nan, peak)


def _check_size(samples: int, steps: float, responses: int) -> None:
    # The coupling itself costs about as much in a step as ten responses do.
    if samples * steps * (responses + 10) > MOST_WORK or samples * responses > MOST_SPECTRA:
        raise InputError(
            f"{samples:,} road samples of {steps:,.0f} time steps at {responses:,} places are too "
            f"many for one run. The limits are {MOST_WORK:.0e} for samples × steps × (places + 10) "
            f"and {MOST_SPECTRA:.0e} for samples × places. Lower road.samples."
        )


def _warn_of_sudden_start(basis: Basis, moving: list[Passage]) -> None:
    for passage in moving:
        entry = basis.deck.extent[:: passage.direction][0]
        if passage.start is not None and (passage.start - entry) * passage.direction > 1e-6:
            warn(
                f"A vehicle starts on the deck, at x = {passage.start:.4g} m. Its load comes on "
                "all at once, which rings the bridge and overstates the ranges."
            )


def _warn_of_lift_off(shares: Floats) -> None:
    if shares.mean() > _BOUNCING:
        warn(
            f"A wheel is in the air for {shares.mean():.0%} of a crossing. The vehicle bounces "
            "rather than rolls, which a linear suspension does not describe and no driver would "
            "bear: do not rely on these lives. Check the road and the speed.",
            effect=np.inf,
        )
    elif shares.mean() > _NOTABLE_LIFT_OFF:
        warn(_describe_lift_off(shares), effect=1.1)


def _describe_lift_off(shares: Floats) -> str:
    return (
        f"A wheel leaves the road on {np.count_nonzero(shares)} of {len(shares)} profiles, for up "
        f"to {max(100 * shares.max(), 0.1):.1f} % of the crossing. Lift-off is solved, but a real "
        "suspension is not linear over such travel."
    )


def _describe_crossing(project: Project, crossing: Crossing) -> tuple[tuple[str, str], ...]:
    """The assumptions, as rows of a report."""
    rows = []
    for number, passage in enumerate((ride.passage for ride in crossing.rides), 1):
        loads = ", ".join(f"{load / 1e3:.4g}" for load in passage.vehicle.axle_loads)
        lane = "" if crossing.basis.deck.is_beam else f" along y = {passage.lane_centre:.4g} m"
        arrival = "already vibrating" if passage.start is None else "from static equilibrium"
        rows.append(
            (
                "Vehicle" if len(crossing.rides) == 1 else f"Vehicle {number}",
                f"{passage.vehicle.name}, with axle loads of {loads} kN, at "
                f"{3.6 * passage.speed:.4g} km/h{lane}, arriving {arrival}",
            )
        )
        rows += describe_options(crossing.basis, passage)
    if spread := project.traffic and project.traffic.speed_spread:
        speeds = f"normal about the given speed, with a standard deviation of {spread:.0%}"
        rows.append(("Speeds", f"{speeds}; that above is the shown crossing's"))
    if wander := project.traffic and project.traffic.wander:
        lines = f"normal, with a standard deviation of {show(wander, 'size')}"
        rows.append(("Lateral wander", f"{lines}; static values are those on the lane's centre"))
    step_taken = f"time step {1e3 * crossing.time_step:.3g} ms"
    return (
        *rows,
        ("Coupling", f"{project.solver.scheme}; {step_taken}; a tyre pushes and never pulls"),
        ("Cycles", "rainflow, unbinned, with each passage's residue closed and its free vibration"),
    )
