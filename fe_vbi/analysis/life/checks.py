"""The errors and warnings of a detail's assessment: about its input, and about its life."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from fe_vbi.analysis.life.cracks import sized_crack
from fe_vbi.analysis.life.results import Life
from fe_vbi.bridge.location import Location, Plates
from fe_vbi.display import figure, show
from fe_vbi.errors import NOTABLE_RATIO, InputError, collect_warnings, effect_of, warn
from fe_vbi.fatigue import Spectrum, Strength
from fe_vbi.fatigue.crack.geometry import crack_geometry
from fe_vbi.fatigue.eras import lifetime_range
from fe_vbi.fatigue.heaviest import endurance_limit
from fe_vbi.fatigue.history import History
from fe_vbi.fatigue.remaining import Remaining, remaining_life
from fe_vbi.project.reliability import Reliability
from fe_vbi.units import DAYS_PER_YEAR

_FEWEST_CYCLES = 10_000  # where the codes' S-N curves begin
_NEAR_CUTOFF = 0.03  # share of the cut-off: no model gives a stress more closely than this
_LOWEST_YIELD = 235e6  # Pa: S235. A project does not state its steel's grade.


def check_inputs(
    strength: Strength,
    passages_per_day: float | None = None,
    plates: Plates | None = None,
    reliability: Reliability | None = None,
) -> None:
    """Refuse what `assess` would refuse whatever the stresses, before they are simulated."""
    if passages_per_day is not None and not 0 < passages_per_day < math.inf:
        raise InputError(f"the passages a day must be above zero, not {passages_per_day}")
    if reliability and strength.has_life:
        if passages_per_day is None:
            raise InputError("[reliability] needs the traffic's count: give trucks_per_day")
        History.of(reliability, passages_per_day)
    with about_detail(strength):
        if plates and (crack := sized_crack(strength, plates)):
            crack_geometry(crack)
        updates = strength.fleet or any(
            inspection.found is None for inspection in strength.inspections
        )
        if updates and (reliability is None or reliability.model == "none"):
            raise InputError("a clean inspection or a fleet needs a [reliability] model")
        age = reliability.age if reliability else 0.0
        for inspection in strength.inspections:
            if inspection.age > age:
                raise InputError(
                    f"the inspection at an age of {inspection.age:g} years is still to come, since "
                    f"reliability.age = {age:g}. Ages count from the bridge's opening"
                )


def warn_of_doubtful_input(strength: Strength, spectrum: Spectrum, table: Reliability) -> None:
    """Warn of input that is accepted, but may not be what was meant."""
    if table.model != "none" and strength.curve and not strength.measured_crack:
        _warn_of_lower_bound(table)
    with about_detail(strength):
        _warn_of_stress_in_mpa(strength, spectrum)
        _warn_of_low_cycle_fatigue(strength, lifetime_range(table, spectrum, spectrum.max_range))
        _warn_of_vanished_crack(strength)


def warn_of_doubtful_life(life: Life, table: Reliability) -> None:
    """Warn where a life depends on the random samples, on a cut-off, or on falling traffic."""
    assert life.heaviest is not None
    largest = lifetime_range(table, life.spectrum, life.spectrum.max_range)
    heaviest, limits = life.heaviest.scaled(largest / (life.spectrum.max_range or 1.0)), []
    if life.curve and largest < (life.curve.cutoff or math.inf):
        without_threshold = life.sn_life_without_threshold_years
        limits.append(("S-N life", endurance_limit(life.curve), without_threshold))
    if life.crack:
        without_threshold = life.crack_life_without_threshold_years
        limits.append(("crack life", life.crack.threshold_range, without_threshold))
    for name, limit, without_threshold in limits:
        if heaviest.is_close_to(limit):
            verdict = "infinite" if heaviest.range < limit else "finite"
            warn(
                f"Its {name} is taken as {verdict}, but that is close: the threshold is "
                f"{show(limit, 'Pa')}, and the heaviest range of a lifetime may be from "
                f"{show(heaviest.low, 'Pa')} to {show(heaviest.high, 'Pa')}. To settle it, "
                f"{heaviest.cure}."
                + (
                    f" Without the threshold the life is {figure(without_threshold)} years."
                    if without_threshold
                    else ""
                ),
                effect=math.inf,
            )
    _warn_of_cycles_near_cutoff(life)
    if table.growth < 0 and life.remaining and life.passages_per_day:
        _warn_of_falling_traffic(life, life.remaining, table, life.passages_per_day)


def _warn_of_cycles_near_cutoff(life: Life) -> None:
    """Like wagons repeat one range, so most of the damage can come or go with the cut-off."""
    curve = life.curve
    if not (curve and curve.cutoff and (damage := curve.damage(life.spectrum))):
        return
    lowered = curve.replace(cutoff=(1 - _NEAR_CUTOFF) * curve.cutoff)
    if (ratio := lowered.damage(life.spectrum) / damage) > NOTABLE_RATIO:
        warn(
            f"Many of its cycles are within {100 * _NEAR_CUTOFF:g} % of the cut-off of "
            f"{show(curve.cutoff, 'Pa')}, and do no damage. If they passed it, today's traffic "
            f"would do {ratio:.2g} times the damage.",
            effect=ratio,
        )


def _warn_of_falling_traffic(
    life: Life, remaining: Remaining, table: Reliability, per_day: float
) -> None:
    whole = life.sn_life_years if remaining.mechanism == "S-N" else life.crack_life_years
    so_far = History.of(table, per_day).damage(lambda _: np.ones(1), [table.age])[0]
    steady = max((whole or 0.0) - so_far / (per_day * DAYS_PER_YEAR), 0.0)
    if life.curve and life.heaviest and remaining.mechanism == "S-N":
        past = table.growth if table.past_growth is None else table.past_growth
        without_decline = table.replace(growth=0.0, past_growth=past)
        keys = {"heaviest": life.heaviest.range, "resistance_factor": table.resistance_factor}
        steady = remaining_life(life.curve, life.spectrum, per_day, without_decline, **keys).years
    if remaining.years > NOTABLE_RATIO * steady:
        warn(
            f"Its remaining life ({remaining}) rests on traffic that dies away, at "
            f"reliability.growth = {100 * table.growth:g} % a year without end. At today's "
            f"traffic it is {figure(steady)} years: give growth = 0, and a period for the decline.",
            effect=remaining.years / steady if steady else math.inf,
        )
    if table.past_growth is None and table.age:
        warn(
            "The traffic's decline is run backwards too, so its past is taken as busier than "
            "today. Give reliability.past_growth."
        )


@contextmanager
def about_detail(strength: Strength) -> Iterator[None]:
    """Name the detail, if it has a name, in the errors and warnings that arise."""
    name = getattr(strength, "name", None)
    try:
        with collect_warnings() as messages:
            yield
    except InputError as error:
        raise InputError(f'detail "{name}": {error}' if name else str(error)) from None
    for message in messages:
        warn(f'Detail "{name}": {message}' if name else message, effect=effect_of(message))


def _warn_of_stress_in_mpa(strength: Strength, spectrum: Spectrum) -> None:
    """A place on a bridge gets its stresses in Pa, so only a bare spectrum can be in MPa."""
    if (
        strength.has_life
        and 0.01 < spectrum.max_range < 2000
        and not isinstance(strength, Location)
    ):
        warn(f"The largest stress range is only {spectrum.max_range:.3g} Pa. Is it meant in MPa?")


def _warn_of_low_cycle_fatigue(strength: Strength, largest: float) -> None:
    """Warn where the `largest` range of any year, in Pa, is beyond what an S-N curve covers."""
    curve = strength.curve
    if curve is None or not largest:
        return
    if curve.cycles_to_failure(largest) < _FEWEST_CYCLES:
        warn(
            f"Its largest stress range, {show(largest, 'Pa')}, would break it in under "
            f"{_FEWEST_CYCLES:,} cycles. S-N curves and a linear model do not hold there: check "
            "the units, the road and the section.",
            effect=math.inf,
        )
        return
    is_shear = getattr(strength, "quantity", None) == "shear stress" or any(
        word in curve.name for word in ("shear", "stud")
    )
    over_yield, rule = (1.5 / math.sqrt(3), "1.5 fy/√3") if is_shear else (1.5, "1.5 fy")
    if largest > over_yield * _LOWEST_YIELD:
        warn(
            f"Its largest stress range is {show(largest, 'Pa')}. S-N curves hold only up to {rule} "
            "(EN 1993-1-9, clause 8; recalled), so this life needs a yield strength fy of at least "
            f"{show(largest / over_yield, 'Pa')}. A weaker steel yields in each such cycle, and "
            "cracks sooner.",
            effect=math.inf,
        )


def _warn_of_vanished_crack(strength: Strength) -> None:
    cracked = strength.measured_crack
    if cracked and any(inspection.age > cracked.age for inspection in strength.inspections):
        warn(
            f"Nothing was found after the crack at an age of {cracked.age:g} years, which is taken "
            "to mean that it was missed. Repairs are not modelled."
        )


def _warn_of_lower_bound(table: Reliability) -> None:
    if table.strength_bias == 1 and "strength" not in table.variables:
        warn(
            "reliability.strength_bias is 1, so the S-N curve is taken as the mean strength. Code "
            "curves are lower bounds: the mean life and the safety index are understated.",
            effect=1.0,
        )
