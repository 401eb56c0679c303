"""A stream of trucks: who reaches the bridge when, where and how fast."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fe_vbi.arrays import Floats, Ints
from fe_vbi.compiled import kernel
from fe_vbi.errors import InputError, warn
from fe_vbi.traffic.fleets import Fleet
from fe_vbi.traffic.flow import Flow
from fe_vbi.traffic.recording import Recording
from fe_vbi.traffic.trucks import Trucks
from fe_vbi.units import DAY

MOST_TRUCKS = 10_000_000
FURTHEST_WANDER = 3.0  # standard deviations

_CLOSEST_RECORDED = 0.1  # s between axles of two trucks: any closer and their bodies would overlap
_NOTABLE_SHARE = 0.05
# Wander takes a few fixed values, so that what lies under each wheel line is worked out only once.
_WANDER_STEPS = np.linspace(-FURTHEST_WANDER, FURTHEST_WANDER, 13)


@dataclass(frozen=True, eq=False)
class Arrivals:
    """Passages in order of time. Each is made by the truck at `row` of `trucks`."""

    trucks: Trucks
    """The distinct trucks."""
    row: Ints
    """Each passage's index into `trucks`."""
    time: Floats
    """When the front axle reaches the deck, s."""
    speed: Floats
    """Each truck's speed, m/s."""
    y: Floats
    """The y of each truck's centre line, m."""
    direction: Ints
    """1 towards +x, or −1."""
    lane: Ints
    """Each truck's lane, as an index into the flow's lanes."""

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, which: slice | Ints) -> "Arrivals":
        columns: dict[str, Any] = {f.name: getattr(self, f.name)[which] for f in fields(self)[1:]}
        return replace(self, **columns)


def lone_arrival(
    loads: ArrayLike, spacings: ArrayLike, track: float = 0.0, y: float = 0.0, direction: int = 1
) -> Arrivals:
    """One truck by itself, for its static effect."""
    truck = Trucks.of([("", np.ravel(loads).tolist(), np.ravel(spacings).tolist(), track)])
    first = np.zeros(1, np.int64)
    return Arrivals(truck, first, np.zeros(1), np.ones(1), np.full(1, y), first + direction, first)


def simulate(
    fleet: Fleet, flow: Flow, trucks_per_day: float, days: float = 1.0, *, deck_length: float = 0.0
) -> Arrivals:
    """Random (Poisson) arrivals, in which a truck that comes too soon waits behind its leader.

    Each lane and each truck has its share as nearly as whole numbers allow. No truck gains on its
    leader so as to close the gap within `deck_length`.
    """
    count = round(trucks_per_day * days)
    if not 1 <= count <= MOST_TRUCKS:
        raise InputError(
            f"{trucks_per_day:,.6g} trucks a day for {days:.6g} days are {count:,} trucks. "
            f"A stream has from 1 to {MOST_TRUCKS:,}: change days."
        )
    random = np.random.default_rng(flow.seed)
    shares = np.array([1.0 if lane.share is None else lane.share for lane in flow.lanes])
    _check_capacity(fleet, flow, trucks_per_day * shares.max() / shares.sum())
    lane = _in_proportion(shares, count, random)
    row = np.empty(count, np.int64)
    for index in np.unique(lane):
        mix = fleet.shares[index] if fleet.shares.ndim == 2 else fleet.shares
        row[lane == index] = _in_proportion(mix, int((lane == index).sum()), random)
    time = _times_of_day(flow, count, days, random)
    arrivals = _with_speed_and_wander(
        fleet.trucks, row, time, np.full(count, np.nan), lane, flow, random
    )
    return _with_headways(arrivals, flow.least_gap, deck_length)


def replay(recording: Recording, flow: Flow, *, deck_length: float = 0.0) -> Arrivals:
    """The recorded trucks, each reaching the deck at its recorded time and speed."""
    if recording.time is None:
        raise InputError("The traffic file has no times. Give trucks_per_day to simulate them.")
    rows, lane = recorded_trucks(recording, flow)
    random = np.random.default_rng(flow.seed)
    time = recording.time[rows] + recording.clock_step * random.random(len(rows))
    if recording.clock_step:
        warn(
            f"The traffic file gives times only to {recording.clock_step / 60:.0f} min, so trucks "
            "arrive at random within that. Any convoys that there were are lost."
        )
    arrivals = _with_speed_and_wander(
        recording.vehicles, rows, time, recording.speed[rows], lane, flow, random
    )
    if recording.clock_step:
        return _with_headways(arrivals, flow.least_gap, deck_length)
    apart = _with_headways(arrivals, _CLOSEST_RECORDED, deck_length)
    if (moved := np.count_nonzero(~np.isin(apart.time, time))) > _NOTABLE_SHARE * len(rows):
        warn(
            f"{moved:,} of {len(rows):,} recorded trucks overlap the one before in their lane, and "
            "are put behind it. Check the file's times and lanes."
        )
    return apart


