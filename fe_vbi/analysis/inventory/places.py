"""Where a weld is, as a detail's keys and a drawing would say."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

import numpy as np

from fe_vbi.bridge.base import BridgeTable
from fe_vbi.bridge.structure import Structure
from fe_vbi.bridge.welds.site import WeldSite
from fe_vbi.bridge.welds.weld import Spot, Weld

_SAME_LINE = 0.05  # m along the road, within which a weld is on a line of supports or frames


class Placer:
    """Places the `welds` of a structure. Their frames number the frame lines of each bay."""

    def __init__(self, bridge: BridgeTable, structure: Structure, welds: Sequence[Weld]) -> None:
        self._alignment = structure.mesh.alignment
        self._lines = bridge.framing(0.0, 0.0).girder_lines
        self._supports_at = cache(lambda y: bridge.framing(0.0, y).supports)
        self._frames: dict[int, dict[float, list[Weld]]] = defaultdict(lambda: defaultdict(list))
        for weld in welds:
            if weld.kind == "cross-frame" and weld.girder:
                self._frames[weld.girder][round(self.x_of(weld, weld.spots[0]), 2)].append(weld)

    def site(self, weld: Weld, spot: Spot) -> WeldSite:
        x = self.x_of(weld, spot)
        point = spot.point[0].item(), spot.point[1].item(), spot.point[2].item()
        places = self._span(weld, x), self._frame(weld, x), self._side(weld, x)
        where = ", ".join(filter(None, places))
        return WeldSite(weld.kind, weld.girder or None, x, weld.part, spot.name, point, where)

    def x_of(self, weld: Weld, spot: Spot) -> float:
        """The x by which a detail would name the spot, which on a skew is not its own."""
        place = spot.point if weld.anchor is None else weld.anchor
        x, y = self._alignment.to_road(place[:2]).tolist()
        if 0 < weld.girder <= len(self._lines):
            y = self._lines[weld.girder - 1]
        own, first = self._supports_at(round(y, 6)), self._supports_at(0.0)
        if own is not None and first is not None:
            x += float(np.interp(x, own, first - own))
        return round(x, 4) + 0.0

    def _span(self, weld: Weld, x: float) -> str | None:
        if (supports := self._supports_at(0.0)) is None or len(supports) < 2:
            return None
        span = int(np.searchsorted(supports, x))
        if weld.runs_along and 0 < span < len(supports):
            return f"the worst point of span {span}"
        if (distances := np.abs(supports - x)).min() < _SAME_LINE:
            return f"support {distances.argmin() + 1}"
        return f"span {span}" if 0 < span < len(supports) else "overhang"

    def _frame(self, weld: Weld, x: float) -> str | None:
        """The frame that a member is in, or that meets a web gap, counted along its bay."""
        bays = {"cross-frame": [weld.girder], "web gap": [weld.girder, weld.girder - 1]}
        for bay in bays.get(weld.kind, ()):
            for number, line in enumerate(sorted(self._frames.get(bay, ())), 1):
                if abs(line - x) < _SAME_LINE:
                    return f"frame {number} of bay G{bay}–G{bay + 1}"
        return None

    def _side(self, weld: Weld, x: float) -> str | None:
        """The girder that a member lies towards, where that tells it from the like in its frame."""
        if weld.kind != "cross-frame" or not 0 < weld.girder < len(self._lines):
            return None
        middle = (self._lines[weld.girder - 1] + self._lines[weld.girder]) / 2

        def girder(member: Weld) -> int:
            y = float(self._alignment.to_road(member.spots[0].point[:2])[1])
            return weld.girder + (y > middle)

        alike = (each for each in self._frames[weld.girder][round(x, 2)] if each.part == weld.part)
        return f"G{girder(weld)} side" if len(set(map(girder, alike))) > 1 else None
