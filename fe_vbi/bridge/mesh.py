"""A finite-element mesh as plain arrays, in SI units with z up. Indices count from zero."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.basis import Alignment, Geometry
from fe_vbi.bridge.terms import Term
from fe_vbi.errors import InputError

FREEDOMS = 6  # at each node: movements along x, y and z, then rotations about them
UPWARD = 2  # the freedom of movement along z
MOST_NODES = 200_000


def _empty(*shape: int, dtype: type = float) -> Callable[[], Any]:
    return lambda: np.zeros((0, *shape), dtype)


@dataclass(frozen=True)
class Material:
    """A linear, isotropic material: Young's modulus in Pa, Poisson's ratio, and density in
    kg/m³."""

    E: float
    poisson: float
    density: float

    @property
    def shear_modulus(self) -> float:
        return self.E / (2 * (1 + self.poisson))

    @property
    def is_steel(self) -> bool:
        """Stiff enough to be steel or wrought iron, and so part of the fatigue map."""
        return self.E >= 150e9


@dataclass(frozen=True)
class ShellSection:
    """A plate whose mid-surface passes through its nodes. Its thickness is in m."""

    material: Material
    thickness: float
    modulus_along: float | None = None
    """For a cracked slab: Young's modulus along each shell's first edge. Poisson's ratio is then
    zero, and the other moduli are the material's."""


@dataclass(frozen=True)
class BeamSection:
    """A straight beam. `inertia_y` resists bending in the plane of its axis and `up`.

    Mass is lumped at the ends unless `consistent_mass` is set.
    """

    material: Material
    area: float
    inertia_y: float
    inertia_z: float
    torsion: float
    consistent_mass: bool = False
    shear_areas: tuple[float, float] = (0.0, 0.0)
    """The areas for shear along its y and z, in m². With zero, or with a released end, the beam has
    no shear deformation."""


@dataclass(frozen=True)
class Spring:
    """Acts along or, if `rotational`, about a unit `direction`, in N/m or N·m/rad.

    It joins `node` to the ground, or to an `other` node at the same place.
    """

    node: int
    direction: tuple[float, float, float]
    stiffness: float
    other: int | None = None
    rotational: bool = False


