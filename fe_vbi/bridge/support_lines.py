"""The bearings of any structure, and the lines across the road that they stand in."""

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis.supports import support_x
from fe_vbi.bridge.clusters import cluster_numbers
from fe_vbi.bridge.mesh import FREEDOMS, UPWARD, Spring
from fe_vbi.bridge.structure import Structure
from fe_vbi.bridge.terms import Term

_IN_LINE = 0.05  # m across the road, between bearings of one girder line
_ONE_SUPPORT = 1.5  # m along the road, as between the two rows of bearings on a pier
_SLOPES = np.tan(np.radians(sorted(np.arange(-70, 70.5, 0.5), key=abs)))


def node_held_up(part: Spring | Term) -> int | None:
    """The node that a spring or a term holds up from the ground, or None if it holds none."""
    if isinstance(part, Spring):
        is_vertical = not part.rotational and abs(part.direction[UPWARD]) > 0.9
        return part.node if is_vertical and part.other is None else None
    is_vertical = abs(part.weights[0, UPWARD]) > 0.9 * np.linalg.norm(part.weights[0, :3])
    return part.nodes[0] if is_vertical and len(part.nodes) == 1 else None


def bearing_nodes(structure: Structure) -> Ints:
    """The nodes that the ground holds up."""
    if assembly := structure.assembly:
        is_held = abs(assembly.system.spread[UPWARD::FREEDOMS]).sum(axis=1) == 0
        return np.flatnonzero(is_held & (assembly.stiffness.diagonal()[UPWARD::FREEDOMS] > 0))
    mesh = structure.mesh
    sprung = {*map(node_held_up, mesh.springs), *map(node_held_up, mesh.stiffness_terms)}
    nodes = np.array([node for node in sprung if node is not None], np.int64)
    return np.union1d(np.flatnonzero(mesh.held[:, UPWARD]), nodes)


def support_lines(structure: Structure) -> tuple[Floats, ...]:
    """The x and y (bearings, 2) of each support's bearings, in order along the road."""
    mesh, nodes = structure.mesh, bearing_nodes(structure)
    if not len(nodes):
        return ()
    places = mesh.alignment.to_road(mesh.points[nodes, :2])
    x, y = places.T
    rows, number = cluster_numbers(y, _IN_LINE), np.zeros(len(x), np.int64)
    for row in np.unique(rows):
        number[rows == row] = cluster_numbers(x[rows == row], _ONE_SUPPORT)
    # Where not every line of bearings reaches every support, look along the commonest skew.
    if len({number[rows == row].max() for row in np.unique(rows)}) > 1:
        slope = min(_SLOPES, key=lambda slope: round(_scatter(x - slope * y), 3))
        number = cluster_numbers(x - slope * y, 2 * _ONE_SUPPORT)
    return tuple(places[number == n] for n in range(number.max() + 1))


def _scatter(values: Floats) -> float:
    """The sum of each value's distance to its nearest neighbour: small if they lie in clusters."""
    gaps = np.diff(np.sort(values), prepend=-np.inf, append=np.inf)
    return float(np.minimum(gaps[1:], gaps[:-1]).clip(max=_ONE_SUPPORT).sum())


def stations(lines: tuple[Floats, ...], places: Floats) -> Floats:
    """The x of `places` (..., 2), carried to y = 0 parallel to the supports."""
    x, y = places[..., 0], places[..., 1]
    if not lines:
        return x
    at_zero = np.array([support_x(line, 0.0) for line in lines])
    slopes = np.array([support_x(line, 1.0) for line in lines]) - at_zero
    station = x
    for _ in range(8):  # The skew changes slowly from one support to the next.
        station = x - y * np.interp(station, at_zero, slopes)
    return station
