"""The report's section on uncertainty and inspections."""

import numpy as np
from matplotlib.axes import Axes

from fe_vbi.analysis.life import Life, Safety
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.fatigue.reliability.forecast import Forecast
from fe_vbi.view.charts import BLUE, GREEN, GREY, INK, chart, picture
from fe_vbi.view.document import Block, Cell, Picture, Rows, Section, number
from fe_vbi.view.report.details import DETAILS_DRAWN
from fe_vbi.view.report.summary import by_urgency

_HIGHEST_INDEX_DRAWN = 6.0


def reliability_section(results: Results) -> Section | None:
    details = [
        _detail(detail, detail.life)
        for detail in by_urgency(results.details, DETAILS_DRAWN)
        if detail.life and detail.life.reliability
    ]
    opening = (
        "Lives here are ages, in years from the bridge's opening. The safety index β stands for "
        "the probability Φ(−β) that the detail has failed in fatigue by a given age, and the safe "
        "life is the age at which β falls to its target."
    )
    return Section("Reliability and inspections", [opening, *details]) if details else None


def _detail(detail: DetailResult, life: Life) -> Section:
    both = {"S-N curve": life.sn_safety, "Crack growth": life.crack_safety}
    safeties = {name: safety for name, safety in both.items() if safety}
    blocks: list[Block | None] = [_index(name, safeties[name], life.age) for name in safeties]
    return Section(detail.name, [*blocks, _plan(life), _lives(safeties), _variables(safeties)])


def _index(mechanism: str, safety: Safety, age: float) -> Picture:
    with chart("Age of the bridge, years", "Safety index β") as axes:
        if safety.is_updated:
            _draw_forecast(axes, safety.prior, GREY, "Before the evidence")
        _draw_forecast(axes, safety.forecast, BLUE, "Updated" if safety.is_updated else "Forecast")
        if (plan := safety.schedule) and len(plan.ages) and plan.years[-1] > plan.ages[0]:
            axes.plot(plan.years, plan.indices, color=GREEN, label="Inspected")
        axes.axhline(safety.target_index, color=INK, linestyle="--", linewidth=1, label="Target")
        if age:
            axes.axvline(age, color=GREY, linestyle=":", label="Today")
        low, high = axes.get_ylim()
        top = max(_HIGHEST_INDEX_DRAWN, safety.forecast.safety_index + 2)
        axes.set(xlim=(0, safety.forecast.years[-1]), ylim=(min(low, 0), min(high, top)))
        caption = f"{mechanism}: the safety index against age."
        if safety.forecast.is_bound.any():
            caption += " It is dotted where the probability is too near 0 or 1 to resolve."
        return picture(axes, caption)


def _draw_forecast(axes: Axes, forecast: Forecast, colour: str, label: str) -> None:
    resolved = np.where(forecast.is_bound, np.nan, forecast.indices)
    axes.plot(forecast.years, forecast.indices, color=colour, linestyle=":", linewidth=1)
    axes.plot(forecast.years, resolved, color=colour, label=label)


def _plan(life: Life) -> str | None:
    if (plan := life.schedule) is None:
        return None
    if not plan.ages:
        return f"Fatigue calls for no inspection before an age of {plan.years[-1]:.4g} years."
    ages = ", ".join(f"{age:.1f}" for age in plan.ages)
    many = len(plan.ages) > 1
    return (
        f"Inspect at {'ages' if many else 'an age'} of {ages} years"
        + (", supposing that each inspection finds nothing." if many else ".")
        + ("" if plan.is_complete else " The plan goes no further: renew it after inspecting.")
    )


def _lives(safeties: dict[str, Safety]) -> Rows:
    columns: dict[str, dict[str, Cell]] = {}
    for name, safety in safeties.items():
        factor = {"Safety factor on stress for that safe life": safety.safety_factor}
        title = f"{name}, before the evidence" if safety.is_updated else name
        columns[title] = _figures(safety.prior, safety.target_index) | factor
        if safety.is_updated:
            columns[f"{name}, updated"] = _figures(safety.forecast, safety.target_index)
    names = dict.fromkeys(name for column in columns.values() for name in column)
    rows = [[name, *(column.get(name) for column in columns.values())] for name in names]
    return Rows(["", *columns], [row for row in rows if any(cell is not None for cell in row[1:])])


def _figures(forecast: Forecast, target: float) -> dict[str, Cell]:
    horizon = f"{forecast.years[-1]:g} years"
    index, probability = number(forecast.safety_index), number(forecast.failure_probability)
    error = forecast.sampling_error
    if forecast.is_bound[-1]:
        more, less = ("> ", "< ") if forecast.safety_index > 0 else ("< ", "> ")
        index, probability, error = more + index, less + probability, None
    return {
        "Method": forecast.method,
        "Mean life, years": forecast.mean_life,
        "Median life, years": forecast.median_life,
        "90 % interval, years": " to ".join(dict.fromkeys(map(number, forecast.interval))),
        f"Safety index at {horizon}": index,
        f"Probability of failure by {horizon}": probability,
        "Its sampling error": None if error is None else number(error, 2),
        f"Safe life at β = {target:g}, years": forecast.safe_life,
    }


def _variables(safeties: dict[str, Safety]) -> Rows:
    """A row for each variable, largest share first."""
    variables = dict.fromkeys(v for safety in safeties.values() for v in safety.variables)
    shares = {
        variable: [
            round(100 * safety.shares[variable.name])
            if variable in safety.variables and variable.name in safety.shares
            else None
            for safety in safeties.values()
        ]
        for variable in variables
    }
    ranked = sorted(shares, key=lambda variable: -max(share or 0 for share in shares[variable]))
    return Rows(
        ["Variable", "Mean", "COV", *(f"{name}: share of variance, %" for name in safeties)],
        [[v.name.replace("_", " "), float(v.mean), float(v.cov), *shares[v]] for v in ranked],
        "Each variable is a lognormal ratio of the true value to the one calculated with. Site "
        "data help most where the share is largest.",
    ).without_empty_columns()
