"""Writes nodes, cells and groups in each format. Numbers count from one."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.imported.drawing import Drawing, Kind
from fe_vbi.files.mesh.gmsh import NODES_OF_TYPE
from fe_vbi.files.mesh.vtu import CELL_TYPES


def write_abaqus(path: Path, drawing: Drawing) -> None:
    lines = ["*Heading", "Written by fe_vbi", "*Node"]
    lines += [_joined([n, *point], ", ") for n, point in enumerate(_rounded(drawing.points), 1)]
    previous = None
    for number, nodes, kind in _cells(drawing):
        name = "RB3D2" if kind == Kind.RIGID else ("MASS", "B33", "S3", "S4")[len(nodes) - 1]
        if name != previous:
            lines.append(f"*Element, type={name}")
        lines.append(_joined([number, *nodes], ", "))
        previous = name
    for name, group in drawing.groups.items():
        for keyword, members in (("Nset", group.nodes), ("Elset", group.cells)):
            if members.size:
                lines.append(f'*{keyword}, {keyword.lower()}="{name}"')
                lines += [_joined(row, ", ") for row in _rows((members + 1).tolist(), 16)]
    _write(path, lines)


def write_nastran(path: Path, drawing: Drawing) -> None:
    lines = ["$ Written by fe_vbi", "BEGIN BULK"]
    for number, point in enumerate(drawing.points, 1):
        x, y, z = (f"{value:16.9E}" for value in np.round(point, 12))
        lines += [f"GRID*   {number:16}{'':16}{x}{y}", f"*       {z}"]
    for number, nodes, kind in _cells(drawing):
        if kind == Kind.RIGID:
            lines += _card("RBE2", [number, nodes[0], 123456, nodes[1]])
        elif len(nodes) == 2:
            axis = np.diff(drawing.points[np.array(nodes) - 1], axis=0)[0]
            across = np.eye(3)[np.argmin(np.abs(axis))].tolist()
            lines += _card("CBAR", [number, 2, *nodes, *across])
        else:
            lines += _card("CTRIA3" if len(nodes) == 3 else "CQUAD4", [number, 1, *nodes])
    sets = [
        (name, code, what, members)
        for name, group in drawing.groups.items()
        for code, what, members in ((1, "GRID", group.nodes), (2, "ELEM", group.cells))
        if members.size
    ]
    for number, (name, code, what, members) in enumerate(sets, 1):
        lines.append(f'$HMSET {number:8} {code:8} "{name}"')
        lines += _card("SET3", [number, what, *(members + 1).tolist()])
    _write(path, [*lines, "ENDDATA"])


def write_gmsh(path: Path, drawing: Drawing) -> None:
    """Version 4.1. Cells that are in the same groups make up one entity."""
    cells = [nodes for _, nodes, _ in _cells(drawing)]
    groups_of: list[list[int]] = [[] for _ in cells]
    groups_of_node: dict[int, list[int]] = {}
    for tag, group in enumerate(drawing.groups.values(), 1):
        for cell in group.cells:
            groups_of[cell].append(tag)
        for node in group.nodes.tolist():
            groups_of_node.setdefault(node + 1, []).append(tag)
    cells += [[node] for node in groups_of_node]
    groups_of += groups_of_node.values()
    entities: dict[tuple[int, int, tuple[int, ...]], list[int]] = {}
    for index, (nodes, tags) in enumerate(zip(cells, groups_of, strict=True)):
        # A point entity holds one node.
        key = len(nodes), index if len(nodes) == 1 else 0, tuple(tags)
        entities.setdefault(key, []).append(index)
    group_names, type_of = list(drawing.groups), {n: kind for kind, n in NODES_OF_TYPE.items()}
    names, counts, described, elements = set(), [0, 0, 0, 0], [], []
    for (corners, _, in_groups), members in sorted(entities.items()):
        dimension = min(corners - 1, 2)
        counts[dimension] += 1
        names |= {f'{dimension} {tag} "{group_names[tag - 1]}"' for tag in in_groups}
        points = drawing.points[np.array([cells[index] for index in members]).ravel() - 1]
        box = _rounded(np.concatenate([points.min(axis=0), points.max(axis=0)]))
        row = [counts[dimension], *box[: 6 if dimension else 3], len(in_groups), *in_groups]
        described.append(_joined([*row, 0] if dimension else row))  # 0 bounding entities
        elements.append(f"{dimension} {counts[dimension]} {type_of[corners]} {len(members)}")
        elements += [_joined([index + 1, *cells[index]]) for index in members]
    count, highest = len(drawing.points), min(max(map(len, cells)) - 1, 2)
    sections = {
        "MeshFormat": ["4.1 0 8"],
        "PhysicalNames": [str(len(names)), *sorted(names)],
        "Entities": [_joined(counts), *described],
        "Nodes": [
            f"1 {count} 1 {count}",
            f"{highest} 1 0 {count}",
            *map(str, range(1, count + 1)),
            *map(_joined, _rounded(drawing.points)),
        ],
        "Elements": [f"{len(entities)} {len(cells)} 1 {len(cells)}", *elements],
    }
    _write(path, (row for k, rows in sections.items() for row in (f"${k}", *rows, f"$End{k}")))


def write_vtu(path: Path, drawing: Drawing) -> None:
    """Each group is an array of zeros and ones."""
    import meshio

    blocks = {n: np.flatnonzero(drawing.corners == n) for n in np.unique(drawing.corners)}
    point_data, cell_data = {}, {}
    for name, group in drawing.groups.items():
        if group.nodes.size:
            point_data[name] = np.isin(np.arange(len(drawing.points)), group.nodes).astype(np.uint8)
        if group.cells.size:
            cell_data[name] = [np.isin(b, group.cells).astype(np.uint8) for b in blocks.values()]
    cells = [(CELL_TYPES[n - 1], drawing.cells[block, :n]) for n, block in blocks.items()]
    meshio.vtu.write(path, meshio.Mesh(drawing.points, cells, point_data, cell_data))


def _cells(drawing: Drawing) -> Iterator[tuple[int, list[int], int]]:
    rows = zip((drawing.cells + 1).tolist(), drawing.corners, drawing.kinds, strict=True)
    return ((number, nodes[:n], kind) for number, (nodes, n, kind) in enumerate(rows, 1))


def _card(name: str, fields: Sequence[object]) -> list[str]:
    rows = ["".join(f"{field:>8}" for field in row) for row in _rows(fields, 8)]
    return [f"{'+' if index else name:8}{row}" for index, row in enumerate(rows)]


def _rounded(values: Floats) -> list:
    """Without the round-off that would double the size of a file."""
    return (np.round(values, 10) + 0.0).tolist()


def _rows(values: Sequence[object], length: int) -> list[Sequence[object]]:
    return [values[at : at + length] for at in range(0, len(values), length)]


def _joined(values: Iterable[object], separator: str = " ") -> str:
    return separator.join(map(str, values))


def _write(path: Path, lines: Iterable[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
