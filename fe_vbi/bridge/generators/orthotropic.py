"""A steel deck plate on ribs and cross beams: a panel by itself, or on main girders."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.bridge.base import FootprintSide, middle_of_longest
from fe_vbi.bridge.builder.script import Builder
from fe_vbi.bridge.builder.sections import Flange, Size, Web
from fe_vbi.bridge.generators.base import Count, Generator, Spaced, rectangle
from fe_vbi.bridge.location import Location
from fe_vbi.bridge.materials import PlateThickness
from fe_vbi.errors import InputError
from fe_vbi.inputs import OneOrMore, Position, Table, one_of

_CLEAR_OF_A_WEB = 0.05  # m: a rib that would come nearer to a main girder's web is left out
_UNDER_A_TYRE = 0.06  # m: the length of an element that follows the bending there
_ACROSS_A_PANEL, _AT_A_DETAIL = 6, 14  # elements between two walls of the ribs

Outline = list[tuple[float, float]]


class DeckPlate(Table):
    """The plate that the wheels run on."""

    thickness: PlateThickness
    """The deck plate's thickness, in m."""
    width: Size | None = None
    """Its width from edge to edge, in m. By default the ribs' count times their spacing."""


class Ribs(Table):
    """Equal ribs along the road, placed evenly about y = 0. Sizes are between mid-planes."""

    type: Annotated[str, one_of("closed", "open")] = "closed"
    """The kind of rib: "closed" for troughs, which is the default, or "open" for flats or tees."""
    count: Count
    """The number of ribs. Any that a main girder's web would cut is left out."""
    spacing: Size
    """The distance between the middles of neighbouring ribs, in m."""
    depth: Size
    """The depth in m from the deck plate's mid-plane to that of the rib's bottom, or to a flat's
    edge."""
    thickness: PlateThickness
    """The thickness of a trough's plate, or of an open rib's stem, in m."""
    top_width: Size | None = None
    """A trough's width at the deck plate, in m. By default half the spacing."""
    bottom_width: Size | None = None
    """A trough's width at its bottom, in m. By default half its top width."""
    flange: Flange | None = None
    """The flange that makes an open rib a tee. By default there is none."""

    @model_validator(mode="after")
    def _suits_its_type(self) -> Self:
        has_widths = self.top_width or self.bottom_width
        if (self.type == "closed" and self.flange) or (self.type == "open" and has_widths):
            raise InputError("a closed rib takes top_width and bottom_width, an open one a flange")
        if max(self.width, self.bottom_width or 0.0) > self.spacing - self.thickness:
            raise InputError("the ribs are as wide as their spacing, and would run together")
        return self

    @property
    def width(self) -> float:
        if self.type == "closed":
            return self.top_width or self.spacing / 2
        return self.flange.width if self.flange else 0.0

    @property
    def panels(self) -> tuple[float, float]:
        """The two spans of the deck plate: over a rib, and between ribs."""
        closed = self.type == "closed"
        return (self.width, self.spacing - self.width) if closed else (self.spacing, self.spacing)

    def outline(self, y: float, deck_z: float) -> Outline:
        """Its walls, from the deck plate down, and for a trough back up."""
        z = deck_z - self.depth
        if self.type == "open":
            return [(y, deck_z), (y, z)]
        top, bottom = self.width / 2, (self.bottom_width or self.width / 2) / 2
        return [(y - top, deck_z), (y - bottom, z), (y + bottom, z), (y + top, deck_z)]


class CrossBeams(Spaced):
    """Inverted tees across the whole deck. The ribs run through them, welded all round."""

    web: Web
    """The web of each cross beam. Its depth is from the underside of the deck plate."""
    flange: Flange
    """The bottom flange of each cross beam."""


class MainGirders(Table):
    """Webs that hang from the deck plate, which is their top flange."""

    at: Annotated[tuple[Position, ...], OneOrMore, Field(min_length=2)]
    """The y of each web, in m."""
    web: Web
    """Each web. Its depth is from the underside of the deck plate."""
    bottom_flange: Flange
    """The flange under each web, or for a box the one plate under all of them."""
    box: bool = False
    """Whether one bottom flange joins the webs. By default each has its own."""


