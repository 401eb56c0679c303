"""How large elements are, along the road and across it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.builder.parts import Refinement
from fe_vbi.bridge.lines import divisions

_GROWTH = 0.3  # An element grows by this share of its distance from a refined zone.


@dataclass(frozen=True)
class ElementSizes:
    """The largest element at any place, in m: `largest`, or less in and near the `zones`."""

    largest: float
    zones: Sequence[Refinement]

    @property
    def smallest(self) -> float:
        return min([self.largest, *(zone.size for zone in self.zones)])

    def along(self, x: Floats) -> Floats:
        """The greatest length of an element at each x."""
        sizes = np.full(len(x), self.largest)
        for zone in self.zones:
            if zone.x:
                sizes = np.minimum(sizes, zone.size + _GROWTH * _outside(x, zone.x))
        return sizes

    def across(self, points: Floats) -> Floats:
        """The greatest width of an element at points (n, 2) of the cross-section."""
        sizes = np.full(len(points), self.largest)
        for zone in self.zones:
            if zone.y or zone.z:
                distance = np.hypot(_outside(points[:, 0], zone.y), _outside(points[:, 1], zone.z))
                sizes = np.minimum(sizes, zone.size + _GROWTH * distance)
        return sizes

    def lines(self, axis: str) -> list[float]:
        """The y or the z of mesh lines that would suit the zones."""
        lines: list[float] = []
        for zone in self.zones:
            if ends := getattr(zone, axis):
                low, high = min(ends), max(ends)
                away = zone.size / _GROWTH * ((1 + _GROWTH) ** np.arange(1, 9) - 1)
                within = np.linspace(low, high, divisions(high - low, zone.size) + 1)
                lines += [*(low - away), *within, *(high + away)]
        return lines

    def fractions(self, length: float, size: Callable[[Floats], Floats]) -> Floats:
        """From 0 to 1: where to cut a length so that each piece is about `size(fraction)`."""
        samples = np.linspace(0, 1, int(np.clip(4 * length / self.smallest, 8, 1e5)) + 1)
        density = length / size((samples[:-1] + samples[1:]) / 2)
        count = np.concatenate([[0.0], np.cumsum(density * np.diff(samples))])
        return np.interp(np.linspace(0, count[-1], divisions(count[-1], 1.0) + 1), count, samples)


def _outside(values: Floats, ends: tuple[float, ...] | None) -> Floats:
    """How far each value is outside a range."""
    if ends is None:
        return np.zeros(len(values))
    return np.abs(values - np.clip(values, min(ends), max(ends)))
