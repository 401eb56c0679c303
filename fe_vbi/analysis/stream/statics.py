"""A stream at a crawl, as events. A block runs from one truck's arrival to another's."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from fe_vbi.analysis.pipeline.events import Driven, block_size
from fe_vbi.analysis.pipeline.recovery import Piece, Recurring
from fe_vbi.analysis.pipeline.store import basis_hash
from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis
from fe_vbi.compiled import kernel
from fe_vbi.hashing import content_hash
from fe_vbi.interaction.motion import Motion, rolling_contacts
from fe_vbi.interaction.packing import pack_shares, pack_stations
from fe_vbi.traffic.static import Placed, Timeline, histories

_TRUCKS_IN_A_BLOCK = 2000
_STEPS_AT_ONCE = 2**14
_FEWEST_ALIKE = 4  # for which counting once is worth its bookkeeping
MOST_WITHOUT_FORCES = 8  # responses, whose own influence lines are quicker than the wheels' forces


@dataclass(frozen=True, eq=False)
class StaticStream:
    placed: Placed
    line: Timeline
    factor: float
    is_for_any_probe: bool = False
    """Whether to give the wheels' forces, and not the values of the basis's own responses."""
    is_joined = True

    @property
    def size(self) -> int:
        return len(self.placed.arrivals)

    samples = size

    def per_event(self, binned_probes: int | None) -> int:
        return block_size(_TRUCKS_IN_A_BLOCK, self.size)

    def key(self, basis: Basis) -> str:
        return content_hash((basis_hash(basis), self, self.per_event(1)))

    def drive(self, basis: Basis, passages: range, is_binned: bool) -> Driven:
        """Like trucks that have the bridge to themselves are given as one recurring stretch."""
        trucks = np.arange(passages.start, passages.stop)
        # Stretches overlap by a step, so that none is empty. A repeated value makes no cycle.
        starts = self.line.start[passages.start : passages.stop + 1].astype(np.int64).tolist()
        starts += [self.line.steps - 1] * (passages.stop == self.size)
        pieces = _Wheels(self, basis, starts).motions if self.is_for_any_probe else self._values
        kinds, done = self._kinds(trucks), 0
        counts, recurring = np.bincount(kinds).tolist(), {}
        for n, kind in enumerate(kinds.tolist()):
            if kind == 0 or counts[kind] < _FEWEST_ALIKE:
                continue
            if done < n:
                yield from pieces(range(starts[done], starts[n] + 1))
            if kind not in recurring:
                own = tuple(pieces(range(starts[n], starts[n + 1] + 1)))
                recurring[kind] = Recurring(own, counts[kind])
            yield recurring[kind]
            done = n + 1
        if done < len(trucks):
            yield from pieces(range(starts[done], starts[-1] + 1))

    def _kinds(self, trucks: Ints) -> Ints:
        """0 for a truck that shares the bridge, and one number for those that do the same alone."""
        line, arrivals = self.line, self.placed.arrivals
        follows = (trucks > 0) & (line.all_gone[trucks - 1] > np.floor(line.start[trucks]))
        next_start = np.floor(line.start[np.minimum(trucks + 1, self.size - 1)])
        is_followed = (trucks < self.size - 1) & (line.all_gone[trucks] > next_start)
        kinds = np.zeros(len(trucks), np.int64)
        for trait in (
            arrivals.row[trucks],
            self.placed.line[trucks],
            self.placed.x_per_metre[trucks],
            line.metres[trucks].round(12),
            line.start[trucks] % 1,
        ):
            kinds = kinds * len(trucks) + np.unique(trait, return_inverse=True)[1]
            kinds = np.unique(kinds, return_inverse=True)[1]
        return np.where(follows | is_followed, 0, kinds + 1)

    def _values(self, steps: range) -> Iterator[Piece]:
        """The reversals of the basis's own responses, each repeating its last."""
        each = (_reversals(history) for _, history in histories(self.placed, self.line, steps))
        while of_responses := list(islice(each, len(self.placed.ordinates))):
            values = np.empty((max(map(len, of_responses)), len(of_responses)))
            for column, own in zip(values.T, of_responses, strict=True):
                column[: len(own)], column[len(own) :] = own, own[-1]
            yield self.factor * values
        if not len(self.placed.ordinates):
            yield np.empty((1, 0))


class _Wheels:
    """Those that are on the deck in a block. In step n each is at x + (n − start)·travel."""

    def __init__(self, stream: StaticStream, basis: Basis, starts: list[int]) -> None:
        placed, self._line = stream.placed, stream.line
        which = self._line.on_deck(starts[0], starts[-1] - starts[0] + 2)
        trucks = placed.arrivals.trucks.take(placed.arrivals.row[which])
        own = np.arange(len(which)).repeat(2 * np.diff(trucks.first))
        self._truck = truck = which[own]
        per_metre = placed.x_per_metre[truck]
        self._x = np.where(per_metre > 0, *placed.extent) - trucks.behind.repeat(2) * per_metre
        self._travel = self._line.metres[truck] * per_metre
        self._load = stream.factor * trucks.loads.repeat(2) / 2
        y = placed.arrivals.y[truck] + np.resize([-0.5, 0.5], len(own)) * trucks.track[own]
        lines, line = np.unique(y, return_inverse=True)
        self._track_x, ends = pack_stations(tuple(map(basis.track, lines.tolist())))
        self._stations: Ints = ends[line] + np.array([2, -2])  # A crawl has no ramps.
        self._shares = pack_shares(basis, lines.tolist())

    def motions(self, steps: range) -> Iterator[Piece]:
        for first in steps[::_STEPS_AT_ONCE]:
            count = min(_STEPS_AT_ONCE, steps.stop - first)
            on = self._line.on_deck(first, count)
            own = slice(*self._truck.searchsorted([on[0], on[-1] + 1])) if len(on) else slice(0)
            travel = self._travel[own]
            x = self._x[own] + (first - self._line.start[self._truck[own]]) * travel
            wheels = self._stations[own], x, travel, self._load[own]
            contacts = rolling_contacts(self._track_x, *wheels, count)
            yield Motion(self._shares, contacts, np.empty((count, 0)))


@kernel
def _reversals(history: Floats) -> Floats:
    """The ends of a history and its turning points, which are all that rainflow needs."""
    kept, count = np.empty(len(history) + 1), 1
    kept[0] = history[0]
    for n in range(1, len(history) - 1):
        if (history[n] > history[n - 1]) != (history[n + 1] > history[n]):
            kept[count] = history[n]
            count += 1
    kept[count] = history[-1]
    return kept[: count + 1]
