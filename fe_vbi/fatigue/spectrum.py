"""A spectrum: stress ranges, and how often each occurs."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError


@dataclass(frozen=True, eq=False, init=False)
class Spectrum:
    """Exact ranges and their counts, in no special order: `Spectrum(ranges, counts=None)`.

    >>> from fe_vbi.fatigue import Spectrum
    >>> cycles = Spectrum([60e6, 30e6], counts=[1, 8])
    >>> cycles.equivalent_cycles()  # of the largest range, at a slope of 3
    2.0
    """

    ranges: Floats
    """Each range from peak to trough, in Pa for a stress."""
    counts: Floats
    """How often each occurs: a fraction for a half cycle, or for a mean over passages."""

    def __init__(self, ranges: ArrayLike = (), counts: ArrayLike | None = None) -> None:
        """Without `counts`, each range occurs once. Entries with a zero are left out."""
        try:
            sizes = np.array(ranges, dtype=float, ndmin=1)
            occurrences = (
                np.ones_like(sizes) if counts is None else np.array(counts, float, ndmin=1)
            )
        except (TypeError, ValueError):
            raise InputError("the ranges and counts of a spectrum must be numbers") from None
        if sizes.ndim != 1 or sizes.shape != occurrences.shape:
            raise InputError(
                f"a spectrum needs one count for each range, not shapes {sizes.shape} "
                f"and {occurrences.shape}"
            )
        for name, values in (("range", sizes), ("count", occurrences)):
            wrong = np.flatnonzero(~((values >= 0) & (values < np.inf)))
            if wrong.size:
                raise InputError(
                    f"{name} {wrong[0] + 1} of the spectrum is {values[wrong[0]]}: "
                    "it must be finite and not negative"
                )
        occurs = (sizes > 0) & (occurrences > 0)
        vars(self).update(ranges=sizes[occurs], counts=occurrences[occurs])

    def __len__(self) -> int:
        return self.ranges.size

    def __add__(self, other: "Spectrum") -> "Spectrum":
        """The cycles of both."""
        return Spectrum.pool([self, other], weights=[1.0, 1.0])

    @staticmethod
    def pool(spectra: Iterable["Spectrum"], weights: ArrayLike | None = None) -> "Spectrum":
        """The mean of spectra, or their sum with each one's counts multiplied by its weight.

        Damage is then the mean damage, whose inverse is the life. A mean of lives is too long.
        """
        parts = list(spectra)
        if not parts:
            return Spectrum()
        shares = np.full(len(parts), 1 / len(parts)) if weights is None else np.ravel(weights)
        if len(shares) != len(parts):
            raise InputError(f"{len(parts)} spectra need as many weights, not {len(shares)}")
        counts = [part.counts * share for part, share in zip(parts, shares, strict=True)]
        return Spectrum(np.concatenate([part.ranges for part in parts]), np.concatenate(counts))

    @property
    def max_range(self) -> float:
        """The largest range; zero if there are no cycles."""
        return float(self.ranges.max(initial=0.0))

    @property
    def cycles(self) -> float:
        """The number of cycles, however small."""
        return float(self.counts.sum())

    def scaled(self, *, ranges: float = 1.0, counts: float = 1.0) -> "Spectrum":
        """A copy with every range, or every count, multiplied by a factor."""
        return Spectrum(self.ranges * ranges, self.counts * counts)

    def above(self, gate: float) -> "Spectrum":
        """Only the ranges of at least `gate`."""
        kept = self.ranges >= gate
        return counted(self.ranges[kept], self.counts[kept])

    def merged(self) -> "Spectrum":
        """A copy in rising order of range, with equal ranges joined."""
        ranges, which = np.unique(self.ranges, return_inverse=True)
        return counted(ranges, np.bincount(which, self.counts, ranges.size).astype(float))

    def moment(self, slope: float = 3.0) -> float:
        """Σ n Sᵐ, with `slope` as m."""
        return float(np.sum(self.counts * self.ranges**slope))

    def equivalent_cycles(
        self, slope: float = 3.0, *, reference: float | None = None, gate: float = 0.0
    ) -> float:
        """The cycles of a `reference` range that do the same damage: Σ n (S / reference)ᵐ.

        The reference is the largest range by default, and ranges under `gate` are left out. For one
        passage with `gate=3.45e6` this is the equivalent number of stress cycles (ENSC) of Wang,
        Deng and Shao (2016).
        """
        if not len(self):
            return 0.0
        reference = self.max_range if reference is None else reference
        if not reference > 0:
            raise InputError(f"the reference range must be above zero, not {reference}")
        kept = self.above(gate)
        return float(np.sum(kept.counts * (kept.ranges / reference) ** slope))

    def equivalent_range(self, slope: float = 3.0, cycles: float | None = None) -> float:
        """The constant range that does the same damage in `cycles` cycles.

        By default in the spectrum's own number, which depends on how many tiny cycles it holds.
        """
        if not len(self):
            return 0.0
        cycles = self.cycles if cycles is None else cycles
        return self.max_range * (self.equivalent_cycles(slope) / cycles) ** (1 / slope)

    def damage_centre(self, slope: float = 3.0) -> tuple[float, float]:
        """The range at the centre of damage, Σ n Sᵐ⁺¹ / Σ n Sᵐ, and its count (Bruls, 1990).

        Unlike the root-mean-cube range, it is not dragged under a cut-off by many small cycles.
        """
        if not len(self):
            return 0.0, 0.0
        centre = self.max_range * self.equivalent_cycles(slope + 1) / self.equivalent_cycles(slope)
        return centre, self.equivalent_cycles(slope, reference=centre)

    def histogram(self, bins: int | ArrayLike = 20) -> tuple[Floats, Floats]:
        """Cycles in each bin, and the bins' edges: for display, never for summing damage.

        For an annual histogram, first scale the counts by the passages in a year.
        """
        edges = np.asarray(bins, dtype=float)
        if edges.ndim == 0:
            edges = np.linspace(0.0, self.max_range or 1.0, int(edges) + 1)
        # np.histogram differences a running sum, which loses rare cycles among frequent ones.
        inside = (self.ranges >= edges[0]) & (self.ranges <= edges[-1])
        which = np.searchsorted(edges[1:-1], self.ranges[inside], side="right")
        return np.bincount(which, self.counts[inside], edges.size - 1).astype(float), edges


def counted(ranges: Floats, counts: Floats) -> Spectrum:
    """A spectrum from arrays that are known to be valid, without the cost of checking them."""
    spectrum = object.__new__(Spectrum)
    vars(spectrum).update(ranges=ranges, counts=counts)
    return spectrum
