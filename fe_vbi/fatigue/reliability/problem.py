"""A life as a function of its random variables, by Miner's rule or by crack growth."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.fatigue.crack.growth import Cracks, Growth
from fe_vbi.fatigue.history import History
from fe_vbi.fatigue.inspections import Detection
from fe_vbi.fatigue.power_law import ScaledSum
from fe_vbi.fatigue.reliability.variables import Variable, log_moments
from fe_vbi.fatigue.sn import SNCurve
from fe_vbi.fatigue.spectrum import Spectrum


@dataclass(frozen=True)
class Outcomes:
    """What becomes of each of many details. Miner's rule knows of no crack before failure."""

    failure_ages: Floats
    cracks: Cracks | None = None

    def missed(self, age: float, detection: Detection | None) -> Floats:
        """The chance that an inspection finds nothing. A failed detail is always seen."""
        survived = (self.failure_ages > age).astype(float)
        if self.cracks is None or detection is None:
            return survived
        return survived * (1 - detection.probability(self.cracks.sizes(age)))


@dataclass(frozen=True)
class Problem(ABC):
    """Random variables, and the life that follows from any values of them."""

    variables: tuple[Variable, ...]
    history: History

    @abstractmethod
    def outcomes(self, drivers: Floats) -> Outcomes:
        """The outcomes for `drivers` of shape (3, n): factors on stress, on rate and on
        the flaw."""

    @cached_property
    def moments(self) -> tuple[Floats, Floats]:
        return log_moments(self.variables)

    def lives(self, points: Floats) -> Floats:
        """The life at points of shape (..., 3) in the drivers' standard normal space."""
        means, deviations = self.moments
        drivers = np.exp(means + deviations * points).reshape(-1, 3).T
        return self.outcomes(drivers).failure_ages.reshape(points.shape[:-1])

    def nominal_life(self, stress: float = 1.0, rate: float = 1.0) -> float:
        """The life in years without scatter or bias, with these factors on stress and on rate."""
        return float(self.outcomes(np.array([[stress], [rate], [1.0]])).failure_ages[0])


@dataclass(frozen=True)
class MinerProblem(Problem):
    """Miner's rule. A life is infinite where the `heaviest` range in Pa is under a `limit`."""

    curve: SNCurve
    spectrum: Spectrum
    limit: float = 0.0
    heaviest: float = 0.0

    @cached_property
    def damage(self) -> ScaledSum:
        return ScaledSum(self.curve.segments, self.spectrum)

    @property
    def is_lognormal(self) -> bool:
        """Whether damage is a plain power of stress, so that the closed form holds."""
        return not (self.limit or self.curve.segments[0].lowest)

    def outcomes(self, drivers: Floats) -> Outcomes:
        stress, rate, flaw = drivers
        ages = self.history.failure_ages(lambda load: rate * self.damage(stress * load))
        if self.limit:
            largest = max(self.heaviest, self.spectrum.max_range) * self.history.heaviest
            ages[largest * stress * flaw < self.limit] = np.inf
        return Outcomes(ages)


@dataclass(frozen=True)
class CrackProblem(Problem):
    """Life ends when the crack reaches its final size, which is not random."""

    growth: Growth

    def outcomes(self, drivers: Floats) -> Outcomes:
        stress, rate, flaw = drivers
        cracks = Cracks(self.growth, self.history, stress, rate, flaw * self.growth.initial)
        return Outcomes(cracks.failure_ages, cracks)
