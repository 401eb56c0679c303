"""A project's values as they were understood, with their units, for a checker to read."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin

from fe_vbi.customary import US_UNITS
from fe_vbi.display import Display, Verbatim, counterpart, showing
from fe_vbi.inputs import Measure, Table
from fe_vbi.measures import Typed
from fe_vbi.project.file import tables_in
from fe_vbi.project.schema import Project
from fe_vbi.units import split_quantity, unit_factor
from fe_vbi.view.document import Facts, Listing, Section

_MOST_ENTRIES = 200  # of a list
_MOST_HEADINGS = 6
_DEFAULT_MARK = "*"


def inputs_section(project: Project) -> Section:
    """Every table of the project, and the text of its file."""
    tables = [
        Section(title, [Facts([(key, Verbatim(text)) for key, text in _facts(name, table)])])
        for name, value in project
        for title, table in _tables(name, value)
    ]
    return Section(
        "Inputs",
        [
            f"A value with a unit stands as it was typed. {_DEFAULT_MARK} marks a default."
            + (" x runs along the road, y to its left, and z up." if project.bridge else ""),
            *tables,
            Section("The project file", [Listing(project.source)]) if project.source else None,
        ],
    )


def bare_numbers(project: Project) -> list[str]:
    """A warning of the numbers without a unit in a US project's file, where 80 means 80 m, not 80
    ft."""
    if project.units != "US" or not project.source:
        return []
    with showing(Display("US")):
        bare = list(dict(_bare_keys(project, tables_in(project.source), "")).items())
    listed = ", ".join(f"{key} as {text}" for key, text in bare[:_MOST_HEADINGS])
    more = f", and {len(bare) - _MOST_HEADINGS} more" if len(bare) > _MOST_HEADINGS else ""
    text = f'A number without a unit is read in SI, even with units = "US": {listed}{more}.'
    return [f"{text} Type each with its unit."] if bare else []


def _bare_keys(
    value: Any, typed: Any, key: str, annotation: Any = None
) -> Iterator[tuple[str, str]]:
    """Each key that was `typed` as a plain number where its unit matters, and what that came to."""
    if isinstance(value, Table) and isinstance(typed, dict):
        in_any_case = {name.casefold(): entry for name, entry in typed.items()}
        for name, entry, kind, _ in _keys(value):
            given = typed.get(name, in_any_case.get(name.casefold()))
            yield from _bare_keys(entry, given, f"{key}.{name}".lstrip("."), kind)
    elif isinstance(value, tuple) and typed is not None:
        entries = typed if isinstance(typed, list) else [typed]
        kinds = _entry_annotations(annotation, len(value))
        for entry, given, kind in zip(value, entries, kinds, strict=False):
            yield from _bare_keys(entry, given, key, kind)
    elif typed and type(value) is float and value and (measure := _measure(annotation)):
        units = {measure.unit, split_quantity(measure.example)[1]}
        if units & US_UNITS.keys():
            yield key, _quantity(value, measure)


def _tables(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The tables of one section, with their headings. A long list is one table, with a row for
    each."""
    if isinstance(value, tuple) and len(value) <= _MOST_HEADINGS:
        yield from ((f"[[{name}]] {count}", entry) for count, entry in enumerate(value, 1))
    elif isinstance(value, Table | tuple):
        yield f"[{name}]", value


def _facts(name: str, value: Any, annotation: Any = None) -> Iterator[tuple[str, str]]:
    """A row for each key of a table, and for each entry of a list of tables."""
    if isinstance(value, Table) and annotation is None:
        defaults = []
        for key, entry, kind, marked in _keys(value):
            if marked:
                defaults.append(f"{key} = {_text(entry, kind, inner=True)}")
            else:
                yield from _facts(key, entry, kind)
        if defaults:
            yield f"{_DEFAULT_MARK} by default", ", ".join(defaults)
    elif isinstance(value, tuple) and isinstance(value[0], Table):
        for count, entry in enumerate(value[:_MOST_ENTRIES], 1):
            yield f"{name}[{count}]", _text(entry)
        if len(value) > _MOST_ENTRIES:
            yield name, f"and {len(value) - _MOST_ENTRIES:,} more"
    else:
        yield name, _text(value, annotation)


def _keys(table: Table) -> Iterator[tuple[str, Any, Any, str]]:
    """The name, value, annotation and mark of each key that has a value."""
    fields = type(table).model_fields
    for name in sorted(fields, key=lambda name: name not in ("name", "type")):
        value, given = getattr(table, name), name in table.model_fields_set
        if value is None or (isinstance(value, tuple | dict) and not value):
            continue
        if value is False and not given:
            continue
        mark = "" if given or isinstance(value, Table) else _DEFAULT_MARK
        yield name, value, fields[name].rebuild_annotation(), mark


def _text(value: Any, annotation: Any = None, *, inner: bool = False) -> str:
    if isinstance(value, Table):
        keys = ", ".join(f"{n} = {_text(v, a, inner=True)}{mark}" for n, v, a, mark in _keys(value))
        return f"{{{keys}}}" if inner else keys
    if isinstance(value, Mapping):
        keys = ", ".join(f"{key} = {_text(v, annotation, inner=True)}" for key, v in value.items())
        return f"{{{keys}}}"
    if isinstance(value, tuple | list):
        kinds = _entry_annotations(annotation, len(value))
        shown = zip(value[:_MOST_ENTRIES], kinds, strict=False)
        more = f", and {len(value) - _MOST_ENTRIES:,} more" if len(value) > _MOST_ENTRIES else ""
        return f"[{', '.join(_text(entry, kind, inner=True) for entry, kind in shown)}{more}]"
    if isinstance(value, Typed):
        return value.text.replace(" ", "\u00a0")
    if isinstance(value, float):
        return _quantity(value, _measure(annotation))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Path):  # The folders of its author's machine mean nothing to a checker.
        return value.name
    return getattr(value, "__name__", None) or str(value)


def _quantity(size: float, measure: Measure | None) -> str:
    """An SI value in the unit of its key's example, which is the one that engineers use for it."""
    if measure is None:
        return f"{size:.6g}"
    unit = split_quantity(measure.example)[1] or measure.unit
    size /= unit_factor(unit, measure.unit)
    unit, factor = counterpart(unit)
    shown = size * factor
    return (
        f"{shown:.6g}\u00a0{unit.replace('^2', '²').replace('^3', '³').replace('^4', '⁴')}".strip()
    )


def _measure(annotation: Any) -> Measure | None:
    if isinstance(annotation, Measure):
        return annotation
    return next(filter(None, map(_measure, get_args(annotation))), None)


def _entry_annotations(annotation: Any, count: int) -> list[Any]:
    """Each entry's own annotation, for the entries of a pair may differ in unit."""
    kinds = get_args(annotation)
    if get_origin(annotation) is tuple:
        return [kinds[0]] * count if kinds[-1] is Ellipsis else list(kinds)
    for kind in kinds[:1] if get_origin(annotation) is Annotated else kinds:
        if (entries := _entry_annotations(kind, count)) != [kind] * count:
            return entries
    return [annotation] * count
