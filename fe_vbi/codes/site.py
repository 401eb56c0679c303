"""A detail as the codes see it: its influence surface, its span and its girder."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.basis import Track
from fe_vbi.codes.lines import influence_line, scaled, weighted_sum
from fe_vbi.codes.trucks import Truck

T = TypeVar("T")

MEMBERS = ("girder", "cantilever", "truss", "transverse")

# Contraflexure under a uniform load on two equal spans lies this fraction of a span from the pier.
HOGGING_FRACTION = 0.25


@dataclass(frozen=True, eq=False)
class Station:
    """A place `x` along a member that rests on `supports` (at least two, rising), in m."""

    supports: Floats
    x: float

    @property
    def span(self) -> float:
        """The length of the span that holds the place."""
        index = np.searchsorted(self.supports[1:-1], self.x)
        return float(np.diff(self.supports)[index])

    @property
    def to_far_support(self) -> float:
        """The distance to the further end of that span."""
        index = np.searchsorted(self.supports[1:-1], self.x)
        return float(np.abs(self.supports[index : index + 2] - self.x).max())

    def pier_within(self, fraction: float) -> int | None:
        """The nearest interior support, if it is no further than `fraction` of the span."""
        distances = np.abs(self.supports[1:-1] - self.x)
        if min(distances, default=np.inf) > fraction * self.span + 1e-9:
            return None
        return int(distances.argmin()) + 1

    def length(self, fraction: float) -> float:
        """The span, or the mean of the spans that meet at a pier within `fraction` of it."""
        pier = self.pier_within(fraction)
        if pier is None:
            return self.span
        return float(self.supports[pier + 1] - self.supports[pier - 1]) / 2

    def hogging_sign(self, line: Track) -> int:
        """The sign of the effect of a load just across the nearest pier; 0 without a pier."""
        pier = self.pier_within(1.0)
        if pier is None:
            return 0
        far = pier + 1 if self.x <= self.supports[pier] else pier - 1
        middle = self.supports[[pier, far]].mean(keepdims=True)
        return int(np.sign(line.influence_at(middle)[0, 0]))


@dataclass(frozen=True, eq=False)
class Girders:
    """Girders at the offsets `lines` (rising), of which number `index` carries the detail.

    `stiffness_term` is Kg / (L ts³). `braced` says that cross-frames or diaphragms tie them.
    `is_from_plates` says that the term was worked out from the girder, and not given.
    """

    lines: Floats
    index: int
    stiffness_term: float = 1.0
    braced: bool = True
    is_from_plates: bool = False

    @classmethod
    def interior(
        cls, spacing: float, stiffness_term: float = 1.0
    ) -> tuple["Girders", tuple[float, float]]:
        """One girder among many, and a roadway wide enough to put no limit on the trucks."""
        reach = spacing + 10.0
        return cls(spacing * np.arange(-2, 3), 2, stiffness_term), (-reach, reach)

    @property
    def exterior(self) -> bool:
        return self.index in (0, len(self.lines) - 1)

    @property
    def spacing(self) -> float:
        """The mean distance to the neighbouring girders."""
        return float(np.diff(self.lines[max(self.index - 1, 0) : self.index + 2]).mean())


@dataclass(frozen=True, eq=False)
class Site:
    """All that the codes ask about one detail's place.

    `wheel_line(y)` is its stress for one newton at offset y, and is linear in y between `kinks`.
    A beam has no kinks: it carries every wheel whatever its y. `roadway` holds the offsets of the
    kerbs. `share` is the user's own distribution factor; `by_code` asks for the code's.
    `dead_stress` is that of the unfactored dead load, where it is known and is a direct stress.
    `load_paths` counts the girders that share the load.
    """

    wheel_line: Callable[[float], Track]
    station: Station
    kinks: Floats | None = None
    roadway: tuple[float, float] | None = None
    girders: Girders | None = None
    member: str = "girder"
    shear: bool = False
    share: float | None = None
    by_code: bool = False
    dead_stress: float | None = None
    cross_frame: bool = False
    load_paths: int | None = None
    quick_range: Callable[[Truck, float], float] | None = None
    """A function from a truck and its offset in m to its range in Pa, solved for many sites at
    once."""
    _cache: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def is_beam(self) -> bool:
        return self.kinks is None

    @property
    def is_continuous(self) -> bool:
        return len(self.station.supports) > 2

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """The result of `make`, cached under `key`, since several codes ask the same of
        one site."""
        if key not in self._cache:
            self._cache[key] = make()
        return self._cache[key]

    def axle_line(self, centre: float, track: float) -> Track:
        """The stress for an axle of one newton whose wheels are `track` apart about `centre`."""
        wheels = (centre - track / 2, centre + track / 2)
        return self.once(wheels, lambda: weighted_sum([self.wheel_line(y) for y in wheels], 0.5))

    def lane_line(self, centre: float, track: float) -> Track:
        """The stress for an axle of one newton in the middle of a lane (EN 1991-2, 4.6.1).

        With the user's own `share`, it is that share of the girder's line instead.
        """
        if self.share is not None and (whole := self.girder_line()) is not None:
            return scaled(whole, self.share)
        return self.axle_line(centre, track)

    def girder_line(self) -> Track | None:
        """The stress if the detail's girder carried the whole load, where that has a meaning.

        With the same load over every girder none is shed sideways, so each carries its own.
        """
        if self.is_beam:
            return self.wheel_line(0.0)
        if self.girders is None:
            return None
        lines = [self.wheel_line(y) for y in self.girders.lines]
        ends = lines[self.girders.index].x[[0, -1]]
        # On a skew the loads are staggered, so that they stand alike in their spans.
        abreast = [
            influence_line(np.interp(line.x, line.x[[0, -1]], ends), line.influence)
            for line in lines
        ]
        return weighted_sum(abreast, 1.0)
