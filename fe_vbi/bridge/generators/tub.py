"""Tub and box girders under a concrete slab."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fe_vbi.bridge.builder.script import Builder
from fe_vbi.bridge.builder.sections import Flange, SectionOrShape, Size, Web
from fe_vbi.bridge.generators.base import (
    Count,
    Generator,
    Spaced,
    WebStiffeners,
    free_stations,
    rectangle,
    slab_in_words,
)
from fe_vbi.bridge.girder.parts import Slab
from fe_vbi.bridge.location import Location
from fe_vbi.bridge.materials import PlateThickness
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, OneOrMore, Position, Table

Overhang = Annotated[float, Measure("m", 0, 10, "1.5 m")]
_AT_A_BEARING = 0.07  # m: in elements of this size, one node is as flexible as a 100 mm seat
SIDES = {"right": -1, "left": 1}


class Diaphragms(Spaced):
    """Plates that fill each cell. At the supports, plates also join neighbouring girders."""

    thickness: PlateThickness
    """The thickness of each diaphragm, in m."""
    opening: tuple[Size, Size] | None = None
    """The width and height of a manhole in the middle, in m. By default there is none."""
    joined_to_slab: bool = True
    """Whether the top edge is connected to the slab, as it is by default."""


class InnerFrames(Spaced):
    """K-frames inside each cell, with a top strut. There is none where a diaphragm stands."""

    section: SectionOrShape
    """The cross-section of each member, or the name of a rolled shape."""


class FlangeStiffeners(Table):
    """Flats along the inside of the bottom flange, which divide it equally."""

    count: Count
    """The number of flats in each girder."""
    depth: Size
    """The height of each flat above the flange's mid-plane, in m."""
    thickness: PlateThickness
    """The thickness of each flat, in m."""


class Thicknesses(Table):
    """Other plates for a stretch, on the same mid-planes. Later entries override earlier ones."""

    start: Position = 0.0
    """The x at which the stretch begins, in m. By default the first support."""
    end: Position | None = None
    """The x at which the stretch ends, in m. By default the last support."""
    web: PlateThickness | None = None
    """The webs' thickness, in m. By default unchanged."""
    top_flange: PlateThickness | None = None
    """The top flanges' thickness, in m. By default unchanged."""
    bottom_flange: PlateThickness | None = None
    """The bottom flange's thickness, in m. By default unchanged."""


