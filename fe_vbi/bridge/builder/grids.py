"""Gathering grids of nodes and elements, given in road coordinates, into a mesh."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Alignment
from fe_vbi.bridge.materials import FIXED, FREE
from fe_vbi.bridge.mesh import BeamSection, Group, Mesh, ShellSection, Spring, upright

_RIGID_BEARING = 1e14  # N/m, where a bearing's axes are not the model's

Axis = tuple[float, float, float]


class MeshBuilder:
    """Collects nodes, elements and supports. Indices count from zero, and units are SI."""

    def __init__(self, alignment: Alignment) -> None:
        self.alignment = alignment
        self.links: list[tuple[int, int]] = []
        self.sliding_links: list[tuple[int, int]] = []
        self.supports: list[tuple[int, int]] = []
        self.springs: list[Spring] = []
        self._points = np.zeros((0, 3))  # with room to spare, beyond `_node_count`
        self._node_count = 0
        self._corners: list[int] = []
        self._shell_section: list[int] = []
        self._shell_sections: dict[ShellSection, int] = {}
        self._beams: list[tuple[int, int]] = []
        self._beam_up: dict[int, Floats] = {}
        self._pinned: list[tuple[bool, bool]] = []
        self._beam_section: list[int] = []
        self._beam_sections: dict[BeamSection, int] = {}
        self._mass_nodes: list[int] = []
        self._added_mass: list[float] = []
        self._groups: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))

    def nodes(self, x: Any, y: Any, z: Any) -> Ints:
        """Nodes at road coordinates that broadcast to a grid."""
        road = np.stack(np.broadcast_arrays(x, y, z), axis=-1).astype(float)
        return self.nodes_at(np.concatenate([self.alignment.to_plan(road), road[..., 2:]], axis=-1))

    def nodes_at(self, points: Floats) -> Ints:
        """Nodes at points (..., 3) in the model's own axes."""
        nodes = self._node_count + np.arange(points.size // 3).reshape(points.shape[:-1])
        self._node_count += nodes.size
        if self._node_count > len(self._points):
            self._points = np.resize(self._points, (2 * self._node_count, 3))
        self._points[nodes] = points
        return nodes

    def points(self, nodes: Ints) -> Floats:
        """Where nodes are, in the model's own axes."""
        return self._points[nodes]

    def plate(self, grid: Ints, sections: Sequence[ShellSection], group: str) -> Ints:
        """Shells (rows − 1, columns − 1) over a grid of nodes, with a section for each row."""
        first, columns = len(self._shell_section), grid.shape[1] - 1
        self._corners += cells(grid).ravel().tolist()
        for section in sections:
            index = self._shell_sections.setdefault(section, len(self._shell_sections))
            self._shell_section += [index] * columns
        self._groups[group]["shells"] += range(first, len(self._shell_section))
        return np.arange(first, len(self._shell_section)).reshape(-1, columns)

    def shells(self, corners: Ints, section: ShellSection, group: str) -> None:
        """Shells of one section on the nodes `corners` (shells, 4)."""
        first = len(self._shell_section)
        self._corners += corners.ravel().tolist()
        index = self._shell_sections.setdefault(section, len(self._shell_sections))
        self._shell_section += [index] * len(corners)
        self._groups[group]["shells"] += range(first, len(self._shell_section))

    def beam(
        self,
        start: int,
        end: int,
        section: BeamSection,
        group: str,
        *,
        up: Floats | None = None,
        pinned: tuple[bool, bool] = (False, False),
    ) -> int:
        if up is not None:
            self._beam_up[len(self._beams)] = up
        self._pinned.append(pinned)
        self._beams.append((start, end))
        self._beam_section.append(self._beam_sections.setdefault(section, len(self._beam_sections)))
        self._groups[group]["beams"].append(len(self._beams) - 1)
        return len(self._beams) - 1

    def link(self, nodes: Ints, others: Ints, sliding: bool = False) -> None:
        pairs = zip(nodes.ravel().tolist(), others.ravel().tolist(), strict=True)
        (self.sliding_links if sliding else self.links).extend(pairs)

    def restrain(self, node: int, restraint: str | float, direction: Axis) -> None:
        """Hold a node in one direction: "fixed", "free", or by a spring of that stiffness."""
        if restraint == FIXED and direction.count(0.0) == 2:
            self.supports.append((node, int(np.abs(direction).argmax())))
        elif restraint != FREE:
            stiffness = _RIGID_BEARING if isinstance(restraint, str) else restraint
            self.springs.append(Spring(node, direction, stiffness))

    def bearing(self, nodes: Sequence[int], restraints: Sequence[str | float]) -> None:
        """Hold nodes along the road, across it and upwards. They share any stiffness."""
        x, y, z = (r if isinstance(r, str) else r / len(nodes) for r in restraints)
        for node in nodes:
            station = self.alignment.to_road(self._points[node, :2])[0]
            turn = 0.0 if x == y else self.alignment.curvature * station
            cos, sin = float(np.cos(turn)), float(np.sin(turn))
            self.restrain(node, x, (cos, sin, 0.0))
            self.restrain(node, y, (-sin, cos, 0.0))
            self.restrain(node, z, (0.0, 0.0, 1.0))

    def nodes_of(self, groups: Sequence[str]) -> Ints:
        """The nodes of the elements in some groups, or with no group every node."""
        if not groups:
            return np.arange(self._node_count)
        elements = {"shells": _indices(self._corners, 4), "beams": _indices(self._beams, 2)}
        nodes = [elements[kind][some] for g in groups for kind, some in self._groups[g].items()]
        return np.unique(np.concatenate(nodes, axis=None))

    def line_mass(self, line: Ints, per_length: Any) -> None:
        """Lump a mass, in kg/m for each piece or for all, on a line of nodes."""
        half = per_length * np.linalg.norm(np.diff(self.points(line), axis=0), axis=1) / 2
        self.mass(line[:-1], half)
        self.mass(line[1:], half)

    def mass(self, nodes: Ints, kilograms: Floats) -> None:
        self._mass_nodes += nodes.ravel().tolist()
        self._added_mass += np.broadcast_to(kilograms, nodes.shape).ravel().tolist()

    def mesh(self, deck_cells: Ints) -> Mesh:
        points, beams = self._points[: self._node_count].copy(), _indices(self._beams, 2)
        up, pinned = upright(points, beams), np.array(self._pinned, bool).reshape(-1, 2, 1)
        for beam, given in self._beam_up.items():
            up[beam] = given
        return Mesh(
            points=points,
            shells=_indices(self._corners, 4),
            shell_section=_indices(self._shell_section),
            shell_sections=tuple(self._shell_sections),
            beams=beams,
            beam_section=_indices(self._beam_section),
            beam_sections=tuple(self._beam_sections),
            beam_up=up,
            beam_releases=pinned.repeat(2, axis=2)[: len(beams) if pinned.any() else 0],
            links=_indices(self.links, 2),
            sliding_links=_indices(self.sliding_links, 2),
            supports=_indices(self.supports, 2),
            springs=tuple(self.springs),
            mass_nodes=_indices(self._mass_nodes),
            added_mass=np.array(self._added_mass),
            deck_cells=deck_cells,
            alignment=self.alignment,
            groups={
                name: Group(**{kind: _indices(members) for kind, members in kinds.items()})
                for name, kinds in self._groups.items()
            },
        )


def cells(grid: Ints) -> Ints:
    """The quadrilaterals (n, 4) of a grid, each with its first edge from one row to the next."""
    corners = [grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]]
    return np.stack(corners, axis=-1).reshape(-1, 4)


def _indices(values: list[Any], *columns: int) -> Ints:
    return np.array(values, np.int64).reshape(-1, *columns)
