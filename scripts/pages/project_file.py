"""Every table and key of a project file, from the schema."""

import inspect
import json
import re
import typing
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from pydantic.fields import FieldInfo

import fe_vbi
from fe_vbi.bridge.base import BridgeTable
from fe_vbi.inputs import Choice, Measure, Table
from fe_vbi.project.bridge import BRIDGE_TYPES
from pages import one_line
from pages.key_docstrings import key_docstring

HEAD = """\
# The project file

`python scripts/reference.py` writes this page from the schema.

A project is a TOML file, or the same keys given to `fe_vbi.Project`. A quantity is a string with a
metric or US unit, such as `"220 mm"`, `"14 ft"`, `"12'-6\\""` or `"150 pcf"`. A bare number is in
the unit shown here, as are defaults and the plausible range. Outside that range a bare number is
refused as a mistake, and so is a ratio or an angle. Any other value with a unit only gets a
warning. Keys and names take any letter case. Paths are relative to the file. x runs from the
first support, y to the left, and z up: see [the sketches](../how-to/bridges.md#axes).
"""
ANY_BRIDGE = """\
## bridge (any type)

The keys that all types of bridge share. Influence lines have no model for them to act on.
"""
PLAIN_TYPES = {
    str: "text",
    int: "whole number",
    float: "number",
    bool: "true or false",
    Path: "path",
}


def _parts(annotation: Any) -> Iterator[Any]:
    """An annotation, and all that is nested in it."""
    yield annotation
    for part in typing.get_args(annotation):
        yield from _parts(part)


def _is_table(thing: Any) -> bool:
    return typing.get_origin(thing) is None and inspect.isclass(thing) and issubclass(thing, Table)


def _heirs(table: type[Table]) -> list[type[Table]]:
    return [heir for child in table.__subclasses__() for heir in (child, *_heirs(child))]


def _kinds(table: type[Table]) -> list[type[Table]]:
    """The tables that can stand here: a base without a `type` key stands for those with one."""
    if table is BridgeTable:
        return list(BRIDGE_TYPES.values())
    typed = [heir for heir in _heirs(table) if "type" in heir.model_fields]
    if "type" in table.model_fields or not typed:
        return [table]
    return sorted(set(typed), key=lambda heir: heir.__name__)


def tables_in(annotation: Any) -> list[type[Table]]:
    return [kind for part in _parts(annotation) if _is_table(part) for kind in _kinds(part)]


def _tables(table: type[Table], key: str, found: dict[type[Table], str]) -> dict[type[Table], str]:
    """Every table under this one, with the first key that leads to it."""
    found[table] = key
    for name, field in table.model_fields.items():
        for kind in tables_in(field.annotation):
            if kind not in found:
                _tables(kind, f"{key}.{name}".lstrip("."), found)
    return found


def _heading(table: type[Table], found: dict[type[Table], str]) -> str:
    key = found[table]
    others = [other for other in found if other is not table and found[other] == key]
    if not others:
        return key or "Sections"
    # The builder has its own Web and Flange, and each heading needs an anchor of its own.
    is_twin = ".builder." in table.__module__ and table.__name__ in {o.__name__ for o in others}
    return f"{key} ({'built ' if is_twin else ''}{table.__name__})"


def _accepts(annotation: Any, marks: list[Any], found: dict[type[Table], str]) -> str:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    for mark in marks:
        if isinstance(mark, Measure):
            return f"{mark.low:g} to {mark.high:g} {mark.unit}".strip()
        if isinstance(mark, Choice):
            return ", ".join(f'"{name}"' for name in mark.names)
    if origin is typing.Annotated:
        return _accepts(arguments[0], list(arguments[1:]), found)
    if origin is Callable:
        return "a Python function"
    if origin is typing.Literal:
        return ", ".join(json.dumps(value) for value in arguments)
    if _is_table(annotation):
        headings = [_heading(kind, found) for kind in _kinds(annotation)]
        return ", ".join(
            f"[{h}](#{re.sub(r'[.()]', '', h).replace(' ', '-').lower()})" for h in headings
        )
    inner = [_accepts(a, [], found) for a in arguments if a not in (Ellipsis, type(None))]
    if origin in (tuple, list):
        size = "list" if origin is list or Ellipsis in arguments else f"list of {len(inner)}"
        return f"{size}: {'; '.join(dict.fromkeys(inner))}"
    if origin is dict:
        return f"names, each with: {inner[-1]}"
    return " or ".join(dict.fromkeys(inner)) or PLAIN_TYPES.get(annotation, "any value")


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.default
    if field.default_factory or isinstance(value, Table) or value in (None, (), {}):
        return ""
    if isinstance(value, tuple) and isinstance(value[0], Table):
        return ""
    if isinstance(value, tuple) and len(value) == 1:
        value = value[0]
    return f"{value:g}" if isinstance(value, float) else json.dumps(value, default=str)


def _key_table(table: type[Table], keys: list[str], found: dict[type[Table], str]) -> list[str]:
    lines = ["| Key | Takes | Default | Meaning |", "|---|---|---|---|"]
    for name in keys:
        field = table.model_fields[name]
        takes = _accepts(field.annotation, field.metadata, found)
        meaning = key_docstring(table, name) or ("Chooses this kind." if name == "type" else "")
        lines.append(f"| `{name}` | {takes} | {_default(field)} | {one_line(meaning)} |")
    return [*lines, ""]


def project_page() -> str:
    found = _tables(fe_vbi.Project, "", {})
    shared_keys = list(BridgeTable.model_fields)
    lines = [HEAD]
    for table in found:
        keys = list(table.model_fields)
        summary = one_line((table.__doc__ or "").partition(">>>")[0])  # without a Python example
        if issubclass(table, BridgeTable):
            # A shared key is listed again only where this type gives it another default or meaning.
            keys = [
                key
                for key in keys
                if key not in shared_keys
                or _key_table(table, [key], found) != _key_table(BridgeTable, [key], found)
            ]
            summary += " See also [the keys of every bridge](#bridge-any-type)."
        lines += [f"## {_heading(table, found)}\n", f"{summary}\n", *_key_table(table, keys, found)]
        if table is fe_vbi.Project:
            lines += [ANY_BRIDGE, *_key_table(BridgeTable, shared_keys, found)]
    return "\n".join(lines)
