"""Wheel forces and modal coordinates in time, from which any response can be recovered.

σ(t) = Σ F·influence + Σ s·(q − Q/ω²). A detail, a weld and an element of the map differ only in
their influence and their s.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis
from fe_vbi.compiled import kernel
from fe_vbi.interaction.bridge_modes import decay_rates
from fe_vbi.interaction.crossing import Crossing
from fe_vbi.interaction.packing import pack_shares, pack_stations
from fe_vbi.interaction.passage import Passage
from fe_vbi.interaction.ringing import amplitudes, fill_free_modes, longest_ringing
from fe_vbi.lanes import padded


class Columns(NamedTuple):
    """Each probe's response to a load on the deck, and to each mode."""

    rows: Ints
    """(deck points,): the row of `influence` of each point that a wheel can load."""
    influence: Floats
    """(rows, probes): the response to one newton acting downwards."""
    modal: Floats
    """(probes, modes)"""

    @classmethod
    def of(cls, basis: Basis) -> "Columns":
        """Those of the basis's own responses."""
        own = map(np.ascontiguousarray, (basis.influence, basis.modal_response))
        return cls(np.arange(len(basis.influence)), *own)


class WheelPaths(NamedTuple):
    """Each wheel's `x` and `force` (times, wheels), and the `y` (wheels,) of its line."""

    x: Floats
    y: Floats
    force: Floats
    first: int = 0
    """The step of the first row."""


class Contacts(NamedTuple):
    """The wheels that are on the deck, one time step after another."""

    start: Ints
    """(steps + 1,): where each step's wheels begin."""
    station: Ints
    """The station before the wheel."""
    along: Floats
    """How far it is towards the next, from 0 to 1."""
    force: Floats

    @classmethod
    def room_for(cls, steps: int, count: int) -> "Contacts":
        return cls(np.zeros(steps + 1, np.int64), np.empty(count, np.int64), *np.empty((2, count)))


class Ringing(NamedTuple):
    """The stretches of a motion in which the bridge vibrates freely."""

    rows: Ints
    """(stretches, 2): the first step of each, and the one after its last."""
    amplitudes: Floats
    """(stretches, n): of each mode at the start, or of each complex mode if there are dashpots."""
    decay: Floats
    """(n,): by how much the logarithm of each falls in a step."""

    @classmethod
    def filled(
        cls, basis: Basis, states: Floats, dt: float, rows: Ints, modes: Floats
    ) -> "Ringing":
        """Fill the `rows` of `modes` from `states` (stretches, 2, modes), in steps of `dt`."""
        states = states[..., : len(basis.omega)]
        rows = np.ascontiguousarray(rows)
        fill_free_modes(basis, states, dt, rows, modes)
        return cls(rows, amplitudes(basis, states), dt * decay_rates(basis))


@dataclass(frozen=True, eq=False)
class Motion:
    """A stretch of time on the bridge."""

    shares: sparse.csr_array
    """(stations, deck points): how one newton at each station is shared."""
    contacts: Contacts
    modes: Floats
    """(steps, modes): q − Q/ω². With `ringing`, spare columns fill it up to whole lanes."""
    ringing: Ringing | None = None
    """Steps that need be followed only until they are negligible in the responses wanted. The
    motion ends with such a stretch."""
    lifting: int = 0
    """How many of a stream's trucks lift a wheel."""

    def fill_influences(self, columns: Columns, table: Floats) -> None:
        """Fill `table` (vectors, stations, lanes) with each probe's response to one newton."""
        shares = self.shares
        rows, influence = columns.rows[shares.indices], np.ascontiguousarray(columns.influence)
        _share_out(shares.indptr.astype(np.int64), rows, shares.data, influence, table)

    def in_parts(self) -> Iterator["Motion"]:
        """The same, cut after each stretch of free vibration."""
        if self.ringing is None:
            yield self
            return
        (rows, sizes, decay), (start, station, along, force) = self.ringing, self.contacts
        for n, (first, end) in enumerate(pairwise([0, *rows[:, 1].tolist()])):
            own, starts = slice(start[first], start[end]), start[first : end + 1] - start[first]
            contacts = Contacts(starts, station[own], along[own], force[own])
            ringing = Ringing(rows[n : n + 1] - first, sizes[n : n + 1], decay)
            yield Motion(self.shares, contacts, self.modes[first:end], ringing)

    def on_its_own_stations(self) -> "Motion":
        """The same without the stations that no wheel reaches."""
        station = self.contacts.station[: self.contacts.start[-1]]
        is_used = np.zeros(self.shares.shape[0], bool)
        is_used[station] = is_used[station + 1] = True
        contacts = self.contacts._replace(station=(is_used.cumsum() - 1)[station])
        return replace(self, shares=self.shares[is_used], contacts=contacts)

    def deck_loads(self) -> sparse.csr_array:
        """(steps, deck points): the newtons that stand for the wheels."""
        start = self.contacts.start
        station, along, force = (values[: start[-1]] for values in self.contacts[1:])
        parts = np.column_stack([force * (1 - along), force * along]).ravel()
        stations = np.column_stack([station, station + 1]).ravel()
        shape = len(start) - 1, self.shares.shape[0]
        return sparse.csr_array((parts, stations, 2 * start), shape) @ self.shares


