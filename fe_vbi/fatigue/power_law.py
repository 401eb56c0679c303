"""A piecewise power law summed over a spectrum, for any factor on its ranges.

S-N damage and crack growth are both such sums. Cut-offs and knees act cycle by cycle.
"""

from collections.abc import Sequence

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.fatigue.sn import Segment
from fe_vbi.fatigue.spectrum import Spectrum


class ScaledSum:
    """Σ n·law(factor·S) for an array of factors. It is exact, and costs one search a segment."""

    def __init__(self, segments: Sequence[Segment], spectrum: Spectrum) -> None:
        merged = spectrum.merged()
        self._segments = segments
        self._largest = merged.max_range or 1.0
        self._ranges = merged.ranges
        terms = [merged.counts * (merged.ranges / self._largest) ** s.slope for s in segments]
        self._sums_from = [np.append(np.cumsum(term[::-1])[::-1], 0.0) for term in terms]

    def __call__(self, factors: Floats) -> Floats:
        total = np.zeros_like(factors)
        end: np.ndarray | int = self._ranges.size
        for segment, sum_from in zip(self._segments, self._sums_from, strict=True):
            start = np.searchsorted(self._ranges, segment.lowest / factors) if segment.lowest else 0
            at_largest = (factors * (self._largest / segment.one_cycle_range)) ** segment.slope
            total += at_largest * (sum_from[start] - sum_from[end])
            end = start
        return total
