"""Warnings of values that are allowed but probably mistyped, above all if they lengthen a life."""

import math
from collections.abc import Iterator

from fe_vbi.display import show
from fe_vbi.errors import warn
from fe_vbi.fatigue import Crack, Strength
from fe_vbi.project.reliability import Reliability
from fe_vbi.project.schema import Project
from fe_vbi.project.traffic import Traffic
from fe_vbi.traffic.trucks import LIGHTEST_TRUCK

_HIGHEST_THRESHOLD = 10e6  # Pa√m: steel's is 2 to 8
_HIGHEST_TOUGHNESS = 400e6  # Pa√m
_SMALLEST_FLAW = 2e-5  # m
_STRONGEST_CURVE = 400e6  # Pa at two million cycles, well above that of plain steel
_FASTEST_GROWTH = 0.08  # as a fraction, each year
_LONGEST_SPACING = 25.0  # m between two axles of one road vehicle
_BOUNCE_HZ = (0.4, 8.0)  # of a vehicle on its suspension, or on its tyres alone


def warn_of_likely_mistakes(project: Project) -> None:
    """Warn of each suspect value, naming its key and what was probably meant."""
    strengths = project.record.channels if project.record else project.details
    messages = [
        f'Detail "{each.name}": {text}' for each in strengths for text in _strength_mistakes(each)
    ]
    if project.traffic and any(detail.has_life for detail in project.details):
        messages += _traffic_mistakes(project.traffic)
    if project.reliability:
        messages += _growth_mistakes(project.reliability)
    warn(*messages, effect=math.inf)


def _strength_mistakes(strength: Strength) -> Iterator[str]:
    if strength.partial_factor < 1:
        yield (
            f"partial_factor = {strength.partial_factor:g} lengthens its life, since it divides "
            f"the strength. Is {1 / strength.partial_factor:.3g} meant?"
        )
    if strength.category and (at_two_million := strength.category.range_at(2e6)) > _STRONGEST_CURVE:
        yield (
            f"its category bears {show(at_two_million, 'Pa')} for two million cycles, which no "
            "steel detail does. Check its range and cycles."
        )
    if strength.crack:
        yield from _crack_mistakes(strength.crack)


def _crack_mistakes(crack: Crack) -> Iterator[str]:
    for key, value, most in (
        ("threshold", crack.growth_law.threshold, _HIGHEST_THRESHOLD),
        ("toughness", crack.toughness or 0.0, _HIGHEST_TOUGHNESS),
    ):
        if value > most:
            yield (
                f"its crack's {key} of {show(value, 'intensity')} is above that of any structural "
                "steel. Is the number meant in N/mm^1.5, a unit 31.6 times smaller than MPa m^0.5?"
            )
    if crack.initial < _SMALLEST_FLAW:
        yield (
            f"crack.initial is only {show(crack.initial, 'size')}, which is within one grain of "
            "steel. Is it meant in a larger unit?"
        )
    if crack.concentration < 1:
        yield f"crack.concentration = {crack.concentration:g} lowers the stress. Is that meant?"
    if crack.weld_leg and crack.weld_leg > 1.5 * (crack.cover_plate_thickness or math.inf):
        yield "crack.weld_leg is far larger than the cover plate is thick. Check both units."


def _traffic_mistakes(traffic: Traffic) -> Iterator[str]:
    vehicles = [movement.built_vehicle for movement in traffic.movements]
    if (heaviest := max(vehicle.axle_loads.sum() for vehicle in vehicles)) < LIGHTEST_TRUCK:
        yield (
            f"traffic.vehicle weighs only {show(heaviest, 'N')}, which is less than any truck. "
            "Are its loads meant in tonnes or kips?"
        )
    for vehicle in vehicles:
        if len(vehicle.axles) > 1 and vehicle.length > _LONGEST_SPACING * (len(vehicle.axles) - 1):
            yield (
                f'The vehicle "{vehicle.name}" is {show(vehicle.length, "position")} long, on '
                f"{len(vehicle.axles)} axles. Check the unit of its spacings."
            )
        if vehicle.bodies and not _BOUNCE_HZ[0] <= vehicle.frequencies_hz[0] <= _BOUNCE_HZ[1]:
            yield (
                f'The vehicle "{vehicle.name}" bounces at {vehicle.frequencies_hz[0]:.3g} Hz, and '
                "a truck at 1 to 4 Hz. Check the units of its masses and springs."
            )


def _growth_mistakes(table: Reliability) -> Iterator[str]:
    for key in ("growth", "past_growth"):
        if abs(rate := getattr(table, key) or 0.0) > _FASTEST_GROWTH:
            yield (
                f"reliability.{key} is {100 * rate:g} % a year, which no traffic keeps up. A bare "
                f'number is a fraction: is "{rate:g} %" meant?'
            )
