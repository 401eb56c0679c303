"""Seeded Monte Carlo. Half the samples are drawn twice as wide and weighted, to reach the tails."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue.reliability.evidence import Evidence
from fe_vbi.fatigue.reliability.forecast import QUANTILE_INDICES, Forecast
from fe_vbi.fatigue.reliability.problem import Outcomes, Problem
from fe_vbi.fatigue.reliability.variables import log_moments

_WIDER = 2.0
_FEWEST_RESOLVED = 20  # samples on either side of an age, for its probability to count as resolved


@dataclass(frozen=True)
class Sample:
    """Sampled details and their weights, which sum to 1."""

    outcomes: Outcomes
    weights: Floats
    order: Ints

    @classmethod
    def of(cls, outcomes: Outcomes, weights: Floats) -> "Sample":
        return cls(outcomes, weights / weights.sum(), np.argsort(outcomes.failure_ages))

    def given(self, likelihood: Floats) -> "Sample":
        """The same samples, reweighted by the likelihood of a further observation."""
        weights = self.weights * likelihood
        return Sample(self.outcomes, weights / weights.sum(), self.order)

    @property
    def effective_size(self) -> float:
        """The number of equally weighted samples that would be as good (Kish)."""
        return float(1 / np.sum(self.weights**2))

    @cached_property
    def _sorted_lives(self) -> tuple[Floats, Floats, Floats]:
        """The possible lives in rising order; running sums, from 0, of weight and its square."""
        possible = self.order[self.weights[self.order] > 0]
        weights = np.append(0.0, self.weights[possible])
        return self.outcomes.failure_ages[possible], np.cumsum(weights), np.cumsum(weights**2)

    def life_at(self, index: float) -> float:
        """The age at which the safety index has fallen to `index`."""
        lives, below, _ = self._sorted_lives
        return float(lives[min(np.searchsorted(below[1:], ndtr(-index)), lives.size - 1)])

    def probabilities(self, ages: Floats) -> tuple[Floats, Floats, Bools]:
        """The probability of failure by each age, its standard error, and whether it is a bound."""
        lives, below, squares = self._sorted_lives
        failed = np.searchsorted(lives, ages, side="right")
        resolved = np.clip(
            failed, min(_FEWEST_RESOLVED, lives.size), max(lives.size - _FEWEST_RESOLVED, 1)
        )
        chance, square = np.minimum(below[resolved], 1.0), squares[resolved]
        error = np.sqrt(square * (1 - chance) ** 2 + (squares[-1] - square) * chance**2)
        # A bound is the nearest probability that is resolved, moved outwards by two errors.
        chance = chance + 2 * error * np.sign(resolved - failed)
        return np.clip(chance, 1e-300, 1 - 1e-15), error, resolved != failed

    def forecast(self, years: Floats, target: float) -> Forecast:
        chances, errors, is_bound = self.probabilities(years)
        low, median, high = (self.life_at(index) for index in QUANTILE_INDICES)
        possible = self.weights > 0
        lives, weights = self.outcomes.failure_ages[possible], self.weights[possible]
        mean = float(weights @ lives)
        mean_error = float(np.linalg.norm(weights * (lives - mean))) if mean < math.inf else None
        return Forecast(
            "Monte Carlo",
            years,
            -ndtri(chances),
            is_bound,
            mean,
            median,
            (low, high),
            self.life_at(target),
            float(errors[-1]),
            mean_error,
            self.effective_size,
        )


def draw(problem: Problem, count: int, seed: int, evidence: Evidence | None = None) -> Sample:
    """Sample the lives, given any evidence.

    Evidence that few samples agree with would leave few that count. The draw is then moved to
    where those lie and repeated (adaptive importance sampling).
    """
    mixing, is_shared = _mixing(problem, split=bool(evidence and evidence.fleet))
    random = np.random.default_rng(seed)
    centre, spread = np.zeros(is_shared.size), np.eye(is_shared.size)
    for _ in range(5):
        points, log_weights = _propose(random, centre, spread, count)
        outcomes = problem.outcomes(np.exp(problem.moments[0][:, None] + mixing @ points))
        if not evidence:
            return Sample.of(outcomes, np.exp(log_weights))
        log_weights += evidence.log_likelihood(outcomes, (mixing * is_shared) @ points)
        if log_weights.max() == -np.inf:
            raise InputError(
                "no sampled detail agrees with the inspections: by this model it would have failed "
                "long before. Check the stresses, the traffic, the ages and the strength"
            )
        sample = Sample.of(outcomes, np.exp(log_weights - log_weights.max()))
        size, centre = sample.effective_size, points @ sample.weights
        if size > 0.15 * count:
            break
        offsets = points - centre[:, None]
        scatter = (offsets * sample.weights) @ offsets.T
        spread = (size * scatter + _FEWEST_RESOLVED * np.eye(centre.size)) / (
            size + _FEWEST_RESOLVED
        )
    if np.linalg.norm(centre) > 3:
        warn(
            f"What was seen lies {np.linalg.norm(centre):.1f} standard deviations from what the "
            "model expects. The update rests on the far tails of its variables: review the model."
        )
    if size < 1000:
        warn(f"Only {size:.0f} samples count after updating: raise reliability.samples.")
    return sample


def _mixing(problem: Problem, split: bool) -> tuple[Floats, Bools]:
    """The matrix from standard normals to the drivers' logarithms, and which normals are shared."""
    shared = log_moments(v for v in problem.variables if split and v.shared)[1]
    individual = log_moments(v for v in problem.variables if not (split and v.shared))[1]
    used = np.append(shared, individual) > 0
    return np.hstack([np.diag(shared), np.diag(individual)])[:, used], (np.arange(6) < 3)[used]


def _propose(
    random: np.random.Generator, centre: Floats, spread: Floats, count: int
) -> tuple[Floats, Floats]:
    """Proposed points, and the logarithms of their importance weights up to a constant."""
    normals = random.standard_normal((centre.size, count))
    normals[:, ::2] *= _WIDER
    points = centre[:, None] + np.linalg.cholesky(spread) @ normals
    half_square = np.sum(normals**2, axis=0) / 2
    drawn = np.logaddexp(-half_square, -half_square / _WIDER**2 - centre.size * math.log(_WIDER))
    return points, -np.sum(points**2, axis=0) / 2 - drawn
