"""Condensing any number of cycles into a few thousand ranges, keeping their damage."""

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.fatigue.sn import SNCurve
from fe_vbi.fatigue.spectrum import Spectrum, counted

# The leading bits of a float number its bin: 256 bins an octave, each under 0.4 % wide.
_BITS = 8
_OCTAVES = 24
_MOST_PENDING = 100_000


def condense(spectrum: Spectrum, curve: SNCurve | None = None) -> Spectrum:
    """Replace the cycles in each narrow bin by as many of the range that does the same damage.

    Bins end at the knee and cut-off of `curve`, so its damage is kept exactly; without a curve,
    Σ n S³ is. The largest range is kept as it is. Sums at other slopes up to 5 move by under 1e-4.
    """
    if len(spectrum) < 2:
        return spectrum
    largest = spectrum.max_range
    is_largest = spectrum.ranges == largest
    ranges, counts = spectrum.ranges[~is_largest], spectrum.counts[~is_largest]
    slopes = np.full(ranges.size, 3.0)
    bins = _bin_numbers(np.maximum(ranges, largest / 2**_OCTAVES))
    bins -= bins.min(initial=np.iinfo(np.int64).max)
    for segment in reversed(curve.segments if curve else ()):
        on_or_above = ranges >= segment.lowest
        slopes[on_or_above] = segment.slope
        bins += on_or_above
    size = int(bins.max(initial=-1)) + 1
    top, slope = np.zeros(size), np.ones(size)
    np.maximum.at(top, bins, ranges)
    slope[bins] = slopes
    number = np.bincount(bins, counts, size)
    power_sum = np.bincount(bins, counts * (ranges / top[bins]) ** slopes, size)
    used = number > 0
    equivalent = top[used] * (power_sum[used] / number[used]) ** (1 / slope[used])
    return counted(
        np.append(equivalent, largest), np.append(number[used], spectrum.counts[is_largest].sum())
    )


def _bin_numbers(ranges: Floats) -> Ints:
    return ranges.view(np.int64) >> (52 - _BITS)


class Accumulator:
    """Gathers spectra in constant memory. The damage on `Accumulator(curve)` stays exact."""

    def __init__(self, curve: SNCurve | None = None) -> None:
        self._curve = curve
        self._parts: list[Spectrum] = []
        self._pending = 0

    def add(self, cycles: Spectrum) -> None:
        """Add more cycles."""
        self._parts.append(cycles)
        self._pending += len(cycles) + 50  # a part's own overhead counts too
        if self._pending > _MOST_PENDING:
            self.spectrum()

    def spectrum(self) -> Spectrum:
        """All the cycles so far, in rising order."""
        total = condense(Spectrum.pool(self._parts, np.ones(len(self._parts))), self._curve)
        self._parts, self._pending = [total], 0
        return total
