"""What is read from a piece of a user's model that is small enough for dense matrices."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.mesh import FREEDOMS
from fe_vbi.errors import InputError, SolverError
from fe_vbi.opensees.calls import linear_analysis

_SMALL = 1e-7  # an imposed movement that leaves any element in its linear range
_NUDGE = 1e-9  # radians, or of the model's size
_SPARE_TAG = 2_100_000_000  # far from any that a user's own time series would have
_SAME = 1e-3  # a smaller relative change of stiffness is ignored
_ROUNDING = 1e-9
_NEVER_ONE_SIDED = re.compile("shell|^elastic", re.IGNORECASE)


def matrices(
    ops: Any, index: dict[int, int], size: float, *, deformed: bool, loaded: bool
) -> dict[str, Any]:
    """Rows of (freedom, freedom, value) for the stiffness, mass, damping and constraints.

    It also gives the "one-sided" nodes, whose stiffness depends on which way they move, those with
    "nonlinear dashpots", and the "prestressed" equations. `size` is the whole model's length.
    """
    matrix = _start_forming(ops)
    places = {
        equation: (tag, freedom)
        for tag in ops.getNodeTags()
        for freedom, equation in enumerate(ops.nodeDOFs(tag))
    }
    tags, node_freedom = np.array([places[equation] for equation in range(len(places))]).T
    freedoms = FREEDOMS * np.array([index[tag] for tag in tags]) + node_freedom
    turning = node_freedom >= np.array([len(ops.nodeCoord(tag)) for tag in tags.tolist()])
    same_kind = 2 * (freedoms // FREEDOMS) + turning
    deformed_stiffness = matrix(0.0, 1.0) if deformed and not loaded else None
    if not loaded:
        ops.reset()
    constraints, stiffness, mass = matrix(0.0, 0.0), matrix(0.0, 1.0), matrix(1.0, 0.0)
    if (
        deformed_stiffness is not None
        and (changed := _changed(stiffness, deformed_stiffness, same_kind)).size
    ):
        raise InputError(
            f"The model is nonlinear at node {tags[changed[0]]}, and an analysis has left it "
            "with another stiffness than it had unloaded. If that analysis is of its dead load, "
            "set gravity = true. If its loads are to be forgotten, call ops.reset()."
        )
    if loaded:  # Under load, a corotational beam's tangent is not quite symmetric.
        stiffness = (stiffness + stiffness.T) / 2
    # Short elements change little, even under a thrust that would buckle the whole.
    prestressed = _changed(
        stiffness,
        stiffness if deformed_stiffness is None else deformed_stiffness,
        same_kind,
        _ROUNDING,
    )
    kinds = map(ops.eleType, as_list(ops.getEleTags()))
    imposed = list(zip(tags.tolist(), (node_freedom + 1).tolist(), strict=True))
    is_elastic = all(map(_NEVER_ONE_SIDED.search, kinds))
    damping = 0 * mass if is_elastic else _dashpots(ops, constraints)
    results = {"prestressed": prestressed}
    one_sided = [np.zeros(0, np.int64)]
    nudge = (
        np.random.default_rng(0).normal(size=len(node_freedom))
        * np.where(turning, 1, size)
        * _NUDGE
    )
    if not loaded and not is_elastic:
        for movement in (nudge, -nudge):
            ops.reset()
            _move(ops, imposed, movement)
            nudged = _start_forming(ops)(0.0, 1.0)
            one_sided.append(freedoms[_changed(stiffness, nudged, same_kind)] // FREEDOMS)
    nonlinear = np.zeros(0, np.int64)
    if damping.any():
        ops.reset()
        _move(ops, imposed, nudge, seconds=size * _NUDGE)
        nonlinear = _changed(damping, _start_forming(ops)(0.0, 0.0, 1.0) - constraints, same_kind)
        damping[nonlinear], damping[:, nonlinear] = 0.0, 0.0
    results["nonlinear dashpots"] = freedoms[nonlinear] // FREEDOMS
    for name, dense in (
        ("constraints", constraints),
        ("stiffness", stiffness - constraints),
        ("mass", mass - constraints),
        ("damping", damping),
    ):
        rows, columns = np.nonzero(dense)
        results[name] = np.stack([freedoms[rows], freedoms[columns], dense[rows, columns]], axis=1)
    return results | {"one-sided": np.concatenate(one_sided)}


def _dashpots(ops: Any, constraints: Floats) -> Floats:
    """The damping of the elements' own materials."""
    damping = _start_forming(ops)(0.0, 0.0, 1.0) - constraints
    if not damping.any():
        return damping
    # Any modalDamping would be counted too, and OpenSees lets it be cleared only after `eigen`.
    with suppress(ops.OpenSeesError):
        ops.eigen("-fullGenLapack", 1)
    ops.modalDampingQ(0.0)
    return _start_forming(ops)(0.0, 0.0, 1.0) - constraints


def as_list(tags: int | list[int] | None) -> list[int]:
    """OpenSees gives a single tag bare, and none as None."""
    return [tags] if isinstance(tags, int) else list(tags or [])


