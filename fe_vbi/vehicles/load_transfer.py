"""How braking or speeding up pitches a vehicle, and so moves load between its axles.

Inertia acts at each centre of mass, and is held at the road by each axle in proportion to its
static load. Hinges carry what is left over from one body to the next.
"""

from collections.abc import Sequence

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.units import GRAVITY
from fe_vbi.vehicles.parts import Axle, Body, Hinge

_WHEEL_RADIUS = 0.5  # m: the height of the unsprung masses


def inertia_forces(
    bodies: Sequence[Body], axles: Sequence[Axle], hinges: Sequence[Hinge], axle_loads: Floats
) -> Floats:
    """(bodies, 2): the upward force and the nose-down moment on each, for 1 m/s² forwards."""
    mass = np.array([body.mass for body in bodies])
    moment, unbalanced = -mass * [body.height for body in bodies], mass.copy()
    for axle, load in zip(axles, axle_loads, strict=True):
        if axle.body:
            moment[axle.body - 1] -= axle.mass * _WHEEL_RADIUS
            unbalanced[axle.body - 1] += axle.mass - load / GRAVITY
    if hinges:
        first, second = np.array([hinge.bodies for hinge in hinges]).T - 1
        ties = np.eye(len(bodies))[:, first] - np.eye(len(bodies))[:, second]
        pulls = np.linalg.lstsq(ties, unbalanced)[0]
        moment += ties @ (pulls * [hinge.height for hinge in hinges])
    # Bodies that cannot pitch share their moment as parts of one stiff frame would.
    level = np.array([not body.pitch_inertia for body in bodies], bool)
    behind, lift = np.array([body.behind for body in bodies]), np.zeros(len(bodies))
    if len(np.unique(behind[level])) > 1:
        arm = behind[level] - np.average(behind[level], weights=mass[level])
        lift[level] = moment[level].sum() * mass[level] * arm / (mass[level] @ arm**2)
    return np.column_stack([lift, np.where(level, 0.0, moment)])
