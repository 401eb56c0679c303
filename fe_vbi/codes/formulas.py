"""A step's formula, written out in symbols and in numbers.

A formula is text in which `{Δf}` stands for the latest earlier step of that symbol, `{ΣD_i}` for
the sum of all such steps, and `term(value, unit)` for a fixed quantity. Units are put in only when
it is shown, so it must hold in any system: write `{L} / term(FOOT, "m")` for a length in feet.
"""

import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fe_vbi.codes.steps import CodeCheck, Step, Verdict, quantity

_PLACEHOLDER = re.compile(r"\{([^{}]+)\}(\^?)")
_FIXED = re.compile(r"=(\S+) ?(.*)")


class Line(NamedTuple):
    """A step, with its formula in symbols and in numbers. Either may be empty."""

    step: Step
    symbols: str
    numbers: str


def term(value: float, unit: str = "") -> str:
    """A fixed quantity in a formula: an SI `value`, and a step's `unit`."""
    return f"{{={float(value)!r} {unit}}}"


def precise(value: float) -> str:
    """Five significant figures, so that a cube or a difference still works out to three."""
    if math.isinf(value):
        return "∞"
    text = f"{value:,.0f}" if 1e4 <= abs(value) < 1e9 else f"{value:z.5g}"
    return re.sub(r"e\+?(-?)0*", r"e\1", text).replace("-", "−")


def lines(steps: Iterable[Step], earlier: Iterable[Step] = ()) -> Iterator[Line]:
    """Each step written out. Its formula may use the steps before it, and the `earlier` ones."""
    known = list(earlier)
    for step in steps:
        symbols = _PLACEHOLDER.sub(_as_symbol, step.formula)
        numbers = _PLACEHOLDER.sub(lambda placeholder: _as_number(placeholder, known), step.formula)
        yield Line(step, "" if "{=" in step.formula and symbols == numbers else symbols, numbers)
        known.append(step)


def verdict_lines(check: CodeCheck, verdict: Verdict) -> list[Line]:
    """The steps of one of the verdicts of `check`, written out."""
    return list(lines(verdict.steps, check.steps))


def _as_symbol(placeholder: re.Match[str]) -> str:
    return (
        _as_number(placeholder, [])
        if _FIXED.fullmatch(placeholder[1])
        else placeholder[1] + placeholder[2]
    )


def _as_number(placeholder: re.Match[str], known: list[Step]) -> str:
    name, power = placeholder.groups()
    if fixed := _FIXED.fullmatch(name):
        value, unit = float(fixed[1]), fixed[2]
    elif name.startswith("Σ"):
        parts = [quantity(s.value, s.unit, precise) for s in known if s.symbol == name[1:]]
        return " + ".join(parts)
    else:
        value, unit = next((s.value, s.unit) for s in reversed(known) if s.symbol == name)
    text = quantity(value, unit, precise)
    return (f"({text})" if value < 0 or (power and unit) else text) + power
