"""Journeys as the plain arrays that the coupling loop reads."""

import functools
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis, Track
from fe_vbi.interaction.coupling import Tracks, Vehicles, Wheels
from fe_vbi.interaction.fine_contact import contact_tracks
from fe_vbi.interaction.journey import ENTRY_RAMP, Journey
from fe_vbi.interaction.vehicle_modes import vehicle_modes
from fe_vbi.lanes import padded
from fe_vbi.vehicles.mechanics import Mechanics


def pack_wheels(basis: Basis, journeys: Sequence[Journey]) -> tuple[Tracks, Wheels]:
    under = tuple(track for journey in journeys for track in contact_tracks(basis, journey.passage))
    tracks, stations = pack_tracks(under, basis.deck.is_beam)
    columns = []
    for journey in journeys:
        wheels = journey.passage.vehicle.wheels
        travel = np.full(len(wheels.k), journey.velocity * journey.dt)
        moving, x = wheels.c * journey.velocity, journey.origin + journey.offsets
        columns.append([x, travel, wheels.load, wheels.k, wheels.c, moving])
    x, travel, load, k, c, c_velocity = np.concatenate(columns, axis=1)
    return tracks, Wheels(x, travel, load, k, c, c_velocity, stations)


@functools.lru_cache(maxsize=32)
def pack_tracks(under: tuple[Track, ...], is_beam: bool) -> tuple[Tracks, Ints]:
    """Each track once, ramping down to zero beyond its ends."""
    influence = []
    for track in dict.fromkeys(under):
        nothing = 0 * track.influence[:1]
        on, off = (_ramps(track, is_beam)[:, None] * track.influence[[0, -1]])[:, None]
        influence += [nothing, on, track.influence, off, nothing]
    x, ends = pack_stations(under)
    return Tracks(x, pack_shapes(under), np.ascontiguousarray(np.concatenate(influence))), ends


def pack_shapes(under: tuple[Track, ...]) -> Floats:
    """The shapes of `pack_tracks`."""
    shapes = []
    for track in dict.fromkeys(under):
        still = 0 * track.shapes[:1]
        shapes += [still, track.shapes[:1], track.shapes, track.shapes[-1:], still]
    return padded(np.concatenate(shapes))


def pack_stations(under: tuple[Track, ...]) -> tuple[Floats, Ints]:
    """The x of `pack_tracks`, and the first and the last station of each track."""
    x, ends, count = [], {}, 0
    for track in dict.fromkeys(under):
        start, end = track.x[0], track.x[-1]
        x += [np.array([start - ENTRY_RAMP, start]), track.x, np.array([end, end + ENTRY_RAMP])]
        ends[track] = (count, count + len(track.x) + 3)
        count += len(track.x) + 4
    return np.concatenate(x), np.array([ends[track] for track in under])


def under_wheels(
    tracks: Tracks, modes: int, stations: Ints, x: Floats
) -> tuple[Floats, Floats, Floats]:
    """Shapes, their slopes and influences at each `x`, on the track between its pair of `stations`.

    They are zero off the deck.
    """
    first, last = stations.T
    on_deck = (tracks.x[first] <= x) & (x < tracks.x[last])
    before = first.copy()
    for low, high in set(map(tuple, stations[on_deck].tolist())):
        own = on_deck & (first == low)
        before[own] += np.searchsorted(tracks.x[low:high], x[own], side="right") - 1
    length = (tracks.x[before + 1] - tracks.x[before])[:, None]
    gone, on = np.where(on_deck, x - tracks.x[before], 0.0)[:, None], on_deck[:, None]
    shapes = tracks.shapes[:, :modes]
    slope = (shapes[before + 1] - shapes[before]) / length
    rise = (tracks.influence[before + 1] - tracks.influence[before]) / length
    shape, influence = shapes[before] + gone * slope, tracks.influence[before] + gone * rise
    return shape * on, slope * on, influence * on


def pack_shares(basis: Basis, lines: Sequence[float]) -> sparse.csr_array:
    """(stations, deck points): how a force is shared, at the stations that `pack_tracks` gives."""
    distinct = {basis.track(y): y for y in lines}
    return sparse.vstack([_shares(basis, y) for y in distinct.values()], format="csr")


