"""The parts that a bridge is built of.

A place is (x, y, z): x along the road on the line y = 0, y to its left and z up. On a skew bridge
a given x crosses the deck parallel to the supports. Plates are given by their mid-surfaces, and
members by their centroids.
"""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.bridge.builder import polygons
from fe_vbi.bridge.builder.polygons import TOUCHING
from fe_vbi.bridge.builder.sections import SectionOrShape
from fe_vbi.bridge.location import Direction
from fe_vbi.bridge.materials import FIXED, FREE, LineMass, MaterialTable, Modulus, Restraint
from fe_vbi.display import show
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, OneOrMore, Position, Table, one_of

Name = Annotated[str, Field(min_length=1, max_length=200)]
Names = Annotated[tuple[Name, ...], OneOrMore]
Across = tuple[Position, Position]
Place = tuple[Position, Position, Position]
Range = Annotated[tuple[Position, ...], OneOrMore, Field(min_length=1, max_length=2)]
Outline = Annotated[tuple[Across, ...], Field(min_length=3)]
Thickness = Annotated[float, Measure("m", 0.001, 2, "14 mm")]
ElementSize = Annotated[float, Measure("m", 0.002, 20, "0.5 m")]
Connection = Annotated[str, one_of("welded", "riveted", "bolted")]
AreaMass = Annotated[float, Measure("kg/m^2", 0, 1e4, "170 kg/m^2")]


def at_place(*coordinates: float, axes: str = "xyz") -> str:
    """Coordinates as messages give them."""
    rounded = (round(float(value), 3) + 0.0 for value in coordinates)
    return ", ".join(f"{a} = {show(v, 'position')}" for a, v in zip(axes, rounded, strict=True))


class Plate(Table):
    """A plate of the cross-section, swept along the road."""

    name: Name
    """The part's name, whose words give its role and girder, as in "girder 2 web". Parts may share
    a name."""
    edges: tuple[Across, Across]
    """The y and z of its two edges, in m, on its mid-surface."""
    thickness: Thickness
    """The plate's thickness, in m."""
    start: Position | None = None
    """The x at which it begins, in m. By default the first support."""
    end: Position | None = None
    """The x at which it ends, in m. By default the last support."""
    material: MaterialTable | None = None
    """Its material. By default the bridge's steel."""
    added_mass: AreaMass = 0.0
    """The mass of surfacing or ballast on it, in kg/m². By default none."""
    carries_wheels: bool = False
    """Whether it is part of the deck."""
    size: ElementSize | None = None
    """The greatest width of an element, in m. By default half of a level plate or a quarter of any
    other, and at most the bridge's `mesh_size`."""
    modulus_along: Modulus | None = None
    """For a cracked slab: Young's modulus along the road, in Pa. By default the material's."""

    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        (y, z), (other_y, other_z) = self.edges
        if np.hypot(other_y - y, other_z - z) < 2 * TOUCHING:
            where = at_place(y, z, axes="yz")
            raise InputError(f'the plate "{self.name}" has no area: both its edges are at {where}')
        if self.carries_wheels and abs(other_z - z) > 0.3 * abs(other_y - y):
            raise InputError(f'the deck "{self.name}" is too steep to carry wheels')
        return self


class CrossPlate(Table):
    """A plate that stands across the road: a diaphragm, a stiffener or a cross girder's web."""

    name: Name
    """The part's name, whose words give its role and girder, as in "girder 2 stiffener". Parts may
    share a name."""
    x: Annotated[tuple[Position, ...], OneOrMore, Field(min_length=1)]
    """The x at which it stands, in m. A list gives one plate at each."""
    corners: Outline
    """The y and z of each corner, in m, in order round the plate."""
    thickness: Thickness
    """The plate's thickness, in m."""
    openings: tuple[Outline, ...] = ()
    """The corners of each hole or cut-out; by default there is none."""
    material: MaterialTable | None = None
    """Its material. By default the bridge's steel."""
    size: ElementSize | None = None
    """The longest side of an element along its edges, in m. By default the bridge's `mesh_size`."""

    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        plate = f'the plate "{self.name}" at {at_place(self.x[0], *self.corners[0])}'
        for outline in map(np.array, (self.corners, *self.openings)):
            if polygons.crosses_itself(outline):
                raise InputError(f"{plate} crosses itself: give its corners in order round it")
            if polygons.area(outline) < TOUCHING * np.ptp(outline, axis=0).max() + 1e-12:
                raise InputError(f"{plate} has no area: its corners, or an opening's, are in line")
        if not all(
            polygons.holds(np.array(self.corners), np.array(o)).all() for o in self.openings
        ):
            raise InputError(f"{plate} has an opening that reaches outside it")
        return self


