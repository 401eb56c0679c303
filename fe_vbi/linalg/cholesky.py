"""A multifrontal Cholesky factorisation (Duff and Reid, 1983) on LAPACK's dense routines.

SciPy's SuperLU ignores symmetry, and is hardly quicker for many loads than for one at a time. Here
a solve is a run of small matrix products, so a block of loads costs little more than one.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import blas, lapack

from fe_vbi.arrays import Floats, Ints
from fe_vbi.compiled import lean
from fe_vbi.lanes import LANES, aligned_empty, padded
from fe_vbi.linalg import sweeps
from fe_vbi.linalg.ordering import Ordering


@dataclass(frozen=True, eq=False)
class Cholesky:
    """K = L Lᵀ. Each front's step of L⁻¹ is one matrix, and they lie end to end in `steps`."""

    ordering: Ordering
    sizes: Ints
    """(fronts, 2): how many equations each eliminates, and how many it touches in all."""
    equations: Ints
    """Those that each front touches, its own first."""
    steps: Floats

    def solve(self, loads: Floats) -> Floats:
        """K⁻¹ times a vector, or times each column of a matrix."""
        return self._swept(loads, sweeps.forward, sweeps.backward)

    def forward(self, loads: Floats) -> Floats:
        """L⁻¹ times the loads."""
        return self._swept(loads, sweeps.forward)

    def backward(self, halfway: Floats) -> Floats:
        """L⁻ᵀ times what `forward` gives."""
        return self._swept(halfway, sweeps.backward)

    def front_steps(self) -> list[Floats]:
        """Each front's step (own, touched), as a view of `steps`."""
        starts = np.cumsum(room := _room(self.sizes)) - room
        return [
            self.steps[start : start + own * touched].reshape(own, touched)
            for start, (own, touched) in zip(starts.tolist(), self.sizes.tolist(), strict=True)
        ]

    def _swept(self, given: Floats, *passes: Callable[..., None]) -> Floats:
        solved = np.array(given, float, order="C")
        cases = solved.reshape(len(solved), -1)
        room = aligned_empty((int(self.sizes[:, 0].max()) + sweeps.ROWS, LANES))
        for first in range(0, cases.shape[1], LANES):
            some = cases[:, first : first + LANES]
            work = padded(some)
            for sweep in passes:
                sweep(self.sizes, self.equations, self.steps, work, room)
            some[:] = work[:, : some.shape[1]]
        return solved


def cholesky(matrix: sparse.csr_array, ordering: Ordering) -> tuple[Cholesky, int]:
    """The factors, and how many pivots were negative. If any were, it is no factor of `matrix`."""
    touched = [front.touched for front in ordering.fronts]
    own = [front.last - front.first for front in ordering.fronts]
    sizes = np.column_stack([own, [len(equations) for equations in touched]])
    equations = ordering.order[np.concatenate(touched)]
    factors, negatives = Cholesky(ordering, sizes, equations, np.zeros(_room(sizes).sum())), 0
    for step, (pivot, coupling, negative) in zip(
        factors.front_steps(), _eliminate(matrix, ordering), strict=True
    ):
        step[:, : len(pivot)] = pivot.T
        np.matmul(-pivot.T, coupling.T, out=step[:, len(pivot) :])
        negatives += negative
    return factors, negatives


def _room(sizes: Ints) -> Ints:
    """How many numbers each front's step takes, with the padding that `sweeps` needs."""
    return (sizes[:, 0] + -sizes[:, 0] % sweeps.ROWS) * sizes[:, 1]


def negative_eigenvalues(matrix: sparse.csr_array, ordering: Ordering) -> int:
    """How many a symmetric matrix has: as many as its negative pivots, by Sylvester's law."""
    return sum(negative for *_, negative in _eliminate(matrix, ordering))


def _eliminate(
    matrix: sparse.csr_array, ordering: Ordering
) -> Iterator[tuple[Floats, Floats, int]]:
    lower = ordering.lower_triangle(matrix)
    starts, rows = lower.indptr.astype(np.int64), lower.indices.astype(np.int32, copy=False)
    position = np.zeros(len(ordering.order), np.int64)
    remainders: dict[int, Floats] = {}
    for index, front in enumerate(ordering.fronts):
        own, border = front.last - front.first, len(front.border)
        position[front.touched] = np.arange(own + border)
        # Stored by rows, each of these is a lower triangle in LAPACK's order.
        panel, remainder = np.zeros((own, own + border)), np.zeros((border, border))
        _add_columns(panel, position, starts[front.first : front.last + 1], rows, lower.data)
        for child in front.children:
            places = position[ordering.fronts[child].border]
            _add_remainder(panel, remainder, places, remainders.pop(child))
        pivot, negative = _inverse_root(panel[:, :own].T)
        coupling = panel[:, own:].T @ pivot.T
        if border:
            for sign, part in ((1.0, coupling[:, :negative]), (-1.0, coupling[:, negative:])):
                if part.size:
                    blas.dsyrk(sign, part.T, 1.0, remainder.T, trans=1, lower=1, overwrite_c=1)
            remainders[index] = remainder
        yield pivot, coupling, negative


def _inverse_root(block: Floats) -> tuple[Floats, int]:
    """R such that R·block·Rᵀ is diagonal, with −1 in so many first places and then 1."""
    root, failed = lapack.dpotrf(block, lower=1, clean=1)
    if not failed:
        return lapack.dtrtri(root, lower=1, overwrite_c=1)[0], 0
    diagonal = np.abs(block.diagonal())
    scale = 1 / np.sqrt(np.maximum(diagonal, 1e-16 * diagonal.max() or 1e-16))
    values, vectors = linalg.eigh(block * scale * scale[:, None], lower=True)
    sizes = np.sqrt(np.maximum(np.abs(values), 1e-16))
    return vectors.T * scale / sizes[:, None], int((values <= 0).sum())


@lean
def _add_columns(panel: Floats, position: Ints, starts: Ints, rows: Ints, values: Floats) -> None:
    for column in range(len(panel)):
        for entry in range(starts[column], starts[column + 1]):
            panel[column, position[rows[entry]]] += values[entry]


@lean
def _add_remainder(panel: Floats, remainder: Floats, places: Ints, child: Floats) -> None:
    own = len(panel)
    for i in range(len(places)):
        if places[i] < own:
            for j in range(i, len(places)):
                panel[places[i], places[j]] += child[i, j]
        else:
            for j in range(i, len(places)):
                remainder[places[i] - own, places[j] - own] += child[i, j]
