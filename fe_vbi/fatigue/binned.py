"""Rainflow of many histories side by side, into narrow bins of range. No history is kept.

Each bin holds its number of cycles and their Σ (S/S₁)ᵐ. Bins end where the S-N curve changes
slope, so its damage is exact. Sums at other slopes up to 5 move by under 0.01 %.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.compiled import kernel
from fe_vbi.fatigue import binned_loop
from fe_vbi.fatigue.binned_loop import (
    BITS,
    FEWEST_LEVELS,
    FLOOR,
    LATEST,
    LOW,
    LOWEST,
    PER_ONE_CYCLE_RANGE,
    STEPS_AT_ONCE,
    Fading,
    Loads,
    Open,
)
from fe_vbi.fatigue.sn import SNCurve
from fe_vbi.fatigue.spectrum import Spectrum, counted
from fe_vbi.lanes import LINE_BYTES, aligned_zeros

_OCTAVES = 20
_LINES_IN_A_VECTOR = 4  # of the cache, unless one holds all the histories
_FIRST_DEPTH = 136  # of the stacks. A power of two would have them share lines of the cache.
NO_LOADS: Loads = (np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0))


@dataclass(frozen=True, eq=False)
class Bins:
    """The bins of each history."""

    segments: Floats
    """(histories, levels, 3): each curve's parts from below. Level 0 is under the cut-off."""
    first: Ints
    """(histories,): the leading bits of the ranges in the lowest bin."""
    count: int
    """How many bins there are before the curve's levels split some."""

    @classmethod
    def of(cls, curves: Sequence[SNCurve], ceilings: Floats | None) -> "Bins":
        """Bins for ranges up to about `ceilings`. Without those, only damage is kept."""
        parts = {id(curve): curve for curve in curves}
        rising = {key: curve.segments[::-1] for key, curve in parts.items()}
        levels = 1 + max(map(len, rising.values()), default=1)
        tables = {
            key: [(0.0, own[0][1], 3.0), *own] + [(math.inf, 1.0, 3.0)] * (levels - 1 - len(own))
            for key, own in rising.items()
        }
        segments = np.array([tables[id(curve)] for curve in curves]).reshape(-1, levels, 3)
        if ceilings is None:
            return cls(segments, np.zeros(len(curves), np.int64), 1)
        return cls(segments, _leading_bits(ceilings / 2**_OCTAVES), _OCTAVES << BITS)

    def empty(self) -> Floats:
        """(histories, bins, 2): no cycles, and no Σ (S/S₁)ᵐ."""
        return np.zeros((len(self.first), self.count + self.segments.shape[1] - 1, 2))

    def damage(self, sums: Floats) -> Floats:
        """Each history's Miner sum."""
        return _damage(sums, np.ascontiguousarray(self._level_starts[:, 0]))

    def spectrum(self, sums: Floats, history: int, largest: float) -> Spectrum:
        """One history's cycles, each bin at its range of equal damage, and its `largest` as is."""
        used = np.flatnonzero(sums[history, :, 0])
        if not len(used):
            return Spectrum()
        number, power = sums[history, used].T
        levels = np.searchsorted(self._level_starts[history], used, side="right")
        _, one_cycle_range, slope = self.segments[history, levels].T
        number[-1] -= 1
        power[-1] -= (largest / one_cycle_range[-1]) ** slope[-1]
        kept = (number > 0) & (power > 0)
        ranges = one_cycle_range[kept] * (power[kept] / number[kept]) ** (1 / slope[kept])
        return counted(np.append(np.minimum(ranges, largest), largest), np.append(number[kept], 1))

    @cached_property
    def curves(self) -> Floats:
        """`segments` as the loop reads them. Spare levels are never reached."""
        spare = max(FEWEST_LEVELS - self.segments.shape[1], 0)
        curves = np.pad(self.segments, ((0, 0), (0, spare), (0, 0)), constant_values=np.nan)
        curves[..., PER_ONE_CYCLE_RANGE] **= -1
        return curves

    @cached_property
    def _level_starts(self) -> Ints:
        """(histories, levels − 1): the first bin of each level but the lowest."""
        bins = _leading_bits(self.segments[:, 1:, LOWEST]) - self.first[:, None]
        return bins.clip(0, self.count - 1) + np.arange(1, self.segments.shape[1])


def _leading_bits(ranges: Floats) -> Ints:
    return np.ascontiguousarray(ranges).view(np.int64) >> (52 - BITS)


