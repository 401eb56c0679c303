"""What a mesh file holds: geometry, named groups, and whatever it states of them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.imported.stated import Stated
from fe_vbi.errors import InputError
from fe_vbi.inputs import as_typed, plain_name, suggestion

_MOST_LISTED = 30
_KINDS = {1: "points", 2: "lines", 3: "shells"}


class Kind(IntEnum):
    """What the file says that a cell is."""

    ELEMENT = 0
    MARKER = 1  # a point or line that may be there only to put a name to nodes
    RIGID = 2
    UNUSABLE = 3  # such as a solid: it can only be ignored


@dataclass(frozen=True, eq=False)
class Selection:
    """The nodes and cells that a group lists."""

    nodes: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    cells: Ints = field(default_factory=lambda: np.zeros(0, np.int64))


@dataclass(frozen=True, eq=False)
class Drawing:
    """Indices count from zero. Labels say how the file knows each node and cell."""

    points: Floats
    """(nodes, 3): the coordinates of each node."""
    cells: Ints
    """(cells, 4): the nodes of each cell. One with fewer than four repeats its last."""
    corners: Ints
    """(cells,): how many nodes each has, from 1 to 4."""
    kinds: Ints
    groups: Mapping[str, Selection]
    node_labels: Sequence[str] = ()
    cell_labels: Sequence[str] = ()
    unread: tuple[str, ...] = ()
    """The file's keywords that were passed over and may matter, each with its line."""
    stated: Stated = field(default_factory=Stated)
    midside: Mapping[int, tuple[int, int]] = field(default_factory=dict)
    """Each node of a second-order element that is no corner, and the corners it lies between."""
    whole_cells: Mapping[int, Sequence[int]] = field(default_factory=dict)
    """All the nodes of each unusable cell."""
    without_effect: tuple[str, ...] = ()
    """The keywords that change neither stiffness nor mass, such as loads."""

    def with_kinds_apart(self, numbered: str) -> "Drawing":
        """Split each group whose name matches `numbered` and that mixes kinds of cell.

        The parts are named like "property 7 lines". Gmsh numbers its curves and its surfaces each
        from one, and a support for curve 7 must not hold all of surface 7.
        """
        groups = {}
        for name, group in self.groups.items():
            kinds = np.minimum(self.corners[group.cells], 3)
            if re.fullmatch(numbered, name) and len(np.unique(kinds)) > 1:
                for kind in np.unique(kinds):
                    groups[f"{name} {_KINDS[kind]}"] = Selection(cells=group.cells[kinds == kind])
            else:
                groups[name] = group
        return replace(self, groups=groups)

    def group_name(self, typed: str) -> str:
        """The group that was meant, in any letter case."""
        if typed in self.groups:
            return typed
        for plain in (str.casefold, plain_name):
            matches = [name for name in self.groups if plain(name) == plain(typed)]
            if len(matches) == 1:
                return matches[0]
        names = [as_typed(name) for name in self.groups]
        listed = ", ".join(names[:_MOST_LISTED]) + (", ..." if names[_MOST_LISTED:] else "")
        raise InputError(
            f"the mesh has no group {as_typed(typed)}.{suggestion(typed, self.groups)} "
            f"Its groups are {listed}"
        )

    def listed_cells(self, names: Sequence[str]) -> Ints:
        """The cells that these groups list, if any."""
        listed = (self.groups[self.group_name(name)].cells for name in names)
        return np.unique(np.concatenate([np.zeros(0, np.int64), *listed]))

    def cells_of(self, names: Sequence[str], *corners: int) -> Ints:
        """The cells of these groups that have so many corners. Each group must have some."""
        for name in names:
            if not np.isin(self.corners[self.listed_cells([name])], corners).any():
                what = {1: "point elements", 2: "lines"}.get(max(corners), "shell elements")
                raise InputError(f"the group {as_typed(name)} has no {what}")
        cells = self.listed_cells(names)
        return cells[np.isin(self.corners[cells], corners)]

    def nodes_of(self, names: Sequence[str]) -> Ints:
        """The nodes that each group lists or, if it lists none, the nodes of its cells."""
        nodes = []
        for name in names:
            group = self.groups[self.group_name(name)]
            # Abaqus lists the elements beside an edge under the same name as the edge's nodes.
            nodes.append(group.nodes if group.nodes.size else self.cells[group.cells].ravel())
            if not nodes[-1].size:
                raise InputError(f"the group {as_typed(name)} is empty")
        return np.unique(np.concatenate(nodes))


def padded(cells: Ints) -> Ints:
    """Cells (m, 1 to 4) as (m, 4), by repeating the last node."""
    return cells[:, np.minimum(np.arange(4), cells.shape[1] - 1)].astype(np.int64)
