"""The two iterative schemes: within each time step, and over whole histories."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.errors import ConvergenceError
from fe_vbi.interaction.ahead import wait_for_loop
from fe_vbi.interaction.bridge_modes import BridgeState, output_factors, step_factors
from fe_vbi.interaction.coupling import Extras, Histories, Vehicles, couple
from fe_vbi.interaction.crossing import Crossing, Ride
from fe_vbi.interaction.extras import kept_states, pack_extras
from fe_vbi.interaction.journey import Journey
from fe_vbi.interaction.packing import first_motions, pack_vehicles, pack_wheels
from fe_vbi.interaction.road_contact import road_contact
from fe_vbi.interaction.solver import Solver

_LIFT_OFF_ITERATIONS = 100  # within a step of a whole-history pass, where only lift-off iterates


def solve_iteratively(
    basis: Basis,
    journeys: Sequence[Journey],
    start: BridgeState,
    solver: Solver,
    keep_modes: bool,
    keep_states: bool = False,
) -> Crossing:
    """The crossing, from the bridge's state `start` until the last journey ends."""
    dt, whole = journeys[0].dt, solver.scheme == "whole-history"
    contacts = [road_contact(basis, journey) for journey in journeys]
    tracks, wheels = pack_wheels(basis, journeys)
    vehicles, extras = pack_vehicles(journeys, contacts), pack_extras(journeys)
    first, step, factors = round(start.time / dt), step_factors(basis, dt), output_factors(basis)
    each = _histories(basis, journeys, first, [contacts], lagged=whole, keep_modes=keep_modes)
    if keep_states:
        width = vehicles.advance.shape[1] + extras.laws.shape[1]
        each = each._replace(states=np.zeros((1, sum(j.steps for j in journeys), width)))
    histories = Histories(*(history[0] for history in each))
    limit = _LIFT_OFF_ITERATIONS if whole else solver.max_iterations
    moving = tracks, wheels, vehicles, extras, first_motions(journeys, [contacts])
    wait_for_loop()

    def one_pass() -> Floats:
        modal = np.array([[start.displacement, start.velocity]])
        if not couple(*moving, each, step, factors, modal, first, solver.tolerance, limit):
            raise _not_converged(dt, limit)
        return modal[0]

    convergence: list[tuple[float, float]] = []
    if whole:
        loads = np.concatenate([np.tile(j.passage.vehicle.wheels.load, j.steps) for j in journeys])
        histories.forces[:] = loads
        while len(convergence) < 2 or not convergence[-1][0] <= solver.tolerance:
            _check_progress(convergence, solver.max_iterations)
            forces, outputs = histories.forces.copy(), histories.outputs.copy()
            modal = one_pass()
            change = float(np.abs((histories.forces - forces) / loads).max())
            convergence.append((change, _largest_change(outputs, histories.outputs, basis)))
    else:
        modal = one_pass()
    crossing = _crossing(basis, journeys, vehicles, histories, modal, convergence)
    return _with_states(crossing, extras, histories.states) if keep_states else crossing


def _with_states(crossing: Crossing, extras: Extras, kept: Floats) -> Crossing:
    rides = tuple(
        replace(ride, states=kept_states(ride.journey, kept[row : row + ride.journey.steps]))
        for ride, row in zip(crossing.rides, extras.places[:, 1], strict=True)
    )
    return replace(crossing, rides=rides)


def solve_on_each_road(
    basis: Basis, on_each_road: Sequence[Sequence[Journey]], start: BridgeState, solver: Solver
) -> list[Crossing]:
    """Step-wise crossings whose journeys differ only in their roads, in one compiled call."""
    journeys = on_each_road[0]
    dt, limit = journeys[0].dt, solver.max_iterations
    contacts = [[road_contact(basis, journey) for journey in each] for each in on_each_road]
    vehicles = pack_vehicles(journeys, contacts[0])
    motions = first_motions(journeys, contacts)
    moving = *pack_wheels(basis, journeys), vehicles, pack_extras(journeys), motions
    first, step, factors = round(start.time / dt), step_factors(basis, dt), output_factors(basis)
    histories = _histories(basis, journeys, first, contacts)
    modal = np.array([[start.displacement, start.velocity]] * len(contacts))
    wait_for_loop()
    if not couple(*moving, histories, step, factors, modal, first, solver.tolerance, limit):
        raise _not_converged(dt, limit)
    return [
        _crossing(basis, each, vehicles, Histories(*rows), state)
        for each, state, *rows in zip(on_each_road, modal, *histories, strict=True)
    ]


