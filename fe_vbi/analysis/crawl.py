"""The same traffic at a crawl, which tells how much of a stress is vibration and not weight."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from fe_vbi.analysis.pipeline.loading import SLOPE_THREE, Loading
from fe_vbi.analysis.pipeline.probes import count_probes
from fe_vbi.arrays import Floats
from fe_vbi.errors import collect_warnings
from fe_vbi.fatigue import Spectrum, count_passage
from fe_vbi.interaction.motion import Columns, static_motion
from fe_vbi.interaction.passage import static_in_time

_NO_STRESS = 1e3  # Pa: an equivalent static range under this has no meaningful factor


def is_dynamic(loading: Loading) -> bool:
    """Whether the vehicles are coupled to the bridge, and not given an impact factor."""
    flow = loading.project.stream or loading.project.railway
    return flow is None or flow.impact_factor is None


def vibration_factors(
    loading: Loading, columns: Columns, spectra: Sequence[Spectrum]
) -> list[float | None]:
    """The `vibration_factor` of each probe, whose cycles under the loading are `spectra`."""
    if not is_dynamic(loading):
        return [None] * len(spectra)
    static = _damage_at_a_crawl(loading, columns).tolist()
    return [vibration_factor(*pair) for pair in zip(spectra, static, strict=True)]


def vibration_factor(spectrum: Spectrum, static_damage: float) -> float | None:
    """(Σ n S³ with the dynamics / Σ n S³ at a crawl)^⅓. `static_damage` is on `SLOPE_THREE`."""
    if static_damage <= SLOPE_THREE.damage(Spectrum(np.array([_NO_STRESS]), np.ones(1))):
        return None
    return float(np.cbrt(SLOPE_THREE.damage(spectrum) / static_damage))


def _damage_at_a_crawl(loading: Loading, columns: Columns) -> Floats:
    """(probes,): Miner's sum of the mean passage on `SLOPE_THREE`, with any vehicles that meet."""
    project, curves = loading.project, [SLOPE_THREE] * len(columns.modal)
    if flow := project.stream or project.railway:
        table = {"stream" if project.stream else "railway": flow.replace(impact_factor=1.0)}
        with collect_warnings():  # The loading itself has given them.
            crawling = type(loading)(project.model_copy(update=table), loading.basis)
            label = "Counting the same traffic at a crawl"
            return count_probes(label, crawling, columns, curves, keep_cycles=False).damage
    basis, crawls = loading.for_workers, loading.crawls()
    # A few passages are counted plainly, which spares a first run the compiling of the bins.
    damage = np.zeros(len(columns.modal))
    for passages in crawls:
        on_deck = static_motion(basis, passages, static_in_time(basis, passages)[0]).deck_loads()
        entries = on_deck.data, columns.rows[on_deck.indices], on_deck.indptr
        loads = sparse.csr_array(entries, (on_deck.shape[0], len(columns.influence)))
        damage += [SLOPE_THREE.damage(count_passage(loads @ own)) for own in columns.influence.T]
    return damage / len(crawls)
