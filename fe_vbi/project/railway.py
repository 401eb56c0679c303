"""The [railway] table: trains on one track or several, in place of road traffic."""

import itertools
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.codes.railway import ACCELERATION_LIMITS, SLOWEST_CHECKED, SPEED_MARGIN, USUAL_ABREAST
from fe_vbi.errors import InputError
from fe_vbi.files.table import TableOptions
from fe_vbi.inputs import (
    Measure,
    OneOrMore,
    Position,
    ProjectPath,
    Ratio,
    Speed,
    Table,
    Years,
    check_names_differ,
    choose,
    one_of,
)
from fe_vbi.traffic.standard_trains import MIXES, NAMES, OWN_SPEEDS
from fe_vbi.traffic.trains import MOST_TRAIN_AXLES, Car

MOST_SPEEDS = 1000
_FACTOR = Measure("", 1, 3, "1.15")


def _factor_or_rule(typed: Any) -> float | str:
    if isinstance(typed, str) and typed.strip()[:1].isalpha():
        return choose(typed, ("EN", "Phi2", "Phi3"), "dynamic factor")
    return _FACTOR.parse(typed)


class Train(TableOptions):
    """One kind of train, and how often it runs. Give `standard`, `cars`, `file` or `cooper`."""

    name: str = "train"
    """The train's name in the results. By default the name of its `standard`, or of its file."""
    standard: Annotated[str, one_of(*NAMES)] | None = None
    """A train of EN 1991-2. "HSLM-A" stands for all ten, which share `per_day` equally."""
    cars: tuple[Car, ...] = ()
    """The train's locomotives and wagons, from the front."""
    file: ProjectPath | None = None
    """A table with a row for each axle: its "load", and its "position" or "spacing"."""
    load_unit: str | None = None
    """The unit of the file's loads, such as "kN" or "t", if the file does not state it."""
    length_unit: str | None = None
    """The unit of the file's positions or spacings, if the file does not state it."""
    cooper: Annotated[float, Measure("", 10, 200, "80")] | None = None
    """The rating of a Cooper E loading: 80 for E80."""
    load_factor: Annotated[float, Measure("", 0.1, 3, "1.21")] = 1.0
    """A factor on every axle load, such as α for LM71. By default 1."""
    speed: Speed | None = None
    """The train's constant speed, m/s. It is required, except for the fatigue trains of Annex D,
    which have their own."""
    direction: Literal[1, -1] = 1
    """The train's direction: 1 towards +x, or -1 towards −x. By default its track's."""
    per_day: Annotated[float, Measure("", 0, 10_000, "12")]
    """How many of these trains run each day on each of their tracks. At 0 the train takes no part
    in the life."""
    track: Annotated[int, Field(ge=1, strict=True)] | None = None
    """The track that the train runs on, counted from 1. By default it runs on every track."""
    in_service: Annotated[tuple[Years, ...], Field(min_length=1, max_length=2), OneOrMore] = (0.0,)
    """The bridge's ages, in years, at which the train starts and stops running. By default it
    always runs. The last trains to stop are taken to run on."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        sources = [key for key in ("standard", "cars", "file", "cooper") if getattr(self, key)]
        if len(sources) != 1:
            raise InputError('give either cars, or cooper = 80, or standard = "HSLM-A1", or a file')
        file_keys = {"load_unit", "length_unit", *TableOptions.model_fields}
        if not self.file and (given := sorted(file_keys & self.model_fields_set)):
            raise InputError(f"{given[0]} has no meaning without a file: leave it out")
        if (axles := sum(len(car.loads) * car.count for car in self.cars)) > MOST_TRAIN_AXLES:
            raise InputError(f"it has {axles:,} axles, and the limit is {MOST_TRAIN_AXLES:,}")
        if self.speed is None and self.standard not in OWN_SPEEDS:
            raise InputError('give its speed, such as speed = "80 km/h"')
        if len(self.in_service) == 2 and self.in_service[1] <= self.in_service[0]:
            raise InputError("in_service must end after it starts, as in [0, 35]")
        return self


def trains_of_mix(mix: str) -> tuple[Train, ...]:
    trains = MIXES[choose(mix, MIXES, "mix")]
    return tuple(Train(standard=name, per_day=per_day) for name, per_day in trains.items())


class Track(Table):
    """One track of the railway."""

    centre: Position | None = None
    """The y of the track's centre line, m. A beam needs none."""
    direction: Literal[1, -1] = 1
    """The direction of the track's trains: 1 towards +x, the default, or -1 towards −x."""


class SpeedSweep(Table):
    """Speeds at which every train is run as well, to show resonance."""

    slowest: Speed
    """The lowest speed of the sweep, m/s."""
    fastest: Speed
    """The highest speed of the sweep, m/s."""
    step: Annotated[float, Measure("m/s", 0.01, 50, "5 km/h", bare_high=3)] = 5 / 3.6
    """The greatest step from one speed to the next, m/s. By default 5 km/h."""

    @model_validator(mode="after")
    def _is_a_rising_range(self) -> Self:
        if self.fastest <= self.slowest:
            raise InputError("fastest must be above slowest")
        if (count := self._count) > MOST_SPEEDS:
            raise InputError(f"these are {count:,} speeds; the limit is {MOST_SPEEDS:,}")
        return self

    @property
    def _count(self) -> int:
        return int(np.ceil((self.fastest - self.slowest) / self.step - 1e-9)) + 1

    @property
    def speeds(self) -> Floats:
        return np.linspace(self.slowest, self.fastest, self._count)


