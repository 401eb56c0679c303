"""Weigh-in-motion records in a table: one row a vehicle, with the usual headings."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from unicodedata import normalize

import numpy as np

from fe_vbi.arrays import Floats, is_filled
from fe_vbi.errors import InputError, warn
from fe_vbi.files.table import Column, DataTable
from fe_vbi.files.table.cells import is_missing
from fe_vbi.files.table.options import how_to_set
from fe_vbi.files.wim.headings import MOST_AXLES, Axles, axle_columns, with_headings
from fe_vbi.files.wim.joining import padded
from fe_vbi.files.wim.options import WimOptions
from fe_vbi.files.wim.times import table_times
from fe_vbi.traffic.screening import UNREADABLE, Records, Texts

_LOAD_LISTS = "axle weights", "axle loads", "axle masses", "weights", "loads"
_SPACING_LISTS = "axle spacings", "spacings", "axle distances"
_GROSS = (
    *("gvw", "gross weight", "gross vehicle weight", "total weight", "gross", "gvm", "gross mass"),
    *("total mass", "gw", "weight"),
)
_AXLE_COUNT = (
    *("axles", "number of axles", "no of axles", "num axles", "n axles", "no axles", "axle count"),
    *("nax", "naxle"),
)
_ENOUGH_LONG_VEHICLES = 5
_CLASS = "class", "vehicle class", "fhwa class", "veh class", "class id", "classification"
_LANE = re.compile(r"(traffic|travel)?lane(number|num|no|nr|id|code|name|oftravel)?|ln")
_DIRECTION = re.compile(r"(travel|lane)?dir(ection)?(code|id|name|oftravel)?")


def table_records(table: DataTable, options: WimOptions, *, is_alone: bool = True) -> Records:
    """The table's vehicles in SI units. Unless it `is_alone`, its times must be on the same clock
    as other files'."""
    table = with_headings(table, options.columns)
    load_columns, spacing_columns = axle_columns(table)
    gross, stated = table.find(*_GROSS), options.weight_unit
    newtons = partial(table.newtons, option="weight_unit", stated=stated)
    metres = partial(table.factor, unit="m", option="spacing_unit", stated=options.spacing_unit)
    with np.errstate(over="ignore", invalid="ignore"):
        loads, unit = _per_axle(
            table, load_columns, _LOAD_LISTS, newtons, gross.unit if gross else ""
        )
        spacings, _ = _per_axle(table, spacing_columns, _SPACING_LISTS, metres, "")
        gross_weights = None
        if gross:
            # A unit that was stated for bare axle loads leaves the gross weight its own.
            gross_factor = table.newtons(gross, "weight_unit") if gross.unit and not unit else None
            size = gross_factor or newtons(replace(gross, unit=gross.unit or unit))
            gross_weights = _values(table, gross) * size
        loads, spacings = _paired(table, loads, _between_axles(table, spacings, options))
    count, kind, speed = table.find(*_AXLE_COUNT), table.find(*_CLASS), _speed(table, options)
    lane_columns = _lane_columns(table)
    lane = _lanes(table, lane_columns)
    time, time_columns = table_times(table, lane, is_alone=is_alone)
    used: dict[str, Sequence[Column | None]] = {
        "axle loads": [*chain(*load_columns)] or [table.find(*_LOAD_LISTS)],
        "axle spacings": [*chain(*spacing_columns)] or [table.find(*_SPACING_LISTS)],
        "time": time_columns,
        "lane": list(lane_columns.values()),
        "speed": [speed],
        "class": [kind],
        "number of axles": [count],
        "gross weight": [gross],
    }
    ignored = [column for column in table.columns if column not in chain(*used.values())]
    if lane is None:
        _warn_of_lost_lanes(table, ignored)
    per_second = table.factor(speed, "m/s", "speed_unit", options.speed_unit) if speed else 0.0
    return Records(
        lines=table.lines,
        loads=loads,
        spacings=spacings,
        axles=_values(table, count) if count else None,
        gross=gross_weights,
        time=time,
        # Some stations sign a speed by its direction.
        speed=np.abs(_values(table, speed)) * per_second if speed else None,
        lane=lane,
        kind=_labels(table, kind, "class") if kind else None,
        used={
            role: tuple(c.name for c in columns_found if c)
            for role, columns_found in used.items()
            if any(columns_found)
        },
        ignored=tuple(column.name for column in ignored),
    )


def _per_axle(
    table: DataTable,
    axles: Axles,
    lists: tuple[str, ...],
    factor: Callable[[Column], float],
    other_unit: str,
) -> tuple[Floats, str]:
    """(rows, axles) in SI units, from numbered columns or one of lists, and the file's unit."""
    listed = None if axles else table.find(*lists)
    if not (axles or listed):
        what, example = ("loads", "w1, w2") if lists is _LOAD_LISTS else ("spacings", "s1, s2")
        raise InputError(
            f"{table.path} has no axle {what}: expected headings such as {example} or "
            f'"{lists[0][:-1]} 1". {table.listing()} Rename them, or set '
            f"{how_to_set('columns', '..., ' + example)}."
        )
    # A unit is often written on only one of a run of columns.
    shared = listed.unit if listed else next((c.unit for a in axles for c in a if c.unit), "")

    def size(column: Column) -> float:
        return factor(replace(column, unit=column.unit or shared or other_unit))

    if listed:
        return _lists(table.text(listed)) * size(listed), shared
    sums = [np.sum([_values(table, c) * size(c) for c in axle], axis=0) for axle in axles]
    return np.stack(sums, axis=1), shared


