"""Driving the run's loading past every weld, and ranking them by their lives."""

from copy import copy
from dataclasses import replace

from fe_vbi import progress
from fe_vbi.analysis.crawl import vibration_factors
from fe_vbi.analysis.detail_result import detail_result
from fe_vbi.analysis.inventory.entries import Entries, entries_of
from fe_vbi.analysis.inventory.tables import LEADING, worst_of_each_kind
from fe_vbi.analysis.life.outlook import urgency
from fe_vbi.analysis.pipeline.loading import Loading
from fe_vbi.analysis.pipeline.probes import ManyCounted, columns_of, count_probes
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.analysis.worst_spot import CountedSpots
from fe_vbi.errors import collect_warnings, warn
from fe_vbi.interaction.motion import Columns
from fe_vbi.project.inventory import Inventory

_NAMED_IN_A_WARNING = 6


def with_inventory(results: Results) -> Results:
    """With every weld at its worst spot, worst first, and the joints that were not classified."""
    loading = results._loading
    assert loading
    project = loading.project
    entries = entries_of(project, loading.basis)
    _warn_of_what_is_left_out(entries)
    results = replace(results, unclassified=tuple(entries.unclassified))
    if not entries.welds:
        return results
    columns = columns_of(loading, entries.influence_at, entries.modal)
    curves = [detail.curve for detail in entries.details if detail.curve]
    found = count_probes("Counting at every weld", loading, columns, curves, keep_cycles=True)
    by_probe, warnings = _ranked(loading, entries, found)
    probes, spectra = list(by_probe), [weld.spectrum for weld in by_probe.values()]
    chosen = Columns(columns.rows, columns.influence[:, probes].copy(), columns.modal[probes])
    factors = zip(by_probe.values(), vibration_factors(loading, chosen, spectra), strict=True)
    welds = [replace(weld, vibration_factor=factor) for weld, factor in factors]
    # Hundreds of welds may share one doubt, so only those of the worst are passed on.
    of_worst = f'Detail "{welds[0].name}"'
    warn(*(w for w in warnings if w.startswith(of_worst) or not w.startswith('Detail "')))
    of_each_kind = [probes[rank - 1] for rank, _ in worst_of_each_kind(welds)]
    worst = entries.basis_at(list(dict.fromkeys([*probes[:LEADING], *of_each_kind])))
    return replace(results, inventory=tuple(welds), _worst_welds=worst)


def _ranked(
    loading: Loading, entries: Entries, found: ManyCounted
) -> tuple[dict[int, DetailResult], list[str]]:
    """Each weld by its worst probe, worst first, and the warnings.

    Sampling the scatter takes long and moves no rank, so only the listed welds are given it.
    """
    spots = CountedSpots(loading, entries.details, found, entries.dead_stresses)

    def assessed(under: Loading, probe: int) -> DetailResult:
        detail, site = entries.details[probe], entries.sites[probe]
        return detail_result(
            under, detail.name, "Pa", detail, found.counted(probe), spots.means[probe], site
        )

    project, plain, welds = loading.project, copy(loading), {}
    if project.reliability:
        plain.project = project.model_copy(
            update={"reliability": project.reliability.model_copy(update={"model": "none"})}
        )
    with collect_warnings(), progress.step("Assessing every weld", len(entries.welds)) as advance:
        for probe in map(spots.worst, entries.welds):
            welds[probe] = assessed(plain, probe)
            advance(1)
    order = sorted(welds, key=lambda probe: urgency(life) if (life := welds[probe].life) else ())
    with collect_warnings() as warnings:
        welds |= {
            probe: assessed(loading, probe)
            for probe in order[: (project.inventory or Inventory()).listed]
        }
    return {probe: welds[probe] for probe in order}, warnings


def _warn_of_what_is_left_out(entries: Entries) -> None:
    left_out, mesh = entries.unclassified, entries.structure.mesh
    if not (len(mesh.shells) or entries.welds):
        warn("The model has no plates, so the inventory finds no welds. Give them as [[details]].")
        return
    if not mesh.groups:
        warn(
            "The model names none of its parts, so the inventory tells webs, flanges and "
            "stiffeners by the way that they lie. Check its count of each kind."
        )
    if left_out:
        listed = [f"{each.what} ({each.count:,})" for each in left_out[:_NAMED_IN_A_WARNING]]
        more = ", and others that the report lists" if len(left_out) > len(listed) else ""
        warn(
            f"The inventory could not classify, and leaves out: {'; '.join(listed)}{more}. "
            'Say what each group is in bridge.roles, as in { Set-1 = "web" }, or add details there.'
        )
    if not entries.welds:
        warn(
            "The inventory found no welds. It needs steel plates whose groups are named, or are "
            "given bridge.roles, as webs, flanges, stiffeners and so on."
        )
