"""The tables that give a mesh file's groups their sections, supports, links and masses."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fe_vbi.bridge.beam.keys import SectionModulus
from fe_vbi.bridge.imported.base import SIGNED_AXES, ImportedBridge
from fe_vbi.bridge.location import Direction
from fe_vbi.bridge.materials import MaterialTable, Modulus, Poisson
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, OneOrMore, Position, Table, choose, one_of, unit_of

FREEDOM_NAMES = ("x", "y", "z", "rx", "ry", "rz")
RELEASES = ("start y", "start z", "end y", "end z")
_SHORTHANDS = {"pinned": FREEDOM_NAMES[:3], "all": FREEDOM_NAMES}


def _freedoms(typed: Any) -> Any:
    words = typed.replace(",", " ").split() if isinstance(typed, str) else typed
    if not isinstance(words, list | tuple):
        return typed
    names = [choose(word, [*FREEDOM_NAMES, *_SHORTHANDS], "freedom") for word in words]
    return tuple(part for name in names for part in _SHORTHANDS.get(name, (name,)))


def _no_unit_weight(density: float) -> float:
    if 0 < density < 100:
        raise InputError('that is no density in kg/m³. Write it like "2500 kg/m^3"')
    return density


Names = Annotated[tuple[str, ...], OneOrMore]
Groups = Annotated[Names, Field(min_length=1)]
Inertia = Annotated[float, Measure("m^4", 1e-16, 1e5, "2.5e9 mm^4")]
ShearArea = Annotated[float, Measure("m^2", 0, 500, "9000 mm^2")]
Offset = Annotated[float, Measure("m", -20, 20, "-750 mm")]


class MeshMaterial(MaterialTable):
    """A linear, isotropic material."""

    E: Modulus
    """Young's modulus, in Pa."""
    poisson: Poisson
    """Poisson's ratio."""
    density: Annotated[
        float, Measure("kg/m^3", 0, 1e5, "7850 kg/m^3"), AfterValidator(_no_unit_weight)
    ]
    """Mass, not weight, for each unit of volume, in kg/m³. Give zero for a part without mass."""


class Section(Table):
    """What shells and beams have in common. A key that is left out has the file's value."""

    group: Groups
    """One group of the mesh, or a list of them."""
    material: str | None = None
    """One of the names in `materials`, or one of the file's materials."""
    offset: Offset = 0.0
    """How far the centroid lies above the nodes, in m. It is joined to them by rigid links. By
    default the file's offset, or else zero."""

    @property
    def missing(self) -> list[str]:
        """The keys of a whole section that are left to the file."""
        keys = ("material", "thickness", "area", "inertia_y", "inertia_z", "torsion")
        return [key for key in keys if getattr(self, key, 0) is None]


class Shells(Section):
    """A section for the quadrilaterals and triangles of a group."""

    thickness: Annotated[float, Measure("m", 5e-4, 5, "12 mm")] | None = None
    """The plate's thickness, in m. By default the file's."""


class Beams(Section):
    """A section for the lines of a group, as beams."""

    area: Annotated[float, Measure("m^2", 1e-7, 500, "1900 mm^2")] | None = None
    """The area of the cross-section, in m². By default the file's."""
    inertia_y: Inertia | None = None
    """The second moment of area for bending in the plane of the beam and `up`, in m⁴."""
    inertia_z: Inertia | None = None
    """The second moment of area for bending out of the plane of the beam and `up`, in m⁴."""
    torsion: Inertia | None = None
    """Saint-Venant's torsion constant, in m⁴."""
    section_modulus: SectionModulus | None = None
    """The section modulus, in m³, for a stress on `face = "bottom"`: the side away from `up`."""
    top_section_modulus: SectionModulus | None = None
    """The section modulus, in m³, for a stress on `face = "top"`."""
    up: Direction | None = None
    """The direction of the section's depth: by default z, or x for a vertical beam. Where part of
    the section is left to the file, it is that axis of the file's section which is nearest to
    this."""
    consistent_mass: bool = False
    """Spread the mass along each beam, in place of lumping it at the ends."""
    shear_areas: tuple[ShearArea, ShearArea] = (0.0, 0.0)
    """The areas for shear across the beam and along `up`, in m². Zero stands for no shear
    deformation."""
    releases: Annotated[tuple[Annotated[str, one_of(*RELEASES)], ...], OneOrMore] = ()
    """The ends of each line that take no moment, in place of the file's releases: "start y" and
    "end y" for the bending of `inertia_y`, and "start z" and "end z" for that of `inertia_z`."""


