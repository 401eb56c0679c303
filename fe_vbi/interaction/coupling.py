"""The coupling loop: at each time step, vehicles and bridge exchange forces until they agree.

    contact   F = max(0, F_static + k·(r + w − z) + c·(ṙ + ẇ − ż)),  ẇ = φ·q̇ + v·φ′·q
    bridge    q̈ + C·q̇ + ω²·q = Q = −Σ F·φ
    output    σ = Σ F·influence + Σ s·(q − Q/ω²)

Both systems are stepped exactly for forces that are linear within a step. Braking, friction and
bump stops are further inputs to the linear vehicle.
"""

import math
from typing import NamedTuple

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.compiled import inline, lean
from fe_vbi.interaction.bridge_modes import BridgeStep
from fe_vbi.lanes import LANES, aligned_zeros, load, padded, store, total, zeros


class Tracks(NamedTuple):
    """Every track's stations, one track after another."""

    x: Floats
    shapes: Floats
    """Padded to whole lanes."""
    influence: Floats


class Wheels(NamedTuple):
    """Every vehicle's wheels, one vehicle after another. Step n has a wheel at x + n·travel."""

    x: Floats
    travel: Floats
    load: Floats
    k: Floats
    c: Floats
    c_velocity: Floats
    """c·v, the factor of the deck's slope."""
    stations: Ints
    """(wheels, 2): the first and the last station of its track."""


class Vehicles(NamedTuple):
    """Each vehicle's place in the other arrays, and its step.

    The state is the motion less the share of the present input u, so that one product gives the
    next step: (state, y, body accelerations) = (state, u)·`advance`. The next u then adds
    `feedthrough`·u to y and to the accelerations.
    """

    steps: Ints
    """(vehicles, 2): its first and its last step."""
    wheels: Ints
    """(vehicles, 2): its first wheel and its number of wheels."""
    sizes: Ints
    """(vehicles, 2): its number of states and of bodies."""
    rows: Ints
    """(vehicles, 2): where it begins in the wheel histories and in the body histories."""
    advance: Floats
    feedthrough: Floats


class Extras(NamedTuple):
    """A vehicle's inputs e beside its tyres': its acceleration along the road, and then the force
    of friction and bump stop in each spring that has them. Most vehicles have none."""

    places: Ints
    """(vehicles, 2): its number of inputs, and its first row in `pace` and `Histories.states`."""
    pace: Floats
    """(rows, 3): how far ahead in x it is of its first speed, its speed over that one, and its
    acceleration. Empty if no vehicle has inputs."""
    laws: Floats
    """(vehicles, inputs, 4): see `Mechanics.spring_laws`."""
    stretch: Floats
    """(vehicles, inputs, n): each spring's extension from (state, u, e)."""
    effect: Floats
    """(vehicles, 2, inputs, n): what each adds to the motion in its own step, and in the next."""


class Histories(NamedTuple):
    """Each vehicle's (steps, wheels or bodies), flattened and joined; then the bridge's.

    `couple` takes them with a first axis of roads.
    """

    road_input: Floats
    bridge_input: Floats
    """k·w + c·ẇ of the previous pass. Empty unless whole histories are iterated."""
    forces: Floats
    body_accelerations: Floats
    outputs: Floats
    dynamic_modes: Floats
    """q − Q/ω². Empty unless wanted."""
    states: Floats
    """(rows, n): each vehicle's (state, u, e). Empty unless wanted."""


class Room(NamedTuple):
    """What the loop works in. Every axis of modes or of motion is padded to whole lanes."""

    of_modes: Floats
    """(6, modes): q, q̇, Q, the q and q̇ that the step gives without the new Q, and q − Q/ω²."""
    shape: Floats
    """(wheels, modes): φ."""
    stiffness: Floats
    """(wheels, modes): k·φ + c·v·φ′."""
    of_wheels: Floats
    """(5, wheels): the share of the way to the next station, F, k·w + c·ẇ, the input u, and the
    part of y that u feeds through."""
    wheel_places: Ints
    """(3, wheels): each one's station, the list of those on the deck, and each one's row in the
    histories."""
    active: Ints
    """The vehicles that are driving."""
    motion: Floats
    """(vehicles + 1, n). The last row is spare."""
    inputs: Floats
    """(vehicles, inputs, 3): each one's value, and its spring's friction and extension."""


