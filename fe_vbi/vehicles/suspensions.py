"""Running gear sized for an axle's load, scaled from the drive axle of the HS20-44 model."""

import math
from collections.abc import Callable

from fe_vbi.units import GRAVITY
from fe_vbi.vehicles.parts import Spring

_REFERENCE_LOAD = 142.1e3  # N
_USUAL_RATING = 100e3  # N

# Our choice, inside the limits of Directive 96/53/EC, Annex II (at most 2 Hz, over 20 % damping).
_AIR_FREQUENCY_HZ = 1.5
_AIR_DAMPING_RATIO = 0.3

# Our choice: it damps a laden axle's bounce on its tyres by about 10 %, where `leaf` gives 2 %.
_LEAF_DAMPING = 88e3  # N·s/m, on the reference axle


def _scale(load: float) -> float:
    """The running gear's size over the reference axle's. An empty truck has a laden
    one's springs."""
    return min(max(load, _USUAL_RATING), 2 * load) / _REFERENCE_LOAD


def unsprung_mass(load: float) -> float:
    return 1616 * _scale(load)


def tyre(load: float) -> Spring:
    return Spring(k=7_006_614 * _scale(load), c=4000 * _scale(load))


def leaf(load: float) -> Spring:
    """Steel leaves without their friction: stiff and very lightly damped, whatever the load."""
    return Spring(k=3_806_344 * _scale(load), c=15_764 * _scale(load))


def damped_leaf(load: float) -> Spring:
    """The same leaves, with a damper that stands for the friction between them."""
    return leaf(load).replace(c=_LEAF_DAMPING * _scale(load))


def air(load: float) -> Spring:
    """Air bags with dampers. Their pressure follows the load, so their frequency is constant."""
    mass, omega = load / GRAVITY - unsprung_mass(load), 2 * math.pi * _AIR_FREQUENCY_HZ
    return Spring(k=mass * omega**2, c=2 * _AIR_DAMPING_RATIO * mass * omega)


SUSPENSIONS: dict[str, Callable[[float], Spring]] = {
    "leaf": leaf,
    "damped leaf": damped_leaf,
    "air": air,
}
