"""What a wheel stands on, finely enough for a drive-by signal.

Mode shapes that are straight between nodes shake a wheel once for each element, and the modes that
are left out hold the slab's dip under it. Neither matters to a stress, but both can outweigh the
bridge's share of a light vehicle's motion. So the wheel rides on splines through the nodes,
and the dip under the static loads is added to the road:

    w = φ(x)·q − Σ F_static·(G(x, ξ) − Σ φ(x)·φ(ξ)/ω²),  where G is the static flexibility
"""

import functools
from itertools import pairwise

import numpy as np
import scipy

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis, Track
from fe_vbi.errors import InputError, warn
from fe_vbi.interaction.journey import ENTRY_RAMP
from fe_vbi.interaction.passage import Passage
from fe_vbi.units import GRAVITY

_LIGHT = 7500 * GRAVITY  # N: a test vehicle, which is no cause of fatigue
_STATIONS_IN_A_CELL = 16
_BEAM_STATIONS = 4  # from one knot to the next, since a beam has far more than it needs
_CLOSEST_KNOTS = 0.08  # m
_DIP_SPACING = 0.02  # m
_TOGETHER = 1e-6  # m
_SOFT_DECK = 0.1  # of a tyre's own flexibility


def has_fine_contact(basis: Basis, passage: Passage) -> bool:
    wheels = passage.vehicle.wheels
    if passage.fine_contact is None:
        is_light = not basis.deck.is_beam and wheels.load.sum() < _LIGHT and wheels.k.any()
        return bool(is_light) and _knows_flexibility(basis)
    if passage.fine_contact and not _knows_flexibility(basis):
        raise InputError("fine_contact needs a bridge with a finite-element model.")
    return passage.fine_contact


def _knows_flexibility(basis: Basis) -> bool:
    # Rails are a deck of their own, on which nothing was solved.
    return basis.flexibility is not None and basis.flexibility.deck.points is basis.deck.points


def warn_of_plain_contact(basis: Basis, passage: Passage) -> None:
    """For whoever reads the motion of a vehicle that was left without fine contact."""
    could_matter = not basis.deck.is_beam and passage.vehicle.wheels.k.any()
    if could_matter and passage.fine_contact is None and not has_fine_contact(basis, passage):
        warn(
            f'"{passage.vehicle.name}" rides on the modes alone, straight between nodes, so the '
            "bridge's small share of its motion depends on the mesh and the cutoff. For a drive-by "
            "signal, set fine_contact to true."
        )


def contact_tracks(basis: Basis, passage: Passage) -> list[Track]:
    """The track that each wheel rides on."""
    if not has_fine_contact(basis, passage):
        return passage.tracks(basis)
    return [_line(basis, y).track for y in _wheel_lines(passage)]


def smooth_shapes(basis: Basis, y: float, x: Floats) -> Floats:
    """(len(x), modes): the mode shapes along the line at `y`, without kinks at the nodes."""
    line = _line(basis, float(y))
    return line.smoothed(basis.track(y).shapes[line.knots], x)


def local_dips(basis: Basis, passage: Passage, x: Floats) -> Floats:
    """The upward movement that the modes leave out, under the wheels at `x` (times, wheels)."""
    offsets, wheels = passage.wheel_offsets(basis), passage.vehicle.wheels
    each = zip(_wheel_lines(passage), offsets.tolist(), wheels.load.tolist(), strict=True)
    front, dips = _dips(basis, tuple(each))
    if (np.abs(dips).max(axis=0) * wheels.k > _SOFT_DECK * wheels.load).any():
        warn(
            f'The deck dips under the wheels of "{passage.vehicle.name}" by over {_SOFT_DECK:.0%} '
            "as much as their tyres do. That dip follows only the static loads: raise the "
            "bridge's cutoff until the vehicle's motion settles."
        )
    return scipy.interpolate.CubicSpline(front, dips)(np.clip(x[:, 0], front[0], front[-1]))


def _wheel_lines(passage: Passage) -> list[float]:
    return (passage.lane_centre + passage.vehicle.wheels.lateral).tolist()


