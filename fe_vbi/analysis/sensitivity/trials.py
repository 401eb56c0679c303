"""Each trial gives the stress at some details with one change of the model, over that without it.

Bearings, mesh and slab are compared by static crossings, which need no modes.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from fe_vbi import progress
from fe_vbi.analysis.basis import build_basis
from fe_vbi.analysis.inventory.histories import reading
from fe_vbi.analysis.pipeline.events import for_crossings
from fe_vbi.analysis.pipeline.loading import Loading, Shown
from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.bridge import Location
from fe_vbi.bridge.alternatives import Alternative
from fe_vbi.bridge.base import BridgeTable
from fe_vbi.bridge.damping import MOST_MODES
from fe_vbi.bridge.structure import Structure
from fe_vbi.disk_cache import entry_path, read_entry, write_entry
from fe_vbi.errors import Error, collect_warnings, warn
from fe_vbi.fatigue import count_passage
from fe_vbi.interaction import cross
from fe_vbi.interaction.passage import static_in_time
from fe_vbi.opensees.cache import cached_influence

_MOST_NODES_TO_SOLVE_AGAIN = 6000
_MOST_ADDED_MODES = 15
_SETTLED = 0.015  # of a stress: if the upper half of the modes adds less, more are not sought


class Trial(NamedTuple):
    """One `change` of the model, and the `cure`: advice for a user whose lives depend on it."""

    change: str
    cure: str
    stress_ratios: dict[str, float]
    """By detail: the equivalent range with the change over that without it."""


@dataclass(frozen=True, eq=False)
class Trials:
    """The trials of a bridge whose basis was built for `locations`."""

    bridge: BridgeTable
    locations: Sequence[Location]
    loading: Loading
    shown: Shown | None
    names: Sequence[str]
    """The details to compare."""
    read: Callable[[BridgeTable], Structure]
    """A function from a bridge's table to its structure, with gauges at those details."""

    def __iter__(self) -> Iterator[Trial]:
        for alternative in self.bridge.alternatives(len(self.loading.basis.geometry.points)):
            yield from attempt(alternative.change, partial(self._static_trial, alternative))
        is_chosen = self.bridge.modes or self.bridge.cutoff
        if not (is_chosen or self.loading.impact_factor) and self._listed and self.shown:
            yield from attempt("more modes", self._modes_trial)

    @cached_property
    def _listed(self) -> list[str]:
        """The names of the details that the basis itself reads."""
        return [each.name for each in self.loading.basis.responses if each.name in self.names]

    def _static_trial(self, alternative: Alternative) -> Trial:
        """The trial of another model. Its ranges are cached, since meshing it is slow.

        The cache key holds the project's own ranges, which change with the loading and with any
        file that the bridge reads.
        """
        own = self._own_static_ranges
        path = entry_path("trial", self.bridge, self.locations, alternative.change, own)
        if not (entry := read_entry(path)):
            structure = self.read(self.bridge.replace(**alternative.keys))
            ranges = self._static_ranges(self._static_basis(alternative.amend(structure)))
            entry = write_entry(path, stresses=np.array([ranges.get(name, 0.0) for name in own]))
        other = dict(zip(own, entry["stresses"].tolist(), strict=True))
        return Trial(alternative.change, alternative.cure, ratios_of(other, own))

    @cached_property
    def _own_static_ranges(self) -> dict[str, float]:
        if len(self._listed) == len(self.names):
            return self._static_ranges(self.loading.basis)
        return self._static_ranges(self._static_basis(self.read(self.bridge)))

    def _static_basis(self, structure: Structure) -> Basis:
        return replace(
            for_crossings(self.loading.basis, 0, modes=0),
            deck=structure.deck,
            deck_shapes=np.zeros((len(structure.deck.points), 0)),
            responses=tuple(gauge.response for gauge in structure.gauges),
            modal_response=np.zeros((len(structure.gauges), 0)),
            influence=cached_influence(structure),
        )

    def _static_ranges(self, basis: Basis) -> dict[str, float]:
        surface = self._surface(basis)
        histories = [static_in_time(surface, each)[1] for each in self.loading.crawls()]
        return equivalent_ranges(basis, np.vstack(histories), self.names)

    def _modes_trial(self) -> Trial:
        """The trial of more modes. A slow model is first tried with half of its modes.

        If halving them changes little, more are not solved.
        """
        basis, advice = self.loading.basis, "Raise bridge.cutoff until the life stops moving."
        own, count = self._dynamic_ranges(basis), len(basis.frequencies_hz)
        is_small = len(basis.geometry.points) <= _MOST_NODES_TO_SOLVE_AGAIN
        if count > 1 and not (is_small and self.bridge.is_cached):
            ratios = ratios_of(self._dynamic_ranges(basis.with_modes(count // 2)), own)
            if all(abs(ratio - 1) < _SETTLED for ratio in ratios.values()):
                return Trial(f"half the modes, {count // 2} of {count}", advice, ratios)
        more = min(count + min(count, _MOST_ADDED_MODES), MOST_MODES)
        with_more = build_basis(self.bridge.replace(modes=more), self.locations)
        change = f"more modes, {len(with_more.frequencies_hz)} for {count}"
        return Trial(change, advice, ratios_of(self._dynamic_ranges(with_more), own))

    def _dynamic_ranges(self, basis: Basis) -> dict[str, float]:
        assert self.shown is not None
        if basis is self.loading.basis:
            return equivalent_ranges(basis, self.shown.crossing.responses, self.names)
        crossing = cross(self._surface(basis), self.shown.passages, self.loading.solver)
        return equivalent_ranges(basis, crossing.responses, self.names)

    def _surface(self, basis: Basis) -> Basis:
        return reading(self.loading, basis).surface


def equivalent_ranges(basis: Basis, histories: Floats, names: Sequence[str]) -> dict[str, float]:
    """For each of the `names`, the range of one cycle that does the damage of its history."""
    return {
        response.name: count_passage(history).equivalent_range(cycles=1)
        for response, history in zip(basis.responses, histories.T, strict=True)
        if response.name in names
    }


def ratios_of(other: dict[str, float], own: dict[str, float]) -> dict[str, float]:
    return {name: other[name] / own[name] for name in own if own[name] and other.get(name)}


def attempt(change: str, trial: Callable[[], Trial]) -> Iterator[Trial]:
    """Yield the trial, or warn if it fails, so that the run's own results stand."""
    try:
        # The warnings of a model that the user did not ask for would only confuse.
        with collect_warnings(), progress.step(f"Trying {change}"), progress.listening(None):
            result = trial()
    except Error as error:
        warn(f"The lives could not be tried with {change}. {error}")
    else:
        yield result
