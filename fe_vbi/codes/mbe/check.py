"""One detail by the Manual: the test for infinite life, then the years that are left."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from fe_vbi.codes.limit_states import curve_constant, fatigue_limit, with_exemption
from fe_vbi.codes.mbe import lives
from fe_vbi.codes.mbe.ranges import KEY, Ranges, heavy_ratio
from fe_vbi.codes.mbe.rules import LEVELS, Mbe
from fe_vbi.codes.service import CyclesInService
from fe_vbi.codes.steps import CodeCheck, Step, Verdict, overridden
from fe_vbi.fatigue import SNCurve
from fe_vbi.fatigue.history import Service
from fe_vbi.plain_json import plain_json

MBE = "AASHTO MBE"
_EDITION = "Manual for Bridge Evaluation, 3rd edition, 2018, section 7"


@dataclass(frozen=True)
class Member:
    """What the Manual asks of a detail beyond its stresses."""

    service: Service
    passages_per_day: float
    """Today's trucks a day, to which the growth and the cap of `service` apply."""
    load_paths: int = 2
    is_continuous: bool = False
    dead_stress: float | None = None
    uncracked_at: float | None = None
    """The age at the latest inspection, if that found no crack."""
    resistance_factor: float | None = None
    """An R_R that replaces the level's. The level is then the highest whose own R_R is
    no greater."""


@dataclass(frozen=True)
class MbeCheck(CodeCheck):
    """A detail under "AASHTO MBE"."""

    effective_range: float = 0.0
    """The effective stress range R_p R_s Δf, Pa."""
    level: str = "minimum"
    """The level of life that decides."""
    remaining_years: float = math.inf
    """The years left from now at that level, and 0 once the life is spent."""
    remaining_by_level: dict[str, float] = field(default_factory=dict)
    """The years left at each of the four levels, before any update by an inspection."""
    damage_to_date: float = 0.0
    """The cycles so far over those available at that level, whatever the threshold."""
    serviceability_index: float = 0.0
    """The fatigue serviceability index Q, which is negative once the life is spent."""
    rating: str = ""
    """The rating of that index, from "excellent" down to "critical"."""
    advice: str = ""
    """What the Manual advises at that rating."""

    @property
    def is_infinite(self) -> bool:
        """Whether the life never ends."""
        return math.isinf(self.remaining_years)

    def to_json(self) -> dict[str, Any]:
        """The check as plain values, in MPa, kN and m. An infinite value is null."""
        findings = {
            "effective_range_mpa": self.effective_range / 1e6,
            "is_infinite": self.is_infinite,
            "level": self.level,
            "remaining_years": self.remaining_years,
            "remaining_years_by_level": self.remaining_by_level,
            "damage_to_date": self.damage_to_date,
            "serviceability_index": self.serviceability_index,
            "rating": self.rating,
            "advice": self.advice,
        }
        return super().to_json() | plain_json(findings)


