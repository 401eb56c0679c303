"""A detail's crack without scatter: its plate sizes, its life and its growth curve."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from fe_vbi.analysis.life.results import CrackLife
from fe_vbi.arrays import Floats
from fe_vbi.bridge.location import Plates
from fe_vbi.display import show
from fe_vbi.errors import InputError
from fe_vbi.fatigue import Crack, Spectrum, Strength
from fe_vbi.fatigue.crack.geometry import crack_geometry, final_size
from fe_vbi.fatigue.crack.growth import Cracks, Growth
from fe_vbi.fatigue.heaviest import spread
from fe_vbi.fatigue.history import History

_CURVE_POINTS = 121
_STOPPED_YEARS = 200.0  # how long a crack that never fails is followed


def sized_crack(strength: Strength, plates: Plates | None) -> Crack | None:
    """The detail's crack, with the bridge's plate sizes for those that it leaves out."""
    crack = strength.crack
    if crack is None or plates is None or crack.model == "custom":
        return crack
    # A kind brings the sizes of its own plate, whichever part that is.
    part = (
        "flange" if getattr(strength, "kind", None) else getattr(strength, "at", None) or "flange"
    )
    if "flange" not in part and not part == crack.model == "cover plate":
        return crack
    known = {"width": plates.flange_width}
    if crack.model in ("cover plate", "surface"):
        known["thickness"] = plates.flange_thickness
    if crack.model == "cover plate":
        known["cover_plate_thickness"] = plates.cover_plate_thickness
    return crack.replace(**{key: getattr(crack, key) or size for key, size in known.items()})


def crack_growth(
    crack: Crack, spectrum: Spectrum, heaviest: float, load_factor: float
) -> tuple[partial[Growth], float]:
    """A function that makes the growth table, and the threshold as a stress range in Pa.

    A cycle of that range grows the crack at every size. Where no counted cycle reaches it, the
    heavier ones of a lifetime still may, so the largest cycle is spread up to `heaviest`.
    """
    geometry, law = crack_geometry(crack), crack.growth_law
    final = final_size(crack, geometry, spectrum.max_range * load_factor)
    sizes = np.geomspace(min(crack.initial, final), final, _CURVE_POINTS)
    threshold = law.threshold / float(geometry.intensity(sizes).min())
    if spectrum.max_range < threshold:
        spectrum = spread(spectrum, heaviest, law.m)
    growth = partial(
        Growth.of, geometry, law=law, spectrum=spectrum, initial=crack.initial, final=final
    )
    return growth, threshold


def crack_life(
    growth_of: partial[Growth],
    threshold: float,
    strength: Strength,
    history: History | None,
    age: float,
) -> CrackLife:
    """Grow the crack under today's passage, and then through the traffic's history."""
    growth, each_passage = growth_of(), History.steady(1.0)
    life, passages, sizes = _growth_curve(growth, each_passage, growth.initial, 0.0, 1e9)
    without_threshold = life
    if threshold:
        free_growth = growth_of(law=growth_of.keywords["law"].replace(threshold=0.0))
        without_threshold = float(Cracks(free_growth, each_passage).failure_ages[0])
    today = CrackLife(
        life, growth.final, sizes, passages, None, None, None, threshold, without_threshold
    )
    if history is None:
        return today
    start, size = 0.0, growth.initial
    if (measured := strength.measured_crack) and measured.found:
        start, size = measured.age, measured.found
        if size >= growth.final:
            raise InputError(
                f"the measured crack of {show(size, 'size')} has reached the final size of "
                f"{show(growth.final, 'size')}: by that criterion the detail has already failed"
            )
    end, years, sizes_by_year = _growth_curve(growth, history, size, start, _STOPPED_YEARS)
    return replace(
        today, years=years, sizes_by_year=sizes_by_year, remaining_years=max(end - age, 0.0)
    )


def with_todays_life(
    life: CrackLife, crack: Crack, strength: Strength, today: Spectrum, heaviest: float
) -> CrackLife:
    """`life`, which was grown from another era's cycles, with its passages counted in `today`'s."""
    if life.final_size > crack.initial:  # The heavier era sets the size at which it fractures.
        crack = crack.replace(final=life.final_size)
    growth, threshold = crack_growth(crack, today, heaviest, 1.0)
    steady = crack_life(growth, threshold, strength, None, 0.0)
    by_year = {key: getattr(life, key) for key in ("years", "sizes_by_year", "remaining_years")}
    return replace(steady, **by_year)


def _growth_curve(
    growth: Growth, history: History, size: float, start: float, span_if_stopped: float
) -> tuple[float, Floats, Floats]:
    """The age at failure, and the ages and sizes in m of a crack that has `size` at `start`."""
    end = float(Cracks(growth, history, initial=size, start=start).failure_ages[0])
    span = end - start if math.isfinite(end) else span_if_stopped
    # The points are closer towards the end, where the crack grows fastest.
    times = start + span * (1 - np.linspace(1, 0, _CURVE_POINTS) ** 2)
    cracks = Cracks(growth, history, initial=np.full(times.size, size), start=start)
    return end, times, cracks.sizes(times)