@kernel
def _damage(sums: Floats, first_harmful: Ints) -> Floats:
    damage = np.empty(len(sums))
    for h in range(len(sums)):
        own = 0.0
        for place in range(np.uint64(first_harmful[h]), np.uint64(sums.shape[1])):
            own += sums[h, place, 1]
        damage[h] = own
    return damage


class BinnedCounter:
    """Counts by the four-point rule. Each cycle that closes is added to `sums`, `times` over.

    Histories are made and compared in the precision of `dtype`. The sums are always in double.
    """

    def __init__(
        self, bins: Bins, sums: Floats | None = None, dtype: Any = np.float64, times: int = 1
    ) -> None:
        self.bins, self.dtype, self._times = bins, dtype, float(times)
        self.sums = bins.empty() if sums is None else sums
        self._count, in_a_line = len(bins.first), LINE_BYTES // np.dtype(dtype).itemsize
        lines = 1 if self._count <= in_a_line else _LINES_IN_A_VECTOR
        lanes = lines * in_a_line
        vectors = -(-self._count // lanes)
        self._stacks = np.empty((vectors * lanes, _FIRST_DEPTH))
        self._stacks[:, :FLOOR] = np.nan
        self._open = Open(
            depths=np.zeros(vectors * lanes, np.int64),
            rising=np.zeros(vectors, np.int64),
            ends=aligned_zeros((3, vectors * lanes), dtype),
            values=aligned_zeros((STEPS_AT_ONCE + 2, lanes), dtype),
            lines=(0,) * lines,
        )

    def table(self, rows: Floats) -> Floats:
        """`rows` (n, histories) as (vectors, n, lanes), which is how `add_sums` takes them."""
        table = self.empty_table(len(rows))
        binned_loop.fill_table(np.ascontiguousarray(rows, float), table)
        return table

    def empty_table(self, rows: int) -> Floats:
        return aligned_zeros((len(self._open.rising), rows, self._open.values.shape[1]), self.dtype)

    def add(self, values: Floats) -> None:
        """Take the next `values` (steps, histories)."""
        table = self.table(values)
        self._take(np.empty((0, 0)), table, NO_LOADS, table, None)

    def add_sums(
        self,
        amounts: Floats,
        shapes: Floats,
        loads: Loads,
        table: Floats,
        fading: Fading | None = None,
    ) -> None:
        """Take the next steps without keeping them: `amounts` @ `shapes`, and `loads` on `table`.

        `amounts` is (steps, n). A term that it or `shapes` lacks counts as zero. Both `shapes` and
        `table` come from `self.table`.
        """
        if len(amounts):
            self._take(np.ascontiguousarray(amounts), shapes, loads, table, fading)

    def _take(
        self, amounts: Floats, shapes: Floats, loads: Loads, table: Floats, fading: Fading | None
    ) -> None:
        bins = self.bins.curves, self.bins.first, self.bins.count, self.sums
        fading = fading or (np.empty((0, 2), np.int64), np.empty((0, 0)), np.empty(0), table, 0.0)
        self._stacks = binned_loop.count(
            amounts, shapes, loads, table, fading, self._open, self._stacks, bins, self._times
        )

    def swings(self) -> Floats:
        """Each history's range, zero included, since this was last asked."""
        _, low, high = self._open.ends[:, : self._count]
        swings = np.subtract(high, low, dtype=float)
        self._open.ends[LOW:] = 0.0
        return swings

    def take_residue(self) -> Floats:
        """(reversals, histories): what is still open, each repeating its last. Counting restarts.

        Adding a residue in the place of its whole history closes the same cycles.
        """
        depths, rising, ends, values, _ = self._open
        is_rising = (rising[:, None] >> np.arange(values.shape[1]) & 1).ravel()[: self._count]
        latest = ends[LATEST, : self._count].astype(float)
        # A step back makes the latest value a reversal, so that it closes what it can.
        self.add((latest - (2 * is_rising - 1) * (1 + np.abs(latest)))[None])
        own = depths[: self._count, None]
        rows = np.minimum(np.arange(FLOOR, own.max(initial=FLOOR + 1)), own - 1)
        residue = np.take_along_axis(self._stacks[: self._count], rows, axis=1)
        residue[~np.isfinite(latest)] = np.nan  # NaN makes no reversal, but must be seen.
        depths[:] = 0
        return np.ascontiguousarray(residue.T)

    def close(self, residue: Floats) -> None:
        """Count a `residue` as that of a history that repeats."""
        self.add(np.concatenate([residue, residue]))
        self.take_residue()
