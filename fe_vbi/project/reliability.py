"""The [reliability] table: age, traffic over the years, scatter, and the safety that is wanted."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from fe_vbi.errors import InputError
from fe_vbi.fatigue.history import Service
from fe_vbi.fatigue.inspections import Detection
from fe_vbi.fatigue.reliability.variables import COMMON, MODELS, Bias, Cov, Site
from fe_vbi.inputs import Measure, choose, one_of

_NAMES = list(dict.fromkeys(v.name for group in (*MODELS.values(), COMMON) for v in group))
VariableName = Annotated[str, BeforeValidator(lambda typed: choose(typed, _NAMES, "variable"))]


class Reliability(Service):
    """Remaining life and its uncertainty. Every age counts from the bridge's opening."""

    model: Annotated[str, one_of(*MODELS, "none")] = "moses"
    """The set of random variables: that of Moses (the default), of Grundy and Chitty, or of the
    JCSS. "none" gives only the remaining life without scatter."""
    years: Annotated[float, Measure("year", 0.01, 1000, "75 years")] | None = None
    """The age at which the safety index is given, and up to which inspections are planned. By
    default 75 years, or 25 more than `age` if that is later."""
    strength_cov: Cov | None = None
    """The coefficient of variation of the fatigue strength: of the stress at a given life, not of
    the life. By default the model's own, which is 0.15 for "moses"."""
    strength_bias: Bias = 1.0
    """The mean fatigue strength over that of the S-N curve. Code curves are lower bounds, so the
    default of 1 understates the life."""
    target_index: Annotated[float, Measure("", 0, 5, "3")] = 2.0
    """The safety index that defines the safe life and calls for an inspection, by default 2."""
    variables: dict[VariableName, Site] = Field(default_factory=dict)
    """Site values by the variable's name, such as `truck_weight = { mean = 1.1, cov = 0.05 }` or
    `impact = "simulation"`. Naming `fatigue_limit` lets the S-N threshold give infinite lives."""
    bare_static: bool = False
    """Set it if the stresses are static and from plain beam theory, so that the variables of
    "grundy" for the influence peak and the impact apply. Simulated and measured stresses already
    hold both."""
    method: Annotated[str, one_of("closed form", "Monte Carlo", "FORM")] | None = None
    """How the probability of failure is found. By default the closed form where it is exact, and
    otherwise Monte Carlo. Updating and planning are always by Monte Carlo."""
    samples: Annotated[int, Field(ge=1000, le=10_000_000)] = 100_000
    """The number of Monte Carlo samples, by default 100,000."""
    seed: Annotated[int, Field(ge=0, strict=True)] = 1
    """The seed of the Monte Carlo samples, by default 1. The same seed gives the same samples."""
    detection: Detection | None = None
    """How well inspections find cracks. It applies to planned inspections, and to past ones that
    give no detection of their own."""
    resistance_factor: Annotated[float, Measure("", 0.1, 10, "1.2")] = 1.0
    """The resistance factor R_R of the Manual for Bridge Evaluation, by default 1. It multiplies
    the cycles available in the remaining S-N life without scatter, and nothing else."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.horizon <= self.age:
            raise InputError(
                f"years = {self.horizon:g} counts from the opening, so it must be more than "
                f"age = {self.age:g}"
            )
        names = [v.name for v in (*MODELS[self.model], *COMMON)] if self.model in MODELS else []
        for name in self.variables:
            if name not in names:
                known = f": it has {', '.join(names)}" if names else ""
                raise InputError(f'model = "{self.model}" has no variable {name}{known}')
        if "strength" in self.variables and (self.strength_cov, self.strength_bias) != (None, 1):
            raise InputError("give variables.strength, or strength_cov and strength_bias: not both")
        if self.bare_static and self.model != "grundy":
            raise InputError('bare_static has a meaning only for model = "grundy"')
        return self

    @property
    def horizon(self) -> float:
        """`years`, or its default."""
        return max(75.0, self.age + 25) if self.years is None else self.years
