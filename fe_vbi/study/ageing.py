"""Life on a road that roughens and is resurfaced.

Damage is simulated at fixed levels of roughness. The life T then solves ∫₀ᵀ d(G₀(t)) dN(t) = 1,
where d is the damage of a passage, N counts the passages, and G₀ starts again at each resurfacing.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue.history import History, Service
from fe_vbi.project.schema import Project
from fe_vbi.project.study import Resurfacing
from fe_vbi.study.axes import ROUGHNESS_LEVELS
from fe_vbi.units import DAYS_PER_YEAR

HORIZON = 1000.0  # years. Beyond it, every surface is taken to do the damage of the last.
_STEP = 0.02  # years, in which G₀ grows by about 2 %
_WANG_TRUCKS_PER_DAY = 1700  # in the lane, behind the default of million_esals_per_year
_FINE_LEVELS = np.geomspace(ROUGHNESS_LEVELS[0], ROUGHNESS_LEVELS[-1], 10_241)


@dataclass(frozen=True, eq=False)
class RoadLife:
    """The road from today to the horizon, in steps between the `years`."""

    years: Floats
    passages: Floats
    """The trucks that cross in each step."""
    ages: Floats
    """The surface's age in the middle of each step, years."""
    carried: Floats
    """What the surface has carried by then, in years of today's traffic."""
    levels: Ints
    """Its roughness then, as a place among the fine levels."""
    last_surface: int
    """The step at which the last whole interval begins."""


def check_ageing(project: Project, table: Resurfacing) -> None:
    """Refuse, before any crossing, a project for which resurfacing has no answer."""
    if project.railway or (project.stream and project.stream.impact_factor):
        raise InputError(
            "study.resurfacing ages a road, which neither trains nor an impact_factor can feel."
        )
    if not any(detail.has_life for detail in project.details):
        raise InputError("study.resurfacing needs a detail with a category or a crack.")
    per_day = _traffic(project, table)[1] / DAYS_PER_YEAR
    is_like_theirs = _WANG_TRUCKS_PER_DAY / 2 <= per_day <= _WANG_TRUCKS_PER_DAY * 2
    if not is_like_theirs and "million_esals_per_year" not in table.model_fields_set:
        warn(
            f"The road wears as under {_WANG_TRUCKS_PER_DAY:,} trucks a day, whatever "
            "traffic.trucks_per_day is. Give study.resurfacing.million_esals_per_year."
        )


def _traffic(project: Project, table: Resurfacing) -> tuple[Callable[[Floats], Floats], float]:
    """How many passages there will have been by each time from today, and today's in a year."""
    trucks = project.traffic or project.stream
    per_day = trucks.trucks_per_day if trucks else None
    if per_day is None:
        raise InputError("study.resurfacing needs traffic.trucks_per_day or stream.trucks_per_day.")
    service = Service(growth=table.growth, max_trucks_per_day=table.max_trucks_per_day)
    history = History.of(service, per_day)
    return partial(history.damage, lambda load: np.ones(())), per_day * DAYS_PER_YEAR


def surface_age(project: Project, table: Resurfacing) -> float:
    """The age of today's surface, which is taken to have carried today's traffic so far."""
    if not (table.age_from_road and project.road):
        return table.surface_age
    return table.replace(growth=0).age_at(project.road.wang_g0())


def end_roughness(project: Project, table: Resurfacing, intervals: Floats) -> Floats:
    """The G₀ that a surface laid today reaches in each of the `intervals`."""
    passed, today = _traffic(project, table)
    return table.g0_after(intervals, passed(intervals) / today)


def road_life(project: Project, table: Resurfacing, interval: float, age: float) -> RoadLife:
    """The road if it is `age` years old today, and is renewed whenever it is `interval` old."""
    passed, today = _traffic(project, table)
    first = max(interval - age, 0.0)
    renewals = first + interval * np.arange(math.ceil(HORIZON / interval) + 1)
    years = np.union1d(np.arange(0.0, renewals[-1], _STEP), renewals)
    middles = (years[1:] + years[:-1]) / 2
    surface = np.searchsorted(renewals, middles)
    ages = middles - np.append(-age, renewals)[surface]
    carried = (passed(middles) - np.append(-age * today, passed(renewals))[surface]) / today
    places = np.log(table.g0_after(ages, carried) / _FINE_LEVELS[0]) / np.log(
        _FINE_LEVELS[1] / _FINE_LEVELS[0]
    )
    levels = np.clip(np.rint(places), 0, len(_FINE_LEVELS) - 1).astype(np.int64)
    last_surface = int(np.searchsorted(years, renewals[-2]))
    return RoadLife(years, np.diff(passed(years)), ages, carried, levels, last_surface)


def at_every_roughness(values: Floats, slope: float) -> Floats:
    """A damage at the fine levels of roughness, from its `values` at the simulated ones.

    Its `slope`-th root is a stress range, which is nearly straight against the road's height √G₀.
    """
    from scipy.interpolate import PchipInterpolator

    if not np.isfinite(values).all():
        return np.full(len(_FINE_LEVELS), np.nan)
    curve = PchipInterpolator(np.sqrt(ROUGHNESS_LEVELS), values ** (1 / slope))
    return np.maximum(curve(np.sqrt(_FINE_LEVELS)), 0.0) ** slope


def life_years(road: RoadLife, damage: Floats) -> float:
    """When Miner's sum reaches 1, given the `damage` of a passage at every roughness."""
    sums = np.append(0.0, np.cumsum(damage[road.levels] * road.passages))
    if np.isnan(sums[-1]):
        return math.nan
    if sums[-1] >= 1:
        end = int(np.searchsorted(sums, 1.0))
        return float(np.interp(1.0, sums[end - 1 : end + 1], road.years[end - 1 : end + 1]))
    a_year = (sums[-1] - sums[road.last_surface]) / (road.years[-1] - road.years[road.last_surface])
    return float(road.years[-1] + (1 - sums[-1]) / a_year) if a_year > 1e-300 else math.inf
