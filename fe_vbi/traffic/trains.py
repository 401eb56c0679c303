"""Trains of locomotives and wagons, as forces or as sprung vehicles."""

import itertools
import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, Table, check_spacings
from fe_vbi.units import GRAVITY, si
from fe_vbi.vehicles import Axle, Body, Spring, Vehicle, moving_forces

MOST_TRAIN_AXLES = 5000

# Under one wheelset of a sprung car: the rails, pads and sleepers in series with the wheels.
_TRACK_SPRING = Spring(k=160e6, c=100e3)
_PITCH_RADIUS = 0.36  # of the distance between the end axles: a uniform body a quarter longer
_ROLL_RADIUS = 1.0  # m

Spacing = Annotated[float, Measure("m", 0.1, 200, "1.8 m")]


class Car(Table):
    """A locomotive or a wagon, or a run of like ones."""

    name: str = "car"
    """The name that messages give it."""
    loads: Annotated[
        tuple[Annotated[float, Measure("N", 1e3, 2e6, "190 kN", is_weight=True)], ...],
        Field(min_length=1, max_length=100),
    ]
    """The axle loads, from the front."""
    spacings: tuple[Spacing, ...] = ()
    """The distance from each axle to the next."""
    gap: Spacing
    """The distance from its last axle to the first of the car behind."""
    count: Annotated[int, Field(ge=1, le=MOST_TRAIN_AXLES)] = 1
    """How many such cars follow one another."""
    bounce_frequency: Annotated[float, Measure("Hz", 0.3, 10, "2.5 Hz")] | None = None
    """The frequency of its body on its suspension. With it the car is sprung; without it, the car
    is constant forces."""
    damping: Annotated[float, Measure("", 0.001, 0.9, "15 %")] = 0.15
    """The damping of a sprung car's bounce, as a share of critical."""
    wheelset_mass: Annotated[float, Measure("kg", 50, 10_000, "1500 kg")] = 1500.0
    """The unsprung mass of each axle of a sprung car."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        check_spacings(len(self.loads), len(self.spacings))
        if self.bounce_frequency is None and {"damping", "wheelset_mass"} & self.model_fields_set:
            raise InputError(
                "damping and wheelset_mass belong to a sprung car: add bounce_frequency"
            )
        if self.bounce_frequency and min(self.loads) <= 1.1 * self.wheelset_mass * GRAVITY:
            raise InputError("each axle load must be well above the weight of wheelset_mass")
        return self

    @property
    def pitch(self) -> float:
        """The distance from its first axle to that of the car behind, m."""
        return sum(self.spacings) + self.gap

    def vehicle(self, rail_spacing: float = 0.0) -> Vehicle:
        """One such car. If sprung, it is one rigid body with a spring and damper on each axle."""
        if self.bounce_frequency is None:
            return moving_forces(self.loads, self.spacings, rail_spacing, name=self.name)
        places = np.cumsum([0.0, *self.spacings])
        carried = np.array(self.loads) / GRAVITY - self.wheelset_mass
        mass, omega = float(carried.sum()), 2 * math.pi * self.bounce_frequency
        body = Body(
            mass=mass,
            behind=float(carried @ places) / mass,
            pitch_inertia=mass * (_PITCH_RADIUS * float(places[-1])) ** 2 or None,
            roll_inertia=mass * _ROLL_RADIUS**2 if rail_spacing else None,
        )
        axles = [
            Axle(
                behind=behind,
                track=rail_spacing,
                body=1,
                mass=self.wheelset_mass,
                suspension=Spring(k=share * omega**2, c=2 * self.damping * share * omega),
                tyre=_TRACK_SPRING,
                load=load,
            )
            for behind, share, load in zip(
                places.tolist(), carried.tolist(), self.loads, strict=True
            )
        ]
        return Vehicle(name=self.name, bodies=[body], axles=axles)


def train_axles(cars: tuple[Car, ...]) -> tuple[Floats, Floats]:
    """A whole train's axle loads, and the spacings between them."""
    loads = np.concatenate([np.tile(car.loads, car.count) for car in cars])
    spacings = np.concatenate([np.tile([*car.spacings, car.gap], car.count) for car in cars])
    return loads, spacings[:-1]


def cars_of(loads: Floats, spacings: Floats) -> tuple[Car, ...]:
    """A train of constant forces from its axles. Short cars are the quickest to solve."""
    gaps, size = np.append(spacings, 1.0), 4
    each = ((loads[n : n + size], gaps[n : n + size]) for n in range(0, len(loads), size))
    cars = [
        Car(loads=axle_loads, spacings=to_next[:-1], gap=to_next[-1])
        for axle_loads, to_next in each
    ]
    return tuple(car.replace(count=len(list(run))) for car, run in itertools.groupby(cars))


def cooper(rating: float = 80, trailing: float | str = "200 ft") -> tuple[Car, ...]:
    """Cooper's E loading of AREMA: two locomotives, then at least `trailing` of uniform load.

    The uniform load begins 5 ft behind the last axle, and is lumped at the middle of each foot.
    """
    foot, unit = si("1 ft", "m"), si("1 kip", "N") * rating / 80
    locomotive = Car(
        name=f"E{rating:g} locomotive",
        loads=[unit * load for load in (40, 80, 80, 80, 80, 52, 52, 52, 52)],
        spacings=[foot * spacing for spacing in (8, 5, 5, 5, 9, 5, 6, 5)],
        gap=8 * foot,
    )
    uniform = Car(
        name="uniform load",
        loads=[8 * unit] * 20,
        spacings=[foot] * 19,
        gap=foot,
        count=max(1, math.ceil(si(trailing, "m") / (20 * foot) - 1e-9)),
    )
    return locomotive, locomotive.replace(gap=5.5 * foot), uniform


def resonance_speeds(cars: tuple[Car, ...], frequency_hz: float, orders: int = 6) -> Floats:
    """v = f·d/i, m/s: where the commonest car, of pitch d, arrives every i-th period of a mode."""
    commonest = max(cars, key=lambda car: car.count * car.pitch)
    return frequency_hz * commonest.pitch / np.arange(1, orders + 1)
