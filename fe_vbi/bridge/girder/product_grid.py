"""Finite elements on a rectangular grid, whose matrices are products of those along each axis."""

from dataclasses import dataclass
from functools import reduce
from itertools import pairwise, product

import numpy as np
from numpy.polynomial import legendre, polynomial
from scipy import sparse
from scipy.sparse.linalg import splu
from threadpoolctl import threadpool_limits

from fe_vbi.arrays import Bools, Floats
from fe_vbi.bridge.mesh import Material

Box = tuple[tuple[float, float], ...]  # the least and the greatest place along each axis


@dataclass(frozen=True, eq=False)
class Line:
    """Lagrange elements of one degree, between `edges`."""

    edges: Floats
    degree: int

    @property
    def nodes(self) -> Floats:
        inner = [np.linspace(a, b, self.degree + 1)[:-1] for a, b in pairwise(self.edges)]
        return np.concatenate([*inner, self.edges[-1:]])

    def shapes(self, places: Floats, derivative: int) -> Floats:
        """(places, nodes): each shape function, or its slope."""
        element = (np.searchsorted(self.edges, places) - 1).clip(0, len(self.edges) - 2)
        length = np.diff(self.edges)[element]
        powers = np.linalg.inv(np.vander(np.linspace(0, 1, self.degree + 1), increasing=True))
        along = (places - self.edges[element]) / length
        in_element = (
            polynomial.polyval(along, polynomial.polyder(powers, derivative)) / length**derivative
        )
        values = np.zeros((len(places), len(self.nodes)))
        columns = self.degree * element[:, None] + np.arange(self.degree + 1)
        np.put_along_axis(values, columns, in_element.T, axis=1)
        return values

    def integral(
        self, first: int, second: int, within: tuple[float, float] | None = None, points: int = 0
    ) -> sparse.csr_array:
        """∫ Nᵢ Nⱼ, with the `first` and the `second` derivative of each. Exact without `points`."""
        natural, weights = legendre.leggauss(points or self.degree + 1)
        half = np.diff(self.edges)[:, None] / 2
        places, weights = (self.edges[:-1, None] + half * (1 + natural)).ravel(), half * weights
        low, high = within or (-np.inf, np.inf)
        weights = weights.ravel() * ((low < places) & (places < high))
        return sparse.csr_array(
            self.shapes(places, first).T * weights @ self.shapes(places, second)
        )


def brick_stiffness(lines: tuple[Line, ...], box: Box, steel: Material) -> sparse.csr_array:
    """Kᵢⱼ = ∫ λ ∂ᵢN ∂ⱼN + μ ∂ⱼN ∂ᵢN + μ δᵢⱼ ∇N·∇N, over a box."""
    mu = steel.shear_modulus
    lame = 2 * mu * steel.poisson / (1 - 2 * steel.poisson)
    slopes = {
        (i, j): reduce(
            lambda a, b: sparse.kron(a, b, format="csr"),
            (line.integral(axis == i, axis == j, box[axis]) for axis, line in enumerate(lines)),
        )
        for i, j in product(range(3), repeat=2)
    }
    blocks = [[lame * slopes[i, j] + mu * slopes[j, i] for j in range(3)] for i in range(3)]
    for i in range(3):
        blocks[i][i] += mu * (slopes[0, 0] + slopes[1, 1] + slopes[2, 2])
    return sparse.block_array(blocks, format="csr")


def solve_imposed(stiffness: sparse.csr_array, held: Bools, given: Floats) -> tuple[Floats, Floats]:
    """The movements when those `held` are as `given` (freedoms, n), and the stiffness (n, n)."""
    free = np.flatnonzero(~held & (stiffness.diagonal() > 0))  # Nodes outside the steel have none.
    moves, rows = given * held[:, None], stiffness[free]
    options = {"SymmetricMode": True}
    with threadpool_limits(1):
        factors = splu(rows[:, free].tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)
        moves[free] = factors.solve(-(rows @ moves))
    return moves, moves.T @ (stiffness @ moves)
