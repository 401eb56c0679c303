"""Stiffness or mass on any combination of freedoms: bearings, constraints and rotary inertia."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats


@dataclass(frozen=True, eq=False)
class Term:
    """A spring or a mass of size `value`, on the sum of `weights` (nodes, 6) times the movements
    and rotations of `nodes`. An infinite stiffness keeps that sum at zero."""

    nodes: tuple[int, ...]
    weights: Floats
    value: float


def term_matrix(terms: Sequence[Term], size: int) -> sparse.csr_array:
    """Σ value · w wᵀ, on `size` freedoms."""
    if not terms:
        return sparse.csr_array((size, size))
    weights = np.vstack([term.weights for term in terms])
    nodes = np.concatenate([term.nodes for term in terms])
    owner = np.repeat(np.arange(len(terms)), [len(term.nodes) for term in terms])
    at, freedom = np.nonzero(weights)
    where = owner[at], weights.shape[1] * nodes[at] + freedom
    rows = sparse.csr_array((weights[at, freedom], where), shape=(len(terms), size))
    return sparse.csr_array(rows.T @ sparse.diags_array([term.value for term in terms]) @ rows)


def carried(arm: Floats) -> Floats:
    """(6, 6): the movement and rotation of a point at `arm` from a node, rigidly joined to it."""
    motion = np.eye(6)
    x, y, z = arm
    motion[:3, 3:] = [[0, z, -y], [-z, 0, x], [y, -x, 0]]
    return motion


def in_axes(axes: Floats) -> Floats:
    """(6, 6): turns a node's movement and rotation into components along the rows of `axes`."""
    turn = np.zeros((6, 6))
    turn[:3, :3] = turn[3:, 3:] = axes
    return turn
