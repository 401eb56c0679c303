"""Faults of a drawn mesh, each found and located before anything is solved."""

from dataclasses import replace

import numpy as np
import scipy

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.bridge.clusters import component_labels
from fe_vbi.bridge.frames import shell_areas, shell_axes, unit
from fe_vbi.bridge.imported.drawing import Drawing
from fe_vbi.bridge.mesh import place
from fe_vbi.errors import InputError, warn

_MOST_WARP = 10.0  # degrees between a corner's normal and the element's
_MOST_ASPECT_RATIO = 50.0  # the longest side over the width
_FOLDED = np.cos(np.radians(2))


def at_nodes(drawing: Drawing, nodes: Ints) -> str:
    """The first of `nodes` by its label and place, and how many more there are."""
    return _located(drawing.node_labels[nodes[0]], drawing.points[nodes[0]], len(nodes))


def at_cells(drawing: Drawing, cells: Ints) -> str:
    """The first of `cells` by its label and place, and how many more there are."""
    centre = drawing.points[np.unique(drawing.cells[cells[0]])].mean(axis=0)
    return _located(drawing.cell_labels[cells[0]], centre, len(cells))


def _located(label: str, point: Floats, count: int) -> str:
    return f"{label} at {place(point)}" + (f", and {count - 1:,} more" if count > 1 else "")


def clusters(pairs: Ints, count: int) -> Ints:
    """For each of `count` nodes, the lowest node that a chain of `pairs` (n, 2) joins it to."""
    labels = component_labels(pairs, count)
    return np.unique(labels, return_index=True)[1][labels]


def _close_pairs(points: Floats, tolerance: float) -> Ints:
    # A bounded number of neighbours keeps a heap of nodes from taking all memory.
    distinct, first, inverse = np.unique(points, axis=0, return_index=True, return_inverse=True)
    distance, other = scipy.spatial.KDTree(distinct).query(
        distinct, k=8, distance_upper_bound=tolerance
    )
    one, column = np.nonzero(np.isfinite(distance))
    near = np.stack([first[one], first[other[one, column]]], axis=1)
    return np.concatenate([near, np.stack([np.arange(len(points)), first[inverse.ravel()]], 1)])


def merged(drawing: Drawing, tolerance: float) -> tuple[Drawing, Ints]:
    """The drawing with coincident nodes made one, and the node that each has become.

    Nodes that a line of no length, a spring or a constraint joins stay apart.
    """
    count = len(drawing.points)
    into = clusters(_close_pairs(drawing.points, tolerance), count)
    lines = into[drawing.cells[drawing.corners == 2, :2]]
    sprung = [into[list(a.term.nodes)] for a in drawing.stated.attachments]
    together = [nodes[0] for nodes in sprung if len(nodes) == 2 and nodes[0] == nodes[1]]
    apart = np.isin(into, [*lines[lines[:, 0] == lines[:, 1], 0], *together])
    into = np.where(apart, np.arange(count), into)
    groups = {k: replace(v, nodes=np.unique(into[v.nodes])) for k, v in drawing.groups.items()}
    midside = {int(into[n]): (int(into[a]), int(into[b])) for n, (a, b) in drawing.midside.items()}
    cells, stated = into[drawing.cells], drawing.stated.renumbered(into)
    return replace(drawing, cells=cells, groups=groups, stated=stated, midside=midside), into


