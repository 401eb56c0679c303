"""Load-induced fatigue by the AASHTO LRFD Bridge Design Specifications, Article 6.6.1.2."""

import math
from dataclasses import dataclass, replace

from fe_vbi.codes.constants import Allowance, Clearance, DesignLife, LoadFactor
from fe_vbi.codes.cycles import CycleTable, counted_cycles, tabulated_cycles
from fe_vbi.codes.distribution import Placing, lrfd_factor
from fe_vbi.codes.limit_states import (
    factored_range,
    fatigue_limit,
    finite_life,
    infinite_life,
    with_exemption,
)
from fe_vbi.codes.loading import Loading, code_factor, single_truck
from fe_vbi.codes.site import HOGGING_FRACTION, Site
from fe_vbi.codes.steps import CodeCheck, Step, Verdict, overridden, setting
from fe_vbi.codes.trucks import FATIGUE_TRUCK, Truck
from fe_vbi.fatigue import SNCurve
from fe_vbi.inputs import Ratio, Table
from fe_vbi.units import FOOT


@dataclass(frozen=True)
class Edition:
    """An edition's load factors, and its cycles a passage on a short span. 2007 has no
    Fatigue I."""

    title: str
    fatigue_i: float | None
    fatigue_ii: float
    short_span_cycles: float


EDITIONS = {
    "AASHTO LRFD": Edition("current (8th edition, 2017, onwards)", 1.75, 0.80, 1.0),
    "AASHTO LRFD 2009": Edition("4th edition with the 2009 interims", 1.5, 0.75, 2.0),
    "AASHTO LRFD 2007": Edition("4th edition, 2007", None, 0.75, 2.0),
}


class TruckRules(Table):
    """The constants that AASHTO LRFD and the California Amendments share."""

    truck: Truck = FATIGUE_TRUCK
    """The fatigue truck: 8, 32 and 32 kip at 14 and 30 ft."""
    impact: Allowance = 0.15
    """The dynamic load allowance, IM."""
    years: DesignLife = 75.0
    """The design life."""
    clearance: Clearance = 2 * FOOT
    """The least distance from a wheel to a kerb."""
    cycles: CycleTable = CycleTable()
    """The stress cycles for each passage of the truck, by the kind of member."""

    def impact_step(self, recalled: str = "") -> Step:
        what = "Dynamic load allowance"
        return setting(self, "impact", "IM", what, clause="LRFD 3.6.2.1", recalled=recalled)

    def years_step(self) -> Step:
        return setting(self, "years", "Y_d", "Design life", unit="years")


class Lrfd(TruckRules):
    """The constants of AASHTO LRFD. One that is set here holds for every edition."""

    fatigue_i: LoadFactor | None = None
    """The load factor for infinite life: 1.75, or 1.5 in 2009."""
    fatigue_ii: LoadFactor | None = None
    """The load factor for finite life: 0.80, or 0.75 in 2009 and 2007."""
    threshold_fraction: Ratio = 0.5
    """In 2007 the resistance was at least this fraction of the threshold."""
    fracture_critical: bool = False
    """Whether infinite life is required, whatever the traffic."""
    cross_frame_factor: Ratio = 1.0
    """Multiplies both load factors for a member of a cross-frame. The 10th edition allows 0.65
    with a refined analysis. By default 1."""


def lrfd_loading(site: Site, truck: Truck, clearance: float) -> Loading:
    """The stress range of one `truck`, with LRFD's distribution factor beside the model's."""

    def loading() -> Loading:
        code = None
        if site.girders and site.roadway:
            span = site.station.length(HOGGING_FRACTION)
            placing = Placing(site.roadway, truck.track, clearance)
            factor = lrfd_factor(site.girders, placing, span, site.shear)
            code = code_factor(factor, "LRFD 4.6.2.2", "check.distribution_factor")
        return single_truck(site, truck, clearance, code)

    return site.once((truck, clearance), loading)


def load_factor(value: float, given: float | None = None) -> Step:
    """The step γ: the code's `value`, unless the user has `given` one."""
    return overridden(Step("γ", "Load factor", value, clause="LRFD Table 3.4.1-1"), given)


