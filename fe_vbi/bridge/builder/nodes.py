"""The mesh lines of a built bridge, and its nodes, each made when it is first needed."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.builder.contacts import PlateLayout
from fe_vbi.bridge.builder.cross_section import CrossSection, PlateLine
from fe_vbi.bridge.builder.grading import ElementSizes
from fe_vbi.bridge.builder.grids import MeshBuilder
from fe_vbi.bridge.builder.joints import Joints
from fe_vbi.bridge.builder.keys import RoadAxes
from fe_vbi.bridge.builder.polygons import TOUCHING, nearest_on, point_on
from fe_vbi.bridge.lines import Lines, nearest, without_slivers

# Places that want a mesh line, each with the distance within which another line will do.
WantedLines = Sequence[tuple[Floats, float]]


def stations(needed: Sequence[float], wanted: WantedLines, sizes: ElementSizes) -> Floats:
    """The x of each mesh line across the bridge."""
    lines: list[Lines] = [(needed, TOUCHING), *(([place[0]], gap) for place, gap in wanted)]
    fixed = without_slivers(lines, min(needed), max(needed))

    def between(start: float, end: float) -> Floats:
        length = end - start
        return start + length * sizes.fractions(length, lambda t: sizes.along(start + length * t))

    return np.concatenate([*(between(a, b)[:-1] for a, b in pairwise(fixed)), fixed[-1:]])


def cross_section(
    plating: PlateLayout, joints: Joints, wanted: WantedLines, sizes: ElementSizes
) -> CrossSection:
    """The section with a point at each joint, and beside each member that lies on a plate."""

    def needed() -> Iterator[Floats]:
        for place in joints.places:
            in_plate = plating.on_mid_surface(place)
            if in_plate is not None:
                yield in_plate[1:]
        for segment, index in joints.along_plates:
            on_leg = nearest_on(segment.ends, np.array(joints.places))[1] <= TOUCHING
            feet = map(plating.swept[index].foot, np.array(joints.places)[on_leg, 1:])
            yield from (foot for foot in feet if foot is not None)

    across = [
        (place[1:], gap) for place, gap in wanted if plating.on_mid_surface(place) is not None
    ]
    return CrossSection(plating.lines, plating.bonds, needed(), across, sizes)


class Nodes:
    """The mesh's nodes. A plate's are at a station and a point of the section; others anywhere."""

    def __init__(self, road: RoadAxes, stations: Floats, section: CrossSection) -> None:
        self.road, self.stations, self.section = road, stations, section
        self.builder = MeshBuilder(road.alignment)
        self.places: dict[int, Floats] = {}
        """The station, y and z of each node that `at` has given."""
        self._of_plates = np.full((len(stations), len(section.points)), -1)
        self._by_cell: dict[tuple[int, ...], int] = {}

    def rows(self, start: float, end: float) -> Ints:
        """The indices of the stations from x = `start` to `end`."""
        return np.arange(nearest(self.stations, start), nearest(self.stations, end) + 1)

    def grid(self, rows: Ints, points: Ints) -> Ints:
        """The nodes (rows, points) of plates."""
        grid = self._of_plates[np.ix_(rows, points)]
        row, point = np.nonzero(grid < 0)
        places = np.column_stack([self.stations[rows[row]], self.section.points[points[point]]])
        grid[row, point] = self.new(places)
        self._of_plates[np.ix_(rows, points)] = grid
        return grid

    def new(self, places: Floats) -> Ints:
        return self.builder.nodes_at(self.road.to_model(places))

    def at(self, place: Floats) -> int:
        """The node at a place: a plate's, one that is there already, or a new one."""
        cell = np.round(place / (2 * TOUCHING)).astype(int).tolist()
        for near in product(*((index, index - 1, index + 1) for index in cell)):
            node = self._by_cell.get(near)
            if node is not None and np.abs(self.places[node] - place).max() <= 2 * TOUCHING:
                return node
        node = self._in_a_plate(place)
        node = int(self.new(place)) if node is None else node
        self._by_cell[tuple(cell)] = node
        self.places.setdefault(node, place)
        return node

    def link(self, node: int, other: int) -> None:
        if node != other:
            self.builder.links.append((min(node, other), max(node, other)))

    def beside(self, line: PlateLine, chain: Ints, ends: Floats) -> Iterator[tuple[Floats, int]]:
        """The nodes of a swept plate that are square to a member, each with its place on it."""
        rows = self.rows(max(line.start, ends[:, 0].min()), min(line.end, ends[:, 0].max()))
        x, across = np.meshgrid(self.stations[rows], np.arange(len(chain)), indexing="ij")
        places = np.column_stack([x.ravel(), self.section.points[chain[across.ravel()]]])
        on_axis = point_on(ends, nearest_on(ends, places)[0])
        square = np.abs((on_axis - places)[:, 1:] @ line.direction) <= TOUCHING
        yield from zip(
            on_axis[square], self.grid(rows, chain).ravel()[square].tolist(), strict=True
        )

    def _in_a_plate(self, place: Floats) -> int | None:
        if not len(self.section.points):
            return None
        row, point = nearest(self.stations, place[0]), self.section.index(place[1:])
        miss = np.abs([self.stations[row], *self.section.points[point]] - place).max()
        node = int(self._of_plates[row, point])
        return node if node >= 0 and miss <= 2 * TOUCHING else None
