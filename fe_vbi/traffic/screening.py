"""Which weigh-in-motion records can be believed.

The limits refuse only what no road vehicle can be. A real overload must stay, since the heaviest
trucks do most of the damage.
"""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.errors import InputError, warn
from fe_vbi.traffic.recording import Recording, Rejection
from fe_vbi.traffic.steer_axle import check_drift, check_level, steer_loads
from fe_vbi.traffic.trucks import USUAL_TRACK, Trucks
from fe_vbi.units import DAY

MOST_RECORDS = 5_000_000
UNREADABLE = np.inf  # marks a field that holds something other than a number

_AXLE_LOADS = 500.0, 400e3  # N
_SPACINGS = 0.4, 30.0  # m
_FASTEST = 250 / 3.6  # m/s
_SLOWEST = 1 / 3.6  # m/s: anything slower is a code for "not measured"
_GROSS_TOLERANCE = 0.1
_REPEATS_EARLIER = "it repeats an earlier record"
_LONGEST_CHANCE_RUN = 20  # records
_NOTABLE_SHARE = 0.05
_FEWEST_FOR_CLOCK_STEP = 30  # records

Texts = NDArray[np.str_]


@dataclass(frozen=True, eq=False)
class Records:
    """A file's records in SI units, unchecked. A blank is NaN; a field it lacks is None."""

    lines: Ints
    loads: Floats
    """(records, most axles): the axle loads, N."""
    spacings: Floats
    """(records, most axles − 1): the distance from each axle to the next, m."""
    axles: Floats | None = None
    gross: Floats | None = None
    time: Floats | None = None
    clock_step: float | None = None
    speed: Floats | None = None
    lane: Texts | None = None
    kind: Texts | None = None
    file: Ints | None = None
    """Each record's index into `files`, where several were read."""
    files: tuple[str, ...] = ()
    used: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    ignored: tuple[str, ...] = ()


def screen(records: Records, source: str) -> Recording:
    """Accept or reject each record. `source` names the file in messages."""
    if not len(records.lines):
        raise InputError(f"{source} holds no vehicle records.")
    loaded = np.nan_to_num(records.loads, posinf=1.0) != 0
    axles = (loaded * np.arange(1, loaded.shape[1] + 1)).max(axis=1)
    clock_step = _clock_step(records)
    faults = _faults(records, axles, clock_step)
    broken = np.array(list(faults.values()))
    bad, reasons = broken.any(axis=0), list(faults)
    files = [""] * int(bad.sum())
    if records.file is not None:
        files = [records.files[number] for number in records.file[bad]]
    rejections = zip(records.lines[bad].tolist(), broken[:, bad].argmax(0), files, strict=True)
    rejected = tuple(Rejection(line, reasons[first], file) for line, first, file in rejections)
    if repeats := [each for each in rejected if each.reason == _REPEATS_EARLIER]:
        warn(
            f"{source}: {len(repeats):,} records repeat earlier ones, as where files overlap, and "
            f"are counted once. The first is on {repeats[0].place}."
        )
    faulty = [each for each in rejected if each.reason != _REPEATS_EARLIER]
    _check_rejected_share(faulty, len(records.lines) - len(repeats), source)

    kept = np.flatnonzero(~bad)
    speed = np.full(len(kept), np.nan) if records.speed is None else records.speed[kept]
    lane, lanes = _numbered(
        np.full(len(kept), "all") if records.lane is None else records.lane[kept]
    )
    recording = Recording(
        vehicles=_vehicles(records, kept, axles[kept]),
        time=None if records.time is None else records.time[kept] - records.time[kept].min(),
        clock_step=clock_step,
        speed=np.where(speed >= _SLOWEST, speed, np.nan),
        lane=lane,
        lanes=lanes,
        rejected=rejected,
        columns_used=records.used,
        columns_ignored=records.ignored,
    )
    _check_scale(recording, source)
    if len(recording.outages):
        warn(
            f"{source} has no vehicle for over a day on {len(recording.outages)} occasion(s), "
            f"{recording.outages.sum() / DAY:.1f} days in all. The station is taken to have been "
            "off, so that time does not count towards the trucks per day."
        )
    return recording