def _between_axles(table: DataTable, distances: Floats, options: WimOptions) -> Floats:
    """The axle spacings, from `distances` that are either spacings or measured from the first
    axle."""
    has_zero = not np.nan_to_num(distances[:, 0]).any()
    # Some files give each axle a distance, so the first has none.
    distances = distances[:, 1:] if has_zero else distances
    steps = np.where(distances > 0, np.diff(distances, prepend=0.0), distances)
    are_positions = options.axle_positions
    if are_positions is None:
        # Three spacings in a row hardly ever rise, since a long gap is followed by a group.
        long = (distances > 0).sum(axis=1) >= 3
        rises = ((steps <= 0) & (distances > 0)).sum(axis=1) == 0
        are_positions = bool(long.any() and rises[long].mean() > 0.95 and rises.mean() > 0.95)
        are_positions &= has_zero or int(long.sum()) >= _ENOUGH_LONG_VEHICLES
        if are_positions:
            warn(
                f"{table.path}: the distances rise along every vehicle, so they are taken from "
                "the first axle. If they are spacings, set axle_positions = false "
                "(--axle-spacings on the command line)."
            )
    return steps if are_positions else distances


def _paired(table: DataTable, loads: Floats, spacings: Floats) -> tuple[Floats, Floats]:
    """The loads and spacings, padded to one spacing between each two loads. An axle that lacks
    either is rejected later."""
    width = max(loads.shape[1], spacings.shape[1] + 1, 2)
    loads, spacings = padded(loads, width), padded(spacings, width - 1)
    # A code such as −1 for both the load and the spacing only fills the row.
    loads[:, 1:][(loads[:, 1:] < 0) & ~(spacings > 0)] = np.nan
    unweighed = (spacings > 0) & (np.nan_to_num(loads[:, 1:]) == 0)
    if np.mean(unweighed.sum(axis=1) == 1) > 0.9:
        warn(
            f"{table.path} has as many spacings as axles, and the last of each vehicle is left "
            "out as an overhang. If the overhang is the first, delete that column."
        )
        unweighed &= unweighed.cumsum(axis=1) > 1
    loads[:, 1:][unweighed] = -1.0
    return loads, spacings


def _values(table: DataTable, column: Column) -> Floats:
    """The column's numbers, with NaN for an empty cell and `UNREADABLE` for other text."""
    values = table.numbers(column, strict=False)
    for row in np.flatnonzero(np.isnan(values) & is_filled(column.cells)):
        values[row] = np.nan if is_missing(str(column.cells[row]).strip()) else UNREADABLE
    return values


def _lists(cells: list[str]) -> Floats:
    """Cells such as "35; 142; 142", "35 142 142" or "[35, 142, 142]"."""
    rows = []
    for cell in cells:
        parts = re.split(r"\s*[;|/]\s*|,?\s+", cell.strip("[]() "))
        rows.append((parts if len(parts) > 1 else parts[0].split(","))[:MOST_AXLES])
    values = np.full((len(rows), max(map(len, rows))), np.nan)
    for row, parts in zip(values, rows, strict=True):
        try:
            row[: len(parts)] = [float(part.replace(",", ".") or "nan") for part in parts]
        except ValueError:
            row[0] = UNREADABLE
    return values


def _speed(table: DataTable, options: WimOptions) -> Column | None:
    by_unit = (column for column in table.columns if column.unit in ("km/h", "mph", "m/s", "ft/s"))
    column = table.find("speed", "velocity", "vehicle speed", "spd", "v") or next(by_unit, None)
    if column and not (column.unit or options.speed_unit):
        advice = how_to_set("speed_unit", "km/h", "mph")
        warn(f'{table.path}: "{column.name}" has no unit, so speeds are ignored. Set {advice}.')
        return None
    return column


def _lane_columns(table: DataTable) -> dict[str, Column]:
    columns_found = {
        word: next((column for column in table.columns if pattern.fullmatch(column.key)), None)
        for word, pattern in (("direction", _DIRECTION), ("lane", _LANE))
    }
    return {word: column for word, column in columns_found.items() if column}


def _warn_of_lost_lanes(table: DataTable, ignored: list[Column]) -> None:
    """Warn of an ignored column of a few small whole numbers, which may be the lane."""
    for column in ignored if len(table) >= 30 else ():
        values = np.unique(column.cells) if column.cells.dtype != object else np.empty(0)
        if len(values) > 1 and np.isin(values, range(9)).all():
            warn(
                f"{table.path} has no column of lanes, so all its vehicles are in one. If "
                f'"{column.name}" is the lane, head it "lane".'
            )
            return


def _lanes(table: DataTable, columns: dict[str, Column]) -> Texts | None:
    labels = [_labels(table, column, word) for word, column in columns.items()]
    if not labels:
        return None
    joined = labels[0] if len(labels) == 1 else np.strings.strip(labels[0] + ", " + labels[1], ", ")
    return np.where(joined == "", "not stated", joined)


def _labels(table: DataTable, column: Column, word: str) -> Texts:
    """Each cell as a name, whatever its letter case. A bare number gets `word` before it."""
    distinct, which = np.unique([cell[:60] for cell in table.text(column)], return_inverse=True)
    spellings: dict[str, str] = {}
    names = [
        f"{word} {int(float(cell))}" if re.fullmatch(r"-?[0-9]{1,9}(\.0*)?", cell) else cell
        for cell in distinct.tolist()
    ]
    alike = [spellings.setdefault(normalize("NFKC", name).casefold(), name) for name in names]
    return np.array(alike)[which]
