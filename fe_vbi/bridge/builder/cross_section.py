"""The cross-section that all plates share: where they meet, and the mesh points along each.

Every plate's line is cut wherever another meets it, so plates that touch share their nodes.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.builder.grading import ElementSizes
from fe_vbi.bridge.builder.polygons import TOUCHING, cross, intersections, nearest_on, point_on
from fe_vbi.bridge.frames import unit

Edge = tuple[int, int]


@dataclass(frozen=True, eq=False)
class PlateLine:
    """A swept plate, or one side of a cross-plate, as the cross-section shows it."""

    name: str
    ends: Floats
    """(2, 2): the y and z of its two ends, in m."""
    start: float
    """The x at which the plate begins, in m."""
    end: float
    """The x at which it ends, in m. For a cross-plate this is the same as `start`."""
    thickness: float = 0.0
    """The plate's thickness in m, or zero for the side of a cross-plate."""
    size: float = np.inf
    """The greatest width of its elements, in m."""

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.ends[1] - self.ends[0]))

    @property
    def direction(self) -> Floats:
        return unit(self.ends[1] - self.ends[0])

    @property
    def is_level(self) -> bool:
        return bool(abs(self.direction[1]) < 0.3)

    def covers(self, x: float) -> bool:
        return self.start - TOUCHING <= x <= self.end + TOUCHING

    def meets_along(self, other: "PlateLine") -> bool:
        """Whether the two plates share any length of the road."""
        return max(self.start, other.start) <= min(self.end, other.end) + TOUCHING

    def foot(self, point: Floats) -> Floats | None:
        """The point of the line that is square to `point`, unless that is beyond its ends."""
        along = (point - self.ends[0]) @ self.direction
        inside = -TOUCHING <= along <= self.length + TOUCHING
        return self.ends[0] + along * self.direction if inside else None

    def offset(self, point: Floats) -> float:
        """How far a point is from the line, square to it."""
        return float(abs(cross(self.direction, point - self.ends[0])))

    def holds(self, point: Floats) -> bool:
        """Whether a point lies within the plate's thickness."""
        return self.offset(point) <= self.thickness / 2 + TOUCHING and self.foot(point) is not None

    def gap_to(self, other: "PlateLine") -> float | None:
        """The clear gap to a plate that is parallel and faces this one; otherwise None."""
        if abs(cross(self.direction, other.direction)) > 1e-3 or not self.meets_along(other):
            return None
        low, high = np.sort((other.ends - self.ends[0]) @ self.direction)
        if min(high, self.length) - max(low, 0.0) < TOUCHING:
            return None
        return self.offset(other.ends[0]) - (self.thickness + other.thickness) / 2


