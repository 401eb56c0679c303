"""A stream with its dynamics, as events: every truck coupled to the bridge, which rings on.

A block begins with the earlier trucks that the bridge still remembers, so the cuts leave no trace,
even where the deck is never empty.
"""

import math
from collections.abc import Iterator

import numpy as np

from fe_vbi.analysis.pipeline.events import Driven, block_size
from fe_vbi.analysis.pipeline.store import basis_hash
from fe_vbi.analysis.stream.corners import pack_corners
from fe_vbi.analysis.stream.driving import Driving
from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis
from fe_vbi.errors import warn
from fe_vbi.hashing import content_hash
from fe_vbi.interaction.bridge_modes import (
    LONGEST_FREE_VIBRATION,
    decay_rates,
    steps_of_each,
)
from fe_vbi.interaction.corner_loop import drive
from fe_vbi.interaction.corner_run_up import run_up
from fe_vbi.interaction.corners import Convoys, Corners, State
from fe_vbi.interaction.journey import ENTRY_RAMP
from fe_vbi.interaction.motion import Contacts, Motion, Ringing
from fe_vbi.interaction.ringing import longest_ringing
from fe_vbi.lanes import aligned_empty, padded
from fe_vbi.road import Profile
from fe_vbi.traffic.static import Placed, event_starts

_TRUCKS_IN_A_BLOCK = 100
_MOST_TRUCKS_BY_PROBES, _FEWEST_TRUCKS = 1_000_000, 10  # so that a block takes only seconds
_STEPS_AT_ONCE = 2**16
_FORGOTTEN = 1e-3  # of its amplitude: a vibration that has decayed this far
_RINGING_STEPS = 60, 12  # in a period of the lowest mode, and of the highest


