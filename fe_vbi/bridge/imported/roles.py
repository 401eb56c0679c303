"""What the project's tables, and then the file itself, make of each cell and node of a drawing."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import scipy

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.bridge.frames import shell_areas, unit
from fe_vbi.bridge.imported.checks import at_cells, at_nodes, on_shell_edges
from fe_vbi.bridge.imported.drawing import Drawing, Kind
from fe_vbi.bridge.imported.tables import (
    FREEDOM_NAMES,
    AtNodes,
    Links,
    Masses,
    MeshParts,
    Section,
    Springs,
)
from fe_vbi.bridge.mesh import Spring
from fe_vbi.errors import InputError, about, warn
from fe_vbi.inputs import as_typed

NO_PAIRS = np.zeros((0, 2), np.int64)
_NEAR = 0.01  # m: how closely a typed point must hit a node


class Roles:
    """Sorts a drawing, in metres and our axes, into the parts of a mesh. Cells and nodes keep
    the drawing's numbering."""

    def __init__(self, drawing: Drawing, parts: MeshParts) -> None:
        self.drawing, self.parts = drawing, parts
        count = len(drawing.cells)
        self.ignored, self.taken = np.zeros(count, bool), np.zeros(count, bool)
        self.mentioned = np.zeros(count, bool)
        with about("bridge.ignore", end="."):
            self.ignored[drawing.listed_cells(parts.ignore)] = True
        self.uses_file = False
        """Whether any of the file's sections, materials, springs or masses is used."""
        self.materials_used: set[str] = set()
        entry = self._entries("shells", parts.shells, 3, 4) | self._entries("beams", parts.beams, 2)
        self.links = {False: NO_PAIRS, True: NO_PAIRS}
        """By whether they slide."""
        self.springs: list[Spring] = []
        self.supports = NO_PAIRS
        self.mass = np.zeros(len(drawing.points))
        self._place_links_and_springs()
        self._place_supports_and_masses()
        self.listed = self.taken & (drawing.kinds != Kind.RIGID)
        """Whether the project's tables say what a cell is."""
        self.shells, self.beams = self._elements(entry := entry | self._left_to_file())
        self.shell_entry, self.beam_entry = (
            np.array([entry[cell] for cell in cells.tolist()], np.int64)
            for cells in (self.shells, self.beams)
        )
        """The index of each one's entry in the project, or -1."""
        self._check_nothing_is_left()

    def need_force_unit(self) -> None:
        """Note that a stiffness or a mass of the file's is used, and so require `force_unit`."""
        self.uses_file = True
        if not self.parts.force_unit:
            raise InputError(
                "bridge.force_unit: the file's own materials, springs and masses need it, such as "
                'force_unit = "N". Check length_unit too, since the materials do not show it.'
            )

    def how_to_replace(self, cell: int) -> str:
        keys = {1: "masses or springs", 2: "beams, links or springs"}
        key = keys.get(int(self.drawing.corners[cell]), "shells")
        return f"{_groups(self.drawing, cell)} List it in bridge.{key}, or in bridge.ignore."

    @cached_property
    def absent_nodes(self) -> Bools:
        """Whether each node belongs only to ignored cells."""
        drawing, absent = self.drawing, np.zeros(len(self.drawing.points), bool)
        absent[drawing.cells[self.ignored]] = True
        absent[[node for nodes in drawing.whole_cells.values() for node in nodes]] = True
        absent[drawing.cells[~self.ignored]] = False
        return absent

    def _entries(self, key: str, sections: Sequence[Section], *corners: int) -> dict[int, int]:
        entries: dict[int, int] = {}
        for index, entry in enumerate(sections):
            with about(f"bridge.{key}[{index + 1}]", end="."):
                cells = self._take(self._cells(entry.group, *corners))
            entries |= dict.fromkeys(cells.tolist(), index)
        return entries

    def _left_to_file(self) -> dict[int, int]:
        """Take the cells that only the file describes."""
        stated, entries = self.drawing.stated, {}
        for cell in np.flatnonzero(~self.taken & ~self.ignored).tolist():
            if cell in stated.faults:
                raise InputError(f"{stated.faults[cell]} {self.how_to_replace(cell)}")
            if cell in stated.sections:
                entries[cell] = -1
            self.taken[cell] = cell in entries or cell in stated.explained
        return entries

    def _elements(self, entries: dict[int, int]) -> tuple[Ints, Ints]:
        cells = np.array(sorted(entries), np.int64)
        return cells[self.drawing.corners[cells] > 2], cells[self.drawing.corners[cells] == 2]

    def _cells(self, groups: Sequence[str], *corners: int) -> Ints:
        cells = self.drawing.cells_of(groups, *corners)
        return cells[~self.ignored[cells]]

    def _take(self, cells: Ints) -> Ints:
        if (again := cells[self.taken[cells]]).size:
            raise InputError(f"an earlier entry already covers {at_cells(self.drawing, again)}")
        self.taken[cells] = True
        return cells

    def _nodes(self, groups: Sequence[str]) -> Ints:
        self.mentioned[self.drawing.listed_cells(groups)] = True
        nodes = self.drawing.nodes_of(groups)
        # A set of nodes may run on into an ignored part.
        return nodes if self.absent_nodes[nodes].all() else nodes[~self.absent_nodes[nodes]]

    def _nodes_at(self, entry: AtNodes) -> Ints:
        if entry.point is None:
            return self._nodes(entry.group or ())
        nodes = np.unique(self.drawing.cells[~self.ignored])
        distance = np.linalg.norm(self.drawing.points[nodes] - entry.point, axis=1)
        nearest = nodes[distance <= distance.min() + self.parts.tolerance]
        if distance.min() > _NEAR:
            where = at_nodes(self.drawing, nearest[:1])
            raise InputError(f"no node is at that point. The nearest is {where}")
        if len(nearest) > 1:
            where = at_nodes(self.drawing, nearest)
            raise InputError(f"several nodes are at that point, so name a group: {where}")
        return nearest

    def _place_links_and_springs(self) -> None:
        for number, link in enumerate(self.parts.links, 1):
            with about(f"bridge.links[{number}]", end="."):
                self.links[link.sliding] = np.vstack([self.links[link.sliding], self._pairs(link)])
        for number, spring in enumerate(self.parts.springs, 1):
            with about(f"bridge.springs[{number}]", end="."):
                self.springs += self._springs(spring)
        rigid = np.flatnonzero((self.drawing.kinds == Kind.RIGID) & ~self.taken & ~self.ignored)
        pairs = np.vstack([self.links[False], self.drawing.cells[self._take(rigid), :2]])
        self.links[False] = pairs[pairs[:, 0] != pairs[:, 1]]

    def _pairs(self, link: Links) -> Ints:
        points = self.drawing.points
        if link.to is None:
            pairs = self.drawing.cells[self._take(self._cells(link.group, 2)), :2]
        else:
            targets = self._nodes(link.to)
            nodes = np.setdiff1d(self._nodes(link.group), targets)
            if not nodes.size:
                raise InputError("the two groups already share all their nodes")
            distance, nearest = scipy.spatial.KDTree(points[targets]).query(points[nodes])
            pairs = np.stack([targets[nearest], nodes], axis=1)
            if distance.max() > 3 * np.median(distance) + 0.5:
                where = at_nodes(self.drawing, nodes[[distance.argmax()]])
                warn(f"A link is {distance.max():.3g} m long, far more than the others: {where}.")
        span = np.abs(points[pairs[:, 1]] - points[pairs[:, 0]])
        askew = np.hypot(span[:, 0], span[:, 1]) + self.parts.tolerance > 0.2 * span[:, 2]
        if link.sliding and askew.any():
            where = at_nodes(self.drawing, pairs[askew, 1])
            raise InputError(f"a sliding link needs one node above the other, unlike {where}")
        return pairs

    def _springs(self, entry: Springs) -> list[Spring]:
        drawing = self.drawing
        x, y, z = unit(np.array(entry.direction)).tolist()
        stiffness, turning = entry.stiffness or entry.rotational_stiffness or 0, not entry.stiffness
        cells = drawing.listed_cells(entry.group or ())
        cells = cells[~self.ignored[cells]]
        lines = cells[drawing.corners[cells] == 2]
        joining = self._lengths(lines) <= self.parts.tolerance
        if joining.any() and joining.all():
            self.taken[lines] = True
            return [
                Spring(node, (x, y, z), stiffness, other, turning)
                for node, other in drawing.cells[lines, :2].tolist()
            ]
        if (long := lines[~joining & ~self.taken[lines]]).size and (
            joining.any() or (drawing.kinds[long] != Kind.MARKER).any()
        ):
            where = at_cells(drawing, long)
            raise InputError(f"a spring joins nodes at one place. Make this a beam: {where}")
        self.taken[cells[drawing.corners[cells] == 1]] = True
        return [Spring(int(n), (x, y, z), stiffness, None, turning) for n in self._nodes_at(entry)]

    def _lengths(self, lines: Ints) -> Floats:
        ends = self.drawing.points[self.drawing.cells[lines, :2]]
        return np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)

    def _place_supports_and_masses(self) -> None:
        held = np.zeros((len(self.drawing.points), len(FREEDOM_NAMES)), bool)
        for number, support in enumerate(self.parts.supports, 1):
            with about(f"bridge.supports[{number}]", end="."):
                held[self._nodes_at(support)] |= np.isin(FREEDOM_NAMES, support.fixed)
        self.supports = np.argwhere(held)
        for number, masses in enumerate(self.parts.masses, 1):
            with about(f"bridge.masses[{number}]", end="."):
                self._add_mass(masses)

    def _add_mass(self, entry: Masses) -> None:
        drawing, groups = self.drawing, entry.group or ()
        if entry.mass is not None:
            self.mass[self._nodes_at(entry)] += entry.mass
            cells = drawing.listed_cells(groups)
            self.taken[cells[drawing.corners[cells] == 1]] = True
            return
        if entry.per_length is not None:
            cells = drawing.cells_of(groups, 2)
            mass = entry.per_length * self._lengths(cells)
        else:
            cells = drawing.cells_of(groups, 3, 4)
            mass = (entry.per_area or 0.0) * shell_areas(drawing.points[drawing.cells[cells]])
        self.mentioned[cells] = True
        corners = drawing.corners[cells, None]
        np.add.at(
            self.mass, drawing.cells[cells], mass[:, None] * (np.arange(4) < corners) / corners
        )

    def _check_nothing_is_left(self) -> None:
        drawing = self.drawing
        unassigned = np.flatnonzero(~self.taken & ~self.ignored)
        on_edge = (drawing.corners[unassigned] == 2) & on_shell_edges(
            drawing, unassigned, self.shells
        )
        marks = (drawing.kinds[unassigned] == Kind.MARKER) & (
            on_edge | (drawing.corners[unassigned] == 1)
        )
        if (missed := unassigned[~marks]).size:
            raise InputError(
                f"Nothing says what this is: {at_cells(drawing, missed)}. "
                + self.how_to_replace(missed[0])
            )
        if (unused := unassigned[on_edge & ~self.mentioned[unassigned]]).size:
            warn(
                f"Lines along the edges of shells have no section and are left out: "
                f"{at_cells(drawing, unused)}. {_groups(drawing, unused[0])} List them in "
                "bridge.beams if they are members, or in bridge.ignore."
            )


def refuse_unusable(drawing: Drawing, parts: MeshParts) -> None:
    """Refuse solids and the like by their name, unless the project ignores them."""
    with about("bridge.ignore", end="."):
        ignored = drawing.listed_cells(parts.ignore)
    for cell in np.setdiff1d(np.flatnonzero(drawing.kinds == Kind.UNUSABLE), ignored)[:1]:
        raise InputError(
            f"{drawing.stated.faults[cell]} {_groups(drawing, cell)} If the bridge can do without "
            "them, list their group in bridge.ignore."
        )


def _groups(drawing: Drawing, cell: int) -> str:
    names = [as_typed(name) for name, group in drawing.groups.items() if cell in group.cells]
    return f"It is in {', '.join(names[:8])}."
