"""Allowable fatigue stress ranges of the AASHTO Standard Specifications, Article 10.3."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from fe_vbi.arrays import Floats
from fe_vbi.basis import Track
from fe_vbi.codes.constants import Allowance, Clearance, DistributionFactor
from fe_vbi.codes.distribution import Placing, standard_factor
from fe_vbi.codes.formulas import term
from fe_vbi.codes.lanes import design_lanes, truck_centres, worst_lanes
from fe_vbi.codes.limit_states import fatigue_limit, range_formula
from fe_vbi.codes.lines import extremes, lane_load_extremes
from fe_vbi.codes.loading import code_factor, model_factor, single_truck
from fe_vbi.codes.site import HOGGING_FRACTION, Site
from fe_vbi.codes.steps import CodeCheck, Step, Verdict
from fe_vbi.codes.trucks import HS20, AxleLoad, AxleSpacing, Truck
from fe_vbi.errors import warn
from fe_vbi.fatigue import SNCurve, sn_curve
from fe_vbi.inputs import Measure, Ratio, Stress, Table, one_of
from fe_vbi.units import FOOT, KIP, KSI

# Table 10.3.1A for redundant load paths, in ksi. Its last column is for over two million cycles.
_COLUMNS = (100_000, 500_000, 2_000_000, np.inf)
_ALLOWABLE = {
    "AASHTO A": (63, 37, 24, 24),
    "AASHTO B": (49, 29, 18, 16),
    "AASHTO B'": (39, 23, 14.5, 12),
    "AASHTO C": (35.5, 21, 13, 10),
    "AASHTO C'": (35.5, 21, 13, 12),
    "AASHTO D": (28, 16, 10, 7),
    "AASHTO E": (22, 13, 8, 4.5),
    "AASHTO E'": (16, 9.2, 5.8, 2.6),
}
# Table 10.3.2A for main members: the columns for the lane load and for trucks in several lanes.
_ROAD_CASES = {"I": (1, 2), "II": (0, 1), "III": (0, 0)}

Allowables = tuple[Stress, Stress, Stress, Stress]
"""Ranges for 100,000, 500,000, 2,000,000 and over 2,000,000 cycles."""

Extremes = Callable[[Track], Floats]


class Standard(Table):
    """The constants of the AASHTO Standard Specifications."""

    road_case: Annotated[str, one_of(*_ROAD_CASES)] = "I"
    """I for 2,500 or more trucks a day, II for a main road with fewer, III for other roads."""
    truck: Truck = HS20
    """The HS20 with its shortest spacings: 8, 32 and 32 kip at 14 ft."""
    longest_rear_spacing: AxleSpacing = 30 * FOOT
    """The truck's last spacing may be anything from its own up to this."""
    lane_load: Annotated[float, Measure("N/m", 100, 1e6, "0.64 kip/ft")] = 0.64 * KIP / FOOT
    """The uniform part of the lane load."""
    moment_rider: AxleLoad = 18 * KIP
    """The point load that goes with the lane load, for a bending stress."""
    shear_rider: AxleLoad = 26 * KIP
    """The point load that goes with the lane load, for a shear stress."""
    impact: Allowance | None = None
    """The impact fraction. By default 50 / (L + 125) for L in feet, and at most 30 %."""
    lane_width: Annotated[float, Measure("m", 2, 10, "12 ft")] = 12 * FOOT
    """The width of a design lane."""
    clearance: Clearance = 2 * FOOT
    """The least distance from a wheel to a kerb or to the edge of its lane."""
    presence: Annotated[tuple[Ratio, ...], Field(min_length=1)] = (1.0, 1.0, 0.9, 0.75)
    """The reduction for one, two, three and more loaded lanes."""
    multilane_factor: DistributionFactor | None = None
    """The trucks that the girder carries with several lanes loaded, in place of the model's."""


def impact_fraction(span: float) -> float:
    """I = 50 / (L + 125) for L in feet, at most 0.3 (Article 3.8.2)."""
    return min(50 / (span / FOOT + 125), 0.3)


def check_standard(
    site: Site, curve: SNCurve, rules: Standard, allowable: Allowables | None = None
) -> CodeCheck:
    """Lane loads and trucks in several lanes and, on a Case I road, a single truck."""
    impact = _impact_step(site, rules)

    def verdict(name: str, steps: tuple[Step, ...], column: int) -> Verdict:
        cycles = f"{_COLUMNS[column]:,}" if column < 3 else "over 2,000,000"
        with_impact = (1 + impact.value) * steps[-1].value
        formula = "(1 + {I}) × {Δf}"
        demand = Step("f_sr", "Stress range with impact", with_impact, "Pa", formula=formula)
        limit = _allowable_range(curve, column, allowable)
        if not allowable and (rules.road_case != "I" or site.member == "transverse"):
            limit = replace(limit, recalled="check.details.allowable_ranges")  # for its column
        return Verdict(f"{name}, {cycles} cycles", steps, demand, limit, clause="Standard 10.3.1")

    lane_column, truck_column = _ROAD_CASES[rules.road_case]
    if site.member == "transverse":
        truck_column += 1  # every wheel is a cycle
    trucks = partial(extremes, truck=rules.truck, longest_rear=rules.longest_rear_spacing)
    checks = [
        verdict("Lane loads", _several_lanes(site, _lane_load(site, rules), rules), lane_column),
        verdict("Trucks", _several_lanes(site, trucks, rules), truck_column),
    ]
    if rules.road_case == "I":
        code = _code_factor(site, rules)
        single = single_truck(site, rules.truck, rules.clearance, code, rules.longest_rear_spacing)
        checks.append(verdict("Single truck", single.steps, 3))
    edition = f"17th edition, 2002; Case {rules.road_case} road, redundant load path"
    return CodeCheck(
        "AASHTO Standard",
        edition,
        (impact,),
        tuple(checks),
        category=curve.name,
        loads=(rules.truck,),
    )


