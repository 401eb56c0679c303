"""Drive vehicles over a bridge."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.compiled import brief
from fe_vbi.errors import ConvergenceError, InputError, warn
from fe_vbi.interaction import bridge_modes
from fe_vbi.interaction.bridge_modes import BridgeState
from fe_vbi.interaction.crossing import Crossing
from fe_vbi.interaction.following import vehicle_motions
from fe_vbi.interaction.iterative import solve_iteratively, solve_on_each_road
from fe_vbi.interaction.journey import Journey, plan_journey
from fe_vbi.interaction.monolithic import solve_monolithically
from fe_vbi.interaction.passage import Passage, as_passages, in_its_lane
from fe_vbi.interaction.ringing import free_modes, free_outputs, ringing_time
from fe_vbi.interaction.run_up import from_first_lift_off, near_the_deck
from fe_vbi.interaction.solver import Solver, choose_time_step
from fe_vbi.interaction.vehicle_motion import VehicleMotion

MOST_STEPS = 5_000_000
MOST_VALUES = 300_000_000  # 2.4 GB of histories
_VALUES_AT_ONCE = 3_000_000  # 24 MB
_COARSE = 5  # times the step that would be chosen
_DEFAULT_SOLVER = Solver()


def cross(
    basis: Basis,
    passages: Passage | Sequence[Passage],
    solver: Solver | None = None,
    *,
    until: float | None = None,
    initial: BridgeState | None = None,
    free_vibration: bool = True,
    keep_modes: bool = False,
) -> Crossing:
    """Solve one or more passages that share the bridge.

    Each vehicle is followed until it has left the deck, or to the time `until` if that is later.
    The bridge starts at rest, or from `initial`, the `exit_state` of an earlier crossing on the
    same clock. `free_vibration` continues its histories until they have died away. `keep_modes`
    keeps the dynamic modal coordinates, from which any other response can be recovered.
    """
    passages = as_passages(basis, passages)
    solver = solver or _DEFAULT_SOLVER
    journeys = _plan(basis, passages, solver, until)
    _checked_size(basis, journeys, keep_modes, free_vibration)
    if solver.scheme != "step-wise":
        journeys = [from_first_lift_off(basis, journey) for journey in journeys]
    start = _first_state(basis, journeys, initial)
    crossing = _scheme(solver)(basis, journeys, start, solver, keep_modes)
    return _finished(crossing, start, solver, free_vibration)


def _scheme(solver: Solver) -> Callable[..., Crossing]:
    return solve_monolithically if solver.scheme == "monolithic" else solve_iteratively


def _follow(
    basis: Basis, journeys: list[Journey], start: BridgeState, solver: Solver, last: int
) -> list[VehicleMotion]:
    """The same crossing with every vehicle's states, up to the step `last`."""
    longer = [replace(journey, last=last) for journey in journeys]
    return vehicle_motions(_scheme(solver)(basis, longer, start, solver, True, keep_states=True))


def cross_each(
    basis: Basis, on_each_road: Iterable[Sequence[Passage]], solver: Solver
) -> Iterator[Crossing]:
    """`cross` for passages that differ only in the phases of their random roads.

    They are solved several at a time, so that a thread goes for long without the GIL.
    """
    waiting = iter(on_each_road)
    for passages in waiting:
        if solver.scheme != "step-wise":
            yield cross(basis, passages, solver)
            continue
        journeys = _plan(basis, passages, solver, None)
        more = _VALUES_AT_ONCE // _checked_size(basis, journeys, keep_modes=False, ringing=True)
        others = [
            [replace(j, passage=in_its_lane(basis, p)) for j, p in zip(journeys, each, strict=True)]
            for each in itertools.islice(waiting, more)
        ]
        start = _first_state(basis, journeys, None)
        group = [journeys, *others]
        crossings: Iterable[Crossing]
        try:
            crossings = solve_on_each_road(basis, group, start, solver)
        except ConvergenceError:  # One at a time, the error comes in its turn.
            crossings = (solve_iteratively(basis, each, start, solver, False) for each in group)
        yield from (_finished(crossing, start, solver, ringing=True) for crossing in crossings)


