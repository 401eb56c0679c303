"""A fleet or a train from a table of axles: one row for each axle, or one for each truck."""

import re
from itertools import pairwise
from pathlib import Path
from unicodedata import normalize

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.codes.trucks import MOST_AXLES, MOST_KINDS, FleetTruck
from fe_vbi.errors import InputError
from fe_vbi.files.table import Column, DataTable, TableOptions, read_table
from fe_vbi.inputs import ProjectPath, plain_name
from fe_vbi.traffic.trains import MOST_TRAIN_AXLES
from fe_vbi.units import DAYS_PER_YEAR

_NAME = ("truck", "vehicle", "name", "truck name", "type", "permit")
_PER_DAY = ("per day", "trucks per day", "daily", "daily count", "adtt", "adpt", "trucks/day")
_PER_YEAR = ("per year", "trucks per year", "annual", "annual count", "trucks/year")
_LOAD = ("load", "axle load", "weight", "axle weight")
_SPACING = ("spacing", "axle spacing")
_POSITION = ("position", "x", "offset", "axle position")
_NUMBERED_LOAD = re.compile(r"(?:axle)?(?:load|weight|w|p|axle)(\d{1,3})")
_NUMBERED_SPACING = re.compile(r"(?:axle)?(?:spacing|s)(\d{1,3})")
_LAYOUTS = (
    'Give the columns "truck", "per day" (or "per year"), and either "load" and "spacing" with a '
    'row for each axle, or "load 1", "spacing 1", "load 2" and so on with a row for each truck.'
)


class AxleFile(TableOptions):
    """A table of trucks and their axles. Its path alone may stand for this table."""

    file: ProjectPath
    """The table, as text or .xlsx. Without a header, its columns are truck, per day, load and
    spacing."""
    load_unit: str | None = None
    """The unit of the axle loads, such as "kip" or "t", if the file does not state it."""
    length_unit: str | None = None
    """The unit of the axle spacings, such as "ft" or "m", if the file does not state it."""


def read_fleet(source: AxleFile | Path | str) -> tuple[FleetTruck, ...]:
    """The trucks in the file, each with how many cross in a day."""
    options = source if isinstance(source, AxleFile) else AxleFile(file=source)
    table = read_table(options.file, options)
    if len(table) > MOST_KINDS * MOST_AXLES:
        raise _too_many(table)
    if _numbered(table, _NUMBERED_LOAD):
        return _row_for_each_truck(table, options)
    return _row_for_each_axle(table, options)


def read_train(
    path: Path, layout: TableOptions, load_unit: str | None, length_unit: str | None
) -> tuple[Floats, Floats]:
    """One train's axle loads from the front, N, and the spacings between them, m."""
    keys = {key: getattr(layout, key) for key in TableOptions.model_fields}
    options = AxleFile(file=path, load_unit=load_unit, length_unit=length_unit, **keys)
    table = read_table(path, options)
    load, spacing = table.find(*_LOAD, "force"), table.find(*_SPACING)
    length = spacing or table.find(*_POSITION, "distance")
    if not table.has_header and len(table.columns) == 2:
        length, load = table.columns
    if load is None or length is None:
        raise InputError(
            f'{path} needs the columns "load", and "position" or "spacing". {table.listing()} '
            "Without a header, it has two columns: position and load."
        )
    if len(table) > MOST_TRAIN_AXLES:
        raise InputError(f"{path}: a train may have at most {MOST_TRAIN_AXLES:,} axles.")
    loads, lengths = _loads(table, load, options), _lengths(table, length, options)
    gaps = _gaps(table, 0, path.stem, lengths) if spacing else np.diff(lengths)
    if not spacing and (gaps < 0).all():  # Positions behind the front are often negative.
        gaps = -gaps
    for is_plausible, first_row, cause in (
        ((loads >= 1e3) & (loads <= 2e6), 0, "load is missing, or not from 1 to 2,000 kN"),
        ((gaps >= 0.1) & (gaps <= 200), 1, "axle is not from 0.1 to 200 m behind the one before"),
    ):
        if not is_plausible.all():
            row = first_row + int(is_plausible.argmin())
            raise table.fault(row, f"this {cause}. Check the values and their units.")
    return loads, gaps.round(6)


def _row_for_each_truck(table: DataTable, options: AxleFile) -> tuple[FleetTruck, ...]:
    if len(table) > MOST_KINDS:
        raise _too_many(table)
    loads = [_loads(table, column, options) for column in _numbered(table, _NUMBERED_LOAD)]
    gaps = [_lengths(table, column, options) for column in _numbered(table, _NUMBERED_SPACING)]
    names, per_day = _names(table), _per_day(table)
    return tuple(
        _truck(
            table,
            row,
            names[row] or f"truck {row + 1}",
            per_day[row : row + 1],
            _trimmed(np.array([column[row] for column in loads])),
            _trimmed(np.array([column[row] for column in gaps])),
        )
        for row in range(len(table))
    )


