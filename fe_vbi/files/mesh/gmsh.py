"""Gmsh's MSH files, versions 2.2 and 4.1, as text or binary."""

import re
import struct
from collections.abc import Collection
from pathlib import Path
from typing import Any

from fe_vbi.bridge.imported.drawing import Drawing, Kind
from fe_vbi.files.mesh.collector import Collector, Key
from fe_vbi.files.mesh.source import Line, checked_size, read_lines
from fe_vbi.files.text import read_bytes

NODES_OF_TYPE = {15: 1, 1: 2, 2: 3, 3: 4}
_SECOND_ORDER = {8: (2, 3), 9: (3, 6), 16: (4, 8), 10: (4, 9)}  # corners, and nodes in all
_SOLIDS = {4: 4, 11: 10, 5: 8, 17: 20, 12: 27, 6: 6, 18: 15, 13: 18, 7: 5, 19: 13, 14: 14}
_DIMENSIONS = ("point", "curve", "surface", "volume")
_NAME = re.compile(r'\s*([0-3])\s+(\d{1,18})\s+"(.*)"\s*')


class _Text:
    """A cursor over a text file. `take("iid")` reads two whole numbers and then a real one."""

    def __init__(self, path: Path) -> None:
        self.line = Line(path, 1)
        self._lines = (line for line in read_lines(path) if line.text.strip())
        self._fields: list[str] = []

    def next_line(self) -> str | None:
        if self._fields:
            raise self.line.fault("this line has more numbers than were expected")
        line = next(self._lines, None)
        self.line = line or self.line
        return line and line.text.strip()

    def take(self, kinds: str) -> list[Any]:
        if kinds and not self._fields:
            self._fields = _required_line(self).split()
        fields, self._fields = self._fields[: len(kinds)], self._fields[len(kinds) :]
        if len(fields) < len(kinds):
            raise self.line.fault("this line has fewer numbers than were expected")
        line = self.line
        return [
            line.real(field) if kind == "d" else line.integer(field)
            for kind, field in zip(kinds, fields, strict=True)
        ]


class _Binary:
    """The same cursor over a binary file, where "i" is an int and "q" a size_t."""

    def __init__(self, path: Path, content: bytes) -> None:
        self.line = Line(path, 0)
        self._content, self._at = content, 0

    def next_line(self) -> str | None:
        while (end := self._content.find(b"\n", self._at)) >= 0:
            text, self._at = self._content[self._at : end].strip(), end + 1
            if text:
                return text.decode(errors="replace")
        return None

    def take(self, kinds: str) -> list[Any]:
        try:
            numbers = struct.unpack_from(f"<{kinds}", self._content, self._at)
        except struct.error:
            raise self.line.fault("the file ends too soon") from None
        if not all(abs(number) < 1e30 for number in numbers):
            raise self.line.fault(f"the numbers at byte {self._at} are not finite")
        self._at += struct.calcsize(f"<{kinds}")
        return list(numbers)


_Cursor = _Text | _Binary


def read_gmsh(path: Path, skip: Collection[str] = ()) -> Drawing:
    """Read a Gmsh file. Each physical group is a group, by its name and by its number, as in
    "surface 2". So is each entity, as in "surface entity 9"."""
    cursor, version = _open(path)
    mesh = Collector(path)
    names: dict[str, str] = {}
    physical: dict[tuple[int, int], list[int]] = {}
    while (heading := cursor.next_line()) is not None:
        if not heading.startswith("$"):
            raise cursor.line.fault("expected the start of a section, such as $Nodes")
        if heading == "$PartitionedEntities":
            raise cursor.line.fault("the mesh is partitioned. Save it in one piece")
        if heading == "$ParametricNodes":
            raise cursor.line.fault("save the mesh in format 4.1, or without SaveParametric")
        if heading == "$PhysicalNames":
            names = dict(_name(cursor) for _ in range(_count(cursor)))
        elif heading == "$Entities":
            physical = _entities(cursor)
        elif heading == "$Nodes":
            (_nodes_2 if version == 2 else _nodes_4)(cursor, mesh)
        elif heading == "$Elements" and version == 2:
            _elements_2(cursor, mesh)
        elif heading == "$Elements":
            _elements_4(cursor, mesh, physical)
        else:
            while _required_line(cursor) != f"$End{heading[1:]}":
                pass
            continue
        if _required_line(cursor) != f"$End{heading[1:]}":
            raise cursor.line.fault(f"expected $End{heading[1:]}: the section's count is wrong")
    numbered = dict(mesh.sets["element"])
    mesh.sets["element"].clear()
    for group, members in numbered.items():
        if group in names:
            mesh.add_to_set("element", names[group], members, None)
    mesh.sets["element"] |= {k: v for k, v in numbered.items() if k not in mesh.sets["element"]}
    return mesh.drawing()


def _open(path: Path) -> tuple[_Cursor, int]:
    checked_size(path)
    content = read_bytes(path)
    binary = re.match(rb"\$MeshFormat\s+\S+ 1 ", content)
    cursor: _Cursor = _Binary(path, content) if binary else _Text(path)
    if cursor.next_line() != "$MeshFormat":
        raise cursor.line.fault("a Gmsh mesh starts with $MeshFormat")
    version, *sizes = _required_line(cursor).split() or [""]
    if version not in ("2", "2.0", "2.1", "2.2", "4.1"):
        raise cursor.line.fault("save the mesh in Gmsh's format 4.1 or 2.2")
    if binary and (sizes[1:] != ["8"] or cursor.take("i") != [1]):
        raise cursor.line.fault("this binary form cannot be read. Save the mesh as text")
    if cursor.next_line() != "$EndMeshFormat":
        raise cursor.line.fault("expected $EndMeshFormat")
    return cursor, int(version[0])


