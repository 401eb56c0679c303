"""The Manual's effective stress range: from the code's truck, site traffic or measured strain."""

from dataclasses import dataclass
from functools import partial

from fe_vbi.codes.cycles import tabulated_cycles
from fe_vbi.codes.formulas import term
from fe_vbi.codes.limit_states import fatigue_limit
from fe_vbi.codes.lrfd import lrfd_loading
from fe_vbi.codes.mbe.rules import Mbe
from fe_vbi.codes.miner import blocks
from fe_vbi.codes.site import Site
from fe_vbi.codes.steps import Step, overridden, setting
from fe_vbi.fatigue import SNCurve, Spectrum
from fe_vbi.units import DAYS_PER_YEAR, FOOT

KEY = "check.mbe"
_EFFECTIVE = "MBE 7.2.2"
_MOST_BLOCKS = 8

_presence_step = partial(Step, "R_p", "Multiple presence factor", clause="MBE 7.2.2.1")
_unreduced_range_step = partial(
    Step, "Δf_0", "Effective range before R_s", unit="Pa", clause=_EFFECTIVE
)
_largest_range_step = partial(Step, "Δf_max", "Largest stress range", unit="Pa", clause="MBE 7.2.4")
_yearly_cycles_step = partial(Step, "N_y", "Cycles a year today")


@dataclass(frozen=True)
class Ranges:
    """The working for the effective stress range. `steps` holds Δf_0, R_s and N_y among others."""

    steps: tuple[Step, ...]
    largest: tuple[Step, ...]
    """The working for the test of infinite life, which ends with Δf_max."""
    tension: Step | None = None
    """The tensile part of the effective range, where that is known."""

    def __getitem__(self, symbol: str) -> float:
        return next(step.value for step in self.steps if step.symbol == symbol)


def presence_factor(span: float, trucks_per_day: float, lanes: int) -> Step:
    """R_p, at least 1, for the trucks a day on the whole bridge."""
    value = 0.988 + 6.87e-5 * span / FOOT + 4.01e-6 * trucks_per_day + 0.0107 / lanes
    formula = (
        f"max(0.988 + 6.87e−5 × {term(span, 'm')} / {term(FOOT, 'm')} "
        f"+ 4.01e−6 × {term(trucks_per_day)} + 0.0107 / {lanes}, 1)"
    )
    working = "0.988 + 6.87e−5 × span in feet + 4.01e−6 × all trucks a day + 0.0107 / lanes"
    if not (30 <= span / FOOT + 1e-9 <= 220 + 1e-6 and 2 <= lanes <= 4):
        working += "; outside the formula's range (30 to 220 ft, 2 to 4 lanes)"
    recalled = f"{KEY}.presence_factor"
    return _presence_step(max(value, 1.0), working=working, formula=formula, recalled=recalled)


def by_code_truck(site: Site, rules: Mbe, in_one_lane: float, presence: Step) -> Ranges:
    """The ranges under the fatigue truck, with so many trucks a day `in_one_lane`.

    `presence` is the R_p of a main member.
    """
    loading = lrfd_loading(site, rules.truck, rules.clearance)
    if site.member == "transverse":
        presence = _presence_step(1.0, working="a transverse member", recalled=presence.recalled)
    presence = overridden(presence, rules.presence_factor)
    factor = presence.value * rules.fatigue_ii * (1 + rules.impact)
    factored = "{R_p} × {γ_II} × (1 + {IM})"
    cycles = tabulated_cycles(site, rules.cycles, KEY, short_span=1.0)
    yearly_cycles = DAYS_PER_YEAR * cycles.value * in_one_lane
    reduction, analysis = (0.95, "refined") if loading.by_model else (1.0, "simplified")
    steps = (
        *loading.steps,
        setting(rules, "impact", "IM", "Dynamic load allowance", clause="LRFD 3.6.2.1"),
        setting(rules, "fatigue_ii", "γ_II", "Load factor, Fatigue II", clause=_EFFECTIVE),
        presence,
        _unreduced_range_step(factor * loading.stress_range, formula=f"{factored} × {{Δf}}"),
        _estimate_factor(rules, reduction, f"a {analysis} analysis of the code's truck"),
        Step("ADTT_SL", "Trucks a day in a single lane", in_one_lane),
        cycles,
        _yearly_cycles_step(yearly_cycles, formula=f"{DAYS_PER_YEAR} × {{n}} × {{ADTT_SL}}"),
    )
    largest = rules.fatigue_i / rules.fatigue_ii * factor * loading.stress_range
    working = (
        setting(rules, "fatigue_i", "γ_I", "Load factor, Fatigue I", clause="MBE 7.2.4"),
        _largest_range_step(largest, working="R_s is left out", formula="{γ_I} / {γ_II} × {Δf_0}"),
    )
    what, formula = "Tensile part of the effective range", f"{factored} × {{f_max}}"
    tension = Step("f_t", what, factor * loading.tension, "Pa", formula=formula)
    return Ranges(steps, working, tension)


