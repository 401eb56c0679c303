"""Placing mesh lines along one coordinate, so that a mirrored bridge has a mirrored mesh."""

import bisect
import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from fe_vbi.arrays import Floats

SAME_PLACE = 1e-4  # m

Lines = tuple[Iterable[float], float]  # positions, and how near one may come to an earlier line


def divisions(length: float, longest: float) -> int:
    """The fewest equal parts of `length` that are no longer than `longest`, rounding aside."""
    return max(1, math.ceil(length / longest - 1e-3))


def nearest(lines: Floats, position: float) -> int:
    """The index of the mesh line that stands for `position`."""
    return int(np.abs(lines - position).argmin())


def without_slivers(wanted: list[Lines], low: float, high: float) -> list[float]:
    """The mesh lines from `low` to `high`, with none so near another as to leave a thin element.

    `wanted` is in order of priority. A line that is too near one of an earlier entry is dropped,
    and two of the same entry that nearly meet become one, midway.
    """
    lines: list[float] = []
    for positions, gap in wanted:
        candidates = np.unique(np.round(np.fromiter(positions, float), 10))
        candidates = candidates[(candidates > low - 1e-9) & (candidates < high + 1e-9)]
        if lines:
            earlier = np.array([-np.inf, *lines, np.inf])
            after = np.searchsorted(earlier, candidates)
            clearance = np.minimum(earlier[after] - candidates, candidates - earlier[after - 1])
            candidates = candidates[clearance > gap + 1e-7]
        for cluster in np.split(candidates, np.flatnonzero(np.diff(candidates) > gap + 1e-7) + 1):
            if len(cluster) and np.ptp(cluster) <= 2 * gap:
                bisect.insort(lines, float(cluster[0] + cluster[-1]) / 2)
            elif len(cluster):
                count = int(np.ptp(cluster) / gap) + 1
                lines = sorted([*lines, *np.linspace(cluster[0], cluster[-1], count)])
    return lines


def filled(lines: list[float], size: float) -> Floats:
    """The lines, and enough more at equal steps between them that none is over `size` apart."""
    pieces = [np.linspace(a, b, divisions(b - a, size) + 1)[:-1] for a, b in pairwise(lines)]
    return np.concatenate([*pieces, lines[-1:]])
