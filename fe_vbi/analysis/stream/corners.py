"""A stream's trucks and roads as the plain arrays that the corner loop reads.

The trucks are those of `truck_from_axle_loads`. Each of its groups of axles has its own sprung
mass, whose roll radius is half the track, so a group's two sides move independently.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis
from fe_vbi.interaction.corners import PER_MASS, Corners, Roadway
from fe_vbi.interaction.journey import ENTRY_RAMP
from fe_vbi.interaction.packing import pack_shapes, pack_shares, pack_stations
from fe_vbi.road import Profile
from fe_vbi.traffic.arrivals import Arrivals
from fe_vbi.units import GRAVITY
from fe_vbi.vehicles.from_loads import group_leaders
from fe_vbi.vehicles.suspensions import SUSPENSIONS, tyre, unsprung_mass

_GEAR_SIZES = 50.0  # N of axle load between one size of running gear and the next
_STATIONS_A_WAVE = 12  # where a road is not already at even stations
_FINEST_ROAD = 0.004  # m


def pack_corners(
    basis: Basis, arrivals: Arrivals, x_per_metre: Floats, suspension: str, zero: float
) -> tuple[tuple[Floats, Floats], sparse.csr_array, Corners, Ints]:
    """The tracks' x and padded shapes, their shares, the corners, and each one's truck.

    The corners' clock starts at `zero`.
    """
    trucks = arrivals.trucks.take(arrivals.row)
    truck_of_axle = np.repeat(np.arange(len(trucks)), np.diff(trucks.first))
    leads = group_leaders(trucks.behind)
    # Each axle twice, with the wheels of a group's lower side before those of its upper side.
    corner = (2 * (leads.cumsum() - 1) + [[0], [1]]).ravel()
    axle = np.argsort(corner, kind="stable") % len(leads)
    wheels = np.concatenate([[0], np.bincount(corner).cumsum()])
    truck, side = truck_of_axle[axle[wheels[:-1]]], np.arange(len(wheels) - 1) % 2

    sizes = np.round(trucks.loads / _GEAR_SIZES).tolist()
    gear = np.column_stack([trucks.loads, [_gear(size, suspension) for size in sizes]])[axle] / 2
    mass = np.add.reduceat(gear[:, 0] / GRAVITY - gear[:, PER_MASS], wheels[:-1])
    gear[:, PER_MASS] = 1 / gear[:, PER_MASS]

    velocity = arrivals.speed * x_per_metre
    front = np.where(velocity > 0, *basis.deck.extent) - velocity * (arrivals.time - zero)
    x = (front[truck_of_axle] - trucks.behind * x_per_metre[truck_of_axle])[axle]
    ends = np.add(basis.deck.extent, [-ENTRY_RAMP, ENTRY_RAMP])
    passes = [(ends - x[w, None]) / velocity[truck, None] for w in (wheels[:-1], wheels[1:] - 1)]
    on_deck = np.column_stack([passes[0].min(axis=1), passes[1].max(axis=1)])

    lateral = (side - 0.5) * trucks.track[truck]
    offsets, line = np.unique(arrivals.y[truck] + lateral, return_inverse=True)
    under = tuple(map(basis.track, offsets.tolist()))
    track_x, stations = pack_stations(under)
    tracks = track_x, pack_shapes(under)
    path = 2 * arrivals.lane[truck] + (lateral > 0)
    corners = Corners(wheels, mass, velocity[truck], on_deck, stations[line], path, x, gear)
    return tracks, pack_shares(basis, offsets.tolist()), corners, truck


@functools.cache
def _gear(size: float, suspension: str) -> tuple[float, ...]:
    """An axle's mass, then the k and c of its springs and of its tyres."""
    load = size * _GEAR_SIZES
    springs, tyres = SUSPENSIONS[suspension](load), tyre(load)
    return unsprung_mass(load), springs.k, springs.c, tyres.k, tyres.c


def pack_roadway(
    roads: Sequence[Profile], starts: Sequence[float], length: float, run_up: float
) -> Roadway:
    """Both wheel paths of each lane's road, for `length` from its entry of `starts`."""
    road = roads[0]
    spacing, features = road.spacing, [feature for lane in roads for feature in lane.features]
    if features or not road.is_even:
        wanted = min(road.shortest_wave / _STATIONS_A_WAVE, *(f.spacing for f in features), 1)
        spacing /= math.ceil(spacing / max(wanted, _FINEST_ROAD))
    # On the road's own stations, nothing is lost to a second interpolation.
    origins = road.x[0] + np.floor((np.array(starts) - road.x[0]) / spacing) * spacing
    count = math.ceil(length / spacing) + 2
    heights = [
        each.heights(side, origin, spacing, count)
        for each, origin in zip(roads, origins.tolist(), strict=True)
        for side in (0, 1)
    ]
    return Roadway(np.array(heights), np.repeat(origins, 2), spacing, run_up)