class AtNodes(Table):
    """Something that applies to each node of a group, or to the node at a point."""

    group: Groups | None = None
    """One group of the mesh, or a list of them."""
    point: tuple[Position, Position, Position] | None = None
    """In place of `group`: the x, y and z of one node, in m."""

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        self.require_one("group", "point")
        return self

    def require_one(self, *keys: str) -> None:
        if sum(getattr(self, key) is not None for key in keys) != 1:
            raise InputError(f"give exactly one of {', '.join(keys)}")


class Supports(AtNodes):
    """Rigid supports."""

    fixed: Annotated[tuple[str, ...], BeforeValidator(_freedoms), Field(min_length=1)]
    """The freedoms held: any of "x y z rx ry rz", or "pinned" (x, y and z) or "all"."""


class Springs(AtNodes):
    """A spring to the ground at each node, or between the ends of each line of no length."""

    direction: Direction
    """The direction that each spring acts along, or turns about."""
    stiffness: Annotated[float, Measure("N/m", 1, 1e18, "500 kN/mm")] | None = None
    """The stiffness of each spring against movement, in N/m."""
    rotational_stiffness: Annotated[float, Measure("N m/rad", 1, 1e18, "90 MN m/rad")] | None = None
    """In place of `stiffness`: that of each spring against turning, in N·m/rad."""

    @model_validator(mode="after")
    def _one_stiffness(self) -> Self:
        self.require_one("stiffness", "rotational_stiffness")
        return self


class Masses(AtNodes):
    """Mass without stiffness, such as surfacing."""

    mass: Annotated[float, Measure("kg", 0, 1e8, "120 kg")] | None = None
    """The mass at each node, in kg."""
    per_length: Annotated[float, Measure("kg/m", 0, 1e6, "600 kg/m")] | None = None
    """In place of `mass`: the mass along the group's lines, in kg/m."""
    per_area: Annotated[float, Measure("kg/m^2", 0, 1e5, "180 kg/m^2")] | None = None
    """In place of `mass`: the mass over the group's shells, in kg/m²."""

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        self.require_one("mass", "per_length", "per_area")
        if self.point and self.mass is None:
            raise InputError("a point has no length or area: give its mass")
        return self


class Links(Table):
    """Rigid links: the lines of a group, or from each of its nodes to the nearest of another."""

    group: Groups
    """One group of the mesh, or a list of them."""
    to: Groups | None = None
    """The group whose nearest node each node of `group` is linked to."""
    sliding: bool = False
    """For one node above another: let them slip along the road, as under a non-composite deck."""


class MeshParts(ImportedBridge):
    """What the groups of a mesh are."""

    length_unit: Annotated[str, unit_of("m")] = ""
    """The unit of the file's coordinates, such as "m", "mm" or "in". It is required, except for a
    SAP2000 or CSiBridge file."""
    up: Annotated[str, one_of(*SIGNED_AXES)] = ""
    """The file's axis that points upwards. It is required, except for a SAP2000 or CSiBridge
    file."""
    force_unit: Annotated[str, unit_of("N")] = ""
    """The unit of force in the file's own materials and springs, such as "N" or "kip". Its masses
    are then in force × s² / length. By default it is found from the materials, with a warning."""
    materials: dict[str, MeshMaterial] = Field(default_factory=dict)
    """Each material, under a name of your choosing. One with the name of a material in the file
    replaces it."""
    shells: tuple[Shells, ...] = ()
    """Sections for shells that have none in the file, or changes to the file's."""
    beams: tuple[Beams, ...] = ()
    """Sections for lines that have none in the file, or changes to the file's. Every line must be a
    beam, a link or a spring, unless it only marks the edge of shells."""
    supports: tuple[Supports, ...] = ()
    """Rigid supports. If any are given, they replace all of the file's own."""
    keep_file_supports: bool = False
    """Keep the file's supports as well, at every node that `supports` does not name."""
    springs: tuple[Springs, ...] = ()
    """Elastic supports and connections."""
    links: tuple[Links, ...] = ()
    """Rigid links, added to the file's own rigid elements, ties and constraints."""
    masses: tuple[Masses, ...] = ()
    """Masses, added to that of the sections."""
    deck: Names = ()
    """The shells that wheels run on, or the beams or nodes of a grillage or a single line.
    "top surface" stands for the highest large, level surface of shells."""
    ignore: Names = ()
    """Groups whose elements are no part of the structure."""
    coincident_nodes: Annotated[str, one_of("refuse", "merge", "keep")] = "refuse"
    """What to do where parts touch but share no nodes: refuse the mesh, join the nodes, or
    leave the parts apart, as at an expansion joint. Where the file gives its own sections, the
    default is to leave them apart, as its program does, with a warning."""
    tolerance: Annotated[float, Measure("m", 1e-7, 0.05, "0.5 mm")] = 5e-4
    """Nodes that are closer than this, in m, count as being at the same place."""