def _changed(before: Floats, after: Floats, same_kind: Ints, limit: float = _SAME) -> Ints:
    """The equations whose stiffness differs by over `limit` of the largest of the `same_kind`."""
    group = np.unique(same_kind, return_inverse=True)[1]
    greatest = np.zeros(len(same_kind))
    np.maximum.at(greatest, group, np.maximum(abs(before.diagonal()), abs(after.diagonal())))
    scale = np.sqrt(np.outer(greatest[group], greatest[group]))
    return np.flatnonzero((np.abs(after - before) > limit * scale).any(axis=1))


def _start_forming(ops: Any) -> Callable[..., Floats]:
    """A function that gives m·M + k·K + d·(damping) + CᵀC for its arguments m, k and d."""
    linear_analysis(ops, "Penalty", 1.0, 1.0)
    ops.integrator("GimmeMCK", 0.0, 0.0, 0.0)
    ops.analysis("Transient")
    ops.initialize()

    def matrix(mass: float, stiffness: float, damping: float = 0.0) -> Floats:
        ops.integrator("GimmeMCK", mass, damping, stiffness)
        values = np.array(ops.printA("-ret"))
        return values.reshape(ops.systemSize(), -1)

    return matrix


def responses(ops: Any, tag: int, wanted: set[str], *, loaded: bool) -> dict[str, Any]:
    """For one element: each response (components, freedoms) to a unit value of each freedom.

    The response "" stands for the forces on its nodes, in the model's axes.
    """
    nodes = ops.eleNodes(tag)
    if not loaded:
        ops.reset()
    stiffness = _start_forming(ops)(0.0, 1.0)
    equations = [equation for node in nodes for equation in ops.nodeDOFs(node)]
    results = {f"read {tag} ": stiffness[np.ix_(equations, equations)]}
    names = wanted - {""}
    if not names:
        return results
    freedoms = [(node, k + 1) for node in nodes for k in range(len(ops.nodeDOFs(node)))]
    values: dict[str, list[list[float]]] = {name: [] for name in names}
    start = np.array([ops.nodeDisp(node, k) for node, k in freedoms])
    # Once at rest, and then with each freedom alone moved a little.
    for movement in _SMALL * np.eye(len(freedoms) + 1, len(freedoms), -1):
        if not loaded:
            ops.reset()
        _move(ops, freedoms, start + movement)
        ops.reactions()  # Some shells form their stresses only now.
        for name in names:
            values[name].append(ops.eleResponse(tag, *name.split()))
    for name, (at_rest, *moved) in values.items():
        if not at_rest:
            raise InputError(f'Element {tag} ({ops.eleType(tag)}) has no response "{name}".')
        results[f"read {tag} {name}"] = (np.array(moved) - at_rest).T / _SMALL
    return results


def element_matrices(ops: Any, tags: list[int], *, loaded: bool) -> dict[str, Any]:
    """For elements that share no node: the stiffness of each, with six places to a node, and the
    area of each member that has the parameter "A"."""
    if not loaded:
        ops.reset()
    assembled = _start_forming(ops)(0.0, 1.0)
    stiffness, areas = np.zeros((len(tags), 4 * FREEDOMS, 4 * FREEDOMS)), np.zeros(len(tags))
    for row, tag in enumerate(tags):
        by_node = [ops.nodeDOFs(node) for node in as_list(ops.eleNodes(tag))]
        places = [
            FREEDOMS * n + k
            for n, equations_of_node in enumerate(by_node)
            for k in range(len(equations_of_node))
        ]
        equations = np.concatenate(by_node)
        stiffness[row][np.ix_(places, places)] = assembled[np.ix_(equations, equations)]
        if re.search("truss|beam", ops.eleType(tag), re.IGNORECASE):
            ops.parameter(_SPARE_TAG + row, "element", tag, "A")
            areas[row] = ops.getParamValue(_SPARE_TAG + row)
    return {"element tag": np.array(tags), "element stiffness": stiffness, "element area": areas}


def _move(
    ops: Any, freedoms: list[tuple[int, int]], movement: Floats, seconds: float = 0.0
) -> None:
    """Take every freedom to its `movement` from rest, and leave it there unheld.

    If that takes some `seconds`, it is left with a velocity too.
    """
    ops.timeSeries("Constant", _SPARE_TAG)
    ops.pattern("Plain", _SPARE_TAG, _SPARE_TAG)
    for (node, freedom), value in zip(freedoms, movement.tolist(), strict=True):
        ops.sp(node, freedom, value)
    linear_analysis(ops, "Penalty", 1e40, 1.0)  # The first weight is that of imposed movements.
    ops.integrator(*(("Newmark", 0.5, 0.25) if seconds else ("LoadControl", 1.0)))
    ops.analysis("Transient" if seconds else "Static")
    if (ops.analyze(1, seconds) if seconds else ops.analyze(1)) != 0:
        raise SolverError("OpenSees could not find the response of an element to a small movement.")
    ops.remove("loadPattern", _SPARE_TAG)
    ops.remove("timeSeries", _SPARE_TAG)
