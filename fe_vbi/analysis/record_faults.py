"""Faults of a strain gauge that would be counted as load: spikes, clipping and a shifted zero."""

import numpy as np

from fe_vbi.arrays import Floats, Ints

_FEWEST_READINGS = 100
_SUDDEN = 10  # times the change that 1 reading in 100 exceeds
_LEVEL_READINGS = 500  # on each side of a jump, to tell a new zero from a passing load
_MOST_SHIFTS = 50


def spikes(values: Floats) -> Ints:
    """The rows that stand out, alone or in pairs, by over half the range of the other readings."""
    if not _has_jumps(values):
        return np.empty(0, dtype=int)
    from scipy.ndimage import median_filter

    smooth = median_filter(values, 5, mode="mirror")
    offsets = np.abs(values - smooth)
    least = max(0.5 * np.ptp(smooth), _SUDDEN * np.quantile(offsets, 0.99))
    return np.flatnonzero(offsets > least)


def shifts(values: Floats) -> list[tuple[int, float]]:
    """Each reading at which the level jumps and stays, and by how much."""
    if not _has_jumps(values):
        return []
    steps = np.diff(values)
    sizes = np.abs(steps)
    least = max(0.2 * np.ptp(values), _SUDDEN * np.quantile(sizes, 0.99))
    jumps = np.flatnonzero(sizes > least) + 1
    if len(jumps) > _MOST_SHIFTS:  # The record is made of steps.
        return []
    zero_shifts = []
    for row in jumps.tolist():
        before, after = values[max(row - _LEVEL_READINGS, 0) : row], values[row:][:_LEVEL_READINGS]
        level_change, step = float(np.median(after) - np.median(before)), float(steps[row - 1])
        if min(len(before), len(after)) >= 10 and abs(level_change - step) < abs(step) / 2:
            zero_shifts.append((row, step))
    return zero_shifts


def clipped(values: Floats) -> Ints:
    """The rows at which the gauge ran out of range: flat at an extreme, and steep beside it."""
    if len(values) < _FEWEST_READINGS:
        return np.empty(0, dtype=int)
    limits = [np.flatnonzero(values == limit) for limit in (values.max(), values.min())]
    flat = [rows for rows in limits if _is_clipped(values, rows)]
    return np.sort(np.concatenate(flat)) if flat else np.empty(0, dtype=int)


def _is_clipped(values: Floats, rows: Ints) -> bool:
    if not 3 <= len(rows) < len(values) / 3:  # More than that is the unloaded level.
        return False
    run = max(np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1), key=len)
    steps = np.abs(np.diff(values))
    first, last = max(run[0] - len(run), 0), min(run[-1] + len(run), len(values) - 1)
    # A logger that repeats each reading holds its neighbours just as long.
    beside = np.r_[steps[first : run[0]], steps[run[-1] : last]]
    if len(run) < 3 or np.mean(beside > 0) <= 0.5:
        return False
    # A smooth peak rounds to one value too, but then falls by only a few steps of the logger.
    fall = np.abs(values[[first, last]] - values[run[0]]).max()
    return bool(fall > 20 * steps[steps > 0].min())


def _has_jumps(values: Floats) -> bool:
    """Whether any step between readings is large. This quick test spares most records the rest."""
    is_long = len(values) >= _FEWEST_READINGS
    return is_long and bool(np.abs(np.diff(values)).max() > 0.2 * np.ptp(values))
