"""Changing values deep inside a project by their dotted keys, such as "details[2].x"."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import PrivateAttr

from fe_vbi.errors import InputError
from fe_vbi.inputs import Table, as_typed, choose, project_folder
from fe_vbi.project.railway import trains_of_mix
from fe_vbi.project.vehicle import build_vehicle

Key = tuple[str | int, ...]  # Entries of a list are counted from one.
Change = tuple[Key, Any]  # A value of None takes the key away.
AnyTable = TypeVar("AnyTable", bound=Table)

SECTIONS = ("bridge", "details", "road", "traffic", "stream", "railway", "solver")
_MOST_LEVELS = 12
_PART = re.compile(r"([A-Za-z_]\w*)((?:\[[1-9]\d{0,5}\])*)", re.ASCII)


class TableWithChanges(Table):
    """A table that holds changes to the project. Their paths are resolved only when they are made,
    so it remembers the project file's folder."""

    _folder: Path = PrivateAttr(default_factory=lambda: project_folder.get().absolute())

    @property
    def folder(self) -> Path:
        return self._folder

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some keys changed."""
        copy = super().replace(**changes)
        copy._folder = self._folder
        return copy


def parse_key(text: str) -> Key:
    """The parts of a dotted key: ("details", 2, "x") from "details[2].x"."""
    key: list[str | int] = []
    for part in text.split("."):
        if not (match := _PART.fullmatch(part.strip())):
            raise InputError(
                f'{as_typed(text)} is no key. Write it like "traffic.speed" or "details[1].x", '
                "counting from 1"
            )
        key += [match[1].casefold(), *map(int, re.findall(r"\d+", match[2]))]
    return (choose(key[0], SECTIONS, "table that can be changed"), *key[1:])


def dotted(table: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The values of nested tables under dotted keys, since TOML nests a key that has no quotes.

    A table with a `type` or a `from` is one value.
    """
    if prefix.count(".") > _MOST_LEVELS:
        raise InputError(f"{prefix[:80]} is nested too deeply to be a key of the project")
    for name, value in table.items():
        if isinstance(value, Mapping) and not {"type", "from"} & {str(k).lower() for k in value}:
            yield from dotted(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def by_dotted_key(typed: Any) -> Any:
    """A validator that flattens a table of changes, and refuses a key that is given twice."""
    if not isinstance(typed, Mapping):
        return typed
    pairs = list(dotted(typed))
    for key, count in Counter(parse_key(text) for text, _ in pairs).items():
        if count > 1:
            raise InputError(f"{'.'.join(map(str, key))} is given twice")
    return dict(pairs)


def changed(table: AnyTable, changes: Iterable[Change]) -> AnyTable:
    """A checked copy of the table. The changes are made together, so none need be valid alone."""
    keys: Any = table
    # A whole table is replaced before any key inside it is set.
    for key, value in sorted(changes, key=lambda change: len(change[0])):
        keys = _with_value(keys, key, value, "")
    return table if keys is table else type(table)(**keys)


def _with_value(node: Any, key: Key, value: Any, path: str) -> Any:
    """A copy of `node`, as plain dicts and lists, with `value` at `key`. `path` leads to `node`."""
    if not key:
        return value
    if isinstance(node, list | tuple):
        return _with_entry(list(node), key, value, path)
    name, rest = key[0], key[1:]
    if isinstance(node, str) and path.endswith(".vehicle"):
        node = build_vehicle(node)
    if isinstance(name, int) or not isinstance(node, Table | Mapping | None):
        kind = "a list" if isinstance(name, int) else "a table of keys"
        raise InputError(f"{path[1:]} is not {kind} in this project")
    keys = _given_keys(node)
    name = next((known for known in keys if str(known).casefold() == name), name)
    if path == ".railway" and name == "trains" and rest and "mix" in keys:
        keys[name] = trains_of_mix(str(keys.pop("mix")))
    if value is None and not rest:
        if name not in keys:
            raise InputError(f"{f'{path}.{name}'[1:]} is not given, so it cannot be left out")
        del keys[name]
    else:
        keys[name] = _with_value(keys.get(name), rest, value, f"{path}.{name}")
    return keys


def _with_entry(entries: list[Any], key: Key, value: Any, path: str) -> list[Any]:
    number = key[0]
    if isinstance(number, str):  # With no number, the key is that of every entry.
        if not entries:
            raise InputError(f"{path[1:]} is empty, so it has no {number} to change")
        return [
            _with_value(entry, key, value, f"{path}[{n}]") for n, entry in enumerate(entries, 1)
        ]
    if number > len(entries):
        raise InputError(f"there is no {path[1:]}[{number}]: the list has {len(entries)}")
    if value is None and len(key) == 1:
        raise InputError(f"one entry of {path[1:]} cannot be left out: give the whole list")
    entries[number - 1] = _with_value(entries[number - 1], key[1:], value, f"{path}[{number}]")
    return entries


def _given_keys(node: Table | Mapping[str, Any] | None) -> dict[str, Any]:
    if not isinstance(node, Table):
        return dict(node or {})
    # The type chooses the table again, even where it was left to its default.
    given = node.model_fields_set | {"type"}
    return {name: getattr(node, name) for name in type(node).model_fields if name in given}
