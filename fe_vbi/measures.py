"""Keys that hold a quantity: its SI value, the text that it was typed as, and its usual range."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from fe_vbi.errors import InputError, warn
from fe_vbi.units import GRAVITY, si, split_quantity

# For a ratio, an angle or a period of service, a value outside the range is always refused.
_STRICT_UNITS = ("", "rad", "year", "day")
# Any value beyond these multiples of the usual range is refused. They allow laboratory models.
_SMALLEST, _LARGEST = 1e-6, 1e3


class Typed(float):
    """An SI value that was typed with its unit. It keeps that text, so that checking it again does
    not take it for a bare number."""

    __slots__ = ("doubt", "text")
    text: str
    doubt: str
    """Empty, or why the value is unusual."""

    def __new__(cls, size: float, text: str = "", doubt: str = "") -> Self:
        typed = super().__new__(cls, size)
        typed.text, typed.doubt = text, doubt
        return typed


class UnusualValue(str):
    """A warning of a value outside its usual range. A project replaces it with one that names the
    key."""


@dataclass(frozen=True)
class Measure:
    """Marks a float as a quantity held in `unit`: `Annotated[float, Measure("m", 0, 1, "5 mm")]`.

    A value outside `low` to `high` is warned of if it has a unit, and otherwise refused. `bare_low`
    and `bare_high` are tighter limits for a number with no unit, such as a speed of 100. With
    `is_weight`, a force may be typed as the mass that weighs as much, or a mass as its weight.
    """

    unit: str
    low: float
    high: float
    example: str
    bare_high: float = math.inf
    bare_low: float = -math.inf
    is_weight: bool = False

    def parse(self, value: Any) -> float:
        """The value in `unit`, from a number or a text such as "5 mm". Bad input raises
        `InputError`."""
        advice = f'Write it like "{self.example}"'
        try:
            size = self._size(value)
        except InputError as error:
            raise InputError(f"{error}. {advice}") from None
        text = value.strip() if isinstance(value, str) else getattr(value, "text", "")
        number, typed_unit = split_quantity(text) if text else (size, "")
        if not typed_unit:
            low, high = max(self.low, self.bare_low), min(self.high, self.bare_high)
            if not _within(size, low, high):
                reminder = f" A number without a unit is read in {self.unit}." if self.unit else ""
                raise InputError(f"{_outside(size, low, high, self.unit)}.{reminder} {advice}")
            return size
        if _within(size, self.low, self.high):
            return Typed(size, text)
        scale, unit = (number / size, typed_unit) if size else (1.0, self.unit)
        doubt = _outside(scale * size, scale * self.low, scale * self.high, unit)
        if self.unit in _STRICT_UNITS or not _within(size, *self._possible()):
            raise InputError(f"{doubt}. {advice}")
        if isinstance(value, str):
            warn(UnusualValue(f"{doubt}. Check its unit."))
        return Typed(size, text, doubt)

    def _size(self, value: Any) -> float:
        try:
            return si(value, self.unit)
        except InputError:
            if self.is_weight:
                with suppress(InputError):
                    force = self.unit == "N"
                    return si(value, "kg") * GRAVITY if force else si(value, "N") / GRAVITY
            raise

    def _possible(self) -> tuple[float, float]:
        """The usual range, widened without changing any sign."""
        low = self.low * (_SMALLEST if self.low > 0 else _LARGEST)
        return low, self.high * (_LARGEST if self.high > 0 else _SMALLEST)

    def __get_pydantic_core_schema__(self, source: Any, _: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)


def _within(size: float, low: float, high: float) -> bool:
    """Whether `size` is in the range, with a margin for the round-off of a unit conversion."""
    return low - 1e-9 * abs(low) <= size <= high + 1e-9 * abs(high)


def _outside(size: float, low: float, high: float, unit: str) -> str:
    unit = f" {unit}" if unit else ""
    return f"{size:.6g}{unit} is outside the plausible range, {low:.6g} to {high:.6g}{unit}"