def _faults(records: Records, axles: Ints, clock_step: float) -> dict[str, Bools]:
    """Each reason for rejection and the records that have it, the most telling reason first."""
    loads, spacings = records.loads, records.spacings
    is_axle = np.arange(loads.shape[1]) < axles[:, None]
    is_gap = is_axle[:, 1:]
    given = [f for f in (records.axles, records.gross, records.speed) if f is not None]
    unreadable = [np.isinf(f).reshape(len(axles), -1).any(1) for f in (loads, spacings, *given)]
    faults = {"a field is cut short or is not a number": np.any(unreadable, axis=0)}
    if records.time is not None:
        faults["the date or time is missing or impossible"] = ~np.isfinite(records.time)
    faults["there are fewer than two axles"] = axles < 2
    if records.axles is not None:
        faults["the axle count differs from the number of loads"] = (records.axles > 0) & (
            records.axles != axles
        )
    faults |= {
        "an axle load is missing or under 0.5 kN": (is_axle & ~(loads >= _AXLE_LOADS[0])).any(1),
        "an axle load is over 400 kN": (loads > _AXLE_LOADS[1]).any(1),
        "a spacing is missing or under 0.4 m": (is_gap & ~(spacings >= _SPACINGS[0])).any(1),
        "a spacing is over 30 m": (is_gap & (spacings > _SPACINGS[1])).any(1),
    }
    if records.gross is not None:
        total = np.where(np.isfinite(loads), loads, 0).sum(axis=1)
        faults["the gross weight is over 10 % from the sum of the axles"] = (records.gross > 0) & (
            np.abs(records.gross - total) > _GROSS_TOLERANCE * np.abs(total)
        )
    if records.speed is not None:
        faults["the speed is over 250 km/h"] = records.speed > _FASTEST
    if records.time is not None:
        rows, alike = np.arange(len(axles)), _earlier_alike(records, records.time)
        if not clock_step:
            faults["it repeats the record before it"] = alike == rows - 1
        faults[_REPEATS_EARLIER] = _in_repeated_run(alike) if clock_step else alike < rows
        if records.file is not None:  # A repeat in another file is never by chance.
            faults[_REPEATS_EARLIER] |= records.file[alike] != records.file
    return faults


def _earlier_alike(records: Records, time: Floats) -> Ints:
    """For each record, the latest earlier one with its time, lane and axles; or else itself."""
    keys = [_fingerprints(records.loads), _fingerprints(records.spacings), time.round(3)]
    if records.lane is not None:
        keys.append(np.unique(records.lane, return_inverse=True)[1].astype(float))
    order, rows = np.lexsort(keys), np.arange(len(time))
    is_repeat = np.all([key[order][1:] == key[order][:-1] for key in keys], axis=0)
    rows[order[1:][is_repeat]] = order[:-1][is_repeat]
    return rows


def _fingerprints(values: Floats) -> Floats:
    """A hash of each row: a sum with irrational weights, so that unlike rows differ."""
    weights = np.sqrt(np.arange(values.shape[1]) + np.pi)
    return np.asarray((np.nan_to_num(values).clip(-1e9, 1e9).round(3) * weights).sum(axis=1))


def _in_repeated_run(alike: Ints) -> Bools:
    """Whether each record is in a long run that repeats an earlier run.

    Under a coarse clock, single vehicles may be alike by chance, but a long run of them is not.
    """
    distance = np.arange(len(alike)) - alike
    run = np.cumsum(np.diff(distance, prepend=0) != 0)
    return (distance > _LONGEST_CHANCE_RUN) & (np.bincount(run)[run] > _LONGEST_CHANCE_RUN)


def _check_scale(recording: Recording, source: str) -> None:
    check_level(recording.vehicles, source)
    if recording.time is None:
        return
    loads, is_heavy = steer_loads(recording.vehicles)
    for number, name in enumerate(recording.lanes):  # Each lane has its own scale.
        rows = is_heavy & (recording.lane == number)
        where = f"{source}, {name}" if len(recording.lanes) > 1 else source
        check_drift(loads[rows], recording.time[rows] // DAY, where)


def _clock_step(records: Records) -> float:
    if records.time is None or records.clock_step is not None:
        return records.clock_step or 0.0
    time = records.time[np.isfinite(records.time)]
    if len(time) < _FEWEST_FOR_CLOCK_STEP:
        return 0.0
    steps = (DAY, 3600.0, 900.0, 60.0)
    return next((step for step in steps if not (np.round(time, 3) % step).any()), 0.0)


def _check_rejected_share(rejected: list[Rejection], records: int, source: str) -> None:
    if len(rejected) <= _NOTABLE_SHARE * records:
        return
    reason = Counter(r.reason for r in rejected).most_common(1)[0][0]
    place = next(r.place for r in rejected if r.reason == reason)
    cause = f"most often because {reason} (first on {place})"
    if len(rejected) == records:
        raise InputError(
            f"{source}: every record is rejected, {cause}. Check its format and units."
        )
    warn(
        f"{source}: {len(rejected):,} of {records:,} records are rejected, {cause}. The trucks "
        "among them are missing from the counts."
    )


def _vehicles(records: Records, kept: Ints, axles: Ints) -> Trucks:
    is_axle = np.arange(records.loads.shape[1]) < axles[:, None]
    behind = np.pad(np.nan_to_num(records.spacings[kept]), ((0, 0), (1, 0))).cumsum(axis=1)
    names = np.array([f"{count} axles" for count in range(axles.max() + 1)])[axles]
    if records.kind is not None:
        names = np.where(records.kind[kept] == "", names, records.kind[kept])
    kind, classes = _numbered(names)
    return Trucks(
        first=np.concatenate([[0], axles.cumsum()]),
        loads=records.loads[kept][is_axle],
        behind=behind[is_axle],
        track=np.full(len(kept), USUAL_TRACK),
        kind=kind,
        classes=classes,
    )


def _numbered(names: Texts) -> tuple[Ints, tuple[str, ...]]:
    """Each name's index among the distinct names, which are sorted with 10 after 9."""
    distinct, index = np.unique(names, return_inverse=True)
    order = np.argsort([re.sub(r"\d+", lambda n: n[0].zfill(20), name) for name in distinct])
    return np.argsort(order)[index], tuple(distinct[order].tolist())
