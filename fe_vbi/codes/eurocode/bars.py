"""What a reinforcing bar adds to its check: tension stiffening, and a bend."""

from typing import Annotated

from fe_vbi.codes.formulas import term
from fe_vbi.codes.steps import Step
from fe_vbi.inputs import Measure, Ratio, Stress, Table


class TensionStiffening(Table):
    """The concrete between the cracks, which raises a bar's stress at a crack (EN 1994-2)."""

    tensile_strength: Stress
    """The concrete's mean tensile strength f_ctm, such as "3.2 MPa"."""
    section_ratio: Annotated[float, Measure("", 1, 10, "1.3")]
    """α: the area times the inertia of the cracked section, over those of the steel alone."""
    reinforcement: Annotated[float, Measure("", 1e-3, 0.1, "1.5 %")]
    """ρ: the area of the bars over that of the slab."""
    dead_stress: Stress
    """The bar's tension in the cracked section under the lasting loads, such as "80 MPa"."""
    factor: Ratio = 0.2
    """The k of k f_ctm / (α ρ): by default 0.2."""

    def steps(self) -> tuple[Step, Step]:
        """The added stress Δσ_s, and the factor k_s on every range.

        The code scales the stress at the greater moment down to the lesser moment. The dead load's
        is taken as the greater, which errs on the safe side.
        """
        added = self.factor * self.tensile_strength / (self.section_ratio * self.reinforcement)
        numbers = (
            f"{term(self.factor)} × {term(self.tensile_strength, 'Pa')} "
            f"/ ({term(self.section_ratio)} × {term(self.reinforcement)})"
        )
        key = "" if "factor" in self.model_fields_set else "check.details.tension_stiffening.factor"
        clause, ratio = "EN 1994-2, 6.8.5.4", f"1 + {{Δσ_s}} / {term(self.dead_stress, 'Pa')}"
        what, working = "Factor on every range", "by the bar's dead-load stress"
        return (
            Step(
                "Δσ_s", "Tension stiffening", added, "Pa", "k f_ctm / (α ρ)", numbers, clause, key
            ),
            Step("k_s", what, 1 + added / self.dead_stress, "", working, ratio, clause),
        )


def bend_factor(mandrel_over_bar: float) -> Step:
    """ζ, which multiplies the strength of a bent bar."""
    value, formula = min(0.35 + 0.026 * mandrel_over_bar, 1.0), term(mandrel_over_bar)
    formula, clause = f"min(0.35 + 0.026 × {formula}, 1)", "EN 1992-1-1, Table 6.3N"
    return Step("ζ", "Factor on a bent bar's strength", value, "", "", formula, clause)
