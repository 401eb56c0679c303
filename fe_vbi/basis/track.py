"""What a wheel meets along one line of the deck, and the static response to a set of wheels."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe_vbi.arrays import Floats


@dataclass(frozen=True, eq=False)
class Track:
    """Influence lines along the road.

    They are linear between stations and zero beyond the ends. A repeated station marks a jump.
    """

    x: Floats
    """(stations,): the distance along the road, m."""
    shapes: Floats
    """(stations, modes): upward movement, interpolated likewise."""
    influence: Floats
    """(stations, responses): each response to one newton acting downwards."""

    @cached_property
    def mobility(self) -> float:
        """The largest Σφ² along the track: one over the least mass that a wheel meets, 1/kg."""
        return float((self.shapes**2).sum(axis=1).max())

    def influence_at(self, x: Floats) -> Floats:
        """Each response (len(x), responses) to one newton acting downwards at `x`."""
        left = np.clip(np.searchsorted(self.x, x, side="right") - 1, 0, len(self.x) - 2)
        along = ((x - self.x[left]) / np.maximum(np.diff(self.x), 1e-300)[left])[:, None]
        on_deck = ((x >= self.x[0]) & (x <= self.x[-1]))[:, None]
        start, end = self.influence[left], self.influence[left + 1]
        return np.where(on_deck, start + np.clip(along, 0, 1) * (end - start), 0.0)


def static_history(wheels: Iterable[tuple[Track, float, float]]) -> tuple[Floats, Floats]:
    """Positions x of a moving set of wheels, and the responses (len(x), responses) there.

    Each wheel is its track, its offset in x from the moving point, and its load in newtons. Every
    kink and both sides of every jump are among the positions, so the extremes are exact.
    """
    wheels = list(wheels)
    beside = np.array([[-1e-7], [1e-7]])
    positions = []
    for track, offset, _ in wheels:
        jumps = np.concatenate([track.x[[0, -1]], track.x[1:][np.diff(track.x) == 0]])
        positions += [np.setdiff1d(track.x, jumps) - offset, (jumps + beside).ravel() - offset]
    x = np.unique(np.round(np.concatenate(positions), 9))
    return x, np.sum([load * track.influence_at(x + offset) for track, offset, load in wheels], 0)