def motion_of(
    basis: Basis, paths: Sequence[WheelPaths], modes: Floats, *, has_ramps: bool = False
) -> Motion:
    """Wheels along their `paths`, for as many steps as `modes` has. It may have no columns."""
    lines = [y for path in paths for y in path.y.tolist()]
    track_x, ends = pack_stations(tuple(map(basis.track, lines)))
    ends = ends if has_ramps else ends + np.array([2, -2])
    wheels = ((p.first, x, force) for p in paths for x, force in zip(p.x.T, p.force.T, strict=True))
    of_wheels = []
    for (first, x, force), (low, high) in zip(wheels, ends, strict=True):
        step, places = first + np.arange(len(x)), track_x[low : high + 1]
        on = (x >= places[0]) & (x < places[-1]) & (step >= 0) & (step < len(modes))
        left = np.searchsorted(places, x[on], side="right") - 1
        along = (x[on] - places[left]) / (places[left + 1] - places[left])
        of_wheels.append((step[on], low + left, along, force[on]))
    step, *columns = (np.concatenate(column) for column in zip(*of_wheels, strict=True))
    order = np.argsort(step, kind="stable")
    start = np.searchsorted(step[order], np.arange(len(modes) + 1))
    contacts = Contacts(start, *(column[order] for column in columns))
    return Motion(pack_shares(basis, lines), contacts, modes)


def static_motion(basis: Basis, passages: Sequence[Passage], time: Floats) -> Motion:
    """The wheels at each `time`, with their static loads."""
    paths = []
    for passage in passages:
        travel, offsets = passage.travel(basis), passage.wheel_offsets(basis)
        passing = travel.time_at(np.subtract.outer(basis.deck.extent, offsets))
        first = max(int(np.searchsorted(time, passing.min())) - 1, 0)
        own = time[first : np.searchsorted(time, passing.max()) + 1]
        is_there = (own >= passage.delay) | (passage.start is None)
        x, force = travel.x(own)[:, None] + offsets, passage.vehicle.wheels.load
        paths.append(WheelPaths(x, wheel_y(basis, [passage]), np.outer(is_there, force), first))
    return motion_of(basis, paths, np.empty((len(time), 0)))


def dynamic_motion(crossing: Crossing) -> Motion:
    """Of a crossing that kept its modes."""
    assert crossing.dynamic_modes is not None
    basis, first = crossing.basis, crossing.first_step
    paths = [
        WheelPaths(r.wheel_x, wheel_y(basis, [r.passage]), r.wheel_forces, r.journey.first - first)
        for r in crossing.rides
    ]
    return motion_of(basis, paths, crossing.dynamic_modes, has_ramps=True)


def ringing_motion(crossing: Crossing) -> Motion:
    """`dynamic_motion` of a crossing that was solved without its free vibration, and then that."""
    motion, basis, dt = dynamic_motion(crossing), crossing.basis, crossing.time_step
    loaded, free = len(motion.modes), math.ceil(longest_ringing(basis) / dt)
    modes = padded(np.pad(motion.modes, ((0, free), (0, 0))))
    state = np.array([[crossing.exit_state.displacement, crossing.exit_state.velocity]])
    ringing = Ringing.filled(basis, state, dt, np.array([[loaded, loaded + free]]), modes)
    contacts = motion.contacts._replace(start=np.pad(motion.contacts.start, (0, free), "edge"))
    return Motion(motion.shares, contacts, modes, ringing)


def wheel_y(basis: Basis, passages: Sequence[Passage]) -> Floats:
    """The y of every wheel's line. On a beam they are all one."""
    y = np.concatenate([p.lane_centre + p.vehicle.wheels.lateral for p in passages])
    return np.zeros_like(y) if basis.deck.is_beam else y.round(9)


@kernel
def _share_out(start: Ints, rows: Ints, shares: Floats, influence: Floats, table: Floats) -> None:
    probes, lanes = influence.shape[1], table.shape[2]
    summed = np.zeros(len(table) * lanes)
    for station in range(table.shape[1]):
        for p in range(probes):
            summed[p] = 0.0
        for k in range(start[station], start[station + 1]):
            share, row = shares[k], np.uint64(rows[k])
            for p in range(probes):
                summed[p] += share * influence[row, p]
        for vector in range(len(table)):
            first = np.uint64(vector * lanes)
            for lane in range(np.uint64(lanes)):
                table[vector, station, lane] = summed[first + lane]


def rolling_contacts(
    track_x: Floats, stations: Ints, x: Floats, travel: Floats, load: Floats, steps: int
) -> Contacts:
    """Wheels of constant `load` at x + n·travel, each between its pair of `stations`."""
    passing = np.sort((track_x[stations] - x[:, None]) / travel[:, None], axis=1)
    first, end = np.ascontiguousarray(np.ceil(passing).clip(0, steps).astype(np.int64).T)
    change = np.bincount(first, minlength=steps + 1) - np.bincount(end, minlength=steps + 1)
    contacts = Contacts.room_for(steps, int((end - first).sum()))
    contacts.start[1:] = change[:-1].cumsum().cumsum()
    _roll(track_x, stations, (x, travel, load), first, end, contacts)
    return contacts


@kernel
def _roll(
    track_x: Floats,
    stations: Ints,
    wheels: tuple[Floats, Floats, Floats],
    first: Ints,
    end: Ints,
    contacts: Contacts,
) -> None:
    wheel_x, travel, load = wheels
    start, station, along, force = contacts
    free = start.copy()
    for w in range(len(load)):
        s = low = stations[w, 0]
        high = stations[w, 1] - 1
        for n in range(first[w], end[w]):
            x = wheel_x[w] + n * travel[w]
            while s < high and x >= track_x[s + 1]:
                s += 1
            while s > low and x < track_x[s]:
                s -= 1
            j, length = free[n], track_x[s + 1] - track_x[s]
            station[j], force[j], free[n] = s, load[w], j + 1
            along[j] = (x - track_x[s]) / length if length else 0.0
