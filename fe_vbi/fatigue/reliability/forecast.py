"""The distribution of a life, and its two forms that need no sampling: closed form and FORM."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from fe_vbi.arrays import Bools, Floats
from fe_vbi.fatigue.reliability import form
from fe_vbi.fatigue.reliability.problem import MinerProblem, Problem
from fe_vbi.plain_json import plain_json

# The safety indices at which the 5 %, 50 % and 95 % lives are reached.
QUANTILE_INDICES = -ndtri([0.05, 0.5, 0.95])
_LARGEST_INDEX = 37.0  # beyond it, a probability rounds to zero


@dataclass(frozen=True)
class Forecast:
    """The distribution of a life, in years from the bridge's opening."""

    method: str
    """One of "closed form", "Monte Carlo" or "FORM"."""
    years: Floats
    """Ages of the bridge, up to `reliability.horizon`."""
    indices: Floats
    """The safety index for failure by each of `years`."""
    is_bound: Bools
    """Where the probability was too near 0 or 1 to resolve: the true index is further from 0."""
    mean_life: float
    """The arithmetic mean of the life; infinite if any life is."""
    median_life: float
    """The age by which half have failed."""
    interval: tuple[float, float]
    """The ages by which 5 % and 95 % have failed."""
    safe_life: float
    """The age at which the safety index falls to its target."""
    sampling_error: float | None = None
    """The standard error of `failure_probability`, by Monte Carlo."""
    mean_life_error: float | None = None
    """The standard error of `mean_life`, by Monte Carlo."""
    effective_samples: float | None = None
    """How many equally weighted samples would be as good."""

    @property
    def safety_index(self) -> float:
        """The safety index β for failure by the last of `years`."""
        return float(self.indices[-1])

    @property
    def failure_probability(self) -> float:
        """The probability of failure by the last of `years`; never zero."""
        return float(ndtr(-self.safety_index))

    def to_json(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "mean_life_years": plain_json(self.mean_life),
            "median_life_years": plain_json(self.median_life),
            "life_interval_years": plain_json(self.interval),
            "safe_life_years": plain_json(self.safe_life),
            "years": float(self.years[-1]),
            "safety_index": self.safety_index,
            "failure_probability": self.failure_probability,
            "is_bound": bool(self.is_bound[-1]),
            "failure_probability_error": plain_json(self.sampling_error),
            "mean_life_error_years": plain_json(self.mean_life_error),
            "effective_samples": plain_json(self.effective_samples),
            "index_curve": {
                "years": self.years.tolist(),
                "safety_index": self.indices.tolist(),
                "is_bound": self.is_bound.tolist(),
            },
        }


def closed_form(problem: MinerProblem, years: Floats, target: float) -> Forecast:
    """Moses (1990): damage is the nominal damage times rate·stressᵐ, which is lognormal."""
    powers = np.array([problem.curve.slope, 1.0, 0.0])
    means, deviations = problem.moments
    mean, deviation = powers @ means, float(np.linalg.norm(powers * deviations))

    def nominal(load: float) -> Floats:
        return problem.damage(np.array([load]))

    def life_at(indices: Floats) -> Floats:
        factors = np.exp(mean + deviation * indices)
        return problem.history.failure_ages(lambda load: factors * nominal(load))

    with np.errstate(divide="ignore"):
        indices = -(np.log(problem.history.damage(nominal, years)) + mean) / deviation
    grid = np.linspace(-8 - deviation, 8, 2001)
    return _forecast("closed form", years, indices, _LARGEST_INDEX, life_at, grid, target)


def first_order(problem: Problem, years: Floats, target: float) -> Forecast:
    """FORM: the index at an age is the distance to the nearest point that fails by then."""
    grid = np.linspace(-form.REACH, form.REACH, 121)
    lives = form.lives_at(problem, grid)
    logs = np.log(np.clip(lives, 1e-300, 1e300))
    indices = np.interp(-np.log(years), -logs, grid)
    indices[-1] = form.design_point(problem, years[-1])[0]

    def life_at(wanted: Floats) -> Floats:
        return lives if wanted is grid else form.lives_at(problem, wanted)

    return _forecast("FORM", years, indices, form.REACH, life_at, grid, target)


def _forecast(
    method: str,
    years: Floats,
    indices: Floats,
    reach: float,
    life_at: Callable[[Floats], Floats],
    grid: Floats,
    target: float,
) -> Forecast:
    low, median, high, safe = life_at(np.append(QUANTILE_INDICES, target)).tolist()
    mean = float(np.average(life_at(grid), weights=np.exp(-(grid**2) / 2)))
    bounded = np.clip(indices, -reach, reach)
    return Forecast(method, years, bounded, abs(indices) >= reach, mean, median, (low, high), safe)