def _impact_step(site: Site, rules: Standard) -> Step:
    """The step I. Its L is the length that is loaded to stress the member most (Article
    3.8.2.2)."""
    station = site.station
    step = partial(Step, "I", "Impact fraction", clause="Standard 3.8.2")
    if rules.impact is not None:
        return step(rules.impact, working="as given")
    key = "check.standard.impact"
    if site.member in ("cantilever", "transverse"):
        return step(impact_fraction(0), working=f"a {site.member} member", recalled=key)
    length = station.to_far_support if site.shear else station.length(HOGGING_FRACTION)
    formula = f"min({term(50 * FOOT, 'm')} / ({term(length, 'm')} + {term(125 * FOOT, 'm')}), 0.3)"
    working, recalled = "50 ft / (L + 125 ft), at most 0.3", key if site.shear else ""
    return step(impact_fraction(length), working=working, formula=formula, recalled=recalled)


def _allowable_range(curve: SNCurve, column: int, given: Allowables | None) -> Step:
    step = partial(Step, "F_sr", "Allowable stress range", unit="Pa")
    if given:
        return step(given[column], working="as given")
    if curve.name in _ALLOWABLE and curve == sn_curve(curve.name):
        value = _ALLOWABLE[curve.name][column] * KSI
        return step(value, working=curve.name, clause="Standard Table 10.3.1A")
    cycles, limit = _COLUMNS[column], fatigue_limit(curve).value
    formula = f"max({range_formula(curve, cycles, term(cycles))}, {term(limit, 'Pa')})"
    return step(
        max(curve.range_at(cycles), limit),
        working=f"from {curve.name}, not under its threshold",
        formula=formula if cycles < np.inf else "",
    )


def _lane_load(site: Site, rules: Standard) -> Extremes:
    def effect(line: Track) -> Floats:
        point = rules.shear_rider if site.shear else rules.moment_rider
        hogging = 0 if site.shear else site.station.hogging_sign(line)
        return lane_load_extremes(line, rules.lane_load, point, site.station.supports, hogging)

    return effect


def _several_lanes(site: Site, effect: Extremes, rules: Standard) -> tuple[Step, ...]:
    """The working for the range with the worst lanes loaded. The last step is that range."""
    steps, stress_range, working, formula = [], 0.0, "", ""
    if site.kinks is not None and site.roadway:
        stress_range, lanes = _range_from_model(site, effect, rules)
        working = f"from the model, with {lanes} {'lane' if lanes == 1 else 'lanes'} loaded"
    whole = site.girder_line()
    if whole is not None:
        whole_range = float(np.ptp(effect(whole)))
        what = "Range with one whole lane on the girder"
        steps.append(Step("Δf_whole", what, whole_range, "Pa", "from the model"))
        if not site.is_beam and whole_range > 0:
            steps.append(model_factor(stress_range, whole_range))
        steps += _distribution_steps(site, rules)
        if site.is_beam or site.by_code or steps[-1].symbol == "g":
            stress_range, working = steps[-1].value * whole_range, ""
            formula = f"{{{steps[-1].symbol}}} × {{Δf_whole}}"
    return (*steps, Step("Δf", "Static stress range", stress_range, "Pa", working, formula))


def _range_from_model(site: Site, effect: Extremes, rules: Standard) -> tuple[float, int]:
    """The range in Pa, each extreme with its own worst lanes, and the number of lanes loaded."""
    assert site.roadway is not None and site.kinks is not None
    track = rules.truck.track
    centres = truck_centres(site.roadway, track, rules.clearance, site.kinks)
    least, greatest = np.transpose([effect(site.axle_line(y, track)) for y in centres])
    down, up = (
        worst_lanes(centres, effects, site.roadway, rules.lane_width, rules.presence)
        for effects in (-least, greatest)
    )
    return down[0] + up[0], max(down, up)[1]


def _code_factor(
    site: Site, rules: Standard, presence: tuple[float, ...] | None = None
) -> Step | None:
    if site.girders is None or site.roadway is None:
        return None
    placing = Placing(site.roadway, rules.truck.track, rules.clearance, rules.lane_width)
    factor = standard_factor(site.girders, placing, presence)
    return code_factor(factor, "Standard 3.23.2", "check.standard.multilane_factor")


def _distribution_steps(site: Site, rules: Standard) -> list[Step]:
    """The code's distribution factor where it has one, then any that is used instead."""
    steps = []
    if code := _code_factor(site, rules, rules.presence):
        steps.append(code)
    if rules.multilane_factor is not None:
        steps.append(Step("g", "Distribution factor used", rules.multilane_factor, "", "as given"))
    elif not steps:
        if site.roadway is None:
            warn(
                "The Standard Specifications load several lanes, but the beam is checked for one. "
                "Give check.roadway, check.girder_spacing or check.standard.multilane_factor."
            )
        count = design_lanes(site.roadway, rules.lane_width)[0] if site.roadway else 1
        presence = np.pad(rules.presence, (0, count), mode="edge")[:count]
        lanes = float(np.max(presence * np.arange(1, count + 1))) * (site.share or 1.0)
        working = f"the beam carries {count} design {'lane' if count == 1 else 'lanes'}"
        steps.append(Step("g", "Distribution factor used", lanes, "", working))
    return steps
