"""Past and future traffic: how many passages by each age, and how heavy."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, Table, Years
from fe_vbi.units import DAYS_PER_YEAR

Growth = Annotated[float, Measure("", -0.2, 0.2, "2 %")]


class Period(Table):
    """A time in which the traffic differs from what was simulated or measured."""

    start: Years = 0.0
    """The bridge's age when it begins."""
    end: Years | None = None
    """The bridge's age when it ends; by default, never."""
    load_factor: Annotated[float, Measure("", 0.05, 5, "0.85")] = 1.0
    """Multiplies every axle load, and so every stress range."""
    traffic_factor: Annotated[float, Measure("", 0, 100, "0.5")] = 1.0
    """Multiplies the number of passages."""

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.end is not None and self.end <= self.start:
            raise InputError("end must come after start")
        return self

    def covers(self, age: float) -> bool:
        return self.start <= age and (self.end is None or age < self.end)


class Service(Table):
    """The bridge's age, and how its traffic changes. Every age counts from its opening."""

    age: Years = 0.0
    """Years in service so far."""
    growth: Growth = 0.0
    """Yearly growth in passages. Today's count is taken as that of the year just ended."""
    past_growth: Growth | None = None
    """Yearly growth up to now, if it differed from `growth`."""
    max_trucks_per_day: Annotated[float, Measure("", 1e-4, 1e6, "4000")] | None = None
    """The count at which growth stops. A past of falling traffic is never above it either."""
    periods: Annotated[tuple[Period, ...], Field(max_length=200)] = ()
    """Times of lighter or heavier axles, or of less or more traffic."""

    @model_validator(mode="after")
    def _periods_do_not_overlap(self) -> Self:
        for first, second in itertools.pairwise(sorted(self.periods, key=lambda p: p.start)):
            if first.covers(second.start):
                raise InputError(
                    f"the periods that start at {first.start:g} and {second.start:g} years "
                    "overlap: end one before the other starts"
                )
        return self


def period_at(service: Service, age: float) -> Period:
    """The period that covers this age of the bridge, or else one with factors of 1."""
    return next((period for period in service.periods if period.covers(age)), Period())


@dataclass(frozen=True)
class Piece:
    """Years with one load factor, in which the passages a year are rate·exp(growth·(age
    − start))."""

    start: float
    end: float
    rate: float
    growth: float = 0.0
    load_factor: float = 1.0

    def passages(self, age: ArrayLike) -> Floats:
        """How many of this piece's passages have happened by `age`."""
        years = np.clip(age, self.start, self.end) - self.start
        if self.growth == 0:
            return self.rate * years
        with np.errstate(over="ignore"):
            return self.rate * np.expm1(self.growth * years) / self.growth

    def age_after(self, passages: Floats) -> Floats:
        """The inverse of `passages`, as if the piece never ended."""
        years = passages / self.rate
        if self.growth == 0:
            return self.start + years
        with np.errstate(divide="ignore"):
            return self.start + np.log1p(np.maximum(self.growth * years, -1)) / self.growth


@dataclass(frozen=True)
class History:
    """The traffic over the bridge's whole life. Times without any have no piece."""

    pieces: tuple[Piece, ...]

    @classmethod
    def steady(cls, passages_per_year: float) -> Self:
        return cls((Piece(0.0, math.inf, passages_per_year),))

    @classmethod
    def of(cls, service: Service, passages_per_day: float) -> Self:
        """The history from today's count. Each year has 1 + growth times the last, as
        in the MBE."""
        today, now = passages_per_day * DAYS_PER_YEAR, service.age
        cap = (service.max_trucks_per_day or math.inf) * DAYS_PER_YEAR
        if cap < today * (1 - 1e-9):
            raise InputError(
                f"max_trucks_per_day = {service.max_trucks_per_day:g} is under today's "
                f"{passages_per_day:g}: raise it, or lower the traffic with a period"
            )
        future = math.log1p(service.growth)
        past = future if service.past_growth is None else math.log1p(service.past_growth)
        cap_reached = math.inf
        if future > 0:
            cap_reached = now + max(math.log(cap / _rate_now(today, future)) / future, 0.0)
        cap_left = 0.0
        if past < 0:
            cap_left = min(max(now + math.log(cap / _rate_now(today, past)) / past, 0.0), now)
        changes = {0.0, cap_left, now, cap_reached, math.inf}
        changes |= {age for p in service.periods for age in (p.start, p.end) if age is not None}
        pieces = []
        for start, end in itertools.pairwise(sorted(changes)):
            growth = past if start < now else future
            if start >= cap_reached or start < cap_left:
                rate, growth = cap, 0.0
            else:
                rate = _rate_now(today, growth) * math.exp(growth * (start - now))
            period = period_at(service, start)
            if rate := rate * period.traffic_factor:
                pieces.append(Piece(start, end, rate, growth, period.load_factor))
        return cls(tuple(pieces))

    @property
    def heaviest(self) -> float:
        """The largest load factor of any piece."""
        return max((piece.load_factor for piece in self.pieces), default=1.0)

    def damage(self, per_passage: Callable[[float], Floats], age: ArrayLike) -> Floats:
        """The damage done by `age`, given that of one passage at each load factor."""
        parts = (per_passage(piece.load_factor) * piece.passages(age) for piece in self.pieces)
        return sum(parts, np.zeros(np.shape(age)))

    def failure_ages(self, per_passage: Callable[[float], Floats]) -> Floats:
        """The inverse of `damage`: the age at which each sum reaches 1, or infinity."""
        ages = np.full_like(per_passage(1.0), np.inf)
        damage_left = np.ones_like(ages)
        for piece in self.pieces:
            damage = per_passage(piece.load_factor)
            with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
                age = piece.age_after(damage_left / damage)
                ages = np.where(np.isinf(ages) & (age <= piece.end), age, ages)
                damage_left = np.maximum(damage_left - damage * piece.passages(piece.end), 0.0)
        return ages


def _rate_now(last_year: float, growth: float) -> float:
    """Passages a year at the end of a year that had `last_year` of them."""
    return last_year * growth / -math.expm1(-growth) if growth else last_year
