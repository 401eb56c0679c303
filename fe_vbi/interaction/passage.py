"""One vehicle's way over the bridge."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis, Track, static_history
from fe_vbi.display import show
from fe_vbi.errors import InputError, warn
from fe_vbi.interaction.travel import Travel
from fe_vbi.road import Profile
from fe_vbi.road.features import in_lane
from fe_vbi.units import si
from fe_vbi.vehicles import Vehicle, named_vehicle

_TOP_SPEED = 140.0  # m/s, where a vehicle that is given no final speed stops gaining
_CLEAR = 0.5  # m beyond the deck, which the last axle must reach


@dataclass(frozen=True, eq=False, init=False)
class Passage:
    """A vehicle at `speed` along the lane at y = `lane_centre`, on `road` (or smooth).

    It travels towards +x if `direction` is 1, and towards −x if it is −1. At the time `delay` its
    front axle reaches the deck, vibrating as the road behind it has made it. If `start` is given,
    the front axle is instead at x = `start` at that time, in static equilibrium. With an
    `acceleration`, its speed changes from the moment that its front axle reaches the deck.
    """

    vehicle: Vehicle
    """What is driven."""
    speed: float
    """Its speed as it reaches the deck, m/s."""
    lane_centre: float
    """The y of its centre line, m."""
    road: Profile | None
    """The road's profile, or None for a smooth road."""
    direction: int
    """1 if it drives towards +x, and −1 towards −x."""
    delay: float
    """When its front axle reaches the deck, or is at `start`, s."""
    start: float | None
    """The x at which its front axle starts in static equilibrium, m. None for a run-up."""
    # An instance holds these only if they are given, since saved crossings are named by `vars`.
    acceleration: float = 0.0
    """Along its way, m/s²: negative for braking."""
    final_speed: float | None = None
    """The speed at which the acceleration ends, m/s, or None."""
    fine_contact: bool | None = None
    """Whether its wheels feel smooth mode shapes and the deck's local dip, as a drive-by signal
    needs. By default they do on a surface of shells, if it is under 7.5 t."""
    _has_lane = True

    def __init__(
        self,
        vehicle: Vehicle | str,
        speed: float | str,
        lane_centre: float | str | None = None,
        road: Profile | None = None,
        direction: int = 1,
        delay: float | str = 0.0,
        start: float | str | None = None,
        acceleration: float | str = 0.0,
        final_speed: float | str | None = None,
        fine_contact: bool | None = None,
    ) -> None:
        if not isinstance(vehicle, Vehicle | str):
            raise InputError(
                'The vehicle is a name such as "HS20-44", or a Vehicle: see fe_vbi.vehicles. That '
                "of a project is project.traffic.built_vehicle."
            )
        if not isinstance(road, Profile | None):
            raise InputError(
                "The road is a Profile, as from project.road.profile() or Profile.from_points."
            )
        values: dict[str, Any] = {
            "vehicle": named_vehicle(vehicle) if isinstance(vehicle, str) else vehicle,
            "speed": si(speed, "m/s"),
            "lane_centre": 0.0 if lane_centre is None else si(lane_centre, "m"),
            "road": road,
            "direction": direction,
            "delay": si(delay, "s"),
            "start": None if start is None else si(start, "m"),
        }
        if values["speed"] <= 0:
            raise InputError(f"The speed must be above zero, not {speed}; direction=-1 turns back.")
        if direction not in (1, -1):
            raise InputError(f"The direction is 1 or -1, not {direction!r}.")
        if rate := si(acceleration, "m/s^2"):
            values["acceleration"] = rate
        if final_speed is not None:
            values["final_speed"] = si(final_speed, "m/s")
            check_final_speed(values["speed"], rate, values["final_speed"])
        if fine_contact is not None:
            values["fine_contact"] = fine_contact
        self.__dict__.update(values, **({"_has_lane": False} if lane_centre is None else {}))

    def tracks(self, basis: Basis) -> list[Track]:
        """The track under each wheel."""
        if not (self._has_lane or basis.deck.is_beam):
            warn("The passage has no lane_centre, so it runs along y = 0, often the first girder.")
        return [basis.track(self.lane_centre + y) for y in self.vehicle.wheels.lateral.tolist()]

    def x_per_metre(self, basis: Basis) -> float:
        """The change of x for each metre driven: not ±1 where the lane is curved."""
        return self.direction / basis.deck.alignment.stretch(self.lane_centre)

    def motion(self, basis: Basis) -> tuple[float, float]:
        """The front axle's x at time zero, and dx/dt, at its first speed."""
        velocity = self.speed * self.x_per_metre(basis)
        entry = basis.deck.extent[:: self.direction][0]
        return (entry if self.start is None else self.start) - velocity * self.delay, velocity

    def travel(self, basis: Basis) -> Travel:
        """Where the front axle is at each time. A vehicle that would never leave is refused."""
        origin, velocity = self.motion(basis)
        if not self.acceleration:
            return Travel(origin, velocity)
        front = np.flatnonzero(self.vehicle.wheels.axle == 0)
        tracks = self.tracks(basis)
        entry = float(np.mean([tracks[w].x[:: self.direction][0] for w in front]))
        begins = (entry - origin) / velocity
        if self.start is not None:
            begins = max(begins, self.delay)
        final = self.final_speed or (max(_TOP_SPEED, self.speed) if self.acceleration > 0 else 0.0)
        ends = begins + (final - self.speed) / self.acceleration
        travel = Travel(origin, velocity, self.acceleration * self.x_per_metre(basis), begins, ends)
        if final == 0 and (self._clear_x(basis) - travel.x(ends)) * self.direction >= 0:
            stopping = show(self.speed**2 / (-2 * self.acceleration), "position")
            raise InputError(
                f'"{self.vehicle.name}" would stop after {stopping}, before it has left the '
                'bridge. Brake less, or give a final_speed such as "5 km/h" to roll off at.'
            )
        return travel

    def top_speed(self, basis: Basis) -> float:
        """The greatest until it has left the bridge, m/s."""
        if self.acceleration <= 0:
            return self.speed
        travel = self.travel(basis)
        return (
            self.speed * float(travel.rate(travel.time_at(self._clear_x(basis)))) / travel.velocity
        )

    def _clear_x(self, basis: Basis) -> float:
        """The front axle's x once the last has left the deck."""
        leave = basis.deck.extent[:: self.direction][1] + _CLEAR * self.direction
        return leave - float(self.wheel_offsets(basis)[-1])

    def wheel_offsets(self, basis: Basis) -> Floats:
        """Each wheel's x less the front axle's."""
        return -self.vehicle.wheels.behind * self.x_per_metre(basis)


