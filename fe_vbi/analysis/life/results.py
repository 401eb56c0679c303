"""What is known of a detail's life. A life is infinite where it never ends, None if not asked."""

import math
from dataclasses import dataclass
from typing import Any

from fe_vbi.arrays import Floats
from fe_vbi.fatigue import SNCurve, Spectrum
from fe_vbi.fatigue.heaviest import Heaviest
from fe_vbi.fatigue.reliability.forecast import Forecast
from fe_vbi.fatigue.reliability.schedule import Schedule
from fe_vbi.fatigue.reliability.variables import Variable
from fe_vbi.fatigue.remaining import Remaining
from fe_vbi.plain_json import plain_json
from fe_vbi.units import DAYS_PER_YEAR


@dataclass(frozen=True)
class CrackLife:
    """A crack's growth without scatter."""

    life_passages: float
    """The passages of today's traffic that take it from the initial size to the final one."""
    final_size: float
    """The size that counts as failure, m."""
    sizes: Floats
    """The size in m after each of `passages`."""
    passages: Floats
    """Numbers of passages, from 0 to the life."""
    years: Floats | None
    """The bridge's ages, from the opening or the latest measured crack. None without a traffic
    count."""
    sizes_by_year: Floats | None
    """The size in m at each of `years`, following the traffic's history."""
    remaining_years: float | None
    """The years from now until the final size."""
    threshold_range: float = 0.0
    """The stress range that a cycle needs to grow it all the way, Pa; 0 without a threshold."""
    passages_without_threshold: float | None = None
    """The life in passages if every cycle made it grow."""


@dataclass(frozen=True)
class Safety:
    """The reliability by one mechanism: the S-N curve, or crack growth."""

    variables: tuple[Variable, ...]
    """The random variables that were used."""
    target_index: float
    """The safety index that defines the safe life."""
    prior: Forecast
    """The distribution of life before any inspection or fleet is counted."""
    forecast: Forecast
    """The distribution of life after the inspections and the fleet are counted."""
    safety_factor: float | None
    """The factor on stress with which the calculation without scatter gives the prior safe life."""
    form_index: float | None
    """The prior's safety index by FORM; None where the closed form holds or failure is out of
    reach."""
    shares: dict[str, float]
    """Each variable's share of the prior's variance, largest first."""
    schedule: Schedule | None
    """The planned inspections; None for the mechanism that does not plan them."""

    @property
    def is_updated(self) -> bool:
        """Whether any inspection or fleet has updated the forecast."""
        return self.forecast is not self.prior

    def to_json(self) -> dict[str, Any]:
        return self.forecast.to_json() | {
            "target_index": self.target_index,
            "safety_factor": self.safety_factor,
            "form_index": self.form_index,
            "variance_shares": self.shares,
            "prior": self.prior.to_json() if self.is_updated else None,
            "inspection_ages_years": list(self.schedule.ages) if self.schedule else None,
        }


@dataclass(frozen=True)
class Outlook:
    """A detail's life and next inspection. The last two fields need a reliability model."""

    mechanism: str
    """The mechanism with the shorter life: "S-N" or "crack growth"."""
    life_years: float
    """The life from the bridge's opening; with a reliability model, the median."""
    remaining_years: float
    """The years from now to the end of that life, and 0 once it is spent."""
    interval: tuple[float, float] | None = None
    """Years from now at 5 and 95 %, each the lesser of the two mechanisms'."""
    next_inspection_years: float | None = None
    """The years from now to the next inspection, and 0 if one is due."""


