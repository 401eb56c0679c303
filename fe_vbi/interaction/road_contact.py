"""What the road does to a vehicle: its input at each step, and its state on arrival."""

import math

import numpy as np

from fe_vbi.arrays import Complexes, Floats, Ints
from fe_vbi.basis import Basis
from fe_vbi.compiled import inline, kernel, lean
from fe_vbi.interaction.fine_contact import has_fine_contact, local_dips
from fe_vbi.interaction.journey import Journey
from fe_vbi.interaction.vehicle_modes import vehicle_modes
from fe_vbi.road import Profile

_STRETCH = 128  # heights of the road behind that are summed at once
_BEHIND_SPACING = (0.02, 0.05)  # m: limits on the spacing at which the road behind is read


def road_contact(basis: Basis, journey: Journey) -> tuple[Floats, Floats]:
    """u = k·r + c·ṙ (steps, wheels), and the vehicle's (z, ż) at the first step."""
    road, mechanics = journey.passage.road, journey.passage.vehicle.mechanics
    wheels, modes = mechanics.wheels, vehicle_modes(mechanics)
    is_fine = has_fine_contact(basis, journey.passage)
    if (road is None and not is_fine) or not modes.roots.size:
        return np.zeros((journey.steps, len(wheels.k))), np.zeros(2 * len(mechanics.mass))
    road, x = road or Profile.smooth(), journey.wheel_x(journey.first)
    travel = journey.velocity * journey.dt
    sides = (wheels.lateral > 0).astype(np.int64)
    if journey.travel.acceleration or is_fine:
        places = journey.wheels_at(np.arange(journey.first - 1, journey.last + 2) * journey.dt)
        under = road_heights(road, sides, places)
        if is_fine:
            under += local_dips(basis, journey.passage, places)
        under = np.ascontiguousarray(under.T)
    else:
        under = road.heights_under(sides, x - travel, travel, journey.steps + 2)
    # A vehicle that is given a start has stood there for ever: only the present heights count.
    memory = modes.memory if journey.passage.start is None else 0.0
    behind = _road_behind(road, x, journey.velocity, memory)
    vehicle = modes.roots, modes.shapes, modes.inputs, wheels.k, wheels.c
    return _contact(vehicle, sides, under, journey.dt, behind, memory > 0)


def road_heights(road: Profile, sides: Ints, x: Floats) -> Floats:
    """The road under wheels at any `x` (times, wheels), each on the track of its side."""
    heights = np.zeros(x.shape)
    for part in (road, *road.features):
        places = part.x[0] + (x - part.x[0]) % part.length if part.periodic else x
        for wheel, side in enumerate(np.minimum(sides, len(part.elevation) - 1)):
            heights[:, wheel] += np.interp(places[:, wheel], part.x, part.elevation[side])
    return heights


def _road_behind(
    road: Profile, x: Floats, velocity: float, memory: float
) -> tuple[Floats, Floats, float]:
    """Heights (2, n) going back from the front wheels, each wheel's index there, and their dt."""
    step = math.copysign(min(max(road.spacing, _BEHIND_SPACING[0]), _BEHIND_SPACING[1]), velocity)
    # On the road's own stations, where it has them, nothing is lost to a second interpolation.
    origin = float(road.x[0])
    front = origin + math.ceil((x[0] - origin) / step) * step
    places = (front - x) / step
    count = int(places[-1] + memory * velocity / step) + 2
    heights = road.heights_under(np.arange(2), np.array([front, front]), -step, count)
    return heights, places, step / velocity


@kernel
def _contact(
    vehicle: tuple[Complexes, Complexes, Complexes, Floats, Floats],
    sides: Ints,
    under: Floats,
    dt: float,
    behind: tuple[Floats, Floats, float],
    moving: bool,
) -> tuple[Floats, Floats]:
    """The steps below in one call, since threads wait for each other at every return to Python."""
    roots, shapes, inputs, k, c = vehicle
    heights, places, dt_behind = behind
    faded = _faded_rises(heights, under, sides, places, roots, dt_behind, moving)
    return _tyre_input(under, k, c, dt), _state(roots, shapes, inputs, k, c, under, faded)


@inline
def _tyre_input(heights: Floats, k: Floats, c: Floats, dt: float) -> Floats:
    """The slope is centred on each step, which keeps the whole impulse of a sharp edge."""
    u = np.empty((heights.shape[1] - 2, len(k)))
    for w in range(len(k)):
        for n in range(len(u)):
            rate = (heights[w, n + 2] - heights[w, n]) * (0.5 / dt)
            u[n, w] = k[w] * heights[w, n + 1] + c[w] * rate
    return u


@inline
def _faded_rises(
    behind: Floats,
    under: Floats,
    sides: Ints,
    places: Floats,
    roots: Complexes,
    dt: float,
    moving: bool,
) -> Complexes:
    """∫ e^{λs}·ṙ(−s) ds for each mode and wheel, with `dt` between the heights behind."""
    faded = np.zeros((len(roots), len(places)), np.complex128)
    real, imaginary = np.empty(_STRETCH + 1), np.empty(_STRETCH + 1)
    for mode in range(len(roots) if moving else 0):
        z = roots[mode] * dt
        decay, power = np.exp(z), 1.0 + 0.0j
        for i in range(_STRETCH + 1):
            real[i], imaginary[i], power = power.real, power.imag, power * decay
        # Beyond this a mode has forgotten the road to e⁻⁹.
        far = int(min(places[-1] + 1 + 9 / max(-z.real, 1e-9), behind.shape[1] - 1))
        left = right = 0.0j
        for w in range(len(places) - 1, -1, -1):
            near = min(math.ceil(places[w]), far)
            for end in range(far, near, -_STRETCH):
                begin = max(end - _STRETCH, near)
                power = complex(real[end - begin], imaginary[end - begin])
                right = right * power + _weighted_rises(behind[0, begin : end + 1], real, imaginary)
                left = left * power + _weighted_rises(behind[1, begin : end + 1], real, imaginary)
            far = near
            part = z * (near - places[w])
            earlier = (left if sides[w] else right) * _mean_exp(z) * np.exp(part)
            faded[mode, w] = earlier + (under[w, 1] - behind[sides[w], near]) * _mean_exp(part)
    return faded


@lean
def _weighted_rises(heights: Floats, real: Floats, imaginary: Floats) -> complex:
    of_real = of_imaginary = 0.0
    for i in range(len(heights) - 1):
        of_real += real[i] * (heights[i] - heights[i + 1])
        of_imaginary += imaginary[i] * (heights[i] - heights[i + 1])
    return complex(of_real, of_imaginary)


@inline
def _mean_exp(z: complex) -> complex:
    return 1 + z / 2 if abs(z) < 1e-6 else (np.exp(z) - 1) / z


@inline
def _state(
    roots: Complexes,
    shapes: Complexes,
    inputs: Complexes,
    k: Floats,
    c: Floats,
    under: Floats,
    faded: Complexes,
) -> Floats:
    """From rest long ago, ξ = inputs·[−k·r(0)/λ + (k/λ + c)·∫ e^{λs}·ṙ(−s) ds]."""
    state = np.zeros(len(shapes))
    for mode in range(len(roots)):
        modal = 0.0j
        for w in range(len(k)):
            spring = k[w] / roots[mode]
            modal += inputs[mode, w] * ((spring + c[w]) * faded[mode, w] - spring * under[w, 1])
        for i in range(len(state)):
            state[i] += (shapes[i, mode] * modal).real
    return state