class TubBridge(Generator):
    """Open steel tubs, closed by a slab. y is zero at the middle of girder 1, and z on the deck.

    >>> bridge = TubBridge(
    ...     spans="32 m", top_width="3 m", bottom_width="2.2 m", overhang="1.5 m",
    ...     deck={"thickness": "250 mm"}, web={"depth": "1.4 m", "thickness": "14 mm"},
    ...     top_flange={"width": "450 mm", "thickness": "25 mm"},
    ...     bottom_flange={"width": "2.3 m", "thickness": "20 mm"},
    ...     diaphragms={"spacing": "6.4 m", "thickness": "16 mm"},
    ... )
    """

    type: Literal["tub"] = "tub"
    """Chooses this table."""
    girders: Annotated[int, Field(ge=1, le=12, strict=True)] = 1
    """The number of girders. By default one."""
    spacing: Size | None = None
    """The distance between the middles of neighbouring girders, in m."""
    top_width: Size
    """The distance between the webs' mid-planes at the mid-plane of the top flanges, in m."""
    bottom_width: Size | None = None
    """The distance between the webs' mid-planes at the bottom flange, in m. By default the webs are
    vertical."""
    overhang: Annotated[tuple[Overhang, ...], OneOrMore, Field(min_length=1, max_length=2)]
    """How far the slab reaches beyond the tops of the outer webs, in m: one value, or two with that
    beside girder 1 first."""
    deck: Slab
    """The concrete slab."""
    web: Web
    """Each of a girder's two webs."""
    top_flange: Flange
    """Each of a tub's two top flanges, or the one plate that closes a box."""
    bottom_flange: Flange
    """The one plate under both webs."""
    thicknesses: Annotated[tuple[Thicknesses, ...], OneOrMore] = ()
    """Plates that change along the bridge; by default none does."""
    diaphragms: Diaphragms
    """The plates across each cell, which keep its shape."""
    cross_frames: InnerFrames | None = None
    """K-frames inside each cell. They need `stiffeners`, which are their connection plates. By
    default there are none."""
    stiffeners: WebStiffeners | None = None
    """Transverse stiffeners inside each web. There is also one at each cross-frame. By default
    there are none."""
    flange_stiffeners: FlangeStiffeners | None = None
    """Flats along the bottom flange. By default there are none."""

    def check_sizes(self) -> None:
        if self.bottom_flange.width < 2 * self.web_y(self.bottom_z) - 1e-6:
            raise InputError("the bottom flange is narrower than bottom_width, and misses the webs")
        if self.is_closed != (self.top_flange.width >= self.top_width):
            if self.is_closed:
                raise InputError("the top flange is narrower than top_width, and misses the webs")
            raise InputError('the two top flanges overlap. For one plate, give type = "box"')
        widest = self.top_flange.width + (0.0 if self.is_closed else self.top_width)
        if self.girders > 1 and (self.spacing or 0.0) <= max(widest, self.bottom_flange.width):
            raise InputError("give a spacing between the girders' middles that keeps them apart")
        if self.cross_frames and not self.stiffeners:
            raise InputError("cross_frames need stiffeners, or they would pull on the bare web")
        for change in self.thicknesses:
            if not 0 <= change.start < (change.end or self.road.length) <= self.road.length + 1e-6:
                raise InputError("each of thicknesses must start before it ends, on the bridge")

    @property
    def is_closed(self) -> bool:
        return False

    @property
    def middles(self) -> list[float]:
        return [girder * (self.spacing or 0.0) for girder in range(self.girders)]

    @property
    def top_z(self) -> float:
        return -self.deck.thickness - self.deck.haunch - self.top_flange.thickness / 2

    @property
    def bottom_z(self) -> float:
        flanges = self.top_flange.thickness + self.bottom_flange.thickness
        return self.top_z - self.web.depth - flanges / 2

    def web_y(self, z: float) -> float:
        """How far a web is from its girder's middle."""
        widths = [self.bottom_width or self.top_width, self.top_width]
        return float(np.interp(z, [self.bottom_z, self.top_z], widths)) / 2

    def build(self, bridge: Builder) -> None:
        half, foot = self.top_width / 2, self.web_y(self.bottom_z)
        edges = -half - self.overhang[0], self.middles[-1] + half + self.overhang[-1]
        self.add_slab(bridge, self.deck, edges, top=0.0)
        for number, middle in enumerate(self.middles, 1):
            self._add_plates(bridge, f"girder {number}", middle)
            self._add_haunch(bridge, middle)
            self._add_diaphragms(bridge, number, middle)
            self._add_frames(bridge, f"girder {number}", middle)
        ends = [(n, y + way * foot) for n, y in enumerate(self.middles, 1) for way in (-1, 1)]
        self.add_bearings(bridge, [(number, y, self.bottom_z) for number, y in ends])
        # A box twists on its bearings, by as much as the plates give around each.
        for x in self.supports:
            bridge.refine(_AT_A_BEARING, x=x)
        for _, y in ends:
            bridge.refine(_AT_A_BEARING, y=y, z=self.bottom_z)

    def _add_plates(self, bridge: Builder, girder: str, middle: float) -> None:
        def sweep(name: str, key: str, *edges: tuple[float, float]) -> None:
            for start, end, thickness in self._lengths(key):
                bridge.plate(f"{girder} {name}", *edges, thickness=thickness, start=start, end=end)

        def flange(name: str, key: str, y: float, z: float) -> None:
            half = getattr(self, key).width / 2
            sweep(name, key, (y - half, z), (y + half, z))
            if key == "top_flange":
                bridge.tie(f"{girder} {name}", "deck")

        top, bottom = self.top_z, self.bottom_z
        flange("bottom flange", "bottom_flange", middle, bottom)
        if self.is_closed:
            flange("top flange", "top_flange", middle, top)
        for side, way in SIDES.items():
            foot, head = (middle + way * self.web_y(z) for z in (bottom, top))
            sweep(f"{side} web", "web", (foot, bottom), (head, top))
            if not self.is_closed:
                flange(f"{side} top flange", "top_flange", head, top)
        if flats := self.flange_stiffeners:
            for y in middle + self.web_y(bottom) * np.linspace(-1, 1, flats.count + 2)[1:-1]:
                edges = (y, bottom), (y, bottom + flats.depth)
                name = f"{girder} longitudinal stiffener"
                bridge.plate(name, *edges, thickness=flats.thickness, size=flats.depth)

    def _add_haunch(self, bridge: Builder, middle: float) -> None:
        """Its mass, over each web. A box's two webs share that on its one top flange."""
        width = self.top_flange.width / (2 if self.is_closed else 1)
        if (mass := self.deck.density * self.deck.haunch * width) >= 1:  # the least line mass
            for way in SIDES.values():
                bridge.line_mass(middle + way * self.top_width / 2, mass)

    def _lengths(self, key: str) -> Iterator[tuple[float, float, float]]:
        """The start, end and thickness of each length of a plate."""
        length = self.road.length
        changes = [(c.start, c.end or length, getattr(c, key)) for c in self.thicknesses]
        changes = [(0.0, length, getattr(self, key).thickness), *(c for c in changes if c[2])]
        for start, end in pairwise(sorted({round(x, 4) for c in changes for x in c[:2]})):
            yield start, end, [t for low, high, t in changes if low < (start + end) / 2 < high][-1]

    def _add_diaphragms(self, bridge: Builder, number: int, middle: float) -> None:
        table, top, bottom = self.diaphragms, self.top_z, self.bottom_z
        left = [(middle + self.web_y(z), z) for z in (bottom, top)]
        right = [(middle - self.web_y(z), z) for z in (top, bottom)]
        openings = []
        if table.opening:
            (width, height), z = np.array(table.opening) / 2, (top + bottom) / 2
            openings.append(rectangle(middle - width, middle + width, z - height, z + height))
        name, stations = f"girder {number} diaphragm", table.stations(self.supports)
        bridge.cross_plate(
            name, stations, left + right, thickness=table.thickness, openings=openings
        )
        if table.joined_to_slab and not self.is_closed:
            bridge.tie(name, "deck")
        if number < self.girders:
            corners = left + [(y + (self.spacing or 0.0), z) for y, z in right]
            name = f"bay {number} diaphragm"
            bridge.cross_plate(name, self.supports, corners, thickness=table.thickness)

    def _add_frames(self, bridge: Builder, girder: str, middle: float) -> None:
        if not (stiffeners := self.stiffeners):
            return
        top, bottom, frames = self.top_z, self.bottom_z, self.cross_frames
        taken = self.diaphragms.stations(self.supports)
        braced = free_stations(frames.stations(self.supports), taken) if frames else []
        stiffened = braced + free_stations(stiffeners.stations(self.supports), taken + braced)
        for way in SIDES.values() if stiffened else ():
            web = [(middle + way * self.web_y(z), z) for z in (bottom, top)]
            corners = web + [(y - way * stiffeners.width, z) for y, z in web[::-1]]
            bridge.cross_plate(
                f"{girder} stiffener", stiffened, corners, thickness=stiffeners.thickness
            )
        for x in braced if frames else ():
            assert frames is not None
            feet = [(x, middle + way * self.web_y(bottom), bottom) for way in SIDES.values()]
            # The strut is just under the flanges, so that it is clear of the slab.
            z = top - 0.1 * self.web.depth
            heads = [(x, middle + way * self.web_y(z), z) for way in SIDES.values()]
            for end in (*heads, *feet):
                part = "top strut" if end in heads else "diagonal"
                name = f"{girder} cross-frame {part}"
                bridge.member(name, end, (x, middle, z), section=frames.section)

    def midspan(self) -> Location:
        return self.deflection_of(f"girder {(self.girders + 1) // 2} bottom flange")

    def assumptions(self) -> Iterator[tuple[str, str]]:
        yield "Deck", slab_in_words(self.deck, len(self.spans))
        yield from super().assumptions()


class BoxBridge(TubBridge):
    """Closed steel boxes under a slab. y is zero at the middle of girder 1, and z on the deck.

    It takes the keys of a `TubBridge`, with one `top_flange` that spans both webs.
    """

    type: Literal["box"] = "box"  # type: ignore[assignment]
    """Chooses this table."""

    @property
    def is_closed(self) -> bool:
        return True