def check_lrfd(
    site: Site, curve: SNCurve, trucks_per_day: float, rules: Lrfd, code: str = "AASHTO LRFD"
) -> CodeCheck:
    """The check by the edition that `code` names, for `trucks_per_day` in a single lane."""
    edition = EDITIONS[code]
    loading = lrfd_loading(site, rules.truck, rules.clearance)
    trucks = Step("ADTT_SL", "Trucks a day in a single lane", trucks_per_day)
    short_span = edition.short_span_cycles
    cycles = tabulated_cycles(site, rules.cycles, "check.lrfd", short_span=short_span)
    counted = counted_cycles(loading.line, rules.truck, curve.slope)[1]
    for_comparison = Step(
        "n_model", "The same, counted on the model", counted, "", "for comparison only"
    )

    def factor(usual: float, given: float | None) -> Step:
        step = load_factor(usual, given)
        if not site.cross_frame or rules.cross_frame_factor == 1:
            return step
        formula = f"{rules.cross_frame_factor:g} × {step.value:g}"
        value = rules.cross_frame_factor * step.value
        return replace(step, value=value, working="reduced for a cross-frame", formula=formula)

    gamma = factor(edition.fatigue_ii, rules.fatigue_ii)
    effective = factored_range(loading.stress_range, gamma, rules.impact)
    finite = finite_life((gamma,), effective, curve, rules.years_step(), cycles, trucks)
    if edition.fatigue_i is None:
        checks: tuple[Verdict, ...] = (_single_limit_state(finite, curve, rules),)
        gamma = Step("γ", "Twice the load factor", 2 * gamma.value, formula=f"2 × {gamma.value:g}")
    else:
        gamma = factor(edition.fatigue_i, rules.fatigue_i)
        largest = factored_range(loading.stress_range, gamma, rules.impact)
        infinite = infinite_life("Fatigue I (infinite life)", (gamma,), largest, curve)
        checks = _choose_governing(infinite, finite, rules)
    what, formula = "Factored live-load tension", "{γ} × (1 + {IM}) × {f_max}"
    tension = gamma.value * (1 + rules.impact) * loading.tension
    demand = Step("γf_t", what, tension, "Pa", formula=formula, recalled="check.lrfd.fatigue_i")
    demand = replace(demand, recalled="") if rules.fatigue_i else demand
    checks = with_exemption(checks, site.dead_stress, (gamma,), demand, "LRFD 6.6.1.2.1")
    steps = (*loading.steps, rules.impact_step(), trucks, cycles, for_comparison)
    return CodeCheck(code, edition.title, steps, checks, category=curve.name, loads=(rules.truck,))


def _choose_governing(infinite: Verdict, finite: Verdict, rules: Lrfd) -> tuple[Verdict, Verdict]:
    """Either limit state suffices, so the lesser ratio governs, as by the code's table of ADTT."""
    by_infinite = rules.fracture_critical or infinite.ratio <= finite.ratio
    remark = "Either limit state suffices, so the one with the lesser ratio governs."
    if rules.fracture_critical:
        remark = "The member is fracture-critical, so it needs infinite life."
    if infinite.passes:
        finite = replace(finite, life_years=math.inf, sequel=())
    return (
        replace(infinite, governs=by_infinite),
        replace(finite, governs=not by_infinite, remark=remark),
    )


def _single_limit_state(finite: Verdict, curve: SNCurve, rules: Lrfd) -> Verdict:
    """The 2007 form: ΔF_n = (A/N)^(1/3), but at least half the threshold."""
    limit = fatigue_limit(curve)
    least = rules.threshold_fraction * limit.value
    sloping = replace(finite.resistance, symbol="ΔF_N", what="Resistance at N cycles")
    floor = f"{rules.threshold_fraction:g} × {{ΔF_TH}}"
    value, working, formula = max(sloping.value, least), "", f"max({{ΔF_N}}, {floor})"
    if rules.fracture_critical:
        value, working, formula = least, "for infinite life", floor
    if finite.demand.value <= least:
        finite = replace(finite, life_years=math.inf, sequel=())
    return replace(
        finite,
        name="Fatigue",
        working=(*finite.working, sloping, limit),
        resistance=replace(finite.resistance, value=value, working=working, formula=formula),
    )
