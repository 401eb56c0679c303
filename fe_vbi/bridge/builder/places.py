"""Where a detail is among a built bridge's parts, and the finer mesh that it needs there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.builder.contacts import PlateLayout
from fe_vbi.bridge.builder.cross_section import PlateLine
from fe_vbi.bridge.builder.keys import PartList, RoadAxes
from fe_vbi.bridge.builder.parts import Refinement, at_place
from fe_vbi.bridge.builder.polygons import SIDE_STEP, TOUCHING, nearest_on, point_on
from fe_vbi.bridge.frames import unit
from fe_vbi.bridge.location import Location
from fe_vbi.bridge.parts import girder_of, role_of, words_of
from fe_vbi.bridge.point_gauges import HOT_SPOT_LINES
from fe_vbi.errors import InputError, warn
from fe_vbi.inputs import choose


@dataclass(frozen=True, eq=False)
class DetailPlace:
    """The station, y and z of a detail that is given by its x, and the part that it is in."""

    place: Floats
    name: str
    plate: PlateLine | None = None


def locate_in_part(location: Location, parts: PartList, plates: PlateLayout) -> DetailPlace:
    """The detail's place: the middle of its part at `location.x`, or its `height` in a web."""
    x, names = location.x or 0.0, _names_meant(location, parts)
    nudged = x + SIDE_STEP[location.side]
    candidates = [
        DetailPlace(
            np.array([x, *point_on(line.ends, _fraction_across(location, line))]), line.name, line
        )
        for line in plates.swept
        if line.name in names and line.covers(nudged)
    ]
    sections, directions = set(), []
    for member in (member for member in parts.members if member.name in names):
        for ends in map(np.array, pairwise(member.through)):
            first, last = ends[:, 0]
            if min(first, last) - TOUCHING <= nudged <= max(first, last) + TOUCHING:
                along = (x - first) / (last - first) if abs(last - first) > TOUCHING else 0.5
                candidates.append(
                    DetailPlace(point_on(ends, float(np.clip(along, 0, 1))), member.name)
                )
                sections.add(member.section.properties)
                directions.append(unit(ends[1] - ends[0]))
    where = at_place(x, axes="x")
    if not candidates:
        raise InputError(f'no length of "{names[0]}" is at {where}. Give another x, or a point')
    if len(names_there := list(dict.fromkeys(one.name for one in candidates))) > 1:
        listed = " and ".join(f'"{name}"' for name in names_there)
        raise InputError(f"{listed} are at {where}. Name one as its group, in place of girder")
    if len(sections) > 1 and location.quantity != "deflection":
        raise InputError(f'"{names[0]}" changes at {where}. Give its side: "before" or "after"')
    if location.quantity == "stress" and any(
        abs(direction @ directions[0]) < 0.95 for direction in directions
    ):
        is_joint = np.ptp([one.place for one in candidates], axis=0).max() < TOUCHING
        if is_joint and location.side is None:
            raise InputError(f'"{names[0]}" turns at {where}. Give its side: "before" or "after"')
    if len(level := [one for one in candidates if one.plate and one.plate.is_level]) == 1:
        return level[0]  # the bottom of a trough, or the flange of a tee
    if np.ptp([one.place for one in candidates], axis=0).max() > 10 * TOUCHING:
        points = " and ".join(f"({at_place(*one.place)})" for one in candidates[:2])
        raise InputError(f'"{names[0]}" is at both {points}. Give a side, or a point')
    return candidates[0]


def _names_meant(location: Location, parts: PartList) -> list[str]:
    if location.group is not None:
        location.refuse_keys("girder", why="together with group")
        name = choose(location.group, parts.names, "group")
        if location.at and not (_is_part(name, location.at) or location.at in words_of(name)):
            warn(
                f'Detail "{location.name}" is read in its group, "{name}", and not at the '
                f"{location.at}. Leave out at, or else group."
            )
        return [name]
    at = location.at or ("web" if location.quantity == "shear stress" else "bottom flange")
    girder = location.girder or (1 if _has_one_girder(parts) and at != "deck" else 0)
    names = [
        name for name in parts.names if girder_of(words_of(name)) == girder and _is_part(name, at)
    ]
    if not names:
        listed = ", ".join(f'"{name}"' for name in parts.names)
        raise InputError(f"give its girder and at, or a group from {listed}")
    return names


def _is_part(name: str, at: str) -> bool:
    """Whether a group is the part that a detail's `at` names. A truss's chord is its flange."""
    words = words_of(name)
    return role_of(words) == at or (at == "bottom flange" and "bottom chord" in words)


def _has_one_girder(parts: PartList) -> bool:
    return max(girder_of(words_of(name)) for name in parts.names) == 1


def _fraction_across(location: Location, plate: PlateLine) -> float:
    if location.height is None:
        return 0.5
    rise = plate.ends[1, 1] - plate.ends[0, 1]
    if location.height > abs(rise):
        raise InputError(f'its height is above the top of "{plate.name}"')
    return float(location.height / rise if rise > 0 else 1 + location.height / rise)


def refinement_for(
    location: Location, place: Floats, plates: PlateLayout, size: float
) -> tuple[list[Refinement], list[tuple[Floats, float]]]:
    """The zones and the mesh lines for a detail at `place`, with elements of `size` there."""
    in_plate = plates.on_mid_surface(place)
    # A weld of a known kind is placed by the deflection at its point.
    if (
        in_plate is None
        or not (location.unit == "Pa" or location.point)
        or location.element == "member"
    ):
        return [], [(place, size / 3)] if location.quantity != "deflection" else []
    x, y, z = in_plate.tolist()
    if location.hot_spot:
        along = (-1.0 if location.side == "before" else 1.0, 0.0, 0.0)
        at_toe = _plates_at(location, place, unit(np.array(location.direction or along)), plates)
        _, thickness, toe, away = max(at_toe, key=lambda plate: plate[0])
        lines = [(toe + steps * thickness * away, TOUCHING) for steps in HOT_SPOT_LINES]
        return [Refinement(size=thickness, x=x, y=y, z=z)], lines
    across = {"y": y, "z": z} if location.point else {}
    return [Refinement(size=size, x=x, **across)], [(in_plate, size / 3)]


def _plates_at(
    location: Location, place: Floats, away: Floats, plates: PlateLayout
) -> Iterator[tuple[float, float, Floats, Floats]]:
    """For each plate at a weld: a score for how well it suits the detail, its thickness, the toe on
    its mid-surface, and the direction in the plate that leads away from the toe."""
    for line in plates.swept:
        if line.covers(place[0]) and line.holds(place[1:]):
            ways: Sequence[Floats] = (np.eye(3)[0], np.array([0, *line.direction]))
            way = max(ways, key=lambda way: abs(way @ away))
            score = abs(way @ away) + (line.name == location.group)
            toe = np.array([place[0], *point_on(line.ends, nearest_on(line.ends, place[1:])[0])])
            yield float(score), line.thickness, toe, way * np.sign(way @ away)
    for panel in plates.panels:
        if panel.holds(place):
            score = 0.9 - abs(away[0]) + (panel.part.name == location.group)
            toe = np.array([panel.x, *place[1:]])
            yield float(score), panel.part.thickness, toe, away * [0, 1, 1]


def place_of(
    location: Location, parts: PartList, plates: PlateLayout, road: RoadAxes
) -> Floats | None:
    """The station, y and z of any detail but a reaction."""
    if location.quantity == "reaction" or location.gauge:
        return None
    if location.point:
        return road.to_place(np.array(location.point))
    return locate_in_part(location, parts, plates).place
