"""Fatigue I and II of the California Amendments, after Duan and Vinayagamoorthy (2009)."""

from typing import Annotated

from pydantic import Field

from fe_vbi.codes.constants import LoadFactor
from fe_vbi.codes.cycles import counted_cycles, tabulated_cycles
from fe_vbi.codes.formulas import term
from fe_vbi.codes.limit_states import factored_range, finite_life, infinite_life
from fe_vbi.codes.lrfd import TruckRules, lrfd_loading
from fe_vbi.codes.site import Site
from fe_vbi.codes.steps import CodeCheck, Step, setting
from fe_vbi.codes.trucks import MOST_KINDS, P9, FleetTruck, Truck, TrucksPerDay
from fe_vbi.fatigue import SNCurve

_P9_CYCLES_NEAR_PIER = 1.2
_FACTORS_CLAUSE = "Amendments, Table 3.4.1-1"


class Caltrans(TruckRules):
    """The constants of the California Amendments, and the permit trucks of a route."""

    fatigue_i: LoadFactor = 1.75
    """The load factor on the fatigue truck, for infinite life."""
    fatigue_ii: LoadFactor = 1.0
    """The load factor on the permit truck, for finite life."""
    permit_truck: Truck = P9
    """The P9: 26 kip and four times 54 kip, 18 ft apart."""
    permits_per_day: TrucksPerDay = 20.0
    """The average daily permit trucks, where no fleet is given."""
    fleet: Annotated[tuple[FleetTruck, ...], Field(max_length=MOST_KINDS)] = ()
    """The route's own permit trucks. They are turned into a daily number of P9s."""


def check_caltrans(site: Site, curve: SNCurve, rules: Caltrans) -> CodeCheck:
    """Both limit states, each of which must hold. A fleet replaces the code's 20 P9s a day."""
    impact = rules.impact_step(recalled="check.caltrans.impact")
    design = lrfd_loading(site, rules.truck, rules.clearance)
    gamma = setting(rules, "fatigue_i", "γ", "Load factor", clause=_FACTORS_CLAUSE)
    largest = factored_range(design.stress_range, gamma, rules.impact)
    infinite = infinite_life(
        "Fatigue I (infinite life)", (*design.steps, impact, gamma), largest, curve
    )

    permit = lrfd_loading(site, rules.permit_truck, rules.clearance)
    stress_range, count = counted_cycles(permit.line, rules.permit_truck, curve.slope)
    what = f"Cycles of the {rules.permit_truck.name}, counted"
    counted = Step("n_P9", what, count, "", f"Σ n (S/S_max)^{curve.slope:g} by rainflow")
    if rules.fleet and stress_range:
        # The fleet is measured in counted cycles, so the table's n would distort its damage.
        cycles = counted
        parts = [
            _equivalent_permits(site, t, stress_range, count, curve.slope, rules)
            for t in rules.fleet
        ]
        total = sum(part.value for part in parts)
        daily = Step("ADPT", "Equivalent daily permit trucks", total, formula="{ΣADPT_i}")
        traffic = (counted, *parts, daily)
    else:
        key = "check.caltrans"
        cycles = tabulated_cycles(site, rules.cycles, key, near_pier=_P9_CYCLES_NEAR_PIER)
        daily = setting(rules, "permits_per_day", "ADPT", "Average daily permit trucks")
        traffic = (cycles, counted, daily)
    gamma = setting(rules, "fatigue_ii", "γ", "Load factor", clause=_FACTORS_CLAUSE)
    effective = factored_range(permit.stress_range, gamma, rules.impact)
    working = (*permit.steps, *traffic, impact, gamma)
    finite = finite_life(working, effective, curve, rules.years_step(), cycles, daily)
    return CodeCheck(
        "Caltrans",
        "2008 California Amendments to AASHTO LRFD",
        (),
        (infinite, finite),
        category=curve.name,
        loads=(rules.truck, rules.permit_truck, *rules.fleet),
    )


def _equivalent_permits(
    site: Site, truck: FleetTruck, p9_range: float, p9_cycles: float, slope: float, rules: Caltrans
) -> Step:
    """The P9s a day that do the same damage: (M / M_P9)³ N n / n_P9."""
    line = lrfd_loading(site, truck, rules.clearance).line
    stress_range, cycles = counted_cycles(line, truck, slope)
    ratio = stress_range / p9_range
    formula = (
        f"({term(stress_range, 'Pa')} / {term(p9_range, 'Pa')})^{slope:g} × {term(truck.per_day)} "
        f"× {term(cycles)} / {{n_P9}}"
    )
    permits = ratio**slope * truck.per_day * cycles / p9_cycles
    working = "its counted range over the P9's, its number a day and its counted cycles"
    return Step("ADPT_i", f"{truck.name}, as P9s a day", permits, "", working, formula)