def couple(
    tracks: Tracks,
    wheels: Wheels,
    vehicles: Vehicles,
    extras: Extras,
    first_motions: Floats,
    histories: Histories,
    step: BridgeStep,
    output_factors: Floats,
    modal: Floats,
    bridge_first: int,
    tolerance: float,
    max_iterations: int,
) -> bool:
    """Fill `histories` from the state `modal`, (q, q̇), at step `bridge_first`, and advance it.

    `first_motions` holds each vehicle's (state, y, body accelerations) at its first step, before
    the feedthrough. It, `histories` and `modal` have a first axis of roads, which are solved in
    turn. Returns whether every step converged.
    """
    count, modes = len(wheels.load), tracks.shapes.shape[1]
    by_mode = aligned_zeros((6 + 2 * count, modes))
    room = Room(
        *(by_mode[:6], by_mode[6 : 6 + count], by_mode[6 + count :]),
        np.empty((5, count)),
        np.empty((3, count), np.int64),
        np.empty(len(vehicles.steps), np.int64),
        aligned_zeros((len(vehicles.steps) + 1, vehicles.advance.shape[2])),
        np.empty((len(vehicles.steps), extras.laws.shape[1], 3)),
    )
    bridge = step, padded(output_factors), modal
    span = int(vehicles.steps[:, 0].min()), bridge_first, int(vehicles.steps[:, 1].max())
    moving = tracks, wheels, vehicles, extras, first_motions
    return coupling_loop(*moving, histories, *bridge, span, tolerance, max_iterations, room)


