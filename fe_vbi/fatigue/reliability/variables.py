"""The random variables: lognormal ratios of a true value to the one that was calculated with."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, Table, choose

Bias = Annotated[float, Measure("", 0.01, 100, "1.1")]
Cov = Annotated[float, Measure("", 0, 3, "0.15")]


class Driver(IntEnum):
    """The three products of variables on which a life depends. More of each is worse."""

    STRESS = 0  # on every stress range
    RATE = 1  # on the damage or growth of a passage
    FLAW = 2  # on the initial crack size, or on the inverse of the fatigue limit


@dataclass(frozen=True)
class Variable:
    """A lognormal ratio of a true value to the calculated one."""

    name: str
    """Its key in `reliability.variables`."""
    mean: float
    """The mean of the ratio."""
    cov: float
    """Its coefficient of variation."""
    driver: Driver
    resists: bool = False
    """Whether more of it lengthens the life."""
    shared: bool = True
    """Whether all the details of a fleet have the same value."""

    @property
    def log_variance(self) -> float:
        return math.log1p(self.cov**2)

    @property
    def log_mean(self) -> float:
        """The mean of what it adds to the logarithm of its driver."""
        return (math.log(self.mean) - self.log_variance / 2) * (-1 if self.resists else 1)


class Site(Table):
    """What is known of one variable here. The word "simulation" stands for `simulation = true`."""

    mean: Bias | None = None
    """The mean ratio of the true value to the calculated one."""
    cov: Cov | None = None
    """The coefficient of variation of that ratio."""
    data: Annotated[tuple[Bias, ...], Field(min_length=2)] | None = None
    """Measured ratios, from which the mean and the coefficient of variation are taken."""
    simulation: bool = False
    """Takes the scatter from the damage of the simulated road samples."""
    shared: bool | None = None
    """Whether all the details of a fleet have the same value."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_word(cls, typed: Any) -> Any:
        return {choose(typed, ["simulation"], "source"): True} if isinstance(typed, str) else typed

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum([(self.mean, self.cov) != (None, None), bool(self.data), self.simulation]) > 1:
            raise InputError("give only one of: mean and cov, data, or simulation")
        return self

    def applied(self, variable: Variable, sample_damages: Floats, slope: float) -> Variable:
        """`variable` with what is known here in place of its own values."""
        mean = variable.mean if self.mean is None else self.mean
        cov = variable.cov if self.cov is None else self.cov
        if self.data:
            mean = float(np.mean(self.data))
            cov = float(np.std(self.data, ddof=1)) / mean
        if self.simulation:
            mean, cov = _moments_from_simulation(variable, sample_damages, slope)
        shared = variable.shared if self.shared is None else self.shared
        return replace(variable, mean=mean, cov=cov, shared=shared)


def _moments_from_simulation(
    variable: Variable, damages: Floats, slope: float
) -> tuple[float, float]:
    """The mean and COV that give damage its simulated scatter, and leave its mean as it is."""
    if damages.size < 2:
        raise InputError(
            f"reliability.variables.{variable.name} takes its scatter from the simulation, which "
            "needs two or more road samples"
        )
    if variable.resists or variable.driver == Driver.FLAW:
        raise InputError(f"reliability.variables.{variable.name} is not something that we simulate")
    power = slope if variable.driver == Driver.STRESS else 1.0
    scatter = damages.std(ddof=1) / damages.mean() if damages.any() else 0.0
    variance = math.log1p(scatter**2) / power**2
    return math.exp(variance * (1 - power) / 2), math.sqrt(math.expm1(variance))


def _resistance(name: str, cov: float, driver: Driver) -> Variable:
    return Variable(name, 1.0, cov, driver, resists=True, shared=False)


# Those of Moses (1990), of Grundy and Chitty (1990), and of the JCSS Probabilistic Model Code.
# Moses's strength depends on the category; its 0.15 is our default.
MODELS = {
    "moses": (
        _resistance("miner_sum", 0.15, Driver.RATE),
        Variable("traffic_volume", 1.0, 0.10, Driver.RATE),
        Variable("cycles_per_passage", 1.0, 0.05, Driver.RATE),
        Variable("section_modulus", 1.0, 0.10, Driver.STRESS, resists=True),
        Variable("truck_weight", 1.0, 0.10, Driver.STRESS),
        Variable("distribution", 1.0, 0.13, Driver.STRESS),
        Variable("impact", 1.0, 0.11, Driver.STRESS),
        Variable("moment_ratio", 1.0, 0.03, Driver.STRESS),
        Variable("multiple_presence", 1.03, 0.006, Driver.STRESS),
        _resistance("strength", 0.15, Driver.STRESS),
    ),
    "grundy": (
        _resistance("strength", 0.24, Driver.RATE),
        Variable("influence_peak", 0.87, 0.08, Driver.STRESS),
        Variable("axle_load", 1.11, 0.11, Driver.STRESS),
        Variable("impact", 1.19, 0.04, Driver.STRESS),
        Variable("damage_per_train", 1.16, 0.28, Driver.RATE),
    ),
    "jcss": (
        _resistance("miner_sum", 0.3, Driver.RATE),
        Variable("global_stress", 1.0, 0.10, Driver.STRESS),
        Variable("concentration", 1.0, 0.20, Driver.STRESS),
        _resistance("strength", 0.58, Driver.RATE),
    ),
}
# In every model. The first two play no part until they are given values.
COMMON = (
    Variable("road", 1.0, 0.0, Driver.RATE),
    _resistance("fatigue_limit", 0.0, Driver.FLAW),
    Variable("initial_size", 1.0, 0.66, Driver.FLAW, shared=False),
    Variable("growth_constant", 1.0, 0.6, Driver.RATE, shared=False),
)
ONLY_SN = ("miner_sum", "strength", "fatigue_limit")
ONLY_CRACK = ("initial_size", "growth_constant")


def log_moments(variables: Iterable[Variable]) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of the logarithm of each driver."""
    means, variances = np.zeros(len(Driver)), np.zeros(len(Driver))
    for variable in variables:
        means[variable.driver] += variable.log_mean
        variances[variable.driver] += variable.log_variance
    return means, np.sqrt(variances)


def variance_shares(variables: tuple[Variable, ...], direction: Floats) -> dict[str, float]:
    """Each variable's α², largest first, from the drivers' unit vector to the design point."""
    deviations = log_moments(variables)[1]
    shares = {
        v.name: float(direction[v.driver] ** 2 * v.log_variance / deviations[v.driver] ** 2)
        for v in variables
        if v.cov
    }
    return dict(sorted(shares.items(), key=lambda item: -item[1]))
