"""The coupling loop for a stream's trucks, which come apart into corners.

A corner is one side of a group of axles: a sprung mass M on the wheels m of that side. Every
displacement is upwards from static equilibrium.

    spring    S = kₛ·(z − Z) + cₛ·(ż − Ż)
    contact   F = max(0, F_static + k·(r + w − z) + c·(ṙ + ẇ − ż)),  ẇ = φ·q̇ + v·φ′·q
    corner    m·z̈ = F − F_static − S,  M·Z̈ = Σ S

Corners take Verlet's step, which needs no matrices, so that no two trucks need be alike. The
bridge is as in `coupling`, with one correction in each step. The wheels of the trucks that are on
the deck are stepped side by side, and so are the modes.
"""

from typing import Any, NamedTuple

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.compiled import inline, lean
from fe_vbi.interaction.bridge_modes import BridgeStep
from fe_vbi.interaction.corners import JUST_OVER_ONE, Convoys, Corners, Roadway, State
from fe_vbi.interaction.motion import Contacts
from fe_vbi.lanes import (
    LANES,
    aligned_zeros,
    bits_above,
    interpolate,
    larger,
    load,
    lowest_bit,
    smaller,
    store,
    total,
    zeros,
)

# The rows in which the modes are worked on.
_FORCE, _NEW_FORCE, _COUPLED_Q, _COUPLED_V = range(4)

# Wheels are stepped in one flat array, which holds these rows for each set of lanes in turn.
_ROWS = tuple(np.uint64(LANES * row) for row in range(26))
_LOAD, _PER_MASS, _SPRING_K, _SPRING_C, _TYRE_K, _TYRE_C = _ROWS[:6]
_Z, _V, _A, _ROAD, _ROAD_NEXT, _BODY_Z, _BODY_V, _BODY_A = _ROWS[6:14]
_FIRST_X, _VELOCITY, _ROAD_ORIGIN, _ROAD_ROW, _X, _CONTACT = _ROWS[14:20]
_FROM_X, _TO_X, _PER_METRE, _PASSING, _SPRING, _NEXT_LANES = _ROWS[20:]
# A wheel is between the stations _FROM_X and _TO_X. _PER_METRE is one over their distance, and
# _PASSING is c·v over it. _NEXT_LANES is no row, but the distance to the next set of lanes.
_LANES = np.uint64(LANES)

_ONE = np.uint64(1)  # An unsigned index is quicker, since it cannot count from the end.
_ALL_LANES = 2**LANES - 1


class _Room(NamedTuple):
    """What the loop works in. A convoy's wheels take one slot each, in the order that they join."""

    lanes: Floats
    """Every wheel's gear and motion, in the rows that `_ROWS` lays out."""
    springs: Floats
    """S in each slot, between margins that a corner's wheels can reach into."""
    per_mass: Floats
    """(2·margin + 1, slots): 1/M where the slot so far along is of the same corner, or else 0."""
    corner: Ints
    """The corner of the wheel in each slot."""
    station: Ints
    """The station before the wheel in each slot."""
    on_deck: Ints
    """For each vector of slots, a bit for each wheel that is on the deck."""
    pressing: Floats
    """F of each wheel that is on the deck in this step."""
    under: Floats
    """φ of the same wheels."""
    modes: Floats
    """(4, modes): Q of the last step and of this one, and room for a coupled step's q and q̇."""


