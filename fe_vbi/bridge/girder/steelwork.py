"""The shells of one girder: web, flanges, cover plates and stiffeners."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.builder.grids import MeshBuilder, cells
from fe_vbi.bridge.frames import shell_areas
from fe_vbi.bridge.girder.layout import Layout
from fe_vbi.bridge.lines import divisions, nearest
from fe_vbi.bridge.mesh import ShellSection

OUTWARDS = {"bottom": -1, "top": 1}
# A web that sways about its top has the kinetic energy of a third of its mass at its foot.
_WEB_MASS_SHARES = (1 / 3, 2 / 3)
_LEAST_ROW = 0.03  # m: the height of a row of the web's shells
_GAP_ROWS = 2  # One row could not bend into an S, and would be many times too stiff.


@dataclass(frozen=True, eq=False)
class Strip:
    """A plate that runs along the bridge from the station numbered `first`.

    `nodes` and `shells` have a row for each station and each interval, and columns in rising y
    or z.
    """

    nodes: Ints
    shells: Ints
    first: int = 0

    @property
    def rows(self) -> range:
        """The intervals between stations that it covers."""
        return range(self.first, self.first + len(self.shells))

    @property
    def middle(self) -> Ints:
        """The nodes of its middle line."""
        return self.nodes[:, self.nodes.shape[1] // 2]


@dataclass(frozen=True, eq=False)
class Girder:
    """The plates of a girder. The web runs between the flanges' mid-surfaces."""

    web: Strip
    flanges: dict[str, Strip]
    cover_plates: list[Strip]
    web_edges: dict[str, Floats]
    """The z of the web's "top" and "bottom" edge, at each station."""
    gap_rows: dict[int, str]
    """The number of each station where it has a web gap, with the gap's flange."""


def web_rows(layout: Layout) -> int:
    """How many shells make up the web's depth: an even number, and at least four."""
    return 2 * max(2, divisions(layout.deepest / 2, layout.mesh_size))


