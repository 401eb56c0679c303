"""Where members meet each other and the plates, before any mesh is made."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.builder.contacts import PlateLayout
from fe_vbi.bridge.builder.cross_section import PlateLine
from fe_vbi.bridge.builder.keys import PartList
from fe_vbi.bridge.builder.parts import Member, at_place
from fe_vbi.bridge.builder.polygons import TOUCHING, intersections, nearest_on, point_on
from fe_vbi.bridge.frames import unit
from fe_vbi.errors import InputError


@dataclass(frozen=True, eq=False)
class Segment:
    """A straight length of a member."""

    member: Member
    ends: Floats
    """(2, 3): the station, y and z of its two ends, in m."""
    pinned: tuple[bool, bool]

    @cached_property
    def direction(self) -> Floats:
        return unit(self.ends[1] - self.ends[0])

    @property
    def runs_along(self) -> bool:
        return bool(np.abs(self.ends[1, 1:] - self.ends[0, 1:]).max() <= TOUCHING)

    @property
    def runs_across(self) -> bool:
        return bool(abs(self.ends[1, 0] - self.ends[0, 0]) <= TOUCHING)

    def reach(self, rise: float) -> float:
        """How far its section reaches above its axis, or below it if `rise` is negative."""
        if self.member.up or abs(self.direction[2]) > 0.3:
            return 0.0
        section = self.member.section.properties
        return section.above if rise > 0 else section.below


@dataclass(eq=False)
class Joints:
    """The places that need a node, the pairs of them to link, and members that lie on plates."""

    segments: list[Segment]
    places: list[Floats] = field(default_factory=list)
    links: list[tuple[Floats, Floats]] = field(default_factory=list)
    along_plates: list[tuple[Segment, int]] = field(default_factory=list)
    """Each segment that is joined to a swept plate all along, with that plate's index."""


def find_joints(parts: PartList, plating: PlateLayout) -> Joints:
    """The joints of the members, bearings and ties."""
    joints = Joints([segment for member in parts.members for segment in _segments(member)])
    joints.places += [end for segment in joints.segments for end in segment.ends]
    joints.links += _crossings(joints.segments)
    tied = {tie.parts for tie in parts.ties}
    for segment in joints.segments:
        joints.links += _over_its_depth(segment, plating)
        if not segment.member.section.is_bar:
            joints.places += _through_plates(segment, plating)
            joints.along_plates += [
                (segment, index)
                for index, line in enumerate(plating.swept)
                if _lies_on(segment, line, (segment.member.name, line.name) in tied)
            ]
    joined = {
        (segment.member.name, plating.swept[index].name) for segment, index in joints.along_plates
    }
    for name, host in (pair for pair in tied - joined if pair):
        if name in (member.name for member in parts.members):
            raise InputError(
                f'"{name}" cannot be tied to "{host}": it must be a beam that runs along or '
                "across the road, parallel to that plate. Tie two places instead."
            )
    held = [("bearing", support.at) for support in parts.supports if support.at]
    held += [("tie", place) for tie in parts.ties for place in tie.places or ()]
    for what, given in held:
        joints.links.append(_attachment_point(what, np.array(given), joints.segments, plating))
    joints.links += [(np.array(t.places[0]), np.array(t.places[1])) for t in parts.ties if t.places]
    joints.places += [place for link in joints.links for place in link]
    for place in list(joints.places):
        if (in_plate := plating.on_mid_surface(place)) is not None:
            joints.places.append(in_plate)
            joints.links.append((place, in_plate))
    return joints


def _segments(member: Member) -> Iterator[Segment]:
    pairs, is_bar = list(pairwise(member.through)), member.section.is_bar
    for index, ends in enumerate(pairs):
        first = index == 0 and member.pinned in ("start", "both")
        last = index == len(pairs) - 1 and member.pinned in ("end", "both")
        yield Segment(member, np.array(ends), (first or is_bar, last or is_bar))


