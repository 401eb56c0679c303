"""From a detail's lives to its remaining life and next inspection, and which detail governs."""

import math
from collections.abc import Mapping

from fe_vbi.analysis.life.results import CrackLife, Life, Outlook, Safety
from fe_vbi.errors import warn
from fe_vbi.fatigue import Strength
from fe_vbi.fatigue.remaining import Remaining


def headline(
    strength: Strength, age: float, by_curve: Remaining | None, cracked: CrackLife | None
) -> Remaining | None:
    """The remaining life by the mechanism that ends first. A found crack always governs."""
    if cracked is None or cracked.years is None:
        return by_curve
    end = math.inf if cracked.remaining_years == math.inf else float(cracked.years[-1])
    if by_curve and by_curve.end_age <= end and not strength.measured_crack:
        return by_curve
    return Remaining("crack growth", end, age, by_curve.damage_to_date if by_curve else None)


def outlook(
    remaining: Remaining | None, sn_safety: Safety | None, crack_safety: Safety | None
) -> Outlook | None:
    """The median life by the mechanism that ends first, and when to inspect next.

    Without a reliability model it is the `remaining` life.
    """
    if remaining is None:
        return None

    def from_now(end: float) -> float:
        return max(end - remaining.age, 0.0)

    if planner := crack_safety or sn_safety:
        both = {"S-N": sn_safety, "crack growth": crack_safety}
        forecasts = {name: safety.forecast for name, safety in both.items() if safety}
        name = min(forecasts, key=lambda n: (forecasts[n].median_life, forecasts[n].safe_life))
        median, due = forecasts[name].median_life, from_now(planner.forecast.safe_life)
        low, high = (min(f.interval[end] for f in forecasts.values()) for end in (0, 1))
        if sn_safety and from_now(sn_safety.forecast.median_life) < due:
            due = from_now(sn_safety.forecast.safe_life)
            warn(
                "By crack growth no inspection is due until after its median S-N life, so the next "
                "one is set by the S-N curve. Check the crack's initial size and its threshold.",
                effect=1.0,
            )
        elif sn_safety and from_now(sn_safety.forecast.safe_life) < due - 1:
            warn(
                "Inspections are planned by crack growth. By the S-N curve, which knows nothing of "
                "small cracks, the safety index reaches its target sooner: at an age of "
                f"{sn_safety.forecast.safe_life:.1f} years.",
                effect=1.0,
            )
        if math.isfinite(median) and forecasts[name].mean_life == math.inf:
            warn(
                "Its mean life is infinite only because some sampled lives never end, as under a "
                f"cut-off or a threshold. Use the median, an age of {median:.4g} years.",
                effect=1.0,
            )
        return Outlook(name, median, from_now(median), (from_now(low), from_now(high)), due)
    return Outlook(remaining.mechanism, remaining.end_age, remaining.years)


def if_finite(life: Life) -> float | None:
    """Where a whole life is infinite, the shortest that it would be without thresholds, years."""
    both = (
        (life.sn_life_years, life.sn_life_without_threshold_years),
        (life.crack_life_years, life.crack_life_without_threshold_years),
    )
    return min(
        (
            without_threshold
            for whole, without_threshold in both
            if whole == math.inf and without_threshold
        ),
        default=None,
    )


def urgency(life: Life) -> tuple[float, ...]:
    """A key that sorts lives from the worst. Infinite ones go by their life without a threshold."""
    damage = life.damage_per_passage or 0.0
    if life.remaining:
        return *life.remaining.urgency, -damage, -life.spectrum.max_range
    passages = (life.sn_life_passages, life.crack_life_passages)
    return 0.0, min(count for count in passages if count is not None), -damage


def governing(lives: Mapping[str, Life]) -> str | None:
    """The name of the detail with the shortest remaining life, or None if none has a life."""
    with_life = (name for name, life in lives.items() if life.curve or life.crack)
    return min(with_life, key=lambda name: urgency(lives[name]), default=None)
