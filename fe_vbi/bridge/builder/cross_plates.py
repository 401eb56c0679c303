"""Meshing a plate that stands across the road, around the points where others meet it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import scipy

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.bridge.builder import polygons
from fe_vbi.bridge.builder.grading import ElementSizes
from fe_vbi.bridge.builder.polygons import TOUCHING, cross, nearest_on
from fe_vbi.bridge.frames import unit

_MOST_DISTORTION = np.sin(np.radians(50))  # of a quadrilateral's corner, from square
_CLEAR = 0.6  # of an element's size: how near a new point may come to another, or to a line


def inside(outlines: Sequence[Floats], points: Floats) -> Bools:
    """Whether points are in the first outline, and in none of the others, which are openings."""
    held = polygons.holds(outlines[0], points, 0.0)
    for opening in outlines[1:]:
        held &= ~polygons.holds(opening, points, 0.0)
    return held


def fill(
    outlines: Sequence[Floats], given: Floats, edges: Ints, sizes: ElementSizes
) -> tuple[Floats, Ints] | None:
    """Mesh a cross plate: its new inner points, and shells (n, 4) on `given` followed by those.

    `edges` (m, 2) are between given points, and no shell is made across one. It returns None if the
    points are too sparse to follow the outlines.
    """
    inner = _inner_points(outlines, given, given[edges], sizes)
    points = np.vstack([given, inner])
    triangles = scipy.spatial.Delaunay(points - points.mean(axis=0)).simplices
    corners = points[triangles]
    areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    # Points along a straight side leave slivers there.
    kept = (2 * np.abs(areas) > TOUCHING / 2 * longest) & inside(outlines, corners.mean(axis=1))
    triangles = np.where(areas[:, None] > 0, triangles, triangles[:, ::-1])[kept]
    plate_area = polygons.area(outlines[0]) - sum(map(polygons.area, outlines[1:]))
    if not np.isclose(np.abs(areas[kept]).sum(), plate_area, rtol=0.02):
        return None
    return inner, _quadrilaterals(points, triangles, {frozenset(edge) for edge in edges.tolist()})


def _inner_points(
    outlines: Sequence[Floats], given: Floats, lines: Floats, sizes: ElementSizes
) -> Floats:
    """Points in line with the given ones where there is room, so that most shells are square."""
    lengths = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1)
    columns, rows = (
        np.unique(np.round([*values, *sizes.lines(axis)], 6))
        for values, axis in zip(given.T, "yz", strict=True)
    )
    wanted = np.stack(np.meshgrid(columns, rows), axis=-1).reshape(-1, 2)
    wanted = wanted[inside(outlines, wanted)]
    distance = nearest_on(lines[:, None], wanted)[1]
    size = np.minimum((lengths[:, None] + distance / 2).min(axis=0), sizes.across(wanted))
    clear = (distance > _CLEAR * np.minimum(lengths[:, None], 1.5 * size)).all(axis=0)
    points = given
    for point, room in zip(wanted[clear], size[clear], strict=True):
        if np.abs(points - point).max(axis=1).min() > _CLEAR * room:
            points = np.vstack([points, point])
    return points[len(given) :]


def _quadrilaterals(points: Floats, triangles: Ints, edges: set[frozenset[int]]) -> Ints:
    """Triangles joined into quadrilaterals, the squarest first. Any left repeat their last node."""
    across: dict[tuple[int, int], tuple[int, int]] = {}
    for index, (a, b, c) in enumerate(triangles.tolist()):
        across |= {(a, b): (index, c), (b, c): (index, a), (c, a): (index, b)}
    pairs = []
    for (a, b), (one, c) in across.items():
        if a < b and (b, a) in across and frozenset((a, b)) not in edges:
            other, d = across[b, a]
            along = unit(np.diff(points[[a, d, b, c, a, d]], axis=0))
            distortion = max(abs(u @ v) if cross(u, v) > 0 else 1.0 for u, v in pairwise(along))
            pairs.append((distortion, one, other, (a, d, b, c)))
    unpaired, shells = dict(enumerate(triangles.tolist())), []
    for distortion, one, other, corners in sorted(pairs):
        if distortion < _MOST_DISTORTION and one in unpaired and other in unpaired:
            shells.append(corners)
            del unpaired[one], unpaired[other]
    return np.array([*shells, *((a, b, c, c) for a, b, c in unpaired.values())])
