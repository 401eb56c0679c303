"""The [study] table: which values to sweep, and the resurfacing of a road that ages."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from fe_vbi.errors import InputError, about
from fe_vbi.inputs import (
    Measure,
    Table,
    as_typed,
    check_names_differ,
)
from fe_vbi.project.changes import Key, TableWithChanges, by_dotted_key, parse_key
from fe_vbi.project.random_road import SOURCES
from fe_vbi.road import Deterioration
from fe_vbi.units import si, split_quantity

MOST_VALUES_OF_A_KEY = 2000
MOST_AXES = 16

Name = Annotated[str, Field(min_length=1, max_length=200)]
Interval = Annotated[float, Measure("year", 0.25, 1000, "10 years")]


def _values(typed: Any) -> tuple[Any, ...]:
    """A list, or every step of { from, to, step } in the unit of `from`."""
    if isinstance(typed, Mapping):
        typed = _steps({str(key).casefold(): value for key, value in typed.items()})
    if isinstance(typed, np.ndarray):
        typed = typed.tolist()
    if not isinstance(typed, list | tuple | range) or not 0 < len(typed) <= MOST_VALUES_OF_A_KEY:
        raise InputError(
            f'give a list of 1 to {MOST_VALUES_OF_A_KEY:,} values, such as ["40 km/h", "60 km/h"], '
            'or { from = "30 km/h", to = "120 km/h", step = "15 km/h" }'
        )
    return tuple(typed)


def _steps(limits: dict[str, Any]) -> list[Any]:
    if limits.keys() != {"from", "to", "step"}:
        raise InputError("give a list of values, or the three keys from, to and step")
    units = [split_quantity(v)[1] if isinstance(v, str) else "" for v in limits.values()]
    if any(units) and not all(units):
        raise InputError("give from, to and step each with its unit, or all without")
    unit = split_quantity(limits["from"])[1] if any(units) else ""
    first, last, step = (si(limits[key], unit) for key in ("from", "to", "step"))
    steps = (last - first) / step if step else -1
    if not 0 <= steps < MOST_VALUES_OF_A_KEY:
        raise InputError(f"step must lead from `from` to `to` in under {MOST_VALUES_OF_A_KEY:,}")
    numbers = [first + n * step for n in range(math.floor(steps + 1e-9) + 1)]
    # Rounding to the step's own precision turns -0.3 + 3 × 0.1 into 0.
    numbers = [round(n, 11 - math.floor(math.log10(abs(step)))) + 0.0 for n in numbers]
    if all(type(value) is int for value in limits.values()):
        return [round(number) for number in numbers]
    return [f"{number:.12g} {unit}" if unit else number for number in numbers]


def _sweeps(typed: Any) -> Any:
    if not isinstance(typed, Mapping):
        return typed
    sweeps = {}
    for key, values in by_dotted_key(typed).items():
        with about(f"{key} = {as_typed(values)}"):
            sweeps[key] = _values(values)
    return sweeps


class Case(Table):
    """Several changes made together, such as a whole bridge with the place of its detail."""

    name: Name
    """The case's name in the results."""
    group: Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]{0,39}$")] = "case"
    """The name of the axis that the case lies on, by default "case". The cases of one group are
    alternatives, and each is combined with each case of every other group."""
    without: tuple[str, ...] = ()
    """Keys or tables of the project to leave out, such as "road.iso_class"."""
    changes: Annotated[dict[str, Any], BeforeValidator(by_dotted_key)] = Field(default_factory=dict)
    """Keys of the project with their values. They may also stand directly in the case: bridge.spans
    = ["20 m"]. A list, or a table with a `type`, replaces the whole of the project's own."""

    @model_validator(mode="before")
    @classmethod
    def _other_keys_are_changes(cls, table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        own = {k: v for k, v in table.items() if str(k).casefold() in cls.model_fields}
        others = {key: value for key, value in table.items() if key not in own}
        if others and any(key.casefold() == "changes" for key in own):
            raise InputError("give its changes either all under `changes`, or all directly")
        return own | ({"changes": others} if others else {})

    @model_validator(mode="after")
    def _keys_are_valid(self) -> Self:
        _ = self.keys
        return self

    @property
    def keys(self) -> set[Key]:
        return {parse_key(text) for text in (*self.without, *self.changes)}


class Resurfacing(Deterioration):
    """Life on a road that roughens with age and traffic, and is made new at intervals.

    The law takes the place of the roughness in [road], whose other keys still apply.
    """

    intervals: Annotated[tuple[Interval, ...], BeforeValidator(_values), Field(max_length=100)] = (
        tuple(float(years) for years in range(4, 17))
    )
    """The intervals between resurfacings to compare, in years: a list, or { from, to, step }. By
    default 4 to 16."""
    max_trucks_per_day: Annotated[float, Measure("", 1e-4, 1e6, "4000")] | None = None
    """The trucks a day at which `growth` stops. By default it never does. Growth adds passages and
    wears each surface sooner."""
    surface_age: Annotated[float, Measure("year", 0, 100, "3 years")] = 0.0
    """The age of today's surface, in years, by default 0. If it is past the interval, the surface
    is renewed at once."""
    age_from_road: bool = False
    """In place of `surface_age`: take the age at which the deterioration law gives the roughness of
    [road]."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if len(set(self.intervals)) < len(self.intervals):
            raise InputError("an interval is given twice")
        if self.age_from_road and self.surface_age:
            raise InputError("give either surface_age or age_from_road, not both")
        return self


class Study(TableWithChanges):
    """Every combination of the swept values and named cases, on each of the road's profiles."""

    sweep: Annotated[dict[str, tuple[Any, ...]], BeforeValidator(_sweeps)] = Field(
        default_factory=dict
    )
    """Any keys of bridge, details, road, solver or the loading, each with a list of values or
    { from, to, step }: traffic.speed = ["40 km/h", "60 km/h"]. "details[2].x" is one detail's
    key, and details.x is that of all."""
    cases: Annotated[tuple[Case, ...], Field(max_length=MOST_VALUES_OF_A_KEY)] = ()
    """Named alternatives, for changes that go together."""
    resurfacing: Resurfacing | None = None
    """Asks for the life as a function of the interval between resurfacings."""
    confidence: Annotated[float, Measure("", 0.5, 0.9999, "95 %")] = 0.95
    """The level of the confidence intervals, by default 95 %."""
    gate: Annotated[float, Measure("Pa", 0, 1e8, "3.45 MPa")] = 0.0
    """Stress ranges under this, Pa, are left out of the equivalent cycles, but never out of a life.
    By default 0."""

    @model_validator(mode="after")
    def _axes_are_independent(self) -> Self:
        for group in dict.fromkeys(case.group for case in self.cases):
            check_names_differ((case.name for case in self.cases if case.group == group), "cases")
        axes = {text: {parse_key(text)} for text in self.sweep}
        for case in self.cases:
            axes.setdefault(f'the group "{case.group}"', set()).update(case.keys)
        if len(axes) > MOST_AXES:
            raise InputError(f"{len(axes)} keys and groups are swept; the limit is {MOST_AXES}")
        axis_of_key: dict[Key, str] = {}
        for axis, keys in axes.items():
            for key in keys:
                if axis_of_key.setdefault(key, axis) != axis:
                    raise InputError(
                        f"{axis_of_key[key]} is also set by {axis}: keep one of the two"
                    )
        return self

    @model_validator(mode="after")
    def _roughness_has_one_source(self) -> Self:
        if self.resurfacing and not self.resurfacing.age_from_road:
            for text in self.sweep:
                if parse_key(text) in {("road", key) for key in (*SOURCES, "file", "waviness")}:
                    raise InputError(
                        f"sweeping {text} would change nothing, since resurfacing sets the "
                        "roughness. Leave one out, or set resurfacing.age_from_road = true"
                    )
        return self
