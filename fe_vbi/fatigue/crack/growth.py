"""Cracks growing under a spectrum: one, or a million, each with its own stress and rate."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fe_vbi.arrays import Floats
from fe_vbi.compiled import kernel
from fe_vbi.fatigue.crack.geometry import Geometry
from fe_vbi.fatigue.crack.laws import GrowthLaw
from fe_vbi.fatigue.history import History
from fe_vbi.fatigue.power_law import ScaledSum
from fe_vbi.fatigue.spectrum import Spectrum

_TABLE_POINTS = 32768
_STRESS_REACH = 6.0  # the table serves stress factors from exp(−6) to exp(6)
_SIZE_REACH = 6.0  # and random initial sizes down to exp(−6) of the mean


@dataclass(frozen=True)
class Growth:
    """Growth per passage, tabulated against ln(K per unit stress), and the cells of crack size.

    The table sums the law over the spectrum, so a threshold acts on each cycle. A factor on the
    stress only shifts the place at which it is read.
    """

    initial: float
    edges: Floats
    """The crack sizes that bound the cells, m."""
    places: Floats
    """For each cell, the fractional row of `table` at the nominal stress."""
    places_per_log: float
    """The rows of `table` for a unit of ln K."""
    table: Floats
    """The growth in one passage, m."""

    @classmethod
    def of(
        cls,
        geometry: Geometry,
        law: GrowthLaw,
        spectrum: Spectrum,
        initial: float,
        final: float,
        cells: int = 800,
    ) -> Self:
        start = min(initial, 0.99 * final)
        smaller = start * np.exp(np.linspace(-_SIZE_REACH, 0, 300, endpoint=False))
        edges = np.append(smaller, np.geomspace(start, final, cells + 1))
        levels = np.log(geometry.intensity(np.sqrt(edges[1:] * edges[:-1])))
        lowest, highest = levels.min() - _STRESS_REACH, levels.max() + _STRESS_REACH
        table = ScaledSum(law.segments, spectrum)(
            np.exp(np.linspace(lowest, highest, _TABLE_POINTS))
        )
        places_per_log = (_TABLE_POINTS - 1) / (highest - lowest)
        return cls(initial, edges, (levels - lowest) * places_per_log, places_per_log, table)

    @property
    def final(self) -> float:
        return float(self.edges[-1])


class Cracks:
    """Cracks of size `initial` at the age `start`, with factors on their stress and their rate."""

    def __init__(
        self,
        growth: Growth,
        history: History,
        stress: ArrayLike = 1.0,
        rate: ArrayLike = 1.0,
        initial: ArrayLike | None = None,
        start: float = 0.0,
    ) -> None:
        sizes = growth.initial if initial is None else initial
        stresses, self._rates, sizes = np.broadcast_arrays(np.atleast_1d(stress), rate, sizes)
        self._growth, self._history = growth, history
        self._shifts = np.log(stresses) * growth.places_per_log
        self._numbers = np.arange(growth.edges.size, dtype=float)
        self._start = self._latest = (start, np.interp(sizes, growth.edges, self._numbers))

    @cached_property
    def failure_ages(self) -> Floats:
        """The age at which each crack reaches the final size; infinite for one that stops."""
        return self._grow(*self._start, np.inf)[1]

    def sizes(self, age: float | Floats) -> Floats:
        """The size of each at `age`, at most the final size. Rising ages cost least."""
        since, positions = self._latest if np.all(age >= self._latest[0]) else self._start
        positions = self._grow(since, positions, age)[0]
        if isinstance(age, float) and age >= since:
            self._latest = age, positions
        return np.interp(positions, self._numbers, self._growth.edges)

    def _grow(
        self, since: float, positions: Floats, until: float | Floats
    ) -> tuple[Floats, Floats]:
        growth, positions = self._growth, positions.copy()
        widths = np.diff(growth.edges)
        ages = np.where(positions >= widths.size, since, np.inf)
        for piece in self._history.pieces:
            if piece.end <= since or np.all(piece.start >= until):
                continue
            before = piece.passages(since)
            passages = np.maximum(piece.passages(until) - before, 0.0) * self._rates
            shifts = self._shifts + np.log(piece.load_factor) * growth.places_per_log
            used = _advance(positions, passages, shifts, growth.places, widths, growth.table)
            failed = np.isinf(ages) & (positions >= widths.size)
            ages[failed] = piece.age_after(before + used[failed] / self._rates[failed])
        return positions, ages


@kernel
def _advance(
    positions: Floats,
    passages: Floats,
    shifts: Floats,
    places: Floats,
    widths: Floats,
    table: Floats,
) -> Floats:
    """Move each crack through the cells, in place, and return the passages that it used."""
    used = np.zeros(positions.size)
    last = table.size - 1.001
    for crack in range(positions.size):
        position, spent = positions[crack], 0.0
        for cell in range(int(position), widths.size):
            place = min(max(places[cell] + shifts[crack], 0.0), last)
            row = int(place)
            per_passage = table[row] + (place - row) * (table[row + 1] - table[row])
            if per_passage <= 0:
                break
            needed = (cell + 1 - position) * widths[cell] / per_passage
            if spent + needed > passages[crack]:
                position += (passages[crack] - spent) * per_passage / widths[cell]
                spent = passages[crack]
                break
            position, spent = cell + 1.0, spent + needed
        positions[crack], used[crack] = position, spent
    return used
