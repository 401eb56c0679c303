"""The heaviest traffic of a lifetime, on which every fatigue threshold is judged.

An infinite life is a claim about millions of passages, which no simulation or record holds. So a
threshold is compared with an estimate of the range that one cycle in 10,000 exceeds.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import chdtri

from fe_vbi.arrays import Floats
from fe_vbi.fatigue.sn import SNCurve
from fe_vbi.fatigue.spectrum import Spectrum

RARE_ONE_IN = 10_000
# AASHTO's load factors of Fatigue I and II: the heaviest trucks over the effective one.
HEAVIEST_OVER_EFFECTIVE = 1.75 / 0.80

# A passage's largest range is the greatest of many peaks, so its tail is taken as Gumbel's. That
# puts the rare range 6.7 standard deviations above the mean.
_RARE_DEVIATIONS = (math.log(RARE_ONE_IN) - np.euler_gamma) * math.sqrt(6) / math.pi
_GUMBEL_EXCESS_KURTOSIS = 2.4
_EXCEEDANCE_CHANCE = 0.005  # that the true scatter is above the bound that is taken for it
_UNKNOWN_COV = 0.2  # the scatter that is supposed where there are too few samples to bound it
_BETWEEN_SEEDS = 4.5  # standard errors: two seeds seldom differ by more
_BETWEEN_STREAMS = 1.15  # the largest range of another long stream may be this much more
_SPREAD_POINTS = 200


@dataclass(frozen=True)
class Heaviest:
    """The largest stress range of a lifetime's traffic, Pa."""

    range: float
    """The estimate, Pa, on the safe side. A life is infinite only if it is under the threshold."""
    low: float
    """The least estimate that other random samples might give, Pa."""
    high: float
    """The greatest estimate that other samples might give, Pa. The verdict is in doubt if a
    threshold lies between `low` and this."""
    how: str
    """Where it comes from, in words for a report."""
    cure: str = "raise road.samples"
    """What the user can do to settle a verdict that is in doubt, in words."""

    @classmethod
    def exactly(cls, largest: float) -> Self:
        """For cycles that are known to hold the heaviest traffic, whose `largest` range
        is in Pa."""
        return cls(largest, largest, largest, "the largest that was counted")

    @classmethod
    def as_said(cls, spectrum: Spectrum, is_heaviest: bool | None) -> Self:
        """For a user's own spectrum, which may be said to hold the heaviest traffic or not.

        With None it is taken to hold it, and the estimate for mixed traffic only sets `high`.
        """
        whole, mixed = cls.exactly(spectrum.max_range), cls.of_spectrum(spectrum)
        if is_heaviest is not None:
            return whole if is_heaviest else mixed
        cure = "give heaviest=False if it stands for mixed traffic, or True if nothing is heavier"
        return replace(whole, high=mixed.range, cure=cure)

    @classmethod
    def of_samples(cls, largest: Floats, *, is_random: bool, is_heaviest: bool) -> Self:
        """From the largest range on each road profile. See `heaviest_of_samples`."""
        taken, low, high = heaviest_of_samples(largest, is_random, is_heaviest)
        how = "the largest that was counted"
        if is_random:
            how = f"that of 1 passage in {RARE_ONE_IN:,}, extrapolated from the road profiles"
        if not is_heaviest:
            ratio = "1.75/0.80 times the vehicle's own, since it stands for mixed traffic"
            how = f"{ratio}, and at least {how}" if is_random else ratio
        return cls(float(taken), float(low), float(high), how)

    @classmethod
    def of_spectrum(cls, spectrum: Spectrum, cycles: float = 0.0) -> Self:
        """For mixed traffic, of which so many trucks or damaging `cycles` were counted.

        With under 10,000, the range is raised as the Manual for Bridge Evaluation does for measured
        strains.
        """
        largest, cure = spectrum.max_range, "count more traffic"
        if cycles >= RARE_ONE_IN:
            return replace(cls.exactly(largest), high=_BETWEEN_STREAMS * largest, cure=cure)
        by_ratio = HEAVIEST_OVER_EFFECTIVE * spectrum.damage_centre()[0]
        taken = max(largest, by_ratio)
        uncertainty = 1 + 1 / math.sqrt(max(cycles, 1.0)) if cycles else 1.0
        how = (
            "1.75/0.80 times the range at the centre of damage, and at least the largest counted, "
            f"since the cycles are not known to hold {RARE_ONE_IN:,} trucks of mixed traffic"
        )
        return cls(taken, max(largest, by_ratio / uncertainty), taken * uncertainty, how, cure)

    def scaled(self, factor: float) -> Self:
        """A copy with every stress multiplied by a factor."""
        return replace(
            self, range=factor * self.range, low=factor * self.low, high=factor * self.high
        )

    def is_close_to(self, threshold: float) -> bool:
        """Whether other samples might give the other verdict."""
        return self.low < threshold <= self.high


