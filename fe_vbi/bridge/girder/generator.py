"""The mesh of a whole girder bridge: its girders and bracing, with the deck and bearings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Deck
from fe_vbi.bridge.builder.decks import deck_on, lever_shares
from fe_vbi.bridge.builder.grids import Axis, MeshBuilder, cells
from fe_vbi.bridge.frames import shell_areas
from fe_vbi.bridge.gauge import Gauge
from fe_vbi.bridge.girder.bracing import Members, add_bracing
from fe_vbi.bridge.girder.layout import Layout
from fe_vbi.bridge.girder.parts import Slab, restraints
from fe_vbi.bridge.girder.stations import deck_lines, stations
from fe_vbi.bridge.girder.steelwork import Girder, Strip, add_girder, web_rows
from fe_vbi.bridge.girder.web_gaps import WebGap, add_web_gaps
from fe_vbi.bridge.girder.web_modes import webs_vibrate
from fe_vbi.bridge.lines import divisions, nearest
from fe_vbi.bridge.location import AXES, Location
from fe_vbi.bridge.materials import FIXED
from fe_vbi.bridge.mesh import Mesh, ShellSection, check_size
from fe_vbi.bridge.structure import Structure
from fe_vbi.display import show
from fe_vbi.errors import warn


@dataclass(frozen=True, eq=False)
class Generated:
    """The mesh, and which of its nodes and elements make up each part."""

    layout: Layout
    stations: Floats
    mesh: Mesh
    girders: list[Girder]
    slab: Strip | None
    barriers: list[Strip]
    members: list[Members]
    """The beams of each of the layout's frames."""
    web_gaps: list[WebGap]

    def structure(self, gauges: tuple[Gauge, ...]) -> Structure:
        if self.slab:
            return Structure.of(self.mesh, gauges)
        return Structure(self.mesh, gauges, *self._open_deck())

    def _open_deck(self) -> tuple[Deck, sparse.csr_array]:
        """Rigid sleepers, hinged over each inner girder and running on past the outer ones."""
        layout, girder_y = self.layout, self.layout.girder_y
        y = np.unique(np.round([*layout.edges, *girder_y], 9))
        tops = np.column_stack([girder.flanges["top"].middle for girder in self.girders])
        return deck_on(
            self.mesh, tops, lever_shares(girder_y, y), layout.x(self.stations[:, None], y), y
        )


def generate(layout: Layout, locations: Sequence[Location]) -> Generated:
    """Mesh the bridge, with mesh lines at `locations`."""
    bridge, size = layout.bridge, layout.mesh_size
    width = layout.flanges("bottom")[0].width
    flanges = 2 * divisions(width / 2, size) * (2 + bool(bridge.cover_plates))
    across = np.ptp(layout.edges) / size + bridge.girders * (web_rows(layout) + flanges + 1)
    shown = show(size, "position", "{:.3g}".format)
    advice = f'Give the bridge a mesh_size larger than "{shown}".'
    check_size(layout.length / size * across, advice)
    fewer = "Each stiffener, cross-frame and detail has a mesh line, so give fewer of them."
    check_size(layout.fittings_along * across, fewer)
    lines = stations(layout, locations)
    check_size(len(lines) * across, f"{advice} {fewer}")
    if size > min(bridge.spans) / 8:
        span = show(min(bridge.spans), "position")
        warn(
            f"A mesh_size of {shown} is coarse for a span of {span}, and stresses may be several "
            "per cent out."
        )
    builder = MeshBuilder(layout.alignment)
    vibrate = webs_vibrate(layout)
    girders = [
        add_girder(builder, layout, lines, girder, web_vibrates=vibrate)
        for girder in range(bridge.girders)
    ]
    members = add_bracing(builder, layout, lines, girders)
    gaps = add_web_gaps(builder, layout, lines, girders)
    _add_bearings(builder, layout, lines, girders)
    tops = np.column_stack([girder.flanges["top"].middle for girder in girders])
    if isinstance(bridge.deck, Slab):
        slab = _add_slab(builder, layout, lines, tops, bridge.deck)
        barriers = _add_barriers(builder, layout, lines, slab, bridge.deck)
        mesh = builder.mesh(cells(slab.nodes))
        return Generated(layout, lines, mesh, girders, slab, barriers, members, gaps)
    for top in tops.T:
        builder.line_mass(top, bridge.deck.mass / bridge.girders)
    return Generated(layout, lines, builder.mesh(cells(tops)), girders, None, [], members, gaps)


