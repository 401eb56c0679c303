"""US customary units: what stands for each metric unit, and the same change made in prose.

Warnings, assumptions and errors are written in metric units, so that JSON is the same whatever
the user's units. `in_us_units` converts their quantities where they are shown.
"""

import math
import re
from collections.abc import Collection
from functools import lru_cache

from fe_vbi.units import FOOT, INCH, KIP, KSI

_POUND, _MILE = 0.45359237, 5280 * FOOT
_KSI_ROOT_INCH = KSI * math.sqrt(INCH)
# Each metric unit, the US unit that stands for it, and how many of those it makes.
US_UNITS: dict[str, tuple[str, float]] = {
    "Pa": ("psi", 1e3 / KSI),
    "kPa": ("psi", 1e6 / KSI),
    "MPa": ("ksi", 1e6 / KSI),
    "GPa": ("ksi", 1e9 / KSI),
    "MPa³": ("ksi³", (1e6 / KSI) ** 3),
    "MPa√m": ("ksi√in", 1e6 / _KSI_ROOT_INCH),
    "MPa*m^0.5": ("ksi*in^0.5", 1e6 / _KSI_ROOT_INCH),
    "N/mm^1.5": ("ksi*in^0.5", 10**4.5 / _KSI_ROOT_INCH),
    "N": ("lbf", 1e3 / KIP),
    "kN": ("kip", 1e3 / KIP),
    "MN": ("kip", 1e6 / KIP),
    "kN·m": ("kip·ft", 1e3 / KIP / FOOT),
    "N*m/rad": ("lbf*ft/rad", 1e3 / KIP / FOOT),
    "MN m/rad": ("kip ft/rad", 1e6 / KIP / FOOT),
    "N/m": ("lbf/ft", 1e3 / KIP * FOOT),
    "kN/m": ("kip/ft", 1e3 / KIP * FOOT),
    "MN/m": ("kip/in", 1e6 / KIP * INCH),
    "kN/mm": ("kip/in", 1e6 / KIP * INCH),
    "kN/m²": ("psf", 1e6 / KIP * FOOT**2),
    "kN s/m": ("kip s/in", 1e3 / KIP * INCH),
    "mm": ("in", 1e-3 / INCH),
    "cm": ("in", 1e-2 / INCH),
    "m": ("ft", 1 / FOOT),
    "km": ("mi", 1e3 / _MILE),
    "mm²": ("in²", (1e-3 / INCH) ** 2),
    "mm³": ("in³", (1e-3 / INCH) ** 3),
    "mm⁴": ("in⁴", (1e-3 / INCH) ** 4),
    "m²": ("ft²", FOOT**-2),
    "m³": ("in³", INCH**-3),
    "m⁴": ("in⁴", INCH**-4),
    "km/h": ("mph", 1e3 / _MILE),
    "m/s": ("ft/s", 1 / FOOT),
    "m/s²": ("ft/s²", 1 / FOOT),
    "kg": ("lb", 1 / _POUND),
    "t": ("kip", 1 / _POUND),
    "kg/m": ("lb/ft", FOOT / _POUND),
    "kg/m²": ("lb/ft²", FOOT**2 / _POUND),
    "kg/m³": ("lb/ft³", FOOT**3 / _POUND),
    "kg m²": ("lb ft²", 1 / _POUND / FOOT**2),
    "m/km": ("in/mi", _MILE / INCH / 1e3),
    "cycle/m": ("cycle/ft", FOOT),
    "10⁻⁶ m³": ("in³", 1e-6 * INCH**-3),
    "times 1e-6 m³": ("in³", 1e-6 * INCH**-3),
}
US_UNITS |= {
    unit.translate({ord("²"): "^2", ord("³"): "^3", ord("⁴"): "^4"}): us
    for unit, us in US_UNITS.items()
}
# The units of a crack-growth law: those of the crack's size and of the stress intensity, in SI.
_LAW_UNITS = {"N, mm": (1e-3, 10**4.5), "MPa, m": (1.0, 1e6)}

