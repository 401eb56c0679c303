"""The keys of a detail that say how it resists fatigue."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from fe_vbi.errors import InputError
from fe_vbi.fatigue.categories import PARTIAL_FACTORS, Category
from fe_vbi.fatigue.crack.table import Crack
from fe_vbi.fatigue.inspections import Fleet, Inspection
from fe_vbi.fatigue.sn import SNCurve
from fe_vbi.inputs import Measure, Table, choose


def _named_factor(typed: Any) -> Any:
    if isinstance(typed, str) and typed.strip()[:1].isalpha():
        return PARTIAL_FACTORS[choose(typed, PARTIAL_FACTORS, "partial factor")]
    return typed


PartialFactor = Annotated[float, Measure("", 0.5, 3, "1.35"), BeforeValidator(_named_factor)]


class Strength(Table):
    """A detail's S-N curve, its crack, and what inspections have found."""

    category: Category | None = None
    """The S-N curve: "AASHTO E'", "EN 71", "EN shear 100", "concrete 45 MPa", or a table of your
    own. In a table, `based_on` names a curve of which only some constants change."""
    partial_factor: PartialFactor = 1.0
    """Divides the curve's stresses: a number, or a case of EN 1993-1-9 such as "safe life, high
    consequence". Crack growth and reliability leave it out."""
    crack: Crack | None = None
    """A crack at the detail. Giving it asks for a life by crack growth."""
    inspections: Annotated[tuple[Inspection, ...], Field(max_length=200)] = ()
    """Past inspections, which update the reliability."""
    fleet: Fleet | None = None
    """Other details of the same kind in which no crack was found. They update the reliability."""

    @model_validator(mode="after")
    def _keys_have_something_to_act_on(self) -> Self:
        if self.category is None and self.partial_factor != 1:
            raise InputError("partial_factor has no meaning without a category")
        if (self.inspections or self.fleet) and not self.has_life:
            raise InputError("inspections and fleet need a category or a crack")
        if self.crack is None and self.measured_crack:
            raise InputError("a crack was found, so S-N curves no longer apply: add a crack table")
        return self

    @property
    def has_life(self) -> bool:
        """Whether any life is asked for."""
        return self.category is not None or self.crack is not None

    @property
    def curve(self) -> SNCurve | None:
        """The S-N curve with its partial factor."""
        return self.category.factored(self.partial_factor) if self.category else None

    @property
    def measured_crack(self) -> Inspection | None:
        """The latest inspection that found a crack."""
        with_cracks = [inspection for inspection in self.inspections if inspection.found]
        return max(with_cracks, key=lambda inspection: inspection.age, default=None)
