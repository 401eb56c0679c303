"""A measured road: its file read once, and the bridge's place on it."""

import functools
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fe_vbi.display import show, shown_unit
from fe_vbi.errors import InputError, about, collect_warnings, warn
from fe_vbi.files.archive import archive_of
from fe_vbi.files.paths import label_of
from fe_vbi.files.road import RoadFileOptions, Survey
from fe_vbi.files.road.joining import read_surveys
from fe_vbi.files.road.plausibility import station_text
from fe_vbi.road import Profile
from fe_vbi.road.deck import fitted_levels, fitted_track_decay
from fe_vbi.road.measured import levelled, under_tyre

Extent = tuple[float, float]
_LONG_VEHICLE = 40.0  # m of measured road that is kept beyond the bridge by default
_SMOOTHEST_LEVEL = 1e-12  # m³


@dataclass(frozen=True)
class MeasuredRoad:
    """A file's `survey`, and its profile as a tyre has `felt` it: levelled, and smoothed by the
    tyre patch. Both keep the file's stations."""

    name: str
    survey: Survey
    felt: Profile
    warnings: tuple[str, ...]

    @functools.cached_property
    def fit(self) -> tuple[tuple[float, ...], float | None]:
        """Its level in each octave, m³, and the decay of its tracks' correlation if it has two."""
        with about(self.name):
            levels = fitted_levels(self.survey.profile)
            if levels.min() < _SMOOTHEST_LEVEL:
                raise InputError("it is too smooth to draw random roads from.")
            return tuple(levels.tolist()), fitted_track_decay(self.survey.profile)

    def under_bridge(
        self, bridge_start: float | None, deck_extent: Extent, *, has_approaches: bool = False
    ) -> Profile:
        """The profile with x = 0 at the first support."""
        station = self._first_support(bridge_start, deck_extent, has_approaches)
        first, last = np.array(self.felt.extent) - station
        uncovered = max(first - deck_extent[0], 0) + max(deck_extent[1] - last, 0)
        if has_approaches and uncovered > 0.05 * (deck_extent[1] - deck_extent[0]):
            warn(
                f"{self.name} leaves {show(uncovered, 'position')} of the deck uncovered, which "
                "takes the surface of the approaches. Check its units and road.bridge_start."
            )
        if bridge_start is None:
            place = show(station, "position", "{:.0f}".format)
            warn(
                f"The first support was put at station {place} of {self.name}. Another "
                "place on it can halve or double the life: give road.bridge_start, or sweep it."
            )
        return replace(self.felt, x=self.felt.x - station)

    def describe(
        self,
        bridge_start: float | None,
        deck_extent: Extent | None,
        *,
        has_approaches: bool = False,
    ) -> list[tuple[str, str]]:
        """The assumptions, as rows of a report."""
        first, last = self.felt.extent
        place = f"the deck ends up to {show(_LONG_VEHICLE, 'position')} before the profile does"
        if deck_extent or bridge_start is not None:
            station = self._first_support(bridge_start, deck_extent or (0.0, 0.0), has_approaches)
            place = f"first support at station {station_text(station)}"
        tracks = [f'"{name}"' for name in reversed(self.survey.tracks)]
        sides = "left, right" if len(tracks) > 1 else "under both"
        return [
            ("Road", f"measured, {self.name}: stations {_stretch(first, last)}"),
            ("Road file", f"{self.survey.reading}; datum and grade removed"),
            ("Bridge on the profile", place),
            ("Wheel tracks", f"{', '.join(tracks)}: {sides}"),
        ]

    def _first_support(
        self, bridge_start: float | None, deck_extent: Extent, has_approaches: bool
    ) -> float:
        """The file's station at the first support, m."""
        first, last = self.felt.extent
        if bridge_start is None:
            spare = self.felt.length - (deck_extent[1] - deck_extent[0])
            return last - min(_LONG_VEHICLE, spare / 2) - deck_extent[1]
        # With approaches, a survey may begin anywhere on the deck.
        earliest = first - deck_extent[1] if has_approaches else first
        if not earliest <= bridge_start <= last:
            raise InputError(
                f"road.bridge_start = {station_text(bridge_start)} is off the profile, whose "
                f"stations run from {_stretch(first, last)}."
            )
        return bridge_start


def _stretch(first: float, last: float) -> str:
    return f"{shown_unit('position').of(first):.2f} to {station_text(last)}"


def measured_road(
    paths: tuple[Path, ...], table: RoadFileOptions, tyre_patch: float
) -> MeasuredRoad:
    """Read the files, with the options in `table`. They are read again only if they have
    changed."""
    options = RoadFileOptions(**{key: getattr(table, key) for key in RoadFileOptions.model_fields})
    road = _read(paths, tuple(map(_version, paths)), options, tyre_patch)
    warn(*road.warnings)
    return road


def _version(path: Path) -> tuple[int, int] | None:
    path = archive_of(path) or path
    return (path.stat().st_mtime_ns, path.stat().st_size) if path.is_file() else None


@functools.lru_cache(maxsize=4)
def _read(
    paths: tuple[Path, ...], versions: object, options: RoadFileOptions, tyre_patch: float
) -> MeasuredRoad:
    with collect_warnings() as warnings:
        survey = read_surveys(paths, options)
    felt = under_tyre(levelled(survey.profile), tyre_patch)
    return MeasuredRoad(label_of(paths), survey, felt, tuple(warnings))
