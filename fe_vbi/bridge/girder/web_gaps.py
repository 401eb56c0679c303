"""Web gaps in the bridge's mesh, and the gauges that read them.

The bridge's shells are far too coarse for a gap. So the plates leave the web at a rigid section
near their end, and springs from there to the flange add what the shells lack of the local model's
stiffness. The movement of that section against the flange then gives the stress at each toe.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.builder.grids import MeshBuilder
from fe_vbi.bridge.frames import unit
from fe_vbi.bridge.gauge import Gauge, Movement, Reading, ShellReading
from fe_vbi.bridge.girder.gap_model import GapSizes, gap_model, shell_stiffness
from fe_vbi.bridge.girder.layout import Layout
from fe_vbi.bridge.girder.steelwork import OUTWARDS, Girder
from fe_vbi.bridge.lines import SAME_PLACE, nearest
from fe_vbi.bridge.location import Location
from fe_vbi.bridge.mesh import Spring
from fe_vbi.errors import warn

TOES = ("plate", "flange")
FACES = {"left": 1, "right": -1}
MAP_MISSES_GAPS = (
    "The map's shells are too coarse for the web gaps, and show far too little stress there. "
    'Their true stress is that of the [inventory], or of a detail with kind = "web gap".'
)
_DEPTH_STEP = 1.1  # Webs whose depths are within this ratio share a local model.
_REACH = 0.005  # m, within which a point means a toe
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class WebGap:
    """A gap between a `girder`'s connection plates and its "top" or "bottom" `flange`.

    The girder is counted from zero.
    """

    girder: int
    station: float
    flange: str
    sizes: GapSizes
    nodes: tuple[int, int]
    """The flange's node, and that of the plates' rigid section."""
    motion: Floats
    """(2, 2 nodes, 6): the local model's v and φ, from the movements of those nodes."""
    edge: Floats
    """(3,): where the web's middle meets the flange's face."""
    left: Floats
    """(3,): the web's normal."""
    shells: Ints
    """(2, rows from the flange): the web's shells on either side, as far as the rigid section."""

    def point(self, toe: str, face: str = "left") -> Floats:
        """Where the hot spot at the "plate" or the "flange" toe is."""
        into_web = -OUTWARDS[self.flange] * _UP * (self.sizes.gap if toe == "plate" else 0.0)
        return self.edge + into_web + FACES[face] * self.sizes.web_thickness / 2 * self.left

    def stress(self, toe: str = "plate", face: str = "left") -> list[Reading]:
        """The vertical hot-spot stress: the gap's bending, plus the web's concentrated mean
        stress."""
        model, (before, after) = gap_model(self.sizes), self.shells.tolist()
        mean = model.concentrations[toe] * np.outer(_UP, _UP) / self.shells.size
        return [
            *self._readings(FACES[face] * model.hot_spots[toe]),
            *(ShellReading(shell, mean, 0.0, (1.0, 0.0)) for shell in before),
            *(ShellReading(shell, mean, 0.0, (-1.0, 0.0)) for shell in after),
        ]

    def sway(self, s: float) -> list[Reading]:
        """The web's movement towards the left, at the distance `s` from the flange's face."""
        model, arm = gap_model(self.sizes), s + self.sizes.flange_thickness / 2
        against_flange = np.array([np.interp(s, model.levels, column) for column in model.sway.T])
        with_flange = np.append(self.left, np.zeros(3)) - arm * self.motion[1, 0]
        return [*self._readings(against_flange), Movement(self.nodes[0], with_flange)]

    def _readings(self, row: Floats) -> list[Reading]:
        return list(map(Movement, self.nodes, np.tensordot(row, self.motion, 1)))


def add_web_gaps(
    builder: MeshBuilder, layout: Layout, stations: Floats, girders: list[Girder]
) -> list[WebGap]:
    """Give each gap the stiffness of its local model."""
    return [
        _add_gap(builder, layout, stations, number, girder, row)
        for number, girder in enumerate(girders)
        for row in girder.gap_rows
    ]


