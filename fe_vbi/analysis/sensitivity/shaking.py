"""Trials for the places whose life is set by vibration, which no static crossing can give."""

from collections.abc import Iterator, Sequence

import numpy as np

from fe_vbi.analysis.inventory.histories import heavy_passages, reading
from fe_vbi.analysis.results import Results
from fe_vbi.analysis.sensitivity.trials import Trial, attempt, equivalent_ranges, ratios_of
from fe_vbi.analysis.vibration import is_shaken
from fe_vbi.basis import Basis

_DAMPING_CURE = "Measure the damping, and give it as bridge.damping."
_MODES_CURE = "So more modes may move it too: raise bridge.cutoff until the life stops moving."


def vibration_trials(results: Results, tried: Sequence[str]) -> Iterator[Trial]:
    """Twice the damping; and half the modes for welds, which the trial of more modes leaves out."""
    for basis, details in (
        (results.basis, results.details),
        (results._worst_welds, results.inventory),
    ):
        names = [detail.name for detail in details if detail.name in tried and is_shaken(detail)]
        if basis and names:
            yield from _trials(results, basis, names)


def _trials(results: Results, basis: Basis, names: Sequence[str]) -> Iterator[Trial]:
    loading, own = results._loading, dict[str, float]()
    assert loading
    passages = heavy_passages(loading, results._shown)

    def ranges(of: Basis) -> dict[str, float]:
        other = reading(loading, of)
        return equivalent_ranges(of, np.vstack([other.cross(p).responses for p in passages]), names)

    def trial(change: str, cure: str, other: Basis) -> Iterator[Trial]:
        def compared() -> Trial:
            own.update(own or ranges(basis))
            return Trial(change, cure, ratios_of(ranges(other), own))

        return attempt(change, compared)

    yield from trial(
        "twice the damping", _DAMPING_CURE, basis.with_damping(2 * basis.damping_matrix)
    )
    if basis is not results.basis and (count := len(basis.frequencies_hz)) > 1:
        change = f"half the modes, {count // 2} of {count}"
        yield from trial(change, _MODES_CURE, basis.with_modes(count // 2))
