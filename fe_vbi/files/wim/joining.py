"""The records of several files as those of one."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError, warn
from fe_vbi.traffic.recording import DAY
from fe_vbi.traffic.screening import Records

_MOST_COMPARED = 400  # files


def joined(parts: Sequence[Records], names: Sequence[str]) -> Records:
    """The files' records, one file after another. A field that only some give is blank in the
    rest."""
    if len(parts) == 1:
        return parts[0]
    for field, what in (("time", "times"), ("lane", "lanes")):
        has = [getattr(part, field) is not None for part in parts]
        if any(has) and not all(has):
            raise InputError(
                f"{names[has.index(True)]} has {what} and {names[has.index(False)]} has none, so "
                "they cannot be joined."
            )
    if len(parts) <= _MOST_COMPARED and parts[0].time is not None:
        _warn_of_overlap(parts, names)
    width = max(part.loads.shape[1] for part in parts)

    def field_of(name: str, blank: float | str = np.nan) -> Any:
        given = [getattr(part, name) for part in parts]
        if all(values is None for values in given):
            return None
        pairs = zip(given, parts, strict=True)
        return np.concatenate([np.full(len(p.lines), blank) if v is None else v for v, p in pairs])

    return replace(
        parts[0],
        loads=np.concatenate([padded(part.loads, width) for part in parts]),
        spacings=np.concatenate([padded(part.spacings, width - 1) for part in parts]),
        clock_step=max((part.clock_step for part in parts if part.clock_step), default=None),
        kind=field_of("kind", ""),
        file=np.repeat(np.arange(len(parts)), [len(part.lines) for part in parts]),
        files=tuple(names),
        ignored=tuple(dict.fromkeys(name for part in parts for name in part.ignored)),
        **{name: field_of(name) for name in ("lines", "axles", "gross", "time", "speed", "lane")},
    )


def padded(values: Floats, width: int) -> Floats:
    """The array with columns of NaN added, up to this `width`."""
    return np.pad(values, ((0, 0), (0, width - values.shape[1])), constant_values=np.nan)


def _warn_of_overlap(parts: Sequence[Records], names: Sequence[str]) -> None:
    """Warn of two files that cover the same time in the same lanes, with different vehicles."""
    times = [np.asarray(part.time) for part in parts]
    known = [time[~np.isnan(time)] for time in times]
    spans = [(time.min(), time.max()) if time.size else (0.0, 0.0) for time in known]
    for one, other in combinations(range(len(parts)), 2):
        start, end = max(spans[one][0], spans[other][0]), min(spans[one][1], spans[other][1])
        if end <= start or not _share_a_lane(parts[one], parts[other]):
            continue
        shared = [times[n][(times[n] >= start) & (times[n] <= end)] for n in (one, other)]
        fewer, more = sorted(shared, key=len)
        if len(fewer) > 1 and np.isin(fewer, more).mean() < 0.5:
            warn(
                f"{names[one]} and {names[other]} cover the same {(end - start) / DAY:.3g} days "
                "with different vehicles, and their traffic is added together. If each has a "
                "clock of its own, give the records their dates."
            )
            return


def _share_a_lane(one: Records, other: Records) -> bool:
    return one.lane is None or other.lane is None or bool(np.isin(one.lane, other.lane).any())
