"""The file's own supports, springs, constraints and masses, added to a mesh."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.bridge.imported.checks import at_nodes
from fe_vbi.bridge.imported.roles import NO_PAIRS, Roles
from fe_vbi.bridge.imported.stated import Role
from fe_vbi.bridge.mesh import FREEDOMS, Mesh, Spring
from fe_vbi.bridge.terms import Term
from fe_vbi.errors import InputError, warn

_RIGID = 1e15  # N/m or N·m/rad: a support that is askew to our axes
_SMALL = 1e-9


def with_attachments(mesh: Mesh, roles: Roles) -> Mesh:
    """The mesh with the file's own supports, springs, constraints and masses."""
    drawing, stated = roles.drawing, roles.drawing.stated
    absent = roles.absent_nodes
    springs, stiffness, masses = list(mesh.springs), [], []
    nodal, left_out = mesh.nodal_mass, []
    for attached in stated.attachments:
        term, cell = attached.term, attached.cell
        if cell is not None and (roles.ignored[cell] or roles.listed[cell]):
            continue
        if absent[list(term.nodes)].any():
            if not absent[list(term.nodes)].all():
                left_out.append(attached.where)
            continue
        if attached.role is not Role.CONSTRAINT:
            roles.need_force_unit()
        if attached.role is Role.MASS:
            masses.append(term)
        elif spring := _as_spring(term, mesh.points):
            springs.append(spring)
        else:
            stiffness.append(term)
    if left_out:
        warn(f"What joins the structure to ignored elements is left out with them ({left_out[0]}).")
    for cell, mass in stated.spread_mass.items():
        if not roles.ignored[cell]:
            roles.need_force_unit()
            nodal[drawing.cells[cell, : drawing.corners[cell]]] += mass / drawing.corners[cell]
    masses = _take_point_masses(masses, nodal)
    mesh = replace(
        mesh,
        springs=tuple(springs),
        stiffness_terms=tuple(stiffness),
        mass_terms=tuple(masses),
        mass_nodes=np.flatnonzero(nodal),
        added_mass=nodal[nodal != 0],
    )
    return _with_supports(_with_midside_nodes(mesh, roles), roles)


def ties(mesh: Mesh) -> Ints:
    """(n, 2): the pairs of nodes that a link, a spring or a constraint joins."""
    pairs = [(spring.node, spring.other) for spring in mesh.springs if spring.other is not None]
    pairs += [(term.nodes[0], node) for term in mesh.stiffness_terms for node in term.nodes[1:]]
    return np.vstack([mesh.links, mesh.sliding_links, np.reshape(pairs, (-1, 2)), NO_PAIRS]).astype(
        np.int64
    )


def joined(mesh: Mesh) -> Bools:
    """Which nodes an element, a link, a constraint or a spring between nodes reaches."""
    reached = np.zeros(len(mesh.points), bool)
    for nodes in (mesh.shells, mesh.beams, ties(mesh)):
        reached[nodes] = True
    return reached


def with_idle_freedoms_held(mesh: Mesh) -> Mesh:
    """Hold each freedom that nothing resists, at nodes that have only springs and constraints.

    The rotation of a tuned mass is one. The file's own program has no such freedoms, or removes
    them.
    """
    in_elements = {*mesh.shells.ravel(), *mesh.beams.ravel(), *mesh.links.ravel()}
    in_elements |= set(mesh.sliding_links.ravel())
    resisted: dict[int, list[Floats]] = defaultdict(list)
    for term in mesh.stiffness_terms:
        for node, weights in zip(term.nodes, term.weights, strict=True):
            if node not in in_elements:
                resisted[node].append(weights / np.abs(term.weights).max())
    for spring in mesh.springs:
        for node in {
            spring.node,
            spring.node if spring.other is None else spring.other,
        } - in_elements:
            resisted[node].append(np.roll([*spring.direction, 0, 0, 0], 3 * spring.rotational))
    held, idle = mesh.held, {}
    for node, rows in resisted.items():
        every = np.vstack([*rows, np.eye(FREEDOMS)[held[node]]])
        idle[node] = [
            np.roll([*direction, 0, 0, 0], first)
            for first in (0, 3)
            for direction in _square_to(every[:, first : first + 3])
        ]
    return _holding(mesh, idle)


def _square_to(rows: Floats) -> Floats:
    """Unit directions (n, 3) that are square to all of `rows`."""
    sizes, directions = np.linalg.eigh(rows.T @ rows)
    return directions.T[sizes < _SMALL * max(sizes.max(), _SMALL)]


