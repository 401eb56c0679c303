"""The code's dynamic factor for each train and probe, from the probe's determinant length."""

from collections.abc import Callable
from functools import cache

import numpy as np

from fe_vbi.analysis.railway.crossings import TrainRun
from fe_vbi.arrays import Floats
from fe_vbi.bridge.base import BridgeTable
from fe_vbi.codes import railway as rules
from fe_vbi.interaction.motion import Columns
from fe_vbi.traffic.standard_trains import LM71

_MAIN_GIRDER_SHARE = 0.75  # of its span: an influence line that is any shorter is a floor member's
_PROBES_AT_ONCE = 2000


def dynamic_factors(rule: str, run: TrainRun, lengths: Floats) -> Floats:
    """(probes,): the factor by `rule` ("EN", "Phi2" or "Phi3") for determinant `lengths` in m.

    Two trains that meet take the greater of their factors.
    """
    if rule != "EN":
        return (rules.phi_2 if rule == "Phi2" else rules.phi_3)(lengths)
    each = [
        rules.phi_2(lengths) if s.train.standard == LM71 else rules.fatigue_factor(lengths, s.speed)
        for s in run.services
    ]
    return np.max(each, axis=0)


def determinant_lengths(
    run: TrainRun, columns: Columns, bridge: BridgeTable | None, longest: float
) -> Floats:
    """(probes,): each probe's determinant length in m (EN 1991-2).

    A main girder takes the code's. A floor member takes the base of the triangle that has the peak
    and area of its influence line's highest lobe, up to `longest`. That is shorter than the code's
    lengths for stringers and cross girders, and so on the safe side.
    """
    centre = run.centres[run.services[0].track]
    rails = [
        run.rails.deck.wheel_line(round(centre + s * run.rail_spacing, 9)) for s in (-0.5, 0.5)
    ]
    x = np.union1d(rails[0][0], rails[1][0])
    girder_at = _girder_lengths(bridge, centre)
    lengths = np.empty(columns.influence.shape[1])
    for first in range(0, len(lengths), _PROBES_AT_ONCE):
        block = columns.influence[:, first : first + _PROBES_AT_ONCE]
        lines = []
        for places, shares in rails:
            loaded = np.unique(shares.indices)
            lines.append((places, (shares[:, loaded] @ block[columns.rows[loaded]]).T))
        for probe in range(block.shape[1]):
            axle_line = np.sum(
                [np.interp(x, at, ordinates[probe]) for at, ordinates in lines], axis=0
            )
            base, peak_x = _highest_lobe(x, axle_line)
            span, girder_length = girder_at(round(peak_x))
            lengths[first + probe] = (
                girder_length if base >= _MAIN_GIRDER_SHARE * span else min(base, longest)
            )
    return lengths


def _highest_lobe(x: Floats, line: Floats) -> tuple[float, float]:
    """The base of the highest lobe's equivalent triangle, and the x of its centroid, both in m."""
    peak = int(np.abs(line).argmax())
    if not line[peak]:
        return 0.0, float(x[peak])
    line = line / line[peak]
    lobe = np.cumsum(line <= 0)
    highest = np.where((lobe == lobe[peak]) & (line > 0), line, 0.0)
    area = float(np.trapezoid(highest, x))
    return 2 * area, float(np.trapezoid(highest * x, x) / area)


def _girder_lengths(bridge: BridgeTable | None, y: float) -> Callable[[int], tuple[float, float]]:
    @cache
    def at(x: int) -> tuple[float, float]:
        """The span at x and the determinant length of its girder, or infinity if not known."""
        supports = bridge.framing(x, y).supports if bridge else None
        if supports is None or len(supports) < 2:
            return np.inf, np.inf
        spans = np.diff(supports)
        own = np.clip(np.searchsorted(supports, x) - 1, 0, len(spans) - 1)
        return float(spans[own]), rules.girder_length(spans)

    return at
