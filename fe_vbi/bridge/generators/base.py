"""What the generated types share: a slab, bearings, and the placing of things within spans."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.bridge.builder.keys import PartList
from fe_vbi.bridge.builder.script import Builder
from fe_vbi.bridge.builder.sections import Size
from fe_vbi.bridge.builder.table import BuiltBase
from fe_vbi.bridge.girder.parts import (
    Barrier,
    Bearing,
    Interval,
    Slab,
    Surfacing,
    bearings_in_words,
    restraints,
)
from fe_vbi.bridge.lines import divisions
from fe_vbi.bridge.materials import MaterialTable, PlateThickness
from fe_vbi.errors import InputError
from fe_vbi.inputs import OneOrMore, Table

_CONCRETE_DENSITY = Slab.model_fields["density"].default

Count = Annotated[int, Field(ge=1, le=200, strict=True)]
Seat = tuple[int, float, float]  # a girder's number, and the y and z of one of its bearings


class Spaced(Table):
    """Something that stands at each support, and divides each span equally."""

    spacing: Interval | None = None
    """The greatest distance between them, in m. By default they are only at the supports."""
    count: Annotated[int, Field(ge=0, le=200, strict=True)] | None = None
    """In place of `spacing`: how many within each span."""

    @model_validator(mode="after")
    def _spaced_one_way(self) -> Self:
        if self.spacing and self.count is not None:
            raise InputError("give only one of spacing and count")
        return self

    def stations(self, supports: Sequence[float]) -> list[float]:
        """The x of each, from the first support to the last."""
        stations = [float(supports[0])]
        for start, end in pairwise(supports):
            bays = divisions(end - start, self.spacing) if self.spacing else (self.count or 0) + 1
            stations += np.linspace(start, end, bays + 1)[1:].tolist()
        return stations


class WebStiffeners(Spaced):
    """Transverse stiffeners, welded to the web and to both flanges."""

    width: Size
    """The width of each stiffener, in m, from the middle of the web."""
    thickness: PlateThickness
    """The thickness of each stiffener, in m."""


class Generator(BuiltBase):
    """A type of bridge that is built from a few keys."""

    bearings: Annotated[tuple[Bearing, ...], OneOrMore] = ()
    """Changes to the default: under each web or truss, fixed in x, y and z at the first support,
    and in y and z at the others."""
    barriers: Annotated[tuple[Barrier, ...], OneOrMore] = ()
    """Barriers along the deck, as mass alone. By default there are none."""
    surfacing: Surfacing | None = None
    """Asphalt or ballast on the deck, as mass alone. By default there is none."""

    def build(self, bridge: Builder) -> None:
        """Add this type's plates, members, deck and bearings to the builder."""
        raise NotImplementedError

    def check_sizes(self) -> None:
        """Refuse keys that do not fit together."""

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if any(barrier.structural for barrier in self.barriers):
            raise InputError("barriers are mass alone on this type of bridge: leave out structural")
        self.check_sizes()
        self.part_list()
        return self

    def part_list(self) -> PartList:
        bridge = Builder(self.spans)
        self.build(bridge)
        table = bridge.table()
        return replace(table.part_list(), refine=list(table.refine))

    @property
    def supports(self) -> list[float]:
        return list(map(float, self.road.supports))

    @property
    def surfacing_mass(self) -> float | None:
        return self.surfacing.density * self.surfacing.thickness if self.surfacing else None

    def add_bearings(self, bridge: Builder, seats: Sequence[Seat]) -> None:
        for change in self.bearings:
            for key, most in (("supports", len(self.supports)), ("girders", max(seats)[0])):
                if max(getattr(change, key) or (1,)) > most:
                    raise InputError(f"bearings names more {key} than the {most} that there are")
        for support, station in enumerate(self.supports, 1):
            for girder, y, z in seats:
                bridge.bearing((station, y, z), **restraints(self.bearings, support, girder))

    def add_barriers(
        self, bridge: Builder, right: float, left: float, density: float = _CONCRETE_DENSITY
    ) -> None:
        """Add the barriers of a deck between two y. Their concrete's `density` is in kg/m³."""
        for barrier in self.barriers:
            width, height = barrier.width or 0.0, barrier.height or 0.0
            edges = [right + width / 2, left - width / 2]
            for y in edges if barrier.y is None else [barrier.y]:
                bridge.line_mass(y, barrier.mass or density * width * height)

    def add_slab(self, bridge: Builder, slab: Slab, edges: tuple[float, float], top: float) -> None:
        """Add the slab between two y, with its barriers and any cracked lengths over the piers."""
        if not slab.composite:
            raise InputError("the slab of this type of bridge is composite: leave out composite")
        concrete = MaterialTable(E=slab.E, poisson=slab.poisson, density=slab.density)
        for start, end, modulus in self._slab_lengths(slab):
            bridge.deck(
                edges,
                thickness=slab.thickness,
                top=top,
                material=concrete,
                surfacing=self.surfacing_mass,
                start=start,
                end=end,
                modulus_along=modulus,
            )
        self.add_barriers(bridge, *edges, slab.density)

    def _slab_lengths(self, slab: Slab) -> Iterator[tuple[float, float, float | None]]:
        """The start and end of each length of slab, and its modulus along the road if it is
        cracked."""
        start = 0.0
        if cracked := slab.cracked:
            for pier, spans in zip(self.supports[1:], pairwise(self.spans), strict=False):
                first, last = pier + cracked.over_piers * np.array([-spans[0], spans[1]])
                if first > start + 0.01:
                    yield start, first, None
                    start = first
                yield start, last, cracked.reinforcement * self.steel.E
                start = last
        yield start, self.road.length, None

    def assumptions(self) -> Iterator[tuple[str, str]]:
        yield "Bearings", bearings_in_words(self.bearings, len(self.supports))
        yield "Barriers", "Mass only" if self.barriers else "None"
        yield "Surfacing", "Mass only" if self.surfacing else "None"


def slab_in_words(slab: Slab, spans: int) -> str:
    state = "cracked over the piers" if slab.cracked and spans > 1 else "uncracked"
    return f"Fully composite, and {state}"


def rectangle(y: float, other_y: float, z: float, other_z: float) -> list[tuple[float, float]]:
    return [(y, z), (other_y, z), (other_y, other_z), (y, other_z)]


def free_stations(stations: Sequence[float], taken: Sequence[float]) -> list[float]:
    """Those `stations` that are clear of all that are `taken` already."""
    return [x for x in stations if all(abs(x - other) > 0.05 for other in taken)]
