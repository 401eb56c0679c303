"""Tuned mass dampers and point masses, on the deck of any structure."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats
from fe_vbi.bridge.matrices import Assembly, Dashpots, System
from fe_vbi.bridge.mesh import FREEDOMS, UPWARD, Mesh
from fe_vbi.bridge.structure import Structure
from fe_vbi.bridge.terms import Term, term_matrix
from fe_vbi.display import show
from fe_vbi.errors import InputError, about
from fe_vbi.inputs import Measure, Position, Table

_UP = np.eye(FREEDOMS)[[UPWARD]]


class PointMass(Table):
    """A mass that is fixed to the deck."""

    x: Position
    """Its distance along the road from the first support, in m. It is not adjusted for skew."""
    y: Position | None = None
    """Its place across the road, in m, as a lane's centre is given. A beam bridge needs none."""
    mass: Annotated[float, Measure("kg", 1, 1e7, "3000 kg")]
    """Its mass, in kg."""

    def describe(self) -> str:
        across = "" if self.y is None else f", y = {show(self.y, 'position')}"
        return f"{show(self.mass, 'mass')} at x = {show(self.x, 'position')}{across}"


class Damper(PointMass):
    """A tuned mass: it hangs from the deck on a spring and a dashpot, and moves vertically."""

    frequency: Annotated[float, Measure("Hz", 0.05, 200, "2 Hz")]
    """Its own undamped frequency on a rigid support, in Hz."""
    ratio: Annotated[float, Measure("", 0, 2, "13 %")]
    """Its damping, as a fraction of critical at that frequency."""

    @property
    def k(self) -> float:
        """Its spring's stiffness, N/m."""
        return self.mass * (2 * math.pi * self.frequency) ** 2

    @property
    def c(self) -> float:
        """Its dashpot's constant, N·s/m."""
        return 2 * self.ratio * math.sqrt(self.k * self.mass)

    def describe(self) -> str:
        tuning = f"tuned to {self.frequency:.4g} Hz with {100 * self.ratio:.3g} % damping"
        return f"{super().describe()}, {tuning}"


def with_masses(
    structure: Structure, dampers: Sequence[Damper], point_masses: Sequence[PointMass]
) -> Structure:
    """The structure with its dampers and point masses. Each damper adds a node after all others."""
    if not dampers and not point_masses:
        return structure
    mesh, springs, masses, dashpots, points = structure.mesh, [], [], [], []
    for number, point_mass in enumerate(point_masses, 1):
        with about(f"bridge.point_masses[{number}]", end="."):
            masses += _fixed_mass(_on_deck(structure, point_mass))
    for index, damper in enumerate(dampers):
        with about(f"bridge.dampers[{index + 1}]", end="."):
            deck, node = _on_deck(structure, damper), len(mesh.points) + index
        stroke = Term((*deck.nodes, node), np.vstack([-deck.weights, _UP]), damper.k)
        # Its other freedoms have no mass and no load, so any spring holds them.
        idle = np.delete(np.eye(FREEDOMS), UPWARD, axis=0)
        springs += [stroke, *(Term((node,), row[None], damper.k) for row in idle)]
        masses.append(Term((node,), _UP, damper.mass))
        dashpots.append(replace(stroke, value=damper.c))
        points.append(deck.weights[:, UPWARD] @ mesh.points[list(deck.nodes)])
    mesh = replace(
        mesh,
        points=np.vstack([mesh.points, *points]),
        stiffness_terms=(*mesh.stiffness_terms, *springs),
        mass_terms=(*mesh.mass_terms, *masses),
    )
    size, assembly = mesh.held.size, structure.assembly
    return replace(
        structure,
        mesh=mesh,
        deck_motion=_padded(structure.deck_motion, len(structure.deck.points), size),
        assembly=assembly and _with_terms(assembly, mesh, springs, masses),
        dashpots=_with_dampers(structure.dashpots, dampers, term_matrix(dashpots, size)),
    )