class Member(Table):
    """A beam or bar through two or more places, and straight between them."""

    name: Name
    """The part's name, whose words give its role and girder, as in "girder 1 top chord". Parts may
    share a name."""
    through: Annotated[tuple[Place, ...], Field(min_length=2)]
    """The x, y and z of its centroid, in m, at its ends and at any bends between."""
    section: SectionOrShape
    """Its cross-section, or the name of a rolled shape."""
    pinned: Annotated[str, one_of("neither", "start", "end", "both")] = "neither"
    """Which of its two ends take no bending moment; by default neither."""
    up: Direction | None = None
    """The direction of its depth. By default upwards, or along the road in a vertical member."""
    material: MaterialTable | None = None
    """Its material. By default the bridge's steel."""
    added_mass: Annotated[float, Measure("kg/m", 0, 1e6, "175 kg/m")] = 0.0
    """The mass that it carries besides its own, in kg/m. By default none."""
    connection: Connection = "welded"
    """How it is made up and joined, which the inventory needs. By default welded."""

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        segments = np.diff(self.through, axis=0)
        lengths = np.linalg.norm(segments, axis=1)
        member = f'the member "{self.name}" at {at_place(*self.through[lengths.argmin()])}'
        if lengths.min() < 2 * TOUCHING:
            raise InputError(f"{member} has no length")
        if self.up and (np.linalg.norm(np.cross(segments, self.up), axis=1) < 1e-3 * lengths).any():
            raise InputError(f"{member} lies along its own up: give a direction across it")
        return self


class Support(Table):
    """A bearing at a place, or a line of support across the bridge. It is free to rotate.

    Each direction is "fixed", "free" or a stiffness. On a curve, x is tangential and y radial.
    """

    at: Place | None = None
    """The x, y and z of a bearing, in m."""
    across: Position | None = None
    """In place of `at`: the x, in m, where every node is held, as by a rigid cross girder."""
    parts: Names = ()
    """With `across`: the names of the parts that are held; by default all."""
    x: Restraint = FREE
    """The restraint along the road, or its stiffness in N/m. By default free."""
    y: Restraint = FIXED
    """The restraint across the road, or its stiffness in N/m. By default fixed."""
    z: Restraint = FIXED
    """The vertical restraint, or its stiffness in N/m. By default fixed. A line of support shares a
    stiffness equally among its nodes."""

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if (self.at is None) == (self.across is None) or (self.at and self.parts):
            raise InputError("give either at, or across with any parts")
        return self


class Tie(Table):
    """A rigid connection between parts that do not touch, as through a haunch or a seat."""

    places: tuple[Place, Place] | None = None
    """The x, y and z of two places to join, in m. Each must be in a part."""
    parts: tuple[Name, Name] | None = None
    """In place of `places`: a part, and a plate that runs parallel to it. They are joined all
    along the side of the first that is nearest to the second."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.places is None) == (self.parts is None):
            raise InputError("give either two places or two parts")
        return self


class OpenDeck(Table):
    """Rigid sleepers on stringers or girders. They share each wheel by the lever rule."""

    on: Annotated[Names, Field(min_length=1)]
    """The names of the members, or level plates, that run along the road under the sleepers."""
    mass: LineMass = 300.0
    """The mass of the sleepers, rails and walkways for each length of bridge. By default 300
    kg/m."""
    overhang: Annotated[float, Measure("m", 0, 10, "0.5 m")] = 0.5
    """How far the sleepers reach beyond the outer stringers or girders. By default 0.5 m."""


class LineMassAt(Table):
    """A barrier, kerb or pipe along the deck, as mass alone."""

    y: Position
    """Its place across the road, in m."""
    mass: LineMass
    """Its mass for each length of bridge, in kg/m."""


class Refinement(Table):
    """A zone of smaller elements. They grow gradually away from it.

    With `x` they are shorter along the road, and with `y` or `z` narrower across it.
    """

    size: ElementSize
    """The longest side of an element in the zone, in m."""
    x: Range | None = None
    """The zone's place along the road, in m: one x, or a range."""
    y: Range | None = None
    """The zone's place across the road, in m: one y, or a range."""
    z: Range | None = None
    """The zone's level, in m: one z, or a range."""

    @model_validator(mode="after")
    def _is_somewhere(self) -> Self:
        if not (self.x or self.y or self.z):
            raise InputError("give its x, y or z. For the whole bridge, give a mesh_size")
        return self