def by_site_traffic(
    site: Site, rules: Mbe, curve: SNCurve, per_truck: Spectrum, trucks: float, *, weighed: bool
) -> Ranges:
    """The ranges from the mean truck's cycles with its dynamics, for so many `trucks` a day.

    The cycles are turned into the table's n cycles a truck, with the same damage.
    """
    cycles = tabulated_cycles(site, rules.cycles, KEY, short_span=1.0)
    powers = _power_sum_formula(per_truck, curve.slope)
    formula = f"(({powers}) / {{n}})^(1/{curve.slope:g})" if powers else ""
    value = per_truck.equivalent_range(curve.slope, cycles.value)
    counted = Step("Δf", "Equivalent range", value, "Pa", "over the mean truck's cycles", formula)
    yearly_cycles = DAYS_PER_YEAR * cycles.value * trucks
    reduction = (1.0 if site.is_beam else 0.95) * (0.95 if weighed else 1.0)
    analysis = "simplified" if site.is_beam else "refined"
    presence = _presence_step(1.0, working="the site's traffic is driven as it is given")
    presence = overridden(presence, rules.presence_factor)
    source = f"a {analysis} analysis of {'weighed' if weighed else 'assumed'} trucks"
    steps = (
        cycles,
        counted,
        presence,
        _unreduced_range_step(presence.value * value, formula="{R_p} × {Δf}"),
        _estimate_factor(rules, reduction, source),
        Step("ADTT", "Trucks a day in the site's traffic", trucks),
        _yearly_cycles_step(yearly_cycles, formula=f"{DAYS_PER_YEAR} × {{n}} × {{ADTT}}"),
    )
    return Ranges(steps, _counted_largest(rules, per_truck, presence.value * value))


def by_measurement(rules: Mbe, curve: SNCurve, per_day: Spectrum) -> Ranges:
    """The ranges from a day's measured cycles, without those far under the threshold."""
    gate = rules.gate * fatigue_limit(curve).value
    kept = per_day.above(gate)
    value, powers = kept.equivalent_range(curve.slope), _power_sum_formula(kept, curve.slope)
    formula = f"(({powers}) / {{N_d}})^(1/{curve.slope:g})" if powers else ""
    dropped, what = f"{rules.gate:g} × {term(fatigue_limit(curve).value, 'Pa')}", "Least range kept"
    recalled = "" if "gate" in rules.model_fields_set else f"{KEY}.gate"
    steps = (
        Step("Δf_gate", what, gate, "Pa", "a part of the threshold", dropped, _EFFECTIVE, recalled),
        Step("N_d", "Cycles kept, a day", kept.cycles, "", "counted by rainflow"),
        _unreduced_range_step(value, working="over a day's cycles", formula=formula),
        _estimate_factor(rules, 0.85, "measured strain"),
        _yearly_cycles_step(DAYS_PER_YEAR * kept.cycles, formula=f"{DAYS_PER_YEAR} × {{N_d}}"),
    )
    return Ranges(steps, _counted_largest(rules, per_day, value))


def heavy_ratio(rules: Mbe) -> Step:
    key, what = "largest_over_effective", "Largest stress over the effective one"
    return setting(rules, key, "k_max", what, clause="MBE 7.2.4", recalled=f"{KEY}.{key}")


def _estimate_factor(rules: Mbe, value: float, source: str) -> Step:
    what, recalled = "Stress-range estimate factor", f"{KEY}.estimate_factor"
    step = Step("R_s", what, value, "", source, "", "MBE Table 7.2.2.1-1", recalled)
    return overridden(step, rules.estimate_factor)


def _power_sum_formula(spectrum: Spectrum, slope: float) -> str:
    """Σ n Sᵐ as a formula."""
    pairs = blocks(spectrum, slope, _MOST_BLOCKS)
    return " + ".join(f"{term(count)} × {term(size, 'Pa')}^{slope:g}" for size, count in pairs)


def _counted_largest(rules: Mbe, spectrum: Spectrum, effective: float) -> tuple[Step, ...]:
    largest = max(spectrum.max_range, rules.largest_over_effective * effective)
    return (
        Step("Δf_seen", "Largest range counted", spectrum.max_range, "Pa"),
        heavy_ratio(rules),
        _largest_range_step(largest, formula="max({Δf_seen}, {k_max} × {Δf_0})"),
    )