def check_final_speed(speed: float, acceleration: float, final_speed: float) -> None:
    """Refuse a final speed that the acceleration never reaches."""
    if not acceleration:
        raise InputError("final_speed has no meaning without an acceleration")
    if not 0 < final_speed < math.inf or (final_speed - speed) * acceleration < 0:
        side = "below the speed, and above zero," if acceleration < 0 else "above the speed"
        raise InputError(f"final_speed must be {side} for this acceleration")


def in_its_lane(basis: Basis, passage: Passage) -> Passage:
    """The same with its road's features placed where its own wheels meet them."""
    if passage.road is None:
        return passage
    road = in_lane(
        passage.road, passage.lane_centre, passage.vehicle.track_width, basis.support_lines
    )
    return passage if road is passage.road else on_road(passage, road)


def on_road(passage: Passage, road: Profile | None) -> Passage:
    """The same on another road, without the cost of reading its units again."""
    other = copy.copy(passage)
    vars(other)["road"] = road
    return other


def as_passages(basis: Basis, passages: Passage | Sequence[Passage]) -> list[Passage]:
    """One passage or several as a list, with a plain message for any other argument."""
    if not isinstance(basis, Basis):
        raise InputError("Pass a Basis first: fe_vbi.build_basis(project), or results.basis.")
    listed = list(passages) if isinstance(passages, Sequence) else [passages]
    if not listed or not all(isinstance(passage, Passage) for passage in listed):
        raise InputError('A crossing needs at least one passage: Passage("HS20-44", "80 km/h").')
    return listed


def static_crossing(basis: Basis, passage: Passage | Sequence[Passage]) -> tuple[Floats, Floats]:
    """The front axle's x in the order driven, and the exact static responses (len(x), n) there.

    With a list, the passages load the bridge together, and x is that of the first one.
    """
    passage, *others = as_passages(basis, passage)
    if others:
        time, responses = static_in_time(basis, [passage, *others])
        origin, velocity = passage.motion(basis)
        return origin + velocity * time, responses
    offsets, loads = passage.wheel_offsets(basis), passage.vehicle.wheels.load
    x, responses = static_history(zip(passage.tracks(basis), offsets, loads, strict=True))
    return x[:: passage.direction], responses[:: passage.direction]


def static_in_time(basis: Basis, passages: Sequence[Passage]) -> tuple[Floats, Floats]:
    """Times, and the exact static responses (len(times), n) to all the passages together."""
    histories = []
    for passage in passages:
        x, responses = static_crossing(basis, passage)
        histories.append((passage.travel(basis).time_at(x), responses))
    appears = [-np.inf if passage.start is None else passage.delay for passage in passages]
    time = np.unique(np.concatenate([appears, *(times for times, _ in histories)]))
    time = time[np.isfinite(time) & (time >= min(appears))]
    total = np.zeros((len(time), len(basis.responses)))
    for (times, responses), first in zip(histories, appears, strict=True):
        for column, response in zip(total.T, responses.T, strict=True):
            column += np.interp(time, times, response, left=0, right=0) * (time >= first)
    return time, total