class OrthotropicBridge(Generator):
    """An orthotropic steel deck. y is zero on its centre line, and z on top of its plate.

    With no `girders` it is a panel, whose `spans` are those of the ribs between cross beams.

    >>> panel = OrthotropicBridge(
    ...     spans=["3 m", "3 m", "3 m"],
    ...     deck={"thickness": "14 mm"},
    ...     ribs={"count": 5, "spacing": "600 mm", "depth": "275 mm", "thickness": "8 mm"},
    ... )
    """

    type: Literal["orthotropic"] = "orthotropic"
    """Chooses this table."""
    deck: DeckPlate
    """The deck plate."""
    ribs: Ribs
    """The stiffeners under the deck plate, along the road."""
    cross_beams: CrossBeams | None = None
    """The cross beams. With no `girders` they rest on bearings at their ends. By default a panel's
    are rigid in their own plane, and its plate is held lengthwise at the middle of its length."""
    girders: MainGirders | None = None
    """The main girders. By default there are none, and the bridge is a deck panel."""
    tyre_footprint: tuple[FootprintSide, FootprintSide] | None = (0.51, 0.25)
    """The size of each tyre's patch across and along the road, in m at the plate's mid-plane. By
    default AASHTO's 510 × 250 mm, with no spread through the surfacing."""

    def check_sizes(self) -> None:
        ribs, beams, girders = self.ribs, self.cross_beams, self.girders
        if (ribs.count - 1) * ribs.spacing + ribs.width > self.width + 1e-6:
            raise InputError("the ribs reach beyond the deck plate: give fewer, or a wider deck")
        if beams and beams.web.depth < ribs.depth + 0.02:
            raise InputError("the cross beams' web must be deeper than the ribs")
        if self.bearings and not beams:
            raise InputError("a panel on rigid cross beams has no bearings to change")
        if girders is None:
            if beams and len(beams.stations(self.supports)) > len(self.supports):
                raise InputError("cross beams within the spans need girders to carry them")
        elif beams is None or beams.web.depth > girders.web.depth:
            raise InputError("girders need cross_beams, which may not be deeper than they are")
        elif max(map(abs, girders.at)) > self.width / 2:
            raise InputError("a girder is beyond the deck's edge. y = 0 is the centre line")
        elif girders.box and girders.bottom_flange.width < np.ptp(girders.at) - 1e-6:
            raise InputError("the box's bottom flange is too narrow to reach its webs")

    @property
    def width(self) -> float:
        return self.deck.width or self.ribs.count * self.ribs.spacing

    @property
    def cross_beam_x(self) -> list[float]:
        return (self.cross_beams or Spaced()).stations(self.supports)

    @property
    def rib_y(self) -> list[float]:
        ribs, webs = self.ribs, self.girders.at if self.girders else ()
        evenly = (ribs.spacing * (np.arange(ribs.count) - (ribs.count - 1) / 2)).tolist()
        return [
            y for y in evenly if all(abs(y - w) > ribs.width / 2 + _CLEAR_OF_A_WEB for w in webs)
        ]

    @property
    def element_size(self) -> float:
        return self.mesh_size or min(0.5, float(np.diff(self.cross_beam_x).min()) / 10)

    @property
    def detail_size(self) -> float:
        return min(self.element_size / 3, min(self.ribs.panels) / _AT_A_DETAIL)

    def build(self, bridge: Builder) -> None:
        half, z, panel = self.width / 2, -self.deck.thickness / 2, max(self.ribs.panels)
        bridge.deck(
            (-half, half),
            thickness=self.deck.thickness,
            material=self.steel,
            surfacing=self.surfacing_mass,
            size=panel / _ACROSS_A_PANEL,
        )
        self.add_barriers(bridge, -half, half)
        for number, y in enumerate(self.rib_y, 1):
            walls, size = self.ribs.outline(y, z), self.ribs.depth / 3
            bridge.plate(f"rib {number}", *walls, thickness=self.ribs.thickness, size=size)
            if flange := self.ribs.flange:
                tips = [(y + way * flange.width / 2, walls[-1][1]) for way in (-1, 1)]
                bridge.plate(f"rib {number}", *tips, thickness=flange.thickness)
        # Every bay bends alike under a wheel, so one has the short elements that its welds need.
        start, end = self._typical_bay
        short = min(panel / _ACROSS_A_PANEL, _UNDER_A_TYRE)
        for x in ((start + end) / 2, end if end < self.road.length else start):
            bridge.refine(short, x=(x - 2 * short, x + 2 * short))
        if self.cross_beams:
            self._add_framing(bridge, self.cross_beams)
            return
        for x in self.supports:
            bridge.line_support(x)
        bridge.line_support(self.road.length / 2, "deck", x="fixed", y="free", z="free")

    @property
    def _typical_bay(self) -> tuple[float, float]:
        """The ends of the longest bay: among equals, that nearest the middle of the longest
        span."""
        middle = middle_of_longest(self.spans) if self.girders else self.road.length / 2
        bays = sorted(pairwise(self.cross_beam_x), key=lambda bay: abs(sum(bay) / 2 - middle))
        return max(bays, key=lambda bay: round(bay[1] - bay[0], 3))

    def _add_framing(self, bridge: Builder, beams: CrossBeams) -> None:
        half, top, girders = self.width / 2, -self.deck.thickness / 2, self.girders
        foot = 2 * top - beams.web.depth - beams.flange.thickness / 2
        troughs = [self.ribs.outline(y, top) for y in self.rib_y if self.ribs.type == "closed"]
        corners, stations = rectangle(-half, half, foot, top), self.cross_beam_x
        bridge.cross_plate(
            "cross beam web",
            stations,
            corners,
            thickness=beams.web.thickness,
            openings=troughs,
            size=max(beams.web.depth / 5, self.ribs.depth / 2),
        )
        for x in stations:
            start, end = x - beams.flange.width / 2, x + beams.flange.width / 2
            edges, thickness = ((-half, foot), (half, foot)), beams.flange.thickness
            bridge.plate(
                "cross beam bottom flange", *edges, thickness=thickness, start=start, end=end
            )
        if girders is None:
            self.add_bearings(bridge, [(1, -half, foot), (2, half, foot)])
            return
        webs, flange = sorted(girders.at), girders.bottom_flange
        bottom = 2 * top - girders.web.depth - flange.thickness / 2
        if foot - bottom < 0.1:
            raise InputError(
                "the girders' webs must be deeper than the cross beams, flange and all"
            )
        numbers = [1] * len(webs) if girders.box else range(1, len(webs) + 1)
        for index, (number, y) in enumerate(zip(numbers, webs, strict=True), 1):
            name = f"girder 1 web {index}" if girders.box else f"girder {number} web"
            bridge.plate(name, (y, bottom), (y, top), thickness=girders.web.thickness)
        for number, y in enumerate([(webs[0] + webs[-1]) / 2] if girders.box else webs, 1):
            right, left = y - flange.width / 2, y + flange.width / 2
            name, thickness = f"girder {number}", beams.web.thickness
            tips = (right, bottom), (left, bottom)
            bridge.plate(f"{name} bottom flange", *tips, thickness=flange.thickness)
            if girders.box:
                cell = rectangle(webs[0], webs[-1], bottom, foot)
                bridge.cross_plate(f"{name} diaphragm", stations, cell, thickness=thickness)
            else:
                pair = rectangle(max(right, -half), min(left, half), bottom, foot)
                bridge.cross_plate(f"{name} stiffener", stations, pair, thickness=thickness)
        self.add_bearings(bridge, [(n, y, bottom) for n, y in zip(numbers, webs, strict=True)])

    def midspan(self) -> Location:
        return self.deflection_of("girder 1 bottom flange" if self.girders else "deck")

    def assumptions(self) -> Iterator[tuple[str, str]]:
        yield "Ribs", f"{len(self.rib_y)} {self.ribs.type}, continuous, with sharp corners"
        if self.cross_beams:
            yield "Cross beams", "Welded all round the ribs, with no cut-outs"
        else:
            yield "Cross beams", "Rigid in their own plane; the plate is held in x at mid-length"
        yield from (
            row for row in super().assumptions() if self.cross_beams or row[0] != "Bearings"
        )
