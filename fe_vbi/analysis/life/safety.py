"""A detail's reliability: choosing the variables and the method, updating, and planning."""

import math
from dataclasses import replace

import numpy as np

from fe_vbi.analysis.life.results import Safety
from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue import SNCurve, Strength
from fe_vbi.fatigue.reliability import form
from fe_vbi.fatigue.reliability.evidence import Evidence
from fe_vbi.fatigue.reliability.forecast import closed_form, first_order
from fe_vbi.fatigue.reliability.problem import CrackProblem, MinerProblem, Problem
from fe_vbi.fatigue.reliability.sampling import draw
from fe_vbi.fatigue.reliability.schedule import plan
from fe_vbi.fatigue.reliability.variables import COMMON, MODELS, Driver, Variable, variance_shares
from fe_vbi.project.reliability import Reliability


def site_variables(
    table: Reliability, slope: float, sample_damages: Floats, multiple_presence: bool
) -> tuple[Variable, ...]:
    """The model's random variables, with the site's own values.

    Those that the stresses already include, such as multiple presence, are left out.
    """
    counted = {"multiple_presence"} if multiple_presence else set()
    if table.model == "grundy" and not table.bare_static:
        counted |= {"influence_peak", "impact"}
    variables = []
    for variable in (*MODELS[table.model], *COMMON):
        if variable.name in counted:
            variable = replace(variable, mean=1.0, cov=0.0)
        if variable.name == "strength":
            variable = _strength_variable(variable, table, slope)
        if site := table.variables.get(variable.name):
            variable = site.applied(variable, sample_damages, slope)
        if (variable.mean, variable.cov) != (1, 0):
            variables.append(variable)
    return tuple(variables)


def _strength_variable(variable: Variable, table: Reliability, slope: float) -> Variable:
    """The strength variable with the table's bias and COV, which are of stress and not of life."""
    if table.strength_cov is not None:
        variable = replace(variable, cov=table.strength_cov, driver=Driver.STRESS)
    power = 1.0 if variable.driver == Driver.STRESS else slope
    return replace(variable, mean=table.strength_bias**power)


def fatigue_limit(table: Reliability, curve: SNCurve) -> float:
    """The range under which a sampled life is infinite: none unless it is a variable."""
    if "fatigue_limit" not in table.variables:
        return 0.0
    if not (limit := curve.threshold or curve.knee_range):
        raise InputError(
            f"reliability.variables.fatigue_limit needs a threshold or a knee, and the curve "
            f'"{curve.name}" has neither'
        )
    return limit


def safety(problem: Problem, strength: Strength, table: Reliability, *, plans: bool) -> Safety:
    """Solve `problem` before and after the detail's evidence, and plan inspections if asked."""
    if not problem.moments[1].any():
        raise InputError('no variable has any scatter: for a plain life, use model = "none"')
    horizon, target = table.horizon, table.target_index
    years = np.linspace(0, horizon, 101)[1:]
    sample = None
    if table.method == "FORM":
        prior = first_order(problem, years, target)
    elif isinstance(problem, MinerProblem) and _takes_closed_form(problem, table):
        prior = closed_form(problem, years, target)
    else:
        sample = draw(problem, table.samples, table.seed)
        prior = sample.forecast(years, target)

    forecast = prior
    inspections = tuple(
        inspection.replace(detection=inspection.detection or table.detection)
        for inspection in strength.inspections
    )
    if evidence := Evidence(problem, inspections, strength.fleet):
        sample = draw(problem, table.samples, table.seed, evidence)
        latest = max((inspection.age for inspection in inspections), default=0.0)
        forecast = sample.forecast(np.linspace(latest, horizon, 101)[1:], target)

    schedule = None
    if plans:
        due = max(forecast.safe_life, table.age)
        only_first = due < horizon and _plans_only_next(problem, strength, table)
        sample = sample or draw(problem, table.samples, table.seed)
        schedule = plan(
            sample, table.detection, target, table.age, due, horizon, only_first=only_first
        )
    index, shares = _design_point(problem, horizon)
    factor = _safety_factor(problem, prior.safe_life)
    return Safety(problem.variables, target, prior, forecast, factor, index, shares, schedule)


def _takes_closed_form(problem: MinerProblem, table: Reliability) -> bool:
    if table.method == "closed form" and not problem.is_lognormal:
        raise InputError(
            'reliability.method = "closed form" holds only for a curve of one slope, without a '
            'cut-off or a fatigue_limit: use "Monte Carlo" or "FORM"'
        )
    return problem.is_lognormal and table.method != "Monte Carlo"


def _plans_only_next(problem: Problem, strength: Strength, table: Reliability) -> bool:
    """Whether only the next inspection can be planned.

    Later ones suppose that the earlier ones find nothing, by a method whose detection is known.
    """
    if strength.measured_crack:
        return True
    if isinstance(problem, CrackProblem) and table.detection is None:
        warn(
            "Only the next inspection is planned: for those after it, give reliability.detection.",
            effect=1.0,
        )
        return True
    return False


def _design_point(problem: Problem, age: float) -> tuple[float | None, dict[str, float]]:
    if isinstance(problem, MinerProblem) and problem.is_lognormal:
        slopes = problem.moments[1] * [problem.curve.slope, 1, 0]
        return None, variance_shares(problem.variables, slopes / np.linalg.norm(slopes))
    index, direction = form.design_point(problem, age)
    if abs(index) >= form.REACH:
        return None, {}
    return index, variance_shares(problem.variables, direction)


def _safety_factor(problem: Problem, safe_life: float) -> float | None:
    """The least factor on stress at which the nominal life is no more than the safe life."""
    low, high = 0.01, 100.0
    if not problem.nominal_life(high) < safe_life < problem.nominal_life(low):
        return None
    while high > low * (1 + 1e-9):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if problem.nominal_life(middle) > safe_life else (low, middle)
    return high
