"""Charts of a detail's cycles: how many there are, and which of them do the damage."""

import numpy as np

from fe_vbi.analysis.results import DetailResult
from fe_vbi.display import show, shown_unit
from fe_vbi.units import DAYS_PER_YEAR
from fe_vbi.view.charts import BLUE, ORANGE, chart, picture
from fe_vbi.view.document import Picture, number


def histogram(detail: DetailResult, passage: str) -> Picture | str:
    """The detail's rainflow histogram. `passage` names what its cycles are of: "passage" or
    "day"."""
    spectrum, shown, life = detail.spectrum, shown_unit(detail.unit), detail.life
    if not len(spectrum):
        return "There are no cycles."
    per_day, curve = (life.passages_per_day, life.curve) if life else (None, None)
    counts, edges = spectrum.histogram(24)
    counts, edges = counts * (DAYS_PER_YEAR * per_day if per_day else 1), edges / shown.size
    label = f"Cycles a {'year' if per_day else passage}"
    with chart(shown.range_label, label) as axes:
        axes.set_yscale("log")
        floor = counts[counts > 0].min() / 3
        axes.stairs(np.maximum(counts, floor), edges, baseline=floor, fill=True, color=BLUE)
        limits = {"Threshold": curve.threshold, "Cut-off": curve.cutoff} if curve else {}
        for (name, limit), style in zip(limits.items(), ("--", ":"), strict=False):
            if limit and limit < 2 * spectrum.max_range:
                label = f"{name}, {show(limit, 'Pa', number)}"
                axes.axvline(shown.of(limit), color=ORANGE, linestyle=style, label=label)
        axes.set(ylim=(floor, 2 * counts.max()), xlim=(0, 1.04 * axes.get_xlim()[1]))
        return picture(axes, "Rainflow histogram. Damage is summed without these bins.")


def damage_shares(detail: DetailResult) -> Picture | None:
    """The cumulative damage against the range, which shows if a life rests on noise or on one
    spike."""
    curve, spectrum = detail.life.curve if detail.life else None, detail.spectrum
    if curve is None or not curve.damage(spectrum):
        return None
    order = np.argsort(spectrum.ranges)
    ranges = spectrum.ranges[order]
    summed = np.cumsum(spectrum.counts[order] * curve.cycle_damage(ranges))
    x = np.linspace(0, 1.04 * ranges[-1], 600)
    shares = np.append(0, 100 * summed / summed[-1])[np.searchsorted(ranges, x, "right")]
    half = show(ranges[np.searchsorted(summed, summed[-1] / 2)], "Pa", number)
    stress = shown_unit("Pa")
    with chart(stress.range_label, "Share of Miner's sum, %") as axes:
        axes.plot(stress.of(x), shares)
        axes.set_ylim(0, 102)
        return picture(axes, f"The damage by ranges up to each size: half by {half} or less.")
