"""The [traffic] table: the vehicle, and any others that share the bridge with it."""

from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fe_vbi.errors import InputError, warn
from fe_vbi.inputs import Measure, Position, Speed, Table, one_of
from fe_vbi.interaction.passage import check_final_speed
from fe_vbi.project.vehicle import VehicleDescription, build_vehicle
from fe_vbi.vehicles import Vehicle
from fe_vbi.vehicles.parts import Travel
from fe_vbi.vehicles.suspensions import SUSPENSIONS

Factor = Annotated[float, Measure("", 0.01, 20, "1.3")]
_LIGHTEST_BODY, _LIGHTEST_AXLE_LOAD = 100.0, 1000.0  # kg, N


class Movement(Table):
    """One vehicle and how it is driven."""

    vehicle: VehicleDescription
    """The vehicle: a name ("HS20-44", "HS20-44 fatigue"), a table with a `type`, or its bodies,
    hinges and axles."""
    speed: Speed
    """The speed on arrival, m/s. It holds over the whole crossing unless there is an
    `acceleration`."""
    lane_centre: Annotated[float, Measure("m", -1000, 1000, "2.75 m")] | None = None
    """The y of the vehicle's centre line, m. A beam needs none."""
    direction: Literal[1, -1] = 1
    """The direction of travel: 1 towards +x, the default, or -1 towards −x."""
    delay: Annotated[float, Measure("s", -3600, 3600, "0.5 s")] = 0.0
    """The time at which the front axle reaches the deck, s. By default 0."""
    start: Position | None = None
    """An x, m, at which the vehicle starts in static equilibrium at the time `delay`. By default it
    has a run-up, and arrives already vibrating."""
    mass_factor: Factor = 1.0
    """A factor on every mass, inertia and axle load, by default 1."""
    suspension: Annotated[str, one_of(*SUSPENSIONS)] | None = None
    """A preset that replaces the vehicle's own suspensions. "damped leaf" is the realistic steel
    one."""
    suspension_factor: Factor = 1.0
    """A factor on the stiffness of every suspension, by default 1."""
    acceleration: Annotated[float, Measure("m/s^2", -10, 5, "-3 m/s^2")] = 0.0
    """The acceleration, m/s², from the moment that the front axle reaches the first support. By
    default 0. It is negative for braking, which pitches the vehicle and moves load to its front
    axle."""
    final_speed: Speed | None = None
    """The speed at which the `acceleration` ends, m/s. A vehicle may not stop on the bridge."""
    leaf_friction: Annotated[float, Measure("", 0, 0.5, "10 %")] = 0.0
    """The friction in every suspension, as a share of its axle's static load. By default none is
    added."""
    bump_stops: Travel | None = None
    """The travel from rest, m, at which every suspension meets a stop ten times as stiff as its
    spring. By default none is added."""
    fine_contact: bool | None = None
    """Whether the wheels feel smooth mode shapes and the deck's local dip, as a drive-by signal
    needs. By default they do on a surface of shells, if the vehicle is under 7.5 t."""

    @model_validator(mode="after")
    def _reaches_its_final_speed(self) -> Self:
        if self.final_speed is not None:
            check_final_speed(self.speed, self.acceleration, self.final_speed)
        return self

    @model_validator(mode="after")
    def _has_a_suspension_to_scale(self) -> Self:
        if self.suspension_factor != 1 and not any(a.suspension for a in self.built_vehicle.axles):
            raise InputError("suspension_factor has no meaning for a vehicle with no suspension")
        return self

    @model_validator(mode="after")
    def _warn_of_light_vehicle(self) -> Self:
        vehicle = self.built_vehicle
        lightest = min((body.mass for body in vehicle.bodies), default=_LIGHTEST_BODY)
        if vehicle.axle_loads.max() < _LIGHTEST_AXLE_LOAD or lightest < _LIGHTEST_BODY:
            warn(
                f'The vehicle "{vehicle.name}" has a body under {_LIGHTEST_BODY:g} kg, or no axle '
                f"load over {_LIGHTEST_AXLE_LOAD:g} N. A number without a unit is read in kg or N."
            )
        return self

    @cached_property
    def built_vehicle(self) -> Vehicle:
        """The vehicle with this table's changes made."""
        vehicle = build_vehicle(self.vehicle)
        if self.mass_factor != 1:
            vehicle = vehicle.scaled(mass=self.mass_factor)
        if self.suspension:
            vehicle = vehicle.with_suspension(self.suspension)
        if self.suspension_factor != 1:
            vehicle = vehicle.scaled(suspension_stiffness=self.suspension_factor)
        if self.leaf_friction:
            vehicle = vehicle.with_leaf_friction(self.leaf_friction)
        if self.bump_stops:
            vehicle = vehicle.with_bump_stops(self.bump_stops)
        return vehicle


class Traffic(Movement):
    """The passage that is repeated: one vehicle, or several that cross together."""

    trucks_per_day: Annotated[float, Measure("", 1e-4, 1e6, "2000")] | None = None
    """How many times a day the passage happens, `others` included. Lives in years need it."""
    others: Annotated[tuple[Movement, ...], Field(max_length=100)] = ()
    """More vehicles, in any lane and direction, each at its own speed."""
    speed_spread: Annotated[float, Measure("", 0, 0.3, "15 %")] = 0.0
    """The standard deviation of the speed, as a share of it. Each sample then crosses at a speed of
    its own, and all its vehicles' speeds change alike. By default there is one speed."""
    wander: Annotated[float, Measure("m", 0, 1, "0.1 m")] = 0.0
    """The standard deviation of the vehicles' position across the lane, m, which matters to a steel
    deck. Each sample then runs on a line of its own. By default all run on `lane_centre`."""
    heaviest: bool = False
    """Set it if nothing heavier ever crosses. By default the vehicle stands for mixed traffic, so
    an infinite life needs 1.75/0.80 times its range to stay under the threshold."""

    @property
    def movements(self) -> tuple[Movement, ...]:
        """This vehicle, and then the others."""
        return (self, *self.others)
