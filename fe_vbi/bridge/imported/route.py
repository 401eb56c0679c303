"""The road's line, from a bridge's keys or from its deck's own nodes."""

from collections import Counter

import numpy as np
import scipy

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Alignment
from fe_vbi.basis.route import Route
from fe_vbi.bridge.imported.base import ImportedBridge
from fe_vbi.bridge.imported.checks import clusters, shell_edges
from fe_vbi.bridge.imported.deck import SPINE_WANDER
from fe_vbi.errors import InputError, about

_TOGETHER = 2e-3  # m
_CORNER = np.radians(20)
_NO_SIDES = (
    "the deck is neither one line of beams nor one strip of shells with four corners, so the "
    "road's line cannot be found from it. Give alignment as a list of points"
)


def road_line(bridge: ImportedBridge, points: Floats, lines: Ints, shells: Ints) -> Alignment:
    """The road's line, for a deck of `lines` (n, 2) or `shells` (n, 4). One line of beams that
    leaves the straight is followed without being asked, since wheels can run nowhere else."""
    with about("bridge.alignment", end="."):
        if isinstance(bridge.alignment, str):
            route = (
                _route_of_surface(points, shells) if shells.size else _route_along(points, lines)
            )
            if route is None:
                raise InputError(_NO_SIDES)
            return route
        if bridge.alignment:
            return Route.through(np.array(bridge.alignment), smooth=True)
    if shells.size or bridge.radius or not lines.size:
        return bridge.arc
    length, wander = np.ptp(points[lines.ravel(), :2], axis=0)
    # A line that runs across the road shows a wrong `along`, and is refused later.
    return (SPINE_WANDER < wander < 2 * length and _route_along(points, lines)) or bridge.arc


def _route_along(points: Floats, pairs: Ints) -> Route | None:
    """The line that members (n, 2) make end to end, from its end of least x, or None if they
    branch, lie side by side, or zigzag. The members may be parted by joints."""
    plan = points[:, :2].round(3)
    places, at = np.unique(plan[pairs.ravel()], axis=0, return_inverse=True)
    first = np.unique(at.ravel(), return_index=True)[1]
    chain = _chain(np.unique(np.sort(at.reshape(-1, 2), axis=1), axis=0), places[:, 0])
    if chain is None:
        return None
    try:
        return Route.through(points[pairs.ravel()[first[chain]], :2], smooth=False)
    except InputError:
        return None


def _route_of_surface(points: Floats, shells: Ints) -> Route:
    """The line midway between the two long sides of a strip of shells, parallel to its right."""
    # Nodes at one place in plan count as one, so that a joint does not part the strip.
    near = scipy.spatial.KDTree(points[:, :2]).query_pairs(_TOGETHER, output_type="ndarray")
    shells = clusters(near[np.isin(near, shells).all(axis=1)], len(points))[shells]
    edges, uses = np.unique(np.sort(shell_edges(shells)[0], axis=1), axis=0, return_counts=True)
    rim = _without_seams(points, edges[uses == 1])
    order = _chain(rim[1:], points[:, 0])  # Without one edge, the outline is a chain.
    if order is None:
        raise InputError(_NO_SIDES)
    outline = points[order, :2] @ [1, 1j]
    if (outline.conj() * np.roll(outline, -1)).imag.sum() < 0:
        outline = outline[::-1]
    sides = np.roll(outline, -1) - outline
    corners = np.flatnonzero(np.abs(np.angle(sides / np.roll(sides, 1))) > _CORNER)
    if len(corners) != 4:
        raise InputError(_NO_SIDES)
    twice, ends = np.tile(outline, 2), [*corners[1:], corners[0] + len(outline)]
    four_sides = [twice[start : end + 1] for start, end in zip(corners, ends, strict=True)]
    lengths = [np.abs(np.diff(side)).sum() for side in four_sides]
    first_long_side = int(lengths[1] + lengths[3] > lengths[0] + lengths[2])
    # Anticlockwise, the right side runs forwards and the left runs back.
    left, right = sorted(four_sides[first_long_side::2], key=lambda side: (side[-1] - side[0]).real)
    edge = Route.through(np.stack([right.real, right.imag], axis=1), smooth=False)
    half = np.median(edge.to_road(np.stack([left.real, left.imag], axis=1))[:, 1]) / 2
    x = edge.to_road(np.array(edge.points))[:, 0]
    return Route.through(edge.to_plan(np.stack([x, np.full_like(x, half)], axis=1)), smooth=True)


def _without_seams(points: Floats, edges: Ints) -> Ints:
    """The free edges, less those where two unlike meshes meet, whose middles lie on another."""
    start, end = (points[edges[:, k], :2] @ [1, 1j] for k in (0, 1))
    chords = np.where(end == start, _TOGETHER, end - start)

    def is_seam(middle: complex) -> bool:
        along = np.clip(((middle - start) / chords).real, 0, 1)
        return bool((np.abs(start + along * chords - middle) < _TOGETHER).sum() > 1)

    return edges[~np.array([is_seam(middle) for middle in (start + end) / 2], bool)]


def _chain(pairs: Ints, x: Floats) -> list[int] | None:
    """The nodes of `pairs` in order, from the end of least `x`, if they make a single chain."""
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    uses = Counter(pairs.ravel().tolist())
    ends = [node for node, count in uses.items() if count == 1]
    if len(ends) != 2 or max(uses.values()) > 2:
        return None
    neighbours: dict[int, set[int]] = {node: set() for node in uses}
    for a, b in pairs.tolist():
        neighbours[a].add(b)
        neighbours[b].add(a)
    chain = [min(ends, key=lambda node: x[node])]
    while onward := neighbours[chain[-1]] - set(chain[-2:]):
        chain.append(onward.pop())
    return chain if len(chain) == len(uses) else None