@dataclass(frozen=True)
class Life:
    """A detail's lives: infinite where one never ends, and None where it was not asked for."""

    spectrum: Spectrum
    """The stress ranges of one mean passage, Pa."""
    passages_per_day: float | None
    """Today's passages a day. Lives in years need it."""
    age: float
    """Years in service so far."""
    curve: SNCurve | None
    """The S-N curve, with its partial factor."""
    damage_per_passage: float | None
    """Miner's sum for one passage, whether or not the threshold is reached."""
    damage_error: float | None
    """The relative standard error of that damage over the road samples."""
    sn_life_passages: float | None
    """The S-N life in passages; infinite if the heaviest traffic stays under the threshold."""
    sn_life_years: float | None
    """The whole S-N life at today's traffic."""
    sn_remaining_years: float | None
    """The S-N life from now, following the traffic's history, without scatter."""
    crack: CrackLife | None
    """The crack's growth without scatter."""
    crack_life_years: float | None
    """The crack's whole life at today's traffic."""
    sn_safety: Safety | None
    """The reliability by the S-N curve; None once a crack has been found."""
    crack_safety: Safety | None
    """The reliability by crack growth."""
    outlook: Outlook | None
    """Under a reliability model: the median without partial factor, and the next inspection."""
    assumptions: tuple[tuple[str, str], ...]
    """Pairs of a matter that moves the life and what was assumed for it."""
    remaining: Remaining | None = None
    """The years left and Miner's sum to date, which reports lead with. None without a traffic
    count."""
    heaviest: Heaviest | None = None
    """The heaviest range of a lifetime under today's loads, on which thresholds were judged."""

    @property
    def finite_life_passages(self) -> float | None:
        """The S-N life if the threshold is ignored."""
        if self.damage_per_passage is None:
            return None
        return 1 / self.damage_per_passage if self.damage_per_passage else math.inf

    @property
    def sn_life_without_threshold_years(self) -> float | None:
        """The whole S-N life at today's traffic with no threshold.

        A cut-off is ignored too if it lies above every range.
        """
        passages = self.finite_life_passages
        if self.curve and self.curve.cutoff and passages == math.inf:
            damage = self.curve.replace(cutoff=None).damage(self.spectrum)
            passages = 1 / damage if damage else math.inf
        return in_years(passages, self.passages_per_day)

    @property
    def crack_life_without_threshold_years(self) -> float | None:
        """The whole life of the crack at today's traffic, if every cycle made it grow."""
        passages = self.crack.passages_without_threshold if self.crack else None
        return in_years(passages, self.passages_per_day)

    @property
    def crack_life_passages(self) -> float | None:
        """The passages that take the crack from its initial size to the final one."""
        return self.crack.life_passages if self.crack else None

    @property
    def reliability(self) -> Safety | None:
        """The reliability by the S-N curve; by crack growth if there is no curve or a crack was
        found."""
        return self.sn_safety or self.crack_safety

    @property
    def schedule(self) -> Schedule | None:
        """The planned inspections: by crack growth if there is a crack model."""
        safety = self.crack_safety or self.sn_safety
        return safety.schedule if safety else None

    def to_json(self) -> dict[str, Any]:
        """Plain numbers, with null for what is infinite or was not asked for."""
        slope = self.curve.slope if self.curve else 3.0
        centre, centre_cycles = self.spectrum.damage_centre(slope)
        has_life = bool(self.curve or self.crack)
        return {
            "category": self.curve.name if self.curve else None,
            **remaining_json(self.remaining),
            "heaviest_range_mpa": self.heaviest.range / 1e6 if self.heaviest else None,
            "sn_life_without_threshold_years": plain_json(self.sn_life_without_threshold_years),
            "crack_life_without_threshold_years": plain_json(
                self.crack_life_without_threshold_years
            ),
            "sn_life_years": plain_json(self.sn_life_years),
            "sn_life_passages": plain_json(self.sn_life_passages),
            "sn_life_is_infinite": self.sn_life_passages == math.inf if self.curve else None,
            "sn_remaining_years": plain_json(self.sn_remaining_years),
            "damage_per_passage": self.damage_per_passage,
            "damage_sampling_error": self.damage_error,
            "damage_centre_range_mpa": centre / 1e6 if has_life else None,
            "damage_centre_cycles": centre_cycles if has_life else None,
            "crack_life_years": plain_json(self.crack_life_years),
            "crack_life_passages": plain_json(self.crack_life_passages),
            "crack_remaining_years": plain_json(self.crack.remaining_years) if self.crack else None,
            "crack_final_size_mm": self.crack.final_size * 1e3 if self.crack else None,
            "reliability": self.reliability.to_json() if self.reliability else None,
            "crack_reliability": self.crack_safety.to_json() if self.crack_safety else None,
            "outlook": _outlook_json(self.outlook) if self.outlook else None,
        }


def in_years(passages: float | None, passages_per_day: float | None) -> float | None:
    if passages is None or passages_per_day is None:
        return None
    return passages / (passages_per_day * DAYS_PER_YEAR)


def remaining_json(remaining: Remaining | None) -> dict[str, Any]:
    """The remaining life's JSON keys, which are the same wherever it is written."""
    return {
        "remaining_years": plain_json(remaining.years) if remaining else None,
        "damage_to_date": remaining.damage_to_date if remaining else None,
        "is_spent": remaining.is_spent if remaining else None,
        "life_ends_at_age_years": plain_json(remaining.end_age) if remaining else None,
    }


def _outlook_json(outlook: Outlook) -> dict[str, Any]:
    return {
        "mechanism": outlook.mechanism,
        "remaining_years": plain_json(outlook.remaining_years),
        "remaining_interval_years": plain_json(outlook.interval),
        "next_inspection_years": plain_json(outlook.next_inspection_years),
    }
