"""Welds where one plate is attached to another: stiffeners, cover plates and gussets."""

from collections.abc import Iterator, Sequence

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.kinds import Sizes
from fe_vbi.bridge.welds.nominal import Sections
from fe_vbi.bridge.welds.spots import BOTH_SIDES, tips, weld_on
from fe_vbi.bridge.welds.steelwork import FLANGES, UP, Edge, Steelwork, connected
from fe_vbi.bridge.welds.weld import Weld

_LONG_WELD = 1.5  # m: a longer weld is read in its middle as well as at its ends
_SAME_END = 0.01  # m

Joints = dict[Edge, tuple[int | None, int]]  # the attached shell, or None for a beam, and the host


def stiffener_toes(sections: Sections) -> Iterator[Weld]:
    """A weld on each flange that a stiffener or a pair meets, and on the web where they stop."""
    steel, points = sections.steel, sections.steel.mesh.points
    on_flanges = _joints(steel, ("stiffener", "diaphragm", "web"), FLANGES, along=False)
    for edges in connected(on_flanges):
        attached, host = on_flanges[edges[0]]
        line = sorted_along(points[np.unique(edges)], np.cross(UP, steel.along[host]))
        ends = {"left": line[-1], "right": line[0]}
        if np.linalg.norm(line[-1] - line[0]) > _LONG_WELD:
            ends["middle"] = line[len(line) // 2]
        yield from weld_on(
            sections, "stiffener toe", ends, FLANGES, attached=attachment_sizes(steel, attached)
        )
    welded = {node for edge in on_flanges for node in edge}
    # A stiffener that is drawn as a beam has no width, so it is taken out to the flange's tips.
    beams = steel.mesh.beams[steel.beam_role == "stiffener"]
    rise = np.diff(points[beams], axis=1)[:, 0]
    upright = steel.node[beams[np.abs(rise[:, 2]) > 0.5 * np.linalg.norm(rise, axis=1)]]
    for node in sorted(
        set(np.intersect1d(upright, steel.mesh.shells[steel.having(*FLANGES)])) - welded
    ):
        if (flange := steel.plate_at(points[node], FLANGES)) is not None:
            welded.add(node)
            yield from weld_on(
                sections, "stiffener toe", tips(sections, flange, points[node]), FLANGES
            )
    on_webs = _joints(steel, ("stiffener", "diaphragm"), ("web",), along=False)
    for edges in connected(on_webs):
        nodes = sorted(np.unique(edges).tolist(), key=lambda node: points[node, 2])
        free_ends = {
            name: points[n]
            for name, n in (("bottom", nodes[0]), ("top", nodes[-1]))
            if n not in welded
        }
        size = attachment_sizes(steel, on_webs[edges[0]][0])
        yield from weld_on(sections, "stiffener toe", free_ends, ("web",), attached=size)


def attachment_ends(sections: Sections) -> Iterator[Weld]:
    """A weld at each end of each longitudinal stiffener and each gusset."""
    steel = sections.steel
    for role, kind in (("stiffener", "longitudinal stiffener end"), ("gusset", "gusset")):
        for roles in (FLANGES, ("web",)):
            joints = _joints(steel, (role,), roles, along=True)
            if roles != FLANGES:  # Where a flange lies between, the plate is welded to that.
                on_flanges = steel.joints((role,), FLANGES)
                joints = {edge: pair for edge, pair in joints.items() if edge not in on_flanges}
            for edges in connected(joints):
                attached, host = joints[edges[0]]
                line = sorted_along(steel.mesh.points[np.unique(edges)], steel.along[host])
                is_flush = (
                    attached is not None
                    and abs(steel.normals[attached] @ steel.normals[host]) > 0.9
                )
                size = Sizes(
                    attached_thickness=attachment_sizes(steel, attached).attached_thickness,
                    attached_length=round(float(np.linalg.norm(line[-1] - line[0])), 4),
                    on_edge=roles == FLANGES and is_flush,
                )
                for way, end in zip(BOTH_SIDES, line[[0, -1]], strict=True):
                    yield from weld_on(sections, kind, {"toe": end}, roles, [way], size)


def cover_plate_ends(sections: Sections) -> Iterator[Weld]:
    """A weld at each end of each cover plate, unless its flange ends there too."""
    steel = sections.steel
    shell_of = {tuple(steel.mesh.shells[s].tolist()): s for s in steel.having("cover plate")}
    for plate in connected(shell_of):
        shells = np.array([shell_of[corners] for corners in plate])
        nearest = steel.plate_at(steel.centres[shells[0]], FLANGES)
        along = steel.along[shells[0] if nearest is None else nearest]
        for way in BOTH_SIDES:
            last = shells[(way * steel.centres[shells] @ along).argmax()]
            if (under := steel.plate_at(steel.centres[last], FLANGES)) is None:
                continue
            corners = steel.corners[shells].reshape(-1, 3)
            reach = way * corners @ steel.along[under]
            left = np.cross(UP, steel.along[under])
            end = sorted_along(corners[reach > reach.max() - _SAME_END], left)
            width = float((end[-1] - end[0]) @ left)
            size = Sizes(
                attached_thickness=float(steel.thickness[last]), attached_width=round(width, 4)
            )
            point = (end[0] + end[-1]) / 2
            point[2] = steel.centres[under, 2]
            if (host := steel.plate_at(point, FLANGES, way)) is not None:
                ends = tips(sections, host, point, max(width, _SAME_END))
                yield from weld_on(sections, "cover plate end", ends, FLANGES, [way], size)


def _joints(
    steel: Steelwork, attached: Sequence[str], hosts: Sequence[str], *, along: bool
) -> Joints:
    """The edges where an attached plate, or a stiffener drawn as a beam, meets a host plate.

    They are those `along` the host's stress, or else those across it.
    """
    joints: Joints = {}
    if "stiffener" in attached:
        for nodes in np.sort(steel.node[steel.mesh.beams[steel.beam_role == "stiffener"]]).tolist():
            for shell in steel.edges.get((nodes[0], nodes[1]), ()):
                if steel.role[shell] in hosts:
                    joints[nodes[0], nodes[1]] = None, shell
    joints |= steel.joints(attached, hosts)
    return {edge: pair for edge, pair in joints.items() if steel.runs_along(edge, pair[1]) == along}


def sorted_along(points: Floats, direction: Floats) -> Floats:
    return points[np.argsort(points @ direction)]


def attachment_sizes(steel: Steelwork, attached: int | None) -> Sizes:
    return Sizes(attached_thickness=None if attached is None else float(steel.thickness[attached]))
