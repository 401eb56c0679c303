"""The first-order reliability method, in the standard normal space of the three drivers.

Life never rises along a ray into the positive octant, so each ray crosses the limit state once.
Searching over rays needs no gradient, and so copes with cut-offs and infinite lives.
"""

import itertools

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.fatigue.reliability.problem import Problem

REACH = 12.0


def design_point(problem: Problem, age: float) -> tuple[float, Floats]:
    """The Hasofer-Lind index for failure by `age`, within ±`REACH`, and its unit vector α."""
    from scipy.optimize import minimize

    def distance(angles: Floats) -> float:
        return abs(_limit_state_distances(problem, _directions(problem, angles[None]), age)[0])

    starts = _angle_grid(problem, 7)
    best = starts[
        np.argmin(abs(_limit_state_distances(problem, _directions(problem, starts), age)))
    ]
    if best.size and distance(best) < REACH:
        simplex = np.vstack([best, best + 0.1 * np.eye(best.size)])
        options = {"xatol": 1e-4, "fatol": 1e-7, "initial_simplex": simplex}
        best = minimize(distance, best, method="Nelder-Mead", options=options).x
    direction = _directions(problem, best[None])
    return float(_limit_state_distances(problem, direction, age)[0]), direction[0]


def lives_at(problem: Problem, indices: Floats) -> Floats:
    """Inverse FORM: the ages at which the index has fallen to each of `indices`."""
    offsets = _angle_grid(problem, 7) - np.pi / 4
    centres = np.full((indices.size, offsets.shape[1]), np.pi / 4)
    rows, sign = np.arange(indices.size), np.where(indices < 0, -1, 1)[:, None]
    for zoom in range(7):
        angles = centres[:, None] + offsets / 3**zoom
        lives = problem.lives(indices[:, None, None] * _directions(problem, angles))
        best = np.argmin(sign * lives, axis=1)
        centres = angles[rows, best]
    return lives[rows, best]


def _limit_state_distances(problem: Problem, directions: Floats, age: float) -> Floats:
    """The signed distance at which each ray starts to fail by `age`."""
    low, step = np.full(len(directions), -REACH), 2 * REACH
    for _ in range(6):
        step /= 32
        radii = low[:, None] + step * np.arange(1, 33)
        low += step * np.sum(problem.lives(radii[..., None] * directions[:, None]) > age, axis=1)
        low = np.minimum(low, REACH)
    return low


def _angle_grid(problem: Problem, count: int) -> Floats:
    free = int(np.count_nonzero(problem.moments[1])) - 1
    return np.array(list(itertools.product(np.linspace(0, np.pi / 2, count), repeat=free)))


def _directions(problem: Problem, angles: Floats) -> Floats:
    """Unit vectors in the positive octant of those drivers that scatter."""
    directions = np.zeros((*angles.shape[:-1], 3))
    *others, last = np.flatnonzero(problem.moments[1])
    directions[..., last] = 1.0
    for k, driver in enumerate(others):
        directions[..., driver] = directions[..., last] * abs(np.sin(angles[..., k]))
        directions[..., last] *= abs(np.cos(angles[..., k]))
    return directions
