"""The bridges that the builder meshes. Each type only lists its parts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, Literal, Self

from pydantic import model_validator

from fe_vbi.bridge.base import Framing, middle_of_longest
from fe_vbi.bridge.builder import parts as tables
from fe_vbi.bridge.builder.checks import check_names
from fe_vbi.bridge.builder.contacts import lay_out_plates
from fe_vbi.bridge.builder.gauges import built_gauge
from fe_vbi.bridge.builder.keys import BuiltKeys, PartList
from fe_vbi.bridge.builder.mesher import mesh_parts
from fe_vbi.bridge.builder.places import locate_in_part, place_of, refinement_for
from fe_vbi.bridge.builder.welds import with_member_welds
from fe_vbi.bridge.gauge import gauges_for
from fe_vbi.bridge.location import Location, Plates
from fe_vbi.bridge.structure import Structure
from fe_vbi.display import show
from fe_vbi.errors import InputError, about, collect_warnings
from fe_vbi.inputs import OneOrMore


class BuiltBase(BuiltKeys):
    """A bridge of plates and members, which are joined where they touch."""

    def part_list(self) -> PartList:
        """Its plates, members, deck and bearings."""
        raise NotImplementedError

    @property
    def detail_size(self) -> float:
        """The size of the elements at a listed detail in a plate, in m."""
        return self.element_size / 3

    @property
    def plate_connection(self) -> str:
        """How its plates are joined: "welded", "riveted" or "bolted"."""
        return "welded"

    def bare_structure(self, locations: Sequence[Location]) -> Structure:
        parts = self.part_list()
        check_names(parts)
        plates, zones, wanted = (
            lay_out_plates(parts, self.road.length),
            [*parts.refine, *self.refine],
            [],
        )
        for location in sorted(locations, key=lambda location: not location.hot_spot):
            with about(f'Detail "{location.name}"', end="."):
                place = place_of(location, parts, plates, self.road)
            if place is not None:
                more_zones, lines = refinement_for(location, place, plates, self.detail_size)
                zones += more_zones
                wanted += lines
        meshed = mesh_parts(self, replace(parts, refine=zones), plates, wanted)
        gauges = gauges_for(locations, lambda at: built_gauge(meshed, parts, plates, self.road, at))
        welds = partial(with_member_welds, meshed.members, self.plate_connection)
        return replace(meshed.structure, gauges=gauges, amend_welds=welds)

    def check_places(self, locations: Sequence[Location]) -> None:
        self.structure(locations)

    def framing(self, x: float, y: float) -> Framing:
        return Framing(supports=self.road.x(self.road.supports, y))

    def plates(self, location: Location) -> Plates:
        if location.x is None or location.quantity != "stress":
            return Plates()
        parts = self.part_list()
        try:
            with collect_warnings():  # The structure gives them.
                at_detail = locate_in_part(location, parts, lay_out_plates(parts, self.road.length))
        except InputError:
            return Plates()
        if at_detail.plate:
            return Plates(at_detail.plate.thickness, at_detail.plate.length)
        flange = next(
            member for member in parts.members if member.name == at_detail.name
        ).section.flange
        return Plates(flange.thickness, flange.width) if flange else Plates()

    def deflection_of(self, group: str) -> Location:
        """The deflection of a part at the middle of the longest span."""
        x = middle_of_longest(self.spans)
        return Location(
            name=f"midspan deflection, {group}", quantity="deflection", group=group, x=x
        )

    def describe(self) -> list[tuple[str, str]]:
        return [*self._model(self.part_list()), *self.assumptions(), *super().describe()]

    def assumptions(self) -> Iterator[tuple[str, str]]:
        """The assumptions of this type of bridge, as rows for a report."""
        yield from ()

    def _model(self, parts: PartList) -> Iterator[tuple[str, str]]:
        if parts.plates or parts.cross_plates:
            size, fine = show(self.element_size, "size"), show(self.detail_size, "size")
            yield "Plates", f"Linear shells at mid-thickness, of up to {size}; {fine} at details"
        if parts.members:
            pinned = dict.fromkeys(
                m.name for m in parts.members if m.pinned != "neither" or m.section.is_bar
            )
            joints = f", but for the pinned ends of {', '.join(pinned)}" if pinned else ""
            yield "Members", f"Beams without shear deformation, rigidly joined{joints}"
        if parts.open_deck:
            yield "Deck", "Open: rigid sleepers share each wheel by the lever rule"


class BuiltBridge(BuiltBase):
    """Any bridge, part by part. `fe_vbi.Builder` fills this table from Python."""

    type: Literal["built"] = "built"
    """Chooses this table."""
    swept_plates: Annotated[tuple[tables.Plate, ...], OneOrMore] = ()
    """The plates that run along the road, including the deck."""
    cross_plates: Annotated[tuple[tables.CrossPlate, ...], OneOrMore] = ()
    """The plates that stand across the road."""
    members: Annotated[tuple[tables.Member, ...], OneOrMore] = ()
    """Beams and bars."""
    supports: Annotated[tuple[tables.Support, ...], OneOrMore] = ()
    """Bearings, and lines of support."""
    ties: Annotated[tuple[tables.Tie, ...], OneOrMore] = ()
    """Rigid connections between parts that do not touch."""
    line_masses: Annotated[tuple[tables.LineMassAt, ...], OneOrMore] = ()
    """Barriers, kerbs and pipes along the deck."""
    open_deck: tables.OpenDeck | None = None
    """A deck of sleepers, in place of a plate that carries wheels."""

    @model_validator(mode="after")
    def _names_are_known(self) -> Self:
        check_names(self.part_list())
        return self

    def part_list(self) -> PartList:
        return PartList(
            plates=list(self.swept_plates),
            cross_plates=list(self.cross_plates),
            members=list(self.members),
            supports=list(self.supports),
            ties=list(self.ties),
            masses=list(self.line_masses),
            open_deck=self.open_deck,
        )