def _on_deck(structure: Structure, mass: PointMass) -> Term:
    """The mass as a term on the deck's upward movement at its place."""
    deck = structure.deck
    if mass.y is None and not deck.is_beam:
        raise InputError('on a deck it needs a y, such as y = "2 m"')
    low, high = deck.points[:, 1].min(), deck.points[:, 1].max()
    y = 0.0 if deck.is_beam or mass.y is None else mass.y
    if not deck.is_beam and not low - 1e-7 <= y <= high + 1e-7:
        raise _off_deck("y", y, low, high)
    x, shares = deck.wheel_line(y)
    if not x[0] - 1e-7 <= mass.x <= x[-1] + 1e-7:
        raise _off_deck("x", mass.x, x[0], x[-1])
    left = int(np.clip(np.searchsorted(x, mass.x) - 1, 0, len(x) - 2))
    along = (mass.x - x[left]) / (x[left + 1] - x[left])
    row = np.array([1 - along, along]) @ (shares[[left, left + 1]] @ structure.deck_motion)
    weights = row.reshape(-1, FREEDOMS)
    nodes = np.flatnonzero(np.abs(weights).max(axis=1) > 1e-12)
    if not nodes.size:
        raise InputError("there is a gap in the deck at its place")
    return Term(tuple(nodes.tolist()), weights[nodes], mass.mass)


def _off_deck(key: str, value: float, low: float, high: float) -> InputError:
    given, start, end = (show(each, "position") for each in (value, low, high))
    return InputError(f"{key} = {given} is off the deck, which runs from {start} to {end}")


def _fixed_mass(vertical: Term) -> list[Term]:
    """Terms for a mass in all three directions. In plan it is simply shared among the nodes."""
    shares = vertical.weights[:, UPWARD]
    return [
        vertical,
        *(replace(vertical, weights=np.outer(shares, e)) for e in np.eye(2, FREEDOMS)),
    ]


def _padded(matrix: sparse.csr_array, rows: int, columns: int) -> sparse.csr_array:
    larger = matrix.copy()
    larger.resize(rows, columns)
    return larger


def _with_terms(
    assembly: Assembly, mesh: Mesh, springs: list[Term], masses: list[Term]
) -> Assembly:
    """A user's own matrices, with an equation for each freedom of the mesh's new nodes."""
    system, size = assembly.system, mesh.held.size
    old_freedoms = system.spread.shape[0]
    spread = sparse.block_diag([system.spread, sparse.eye_array(size - old_freedoms)], format="csr")
    stiffness, count = term_matrix(springs, size), spread.shape[1]
    new_points: Floats = np.repeat(mesh.points[old_freedoms // FREEDOMS :], FREEDOMS, axis=0)
    whole = System(
        stiffness=_padded(system.stiffness, count, count) + spread.T @ stiffness @ spread,
        mass=_padded(system.mass, count, count) + spread.T @ term_matrix(masses, size) @ spread,
        equation_points=np.vstack([system.equation_points, new_points]),
        spread=spread,
    )
    on_freedoms = _padded(assembly.stiffness, size, size) + stiffness
    return replace(assembly, mesh=mesh, system=whole, stiffness=on_freedoms)


def _with_dampers(
    existing: Dashpots | None, dampers: Sequence[Damper], matrix: sparse.csr_array
) -> Dashpots | None:
    if not dampers:
        return existing
    size = matrix.shape[0]
    tuned = np.arange(size - FREEDOMS * len(dampers), size, FREEDOMS) + UPWARD
    mass, stiffness = np.transpose([(damper.mass, damper.k) for damper in dampers])
    if existing is None:
        return Dashpots(matrix, tuned, mass, stiffness)
    return Dashpots(
        _padded(existing.matrix, size, size) + matrix,
        np.append(existing.tuned, tuned),
        np.append(existing.mass, mass),
        np.append(existing.stiffness, stiffness),
    )
