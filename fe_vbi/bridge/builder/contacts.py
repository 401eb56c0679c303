"""Which plates touch, and where, before any mesh is made."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from fe_vbi.arrays import Bools, Floats
from fe_vbi.bridge.builder import polygons
from fe_vbi.bridge.builder.cross_plates import inside
from fe_vbi.bridge.builder.cross_section import Edge, PlateLine
from fe_vbi.bridge.builder.keys import PartList
from fe_vbi.bridge.builder.parts import CrossPlate, Plate, at_place
from fe_vbi.bridge.builder.polygons import TOUCHING, intersections, point_on
from fe_vbi.errors import InputError, warn

_NEAR_MISS_GAP = 0.03  # m: a gap this small between plates is more likely a mistake than meant


@dataclass(frozen=True, eq=False)
class Panel:
    """A cross-plate at one of its places. Its corners lie on the plates that hold them."""

    part: CrossPlate
    x: float
    outlines: list[Floats]
    """The corners (n, 2) of its own outline, and then those of each opening."""

    def holds(self, place: Floats) -> bool:
        """Whether a station, y and z lie within the plate's thickness."""
        near = abs(place[0] - self.x) <= self.part.thickness / 2 + TOUCHING
        return near and bool(self.covers(place[None, 1:])[0])

    def covers(self, points: Floats) -> Bools:
        """Whether points (n, 2) of the cross-section are in the plate or on its edge."""
        edges = np.concatenate([polygons.sides(outline) for outline in self.outlines])
        on_edge = polygons.nearest_on(edges[:, None], points)[1].min(axis=0) <= TOUCHING
        return on_edge | inside(self.outlines, points)


@dataclass(frozen=True, eq=False)
class PlateLayout:
    """All the plates. `lines` has one for each swept plate, and then one for each panel's side."""

    lines: list[PlateLine]
    swept: list[PlateLine]
    panels: list[Panel]
    bonds: list[Edge]
    """Pairs of lines that are joined face to face."""

    def on_mid_surface(self, place: Floats) -> Floats | None:
        """The point of a plate's mid-surface for a place within its thickness, or else None."""
        holding = [line for line in self.swept if line.covers(place[0]) and line.holds(place[1:])]
        if holding:
            return np.array([place[0], *_snapped(holding, place[1:])])
        panel = next((panel for panel in self.panels if panel.holds(place)), None)
        return np.array([panel.x, *place[1:]]) if panel else None


def lay_out_plates(parts: PartList, length: float) -> PlateLayout:
    """The plates, each extended to the mid-surface of any other whose thickness it reaches."""
    drawn = [_line(plate, length) for plate in parts.plates]
    swept = [_extended(line, drawn) for line in drawn]
    panels = [_panel(plate, x, swept) for plate in parts.cross_plates for x in plate.x]
    sides = [
        PlateLine(panel.part.name, side, panel.x, panel.x, size=panel.part.size or np.inf)
        for panel in panels
        for outline in panel.outlines
        for side in polygons.sides(outline)
    ]
    bonds = [*_face_to_face(swept), *_tied_pairs(parts, [*swept, *sides])]
    _warn_of_near_misses(swept, bonds)
    return PlateLayout([*swept, *sides], swept, panels, list(dict.fromkeys(bonds)))


def _line(plate: Plate, length: float) -> PlateLine:
    start, end = plate.start or 0.0, length if plate.end is None else plate.end
    if end - start < 2 * TOUCHING:
        raise InputError(
            f'The plate "{plate.name}" has no area: it starts at '
            f"{at_place(start, *plate.edges[0])} and ends at {at_place(end, axes='x')}."
        )
    line = PlateLine(plate.name, np.array(plate.edges), start, end, plate.thickness)
    return replace(line, size=plate.size or line.length / (2 if line.is_level else 4))


def _extended(line: PlateLine, others: Sequence[PlateLine]) -> PlateLine:
    """The line with each end moved to the mid-surface of a plate whose thickness it is in."""
    fractions, _ = intersections(line.ends, np.array([other.ends for other in others]))
    ends = line.ends.copy()
    for end in (0, 1):
        moves = [
            along - end
            for along, other in zip(fractions, others, strict=True)
            if abs(along - end) < 0.5 and line.meets_along(other) and other.holds(ends[end])
        ]
        ends[end] = point_on(line.ends, end + min(moves, key=abs, default=0.0))
    return replace(line, ends=ends)


