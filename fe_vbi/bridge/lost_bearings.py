"""Bearings that have softened, or are lost. Only their vertical restraint is changed."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fe_vbi.arrays import Ints
from fe_vbi.basis.supports import support_x
from fe_vbi.bridge.clusters import cluster_numbers
from fe_vbi.bridge.frames import unit
from fe_vbi.bridge.gauge import Gauge, Movement, Reaction, Reading
from fe_vbi.bridge.location import AXES, Location
from fe_vbi.bridge.mesh import FREEDOMS, UPWARD, Mesh, Spring
from fe_vbi.bridge.structure import Structure
from fe_vbi.bridge.support_lines import bearing_nodes, node_held_up
from fe_vbi.errors import InputError

_ONE_BEARING = 0.5  # m between the nodes of its seat
_RIGID = 1e14  # N/m


def with_softer_bearings(
    structure: Structure,
    locations: Sequence[Location],
    support: int,
    girder: int | None,
    share: float | None,
    spring: float | None,
) -> Structure:
    """Leave each chosen bearing a `share` of its vertical stiffness, or give it a `spring` in N/m.

    `support` and `girder` count from 1. With no `girder`, every bearing of the support is chosen.
    """
    if structure.assembly:
        raise InputError("a script's bearings are its own. Free or soften this one in the script")
    seats = _seats(structure, support, girder)
    if share == 1:
        return structure
    mesh, new_stiffness = structure.mesh, {}
    for seat in seats:
        for node in seat.tolist():
            before = _vertical_stiffness(mesh, node)
            if share and before >= _RIGID:
                raise InputError(
                    "a rigid bearing has no stiffness to take a share of. Give what it has now, "
                    'as spring = "50 MN/m", or stiffness = 0 if it is lost'
                )
            new_stiffness[node] = spring / len(seat) if spring else share * before if share else 0.0
    is_changed = np.isin(mesh.supports[:, 0], list(new_stiffness)) & (mesh.supports[:, 1] == UPWARD)
    softer = (Spring(node, AXES["z"], k) for node, k in new_stiffness.items() if k)
    mesh = replace(
        mesh,
        supports=mesh.supports[~is_changed],
        springs=(*(s for s in mesh.springs if node_held_up(s) not in new_stiffness), *softer),
        stiffness_terms=tuple(
            t for t in mesh.stiffness_terms if node_held_up(t) not in new_stiffness
        ),
    )
    gauges = tuple(
        _reaction_on_springs(gauge, location, new_stiffness)
        if location.quantity == "reaction"
        else gauge
        for gauge, location in zip(structure.gauges, locations, strict=True)
    )
    return replace(structure, mesh=mesh, gauges=gauges)


def _seats(structure: Structure, support: int, girder: int | None) -> list[Ints]:
    """The nodes of each bearing at this support, or only of that under this girder."""
    mesh, lines, nodes = structure.mesh, structure.support_lines, bearing_nodes(structure)
    if support > len(lines):
        raise InputError(f"support = {support} is off the bridge, which has {len(lines)}")
    x, y = mesh.alignment.to_road(mesh.points[nodes, :2]).T
    is_here = np.argmin([np.abs(support_x(line, y) - x) for line in lines], axis=0) == support - 1
    nodes, y = nodes[is_here], y[is_here]
    # Bearings are counted as they were built, whichever have been lost since.
    built_y = lines[support - 1][:, 1]
    bearing = cluster_numbers(built_y, _ONE_BEARING)[np.abs(built_y - y[:, None]).argmin(axis=1)]
    seats = {int(number) + 1: nodes[bearing == number] for number in np.unique(bearing)}
    chosen = [s for n, s in seats.items() if girder in (None, _girder_on(structure, s) or n)]
    if not chosen:
        under = f" under girder {girder}" if girder else ""
        raise InputError(f"support {support} has no bearing{under}")
    return chosen


def _girder_on(structure: Structure, seat: Ints) -> int:
    """The girder whose plates stand on these nodes, or 0 if the mesh does not say."""
    mesh = structure.mesh
    cells = mesh.shell_cells[np.isin(mesh.shells, seat).any(axis=1)]
    girders = structure.parts.girder[cells]
    return int(np.bincount(girders[girders > 0], minlength=1).argmax())


def _vertical_stiffness(mesh: Mesh, node: int) -> float:
    if mesh.held[node, UPWARD]:
        return math.inf
    terms = [t for t in mesh.stiffness_terms if node_held_up(t) == node]
    of_terms = sum(term.value * term.weights[0, UPWARD] ** 2 for term in terms)
    return float(sum(s.stiffness for s in mesh.springs if node_held_up(s) == node) + of_terms)


def _reaction_on_springs(
    gauge: Gauge, location: Location, new_stiffness: dict[int, float]
) -> Gauge:
    """The gauge with the force in each new spring, in place of what held that node up before."""
    up, readings, changed_nodes = np.eye(FREEDOMS)[UPWARD], list[Reading](), set[int]()
    for reading in gauge.readings:
        if isinstance(reading, Movement | Reaction) and reading.node in new_stiffness:
            changed_nodes.add(reading.node)
            readings.append(replace(reading, weights=reading.weights * (1 - up)))
        else:
            readings.append(reading)
    upward = unit(np.array(location.direction or AXES["z"]))[UPWARD]
    readings += [
        Movement(node, -new_stiffness[node] * upward * up) for node in sorted(changed_nodes)
    ]
    return replace(gauge, readings=tuple(readings))
