"""A project's [stream] on its bridge."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fe_vbi.analysis.pipeline.events import Failure, solve
from fe_vbi.analysis.pipeline.loading import Counted, Loading, Part, Shown, Worst
from fe_vbi.analysis.pipeline.loop import count, working
from fe_vbi.analysis.pipeline.tally import Tally
from fe_vbi.analysis.stream.driving import Driving
from fe_vbi.analysis.stream.dynamics import DynamicStream
from fe_vbi.analysis.stream.result import OverloadCost, StreamEffects, StreamResult
from fe_vbi.analysis.stream.source import Source, stream_source
from fe_vbi.analysis.stream.statics import MOST_WITHOUT_FORCES, StaticStream
from fe_vbi.analysis.tables_used import warn_of_unused
from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.codes.trucks import Truck
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue import SNCurve, Spectrum
from fe_vbi.fatigue.binned import Bins
from fe_vbi.interaction import Passage, Solver
from fe_vbi.interaction.motion import Columns
from fe_vbi.progress import step
from fe_vbi.project.schema import Project
from fe_vbi.project.stream import Stream
from fe_vbi.traffic.arrivals import lone_arrival
from fe_vbi.traffic.calibration import Calibration, compare
from fe_vbi.traffic.counting import count_joined
from fe_vbi.traffic.effects import Passages, distinct_passages, equal_damage_factor, ratio
from fe_vbi.traffic.flow import Lane
from fe_vbi.traffic.static import Placed, Timeline, events, histories, place, timeline

_NOTABLE_LIFT_OFF = 0.01  # of the trucks
_MOST_FOLLOWERS = 8  # that are shown with the worst truck


def run_stream(project: Project, basis: Basis, *, threads: int | None = None) -> StreamResult:
    """Count the cycles of the project's stream, and find what causes its damage.

    The result does not depend on the number of `threads`, which by default is that of the cores.
    """
    if project.stream is None:
        raise InputError("The project has no [stream]: give lanes, and a file or a fleet.")
    warn_of_unused(project, "run")
    loading = StreamLoading(project, basis)
    with working(threads=threads):
        loading.count()
        return loading.findings(None)["stream"]


class StreamLoading(Loading):
    """[stream]: many different trucks, in one long history."""

    def __init__(self, project: Project, basis: Basis) -> None:
        super().__init__(project, basis)
        assert project.stream is not None
        self._stream = stream = project.stream
        self._source = stream_source(stream, basis)
        self.passages_per_day = self._source.trucks_per_day
        self.impact_factor, self._factor = stream.impact_factor, stream.impact_factor or 1.0
        self.solver = Solver(time_step=project.solver.time_step)
        self._placed = placed = place(self._source.arrivals, basis)
        line, trucks = timeline(placed), f"{len(placed.arrivals):,} trucks"
        self._static = self._tally = self._at_a_crawl(line)
        self.steps = {f"Counting the static cycles of {trucks}": [self._static]}
        self._dynamic = None
        if not self.impact_factor:
            self._dynamic = DynamicStream(basis, placed, Driving(project, stream, basis, placed))
            self._tally = self.binned(self._dynamic)
            self.steps[f"Driving {trucks} across"] = [self._tally]
            self.parts = [Part(self._dynamic)]
        else:
            self.parts = [Part(StaticStream(placed, line, self._factor, is_for_any_probe=True))]

    def _at_a_crawl(self, line: Timeline) -> Tally:
        has_many = len(self.basis.responses) > MOST_WITHOUT_FORCES
        return self.binned(StaticStream(self._placed, line, self._factor, has_many))

    def counted(self, column: int) -> Counted:
        spectrum, static = self._tally.spectrum(column), self._crawling(column)
        return Counted.of_one_sample(spectrum, static, self.curves[column])

    def _crawling(self, column: int) -> Spectrum:
        return self._static.spectrum(column).scaled(ranges=1 / self._factor)

    def worst(self, column: int) -> Worst:
        job, own = self._tally.job, column
        if job.columns and len(self.basis.responses) > MOST_WITHOUT_FORCES:
            rows, influence, modal = job.columns
            one = Columns(rows, influence[:, [column]], modal[[column]])
            job, own = replace(job, columns=one, bins=Bins.of([self.curves[column]], None)), 0

        def peak(trucks: range) -> float:
            outcome = solve(job, trucks)
            return 0.0 if isinstance(outcome, Failure) else abs(outcome.extremes[:, own]).max()

        arrivals = self._placed.arrivals
        trucks = range(len(arrivals))[self._tally.worst[column] :][: self._tally.per_event]
        while len(trucks) > 1:
            trucks = max(trucks[: len(trucks) // 2], trucks[len(trucks) // 2 :], key=peak)
        truck, time = trucks[0], arrivals.time
        leaves = time + self._placed.distances / arrivals.speed
        sharing = np.flatnonzero((leaves > time[truck]) & (time < leaves[truck]))
        sharing = sharing[sharing <= truck + _MOST_FOLLOWERS]
        caption = (
            f"Histories are those of truck {truck + 1:,} of {len(arrivals):,} and any that share "
            "the bridge with it, which gave the governing detail its highest peak."
        )
        return Worst([self._passage(each, time[sharing[0]]) for each in sharing], caption)

    def crawls(self) -> list[Sequence[Passage]]:
        """Each lane's heaviest truck, alone."""
        arrivals = self._placed.arrivals
        weights = arrivals.trucks.weights[arrivals.row]
        heaviest = [(weights * (arrivals.lane == n)).argmax() for n in np.unique(arrivals.lane)]
        return [[self._passage(truck, arrivals.time[truck])] for truck in heaviest]

    def _passage(self, truck: Any, zero: float) -> Passage:
        one = self._placed.arrivals[truck : truck + 1]
        road = self._dynamic.road_of(truck) if self._dynamic else None
        vehicle = one.trucks.vehicle(one.row[0], self._stream.suspension if road else None)
        speed, y, delay = float(one.speed[0]), float(one.y[0]), float(one.time[0] - zero)
        return Passage(vehicle, speed, y, road, int(one.direction[0]), delay)

    def wheel_lines(self) -> Floats:
        arrivals = self._placed.arrivals
        half = arrivals.trucks.track[arrivals.row] / 2
        return np.unique([arrivals.y - half, arrivals.y + half])

    def findings(self, shown: Shown | None) -> dict[str, Any]:
        stream, placed, basis, trucks = self._stream, self._placed, self.basis, self._tally.done
        if (lifting := self._tally.lift_off) > _NOTABLE_LIFT_OFF:
            warn(
                f"{100 * lifting:.3g} % of the trucks lift a wheel off the deck. Lift-off is "
                "solved, but a real suspension is not linear over such travel."
            )
        apart = self._at_a_crawl(timeline(placed, apart=True))
        count("Counting the trucks one at a time", [apart])
        counted = [self.counted(column) for column in range(len(self.curves))]
        static = [self._crawling(column) for column in range(len(self.curves))]
        effects = []
        with step("Sharing the damage among the trucks", len(counted)) as advance:
            passages = distinct_passages(placed)
            overloads = [_alone(o, stream.lanes[o.lane - 1], basis) for o in stream.overloads]
            for column, at_detail in enumerate(counted):
                alone = apart.spectrum(column).scaled(ranges=1 / self._factor)
                curve, cycles, crawling = self.curves[column], at_detail.spectrum, static[column]
                shared = stream, self._source, passages, overloads
                impact = self.impact_factor or equal_damage_factor(crawling, cycles, curve)
                effects.append(_effects(*shared, column, curve, cycles, crawling, alone, impact))
                advance(1)
        sizes = np.diff(events(placed), append=trucks)
        result = StreamResult(
            responses=basis.responses,
            spectra=tuple(each.spectrum for each in counted),
            static_spectra=tuple(static),
            effects=tuple(effects),
            arrivals=placed.arrivals,
            passages_per_day=self._source.trucks_per_day,
            sharing=float(sizes[sizes > 1].sum() / trucks),
            is_dynamic=not self.impact_factor,
            calibration=_calibration(self.project, stream, basis, static),
            assumptions=self._source.assumptions,
        )
        return {"stream": result, "assumptions": result.assumptions}