def _snapped(lines: Sequence[PlateLine], point: Floats) -> Floats:
    """The point moved onto the nearest line, and along that to the nearest that it meets."""
    first, *others = sorted(lines, key=lambda line: line.offset(point))
    for other in others:
        (on_first,), (on_other,) = intersections(first.ends, other.ends[None])
        meeting = point_on(first.ends, on_first)
        near = np.linalg.norm(meeting - point) < first.thickness + other.thickness
        if near and max(abs(on_first - 0.5), abs(on_other - 0.5)) < 0.5 + 1e-6:
            return meeting
    return point_on(first.ends, polygons.nearest_on(first.ends, point)[0])


def _panel(plate: CrossPlate, x: float, swept: Sequence[PlateLine]) -> Panel:
    def seated(corner: Floats) -> Floats:
        holding = [line for line in swept if line.covers(x) and line.holds(corner)]
        return _snapped(holding, corner) if holding else corner

    outlines = []
    for outline in (plate.corners, *plate.openings):
        corners = np.array([seated(np.array(corner)) for corner in outline])
        distinct = np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1) > TOUCHING
        if distinct.sum() < 3 or polygons.area(corners) < TOUCHING**2:
            where = at_place(x, *outline[0])
            raise InputError(f'The plate "{plate.name}" at {where} has no area outside others.')
        outlines.append(corners[distinct])
    return Panel(plate, x, outlines)


def _face_to_face(swept: Sequence[PlateLine]) -> Iterator[Edge]:
    """The pairs of parallel plates whose faces touch. Two in the same place are refused."""
    for (first, one), (second, other) in combinations(enumerate(swept), 2):
        gap = one.gap_to(other)
        if gap is None or gap > TOUCHING:
            continue
        if one.offset(other.ends[0]) > TOUCHING:
            yield first, second
        elif min(one.end, other.end) - (start := max(one.start, other.start)) > TOUCHING:
            raise InputError(
                f'The plates "{one.name}" and "{other.name}" lie in the same place, from '
                f"{at_place(start, *other.ends[0])}. End one where the other starts."
            )


def _tied_pairs(parts: PartList, lines: Sequence[PlateLine]) -> Iterator[Edge]:
    """The pairs of lines that the ties join: each part's nearest side, and its host plate."""
    for name, host in (tie.parts for tie in parts.ties if tie.parts):
        hosts = [(i, line) for i, line in enumerate(lines) if line.name == host and line.thickness]
        gaps = {
            (index, other): gap
            for index, line in enumerate(lines)
            if line.name == name
            for other, plate in hosts
            if (gap := line.gap_to(plate)) is not None and plate.offset(line.ends[0]) > TOUCHING
        }
        if not gaps and name not in (member.name for member in parts.members):
            raise InputError(
                f'"{name}" cannot be tied to "{host}": no side of it faces that plate.'
            )
        for (index, other), gap in gaps.items():
            rivals = (g for (i, _), g in gaps.items() if lines[i].gap_to(lines[index]) is not None)
            if gap <= min(rivals) + TOUCHING:
                yield index, other


def _warn_of_near_misses(swept: Sequence[PlateLine], bonds: Sequence[Edge]) -> None:
    ends = np.array([line.ends for line in swept])
    halves = np.array([line.thickness / 2 for line in swept])
    for index, line in enumerate(swept):
        bonded = {other for bond in bonds if index in bond for other in bond}
        others = [i for i, o in enumerate(swept) if i != index and line.meets_along(o)]
        for edge in line.ends:
            distance = polygons.nearest_on(ends, edge)[1]
            nearest = min(others, key=lambda other: distance[other], default=index)
            gap = distance[nearest] - halves[nearest]
            is_above = line.is_level and swept[nearest].is_level and gap > 0
            is_apart = distance[nearest] > TOUCHING and nearest not in bonded
            if is_apart and gap < _NEAR_MISS_GAP and not is_above:
                warn(
                    f'The edge of "{line.name}" at {at_place(*edge, axes="yz")} stops just '
                    f'short of "{swept[nearest].name}", and is not joined to it there.'
                )