def recorded_trucks(recording: Recording, flow: Flow) -> tuple[Ints, Ints]:
    """The rows of the trucks that use the lanes of `flow`, and the lane of each."""
    numbers = [lane.recorded or place for place, lane in enumerate(flow.lanes, 1)]
    known = len(recording.lanes)
    if max(numbers) > known or (len(numbers) < known and not flow.lanes[0].recorded):
        listed = "; ".join(f"{n}: {name}" for n, name in enumerate(recording.lanes[:20], 1))
        raise InputError(
            f"The traffic file has {known} lane(s) ({listed}), which stream.lanes does not match. "
            "List one lane for each, or say which one each lane carries, as in recorded = 1."
        )
    on_bridge = np.full(known, -1)
    on_bridge[np.array(numbers) - 1] = range(len(numbers))
    lane = on_bridge[recording.lane[recording.truck_rows]]
    if not (lane >= 0).any():
        raise InputError("The traffic file has no truck (over 3.5 t) in the lanes of the stream.")
    return recording.truck_rows[lane >= 0], lane[lane >= 0]


def _in_proportion(shares: Floats, count: int, random: np.random.Generator) -> Ints:
    """`count` indices in random order, by systematic sampling."""
    marks = (np.arange(count) + random.random()) / count
    drawn = np.searchsorted(np.cumsum(shares)[:-1] / shares.sum(), marks, side="right")
    return random.permutation(drawn)


def _hourly_shares(flow: Flow) -> Floats:
    shares = np.array(flow.hourly_shares or [1.0] * 24)
    return shares / shares.sum()


def _times_of_day(flow: Flow, count: int, days: float, random: np.random.Generator) -> Floats:
    whole_days, part = np.divmod(random.random(count) * days, 1)
    passed = np.concatenate([[0], _hourly_shares(flow).cumsum()])
    return DAY * (whole_days + np.interp(part, passed, np.linspace(0, 1, 25)))


def _check_capacity(fleet: Fleet, flow: Flow, trucks_per_day: float) -> None:
    length = np.average(fleet.trucks.lengths, weights=np.atleast_2d(fleet.shares).sum(axis=0))
    capacity = 3600 / (flow.least_gap + length / flow.speed)
    busiest = trucks_per_day * _hourly_shares(flow).max()
    if busiest > capacity:
        raise InputError(
            f"A lane would carry {busiest:,.0f} trucks in an hour, but at this speed and least_gap "
            f"it has room for {capacity:,.0f}. Lower trucks_per_day or least_gap, or add a lane."
        )


def _with_speed_and_wander(
    trucks: Trucks,
    row: Ints,
    time: Floats,
    speed: Floats,
    lane: Ints,
    flow: Flow,
    random: np.random.Generator,
) -> Arrivals:
    """Arrivals with a random place across the lane, and a random speed where `speed` is NaN."""
    drawn = flow.speed * (1 + flow.speed_cov * random.standard_normal(len(row)).clip(-3, 3))
    wander = _WANDER_STEPS[_in_proportion(np.exp(-(_WANDER_STEPS**2) / 2), len(row), random)]
    y = np.array([each.centre for each in flow.lanes])[lane] + flow.wander * wander
    direction = np.array([each.direction for each in flow.lanes])[lane]
    return Arrivals(trucks, row, time, np.where(np.isnan(speed), drawn, speed), y, direction, lane)


def _with_headways(arrivals: Arrivals, gap: float, deck_length: float) -> Arrivals:
    queue = arrivals[np.argsort(arrivals.time, kind="stable")]
    _follow(queue.time, queue.speed, queue.trucks.lengths[queue.row], queue.lane, gap, deck_length)
    return queue[np.argsort(queue.time, kind="stable")]


@kernel
def _follow(
    time: Floats, speed: Floats, length: Floats, lane: Ints, gap: float, deck_length: float
) -> None:
    """Delay and slow each truck so that it is `gap` behind its leader at both ends of the deck."""
    entry_free, exit_free = np.full(lane.max() + 1, -np.inf), np.full(lane.max() + 1, -np.inf)
    for i in range(len(time)):
        time[i] = max(time[i], entry_free[lane[i]])
        if deck_length > 0 and time[i] + deck_length / speed[i] < exit_free[lane[i]]:
            speed[i] = deck_length / (exit_free[lane[i]] - time[i])
        entry_free[lane[i]] = time[i] + length[i] / speed[i] + gap
        exit_free[lane[i]] = entry_free[lane[i]] + deck_length / speed[i]