def heaviest_of_samples(
    largest: Floats, is_random: bool, is_heaviest: bool
) -> tuple[Floats, Floats, Floats]:
    """The `range`, `low` and `high` of `Heaviest`, from `largest` of shape (..., road samples).

    Unless the vehicle `is_heaviest`, it is the effective one of mixed traffic.
    """
    samples, mean, seen = largest.shape[-1], largest.mean(axis=-1), largest.max(axis=-1)
    # The error of the mean, which is about √2 times that of the scatter.
    error = _deviation_bound(largest, is_random) / math.sqrt(samples)
    scatter = _deviation_bound(largest, is_random, _GUMBEL_EXCESS_KURTOSIS)
    rare = np.maximum(seen, mean + _RARE_DEVIATIONS * scatter)
    bounds = np.array([rare, seen, rare + _BETWEEN_SEEDS * _RARE_DEVIATIONS * error / math.sqrt(2)])
    if not is_heaviest:
        effective = np.cbrt(np.mean(largest**3, axis=-1)) + 2 * error
        effective_bounds = [effective + sign * _BETWEEN_SEEDS * error for sign in (0, -1, 1)]
        bounds = np.maximum(bounds, HEAVIEST_OVER_EFFECTIVE * np.array(effective_bounds))
    return bounds[0], bounds[1], bounds[2]


def _deviation_bound(largest: Floats, is_random: bool, excess_kurtosis: float = 0.0) -> Floats:
    """An upper bound on the standard deviation, which a long tail makes less certain."""
    cov = _UNKNOWN_COV if is_random else 0.0
    samples, supposed = largest.shape[-1], cov * largest.mean(axis=-1)
    if samples == 1:
        return supposed
    # The degrees of freedom of the χ² that has the variance of s².
    freedom = 2 / (2 / (samples - 1) + excess_kurtosis / samples)
    deviation = largest.std(axis=-1, ddof=1)
    bound = deviation * math.sqrt(freedom / chdtri(freedom, 1 - _EXCEEDANCE_CHANCE))
    return np.minimum(bound, np.maximum(2 * deviation, supposed))


def endurance_limit(curve: SNCurve) -> float:
    """The range that the heaviest traffic must stay under for an infinite life; 0 if none."""
    if not curve.cutoff:
        return curve.threshold or 0.0
    return curve.threshold or max(curve.knee_range or 0.0, curve.cutoff)


def damaging_cycles(curve: SNCurve, spectrum: Spectrum, heaviest: float) -> Spectrum:
    """The cycles for Miner's sum, with the largest spread up to `heaviest` where that is needed.

    It is needed where every counted range is under the cut-off, but the heaviest traffic is over
    the fatigue limit.
    """
    if spectrum.max_range < (curve.cutoff or 0.0) and heaviest > endurance_limit(curve):
        return spread(spectrum, heaviest, curve.segments[-1].slope)
    return spectrum


def spread(spectrum: Spectrum, heaviest: float, slope: float) -> Spectrum:
    """The spectrum with its largest cycle spread up to `heaviest`, for the same Σ n Sᵐ.

    A cut-off or a crack's threshold acts on each cycle, so it needs the rare ones and not only
    their size. They fall off exponentially, to one in 10,000 at `heaviest`.
    """
    largest = spectrum.max_range
    if not 0 < largest < heaviest:
        return spectrum
    is_largest = spectrum.ranges == largest
    count = spectrum.counts[is_largest].sum()
    beyond = min(spectrum.damage_centre()[1] / RARE_ONE_IN, count / 2)
    ranges = np.linspace(largest, heaviest, _SPREAD_POINTS + 1)[1:]
    counts = -np.diff(np.geomspace(count, beyond, _SPREAD_POINTS), append=0.0)
    counts *= count / (counts @ (ranges / largest) ** slope)
    return Spectrum(spectrum.ranges, np.where(is_largest, 0.0, spectrum.counts)) + Spectrum(
        ranges, counts
    )
