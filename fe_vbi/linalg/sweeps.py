"""Forward and backward substitution through the fronts of a factorisation.

A front's step is stored (own, touched), with its rows padded by zeros to a multiple of `ROWS`.
Sixteen load cases are solved side by side, four rows at a time: on so few load cases BLAS spends
half its time copying the matrix. `work` is (equations, lanes), and `room` has as many rows as any
step.
"""

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.compiled import lean
from fe_vbi.lanes import load, prefetch, store, zeros

ROWS = 4
_AHEAD = 1024  # numbers of `steps` that are fetched before their turn, since it outgrows the cache


@lean
def forward(sizes: Ints, equations: Ints, steps: Floats, work: Floats, room: Floats) -> None:
    """Turn `work` into L⁻¹ times itself."""
    first = start = 0
    nothing = zeros(work)
    for front in range(len(sizes)):
        own, touched = sizes[front, 0], sizes[front, 1]
        rows, at = own + -own % ROWS, equations[first : first + touched]
        step = steps[start : start + rows * touched].reshape(rows, touched)
        for k in range(rows):
            store(room, (k, 0), load(work, (at[k], 0)) if k < own else nothing)
        for k in range(own):
            store(work, (at[k], 0), nothing)
        for k in range(0, rows, ROWS):
            a, b = load(room, (k, 0)), load(room, (k + 1, 0))
            c, d = load(room, (k + 2, 0)), load(room, (k + 3, 0))
            of_a, of_b, of_c, of_d = step[k], step[k + 1], step[k + 2], step[k + 3]
            for i in range(np.uint64(touched)):
                prefetch(steps, (start + k * touched + ROWS * (touched + np.int64(i)) + _AHEAD,))
                change = of_a[i] * a + (of_b[i] * b + (of_c[i] * c + load(work, (at[i], 0))))
                store(work, (at[i], 0), of_d[i] * d + change)
        first, start = first + touched, start + rows * touched


@lean
def backward(sizes: Ints, equations: Ints, steps: Floats, work: Floats, room: Floats) -> None:
    """Turn `work` into L⁻ᵀ times itself."""
    first, start = len(equations), len(steps)
    for front in range(len(sizes) - 1, -1, -1):
        own, touched = sizes[front, 0], sizes[front, 1]
        rows = own + -own % ROWS
        first, start = first - touched, start - rows * touched
        at = equations[first : first + touched]
        step = steps[start : start + rows * touched].reshape(rows, touched)
        for k in range(rows - ROWS, -1, -ROWS):
            a = b = c = d = zeros(work)
            of_a, of_b, of_c, of_d = step[k], step[k + 1], step[k + 2], step[k + 3]
            for i in range(np.uint64(touched)):
                prefetch(steps, (start + k * touched - ROWS * np.int64(i) - _AHEAD,))
                known = load(work, (at[i], 0))
                a, b = a + of_a[i] * known, b + of_b[i] * known
                c, d = c + of_c[i] * known, d + of_d[i] * known
            store(room, (k, 0), a)
            store(room, (k + 1, 0), b)
            store(room, (k + 2, 0), c)
            store(room, (k + 3, 0), d)
        for k in range(own):
            store(work, (at[k], 0), load(room, (k, 0)))
