"""The Manual's lives at its four levels, their update, and the serviceability index."""

import math

from scipy.special import ndtr, ndtri

from fe_vbi.codes.formulas import term
from fe_vbi.codes.mbe.ranges import KEY, Ranges
from fe_vbi.codes.mbe.rules import IMPORTANCE, LEVELS, RESISTANCE_FACTORS, Mbe
from fe_vbi.codes.steps import Step, overridden
from fe_vbi.errors import warn
from fe_vbi.fatigue import SNCurve
from fe_vbi.fatigue.categories import aashto_category

SUBSCRIPTS = dict(zip(LEVELS, ("min", "ev1", "ev2", "mean"), strict=True))  # in a level's symbols
_RATINGS = (
    ("excellent", "continue routine inspection"),
    ("good", "continue routine inspection"),
    ("moderate", "continue routine inspection"),
    ("fair", "inspect more often"),
    ("poor", "assess often"),
    ("critical", "retrofit, replace or reassess"),
)
_INDEX, _UPDATE = "MBE 7.2.6", "MBE 7.2.7.2.3"


def resistance_factors(curve: SNCurve, rules: Mbe) -> dict[str, Step]:
    """R_R at each level."""
    usual = RESISTANCE_FACTORS.get(aashto_category(curve) or "")
    if not (usual or rules.resistance_factors):
        warn(
            f"The Manual has no R_R for {curve.name}, so all four of its lives take 1. "
            f"To tell them apart, give {KEY}.resistance_factors."
        )
    steps = {}
    for place, (level, subscript) in enumerate(SUBSCRIPTS.items()):
        value, what = usual[place] if usual else 1.0, f"Resistance factor, {level} life"
        recalled, given = f"{KEY}.resistance_factors", rules.resistance_factors
        step = Step(
            f"R_R,{subscript}", what, value, "", curve.name, "", "MBE Table 7.2.5.2-1", recalled
        )
        steps[level] = overridden(step, given[place] if given else None)
    return steps


def available_cycles(curve: SNCurve, ranges: Ranges, level: str, resistance: Step) -> Step:
    """N_av = R_R A / Δf_eff³, on the curve's first slope. The mean life leaves R_s out."""
    is_mean = level == "mean"
    stress_range, symbol = (
        ranges["Δf_0"] * (1 if is_mean else ranges["R_s"]),
        "Δf_0" if is_mean else "Δf_eff",
    )
    formula = f"{{{resistance.symbol}}} × {{A}} / {{{symbol}}}^3"
    if curve.slope != 3:
        ratio = f"({term(curve.range, 'Pa')} / {{{symbol}}})^{curve.slope:g}"
        formula = f"{{{resistance.symbol}}} × {term(curve.cycles)} × {ratio}"
    cycles = (
        curve.cycles * (curve.range / stress_range) ** curve.slope if stress_range else math.inf
    )
    what, formula = f"Cycles available, {level} life", formula if stress_range else ""
    symbol, value = f"N_av,{SUBSCRIPTS[level]}", resistance.value * cycles
    return Step(symbol, what, value, formula=formula, clause="MBE 7.2.5.1")


def updated_life(rules: Mbe, level: str, mean_life: float, inspected: float) -> tuple[Step, ...]:
    """The steps to the whole life of a detail that was uncracked at the age `inspected`.

    The lognormal distribution of lives is truncated at that age. The formulas refer to the earlier
    step Y_mean.
    """
    scale, shift, scatter = rules.life_distribution
    chance = rules.update_chances[LEVELS.index(level)]
    deviations = (math.log(inspected / (scale * mean_life)) + shift) / scatter
    # Work with the chance of survival, since that of failure rounds to 1 for an old detail.
    survival_chance = float(ndtr(-deviations))
    life = scale * mean_life * math.exp(-scatter * ndtri((1 - chance) * survival_chance) - shift)

    def recalled(key: str) -> str:
        return "" if key in rules.model_fields_set else f"{KEY}.{key}"

    survival = f"Φ(−(ln({{a_i}} / ({scale:g} × {{Y_t,mean}})) + {shift:g}) / {scatter:g})"
    formula = f"{scale:g} × {{Y_t,mean}} × exp(−{scatter:g} × Φ⁻¹((1 − {{p}}) × {{S}}) − {shift:g})"
    shape = recalled("life_distribution")
    return (
        Step("a_i", "Age when no crack was found", inspected, "years"),
        Step("Y_t,mean", "Whole mean life", mean_life, "years", formula="{a} + {Y_mean}"),
        Step(
            "S",
            "Chance of lasting so long, 1 − P",
            survival_chance,
            "",
            "",
            survival,
            _UPDATE,
            shape,
        ),
        Step("p", "Chance of failure", chance, "", level, "", _UPDATE, recalled("update_chances")),
        Step("Y_t", "Updated whole life", float(life), "years", "", formula, _UPDATE, shape),
    )


def serviceability(
    rules: Mbe, remaining: Step, age: float, load_paths: int, is_continuous: bool
) -> tuple[Step, ...]:
    """G, R and I, and last Q = G R I (Y − a) / max(Y, 100) for a whole life Y and an age a."""

    def factor(symbol: str, what: str, value: float, case: str, key: str) -> Step:
        step = Step(symbol, what, value, "", case, "", _INDEX, f"{KEY}.{key}")
        return overridden(step, getattr(rules, key))

    by_paths = 0.8 if load_paths < 3 else 0.9 if load_paths == 3 else 1.0
    by_span = (1.0, "a continuous span") if is_continuous else (0.9, "a simple span")
    by_road = IMPORTANCE[rules.road], f"{rules.road} road"
    factors = (
        factor("G", "Load path factor", by_paths, f"{load_paths} load paths", "load_path_factor"),
        factor("R", "Redundancy factor", *by_span, "redundancy_factor"),
        factor("I", "Importance factor", *by_road, "importance_factor"),
    )
    index, formula = math.prod(step.value for step in factors), "{G} × {R} × {I}"
    if math.isfinite(years := remaining.value):
        index *= years / max(age + years, 100)
        formula += f" × {{{remaining.symbol}}} / max({{a}} + {{{remaining.symbol}}}, 100 years)"
    recalled = "" if "ratings" in rules.model_fields_set else f"{KEY}.ratings"
    bands = zip(_RATINGS, rules.ratings, strict=False)
    working = ", ".join(f"{name} from {least:g}" for (name, _), least in bands)
    return *factors, Step(
        "Q", "Serviceability index", index, "", working, formula, _INDEX, recalled
    )


def rating(rules: Mbe, index: float) -> tuple[str, str]:
    """The name of the index's band, and what the Manual advises there."""
    return _RATINGS[sum(index < least for least in rules.ratings)]
