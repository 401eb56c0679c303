"""Checking a scale by the steer axles of heavy trucks, which weigh much the same laden or empty."""

import numpy as np

from fe_vbi.arrays import Bools, Floats
from fe_vbi.display import show
from fe_vbi.errors import warn
from fe_vbi.traffic.trucks import Trucks

# About 45 kN in North America and 65 kN in Europe. Pounds for kilograms is a factor of 2.2.
_USUAL_LOAD = 35e3, 90e3  # N
_TANDEM = 1.15, 1.6  # m: the twin axles of a car's trailer are closer
_FEWEST_TRUCKS = 10
_FEWEST_IN_A_PERIOD, _MOST_PERIODS = 25, 12
_NOTABLE_DRIFT = 0.05  # share of the load, which changes damage by 16 %


def steer_loads(vehicles: Trucks) -> tuple[Floats, Bools]:
    """The first axle's load of each vehicle in N, and whether each vehicle is a heavy truck."""
    gaps = np.diff(vehicles.behind, append=0.0)
    tandems = np.add.reduceat((gaps >= _TANDEM[0]) & (gaps <= _TANDEM[1]), vehicles.first[:-1])
    axles = np.diff(vehicles.first)
    return vehicles.loads[vehicles.first[:-1]], (axles >= 5) | ((axles >= 3) & (tandems > 0))


def usual_steer_load(vehicles: Trucks) -> float | None:
    """The median steer-axle load of the heavy trucks in N; None if they are too few."""
    loads, is_heavy = steer_loads(vehicles)
    return float(np.median(loads[is_heavy])) if is_heavy.sum() >= _FEWEST_TRUCKS else None


def check_level(vehicles: Trucks, source: str) -> None:
    """Warn if the steer axles are lighter or heavier than in any real fleet."""
    usual = usual_steer_load(vehicles)
    if usual is not None and not _USUAL_LOAD[0] <= usual <= _USUAL_LOAD[1]:
        low, high = (show(load, "N") for load in _USUAL_LOAD)
        warn(
            f"{source}: the steer axles of heavy trucks weigh {show(usual, 'N')} as read, and "
            f"real ones {low} to {high}. Check the unit of the weights (weight_unit) and the "
            f"scale: lives may be far too {'long' if usual < _USUAL_LOAD[0] else 'short'}."
        )


def check_drift(loads: Floats, days: Floats, source: str) -> None:
    """Warn where one lane's steer `loads`, weighed on these `days`, change over the record."""
    # Whole days keep the night's empty trucks from passing for drift.
    periods = min(len(loads) // _FEWEST_IN_A_PERIOD, _MOST_PERIODS, len(np.unique(days)))
    if periods < 2:
        return
    edges = np.quantile(days, np.linspace(0, 1, periods + 1)[1:-1], method="higher")
    which = np.searchsorted(edges, days, side="right")
    parts = [which == n for n in range(periods) if (which == n).sum() >= _FEWEST_IN_A_PERIOD]
    if len(parts) < 2:
        return
    means = np.array([loads[part].mean() for part in parts])
    errors = np.array([loads[part].std() / np.sqrt(part.sum()) for part in parts])
    ends = sorted([int(means.argmin()), int(means.argmax())])
    if np.ptp(means) > max(_NOTABLE_DRIFT * means.mean(), 4 * float(np.hypot(*errors[ends]))):
        first, last = (
            f"{show(means[end], 'N')} from day {days[parts[end]].min() + 1:.0f}" for end in ends
        )
        warn(
            f"{source}: steer axles weigh {first} of the record, but {last}. The scale may have "
            f"drifted, which changes damage by a factor of {(means.max() / means.min()) ** 3:.2f}."
        )