def drive(
    tracks: tuple[Floats, Floats],
    corners: Corners,
    order: Ints,
    state: State,
    roadway: Roadway,
    convoys: Convoys,
    bridge: BridgeStep,
    modal: Floats,
    contacts: Contacts,
    dynamic_modes: Floats,
) -> None:
    """Drive the convoys across. `modal[0]` is (q, q̇) before them, and the rest is filled with
    that after each.

    `tracks` holds each station's x and shapes. `bridge` has two steps for each convoy: the wait
    before it, and its time step. Every axis of modes but those of `bridge.coupled` is padded to
    whole lanes.
    """
    sizes, modes = np.diff(corners.wheels)[order], modal.shape[2]
    vectors = int(np.diff(np.append(0, sizes.cumsum())[convoys.corners]).max()) // LANES + 1
    slots, margin = vectors * LANES, int(sizes.max()) - 1
    room = _Room(
        aligned_zeros((vectors * int(_NEXT_LANES),)),
        np.zeros(slots + 2 * margin),
        aligned_zeros((2 * margin + 1, slots)),
        np.zeros(slots, np.int64),
        np.zeros(slots, np.int64),
        np.zeros(vectors, np.int64),
        np.empty(slots),
        aligned_zeros((slots * modes,)),
        aligned_zeros((4, modes)),
    )
    trucks = corners, order, state, roadway, convoys
    _drive(tracks, *trucks, bridge, modal, contacts, dynamic_modes, room)


