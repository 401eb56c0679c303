"""The names of an Abaqus file: its instances, sets and surfaces, and what a field stands for."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from fe_vbi.files.mesh.abaqus_blocks import Block
from fe_vbi.files.mesh.abaqus_frames import Frame
from fe_vbi.files.mesh.collector import Collector, Key, number_range
from fe_vbi.files.mesh.source import Line

_SIDE = re.compile(r"(E|END)([1-4])")  # a shell's edge, or a beam's end


@dataclass(frozen=True, eq=False)
class Scope:
    """An instance, whose numbers and names have its `prefix`, or the assembly, with none."""

    prefix: str = ""
    frame: Frame = field(default_factory=Frame)


@dataclass(frozen=True)
class Facet:
    """Part of a surface: a face, an edge or one node."""

    nodes: tuple[Key, ...]
    cell: Key | None = None
    weight: float = 1.0


class Names:
    """The instances, sets and surfaces that have been read so far."""

    def __init__(self, mesh: Collector) -> None:
        self.mesh = mesh
        self.instances: dict[str, str] = {}
        self.types: dict[Key, str] = {}
        """Each element's Abaqus type, such as "S4R"."""
        self.third_nodes: dict[Key, Key] = {}
        """The node that a beam's first section axis points to, where it has one."""
        self._facets: dict[str, list[Facet]] = {}
        self._spellings: dict[str, str] = {}
        self._name_in_part: dict[str, str] = {}
        self._unsorted: set[str] = set()

    def name_instance(self, name: str, cells: list[Key]) -> None:
        self._name_in_part[f"{name}."] = self._name(name, Scope())
        self.mesh.add_to_set("element", f"{name}.", cells, None)

    def join_sets_of_instances(self) -> None:
        """Give each part's set its plain name too, for its members in all instances."""
        assembly = {name for sets in self.mesh.sets.values() for name in sets}
        for what, sets in self.mesh.sets.items():
            for name, plain in self._name_in_part.items():
                if name in sets and plain not in assembly:
                    self.mesh.add_to_set(what, plain, sets[name], None)
                if name.endswith("."):
                    sets.pop(name, None)

    def read_set(self, block: Block, scope: Scope) -> None:
        what, name = "node" if block.keyword == "nset" else "element", block.required(block.keyword)
        within = scope
        if "instance" in block.parameters:
            within = Scope(self._prefix(block.required("instance"), block.line))
        if "unsorted" in block.parameters:
            self._unsorted.add(self._name(name, scope))
        self.add(what, name, scope, [], None)
        if what == "node" and "elset" in block.parameters:
            cells = self.cells(block.required("elset"), within, block.line)
            nodes = [node for cell in cells for node in self.mesh.nodes_of(cell)]
            self.add(what, name, scope, nodes, block.line)
        for fields, line in block.rows():
            if "generate" in block.parameters:
                first, last, step = (line.integer(text) for text in [*fields, "1", "1"][:3])
                numbers = number_range(first, last, step, line)
                self.add(what, name, scope, (f"{within.prefix}{n}" for n in numbers), None)
                continue
            for text in filter(None, fields):
                listing_line = line if text.rpartition(".")[2].isdigit() else None
                self.add(what, name, scope, self._members(what, text, within, line), listing_line)

    def read_surface(self, block: Block, scope: Scope) -> None:
        """Read a *Surface, which also becomes the group "surface NAME"."""
        name, what = f"surface {block.required('name')}", block.parameters.get("type", "element")
        if what.lower() not in self.mesh.sets or "combine" in block.parameters:
            return
        facets = self._facets.setdefault(self._name(name, scope), [])
        for (text, *rest), line in block.rows():
            face = "".join(rest[:1]).upper()
            if text and what.lower() == "node":
                weight = line.real(face) or 1.0
                facets += [Facet((node,), None, weight) for node in self.nodes(text, scope, line)]
            elif text:
                cells, side = self.cells(text, scope, line), _SIDE.fullmatch(face)
                start, count = (int(side[2]) - 1, 1 if side[1] == "END" else 2) if side else (0, 0)
                for cell in cells:
                    nodes = tuple(self.mesh.cells[cell][0])
                    facets.append(Facet((nodes * 4)[start : start + count] or nodes, cell))
                self.add("element", name, scope, [] if side else cells, None)
        self.add("node", name, scope, [node for facet in facets for node in facet.nodes], None)

    def facets(self, surface: str, scope: Scope, line: Line) -> list[Facet]:
        facets = self._facets.get(self._name(f"surface {surface}", scope))
        if facets is None and "." in surface:
            instance, _, name = surface.partition(".")
            facets = self._facets.get(self._name(f"{instance}.surface {name}", scope))
        if not facets:
            raise line.fault(f'"{surface}" is not a surface of listed nodes or elements')
        return facets

    def key(self, text: str, scope: Scope, line: Line) -> Key:
        instance, _, number = text.rpartition(".")
        return f"{self._prefix(instance, line) if instance else scope.prefix}{line.integer(number)}"

    def cells(self, text: str, scope: Scope, line: Line) -> list[Key]:
        return [
            key for key in self._members("element", text, scope, line) if key in self.mesh.cells
        ]

    def nodes(self, text: str, scope: Scope, line: Line) -> list[Key]:
        """The nodes that a field stands for, in the order in which Abaqus pairs them: by number,
        unless the set is UNSORTED."""
        keys = self._members("node", text, scope, line)
        if len(keys) > 1:  # A generated set may run over numbers that are not used.
            keys = [key for key in keys if key in self.mesh.nodes]
        if self._name(text, scope) in self._unsorted:
            return keys
        place = {name: index for index, name in enumerate(self.instances.values())}

        def order(key: Key) -> tuple[int, int]:
            instance, _, number = str(key).rpartition(".")
            return place.get(instance, -1), int(number)

        return sorted(keys, key=order)

    def node(self, text: str, scope: Scope, line: Line) -> Key:
        nodes = self.nodes(text, scope, line)
        if len(nodes) != 1:
            raise line.fault(f'"{text}" must be one node, and is {len(nodes)}')
        return nodes[0]

    def add(
        self, what: str, name: str | None, scope: Scope, keys: Iterable[Key], line: Line | None
    ) -> None:
        if name:
            self.mesh.add_to_set(what, self._name(name, scope), keys, line)
            if scope.prefix:
                self._name_in_part[self._name(name, scope)] = self._name(name, Scope())

    def _prefix(self, instance: str, line: Line) -> str:
        if instance.casefold() not in self.instances:
            raise line.fault(f'the instance "{instance}" is not defined')
        return f"{self.instances[instance.casefold()]}."

    def _members(self, what: str, text: str, scope: Scope, line: Line) -> list[Key]:
        """What a field stands for: one number, or the members of a set."""
        members = self.mesh.sets[what].get(self._name(text, scope))
        if text.rpartition(".")[2].isdigit() and members is None:
            return [self.key(text, scope, line)]
        if members is None:
            raise line.fault(f'the {what} set "{text}" is not defined above this line')
        return list(members)

    def _name(self, name: str, scope: Scope) -> str:
        """Names match in any letter case, and keep their first spelling."""
        return self._spellings.setdefault((scope.prefix + name).casefold(), scope.prefix + name)
