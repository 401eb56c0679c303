"""The corners of a stream on the rigid road before the deck, sixteen side by side.

The equations and the step are those of `corner_loop`, with w = 0.
"""

from typing import Any

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.compiled import inline, lean
from fe_vbi.interaction.corners import (
    JUST_OVER_ONE,
    LOAD,
    PER_MASS,
    ROAD,
    ROAD_NEXT,
    SPRING_C,
    SPRING_K,
    TYRE_C,
    TYRE_K,
    A,
    Corners,
    Roadway,
    State,
    V,
    Z,
)
from fe_vbi.lanes import LANES, aligned_zeros, interpolate, larger, load, smaller, store

_NEAR = 0.5  # s before the deck, in which the wheels' hop forgets the longer steps
_FAR_STEP = 4  # steps taken as one, further away
# Rows after the motion: a wheel's place on the road and its gear, and what a corner has.
_PLACE, _GEAR = 5, 6
_PER_BODY_MASS, _PACE, _PATH = 3, 4, 5


def run_up(
    corners: Corners, which: Ints, until: Floats, roadway: Roadway, dt: float, state: State
) -> None:
    """Drive the corners `which` from rest, long before each one's time `until`."""
    heights, origins, spacing, duration = roadway
    near, far = int(min(_NEAR, duration) / dt), int(duration / (_FAR_STEP * dt))
    began, sizes = until - (near + _FAR_STEP * far) * dt, np.diff(corners.wheels)[which]
    for size in np.unique(sizes).tolist():
        alike = np.flatnonzero(sizes == size)
        # Spare lanes repeat the first corners.
        alike = np.resize(alike, (-(-len(alike) // LANES), LANES))
        own = which[alike]
        wheels = corners.wheels[own][:, None] + np.arange(size)[:, None]
        path, velocity = corners.road[own], corners.velocity[own]
        body, wheel = (
            aligned_zeros((len(own), 6, LANES)),
            aligned_zeros((len(own), size, 12, LANES)),
        )
        body[:, _PER_BODY_MASS], body[:, _PACE] = 1 / corners.mass[own], velocity / spacing
        body[:, _PATH] = path * heights.shape[1]
        driven = velocity * began[alike] - origins[path]
        wheel[:, :, _PLACE] = (corners.x[wheels] + driven[:, None]) / spacing
        wheel[:, :, _GEAR:] = corners.gear[wheels].swapaxes(2, 3)
        road = heights.ravel(), heights.shape[1] - JUST_OVER_ONE
        _drive(body, wheel, road, ((_FAR_STEP * dt, far), (dt, near)))
        state.body[own] = body[:, :_PER_BODY_MASS].swapaxes(1, 2)
        state.wheel[wheels] = wheel[:, :, :_PLACE].swapaxes(2, 3)


@lean
def _drive(
    body: Floats,
    wheel: Floats,
    road: tuple[Floats, float],
    stages: tuple[tuple[float, int], tuple[float, int]],
) -> None:
    """`body` is (vectors, rows, lanes), and `wheel` has an axis of wheels before its rows."""
    wheels = wheel.shape[1]
    for i in range(len(body)):
        per_mass, path = load(body, (i, _PER_BODY_MASS, 0)), load(body, (i, _PATH, 0))
        body_z, body_v, body_a = load(body, (i, Z, 0)), load(body, (i, V, 0)), load(body, (i, A, 0))
        for w in range(wheels):
            height = _height(road, path, load(wheel, (i, w, _PLACE, 0)))
            store(wheel, (i, w, Z, 0), height)
            body_z = body_z + height * (1 / wheels)
        for dt, count in stages:
            pace = dt * load(body, (i, _PACE, 0))
            for w in range(wheels):
                place = load(wheel, (i, w, _PLACE, 0))
                store(wheel, (i, w, ROAD, 0), _height(road, path, place))
                store(wheel, (i, w, ROAD_NEXT, 0), _height(road, path, place + pace))
            for n in range(count):
                body_z = body_z + dt * (body_v + dt / 2 * body_a)
                felt, on_body = body_v + dt * body_a, 0.0 * path
                for w in range(wheels):
                    ahead = _height(road, path, load(wheel, (i, w, _PLACE, 0)) + (n + 2) * pace)
                    on_body = on_body + _step_wheel(wheel, i, w, ahead, body_z, felt, dt)
                acceleration = on_body * per_mass
                body_v, body_a = body_v + dt / 2 * (body_a + acceleration), acceleration
            for w in range(wheels):
                store(wheel, (i, w, _PLACE, 0), load(wheel, (i, w, _PLACE, 0)) + count * pace)
        store(body, (i, Z, 0), body_z)
        store(body, (i, V, 0), body_v)
        store(body, (i, A, 0), body_a)


@inline
def _height(road: tuple[Floats, float], path: Any, place: Any) -> Any:
    heights, last = road
    return interpolate(heights, path + smaller(larger(place, 0.0), last))


@inline
def _step_wheel(
    wheel: Floats, i: int, w: int, ahead: Any, body_z: Any, body_v: Any, dt: float
) -> Any:
    """Returns the force S of its spring."""
    behind, here = load(wheel, (i, w, ROAD, 0)), load(wheel, (i, w, ROAD_NEXT, 0))
    old_v, old_a = load(wheel, (i, w, V, 0)), load(wheel, (i, w, A, 0))
    z, v = load(wheel, (i, w, Z, 0)) + dt * (old_v + dt / 2 * old_a), old_v + dt * old_a
    spring = load(wheel, (i, w, _GEAR + SPRING_K, 0)) * (z - body_z)
    spring = spring + load(wheel, (i, w, _GEAR + SPRING_C, 0)) * (v - body_v)
    tyre = load(wheel, (i, w, _GEAR + TYRE_K, 0)) * (here - z)
    tyre = tyre + load(wheel, (i, w, _GEAR + TYRE_C, 0)) * ((ahead - behind) * (0.5 / dt) - v)
    tyre = larger(tyre, -1.0 * load(wheel, (i, w, _GEAR + LOAD, 0)))  # F ≥ 0
    acceleration = (tyre - spring) * load(wheel, (i, w, _GEAR + PER_MASS, 0))
    store(wheel, (i, w, Z, 0), z)
    store(wheel, (i, w, V, 0), old_v + dt / 2 * (old_a + acceleration))
    store(wheel, (i, w, A, 0), acceleration)
    store(wheel, (i, w, ROAD, 0), here)
    store(wheel, (i, w, ROAD_NEXT, 0), ahead)
    return spring
