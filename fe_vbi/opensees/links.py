"""Rigid links as stiff, massless elements.

OpenSees's own `rigidLink` is silently wrong when links are chained or a linked node is supported.
A Timoshenko beam has none of these faults, and its shear and bending stiffnesses can be set apart,
so that a very short link does not spoil the matrix and a sliding one can be freed in shear alone.
"""

from dataclasses import dataclass, replace

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.frames import beam_axes
from fe_vbi.bridge.location import AXES
from fe_vbi.bridge.mesh import Mesh, Spring, upright
from fe_vbi.bridge.terms import Term

_PENALTY = 1e3  # times the joined elements' stiffness: an error near 1e-5, and a sound matrix
_SLIPPING = 1e-12  # of the link's stiffness; OpenSees would read zero as no shear deformation
_TOGETHER = 1e-6  # m
_AT_A_PIN = 1e-8  # of the bending stiffness of the beams there
# A node is free to turn about an axis whose squared cosines with all held axes sum to less.
_FREE_TO_TURN = 1e-10


@dataclass(frozen=True, eq=False)
class Links:
    """Links with a length, as beams of unit moduli, and the others as `springs`."""

    nodes: Ints
    up: Floats
    properties: Floats
    """(links, 6): area, torsion constant, inertias about y and z, shear areas along y and z."""
    springs: tuple[Spring, ...]


def stiff_links(mesh: Mesh) -> Links:
    """The elements that stand for a mesh's links."""
    nodes = np.concatenate([mesh.links, mesh.sliding_links])
    sliding = np.arange(len(nodes)) >= len(mesh.links)
    ends = mesh.points[nodes]
    length = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    force, moment = _PENALTY * _node_stiffness(mesh)[nodes].max(axis=1).T
    up = np.where(sliding[:, None], mesh.road_axes(ends[:, 0])[:, 0], upright(mesh.points, nodes))
    area, inertia = force * length, np.maximum(moment, force * length**2) * length
    slip = np.where(sliding, _SLIPPING, 1.0)
    properties = np.stack([area, inertia, inertia, inertia, area, slip * area], axis=1)
    apart = length > _TOGETHER
    springs = tuple(
        Spring(int(nodes[link, 0]), axis, float(stiffness[link]), int(nodes[link, 1]), rotational)
        for link in np.flatnonzero(~apart)
        for rotational, stiffness in ((False, force), (True, moment))
        for axis in AXES.values()
    )
    return Links(nodes[apart], up[apart], properties[apart], springs + _pins(mesh))


def stiff_terms(mesh: Mesh) -> list[Term]:
    """The mesh's stiffness terms, with each constraint as stiff as a link."""
    terms = list(mesh.stiffness_terms)
    # Turning is resisted at least as a force is at one metre.
    of_nodes = _PENALTY * np.maximum.accumulate(_node_stiffness(mesh), axis=1) if terms else ()
    for index, term in enumerate(terms):
        if np.isinf(term.value):
            moving, turning = np.abs(term.weights).reshape(-1, 2, 3).max(axis=(0, 2))
            force, moment = np.max([of_nodes[node] for node in term.nodes], axis=0)
            stiffness = force / moving**2 if moving > 1e-9 * turning else moment / turning**2
            terms[index] = replace(term, value=float(stiffness))
    return terms


def _pins(mesh: Mesh) -> tuple[Spring, ...]:
    """Slight springs, which stop a node spinning about an axis that no beam's bending holds."""
    if not mesh.released.any():
        return ()
    axes = beam_axes(mesh.points[mesh.beams], mesh.beam_up)[:, 1:]
    held = mesh.held[:, 3:, None] * np.eye(3)
    np.add.at(held, mesh.beams, np.einsum("bea,bai,baj->beij", ~mesh.released, axes, axes))
    sprung = [n for s in mesh.springs if s.rotational for n in (s.node, s.other) if n is not None]
    others = [*mesh.shells.ravel(), *mesh.links.ravel(), *mesh.sliding_links.ravel(), *sprung]
    nodes = np.setdiff1d(mesh.beams[mesh.released.any(axis=2)], others)
    amounts, directions = np.linalg.eigh(held[nodes])
    stiffness = _AT_A_PIN * _node_stiffness(mesh)[nodes, 1]
    return tuple(
        Spring(int(nodes[n]), tuple(directions[n, :, k].tolist()), float(stiffness[n]), None, True)
        for n, k in zip(*np.nonzero(amounts < _FREE_TO_TURN), strict=True)
    )


def _node_stiffness(mesh: Mesh) -> Floats:
    """(nodes, 2): the order of size of each node's stiffness against force and against moment."""
    stiffness = np.zeros((len(mesh.points), 2))
    if len(mesh.shells):
        plates = np.array(
            [s.material.E * s.thickness ** np.array([1, 3]) for s in mesh.shell_sections]
        )
        np.maximum.at(stiffness, mesh.shells, plates[mesh.shell_section, None])
    if len(mesh.beams):
        rigidities = np.array(
            [
                [s.material.E * s.area, 4 * s.material.E * max(s.inertia_y, s.inertia_z)]
                for s in mesh.beam_sections
            ]
        )
        length = np.linalg.norm(np.diff(mesh.points[mesh.beams], axis=1), axis=2)
        np.maximum.at(stiffness, mesh.beams, (rigidities[mesh.beam_section] / length)[:, None])
    return np.where(stiffness > 0, stiffness, stiffness.max(axis=0))