@functools.lru_cache(maxsize=256)
def _shares(basis: Basis, y: float) -> sparse.csr_array:
    x, shares = basis.deck.wheel_line(round(y, 9))
    on, off = _ramps(basis.track(y), basis.deck.is_beam)
    rows = np.pad(np.arange(len(x)), 2, "edge")
    return sparse.diags_array(np.r_[0, on, np.ones(len(x)), off, 0]).tocsr() @ shares[rows]


def _ramps(track: Track, is_beam: bool) -> Floats:
    """1 at each end that a wheel rolls onto, and 0 at a beam's rigid end.

    That takes a wheel all at once, so that shear and reaction jump as they should.
    """
    is_rigid = is_beam & ((track.shapes[[0, -1]] ** 2).sum(axis=1) <= 1e-16 * track.mobility)
    return np.where(is_rigid, 0.0, 1.0)


def pack_vehicles(
    journeys: Sequence[Journey], contacts: Sequence[tuple[Floats, Floats]]
) -> Vehicles:
    """`contacts` holds each journey's road input and first state."""
    mechanics = tuple(journey.passage.vehicle.mechanics for journey in journeys)
    advance, feedthrough, _ = _pack_steps(mechanics, journeys[0].dt)
    numbers = []
    wheel = wheel_row = body_row = 0
    for journey, vehicle, (u, state) in zip(journeys, mechanics, contacts, strict=True):
        wheels, bodies = u.shape[1], len(vehicle.body_motion)
        steps, sizes = (journey.first, journey.last), (len(state), bodies)
        numbers.append([steps, (wheel, wheels), sizes, (wheel_row, body_row)])
        wheel += wheels
        wheel_row += wheels * journey.steps
        body_row += bodies * journey.steps
    table = np.array(numbers).transpose(1, 0, 2).copy()
    return Vehicles(table[0], table[1], table[2], table[3], advance, feedthrough)


def first_motions(
    journeys: Sequence[Journey], on_each_road: Sequence[Sequence[tuple[Floats, Floats]]]
) -> Floats:
    """(roads, vehicles, n): each vehicle's first motion, from the contacts on each road."""
    mechanics = tuple(journey.passage.vehicle.mechanics for journey in journeys)
    advance, _, begin = _pack_steps(mechanics, journeys[0].dt)
    motions = np.zeros((len(on_each_road), len(journeys), advance.shape[2]))
    for motion, contacts in zip(motions, on_each_road, strict=True):
        for row, matrix, (u, state) in zip(motion, begin, contacts, strict=True):
            row[: len(matrix)] = matrix @ np.concatenate([state, u[0]])
    return motions


@functools.lru_cache(maxsize=32)
def _pack_steps(
    vehicles: tuple[Mechanics, ...], dt: float
) -> tuple[Floats, Floats, tuple[Floats, ...]]:
    advance, feedthrough, begin = zip(*(_step(v, dt) for v in vehicles), strict=True)
    return padded(stacked(advance)), stacked(feedthrough), begin


def _step(vehicle: Mechanics, dt: float) -> tuple[Floats, Floats, Floats]:
    """`advance`, `feedthrough`, and the matrix that gives the first motion from (z, ż, u)."""
    modes = vehicle_modes(vehicle)
    transition, old, new = modes.discrete(dt)
    states = len(transition)
    read = np.vstack([modes.tyre_force, modes.body_acceleration[:, :states]])
    feedthrough = read @ new
    feedthrough[len(modes.tyre_force) :] += modes.body_acceleration[:, states:]
    spread = np.vstack([np.eye(states), read])
    advance = spread @ np.hstack([transition, transition @ new + old])
    return advance.T, feedthrough, np.hstack([spread, -spread @ new])


def stacked(matrices: Sequence[Floats]) -> Floats:
    """Padded with zeros to one size."""
    height, width = (max(matrix.shape[axis] for matrix in matrices) for axis in (0, 1))
    whole = np.zeros((len(matrices), height, width))
    for place, matrix in zip(whole, matrices, strict=True):
        place[: matrix.shape[0], : matrix.shape[1]] = matrix
    return whole