class _Line:
    """A wheel's line, with splines through its `knots`: the stations where it leaves a cell."""

    def __init__(self, basis: Basis, y: float) -> None:
        self.plain = basis.track(y)
        x = self.plain.x
        # A jump or a gap repeats a station, and no spline may run across it.
        bounds = [0, *(np.flatnonzero(np.diff(x) < _TOGETHER) + 1), len(x)]
        self._runs = [np.arange(a, b) for a, b in pairwise(bounds) if b - a > 1]
        edges = (
            x[::_BEAM_STATIONS]
            if basis.deck.is_beam
            else np.concatenate(basis.deck._surface_pieces(y)[1:])
        )
        self._pieces = [_nearest(run, x, edges) for run in self._runs]
        self.knots: Ints = np.concatenate(self._pieces)

    def smoothed(self, values: Floats, x: Floats) -> Floats:
        """(len(x), n) from `values` (knots, n). Off the deck they fade as a wheel's load does."""
        start, end = self.plain.x[[0, -1]]
        inside, smoothed = np.clip(x, start, end), np.zeros((len(x), values.shape[1]))
        for spline in self._splines(values):
            own = (inside >= spline.t[0]) & (inside <= spline.t[-1])
            smoothed[own] = spline(inside[own])
        return smoothed * self.fade(x)[:, None]

    def fade(self, x: Floats) -> Floats:
        """The share of a wheel's load that is on the deck."""
        beyond = np.abs(x - np.clip(x, *self.plain.x[[0, -1]]))
        return np.clip(1 - beyond / ENTRY_RAMP, 0, 1)

    def _splines(self, values: Floats) -> "list[scipy.interpolate.BSpline]":
        """Of the fifth degree, since a cubic turns the stiffeners' ripple into a false one."""
        parts = np.split(values, np.cumsum([len(piece) for piece in self._pieces])[:-1])
        return [
            scipy.interpolate.make_interp_spline(
                self.plain.x[piece], own, k=min(len(piece) // 2 * 2 - 1, 5)
            )
            for piece, own in zip(self._pieces, parts, strict=True)
        ]

    @functools.cached_property
    def track(self) -> Track:
        """Stations so close that the shapes' kinks are gone. The influence lines are unchanged."""
        plain, parts = self.plain, []
        for run, spline in zip(self._runs, self._splines(plain.shapes[self.knots]), strict=True):
            steps = -(-_STATIONS_IN_A_CELL * (len(spline.c) - 1) // (len(run) - 1))
            place = np.linspace(run[0], run[-1], steps * (len(run) - 1) + 1)
            left = np.minimum(place.astype(int), run[-2])
            x, influence = (
                (own[left].T + (place - left) * (own[left + 1] - own[left]).T).T
                for own in (plain.x, plain.influence)
            )
            parts.append((x, spline(x), influence))
        return Track(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


def _nearest(run: Ints, x: Floats, edges: Floats) -> Ints:
    """The ends of a run of stations, and those of it that are nearest to the `edges`."""
    first, last = x[run[0]], x[run[-1]]
    # Knots that nearly meet, as at a sliver of a cell, would make a spline swing wide beside them.
    closest, kept = min(_CLOSEST_KNOTS, (last - first) / len(run) / 2), [first]
    for edge in np.unique(edges[edges < last - closest]).tolist():
        if edge > kept[-1] + closest:
            kept.append(edge)
    return np.unique([run[0], run[-1], *np.interp(kept, x[run], run).round().astype(int)])


_line = functools.lru_cache(maxsize=32)(_Line)


@functools.lru_cache(maxsize=32)
def _dips(basis: Basis, wheels: tuple[tuple[float, float, float], ...]) -> tuple[Floats, Floats]:
    """Places of the front axle, and the dip (places, wheels) under wheels of (y, offset, load)."""
    assert basis.flexibility
    lines = {y: _line(basis, y) for y, _, _ in wheels}
    shares = {y: basis.deck.wheel_line(round(y, 9))[1][line.knots] for y, line in lines.items()}
    points = np.unique(np.concatenate([own.indices for own in shares.values()]))
    flexibility = basis.flexibility.between(points)
    if np.any(basis.deck.cells[:, -1] == basis.deck.cells[:, -2]):
        warn(
            "The deck has triangles, across which a wheel's path cannot be made quite smooth. "
            "Check on a finer mesh that no peak of the vehicle's spectrum moves."
        )
    offsets, (start, end) = [offset for _, offset, _ in wheels], basis.deck.extent
    low, high = start - ENTRY_RAMP - max(offsets), end + ENTRY_RAMP - min(offsets)
    front = np.linspace(low, high, int((high - low) / _DIP_SPACING) + 2)
    paths = [(lines[y], shares[y][:, points], front + offset) for y, offset, _ in wheels]
    weights = [line.smoothed(np.eye(len(line.knots)), x) for line, _, x in paths]
    shapes = [smooth_shapes(basis, y, front + offset) / basis.omega for y, offset, _ in wheels]
    dips = np.zeros((len(front), len(wheels)))
    for i, (line, own, x) in enumerate(paths):
        at_points = weights[i] @ (own @ flexibility)
        for j, (_, _, load) in enumerate(wheels):
            if i == j:  # Sharing a load among nodes hides part of its own dip: share their dips.
                whole = weights[i] @ (own @ flexibility.diagonal()) * line.fade(x)
            else:
                whole = (at_points @ paths[j][1].T * weights[j]).sum(axis=1)
            dips[:, i] -= load * (whole - (shapes[i] * shapes[j]).sum(axis=1))
    return front, dips
