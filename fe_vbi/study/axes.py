"""The dimensions of a study: each a list of alternatives, with their changes to the project."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

from fe_vbi.display import ShownUnit, counterpart, shown_unit
from fe_vbi.errors import InputError
from fe_vbi.inputs import Table, as_typed
from fe_vbi.project.changes import Change, Key, parse_key
from fe_vbi.project.study import Case, Study
from fe_vbi.road.spectrum import WANG_CLASSES, WANG_LIMITS
from fe_vbi.study.variables import RESERVED_NAMES
from fe_vbi.units import known_unit, si, split_quantity

if TYPE_CHECKING:
    import xarray as xr

ROUGHNESS = "roughness"
# Wang's G₀ in m³, doubling from a new road to the end of the deterioration law.
ROUGHNESS_LEVELS = tuple(WANG_LIMITS[0] * 2**n for n in range(2 * len(WANG_CLASSES) + 1))
_NUMBERED_FILE = re.compile(r"[\d_]+\.[A-Za-z]{2}")  # "1.csv" would be read as a centisverdrup.


@dataclass(frozen=True)
class Axis:
    name: str
    """Its dimension in the dataset."""
    key: str
    """The swept key as it was typed. It is empty for a group of cases."""
    labels: tuple[str, ...]
    changes: tuple[tuple[Change, ...], ...]
    numbers: tuple[float, ...] | None = None
    """Where every value is a quantity, its size in `unit`."""
    unit: str = ""

    def sets(self, table: str) -> bool:
        return any(key[0] == table for changes in self.changes for key, _ in changes)


def study_axes(study: Study) -> tuple[Axis, ...]:
    """The groups of cases, the swept keys, and last the roughness of a road that ages."""
    groups = list(dict.fromkeys(case.group for case in study.cases))
    for group in RESERVED_NAMES.intersection(groups):
        raise InputError(f'study.cases: group = "{group}" is the name of a result. Choose another.')
    axes = [_group(name, [case for case in study.cases if case.group == name]) for name in groups]
    names = _names([parse_key(text) for text in study.sweep], RESERVED_NAMES.union(groups))
    axes += [_sweep(name, *item) for name, item in zip(names, study.sweep.items(), strict=True)]
    if study.resurfacing:
        labels = tuple(f"{1e6 * level:g}e-6 m³" for level in ROUGHNESS_LEVELS)
        axes.append(Axis(ROUGHNESS, "", labels, ((),) * len(labels), ROUGHNESS_LEVELS, "m^3"))
    return tuple(axes)


def axis_unit(axis: "xr.DataArray") -> ShownUnit:
    """The name that a dimension's values are shown under, and their unit."""
    if axis.name == ROUGHNESS:
        return shown_unit("roughness")
    unit, factor = counterpart(axis.attrs.get("unit") or "")
    return ShownUnit(str(axis.name), unit, 1 / factor)


def with_shown_axes(dataset: "xr.Dataset") -> "xr.Dataset":
    """The dataset with the values of each swept key in the user's units."""
    for name in dataset["error"].dims:
        axis = dataset[name]
        unit, factor = counterpart(axis.attrs.get("unit") or "")
        if factor != 1:
            values = [float(f"{factor * value:.5g}") for value in axis.values]
            dataset = dataset.assign_coords({name: (name, values, axis.attrs | {"unit": unit})})
    return dataset


def _group(name: str, cases: Sequence[Case]) -> Axis:
    changes = tuple(
        tuple((parse_key(text), None) for text in case.without)
        + tuple((parse_key(text), value) for text, value in case.changes.items())
        for case in cases
    )
    return Axis(name, "", tuple(case.name for case in cases), changes)


def _names(keys: list[Key], taken: frozenset[str]) -> list[str]:
    """The last word of each key, or all its words where that would be ambiguous."""
    short = [next(str(part) for part in key[::-1] if isinstance(part, str)) for key in keys]
    names: list[str] = []
    for key, word in zip(keys, short, strict=True):
        name = word if short.count(word) == 1 and word not in taken else "_".join(map(str, key))
        while name in taken or name in names:
            name += "_"
        names.append(name)
    return names


def _sweep(name: str, text: str, values: Sequence[Any]) -> Axis:
    key, labels = parse_key(text), [_label(value) for value in values]
    numbers, unit = _quantities(values)
    identities: Sequence[object] = numbers or [repr(value) for value in values]
    for identity, count in Counter(identities).items():
        if count > 1:
            raise InputError(f"study.sweep: {text} has {labels[identities.index(identity)]} twice.")
    if len(set(labels)) < len(labels):  # Long tables that differ only past what a label shows.
        labels = [f"{number}: {label}" for number, label in enumerate(labels, 1)]
    changes = tuple(((key, value),) for value in values)
    return Axis(name, text, tuple(labels), changes, numbers, unit)


def _label(value: Any) -> str:
    if isinstance(value, Table):
        return getattr(value, "name", None) or _label(value.model_dump(exclude_unset=True))
    if isinstance(value, list | tuple):
        return ", ".join(map(_label, value))[:80]
    text = str(value) if isinstance(value, str | PathLike) else as_typed(value).replace('"', "")
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _quantities(values: Sequence[Any]) -> tuple[tuple[float, ...] | None, str]:
    """The values in the unit of the first. A list of equal spans counts as one span."""
    alike = [v[0] if isinstance(v, list | tuple) and v and _all_same(v) else v for v in values]
    if len({len(v) for v in values if isinstance(v, list | tuple)}) > 1:
        return None, ""
    if any(isinstance(value, str) and _NUMBERED_FILE.match(value) for value in alike):
        return None, ""
    try:
        units = [split_quantity(value)[1] if isinstance(value, str) else "" for value in alike]
        if any(units) and not all(units):  # A bare number is in SI, whatever the others are in.
            return None, ""
        if units[0]:
            known_unit(units[0])  # "3 axles" is no quantity.
        return tuple(float(f"{si(value, units[0]):.12g}") for value in alike), units[0]
    except InputError:
        return None, ""


def _all_same(entries: Sequence[Any]) -> bool:
    return all(isinstance(entry, str | int | float) and entry == entries[0] for entry in entries)
