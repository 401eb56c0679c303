"""A detail's life when its curve or its stresses change at some age."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe_vbi.analysis.life import Life
from fe_vbi.arrays import Floats
from fe_vbi.fatigue import SNCurve, Spectrum
from fe_vbi.fatigue.eras import lifetime_range, reference_cycles, through_eras
from fe_vbi.fatigue.history import History, Service
from fe_vbi.fatigue.remaining import damage_by_load


@dataclass(frozen=True)
class Stage:
    """A detail as it is before the work or after it, as if it had always been so."""

    life: Life
    """Gives the cycles, the heaviest range and the traffic."""
    curve: SNCurve | None
    """The S-N curve, with its partial factor."""
    service: Service
    resistance_factor: float = 1.0
    """Divides the S-N damage."""

    @cached_property
    def history(self) -> History:
        """The traffic's history, with any eras weighed by the damage on this curve."""
        cycles = reference_cycles(self.life.spectrum, self.heaviest)[0]
        return self.history_by(self.curve.damage if self.curve else Spectrum.moment, cycles)

    def history_by(self, damage: Callable[[Spectrum], float], cycles: Spectrum) -> History:
        """The traffic, with any eras of other trains weighed by this measure of damage."""
        service = through_eras(self.service, cycles, damage)
        return History.of(service, self.life.passages_per_day or 1.0)

    @property
    def heaviest(self) -> float:
        """The range that thresholds are judged on, under today's loads."""
        return self.life.heaviest.range if self.life.heaviest else self.life.spectrum.max_range

    def damage(self, age: float) -> float:
        """Miner's sum by this age, whatever the threshold."""
        return float(self.history.damage(self._passage_damage, [age])[0])

    def age_at(self, damage: float) -> float:
        """The age at which Miner's sum reaches `damage`."""
        return float(self.history.failure_ages(lambda load: self._passage_damage(load) / damage)[0])

    def is_under_threshold(self, curve: SNCurve | None) -> bool:
        """Whether the heaviest traffic of a lifetime stays under that curve's threshold."""
        largest = lifetime_range(self.service, self.life.spectrum, self.heaviest)
        return curve is None or not largest or largest < (curve.threshold or 0.0)

    @cached_property
    def _passage_damage(self) -> Callable[[float], Floats]:
        if self.curve is None:
            return lambda _: np.zeros(1)
        cycles, heaviest = reference_cycles(self.life.spectrum, self.heaviest)
        return damage_by_load(self.curve, cycles, heaviest, self.resistance_factor)


def end_by_curve(before: Stage | None, after: Stage, age: float) -> tuple[float, float]:
    """The age at which the S-N life ends, and the damage that is carried over the work at `age`.

    Without `before`, the count starts again. Lighter stresses under the threshold do not end the
    damage of a detail whose earlier stresses were above it.
    """
    carried = before.damage(age) if before else 0.0
    was_under = before is None or not carried or before.is_under_threshold(before.curve)
    if before and carried >= 1 and not was_under:
        return before.age_at(1.0), carried
    if after.is_under_threshold(after.curve) and (
        was_under or (before and before.is_under_threshold(after.curve))
    ):
        return math.inf, 0.0 if was_under else carried
    if carried >= 1:  # It lasted only because of the threshold, which the change now passes.
        return age, carried
    return after.age_at(1 - carried + after.damage(age)), carried


def end_by_crack(before: Stage, after: Stage, age: float, slope: float) -> float:
    """The age at which the crack fails, if its growth after `age` is scaled by the two lives.

    That is exact for a law of one `slope` without a threshold.
    """
    old, new = before.life.crack, after.life.crack
    if new is None:
        return math.inf
    own_end = after.life.age + (new.remaining_years or 0.0)
    if old is None or old.years is None or math.inf in (old.life_passages, old.remaining_years):
        return own_end if own_end > after.life.age or new.years is None else float(new.years[-1])
    end = float(old.years[-1])
    if end <= age or not old.life_passages:
        return end
    if math.isinf(new.life_passages):
        return (
            own_end
            if not age
            else _scaled_crack_end(before, after, age, end, slope, without_threshold=True)
        )
    return _scaled_crack_end(before, after, age, end, slope, without_threshold=False)


def _scaled_crack_end(
    before: Stage, after: Stage, age: float, end: float, slope: float, *, without_threshold: bool
) -> float:
    """The age at failure, with the growth from `age` to `end` scaled by the ratio of the two lives.

    A crack that has grown may go on growing where a new one would stand still, so the lives may be
    compared `without_threshold`.
    """
    lives = [
        (crack.passages_without_threshold or crack.life_passages)
        if without_threshold
        else crack.life_passages
        for crack in (before.life.crack, after.life.crack)
        if crack
    ]

    def weight(load: float) -> Floats:
        return np.array([load**slope])

    old, new = (
        stage.history_by(lambda cycles: cycles.moment(slope), stage.life.spectrum)
        for stage in (before, after)
    )
    growth_left = float(np.diff(old.damage(weight, [age, end]))[0]) * lives[1] / lives[0]
    total = float(new.damage(weight, [age])[0]) + growth_left
    return float(new.failure_ages(lambda load: weight(load) / total)[0])