def check_joints(drawing: Drawing, shells: Ints, beams: Ints, ties: Ints, tolerance: float) -> None:
    """Refuse parts that touch without being joined by a node or by `ties` (n, 2)."""
    nodes = np.unique(drawing.cells[np.concatenate([shells, beams])])
    tied = clusters(ties, len(drawing.points))
    pairs = nodes[_close_pairs(drawing.points[nodes], tolerance)]
    pairs = np.unique(np.sort(pairs[tied[pairs[:, 0]] != tied[pairs[:, 1]]], axis=1), axis=0)
    if len(pairs):
        raise InputError(
            f"Unmerged nodes: {drawing.node_labels[pairs[0, 1]]} is not joined to "
            f'{at_nodes(drawing, pairs[:, 0])}. Set coincident_nodes = "merge" to join them, or '
            '"keep" if the parts are meant to be apart.'
        )
    edges, _ = shell_edges(drawing.cells[shells])
    edges, uses = np.unique(np.sort(edges, axis=1), axis=0, return_counts=True)
    hanging = _nodes_inside(drawing.points, nodes, edges[uses == 1], tolerance)
    hanging = np.setdiff1d(hanging, ties)
    if len(hanging):
        raise InputError(
            f"The mesh does not match along an edge: {at_nodes(drawing, hanging)}, lies on the "
            "edge of a shell without being its node. Mesh the parts together, link them, or set "
            'coincident_nodes = "keep" if they are meant to be apart.'
        )


def _nodes_inside(points: Floats, nodes: Ints, edges: Ints, tolerance: float) -> Ints:
    """Those of `nodes` that lie on one of the `edges`, away from its ends."""
    start, span = points[edges[:, 0]], points[edges[:, 1]] - points[edges[:, 0]]
    length = np.linalg.norm(span, axis=1)
    distance, near = scipy.spatial.KDTree(points[nodes]).query(start + span / 2, k=16)
    edge, column = np.nonzero(distance < length[:, None] / 2 - tolerance)
    node = nodes[near[edge, column]]
    aside = np.linalg.norm(np.cross(points[node] - start[edge], span[edge]), axis=1) / length[edge]
    return np.unique(node[aside < tolerance])


def check_beams(drawing: Drawing, beams: Ints, up: Floats, tolerance: float) -> None:
    """Refuse beams that have no length, no usable up direction, or the nodes of another."""
    axis = np.diff(drawing.points[drawing.cells[beams, :2]], axis=1)[:, 0]
    short = np.linalg.norm(axis, axis=1) < tolerance
    _refuse(drawing, beams, short, "A beam has no length", "Remove it, or make it a link")
    askew = np.linalg.norm(np.cross(unit(axis), unit(up)), axis=1) < 1e-3
    _refuse(drawing, beams, askew, "A beam lies along its up direction", "Give it another up")
    _check_repeats(drawing, beams)


def check_shells(drawing: Drawing, shells: Ints, tolerance: float) -> None:
    """Refuse degenerate, twisted, repeated and folded shells; warn of poor and flipped ones."""
    corners, quad = drawing.points[drawing.cells[shells]], drawing.corners[shells] == 4
    sides = np.roll(corners, -1, axis=1) - corners
    lengths = np.linalg.norm(sides, axis=2)
    width = shell_areas(corners) / np.maximum(lengths.max(axis=1), 1e-300)
    flat = (width < tolerance / 10) | (quad & (lengths.min(axis=1) < tolerance / 10))
    remesh = "Mend the mesh there"
    _refuse(drawing, shells, flat, "A degenerate or twisted shell has no area or side", remesh)
    normals = shell_axes(corners)[:, 2]
    turns = np.cross(np.roll(unit(sides[quad]), 1, axis=1), unit(sides[quad]))
    upright = np.einsum("sci,si->sc", turns, normals[quad])
    _refuse(
        drawing, shells[quad], upright.min(1) < 1e-3, "A shell is twisted or not convex", remesh
    )
    _check_repeats(drawing, shells)
    warped = (upright / np.linalg.norm(turns, axis=2)).min(axis=1) < np.cos(np.radians(_MOST_WARP))
    for poor, what in (
        (shells[quad][warped], f"warped by more than {_MOST_WARP:g}°"),
        (shells[lengths.max(axis=1) > _MOST_ASPECT_RATIO * width], "very long and thin"),
    ):
        if len(poor):
            warn(f"A shell is {what}, and so inaccurate: {at_cells(drawing, poor)}.")
    _check_neighbours(drawing, shells, normals)