def check_mbe(ranges: Ranges, curve: SNCurve, rules: Mbe, member: Member) -> MbeCheck:
    """The whole evaluation, from the detail's stress `ranges`."""
    effective, age = ranges["R_s"] * ranges["Δf_0"], member.service.age
    cycles = CyclesInService(member.service, member.passages_per_day, ranges["N_y"], curve.slope)
    *traffic, so_far = cycles.steps()
    what, formula = "Effective stress range", "{R_s} × {Δf_0}"
    steps = [*ranges.steps, Step("Δf_eff", what, effective, "Pa", "", formula, "MBE 7.2.2")]
    steps += [*traffic, so_far, *([curve_constant(curve)] if curve.slope == 3 else [])]
    available, years_left = {}, {}
    factors = lives.resistance_factors(curve, rules)
    if given := member.resistance_factor:
        # The mean life is never meant, since it also drops R_s.
        reached = [level for level in LEVELS[:-1] if factors[level].value <= given + 1e-9]
        rules = rules.model_copy(
            update={"level": max(reached, key=LEVELS.index, default=LEVELS[0])}
        )
    for level, factor in factors.items():
        if level == rules.level:
            factor = overridden(factor, member.resistance_factor)
        available[level] = lives.available_cycles(curve, ranges, level, factor)
        symbol, what = f"Y_{lives.SUBSCRIPTS[level]}", f"Years left if finite, {level} life"
        years_left[level] = cycles.remaining(symbol, what, available[level])
        steps += [factor, available[level], years_left[level]]

    infinite = _infinite_life(ranges, curve, cycles.history.heaviest)
    finite = Verdict(
        f"Finite life ({rules.level})",
        (),
        replace(so_far, working="", formula=""),
        replace(available[rules.level], formula=""),
        governs=not infinite.passes,
        life_years=math.inf if infinite.passes else age + years_left[rules.level].value,
        clause="MBE 7.2.5",
    )
    checks: tuple[Verdict, ...] = (infinite, finite)
    remaining = years_left[rules.level]
    if finite.governs and not finite.passes:
        checks, remaining = _update_spent_life(infinite, finite, rules, member, years_left)
    checks = _with_exemption(checks, ranges, rules, member, cycles.history.heaviest)
    place = next(place for place, check in enumerate(checks) if check.governs)
    if is_infinite := checks[place].life_years == math.inf:
        remaining = replace(remaining, value=math.inf)
    index = lives.serviceability(rules, remaining, age, member.load_paths, member.is_continuous)
    rating, advice = lives.rating(rules, index[-1].value)
    remark = f"{checks[place].remark} The rating is {rating}: {advice}.".strip()
    rated = replace(checks[place], sequel=checks[place].sequel + index, remark=remark)
    return MbeCheck(
        MBE,
        _EDITION,
        tuple(steps),
        (*checks[:place], rated, *checks[place + 1 :]),
        category=curve.name,
        loads=(rules.truck,) if ranges.tension else (),
        effective_range=effective,
        level=rules.level,
        remaining_years=max(remaining.value, 0.0),
        remaining_by_level={
            level: math.inf if is_infinite else max(step.value, 0.0)
            for level, step in years_left.items()
        },
        damage_to_date=finite.ratio,
        serviceability_index=index[-1].value,
        rating=rating,
        advice=advice,
    )


def _infinite_life(ranges: Ranges, curve: SNCurve, heaviest: float) -> Verdict:
    *working, largest = ranges.largest
    largest = _with_period_factor(largest, heaviest)
    limit = fatigue_limit(curve)
    endures = largest.value <= limit.value
    remark = "The life is infinite." if endures else "The life is finite, so the cycles decide."
    life = math.inf if endures else None
    name = "Infinite life"
    return Verdict(name, tuple(working), largest, limit, endures, life, "MBE 7.2.4", remark)


def _with_period_factor(stress: Step, load_factor: float) -> Step:
    if load_factor == 1:
        return stress
    formula, working = f"{load_factor:g} × {stress.formula}", "in the period of heaviest loads"
    return replace(stress, value=load_factor * stress.value, working=working, formula=formula)


def _update_spent_life(
    infinite: Verdict, finite: Verdict, rules: Mbe, member: Member, years_left: dict[str, Step]
) -> tuple[tuple[Verdict, ...], Step]:
    """The verdicts and the years left, updated if no crack was found after the life had ended."""
    age, at_level = member.service.age, years_left[rules.level]
    mean_life = age + years_left["mean"].value
    if (member.uncracked_at or 0.0) <= age + at_level.value or math.isinf(mean_life):
        remark = f"The life is spent. If no crack is found, {KEY}.uncracked updates it."
        return (infinite, replace(finite, remark=remark)), at_level
    *working, life = lives.updated_life(rules, rules.level, mean_life, member.uncracked_at or age)
    remaining = Step("Y_rem", "Years left", life.value - age, "years", formula="{Y_t} − {a}")
    updated = Verdict(
        f"Updated life ({rules.level})",
        tuple(working),
        Step("a", "Age", age, "years"),
        life,
        life_years=life.value,
        clause=life.clause,
        remark="The calculated life is spent, but no crack was found.",
        sequel=(remaining,),
    )
    return (infinite, replace(finite, governs=False), updated), remaining


def _with_exemption(
    checks: tuple[Verdict, ...], ranges: Ranges, rules: Mbe, member: Member, heaviest: float
) -> tuple[Verdict, ...]:
    if ranges.tension is None:
        return checks
    value, formula = rules.largest_over_effective * ranges.tension.value, "{k_max} × {f_t}"
    tension = Step("f_t,max", "Largest live-load tension", value, "Pa", formula=formula)
    working, tension = (
        (ranges.tension, heavy_ratio(rules)),
        _with_period_factor(tension, heaviest),
    )
    return with_exemption(checks, member.dead_stress, working, tension, "MBE 7.2.3")
