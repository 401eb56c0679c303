"""The height of the road along its wheel tracks."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fe_vbi.arrays import Floats, Ints
from fe_vbi.compiled import lean
from fe_vbi.errors import InputError
from fe_vbi.lanes import LANES, interpolate, load, store

MOST_POINTS = 2**24
_COUNTING = np.arange(float(LANES))  # each lane's own number


@dataclass(frozen=True, eq=False)
class Profile:
    """`elevation` (tracks, n) in metres up at rising stations `x` (n,), linear between them.

    Track 0 has the lower y: it is the right-hand one when looking along +x. A single track serves
    both. Beyond its ends a profile holds its end values, unless it is `periodic`; its stations
    are then even, and its last point repeats its first.
    """

    x: Floats
    """The stations, m."""
    elevation: Floats
    """(tracks, n): the height of each wheel track at each station, m upwards."""
    shortest_wave: float
    """The shortest wavelength that a time step must resolve, m. Infinite on a smooth road."""
    periodic: bool = False
    """Whether it repeats without end."""
    features: tuple["Profile", ...] = ()
    """Bumps, steps and potholes, each on its own fine stations, added to the heights."""

    @classmethod
    def from_points(cls, x: ArrayLike, elevation: ArrayLike) -> "Profile":
        """The road through these points, unfiltered. `elevation` is (n,), (2, n) or (n, 2)."""
        stations = np.array(x, dtype=float)
        heights = np.atleast_2d(np.array(elevation, dtype=float))
        if heights.shape[-1] != stations.size:
            heights = heights.T
        if stations.ndim != 1 or heights.shape not in ((1, stations.size), (2, stations.size)):
            raise InputError("A profile needs one or two elevations at each station.")
        if not (np.isfinite(stations).all() and np.isfinite(heights).all()):
            raise InputError("A profile's stations and elevations must be finite numbers.")
        if stations.size < 2 or (np.diff(stations) <= 0).any():
            raise InputError("A profile needs two or more stations, in rising order.")
        sloping = np.diff(heights).any(axis=0)
        gaps = np.diff(stations)[sloping]
        shortest = 2 * float(np.median(gaps)) if gaps.size else math.inf
        return cls(stations, np.ascontiguousarray(heights), shortest)

    @classmethod
    def smooth(cls) -> "Profile":
        """A level road without end."""
        return cls(np.array([0.0, 1.0]), np.zeros((1, 2)), math.inf, periodic=True)

    @property
    def length(self) -> float:
        """From the first station to the last, m: the period of a periodic road."""
        return float(self.x[-1] - self.x[0])

    @property
    def extent(self) -> tuple[float, float]:
        """The stations between which the road is known."""
        return (-math.inf, math.inf) if self.periodic else (float(self.x[0]), float(self.x[-1]))

    @property
    def spacing(self) -> float:
        """The mean distance between stations, m."""
        return self.length / (len(self.x) - 1)

    @cached_property
    def is_even(self) -> bool:
        """Whether the stations are evenly spaced."""
        even = np.linspace(self.x[0], self.x[-1], len(self.x))
        return bool(np.abs(self.x - even).max() < 1e-6 * self.spacing)

    def heights(self, track: int, first: float, step: float, count: int) -> Floats:
        """Metres up at x = first + i·step for i below `count`. The step may have either sign."""
        return self.heights_under(np.array([track]), np.array([float(first)]), step, count)[0]

    def heights_under(self, tracks: Ints, firsts: Floats, step: float, count: int) -> Floats:
        """`heights` (wheels, count) for several wheels at once."""
        heights = np.zeros((len(tracks), count))
        for part in (self, *self.features):
            if part.periodic or part.is_even:
                starts, stride = (firsts - part.x[0]) / part.spacing, step / part.spacing
                elevation = np.ascontiguousarray(part.elevation, float)
                _add_even(heights, elevation, tracks, starts, stride, part.periodic, _COUNTING)
                continue
            for row, track, first in zip(heights, tracks, firsts, strict=True):
                values = part.elevation[min(track, len(part.elevation) - 1)]
                row += np.interp(first + step * np.arange(count), part.x, values)
        return heights


@lean
def _add_even(
    heights: Floats,
    elevation: Floats,
    tracks: Ints,
    firsts: Floats,
    step: float,
    periodic: bool,
    counting: Floats,
) -> None:
    """Add each wheel's track at the fractional indices first + i·step.

    Beyond its ends a track wraps round if it is `periodic`, and otherwise holds its end values.
    """
    last = elevation.shape[1] - 1
    per_period = 1.0 / last
    for wheel in range(len(heights)):
        values, first = elevation[min(tracks[wheel], len(elevation) - 1)], firsts[wheel]
        for some in range(0, heights.shape[1], LANES):
            place = first + some * step
            place -= last * np.floor(place * per_period) if periodic else 0.0
            is_inside = 0 <= place < last and 0 <= place + LANES * step < last
            if is_inside and some + LANES <= heights.shape[1]:
                own = interpolate(values, place + step * load(counting, (0,)))
                store(heights, (wheel, some), load(heights, (wheel, some)) + own)
                continue
            for i in range(some, min(some + LANES, heights.shape[1])):
                place = first + i * step
                if periodic:
                    place -= last * np.floor(place * per_period)
                else:
                    place = min(place, float(last)) if place > 0 else 0.0
                left = max(0, min(int(place), last - 1))
                heights[wheel, i] += values[left] + (place - left) * (
                    values[left + 1] - values[left]
                )
