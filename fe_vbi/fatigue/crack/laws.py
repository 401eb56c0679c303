"""Growth laws: da/dN against the range of stress intensity, ΔK."""

import math
import re
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from fe_vbi.errors import InputError
from fe_vbi.fatigue.sn import Segment
from fe_vbi.inputs import Measure, Table, choose, one_of
from fe_vbi.units import INCH, KSI

# The units of length and of stress in which a law's constant is quoted.
_UNITS = {"N, mm": (1e-3, 1e6), "MPa, m": (1.0, 1e6), "ksi, in": (INCH, KSI)}


def _roots_as_powers(typed: Any) -> Any:
    if not isinstance(typed, str):
        return typed
    return re.sub(r"[\s*·-]*(?:√|sqrt)\s*(?:\((\w+)\)|(\w+))", r"*\1\2^0.5", typed)


_ROOTS = BeforeValidator(_roots_as_powers)
Threshold = Annotated[float, Measure("Pa*m^0.5", 0, 2e7, "2 MPa*m^0.5"), _ROOTS]
Toughness = Annotated[float, Measure("Pa*m^0.5", 5e6, 1e9, "80 MPa*m^0.5"), _ROOTS]
Constant = Annotated[float, Measure("", 1e-60, 1e-3, "5.21e-13")]
Exponent = Annotated[float, Measure("", 1, 12, "3")]


class GrowthLaw(Table):
    """Paris's law, da/dN = C·ΔKᵐ, in one stage or two."""

    name: str = "user law"
    """The name that results give it."""
    C: Constant
    """The constant of Paris's law, in `units`."""
    m: Exponent = 3.0
    """The exponent of Paris's law."""
    units: Annotated[str, one_of(*_UNITS)]
    """The units of C: growth in mm with ΔK in N/mm^1.5, m with MPa√m, or inches with ksi√in."""
    lower_C: Constant | None = None
    """The constant of a steeper stage, which holds below the ΔK at which the two meet."""
    lower_m: Exponent | None = None
    """The exponent of the lower, steeper stage."""
    threshold: Threshold = 0.0
    """Each cycle whose ΔK is under this gives no growth."""

    @model_validator(mode="after")
    def _stages_make_sense(self) -> Self:
        if (self.lower_C is None) != (self.lower_m is None):
            raise InputError("give both lower_C and lower_m, or neither")
        if self.lower_m is not None and self.lower_m < self.m + 0.1:
            raise InputError("lower_m must be larger than m: the lower stage is the steeper")
        if 0 < self.threshold < 1e4:
            raise InputError('give the threshold with its unit, such as "63 N/mm^1.5"')
        _, one_metre, slope = self.segments[0]
        if not 1e-11 < (rate := (20e6 / one_metre) ** slope) < 1e-4:
            raise InputError(
                f"this law gives {rate:.2g} m a cycle at ΔK = 20 MPa√m, where steel has about "
                "1e-7: check C and its units"
            )
        return self

    @property
    def segments(self) -> tuple[Segment, ...]:
        """The stages from the top down, as growth in m = (ΔK / one_cycle_range)^slope."""
        length, stress = _UNITS[self.units]
        intensity = stress * math.sqrt(length)
        upper = Segment(self.threshold, intensity * (self.C * length) ** (-1 / self.m), self.m)
        if self.lower_C is None or self.lower_m is None:
            return (upper,)
        meeting = intensity * (self.C / self.lower_C) ** (1 / (self.lower_m - self.m))
        one_metre = intensity * (self.lower_C * length) ** (-1 / self.lower_m)
        lower = Segment(self.threshold, one_metre, self.lower_m)
        return upper._replace(lowest=max(meeting, self.threshold)), lower


# BS 7910's are for welded steel in air; its two-stage laws for a stress ratio of 0.5 or more.
_BS_7910 = {"units": "N, mm", "threshold": 63e6 * math.sqrt(1e-3)}
_TWO_STAGE = _BS_7910 | {"m": 2.88, "lower_m": 5.10}
LAWS: dict[str, dict[str, Any]] = {
    "cover plate": {"C": 2.05e-10, "units": "ksi, in"},
    "BS 7910": _BS_7910 | {"C": 5.21e-13},
    "BS 7910 two-stage": _TWO_STAGE | {"C": 1.29e-12, "lower_C": 2.10e-17},
    "BS 7910 two-stage mean": _TWO_STAGE | {"C": 5.86e-13, "lower_C": 4.80e-18},
}


def growth_law(typed: Any) -> Any:
    """The law that a name stands for. Anything else is left to be read as a table."""
    if not isinstance(typed, str):
        return typed
    name = choose(typed, LAWS, "growth law")
    return GrowthLaw(name=name, **LAWS[name])


Law = Annotated[GrowthLaw, BeforeValidator(growth_law)]
