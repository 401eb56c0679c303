"""From what happens on the bridge to binned cycles at its probes. No history is kept."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.fatigue.binned import BinnedCounter, Bins
from fe_vbi.interaction.motion import Columns, Motion
from fe_vbi.interaction.ringing import NEGLIGIBLE, envelopes

_MOST_IN_DOUBLE = 32  # probes: one vector, so that single precision would save nothing
_MOST_INFLUENCES = 8_000_000  # at hand. Beyond this, each motion has those of its own stations.

Piece = Motion | Floats
"""A stretch of time: the motion, or else the probes' values (steps, probes)."""


@dataclass(frozen=True, eq=False)
class Recurring:
    """A stretch that is given `times` in one event. It is counted once, but for what stays open."""

    pieces: Sequence[Piece]
    times: int


class Recovery:
    """A counter, with each probe's response to the wheels and the modes in the counter's own form.

    Many probes of a vibrating bridge are recovered in single precision. A static history stays in
    double, since it has level stretches that rounding would fill with tiny cycles. `factors` are
    each probe's own, on its static response.
    """

    def __init__(
        self,
        basis: Basis,
        columns: Columns,
        bins: Bins,
        factors: Floats | None = None,
        like: Piece | Recurring | None = None,
    ) -> None:
        vibrates = isinstance(like, Motion) and like.modes.shape[1] > 0
        is_single = vibrates and len(columns.modal) > _MOST_IN_DOUBLE
        self.counter = BinnedCounter(bins, dtype=np.float32 if is_single else np.float64)
        self._basis, self._columns, self._factors = basis, columns, factors
        self._shapes = self.counter.table(columns.modal.T)
        self._shares: sparse.csr_array | None = None
        self._influences = self._shapes

    def count(self, pieces: Iterable[Piece | Recurring]) -> int:
        """Count them one after another, and say how many trucks lifted a wheel."""
        residues: dict[Recurring, Floats] = {}
        waiting: list[Floats] = []
        lifting = 0
        for piece in pieces:
            if isinstance(piece, Recurring):
                if piece not in residues:
                    residues[piece] = self._residue(piece)
                waiting.append(residues[piece])
                if len(waiting) * waiting[0].size > _MOST_INFLUENCES // 16:
                    self._add_waiting(waiting)
                continue
            self._add_waiting(waiting)
            lifting += self._add(piece, self.counter)
        self._add_waiting(waiting)
        return lifting

    @cached_property
    def _envelopes(self) -> Floats:
        return self.counter.table(envelopes(self._basis, self._columns.modal).T)

    def _add_waiting(self, waiting: list[Floats]) -> None:
        if waiting:
            self.counter.add(np.concatenate(waiting))
            waiting.clear()

    def _residue(self, recurring: Recurring) -> Floats:
        whole = self.counter
        counter = BinnedCounter(whole.bins, whole.sums, whole.dtype, recurring.times)
        for piece in recurring.pieces:
            self._add(piece, counter)
        return counter.take_residue()

    def _add(self, piece: Piece, counter: BinnedCounter) -> int:
        if not isinstance(piece, Motion):
            counter.add(piece)
            return 0
        if piece.shares.shape[0] * len(self._columns.modal) <= _MOST_INFLUENCES:
            self._add_motion(piece, counter)
        else:
            for part in piece.in_parts():
                self._add_motion(part.on_its_own_stations(), counter)
        return piece.lifting

    def _add_motion(self, piece: Motion, counter: BinnedCounter) -> None:
        if piece.shares is not self._shares:
            self._shares = piece.shares
            self._influences = counter.empty_table(piece.shares.shape[0])
            piece.fill_influences(self._columns, self._influences)
            if self._factors is not None:
                self._influences *= counter.table(self._factors[None])
        fading = (*piece.ringing, self._envelopes, NEGLIGIBLE) if piece.ringing else None
        counter.add_sums(piece.modes, self._shapes, (*piece.contacts,), self._influences, fading)
