"""Which columns of a table hold the stations and the wheel tracks."""

import re
from dataclasses import replace

import numpy as np

from fe_vbi.errors import InputError
from fe_vbi.files.road.options import RoadFileOptions
from fe_vbi.files.table import Column, DataTable
from fe_vbi.files.table.options import how_to_set

_STATIONS = (r"(station|chainage|dist|pos|odometer|milepost).*|sta", r"x|s|u|length")
_LEFT = r".*left.*|l|lwp.*|lelev.*|[zhr]l"
_RIGHT = r".*right.*|r|rwp.*|relev.*|[zhr]r"
_ELEVATIONS = (r"(elev|height).*|z\d?", r"(profile|track|road|level|roughness).*|[hr]\d?", r"y\d?")
_TRACK = r"(left|right|[lr]|wp|wheel|path|track|elev(ation)?|height|profile|level|road|[zh])+"
_NO_ELEVATION = r"^iri|iri$|rut|accel|texture|mpd|crack"
_COORDINATES = r"x|y|e|n|east(ing)?|north(ing)?"
_PLUS_STATION = re.compile(r"(-?[0-9]{1,6})\+([0-9]{2,3}(?:[.,][0-9]*)?)")
_LENGTHS = ("", "m", "mm", "cm", "dm", "ft", "in", "thou")
_MOST_ROUGHNESS_RATIO = 5  # how many times rougher one track may be than the other


def station_column(table: DataTable, options: RoadFileOptions) -> Column:
    """The column that is named as stations, or else the first that only rises or only falls."""
    if options.station_column is not None:
        return table.column(options.station_column)
    numeric = [column for column in table.columns if column.kind == "number"]
    if len(numeric) < 2:
        raise InputError(
            f"{table.path} needs a column of stations and one of elevations. If it holds only "
            f"elevations, set {how_to_set('spacing', '0.25 m')} with their spacing."
        )
    for pattern in _STATIONS:
        if named := _matching(numeric, pattern):
            # Beside a column of distances, "Station" may only number the points.
            named = [
                c for c in named if _is_monotonic(table, c) and not table.counts_rows(c)
            ] or named
            _refuse_coordinates(table, named[0], numeric)
            return named[0]
    monotonic = [c for c in numeric if not _is_time(c) and _is_monotonic(table, c)]
    _refuse_coordinates(table, (monotonic or numeric)[0], numeric)
    if len(monotonic) > 1 and len(numeric) > 2 and table.counts_rows(monotonic[0]):
        return monotonic[1]
    return (monotonic or numeric)[0]


def track_columns(
    table: DataTable, stations: Column | None, options: RoadFileOptions
) -> list[Column]:
    """One column of elevations, or the left and then the right."""
    if options.tracks:
        return [table.column(name) for name in options.tracks]
    others = [c for c in table.columns if c is not stations and c.kind == "number"]
    others = [column for column in others if not re.search(_NO_ELEVATION, column.key)]
    others = [c for c in others if not (_is_time(c) or _repeats_stations(table, c, stations))]
    named = next(filter(None, (_matching(others, pattern) for pattern in _ELEVATIONS)), [])
    left, right = _matching(others, _LEFT), _matching(others, _RIGHT)
    if len(left) == len(right) == 1:
        # Beside a column of elevations, a pair of another name may be anything.
        if not named or all(re.fullmatch(_TRACK, column.key) for column in left + right):
            return left + right
        named += left + right
    if len(others) > 1:
        others = [c for c in others if c.unit in _LENGTHS and not table.counts_rows(c)]
    tracks = named or others
    if len(tracks) == 1 or (len(tracks) == 2 and _are_alike(table, tracks)):
        return tracks
    raise InputError(
        f"{table.path}: it is not clear which columns are elevations. {table.listing()} "
        "Set tracks (--tracks on the command line) to one, or to the left and the right one."
    )


def without_plus_signs(table: DataTable) -> DataTable:
    """The table with stations as plain numbers. Surveyors write 1,250 ft as 12+50, and 1,250 m as
    1+250."""

    def plain(column: Column) -> Column:
        if not _PLUS_STATION.fullmatch(str(column.cells[0]).strip()):
            return column
        cells = [
            float((match[1] + match[2]).replace(",", ".")) if match else cell
            for cell in table.text(column)
            for match in [_PLUS_STATION.fullmatch(cell)]
        ]
        return replace(column, cells=np.array(cells, object))

    return replace(table, columns=tuple(map(plain, table.columns)))


def refuse_named_stations(table: DataTable) -> None:
    """Refuse a table that has stations of its own, where the user has given a spacing."""
    if named := _matching(list(table.columns), "|".join(_STATIONS)):
        raise InputError(
            f'{table.path} has stations in "{named[0].name}": leave out spacing. To use it all '
            "the same, name the elevations with tracks (--tracks on the command line)."
        )


def _refuse_coordinates(table: DataTable, stations: Column, numeric: list[Column]) -> None:
    """Refuse plan coordinates as stations, unless the road runs nearly along one of them."""
    plan = _matching(numeric, _COORDINATES)
    if len(plan) != 2 or stations not in plan or not _matching(numeric, _ELEVATIONS[0]):
        return
    along, across = sorted(plan, key=lambda column: column is not stations)
    forward, aside = (np.ptp(table.numbers(column)) for column in (along, across))
    if along.unit == across.unit and aside > 0.05 * forward:
        raise InputError(
            f'{table.path}: "{along.name}" and "{across.name}" look like plan coordinates. Add a '
            "column of the distance along the road, and name it station."
        )


def _matching(columns: list[Column], pattern: str) -> list[Column]:
    return [column for column in columns if re.fullmatch(pattern, column.key)]


def _repeats_stations(table: DataTable, column: Column, stations: Column | None) -> bool:
    """Whether the column is the stations again, as some profilers give them for each track."""
    if stations is None or len(table) < 10:
        return False
    own, first = (table.numbers(each, strict=False) for each in (column, stations))
    return bool(np.mean(np.abs(own - first) <= 2 * np.abs(np.diff(first[:10])).max()) > 0.9)


def _is_time(column: Column) -> bool:
    return column.unit in ("s", "ms") or column.key in ("time", "timestamp")


def _is_monotonic(table: DataTable, column: Column) -> bool:
    steps = np.diff(table.numbers(column, strict=False))
    return bool((steps > 0).all() or (steps < 0).all())


def _are_alike(table: DataTable, tracks: list[Column]) -> bool:
    """Whether two columns could be the wheel tracks of one road."""
    if tracks[0].unit != tracks[1].unit:
        return all(track.unit for track in tracks)
    roughness = [np.abs(np.diff(table.numbers(track), 2)).sum() for track in tracks]
    return bool(max(roughness) <= _MOST_ROUGHNESS_RATIO * min(roughness))
