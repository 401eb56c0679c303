"""Rainflow over a stream's joined history, in constant memory."""

from collections.abc import Iterable, Sequence

from fe_vbi.arrays import Floats
from fe_vbi.fatigue import Accumulator, RainflowCounter, SNCurve, Spectrum


def count_joined(
    stretches: Iterable[tuple[int, Floats]], curves: Sequence[SNCurve | None], trucks: int
) -> list[Spectrum]:
    """Each response's cycles per truck, from pairs of its index and the next stretch of history.

    The stream is taken to repeat, which closes its residue. Damage on `curves` is kept exactly.
    """
    counters = [RainflowCounter() for _ in curves]
    totals = [Accumulator(curve) for curve in curves]
    for response, stretch in stretches:
        totals[response].add(counters[response].add(stretch))
    for counter, total in zip(counters, totals, strict=True):
        total.add(counter.residue(closed=True))
    return [total.spectrum().scaled(counts=1 / trucks) for total in totals]
