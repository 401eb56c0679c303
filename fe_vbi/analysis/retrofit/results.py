"""What a retrofit gains."""

import math
from dataclasses import dataclass
from typing import Any

from fe_vbi.fatigue.remaining import Remaining
from fe_vbi.plain_json import plain_json


@dataclass(frozen=True)
class Gain:
    """One detail's life with a retrofit, beside its life if nothing is done."""

    detail: str
    """The detail's name."""
    before: Remaining
    """Its remaining life if nothing is done."""
    after: Remaining
    """Its remaining life with the retrofit."""
    category: str | None = None
    """The name of its S-N curve afterwards."""
    damage_kept: float = 0.0
    """The Miner's sum that it carries over from before the work."""
    note: str = ""
    """The rule that gives its new curve, or why it gains nothing."""
    is_recalled: bool = False
    """Whether that rule is only recalled."""
    hole_diameter: float | None = None
    """The diameter of a crack-stop hole in m, where the crack's size is known."""

    @property
    def years_gained(self) -> float:
        """Infinite if only the retrofit gives an infinite life, and 0 if both do."""
        return years_between(self.before, self.after)


@dataclass(frozen=True)
class RetrofitResult:
    """One of [[retrofits]]."""

    name: str
    """The retrofit's name in the project."""
    age: float
    """The bridge's age when the work is done, years."""
    gains: tuple[Gain, ...]
    """The gain of each detail that it names, starting with the worst if nothing is done."""
    before: Remaining
    """The shortest life of the whole bridge if nothing is done."""
    after: Remaining
    """The shortest life of the whole bridge with the retrofit. An untreated detail may govern."""
    governing_detail: str
    """The detail with the shortest life after the retrofit."""
    governed_before: str
    """The detail with the shortest life if nothing is done."""

    @property
    def years_gained(self) -> float:
        """The years that the whole bridge gains."""
        return years_between(self.before, self.after)

    def to_json(self) -> list[dict[str, Any]]:
        """An entry for each of its details. An infinite value is null."""
        return [
            plain_json(
                {
                    "name": self.name,
                    "detail": gain.detail,
                    "age_years": self.age,
                    "remaining_years": gain.after.years,
                    "is_infinite": math.isinf(gain.after.years),
                    "remaining_years_doing_nothing": gain.before.years,
                    "years_gained": gain.years_gained,
                    "category": gain.category,
                    "damage_kept": gain.damage_kept,
                    "note": gain.note,
                    "is_recalled": gain.is_recalled,
                    "hole_diameter_mm": gain.hole_diameter and gain.hole_diameter * 1e3,
                    "bridge_remaining_years": self.after.years,
                    "governing_detail": self.governing_detail,
                }
            )
            for gain in self.gains
        ]


def years_between(before: Remaining, after: Remaining) -> float:
    """The years gained from `before` to `after`, which is 0 if they differ only by rounding."""
    same = math.isclose(before.years, after.years, rel_tol=1e-9, abs_tol=1e-9)
    return 0.0 if same else after.years - before.years