@lean
def _drive(
    tracks: tuple[Floats, Floats],
    corners: Corners,
    order: Ints,
    state: State,
    roadway: Roadway,
    convoys: Convoys,
    bridge: BridgeStep,
    modal: Floats,
    contacts: Contacts,
    dynamic_modes: Floats,
    room: _Room,
) -> None:
    track_x, shapes = tracks[0], tracks[1].reshape(tracks[1].size)
    road = roadway.heights.reshape(roadway.heights.size)
    last_place, per_spacing = roadway.heights.shape[1] - JUST_OVER_ONE, 1 / roadway.spacing
    filled, at_station, at_along, at_force = contacts
    lanes, springs, per_mass, corner, station, on_deck, pressing, under, work = room
    width, margin = np.uint64(work.shape[1]), np.uint64(len(per_mass) // 2)
    contact = slots = np.uint64(0)
    for i in range(len(convoys.dt)):
        dt, (joined, end), (before, last) = convoys.dt[i], convoys.corners[i], convoys.steps[i]
        first_row, end_row, ringing_end = convoys.rows[i]
        _clear(room, slots)
        # The wheels in the slots before `gone` have left the deck, and `slots` are in use.
        now, gone, slots = modal[i + 1], np.uint64(0), np.uint64(0)
        for m in range(now.shape[1]):
            now[0, m], now[1, m], work[_FORCE, m] = modal[i, 0, m], modal[i, 1, m], 0.0
        _predict_bridge(bridge.each[2 * i], bridge.coupled[2 * i], now, work)
        each, coupled = bridge.each[2 * i + 1], bridge.coupled[2 * i + 1]
        for n in range(before + 1, last + 1):
            while joined < end and state.joins[order[joined]] < n:
                slots = _join(room, slots, corners, order[joined], state, roadway)
                joined += 1
            _predict_bridge(each, coupled, now, work)
            time, row, loaded = n * dt, end_row - 1 - (last - n), np.uint64(0)
            vectors = range(gone // _LANES, (slots + _LANES - _ONE) // _LANES)
            for vector in vectors:
                first, w = vector * _LANES, vector * _NEXT_LANES
                x = load(lanes, (w + _FIRST_X,)) + load(lanes, (w + _VELOCITY,)) * time
                store(lanes, (w + _X,), x)
                ahead = interpolate(road, _on_road(lanes, w, x, dt, per_spacing, last_place))
                store(springs, (first + margin,), _predict_wheels(lanes, w, ahead, dt))
                staying = bits_above(load(lanes, (w + _TO_X,)), x)
                moved = _ALL_LANES & ~staying | bits_above(load(lanes, (w + _FROM_X,)), x)
                while moved:
                    slot, moved = first + np.uint64(lowest_bit(moved)), moved & moved - 1
                    _next_stretch(room, slot, track_x, corners.stations)
                left = on_deck[vector]
                while left:
                    lane, left = np.uint64(lowest_bit(left)), left & left - 1
                    own, s = w + lane, station[first + lane]
                    along = (lanes[own + _X] - lanes[own + _FROM_X]) * lanes[own + _PER_METRE]
                    places = np.uint64(s) * width, loaded * width
                    push = _deck(lanes, own, shapes, along, now, under, places)
                    force = max(0.0, lanes[own + _CONTACT] + push)
                    lanes[own + _CONTACT] = pressing[loaded] = force
                    if force == 0:
                        state.lifted[corner[first + lane]] = 1
                    here = contact + loaded
                    at_station[here], at_along[here], at_force[here] = s, along, force
                    loaded += _ONE
            _press(pressing, under, loaded, work)
            if coupled.shape[1]:
                _correct_coupled(coupled, now, work)
            _correct_bridge(each, now, work)
            for vector in vectors:
                _correct_wheels(lanes, np.uint64(vector), springs, per_mass, dt)
            while gone < slots and time >= corners.on_deck[np.uint64(corner[gone]), 1]:
                gone += _ONE
            if row >= first_row:
                contact += loaded
                filled[np.uint64(row + 1)] = contact
                for m in range(0, now.shape[1], LANES):
                    static = load(work, (_FORCE, m)) * load(each, (8, m))
                    store(dynamic_modes, (row, m), load(now, (0, m)) - static)
        for row in range(end_row, ringing_end):
            filled[np.uint64(row + 1)] = contact


@inline
def _clear(room: _Room, slots: np.uint64) -> None:
    """An empty slot has no gear, and never comes to the deck."""
    nothing = zeros(room.lanes)
    for vector in range(np.int64(slots) // LANES + 1 if slots else len(room.corner) // LANES):
        w = np.uint64(vector) * _NEXT_LANES
        for row in range(w, w + _NEXT_LANES, _LANES):
            store(room.lanes, (row,), nothing)
        store(room.lanes, (w + _TO_X,), nothing + np.inf)
        for offset in range(len(room.per_mass)):
            store(room.per_mass, (offset, vector * LANES), nothing)
        room.on_deck[vector] = 0


@inline
def _place(slot: np.uint64) -> np.uint64:
    """The index of the wheel in this slot, within the first row of its lanes."""
    return slot // _LANES * _NEXT_LANES + slot % _LANES


@lean
def _join(
    room: _Room, slot: np.uint64, corners: Corners, c: int, state: State, roadway: Roadway
) -> np.uint64:
    """Put a corner's wheels into the slots from `slot` on. Returns the next that is free."""
    lanes, path, margin = room.lanes, corners.road[c], len(room.per_mass) // 2
    wheels = range(corners.wheels[c], corners.wheels[c + 1])
    for wheel in wheels:
        w = np.int64(_place(slot))
        for column in range(6):
            lanes[w + np.int64(_LOAD) + column * LANES] = corners.gear[wheel, column]
        for column in range(5):
            lanes[w + np.int64(_Z) + column * LANES] = state.wheel[wheel, column]
        for column in range(3):
            lanes[w + np.int64(_BODY_Z) + column * LANES] = state.body[c, column]
        own = _place(slot)
        lanes[own + _FIRST_X], lanes[own + _VELOCITY] = corners.x[wheel], corners.velocity[c]
        lanes[own + _ROAD_ORIGIN] = roadway.origins[path]
        lanes[own + _ROAD_ROW] = path * roadway.heights.shape[1]
        lanes[own + _TO_X] = -np.inf
        for other in wheels:
            room.per_mass[margin + other - wheel, slot] = 1 / corners.mass[c]
        room.corner[slot], room.station[slot] = c, corners.stations[c, 0]
        slot += _ONE
    return slot


@inline
def _on_road(
    lanes: Floats, w: np.uint64, x: Any, dt: float, per_spacing: float, last_place: float
) -> Any:
    """Where the wheels will be, a step after `x`, among all the road's heights."""
    ahead = x + dt * load(lanes, (w + _VELOCITY,))
    place = (ahead - load(lanes, (w + _ROAD_ORIGIN,))) * per_spacing
    return load(lanes, (w + _ROAD_ROW,)) + smaller(larger(place, 0.0), last_place)


@inline
def _predict(lanes: Floats, z_row: np.uint64, dt: float) -> tuple[Any, Any]:
    """Step the displacement. Returns it, and the velocity that the dampers feel."""
    old_v, gain = load(lanes, (z_row + _LANES,)), dt * load(lanes, (z_row + _LANES + _LANES,))
    z = load(lanes, (z_row,)) + dt * (old_v + 0.5 * gain)
    store(lanes, (z_row,), z)
    return z, old_v + gain


@inline
def _correct(lanes: Floats, v_row: np.uint64, acceleration: Any, dt: float) -> None:
    gain = dt / 2 * (load(lanes, (v_row + _LANES,)) + acceleration)
    store(lanes, (v_row,), load(lanes, (v_row,)) + gain)
    store(lanes, (v_row + _LANES,), acceleration)


@inline
def _predict_wheels(lanes: Floats, w: np.uint64, ahead: Any, dt: float) -> Any:
    """Find F on a rigid road before lift-off, and return S. `ahead` is r a further step on.

    The road's slope is centred, which keeps the whole impulse of an edge.
    """
    behind, here = load(lanes, (w + _ROAD,)), load(lanes, (w + _ROAD_NEXT,))
    (z, v), (body_z, body_v) = _predict(lanes, w + _Z, dt), _predict(lanes, w + _BODY_Z, dt)
    spring = load(lanes, (w + _SPRING_K,)) * (z - body_z)
    spring = spring + load(lanes, (w + _SPRING_C,)) * (v - body_v)
    force = load(lanes, (w + _LOAD,)) + load(lanes, (w + _TYRE_K,)) * (here - z)
    force = force + load(lanes, (w + _TYRE_C,)) * ((ahead - behind) * (0.5 / dt) - v)
    store(lanes, (w + _ROAD,), here)
    store(lanes, (w + _ROAD_NEXT,), ahead)
    store(lanes, (w + _SPRING,), spring)
    store(lanes, (w + _CONTACT,), force)
    return spring


@inline
def _correct_wheels(
    lanes: Floats, vector: np.uint64, springs: Floats, per_mass: Floats, dt: float
) -> None:
    """Each wheel has its own copy of its corner's sprung mass."""
    first, w, of_body = vector * _LANES, vector * _NEXT_LANES, zeros(lanes)
    for offset in range(np.uint64(len(per_mass))):
        of_body = of_body + load(per_mass, (offset, first)) * load(springs, (first + offset,))
    force = larger(load(lanes, (w + _CONTACT,)), 0.0) - load(lanes, (w + _LOAD,))
    of_wheel = (force - load(lanes, (w + _SPRING,))) * load(lanes, (w + _PER_MASS,))
    _correct(lanes, w + _V, of_wheel, dt)
    _correct(lanes, w + _BODY_V, of_body, dt)


@inline
def _next_stretch(room: _Room, slot: np.uint64, track_x: Floats, stations: Ints) -> None:
    """Note between which stations a wheel now is, or that it is off the deck."""
    lanes, w, c = room.lanes, _place(slot), np.uint64(room.corner[slot])
    x, bit = lanes[w + _X], 1 << np.int64(slot % _LANES)
    enters, leaves = track_x[np.uint64(stations[c, 0])], track_x[np.uint64(stations[c, 1])]
    if not enters <= x < leaves:
        lanes[w + _FROM_X], lanes[w + _TO_X] = (-np.inf, enters) if x < enters else (leaves, np.inf)
        room.on_deck[slot // _LANES] &= ~bit
        return
    s = np.uint64(room.station[slot])
    while x >= track_x[s + _ONE]:
        s += _ONE
    while x < track_x[s]:
        s -= _ONE
    lanes[w + _FROM_X], lanes[w + _TO_X] = track_x[s], track_x[s + _ONE]
    lanes[w + _PER_METRE] = per_metre = 1 / (track_x[s + _ONE] - track_x[s])
    lanes[w + _PASSING] = lanes[w + _TYRE_C] * lanes[w + _VELOCITY] * per_metre
    room.station[slot] = s
    room.on_deck[slot // _LANES] |= bit


@inline
def _deck(
    lanes: Floats,
    w: np.uint64,
    shapes: Floats,
    along: float,
    modal: Floats,
    under: Floats,
    places: tuple[np.uint64, np.uint64],
) -> float:
    """k·w + c·ẇ under a wheel. `places` are its station's in `shapes`, and its own in `under`."""
    k, c, passing, parts = lanes[w + _TYRE_K], lanes[w + _TYRE_C], lanes[w + _PASSING], zeros(modal)
    width, m = np.uint64(modal.shape[1]), np.uint64(0)
    while m < width:
        before = load(shapes, (places[0] + m,))
        rise = load(shapes, (places[0] + width + m,)) - before
        here = before + along * rise
        store(under, (places[1] + m,), here)
        moving = c * here * load(modal, (1, m))
        parts = parts + ((k * here + passing * rise) * load(modal, (0, m)) + moving)
        m += _LANES
    return total(parts)


@inline
def _press(forces: Floats, under: Floats, wheels: np.uint64, work: Floats) -> None:
    """Q = −Σ F·φ."""
    for m in range(0, work.shape[1], LANES):
        pressed = zeros(work)
        for w in range(wheels):
            pressed = pressed - forces[w] * load(
                under, (w * np.uint64(work.shape[1]) + np.uint64(m),)
            )
        store(work, (_NEW_FORCE, m), pressed)


@inline
def _predict_bridge(step: Floats, coupled: Floats, modal: Floats, work: Floats) -> None:
    """The exact step, were the modal force to stay as it is."""
    if coupled.shape[1]:
        _predict_coupled(coupled, modal, work)
        return
    for m in range(0, modal.shape[1], LANES):
        q, v, force = load(modal, (0, m)), load(modal, (1, m)), load(work, (_FORCE, m))
        for row in range(2):
            held = (load(step, (4 * row + 2, m)) + load(step, (4 * row + 3, m))) * force
            free = load(step, (4 * row, m)) * q + load(step, (4 * row + 1, m)) * v
            store(modal, (row, m), free + held)


@lean
def _predict_coupled(coupled: Floats, modal: Floats, work: Floats) -> None:
    """The same where dashpots couple the modes."""
    for m in range(coupled.shape[1]):
        work[_COUPLED_Q, m] = work[_COUPLED_V, m] = 0.0
    for k in range(coupled.shape[1]):
        q, v, force = modal[0, k], modal[1, k], work[_FORCE, k]
        for row, i in ((_COUPLED_Q, 0), (_COUPLED_V, 4)):
            for m in range(coupled.shape[1]):
                held = (coupled[i + 2, k, m] + coupled[i + 3, k, m]) * force
                work[row, m] += coupled[i, k, m] * q + coupled[i + 1, k, m] * v + held
    for m in range(coupled.shape[1]):
        modal[0, m], modal[1, m] = work[_COUPLED_Q, m], work[_COUPLED_V, m]


@lean
def _correct_coupled(coupled: Floats, modal: Floats, work: Floats) -> None:
    for k in range(coupled.shape[1]):
        change = work[_NEW_FORCE, k] - work[_FORCE, k]
        for m in range(coupled.shape[1]):
            modal[0, m] += coupled[3, k, m] * change
            modal[1, m] += coupled[7, k, m] * change


@inline
def _correct_bridge(step: Floats, modal: Floats, work: Floats) -> None:
    for m in range(0, modal.shape[1], LANES):
        force = load(work, (_NEW_FORCE, m))
        change = force - load(work, (_FORCE, m))
        store(modal, (0, m), load(modal, (0, m)) + load(step, (3, m)) * change)
        store(modal, (1, m), load(modal, (1, m)) + load(step, (7, m)) * change)
        store(work, (_FORCE, m), force)