_SIZE = r"(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[-+]?\d+)?"
_NUMBER = rf"[-−]?{_SIZE}"
_UNIT = "|".join(map(re.escape, sorted(US_UNITS, key=len, reverse=True)))
# Numbers share a unit only after such a word. In "girder 2, 14 m from the pier" they do not.
_LIST = rf"(?:(?<=\bof )|(?<=\bat )|(?<=\bbetween )|(?<== )|(?<=\())(?:{_NUMBER}(?:, | and | or ))+"
_QUANTITY = (
    rf"(?<![\w.])(?P<numbers>(?:{_LIST}|{_NUMBER}(?: to |–))?{_NUMBER})"
    rf"(?P<space>[ \u00a0])(?P<unit>{_UNIT})(?![\w/^√·*]|-\w|\.\w| =)"
)
_LAW = re.compile(rf"C = ({_SIZE}) and m = ({_SIZE})( in (?:{'|'.join(_LAW_UNITS)})\b)?")
_MOST_PLAIN = 1e9  # beyond which a number is written with an exponent
# A value without a unit is metric in every project. A message that says so keeps that unit.
_ASSUMED_METRIC = re.compile(
    r"(without a unit is read in \S+?(?: or N)?(?=\.(?:\s|$))|metres were taken(?!, even))"
)
_EXAMPLE_HEADING = 'such as "range (MPa)"'


def in_us_units(text: str, own_texts: Collection[str] = frozenset()) -> str:
    """`text` with its metric quantities converted. The user's `own_texts` stay as they are.

    Text in quotes also stays, unless it is a lone quantity that we offer as an example to type.
    """

    def changed(match: re.Match[str]) -> str:
        if match["unit"]:
            return _converted(match)
        example = match["quoted"] not in own_texts and re.fullmatch(
            _QUANTITY, match["quoted"] or ""
        )
        return f'"{_converted(example).replace(",", "")}"' if example else match[0]

    text = _ASSUMED_METRIC.sub(r'\1, even with units = "US"', text)
    text = text.replace(_EXAMPLE_HEADING, _EXAMPLE_HEADING.replace("MPa", "ksi"))
    return _pattern(frozenset(own_texts)).sub(changed, _law_in_us_units(text))


def has_metric_quantity(text: str) -> bool:
    return re.search(_QUANTITY, text) is not None


@lru_cache(maxsize=16)
def _pattern(own_texts: frozenset[str]) -> re.Pattern[str]:
    """Matches the user's texts, text in quotes, and metric quantities.

    A typed value such as "25 m" counts as the user's only in quotes, since we may write the same.
    """
    names = sorted((text for text in own_texts if not re.fullmatch(_QUANTITY, text)), key=len)
    kept = "".join(rf"(?<!\w){re.escape(name)}(?!\w)|" for name in reversed(names))
    return re.compile(rf'{kept}(?<![\w"])"(?P<quoted>[^"\n]*)"|{_QUANTITY}')


def _converted(quantity: re.Match[str]) -> str:
    unit, factor = US_UNITS[quantity["unit"]]
    numbers = re.sub(_SIZE, lambda size: _scaled(size[0], factor), quantity["numbers"])
    return f"{numbers}{quantity['space']}{unit}"


def _scaled(size: str, factor: float) -> str:
    """`size` times `factor`, as round as the digits of `size` allow: 24.38 m is 80 ft again."""
    value = float(size.replace(",", ""))
    if not 0 < value * factor < math.inf:
        return size
    digits = max(len(re.sub(r"e.*|\D", "", size).strip("0")), 3)
    margin = 0.5 * 10.0 ** (math.floor(math.log10(value)) + 1 - digits) * factor
    value *= factor
    fewest = 3 if value >= 100 else 1
    rounded = (float(f"{value:.{count}g}") for count in range(fewest, 18))
    value = next(each for each in rounded if abs(each - value) <= margin)
    return f"{value:,.12g}" if value < _MOST_PLAIN else f"{value:.4g}"


def _law_in_us_units(text: str) -> str:
    """`text` with each crack-growth constant C converted. Its unit depends on the exponent m."""
    stated = next((law[3] for law in _LAW.finditer(text) if law[3]), None)
    if stated is None:
        return text
    size, intensity = _LAW_UNITS[stated.removeprefix(" in ")]

    def changed(law: re.Match[str]) -> str:
        constant = float(law[1]) * size / INCH * (_KSI_ROOT_INCH / intensity) ** float(law[2])
        return f"C = {constant:.4g} and m = {law[2]}{' in ksi, in' if law[3] else ''}"

    return _LAW.sub(changed, text)
