"""Single crossings read at places that the run's own basis lacks, such as the worst welds."""

from collections.abc import Sequence
from copy import copy

from fe_vbi.analysis.pipeline.loading import Loading, Shown
from fe_vbi.basis import Basis
from fe_vbi.interaction import Passage

_MOST_CRAWLS = 4


def reading(loading: Loading, basis: Basis) -> Loading:
    """The loading, only to `cross` another basis of its bridge, with any rails laid on that."""
    other = copy(loading)
    if basis is not loading.basis:
        is_on_deck = loading.surface is loading.basis
        other.surface = basis if is_on_deck else type(loading)(loading.project, basis).surface
    return other


def heavy_passages(loading: Loading, shown: Shown | None) -> list[Sequence[Passage]]:
    """The crossing that is shown, and under a stream each lane's heaviest truck, since a weld may
    feel only one lane."""
    crawls = loading.crawls()[:_MOST_CRAWLS]
    if shown is None:
        return crawls
    return [shown.passages, *(crawls if loading.project.stream else ())]
