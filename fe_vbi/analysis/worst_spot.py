"""Which of a weld's spots gives it the shortest life."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from fe_vbi.analysis.dead_load import MeanStress, is_reduced
from fe_vbi.analysis.life.lifetime import heaviest_under
from fe_vbi.analysis.pipeline.loading import Counted, Loading
from fe_vbi.analysis.pipeline.probes import ManyCounted
from fe_vbi.fatigue.eras import lifetime_range
from fe_vbi.fatigue.remaining import remaining_life
from fe_vbi.project.detail import Detail

Severity = tuple[float, ...]
"""A key that sorts spots by damage, whatever the threshold. It ends with the largest range."""


class CountedSpots:
    """The counted cycles at the spots of welds: a probe for each of `details`.

    `dead` holds each probe's dead-load stress in Pa, or None.
    """

    def __init__(
        self,
        loading: Loading,
        details: Sequence[Detail],
        counted: ManyCounted,
        dead: Sequence[float | None],
    ) -> None:
        self._loading, self._details, self._counted, self._dead = loading, details, counted, dead
        self._today = list(zip(counted.damage.tolist(), counted.largest.tolist(), strict=True))
        railway = loading.project.railway
        self._has_eras = bool(railway and railway.has_eras)

    @cached_property
    def means(self) -> list[MeanStress | None]:
        peaks = np.max([tally.extremes[1].max(axis=1) for tally in self._counted.tallies], axis=0)
        return [
            None if dead is None else MeanStress(dead, peak)
            for dead, peak in zip(self._dead, peaks.tolist(), strict=True)
        ]

    def worst(self, probes: Sequence[int]) -> int:
        """The most damaged of `probes`, preferring one that is neither exempt nor under its
        threshold."""
        severities = {probe: self._severity(probe) for probe in probes}
        order = sorted(probes, key=severities.__getitem__, reverse=True)
        rivals = list(self._rivals(order, severities))
        if len(rivals) < 2:
            return (rivals or order)[0]
        return next(filter(self._passes_threshold, rivals), rivals[0])

    def _rivals(self, order: list[int], severities: dict[int, Severity]) -> Iterator[int]:
        """The spots that may govern: one with less damage can do so only by a larger range."""
        largest = -1.0
        for probe in order:
            if severities[probe][-1] > largest and not self._is_exempt(probe):
                largest = severities[probe][-1]
                yield probe

    def _severity(self, probe: int) -> Severity:
        detail, curve = self._details[probe], self._details[probe].curve
        is_discounted = self.means[probe] and is_reduced(detail)
        if curve is None or not (is_discounted or self._has_eras):
            return self._today[probe]
        counted = self._effective(probe)
        if not self._has_eras:
            return curve.damage(counted.spectrum), float(counted.largest.max())
        service, per_day = self._loading.project.reliability, self._loading.passages_per_day
        life = remaining_life(curve, counted.spectrum, per_day or 1.0, service)
        largest = lifetime_range(service, counted.spectrum, float(counted.largest.max()))
        return -life.end_age, life.damage_to_date or 0.0, largest

    def _effective(self, probe: int) -> Counted:
        mean, counted = self.means[probe], self._counted.counted(probe)
        return mean.effective(self._details[probe], counted) if mean else counted

    def _is_exempt(self, probe: int) -> bool:
        mean = self.means[probe]
        if mean is None or mean.dead >= 0:  # This spares most probes building a spectrum.
            return False
        return is_exempt(self._loading, self._details[probe], self._counted.counted(probe), mean)

    def _passes_threshold(self, probe: int) -> bool:
        curve = self._details[probe].curve
        return not (
            curve and curve.is_infinite(_lifetime_range(self._loading, self._effective(probe)))
        )


def is_exempt(
    loading: Loading, detail: Detail | None, counted: Counted, mean: MeanStress | None
) -> bool:
    """Whether the dead load keeps it in compression under the heaviest traffic of a lifetime."""
    if detail is None or mean is None or mean.dead >= 0 or not counted.largest.any():
        return False
    return mean.exempts(detail, max(1.0, _lifetime_range(loading, counted) / counted.largest.max()))


def _lifetime_range(loading: Loading, counted: Counted) -> float:
    """The range under the heaviest traffic of a lifetime, in Pa."""
    today = 0.0
    if counted.largest.any():
        today = heaviest_under(loading, counted.spectrum, counted.largest).range
    return lifetime_range(loading.project.reliability, counted.spectrum, today)