@dataclass(frozen=True, eq=False)
class Group:
    """A named part of a mesh."""

    nodes: Ints = field(default_factory=_empty(dtype=np.int64))
    shells: Ints = field(default_factory=_empty(dtype=np.int64))
    beams: Ints = field(default_factory=_empty(dtype=np.int64))


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes, elements, supports and the deck. All but `points` may be left out."""

    points: Floats
    """(nodes, 3): the x, y and z of each node, in m."""
    shells: Ints = field(default_factory=_empty(4, dtype=np.int64))
    """(shells, 4): the corner nodes of each shell. A triangle repeats its last node."""
    shell_section: Ints = field(default_factory=_empty(dtype=np.int64))
    """(shells,): the index of each one's section."""
    shell_sections: tuple[ShellSection, ...] = ()
    beams: Ints = field(default_factory=_empty(2, dtype=np.int64))
    """(beams, 2): the end nodes of each beam."""
    beam_section: Ints = field(default_factory=_empty(dtype=np.int64))
    beam_sections: tuple[BeamSection, ...] = ()
    beam_up: Floats = field(default_factory=_empty(3))
    """(beams, 3): a vector in each beam's local x-z plane. See `upright`."""
    links: Ints = field(default_factory=_empty(2, dtype=np.int64))
    """(links, 2): pairs of nodes, apart or together, that move as one rigid body."""
    sliding_links: Ints = field(default_factory=_empty(2, dtype=np.int64))
    """(links, 2): as links, for one node above another, but free to slip along the road."""
    supports: Ints = field(default_factory=_empty(2, dtype=np.int64))
    """(held freedoms, 2): a node, and which of its six freedoms is held."""
    springs: tuple[Spring, ...] = ()
    mass_nodes: Ints = field(default_factory=_empty(dtype=np.int64))
    added_mass: Floats = field(default_factory=_empty())
    """The mass at each of `mass_nodes`, in kg. A node may be listed more than once."""
    deck_cells: Ints = field(default_factory=_empty(4, dtype=np.int64))
    """Nodes that carry wheels: (cells, 4) like `shells`, or (cells, 2) along a line."""
    alignment: Alignment = field(default_factory=Alignment)
    groups: Mapping[str, Group] = field(default_factory=dict)
    beam_releases: Bools = field(default_factory=_empty(2, 2, dtype=bool))
    """(beams, 2 ends, 2): whether an end takes no moment about the beam's own y, and its own z.
    Empty if no beam has a release. Twist is never released."""
    stiffness_terms: tuple[Term, ...] = ()
    """Springs and constraints that `springs` and `links` cannot express."""
    mass_terms: tuple[Term, ...] = ()
    """Masses that are offset, turn, or act in only some directions."""

    @property
    def released(self) -> Bools:
        """`beam_releases`, with a row for every beam."""
        given = len(self.beam_releases)
        return self.beam_releases if given else np.zeros((len(self.beams), 2, 2), bool)

    @property
    def hinges(self) -> set[tuple[int, int]]:
        """For each beam's end that takes no sagging moment: its node, and the other end's."""
        beams, ends = np.nonzero(self.released[:, :, 0])
        here, there = self.beams[beams, ends], self.beams[beams, 1 - ends]
        return set(zip(here.tolist(), there.tolist(), strict=True))

    @property
    def is_triangle(self) -> Bools:
        return self.shells[:, 2] == self.shells[:, 3]

    @property
    def shell_cells(self) -> Ints:
        """Each shell's place among the cells of `geometry`, where triangles come second."""
        return np.argsort(np.argsort(self.is_triangle, kind="stable"))

    @property
    def thickness(self) -> Floats:
        """(shells,): the thickness of each shell, in m."""
        return np.array([section.thickness for section in self.shell_sections])[self.shell_section]

    @property
    def held(self) -> Bools:
        """(nodes, 6): which freedoms the supports hold."""
        held = np.zeros((len(self.points), FREEDOMS), bool)
        held[self.supports[:, 0], self.supports[:, 1]] = True
        return held

    @property
    def nodal_mass(self) -> Floats:
        """(nodes,): the added mass at each node, in kg."""
        return np.bincount(self.mass_nodes, self.added_mass, len(self.points)).astype(float)

    @property
    def geometry(self) -> Geometry:
        """What is drawn: quadrilaterals, triangles and beams, each in the mesh's order."""
        triangle = self.is_triangle
        return Geometry(self.points, self.shells[~triangle], self.shells[triangle, :3], self.beams)

    def road_axes(self, points: Floats) -> Floats:
        """(..., 3, 3): at each point, rows that point along the road, to its left, and up."""
        x = self.alignment.to_road(points[..., :2])[..., 0]
        angle = self.alignment.heading_at(x)
        cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros_like(angle)
        rows = [[cos, sin, zero], [-sin, cos, zero], [zero, zero, zero + 1]]
        return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


def upright(points: Floats, beams: Ints) -> Floats:
    """The usual `beam_up`: z, or x for a beam that is vertical."""
    axis = points[beams[:, 1]] - points[beams[:, 0]]
    vertical = np.hypot(axis[:, 0], axis[:, 1]) < 1e-3 * np.abs(axis[:, 2])
    return np.where(vertical[:, None], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0])


def check_size(nodes: float, advice: str) -> None:
    """Refuse a mesh that is too large, before it is made."""
    if nodes > MOST_NODES:
        raise InputError(
            f"The mesh would have about {nodes:,.0f} nodes, and the limit is {MOST_NODES:,}. "
            + advice
        )


def place(point: Floats) -> str:
    """A point as messages give it."""
    x, y, z = np.round(point, 3) + 0.0
    return f"x = {x:g} m, y = {y:g} m, z = {z:g} m"


def freedoms_of(nodes: Ints) -> Ints:
    """(..., 6n): the freedoms of each row of nodes (..., n)."""
    freedoms = FREEDOMS * nodes[..., None] + np.arange(FREEDOMS)
    return freedoms.reshape(*nodes.shape[:-1], FREEDOMS * nodes.shape[-1])
