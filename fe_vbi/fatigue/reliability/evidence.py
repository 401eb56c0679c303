"""How likely the inspections' findings are, for each sampled detail: Bayes's likelihood."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.fatigue.inspections import Fleet, Inspection
from fe_vbi.fatigue.reliability.problem import Outcomes, Problem
from fe_vbi.fatigue.reliability.variables import log_moments

# The fleet's grid: nodes for each driver, over this many standard deviations either way.
_NODES = (121, 81, 29)
_REACH = 7.0


@dataclass(frozen=True)
class Evidence:
    """What was seen of a detail and of its fleet."""

    problem: Problem
    inspections: tuple[Inspection, ...] = ()
    fleet: Fleet | None = None

    def __bool__(self) -> bool:
        return bool(self.inspections or self.fleet)

    def log_likelihood(self, outcomes: Outcomes, shared: Floats) -> Floats:
        """ln L of each sample. `shared` (3, n) is the fleet's common part of each driver's
        logarithm."""
        total = np.zeros(outcomes.failure_ages.size)
        with np.errstate(divide="ignore"):
            for inspection in sorted(self.inspections, key=lambda seen: seen.age):
                total += _log_likelihood(inspection, outcomes)
        if self.fleet:
            from scipy.ndimage import map_coordinates

            steps = self._steps[:, None]
            places = np.divide(shared, steps, out=np.zeros_like(shared), where=steps > 0)
            places += (np.array(self._log_hazard.shape)[:, None] - 1) / 2
            hazard = np.exp(map_coordinates(self._log_hazard, places, order=1, mode="nearest"))
            total -= self.fleet.details * hazard
        return total

    @cached_property
    def _steps(self) -> Floats:
        return 2 * _REACH * self.problem.moments[1] / (np.array(_NODES) - 1)

    @cached_property
    def _log_hazard(self) -> Floats:
        """ln(−ln(1 − p)) on a grid of the shared parts, where p is the chance of finding a crack.

        Each detail's own parts are normal and add to the shared ones, so averaging over them is a
        Gaussian blur of p on the same grid.
        """
        from scipy.ndimage import gaussian_filter

        assert self.fleet is not None
        axes = [
            mean + step * (np.arange(nodes) - nodes // 2) if step else np.array([mean])
            for mean, step, nodes in zip(self.problem.moments[0], self._steps, _NODES, strict=True)
        ]
        grid = np.array(np.meshgrid(*axes, indexing="ij"))
        outcomes = self.problem.outcomes(np.exp(grid.reshape(3, -1)))
        detected = 1 - outcomes.missed(self.fleet.age, self.fleet.detection).reshape(grid.shape[1:])
        individual = log_moments(v for v in self.problem.variables if not v.shared)[1]
        blur = np.divide(individual, self._steps, out=np.zeros(3), where=individual > 0)
        chance = gaussian_filter(detected, blur, mode="nearest", truncate=_REACH)
        return np.log(-np.log1p(-np.clip(chance, 1e-30, 1 - 1e-15)))


def _log_likelihood(inspection: Inspection, outcomes: Outcomes) -> Floats:
    if inspection.found is None or outcomes.cracks is None:
        return np.log(outcomes.missed(inspection.age, inspection.detection))
    sizes = outcomes.cracks.sizes(inspection.age)
    detected = (outcomes.failure_ages > inspection.age).astype(float)
    if inspection.detection:
        detected *= inspection.detection.probability(sizes)
    # The measurement is lognormal, with the true size as its median.
    variance = math.log1p(inspection.sizing_cov**2)
    return np.log(detected) - np.log(inspection.found / sizes) ** 2 / (2 * variance)