def _plan(
    basis: Basis, passages: Sequence[Passage], solver: Solver, until: float | None
) -> list[Journey]:
    passages = [in_its_lane(basis, passage) for passage in passages]
    chosen = choose_time_step(basis, passages, solver.scheme)
    dt = solver.time_step or chosen
    if dt > _COARSE * chosen:
        warn(
            f"solver.time_step = {1e3 * dt:.3g} ms is too long to follow this vehicle, road and "
            "bridge, so peaks are missed and lives may be too long. Leave it out."
        )
    return [plan_journey(basis, passage, dt, until) for passage in passages]


def _finished(crossing: Crossing, start: BridgeState, solver: Solver, ringing: bool) -> Crossing:
    ranges = _ranges(crossing.outputs)
    if not math.isfinite(sum(ranges.tolist())):
        raise ConvergenceError(
            f"The crossing is unstable with a time step of {1e3 * crossing.time_step:.3g} ms. "
            "Set a shorter solver.time_step or leave it out."
        )
    follow = partial(_follow, crossing.basis, [r.journey for r in crossing.rides], start, solver)
    crossing = replace(crossing, rides=tuple(map(near_the_deck, crossing.rides)), _follow=follow)
    return _rung_down(crossing, ranges) if ringing else crossing


def _first_state(basis: Basis, journeys: list[Journey], initial: BridgeState | None) -> BridgeState:
    dt = journeys[0].dt
    time = min(journey.on_deck[0] for journey in journeys) * dt
    if initial is None:
        rest = np.zeros(len(basis.frequencies_hz))
        return BridgeState(time, rest, rest)
    # Each crossing is rounded outwards to its own steps, so two may overlap by a few.
    if initial.time > time + max(4 * dt, 0.01):
        raise InputError(
            f"A vehicle arrives at {time:.3f} s, before the earlier crossing ends at "
            f"{initial.time:.3f} s. Solve their passages together."
        )
    return initial.at(basis, time)


def _checked_size(basis: Basis, journeys: list[Journey], keep_modes: bool, ringing: bool) -> int:
    """How many values the histories may hold."""
    dt = journeys[0].dt
    steps = max(j.last for j in journeys) - min(j.first for j in journeys)
    ring_steps = bridge_modes.LONGEST_FREE_VIBRATION / dt if ringing else 0
    columns = 2 * len(basis.responses) + keep_modes * len(basis.frequencies_hz)
    values = (steps + ring_steps) * columns + sum(3 * j.steps * len(j.offsets) for j in journeys)
    if steps > MOST_STEPS or values > MOST_VALUES:
        raise InputError(
            f"The crossing needs {steps:,} time steps of {1e3 * dt:.3g} ms and {values:.2g} "
            f"values; the limits are {MOST_STEPS:,} and {MOST_VALUES:.2g}. Raise the speed or the "
            "time step, or use fewer details."
        )
    return math.ceil(values)


def _rung_down(crossing: Crossing, ranges: Floats) -> Crossing:
    basis, state, kept = crossing.basis, crossing.exit_state, crossing.dynamic_modes
    dt = crossing.time_step
    free = basis, state, dt, math.ceil(ringing_time(basis, state, ranges) / dt)
    return replace(
        crossing,
        outputs=np.concatenate([crossing.outputs, free_outputs(*free)]),
        dynamic_modes=None if kept is None else np.concatenate([kept, free_modes(*free)]),
    )


@brief
def _ranges(histories: Floats) -> Floats:
    """Peak to trough of each column, or NaN if it holds one. NumPy is slow on narrow arrays."""
    ranges = np.empty(histories.shape[1])
    for column in range(len(ranges)):
        low = high = histories[0, column]
        valid = True
        for value in histories[:, column]:
            low, high = min(low, value), max(high, value)
            valid &= not math.isnan(value)
        ranges[column] = high - low if valid else math.nan
    return ranges