def _crossings(segments: Sequence[Segment]) -> Iterator[tuple[Floats, Floats]]:
    """Where the axes of two beams cross, or one rests on the other. Bars pass each other by."""
    ends = np.array([segment.ends for segment in segments]).reshape(-1, 2, 3)
    spans = ends[:, 1] - ends[:, 0]
    reach = np.array([(segment.reach(-1), segment.reach(1)) for segment in segments]).reshape(-1, 2)
    is_bar = np.array([segment.member.section.is_bar for segment in segments])
    for index, segment in enumerate(segments):
        normals = np.cross(spans[index], spans[:index])
        squares = (normals**2).sum(axis=1)
        crossing = squares > 1e-6 * (spans[index] @ spans[index]) * (spans[:index] ** 2).sum(axis=1)
        others = np.flatnonzero(crossing)
        turned = np.cross(ends[others, 0] - segment.ends[0], spans[others])
        on_this = np.clip((turned * normals[others]).sum(axis=1) / squares[others], 0, 1)
        here = point_on(segment.ends, on_this)
        on_others = nearest_on(ends[others], here)[0]
        there = ends[others, 0] + on_others[:, None] * spans[others]
        rise = (there - here)[:, 2]
        up = (rise > 0).astype(int)
        meet = np.linalg.norm((there - here)[:, :2], axis=1) <= TOUCHING
        meet &= np.abs(rise) <= reach[index, up] + reach[others, 1 - up] + TOUCHING
        for bar, along in ((is_bar[index], on_this), (is_bar[others], on_others)):
            meet &= ~bar | (np.abs(along - 0.5) > 0.5 - 1e-4)
        yield from zip(here[meet], there[meet], strict=True)


def _through_plates(segment: Segment, plating: PlateLayout) -> Iterator[Floats]:
    """The places where a segment passes through the mid-surface of a plate."""
    fractions = []
    if plating.swept and not segment.runs_along:
        at_plates, _ = intersections(
            segment.ends[:, 1:], np.array([line.ends for line in plating.swept])
        )
        fractions += list(at_plates)
    if not segment.runs_across:
        first, last = segment.ends[:, 0]
        fractions += [(panel.x - first) / (last - first) for panel in plating.panels]
    for place in (point_on(segment.ends, along) for along in fractions if 0 < along < 1):
        in_plate = plating.on_mid_surface(place)
        if in_plate is not None and np.linalg.norm(in_plate - place) <= TOUCHING:
            yield place


def _over_its_depth(segment: Segment, plating: PlateLayout) -> Iterator[tuple[Floats, Floats]]:
    """A beam that ends on a web is joined at its flanges too. One node would be a hinge."""
    for end in segment.ends if segment.runs_across else ():
        for web in plating.swept:
            if web.covers(end[0]) and web.holds(end[1:]) and abs(web.direction[1]) > 0.7:
                for rise in (-segment.reach(-1), segment.reach(1)):
                    along = nearest_on(web.ends, end[1:] + np.array([0, rise]))[0]
                    yield end, np.array([end[0], *point_on(web.ends, along)])


def _lies_on(segment: Segment, line: PlateLine, is_tied: bool) -> bool:
    low, high = np.sort(segment.ends[:, 0])
    first, second = segment.ends[:, 1:]
    if segment.runs_along:
        shared = min(high, line.end) - max(low, line.start)
        beside = line.foot(first) is not None and shared > TOUCHING
    else:
        axis = PlateLine("", segment.ends[:, 1:], low, high)
        beside = segment.runs_across and axis.gap_to(line) is not None
    if not beside:
        return False
    rise = point_on(line.ends, nearest_on(line.ends, (first + second) / 2)[0])[1] - first[1]
    reach = segment.reach(rise) if line.is_level else 0.0
    return is_tied or line.offset(first) <= line.thickness / 2 + reach + TOUCHING


def _attachment_point(
    what: str, place: Floats, segments: Sequence[Segment], plating: PlateLayout
) -> tuple[Floats, Floats]:
    """The place of a bearing or tie, and the point of the part that it is in or directly under."""
    if plating.on_mid_surface(place) is not None:
        return place, place
    nearest = []
    for segment in segments:
        along, distance = nearest_on(segment.ends, place)
        if segment.member.section.is_bar:
            along = np.round(along)
        point = point_on(segment.ends, along)
        offset = place - point
        touches = max(np.hypot(*offset[:2]), abs(offset[2]) - segment.reach(offset[2])) <= TOUCHING
        nearest.append((not touches, float(distance), segment.member.name, tuple(point)))
    for line in plating.swept:
        across = point_on(line.ends, nearest_on(line.ends, place[1:])[0])
        point = np.array([np.clip(place[0], line.start, line.end), *across])
        nearest.append((True, float(np.linalg.norm(point - place)), line.name, tuple(point)))
    if nearest and not min(nearest)[0]:
        return place, np.array(min(nearest)[3])
    hint = "".join(f' "{n}" is nearest, at {at_place(*p)}.' for *_, n, p in sorted(nearest)[:1])
    raise InputError(f"The {what} at {at_place(*place)} touches nothing.{hint}")
