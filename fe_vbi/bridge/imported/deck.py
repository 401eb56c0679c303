"""The cells that wheels run on, from a set of nodes and the elements between them."""

import numpy as np
import scipy

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Alignment
from fe_vbi.bridge.frames import shell_areas
from fe_vbi.bridge.imported.checks import clusters, shell_edges
from fe_vbi.bridge.mesh import place
from fe_vbi.errors import InputError, warn

_IN_LINE = 2e-3  # m: nodes within this of a line are on it
_TOGETHER = 1e-4  # m
SPINE_WANDER = 0.2  # m: how far a single line of beams may stray across the road
_EDGE = 0.3  # m: an edge that stays within this band follows the road
_LINE_OFF_THE_ROAD = (
    "The deck is a line that does not follow the road. Set along, radius or alignment to match."
)
_LEVEL = np.cos(np.radians(15))
TOP_SURFACE = "top surface"
_STEEPEST = np.radians(30)


def cells_between(points: Floats, nodes: Ints, members: Ints, alignment: Alignment) -> Ints:
    """Cells that share a wheel's force among the sorted `nodes` by the lever rule.

    Nodes in one line give cells (m, 2). Otherwise they are triangulated in plan, and two triangles
    make a quadrilateral where they close a panel of the `members` (k, 2), as in a grillage.
    """
    road = alignment.to_road(points[nodes, :2])
    if np.ptp(road[:, 0]) < _IN_LINE:
        raise InputError("The deck has no length along the road. Check along and up.")
    deck_members = np.searchsorted(nodes, members[np.isin(members, nodes).all(axis=1)])
    deck_members = np.take_along_axis(
        deck_members, np.argsort(road[deck_members, 0], axis=1), axis=1
    )
    deck_members = deck_members[
        np.linalg.norm(np.diff(road[deck_members], axis=1), axis=2)[:, 0] > _TOGETHER
    ]
    if _is_spine(road[deck_members, 0]) and len(np.unique(deck_members)) == len(nodes):
        if np.ptp(road[:, 1]) > SPINE_WANDER:
            raise InputError(_LINE_OFF_THE_ROAD)
        # At a joint, the node that ends one beam comes before the node that starts the next.
        order = np.lexsort(
            [np.isin(np.arange(len(nodes)), deck_members[:, 0]), road[:, 0].round(4)]
        )
        pairs = np.stack([order[:-1], order[1:]], axis=1)
        return nodes[pairs[np.diff(road[order, 0]) > _TOGETHER]]
    _, first, counts = np.unique(road.round(4), axis=0, return_index=True, return_counts=True)
    if counts.max() > 1:
        raise InputError(
            f"Two deck nodes lie one above the other, or together, at "
            f"{place(points[nodes[first[counts.argmax()]]])}. Give only the running surface, and "
            "check up; at a joint, list the deck's cells or shells instead of its nodes."
        )
    if np.ptp(road[:, 1]) < _IN_LINE:
        in_order = nodes[np.argsort(road[:, 0])]
        return np.stack([in_order[:-1], in_order[1:]], axis=1)
    centred = road - road.mean(axis=0)
    if np.ptp(centred @ np.linalg.eigh(centred.T @ centred)[1][:, 0]) < _IN_LINE:
        raise InputError(_LINE_OFF_THE_ROAD)
    triangles = scipy.spatial.Delaunay(centred).simplices
    corners = np.pad(road, ((0, 0), (0, 1)))[triangles[:, [0, 1, 2, 2]]]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    # Rounding of nodes along a straight edge leaves slivers there.
    triangles = triangles[2 * shell_areas(corners) > 1e-5 * longest]
    return _panels(nodes[triangles], points, {frozenset(pair) for pair in members.tolist()})


def _is_spine(x: Floats) -> bool:
    """Whether members, with the `x` (k, 2) of their ends in order, follow one another."""
    x = x[np.argsort(x[:, 0])]
    return bool(len(x) and (x[1:, 0] > x[:-1, 1] - _TOGETHER).all())


def _panels(triangles: Ints, points: Floats, members: set[frozenset[int]]) -> Ints:
    cells = []
    open_halves: dict[tuple[int, int], int] = {}
    for corners in triangles.tolist():
        turns = [corners[i:] + corners[:i] for i in range(3)]
        gaps = [turn for turn in turns if frozenset(turn[:2]) not in members]
        a, b, c = gaps[0] if len(gaps) == 1 else corners
        if len(gaps) != 1:
            cells.append([a, b, c, c])
        elif (b, a) in open_halves and _is_convex(points[[a, open_halves[b, a], b, c]]):
            cells.append([a, open_halves.pop((b, a)), b, c])
        else:
            open_halves[a, b] = c
    return np.array(cells + [[a, b, c, c] for (a, b), c in open_halves.items()], np.int64)


