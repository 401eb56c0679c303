"""Miner's sum over a spectrum, in few enough terms for a calculator."""

import math

import numpy as np

from fe_vbi.codes.formulas import term
from fe_vbi.codes.steps import Step
from fe_vbi.display import show
from fe_vbi.fatigue import SNCurve, Spectrum

_MOST_TERMS = 4  # on one slope of a curve


def blocks(spectrum: Spectrum, slope: float, most: int) -> list[tuple[float, float]]:
    """The spectrum as at `most` so many pairs of range and count, with the same Σ n Sᵐ.

    The largest range comes first.
    """
    merged = spectrum.merged()
    bands = np.arange(len(merged))
    if len(merged) > most:
        above_least = merged.ranges - merged.ranges[0]
        bands = np.minimum((most * above_least / above_least[-1]).astype(int), most - 1)
    parts = [Spectrum(merged.ranges[bands == k], merged.counts[bands == k]) for k in set(bands)]
    return sorted(((part.equivalent_range(slope), part.cycles) for part in parts), reverse=True)


def curve_points(curve: SNCurve) -> tuple[Step, ...]:
    """The ranges S_1, S_2 and so on at which each slope is fixed, and the cut-off."""
    points = curve.points

    def along(slope: int, cycles: float) -> str:
        """The range at so many cycles on a slope, counted from 1."""
        point = points[slope - 1]
        return f"{{S_{slope}}} × ({term(point.cycles)} / {term(cycles)})^(1/{point.slope:g})"

    steps = [
        Step(
            f"S_{n}",
            f"Range at {cycles:,.0f} cycles",
            size,
            "Pa",
            f"{curve.name}, slope {m:g}",
            along(n - 1, cycles) if n > 1 else "",
        )
        for n, (size, cycles, m) in enumerate(points, 1)
    ]
    if curve.cutoff:
        last = points[-1]
        formula = along(len(points), last.cycles * (last.range / curve.cutoff) ** last.slope)
        working = "smaller ranges do no damage"
        steps.append(Step("S_L", "Cut-off", curve.cutoff, "Pa", working, formula))
    return tuple(steps)


def miners_sum(symbol: str, what: str, spectrum: Spectrum, curve: SNCurve) -> Step:
    """Σ n/N. Its formula follows the steps of `curve_points`."""
    terms, above = [], math.inf
    for number, (segment, point) in enumerate(zip(curve.segments, curve.points, strict=False), 1):
        on_segment = (spectrum.ranges >= segment.lowest) & (spectrum.ranges < above)
        cycles, above = (
            Spectrum(spectrum.ranges[on_segment], spectrum.counts[on_segment]),
            segment.lowest,
        )
        terms += [
            f"{term(count)} / {term(point.cycles)} × ({term(size, 'Pa')} / {{S_{number}}})"
            f"^{point.slope:g}"
            for size, count in blocks(cycles, point.slope, _MOST_TERMS)
        ]
    largest = show(spectrum.max_range, "Pa")
    working = "Σ n/N" if terms else f"no range reaches the cut-off: the largest is {largest}"
    return Step(symbol, what, curve.damage(spectrum), "", working, " + ".join(terms))