def _alone(truck: Truck, lane: Lane, basis: Basis) -> Placed:
    arrival = lone_arrival(truck.loads, truck.spacings, truck.track, lane.centre, lane.direction)
    return place(arrival, basis)


def _effects(
    stream: Stream,
    source: Source,
    passages: Passages,
    overloads: Sequence[Placed],
    response: int,
    curve: SNCurve,
    spectrum: Spectrum,
    static: Spectrum,
    apart: Spectrum,
    impact: float,
) -> StreamEffects:
    """Every comparison is between static effects times the mean impact factor."""
    factor = 1.0 if math.isnan(impact) else impact
    trucks, rows, mean = source.arrivals.trucks, passages.rows, curve.damage(spectrum)

    def cost(name: str, largest: float, damage: float) -> OverloadCost:
        ends_infinite_life = curve.is_infinite(spectrum.max_range) and not curve.is_infinite(
            largest
        )
        equal_trucks = ratio(damage, mean)
        days = equal_trucks / source.trucks_per_day
        return OverloadCost(name, float(largest), equal_trucks, days, bool(ends_infinite_life))

    largest, each = passages.alone(response, curve, factor)
    damage, worst = each * passages.counts, np.lexsort((largest, each))[-1]
    costs = [
        cost(overload.name, *distinct_passages(placed).alone(response, curve, factor)[:, 0])
        for overload, placed in zip(stream.overloads, overloads, strict=True)
    ]
    same_trips = same_freight = None
    if limit := stream.weight_limit:
        changes = limit.load_factors(trucks.weights[rows])
        changed, touched = damage.copy(), np.flatnonzero(changes != 1)
        if len(touched):
            reloaded = passages.take(touched).alone(response, curve, factor * changes[touched])
            changed[touched] = reloaded[1] * passages.counts[touched]
        same_trips = ratio(changed.sum(), damage.sum())
        same_freight = ratio(changed @ limit.trips(changes), damage.sum())
    name = f"{trucks.classes[trucks.kind[rows[worst]]]}, {trucks.weights[rows[worst]] / 1e3:.0f} kN"
    return StreamEffects(
        impact_factor=impact,
        multiple_presence=ratio(*(curve.damage(s.scaled(ranges=factor)) for s in (static, apart))),
        class_shares={
            trucks.classes[kind]: ratio(damage[trucks.kind[rows] == kind].sum(), damage.sum())
            for kind in np.unique(trucks.kind[rows])
        },
        worst_truck=cost(name, largest[worst], each[worst]),
        overloads=tuple(costs),
        limit_same_trips=same_trips,
        limit_same_freight=same_freight,
    )


def _calibration(
    project: Project, stream: Stream, basis: Basis, static: Sequence[Spectrum]
) -> Calibration | None:
    if stream.load_model is None:
        return None
    placed = _alone(stream.load_model, stream.lanes[0], basis)
    model = count_joined(histories(placed), [None] * len(static), 1)
    names = [detail.name for detail in project.details]
    lines = [basis.index(name) for name in names]
    return compare(names, [static[line] for line in lines], [model[line] for line in lines])
