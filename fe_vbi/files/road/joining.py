"""Surveys of neighbouring stretches as one profile."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from fe_vbi.display import show
from fe_vbi.errors import InputError, warn
from fe_vbi.files.archive import with_members
from fe_vbi.files.paths import label_of
from fe_vbi.files.road.options import RoadFileOptions
from fe_vbi.files.road.plausibility import warn_of_gaps
from fe_vbi.files.road.reader import Survey, read_survey
from fe_vbi.road import Profile


def read_surveys(paths: Sequence[Path], options: RoadFileOptions) -> Survey:
    """One survey, or several: by their stations, or end to end if those start again in each.

    Each may have its own datum, so it is raised to meet the one before.
    """
    paths = with_members(paths)
    surveys = [read_survey(path, options) for path in paths]
    if len(surveys) == 1:
        return surveys[0]
    parts = [survey.profile for survey in surveys]
    if len({len(part.elevation) for part in parts}) > 1:
        raise InputError(f"{label_of(paths)} do not all have as many wheel tracks. Set tracks.")
    by_station = sorted(parts, key=lambda part: part.x[0])
    share_stations = all(_follows(before, after) for before, after in pairwise(by_station))
    parts = by_station if share_stations else parts
    x, heights = parts[0].x, parts[0].elevation
    for part in parts[1:]:
        stations = part.x if share_stations else part.x - part.x[0] + x[-1]
        overlap = slice(max(1, int(np.searchsorted(stations, x[-1], side="right"))))
        earlier = np.array([np.interp(stations[overlap], x, track) for track in heights])
        rise = (earlier - part.elevation[:, overlap]).mean(axis=1, keepdims=True)
        new = stations > x[-1] + 1e-6
        x, heights = np.r_[x, stations[new]], np.c_[heights, part.elevation[:, new] + rise]
    profile = Profile.from_points(x, heights)
    how = "by their stations" if share_stations else "end to end"
    warn(
        f"{label_of(paths)} are joined {how}, into {show(profile.length, 'position')}, and raised "
        "to meet. A real step between two of them is lost: add it to road.features."
    )
    warn_of_gaps(Path(label_of(paths)), profile)
    return Survey(profile, surveys[0].tracks, f"{surveys[0].reading}; joined {how}")


def _follows(before: Profile, after: Profile) -> bool:
    """Whether `after` goes on from `before`, overlapping under half of the shorter."""
    return bool(before.x[-1] - after.x[0] < min(before.length, after.length) / 2)
