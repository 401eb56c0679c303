"""Fatigue load model 3, with the damage equivalence factors of EN 1993-2, 9.5.2."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.codes.eurocode.rules import Eurocode
from fe_vbi.codes.formulas import term
from fe_vbi.codes.lines import extremes
from fe_vbi.codes.site import Site
from fe_vbi.codes.steps import Step, Verdict, overridden, setting
from fe_vbi.display import show
from fe_vbi.errors import warn
from fe_vbi.fatigue import SNCurve

_LAMBDA_CLAUSE, _EQUIVALENCE = "EN 1993-2, 9.5.2", "Damage equivalence factor"
_PRODUCT = "{λ1} × {λ2} × {λ3} × {λ4}"
_SUPPORT_ZONE = 0.15  # of the span, each side of a pier
_REFERENCE_WEIGHT, _REFERENCE_LORRIES, _REFERENCE_YEARS = 480e3, 0.5e6, 100.0

# Figures 9.5 and 9.6: critical lengths in metres, and the factor at each.
_LAMBDA_1 = {"span": ([10, 80], [2.55, 1.85]), "support": ([10, 30, 80], [2.0, 1.7, 2.2])}
_LAMBDA_MAX = {"span": ([10, 25, 80], [2.5, 2.0, 2.0]), "support": ([10, 30, 80], [1.8, 1.8, 2.7])}


def check_flm3(
    site: Site, design: SNCurve, rules: Eurocode, load_factor: float, *, is_stud: bool = False
) -> Verdict:
    """γFf λ Δσ_p ≤ Δσ_C / γMf, on a `design` curve divided by γMf. `load_factor` is γFf Δφ_fat.

    A stud takes the factors of EN 1994-2, 6.8.6.2, in which its slope of 8 replaces 5.
    """
    truck, power = rules.truck, design.slope if is_stud else 5.0
    centres, fractions = np.transpose(rules.lanes)
    ranges = np.array([np.ptp(extremes(site.lane_line(y, truck.track), truck)) for y in centres])
    # The lane that stresses the detail most is the reference, so that the cap on λ cannot hide it.
    largest = float(ranges[fractions > 0].max())
    where = "in the slow lane" if largest == ranges[0] else "in the lane that stresses it most"
    factors = [*_traffic_factors(rules, power), _lane_factor(rules, ranges, largest, power)]
    working = _stud_equivalence(rules, factors) if is_stud else _equivalence(site, rules, factors)
    equivalent, what = (
        load_factor * working[-1].value * largest,
        "Factored range at 2 million cycles",
    )
    return Verdict(
        "FLM3 (equivalent range)",
        (Step("Δσ_p", f"Stress range of {truck.name}", largest, "Pa", where), *working),
        Step("Δσ_E2", what, equivalent, "Pa", formula="{γFf} × {Δφ_fat} × {λ} × {Δσ_p}"),
        Step("Δσ_Rd", "Design strength", design.range_at(2e6), "Pa", formula="{Δσ_C} / {γMf}"),
        clause="EN 1994-2, 6.8.7.2" if is_stud else "EN 1993-2, 9.5.1",
    )


def _factor(symbol: str, what: str, value: float, formula: str, given: float | None) -> Step:
    return overridden(Step(symbol, what, value, formula=formula, clause=_LAMBDA_CLAUSE), given)


def _traffic_factors(rules: Eurocode, power: float) -> list[Step]:
    """Q_m1, λ2 and λ3."""
    root = f"^(1/{power:g})"
    weights = np.array([lorry.weight for lorry in rules.lorries])
    mix = zip(rules.shares, weights, strict=True)
    powers = " + ".join(f"{term(share)} × {term(weight, 'N')}^{power:g}" for share, weight in mix)
    mean = float(rules.shares @ weights**power) ** (1 / power)
    weight = Step("Q_m1", "Mean lorry weight", mean, "N", "over the mix", f"({powers}){root}")
    weight = overridden(weight, rules.mean_weight)
    number = ((rules.lorries_per_year or 0.0) / _REFERENCE_LORRIES) ** (1 / power)
    volume = f"{{Q_m1}} / {term(_REFERENCE_WEIGHT, 'N')} × ({{N_obs}} / 500,000){root}"
    traffic = weight.value / _REFERENCE_WEIGHT * number
    life = (rules.years / _REFERENCE_YEARS) ** (1 / power)
    return [
        weight,
        _factor("λ2", "Traffic factor", traffic, volume, rules.lambda_2),
        _factor("λ3", "Life factor", life, f"({{Y_d}} / 100){root}", rules.lambda_3),
    ]


def _lane_factor(rules: Eurocode, ranges: Floats, largest: float, power: float) -> Step:
    step = Step("λ4", "Lane factor", 1.0, working="one lane", clause=_LAMBDA_CLAUSE)
    if len(ranges) > 1 and largest:
        fractions = np.array([fraction for _, fraction in rules.lanes])
        lanes = " + ".join(
            f"{term(fraction)} × ({term(lane_range, 'Pa')} / {{Δσ_p}})^{power:g}"
            for fraction, lane_range in zip(fractions, ranges, strict=True)
        )
        step = replace(
            step,
            value=float(fractions @ (ranges / largest) ** power) ** (1 / power),
            working="each lane's lorries over the slow lane's, and its range",
            formula=f"({lanes})^(1/{power:g})",
            recalled="check.eurocode.lambda_4",
        )
    return overridden(step, rules.lambda_4)


def _equivalence(site: Site, rules: Eurocode, traffic: list[Step]) -> list[Step]:
    """The working for λ, which is the last step. `traffic` holds Q_m1, λ2, λ3 and λ4."""
    length, section = _critical_length(site, rules)
    span = _from_figure("λ1", "Span factor", length.value, _LAMBDA_1[section], "9.5")
    cap = _from_figure("λmax", "Cap on λ", length.value, _LAMBDA_MAX[section], "9.6")
    span, cap = overridden(span, rules.lambda_1), overridden(cap, rules.lambda_max)
    total = min(span.value * math.prod(step.value for step in traffic[1:]), cap.value)
    formula = f"min({_PRODUCT}, {{λmax}})"
    return [length, span, *traffic, cap, _factor("λ", _EQUIVALENCE, total, formula, None)]


def _stud_equivalence(rules: Eurocode, traffic: list[Step]) -> list[Step]:
    key, clause = "check.eurocode.lambda_stud", "EN 1994-2, 6.8.6.2"
    span = setting(rules, "lambda_stud", "λ1", "A stud's span factor", clause=clause, recalled=key)
    total = span.value * math.prod(step.value for step in traffic[1:])
    return [span, *traffic, Step("λ", _EQUIVALENCE, total, formula=_PRODUCT, clause=clause)]


def _from_figure(
    symbol: str, what: str, length: float, graph: tuple[Sequence[float], Sequence[float]], name: str
) -> Step:
    """A factor from the figure `name`, whose `graph` is straight between its lengths."""
    lengths, factors = graph
    step = Step(symbol, what, float(np.interp(length, *graph)), clause=f"EN 1993-2, Figure {name}")
    if not lengths[0] < length < lengths[-1]:
        return replace(step, working="at the end of the figure")
    upper = int(np.searchsorted(lengths, length))
    start, width = lengths[upper - 1], lengths[upper] - lengths[upper - 1]
    first, last = factors[upper - 1], factors[upper]
    along = f"({{L}} − {term(start, 'm')}) / {term(width, 'm')}"
    return replace(step, formula=f"{first:g} + ({last:g} − {first:g}) × {along}")


def _critical_length(site: Site, rules: Eurocode) -> tuple[Step, str]:
    """The length at which λ1 and λmax are read, and the kind of section."""
    station = site.station
    section = "span" if station.pier_within(_SUPPORT_ZONE) is None else "support"
    length, rule = station.span, "the span"
    if site.shear and section == "span":
        length, rule = 0.4 * station.span, "0.4 of the span, for shear"
    elif not site.shear and section == "support":
        length, rule = station.length(_SUPPORT_ZONE), "the mean of two spans"
    working, key = f"{rule}; a {section} section", "check.eurocode.critical_length"
    step = Step("L", "Critical length", length, "m", working, clause=_LAMBDA_CLAUSE, recalled=key)
    step = overridden(step, rules.critical_length)
    if not 10 <= step.value <= 80 and not (rules.lambda_1 and rules.lambda_max):
        shortest, longest, given = (show(size, "position") for size in (10, 80, step.value))
        warn(
            f"EN 1993-2 gives λ for lengths of {shortest} to {longest}. For {given} it is read at "
            "the nearer end: rely on FLM4, or set check.eurocode.lambda_1 and lambda_max."
        )
    if site.member != "girder" and not rules.critical_length:
        warn(
            f"FLM3 takes the span as the critical length of a {site.member} member. If its "
            "influence line is shorter, rely on FLM4 or set check.eurocode.critical_length."
        )
    return step, section