@lean
def coupling_loop(
    tracks: Tracks,
    wheels: Wheels,
    vehicles: Vehicles,
    extras: Extras,
    first_motions: Floats,
    histories: Histories,
    bridge_step: BridgeStep,
    output_factors: Floats,
    modal: Floats,
    span: tuple[int, int, int],
    tolerance: float,
    max_iterations: int,
    room: Room,
) -> bool:
    """`span` holds the first step, the bridge's first, and the last."""
    track_x, track_shapes, track_influence = tracks
    wheel_x, travel, static, k, c, c_velocity, stations = wheels
    steps, wheel_ranges, sizes, rows, advance, feedthrough = vehicles
    (step, coupled), from_q, from_v = bridge_step, output_factors[0], output_factors[1]
    places, pace, bridge_first, modes = extras.places, extras.pace, span[1], modal.shape[2]
    of_modes, shape, stiffness, of_wheels, wheel_places, active, motion, inputs = room
    q, v, modal_force = of_modes[0], of_modes[1], of_modes[2]
    q_free, v_free, dynamic = of_modes[3], of_modes[4], of_modes[5]
    along, force, deck_input = of_wheels[0], of_wheels[1], of_wheels[2]
    u, y_input = of_wheels[3], of_wheels[4]
    station, on_deck, row, scratch = wheel_places[0], wheel_places[1], wheel_places[2], motion[-1]
    lagged = histories.bridge_input.shape[1] > 0
    for road in range(len(modal)):
        road_input, bridge_input = histories.road_input[road], histories.bridge_input[road]
        forces, body_accelerations = histories.forces[road], histories.body_accelerations[road]
        outputs, dynamic_modes = histories.outputs[road], histories.dynamic_modes[road]
        kept = histories.states[road]
        _begin(room, wheels, first_motions[road], modal[road])
        for n in range(span[0], span[2] + 1):
            driving = loaded = 0
            for i in range(len(steps)):
                if not steps[i, 0] <= n <= steps[i, 1]:
                    continue
                active[driving] = i
                driving += 1
                first, number = wheel_ranges[i, 0], wheel_ranges[i, 1]
                ahead, faster = 0.0, 1.0
                if places[i, 0]:
                    own = places[i, 1] + n - steps[i, 0]
                    ahead, faster = pace[own, 0], pace[own, 1]
                    tyres = u[first : first + number]
                    _apply_extras(extras, i, own, sizes[i, 0], tyres, inputs[i], motion[i])
                for w in range(first, first + number):
                    row[w] = rows[i, 0] + (n - steps[i, 0]) * number + w - first
                    deck_input[w] = bridge_input[row[w]] if lagged else 0.0
                    x = wheel_x[w] + n * travel[w] + ahead
                    if track_x[stations[w, 0]] <= x < track_x[stations[w, 1]]:
                        s = station[w] = _station_before(track_x, x, station[w])
                        per_metre = 1 / (track_x[s + 1] - track_x[s])
                        along[w] = (x - track_x[s]) * per_metre
                        slope_factor = faster * c_velocity[w] * per_metre
                        _shapes_under(
                            track_shapes, s, along[w], k[w], slope_factor, w, shape, stiffness
                        )
                        on_deck[loaded] = w
                        loaded += 1

            # At the bridge's first step its state is given, whatever the force.
            stepping = n > bridge_first
            if stepping:
                if coupled.shape[1]:
                    _begin_coupled_step(coupled, q, v, modal_force, q_free, v_free)
                else:
                    _begin_step(step, q, v, modal_force, q_free, v_free)

            for iteration in range(max_iterations + 1):
                if not lagged:
                    for j in range(loaded):
                        w = on_deck[j]
                        deck_input[w] = _deck_input(stiffness, shape, c[w], w, q, v)
                agreed = iteration > 0
                for j in range(driving):
                    i = active[j]
                    first, number = wheel_ranges[i, 0], wheel_ranges[i, 1]
                    for w in range(first, first + number):
                        # A wheel in the air feels no road: its input is whatever leaves F at zero.
                        y = motion[i, sizes[i, 0] + w - first] + y_input[w]
                        u[w] = max(road_input[row[w]] + deck_input[w], y - static[w])
                    for w in range(first, first + number):
                        y_input[w] = _fed_through(feedthrough, i, w - first, u, first, number)
                        y = motion[i, sizes[i, 0] + w - first] + y_input[w]
                        pushed = max(0.0, static[w] + road_input[row[w]] + deck_input[w] - y)
                        miss = abs(pushed - force[w]) + abs(pushed - (static[w] + u[w] - y))
                        agreed &= miss <= tolerance * static[w]
                        force[w] = pushed
                if agreed:
                    break
                _load_modes(shape, force, on_deck, loaded, modal_force)
                if stepping:
                    if coupled.shape[1]:
                        _end_coupled_step(coupled, q_free, v_free, modal_force, q, v)
                    else:
                        _end_step(step, q_free, v_free, modal_force, q, v)
            else:
                return False

            if lagged:
                for j in range(loaded):
                    w = on_deck[j]
                    bridge_input[row[w]] = _deck_input(stiffness, shape, c[w], w, q, v)
            if n >= bridge_first:
                now = n - bridge_first
                _modal_outputs(from_q, from_v, step, q, v, modal_force, dynamic, outputs, now)
                for m in range(modes if len(dynamic_modes) else 0):
                    dynamic_modes[now, m] = dynamic[m]
                for j in range(loaded):
                    w = on_deck[j]
                    _add_static(track_influence, station[w], along[w], force[w], outputs, now)
            for j in range(driving):
                i = active[j]
                first, number = wheel_ranges[i, 0], wheel_ranges[i, 1]
                states, bodies = sizes[i, 0], sizes[i, 1]
                for w in range(first, first + number):
                    forces[row[w]] = force[w]
                for body in range(bodies):
                    fed = _fed_through(feedthrough, i, number + body, u, first, number)
                    place = rows[i, 1] + (n - steps[i, 0]) * bodies + body
                    body_accelerations[place] = motion[i, states + number + body] + fed
                if len(kept):
                    parts = motion[i, :states], u[first : first + number]
                    _keep(parts[0], parts[1], inputs[i], kept[places[i, 1] + n - steps[i, 0]])
                if states:
                    _advance_vehicle(advance, i, states, u, first, number, motion, scratch)
                if places[i, 0]:
                    _add_effect(extras.effect[i, 1], inputs[i], motion[i])
        for m in range(modes):
            modal[road, 0, m], modal[road, 1, m] = q[m], v[m]
    return True


@lean
def _begin(room: Room, wheels: Wheels, first_motion: Floats, modal: Floats) -> None:
    """Set the room to the start of a crossing, with every wheel at its static load."""
    for m in range(modal.shape[1]):
        room.of_modes[0, m], room.of_modes[1, m] = modal[0, m], modal[1, m]
        room.of_modes[2, m] = 0.0
    for w in range(len(wheels.load)):
        room.of_wheels[1, w], room.of_wheels[3, w], room.of_wheels[4, w] = wheels.load[w], 0.0, 0.0
        room.wheel_places[0, w] = wheels.stations[w, 0]
    for i in range(len(first_motion)):
        for j in range(first_motion.shape[1]):
            room.motion[i, j] = first_motion[i, j]
        for e in range(room.inputs.shape[1]):
            room.inputs[i, e, 0] = room.inputs[i, e, 1] = room.inputs[i, e, 2] = 0.0