class CrossSection:
    """`chains` has, for each line, the indices of its `points` from one end to the other.

    Each of `bonds` is two lines that are joined face to face. They get points opposite each other.
    """

    def __init__(
        self,
        lines: Sequence[PlateLine],
        bonds: Sequence[Edge],
        needed: Iterable[Floats],
        wanted: Iterable[tuple[Floats, float]],
        sizes: ElementSizes,
    ) -> None:
        """There is a point at each of `needed`, and at each of `wanted` unless another is as
        near as the distance that is given with it."""
        self.lines, self.sizes = lines, sizes
        self.points = np.zeros((0, 2))
        ends = np.array([line.ends for line in lines]).reshape(-1, 2, 2)
        for point in ends.reshape(-1, 2):
            self._add(point)
        for line in lines:
            on_line, on_others = intersections(line.ends, ends)
            beside = np.array([line.meets_along(other) for other in lines])
            for along in on_line[
                (abs(on_line - 0.5) < 0.5) & (abs(on_others - 0.5) < 0.5) & beside
            ]:
                self._add(point_on(line.ends, along))
        for point in needed:
            self._add(point)
        for point, gap in wanted:
            self._add(point, gap)
        self._cut_opposite(bonds)
        self.chains = self._divided_chains(bonds)

    def index(self, point: Floats) -> int:
        return int(np.linalg.norm(self.points - point, axis=1).argmin())

    def opposite(self, first: int, second: int, chains: Sequence[Ints] | None = None) -> list[Edge]:
        """The pairs of points that face each other on two parallel lines."""
        one, other = ((chains or self.chains)[line] for line in (first, second))
        direction = self.lines[first].direction
        apart = np.subtract.outer(self.points[one] @ direction, self.points[other] @ direction)
        rows = np.flatnonzero(np.abs(apart).min(axis=1) <= TOUCHING)
        facing = other[np.abs(apart[rows]).argmin(axis=1)]
        return list(zip(one[rows].tolist(), facing.tolist(), strict=True))

    def _add(self, point: Floats, gap: float = TOUCHING) -> None:
        if np.linalg.norm(self.points - point, axis=1).min(initial=np.inf) > gap:
            self.points = np.vstack([self.points, point])

    def _points_on(self, line: PlateLine) -> Ints:
        along, distance = nearest_on(line.ends, self.points)
        on_line = np.flatnonzero(distance <= TOUCHING)
        return on_line[np.argsort(along[on_line])]

    def _cut_opposite(self, bonds: Sequence[Edge]) -> None:
        """Carry points across each bond, and on through plates that are stacked."""
        count = 0
        while count < len(self.points):
            count = len(self.points)
            for first, second in [*bonds, *(bond[::-1] for bond in bonds)]:
                for point in self.points[self._points_on(self.lines[first])]:
                    if (foot := self.lines[second].foot(point)) is not None:
                        self._add(foot)

    def _divided_chains(self, bonds: Sequence[Edge]) -> list[Ints]:
        """Each line's points, once it is cut into elements. Bonded lines are cut alike."""
        corners = [self._points_on(line) for line in self.lines]
        largest: dict[Edge, float] = {}
        for line, chain in zip(self.lines, corners, strict=True):
            for edge in map(self._ordered, pairwise(chain.tolist())):
                largest[edge] = min(largest.get(edge, np.inf), line.size)
        alike = {edge: {edge} for edge in largest}
        for bond in bonds:
            for before, after in pairwise(self.opposite(*bond, corners)):
                one, other = (self._ordered(edge) for edge in zip(before, after, strict=True))
                together = alike.get(one, set()) | alike.get(other, set())
                alike |= dict.fromkeys(together, together)
        inner: dict[Edge, list[int]] = {}
        for edge in largest:
            if edge not in inner:
                inner |= self._cut_alike(sorted(alike[edge]), largest)
        chains = []
        for chain in corners:
            points = [int(chain[0])]
            for a, b in pairwise(chain.tolist()):
                points += [*(inner[a, b] if (a, b) in inner else inner[b, a][::-1]), b]
            chains.append(np.array(points))
        return chains

    def _ordered(self, edge: Edge) -> Edge:
        """The edge, turned so that all parallel edges run the same way.

        They are compared along (π, 1), since no real plate is square to that direction.
        """
        a, b = edge
        return (a, b) if (self.points[b] - self.points[a]) @ [np.pi, 1.0] > 0 else (b, a)

    def _cut_alike(self, edges: list[Edge], largest: dict[Edge, float]) -> dict[Edge, list[int]]:
        """The new points inside edges that face each other, at the same fractions of each."""
        ends, limit = self.points[np.array(edges)], min(largest[edge] for edge in edges)

        def size(along: Floats) -> Floats:
            each = [self.sizes.across(point_on(line, along)) for line in ends]
            return np.minimum(np.min(each, axis=0), limit)

        fractions = self.sizes.fractions(float(np.linalg.norm(ends[0, 1] - ends[0, 0])), size)[1:-1]
        inner = {}
        for edge, line in zip(edges, ends, strict=True):
            inner[edge] = list(range(len(self.points), len(self.points) + len(fractions)))
            self.points = np.vstack([self.points, point_on(line, fractions)])
        return inner
