"""Vehicles and bridge as one system, by Newmark's average-acceleration rule.

It shares no stepping with the iterative schemes, which makes it a cross-check, and slow.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import block_diag

from fe_vbi.arrays import Bools, Floats
from fe_vbi.basis import Basis
from fe_vbi.errors import ConvergenceError
from fe_vbi.interaction.bridge_modes import BridgeState, output_factors
from fe_vbi.interaction.coupling import Wheels, spring_force
from fe_vbi.interaction.crossing import Crossing, Ride
from fe_vbi.interaction.extras import pace_of
from fe_vbi.interaction.journey import Journey
from fe_vbi.interaction.packing import pack_wheels, under_wheels
from fe_vbi.interaction.road_contact import road_contact
from fe_vbi.interaction.solver import Solver


class _JoinedSystem:
    """M·ẍ + C·ẋ + K·x = Gᵀ·F − weight for x = (q, z), where G·x = z − w opens the tyres."""

    def __init__(self, basis: Basis, journeys: Sequence[Journey]) -> None:
        parts = [journey.passage.vehicle.mechanics for journey in journeys]
        omega, dt = basis.omega, journeys[0].dt
        self.modes = len(omega)
        self.mass = block_diag(np.eye(self.modes), *(part.mass for part in parts))
        self.damping = block_diag(basis.damping_matrix, *(part.damping for part in parts))
        self.stiffness = block_diag(np.diag(omega**2), *(part.stiffness for part in parts))
        self.opening = block_diag(np.zeros((0, self.modes)), *(p.wheel_motion for p in parts))
        self.weight = self.opening.T @ np.concatenate([part.wheels.load for part in parts])
        self.dt = dt
        self.extra_forces = block_diag(np.zeros((self.modes, 0)), *(p.extra_forces for p in parts))
        self.inputs = np.zeros(self.extra_forces.shape[1])
        """Each vehicle's acceleration along the road, and then its springs' nonlinear forces."""
        self.own_inputs = _slices([part.extra_forces.shape[1] for part in parts], 0)
        self._springs = [
            (own.start + 1 + k, law)
            for own, part in zip(self.own_inputs, parts, strict=True)
            for k, law in enumerate(part.spring_laws)
        ]
        self._friction, self._stretch = np.zeros((2, len(self.inputs)))

    def stretch_springs(self, x: Floats, fresh: Bools) -> None:
        """Update the nonlinear forces. Freedoms that are `fresh` begin here, without friction."""
        for e, law in self._springs:
            row = -self.extra_forces[:, e]
            now = row @ x
            before = now if row[fresh].any() else self._stretch[e]
            self.inputs[e], self._friction[e] = spring_force(law, self._friction[e], before, now)
            self._stretch[e] = now

    def accelerate(
        self, x: Floats, v: Floats, wheels: Wheels, slope: Floats, u: Floats, dt: float
    ) -> tuple[Floats, Floats]:
        """ẍ and F, where the state is x + dt²/4·ẍ and v + dt/2·ẍ. Lifted wheels are left out."""
        by_x, by_v = wheels.k[:, None] * self.opening, wheels.c[:, None] * self.opening
        by_x[:, : self.modes] -= wheels.c_velocity[:, None] * slope
        unforced = wheels.load + u - by_x @ x - by_v @ v
        by_acceleration = dt**2 / 4 * by_x + dt / 2 * by_v
        matrix = self.mass + dt / 2 * self.damping + dt**2 / 4 * self.stiffness
        inner = self.weight + self.damping @ v + self.stiffness @ x
        inner -= self.extra_forces @ self.inputs
        touching = np.ones(len(u), dtype=bool)
        for _ in range(4 * len(u) + 4):
            spread = self.opening.T * touching
            a = np.linalg.solve(matrix + spread @ by_acceleration, spread @ unforced - inner)
            force = unforced - by_acceleration @ a
            if np.array_equal(touching, force > 0):
                return a, np.maximum(force, 0)
            touching = force > 0
        raise ConvergenceError(
            f"Lift-off did not settle within a time step of {1e3 * self.dt:.3g} ms. "
            "Set a shorter solver.time_step."
        )


def solve_monolithically(
    basis: Basis,
    journeys: Sequence[Journey],
    start: BridgeState,
    _: Solver,
    keep_modes: bool,
    keep_states: bool = False,
) -> Crossing:
    """The crossing, from the bridge's state `start` until the last journey ends."""
    system, dt = _JoinedSystem(basis, journeys), journeys[0].dt
    tracks, wheels = pack_wheels(basis, journeys)
    modes, factors = system.modes, output_factors(basis)
    first, last = round(start.time / dt), max(journey.last for journey in journeys)
    parts = [journey.passage.vehicle.mechanics for journey in journeys]
    own_dofs = _slices([len(part.mass) for part in parts], modes)
    own_wheels = _slices([len(part.wheel_motion) for part in parts], 0)
    road_inputs, first_states = zip(*(road_contact(basis, j) for j in journeys), strict=True)
    paces = [pace_of(journey) for journey in journeys]
    rides = tuple(
        Ride(
            journey,
            np.empty_like(u),
            np.empty((journey.steps, len(part.body_motion))),
            np.empty((journey.steps, len(part.mass) + sum(part.extra_forces.shape)))
            if keep_states
            else None,
        )
        for journey, u, part in zip(journeys, road_inputs, parts, strict=True)
    )
    outputs = np.empty((last - first + 1, factors.shape[1]))
    dynamic_modes = np.empty((len(outputs), modes))

    x: Floats = np.zeros(len(system.mass))
    v, a = x.copy(), x.copy()
    u, started = np.zeros(len(wheels.load)), np.zeros(len(wheels.load), dtype=bool)
    ahead, faster = np.zeros(len(u)), np.ones(len(u))
    for n in range(min(journey.first for journey in journeys), last + 1):
        x, v = x + dt * v + dt**2 / 4 * a, v + dt / 2 * a
        given = np.zeros(len(x), dtype=bool)
        if n == first:
            x[:modes], v[:modes], given[:modes] = start.displacement, start.velocity, True
        for i, journey in enumerate(journeys):
            if n == journey.first:
                x[own_dofs[i]], v[own_dofs[i]] = np.split(first_states[i], 2)
                started[own_wheels[i]], given[own_dofs[i]] = True, True
            if journey.first <= n <= journey.last:
                u[own_wheels[i]] = road_inputs[i][n - journey.first]
                ahead[own_wheels[i]], faster[own_wheels[i]], rate = paces[i][n - journey.first]
                system.inputs[system.own_inputs[i].start] = rate
        places = np.where(started, wheels.x + n * wheels.travel + ahead, np.inf)
        shape, slope, influence = under_wheels(tracks, len(basis.omega), wheels.stations, places)
        slope *= faster[:, None]
        system.stretch_springs(x + dt**2 / 4 * a * ~given, given)
        system.opening[:, :modes] = -shape
        if given.any():
            # A state that is given must be what this step ends on, so its acceleration comes off.
            a = system.accelerate(x, v, wheels, slope, u, 0.0)[0] * given
            x, v = x - dt**2 / 4 * a, v - dt / 2 * a
        a, force = system.accelerate(x, v, wheels, slope, u, dt)
        x, v = x + dt**2 / 4 * a, v + dt / 2 * a

        for i, (journey, ride) in enumerate(zip(journeys, rides, strict=True)):
            if journey.first <= n <= journey.last:
                ride.wheel_forces[n - journey.first] = force[own_wheels[i]]
                ride.body_accelerations[n - journey.first] = parts[i].body_motion @ a[own_dofs[i]]
                if ride.states is not None:
                    kept = x[own_dofs[i]], v[own_dofs[i]], system.inputs[system.own_inputs[i]]
                    ride.states[n - journey.first] = np.concatenate(kept)
        if n >= first:
            dynamic = dynamic_modes[n - first] = x[:modes] + force @ shape / basis.omega**2
            outputs[n - first] = factors[0] @ dynamic + factors[1] @ v[:modes]
            outputs[n - first, : influence.shape[1]] += force @ influence
    state = BridgeState(last * dt, x[:modes], v[:modes])
    return Crossing(
        basis, dt, first, outputs, rides, state, (), dynamic_modes if keep_modes else None
    )


def _slices(sizes: list[int], start: int) -> list[slice]:
    ends = start + np.cumsum(sizes)
    return [slice(end - size, end) for size, end in zip(sizes, ends, strict=True)]
