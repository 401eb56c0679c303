"""Quantities as engineers type them, metric or US, turned into SI numbers."""

import functools
import math
import numbers
import re
from typing import Any

from fe_vbi.common_units import COMMON_UNITS
from fe_vbi.errors import InputError

__all__ = ["si"]

GRAVITY = 9.81  # m/s², the value that the published vehicle data and axle loads assume
DAY = 86400.0  # s
DAYS_PER_YEAR = 365  # as the design codes count them
FOOT, INCH = 0.3048, 0.0254  # m
KIP = 4448.2216152605  # N
KSI = 6.894757293168361e6  # Pa
# For each SI unit of a response: the unit that engineers read it in, and that unit's size.
SHOWN_IN = {"Pa": ("MPa", 1e6), "N": ("kN", 1e3), "N m": ("kN·m", 1e3), "m": ("mm", 1e-3)}
SHOWN_IN |= {"m/m": ("µε", 1e-6), "rad": ("mrad", 1e-3)}

_NUMBER = r"[-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"({_NUMBER})\s*(.*)", re.DOTALL)
_FEET_AND_INCHES = re.compile(
    r"""(-?)(\d+)\s*(?:ft|'|′)\s*-?\s*(\d[\d. /-]*(?:in|"|″|''))""", re.IGNORECASE
)
_FRACTION = re.compile(r"(-?)(?:(\d+)[ -])?(\d+)/([1-9]\d*)\s*([^\d.].*|)")
_UNIT = re.compile(r"[\w\s*/^().%°'\"′″-]{1,60}")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−·×µμ", "0123456789--**uu")

# Spellings that pint lacks or reads otherwise, by lower-case name.
_SPELLINGS = {
    "'": "ft",
    "′": "ft",
    '"': "inch",
    "″": "inch",
    "°": "deg",
    "%": "percent",
    "kmh": "km/h",
    "kmph": "km/h",
    "pcf": "lb/ft^3",
    "kcf": "1000*lb/ft^3",
    "psf": "lbf/ft^2",
    "ksf": "kip/ft^2",
    "klf": "kip/ft",
    "plf": "lbf/ft",
    "kips": "kip",
    "lbs": "lb",
    "cycle": "1",
    "cycles": "1",
    "microstrain": "ppm",
} | {
    name.lower(): name
    for name in "GPa MPa kPa Pa kN Hz kg km cm ft in ksi psi kip lb lbf mph deg".split()  # noqa: SIM905
}


def si(value: Any, unit: str) -> float:
    """The size of `value` in `unit`. A bare number is taken to be in that unit already.

    >>> from fe_vbi.units import si
    >>> si("72 km/h", "m/s")
    20.0
    >>> round(si("12 ft 6 in", "m"), 3)
    3.81
    """
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        size = math.inf if isinstance(value, int) and abs(value) > 1e300 else float(value)
    elif isinstance(value, str):
        number, typed_unit = split_quantity(value)
        size = number * unit_factor(typed_unit, unit) if typed_unit else number
    else:
        raise InputError(f'expected a number or a quantity such as "1 {unit}"')
    if not math.isfinite(size):
        raise InputError("expected a finite number")
    return size


def split_quantity(text: str) -> tuple[float, str]:
    """The number in `text`, and its unit as typed (empty if there is none)."""
    text = text.strip().replace("−", "-")
    if match := _FEET_AND_INCHES.fullmatch(text):
        inches, rest = split_quantity(match[3])
        if rest.casefold() in ("in", '"', "″", "''"):
            return float(f"{match[1]}1") * (12 * float(match[2]) + inches), "inch"
    if match := _FRACTION.fullmatch(text):
        size = float(match[2] or 0) + float(match[3]) / float(match[4])
        return float(f"{match[1]}1") * size, match[5]
    match = _QUANTITY.fullmatch(text)
    if match is None:
        raise InputError('expected a number and then its unit, such as "25 m"')
    if re.match(r"[,.\d]", match[2]) and not match[2].startswith("1/"):
        raise InputError("write the number with a decimal point and no thousands separator")
    return float(match[1].replace("_", "")), match[2]


@functools.lru_cache(maxsize=1024)
def unit_factor(typed: str, unit: str) -> float:
    """How many of `unit` make one of the unit `typed`."""
    if typed == unit:
        return 1.0
    if factor := COMMON_UNITS.get(unit, {}).get(typed):
        return factor
    given, wanted = known_unit(typed), _parse_unit(unit).to_root_units()
    if given.units != wanted.units:
        # US practice writes "lb" for a force as well as for a mass.
        as_force = re.sub(r"\blbs?\b", "lbf", typed, flags=re.IGNORECASE)
        given = _parse_unit(as_force).to_root_units()
    # Root units keep the radian, so that an angle is no ratio and rad/s is not Hz.
    if given.units != wanted.units:
        hint = _mass_or_weight(given, wanted)
        raise InputError(f'"{typed}" does not convert to {unit or "a plain number"}{hint}')
    return float(given.magnitude / wanted.magnitude)


def known_unit(typed: str) -> Any:
    """One of the unit `typed`, in pint's root units. An unknown or ambiguous one is refused."""
    if re.search(r"\btons?\b", typed, re.IGNORECASE):
        raise InputError('"ton" is ambiguous: write "t" for 1000 kg, or use "kip" or "lb"')
    return _parse_unit(typed).to_root_units()


def _mass_or_weight(given: Any, wanted: Any) -> str:
    gravity = _parse_unit("m/s^2").units
    if given.units == wanted.units * gravity:
        return ": give a mass, not a weight"
    return ": give a force, not a mass" if given.units * gravity == wanted.units else ""


def _parse_unit(typed: str) -> Any:
    text = typed.translate(_SUPERSCRIPTS).replace("**", "^").strip() or "1"
    unknown = InputError(f'"{typed}" is not a known unit')
    # A tower of powers would take for ever to evaluate.
    if not _UNIT.fullmatch(text) or re.search(r"\^(?!-?\d(\.\d+)?(?![\d.]|\s*\^))", text):
        raise unknown
    text = re.sub(r"(?<=[A-Za-z])[-.](?=[A-Za-z])", "*", text)
    text = re.sub(r"(?<=[A-Za-z])(-?\d)(?![\w.])", r"^\1", text)
    # pint would do the arithmetic in "5 m 20" or "2 m - 50 cm", which nobody means.
    if re.search(r"[\d-]|^\*|\*\*", re.sub(r"^1\s*(?:[/*]|$)|\^-?[\d.]+", "", text)):
        raise InputError(f'"{typed}" is not a unit: write one number, such as 2.5e3, and one unit')
    text = re.sub(r"\b(k?N|MN|kg)([ms])\b", r"\1*\2", text)
    text = re.sub(
        r"[A-Za-z]+|[%°'\"′″]",
        lambda word: f"({_SPELLINGS.get(word[0].lower(), word[0])})",
        text,
    )
    text = re.sub(r"(?<=[)\d])\s*\(", "*(", text)
    registry = _registry()
    try:
        return registry.Quantity(registry.parse_expression(f"1.0*{text}".replace("*/", "/")) * 1.0)
    except Exception as error:  # pint's parser raises many unrelated types
        raise unknown from error


@functools.cache
def _registry() -> Any:
    import pint  # slow to load, and not needed for bare numbers

    return pint.UnitRegistry()
