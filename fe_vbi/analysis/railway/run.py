"""A project's [railway] on its bridge."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from fe_vbi.analysis.passages import pooled, sample_count
from fe_vbi.analysis.pipeline.loading import SLOPE_THREE, Counted, Loading, Part, Shown, Worst
from fe_vbi.analysis.pipeline.loop import count, working
from fe_vbi.analysis.pipeline.tally import Tally
from fe_vbi.analysis.railway import timetable
from fe_vbi.analysis.railway.assumptions import assumptions, warn_of_incomplete_pass
from fe_vbi.analysis.railway.crossings import TrainRun
from fe_vbi.analysis.railway.factors import determinant_lengths, dynamic_factors
from fe_vbi.analysis.railway.high_speed import deck_acceleration
from fe_vbi.analysis.railway.result import RailwayResult, Sweep, TrainResult
from fe_vbi.analysis.stream.statics import StaticStream
from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.display import show
from fe_vbi.errors import InputError, about, warn
from fe_vbi.fatigue import Spectrum
from fe_vbi.fatigue.eras import Era, WithEras
from fe_vbi.interaction import Passage
from fe_vbi.interaction.motion import Columns
from fe_vbi.project.schema import Project
from fe_vbi.traffic.effects import equal_damage_factor
from fe_vbi.traffic.rails import on_rails, onto_deck
from fe_vbi.traffic.static import timeline
from fe_vbi.traffic.trains import resonance_speeds


def run_railway(project: Project, basis: Basis) -> RailwayResult:
    """Count each train's cycles and, if asked, run it through a range of speeds."""
    if project.railway is None:
        raise InputError("The project has no [railway]: give its trains.")
    loading = RailwayLoading(project, basis)
    with working():
        loading.count()
        return loading.findings(None)["railway"]