def add_girder(
    builder: MeshBuilder, layout: Layout, stations: Floats, girder: int, *, web_vibrates: bool
) -> Girder:
    """Mesh the girder numbered `girder`, from zero."""
    plates = _GirderMesher(builder, layout, stations, girder)
    offsets, columns, intermediate_columns = plates.flange_offsets()
    z = {which: plates.flange_level(which) for which in OUTWARDS}
    flanges = {which: plates.flange(which, offsets[which], z[which]) for which in OUTWARDS}
    edges: dict[str, Floats] = {
        w: z[w] - OUTWARDS[w] * plates.size_at_stations(w, "thickness") / 2 for w in z
    }
    levels = _web_levels(layout, z, edges)
    inner = plates.nodes(slice(None), 0.0, levels[:, 1:-1])
    web = np.column_stack([flanges["bottom"].middle, inner, flanges["top"].middle])
    thickness = [layout.web(girder, station).thickness for station in plates.middles]
    web_strip = plates.strip(web, thickness, "web", massless=not web_vibrates)
    if not web_vibrates:
        plates.web_mass_on_flanges(web, thickness)
    gap_rows = {nearest(stations, s): layout.gap_at(s) for s in sorted(layout.gaps(girder))}
    main_rows = {nearest(stations, s) for s in (*layout.supports, *layout.braced(girder))}
    for row in sorted({nearest(stations, station) for station in layout.stiffened(girder)}):
        is_main = row in main_rows
        sides = [
            [flanges[w].nodes[row, offsets[w].shape[1] // 2 + side] for w in ("bottom", "top")]
            for side in np.outer(
                [-1, 1], np.arange(1, (columns if is_main else intermediate_columns) + 1)
            )
        ]
        if flange := gap_rows.get(row):
            plates.short_stiffeners(web[row], sides, flange, edges[flange][row])
        else:
            for bottom, top in sides:
                plates.stiffener(web[row], bottom, top, is_main=is_main)
    covers = [s for w in OUTWARDS for s in plates.cover_plates(w, flanges[w], offsets[w], z[w])]
    return Girder(web_strip, flanges, covers, edges, gap_rows)


def _web_levels(layout: Layout, flanges: dict[str, Floats], edges: dict[str, Floats]) -> Floats:
    """The z (stations, rows + 1) of a web's nodes, with lines for members and web gaps."""
    lines = {which: [flanges[which]] for which in OUTWARDS}
    for which, outwards in OUTWARDS.items():
        offsets = [0.0]
        if which in layout.gap_flanges:
            offsets = np.linspace(0, layout.gap_section, _GAP_ROWS + 1).tolist()
        if (members := layout.member_offset(which) or 0.0) > offsets[-1] + _LEAST_ROW:
            offsets.append(members)
        lines[which] += [edges[which] - outwards * offset for offset in offsets[1:]]
    fixed = [*lines["bottom"], *reversed(lines["top"])]
    if len(fixed) == 2:
        return np.linspace(fixed[0], fixed[1], web_rows(layout) + 1, axis=1)
    tallest = (fixed[-1] - fixed[0]).max() / web_rows(layout)
    bands = [
        np.linspace(low, high, divisions((high - low).max(), tallest) + 1, axis=1)[:, 1:]
        for low, high in pairwise(fixed)
    ]
    return np.column_stack([fixed[0], *bands])


@dataclass(frozen=True, eq=False)
class _GirderMesher:
    """Adds the plates of one girder, which is counted from zero, to the mesh."""

    builder: MeshBuilder
    layout: Layout
    stations: Floats
    girder: int

    @property
    def middles(self) -> Floats:
        return (self.stations[:-1] + self.stations[1:]) / 2

    def nodes(self, rows: slice, offset: Floats | float, z: Floats) -> Ints:
        y = self.layout.girder_y[self.girder]
        return self.builder.nodes(self.layout.x(self.stations[rows], y)[:, None], y + offset, z)

    def strip(
        self,
        nodes: Ints,
        thickness: list[float],
        part: str,
        first: int = 0,
        *,
        massless: bool = False,
    ) -> Strip:
        steel = self.layout.bridge.steel.material
        steel = replace(steel, density=0.0) if massless else steel
        sections = [ShellSection(steel, t) for t in thickness]
        shells = self.builder.plate(nodes, sections, f"girder {self.girder + 1} {part}")
        return Strip(nodes, shells, first)

    def web_mass_on_flanges(self, web: Ints, thickness: list[float]) -> None:
        areas = shell_areas(self.builder.points(cells(web[:, [0, -1]])))
        half = self.layout.bridge.steel.density * np.array(thickness) * areas / 2
        for ends in (web[:-1], web[1:]):
            self.builder.mass(ends[:, [0, -1]], np.outer(half, _WEB_MASS_SHARES))

    def flange_size(self, which: str, size: str) -> list[float]:
        """The "width" or "thickness" of the "top" or "bottom" flange, in each interval."""
        return [getattr(self.layout.flange(which, self.girder, s), size) for s in self.middles]

    def size_at_stations(self, which: str, size: str) -> Floats:
        """A flange's size at each station. At a splice the larger plate tapers in one element."""
        sizes = np.pad(self.flange_size(which, size), 1, mode="edge")
        return np.minimum(sizes[:-1], sizes[1:])

    def flange_level(self, which: str) -> Floats:
        layout, half = self.layout, self.size_at_stations(which, "thickness") / 2
        if layout.flanges_grow_inwards:
            if which == "top":
                return layout.steel_top - half
            beside = [layout.beside(station) for station in self.stations]
            overall = [min(layout.overall_depth(self.girder, s) for s in pair) for pair in beside]
            return layout.steel_top - np.array(overall) + half
        if which == "top":
            return layout.web_top + half
        depth = [layout.depth(self.girder, station) for station in self.stations]
        return layout.web_top - np.array(depth) - half

    def flange_offsets(self) -> tuple[dict[str, Floats], int, int]:
        """Each flange's nodes as offsets from the web, how many of them a stiffener spans, and how
        many an intermediate one does."""
        stiffeners, size = self.layout.bridge.stiffeners, self.layout.mesh_size
        width = (stiffeners and stiffeners.width) or np.inf
        tips = {which: self.size_at_stations(which, "width") / 2 for which in OUTWARDS}
        widest = min(width, max(tip.max() for tip in tips.values()))
        narrow = (
            stiffeners and stiffeners.intermediate and stiffeners.intermediate.width
        ) or np.inf
        is_narrower = narrow < 0.95 * widest  # A smaller step would leave slivers of elements.
        inner = divisions(narrow if is_narrower else widest, size)
        more = divisions(widest - narrow, size) if is_narrower else 0
        offsets: dict[str, Floats] = {}
        for which, tip in tips.items():
            edge = np.minimum(width, 0.9 * tip) if width < 0.9 * tip.max() else tip
            first = np.minimum(narrow, 0.95 * edge) if is_narrower else edge
            half = np.linspace(0, first, inner + 1, axis=1)
            half = np.hstack([half, np.linspace(first, edge, more + 1, axis=1)[:, 1:]])
            if edge is not tip:
                outer = np.linspace(edge, tip, divisions((tip - edge).max(), size) + 1, axis=1)
                half = np.hstack([half, outer[:, 1:]])
            offsets[which] = np.hstack([-half[:, :0:-1], half])
        return offsets, inner + more, inner

    def flange(self, which: str, offsets: Floats, z: Floats) -> Strip:
        nodes = self.nodes(slice(None), offsets, z[:, None])
        return self.strip(nodes, self.flange_size(which, "thickness"), f"{which} flange")

    def stiffener(self, web: Ints, bottom: Ints, top: Ints, *, is_main: bool) -> None:
        """One plate, from the nodes of the web out to those given on the two flanges."""
        between = self._outstand(bottom, top, self.builder.points(web[1:-1])[:, 2])
        self._stiffener_shells(
            np.column_stack([web, np.vstack([bottom, between, top])]), is_main=is_main
        )

    def short_stiffeners(
        self, web: Ints, sides: list[list[Ints]], flange: str, edge: float
    ) -> None:
        """A pair that stops short of the `flange`, whose face is at the level `edge`.

        They leave the web at a rigid section. Beyond it they only add mass: see `web_gaps`.
        """
        layout, builder = self.layout, self.builder
        assert layout.bridge.stiffeners
        outwards = OUTWARDS[flange]
        web = web[::outwards]
        z = builder.points(web)[:, 2]
        section = nearest(z, edge - outwards * layout.gap_section)
        end = edge - outwards * (layout.bridge.stiffeners.web_gap or 0.0)
        on_web = [*web[: section + 1], builder.nodes_at(np.append(builder.points(web)[0, :2], end))]
        for bottom, top in sides:
            outstand = self._outstand(bottom, top, np.append(z[1 : section + 1], end))
            welded = bottom if outwards > 0 else top
            grid = np.column_stack([on_web, np.vstack([welded, outstand])])
            builder.link(np.full(len(welded), web[section]), grid[section, 1:])
            self._stiffener_shells(grid[::outwards], is_main=True)

    def _outstand(self, bottom: Ints, top: Ints, z: Floats) -> Ints:
        """Nodes at the levels `z`, on the lines between those of the two flanges."""
        low, high = self.builder.points(bottom), self.builder.points(top)
        up = ((z - low[0, 2]) / (high[0, 2] - low[0, 2]))[:, None, None]
        return self.builder.nodes_at((1 - up) * low + up * high)

    def _stiffener_shells(self, grid: Ints, *, is_main: bool) -> None:
        stiffeners = self.layout.bridge.stiffeners
        assert stiffeners is not None
        plate = stiffeners if is_main else stiffeners.intermediate or stiffeners
        self.strip(grid, [plate.thickness] * (len(grid) - 1), "stiffener")

    def cover_plates(self, which: str, flange: Strip, offsets: Floats, z: Floats) -> list[Strip]:
        """Mesh a flange's cover plates, each at its own level and linked to it node for node."""
        strips = []
        under = self.size_at_stations(which, "thickness") / 2
        stacked = np.zeros(len(self.middles))
        for plate in self.layout.cover_plates(which, self.girder):
            first, last = (nearest(self.stations, end) for end in plate.ends(self.layout.length))
            rows = slice(first, last + 1)
            level = z + OUTWARDS[which] * (under + stacked[first] + plate.thickness / 2)
            across = offsets[rows] / offsets[rows, -1:] * plate.width / 2
            nodes = self.nodes(rows, across, level[rows, None])
            self.builder.link(flange.nodes[rows], nodes)
            thickness = [plate.thickness] * (last - first)
            strips.append(self.strip(nodes, thickness, "cover plate", first))
            stacked[first:last] += plate.thickness
        return strips
