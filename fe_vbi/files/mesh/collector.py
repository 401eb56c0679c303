"""Gathers numbered nodes, elements and sets in any order, and resolves them into a drawing."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.imported.drawing import Drawing, Kind, Selection
from fe_vbi.bridge.imported.stated import Stated
from fe_vbi.bridge.mesh import MOST_NODES
from fe_vbi.errors import InputError
from fe_vbi.files.mesh.source import Line

MOST_CELLS = 5 * MOST_NODES
_MOST_MEMBERS = 20_000_000
BY_CORNERS = (
    "second-order elements are read by their corners, which makes the mesh half as fine. Check "
    "that it is fine enough where stresses are read."
)

Key = int | str
Members = dict[Key, Line | None]
"""The members of a set, each with the line that lists it, or None if it need not exist."""


class Collector:
    """A mesh by the file's own numbers and labels, each with the line that defines it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.nodes: dict[Key, tuple[Sequence[float], Line]] = {}
        self.cells: dict[Key, tuple[Sequence[Key], Kind, Line]] = {}
        self.sets: dict[str, dict[str, Members]] = {"node": {}, "element": {}}
        self.unread: dict[str, Line] = {}
        self.without_effect: dict[str, None] = {}
        self.stated = Stated()
        self.cell_index: dict[Key, int] = {}
        self._node_index: dict[Key, int] = {}
        self._all_nodes: dict[Key, Sequence[Key]] = {}
        self._midside: dict[Key, tuple[Key, Key, Line]] = {}
        self._member_count = 0

    def add_node(self, key: Key, point: Sequence[float], line: Line) -> None:
        if key in self.nodes:
            raise line.fault(f"node {key} is already defined ({self.nodes[key][1].where})")
        check_node_count(len(self.nodes) + 1, line)
        self.nodes[key], self._node_index[key] = (point, line), len(self.nodes)

    def node(self, key: Key, line: Line) -> int:
        """The index of a node that `line` refers to."""
        if key not in self._node_index:
            raise line.fault(f"node {key} is not defined")
        return self._node_index[key]

    def point(self, key: Key, line: Line) -> Floats:
        self.node(key, line)
        return np.array(self.nodes[key][0], float)

    def nodes_of(self, cell: Key) -> Sequence[Key]:
        """All the nodes of a cell, even of a solid, of which `cells` keeps only four."""
        return self._all_nodes.get(cell) or self.cells[cell][0]

    def add_cell(self, key: Key, nodes: Sequence[Key], kind: Kind, line: Line) -> None:
        if key in self.cells:
            raise line.fault(f"element {key} is already defined ({self.cells[key][2].where})")
        if len(self.cells) >= MOST_CELLS:
            raise line.fault(f"the mesh has more than {MOST_CELLS:,} elements, which is the limit")
        self.cells[key], self.cell_index[key] = (nodes, kind, line), len(self.cells)

    def add_second_order(
        self, key: Key, corners: Sequence[Key], others: Sequence[Key], kind: Kind, line: Line
    ) -> None:
        """`others` are the middles of the sides, in order, and then any centre. Zero is no node."""
        self.add_cell(key, corners, kind, line)
        for side, node in enumerate(others):
            ends = (side, side + 1) if side < len(corners) else (0, 2)
            if node:
                self._midside[node] = corners[ends[0]], corners[ends[1] % len(corners)], line

    def add_unusable(self, key: Key, nodes: Sequence[Key], name: str, line: Line) -> None:
        """An element, such as a solid, that is refused unless the project ignores it."""
        if not nodes:
            raise line.fault(wrong_element_message(name))
        self.add_cell(key, nodes[:4], Kind.UNUSABLE, line)
        self._all_nodes[key] = nodes
        self.stated.faults[self.cell_index[key]] = str(line.fault(wrong_element_message(name)))

    def add_to_set(self, what: str, name: str, keys: Iterable[Key], line: Line | None) -> None:
        """`what` is "node" or "element". Without a `line`, keys that do not exist are dropped."""
        members = dict.fromkeys(keys, line)
        self._member_count += len(members)
        if self._member_count > _MOST_MEMBERS:
            raise InputError(f"{self.path}: its sets have more than {_MOST_MEMBERS:,} members.")
        self.sets[what].setdefault(name, {}).update(members)

    def drawing(self) -> Drawing:
        """The mesh with its numbers turned into indices. A reference to nothing is refused."""
        if not any(len(nodes) > 1 for nodes, _, _ in self.cells.values()):
            raise InputError(f"{self.path} holds no shell or beam elements.")
        index = {"node": self._node_index, "element": self.cell_index}
        cells = []
        for key, (nodes, _, line) in self.cells.items():
            try:
                corners = [index["node"][node] for node in nodes]
            except KeyError as missing:
                raise line.fault(
                    f"element {key} uses node {missing.args[0]}, which is not defined"
                ) from None
            cells.append(corners + corners[-1:] * (4 - len(corners)))
        midside = {
            self.node(node, line): (index["node"][a], index["node"][b])
            for node, (a, b, line) in self._midside.items()
        }
        if midside:
            self.stated.notes.append(f"{next(iter(self._midside.values()))[2].where}: {BY_CORNERS}")
        groups = {
            name: Selection(*(self._resolve(what, name, index[what]) for what in self.sets))
            for name in self.sets["element"] | self.sets["node"]
        }
        return Drawing(
            points=np.array([point for point, _ in self.nodes.values()], float),
            cells=np.array(cells, np.int64),
            corners=np.array([len(cell[0]) for cell in self.cells.values()], np.int64),
            kinds=np.array([cell[1] for cell in self.cells.values()], np.int64),
            groups=groups,
            node_labels=[f"node {key} ({node[1].where})" for key, node in self.nodes.items()],
            cell_labels=[f"element {key} ({cell[2].where})" for key, cell in self.cells.items()],
            unread=tuple(f"{name} ({line.where})" for name, line in self.unread.items()),
            stated=self.stated,
            midside=midside,
            whole_cells={
                self.cell_index[key]: [self.node(node, self.cells[key][2]) for node in nodes]
                for key, nodes in self._all_nodes.items()
            },
            without_effect=tuple(self.without_effect),
        )

    def _resolve(self, what: str, name: str, index: dict[Key, int]) -> Ints:
        members = self.sets[what].get(name, {})
        for key, line in members.items():
            if line is not None and key not in index:
                raise line.fault(f'the set "{name}" lists {what} {key}, which is not defined')
        return np.array(sorted(index[key] for key in members if key in index), np.int64)


def check_node_count(count: int, line: Line) -> None:
    """Refuse the line that defines one node too many."""
    if count > MOST_NODES:
        raise line.fault(f"the mesh has more than {MOST_NODES:,} nodes, which is the limit")


def number_range(first: int, last: int, step: int, line: Line) -> range:
    """The numbers from `first` to `last`, refused if they run backwards or are too many."""
    if step < 1 or not 0 <= (last - first) // step < MOST_CELLS:
        raise line.fault(f"the range from {first} to {last} in steps of {step} cannot be used")
    return range(first, last + 1, step)


def not_read_message(what: str, skip: str) -> str:
    """Why a keyword that changes the structure is refused, and the way round."""
    return (
        f"{what} changes the structure and is not read. State its effect in the project's links, "
        f'springs, masses or offsets, and then list it there: skip = ["{skip}"]'
    )


def wrong_element_message(name: str) -> str:
    return f"elements of type {name} cannot be used. Only shells and beams can"
