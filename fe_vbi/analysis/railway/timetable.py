"""Which trains run on which track in which years, and which of them meet on the bridge."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from fe_vbi.errors import InputError, warn
from fe_vbi.files.axles import read_train
from fe_vbi.project.railway import Railway, Train
from fe_vbi.traffic import standard_trains as standards
from fe_vbi.traffic.trains import Car, cars_of, cooper


@dataclass(frozen=True, eq=False)
class ScheduledTrain:
    """One kind of train on one track, from the bridge's age `start` to `end` in years."""

    name: str
    train: Train
    cars: tuple[Car, ...]
    speed: float
    per_day: float
    track: int
    """The index of its track, from 0."""
    direction: int
    start: float
    end: float

    @property
    def is_sprung(self) -> bool:
        return any(car.bounce_frequency for car in self.cars)

    @property
    def is_load_model(self) -> bool:
        """Whether it is LM71 or Cooper's loading, which are load models and not real trains."""
        return bool(self.train.cooper) or self.train.standard == standards.LM71

    @property
    def heaviness(self) -> tuple[float, float]:
        """A key that sorts trains by their heaviest axle, and then by their weight."""
        weight = sum(sum(car.loads) * car.count for car in self.cars)
        return max(max(car.loads) for car in self.cars), weight


TrainGroup = tuple[ScheduledTrain, ...]
"""The trains that are on the bridge together: one alone, or two that meet."""


class Timetable(NamedTuple):
    """How many times a day each group of trains crosses, between two ages of the bridge."""

    start: float
    end: float
    per_day: dict[TrainGroup, float]

    @property
    def trains_per_day(self) -> float:
        return sum(len(together) * count for together, count in self.per_day.items())


def services(railway: Railway, deck_length: float) -> list[ScheduledTrain]:
    """Every train on each of its tracks, under a name of its own."""
    scheduled, tracks = [], railway.every_track
    for train in _trains(railway):
        cars, given = _cars(train, deck_length), train.model_fields_set
        name = train.standard or (train.file.stem if train.file else None)
        name = train.name if "name" in given or name is None else name
        speed = train.speed or standards.OWN_SPEEDS[train.standard or ""]
        start, end = (*train.in_service, math.inf)[:2]
        for track in [train.track - 1] if train.track else range(len(tracks)):
            direction = train.direction if "direction" in given else tracks[track].direction
            scheduled.append(
                ScheduledTrain(
                    name, train, cars, speed, train.per_day, track, direction, start, end
                )
            )
    last = max(service.end for service in scheduled if service.per_day)
    return _with_unique_names([replace(s, end=math.inf) if s.end == last else s for s in scheduled])


def _trains(railway: Railway) -> Iterator[Train]:
    for train in railway.every_train:
        if train.standard != standards.ALL_HSLM:
            yield train
            continue
        for name in standards.HSLM_NAMES:
            own = {"name": f"{train.name}, {name}"} if "name" in train.model_fields_set else {}
            yield train.replace(standard=name, per_day=train.per_day / 10, **own)


def _cars(train: Train, deck_length: float) -> tuple[Car, ...]:
    cars = train.cars
    if train.cooper:
        cars = cooper(train.cooper, deck_length)
    elif train.standard:
        cars = standards.standard_train(train.standard, deck_length)
    elif train.file:
        cars = cars_of(*read_train(train.file, train, train.load_unit, train.length_unit))
    if train.load_factor == 1:
        return cars
    return tuple(c.replace(loads=[train.load_factor * load for load in c.loads]) for c in cars)


def _with_unique_names(scheduled: list[ScheduledTrain]) -> list[ScheduledTrain]:
    """Trains of one name also get their track, first year or number, whichever tells them apart."""
    for mark in (
        lambda service, _: f"track {service.track + 1}",
        lambda service, _: f"from age {service.start:g}",
        lambda _, number: f"no. {number}",
    ):
        marked = [(service.name, mark(service, n)) for n, service in enumerate(scheduled, 1)]
        kinds = Counter(name for name, _ in set(marked))
        scheduled = [
            replace(service, name=f"{name}, {text}") if kinds[name] > 1 else service
            for service, (name, text) in zip(scheduled, marked, strict=True)
        ]
    return scheduled


def eras(scheduled: Sequence[ScheduledTrain], railway: Railway) -> list[Timetable]:
    """The timetables from the opening on. Years that no train covers are refused."""
    ages = sorted({0.0, math.inf, *(age for s in scheduled for age in (s.start, s.end))})
    timetables = []
    for start, end in itertools.pairwise(ages):
        running = [service for service in scheduled if service.start <= start < service.end]
        is_closure = any(len(service.train.in_service) == 2 for service in running)
        if not (is_closure or any(service.per_day for service in running)):
            raise InputError(
                f"railway.trains: in_service leaves a gap, with no train from an age of {start:g} "
                f"to {end:g} years. Add the trains of those years; or, if the line was closed, "
                "one with per_day = 0."
            )
        timetables.append(Timetable(start, end, _with_meetings(running, railway)))
    return timetables


def today(timetables: Sequence[Timetable], age: float) -> Timetable:
    """The timetable in force at the bridge's `age`."""
    era = next(era for era in timetables if era.start <= age < era.end)
    if not era.trains_per_day:
        raise InputError(f"railway.trains: none runs today, at the bridge's age of {age:g} years.")
    if age == 0 and any(each.per_day != era.per_day for each in timetables):
        warn(
            "The trains have years in_service, but the bridge has no age, so it is taken as new "
            "and today's trains are the first ones. Give reliability.age."
        )
    return era


def _with_meetings(running: Sequence[ScheduledTrain], railway: Railway) -> dict[TrainGroup, float]:
    """The crossings a day of each train alone, and of each pair that meets.

    Trains meet those of a neighbouring track, the heaviest with the heaviest.
    """
    per_day: dict[TrainGroup, float] = {(s,): s.per_day for s in running if s.per_day}
    on_track = [
        sorted((s for (s,) in per_day if s.track == track), key=lambda s: s.heaviness)
        for track in range(len(railway.every_track))
    ]
    across = sorted(
        filter(None, on_track), key=lambda t: railway.every_track[t[0].track].centre or 0
    )
    # A track between two others has half of its trains for each of them.
    shared = [
        sum(s.per_day for s in t) / (1 + (0 < n < len(across) - 1)) for n, t in enumerate(across)
    ]
    for number, (near, far) in enumerate(itertools.pairwise(across)):
        both = shared[number : number + 2]
        meetings = min(railway.abreast * sum(both) / 2, *both)
        for pair, share in _meeting_pairs(near, far):
            per_day[pair] = share * meetings
            for service in pair:
                per_day[service,] -= share * meetings
    return {together: count for together, count in per_day.items() if count > 1e-9}


def _meeting_pairs(
    near: Sequence[ScheduledTrain], far: Sequence[ScheduledTrain]
) -> Iterator[tuple[TrainGroup, float]]:
    """Pairs of trains at the same quantile of weight on their tracks, with each pair's share."""

    def ranks(track: Sequence[ScheduledTrain]) -> list[tuple[ScheduledTrain, float, float]]:
        total = sum(service.per_day for service in track)
        ends = itertools.accumulate((service.per_day / total for service in track), initial=0.0)
        return [(s, *span) for s, span in zip(track, itertools.pairwise(ends), strict=True)]

    for (one, low, high), (other, start, end) in itertools.product(ranks(near), ranks(far)):
        if (share := min(high, end) - max(low, start)) > 1e-9:
            yield (one, other), share