class Railway(Table):
    """Trains, on one track or several. The [road], if there is one, is the rails' unevenness."""

    trains: Annotated[tuple[Train, ...], Field(max_length=200)] = ()
    """The kinds of train, each with how often it runs."""
    mix: Annotated[str, one_of(*MIXES)] | None = None
    """In place of `trains`: a mix of EN 1991-2 Annex D, 25 million tonnes a year on every track."""
    track_centre: Position | None = None
    """The y of a single track's centre line, m. A beam needs none."""
    tracks: Annotated[tuple[Track, ...], Field(max_length=8)] = ()
    """In place of `track_centre`: several tracks, each with its position and direction."""
    abreast: Ratio = USUAL_ABREAST
    """The share of the trains that meet one on the next track while on the bridge. The default is
    recalled from EN 1991-2 Annex D."""
    rail_spacing: Annotated[float, Measure("m", 0.5, 3, "1.5 m")] = 1.5
    """The distance between the centres of the rails, m. By default 1.5 m, as on standard gauge."""
    spread: Annotated[float, Measure("m", 0, 5, "0.6 m")] = 0.6
    """The length (4EI/k)^¼ over which a rail of stiffness EI on a track modulus k spreads a wheel's
    force, m. By default 0.6 m. At 0 the wheels act on the deck directly."""
    impact_factor: Annotated[float | str, PlainValidator(_factor_or_rule)] | None = None
    """A factor on the static effect, in place of the dynamics: a number from 1 to 3, or "EN" for
    the code's factor for each train and member. "Phi2" and "Phi3" take that factor of LM71 for
    every train. By default the dynamics are simulated, as they always are in a sweep."""
    determinant_lengths: dict[str, Annotated[float, Measure("m", 0.1, 1000, "6 m")]] = Field(
        default_factory=dict
    )
    """The determinant length for the code's dynamic factor, m, by the name of a detail. By default
    it is found from the detail's influence line."""
    sweep: SpeedSweep | None = None
    """A range of speeds to try. It also asks for the verdict on the deck's acceleration."""
    line_speed: Speed | None = None
    """The line's highest speed, m/s. It asks for the verdict on the deck's acceleration, from 40
    m/s up to 1.2 times this speed."""
    track_form: Annotated[str, one_of(*ACCELERATION_LIMITS)] = "ballasted"
    """The kind of track, which sets the limit of the deck's acceleration: 3.5 m/s² if "ballasted",
    the default, or 5 m/s² with "direct" fastening."""
    acceleration_limit: Annotated[float, Measure("m/s^2", 0.1, 20, "3.5 m/s^2")] | None = None
    """The limit of the deck's acceleration, m/s². By default that of the `track_form`."""
    added_damping: bool = False
    """Whether the verdict on the deck's acceleration adds the damping that the code allows for
    constant forces. By default it does not."""

    @model_validator(mode="after")
    def _trains_are_valid(self) -> Self:
        if bool(self.trains) == bool(self.mix):
            raise InputError('give either trains, or a mix such as mix = "EN standard"')
        if self.trains and not any(train.per_day for train in self.trains):
            raise InputError("at least one train needs per_day above zero")
        if 0 < self.spread < 0.05:
            raise InputError('spread is either 0, or at least "0.05 m"')
        if self.determinant_lengths and not isinstance(self.impact_factor, str):
            raise InputError('determinant_lengths has no meaning without impact_factor = "EN"')
        named = (
            t for t in self.trains if "name" in t.model_fields_set or not (t.standard or t.file)
        )
        check_names_differ((train.name for train in named), "trains")
        return self

    @model_validator(mode="after")
    def _tracks_fit(self) -> Self:
        if self.tracks and self.track_centre is not None:
            raise InputError("give either tracks or track_centre, not both")
        for number, train in enumerate(self.trains, 1):
            if (train.track or 1) > (count := len(self.every_track)):
                raise InputError(
                    f"train {number} is on track {train.track}, but the last is {count}"
                )
        centres = sorted(track.centre for track in self.tracks if track.centre is not None)
        if any(b - a <= self.rail_spacing for a, b in itertools.pairwise(centres)):
            raise InputError("two tracks overlap: their centres are closer than rail_spacing")
        return self

    @property
    def every_track(self) -> tuple[Track, ...]:
        return self.tracks or (Track(centre=self.track_centre),)

    @property
    def every_train(self) -> tuple[Train, ...]:
        return self.trains or trains_of_mix(self.mix or "")

    @property
    def has_eras(self) -> bool:
        """Whether any train starts late or stops, so that the traffic changes over the years."""
        return any(train.in_service != (0.0,) for train in self.trains)

    @property
    def checked_speeds(self) -> Floats | None:
        """The speeds at which the deck's acceleration is judged, m/s, or None if it is not."""
        speeds = [self.sweep.speeds] if self.sweep else []
        if self.line_speed:
            fastest = SPEED_MARGIN * self.line_speed
            slowest = min(SLOWEST_CHECKED, fastest / 2)
            speeds.append(np.linspace(slowest, fastest, int((fastest - slowest) / (10 / 3.6)) + 2))
        return np.unique(np.concatenate(speeds)) if speeds else None
