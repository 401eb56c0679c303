"""A passage laid out in time steps: when it begins and ends, and where its wheels are."""

import math
from dataclasses import dataclass

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.errors import InputError, warn
from fe_vbi.interaction.passage import Passage
from fe_vbi.interaction.travel import Travel
from fe_vbi.interaction.vehicle_modes import vehicle_modes

# A tyre rolls onto the deck over its contact length; all at once would ring every mode.
ENTRY_RAMP = 0.25  # m
RUN_UP = 0.5  # s before the deck that is always stepped through, and is kept in the results


@dataclass(frozen=True, eq=False)
class Journey:
    """A passage from step `first` to step `last`. Step n is at the time n·`dt`."""

    passage: Passage
    dt: float
    first: int
    last: int
    on_deck: tuple[int, int]
    """The steps just before its first wheel meets the deck, and just after its last has left."""
    travel: Travel
    """Where the front axle is at any time."""
    offsets: Floats

    @property
    def origin(self) -> float:
        """The front axle's x at time zero, had it kept its first speed."""
        return self.travel.origin

    @property
    def velocity(self) -> float:
        """Its first dx/dt."""
        return self.travel.velocity

    @property
    def time(self) -> Floats:
        return np.arange(self.first, self.last + 1) * self.dt

    @property
    def steps(self) -> int:
        return self.last - self.first + 1

    def wheel_x(self, step: float) -> Floats:
        return self.travel.x(self.dt * step) + self.offsets

    def wheels_at(self, time: Floats) -> Floats:
        """(times, wheels): the x of each."""
        return self.travel.x(time)[:, None] + self.offsets


def plan_journey(basis: Basis, passage: Passage, dt: float, until: float | None) -> Journey:
    """From the run-up until the last wheel has left the deck, or `until` if that is later."""
    entry, leave = basis.deck.extent[:: passage.direction]
    travel, offsets = passage.travel(basis), passage.wheel_offsets(basis)
    ramp = ENTRY_RAMP * passage.direction
    arrives = float(travel.time_at(entry - ramp))
    leaves = float(travel.time_at(leave + ramp - offsets[-1]))
    begins = (
        arrives - _run_up(passage, entry - ramp, travel.velocity)
        if passage.start is None
        else passage.delay
    )
    if leaves <= begins:
        raise InputError(
            f"A vehicle that starts at x = {passage.start:.4g} m in direction "
            f"{passage.direction} never meets the deck, which ends at x = {leave:.4g} m."
        )
    _check_road(basis, passage)
    first = round(begins / dt)
    on_deck = max(first, math.floor(arrives / dt)), math.ceil(leaves / dt)
    last = on_deck[1] if until is None else max(on_deck[1], math.ceil(until / dt))
    return Journey(passage, dt, first, last, on_deck, travel, offsets)


def _run_up(passage: Passage, entry: float, velocity: float) -> float:
    """Seconds to step through, since the state before them is found as if no wheel could lift.

    That leaves a random road's mean damage as it is. A measured road or a bump must be exact, and
    so must the whole approach of a vehicle with friction or bump stops.
    """
    road, mechanics = passage.road, passage.vehicle.mechanics
    if road and road.periodic and not mechanics.is_linear and road.elevation.any():
        return max(RUN_UP, vehicle_modes(mechanics).memory)
    known = [part.extent for part in (road, *road.features) if not part.periodic] if road else []
    since = max(((entry - x) / velocity for extent in known for x in extent), default=0.0)
    return max(RUN_UP, min(since, vehicle_modes(mechanics).memory))


def _check_road(basis: Basis, passage: Passage) -> None:
    """A measured road must lie under every wheel for as long as one is on the deck."""
    road, vehicle = passage.road, passage.vehicle
    if road is None or math.isinf(road.extent[0]) or not vehicle.wheels.k.any():
        return
    start, end = basis.deck.extent
    needed = start - vehicle.length, end + vehicle.length
    if road.extent[0] > needed[0] + 1e-6 or road.extent[1] < needed[1] - 1e-6:
        raise InputError(
            f"The road profile is too short. It covers x = {road.extent[0]:.1f} m to "
            f"{road.extent[1]:.1f} m, but the wheels run from x = {needed[0]:.1f} m to "
            f"{needed[1]:.1f} m while the vehicle is on the bridge. Add approaches with "
            'road.approach = "smooth" or "random", give a longer profile, or move the bridge '
            "along it with road.bridge_start."
        )
    run_up = start - road.extent[0] if passage.direction > 0 else road.extent[1] - end
    # Half the memory brings the slowest mode to 95 % of its amplitude.
    settling = passage.speed * vehicle_modes(vehicle.mechanics).memory / 2
    if passage.start is None and run_up - vehicle.length < settling:
        warn(
            f"The road profile gives a run-up of only {run_up:.0f} m, too short for a vehicle's "
            "slowest vibration to settle. Its motion on arrival may be understated."
        )
