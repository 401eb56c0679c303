"""Cross-frames and diaphragms."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.builder.grids import MeshBuilder
from fe_vbi.bridge.girder.fittings import CrossFrames
from fe_vbi.bridge.girder.layout import Layout
from fe_vbi.bridge.girder.steelwork import OUTWARDS, Girder
from fe_vbi.bridge.lines import SAME_PLACE, divisions, nearest
from fe_vbi.bridge.mesh import BeamSection, Material, ShellSection

Members = dict[str, tuple[int, int]]  # by kind: the beams that meet the first girder and the second


@dataclass(frozen=True, eq=False)
class _WebLine:
    """The line of a web's nodes that a frame is fixed to, from the bottom up."""

    nodes: Ints
    levels: dict[str, float]
    """The z at which the frame's "top" or "bottom" meets the web, where that is not at a flange."""

    def joint(self, builder: MeshBuilder, which: str) -> int:
        """The node that members meet. Between two of the web's, it is linked to the nearer."""
        if which not in self.levels:
            return int(self.nodes[0 if which == "bottom" else -1])
        points = builder.points(self.nodes)
        row = nearest(points[:, 2], self.levels[which])
        if abs(points[row, 2] - self.levels[which]) < SAME_PLACE:
            return int(self.nodes[row])
        node = builder.nodes_at(np.array([*points[row, :2], self.levels[which]]))
        builder.link(self.nodes[row], node)
        return int(node)


def add_bracing(
    builder: MeshBuilder, layout: Layout, stations: Floats, girders: list[Girder]
) -> list[Members]:
    """Mesh each of the layout's frames, and return its members."""
    table, steel = layout.bridge.cross_frames, layout.bridge.steel.material
    if table is None:
        return []
    members = []
    for frame in layout.frames:
        web_lines = [
            _web_line(
                builder, layout, girders[frame.bay + end], station, nearest(stations, station)
            )
            for end, station in enumerate(frame.stations)
        ]
        bay = f"bay {frame.bay + 1}"
        if table.type == "diaphragm":
            members.append(_diaphragm(builder, table, steel, web_lines, layout.mesh_size, bay))
        else:
            members.append(_cross_frame(builder, table, steel, web_lines, bay))
    return members


def _web_line(
    builder: MeshBuilder, layout: Layout, girder: Girder, station: float, row: int
) -> _WebLine:
    levels = {
        which: float(girder.web_edges[which][row] + inwards * offset)
        for which, inwards in (("bottom", 1), ("top", -1))
        if (offset := layout.member_offset(which, station)) is not None
        and layout.is_within_span(station)
    }
    nodes = girder.web.nodes[row]
    if flange := girder.gap_rows.get(row):
        # Nothing may be fixed to the web between the plates' rigid section and the flange.
        from_flange = OUTWARDS[flange] * (
            girder.web_edges[flange][row] - builder.points(nodes)[:, 2]
        )
        nodes = nodes[from_flange > layout.gap_section - SAME_PLACE]
    return _WebLine(nodes, levels)


def _angle(steel: Material, area: float) -> BeamSection:
    """An equal angle with legs ten times their thickness. Its bending hardly matters."""
    return BeamSection(steel, area, 0.49 * area**2, 0.49 * area**2, area**2 / 57)


def _cross_frame(
    builder: MeshBuilder, table: CrossFrames, steel: Material, web_lines: list[_WebLine], bay: str
) -> Members:
    section = _angle(steel, table.member_area or 0.0)
    bottom, top = (
        [web_line.joint(builder, which) for web_line in web_lines] for which in ("bottom", "top")
    )
    if table.type == "K":
        middle = int(builder.nodes_at(builder.points(np.array(bottom)).mean(axis=0)))
        ends = {
            "bottom strut": [(bottom[0], middle), (middle, bottom[1])],
            "diagonal": [(top[0], middle), (top[1], middle)],
        }
    else:
        ends = {
            "bottom strut": [(bottom[0], bottom[1])],
            "diagonal": [(top[0], bottom[1]), (top[1], bottom[0])],
        }
    if table.top_strut or (table.top_strut is None and table.type == "K"):
        ends["top strut"] = [(top[0], top[1])]
    members = {}
    for kind, pairs in ends.items():
        beams = [builder.beam(start, end, section, f"{bay} {kind}") for start, end in pairs]
        members[kind] = (beams[0], beams[-1])
    return members


def _z_limits(web_line: _WebLine, line: Floats) -> tuple[float, float]:
    """The lowest and the highest z that a diaphragm may reach."""
    return web_line.levels.get("bottom", line[0, 2]), web_line.levels.get("top", line[-1, 2])


def _diaphragm(
    builder: MeshBuilder,
    table: CrossFrames,
    steel: Material,
    web_lines: list[_WebLine],
    size: float,
    bay: str,
) -> Members:
    """A plate of its true depth, whose edges are linked to the nearest nodes of the webs."""
    thickness, given_depth = table.plate
    lines = [builder.points(web_line.nodes) for web_line in web_lines]
    spans = np.array(
        [_z_limits(web_line, line) for web_line, line in zip(web_lines, lines, strict=True)]
    )
    room = np.ptp(spans, axis=1).min()
    depth, rows = min(given_depth or 0.75 * room, room), max(len(lines[0]) - 1, 2)
    sides = np.array([np.tile(line[0], (rows + 1, 1)) for line in lines])
    for side, (low, high) in zip(sides, spans, strict=True):
        if table.top_offset is not None and web_lines[0].levels:
            low = high - depth
        elif table.bottom_offset is None or not web_lines[0].levels:
            low = (low + high - depth) / 2
        side[:, 2] = np.linspace(low, low + depth, rows + 1)
    columns = max(2, divisions(float(np.linalg.norm(sides[1, 0] - sides[0, 0])), size))
    grid = builder.nodes_at(np.linspace(sides[0], sides[1], columns + 1))
    for edge, side, web_line, line in zip(grid[[0, -1]], sides, web_lines, lines, strict=True):
        # Of two equally near nodes, take the outer one, so that the links are symmetric.
        outwards = side[:, 2] + 1e-6 * (side[:, 2] - side[:, 2].mean())
        builder.link(web_line.nodes[[nearest(line[:, 2], z) for z in outwards]], edge)
    section = ShellSection(steel, thickness or 0.0)
    builder.plate(grid, [section] * columns, f"{bay} diaphragm")
    members = {}
    if table.member_area:
        for kind, chord in (("bottom strut", grid[:, 0]), ("top strut", grid[:, -1])):
            flange = _angle(steel, table.member_area)
            beams = [builder.beam(a, b, flange, f"{bay} {kind}") for a, b in pairwise(chord)]
            members[kind] = (beams[0], beams[-1])
    return members
