"""Where things are on a girder bridge, before any mesh is made.

A station is a distance along girder 1. Its line crosses the bridge parallel to the supports.
Girders and supports are counted from zero here.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.basis import Alignment
from fe_vbi.bridge.girder.parts import Barrier, Slab
from fe_vbi.bridge.girder.plating import Plating
from fe_vbi.bridge.lines import SAME_PLACE, divisions

_END_OF_PLATE = 0.1  # m: the length of a connection plate that is in a web gap's local model


@dataclass(frozen=True)
class Frame:
    """A cross-frame from girder `bay` to the next, and its station on each of the two."""

    bay: int
    stations: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Layout(Plating):
    """Positions that follow from the bridge's table."""

    @cached_property
    def girder_y(self) -> Floats:
        gaps = np.resize(self.bridge.spacing, self.bridge.girders - 1)
        return np.concatenate([[0.0], np.cumsum(gaps)])

    @property
    def edges(self) -> tuple[float, float]:
        """The y of the deck's two edges."""
        return -self.bridge.overhang[0], self.girder_y[-1] + self.bridge.overhang[-1]

    @property
    def alignment(self) -> Alignment:
        return Alignment(1 / self.bridge.radius if self.bridge.radius else 0.0)

    @property
    def mesh_size(self) -> float:
        across = max(min(self.bridge.spacing, default=3.0) / 6, 0.25)
        return self.bridge.mesh_size or min(0.5, across, max(self.bridge.spans) / 30)

    def x(self, station: Any, y: Any) -> Floats:
        """Road x at a station and an offset y."""
        slopes = np.tan(np.resize(self.bridge.skew, len(self.supports)))
        return station + y * np.interp(station, self.supports, slopes)

    @cached_property
    def cracked_stretches(self) -> list[tuple[float, float]]:
        """The first and last station of the cracked slab over each pier."""
        deck = self.bridge.deck
        if not (isinstance(deck, Slab) and deck.cracked):
            return []
        reach = deck.cracked.over_piers * np.array(self.bridge.spans)
        piers = self.supports[1:-1]
        return list(zip((piers - reach[:-1]).tolist(), (piers + reach[1:]).tolist(), strict=True))

    @cached_property
    def sliding_stretches(self) -> list[tuple[float, float]]:
        """The first and last station of each stretch where the slab is not joined to the steel."""
        deck, studs = self.bridge.deck, self.bridge.studs
        if isinstance(deck, Slab) and not deck.composite:
            return [(0.0, self.length)]
        merged: list[tuple[float, float]] = []
        for start, end in sorted(studs.omit if studs else ()):
            if merged and start <= merged[-1][1] + SAME_PLACE:
                merged[-1] = merged[-1][0], max(end, merged[-1][1])
            else:
                merged.append((start, end))
        return merged

    def slides(self, station: float) -> bool:
        """Whether the slab slides here. A stretch's own ends are joined, except at the
        abutments."""
        inside = min(max(station, 2 * SAME_PLACE), self.length - 2 * SAME_PLACE)
        return any(a + SAME_PLACE < inside < b - SAME_PLACE for a, b in self.sliding_stretches)

    def has_studs(self, station: float) -> bool:
        return self.bridge.studs is not None and not self.slides(station)

    def stiffness(self, girder: int, fraction: float) -> float:
        """Kg / ts³ with Kg = n (I + A eg²), at a fraction of the length, less any cover plate."""
        slab, station = self.bridge.deck, fraction * self.length
        assert isinstance(slab, Slab)
        top, bottom = (self.flange(which, girder, station) for which in ("top", "bottom"))
        depth = self.depth(girder, station)
        heights = np.array([top.thickness, depth, bottom.thickness])
        areas = heights * [top.width, self.web(girder, station).thickness, bottom.width]
        z = np.array([top.thickness / 2, -depth / 2, -depth - bottom.thickness / 2])
        z += self.web_top_at(girder, station)
        axis = np.average(z, weights=areas) if self.slides(station) else -slab.thickness / 2
        kg = self.bridge.steel.E / slab.E * areas @ (heights**2 / 12 + (z - axis) ** 2)
        return float(kg / slab.thickness**3)

    def dividing(
        self, spacing: float | None, count: int | None = None, between: Floats | None = None
    ) -> list[float]:
        """The stations that divide each span, or each length `between` other stations, equally."""
        stations: list[float] = []
        for start, end in pairwise(self.supports if between is None else between):
            bays = divisions(end - start, spacing) if spacing else (count or 0) + 1
            stations += np.linspace(start, end, bays + 1)[1:-1].tolist()
        return stations

    @property
    def fittings_along(self) -> float:
        """About how many stiffeners or cross-frames a girder has, without listing them."""
        frames, stiffeners = self.bridge.cross_frames, self.bridge.stiffeners
        counts = [self.length / t.spacing for t in (frames, stiffeners) if t and t.spacing]
        counts += [len(stiffeners.at)] if stiffeners else []
        if frames:
            counts += [len(frames.at or ()), (frames.count or 0) * len(self.bridge.spans)]
        return max(counts, default=0.0)

    @cached_property
    def frames(self) -> list[Frame]:
        table, y = self.bridge.cross_frames, self.girder_y
        if table is None:
            return []
        bays = range(len(y) - 1)
        frames = [Frame(bay, (s, s)) for s in self.supports.tolist() for bay in bays]
        for station in sorted(set(table.at or self.dividing(table.spacing, table.count))):
            on_girders = np.full(len(y), station)
            if table.square:
                x = self.x(station, y[-1] / 2)
                on_girders[:] = [np.interp(x, self.x(self.supports, y_), self.supports) for y_ in y]
            clear = np.abs(on_girders[:, None] - self.supports).min(axis=1) > 0.05
            frames += [
                Frame(bay, (on_girders[bay], on_girders[bay + 1]))
                for bay in bays
                if clear[bay] and clear[bay + 1]
            ]
        return frames

    def braced(self, girder: int) -> list[float]:
        """The stations where cross-frames meet a girder."""
        return [f.stations[girder - f.bay] for f in self.frames if girder - f.bay in (0, 1)]

    def stiffened(self, girder: int) -> list[float]:
        """The stations of a girder's stiffeners."""
        if self.bridge.stiffeners is None:
            return []
        return [*self.supports, *self.braced(girder), *self.intermediate(girder)]

    def intermediate(self, girder: int) -> list[float]:
        """The stations of the stiffeners that `spacing` and `at` give."""
        table = self.bridge.stiffeners
        assert table is not None
        ends = np.unique([*self.supports, *(self.braced(girder) if table.between_frames else ())])
        return [*self.dividing(table.spacing, between=ends), *table.at]

    def is_within_span(self, station: float) -> bool:
        return bool(np.abs(self.supports - station).min() > SAME_PLACE)

    def member_offset(self, which: str, station: float | None = None) -> float | None:
        """How far from the "top" or "bottom" flange the frames within the spans meet a web: at a
        `station`, or wherever that flange has a gap."""
        frames = self.bridge.cross_frames
        given = getattr(frames, f"{which}_offset") if frames else None
        has_gap = which in self.gap_flanges and (station is None or which == self.gap_at(station))
        return self.gap_section if given is None and has_gap else given

    @cached_property
    def gap_flanges(self) -> set[str]:
        """The flanges, "top" and "bottom", that the plates at any frame within the spans miss."""
        stiffeners = self.bridge.stiffeners
        if not (stiffeners and stiffeners.web_gap):
            return set()
        stations = (station for frame in self.frames for station in frame.stations)
        return {self.gap_at(station) for station in stations if self.is_within_span(station)}

    def gap_at(self, station: float) -> str:
        """The flange that the plates miss, at a station with a gap."""
        assert self.bridge.stiffeners
        if (which := self.bridge.stiffeners.gap_at) != "tension":
            return which
        return "top" if uniform_load_moment(self.supports, station) < 0 else "bottom"

    @property
    def gap_section(self) -> float:
        """The distance in m from a gap's flange to the connection plates' rigid section."""
        stiffeners = self.bridge.stiffeners
        return ((stiffeners and stiffeners.web_gap) or 0.0) + _END_OF_PLATE

    def gaps(self, girder: int) -> list[float]:
        """The stations of a girder's web gaps."""
        return [s for s in self.braced(girder) if self.gap_flanges and self.is_within_span(s)]

    def barrier_lines(self) -> list[tuple[Barrier, float]]:
        """Each barrier, with its y."""
        right, left = self.edges
        return [
            (barrier, y)
            for barrier in self.bridge.barriers
            for inset in [min((barrier.width or 0.0) / 2, (left - right) / 2)]
            for y in ([right + inset, left - inset] if barrier.y is None else [barrier.y])
        ]


def uniform_load_moment(supports: Floats, station: float) -> float:
    """A prismatic continuous beam's sagging moment under 1 N/m, by the three-moment equation."""
    spans, at_supports = np.diff(supports), np.zeros(len(supports))
    if len(spans) > 1:
        left, right, between = spans[:-1], spans[1:], spans[1:-1]
        matrix = np.diag(2 * (left + right)) + np.diag(between, 1) + np.diag(between, -1)
        at_supports[1:-1] = np.linalg.solve(matrix, -(left**3 + right**3) / 4)
    span = min(int(np.searchsorted(supports, station, "right")), len(spans)) - 1
    simple = (station - supports[span]) * (supports[span + 1] - station) / 2
    return float(simple + np.interp(station, supports, at_supports))
