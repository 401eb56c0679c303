"""A measured profile from a file in any of the formats, with its units settled."""

import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError, about, warn
from fe_vbi.files.road.columns import (
    refuse_named_stations,
    station_column,
    track_columns,
    without_plus_signs,
)
from fe_vbi.files.road.erd import erd_table, is_erd
from fe_vbi.files.road.opencrg import is_opencrg, opencrg_tracks
from fe_vbi.files.road.options import RoadFileOptions
from fe_vbi.files.road.plausibility import (
    check_roughness,
    warn_of_gaps,
    warn_of_guessed_units,
    warn_of_spikes,
)
from fe_vbi.files.table import Column, DataTable
from fe_vbi.files.table.options import how_to_set
from fe_vbi.files.table.reader import parse_table
from fe_vbi.files.text import decode, read_bytes
from fe_vbi.road import Profile

_PLAUSIBLE_SPACING = (0.0009, 5.0)  # m
_FARTHEST = 1e8  # m
_US_LENGTH = re.compile(r"(?<![a-z])(feet|foot|ft|inch|inches)(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class Survey:
    """A `profile` just as measured, its `tracks`' names in the same order, and how it was read."""

    profile: Profile
    tracks: tuple[str, ...]
    reading: str


def read_profile(path: str | PathLike[str], **options: Any) -> Profile:
    """A measured road profile in metres, just as surveyed: from a table, ERD or OpenCRG.

    The `options` are the keys of [road] that say how a file is written, such as `elevation_unit`.

    >>> from pathlib import Path
    >>> import fe_vbi
    >>> rows = ["station (m),elevation", "0,0", "0.25,2", "0.5,1"]
    >>> _ = Path("survey.csv").write_text("\\n".join(rows))
    >>> profile = fe_vbi.read_profile("survey.csv", elevation_unit="mm")
    >>> profile.length, profile.elevation.tolist()
    (0.5, [[0.0, 0.002, 0.001]])
    """
    return read_survey(Path(path), RoadFileOptions(**options)).profile


def read_survey(path: Path | str, options: RoadFileOptions | None = None) -> Survey:
    """The profile in a table, an ERD file or an OpenCRG file, in metres."""
    path, options = Path(path), options or RoadFileOptions()
    content = read_bytes(path)
    if is_opencrg(content):
        _refuse_options(path, options, RoadFileOptions.model_fields.keys() - {"offsets"}, "OpenCRG")
        x, offsets, heights = opencrg_tracks(content, path, options.offsets)
        names = tuple(f"v = {offset:g} m" for offset in offsets)
        survey = Survey(_profile(path, x, heights), names, "OpenCRG, in metres")
    elif is_erd(content):
        survey = _from_table(erd_table(decode(content, path, options.encoding), path), options)
    else:
        survey = _from_table(without_plus_signs(parse_table(content, path, options)), options)
    warn_of_gaps(path, survey.profile)
    warn_of_spikes(path, survey.profile)
    return survey


def _refuse_options(path: Path, options: RoadFileOptions, keys: set[str], kind: str) -> None:
    if given := sorted(key for key in keys if getattr(options, key) is not None):
        raise InputError(f"{path} is {kind}, which has no use for {' or '.join(given)}.")


def _from_table(table: DataTable, options: RoadFileOptions) -> Survey:
    _refuse_options(table.path, options, {"offsets"}, "no OpenCRG surface but a profile")
    if options.spacing:
        _refuse_options(table.path, options, {"station_column", "station_unit"}, "read by spacing")
        if not options.tracks:
            refuse_named_stations(table)
    stations = None if options.spacing else station_column(table, options)
    tracks = track_columns(table, stations, options)[::-1]  # the right-hand track has the lower y
    if stations is None:
        x, station_unit = (options.spacing or 0.0) * np.arange(len(table)), "m"
    else:
        x, station_unit = _stations(table, stations, options.station_unit)
    # Where stations are in another unit, metres are no natural guess for the elevations.
    assumed = "m" if station_unit in ("m", "km") else None
    units = [options.elevation_unit or track.unit or assumed for track in tracks]
    heights = [
        table.readings(track) * table.factor(track, "m", "elevation_unit", unit)
        for track, unit in zip(tracks, units, strict=True)
    ]
    order = np.argsort(x)
    profile = _profile(table.path, x[order], np.array(heights)[:, order])
    stated = bool(options.elevation_unit or all(track.unit for track in tracks))
    check_roughness(table.path, profile, stated)
    is_guessed = bool(stations and not (options.station_unit or stations.unit))
    warn_of_guessed_units(table.path, profile, stations=is_guessed, elevations=not stated)
    reading = f"stations in {station_unit}, elevations in {units[0]}"
    names = tuple(track.name for track in tracks)
    return Survey(profile, names, reading if stated else f"{reading} (the file does not say)")


def _stations(table: DataTable, column: Column, stated: str | None) -> tuple[Floats, str]:
    if not (stated or column.unit) and (word := _US_LENGTH.search(table.preamble)):
        raise InputError(
            f'{table.path} mentions "{word[0]}", but "{column.name}" has no unit. Set '
            f"{how_to_set('station_unit', 'ft', 'm')} and {how_to_set('elevation_unit', 'in')}."
        )
    unit = stated or column.unit or "m"
    x = _even_stations(table, column) * table.factor(column, "m", "station_unit", unit)
    if len(x) < 2:
        raise InputError(f"{table.path} has one point, and a profile needs two or more.")
    steps = np.diff(x) * (1 if x[-1] > x[0] else -1)
    if (steps <= 0).any():
        row = int(np.argmax(steps <= 0)) + 1
        before, typed = table.text(column)[row - 1 : row + 1]
        raise table.fault(
            row,
            f'station {typed} follows {before}, but "{column.name}" must only rise or only fall. '
            f"If the points are evenly spaced, set {how_to_set('spacing', '25 mm')} and tracks.",
        )
    low, high = _PLAUSIBLE_SPACING
    if not (stated or column.unit or len(x) < 50 or low <= np.median(steps) <= high):
        raise InputError(
            f"{table.path} does not state the unit of its stations, and points "
            f"{np.median(steps):.4g} m apart are not plausible. "
            f"Set {how_to_set('station_unit', 'm', 'mm', 'km', 'ft', 'mi')}."
        )
    return x, unit


def _even_stations(table: DataTable, column: Column) -> Floats:
    """The stations, made evenly spaced if they are uneven only by the rounding of their
    decimals."""
    typed = table.numbers(column)
    if len(typed) < 50 or np.abs(typed).max() > _FARTHEST:
        return typed
    sizes = (10.0**-decimals for decimals in range(6))
    last_digit = next(
        (size for size in sizes if np.allclose(typed / size, np.round(typed / size), 0, 1e-4)), 0
    )
    rows = np.arange(len(typed))
    step, start = np.polyfit(rows, typed, 1)
    offsets = np.abs(typed - start - step * rows).max()
    if not 0.01 * abs(step) < offsets < 0.55 * last_digit or np.ptp(typed) < 10 * last_digit:
        return typed
    warn(
        f'{table.path}: the stations in "{column.name}" are rounded to {last_digit:g}, and are '
        f"taken as evenly spaced, {abs(step):.5g} apart."
    )
    return np.asarray(round(start / step, 2) * step + step * rows)


def _profile(path: Path, x: Floats, heights: Floats) -> Profile:
    with about(path):
        if max(np.abs(x).max(), np.abs(heights).max()) > _FARTHEST:
            raise InputError(f"Stations and elevations must be within {_FARTHEST:,.0f} m of zero.")
        return Profile.from_points(x, heights)
