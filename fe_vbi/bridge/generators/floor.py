"""The floor of a through bridge: cross girders between two main girders, stringers and a deck."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated

import numpy as np

from fe_vbi.bridge.builder.parts import Connection
from fe_vbi.bridge.builder.script import Builder
from fe_vbi.bridge.builder.sections import MemberSection, SectionOrShape, Size
from fe_vbi.bridge.generators.base import Count, Generator, slab_in_words
from fe_vbi.bridge.girder.parts import DeckTable, Slab
from fe_vbi.errors import InputError
from fe_vbi.inputs import OneOrMore, Position, Table

_BEAMS_IN_A_PANEL = 12


class FloorBeams(Table):
    """Equal beams of the floor."""

    section: SectionOrShape
    """The cross-section of each beam, or the name of a rolled shape."""
    height: Position | None = None
    """The z of their centroid, in m. By default cross girders are level with a truss's bottom
    chord, or just clear of a plate girder's bottom flange. Stringers have their tops level with
    those of the cross girders."""
    pinned: bool = False
    """Whether their ends take no moment. By default they are rigidly connected, and stringers are
    continuous."""


class Stringers(FloorBeams):
    """Beams along the road, from one cross girder to the next."""

    at: Annotated[tuple[Position, ...], OneOrMore]
    """The y of each stringer, in m."""
    bracing: SectionOrShape | None = None
    """The section of the bracing between stringers 1 and 2, 3 and 4, and so on. Each panel has two
    diagonals and a strut. By default there is none."""


class ThroughBridge(Generator):
    """Two main girders with a floor between them."""

    width: Size
    """The distance between the middles of the two main girders or trusses, in m. y is zero
    midway."""
    panels: Annotated[tuple[Count, ...], OneOrMore]
    """How many panels the cross girders divide a span into: one number, or one for each span."""
    cross_girders: FloorBeams
    """The cross girders, one at each end of each panel. On a skew bridge they are parallel to the
    supports."""
    stringers: Stringers | None = None
    """The beams along the road. By default there are none, and a slab spans between the cross
    girders."""
    deck: DeckTable
    """A slab on the floor; or "open", or a table with only its `mass`, for railway sleepers on the
    stringers."""
    bracing: SectionOrShape | None = None
    """The section of the wind bracing, which is crossed in each panel at z = 0. By default there is
    none."""
    connections: Connection = "welded"
    """How members are made up and joined, which the inventory needs. By default welded."""

    @property
    def plate_connection(self) -> str:
        return self.connections

    def check_sizes(self) -> None:
        if len(self.panels) not in (1, len(self.spans)):
            raise InputError(
                f"give one number of panels, or one for each of {len(self.spans)} spans"
            )
        for beams in filter(None, (self.cross_girders, self.stringers)):
            if beams.section.is_bar:
                raise InputError("cross girders and stringers bend: give more than their area")
        if self.stringers and max(map(abs, self.stringers.at), default=0.0) >= self.width / 2:
            raise InputError("a stringer is outside the main girders. y = 0 is midway between them")
        if not isinstance(self.deck, Slab):
            if len(set(self.stringers.at if self.stringers else ())) < 2:
                raise InputError("an open deck needs at least two stringers to rest on")
            if self.surfacing:
                raise InputError("an open deck has no surfacing: give the deck its mass")

    @property
    def panel_points(self) -> list[list[float]]:
        """For each span, the x of its cross girders."""
        counts = np.resize(self.panels, len(self.spans))
        ends = pairwise(self.supports)
        return [np.linspace(a, b, n + 1).tolist() for (a, b), n in zip(ends, counts, strict=True)]

    @property
    def cross_girder_x(self) -> list[float]:
        return [0.0, *(x for span in self.panel_points for x in span[1:])]

    @property
    def sides(self) -> dict[str, float]:
        return {"girder 1": -self.width / 2, "girder 2": self.width / 2}

    @property
    def element_size(self) -> float:
        return self.mesh_size or min(0.5, min(np.diff(self.cross_girder_x)) / _BEAMS_IN_A_PANEL)

    def add_floor(self, bridge: Builder, usual_height: float, clear: float) -> float:
        """Add the cross girders, stringers, deck and bracing, and return the cross girders' z.

        A slab stops `clear` of each main girder's middle.
        """
        table, half = self.cross_girders, self.width / 2
        z = usual_height if table.height is None else table.height
        for x in self.cross_girder_x:
            self.add_member(bridge, "cross girder", (x, -half, z), (x, half, z), table=table)
        top, bearers = z + table.section.properties.above, ["cross girder"]
        if self.stringers:
            top, bearers = self._add_stringers(bridge, self.stringers, z)
        if isinstance(self.deck, Slab):
            if not (self.stringers or table).section.properties.above:
                raise InputError("the beams under a slab need a depth, which gives its level")
            top += self.deck.haunch + self.deck.thickness
            self.add_slab(bridge, self.deck, (clear - half, half - clear), top)
            for name in bearers:
                bridge.tie(name, "deck")
        else:
            bridge.open_deck(bearers, mass=self.deck.mass)
            self.add_barriers(bridge, -half, half)
        if self.bracing:
            self.add_crosses(
                bridge, "wind bracing", [(x, 0.0) for x in self.cross_girder_x], self.bracing
            )
        return z

    def add_member(
        self, bridge: Builder, name: str, *ends: tuple[float, float, float], table: FloorBeams
    ) -> None:
        haunch = 0.0  # kg/m
        if isinstance(self.deck, Slab) and table is (self.stringers or self.cross_girders):
            haunch = self.deck.density * self.deck.haunch * table.section.top_width
        bridge.member(
            name,
            *ends,
            section=table.section,
            pinned="both" if table.pinned else None,
            added_mass=haunch or None,
            connection=self.connections,
        )

    def add_crosses(
        self, bridge: Builder, name: str, points: list[tuple[float, float]], section: MemberSection
    ) -> None:
        """Crossed bracing between the two sides, from each (x, z) to the next."""
        for (x, z), (next_x, next_z) in pairwise(points):
            for y in self.sides.values():
                ends = (x, y, z), (next_x, -y, next_z)
                bridge.member(name, *ends, section=section, connection=self.connections)

    def _add_stringers(
        self, bridge: Builder, table: Stringers, under: float
    ) -> tuple[float, list[str]]:
        """Add the stringers on cross girders at z = `under`. Returns their tops' z, and their
        names."""
        above, over = table.section.properties.above, self.cross_girders.section.properties.above
        level = under + over - above if above and over else under
        z = level if table.height is None else table.height
        lines = {f"stringer {n}": y for n, y in enumerate(sorted(set(table.at)), 1)}
        for name, y in lines.items():
            for start, end in pairwise(self.cross_girder_x):
                self.add_member(bridge, name, (start, y, z), (end, y, z), table=table)
            for x in self.cross_girder_x:
                bridge.tie((x, y, z), (x, y, under))
        ys = list(lines.values())
        for right, left in zip(ys[::2], ys[1::2], strict=False) if table.bracing else ():
            for start, end in pairwise(self.cross_girder_x):
                apex = ((start + end) / 2, left, z)
                for x in (start, apex[0], end):
                    bridge.member(
                        "stringer bracing",
                        (x, right, z),
                        apex,
                        section=table.bracing or "",
                        connection=self.connections,
                    )
        return z + above, list(lines)

    def assumptions(self) -> Iterator[tuple[str, str]]:
        if isinstance(self.deck, Slab):
            yield "Deck", slab_in_words(self.deck, len(self.spans))
        yield from super().assumptions()