def _as_spring(term: Term, points: Floats) -> Spring | None:
    """The term as a plain spring, or None if it is not one."""
    first, *others = term.nodes
    weights = term.weights[0]
    moves, turns = weights[:3].any(), weights[3:].any()
    if np.isinf(term.value) or moves == turns or len(others) > 1:
        return None
    if others and (term.weights.sum(axis=0).any() or np.ptp(points[[first, *others]], 0).any()):
        return None
    size = float(np.linalg.norm(weights))
    x, y, z = ((weights[:3] + weights[3:]) / size).tolist()
    return Spring(
        first, (x, y, z), term.value * size**2, others[0] if others else None, bool(turns)
    )


def _take_point_masses(terms: list[Term], nodal: Floats) -> list[Term]:
    """Add to `nodal` the masses that are the same in every direction, and return the rest."""
    of_node: dict[int, list[Term]] = defaultdict(list)
    rest: list[Term] = []
    for term in terms:
        plain = len(term.nodes) == 1 and not term.weights[0, 3:].any()
        (of_node[term.nodes[0]] if plain else rest).append(term)
    for node, at_node in of_node.items():
        mass = np.sum(
            [t.value * np.outer(t.weights[0, :3], t.weights[0, :3]) for t in at_node], axis=0
        )
        if np.abs(mass - mass[0, 0] * np.eye(3)).max() <= _SMALL * mass[0, 0]:
            nodal[node] += mass[0, 0]
        else:
            rest += at_node
    return rest


def _with_midside_nodes(mesh: Mesh, roles: Roles) -> Mesh:
    """A midside node that carries or joins anything follows the two corners beside it."""
    needed, held = joined(mesh), mesh.held
    needed[[*mesh.mass_nodes, *(spring.node for spring in mesh.springs)]] = True
    needed[[node for term in mesh.mass_terms for node in term.nodes]] = True
    is_corner = np.zeros(len(needed), bool)
    is_corner[mesh.shells] = True
    file_supports, terms = roles.drawing.stated.supports, []
    for node, (a, b) in roles.drawing.midside.items():
        held_alone = (held[node] & ~(held[a] & held[b])).any() or (
            len(file_supports.get(node, ()))
            > min(len(file_supports.get(end, ())) for end in (a, b))
        )
        if (needed[node] or held_alone) and not is_corner[node] and not roles.absent_nodes[a]:
            terms += [Term((node, a, b), np.outer([1, -0.5, -0.5], e), np.inf) for e in np.eye(6)]
        elif not is_corner[node]:
            held[node] = False
    return replace(
        mesh, supports=np.argwhere(held), stiffness_terms=(*mesh.stiffness_terms, *terms)
    )


def _with_supports(mesh: Mesh, roles: Roles) -> Mesh:
    stated, parts = roles.drawing.stated, roles.parts
    reached, held_by_project = joined(mesh), set(mesh.supports[:, 0].tolist())
    held_by_file = {
        node: held
        for node, held in stated.supports.items()
        if reached[node] and node not in held_by_project
    }
    if parts.supports and not parts.keep_file_supports:
        if held_by_file:
            warn(
                "bridge.supports replaces all of the file's supports, which also hold "
                f"{at_nodes(roles.drawing, np.array(list(held_by_file)))}. To keep those, set "
                "keep_file_supports = true."
            )
        return mesh
    sprung_by_project = parts.springs and not roles.uses_file and not parts.keep_file_supports
    if sprung_by_project:  # A project that states everything may stand on its springs alone.
        if held_by_file:
            warn("The file's supports are not used. To keep them, set keep_file_supports = true.")
        return mesh
    if stated.support_fault:
        raise InputError(f"{stated.support_fault} Give the supports in bridge.supports instead.")
    return _holding(mesh, held_by_file)


def _holding(mesh: Mesh, directions: dict[int, list[Floats]]) -> Mesh:
    """The mesh with these directions held: by supports along our axes, or else by stiff springs."""
    held, springs = mesh.held, list(mesh.springs)
    for node, rows in directions.items():
        for first in (0, 3):
            free = _square_to(np.reshape(rows, (-1, FREEDOMS))[:, first : first + 3])
            along_axes = (free**2).sum(axis=0) < _SMALL
            held[node, first : first + 3] |= along_axes
            if len(free) + along_axes.sum() < 3:
                for x, y, z in _square_to(np.vstack([free, np.eye(3)[along_axes]])).tolist():
                    springs.append(Spring(node, (x, y, z), _RIGID, None, bool(first)))
    return replace(mesh, supports=np.argwhere(held), springs=tuple(springs))