def _histories(
    basis: Basis,
    journeys: Sequence[Journey],
    first: int,
    on_each_road: Sequence[Sequence[tuple[Floats, Floats]]],
    *,
    lagged: bool = False,
    keep_modes: bool = False,
) -> Histories:
    """Room for the histories on each road, which is their first axis."""
    roads, steps = len(on_each_road), max(journey.last for journey in journeys) - first + 1
    inputs = [u.ravel() for contacts in on_each_road for u, _ in contacts]
    road_input = (np.concatenate(inputs) if len(inputs) > 1 else inputs[0]).reshape(roads, -1)
    bodies = sum(j.steps * len(j.passage.vehicle.mechanics.body_motion) for j in journeys)
    return Histories(
        road_input=road_input,
        bridge_input=np.zeros(road_input.shape if lagged else (roads, 0)),
        forces=np.empty(road_input.shape),
        body_accelerations=np.empty((roads, bodies)),
        outputs=np.zeros((roads, steps, output_factors(basis).shape[1])),
        dynamic_modes=np.empty((roads, steps * keep_modes, len(basis.frequencies_hz))),
        states=np.empty((roads, 0, 0)),
    )


def _crossing(
    basis: Basis,
    journeys: Sequence[Journey],
    vehicles: Vehicles,
    histories: Histories,
    modal: Floats,
    convergence: Sequence[tuple[float, float]] = (),
) -> Crossing:
    dt, last = journeys[0].dt, max(journey.last for journey in journeys)
    rides = tuple(
        Ride(
            journey,
            _history(histories.forces, wheel_row, journey.steps, wheel_count),
            _history(histories.body_accelerations, body_row, journey.steps, body_count),
        )
        for journey, (wheel_row, body_row), (_, wheel_count), (_, body_count) in zip(
            journeys,
            vehicles.rows.tolist(),
            vehicles.wheels.tolist(),
            vehicles.sizes.tolist(),
            strict=True,
        )
    )
    return Crossing(
        basis,
        dt,
        last + 1 - len(histories.outputs),
        histories.outputs,
        rides,
        BridgeState(last * dt, modal[0], modal[1]),
        tuple(convergence),
        histories.dynamic_modes if len(histories.dynamic_modes) else None,
    )


def _not_converged(dt: float, limit: int) -> ConvergenceError:
    return ConvergenceError(
        f"The wheel forces did not converge within a time step of {1e3 * dt:.3g} ms in {limit} "
        'iterations. Set a shorter solver.time_step or leave it out, or use scheme = "monolithic".'
    )


def _history(joined: Floats, start: int, steps: int, columns: int) -> Floats:
    return joined[start : start + steps * columns].reshape(steps, columns)


def _check_progress(convergence: list[tuple[float, float]], most_passes: int) -> None:
    if convergence and (len(convergence) >= most_passes or not convergence[-1][0] < 1e6):
        raise ConvergenceError(
            f"Whole-history iteration did not converge: in pass {len(convergence)} a wheel force "
            f"still changed by {100 * convergence[-1][0]:.3g} % of its static load. It fails where "
            'the vehicle is heavy and stiff beside the bridge. Use scheme = "step-wise".'
        )


def _largest_change(before: Floats, after: Floats, basis: Basis) -> float:
    count = len(basis.responses)
    peak = np.abs(after[:, :count]).max(axis=0, initial=1e-300)
    return float((np.abs(after - before)[:, :count] / peak).max(initial=0))
