"""Cutting members into beams, at their joints and between them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.builder.joints import Segment
from fe_vbi.bridge.builder.nodes import Nodes
from fe_vbi.bridge.builder.parts import Member
from fe_vbi.bridge.builder.polygons import TOUCHING, nearest_on
from fe_vbi.bridge.frames import unit
from fe_vbi.bridge.lines import divisions
from fe_vbi.bridge.materials import MaterialTable

_PIECES = 4  # in a straight length, so that its own lowest modes are there


def add_members(nodes: Nodes, segments: Sequence[Segment], steel: MaterialTable) -> list[Member]:
    """Mesh each segment through every node that lies on it. Returns the member of each beam."""
    builder, members = nodes.builder, []
    placed_nodes, places = np.array(list(nodes.places)), np.array(list(nodes.places.values()))
    for segment in segments:
        member, ends = segment.member, [nodes.at(end) for end in segment.ends]
        line = ends
        if not member.section.is_bar:
            along, distance = nearest_on(segment.ends, places)
            inner = np.flatnonzero((distance <= TOUCHING) & ~np.isin(placed_nodes, ends))
            inner = inner[(along[inner] > 0) & (along[inner] < 1)]
            line = _filled(
                nodes, [ends[0], *placed_nodes[inner[np.argsort(along[inner])]], ends[1]]
            )
        section = member.section.properties.beam((member.material or steel).material)
        up = _up(nodes, segment)
        for index, (first, last) in enumerate(pairwise(line)):
            pinned = (
                segment.pinned[0] and index == 0,
                segment.pinned[1] and index == len(line) - 2,
            )
            builder.beam(first, last, section, member.name, up=up, pinned=pinned)
            members.append(member)
        if member.added_mass:
            builder.line_mass(np.array(line), member.added_mass)
    return members


def _filled(nodes: Nodes, joints: list[int]) -> list[int]:
    """The joints, with more nodes on the straight lines between them, even on a curved road."""
    points = nodes.builder.points(np.array(joints))
    lengths = np.linalg.norm(np.diff(points, axis=0), axis=1)
    line = [int(joints[0])]
    for (start, end), length, joint in zip(pairwise(points), lengths, joints[1:], strict=True):
        between = np.linspace(start, end, divisions(length, lengths.sum() / _PIECES) + 1)[1:-1]
        line += [*nodes.builder.nodes_at(between).tolist(), int(joint)]
    return line


def _up(nodes: Nodes, segment: Segment) -> Floats:
    """The direction of the segment's depth, in the model's axes."""
    is_vertical = np.hypot(*segment.direction[:2]) < 1e-3
    up = np.array(segment.member.up or ((1.0, 0.0, 0.0) if is_vertical else (0.0, 0.0, 1.0)))
    station, y, _ = segment.ends.mean(axis=0)
    turn = nodes.road.alignment.curvature * nodes.road.x(station, y)
    plan = (up[0] + 1j * up[1]) * np.exp(1j * turn)
    return unit(np.array([plan.real, plan.imag, up[2]]))
