"""VTK unstructured grids."""

import lzma
import re
import zlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.imported.drawing import Drawing, Kind, Selection
from fe_vbi.bridge.imported.stated import Stated
from fe_vbi.bridge.mesh import MOST_NODES
from fe_vbi.files.mesh.collector import BY_CORNERS, MOST_CELLS, wrong_element_message
from fe_vbi.files.mesh.source import Line, checked_size
from fe_vbi.files.mesh.vtu_arrays import Arrays
from fe_vbi.files.text import read_bytes

CELL_TYPES = ("vertex", "line", "triangle", "quad")
_MOST_VALUES = 1000  # An array with more is a numbering or a result, and names no groups.
# For VTK's number of each type of cell: its corners, and its nodes in all.
_SIZES: dict[float, tuple[int, int]] = {
    1: (1, 1),
    3: (2, 2),
    5: (3, 3),
    9: (4, 4),
    21: (2, 3),
    22: (3, 6),
    23: (4, 8),
    28: (4, 9),
}
_POLYGON = 7
_NAMES: dict[float, str] = {
    4: "polyline",
    6: "strip",
    7: "polygon",
    10: "tetra",
    12: "hexahedron",
    13: "wedge",
}


def read_vtu(path: Path, skip: Collection[str] = ()) -> Drawing:
    """Each value of an array of whole numbers is a group, as "part=3". An array of zeros and
    ones is one group, under its own name."""
    whole_file = Line(path, 0)
    checked_size(path)
    content = read_bytes(path)
    point_count, cell_count = _declared_counts(path, content.partition(b"<AppendedData")[0])
    try:
        arrays = Arrays(content)
        (points,) = arrays.named("Points").values()
        listed, at_points, at_cells = map(arrays.named, ("Cells", "PointData", "CellData"))
        nodes, ends, types = (listed[key].ravel() for key in ("connectivity", "offsets", "types"))
    except (
        ValueError,
        LookupError,
        SyntaxError,
        OverflowError,
        zlib.error,
        lzma.LZMAError,
    ) as error:
        raise whole_file.fault(f"this is not a VTU file that can be read ({error})") from None
    if points.shape != (point_count, 3) or not (np.abs(points) < 1e30).all():
        raise whole_file.fault("every point must have three finite coordinates")
    if (
        not (len(ends) == len(types) == cell_count and ends[-1] == len(nodes))
        or not (np.diff(ends, prepend=0) >= 1).all()
    ):
        raise whole_file.fault("its cells do not match their count or their offsets")
    if not ((nodes >= 0) & (nodes < point_count)).all():
        raise whole_file.fault("a cell uses a point that is not defined")
    of_cells, of_nodes = dict(_groups(at_cells, cell_count)), dict(_groups(at_points, point_count))
    none = np.zeros(0, np.int64)
    groups = {
        name: Selection(of_nodes.get(name, none), of_cells.get(name, none))
        for name in of_cells | of_nodes
    }
    cells = np.split(nodes.astype(np.int64), ends[:-1].astype(np.int64))
    drawing = _drawing(points, [cell.tolist() for cell in cells], types.tolist(), whole_file)
    return replace(drawing, groups=groups).with_kinds_apart(r".*=-?\d+")


def _drawing(
    points: Floats, cells: list[list[int]], types: list[float], whole_file: Line
) -> Drawing:
    stated, corners, midside, unusable = Stated(), [], {}, {}
    for index, (nodes, kind) in enumerate(zip(cells, types, strict=True)):
        count, size = _SIZES.get(kind, (min(len(nodes), 4), 0))
        corners.append(count if size == len(nodes) else min(len(nodes), 4))
        if size == len(nodes):
            for side, node in enumerate(nodes[count:]):
                a, b = (side, (side + 1) % count) if side < count else (0, 2)
                midside[node] = nodes[a], nodes[b]
        elif kind != _POLYGON or len(nodes) > 4:
            name = _NAMES.get(kind, f"{kind:g}")
            unusable[index], stated.faults[index] = (
                nodes,
                str(whole_file.fault(wrong_element_message(name))),
            )
    if midside:
        stated.notes.append(f"{whole_file.where}: {BY_CORNERS}")
    kinds = np.where(np.array(corners) < 3, Kind.MARKER, Kind.ELEMENT)
    kinds[list(unusable)] = Kind.UNUSABLE
    padded = [(nodes[:n] + [nodes[n - 1]] * 3)[:4] for nodes, n in zip(cells, corners, strict=True)]
    return Drawing(
        points,
        np.array(padded, np.int64),
        np.array(corners, np.int64),
        kinds,
        groups={},
        node_labels=[f"point {i} ({whole_file.where})" for i in range(len(points))],
        cell_labels=[f"cell {i} ({whole_file.where})" for i in range(len(cells))],
        stated=stated,
        midside=midside,
        whole_cells=unusable,
    )


def _declared_counts(path: Path, markup: bytes) -> list[int]:
    """The numbers of points and of cells that the file declares, refused if they are too large."""

    def line_of(match: re.Match[bytes]) -> Line:
        return Line(path, markup.count(b"\n", 0, match.start()) + 1)

    if entities := re.search(rb"<!(DOCTYPE|ENTITY)", markup):
        raise line_of(entities).fault("a VTU file has no document type or entities")
    if compressor := re.search(rb"vtkLZ4DataCompressor", markup):
        raise line_of(compressor).fault("LZ4 is not read. Save it with ZLib, or uncompressed")
    pieces = list(re.finditer(rb"<Piece\b[^>]*>", markup))
    if not pieces:
        raise Line(path, 0).fault("this is not a VTU file in UTF-8: it has no <Piece>")
    if len(pieces) > 1:
        raise line_of(pieces[1]).fault("the grid is in several pieces. Merge them into one")
    counts = []
    for name, most in (("Points", MOST_NODES), ("Cells", MOST_CELLS)):
        match = re.search(rb"NumberOf%b\s*=\s*['\"]\s*(\d{1,18})" % name.encode(), pieces[0][0])
        count = int(match[1]) if match else 0
        if not 0 < count <= most:
            raise line_of(pieces[0]).fault(f"NumberOf{name} must be from 1 to {most:,}")
        counts.append(count)
    return counts


def _groups(arrays: dict[str, Any], count: int) -> Iterator[tuple[str, Ints]]:
    for name, array in arrays.items():
        if array.shape != (count, 1) or not (np.abs(array) < 1e9).all() or (array % 1).any():
            continue
        values = np.unique(array).astype(np.int64)
        if set(values) <= {0, 1}:
            yield name, np.flatnonzero(array)
        if len(values) <= _MOST_VALUES:
            yield from ((f"{name}={value}", np.flatnonzero(array == value)) for value in values)
