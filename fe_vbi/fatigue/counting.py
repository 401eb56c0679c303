"""Rainflow counting (ASTM E1049) by the four-point rule, whole or in chunks."""

import numpy as np
from numpy.typing import ArrayLike

from fe_vbi.arrays import Floats
from fe_vbi.compiled import inline, kernel
from fe_vbi.errors import InputError
from fe_vbi.fatigue.sn import SNCurve
from fe_vbi.fatigue.spectrum import Spectrum, counted

_NOTHING: Floats = np.empty(0)


def rainflow(history: ArrayLike) -> Spectrum:
    """The cycles of a record. What does not close is left as half cycles (ASTM E1049).

    >>> rainflow([0, 50e6, 20e6, 40e6, 0]).cycles
    2.0
    """
    closed, residue = _count(_NOTHING, history, 0)
    halves = np.abs(np.diff(residue))
    counts = np.ones(closed.size + halves.size)
    counts[closed.size :] = 0.5
    return counted(np.concatenate((closed, halves)), counts)


def count_passage(history: ArrayLike) -> Spectrum:
    """The cycles of a passage that repeats, so that 0, +A, −B, 0 is one cycle of A + B."""
    values = _as_record(history)
    ranges, finite = _passage_ranges(values)
    if not finite:
        raise _not_finite(values, 0)
    return counted(ranges, np.ones(ranges.size))


def passage_damage(histories: ArrayLike, curve: SNCurve) -> tuple[Floats, Floats]:
    """The largest range and the Miner damage of each row of `histories`, a repeating passage.

    Like `SNCurve.damage`, it leaves the curve's threshold to the caller.
    """
    rows = np.ascontiguousarray(histories, dtype=float)
    if rows.ndim != 2:
        raise InputError(f"expected one history in each row, not an array of shape {rows.shape}")
    largest, damage = _row_damage(rows, np.array(curve.segments))
    if (wrong := np.flatnonzero(np.isnan(largest))).size:
        raise InputError(f"history {wrong[0] + 1}: {_not_finite(rows[wrong[0]], 0)}")
    return largest, damage


class RainflowCounter:
    """Counts a record chunk by chunk, keeping only the reversals that are still open."""

    def __init__(self) -> None:
        self._residue = _NOTHING
        self._rows = 0

    def add(self, chunk: ArrayLike) -> Spectrum:
        """Take the next values, and return the cycles that they close."""
        closed, self._residue = _count(self._residue, chunk, self._rows)
        self._rows += np.size(chunk)
        return counted(closed, np.ones(closed.size))

    def residue(self, *, closed: bool = False) -> Spectrum:
        """What is still open: as half cycles, or `closed` as if the whole record repeated."""
        if closed:
            return count_passage(self._residue)
        halves = np.abs(np.diff(self._residue))
        return counted(halves, np.full(halves.size, 0.5))


def _count(residue: Floats, chunk: ArrayLike, rows_before: int) -> tuple[Floats, Floats]:
    values = _as_record(chunk)
    closed, residue, finite = _chunk_ranges(residue, values)
    if not finite:
        raise _not_finite(values, rows_before)
    return closed, residue


def _as_record(history: ArrayLike) -> Floats:
    if np.ma.isMaskedArray(history):
        history = np.ma.filled(np.ma.asarray(history, dtype=float), np.nan)
    try:
        values = np.ascontiguousarray(history, dtype=float)
    except (TypeError, ValueError):
        raise InputError("a history must be a sequence of numbers") from None
    if values.ndim != 1:
        raise InputError(f"count one channel at a time, not an array of shape {values.shape}")
    return values


def _not_finite(values: Floats, rows_before: int) -> InputError:
    row = int(np.argmin(np.isfinite(values)))
    return InputError(
        f"row {rows_before + row + 1} of the history is {values[row]}: a gap could hide a range, "
        "so fill it or count the parts separately"
    )


