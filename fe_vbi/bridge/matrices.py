"""A structure's matrices, and the probes that read it.

The freedoms are six for each node, held or not, in SI and our axes. The equations are what is left
of them once supports and constraints have been taken out.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Response
from fe_vbi.bridge.mesh import FREEDOMS, Mesh, freedoms_of


@dataclass(frozen=True, eq=False)
class Probes:
    """What is read. Each response is its row times the nodes' movements, plus its direct term."""

    responses: tuple[Response, ...]
    rows: sparse.csr_array
    """(probes, freedoms): each response to a unit movement of each freedom."""
    direct: Floats
    """(deck points, probes): what one newton downwards adds without moving any node."""


@dataclass(frozen=True, eq=False)
class System:
    """The stiffness and the mass on the equations."""

    stiffness: sparse.csr_array
    mass: sparse.csr_array
    equation_points: Floats
    """(equations, 3): the position of each equation's node, in m."""
    spread: sparse.csr_array
    """(freedoms, equations): the nodes' movements from a solution."""

    @property
    def motion(self) -> sparse.csr_array:
        """(3 × nodes, equations): the nodes' translations from a solution."""
        return self.spread[np.flatnonzero(np.arange(self.spread.shape[0]) % FREEDOMS < 3)]


@dataclass(frozen=True, eq=False)
class Dashpots:
    """Viscous damping in parts of a structure, beside that of its modes."""

    matrix: sparse.csr_array
    """(freedoms, freedoms), N·s/m."""
    tuned: Ints
    """The freedoms of tuned masses, on which the bridge's own damping does not act."""
    mass: Floats
    """Each tuned mass, in kg."""
    stiffness: Floats
    """The stiffness of the spring that carries each tuned mass, in N/m."""


@dataclass(frozen=True, eq=False)
class Elements:
    """Elements of one kind. Each is a rotated copy of one of a few distinct `specimens`.

    `axes` (elements, 3, 3) are each one's local axes, and `specimen` is its row of `specimens`.
    """

    nodes: Ints
    axes: Floats
    specimen: Ints
    specimens: Floats

    def turned(self, rows: Floats, elements: Ints) -> Floats:
        """Rows (elements, r, n) that act on local freedoms, made to act on global ones."""
        triples = rows.reshape(len(rows), rows.shape[1] * rows.shape[2] // 3, 3)
        return (triples @ self.axes[elements]).reshape(rows.shape)


NO_ELEMENTS = Elements(np.zeros((0, 2), int), np.zeros((0, 3, 3)), np.zeros(0, int), np.zeros(0))


@dataclass(frozen=True, eq=False)
class Assembly:
    """The system to solve, and what reactions and stresses are recovered with."""

    mesh: Mesh
    system: System
    stiffness: sparse.csr_array
    """(freedoms, freedoms): the stiffness before supports are taken out, for reactions."""
    shells: Elements = NO_ELEMENTS
    beams: Elements = NO_ELEMENTS
    beam_stiffness: Floats = field(default_factory=lambda: np.zeros((0, 12, 12)))
    """(beam specimens, 12, 12): the stiffness of each, in local axes."""
    resultants: Floats = field(default_factory=lambda: np.zeros((0, 4, 6, 24)))
    """(shell specimens, 4 Gauss points, 6, 24): the membrane forces and moments for a unit movement
    of each local freedom. They are NaN where none was asked for."""


def scattered(rows: Floats, nodes: Ints, node_count: int) -> sparse.csr_array:
    """`rows` (r, 6n), each on the freedoms of its own `nodes` (r, n), as rows on all freedoms."""
    row, own = np.nonzero(rows)
    size = (len(rows), FREEDOMS * node_count)
    return sparse.csr_array((rows[row, own], (row, freedoms_of(nodes)[row, own])), shape=size)
