"""Materials and sizes as a project file gives them."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field, PlainValidator

from fe_vbi.bridge.mesh import Material
from fe_vbi.inputs import Measure, OneOrMore, Table, choose

FIXED, FREE = "fixed", "free"

Modulus = Annotated[float, Measure("Pa", 1e8, 2e12, "200 GPa")]
Poisson = Annotated[float, Measure("", 0, 0.49, "0.3")]
Density = Annotated[float, Measure("kg/m^3", 200, 25_000, "2500 kg/m^3")]
Span = Annotated[float, Measure("m", 0.5, 1000, "25 m")]
PlateThickness = Annotated[float, Measure("m", 0.002, 0.3, "25 mm")]
PlateWidth = Annotated[float, Measure("m", 0.03, 3, "400 mm")]
LineMass = Annotated[float, Measure("kg/m", 1, 1e6, "500 kg/m")]
Skew = Annotated[float, Measure("rad", -1.2218, 1.2218, "30 deg")]
Number = Annotated[int, Field(ge=1, strict=True)]


class MaterialTable(Table):
    """A linear, isotropic material. The defaults are for structural steel."""

    E: Modulus = 200e9
    """Young's modulus, in Pa."""
    poisson: Poisson = 0.3
    """Poisson's ratio."""
    density: Density = 7850.0
    """Mass, not weight, for each unit of volume, in kg/m³."""

    @property
    def material(self) -> Material:
        return Material(self.E, self.poisson, self.density)


@dataclass(frozen=True)
class _FixedFreeOr:
    measure: Measure

    def __call__(self, value: Any) -> str | float:
        if isinstance(value, str) and value.strip()[:1].isalpha():
            return choose(value, (FIXED, FREE), "restraint")
        return self.measure.parse(value)


def _restraint(stiffness: Measure) -> PlainValidator:
    return PlainValidator(_FixedFreeOr(stiffness))


Restraint = Annotated[str | float, _restraint(Measure("N/m", 1e4, 1e14, "2000 kN/mm"))]
TurningRestraint = Annotated[str | float, _restraint(Measure("N*m/rad", 1e3, 1e15, "5e9 N*m/rad"))]
Spans = Annotated[tuple[Span, ...], OneOrMore, Field(min_length=1, max_length=200)]
Numbers = Annotated[tuple[Number, ...], OneOrMore, Field(min_length=1)]
