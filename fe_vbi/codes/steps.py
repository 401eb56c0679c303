"""A check as a checker reads it: each figure with its working, then the verdict."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from fe_vbi.codes.trucks import Truck
from fe_vbi.display import figure, show, shown_unit
from fe_vbi.inputs import Table
from fe_vbi.plain_json import plain_json
from fe_vbi.units import FOOT, KIP, KSI, SHOWN_IN

# For each SI unit: that of JSON, its kind in `display`, and what the US codes use.
_JSON = {unit: SHOWN_IN[unit] for unit in ("Pa", "N")} | {"Pa^3": ("MPa^3", 1e18)}
_KINDS = {
    "Pa": "Pa",
    "N": "N",
    "N m": "N m",
    "m": "position",
    "m/s": "speed",
    "m/s^2": "acceleration",
}
_US = {"Pa": ("ksi", KSI), "N": ("kip", KIP), "m": ("ft", FOOT), "Pa^3": ("ksi³", KSI**3)}


def quantity(value: float, unit: str, style: Callable[[float], str] = figure) -> str:
    """An SI value in the user's unit. A unit that no system changes, such as years, stays."""
    if unit == "Pa^3":
        stress = shown_unit("Pa")
        return f"{style(value / stress.size**3)} {stress.unit}³"
    return show(value, _KINDS[unit], style) if unit in _KINDS else f"{style(value)} {unit}".strip()


@dataclass(frozen=True)
class Step:
    """One figure: its `value` in the SI `unit`, and the `working` or clause that gives it."""

    symbol: str
    """Its symbol as the code writes it, such as "Δf"."""
    what: str
    """Its name in words."""
    value: float
    """Its value in `unit`, which may be infinite."""
    unit: str = ""
    """Its SI unit, such as "Pa", "N", "m" or "years"; empty for a plain number."""
    working: str = ""
    """Where it comes from, in words."""
    formula: str = ""
    """How it follows from earlier steps, whose symbols stand in braces: "{γ} × {Δf}"."""
    clause: str = ""
    """The code's article, table or figure."""
    recalled: str = ""
    """The key that overrides its constant, if that was written from memory and seen in
    no source."""

    def text(self, us_units: bool = False, style: Callable[[float], str] = figure) -> str:
        """The value with its unit, followed by its US value if asked."""
        if math.isinf(self.value):
            return "infinite"
        shown = quantity(self.value, self.unit, style)
        if not us_units or self.unit not in _US or shown.endswith(_US[self.unit][0]):
            return shown
        unit, size = _US[self.unit]
        return f"{shown} ({style(self.value / size)} {unit})"

    def to_json(self) -> dict[str, Any]:
        """The step as plain values, in MPa, kN and m. An infinite value is null."""
        unit, size = _JSON.get(self.unit, (self.unit, 1.0))
        in_symbols = "" if "{=" in self.formula else self.formula.replace("{", "").replace("}", "")
        return {
            "symbol": self.symbol,
            "what": self.what,
            "value": plain_json(self.value / size),
            "unit": unit,
            "working": self.working or in_symbols,
            "clause": self.clause,
            "recalled": self.recalled or None,
        }


@dataclass(frozen=True)
class Verdict:
    """One inequality of a code, `demand` ≤ `resistance`, and the steps that lead to it.

    `governs` is false where the code is satisfied by another of its checks instead.
    """

    name: str
    """The limit state or the load model."""
    working: tuple[Step, ...]
    demand: Step
    """The factored stress range, or the damage sum."""
    resistance: Step
    """What the code allows, in the unit of `demand`."""
    governs: bool = True
    """Whether the detail fails the code if it fails this."""
    life_years: float | None = None
    """The whole life at the code's loads, where the check gives one. It may be infinite."""
    clause: str = ""
    """The article that sets the inequality."""
    remark: str = ""
    """What the outcome means, in a sentence or two."""
    sequel: tuple[Step, ...] = ()
    """The steps that follow from the check, such as the life."""

    @property
    def steps(self) -> tuple[Step, ...]:
        """The working, the demand, the resistance and the sequel."""
        return (*self.working, self.demand, self.resistance, *self.sequel)

    @property
    def ratio(self) -> float:
        """The demand over the resistance."""
        if self.resistance.value == 0:
            return math.inf if self.demand.value else 0.0
        return self.demand.value / self.resistance.value

    @property
    def passes(self) -> bool:
        """Whether the ratio is at most 1."""
        return self.ratio <= 1

    def to_json(self) -> dict[str, Any]:
        """The verdict as plain values, in MPa, kN and m. An infinite value is null."""
        demand, resistance = self.demand.to_json(), self.resistance.to_json()
        return {
            "name": self.name,
            "demand": demand["value"],
            "resistance": resistance["value"],
            "unit": demand["unit"],
            "ratio": plain_json(self.ratio),
            "passes": self.passes,
            "governs": self.governs,
            "life_years": plain_json(self.life_years),
            "clause": self.clause,
            "remark": self.remark,
            "steps": [step.to_json() for step in self.steps],
        }


@dataclass(frozen=True)
class CodeCheck:
    """One detail under one code: the `steps` that its `checks` share, then each check."""

    code: str
    """The code's name, such as "AASHTO LRFD"."""
    edition: str
    """The edition whose constants were used."""
    steps: tuple[Step, ...]
    """The working that the checks share."""
    checks: tuple[Verdict, ...]
    """A verdict for each limit state or load model."""
    us_units: bool = True
    category: str = ""
    """The name of the detail's curve under this code."""
    loads: tuple[Truck, ...] = ()
    """The trucks or trains that were driven."""

    @property
    def governing(self) -> Verdict:
        """Of the checks that govern, the one with the greatest ratio."""
        return max(self.checks, key=lambda check: (check.governs, check.ratio))

    @property
    def passes(self) -> bool:
        """Whether every check that governs passes."""
        return all(check.passes for check in self.checks if check.governs)

    def value(self, symbol: str) -> float:
        """The SI value of the first step with this `symbol`."""
        every = [*self.steps, *(step for check in self.checks for step in check.steps)]
        return {step.symbol: step.value for step in reversed(every)}[symbol]

    def to_json(self) -> dict[str, Any]:
        """The check as plain values, in MPa, kN and m. An infinite value is null."""
        return {
            "code": self.code,
            "edition": self.edition,
            "category": self.category,
            "passes": self.passes,
            "steps": [step.to_json() for step in self.steps],
            "checks": [check.to_json() for check in self.checks],
        }


def or_given(given: float | None, rule: str) -> str:
    """The working for a figure that follows from `rule`, unless the user has `given` it."""
    return rule if given is None else "as given"


def overridden(step: Step, given: float | None) -> Step:
    """The step, or the value that the user has `given` in its place."""
    if given is None:
        return step
    return replace(step, value=given, working="as given", formula="", recalled="")


def setting(table: Table, key: str, symbol: str, what: str, **fields: str) -> Step:
    """The step for the constant that `table` holds under `key`, with any further `fields`."""
    step = Step(symbol, what, getattr(table, key), **fields)
    return overridden(step, step.value if key in table.model_fields_set else None)
