"""What is read at a place, as weights on the stresses, forces and movements of a mesh."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.basis import Response
from fe_vbi.bridge.location import Location
from fe_vbi.bridge.mesh import FREEDOMS, Mesh
from fe_vbi.errors import about


@dataclass(frozen=True, eq=False)
class ShellReading:
    """Σ weights ∘ σ, for the stress tensor σ (3, 3) in global axes at one place in a shell.

    `depth` runs from -1 to 1 along the shell's normal, and `natural` likewise along its edges.
    """

    shell: int
    weights: Floats
    depth: float = 0.0
    natural: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True, eq=False)
class BeamReading:
    """`weights` (12,) times the forces on a beam's two ends, in its own axes."""

    beam: int
    weights: Floats


@dataclass(frozen=True, eq=False)
class Movement:
    """`weights` (6,) times a node's movements and rotations."""

    node: int
    weights: Floats


@dataclass(frozen=True, eq=False)
class Reaction:
    """`weights` (6,) times the forces and moments that rigid supports exert on a node."""

    node: int
    weights: Floats


Reading = ShellReading | BeamReading | Movement | Reaction


@dataclass(frozen=True, eq=False)
class Gauge:
    """One response: the sum of its readings.

    `direct` (deck points,) is the part of the response to one newton downwards that no node's
    movement shows, as when the wheel stands inside the very beam that is read.
    """

    response: Response
    readings: tuple[Reading, ...]
    direct: Floats | None = None

    @classmethod
    def at(
        cls,
        location: Location,
        point: Floats,
        readings: Iterable[Reading],
        direct: Floats | None = None,
    ) -> "Gauge":
        """The gauge with the name and unit of `location`, drawn at `point`."""
        x, y, z = map(float, point)
        return cls(Response(location.name, location.unit, (x, y, z)), tuple(readings), direct)


def gauges_for(
    locations: Iterable[Location], gauge: Callable[[Location], Gauge]
) -> tuple[Gauge, ...]:
    """A gauge for each location. A refusal names the detail."""
    gauges = []
    for location in locations:
        with about(f'Detail "{location.name}"', end="."):
            gauges.append(gauge(location))
    return tuple(gauges)


def movements_of(row: Floats) -> tuple[Movement, ...]:
    """A row of weights on all freedoms, as a reading for each node that has any."""
    by_node = row.reshape(-1, FREEDOMS)
    nodes = np.flatnonzero(by_node.any(axis=1)).tolist()
    return tuple(Movement(node, by_node[node]) for node in nodes)


def beam_weights(quantity: str, along: float) -> Floats:
    """Weights on a beam's end forces for a force or moment at the fraction `along` of its length.

    Tension and sagging are positive, and shear is dM/dx.
    """
    weights = np.zeros(2 * FREEDOMS)
    if quantity == "moment":
        weights[[4, 10]] = 1 - along, -along
    elif quantity == "shear":
        weights[[2, 8]] = 1 - along, -along
    else:
        weights[[0, 6]] = along - 1, along
    return weights


def reaction_readings(mesh: Mesh, node: int, weights: Floats) -> list[Reading]:
    """The reaction at a node, from its rigid supports and its springs to the ground alike."""
    readings: list[Reading] = [Reaction(node, weights)] if node in mesh.supports[:, 0] else []
    for spring in mesh.springs:
        if spring.node == node and spring.other is None:
            along = np.roll([*spring.direction, 0.0, 0.0, 0.0], 3 * spring.rotational)
            readings.append(Movement(node, -spring.stiffness * (weights @ along) * along))
    return readings
