"""The matrices of any OpenSees model, whatever its elements and constraints. Runs on a copy.

OpenSees gives out only a dense matrix. So copies of the model are cut down, by halves, to pieces
small enough for that, and the pieces are added up. Constraints are read as the matrix CᵀC that a
unit penalty adds, and are never left to the `Transformation` handler, which gets chains wrong.

Freedom k of the node with index n is number 6n + k, in the model's own order and units.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from fe_vbi.bridge.mesh import FREEDOMS, check_size
from fe_vbi.errors import InputError, SolverError
from fe_vbi.opensees.plugin import piece
from fe_vbi.opensees.plugin.fork import Job, on_a_copy, trim_heap

_NODES_IN_A_PIECE = 70
_KINDS_OF_NODE = {(2, 2), (2, 3), (3, 3), (3, 6)}


@dataclass(frozen=True)
class _Item:
    """An element, or all the constraints on one node."""

    kind: str
    tag: int
    nodes: tuple[int, ...]
    centre: Sequence[float]


_OnPiece = Callable[[list[_Item]], dict[str, Any]]


def survey(
    ops: Any,
    reads: Sequence[tuple[int, str]],
    *,
    sections: bool,
    loaded: bool = False,
    copying: Callable[[Job], dict[str, Any]] = on_a_copy,
) -> dict[str, Any]:
    """The live model's nodes, elements and matrices, and a matrix for each response in `reads`.

    With `sections`, each element's own stiffness and area too. If `loaded`, stiffnesses are the
    tangents in the state that the model is in. `copying` does a job on a copy of the model. The
    model is destroyed.
    """
    tags = ops.getNodeTags()
    elements = {tag: piece.as_list(ops.eleNodes(tag)) for tag in piece.as_list(ops.getEleTags())}
    if not elements:
        raise InputError("OpenSees holds no elements. Build the model, and do not wipe it after.")
    check_size(len(tags), "Use a coarser model.")
    for tag, _ in reads:
        if tag not in elements:
            raise InputError(f"A gauge reads element {tag}, which is not in the model.")
    results = _nodes(ops, tags)
    results["elements"] = [(tag, ops.eleType(tag), nodes) for tag, nodes in elements.items()]
    index = {tag: i for i, tag in enumerate(tags)}
    results["held"] = _remove_supports_and_loads(ops, index)
    tied = {tag: [tag, *ops.getRetainedNodes(tag)] for tag in set(ops.getConstrainedNodes())}
    items = [
        _Item(kind, tag, tuple(nodes), results["coordinates"][index[nodes[-1]]].tolist())
        for kind, members in (("ele", elements), ("mp", tied))
        for tag, nodes in members.items()
    ]
    deformed = any(any(ops.nodeDisp(tag)) for tag in tags)
    results["deformed"] = deformed
    read = {tag for tag, _ in reads}
    gauged = [item for item in items if item.kind == "ele" and item.tag in read]
    size = float(np.ptp(results["coordinates"], axis=0).max())

    def responses(one: list[_Item]) -> dict[str, Any]:
        names = {name for tag, name in reads if tag == one[0].tag}
        return piece.responses(ops, one[0].tag, names, loaded=loaded)

    def matrices(_: list[_Item]) -> dict[str, Any]:
        return piece.matrices(ops, index, size, deformed=deformed, loaded=loaded)

    def own_matrices(some: list[_Item]) -> dict[str, Any]:
        return piece.element_matrices(ops, [item.tag for item in some], loaded=loaded)

    def in_pieces(wanted: list[_Item], most_nodes: int, job: _OnPiece) -> dict[str, Any]:
        return copying(partial(_in_pieces, ops, copying, items, wanted, most_nodes, job))

    try:
        for apart in _sharing_no_node(items) if sections else ():
            results = _merged(results, in_pieces(apart, _NODES_IN_A_PIECE, own_matrices))
        if gauged:
            results |= in_pieces(gauged, 0, responses)
        return results | in_pieces(items, _NODES_IN_A_PIECE, matrices)
    except SolverError as error:
        if "EQ_FE" in str(error):  # OpenSees can neither list nor remove these.
            raise InputError(
                "An equationConstraint cannot be read. Use equalDOF, rigidLink or stiff elements."
            ) from None
        raise


def _nodes(ops: Any, tags: list[int]) -> dict[str, Any]:
    """Coordinates, numbers of freedoms and masses. The masses are taken off the model."""
    coordinates, mass = np.zeros((len(tags), 3)), np.zeros((len(tags), FREEDOMS))
    kinds = np.zeros((len(tags), 2), np.int64)
    for row, tag in enumerate(tags):
        point, own_mass = ops.nodeCoord(tag), ops.nodeMass(tag)
        kinds[row] = kind = len(point), len(own_mass)
        if kind not in _KINDS_OF_NODE:
            raise InputError(
                f"Node {tag} has {kind[1]} freedoms in {kind[0]} dimensions. A model must have 2 "
                "or 3 in two dimensions, and 3 or 6 in three."
            )
        coordinates[row, : len(point)], mass[row, : len(own_mass)] = point, own_mass
        if any(own_mass):
            ops.mass(tag, *[0.0] * len(own_mass))
    return {"tags": np.array(tags), "coordinates": coordinates, "kinds": kinds, "node mass": mass}


def _remove_supports_and_loads(ops: Any, index: dict[int, int]) -> Any:
    """Which freedoms (nodes, 6) are fixed. Supports, loads and analyses are taken off the model."""

    def fixed() -> set[tuple[int, int]]:
        return {(tag, k) for tag in set(ops.getFixedNodes()) for k in ops.getFixedDOFs(tag)}

    ops.remove("recorders")
    ops.wipeAnalysis()
    ops.rayleigh(0.0, 0.0, 0.0, 0.0)  # The bridge's `damping` takes its place; dashpots are kept.
    with_patterns = fixed()
    for pattern in piece.as_list(ops.getPatterns()):
        ops.remove("loadPattern", pattern)
    supports = fixed()
    if imposed := sorted(with_patterns - supports):
        raise InputError(
            f"A load pattern imposes a movement (sp) on node {imposed[0][0]}, which may be a "
            "support or a load. Use fix for a support, or remove the pattern."
        )
    held = np.zeros((len(index), FREEDOMS), bool)
    for tag, freedom in supports:
        held[index[tag], freedom - 1] = True
        ops.remove("sp", tag, freedom)
    return held


def _sharing_no_node(items: list[_Item]) -> list[list[_Item]]:
    """The elements of up to four nodes, in sets whose matrices do not overlap."""
    sets: dict[int, list[_Item]] = defaultdict(list)
    taken: dict[int, set[int]] = defaultdict(set)
    for item in items:
        if item.kind == "ele" and len(item.nodes) <= 4:
            free = next(n for n in count() if taken[n].isdisjoint(item.nodes))
            sets[free].append(item)
            taken[free].update(item.nodes)
    return list(sets.values())


def _in_pieces(
    ops: Any,
    copying: Callable[[Job], dict[str, Any]],
    present: list[_Item],
    wanted: list[_Item],
    most_nodes: int,
    job: _OnPiece,
) -> dict[str, Any]:
    """The merged results of `job` on pieces that together hold each wanted item once.

    It cuts the model down, and leaves only the last piece.
    """
    kept = {(item.kind, item.tag) for item in wanted}
    nodes = {node for item in wanted for node in item.nodes}
    for item in present:
        if (item.kind, item.tag) not in kept:
            ops.remove(item.kind, item.tag)
    for node in set(ops.getNodeTags()) - nodes:
        ops.remove("node", node)
    if len(wanted) == 1 or len(nodes) <= most_nodes:
        return job(wanted)
    trim_heap()
    centres = np.array([item.centre for item in wanted])
    order = np.argsort(centres[:, np.ptp(centres, axis=0).argmax()], kind="stable")
    one, other = (
        partial(_in_pieces, ops, copying, wanted, [wanted[i] for i in half], most_nodes, job)
        for half in np.array_split(order, 2)
    )
    return _merged(copying(one), other())


def _merged(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    shared = first.keys() & second.keys()
    return first | second | {key: np.concatenate([first[key], second[key]]) for key in shared}
