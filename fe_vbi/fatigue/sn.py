"""S-N curves of any number of slopes, and Miner's rule."""

import math
from itertools import pairwise
from typing import Annotated, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError
from fe_vbi.fatigue.spectrum import Spectrum
from fe_vbi.inputs import Measure, Stress, Table

Cycles = Annotated[float, Measure("", 1, 1e15, "2e6")]
Slope = Annotated[float, Measure("", 1, 50, "3")]
Limit = Annotated[float, Measure("Pa", 0, 5e9, "31 MPa")]


class Segment(NamedTuple):
    """A straight part of a curve: N = (one_cycle_range / S)^slope for S from `lowest` up."""

    lowest: float
    one_cycle_range: float
    slope: float


class Point(NamedTuple):
    """A point of a curve, and the slope from there towards smaller ranges."""

    range: float
    cycles: float
    slope: float


class Knee(Table):
    """A change of an S-N curve's slope."""

    cycles: Cycles
    """The cycles to failure at which the slope changes."""
    slope: Slope
    """The m of N·Sᵐ = constant for longer lives."""


class SNCurve(Table):
    """Cycles to failure against stress range (never amplitude), through one known point.

    >>> from fe_vbi.fatigue import SNCurve
    >>> curve = SNCurve(range="80 MPa", cycles=2e6, slope=3)
    >>> round(float(curve.cycles_to_failure(160e6)))
    250000
    """

    name: Annotated[str, Field(min_length=1, max_length=200)] = "user curve"
    """The name that results give it."""
    range: Stress
    """The stress range that fails at `cycles`."""
    cycles: Cycles = 2e6
    """The cycles to failure at `range`."""
    slope: Slope = 3.0
    """The m of N·Sᵐ = constant."""
    knee_cycles: Cycles | None = None
    """The cycles to failure at which `second_slope` takes over."""
    second_slope: Slope | None = None
    """The slope beyond the knee."""
    cutoff: Limit | None = None
    """Each range under this does no damage. 0 removes a named curve's."""
    threshold: Limit | None = None
    """Life is infinite if the largest range of all is under this. Otherwise every cycle counts.
    0 removes a named curve's."""
    knees: Annotated[tuple[Knee, ...], Field(max_length=20)] = ()
    """Any number of changes of slope, in order of rising life and after `knee_cycles` if that is
    given: `[{ cycles = 5e6, slope = 5 }, { cycles = 1e8, slope = 9 }]`. By default none."""

    @model_validator(mode="after")
    def _constants_agree(self) -> Self:
        if (self.knee_cycles is None) != (self.second_slope is None):
            raise InputError("give both knee_cycles and second_slope, or neither")
        if self.knee_cycles is not None and self.knee_cycles < self.cycles:
            raise InputError("range and cycles must lie on the first slope, before knee_cycles")
        lives = [cycles for cycles, _ in self._knees]
        if lives and (lives[0] < self.cycles or any(b <= a for a, b in pairwise(lives))):
            raise InputError("list the knees in order of rising cycles, from `cycles` on")
        for key in ("cutoff", "threshold"):
            if 0 < (getattr(self, key) or 0) < 1e4:
                raise InputError(f'{key} is too small to be meant: give its unit, as in "31 MPa"')
        return self

    def __str__(self) -> str:
        return self.name

    @property
    def constant(self) -> float:
        """N·Sᵐ on the first slope, in Paᵐ: the A of AASHTO."""
        return self.cycles * self.range**self.slope

    @property
    def _knees(self) -> list[tuple[float, float]]:
        first = [(self.knee_cycles, self.second_slope or 0.0)] if self.knee_cycles else []
        return first + [(knee.cycles, knee.slope) for knee in self.knees]

    @property
    def points(self) -> list[Point]:
        """The known point, and then each knee."""
        points = [Point(self.range, self.cycles, self.slope)]
        for cycles, slope in self._knees:
            last = points[-1]
            stress_range = last.range * (last.cycles / cycles) ** (1 / last.slope)
            points.append(Point(stress_range, cycles, slope))
        return points

    def point_for(self, stress_range: float) -> Point:
        """The one of `points` whose slope holds at this range in Pa."""
        first, *knees = self.points
        return next((knee for knee in reversed(knees) if stress_range < knee.range), first)

    @property
    def knee_range(self) -> float | None:
        """The range in Pa at which the slope last changes: the fatigue limit of EN 1993-1-9."""
        return self.points[-1].range if self._knees else None

    @property
    def segments(self) -> tuple[Segment, ...]:
        """The straight parts, from the highest ranges down."""
        cutoff, points, parts = self.cutoff or 0.0, self.points, []
        for point, end in zip(points, [*(knee.range for knee in points[1:]), 0.0], strict=True):
            one_cycle_range = point.range * point.cycles ** (1 / point.slope)
            parts.append(Segment(max(cutoff, end), one_cycle_range, point.slope))
            if cutoff >= end:
                break
        return tuple(parts)

    def cycle_damage(self, ranges: ArrayLike) -> Floats:
        """1/N for each range in Pa."""
        sizes = np.asarray(ranges, dtype=float)
        if not np.all(sizes >= 0):
            raise InputError("a stress range must be a number, and not negative")
        damage = np.zeros_like(sizes)
        for lowest, one_cycle_range, slope in reversed(self.segments):
            damage = np.where(sizes >= lowest, (sizes / one_cycle_range) ** slope, damage)
        return damage

    def cycles_to_failure(self, ranges: ArrayLike) -> Floats:
        """N for each range in Pa: infinite under the cut-off, but finite under the threshold."""
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / self.cycle_damage(ranges)

    def range_at(self, cycles: float) -> float:
        """The range in Pa that fails at `cycles`, never under the cut-off."""
        if not cycles > 0:
            raise InputError(f"the number of cycles must be above zero, not {cycles}")
        for lowest, one_cycle_range, slope in self.segments:
            if (stress_range := one_cycle_range * cycles ** (-1 / slope)) >= lowest:
                return stress_range
        return lowest

    def damage(self, spectrum: Spectrum) -> float:
        """Miner's sum Σ n/N.

        The threshold is not applied, so that the damage of parts adds up: see `life`.
        """
        return float(np.sum(spectrum.counts * self.cycle_damage(spectrum.ranges)))

    def is_infinite(self, max_range: ArrayLike) -> np.ndarray:
        """Whether a loading with this largest range of all, in Pa, is under the threshold."""
        return np.asarray(max_range) < (self.threshold or 0.0)

    def life(self, spectrum: Spectrum) -> float:
        """How many times the whole spectrum can be repeated; infinite under the threshold."""
        damage = self.damage(spectrum)
        return math.inf if damage == 0 or self.is_infinite(spectrum.max_range) else 1 / damage

    def factored(self, partial_factor: float) -> "SNCurve":
        """The curve with every stress divided by a partial factor, such as γMf."""
        if partial_factor == 1:
            return self
        if not partial_factor > 0:
            raise InputError(f"a partial factor must be above zero, not {partial_factor}")
        stresses = {"range": self.range, "cutoff": self.cutoff, "threshold": self.threshold}
        return self.replace(
            name=f"{self.name[:180]} / {partial_factor:g}",
            **{key: value / partial_factor for key, value in stresses.items() if value},
        )
