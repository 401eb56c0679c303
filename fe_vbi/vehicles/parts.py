"""The parts of a vehicle. Every position is a distance behind the front axle."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fe_vbi.errors import InputError
from fe_vbi.extended import Extended
from fe_vbi.inputs import Measure, Table

Behind = Annotated[float, Measure("m", -100, 5000, "4.3 m")]
Inertia = Annotated[float, Measure("kg m^2", 1e-4, 1e9, "8500 kg m^2")]
AxleLoad = Annotated[float, Measure("N", 1e-3, 2e7, "142 kN", is_weight=True)]
TrackWidth = Annotated[float, Measure("m", 0, 8, "2.2 m")]
Height = Annotated[float, Measure("m", 0, 10, "1.8 m")]
Travel = Annotated[float, Measure("m", 1e-3, 0.5, "60 mm")]
BodyNumber = Annotated[int, Field(ge=1)]


class Spring(Extended):
    """A spring with a damper beside it. On an axle, both sides are counted together."""

    k: Annotated[float, Measure("N/m", 1e3, 1e11, "3500 kN/m")]
    """The spring's stiffness."""
    c: Annotated[float, Measure("N s/m", 0, 1e8, "10 kN s/m")] = 0.0
    """The damper's viscous coefficient."""
    friction: Annotated[float, Measure("N", 0, 1e7, "10 kN")] = 0.0
    """In a suspension, the force at which its leaves slide. It is often 5 to 15 % of the load."""
    friction_travel: Annotated[float, Measure("m", 1e-5, 0.02, "1 mm")] = 1e-3
    """The movement in which the friction goes 63 % of the way to its limit."""
    stop_travel: Travel | None = None
    """In a suspension, how far it closes from rest before it meets a bump stop. By default there is
    no stop."""
    stop_k: Annotated[float, Measure("N/m", 1e3, 1e11, "30 MN/m")] | None = None
    """The stiffness that the bump stop adds. By default ten times `k`."""

    added_keys = ("friction", "friction_travel", "stop_travel", "stop_k")

    @model_validator(mode="after")
    def _stop_has_a_place(self) -> Self:
        if self.stop_k and not self.stop_travel:
            raise InputError("stop_k has no meaning without stop_travel")
        return self

    @property
    def is_linear(self) -> bool:
        """Whether it has neither friction nor a bump stop."""
        return not (self.friction or self.stop_travel)


def _refuse_nonlinear(spring: Spring | None, what: str) -> None:
    if spring and not spring.is_linear:
        raise InputError(f"{what} is linear: only a suspension has friction or a bump stop")


class Body(Extended):
    """A rigid sprung mass. It bounces, and pitches or rolls if it has that inertia."""

    mass: Annotated[float, Measure("kg", 0.1, 5e6, "26 t")]
    """The sprung mass."""
    behind: Behind = 0.0
    """The distance of the centre of mass behind the front axle."""
    pitch_inertia: Inertia | None = None
    """The moment of inertia about the transverse axis through the centre of mass."""
    roll_inertia: Inertia | None = None
    """The moment of inertia about the longitudinal axis through the centre of mass."""
    height: Height = 1.8
    """The height of the centre of mass above the road, which matters only under an acceleration.
    The default is a laden truck's."""

    added_keys = ("height",)


class Hinge(Extended):
    """Ties the vertical movement of two bodies at one point, as a fifth wheel does."""

    bodies: tuple[BodyNumber, BodyNumber]
    """The two bodies, counted from 1."""
    behind: Behind
    """The distance of the hinge behind the front axle."""
    spring: Spring | None = None
    """Makes the tie elastic, as between a bogie and its wagon."""
    height: Height = 1.2
    """The height of the hinge above the road, at which one body pushes the other under an
    acceleration."""

    added_keys = ("height",)

    @model_validator(mode="after")
    def _is_linear(self) -> Self:
        _refuse_nonlinear(self.spring, "a hinge's spring")
        return self


class Axle(Table):
    """An axle: a constant force (`load` alone), a mass on a tyre, or wheels under a body."""

    behind: Behind = 0.0
    """The distance of the axle behind the front axle, which is itself at 0."""
    track: TrackWidth = 0.0
    """Distance between its two wheels. At 0 it is one wheel on the lane's centre line."""
    body: BodyNumber | None = None
    """The body that it carries, counted from 1."""
    mass: Annotated[float, Measure("kg", 0, 1e6, "1100 kg")] = 0.0
    """Unsprung mass of the whole axle."""
    suspension: Spring | None = None
    """The spring between the axle and its body. Without one, the axle moves with the body."""
    tyre: Spring | None = None
    """The spring between the axle and the road, for all of its tyres together."""
    tandem: str | None = None
    """Axles with the same name here share their load, as on a walking beam."""
    load: AxleLoad | None = None
    """Static load. By default it follows from the masses."""

    @model_validator(mode="after")
    def _is_one_of_the_three_kinds(self) -> Self:
        _refuse_nonlinear(self.tyre, "a tyre")
        if self.tyre is None:
            if self.load is None or self.body or self.mass or self.suspension:
                raise InputError("an axle needs a tyre, unless it is a constant force: load alone")
        elif not self.mass and (self.suspension or not self.body):
            raise InputError("an axle needs its mass, unless its tyre stands directly on a body")
        if self.suspension and not self.body:
            raise InputError("a suspension needs the number of the body that it carries")
        if self.tandem and not self.suspension:
            raise InputError("an axle of a tandem needs a suspension")
        return self
