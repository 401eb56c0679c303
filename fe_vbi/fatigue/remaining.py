"""The remaining life by Miner's rule, and the formula of the Manual for Bridge Evaluation."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.display import figure
from fe_vbi.errors import InputError
from fe_vbi.fatigue.categories import sn_curve
from fe_vbi.fatigue.eras import reference_cycles, through_eras
from fe_vbi.fatigue.heaviest import damaging_cycles
from fe_vbi.fatigue.history import History, Service
from fe_vbi.fatigue.sn import SNCurve
from fe_vbi.fatigue.spectrum import Spectrum
from fe_vbi.inputs import Measure
from fe_vbi.units import DAYS_PER_YEAR


@dataclass(frozen=True)
class Remaining:
    """The remaining life that every output leads with.

    It counts the bridge's age, the traffic's growth and the partial factor, but no scatter.
    """

    mechanism: str
    """The mechanism whose life ends first: "S-N" or "crack growth"."""
    end_age: float
    """The bridge's age when the life ends or ended, years; infinite if it never does."""
    age: float
    """Years in service so far."""
    damage_to_date: float | None
    """Miner's sum so far, which is 1 when the S-N life ends. None without an S-N curve."""

    @property
    def years(self) -> float:
        """The years left from now, and 0 once the life is spent."""
        return max(self.end_age - self.age, 0.0)

    @property
    def is_spent(self) -> bool:
        """Whether the life has ended already."""
        return self.end_age <= self.age

    @property
    def urgency(self) -> tuple[float, float]:
        """A key that sorts the worst first: by the years left, then by the damage so far.

        The damage orders spent lives, and infinite ones, whose traffic may have ended just short of
        1.
        """
        if self.is_spent:
            return 0.0, -max(self.damage_to_date or 0.0, self.age / max(self.end_age, 1e-9))
        return self.years, -(self.damage_to_date or 0.0) if math.isinf(self.years) else 0.0

    def __str__(self) -> str:
        if self.is_spent:
            return f"spent at an age of {self.end_age:.3g} years"
        return "infinite" if math.isinf(self.years) else f"{figure(self.years)} years"


def remaining_life(
    curve: SNCurve,
    spectrum: Spectrum,
    passages_per_day: float,
    service: Service | None = None,
    *,
    heaviest: float = math.inf,
    resistance_factor: float = 1.0,
) -> Remaining:
    """By Miner's rule through the traffic's history, on a `curve` with its partial factor.

    `spectrum` is today's mean passage. The life is infinite if `heaviest`, the largest range of a
    lifetime in Pa, is under the threshold; by default the threshold is not relied on.
    """
    spectrum, heaviest = reference_cycles(spectrum, heaviest)
    service = through_eras(service or Service(), spectrum, curve.damage)
    history = History.of(service, passages_per_day)
    if heaviest * history.heaviest < (curve.threshold or 0.0):
        return Remaining("S-N", math.inf, service.age, 0.0)
    per_passage = damage_by_load(curve, spectrum, heaviest, resistance_factor)
    end, so_far = history.failure_ages(per_passage), history.damage(per_passage, [service.age])
    return Remaining("S-N", float(end[0]), service.age, float(so_far[0]))


def damage_by_load(
    curve: SNCurve, spectrum: Spectrum, heaviest: float, resistance_factor: float
) -> Callable[[float], Floats]:
    """The damage of one passage as a function of the load factor, which is what `History` takes."""
    heaviest = 0.0 if math.isinf(heaviest) else heaviest

    @cache
    def per_passage(load: float) -> Floats:
        cycles = spectrum if load == 1 else spectrum.scaled(ranges=load)
        damage = curve.damage(damaging_cycles(curve, cycles, load * heaviest))
        return np.array([damage / resistance_factor])

    return per_passage


def mbe_remaining_years(
    category: str | SNCurve,
    effective_range: float | str,
    trucks_per_day: float,
    *,
    cycles_so_far: float = 0.0,
    growth: float | str = 0.0,
    cycles_per_truck: float = 1.0,
    resistance_factor: float = 1.0,
) -> float:
    """The years left by the Manual for Bridge Evaluation (2018), 7.2.5.1, for a growth g.

    Y = ln[g/(1 + g) · (N_av − N₁)/(365 n ADTT) + 1] / ln(1 + g), with N_av = R_R·A/Δf³.

    A bare `effective_range` is in Pa, and `trucks_per_day` is today's count in one lane. The result
    is zero once the cycles are spent, and the threshold plays no part in it.
    """
    curve = sn_curve(category)
    stress_range = Measure("Pa", 1e4, 5e9, "2.4 ksi").parse(effective_range)
    growth = Measure("", -0.2, 0.2, "2 %").parse(growth)
    if not (trucks_per_day > 0 and cycles_per_truck > 0 and resistance_factor > 0):
        raise InputError("trucks_per_day, cycles_per_truck and resistance_factor must be above 0")
    if not cycles_so_far >= 0:
        raise InputError("cycles_so_far cannot be negative")
    available = resistance_factor * curve.constant / stress_range**curve.slope
    years = max(available - cycles_so_far, 0) / (DAYS_PER_YEAR * cycles_per_truck * trucks_per_day)
    if growth == 0:
        return years
    term = growth / (1 + growth) * years
    return math.log1p(term) / math.log1p(growth) if term > -1 else math.inf
