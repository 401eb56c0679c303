"""The assessment of one detail, from the spectrum of one passage."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fe_vbi import progress
from fe_vbi.analysis.life.assumptions import assumptions
from fe_vbi.analysis.life.checks import (
    about_detail,
    check_inputs,
    warn_of_doubtful_input,
    warn_of_doubtful_life,
)
from fe_vbi.analysis.life.cracks import crack_growth, crack_life, sized_crack, with_todays_life
from fe_vbi.analysis.life.outlook import headline, outlook
from fe_vbi.analysis.life.results import CrackLife, Life, Safety, in_years
from fe_vbi.analysis.life.safety import fatigue_limit, safety, site_variables
from fe_vbi.bridge.location import Plates
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue import Crack, Spectrum, Strength
from fe_vbi.fatigue.eras import reference_cycles, through_eras
from fe_vbi.fatigue.heaviest import Heaviest, damaging_cycles
from fe_vbi.fatigue.history import History
from fe_vbi.fatigue.reliability.problem import CrackProblem, MinerProblem
from fe_vbi.fatigue.reliability.variables import ONLY_CRACK, ONLY_SN, Variable
from fe_vbi.fatigue.remaining import remaining_life
from fe_vbi.project.reliability import Reliability

# Cells of crack size for sampled cracks: the life is within 0.1 % of that on a fine grid.
_SAMPLED_CELLS = 200
_NEW_AND_STEADY = Reliability(model="none")


def assess(
    strength: Strength | Mapping[str, Any],
    spectrum: Spectrum,
    passages_per_day: float | None = None,
    reliability: Reliability | Mapping[str, Any] | None = None,
    *,
    sample_damages: ArrayLike | None = None,
    plates: Plates | None = None,
    multiple_presence: bool = False,
    heaviest: bool | Heaviest | None = None,
) -> Life:
    """The lives of a detail under `spectrum`, the stress ranges in Pa of one mean passage.

    A passage is whatever repeats `passages_per_day` times: a truck, a train, or a day's record.
    Tables may be given as dicts. Leave out `plates`, which a run takes from its bridge.
    `sample_damages` holds each road sample's damage. Set `multiple_presence` if the spectrum
    already has trucks that cross together.

    `heaviest=True` says that the spectrum holds the heaviest traffic of a lifetime. With False, a
    threshold is judged on 1.75/0.80 times its effective range, as for one truck that stands for
    mixed traffic. Left out it is as True, with a warning if False would end an infinite life.

    >>> from fe_vbi import assess
    >>> from fe_vbi.fatigue import Spectrum
    >>> life = assess({"category": "EN 71"}, Spectrum([71e6]), passages_per_day=100)
    >>> round(life.sn_life_passages), round(life.sn_life_years)
    (2000000, 55)
    """
    strength = Strength(**strength) if isinstance(strength, Mapping) else strength
    reliability = Reliability(**reliability) if isinstance(reliability, Mapping) else reliability
    if not isinstance(spectrum, Spectrum):
        raise InputError("expected a Spectrum: count a history with count_passage or rainflow")
    check_inputs(strength, passages_per_day, plates, reliability)
    if not isinstance(heaviest, Heaviest):
        heaviest = Heaviest.as_said(spectrum, heaviest)
    table = reliability or _NEW_AND_STEADY
    damages = np.asarray(() if sample_damages is None else sample_damages, dtype=float)
    curve, crack = strength.curve, sized_crack(strength, plates)
    # What follows the traffic's history uses these cycles, and a whole life uses today's.
    cycles, cycles_heaviest = reference_cycles(spectrum, heaviest.range)
    history = history_of_crack = None
    if passages_per_day:
        paris_sum = partial(Spectrum.moment, slope=crack.growth_law.m if crack else 3.0)
        history, history_of_crack = (
            History.of(through_eras(table, cycles, measure), passages_per_day)
            for measure in (curve.damage if curve else paris_sum, paris_sum)
        )
    variables: tuple[Variable, ...] | None = None
    if table.model != "none" and strength.has_life:
        slope = curve.slope if curve else crack.growth_law.m if crack else 3.0
        variables = site_variables(table, slope, damages, multiple_presence)
    warn_of_doubtful_input(strength, spectrum, table)
    damage = sn_life = by_curve = None
    if curve:
        damage = curve.damage(damaging_cycles(curve, spectrum, heaviest.range))
        sn_life = math.inf if not damage or curve.is_infinite(heaviest.range) else 1 / damage
    if curve and passages_per_day:
        keys = {"heaviest": heaviest.range, "resistance_factor": table.resistance_factor}
        by_curve = remaining_life(curve, spectrum, passages_per_day, table, **keys)
    with about_detail(strength):
        sn_safety = _safety_by_curve(strength, cycles, cycles_heaviest, history, table, variables)
        cracked, crack_safety = _by_crack(
            strength, crack, cycles, cycles_heaviest, history_of_crack, table, variables
        )
        if crack and cracked and cycles is not spectrum:
            cracked = with_todays_life(cracked, crack, strength, spectrum, heaviest.range)
        remaining = headline(strength, table.age, by_curve, cracked)
        forecast = outlook(remaining, sn_safety, crack_safety)
    has_scatter = damages.size > 1 and damages.any()
    life = Life(
        spectrum=spectrum,
        passages_per_day=passages_per_day,
        age=table.age,
        curve=curve,
        damage_per_passage=damage,
        damage_error=_relative_error(damages) if has_scatter else None,
        sn_life_passages=sn_life,
        sn_life_years=in_years(sn_life, passages_per_day),
        sn_remaining_years=by_curve.years if by_curve else None,
        crack=cracked,
        crack_life_years=in_years(cracked.life_passages if cracked else None, passages_per_day),
        sn_safety=sn_safety,
        crack_safety=crack_safety,
        outlook=forecast,
        assumptions=assumptions(strength, crack, cracked, reliability, variables or (), heaviest),
        remaining=remaining,
        heaviest=heaviest,
    )
    with about_detail(strength):
        warn_of_doubtful_life(life, table)
    return life


def _safety_by_curve(
    strength: Strength,
    spectrum: Spectrum,
    heaviest: float,
    history: History | None,
    table: Reliability,
    variables: tuple[Variable, ...] | None,
) -> Safety | None:
    """The reliability on the curve without its partial factor."""
    curve = strength.category
    if curve is None or history is None or variables is None or strength.measured_crack:
        return None
    limit = fatigue_limit(table, curve)
    if not limit and curve.is_infinite(heaviest * history.heaviest):
        warn(
            "Its S-N life is infinite, but its reliability is that of the finite life. "
            "To count the threshold, give reliability.variables.fatigue_limit.",
            effect=1.0,
        )
    used = tuple(v for v in variables if v.name not in ONLY_CRACK)
    problem = MinerProblem(used, history, curve, spectrum, limit, heaviest)
    return safety(problem, strength, table, plans=strength.crack is None)


def _by_crack(
    strength: Strength,
    crack: Crack | None,
    spectrum: Spectrum,
    heaviest: float,
    history: History | None,
    table: Reliability,
    variables: tuple[Variable, ...] | None,
) -> tuple[CrackLife | None, Safety | None]:
    if crack is None:
        return None, None
    load = history.heaviest if history else 1.0
    growth, threshold = crack_growth(crack, spectrum, heaviest, load)
    cracked = crack_life(growth, threshold, strength, history, table.age)
    if variables is None or history is None:
        return cracked, None
    used = tuple(v for v in variables if v.name not in ONLY_SN)
    with progress.step("Sampling crack growth"):
        problem = CrackProblem(used, history, growth(cells=_SAMPLED_CELLS))
        return cracked, safety(problem, strength, table, plans=True)


def _relative_error(damages: np.ndarray) -> float:
    return float(damages.std(ddof=1) / damages.mean() / math.sqrt(damages.size))
