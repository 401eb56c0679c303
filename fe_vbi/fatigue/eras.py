"""Eras: years in which other trains ran than today's, and how they enter a detail's life.

No single factor on today's traffic stands for an era at every detail. But for one detail and one
measure of damage, a `Period` with a load factor and a traffic factor gives the era's largest range
and its damage exactly.
"""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from fe_vbi.fatigue.history import History, Period, Service, period_at
from fe_vbi.fatigue.spectrum import Spectrum

AnyService = TypeVar("AnyService", bound=Service)

_NEGLIGIBLE = 0.05  # today's largest range over an era's, under which today's cycles are not scaled


class Era(NamedTuple):
    """The years between two ages of the bridge, with another timetable than today's.

    `cycles` are those of one day in the era, divided by today's passages a day.
    """

    start: float
    end: float
    cycles: Spectrum


class WithEras(Spectrum):
    """Today's spectrum, which carries the other eras with it to whatever computes a life."""

    eras: tuple[Era, ...]

    def __init__(self, today: Spectrum, eras: Iterable[Era]) -> None:
        vars(self).update(ranges=today.ranges, counts=today.counts, eras=tuple(eras))

    def era_at(self, age: float) -> Era | None:
        """The era at this age of the bridge; None where today's timetable holds."""
        return next((era for era in self.eras if era.start <= age < era.end), None)

    def scaled(self, *, ranges: float = 1.0, counts: float = 1.0) -> "WithEras":
        eras = (e._replace(cycles=e.cycles.scaled(ranges=ranges, counts=counts)) for e in self.eras)
        return WithEras(super().scaled(ranges=ranges, counts=counts), eras)


def reference_cycles(spectrum: Spectrum, heaviest: float) -> tuple[Spectrum, float]:
    """The cycles that every era is scaled from, and their `heaviest` range of a lifetime in Pa.

    They are today's, unless today's trains hardly stress the detail, as under a track that has been
    closed. The era with the largest range then takes their place, and today becomes an era.
    """
    if not isinstance(spectrum, WithEras):
        return spectrum, heaviest
    reference = max((era.cycles for era in spectrum.eras), key=lambda cycles: cycles.max_range)
    if spectrum.max_range >= _NEGLIGIBLE * reference.max_range:
        return spectrum, heaviest
    today = Spectrum(spectrum.ranges, spectrum.counts)
    ages = sorted({0.0, math.inf, *(age for era in spectrum.eras for age in era[:2])})
    eras = [
        spectrum.era_at(start) or Era(start, end, today) for start, end in itertools.pairwise(ages)
    ]
    if len(today):
        return WithEras(reference, eras), heaviest * reference.max_range / today.max_range
    return WithEras(reference, eras), max(heaviest, reference.max_range)


def lifetime_range(service: Service | None, spectrum: Spectrum, heaviest: float) -> float:
    """The heaviest range of any era or period, in Pa, from `heaviest` under today's loads."""
    cycles, heaviest = reference_cycles(spectrum, heaviest)
    uncapped = (service or Service()).model_copy(update={"max_trucks_per_day": None})
    return heaviest * History.of(through_eras(uncapped, cycles, Spectrum.moment), 1.0).heaviest


def through_eras(
    service: AnyService, spectrum: Spectrum, damage: Callable[[Spectrum], float]
) -> AnyService:
    """The service with a period for each era, which does the era's `damage` with today's cycles.

    Pass the spectrum through `reference_cycles` first, since today may have no cycles to scale.
    """
    if not isinstance(spectrum, WithEras) or not len(spectrum):
        return service
    ages = {0.0, math.inf, *(age for era in spectrum.eras for age in era[:2])}
    ages |= {
        age for period in service.periods for age in (period.start, period.end) if age is not None
    }
    periods = []
    for start, end in itertools.pairwise(sorted(ages)):
        period = period_at(service, start)
        load, traffic = period.load_factor, period.traffic_factor
        if era := spectrum.era_at(start):
            cycles = era.cycles.scaled(ranges=load)
            load = cycles.max_range / spectrum.max_range or 1.0
            like_today = damage(spectrum.scaled(ranges=load))
            # Cycles under a cut-off are compared by Σ n S³, since a load factor may lift them over.
            by_cubes = cycles.moment() / (load**3 * spectrum.moment())
            traffic *= damage(cycles) / like_today if like_today else by_cubes
        last = None if math.isinf(end) else end
        periods.append(
            Period.model_construct(start=start, end=last, load_factor=load, traffic_factor=traffic)
        )
    # The eras give the counts of the past, so growth must not lower them as well.
    past_growth = service.past_growth or 0.0
    return service.model_copy(update={"periods": tuple(periods), "past_growth": past_growth})
