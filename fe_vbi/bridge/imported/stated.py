"""What a model file says of its own nodes and cells: sections, supports, springs and masses.

Readers fill this in the file's units and axes. A beam's axes are x along it, z towards its `up`,
and y = z × x.
"""

from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.mesh import Material
from fe_vbi.bridge.terms import Term, in_axes


@dataclass(frozen=True)
class Plate:
    """A shell's section. The factors multiply its material's modulus and density."""

    name: str
    material: str
    thickness: float
    added_mass: float = 0.0
    """The mass that it carries besides its own, for each unit of area."""
    stiffness_factor: float = 1.0
    mass_factor: float = 1.0

    def with_factors(self, stretching: float, bending: float) -> "Plate":
        """A plain plate of the same mass, with these multiples of this one's stiffnesses."""
        if not min(stretching, bending) > 0:
            raise ValueError("its factors on stiffness must be positive")
        thicker = (bending / stretching) ** 0.5
        return replace(
            self,
            thickness=self.thickness * thicker,
            stiffness_factor=self.stiffness_factor * stretching / thicker,
            mass_factor=self.mass_factor / thicker,
        )

    def scaled(self, length: float, mass: float) -> "Plate":
        added = self.added_mass * mass / length**2
        return replace(self, thickness=self.thickness * length, added_mass=added)


@dataclass(frozen=True)
class Bar:
    """A beam's section, in its principal axes. The factors are as for a `Plate`."""

    name: str
    material: str
    area: float
    inertia_y: float
    inertia_z: float
    torsion: float
    shear_areas: tuple[float, ...] = (0.0, 0.0)
    """The areas for shear along y and z. Zero stands for no shear deformation."""
    moduli: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)
    """Section moduli for the fibres towards +y, +z, −y and −z. Zero where it is not known."""
    added_mass: float = 0.0
    """The mass that it carries besides its own, for each unit of length."""
    stiffness_factor: float = 1.0
    mass_factor: float = 1.0
    shear_modulus: float = 0.0
    """G / E, where the file gives a G apart from Poisson's ratio. Otherwise zero."""
    consistent_mass: bool = False
    truss: bool = False

    @classmethod
    def rod(cls, name: str, material: str, area: float, torsion: float = 0.0) -> "Bar":
        """A member with pinned ends, whose inertia therefore has no effect."""
        slight = 1e-6 * area**2
        return cls(name, material, area, area**2, area**2, torsion or slight, truss=True)

    def scaled(self, length: float, mass: float) -> "Bar":
        return replace(
            self,
            area=self.area * length**2,
            inertia_y=self.inertia_y * length**4,
            inertia_z=self.inertia_z * length**4,
            torsion=self.torsion * length**4,
            shear_areas=tuple(area * length**2 for area in self.shear_areas),
            moduli=tuple(modulus * length**3 for modulus in self.moduli),
            added_mass=self.added_mass * mass / length,
        )

    def turned(self, quarters: int) -> "Bar":
        """The same section in axes that are turned about x, from y towards z."""
        bar = replace(self, moduli=self.moduli[quarters:] + self.moduli[:quarters])
        if quarters % 2 == 0:
            return bar
        shear = self.shear_areas[::-1]
        return replace(bar, inertia_y=self.inertia_z, inertia_z=self.inertia_y, shear_areas=shear)


class Role(Enum):
    SPRING = "spring"
    CONSTRAINT = "constraint"
    MASS = "mass"


@dataclass(frozen=True)
class Attachment:
    """A spring, constraint or mass of the file's. It is left out if its `cell` is ignored."""

    term: Term
    role: Role
    where: str
    cell: int | None = None


@dataclass(eq=False)
class Stated:
    """All that a file states besides geometry. Dictionaries are by cell, unless they say not."""

    materials: dict[str, Material | str] = field(default_factory=dict)
    """By name: each material, or the message that says why it cannot be used."""
    sections: dict[int, Plate | Bar] = field(default_factory=dict)
    ups: dict[int, Floats] = field(default_factory=dict)
    offsets: dict[int, Floats] = field(default_factory=dict)
    """(2, 3): from a beam's two nodes to its centroid. A shell has the same vector twice."""
    releases: dict[int, Floats] = field(default_factory=dict)
    """(2, 6): the stiffness between each end of a beam and its node, infinite if not released."""
    release_ups: dict[int, Floats] = field(default_factory=dict)
    """The z of the releases' axes, which need not be the section's principal one."""
    spread_mass: dict[int, float] = field(default_factory=dict)
    """Mass that is added to a cell, in all."""
    attachments: list[Attachment] = field(default_factory=list)
    explained: set[int] = field(default_factory=set)
    """The cells that are springs, masses or dashpots, and so need no section."""
    supports: dict[int, list[Floats]] = field(default_factory=dict)
    """By node: each direction (6,) that is held."""
    faults: dict[int, str] = field(default_factory=dict)
    """Why a cell cannot be used as the file has it."""
    support_fault: str = ""
    notes: list[str] = field(default_factory=list)
    """What changes the stiffness or the mass and is left out or simplified, each with its line."""
    length_unit: str = ""
    force_unit: str = ""
    up: str = ""
    against_gravity: str = ""
    """The axis that a gravity load shows to be upwards. It only helps to guess."""

    def converted(self, length: float, force: float, rotation: Floats) -> "Stated":
        """In SI, and in the axes that are the rows of `rotation`."""
        mass, turn = force / length, in_axes(rotation)
        per_length = np.array([1 / length] * 3 + [1.0] * 3)
        scaled = {section: section.scaled(length, mass) for section in set(self.sections.values())}

        def material(m: Material) -> Material:
            return Material(m.E * force / length**2, m.poisson, m.density * mass / length**3)

        def attachment(a: Attachment) -> Attachment:
            weights, value = a.term.weights @ turn.T * per_length, a.term.value * force * length
            return replace(a, term=Term(a.term.nodes, weights, value))

        return replace(
            self,
            materials={
                k: m if isinstance(m, str) else material(m) for k, m in self.materials.items()
            },
            sections={cell: scaled[section] for cell, section in self.sections.items()},
            ups={cell: rotation @ up for cell, up in self.ups.items()},
            release_ups={cell: rotation @ up for cell, up in self.release_ups.items()},
            offsets={cell: length * ends @ rotation.T for cell, ends in self.offsets.items()},
            releases={k: v * force * length * per_length**2 for k, v in self.releases.items()},
            spread_mass={cell: amount * mass for cell, amount in self.spread_mass.items()},
            attachments=[attachment(a) for a in self.attachments],
            supports={node: [turn @ d for d in held] for node, held in self.supports.items()},
        )

    def renumbered(self, into: Ints) -> "Stated":
        """With each node replaced by the one that it has been merged `into`."""
        supports: dict[int, list[Floats]] = {}
        for node, held in self.supports.items():
            supports.setdefault(int(into[node]), []).extend(held)
        attachments = [replace(a, term=on_nodes(a.term, into)) for a in self.attachments]
        return replace(self, supports=supports, attachments=attachments)


def on_nodes(term: Term, new: Ints) -> Term:
    """The term with each node replaced by its entry in `new`."""
    return replace(term, nodes=tuple(new[list(term.nodes)].tolist()))
