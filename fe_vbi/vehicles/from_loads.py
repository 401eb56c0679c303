"""A dynamic truck from nothing but its axle loads and spacings, as weigh-in-motion gives them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError
from fe_vbi.inputs import choose
from fe_vbi.units import GRAVITY, si
from fe_vbi.vehicles.catalogue import Quantity, loaded_positions
from fe_vbi.vehicles.parts import Axle, Body
from fe_vbi.vehicles.suspensions import SUSPENSIONS, tyre, unsprung_mass
from fe_vbi.vehicles.vehicle import MOST_BODIES, MOST_TYRES, Vehicle

GROUP_SPACING = 2.0  # m: axles no further apart than this are one group
# m: a longer group is divided. Its one rigid mass would bridge a span that sags, and shed load.
LONGEST_GROUP = 2.81


def group_leaders(behind: Floats) -> NDArray[np.bool_]:
    """Whether each axle leads a group. `behind` may hold many trucks, each starting from 0."""
    starts_chain = (np.diff(behind, prepend=0.0) > GROUP_SPACING) | (behind == 0)
    along_chain = behind - behind[starts_chain][starts_chain.cumsum() - 1]
    return starts_chain | (np.diff(along_chain // LONGEST_GROUP, prepend=0.0) > 0)


def truck_from_axle_loads(
    loads: Sequence[Quantity],
    spacings: Sequence[Quantity],
    suspension: str = "leaf",
    *,
    track: Quantity = 2.0,
    name: str = "truck",
) -> Vehicle:
    """A truck whose static axle loads are exactly `loads`.

    Each group of axles carries its own share of the sprung mass, which bounces and rolls. That is
    exact for a truck whose pitch inertia is that of masses standing over its groups. The roll
    radius of gyration is half the track. Wheels, tyres and springs are sized for each axle's load.

    >>> from fe_vbi.vehicles import truck_from_axle_loads
    >>> truck = truck_from_axle_loads(["60 kN", "90 kN", "90 kN"], ["4 m", "1.3 m"], "air")
    >>> len(truck.bodies), round(truck.length, 1)
    (2, 5.3)
    """
    spring_for = SUSPENSIONS[choose(suspension, SUSPENSIONS, "suspension")]
    weights, places = loaded_positions(loads, spacings)
    width = si(track, "m")
    group = np.cumsum(group_leaders(np.array(places)))
    if len(weights) > MOST_TYRES or group[-1] > MOST_BODIES:
        raise InputError(
            f"a truck has at most {MOST_TYRES} axles in {MOST_BODIES} groups, not "
            f"{len(weights)} in {group[-1]}"
        )
    unsprung = [unsprung_mass(load) for load in weights]
    sprung = np.array(weights) / GRAVITY - unsprung
    masses, moments = np.bincount(group, sprung)[1:], np.bincount(group, sprung * places)[1:]
    return Vehicle(
        name=name,
        bodies=[
            Body(mass=mass, behind=moment / mass, roll_inertia=mass * (width / 2) ** 2 or None)
            for mass, moment in zip(masses.tolist(), moments.tolist(), strict=True)
        ],
        axles=[
            Axle(
                behind=behind,
                track=width,
                body=body,
                mass=mass,
                suspension=spring_for(load),
                tyre=tyre(load),
                load=load,
            )
            for behind, body, mass, load in zip(
                places, group.tolist(), unsprung, weights, strict=True
            )
        ],
    )
