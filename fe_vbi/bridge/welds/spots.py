"""The spots of a weld on a plate, each with its nominal stress and its plate sizes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.gauge import ShellReading
from fe_vbi.bridge.kinds import KINDS, Sizes
from fe_vbi.bridge.welds.nominal import Sections
from fe_vbi.bridge.welds.steelwork import UP
from fe_vbi.bridge.welds.weld import Spot, Weld

BOTH_SIDES = (-1.0, 1.0)
_NO_ATTACHMENT = Sizes()


def spot_on(
    sections: Sections,
    name: str,
    point: Floats,
    hosts: Sequence[int],
    face: str,
    attached: Sizes = _NO_ATTACHMENT,
) -> Spot:
    """The spot at a point of a plate. `hosts` are the shells on either side of it.

    The one with the smaller section is read, or the mean of both if they are alike.
    """
    steel = sections.steel
    areas = [sections[h].areas.sum() if sections[h].is_plane else steel.thickness[h] for h in hosts]
    hosts = [host for host, area in zip(hosts, areas, strict=True) if area < 1.02 * min(areas)]
    section = sections[hosts[0]]
    centre, normal = steel.centres[section.host], steel.normals[section.host]
    u = float((point - centre) @ np.cross(UP, steel.along[section.host])) - section.middle
    thickness = float(steel.thickness[section.host])
    if section.flange.any():
        level = centre[2] - (point - centre)[:2] @ normal[:2] / normal[2]
        point = np.array([point[0], point[1], level + section.rise(face)])
        if face == "outer":  # With any cover plates that run on.
            thickness = abs(section.rise("outer") - section.rise("inner"))
    width = section.width and round(section.width, 4)
    sizes = replace(attached, thickness=round(thickness, 6), width=width)
    return Spot(name, point, partial(_mean_stress, sections, hosts, point, u, face), sizes)


def _mean_stress(
    sections: Sections, hosts: Sequence[int], point: Floats, u: float, face: str
) -> list[ShellReading]:
    return [r for host in hosts for r in sections.stress(host, point, u, face, 1 / len(hosts))]


def weld_on(
    sections: Sections,
    kind: str,
    points: Mapping[str, Floats],
    roles: Sequence[str],
    ways: Iterable[float] = BOTH_SIDES,
    attached: Sizes = _NO_ATTACHMENT,
) -> list[Weld]:
    """The weld with spots at `points`, on a plate of those `roles`; none if no plate is there.

    `ways` says which sides are read: −1 before it, and +1 after it.
    """
    steel, spots, host = sections.steel, [], 0
    for name, point in points.items():
        hosts = [shell for way in ways if (shell := steel.plate_at(point, roles, way)) is not None]
        if hosts:
            host = hosts[0]
            spots.append(spot_on(sections, name, point, hosts, KINDS[kind].face, attached))
    return (
        [Weld(kind, tuple(spots), part_of(sections, host), int(steel.girder[host]))]
        if spots
        else []
    )


def part_of(sections: Sections, shell: int) -> str:
    """The plate's role, with a plain "flange" told apart as the top or bottom one."""
    role = sections.steel.role[shell]
    if role == "flange":
        return "top flange" if sections[shell].outwards > 0 else "bottom flange"
    return str(role)


def tips(
    sections: Sections, host: int, point: Floats, width: float | None = None
) -> dict[str, Floats]:
    """The two ends of a weld across the host's flange at `point`; on other plates, `point`."""
    steel, section = sections.steel, sections[host]
    if section.width is None:
        return {"middle": point}
    left, half = np.cross(UP, steel.along[host]), min(width or np.inf, section.width) / 2
    middle = point + left * (section.middle - (point - steel.centres[host]) @ left)
    return {"left": middle + half * left, "right": middle - half * left}
