"""Static effects of trucks and lane loads on one influence line, exact at every kink."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats
from fe_vbi.basis import Track, static_history
from fe_vbi.codes.trucks import Truck

DIRECTIONS = (+1, -1)


def influence_line(x: Floats, ordinates: Floats) -> Track:
    """The line through these points: the effect of one newton downwards at each `x`."""
    x = np.asarray(x, dtype=float)
    return Track(x, np.empty((len(x), 0)), np.asarray(ordinates, dtype=float).reshape(-1, 1))


def scaled(line: Track, factor: float) -> Track:
    return influence_line(line.x, factor * line.influence)


def weighted_sum(lines: list[Track], weight: float) -> Track:
    """The line of a load that puts `weight` of itself on each of `lines`."""
    return influence_line(*static_history((line, 0.0, weight) for line in lines))


def passage(line: Track, truck: Truck, direction: int = +1) -> Floats:
    """The effect as `truck` crosses, from zero to zero."""
    _, effect = _positions_and_effect(line, truck.loads, direction * truck.behind)
    return effect[::direction]


def extremes(line: Track, truck: Truck, longest_rear: float = 0.0) -> Floats:
    """The least and greatest effect of `truck`, facing either way.

    The last spacing may be anything from the truck's own to `longest_rear`.
    """
    effects = [passage(line, truck, direction) for direction in DIRECTIONS]
    if truck.spacings and longest_rear > truck.spacings[-1]:
        effects += [
            _with_variable_spacing(line, truck, longest_rear, direction) for direction in DIRECTIONS
        ]
    every = np.concatenate(effects)
    return np.array([every.min(), every.max()])


def ranges_of_all(track_at: Callable[[float], Track], truck: Truck, centre: float) -> Floats:
    """The range of every response of a deck's tracks, under `truck` facing either way."""
    tracks = [track_at(centre + side * truck.track / 2) for side in (-1, 1)]
    # The truck is driven over a unit ordinate at each station, which is far quicker than over
    # thousands of responses. That gives the few weights of each position.
    units = np.split(np.eye(sum(len(track.x) for track in tracks)), [len(tracks[0].x)])
    lines = [replace(track, influence=unit) for track, unit in zip(tracks, units, strict=True)]
    axles = list(zip(truck.loads, truck.behind, strict=True))
    influence, peaks = np.concatenate([track.influence for track in tracks]), []
    for direction in DIRECTIONS:
        wheels = ((line, -direction * behind, load / 2) for line in lines for load, behind in axles)
        effects = sparse.csr_array(static_history(wheels)[1]) @ influence
        peaks += [effects.min(axis=0), effects.max(axis=0)]
    return np.ptp(peaks, axis=0)


def _with_variable_spacing(
    line: Track, truck: Truck, longest_rear: float, direction: int
) -> Floats:
    """Effects at the longest spacing, and with the last axle on each peak that it can reach."""
    behind = truck.behind
    longest = np.append(behind[:-1], behind[-2] + longest_rear)
    _, at_longest = _positions_and_effect(line, truck.loads, direction * longest)
    x, front = _positions_and_effect(line, truck.loads[:-1], direction * behind[:-1])
    ordinates = line.influence[:, 0]
    slopes = np.sign(np.diff(ordinates, prepend=0.0, append=0.0))
    peaks = np.flatnonzero(slopes[:-1] != slopes[1:])
    distance = direction * (x[:, None] - line.x[peaks])
    position, peak = np.nonzero((distance >= behind[-1]) & (distance <= longest[-1]))
    return np.concatenate([at_longest, front[position] + truck.loads[-1] * ordinates[peaks[peak]]])


def _positions_and_effect(
    line: Track, loads: tuple[float, ...], behind: Floats
) -> tuple[Floats, Floats]:
    x, effect = static_history((line, -b, load) for load, b in zip(loads, behind, strict=True))
    return x, effect[:, 0]


def lane_load_extremes(
    line: Track, uniform: float, point: float, supports: Floats, hogging_sign: int
) -> Floats:
    """The least and greatest effect of a lane load (N/m) on the worst lengths, with a point load.

    A hogging moment, whose effect has `hogging_sign`, takes a second point load in another span
    (AASHTO Standard Specifications, 3.11.3). A sign of 0 means that there is no hogging.
    """
    effects = []
    for sign in (-1, +1):
        ordinates = sign * line.influence[:, 0]
        peaks = sorted(
            ordinates[(line.x >= start) & (line.x <= end)].max(initial=0.0)
            for start, end in pairwise([-np.inf, *supports[1:-1], np.inf])
        )
        riders = sum(peaks[-2:]) if sign == hogging_sign else peaks[-1]
        effects.append(sign * (uniform * positive_area(line.x, ordinates) + point * riders))
    return np.array(effects)


def positive_area(x: Floats, ordinates: Floats) -> float:
    """The area between a piecewise linear line and its axis, where the line is positive."""
    start, end = np.maximum(ordinates[:-1], 0), np.maximum(ordinates[1:], 0)
    above = (start + end) / np.maximum(np.abs(ordinates[:-1]) + np.abs(ordinates[1:]), 1e-300)
    return float(np.sum(above * np.diff(x) * (start + end) / 2))


def simple_span_moment(span: float, x: float) -> Track:
    """The influence line of the moment at `x` on a simple span.

    >>> from fe_vbi.codes import simple_span_moment
    >>> float(simple_span_moment(20.0, 10.0).influence.max())  # L/4, in N·m for each N
    5.0
    """
    return influence_line(np.array([0, x, span]), np.array([0, x * (span - x) / span, 0]))


def two_span_moment(span: float, x: float, pieces: int = 400) -> Track:
    """The influence line of the moment at `x` in the first of two equal, continuous spans."""
    at = np.union1d(np.linspace(0, 2 * span, 2 * pieces + 1), [x])
    from_end = np.minimum(at, 2 * span - at)
    over_pier = -from_end * (span**2 - from_end**2) / (4 * span**2)
    free = np.maximum(np.minimum(at * (span - x), x * (span - at)), 0) / span
    return influence_line(at, free + over_pier * x / span)
