"""The trains of EN 1991-2: HSLM-A, the fatigue trains of Annex D with their mixes, and LM71.

The figures are from secondary sources. docs/theory/railways.md says which.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from fe_vbi.traffic.trains import Car

LM71, ALL_HSLM = "LM71", "HSLM-A"


class _Vehicle(NamedTuple):
    """Lengths in metres, and loads in kN: one for each axle, or one for all."""

    overhang: float
    spacings: tuple[float, ...]
    loads: float | tuple[float, ...]
    rear_overhang: float | None = None


# The number of coaches, their length, the spacing within a bogie, and the axle load in kN.
_HSLM = {
    "HSLM-A1": (18, 18, 2.0, 170),
    "HSLM-A2": (17, 19, 3.5, 200),
    "HSLM-A3": (16, 20, 2.0, 180),
    "HSLM-A4": (15, 21, 3.0, 190),
    "HSLM-A5": (14, 22, 2.0, 170),
    "HSLM-A6": (13, 23, 2.0, 180),
    "HSLM-A7": (13, 24, 2.0, 190),
    "HSLM-A8": (12, 25, 2.5, 190),
    "HSLM-A9": (11, 26, 2.0, 210),
    "HSLM-A10": (11, 27, 2.0, 210),
}
HSLM_NAMES = tuple(_HSLM)

_PASSENGER_ENGINE = _Vehicle(1.4, (2.2, 2.2, 6.9, 2.2, 2.2), 225)
_FREIGHT_ENGINE = _Vehicle(2.0, (2.1, 2.1, 4.4, 2.1, 2.1), 225)


def _in_order(letters: str, **kinds: _Vehicle) -> list[_Vehicle]:
    return [kinds[letter] for letter in letters]


# Each train's speed in km/h, and its vehicles from the front.
_FATIGUE_TRAINS: dict[int, tuple[float, list[_Vehicle]]] = {
    1: (200, [_PASSENGER_ENGINE, *12 * [_Vehicle(1.8, (2.6, 11.5, 2.6), 110)]]),
    2: (160, [_Vehicle(1.4, (3.3, 6.7, 3.3), 225), *10 * [_Vehicle(2.5, (2.5, 16.5, 2.5), 110)]]),
    3: (
        250,
        [
            _Vehicle(4.7, (3, 8.46, 3), 200, 2.0),
            *13 * [_Vehicle(2.45, (2.5, 16.5, 2.5), 150)],
            _Vehicle(2.0, (3, 8.46, 3), 200, 4.7),
        ],
    ),
    4: (  # Its coaches share their bogies, so each bogie stands for a vehicle.
        250,
        [
            _Vehicle(3.5, (3, 11, 3), 170, 3.3),
            *10 * [_Vehicle(0, (3,), 170, 15.7)],
            _Vehicle(0, (3,), 170, 3.3),
            _Vehicle(0, (3, 11, 3), 170, 3.5),
        ],
    ),
    5: (80, [_FREIGHT_ENGINE, *15 * [_Vehicle(2.0, (1.8, 1.8, 5.7, 1.8, 1.8), 225)]]),
    6: (
        100,
        _in_order(
            "FAABACCABBBAACCABCAACCB",
            F=_FREIGHT_ENGINE,
            A=_Vehicle(1.9, (6.5,), 70),
            B=_Vehicle(1.8, (1.8, 12.8, 1.8), 225),
            C=_Vehicle(1.6, (1.8, 8, 1.8), 225),
        ),
    ),
    7: (120, [_PASSENGER_ENGINE, *10 * [_Vehicle(1.6, (1.8, 11, 1.8), 225)]]),
    8: (100, [_PASSENGER_ENGINE, *20 * [_Vehicle(2.1, (5.5,), 225)]]),
    9: (
        120,
        _in_order(
            "ABAABA", A=_Vehicle(2.15, (2.5, 14, 2.5), 130), B=_Vehicle(2.15, (2.5, 11.5, 2.5), 110)
        ),
    ),
    10: (
        120,
        _in_order(
            "ABBAABBA",
            A=_Vehicle(1.75, (2.4, 7.9, 2.4), (150, 100, 100, 150)),
            B=_Vehicle(1.75, (2.4, 7.9, 2.4), 100),
        ),
    ),
    11: (120, [_PASSENGER_ENGINE, *10 * [_Vehicle(1.5, (2, 11, 2), 250)]]),
    12: (100, [_PASSENGER_ENGINE, *20 * [_Vehicle(2.1, (5.5,), 250)]]),
}
OWN_SPEEDS = {f"EN type {number}": speed / 3.6 for number, (speed, _) in _FATIGUE_TRAINS.items()}
NAMES = (ALL_HSLM, *HSLM_NAMES, *OWN_SPEEDS, LM71)

# Trains a day on each track, by their type. Each mix is about 25 million tonnes a year.
MIXES = {
    mix: {f"EN type {number}": per_day for number, per_day in trains.items()}
    for mix, trains in {
        "EN standard": {1: 12, 2: 12, 3: 5, 4: 5, 5: 7, 6: 12, 7: 8, 8: 6},
        "EN heavy": {5: 6, 6: 13, 11: 16, 12: 16},
        "EN light": {1: 10, 2: 5, 5: 2, 9: 190},
    }.items()
}

_LUMP = 0.2  # m: the length of LM71's uniform load that is lumped into one force
_LUMPS_IN_A_CAR = 20


def standard_train(name: str, deck_length: float) -> tuple[Car, ...]:
    """The cars of one of `NAMES`, as constant forces. LM71's uniform load covers the deck."""
    if name == LM71:
        return _lm71(deck_length)
    if name in _HSLM:
        return _hslm(*_HSLM[name])
    vehicles = _FATIGUE_TRAINS[int(name.split()[-1])][1]
    cars = [
        _car(this.loads, this.spacings, (this.rear_overhang or this.overhang) + behind.overhang)
        for this, behind in itertools.pairwise([*vehicles, vehicles[0]])
    ]
    return tuple(car.replace(count=len(list(run))) for car, run in itertools.groupby(cars))


def _car(
    loads: float | Sequence[float], spacings: Sequence[float], gap: float, count: int = 1
) -> Car:
    each = loads if isinstance(loads, Sequence) else [loads] * (len(spacings) + 1)
    return Car(loads=[1e3 * load for load in each], spacings=spacings, gap=gap, count=count)


def _hslm(coaches: int, length: float, bogie: float, load: float) -> tuple[Car, ...]:
    """A power car, an end coach's own bogie, the shared bogies, and the first two mirrored."""
    to_power_car = 3.525
    to_shared = 18.7625 + length - bogie / 2 - (17 + to_power_car + bogie)
    power_car = _car(load, (3, 11, 3), to_power_car)
    return (
        power_car,
        _car(load, (bogie,), to_shared),
        _car(load, (bogie,), length - bogie, coaches),
        _car(load, (bogie,), to_shared),
        _car(load, (bogie,), to_power_car),
        power_car,
    )


def _lm71(deck_length: float) -> tuple[Car, ...]:
    """Four axles of 250 kN, with 80 kN/m from 0.8 m beyond them on each side."""
    lumps, clear = (80 * _LUMP, (_LUMP,) * (_LUMPS_IN_A_CAR - 1)), 0.8 + _LUMP / 2
    uniform = _car(*lumps, _LUMP, math.ceil(deck_length / (_LUMP * _LUMPS_IN_A_CAR)))
    return uniform, _car(*lumps, clear), _car(250, (1.6, 1.6, 1.6), clear), uniform