def _required_line(cursor: _Cursor) -> str:
    text = cursor.next_line()
    if text is None:
        raise cursor.line.fault("the file ends too soon")
    return text


def _count(cursor: _Cursor) -> int:
    text = _required_line(cursor)
    return cursor.line.integer(text)


def _name(cursor: _Cursor) -> tuple[str, str]:
    match = _NAME.fullmatch(_required_line(cursor))
    if match is None:
        raise cursor.line.fault('expected a dimension, a number and a name, such as 2 1 "deck"')
    return f"{_DIMENSIONS[int(match[1])]} {int(match[2])}", match[3]


def _integers(cursor: _Cursor, count: int) -> list[int]:
    if not 0 <= count <= 100_000:
        raise cursor.line.fault(f"{count} cannot be the length of a list")
    return cursor.take("i" * count)


def _entities(cursor: _Cursor) -> dict[tuple[int, int], list[int]]:
    """The physical groups of each entity, by the entity's dimension and tag."""
    physical = {}
    for dimension, count in enumerate(cursor.take("qqqq")):
        for _ in range(count):
            tag, *_box, groups = cursor.take("iddddddq" if dimension else "idddq")
            # A sign gives only the entity's orientation in the group.
            physical[dimension, tag] = [abs(group) for group in _integers(cursor, groups)]
            if dimension:
                _integers(cursor, *cursor.take("q"))
    return physical


def _nodes_2(cursor: _Cursor, mesh: Collector) -> None:
    for _ in range(_count(cursor)):
        tag, *point = cursor.take("iddd")
        mesh.add_node(tag, point, cursor.line)


def _nodes_4(cursor: _Cursor, mesh: Collector) -> None:
    for _ in range(cursor.take("qqqq")[0]):
        dimension, _entity, parametric, count = cursor.take("iiiq")
        columns = "d" * (3 + min(dimension, 3) if parametric else 3)
        for tag in [cursor.take("q")[0] for _ in range(count)]:
            mesh.add_node(tag, cursor.take(columns)[:3], cursor.line)


def _elements_2(cursor: _Cursor, mesh: Collector) -> None:
    first_of: dict[tuple[int, ...], tuple[int, int]] = {}
    count, left_in_block = _count(cursor), 0
    for _ in range(count):
        if isinstance(cursor, _Text):
            tag, kind, tag_count = cursor.take("iii")
        else:
            if left_in_block == 0:
                kind, left_in_block, tag_count = cursor.take("iii")
            (tag,), left_in_block = cursor.take("i"), left_in_block - 1
        group, entity = [*_integers(cursor, tag_count), 0, 0][:2]
        nodes = cursor.take("i" * _node_count(kind, cursor))
        # An element is written once for each physical group that it is in.
        first, first_group = first_of.setdefault((entity, *sorted(nodes)), (tag, group))
        if first_group == group:
            first = tag
            _add_element(mesh, tag, kind, nodes, cursor.line)
        _put_in_groups(mesh, [first], kind, entity, [abs(group)] if group else [])


def _elements_4(
    cursor: _Cursor, mesh: Collector, physical: dict[tuple[int, int], list[int]]
) -> None:
    for _ in range(cursor.take("qqqq")[0]):
        dimension, entity, kind, count = cursor.take("iiiq")
        size, tags = _node_count(kind, cursor), []
        for _ in range(count):
            tag, *nodes = cursor.take("q" * (1 + size))
            _add_element(mesh, tag, kind, nodes, cursor.line)
            tags.append(tag)
        _put_in_groups(mesh, tags, kind, entity, physical.get((dimension, entity), []))


def _node_count(kind: int, cursor: _Cursor) -> int:
    counts = NODES_OF_TYPE | _SOLIDS | {kind: size for kind, (_, size) in _SECOND_ORDER.items()}
    if kind not in counts:
        raise cursor.line.fault(
            f"elements of type {kind} cannot be used. Set Mesh.ElementOrder to 1 or 2"
        )
    return counts[kind]


def _corners(kind: int) -> int:
    return NODES_OF_TYPE.get(kind) or _SECOND_ORDER[kind][0]


def _add_element(mesh: Collector, tag: int, kind: int, nodes: list[int], line: Line) -> None:
    if kind in _SOLIDS:
        mesh.add_unusable(tag, nodes, f"{kind} (a solid of {len(nodes)} nodes)", line)
        return
    count = _corners(kind)
    role = Kind.MARKER if count < 3 else Kind.ELEMENT
    mesh.add_second_order(tag, nodes[:count], nodes[count:], role, line)


def _put_in_groups(
    mesh: Collector, tags: list[Key], kind: int, entity: int, groups: list[int]
) -> None:
    word = _DIMENSIONS[3 if kind in _SOLIDS else min(_corners(kind) - 1, 2)]
    for name in [*(f"{word} {group}" for group in groups), f"{word} entity {entity}"]:
        mesh.add_to_set("element", name, tags, None)
