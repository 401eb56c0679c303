"""The surface that wheels run on, and how a wheel's force is shared among its points."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats, Ints
from fe_vbi.errors import InputError

_TOLERANCE = 1e-7  # m: closer points are the same point


@dataclass(frozen=True)
class Alignment:
    """The line y = 0 of the road: a circular arc in plan, turning towards +y if curvature > 0.

    Road coordinates are x, the distance along this line, and y, the offset to its left.
    """

    curvature: float = 0.0
    """One over the radius, 1/m. It is 0 for a straight road."""
    origin: tuple[float, float] = (0.0, 0.0)
    """Where x = 0 lies in plan, m."""
    heading: float = 0.0
    """The road's direction there, in radians anticlockwise from the plan's x."""

    def to_plan(self, road: Floats) -> Floats:
        """Plan coordinates (..., 2) of road coordinates (..., 2)."""
        x, y = road[..., 0], road[..., 1]
        turn = self.curvature * x
        # The chord to the station, in a form that stays exact as the curvature vanishes.
        chord = x * np.sinc(turn / (2 * np.pi)) * np.exp(0.5j * turn)
        plan = (chord + 1j * y * np.exp(1j * turn)) * np.exp(1j * self.heading)
        return np.stack([plan.real, plan.imag], axis=-1) + self.origin

    def to_road(self, plan: Floats) -> Floats:
        """Road coordinates (..., 2) of plan coordinates (..., 2)."""
        relative = plan - self.origin
        local = (relative[..., 0] + 1j * relative[..., 1]) * np.exp(-1j * self.heading)
        k, u, v = self.curvature, local.real, local.imag
        if k == 0:
            return np.stack([u, v], axis=-1)
        # The arc may run on for three quarters of a circle and begin a quarter behind the origin.
        turn = np.arctan2(abs(k) * u, 1 - k * v)
        turn = np.where(turn < -np.pi / 2, turn + 2 * np.pi, turn)
        y = (2 * v - k * (u**2 + v**2)) / (1 + np.hypot(k * u, 1 - k * v))
        return np.stack([turn / abs(k), y], axis=-1)

    def heading_at(self, x: Floats) -> Floats:
        """The road's direction at each x, in radians anticlockwise from the plan's x."""
        return self.heading + self.curvature * x

    def stretch(self, y: float) -> float:
        """Distance along the line at offset `y` for each metre of x."""
        return 1 - self.curvature * y


@dataclass(frozen=True, eq=False)
class Deck:
    """Cells that carry wheels, with their `points` (n, 2) in road coordinates.

    `cells` is (m, 4) for a surface, where a triangle repeats its last point, or (m, 2) for a
    beam, which carries every wheel whatever its y. Cells need not share points: a quantity that
    jumps, such as shear, has two points at the jump.
    """

    points: Floats
    """(n, 2): each point's x along the road and y to its left, m."""
    cells: Ints
    """The corners of each cell, as indices into `points`."""
    alignment: Alignment = field(default_factory=Alignment)
    """What relates road coordinates to the model's own."""

    @property
    def is_beam(self) -> bool:
        """Whether the deck is a line, not a surface."""
        return self.cells.shape[1] == 2

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The least and the greatest x, m."""
        return float(self.points[:, 0].min()), float(self.points[:, 0].max())

    def wheel_line(self, y: float) -> tuple[Floats, sparse.csr_array]:
        """Stations x along the line at `y`, and each one's shares of a force among the points.

        Shares vary linearly between stations, and conserve force and moment. A station that is
        repeated marks a jump.
        """
        cells, start, end = self._beam_pieces() if self.is_beam else self._surface_pieces(y)
        previous_end = np.concatenate([[-np.inf], np.maximum.accumulate(end)[:-1]])
        # A line along an edge meets the cells on both sides: one of them is enough.
        fresh = end > previous_end + _TOLERANCE
        cells, start, end = cells[fresh], np.maximum(start, previous_end)[fresh], end[fresh]
        # Inside a distorted quadrilateral the shares are curved, so its middle is a station too.
        x = np.stack([start, end] if self.is_beam else [start, (start + end) / 2, end], axis=1)
        nodes = self.cells[np.repeat(cells, x.shape[1])]
        shares = _shape_functions(self.points[nodes], x.ravel(), y)
        rows = np.repeat(np.arange(x.size), nodes.shape[1])
        matrix = sparse.csr_array(
            (shares.ravel(), (rows, nodes.ravel())), shape=(x.size + 1, len(self.points))
        )
        stations, rows = _close_gaps(x, empty_row=x.size)
        return _without_repeats(stations, matrix[rows])

    def _beam_pieces(self) -> tuple[Ints, Floats, Floats]:
        x = self.points[self.cells, 0]
        order = np.argsort(x.min(axis=1))
        return order, x.min(axis=1)[order], x.max(axis=1)[order]

    def _surface_pieces(self, y: float) -> tuple[Ints, Floats, Floats]:
        """The cells that the line crosses, in order, with where it enters and leaves each."""
        corners = self.points[self.cells]
        x0, y0 = corners[..., 0], corners[..., 1] - y
        y0 = np.where(np.abs(y0) < _TOLERANCE, 0.0, y0)
        x1, y1 = np.roll(x0, 1, axis=1), np.roll(y0, 1, axis=1)
        meets = (y0 == 0) | (y0 * y1 < 0)
        x = x0 + (x1 - x0) * y0 / np.where(y0 == y1, 1.0, y0 - y1)
        start = np.where(meets, x, np.inf).min(axis=1)
        end = np.where(meets, x, -np.inf).max(axis=1)
        cells = np.flatnonzero(end > start + _TOLERANCE)
        low, high = self.points[:, 1].min(), self.points[:, 1].max()
        if cells.size == 0:
            raise InputError(
                f"A wheel at y = {y:.4g} m is off the deck, which runs from y = {low:.4g} m "
                f"to {high:.4g} m. Move the lane (lane_centre) so that every wheel is on it."
            )
        cells = cells[np.argsort(start[cells])]
        return cells, start[cells], end[cells]


def _close_gaps(x: Floats, empty_row: int) -> tuple[Floats, Ints]:
    """Stations and their rows, with nothing carried in a gap between two pieces."""
    stations, rows = x.ravel(), np.arange(x.size)
    gaps = np.flatnonzero(x[1:, 0] > x[:-1, -1] + _TOLERANCE)
    where = np.repeat((gaps + 1) * x.shape[1], 2)
    edges = np.stack([x[gaps, -1], x[gaps + 1, 0]], axis=1).ravel()
    return np.insert(stations, where, edges), np.insert(rows, where, empty_row)


def _without_repeats(stations: Floats, shares: sparse.csr_array) -> tuple[Floats, sparse.csr_array]:
    """Drop each station that only repeats the one before it."""
    together = np.diff(stations) <= _TOLERANCE
    stations[1:][together] = stations[:-1][together]
    same_shares = abs(shares[1:] - shares[:-1]).sum(axis=1) < 1e-4
    keep = np.flatnonzero(np.concatenate([[True], ~(together & same_shares)]))
    return stations[keep], shares[keep]


def _shape_functions(corners: Floats, x: Floats, y: float) -> Floats:
    """Each cell's shape functions at the point (x, y) inside it."""
    if corners.shape[1] == 2:
        along = (x - corners[:, 0, 0]) / (corners[:, 1, 0] - corners[:, 0, 0])
        return np.stack([1 - along, along], axis=1)
    relative = corners - np.stack([x, np.full_like(x, y)], axis=1)[:, None]
    triangle = (corners[:, 2] == corners[:, 3]).all(axis=1)
    shares = np.zeros(corners.shape[:2])
    shares[triangle, :3] = _barycentric(relative[triangle, :3])
    shares[~triangle] = _bilinear(relative[~triangle])
    return shares


def _barycentric(corners: Floats) -> Floats:
    """Linear shape functions at the origin."""
    a, b = np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)
    areas = a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
    return areas / areas.sum(axis=1, keepdims=True)


def _bilinear(corners: Floats) -> Floats:
    """Bilinear shape functions at the origin, by Newton's method on the natural coordinates."""
    signs = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
    natural = np.zeros((len(corners), 2))
    for _ in range(30):
        factors = (1 + natural[:, None] * signs) / 2
        shares = factors.prod(axis=2)
        miss = np.einsum("ck,ckd->cd", shares, corners)
        if np.abs(miss).max(initial=0) < 1e-12:
            break
        jacobian = np.einsum("ckd,ckn->cdn", corners, signs / 2 * factors[..., ::-1])
        natural -= np.einsum("cnd,cd->cn", np.linalg.pinv(jacobian), miss)
    return shares
