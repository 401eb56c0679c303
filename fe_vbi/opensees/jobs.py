"""What the child process does. Each job takes the OpenSees module first; see `run_in_child`.

A specimen is one element lying in its own axes. It stands for every element congruent to it.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.errors import SolverError
from fe_vbi.opensees import calls
from fe_vbi.opensees.calls import Command, execute

_SHELL_FREEDOMS = 24
_SPECIMENS_AT_ONCE = 100


def specimen_matrices(
    ops: Any, shells: Floats, beams: Floats, links: Floats, read: Floats
) -> dict[str, Floats]:
    """Stiffness and mass (specimens, 2, n, n) of each kind, and the resultants of shells `read`.

    A row of `shells` is four corners and then the section; the others are a length and a section.
    """
    results: dict[str, Floats] = {}
    results["shells"] = np.zeros((len(shells), 2, _SHELL_FREEDOMS, _SHELL_FREEDOMS))
    for matrices, row in zip(results["shells"], shells, strict=True):
        size = 6 * len(_corners(row))
        matrices[:, :size, :size] = _stiffness_and_mass(ops, _shell(1, row), size)
    for name, make, rows in (("beams", calls.beam, beams), ("links", calls.link, links)):
        results[name] = np.zeros((len(rows), 2, 12, 12))
        for matrices, (length, *section) in zip(results[name], rows.tolist(), strict=True):
            nodes = [("node", 1, 0.0, 0.0, 0.0), ("node", 2, length, 0.0, 0.0)]
            element = make(1, (1, 2), (0.0, 0.0, 1.0), section)
            matrices[:] = _stiffness_and_mass(ops, [*nodes, *element], 12)
    results["resultants"] = np.zeros((len(read), 4, 6, _SHELL_FREEDOMS))
    for first in range(0, len(read), _SPECIMENS_AT_ONCE):
        some = slice(first, first + _SPECIMENS_AT_ONCE)
        results["resultants"][some] = _resultants(ops, read[some])
    return results


def whole_model_modes(ops: Any, commands: list[Command], nodes: int, count: int) -> dict[str, Any]:
    """OpenSees's own lowest `count` eigenvalues, with shapes (count, nodes, 6)."""
    execute(ops, commands)
    ops.constraints("Plain")
    ops.numberer("RCM")
    calls.sparse_system(ops)
    eigenvalues = np.array(ops.eigen(count))
    tags = range(1, nodes + 1)
    shapes = [[ops.nodeEigenvector(tag, mode + 1) for tag in tags] for mode in range(count)]
    return {"eigenvalues": eigenvalues, "shapes": np.array(shapes)}


def _corners(row: Floats) -> list[list[float]]:
    corners = row[:12].reshape(4, 3).tolist()
    return corners[:3] if corners[2] == corners[3] else corners


def _node_tags(tag: int, row: Floats) -> range:
    return range(4 * tag, 4 * tag + len(_corners(row)))


def _shell(tag: int, row: Floats) -> Iterator[Command]:
    for node, corner in zip(_node_tags(tag, row), _corners(row), strict=True):
        yield ("node", node, *corner)
    yield from calls.plate_section(tag, row[12:].tolist())
    yield calls.shell(tag, _node_tags(tag, row), tag, (1.0, 0.0, 0.0))


def _stiffness_and_mass(ops: Any, element: Iterable[Command], size: int) -> Floats:
    execute(ops, [*calls.NEW_MODEL, *element])
    matrices = []
    for mass, stiffness in ((0.0, 1.0), (1.0, 0.0)):
        calls.linear_analysis(ops, "Plain")
        ops.integrator("GimmeMCK", mass, 0.0, stiffness)
        ops.analysis("Transient")
        ops.analyze(1, 0.0)  # This only forms the matrix: a free element cannot be solved.
        matrices.append(np.reshape(ops.printA("-ret"), (size, size)))
    return np.array(matrices)


def _resultants(ops: Any, rows: Floats) -> Floats:
    """N11, N22, N12, M11, M22, M12 at the Gauss points, for a unit value of each freedom in turn.

    A triangle has the mean of its Gauss points at all four.
    """
    execute(ops, calls.NEW_MODEL)
    for tag, row in enumerate(rows, 1):
        execute(ops, _shell(tag, row))
    nodes = [_node_tags(tag, row) for tag, row in enumerate(rows, 1)]
    for freedom, pulse in enumerate(np.eye(_SHELL_FREEDOMS).tolist()):
        ops.timeSeries("Path", freedom + 1, "-dt", 1.0, "-values", 0.0, *pulse, 0.0)
        ops.pattern("Plain", freedom + 1, freedom + 1)
        for tags in nodes:
            if freedom // 6 < len(tags):
                ops.sp(tags[freedom // 6], freedom % 6 + 1, 1.0)
    _add_one_equation(ops, len(rows) + 1)
    calls.linear_analysis(ops, "Transformation")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    resultants = np.zeros((len(rows), 4, 6, _SHELL_FREEDOMS))
    for freedom in range(_SHELL_FREEDOMS):
        if ops.analyze(1) != 0:
            raise SolverError("OpenSees could not find the stress resultants of a shell.")
        for index in range(len(rows)):
            points = np.reshape(ops.eleResponse(index + 1, "stresses"), (-1, 8))[:, :6]
            resultants[index, :, :, freedom] = points if len(points) == 4 else points.mean(axis=0)
    return resultants


def _add_one_equation(ops: Any, tag: int) -> None:
    """OpenSees cannot take a step when every freedom is imposed, so add a spring to solve for."""
    for node in (1, 2):
        ops.node(node, 0.0, 0.0, 0.0)
        ops.fix(node, node - 1, 1, 1, 1, 1, 1)
    ops.uniaxialMaterial("Elastic", 1, 1.0)
    ops.element("zeroLength", tag, 1, 2, "-mat", 1, "-dir", 1)
