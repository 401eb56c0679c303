"""The deck's largest acceleration under each track, over all trains and speeds."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fe_vbi.analysis import basis as bases
from fe_vbi.analysis.passages import Repeated
from fe_vbi.analysis.pipeline.events import Driven, Job, for_crossings
from fe_vbi.analysis.pipeline.loading import SLOPE_THREE
from fe_vbi.analysis.pipeline.loop import count
from fe_vbi.analysis.pipeline.tally import Tally
from fe_vbi.analysis.railway.acceleration import DeckAcceleration, TrackAcceleration
from fe_vbi.analysis.railway.crossings import TrainRun
from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis, Response
from fe_vbi.codes import railway as rules
from fe_vbi.display import show
from fe_vbi.errors import InputError, collect_warnings, warn
from fe_vbi.fatigue.binned import Bins
from fe_vbi.interaction import cross
from fe_vbi.interaction.motion import Columns
from fe_vbi.interaction.solver import choose_time_step
from fe_vbi.project.railway import Railway
from fe_vbi.project.schema import Project
from fe_vbi.traffic.rails import on_rails
from fe_vbi.traffic.trains import resonance_speeds

_SLEEPER_OVERHANG = 0.55  # m beyond each rail, for a sleeper of 2.6 m
_MOST_STATIONS = 200  # along each line
_STEPS_PER_PERIOD = 40  # of the highest mode: a peak is missed by 0.3 % at most
_FREE_VIBRATION = 1.0  # s after the train, in which beating modes may still reach a peak
_WORTH_REFINING = 0.7  # share of the largest acceleration so far, over which a peak is refined
_HALVINGS = 4  # times that the step in speed is halved about each peak
_RESONANT_MODES = 3  # modes whose resonance speeds are tried, whatever the step in speed


@dataclass(frozen=True, eq=False)
class _AccelerationEvents(Repeated):
    """A crossing on a basis whose responses are its modes. It gives peak accelerations."""

    shapes: Floats = field(kw_only=True)
    """(points, modes): the mode shapes at the points under the tracks."""

    def drive(self, basis: Basis, passages: range, is_binned: bool) -> Driven:
        last, (start, end) = self.first[-1], basis.deck.extent
        until = (
            last.delay
            + (end - start + last.vehicle.wheels.behind.max()) / last.speed
            + _FREE_VIBRATION
        )
        crossing = cross(basis, self.first, self.solver, until=until, free_vibration=False)
        of_modes = crossing.outputs[:, len(basis.responses) :].astype(np.float32)
        at_points = self.shapes.astype(np.float32) @ of_modes.T
        peaks = np.maximum(at_points.max(axis=1), -at_points.min(axis=1))
        yield np.array([0 * peaks, peaks], float)


def deck_acceleration(
    project: Project, basis: Basis, runs: Sequence[TrainRun]
) -> DeckAcceleration | None:
    """The check of EN 1990, A2.4.4.2.1, in which each of `runs` is one train alone.

    None if the project does not ask for it, or if the bridge has no modes.
    """
    railway = project.railway
    assert railway is not None
    speeds = railway.checked_speeds
    if speeds is None or not len(basis.frequencies_hz):
        if railway.line_speed:
            raise InputError("railway.line_speed needs a bridge with modes, not influence lines.")
        return None
    every_omega = basis.omega
    basis, highest = _with_code_modes(basis)
    centres = runs[0].centres
    basis, damping = _with_code_damping(project, railway, basis, runs, every_omega)
    points, track, shapes = _points_under_tracks(basis, centres, railway.rail_spacing)
    search = _SpeedSearch(project, _for_accelerations(basis, railway, centres), shapes)
    search.solve(
        [(run, speed) for run in runs for speed in _first_speeds(run, search.rails, speeds)]
    )
    for _ in range(_HALVINGS):
        search.solve(search.speeds_beside_peaks(track))
    tracks = [search.envelope(n, points, track, centres, railway) for n in range(len(centres))]
    limit = railway.acceleration_limit or rules.ACCELERATION_LIMITS[railway.track_form]
    result = DeckAcceleration(
        tuple(tracks),
        limit,
        (float(speeds[0]), float(speeds[-1])),
        highest,
        len(basis.omega),
        damping,
    )
    fastest = rules.SPEED_MARGIN * max(run.services[0].speed for run in runs)
    if not result.passes:
        warn(f"The deck's acceleration is over its limit: {result.sentence()}")
    elif speeds[-1] < fastest * (1 - 1e-6):
        warn(
            f"The deck's acceleration was judged only up to {show(speeds[-1], 'speed')}. The code "
            f"asks for 1.2 times the line speed, so {show(fastest, 'speed')}: give line_speed."
        )
    return result


def _with_code_modes(basis: Basis) -> tuple[Basis, float]:
    """The basis with the modes up to the code's frequency, and that frequency in Hz.

    The modes are solved again if the bridge's table keeps fewer.
    """
    bridge, locations = bases.model_of(basis) or (None, ())
    if bridge and len(basis.omega) < 3 + len(bridge.dampers):
        with collect_warnings():
            bridge = bridge.replace(modes=None, cutoff=None)
            basis = bases.build_basis(bridge, locations)
    # Each tuned damper adds a mode, which is not one of the bridge's three.
    highest = rules.highest_frequency(basis.frequencies_hz, len(bridge.dampers) if bridge else 0)
    known = max(basis.frequencies_hz[-1], bridge.mode_choice().cutoff_hz if bridge else 0.0)
    if known < highest and bridge:
        with collect_warnings():
            basis = bases.build_basis(bridge.replace(modes=None, cutoff=highest * 1.001), locations)
    elif known < highest:
        warn(f"The deck's acceleration needs the modes up to {highest:.3g} Hz: it may be too low.")
    return basis.with_modes(int((basis.frequencies_hz <= highest * (1 + 1e-6)).sum())), highest


def _with_code_damping(
    project: Project, railway: Railway, basis: Basis, runs: Sequence[TrainRun], every_omega: Floats
) -> tuple[Basis, str]:
    """The basis with the code's damping unless the bridge gives its own, and that in words.

    The bridge's default of 2 % would be unsafe here.
    """
    bridge, (start, end) = project.bridge, basis.deck.extent
    ends = (
        [bridge.framing(x, runs[0].centres[0]).supports for x in np.linspace(start, end, 21)]
        if bridge
        else []
    )
    spans = [np.diff(each).max() for each in ends if each is not None and len(each) > 1]
    span = float(max(spans, default=end - start))
    least = rules.least_damping(span)
    ratios = np.full(len(basis.omega), least)
    description = f"{100 * least:.3g} %, the code's for a steel span of {show(span, 'position')}"
    if bridge is None or "damping" in bridge.model_fields_set:
        ratios = basis.damping_ratios
        if basis.dashpots is not None:
            ratios = ratios - basis.dashpots.diagonal() / (2 * basis.omega)
        stated = ratios[0]
        if bridge and bridge.dampers:  # The first mode is then partly the damper's.
            stated = bridge.damping.ratios(every_omega)[0]
        description = f"{100 * stated:.3g} %, as given"
        if stated > least * 1.001:
            warn(
                f"The deck's acceleration rests on a damping of {100 * stated:.3g} %, where the "
                f"code allows {100 * least:.3g} % for steel. Leave out bridge.damping to take that."
            )
    if railway.added_damping:
        if any(run.is_sprung for run in runs):
            raise InputError(
                "railway.added_damping stands for the suspensions, which sprung cars have."
            )
        ratios = ratios + (added := rules.added_damping(span))
        description += f", and {100 * added:.2g} % more for the suspensions"
    if basis.dashpots is not None:
        description += ", beside its dashpots"
    return basis.with_own_damping(ratios), description


def _points_under_tracks(
    basis: Basis, centres: Sequence[float], rail_spacing: float
) -> tuple[Floats, Ints, Floats]:
    """Points (n, 2) under the sleepers, their tracks, and the modes (n, modes) there."""
    deck, half = basis.deck, rail_spacing / 2
    across = (
        [0.0]
        if deck.is_beam
        else [-half - _SLEEPER_OVERHANG, -half, 0, half, half + _SLEEPER_OVERHANG]
    )
    lines = []
    for number, centre in enumerate(centres):
        for y in np.unique(
            np.clip(centre + np.array(across), *np.sort(deck.points[:, 1])[[0, -1]])
        ):
            try:
                line = basis.track(y)
            except InputError:  # An open deck has nothing under the ends of its sleepers.
                continue
            stations = np.unique(
                np.linspace(0, len(line.x) - 1, _MOST_STATIONS + 1).round().astype(int)
            )
            points = np.column_stack([line.x[stations], np.full(len(stations), y)])
            lines.append((points, np.full(len(stations), number), line.shapes[stations]))
    points, track, shapes = (np.concatenate(part) for part in zip(*lines, strict=True))
    return points, track, shapes


def _for_accelerations(basis: Basis, railway: Railway, centres: Sequence[float]) -> Basis:
    """The rails, with each mode as a deflection, so that a crossing gives its acceleration."""
    rails = on_rails(for_crossings(basis, 0), centres, railway.rail_spacing, railway.spread)
    modes = len(basis.omega)
    return replace(
        rails,
        responses=tuple(Response(f"mode {n + 1}", "m", (0.0, 0.0, 0.0)) for n in range(modes)),
        modal_response=np.eye(modes),
        influence=np.zeros((len(rails.deck.points), modes)),
    )


def _first_speeds(run: TrainRun, rails: Basis, speeds: Floats) -> list[float]:
    """The given speeds, and those between them at which the cars are in step with a main mode."""
    main = rails.frequencies_hz[np.argsort(-run.modal_loads(rails))[:_RESONANT_MODES]]
    in_step = np.concatenate([resonance_speeds(run.services[0].cars, f, 12) for f in main])
    return np.union1d(speeds, in_step[(in_step > speeds[0]) & (in_step < speeds[-1])]).tolist()


class _SpeedSearch:
    """The peak acceleration at every point, for each train at the speeds tried so far."""

    def __init__(self, project: Project, rails: Basis, shapes: Floats) -> None:
        self.project, self.rails = project, rails
        self._columns = Columns(np.zeros(0, np.int64), np.zeros((0, len(shapes))), shapes)
        self._bins = Bins.of([SLOPE_THREE] * len(shapes), None)
        self._peaks: dict[TrainRun, dict[float, Floats]] = {}

    def solve(self, cases: Sequence[tuple[TrainRun, float]]) -> None:
        tallies = [
            Tally(Job(self.rails, self._events(*case), self._columns, self._bins)) for case in cases
        ]
        count(f"Finding the deck's acceleration in {len(cases):,} crossings", tallies)
        for (run, speed), tally in zip(cases, tallies, strict=True):
            self._peaks.setdefault(run, {})[speed] = tally.largest

    def _events(self, run: TrainRun, speed: float) -> _AccelerationEvents:
        events = run.events(self.project, speed=speed)
        solver = events.solver
        if not (run.is_sprung or solver.time_step):
            # The usual step is for the peaks of influence lines, which the modes do not have.
            usual = choose_time_step(self.rails, events.first[:1])
            for_modes = 1 / (_STEPS_PER_PERIOD * self.rails.frequencies_hz[-1])
            solver = solver.replace(time_step=min(4 * usual, for_modes))
        return _AccelerationEvents(events.first, events.road, solver, 1, shapes=self._columns.modal)

    def _curves(self, points: Ints) -> dict[TrainRun, tuple[Floats, Floats]]:
        """Each train's speeds, with the largest acceleration among these points at each."""
        return {
            run: (np.array(sorted(at)), np.array([at[speed][points].max() for speed in sorted(at)]))
            for run, at in self._peaks.items()
        }

    def speeds_beside_peaks(self, track: Ints) -> list[tuple[TrainRun, float]]:
        """The speeds halfway to the neighbours of each peak that may prove the largest."""
        cases: dict[tuple[TrainRun, float], None] = {}
        for number in np.unique(track):
            curves = self._curves(np.flatnonzero(track == number))
            least = _WORTH_REFINING * max(values.max() for _, values in curves.values())
            for run, (speeds, values) in curves.items():
                padded = np.pad(values, 1)
                is_peak = (values >= padded[:-2]) & (values >= padded[2:]) & (values > least)
                middles = (speeds[1:] + speeds[:-1])[is_peak[1:] | is_peak[:-1]] / 2
                cases |= dict.fromkeys((run, speed) for speed in middles.tolist())
        return list(cases)

    def envelope(
        self, number: int, points: Floats, track: Ints, centres: Sequence[float], railway: Railway
    ) -> TrackAcceleration:
        on_track = np.flatnonzero(track == number)
        cases = [(run, speed) for run, at in self._peaks.items() for speed in at]
        peaks = np.array([self._peaks[run][speed][on_track] for run, speed in cases])
        case, point = np.unravel_index(peaks.argmax(), peaks.shape)
        (x, y), at_points = points[on_track].T, peaks.max(axis=0)
        lines = [y == line for line in np.unique(y)]
        along = np.unique(x)
        envelope = np.max([np.interp(along, x[on], at_points[on], 0, 0) for on in lines], axis=0)
        is_inside = np.abs(y - centres[number]) <= railway.rail_spacing / 2 + 1e-6
        is_inside |= self.rails.deck.is_beam
        return TrackAcceleration(
            largest=float(peaks.max()),
            under_rails=float(at_points[is_inside].max()),
            train=cases[case][0].name,
            speed=cases[case][1],
            place=(float(x[point]), float(y[point])),
            x=along,
            envelope=envelope,
            by_speed={run.name: curve for run, curve in self._curves(on_track).items()},
        )
