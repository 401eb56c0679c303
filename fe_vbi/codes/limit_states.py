"""What the LRFD codes share: infinite life, finite life, and the exemption under compression."""

import math
from dataclasses import replace

from fe_vbi.codes.formulas import term
from fe_vbi.codes.steps import Step, Verdict
from fe_vbi.fatigue import SNCurve
from fe_vbi.units import DAYS_PER_YEAR

_RESISTANCE = "LRFD 6.6.1.2.5"


def fatigue_limit(curve: SNCurve) -> Step:
    """The constant range that lasts for ever: the threshold, or else the knee or the cut-off."""
    limit = curve.threshold or curve.knee_range or curve.cutoff or 0.0
    working = curve.name if limit else f"{curve.name} has none"
    what = "Constant-amplitude fatigue threshold"
    return Step("ΔF_TH", what, limit, "Pa", working, clause=_RESISTANCE)


def curve_constant(curve: SNCurve) -> Step:
    """The step for the constant A = N S³ of a curve of slope 3."""
    what = "Constant of the detail category"
    return Step("A", what, curve.constant, "Pa^3", curve.name, clause=_RESISTANCE)


def range_formula(curve: SNCurve, cycles: float, symbol: str) -> str:
    """How the curve's range follows from `cycles`, which the formula writes as `symbol`."""
    point = curve.point_for(curve.range_at(cycles))
    sloping = f"{term(point.range, 'Pa')} × ({term(point.cycles)} / {symbol})^(1/{point.slope:g})"
    return f"max({sloping}, {term(curve.cutoff, 'Pa')})" if curve.cutoff else sloping


def factored_range(stress_range: float, load_factor: Step, impact: float) -> Step:
    """The step γΔf = γ (1 + IM) Δf. Its formula refers to the earlier steps γ, IM and Δf."""
    value = load_factor.value * (1 + impact) * stress_range
    formula = "{γ} × (1 + {IM}) × {Δf}"
    return Step("γΔf", "Factored stress range", value, "Pa", formula=formula)


def infinite_life(name: str, working: tuple[Step, ...], demand: Step, curve: SNCurve) -> Verdict:
    """The verdict on `demand` against the constant-amplitude fatigue threshold."""
    limit = fatigue_limit(curve)
    life = math.inf if demand.value <= limit.value else None
    return Verdict(name, working, demand, limit, life_years=life, clause="LRFD 6.6.1.2.2")


def finite_life(
    working: tuple[Step, ...], demand: Step, curve: SNCurve, years: Step, cycles: Step, trucks: Step
) -> Verdict:
    """`demand` against the curve at `cycles` a passage and `trucks` a day, both earlier steps."""
    yearly_cycles = DAYS_PER_YEAR * cycles.value * trucks.value
    yearly = f"{DAYS_PER_YEAR} × {{{cycles.symbol}}} × {{{trucks.symbol}}}"
    total, what = yearly_cycles * years.value, "Cycles in the design life"
    count = Step("N", what, total, formula=f"{yearly} × {{Y_d}}", clause=_RESISTANCE)
    strength = curve.range_at(total) if yearly_cycles else math.inf
    life = (
        float(curve.cycles_to_failure(demand.value)) / yearly_cycles if yearly_cycles else math.inf
    )
    working += (years, count)
    if curve.slope == 3 and len(curve.segments) == 1 and not curve.cutoff:
        working += (curve_constant(curve),)
        formula, cycles_formula = "({A} / {N})^(1/3)", "{A} / {γΔf}^3"
    else:
        formula, point = range_formula(curve, total or 1, "{N}"), curve.point_for(demand.value)
        cycles_formula = (
            f"{term(point.cycles)} × ({term(point.range, 'Pa')} / {{γΔf}})^{point.slope:g}"
        )
    what = "Nominal fatigue resistance"
    resistance = Step(
        "ΔF_n", what, strength, "Pa", curve.name, formula if yearly_cycles else "", _RESISTANCE
    )
    life_step = Step(
        "Y", "Life at this traffic", life, "years", formula=f"{cycles_formula} / ({yearly})"
    )
    return Verdict(
        "Fatigue II (finite life)",
        working,
        demand,
        resistance,
        life_years=life,
        clause="LRFD 6.6.1.2.2",
        sequel=(life_step,) if math.isfinite(life) else (),
    )


def with_exemption(
    checks: tuple[Verdict, ...],
    dead_stress: float | None,
    working: tuple[Step, ...],
    tension: Step,
    clause: str,
) -> tuple[Verdict, ...]:
    """A detail that the factored `tension` never takes out of compression needs no other check."""
    if dead_stress is None or dead_stress >= 0:
        return checks
    what = "Compression under the unfactored dead load"
    compression = Step("f_D", what, -dead_stress, "Pa", "from the model")
    name = "Exemption under compression"
    exemption = Verdict(name, working, tension, compression, False, clause=clause)
    if not exemption.passes:
        return *checks, replace(exemption, remark="The detail sees tension, so it is not exempt.")
    remark = "The detail stays in compression, so fatigue need not be considered."
    exemption = replace(exemption, governs=True, life_years=math.inf, remark=remark)
    return *(replace(check, governs=False) for check in checks), exemption
