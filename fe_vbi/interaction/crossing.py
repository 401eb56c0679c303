"""What a crossing gives."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.brief import brief_repr
from fe_vbi.compiled import brief
from fe_vbi.errors import InputError
from fe_vbi.interaction.bridge_modes import BridgeState, displacement_columns
from fe_vbi.interaction.fine_contact import warn_of_plain_contact
from fe_vbi.interaction.journey import Journey
from fe_vbi.interaction.passage import Passage
from fe_vbi.interaction.vehicle_motion import VehicleMotion


@dataclass(frozen=True, eq=False)
class Ride:
    """One vehicle's part in a crossing, from its run-up until it has left the deck."""

    journey: Journey
    wheel_forces: Floats
    """(steps, wheels), N, compression positive."""
    body_accelerations: Floats
    """(steps, bodies), m/s², upward at each centre of mass."""
    states: Floats | None = field(default=None, repr=False)
    """(steps, n): z, ż and the extra inputs. Only `Crossing.vehicle_motion` asks for them."""

    @property
    def passage(self) -> Passage:
        """What was driven, and how."""
        return self.journey.passage

    @property
    def time(self) -> Floats:
        """Of each step, s."""
        return self.journey.time

    @property
    def wheel_x(self) -> Floats:
        """(steps, wheels): each wheel's distance along the road, m."""
        return self.journey.wheels_at(self.time)

    @property
    def axle_forces(self) -> Floats:
        """(steps, axles): the sum of each axle's wheel forces, N."""
        axle = self.passage.vehicle.wheels.axle
        return np.add.reduceat(self.wheel_forces, np.flatnonzero(np.diff(axle, prepend=-1)), 1)

    @property
    def dynamic_load_coefficients(self) -> Floats:
        """Each wheel force's standard deviation over its mean, while the vehicle is crossing."""
        return wheel_statistics(self)[0].copy()

    @property
    def lift_off(self) -> float:
        """The share of its crossing during which a wheel is in the air."""
        return self._scatter[1]

    @cached_property
    def _scatter(self) -> tuple[Floats, float]:
        arrives, leaves = (step - self.journey.first for step in self.journey.on_deck)
        return _scatter_of(np.ascontiguousarray(self.wheel_forces), arrives, leaves + 1)


def peak_body_acceleration(ride: Ride) -> float:
    """Of any body while the vehicle is crossing, m/s²."""
    arrives, leaves = (step - ride.journey.first for step in ride.journey.on_deck)
    return float(np.abs(ride.body_accelerations[arrives : leaves + 1]).max(initial=0))


def wheel_statistics(ride: Ride) -> Floats:
    """(2, wheels): the dynamic load coefficients, and the largest forces."""
    return ride._scatter[0]


@brief
def _scatter_of(whole: Floats, arrives: int, gone: int) -> tuple[Floats, float]:
    """Each wheel's deviation over its mean and its peak, and the share of steps with no force."""
    forces = whole[arrives:gone]
    steps, wheels = forces.shape
    # Sums are taken about the first row, so that a constant force gives exactly zero.
    sums, squares, lifted = np.zeros(wheels), np.zeros(wheels), 0
    for n in range(steps):
        in_air = False
        for w in range(wheels):
            change = forces[n, w] - forces[0, w]
            sums[w] += change
            squares[w] += change * change
            in_air |= forces[n, w] <= 0
        lifted += in_air
    statistics = np.zeros((2, wheels))
    for w in range(wheels):
        mean = sums[w] / steps
        statistics[0, w] = max(squares[w] / steps - mean * mean, 0.0) ** 0.5 / (forces[0, w] + mean)
    for n in range(len(whole)):
        for w in range(wheels):
            statistics[1, w] = max(statistics[1, w], whole[n, w])
    return statistics, lifted / steps


@dataclass(frozen=True, eq=False)
class Crossing:
    """The bridge's histories, from the first wheel's arrival until its vibration has died away."""

    basis: Basis
    """The bridge that was crossed."""
    time_step: float
    """The time between rows of the histories, s."""
    first_step: int
    outputs: Floats
    """(steps, n): the responses, then the accelerations of those that are displacements."""
    rides: tuple[Ride, ...]
    """The wheel forces and body accelerations of each passage, in order."""
    exit_state: BridgeState
    """The bridge as the last ride ends."""
    convergence: tuple[tuple[float, float], ...] = ()
    """For each whole-history pass, the largest change of a wheel force and of a response, as
    shares of the static load and of the response's peak."""
    dynamic_modes: Floats | None = None
    """(steps, modes): q − Q/ω², if it was asked for."""
    _follow: Callable[[int], list[VehicleMotion]] | None = field(default=None, repr=False)

    def __repr__(self) -> str:
        return brief_repr(self)

    @property
    def time(self) -> Floats:
        """Of each step, s, on the clock of the passages' delays."""
        return (self.first_step + np.arange(len(self.outputs))) * self.time_step

    @property
    def responses(self) -> Floats:
        """(steps, responses), in the order of the basis."""
        return self.outputs[:, : len(self.basis.responses)]

    def response(self, name: str) -> Floats:
        """One detail's history, in SI units."""
        return self.outputs[:, self.basis.index(name)]

    def vehicle_motion(self, index: int = 0) -> VehicleMotion:
        """All of the motion of the vehicle of `rides[index]`, at each of `time`.

        The first call solves the crossing again, so that other crossings need not keep it all.
        """
        if not -len(self.rides) <= index < len(self.rides):
            raise InputError(f"The vehicles are counted from 0 to {len(self.rides) - 1}.")
        warn_of_plain_contact(self.basis, self.rides[index].passage)
        return self._motions[index]

    @cached_property
    def _motions(self) -> list[VehicleMotion]:
        if self._follow is None:
            raise InputError("Only a crossing that `cross` has solved can give a vehicle's motion.")
        return self._follow(self.first_step + len(self.outputs) - 1)

    def acceleration(self, name: str) -> Floats:
        """The upward acceleration of a deflection detail, m/s², from the modes kept."""
        columns, index = displacement_columns(self.basis), self.basis.index(name)
        if index not in columns:
            raise InputError(f'"{name}" is not a deflection, so it has no acceleration.')
        return self.outputs[:, len(self.basis.responses) + columns.index(index)]