def _add_slab(builder: MeshBuilder, layout: Layout, lines: Floats, tops: Ints, deck: Slab) -> Strip:
    y = deck_lines(layout)
    grid = builder.nodes(layout.x(lines[:, None], y), y, -deck.thickness / 2)
    shells = builder.plate(grid, _slab_sections(layout, lines, deck), "deck")
    over_webs = grid[:, [nearest(y, girder_y) for girder_y in layout.girder_y]]
    slides = np.array([layout.slides(station) for station in lines])
    builder.link(tops[~slides], over_webs[~slides])
    builder.link(tops[slides], over_webs[slides], sliding=True)
    if slides.all():
        # One anchor takes no force from wheels. A pin on each girder would make them share load.
        middle = nearest(y, sum(layout.edges) / 2)
        builder.restrain(int(grid[0, middle]), FIXED, _plan_axes(layout, 0.0, y[middle])[0])
    for girder, top in enumerate(tops.T if deck.haunch else ()):
        width = [layout.flange("top", girder, s).width for s in (lines[:-1] + lines[1:]) / 2]
        builder.line_mass(top, deck.density * deck.haunch * np.array(width))
    if surfacing := layout.bridge.surfacing:
        mass = surfacing.density * surfacing.thickness * shell_areas(builder.points(cells(grid)))
        builder.mass(cells(grid), mass[:, None] / 4)
    return Strip(grid, shells)


def _slab_sections(layout: Layout, lines: Floats, deck: Slab) -> list[ShellSection]:
    """The slab's section in each row of shells."""
    uncracked = ShellSection(deck.material, deck.thickness)
    sections = [uncracked] * (len(lines) - 1)
    if deck.cracked:
        cracked = replace(
            uncracked, modulus_along=deck.cracked.reinforcement * layout.bridge.steel.E
        )
        for start, end in layout.cracked_stretches:
            first, last = nearest(lines, start), nearest(lines, end)
            sections[first:last] = [cracked] * (last - first)
    return sections


def _add_barriers(
    builder: MeshBuilder, layout: Layout, lines: Floats, slab: Strip, deck: Slab
) -> list[Strip]:
    deck_y, walls = deck_lines(layout), []
    for barrier, y in layout.barrier_lines():
        width, height = barrier.width or 0.0, barrier.height or 0.0
        if barrier.structural:
            column = nearest(deck_y, y)
            z = np.linspace(0, height, divisions(height, layout.mesh_size) + 1)
            grid = builder.nodes(layout.x(lines, deck_y[column])[:, None], deck_y[column], z)
            builder.link(slab.nodes[:, column], grid[:, 0])
            sections = [ShellSection(deck.material, width)] * (len(lines) - 1)
            walls.append(Strip(grid, builder.plate(grid, sections, "barrier")))
            continue
        for line, only_here in zip(slab.nodes.T, np.eye(len(deck_y)), strict=True):
            if share := np.interp(y, deck_y, only_here):
                builder.line_mass(line, share * (barrier.mass or deck.density * width * height))
    return walls


def _add_bearings(
    builder: MeshBuilder, layout: Layout, lines: Floats, girders: list[Girder]
) -> None:
    for support, station in enumerate(layout.supports):
        for number, girder in enumerate(girders):
            flange, row = girder.flanges["bottom"], nearest(lines, station)
            x, y, z = restraints(layout.bridge.bearings, support + 1, number + 1).values()
            along, across = _plan_axes(layout, station, layout.girder_y[number])
            builder.restrain(int(flange.middle[row]), x, AXES["x"] if x == y else along)
            builder.restrain(int(flange.middle[row]), y, AXES["y"] if x == y else across)
            # A lone girder would roll over on a point, so it sits on the whole of its flange.
            seat = flange.nodes[row] if len(girders) == 1 else flange.middle[row : row + 1]
            share = z if isinstance(z, str) else z / len(seat)
            for node in seat.tolist():
                builder.restrain(node, share, AXES["z"])


def _plan_axes(layout: Layout, station: float, y: float) -> tuple[Axis, Axis]:
    """The unit directions along the road and to its left, at a station and a y."""
    turn = layout.alignment.curvature * layout.x(station, y)
    cos, sin = float(np.cos(turn)), float(np.sin(turn))
    return (cos, sin, 0.0), (-sin, cos, 0.0)