@lean
def spring_force(law: Floats, friction: float, before: float, now: float) -> tuple[float, float]:
    """The tension beyond a spring's linear part, and its friction alone, as it extends to `now`.

    Friction relaxes towards its limit with the distance slid (Fancher and others, 1980).
    """
    limit = math.copysign(law[0], now - before)
    friction = limit + (friction - limit) * math.exp(-abs(now - before) / law[1])
    return friction + law[3] * min(now + law[2], 0.0), friction


@lean
def _apply_extras(
    extras: Extras, vehicle: int, row: int, states: int, u: Floats, inputs: Floats, motion: Floats
) -> None:
    """Find this step's `inputs`, and add them to the `motion`.

    Within one step a force barely moves a spring, so the last step's forces serve for that.
    """
    count, stretch = extras.places[vehicle, 0], extras.stretch[vehicle]
    inputs[0, 0] = extras.pace[row, 2]
    for e in range(1, count):
        now = 0.0
        for j in range(states):
            now += stretch[e, j] * motion[j]
        for j in range(len(u)):
            now += stretch[e, states + j] * u[j]
        for j in range(count):
            now += stretch[e, states + len(u) + j] * inputs[j, 0]
        before = inputs[e, 2] if row > extras.places[vehicle, 1] else now
        force, friction = spring_force(extras.laws[vehicle, e], inputs[e, 1], before, now)
        inputs[e, 0], inputs[e, 1], inputs[e, 2] = force, friction, now
    _add_effect(extras.effect[vehicle, 0], inputs, motion)


@lean
def _add_effect(effect: Floats, inputs: Floats, motion: Floats) -> None:
    for e in range(len(effect)):
        for j in range(effect.shape[1]):
            motion[j] += inputs[e, 0] * effect[e, j]


@lean
def _keep(state: Floats, u: Floats, inputs: Floats, row: Floats) -> None:
    for j in range(len(state)):
        row[j] = state[j]
    for j in range(len(u)):
        row[len(state) + j] = u[j]
    for j in range(len(inputs)):
        row[len(state) + len(u) + j] = inputs[j, 0]


@lean
def _begin_coupled_step(
    coupled: Floats, q: Floats, v: Floats, modal_force: Floats, q_free: Floats, v_free: Floats
) -> None:
    """`_begin_step` where dashpots couple the modes."""
    for m in range(coupled.shape[1]):
        q_free[m] = v_free[m] = 0.0
    for k in range(coupled.shape[1]):
        a, b, c = q[k], v[k], modal_force[k]
        for m in range(coupled.shape[1]):
            q_free[m] += coupled[0, k, m] * a + coupled[1, k, m] * b + coupled[2, k, m] * c
            v_free[m] += coupled[4, k, m] * a + coupled[5, k, m] * b + coupled[6, k, m] * c
    _end_coupled_step(coupled, q_free, v_free, modal_force, q, v)


@lean
def _end_coupled_step(
    coupled: Floats, q_free: Floats, v_free: Floats, modal_force: Floats, q: Floats, v: Floats
) -> None:
    for m in range(coupled.shape[1]):
        q[m], v[m] = q_free[m], v_free[m]
    for k in range(coupled.shape[1]):
        force = modal_force[k]
        for m in range(coupled.shape[1]):
            q[m] += coupled[3, k, m] * force
            v[m] += coupled[7, k, m] * force


@inline
def _station_before(track_x: Floats, x: float, station: int) -> int:
    while x >= track_x[station + 1]:
        station += 1
    while x < track_x[station]:
        station -= 1
    return station


@inline
def _shapes_under(
    shapes: Floats,
    station: int,
    along: float,
    k: float,
    slope_factor: float,
    wheel: int,
    shape: Floats,
    stiffness: Floats,
) -> None:
    """φ under the wheel, and k·φ + c·v·φ′, which turns q into a force in the tyre."""
    for m in range(0, shapes.shape[1], LANES):
        before = load(shapes, (station, m))
        rise = load(shapes, (station + 1, m)) - before
        here = before + along * rise
        store(shape, (wheel, m), here)
        store(stiffness, (wheel, m), k * here + slope_factor * rise)