class DynamicStream:
    is_joined = True

    def __init__(self, basis: Basis, placed: Placed, driving: Driving) -> None:
        self._arrivals, self._x_per_metre, self._driving = (
            placed.arrivals,
            placed.x_per_metre,
            driving,
        )
        time, speed = placed.arrivals.time, placed.arrivals.speed
        margin = ENTRY_RAMP / (speed * np.abs(placed.x_per_metre))
        self._arrives = np.minimum.accumulate((time - margin)[::-1])[::-1]
        self._all_gone = np.maximum.accumulate(time + placed.distances / speed + margin)
        self._convoys = event_starts(self._arrives, self._all_gone)
        self._memory = _memory(basis)
        self.size = self.samples = len(time)

    def per_event(self, binned_probes: int | None) -> int:
        most = max(_MOST_TRUCKS_BY_PROBES // (binned_probes or 1), _FEWEST_TRUCKS)
        # A convoy's motion is held whole, so in a jam only the block's size limits the memory.
        has_a_jam = np.diff(self._convoys, append=self.size).max() > _TRUCKS_IN_A_BLOCK
        usual = _TRUCKS_IN_A_BLOCK if has_a_jam else block_size(_TRUCKS_IN_A_BLOCK, self.size)
        return min(usual, most)

    def key(self, basis: Basis) -> str:
        parts = self._arrivals, self._driving.key(), self.per_event(1)
        return content_hash((basis_hash(basis), parts))

    def road_of(self, truck: int) -> Profile:
        convoy = np.searchsorted(self._convoys, truck, side="right") - 1
        sample = int(self._driving.sample(convoy / len(self._convoys)))
        return self._driving.roads(sample)[self._arrivals.lane[truck]]

    def drive(self, basis: Basis, passages: range, is_binned: bool) -> Driven:
        """The motion from the arrival of the first truck to that of the next block's."""
        first, end, driving = passages.start, passages.stop, self._driving
        zero = self._arrives[first]
        until = self._arrives[end] - zero if end < self.size else math.inf
        remembered = int(np.searchsorted(self._all_gone, zero - self._memory))
        low, high = np.searchsorted(self._convoys, [remembered + 1, end])
        starts = np.array([remembered, *self._convoys[low:high], end])
        taken = slice(remembered, end)
        tracks, shares, corners, truck = pack_corners(
            basis, self._arrivals[taken], self._x_per_metre[taken], driving.suspension, zero
        )
        truck += remembered
        # Free vibration is exact at any step, which need only catch its peaks.
        ringing_dt = 1 / max(basis.frequencies_hz[[0, -1]] * _RINGING_STEPS) if self._memory else 1
        convoys, waits = self._timed(basis, starts, truck, (zero, until), ringing_dt)
        sample = driving.sample((low - 1 + np.arange(len(waits))) / len(self._convoys))
        order, state = _after_run_up(corners, convoys, sample, driving)
        modal = padded(np.zeros((1, 2, len(basis.omega))))
        batches = list(_batches(convoys, sample))
        # Each batch takes the place of the last, since fresh memory is slow.
        most_rows = max(
            convoys.rows[some.stop - 1, 2] - convoys.rows[some.start, 0] for some in batches
        )
        room = np.add.reduceat(_most_contacts(corners, convoys), [some.start for some in batches])
        all_modes = aligned_empty((int(most_rows), modal.shape[2]))
        all_contacts = Contacts.room_for(len(all_modes), int(room.max()))
        for some in batches:
            own = convoys.take(some)
            bridge = steps_of_each(basis, np.column_stack([waits[some], own.dt]).ravel())
            modal = padded(modal[-1:].repeat(len(own.dt) + 1, axis=0))
            modes = all_modes[: own.rows[-1, -1]]
            contacts = all_contacts._replace(start=all_contacts.start[: len(modes) + 1])
            roadway = driving.roadway(int(sample[some.start]))
            drive(tracks, corners, order, state, roadway, own, bridge, modal, contacts, modes)
            ringing = Ringing.filled(basis, modal[1:], ringing_dt, own.rows[:, 1:], modes)
            lifting = 0
            if some.stop == len(waits):
                lifting = len(np.unique(truck[(state.lifted > 0) & (truck >= first)]))
            yield Motion(shares, contacts, modes, ringing, lifting)

    def _timed(
        self, basis: Basis, starts: Ints, truck: Ints, block: tuple[float, float], ringing_dt: float
    ) -> tuple[Convoys, Floats]:
        """The convoys between the trucks `starts`, and how long the deck is empty before each.

        `truck` is that of each corner. `block` holds the zero of their clock, and its last time.
        """
        zero, until = block
        begins = self._arrives[starts[:-1]] - zero
        ends = np.minimum(self._all_gone[starts[1:] - 1] - zero, until)
        speeds = self._arrivals.speed[starts[0] : starts[-1]]
        fastest = np.maximum.reduceat(speeds, starts[:-1] - starts[0])
        dt = np.array([self._driving.time_step(speed) for speed in fastest.tolist()])
        before, last = np.floor(begins / dt), np.ceil(ends / dt) - (ends == until)
        following = np.append(begins[1:], until)
        free = np.minimum(following - last * dt - ringing_dt, longest_ringing(basis))
        free[ends == until] = 0.0  # The block ends under load, so the bridge is not free.
        # The trucks before the block only set the bridge going.
        rows = np.array([last - np.maximum(before, -1), np.ceil(free / ringing_dt)]).clip(0)
        bounds = np.append(0, (rows * (following > 0)).T.cumsum()).astype(np.int64)
        corners = np.searchsorted(truck, starts)
        convoys = Convoys(
            corners=np.column_stack([corners[:-1], corners[1:]]),
            dt=dt,
            steps=np.column_stack([before, last]).astype(np.int64),
            rows=np.column_stack([bounds[:-1:2], bounds[1::2], bounds[2::2]]),
        )
        return convoys, np.append(0, (before * dt)[1:] - (last * dt)[:-1]).clip(0)


def _after_run_up(
    corners: Corners, convoys: Convoys, sample: Ints, driving: Driving
) -> tuple[Ints, State]:
    """The corners in their order of arrival, and their state as each joins its convoy."""
    convoy = np.arange(len(sample)).repeat(np.diff(convoys.corners).ravel())
    dt, road, (before, last) = convoys.dt[convoy], sample[convoy], convoys.steps[convoy].T
    joins = np.maximum(before, np.minimum(np.floor(corners.on_deck[:, 0] / dt), last))
    wheel, body = np.zeros((len(corners.x), 5)), np.zeros((len(joins), 3))
    state = State(wheel, body, joins.astype(np.int64), np.zeros(len(joins), np.int64))
    for own_dt, own_road in set(zip(convoys.dt.tolist(), sample.tolist(), strict=True)):
        which = np.flatnonzero((dt == own_dt) & (road == own_road))
        run_up(corners, which, joins[which] * own_dt, driving.roadway(own_road), own_dt, state)
    return np.lexsort((corners.on_deck[:, 0], convoy)), state


def _most_contacts(corners: Corners, convoys: Convoys) -> Ints:
    """For each convoy, a bound on its steps on the deck, summed over its wheels."""
    wheels, first = np.diff(corners.wheels), convoys.corners[:, 0]
    seconds = np.add.reduceat(np.ptp(corners.on_deck, axis=1) * wheels, first)
    return (seconds / convoys.dt).astype(np.int64) + 2 * np.add.reduceat(wheels, first) + 1


def _batches(convoys: Convoys, sample: Ints) -> Iterator[slice]:
    """Convoys on one road sample, few enough for their motion to take little memory."""
    is_new = (np.diff(convoys.rows[:, 0] // _STEPS_AT_ONCE) > 0) | (np.diff(sample) > 0)
    cuts = [0, *(np.flatnonzero(is_new) + 1).tolist(), len(sample)]
    return map(slice, cuts[:-1], cuts[1:])


def _memory(basis: Basis) -> float:
    """For how many seconds the bridge remembers a truck."""
    rates = np.minimum(basis.damping_ratios, 1) * basis.omega
    if basis.damping_coupling is not None:
        rates = decay_rates(basis)
    slowest = float(rates.min(initial=math.inf))
    memory = -math.log(_FORGOTTEN) / max(slowest, 1e-9)
    if memory > 2 * LONGEST_FREE_VIBRATION:
        warn(
            f"The bridge is still vibrating {LONGEST_FREE_VIBRATION:.0f} s after a truck has left, "
            "and later cycles are not counted. Check the damping."
        )
    return min(memory, 2 * LONGEST_FREE_VIBRATION)
