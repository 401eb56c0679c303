"""The inspections that keep the safety index above a target."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from fe_vbi.arrays import Floats
from fe_vbi.errors import warn
from fe_vbi.fatigue.inspections import Detection
from fe_vbi.fatigue.reliability.sampling import Sample

_SHORTEST_INTERVAL = 0.25  # years
_MOST_INSPECTIONS = 100
_FEWEST_SAMPLES = 200


@dataclass(frozen=True)
class Schedule:
    """Planned inspections, each supposing that those before it find nothing."""

    ages: tuple[float, ...]
    """The bridge's age at each inspection, years."""
    years: Floats
    """The ages at which `indices` are given."""
    indices: Floats
    """The safety index at each of `years`. It falls with age and rises at each inspection."""
    is_complete: bool
    """False if the plan stops short of `reliability.horizon`."""


def plan(
    sample: Sample,
    detection: Detection | None,
    target: float,
    now: float,
    first: float,
    horizon: float,
    *,
    only_first: bool = False,
) -> Schedule:
    """Inspect at `first`, and then each time that the index has fallen back to `target`."""
    ages: list[float] = []
    years, indices = [], []
    start, due = now, first
    while True:
        years.append(start + (min(due, horizon) - start) * np.linspace(0.15, 1, 13) ** 2)
        indices.append(-ndtri(sample.probabilities(years[-1])[0]))
        if due >= horizon:
            break
        ages.append(due)
        if only_first:
            break
        missed = sample.outcomes.missed(due, detection)
        kept = sample.weights * missed
        if kept.sum() ** 2 <= _FEWEST_SAMPLES * np.sum(kept**2):
            _warn_of_stop(due, "hardly any sampled detail is still uncracked")
            break
        sample = sample.given(missed)
        start, following = due, sample.life_at(target)
        if following < horizon and len(ages) == _MOST_INSPECTIONS:
            _warn_of_stop(due, f"more than {_MOST_INSPECTIONS} would be needed")
            break
        if following < min(horizon, due + _SHORTEST_INTERVAL):
            _warn_of_stop(
                due, f"one would be needed again after {(following - due) * 12:.1f} months"
            )
            break
        due = following
    is_complete = due >= horizon
    return Schedule(tuple(ages), np.concatenate(years), np.concatenate(indices), is_complete)


def _warn_of_stop(age: float, why: str) -> None:
    warn(
        f"Inspection alone does not hold the target safety index beyond an age of {age:.1f} "
        f"years: {why}. Plan a repair, a better method or a load limit."
    )