def _check_neighbours(drawing: Drawing, shells: Ints, normals: Floats) -> None:
    edges, owner = shell_edges(drawing.cells[shells])
    ends = np.sort(edges, axis=1)
    order = np.lexsort(ends.T)
    edges, ends, owner = edges[order], ends[order], owner[order]
    inward = unit(np.cross(normals[owner], np.diff(drawing.points[edges], axis=1)[:, 0]))
    _, edge, uses = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    in_one_plate = uses[edge.ravel()] == 2  # Across a junction, each plate may face its own way.
    in_plane = []
    for step in (1, 2, 3):  # Up to four plates meet along an edge.
        a = np.flatnonzero((ends[step:] == ends[:-step]).all(axis=1))
        angle = np.einsum("ei,ei->e", inward[a], inward[a + step])
        overlap = "A shell is flipped over onto its neighbour"
        _refuse_unless_layered(
            drawing, shells[owner[a + step]], angle > _FOLDED, overlap, "Mend the mesh there"
        )
        a = a[(angle < -0.9) & in_one_plate[a]]
        in_plane.append((owner[a], owner[a + step], edges[a, 0] == edges[a + step, 0]))
    one, other, opposed = (np.concatenate(column) for column in zip(*in_plane, strict=True))
    if opposed.any():
        # Of two neighbours that disagree, name the one in the smaller patch of agreeing shells.
        patch = clusters(np.stack([one, other], axis=1)[~opposed], len(shells))
        size = np.bincount(patch)[patch]
        odd = np.where(size[one] < size[other], one, other)[opposed]
        warn(
            "A shell is flipped: its nodes go round the other way from its neighbour's. That "
            f"changes no result, since faces are named by direction: "
            f"{at_cells(drawing, shells[np.isin(patch, patch[odd])])}."
        )


def shell_edges(cells: Ints) -> tuple[Ints, Ints]:
    """Each side (sides, 2) of the shells (m, 4), and the shell that it belongs to."""
    edges = np.stack([cells, np.roll(cells, -1, axis=1)], axis=2).reshape(-1, 2)
    real = np.flatnonzero(edges[:, 0] != edges[:, 1])
    return edges[real], real // 4


def on_shell_edges(drawing: Drawing, lines: Ints, shells: Ints) -> Bools:
    """Whether each line is a side of one of the shells."""
    code = np.array([len(drawing.points), 1])
    sides = np.sort(shell_edges(drawing.cells[shells])[0], axis=1) @ code
    return np.isin(np.sort(drawing.cells[lines, :2], axis=1) @ code, sides)


def _check_repeats(drawing: Drawing, cells: Ints) -> None:
    nodes = np.where(np.arange(4) < drawing.corners[cells, None], drawing.cells[cells], -1)
    repeated = np.ones(len(cells), bool)
    repeated[np.unique(np.sort(nodes, axis=1), axis=0, return_index=True)[1]] = False
    _refuse_unless_layered(
        drawing, cells, repeated, "An element has the same nodes as another", "Remove one"
    )


def _refuse_unless_layered(
    drawing: Drawing, cells: Ints, faulty: Bools, fault: str, cure: str
) -> None:
    """Refuse elements in one place, or only warn if the file gives each a section, as layers."""
    if faulty.any() and all(cell in drawing.stated.sections for cell in cells[faulty].tolist()):
        warn(f"{fault}: {at_cells(drawing, np.unique(cells[faulty]))}. Both are used.")
    else:
        _refuse(drawing, cells, faulty, fault, cure)


def _refuse(drawing: Drawing, cells: Ints, faulty: Bools, fault: str, cure: str) -> None:
    if faulty.any():
        raise InputError(f"{fault}: {at_cells(drawing, np.unique(cells[faulty]))}. {cure}.")
