"""Lines and outlines in the plane of the cross-section. Points are (y, z)."""

import numpy as np

from fe_vbi.arrays import Bools, Floats

TOUCHING = 1e-3  # m: parts that come this close are joined
# The step along x that moves a detail clear of a joint, to the side that it names.
SIDE_STEP = {"before": -2 * TOUCHING, "after": 2 * TOUCHING, None: 0.0}


def cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def sides(outline: Floats) -> Floats:
    """(corners, 2, 2): the two ends of each side of an outline."""
    return np.stack([outline, np.roll(outline, -1, axis=0)], axis=1)


def area(outline: Floats) -> float:
    return float(abs(cross(outline, np.roll(outline, -1, axis=0)).sum()) / 2)


def nearest_on(ends: Floats, points: Floats) -> tuple[Floats, Floats]:
    """The fraction along lines (..., 2, d) that is nearest to points (..., d), and the distance."""
    start, span = ends[..., 0, :], ends[..., 1, :] - ends[..., 0, :]
    length_squared = np.maximum((span**2).sum(axis=-1), 1e-30)
    along = np.clip(((points - start) * span).sum(axis=-1) / length_squared, 0, 1)
    return along, np.linalg.norm(start + along[..., None] * span - points, axis=-1)


def point_on(ends: Floats, along: Floats | float) -> Floats:
    """The points at fractions along one line (2, d)."""
    return ends[0] + np.multiply.outer(along, ends[1] - ends[0])


def intersections(line: Floats, others: Floats) -> tuple[Floats, Floats]:
    """The fractions along a line (2, 2) and each of others (n, 2, 2) at which they would meet if
    they ran on. Both are NaN for parallel lines."""
    span, spans, between = line[1] - line[0], others[:, 1] - others[:, 0], others[:, 0] - line[0]
    turn = cross(span, spans)
    lengths = np.linalg.norm(span) * np.linalg.norm(spans, axis=1)
    turn = np.where(np.abs(turn) > 1e-3 * lengths, turn, np.nan)
    return cross(between, spans) / turn, cross(between, span) / turn


def crosses_itself(outline: Floats) -> bool:
    edges = sides(outline)
    inside = (np.abs(np.array(intersections(edge, edges)) - 0.5) < 0.499 for edge in edges)
    return any(both.all(axis=0).any() for both in inside)


def holds(outline: Floats, points: Floats, margin: float = TOUCHING) -> Bools:
    """Whether each point (n, 2) is inside the outline, or within `margin` of it."""
    first, second = np.moveaxis(sides(outline)[:, :, None] - points, 1, 0)
    turning = np.arctan2(cross(first, second), (first * second).sum(axis=-1)).sum(axis=0)
    distance = nearest_on(sides(outline)[:, None], points)[1].min(axis=0)
    return (np.abs(turning) > np.pi) | (distance <= margin)
