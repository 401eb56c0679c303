"""What each truck of a stream contributes, and what a new weight limit would change."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.fatigue import SNCurve, Spectrum, passage_damage
from fe_vbi.inputs import Measure, Table
from fe_vbi.traffic.static import Placed, lone_histories
from fe_vbi.traffic.trucks import KILOGRAM

_LOADED_TO_THE_LIMIT = 0.9  # share of the present limit: a truck this heavy would use a higher one

GrossMass = Annotated[float, Measure("kg", 3500, 5e5, "40 t", is_weight=True)]


class WeightLimit(Table):
    """A new limit on gross weight, to be compared with the traffic as it is."""

    new: GrossMass
    """The new limit. Without `present`, every heavier truck is loaded down to it."""
    present: GrossMass | None = None
    """The limit today. Under a higher one, trucks over 90 % of today's grow in proportion. Under a
    lower one, a truck that is overloaded today stays overloaded in the same proportion."""
    payload: Annotated[float, Measure("", 0.1, 1, "65 %")] = 0.65
    """The share of an affected truck's weight that is freight, today."""

    def load_factors(self, weights: Floats) -> Floats:
        """What each truck's axle loads would be multiplied by."""
        to_the_limit = np.minimum(self.new * KILOGRAM / weights, 1.0)
        if self.present is None:
            return to_the_limit
        if self.new < self.present:
            return np.maximum(to_the_limit, self.new / self.present)
        full = weights >= _LOADED_TO_THE_LIMIT * self.present * KILOGRAM
        return np.where(full, self.new / self.present, 1.0)

    def trips(self, load_factors: Floats) -> Floats:
        """The trips that would be needed for the freight of one trip today.

        A truck that would run nearly empty gives way to a smaller one. So it never needs more than
        four trips, or than the ratio of the two weights if that is greater.
        """
        left = 1 - (1 - load_factors) / self.payload
        return 1 / np.maximum(left, np.minimum(load_factors, 0.25))


@dataclass(frozen=True, eq=False)
class Passages:
    """The distinct passages of a stream: one of the arrivals for each, and how many are like it."""

    placed: Placed
    which: Ints
    counts: Ints

    @property
    def rows(self) -> Ints:
        return self.placed.arrivals.row[self.which]

    def take(self, some: Ints) -> "Passages":
        return Passages(self.placed, self.which[some], self.counts[some])

    def alone(self, response: int, curve: SNCurve, factors: Floats | float) -> Floats:
        """(2, passages): each one's largest range and damage alone, with its loads
        times `factors`."""
        factors = np.broadcast_to(factors, len(self.which))
        done, parts = 0, []
        for rows in lone_histories(self.placed, response, self.which):
            parts.append(passage_damage(rows * factors[done : done + len(rows), None], curve))
            done += len(rows)
        return np.concatenate(parts, axis=1)


def distinct_passages(placed: Placed) -> Passages:
    """Trucks of the same axles, on the same line and in the same direction, do the same alone."""
    arrivals = placed.arrivals
    keys = (arrivals.row * len(placed.bounds) + placed.line) * 2 + (arrivals.direction > 0)
    _, which, counts = np.unique(keys, return_index=True, return_counts=True)
    return Passages(placed, which, counts)


def ratio(damage: float, reference: float) -> float:
    """One damage over another; NaN where there is none to compare with."""
    return float(damage / reference) if reference > 0 else math.nan


def equal_damage_factor(static: Spectrum, dynamic: Spectrum, curve: SNCurve) -> float:
    """The factor on every static range that gives the dynamic damage: the mean impact factor.

    Where the cut-off leaves no dynamic damage, the curve's first slope is carried on down.
    """
    if not len(static) or not len(dynamic):
        return math.nan
    target = curve.damage(dynamic)
    one_slope = dynamic.equivalent_range(curve.slope, 1.0) / static.equivalent_range(
        curve.slope, 1.0
    )
    if target == 0 or (curve.cutoff is None and curve.knee_range is None):
        return one_slope
    # Bisection, since damage jumps where a range passes the cut-off.
    low, high = one_slope / 16, one_slope * 16
    while high - low > 1e-7 * high:
        middle = (low + high) / 2
        enough = curve.damage(static.scaled(ranges=middle)) >= target
        low, high = (low, middle) if enough else (middle, high)
    return high
