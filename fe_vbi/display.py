"""How a value is shown to people, in the terminal, a report or a chart.

Every such value takes its unit from `shown_unit`. JSON, CSV and ParaView files do not: their units
are fixed, by `units.SHOWN_IN`. Only what writes for people enters `showing`, so an analysis and
its prose are always metric; `worded` converts that prose.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

from fe_vbi.arrays import Floats
from fe_vbi.customary import US_UNITS, in_us_units
from fe_vbi.units import DAY, SHOWN_IN

Values = TypeVar("Values", float, Floats)


class ShownUnit(NamedTuple):
    """A kind of quantity, the unit that it is shown in, and that unit's size in SI."""

    name: str
    unit: str
    size: float

    @property
    def label(self) -> str:
        return f"{self.name}, {self.unit}"

    @property
    def range_label(self) -> str:
        return f"{self.name} range, {self.unit}"

    def of(self, values: Values) -> Values:
        """SI values in this unit."""
        return values / self.size


_METRIC = {
    "Pa": ShownUnit("Stress", *SHOWN_IN["Pa"]),
    "N": ShownUnit("Force", *SHOWN_IN["N"]),
    "N m": ShownUnit("Moment", *SHOWN_IN["N m"]),
    "m": ShownUnit("Deflection", *SHOWN_IN["m"]),
    "m/m": ShownUnit("Strain", *SHOWN_IN["m/m"]),
    "rad": ShownUnit("Rotation", *SHOWN_IN["rad"]),
    "size": ShownUnit("Size", "mm", 1e-3),
    "area": ShownUnit("Area", "mm²", 1e-6),
    "density": ShownUnit("Density", "kg/m³", 1.0),
    "position": ShownUnit("Position", "m", 1.0),
    "speed": ShownUnit("Speed", "km/h", 1 / 3.6),
    "mass": ShownUnit("Mass", "kg", 1.0),
    "N/m": ShownUnit("Stiffness", "MN/m", 1e6),
    "acceleration": ShownUnit("Acceleration", "m/s²", 1.0),
    "intensity": ShownUnit("Stress intensity", "MPa√m", 1e6),
    "roughness": ShownUnit("Wang's G₀", "10⁻⁶ m³", 1e-6),
}


class Display(NamedTuple):
    """What a project is shown in: "SI" or "US" units, and the user's texts, which stay as typed."""

    units: str = "SI"
    own_texts: frozenset[str] = frozenset()


class Verbatim(str):
    """Text whose quantities are not to be converted."""


_display: ContextVar[Display] = ContextVar("display", default=Display())  # noqa: B039


@contextmanager
def showing(display: Display) -> Iterator[None]:
    """Within the block, in this thread, everything for people is in the units of `display`."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)


def units_shown() -> str:
    """ "SI" or "US", as set by `showing`."""
    return _display.get().units


def worded(text: str) -> str:
    """Prose with its quantities in the user's units."""
    units, own_texts = _display.get()
    return text if units == "SI" or isinstance(text, Verbatim) else in_us_units(text, own_texts)


def counterpart(unit: str) -> tuple[str, float]:
    """The user's unit in place of a metric `unit`, and how many of it make one of `unit`."""
    return US_UNITS.get(unit, (unit, 1.0)) if units_shown() == "US" else (unit, 1.0)


def shown_unit(kind: str) -> ShownUnit:
    """The user's unit for a `kind` of quantity: an SI unit such as "Pa", or a word such as
    "speed"."""
    name, metric, size = _METRIC[kind]
    unit, factor = counterpart(metric)
    return ShownUnit(name, unit, size / factor)


def figure(value: float) -> str:
    """A number in plain text: to four significant figures, or whole with separators if large."""
    if math.isinf(value):
        return "infinite"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def show(value: float, kind: str, style: Callable[[float], str] = figure) -> str:
    """An SI value with the user's unit: `show(31e6, "Pa")` is "31 MPa"."""
    shown = shown_unit(kind)
    return f"{style(shown.of(value))} {shown.unit}"


def span_in_words(seconds: float, digits: int = 4) -> str:
    """A length of time in the unit that suits it, to so many significant figures."""
    units = (("days", DAY), ("hours", 3600.0), ("minutes", 60.0))
    name, size = next((unit for unit in units if seconds >= 2 * unit[1]), ("s", 1.0))
    return f"{float(f'{seconds / size:.{digits}g}'):g} {name}"
