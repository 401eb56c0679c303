"""Railway bridges: Miner's sum over the real trains, and the deck's acceleration."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from fe_vbi.codes.eurocode.check import partial_factor
from fe_vbi.codes.eurocode.rules import Eurocode
from fe_vbi.codes.formulas import term
from fe_vbi.codes.miner import curve_points, miners_sum
from fe_vbi.codes.steps import CodeCheck, Step, Verdict, setting
from fe_vbi.fatigue import SNCurve, Spectrum
from fe_vbi.fatigue.eras import WithEras
from fe_vbi.fatigue.history import History, Service, period_at
from fe_vbi.fatigue.remaining import remaining_life
from fe_vbi.units import DAYS_PER_YEAR

_EDITION = "EN 1993-1-9:2005, with EN 1991-2:2003 and EN 1990:2002, Annex A2"


def check_trains(
    cycles: Spectrum,
    per_day: float,
    heaviest: float,
    service: Service,
    curve: SNCurve,
    rules: Eurocode,
) -> CodeCheck:
    """D = Σ n/N from the opening to the design life, or to today if that is later.

    `cycles` are those of today's mean train, and `heaviest` is its largest range of a lifetime.
    """
    gamma = partial_factor(curve, rules)
    design, cycles = curve.factored(gamma.value), cycles.scaled(ranges=rules.gamma_ff)
    heaviest *= rules.gamma_ff
    life = remaining_life(design, cycles, per_day, service, heaviest=heaviest)
    endures = math.isinf(life.end_age) and not life.damage_to_date
    years = max(rules.years, service.age)
    working = list(curve_points(design))
    for start, end, days, daily_cycles in _timetable_periods(cycles, per_day, service, years):
        when = f"from an age of {start:g} to {end:g} years"
        working += [
            Step("S_max", f"Largest range {when}", daily_cycles.max_range, "Pa"),
            miners_sum("d", "Damage by a day's trains", daily_cycles, design),
            days,
        ]
        damage = 0.0 if endures else working[-2].value * days.value
        why = ("every range is under the threshold", "") if endures else ("", "{d} × {n_d}")
        working.append(Step("D_i", f"Damage {when}", damage, "", *why))
    total = sum(step.value for step in working if step.symbol == "D_i")
    verdict = Verdict(
        "Trains (damage sum)",
        tuple(working),
        Step("D", f"Miner's sum in {years:g} years", total, formula="{ΣD_i}"),
        setting(rules, "damage_limit", "D_max", "Largest sum allowed"),
        life_years=_whole_life(design, cycles, per_day, heaviest, rules),
        clause="EN 1991-2, Annex D; EN 1993-1-9, Annex A",
        remark=f"Each range includes γFf and the dynamics. Remaining life with γMf: {life}.",
    )
    steps = (
        setting(rules, "years", "Y_d", "Design life", unit="years"),
        Step("a", "Age", service.age, "years"),
        setting(rules, "gamma_ff", "γFf", "Partial factor on load", clause="EN 1993-2, 9.3"),
        gamma,
        Step("Δσ_C", "Strength at 2 million cycles", curve.range_at(2e6), "Pa", curve.name),
    )
    return CodeCheck("Eurocode", _EDITION, steps, (verdict,), False, curve.name)


def _whole_life(
    design: SNCurve, cycles: Spectrum, per_day: float, heaviest: float, rules: Eurocode
) -> float:
    today = Spectrum(cycles.ranges, cycles.counts)
    return rules.damage_limit * remaining_life(design, today, per_day, heaviest=heaviest).years


def _timetable_periods(
    cycles: Spectrum, per_day: float, service: Service, years: float
) -> Iterator[tuple[float, float, Step, Spectrum]]:
    """For each time of constant traffic: its first and last age, its days, and a day's cycles."""
    eras = cycles.eras if isinstance(cycles, WithEras) else ()
    if eras:  # They give the counts of the past, so growth must not lower them as well.
        service = service.replace(past_growth=service.past_growth or 0.0)
    history = History.of(service, per_day)
    ages = {0.0, years, *(age for era in eras for age in era[:2])}
    ages |= {age for period in service.periods for age in (period.start, period.end or 0.0)}
    for start, end in itertools.pairwise(sorted(age for age in ages if age <= years)):
        period_cycles = next((era.cycles for era in eras if era.start <= start < era.end), cycles)
        period = period_at(service, start)
        days = float(np.diff(history.damage(lambda _: np.ones(1), [start, end]))[0]) / per_day
        growth = days / (DAYS_PER_YEAR * (end - start))
        formula = f"{DAYS_PER_YEAR} × {term(end - start, 'years')}"
        is_level = math.isclose(growth, 1)
        how = ("", formula) if is_level else ("with growth", f"{formula} × {term(growth)}")
        step = Step("n_d", "Days of those trains", days, "", *how)
        yield start, end, step, period_cycles.scaled(ranges=period.load_factor, counts=per_day)


def check_acceleration(largest: float, limit: Step, how: str) -> CodeCheck:
    """The deck's largest acceleration, m/s², against its `limit`."""
    demand = Step("a_max", "Largest acceleration of the deck", largest, "m/s^2", how)
    verdict = Verdict("Deck acceleration", (), demand, limit, clause="EN 1990, A2.4.4.2.1")
    return CodeCheck("Eurocode", _EDITION, (), (verdict,), False, "high speed")
