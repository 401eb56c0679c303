"""The ways in which a project file describes a vehicle."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from fe_vbi import vehicles
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, Table, choose, one_of
from fe_vbi.vehicles import Spring, Vehicle
from fe_vbi.vehicles.catalogue import NAMED_VEHICLES
from fe_vbi.vehicles.parts import Inertia, TrackWidth
from fe_vbi.vehicles.vehicle import MOST_AXLES

Spacing = Annotated[float, Measure("m", 0.01, 100, "4.3 m")]
# A small bare number is meant in kN or tonnes. A laboratory model gives its units.
AxleLoad = Annotated[float, Measure("N", 1e-3, 2e7, "142 kN", bare_low=1000, is_weight=True)]
Mass = Annotated[float, Measure("kg", 0.1, 5e6, "10 t", bare_low=100)]


class VehicleTable(Table):
    """A short description from which a vehicle is built."""

    def build(self) -> Vehicle:
        raise NotImplementedError

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        self.build()
        return self


class AxleLoads(VehicleTable):
    """A vehicle known by its axle loads."""

    type: Annotated[str, one_of("truck", "forces")]
    """ "truck" for a sprung truck whose masses and springs are sized by rule, or "forces" for
    constant forces with no mass."""
    axle_loads: Annotated[tuple[AxleLoad, ...], Field(min_length=1, max_length=MOST_AXLES)]
    """The static axle loads from front to back, N."""
    spacings: tuple[Spacing, ...] = ()
    """The distances between neighbouring axles, from front to back, m."""
    track: TrackWidth = 2.0
    """The distance between the two wheels of an axle, m. By default 2 m."""

    def build(self) -> Vehicle:
        if self.type == "forces":
            return vehicles.moving_forces(self.axle_loads, self.spacings, self.track)
        return vehicles.truck_from_axle_loads(self.axle_loads, self.spacings, track=self.track)


class SprungMass(VehicleTable):
    """One mass on one spring."""

    type: Annotated[str, one_of("sprung mass")]
    mass: Mass
    """The mass of the whole vehicle, kg."""
    spring: Spring
    """The spring and damper between the mass and the road."""

    def build(self) -> Vehicle:
        return vehicles.sprung_mass(self.mass, self.spring)


class QuarterCar(VehicleTable):
    """A body over one wheel."""

    type: Annotated[str, one_of("quarter car")]
    mass: Mass
    """The mass of the body, kg."""
    axle_mass: Annotated[float, Measure("kg", 0.1, 1e6, "1100 kg", bare_low=10)]
    """The unsprung mass of one axle, kg."""
    suspension: Spring
    """The spring and damper between the body and one axle."""
    tyre: Spring
    """The spring and damper between one axle and the road."""

    def build(self) -> Vehicle:
        return vehicles.quarter_car(self.mass, self.axle_mass, self.suspension, self.tyre)


class HalfCar(QuarterCar):
    """A body that bounces and pitches, midway between two equal axles."""

    type: Annotated[str, one_of("half car")]
    pitch_inertia: Inertia
    """The body's moment of inertia in pitch, kg·m²."""
    wheelbase: Spacing
    """The distance between the two axles, m."""

    def build(self) -> Vehicle:
        return vehicles.half_car(
            self.mass,
            self.pitch_inertia,
            self.wheelbase,
            self.axle_mass,
            self.suspension,
            self.tyre,
        )


VEHICLE_TABLES: dict[str, type[VehicleTable]] = {
    "truck": AxleLoads,
    "forces": AxleLoads,
    "sprung mass": SprungMass,
    "quarter car": QuarterCar,
    "half car": HalfCar,
}


def _description(typed: Any) -> str | Vehicle | VehicleTable:
    if isinstance(typed, Vehicle | VehicleTable):
        return typed
    if not isinstance(typed, Mapping):
        return choose(typed, NAMED_VEHICLES, "vehicle")
    keys = {str(key).casefold(): value for key, value in typed.items()}
    if "type" in keys:
        return VEHICLE_TABLES[choose(keys["type"], VEHICLE_TABLES, "type of vehicle")](**typed)
    if "axles" not in keys:
        raise InputError(f"give its axles, or a type: one of {', '.join(VEHICLE_TABLES)}")
    return Vehicle(**typed)


VehicleDescription = Annotated[str | Vehicle | VehicleTable, PlainValidator(_description)]


def build_vehicle(description: str | Vehicle | VehicleTable) -> Vehicle:
    if isinstance(description, str):
        return vehicles.named_vehicle(description)
    return description if isinstance(description, Vehicle) else description.build()
