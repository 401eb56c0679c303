"""Eliminating supports and constraints exactly, however they are chained."""

import numpy as np
from scipy import sparse
from scipy.linalg import lapack, solve_triangular
from scipy.sparse.csgraph import connected_components

from fe_vbi.arrays import Bools, Ints
from fe_vbi.errors import InputError

_MOST_TIED = 5000  # freedoms in one rigid body
_DEPENDENT = 1e-12  # of a unit diagonal: a smaller pivot is rounding


def independent_freedoms(penalty: sparse.csr_array, free: Bools) -> tuple[Ints, sparse.csr_array]:
    """The freedoms q that remain, and T such that u = T q keeps every constraint C u = 0.

    `penalty` is CᵀC. A Cholesky factor with pivoting, [R₁ R₂], stops at its rank, and then the
    pivots follow the others as −R₁⁻¹R₂.
    """
    tied = np.flatnonzero(free & (penalty.diagonal() > 0))
    penalty = penalty[tied][:, tied]
    body = connected_components(penalty, directed=False)[1]
    order = np.argsort(body, kind="stable")
    tied, penalty = tied[order], sparse.csr_array(penalty[order][:, order])
    remains = free.copy()
    rows, columns, values = [], [], []
    sizes = np.bincount(body)
    for start, size in zip(np.cumsum(sizes) - sizes, sizes, strict=True):
        if size > _MOST_TIED:
            raise InputError(
                f"Constraints tie {size:,} freedoms into one body, and the limit is {_MOST_TIED:,}."
            )
        block = penalty[start : start + size, start : start + size].toarray()
        scale = 1 / np.sqrt(block.diagonal())
        factor, pivots, rank, _ = lapack.dpstrf(block * np.outer(scale, scale), tol=_DEPENDENT)
        dependent, independent = np.split(pivots - 1, [rank])
        ratios = -solve_triangular(factor[:rank, :rank], factor[:rank, rank:], check_finite=False)
        row, column = np.nonzero(np.abs(ratios) > 1e-12)
        rows.append(tied[start + dependent[row]])
        columns.append(tied[start + independent[column]])
        values.append(ratios[row, column] * scale[dependent[row]] / scale[independent[column]])
        remains[tied[start + dependent]] = False
    kept = np.flatnonzero(remains)
    where = np.concatenate([kept, *rows]), np.searchsorted(kept, np.concatenate([kept, *columns]))
    entries = np.concatenate([np.ones(len(kept)), *values])
    return kept, sparse.csr_array((entries, where), shape=(len(free), len(kept)))
