"""A user's OpenSees model as the survey found it, and its conversion to SI and our axes."""

from collections.abc import Sequence
from functools import cached_property
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import model_validator
from scipy import sparse

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.bridge.imported.base import ImportedBridge
from fe_vbi.bridge.mesh import FREEDOMS, freedoms_of
from fe_vbi.errors import InputError
from fe_vbi.inputs import unit_of
from fe_vbi.units import unit_factor

_PLANE_ROTATION = 5  # A plane frame's third freedom turns about z.


class OpenSeesBridge(ImportedBridge):
    """A user's own OpenSees model. Its basis is never cached: no key could see all that a program
    reads."""

    is_cached: ClassVar[bool] = False

    force_unit: Annotated[str, unit_of("N")]
    """The model's unit of force, such as "N", "kN" or "kip". Its unit of time is the second."""
    gravity: bool = False
    """Whether to take the stiffness in the state in which the script ends, after its dead-load
    analysis. Cables stiffen and arches soften under that load. By default the model is taken
    unloaded."""

    @model_validator(mode="after")
    def _one_eigen_route(self) -> Self:
        if self.eigen != "scipy":
            raise InputError("leave out eigen: ops.eigen is not safe with every user's constraints")
        return self


class Surveyed:
    """A user's model, from the `reply` of its survey. Nodes go by index, and elements by tag.

    Matrices are in SI but on the model's own freedoms, six places to a node. `turn` takes those to
    our axes.
    """

    def __init__(self, reply: dict[str, Any], bridge: OpenSeesBridge) -> None:
        self._reply, self.bridge = reply, bridge
        self.length = unit_factor(bridge.length_unit, "m")
        self.force = unit_factor(bridge.force_unit, "N")
        self.points: Floats = bridge.to_bridge(reply["coordinates"])
        self.alignment = bridge.arc
        """The road's line. It is set again once the deck is known."""
        self.held: Bools = reply["held"].ravel()
        self.is_deformed: bool = reply["deformed"]
        self.is_prestressed = bool(len(reply["prestressed"]))
        """Whether an analysis changed a stiffness that is nonetheless taken unloaded."""
        self.tags: Ints = reply["tags"]
        self.one_sided: Ints = np.unique(reply["one-sided"])
        """The nodes whose stiffness depends on which way they move."""
        self.nonlinear_dashpots: Ints = np.unique(reply["nonlinear dashpots"])
        """The nodes whose damping depends on their velocity, and so is left out."""
        self._index = {tag: index for index, tag in enumerate(reply["tags"].tolist())}
        self.elements: dict[int, tuple[str, list[int]]] = {
            tag: (kind, self.nodes(nodes)) for tag, kind, nodes in reply["elements"]
        }
        dimensions, count = reply["kinds"].T[:, :, None]
        if (dimensions == 2).any() and "z" in (bridge.up[-1], bridge.along[-1]):
            raise InputError('A model in two dimensions has no z axis: set up = "y".')
        own = np.arange(FREEDOMS)
        self.exists: Bools = (own < count).ravel()
        self._component: Ints = np.where(
            (dimensions == 2) & (own == 2), _PLANE_ROTATION, own
        ).ravel()
        self.scale: Floats = np.where(self._component < 3, self.length, 1.0)
        """SI units in one of the model's, for the movement of each freedom."""
        self.force_scale: Floats = self.force * self.length / self.scale
        """SI units in one of the model's, for the force or moment on each freedom."""

    def nodes(self, tags: Sequence[int]) -> list[int]:
        try:
            return [self._index[tag] for tag in tags]
        except KeyError as missing:
            raise InputError(f"node {missing.args[0]} is not in the model") from None

    def freedoms(self, nodes: Sequence[int]) -> Ints:
        """The freedoms that these nodes have, in OpenSees's order."""
        places = freedoms_of(np.array(nodes))
        return places[self.exists[places]]

    def response(self, element: int, name: str) -> Floats:
        """(components, the element's freedoms): in the model's units, for SI movements."""
        freedoms = self.freedoms(self.elements[element][1])
        return self._reply[f"read {element} {name}"] / self.scale[freedoms]

    @cached_property
    def turn(self) -> sparse.csr_array:
        """(6 × nodes, 6 × nodes): movements or forces in our axes, from the model's."""
        own = np.flatnonzero(self.exists)
        component = self._component[own]
        rows = (own - own % FREEDOMS + 3 * (component // 3))[:, None] + np.arange(3)
        values = self.bridge.rotation.T[component % 3]
        size = (len(self.exists), len(self.exists))
        turn = sparse.csr_array((values.ravel(), (rows.ravel(), np.repeat(own, 3))), shape=size)
        turn.eliminate_zeros()
        return turn

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        return self._in_si(self._matrix("stiffness"))

    @cached_property
    def turned_stiffness(self) -> sparse.csr_array:
        """The stiffness in our axes."""
        return sparse.csr_array(self.turn @ self.stiffness @ self.turn.T)

    @cached_property
    def mass(self) -> sparse.csr_array:
        return self._in_si(
            self._matrix("mass") + sparse.diags_array(self._reply["node mass"].ravel())
        )

    @cached_property
    def damping(self) -> sparse.csr_array:
        """The damping matrix of the elements' materials."""
        return self._in_si(self._matrix("damping"))

    @cached_property
    def constraints(self) -> sparse.csr_array:
        """CᵀC, up to the weight of each constraint."""
        return self._in_si(self._matrix("constraints"))

    def _matrix(self, name: str) -> sparse.csr_array:
        rows, columns, values = self._reply[name].T
        size = (len(self.exists), len(self.exists))
        return sparse.csr_array((values, (rows.astype(int), columns.astype(int))), shape=size)

    def _in_si(self, matrix: sparse.sparray) -> sparse.csr_array:
        left, right = sparse.diags_array(self.force_scale), sparse.diags_array(1 / self.scale)
        return sparse.csr_array(left @ matrix @ right)

    @cached_property
    def shell_tags(self) -> list[int]:
        return [tag for tag, (kind, _) in self.elements.items() if "shell" in kind.lower()]

    @cached_property
    def member_tags(self) -> list[int]:
        """The elements with two nodes apart."""
        ends = {tag: nodes for tag, (_, nodes) in self.elements.items() if len(nodes) == 2}
        return [tag for tag in ends if np.ptp(self.points[ends[tag]], axis=0).max() > 1e-6]

    @cached_property
    def shells(self) -> Ints:
        """(shells, 4): the corners of each. A triangle repeats its last."""
        shells = (self.elements[tag][1] for tag in self.shell_tags)
        corners = [[*nodes[:3], nodes[2 if len(nodes) in (3, 6) else 3]] for nodes in shells]
        return np.array(corners, np.int64).reshape(-1, 4)

    def members(self, *, beams_only: bool = False) -> Ints:
        """(members, 2): the ends of each, or only of those that are beams."""
        members = (self.elements[tag] for tag in self.member_tags)
        pairs = [nodes for kind, nodes in members if not beams_only or "beam" in kind.lower()]
        return np.array(pairs, np.int64).reshape(-1, 2)

    def element_stiffness(self, tags: Sequence[int], nodes: Ints, axes: Floats) -> Floats:
        """(elements, 6n, 6n) on their n `nodes`, in SI and their own `axes`. It is zero for an
        element whose section was not surveyed."""
        count, size = len(tags), FREEDOMS * nodes.shape[1]
        own = self._surveyed("element stiffness", tags, (24, 24))[:, :size, :size]
        # `turn` has a block for each node, so these are the blocks, one under another.
        blocks = self.turn @ (
            np.tile(np.eye(FREEDOMS), (len(self.points), 1)) / self.scale[:, None]
        )
        same_node = np.kron(np.eye(nodes.shape[1]), np.ones((FREEDOMS, FREEDOMS)))
        to_ours = np.tile(blocks[freedoms_of(nodes)], nodes.shape[1]) * same_node
        to_local = (axes[:, None] @ to_ours.reshape(count, size // 3, 3, size)).reshape(own.shape)
        return self.force * self.length * to_local @ own @ to_local.mT

    def areas(self, tags: Sequence[int]) -> Floats:
        """The area of each of these members in m², or zero where OpenSees does not give one."""
        return self._surveyed("element area", tags, ()) * self.length**2

    def _surveyed(self, name: str, tags: Sequence[int], shape: tuple[int, ...]) -> Floats:
        by_tag = dict(
            zip(self._reply.get("element tag", ()), self._reply.get(name, ()), strict=True)
        )
        return np.array([by_tag.get(tag, np.zeros(shape)) for tag in tags]).reshape(-1, *shape)

    def couplings(self, pairs: Ints) -> Floats:
        """(pairs, 6, 6): in our axes, the forces on the first node as the second moves."""
        own = FREEDOMS * pairs[:, :, None] + np.arange(FREEDOMS)
        rows, columns = np.broadcast_arrays(own[:, 0, :, None], own[:, 1, None, :])
        return self.turned_stiffness[rows.ravel(), columns.ravel()].reshape(rows.shape)