def _add_gap(
    builder: MeshBuilder, layout: Layout, stations: Floats, number: int, girder: Girder, row: int
) -> WebGap:
    flange, station = girder.gap_rows[row], float(stations[row])
    from_flange = slice(None, None, -OUTWARDS[flange])
    nodes = girder.web.nodes[row, from_flange]
    points, edge_z = builder.points(nodes), girder.web_edges[flange][row]
    s = OUTWARDS[flange] * (edge_z - points[:, 2])
    section = nearest(s, layout.gap_section)
    sizes = _sizes(layout, number, station, flange, flange_thickness=-2 * s[0])
    line = builder.points(girder.web.nodes[:, 0])[:, :2]
    x = np.concatenate([[0.0], np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()])
    x = np.array([*(x - x[row]).clip(-sizes.depth, sizes.depth), -sizes.depth, sizes.depth])
    s[section:] = np.interp(s[section:], s[[section, -1]], [sizes.section, sizes.depth])
    of_shells = shell_stiffness(sizes, *(tuple(np.unique(at.round(6)).tolist()) for at in (x, s)))
    missing_stiffness = gap_model(sizes).stiffness - of_shells

    heading = layout.alignment.heading_at(layout.x(station, layout.girder_y[number]))
    left = np.array([-np.sin(heading), np.cos(heading), 0.0])
    turning = np.cross(-OUTWARDS[flange] * _UP, left)  # φ is the rotation about this axis.
    ends, arm = (int(nodes[0]), int(nodes[section])), sizes.section - s[0]
    _add_springs(builder, ends, missing_stiffness, arm, left, turning)
    motion = np.array(
        [
            [[*-left, *-arm * turning], [*left, 0, 0, 0]],
            [[0, 0, 0, *-turning], [0, 0, 0, *turning]],
        ]
    )
    shells = girder.web.shells[row - 1 : row + 1, from_flange][:, :section]
    edge = np.array([*points[0, :2], edge_z])
    return WebGap(number, station, flange, sizes, ends, motion, edge, left, shells)


def _sizes(
    layout: Layout, girder: int, station: float, flange: str, flange_thickness: float
) -> GapSizes:
    stiffeners = layout.bridge.stiffeners
    assert stiffeners and stiffeners.web_gap
    beside = layout.beside(station)
    tip = min(layout.flange(flange, girder, s).width for s in beside) / 2
    beyond = np.log(layout.depth(girder, station) - layout.gap_section) / np.log(_DEPTH_STEP)
    return GapSizes(
        steel=layout.bridge.steel.material,
        gap=float(stiffeners.web_gap),
        section=layout.gap_section,
        depth=layout.gap_section + _DEPTH_STEP ** round(beyond),
        web_thickness=float(min(layout.web(girder, s).thickness for s in beside)),
        flange_thickness=round(float(flange_thickness), 6),
        plate_thickness=float(stiffeners.thickness),
        plate_width=float(min(stiffeners.width or tip, tip)),
    )


def _add_springs(
    builder: MeshBuilder,
    ends: tuple[int, int],
    stiffness: Floats,
    arm: float,
    left: Floats,
    turning: Floats,
) -> None:
    """Any stiffness (2, 2) is three springs: sideways at each end, and one that resists turning.

    They stretch by v − φ·arm, v and φ. One may be negative, where the shells are too stiff.
    """
    flange, section = ends
    at_flange = -stiffness[0, 1] / arm
    beside_flange, beside_section = builder.nodes_at(builder.points(np.array(ends))).tolist()
    builder.link(np.array([section, flange]), np.array([beside_flange, beside_section]))
    sideways, about = ((float(x), float(y), float(z)) for x, y, z in (left, turning))
    against_turning = float(stiffness[1, 1] - at_flange * arm**2)
    builder.springs += [
        Spring(flange, sideways, float(at_flange), beside_flange),
        Spring(section, sideways, float(stiffness[0, 0] - at_flange), beside_section),
        Spring(section, about, against_turning, beside_section, rotational=True),
    ]


def gap_gauge(gaps: Sequence[WebGap], location: Location, plain: Gauge) -> Gauge | None:
    """The local model's gauge, if `plain` is the hot spot at a toe or the sway of a gap."""
    point = np.array(plain.response.point)
    for gap in gaps:
        s = OUTWARDS[gap.flange] * (gap.edge[2] - point[2])
        beside = np.linalg.norm((point - gap.edge)[:2]) <= gap.sizes.web_thickness + _REACH
        if not (beside and -SAME_PLACE <= s <= gap.sizes.section):
            continue
        direction = unit(np.array(location.direction or _UP))
        if location.quantity == "deflection" and abs(direction[1]) == 1:
            sway = [replace(r, weights=direction[1] * r.weights) for r in gap.sway(s)]
            return Gauge.at(location, point, sway)
        toes = [toe for toe in TOES if abs(gap.point(toe)[2] - point[2]) <= _REACH]
        if toes and location.hot_spot and location.face in FACES and abs(direction[2]) == 1:
            return Gauge.at(location, point, gap.stress(toes[0], location.face))
    return None


def warn_if_beside_gap(gaps: Sequence[WebGap], gauge: Gauge) -> None:
    """Warn if the gauge reads the bending of the bridge's own coarse shells beside a gap."""
    coarse = {shell for gap in gaps for shell in gap.shells.ravel().tolist()}
    if any(isinstance(r, ShellReading) and r.depth and r.shell in coarse for r in gauge.readings):
        warn(
            f'Detail "{gauge.response.name}" reads the face of a web beside a web gap, where the '
            'mesh is far too coarse. Give it only kind = "web gap", girder and x.'
        )
