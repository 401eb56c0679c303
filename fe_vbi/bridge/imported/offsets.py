"""Moving elements onto nodes of their own, for their offsets and releases."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.frames import beam_axes
from fe_vbi.bridge.imported.roles import Roles
from fe_vbi.bridge.imported.tables import Section
from fe_vbi.bridge.mesh import Mesh, check_size
from fe_vbi.bridge.terms import Term, in_axes

_SAME = 1e-5  # m
_ALIKE = 0.05  # radians between two offsets of one length that share a node
# A release keeps this share of the beam's stiffness, or a node between hinges would spin.
_RELEASED = 1e-8


def with_offsets(mesh: Mesh, roles: Roles) -> Mesh:
    """Move each offset section onto new nodes, linked to those that it was drawn on."""
    points: list[Floats] = []
    links: list[tuple[int, int]] = []
    offset_nodes: dict[int, list[tuple[Floats, int]]] = defaultdict(list)

    def moved(node: int, offset: Floats) -> int:
        size = np.linalg.norm(offset)
        if size < _SAME:
            return node
        for other, new in offset_nodes[node]:
            same_size = abs(np.linalg.norm(other) - size) < _SAME
            if same_size and np.linalg.norm(other - offset) < _ALIKE * size:
                return new
        links.append((node, len(mesh.points) + len(points)))
        offset_nodes[node].append((offset, links[-1][1]))
        points.append(mesh.points[node] + offset)
        return links[-1][1]

    shells, beams = mesh.shells.copy(), mesh.beams.copy()
    for nodes, offsets in (
        (shells, _offsets(roles, roles.shells, roles.shell_entry, roles.parts.shells)),
        (beams, _offsets(roles, roles.beams, roles.beam_entry, roles.parts.beams)),
    ):
        for row in np.flatnonzero(offsets.any(axis=(1, 2))):
            nodes[row] = [moved(n, offsets[row, k % 2]) for k, n in enumerate(nodes[row].tolist())]
    if not points:
        return mesh
    check_size(len(mesh.points) + len(points), "Use fewer offsets, or a coarser mesh.")
    all_points, all_links = np.vstack([mesh.points, points]), np.vstack([mesh.links, links])
    return replace(mesh, points=all_points, links=all_links, shells=shells, beams=beams)


def _offsets(roles: Roles, cells: Ints, numbers: Ints, entries: tuple[Section, ...]) -> Floats:
    """(cells, 2, 3): the project's offset where it gives one, and otherwise the file's."""
    offsets = np.zeros((len(cells), 2, 3))
    for row, (cell, number) in enumerate(zip(cells.tolist(), numbers.tolist(), strict=True)):
        if number >= 0 and "offset" in entries[number].model_fields_set:
            offsets[row, :, 2] = entries[number].offset
        else:
            offsets[row] = roles.drawing.stated.offsets.get(cell, 0.0)
    return offsets


def with_releases(mesh: Mesh, roles: Roles) -> Mesh:
    """Give each released beam end its own node, tied to its joint in the unreleased freedoms."""
    stated, beams = roles.drawing.stated, mesh.beams.copy()
    points: list[Floats] = []
    terms = list(mesh.stiffness_terms)
    for row, cell in enumerate(roles.beams.tolist()):
        number = roles.beam_entry[row]
        replaced = number >= 0 and "releases" in roles.parts.beams[number].model_fields_set
        if cell not in stated.releases or replaced:
            continue
        ends, section = mesh.points[beams[row]], mesh.beam_sections[mesh.beam_section[row]]
        up = stated.release_ups.get(cell, mesh.beam_up[row])
        turn, length = (
            in_axes(beam_axes(ends[None], up[None])[0]),
            np.linalg.norm(ends[1] - ends[0]),
        )
        bending = section.material.E * min(section.inertia_y, section.inertia_z) / length
        slight = _RELEASED * bending / np.repeat([length**2, 1.0], 3)
        for end, stiffness in enumerate(stated.releases[cell]):
            if np.isinf(stiffness).all():
                continue
            if (stiffness[np.isfinite(stiffness)] > 0).any():
                roles.need_force_unit()
            nodes = len(mesh.points) + len(points), int(beams[row, end])
            for weights, value in zip(turn, np.maximum(stiffness, slight), strict=True):
                terms.append(Term(nodes, np.array([weights, -weights]), float(value)))
            beams[row, end] = nodes[0]
            points.append(ends[end])
    all_points = np.vstack([mesh.points, *points])
    return replace(mesh, points=all_points, beams=beams, stiffness_terms=tuple(terms))


def with_deck_on_beams(mesh: Mesh, drawn: Ints) -> Mesh:
    """Move a line deck with its beams, which were `drawn` on other nodes.

    A wheel then still acts inside them. The deck stays where it was if moving would leave gaps.
    """
    if mesh.deck_cells.shape[1] != 2:
        return mesh
    moved_ends = {}
    for (a, b), (new_a, new_b) in zip(drawn.tolist(), mesh.beams.tolist(), strict=True):
        moved_ends[a, b], moved_ends[b, a] = (new_a, new_b), (new_b, new_a)
    cells = np.array(
        [moved_ends.get((a, b), (a, b)) for a, b in mesh.deck_cells.tolist()], np.int64
    )
    x = mesh.alignment.to_road(mesh.points[cells.ravel(), :2])[:, 0]
    order = np.argsort(mesh.deck_cells.ravel())
    shared = np.diff(mesh.deck_cells.ravel()[order]) == 0
    has_gaps = (np.abs(np.diff(x[order]))[shared] > 1e-8).any()
    return mesh if has_gaps else replace(mesh, deck_cells=cells)