def _is_convex(outline: Floats) -> bool:
    edges = (np.roll(outline, -1, axis=0) - outline) @ [1, 1j, 0]
    return bool((np.angle(np.roll(edges, -1) / edges) > 1e-3).all())


def top_surface(points: Floats, shells: Ints) -> Ints:
    """The indices of the `shells` (n, 4) that make the highest large, level surface.

    Surfaces that continue it along x beyond a joint are included.
    """
    corners = points[shells]
    areas = shell_areas(corners * [1, 1, 0])
    level = np.flatnonzero(areas > _LEVEL * shell_areas(corners))
    if not level.size:
        return level
    patch = clusters(shell_edges(shells[level])[0], len(points))[shells[level, 0]]
    surfaces = [level[patch == number] for number in np.unique(patch)]
    largest = max(areas[surface].sum() for surface in surfaces)
    large = [surface for surface in surfaces if areas[surface].sum() > largest / 2]
    chosen = max(large, key=lambda surface: corners[surface, :, 2].mean())
    low, high = corners[chosen].min(axis=(0, 1)), corners[chosen].max(axis=(0, 1))
    for surface in sorted(surfaces, key=lambda surface: -corners[surface, :, 2].mean()):
        start, end = corners[surface].min(axis=(0, 1)), corners[surface].max(axis=(0, 1))
        x = corners[chosen, :, 0].mean(axis=1)
        is_beyond = not ((x > start[0]) & (x < end[0])).any()
        is_as_high = start[2] < high[2] + _EDGE and end[2] > low[2] - _EDGE
        if is_beyond and is_as_high and end[1] - start[1] > (high[1] - low[1]) / 2:
            chosen = np.union1d(chosen, surface)
    return chosen


def check_deck(points: Floats, cells: Ints, alignment: Alignment) -> None:
    """Refuse a deck that is far from level, since that shows a wrong `up` or a wrong group."""
    corners = points[cells]
    if cells.shape[1] == 2:
        edge = corners[:, 1] - corners[:, 0]
        level = np.hypot(edge[:, 0], edge[:, 1]) / np.linalg.norm(edge, axis=1)
    else:
        level = shell_areas(corners * [1, 1, 0]) / np.maximum(shell_areas(corners), 1e-300)
    if level.min() < np.cos(_STEEPEST):
        raise InputError(
            f"The deck slopes by {np.degrees(np.arccos(level.min())):.0f}° at "
            f"{place(corners[level.argmin(), 0])}. Check up, and that deck holds only the "
            "running surface."
        )
    road = alignment.to_road(corners[..., :2].reshape(-1, 2))
    length, width = np.ptp(road, axis=0)
    if cells.shape[1] == 2:
        if width > SPINE_WANDER:
            raise InputError(_LINE_OFF_THE_ROAD)
    elif width > 1.5 * length:
        warn(f"The deck is {length:.3g} m along the road and {width:.3g} m across. Check along.")
    elif strays(points, cells, alignment):
        warn(
            "Neither side of the deck runs along the road, so a lane may cross the girders or "
            "leave the deck part of the way over. Check along, heading and radius, or set "
            'alignment = "deck".'
        )


def strays(points: Floats, shells: Ints, alignment: Alignment) -> bool:
    """Whether neither side of a surface follows the road, or the surface moves across it."""
    corners = points[shells]
    road = alignment.to_road(corners[..., :2])
    x, y = road[..., 0], road[..., 1]
    side = _longest_side(road.reshape(-1, 2))
    if side < 0.7 * shell_areas(corners * [1, 1, 0]).sum() / np.ptp(y):
        return True
    cuts = [
        (x.min(axis=1) <= at) & (at <= x.max(axis=1)) for at in np.linspace(x.min(), x.max(), 21)
    ]
    widest = max(np.ptp(y[cut]) for cut in cuts if cut.any())
    # A short deck on a sharp skew is nowhere cut over its whole width.
    return bool(np.ptp(y) > 1.25 * widest and np.ptp(x) > 4 * widest)


def _longest_side(road: Floats) -> float:
    """How far the points (n, 2) run along the road at their left or their right edge."""
    x, y = road.T
    return float(max(np.ptp(x[y < y.min() + _EDGE]), np.ptp(x[y > y.max() - _EDGE])))
