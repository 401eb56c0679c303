"""The welds on the webs where one girder meets or crosses another.

Each web is a transverse attachment on the other, as a stiffener is. A flange that meets a web
partway up is a gusset on it, as long as the flange is wide.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fe_vbi.bridge.welds.attachments import attachment_sizes, sorted_along
from fe_vbi.bridge.welds.nominal import Sections
from fe_vbi.bridge.welds.spots import BOTH_SIDES, spot_on
from fe_vbi.bridge.welds.steelwork import FLANGES, UP, Edge, Steelwork, connected
from fe_vbi.bridge.welds.weld import Weld


def webs_at_webs(sections: Sections) -> Iterator[Weld]:
    """A weld on each of two webs that meet, read at the bottom and the top of their joint."""
    steel, points = sections.steel, sections.steel.mesh.points
    joints = {edge: webs for edge in steel.edges if (webs := _two_webs_at(steel, edge))}
    for edges in connected(joints):
        edges.sort(key=lambda edge: points[list(edge), 2].sum())
        line = sorted_along(points[np.unique(edges)], UP)
        ends = (("bottom", line[0], joints[edges[0]]), ("top", line[-1], joints[edges[-1]]))
        # Both welds are at the same points, so only the names of their spots tell them apart.
        for host, suffix in enumerate(("", " of the cross girder")):
            spots = []
            for name, point, webs in ends:
                attached = attachment_sizes(steel, webs[1 - host][0])
                spots.append(
                    spot_on(sections, name + suffix, point, webs[host], "middle", attached)
                )
            girder = int(steel.girder[joints[edges[0]][host][0]])
            yield Weld("stiffener toe", tuple(spots), "web", girder, covers=frozenset(edges))


def flanges_at_webs(sections: Sections) -> Iterator[Weld]:
    """A weld on a web at each tip of a cross girder's flange."""
    steel = sections.steel
    joints = {
        edge: (flange, web)
        for edge, (flange, web) in steel.joints(FLANGES, ["web"]).items()
        if steel.runs_along(edge, web) and not _is_along_a_flange(steel, edge)
    }
    for edges in connected(joints):
        flange, web = joints[edges[0]]
        first, *_, last = sorted_along(steel.mesh.points[np.unique(edges)], steel.along[web])
        length = round(math.dist(first, last), 4)
        attached = replace(attachment_sizes(steel, flange), attached_length=length, on_edge=False)
        for way, tip in zip(BOTH_SIDES, (first, last), strict=True):
            host = steel.plate_at(tip, ["web"], way)
            if host is not None and steel.are_parallel(host, web):
                spot = spot_on(sections, "toe", tip, [host], "middle", attached)
                yield Weld("gusset", (spot,), "web", int(steel.girder[host]))


def _two_webs_at(steel: Steelwork, edge: Edge) -> tuple[list[int], list[int]] | None:
    """The shells of the main girder's web and of the cross girder's, if both are at the edge."""
    webs = [shell for shell in steel.edges[edge] if steel.role[shell] == "web"]
    if all(steel.are_parallel(web, webs[0]) for web in webs[1:]):
        return None
    forward = steel.mesh.road_axes(steel.centres[webs[0]])[0]
    main = max(webs, key=lambda web: abs(steel.along[web] @ forward))
    in_main = [web for web in webs if steel.are_parallel(web, main)]
    return in_main, [web for web in webs if web not in in_main]


def _is_along_a_flange(steel: Steelwork, edge: Edge) -> bool:
    """Whether the edge is part of a web's weld to its own flange."""
    flanges = (shell for shell in steel.edges[edge] if steel.role[shell] in FLANGES)
    return any(steel.runs_along(edge, flange) for flange in flanges)
