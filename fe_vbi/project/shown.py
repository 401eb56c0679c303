"""The units that a project is shown in, and the user's texts that must not be converted."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from fe_vbi.customary import has_metric_quantity
from fe_vbi.display import Display
from fe_vbi.inputs import Table
from fe_vbi.measures import Typed


def display_for(units: Any, *given: Any) -> Display:
    """The display for a `units` key. `given` holds what the user wrote: tables, lists or texts."""
    if str(units).strip().upper() != "US":
        return Display()
    return Display("US", frozenset(filter(has_metric_quantity, _texts(given))))


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, Typed):
        yield value.text
    elif isinstance(value, str):
        yield value
    elif isinstance(value, Path):
        yield from (*value.parts, value.stem)
    elif isinstance(value, Table):
        yield from _texts([getattr(value, name) for name in value.model_fields_set])
    elif isinstance(value, Mapping):
        yield from _texts(list(value.items()))
    elif isinstance(value, tuple | list):
        for entry in value:
            yield from _texts(entry)
