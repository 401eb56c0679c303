"""The named vehicles and the textbook ones. Quantities are SI numbers or strings with a unit."""

import functools
from collections.abc import Callable, Sequence
from itertools import accumulate

from fe_vbi.inputs import check_spacings, choose
from fe_vbi.units import si
from fe_vbi.vehicles.parts import Axle, Body, Hinge, Spring
from fe_vbi.vehicles.vehicle import Vehicle

Quantity = float | str


def loaded_positions(
    loads: Sequence[Quantity], spacings: Sequence[Quantity]
) -> tuple[list[float], list[float]]:
    """Axle loads, and each axle's distance behind the first."""
    check_spacings(len(loads), len(spacings))
    places = accumulate((si(spacing, "m") for spacing in spacings), initial=0.0)
    return [si(load, "N") for load in loads], list(places)


def moving_forces(
    loads: Sequence[Quantity],
    spacings: Sequence[Quantity] = (),
    track: Quantity = 0.0,
    *,
    name: str = "moving forces",
) -> Vehicle:
    """Constant axle loads, with no mass.

    >>> from fe_vbi.vehicles import moving_forces
    >>> moving_forces(["120 kN", "120 kN"], ["1.2 m"]).axle_loads.tolist()
    [120000.0, 120000.0]
    """
    axles = [
        Axle(load=load, behind=behind, track=track)
        for load, behind in zip(*loaded_positions(loads, spacings), strict=True)
    ]
    return Vehicle(name=name, axles=axles)


def sprung_mass(mass: Quantity, spring: Spring) -> Vehicle:
    """One mass on one spring."""
    return Vehicle(name="sprung mass", axles=[Axle(mass=mass, tyre=spring)])


def quarter_car(mass: Quantity, axle_mass: Quantity, suspension: Spring, tyre: Spring) -> Vehicle:
    """A body over one wheel."""
    axle = Axle(body=1, mass=axle_mass, suspension=suspension, tyre=tyre)
    return Vehicle(name="quarter car", bodies=[Body(mass=mass)], axles=[axle])


def half_car(
    mass: Quantity,
    pitch_inertia: Quantity,
    wheelbase: Quantity,
    axle_mass: Quantity,
    suspension: Spring,
    tyre: Spring,
) -> Vehicle:
    """A body that bounces and pitches, midway between two equal axles."""
    length = si(wheelbase, "m")
    return Vehicle(
        name="half car",
        bodies=[Body(mass=mass, pitch_inertia=pitch_inertia, behind=length / 2)],
        axles=[
            Axle(behind=behind, body=1, mass=axle_mass, suspension=suspension, tyre=tyre)
            for behind in (0.0, length)
        ],
    )


def _hs20(name: str, hinge_to_trailer: float, trailer_to_axle: float) -> Vehicle:
    """The 11-DOF truck of Wang, Deng and Shao (2016) and Bhetuwal (2021).

    Both print the pitch and roll inertias the other way round, which gives a roll mode of 0.65 Hz
    that is not among their frequencies.
    """
    tractor = 1.698
    hinge = tractor + 2.215
    trailer = hinge + hinge_to_trailer
    # Position, body, then for one wheel: mass, suspension k and c, tyre k and c.
    wheels = [
        (0.0, 1, 490, 242_604, 2190, 875_082, 2000),
        (tractor + 2.569, 1, 808, 1_903_172, 7882, 3_503_307, 2000),
        (trailer + trailer_to_axle, 2, 653, 1_969_034, 7182, 3_507_429, 2000),
    ]
    return Vehicle(
        name=name,
        bodies=[
            Body(mass=2612, pitch_inertia=8544, roll_inertia=2022, behind=tractor),
            Body(mass=26_113, pitch_inertia=181_216, roll_inertia=33_153, behind=trailer),
        ],
        hinges=[Hinge(bodies=(1, 2), behind=hinge)],
        axles=[
            Axle(
                behind=behind,
                track=2.2,
                body=body,
                mass=2 * mass,
                suspension=Spring(k=2 * k, c=2 * c),
                tyre=Spring(k=2 * tyre_k, c=2 * tyre_c),
            )
            for behind, body, mass, k, c, tyre_k, tyre_c in wheels
        ],
    )


NAMED_VEHICLES: dict[str, Callable[[str], Vehicle]] = {
    "HS20-44": lambda name: _hs20(name, 2.338, 2.283),
    "HS20-44 fatigue": lambda name: _hs20(name, 4.806, 4.692),
}


@functools.cache
def named_vehicle(name: str) -> Vehicle:
    """A vehicle by name: "HS20-44" (rear axles 14 ft apart) or "HS20-44 fatigue" (30 ft).

    >>> from fe_vbi.vehicles import named_vehicle
    >>> truck = named_vehicle("HS20-44")
    >>> [round(load / 1e3) for load in truck.axle_loads.tolist()]  # kN
    [36, 142, 142]
    """
    known = choose(name, NAMED_VEHICLES, "vehicle")
    return NAMED_VEHICLES[known](known)
