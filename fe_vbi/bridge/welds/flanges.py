"""Welds that follow a flange: its weld to the web, its splices, and the studs on top of it."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.kinds import KINDS
from fe_vbi.bridge.welds.nominal import Sections
from fe_vbi.bridge.welds.spots import part_of, spot_on, tips, weld_on
from fe_vbi.bridge.welds.steelwork import FLANGES, Edge, Steelwork, connected
from fe_vbi.bridge.welds.weld import Weld

_BESIDE_A_BEARING = 1.5  # m across the road, within which a bearing counts as a girder's own


class Row(NamedTuple):
    """One element's length of the joint between a web and a flange."""

    edge: Edge
    web: int
    flange: int
    middle: Floats


def flange_welds(sections: Sections) -> Iterator[Weld]:
    """A weld to the web and a run of studs for each flange in each span, and each splice."""
    steel = sections.steel
    composite = _tied_to_concrete(steel)
    for rows in _flange_lines(steel):
        yield from _splices(sections, rows)
        for span in _rows_by_span(steel, rows):
            yield _continuous_weld(sections, "web-to-flange weld", span)
            if studded := [row for row in span if not composite.isdisjoint(row.edge)]:
                yield _continuous_weld(sections, "flange under studs", studded)


def _flange_lines(steel: Steelwork) -> Iterator[list[Row]]:
    """For each flange, the rows of its joint with the web, in order along it."""
    rows = {
        edge: Row(edge, web, flange, steel.mesh.points[list(edge)].mean(axis=0))
        for edge, (web, flange) in steel.joints(["web"], FLANGES).items()
        if steel.runs_along(edge, flange)
    }
    # Girders and cross-girders may share nodes, so each direction is followed by itself.
    forward = {
        e: steel.along[r.flange] @ steel.mesh.road_axes(r.middle)[0] > 0.9 for e, r in rows.items()
    }
    for is_girder in (True, False):
        for edges in connected(edge for edge in rows if forward[edge] == is_girder):
            line = [rows[edge] for edge in edges]
            places = steel.road_xy(np.array([row.middle for row in line]))[:, 0 if is_girder else 1]
            yield [line[index] for index in np.argsort(places)]


def _rows_by_span(steel: Steelwork, rows: list[Row]) -> list[list[Row]]:
    mesh = steel.mesh
    sprung = [s.node for s in mesh.springs if s.other is None and abs(s.direction[2]) > 0.5]
    held = steel.road_xy(mesh.points[[*mesh.supports[mesh.supports[:, 1] == 2, 0], *sprung]])
    x, y = steel.road_xy(np.array([row.middle for row in rows])).T
    offsets = np.abs(held[:, 1] - np.median(y))
    bearing_x = held[offsets < min(offsets.min(initial=np.inf) + 0.3, _BESIDE_A_BEARING), 0]
    # An overhang beyond an end bearing belongs to the span beside it.
    piers = np.sort(
        bearing_x[
            (bearing_x > bearing_x.min(initial=np.inf) + 1)
            & (bearing_x < bearing_x.max(initial=-np.inf) - 1)
        ]
    )
    numbered = zip(np.searchsorted(piers, x).tolist(), rows, strict=True)
    return [[row for _, row in span] for _, span in groupby(numbered, key=lambda pair: pair[0])]


def _continuous_weld(sections: Sections, kind: str, rows: Sequence[Row]) -> Weld:
    spots = (
        spot_on(sections, "middle", row.middle, [row.flange], KINDS[kind].face) for row in rows
    )
    host = rows[0].flange
    girder = int(sections.steel.girder[host])
    return Weld(kind, tuple(spots), part_of(sections, host), girder, runs_along=True)


def _splices(sections: Sections, rows: list[Row]) -> Iterator[Weld]:
    """Where the thickness changes, or a taper in width begins. The smaller plate is read."""
    steel = sections.steel
    thickness = [steel.thickness[row.flange] for row in rows]
    width = [sections[row.flange].width or math.nan for row in rows]

    def is_as_wide(one: int, other: int) -> bool:
        return abs(width[one] / width[other] - 1) <= 0.005

    def widens(small: int, large: int) -> bool:
        """Whether a taper begins. The narrowing cuts at a skew end are not one."""
        if not abs(width[small] / width[large] - 1) > 0.005:
            return False
        if 0 <= (beyond := 2 * small - large) < len(rows):
            return is_as_wide(small, beyond)
        length = math.dist(*steel.mesh.points[list(rows[small].edge)])
        return length > width[large] * (1 + _tan_of_skew(steel.corners[rows[small].flange]))

    def size(row: int) -> tuple[float, float]:
        known = 1.0 if math.isnan(width[row]) else width[row]
        return round(thickness[row] * known, 7), known

    for before in range(len(rows) - 1):
        # A cover plate that is drawn as a thicker flange is no splice, and has no row here.
        shared = set(rows[before].edge) & set(rows[before + 1].edge)
        small, large = sorted((before, before + 1), key=size)
        steps = not steel.is_as_thick(rows[small].flange, rows[large].flange)
        if shared and (steps or widens(small, large)):
            ends = tips(sections, rows[small].flange, steel.mesh.points[shared.pop()])
            yield from weld_on(sections, "flange splice", ends, FLANGES, [small - large])


def _tan_of_skew(corners: Floats) -> float:
    """Of a shell: the tangent of the angle by which its sides are out of square."""
    one, other = np.diff(corners[:3], axis=0)
    return float(abs(one @ other) / np.linalg.norm(np.cross(one, other)))


def _tied_to_concrete(steel: Steelwork) -> set[int]:
    mesh = steel.mesh
    concrete = np.unique(mesh.shells[~steel.is_steel])
    tied = mesh.links[np.isin(mesh.links, concrete).any(axis=1)]
    return set(steel.node[np.union1d(concrete, tied)].tolist())