class RailwayLoading(Loading):
    """[railway]: each train alone and each pair that meets, weighted by how often it happens.

    A passage is one of today's trains, so a meeting is two.
    """

    def __init__(self, project: Project, basis: Basis) -> None:
        assert project.railway is not None
        self._railway = railway = project.railway
        self._centres = tuple(track.centre or 0.0 for track in railway.every_track)
        super().__init__(project, basis)
        self._services = timetable.services(railway, float(np.ptp(self.surface.deck.extent)))
        self._eras = timetable.eras(self._services, railway)
        age = project.reliability.age if project.reliability else 0.0
        self._timetable = timetable.today(self._eras, age)
        self.passages_per_day = self._timetable.trains_per_day
        track = self.for_workers, self._centres, 0.0 if basis.deck.is_beam else railway.rail_spacing
        groups = dict.fromkeys(group for era in self._eras for group in era.per_day)
        every = dict.fromkeys([*((service,) for service in self._services), *groups])
        self._runs = [TrainRun(group, *track) for group in every]
        self._runs_of_any_era = [run for run in self._runs if run.services in groups]
        self._runs_today = [run for run in self._runs if run.services in self._timetable.per_day]
        self._events = {run: run.events(project, sample_count(project)) for run in self._runs}
        is_static = railway.impact_factor is not None
        self._tallies = {run: self.exact(self._events[run]) for run in self._runs if not is_static}
        self.steps = {f'Running the train "{r.name}"': [t] for r, t in self._tallies.items()}
        self.parts = [self._part(run) for run in self._runs_of_any_era]

    def _part(self, run: TrainRun) -> Part:
        share, factor = self._share(run, self._timetable), self._railway.impact_factor
        if factor is None:
            return Part(self._events[run], share)
        # A static stream gives the cycles of each of its trains.
        share, line = share * len(run.services), timeline(run.placed)
        if not isinstance(factor, str):
            return Part(StaticStream(run.placed, line, factor, True), share)

        def factors(columns: Columns) -> Floats:
            return dynamic_factors(factor, run, self._lengths_of(run, columns))

        return Part(StaticStream(run.placed, line, 1.0, True), share, factors)

    def _share(self, run: TrainRun, era: timetable.Timetable) -> float:
        """The run's crossings a day in that era, divided by today's trains a day."""
        return era.per_day.get(run.services, 0.0) / self._timetable.trains_per_day

    def _surface(self) -> Basis:
        railway, deck = self._railway, self.basis.deck
        low, high = deck.points[:, 1].min(), deck.points[:, 1].max()
        reach = railway.rail_spacing / 2 - 1e-9
        for number, track in enumerate(() if deck.is_beam else railway.every_track, 1):
            if track.centre is None or not low + reach <= track.centre <= high - reach:
                key = f"tracks[{number}].centre" if railway.tracks else "track_centre"
                raise InputError(
                    f"railway.{key} must put both rails, {show(railway.rail_spacing, 'position')} "
                    f"apart, on the deck, which runs from y = {show(low, 'position')} to "
                    f"{show(high, 'position')}."
                )
        return on_rails(self.basis, self._centres, railway.rail_spacing, railway.spread)

    def onto_deck(self) -> sparse.csr_array:
        track = self._centres, self._railway.rail_spacing, self._railway.spread
        return onto_deck(self.basis.deck, *track) if self._railway.spread else super().onto_deck()

    def _lengths_of(self, run: TrainRun, columns: Columns) -> Floats:
        deck_length = float(np.ptp(self.basis.deck.extent))
        return determinant_lengths(run, columns, self.project.bridge, deck_length)

    @cached_property
    def _lengths(self) -> dict[TrainRun, Floats]:
        """The determinant length of each of the basis's responses."""
        lengths = {run: self._lengths_of(run, Columns.of(self.for_workers)) for run in self._runs}
        for name, length in self._railway.determinant_lengths.items():
            with about("railway.determinant_lengths", "."):
                column = self.basis.index(name)
            for each in lengths.values():
                each[column] = length
        return lengths

    def _impact_factor(self, run: TrainRun, column: int) -> float | None:
        """The factor on a response's static cycles; None where the dynamics are solved."""
        if isinstance(rule := self._railway.impact_factor, str):
            return float(dynamic_factors(rule, run, self._lengths[run][[column]])[0])
        return rule

    def _spectrum(self, run: TrainRun, column: int) -> Spectrum:
        if factor := self._impact_factor(run, column):
            return run.static[column].scaled(ranges=factor)
        return self._tallies[run].spectrum(column)

    def _pooled(self, spectra: Sequence[Spectrum], era: timetable.Timetable) -> Spectrum:
        """An era's cycles for each of today's trains, from the cycles of every run of any era."""
        return Spectrum.pool(spectra, [self._share(run, era) for run in self._runs_of_any_era])

    def _with_eras(self, today: Spectrum, spectra: Sequence[Spectrum]) -> Spectrum:
        others = [era for era in self._eras if era.per_day != self._timetable.per_day]
        eras = [Era(era.start, era.end, self._pooled(spectra, era)) for era in others]
        return WithEras(today, eras) if eras else today

    def mixed(self, spectra: Sequence[Spectrum]) -> Spectrum:
        if self._railway.impact_factor is not None:
            pairs = zip(spectra, self._runs_of_any_era, strict=True)
            spectra = [cycles.scaled(counts=len(run.services)) for cycles, run in pairs]
        return self._with_eras(self._pooled(spectra, self._timetable), spectra)

    def counted(self, column: int) -> Counted:
        today, curve = self._timetable, self.curves[column]
        static = self._pooled([run.static[column] for run in self._runs_of_any_era], today)
        spectra = [self._spectrum(run, column) for run in self._runs_of_any_era]
        if self._tallies:
            shares = [(self._tallies[run], self._share(run, today)) for run in self._runs_today]
            cycles = pooled(shares, column, curve)
            factors = cycles.largest / (static.max_range or np.nan)
            cycles = replace(cycles, static_range=static.max_range, amplification=factors)
        else:
            cycles = Counted.of_one_sample(self._pooled(spectra, today), static, curve)
        return replace(cycles, spectrum=self._with_eras(cycles.spectrum, spectra))

    def highest(self, column: int) -> float:
        if self._tallies:
            return max(
                float(self._tallies[run].extremes[1, column].max()) for run in self._runs_of_any_era
            )
        return max(
            (self._impact_factor(run, column) or 1) * run.highest[column]
            for run in self._runs_of_any_era
        )

    def worst(self, column: int) -> Worst:
        run = max(self._runs_today, key=lambda run: self._spectrum(run, column).max_range)
        self.impact_factor = self._impact_factor(run, column)
        sample = int(self._tallies[run].ranges[column].argmax()) if self._tallies else 0
        caption = (
            f'Histories are those of the train "{run.name}", which gave the governing detail its '
            "largest range."
        )
        return Worst(self._events[run].on(self.surface, sample), caption, sample)

    def crawls(self) -> list[Sequence[Passage]]:
        return [self._events[run].first for run in self._runs_today]

    def wheel_lines(self) -> Floats:
        return np.unique(
            np.add.outer(self._centres, self._runs[0].rail_spacing * np.array([-0.5, 0.5]))
        )

    def findings(self, shown: Shown | None) -> dict[str, Any]:
        alone, meeting = self._runs[: len(self._services)], self._runs[len(self._services) :]
        rows = tuple(assumptions(self.project, self._railway, self._services))
        trains, meetings = (tuple(map(self._train_result, runs)) for runs in (alone, meeting))
        current = [run for run in alone if run.services[0].end > self._timetable.start]
        # LM71 and Cooper's loading are models for strength, whose forces no real train has.
        current = [run for run in current if not run.services[0].is_load_model] or current
        if verdict := deck_acceleration(self.project, self.basis, current):
            warn_of_incomplete_pass(verdict, [run.services[0] for run in current])
            rows = (*rows, verdict.assumption())
        result = RailwayResult(self.basis.responses, trains, rows, meetings, verdict)
        return {"railway": result, "assumptions": rows}

    def _train_result(self, run: TrainRun) -> TrainResult:
        columns, (service, *others) = range(len(self.curves)), run.services
        spectra = [self._spectrum(run, column) for column in columns]
        factors, time, history = (
            [self._impact_factor(run, column) for column in columns],
            None,
            None,
        )
        if tally := self._tallies.get(run):
            _warn_of_lift_off(run, [tally])
            factors = list(map(equal_damage_factor, run.static, spectra, self.curves))
            crossing = self.cross(self._events[run].first)
            time, history = crossing.time, crossing.responses
        by_itself, sweep = self._timetable.per_day.get(run.services, 0.0), self._railway.sweep
        runs_today = service.start <= self._timetable.start < service.end
        return TrainResult(
            name=run.name,
            speed=service.speed,
            per_day=by_itself if others or not runs_today else service.per_day,
            spectra=tuple(spectra),
            static_spectra=tuple(run.static),
            damage=self._damage(spectra),
            impact_factors=np.array(factors),
            time=time,
            history=history,
            sweep=self._sweep(run, sweep.speeds) if sweep and not others else None,
            tracks=tuple(each.track + 1 for each in run.services),
            crossings_per_day=by_itself,
            determinant_lengths=self._lengths[run]
            if isinstance(self._railway.impact_factor, str)
            else None,
        )

    def _damage(self, spectra: Sequence[Spectrum]) -> Floats:
        pairs = zip(spectra, self.curves, strict=True)
        return np.array([np.nan if c is SLOPE_THREE else c.damage(cycles) for cycles, c in pairs])

    def _sweep(self, run: TrainRun, speeds: Floats) -> Sweep:
        cars, columns = run.services[0].cars, range(len(self.curves))
        tallies = [self.exact(run.events(self.project, speed=speed)) for speed in speeds.tolist()]
        count(f'Running "{run.name}" at {len(speeds)} speeds', tallies)
        _warn_of_lift_off(run, tallies)
        resonances: Floats = np.empty(0)
        is_regular = not run.services[0].train.cooper and any(car.count > 2 for car in cars)
        if is_regular and len(run.rails.frequencies_hz):
            resonances = resonance_speeds(cars, run.main_frequency())
        return Sweep(
            speeds=speeds,
            ranges=np.array([tally.largest for tally in tallies]),
            damage=np.array([self._damage([t.spectrum(c) for c in columns]) for t in tallies]),
            accelerations=np.array([tally.accelerations()[:, 0] for tally in tallies]),
            resonance_speeds=resonances[(resonances >= speeds[0]) & (resonances <= speeds[-1])],
        )


def _warn_of_lift_off(run: TrainRun, tallies: Sequence[Tally]) -> None:
    if any(tally.lift_off for tally in tallies):
        warn(f'A wheel of "{run.name}" leaves its rail. Check [road]: rails are far smoother.')