@inline
def _all_finite(values: Floats) -> bool:
    finite = True
    for i in range(values.size):
        finite &= abs(values[i]) < np.inf
    return finite


@inline
def _append_reversals(points: Floats, size: int, values: Floats) -> int:
    """Extend the reversals in points[:size], whose last may yet move on. Returns the new size."""
    if values.size == 0:
        return size
    if size == 0:
        points[0] = values[0]
        size = 1
    top = size - 1
    last = points[top]
    heading = 0 if top == 0 else (1 if last > points[top - 1] else -1)
    # Written without branches, since the turns of a noisy record cannot be predicted.
    for i in range(values.size):
        value = values[i]
        move = (1 if value > last else 0) - (1 if value < last else 0)
        turned = (move != 0) & (move != heading)
        top += 1 if turned else 0
        heading = move if move != 0 else heading
        points[np.uint64(top)] = value
        last = value
    return top + 1


@inline
def _close_cycles(points: Floats, size: int, ranges: Floats, closed: int) -> tuple[int, int]:
    """Of reversals a, b, c, d, the pair b, c is a cycle if it lies within a to d.

    Its range goes to ranges[closed:] and the residue stays in `points`. Returns both sizes.
    """
    depth = 0
    for i in range(size):
        d = points[i]
        while depth >= 3:
            a, b, c = points[depth - 3], points[depth - 2], points[depth - 1]
            if min(b, c) < min(a, d) or max(b, c) > max(a, d):
                break
            ranges[closed] = abs(b - c)
            closed += 1
            depth -= 2
        points[depth] = d
        depth += 1
    return depth, closed


@inline
def _close_passage(values: Floats, points: Floats, ranges: Floats) -> int:
    """Count a repeating passage into `ranges`, and return the number of cycles."""
    size, closed = _close_cycles(points, _append_reversals(points, 0, values), ranges, 0)
    if size < 2:
        return closed
    # From the highest peak round to itself, all closes but the largest cycle.
    peak = np.argmax(points[:size])
    loop = np.concatenate((points[peak:size], points[: peak + 1]))
    size, closed = _close_cycles(points, _append_reversals(points, 0, loop), ranges, closed)
    ranges[closed] = points[0] - points[1]
    return closed + 1


@kernel
def _chunk_ranges(residue: Floats, values: Floats) -> tuple[Floats, Floats, bool]:
    points = np.empty(residue.size + values.size)
    points[: residue.size] = residue
    size = _append_reversals(points, residue.size, values)
    ranges = np.empty(size // 2)
    size, closed = _close_cycles(points, size, ranges, 0)
    return ranges[:closed], points[:size].copy(), _all_finite(values)


@kernel
def _passage_ranges(values: Floats) -> tuple[Floats, bool]:
    ranges = np.empty(values.size // 2 + 1)
    if not _all_finite(values):
        return ranges, False
    closed = _close_passage(values, np.empty(values.size + 1), ranges)
    return ranges[:closed].copy(), True


@inline
def _cycle_damage(stress_range: float, segments: Floats) -> float:
    """1/N = (S / S₁)ᵐ on the first segment that reaches down to S; S₁ fails in one cycle."""
    for k in range(segments.shape[0]):
        if stress_range >= segments[k, 0]:
            ratio, slope = stress_range / segments[k, 1], segments[k, 2]
            if slope == 3.0:
                return ratio**3
            return ratio**5 if slope == 5.0 else ratio**slope
    return 0.0


@kernel
def _row_damage(rows: Floats, segments: Floats) -> tuple[Floats, Floats]:
    largest, damage = np.zeros(rows.shape[0]), np.zeros(rows.shape[0])
    for row in range(rows.shape[0]):
        ranges, finite = _passage_ranges(rows[row])
        if not finite:
            largest[row] = np.nan
            continue
        for stress_range in ranges:
            largest[row] = max(largest[row], stress_range)
            damage[row] += _cycle_damage(stress_range, segments)
    return largest, damage