def _row_for_each_axle(table: DataTable, options: AxleFile) -> tuple[FleetTruck, ...]:
    loads = _loads(table, _required_column(table, 2, *_LOAD), options)
    positions = None if table.find(*_SPACING) else table.find(*_POSITION)
    lengths = _lengths(table, positions or _required_column(table, 3, *_SPACING), options)
    names, per_day = _names(table), _per_day(table)
    starts = [0]
    for row, name in enumerate(names):
        if name and not _same_name(name, names[starts[-1]]):  # a blank continues the truck above
            starts.append(row)
    if len(starts) > MOST_KINDS:
        raise _too_many(table)
    trucks: dict[str, FleetTruck] = {}
    for start, end in pairwise([*starts, len(table)]):
        name, truck_lengths = names[start] or "truck", lengths[start:end]
        if name in trucks:
            raise table.fault(start, f'"{name}" is also further up. Keep its axles together.')
        gaps = np.diff(truck_lengths) if positions else _gaps(table, start, name, truck_lengths)
        trucks[name] = _truck(table, start, name, per_day[start:end], loads[start:end], gaps)
    return tuple(trucks.values())


def _same_name(name: str, other: str) -> bool:
    return plain_name(normalize("NFKC", name)) == plain_name(normalize("NFKC", other))


def _gaps(table: DataTable, start: int, name: str, spacings: Floats) -> Floats:
    """One truck's spacings. An empty first cell means that each is from the axle before, and an
    empty last one that each is to the next."""
    empty = np.isnan(spacings) | (spacings == 0)
    if not (empty[0] or empty[-1]):
        raise table.fault(
            start,
            f'"{name}" has as many spacings as axles ({len(spacings)}). Leave the first empty if '
            "each is from the axle before, or the last if each is to the next.",
        )
    return spacings[1:] if empty[0] else spacings[:-1]


def _truck(
    table: DataTable, row: int, name: str, per_day: Floats, loads: Floats, spacings: Floats
) -> FleetTruck:
    counts = np.unique(per_day[~np.isnan(per_day)])
    if len(counts) != 1:
        raise table.fault(row, f'"{name}" needs one count of trucks, and has {len(counts)}.')
    if np.isnan(loads).any() or np.isnan(spacings).any():
        raise table.fault(row, f'"{name}" has an empty cell among its axle loads or spacings.')
    try:
        # As plain numbers, unusual values are refused: in a file they show a wrong heading.
        return FleetTruck(name=name, per_day=counts[0], loads=loads, spacings=spacings)
    except InputError as error:
        fault = str(error).split("\n")[0].partition(" A number without")[0]
        raise table.fault(row, f'"{name}": {fault} Check the values and their units.') from None


def _numbered(table: DataTable, pattern: re.Pattern[str]) -> list[Column]:
    """Columns such as "load 1", "load 2", in the order of their numbers."""
    numbered = [(int(m[1]), c) for c in table.columns if (m := pattern.fullmatch(c.key))]
    numbered.sort(key=lambda pair: pair[0])
    for (number, column), (following, other) in pairwise(numbered):
        if number == following:
            raise InputError(f'{table.path}: "{column.name}" and "{other.name}" mean the same.')
    return [column for _, column in numbered]


def _required_column(table: DataTable, place: int, *names: str) -> Column:
    """The column with one of these names, or at this place in a table without a header."""
    if not table.has_header and len(table.columns) == 4:
        return table.columns[place]
    if column := table.find(*names):
        return column
    raise InputError(f'{table.path} has no column "{names[0]}". {table.listing()} {_LAYOUTS}')


def _names(table: DataTable) -> list[str]:
    column = table.find(*_NAME) if table.has_header else _required_column(table, 0, *_NAME)
    return table.text(column) if column else [""] * len(table)


def _per_day(table: DataTable) -> Floats:
    if not table.find(*_PER_DAY) and (yearly := table.find(*_PER_YEAR)):
        return _numbers(table, yearly) / DAYS_PER_YEAR
    return _numbers(table, _required_column(table, 1, *_PER_DAY))


def _loads(table: DataTable, column: Column, options: AxleFile) -> Floats:
    """The column's axle loads in N, whether it holds forces or masses."""
    factor = table.newtons(column, "load_unit", options.load_unit, flag=False)
    return factor * _numbers(table, column)


def _lengths(table: DataTable, column: Column, options: AxleFile) -> Floats:
    factor = table.factor(column, "m", "length_unit", options.length_unit, flag=False)
    return factor * _numbers(table, column)


def _numbers(table: DataTable, column: Column) -> Floats:
    """The column's numbers, with NaN for a cell that is empty or a dash."""
    values = table.numbers(column, strict=False)
    for row, text in enumerate(table.text(column)):
        if np.isnan(values[row]) and text not in ("", "-", "–"):
            raise table.fault(
                row, f'"{column.name}" holds "{text[:40]}", where a number is needed.'
            )
    return values


def _trimmed(values: Floats) -> Floats:
    """Without the empty cells and zeros that pad a short truck's row."""
    return np.trim_zeros(np.nan_to_num(values), "b")


def _too_many(table: DataTable) -> InputError:
    return InputError(
        f"{table.path}: a fleet may have at most {MOST_KINDS:,} kinds of truck. Group like trucks."
    )
