"""The cross-section of a member: from its plates, or from its properties."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from fe_vbi.bridge.materials import PlateThickness
from fe_vbi.bridge.mesh import BeamSection, Material
from fe_vbi.bridge.shapes import ShapeName, shape_named
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, Table

Size = Annotated[float, Measure("m", 0.005, 40, "600 mm")]
Inertia = Annotated[float, Measure("m^4", 1e-12, 1e3, "9.8e8 mm^4")]
SectionModulus = Annotated[float, Measure("m^3", 1e-9, 1e2, "2.8e6 mm^3")]

_PROPERTIES = ("area", "inertia_y", "inertia_z", "torsion")


class Web(Table):
    """A web plate."""

    depth: Size
    """The clear depth between the flanges, in m, measured vertically."""
    thickness: PlateThickness
    """The web's thickness, in m."""


class Flange(Table):
    """A flange plate."""

    width: Size
    """The flange's width from tip to tip, in m."""
    thickness: PlateThickness
    """The flange's thickness, in m."""


class Box(Table):
    """A rectangular hollow section."""

    depth: Size
    """The overall depth, in m."""
    width: Size
    """The overall width, in m."""
    thickness: PlateThickness
    """The thickness of all four walls, in m."""


@dataclass(frozen=True)
class Properties:
    """A section's constants in SI. An unknown modulus is infinite, and an unknown distance zero."""

    area: float
    inertia_y: float
    inertia_z: float
    torsion: float
    below: float = 0.0
    """From the centroid to the bottom face."""
    above: float = 0.0
    """From the centroid to the top face."""
    bottom_modulus: float = np.inf
    top_modulus: float = np.inf
    side_modulus: float = np.inf

    def beam(self, material: Material) -> BeamSection:
        return BeamSection(material, self.area, self.inertia_y, self.inertia_z, self.torsion)


class MemberSection(Table):
    """A member's section: a `shape`, an I of `web` and flanges, a `box`, or `area` and inertias.

    With only an `area` it is a bar, such as a cable or a brace, which takes axial force alone.
    """

    shape: ShapeName | None = None
    """A rolled shape, such as "W24x76" or "HEB400". Any but an I is taken as a bar."""
    web: Web | None = None
    """The web of an I-section."""
    flange: Flange | None = None
    """Both flanges of an I-section, or the bottom one if `top_flange` is given."""
    top_flange: Flange | None = None
    """The top flange of an I-section whose flanges differ."""
    box: Box | None = None
    """A hollow section."""
    area: Annotated[float, Measure("m^2", 1e-6, 50, "9000 mm^2")] | None = None
    """The area of a section that is given by its properties, in m²."""
    inertia_y: Inertia | None = None
    """The second moment of area, in m⁴, for bending in the plane of the member's depth. That plane
    is vertical unless the member is turned by `up`."""
    inertia_z: Inertia | None = None
    """The second moment of area for bending sideways, in m⁴."""
    torsion: Inertia | None = None
    """Saint-Venant's torsion constant, in m⁴."""
    depth: Size | None = None
    """The overall depth of a section that is given by its properties, in m. The centroid is taken
    at mid-depth."""
    section_modulus: SectionModulus | None = None
    """Moment over the stress on the bottom face, in m³. By default it follows from the depth."""
    top_section_modulus: SectionModulus | None = None
    """Moment over the stress on the top face, in m³. By default it follows from the depth."""

    @model_validator(mode="after")
    def _given_one_way(self) -> Self:
        is_i = bool(self.web or self.flange or self.top_flange)
        listed = [key for key in (*_PROPERTIES, "depth") if getattr(self, key)]
        if is_i + bool(self.shape) + bool(self.box) + bool(listed) != 1:
            raise InputError("give one of: shape; web and flange; box; or area, with its inertias")
        if is_i and not (self.web and self.flange):
            raise InputError("an I-section needs both web and flange")
        if self.box and 2 * self.box.thickness >= min(self.box.depth, self.box.width):
            raise InputError("the box's walls are so thick that they meet")
        bends = self.section_modulus or self.top_section_modulus or listed != ["area"]
        if listed and bends and (lacking := [key for key in _PROPERTIES if key not in listed]):
            raise InputError(f"a member that bends also needs {', '.join(lacking)}")
        return self

    @property
    def is_bar(self) -> bool:
        """Whether it takes axial force alone."""
        if self.shape:
            return shape_named(self.shape).form != "I"
        return self.area is not None and self.inertia_y is None

    @property
    def top_width(self) -> float:
        """The width of its top flange, in m. It is 0 where only its constants are known."""
        flange = self.top_flange or self.flange
        return flange.width if flange else self._constants()[-1]

    @cached_property
    def properties(self) -> Properties:
        """Its area, inertias and moduli."""
        area, inertia_y, inertia_z, torsion, below, above, width = self._constants()
        return Properties(
            *(area, inertia_y, inertia_z, torsion, below, above),
            self.section_modulus or (inertia_y / below if below else np.inf),
            self.top_section_modulus or (inertia_y / above if above else np.inf),
            2 * inertia_z / width if width else np.inf,
        )

    def _constants(self) -> tuple[float, ...]:
        """Area, inertias about y and z, torsion, distances to the bottom and top, and width."""
        rolled = shape_named(self.shape) if self.shape else None
        if rolled and not self.is_bar:
            web = Web(
                depth=rolled.depth - 2 * rolled.flange_thickness, thickness=rolled.web_thickness
            )
            flange = Flange(width=rolled.width, thickness=rolled.flange_thickness)
            _, plates_alone, *rest = MemberSection(web=web, flange=flange)._constants()
            return rolled.area, rolled.inertia or plates_alone, *rest
        if self.web and self.flange:
            bottom, top = self.flange, self.top_flange or self.flange
            b = np.array([bottom.width, self.web.thickness, top.width])
            h = np.array([bottom.thickness, self.web.depth, top.thickness])
            z, areas = np.cumsum(h) - h / 2, b * h
            below = float(np.average(z, weights=areas))
            squares = (h**2 / 12 + (z - below) ** 2, b**2 / 12, np.minimum(b, h) ** 2 / 3)
            iy, iz, j = (float(areas @ square) for square in squares)
            return float(areas.sum()), iy, iz, j, below, float(h.sum()) - below, float(b.max())
        if self.box:
            d, w, t = self.box.depth, self.box.width, self.box.thickness
            clear_d, clear_w = d - 2 * t, w - 2 * t
            iy, iz = (w * d**3 - clear_w * clear_d**3) / 12, (d * w**3 - clear_d * clear_w**3) / 12
            bredt = 2 * t * ((d - t) * (w - t)) ** 2 / (d + w - 2 * t)
            return d * w - clear_d * clear_w, iy, iz, bredt, d / 2, d / 2, w
        area, half = rolled.area if rolled else self.area or 0.0, (self.depth or 0.0) / 2
        slight = 1e-6 * area**2  # A bar's ends are released, but OpenSees needs an inertia.
        iy, iz, j = (value or slight for value in (self.inertia_y, self.inertia_z, self.torsion))
        return area, iy, iz, j, half, half, 0.0


def _named_or_table(typed: Any) -> Any:
    return {"shape": typed} if isinstance(typed, str) else typed


SectionOrShape = Annotated[MemberSection, BeforeValidator(_named_or_table)]