@inline
def _begin_step(
    step: Floats, q: Floats, v: Floats, modal_force: Floats, q_free: Floats, v_free: Floats
) -> None:
    """What the step gives without the new modal force; then a first guess, with the old one."""
    for m in range(0, len(q), LANES):
        a, b, c = load(q, (m,)), load(v, (m,)), load(modal_force, (m,))
        to_q = load(step, (0, m)) * a + load(step, (1, m)) * b + load(step, (2, m)) * c
        to_v = load(step, (4, m)) * a + load(step, (5, m)) * b + load(step, (6, m)) * c
        store(q_free, (m,), to_q)
        store(v_free, (m,), to_v)
    _end_step(step, q_free, v_free, modal_force, q, v)


@inline
def _end_step(
    step: Floats, q_free: Floats, v_free: Floats, modal_force: Floats, q: Floats, v: Floats
) -> None:
    for m in range(0, len(q), LANES):
        force = load(modal_force, (m,))
        store(q, (m,), load(q_free, (m,)) + load(step, (3, m)) * force)
        store(v, (m,), load(v_free, (m,)) + load(step, (7, m)) * force)


@inline
def _deck_input(
    stiffness: Floats, shape: Floats, c: float, wheel: int, q: Floats, v: Floats
) -> float:
    """k·w + c·ẇ."""
    parts = zeros(q)
    for m in range(0, len(q), LANES):
        damping = c * load(shape, (wheel, m)) * load(v, (m,))
        parts = parts + (load(stiffness, (wheel, m)) * load(q, (m,)) + damping)
    return total(parts)


@inline
def _fed_through(
    feedthrough: Floats, vehicle: int, output: int, u: Floats, first: int, number: int
) -> float:
    fed, row, own = 0.0, np.uint64(output), np.uint64(vehicle)
    for w in range(np.uint64(number)):
        fed += feedthrough[own, row, w] * u[np.uint64(first) + w]
    return fed


@inline
def _load_modes(
    shape: Floats, force: Floats, on_deck: Ints, loaded: int, modal_force: Floats
) -> None:
    """Q = −Σ F·φ."""
    for m in range(0, len(modal_force), LANES):
        pushed = zeros(shape)
        for j in range(loaded):
            pushed = pushed - force[np.uint64(on_deck[j])] * load(shape, (on_deck[j], m))
        store(modal_force, (m,), pushed)


@inline
def _modal_outputs(
    from_q: Floats,
    from_v: Floats,
    step: Floats,
    q: Floats,
    v: Floats,
    modal_force: Floats,
    dynamic: Floats,
    outputs: Floats,
    now: int,
) -> None:
    """Fill `dynamic` with q − Q/ω², and the outputs with their modal part."""
    for m in range(0, len(q), LANES):
        store(dynamic, (m,), load(q, (m,)) - load(modal_force, (m,)) * load(step, (8, m)))
    for r in range(outputs.shape[1]):
        parts = zeros(q)
        for m in range(0, len(q), LANES):
            moving = load(from_v, (r, m)) * load(v, (m,))
            parts = parts + (load(from_q, (r, m)) * load(dynamic, (m,)) + moving)
        outputs[now, r] = total(parts)


@inline
def _add_static(
    influence: Floats, station: int, along: float, force: float, outputs: Floats, now: int
) -> None:
    for r in range(influence.shape[1]):
        rise = influence[station + 1, r] - influence[station, r]
        outputs[now, r] += force * (influence[station, r] + along * rise)


@inline
def _advance_vehicle(
    advance: Floats,
    vehicle: int,
    states: int,
    u: Floats,
    first: int,
    number: int,
    motion: Floats,
    scratch: Floats,
) -> None:
    for j in range(0, len(scratch), LANES):
        free = forced = zeros(motion)
        for i in range(states):
            free = free + motion[vehicle, i] * load(advance, (vehicle, i, j))
        for w in range(number):
            forced = forced + u[np.uint64(first + w)] * load(advance, (vehicle, states + w, j))
        store(scratch, (j,), free + forced)
    for j in range(0, len(scratch), LANES):
        store(motion, (vehicle, j), load(scratch, (j,)))
