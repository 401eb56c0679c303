"""A whole vehicle."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError
from fe_vbi.inputs import Table, choose
from fe_vbi.vehicles.mechanics import Mechanics, Wheels, assemble
from fe_vbi.vehicles.parts import Axle, Body, Hinge, Spring
from fe_vbi.vehicles.suspensions import SUSPENSIONS

MOST_AXLES = 2000
MOST_TYRES = 200  # axles with one. Their matrices are dense, so time goes with the cube.
MOST_BODIES = 50  # Beyond about 80 alike, their repeated modes can no longer be told apart.


class Vehicle(Table):
    """A lumped-mass vehicle. Every position is a distance behind its front axle."""

    name: str = "vehicle"
    """The name that reports give it."""
    axles: Annotated[tuple[Axle, ...], Field(min_length=1, max_length=MOST_AXLES)]
    """The axles, from front to back."""
    bodies: Annotated[tuple[Body, ...], Field(max_length=MOST_BODIES)] = ()
    """The sprung masses, which axles and hinges refer to by number, from 1."""
    hinges: Annotated[tuple[Hinge, ...], Field(max_length=2 * MOST_BODIES)] = ()
    """Ties between bodies."""

    @model_validator(mode="after")
    def _stands_on_its_wheels(self) -> Self:
        places = [axle.behind for axle in self.axles]
        if places[0] != 0 or any(back <= front for front, back in pairwise(places)):
            raise InputError("list the axles from front to back, with the first at behind = 0")
        numbers = [axle.body for axle in self.axles if axle.body]
        numbers += [number for hinge in self.hinges for number in hinge.bodies]
        if max(numbers, default=0) > len(self.bodies):
            raise InputError(f"there is no body {max(numbers)}: {len(self.bodies)} are given")
        if (tyres := sum(axle.tyre is not None for axle in self.axles)) > MOST_TYRES:
            raise InputError(f"{tyres} axles have tyres, and the limit is {MOST_TYRES}")
        if any(first == second for first, second in (hinge.bodies for hinge in self.hinges)):
            raise InputError("a hinge ties two different bodies")
        for name, count in Counter(axle.tandem for axle in self.axles if axle.tandem).items():
            if count == 1:
                raise InputError(f'only one axle has tandem = "{name}": it needs another to share')
        _ = self.mechanics  # Assembling it refuses a vehicle that cannot stand.
        return self

    @cached_property
    def mechanics(self) -> Mechanics:
        return assemble(self.bodies, self.axles, self.hinges)

    @property
    def wheels(self) -> Wheels:
        return self.mechanics.wheels

    @property
    def length(self) -> float:
        """The distance from the first axle to the last, m."""
        return self.axles[-1].behind

    @property
    def track_width(self) -> float:
        """The widest track, m."""
        return max(axle.track for axle in self.axles)

    @property
    def axle_loads(self) -> Floats:
        """Static load of each axle, N."""
        return np.bincount(self.wheels.axle, self.wheels.load).astype(float)

    @property
    def frequencies_hz(self) -> Floats:
        """Undamped natural frequencies on a rigid road."""
        mechanics = self.mechanics
        squares = np.linalg.eigvals(np.linalg.solve(mechanics.mass, mechanics.stiffness_on_road))
        return np.sqrt(np.sort(squares.real)) / (2 * np.pi)

    def scaled(self, *, mass: float = 1.0, suspension_stiffness: float = 1.0) -> "Vehicle":
        """A copy with every mass, inertia and load, or every suspension stiffness, multiplied."""

        def heavier(part: Body | Axle, *keys: str) -> dict[str, float]:
            return {key: getattr(part, key) * mass for key in keys if getattr(part, key)}

        def stiffer(spring: Spring | None) -> Spring | None:
            return spring and spring.replace(k=spring.k * suspension_stiffness)

        return self.replace(
            bodies=[
                body.replace(**heavier(body, "mass", "pitch_inertia", "roll_inertia"))
                for body in self.bodies
            ],
            axles=[
                axle.replace(suspension=stiffer(axle.suspension), **heavier(axle, "mass", "load"))
                for axle in self.axles
            ],
        )

    def with_suspension(self, preset: str) -> "Vehicle":
        """A copy whose suspensions are "air", "damped leaf" or "leaf", sized for each axle."""
        spring_for = SUSPENSIONS[choose(preset, SUSPENSIONS, "suspension")]
        if not any(axle.suspension for axle in self.axles):
            raise InputError(f'The vehicle "{self.name}" has no suspension to replace.')
        # The loads are kept: new springs would otherwise share the weight differently.
        return self.replace(
            axles=[
                axle.replace(suspension=spring_for(load), load=load) if axle.suspension else axle
                for axle, load in zip(self.axles, self.axle_loads, strict=True)
            ]
        )

    def with_leaf_friction(self, share: float) -> "Vehicle":
        """A copy in which each suspension slides at this `share` of its axle's static load."""
        return self._with_springs([{"friction": share * load} for load in self.axle_loads.tolist()])

    def with_bump_stops(self, travel: float | str) -> "Vehicle":
        """A copy in which each suspension meets a stop after closing by `travel` from rest."""
        return self._with_springs([{"stop_travel": travel}] * len(self.axles))

    def _with_springs(self, changes: Sequence[Mapping[str, float | str]]) -> "Vehicle":
        if not any(axle.suspension for axle in self.axles):
            raise InputError(f'The vehicle "{self.name}" has no suspension to change.')
        return self.replace(
            axles=[
                axle.replace(suspension=axle.suspension and axle.suspension.replace(**keys))
                for axle, keys in zip(self.axles, changes, strict=True)
            ]
        )
