"""Driving the run's loading past every weld, and ranking them by their lives."""

from copy import copy
from dataclasses import replace

from fe_vbi import progress
from fe_vbi.analysis.detail_result import detail_result
from fe_vbi.analysis.inventory.entries import Entries, entries_of
from fe_vbi.analysis.inventory.tables import is_urgent, worst_of_each_kind
from fe_vbi.analysis.life.outlook import urgency
from fe_vbi.analysis.pipeline.loading import Loading
from fe_vbi.analysis.pipeline.probes import ManyCounted, columns_of, count_probes
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.analysis.tables_used import uses
from fe_vbi.analysis.worst_spot import CountedSpots
from fe_vbi.display import show
from fe_vbi.errors import collect_warnings, warn
from fe_vbi.project.inventory import Inventory

_NAMED_IN_A_WARNING = 6
_MOSTLY_VIBRATION = 2.0  # the largest range over the static one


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
    welds, warnings = _ranked(loading, entries, found)
    # Hundreds of welds may share one doubt, so only those of the worst are passed on.
    of_worst = f'Detail "{welds[0].name}"'
    warn(*(w for w in warnings if w.startswith(of_worst) or not w.startswith('Detail "')))
    if project.road and uses(project, "road"):
        _warn_of_vibration(welds)
    return replace(results, inventory=tuple(welds))


def _warn_of_vibration(welds: list[DetailResult]) -> None:
    """Name each kind's worst weld if most of its range is vibration, which no code's check has."""
    shaken = [
        f'"{weld.name}" ({show(weld.static_range, "Pa")} static, {show(weld.max_range, "Pa")} '
        "at most)"
        for _, weld in worst_of_each_kind(welds)
        if weld.static_range and weld.max_range > _MOSTLY_VIBRATION * weld.static_range
        if is_urgent(weld)
    ]
    if shaken:
        warn(
            f"The largest range is over twice that of one vehicle at a crawl at "
            f"{', '.join(shaken[:_NAMED_IN_A_WARNING])}. The rest comes from vibration, and from "
            "any vehicles that meet. It depends on the road, the suspension and the damping, so "
            "measure it before a repair. The codes' checks are static, and may pass such a weld."
        )


def _ranked(
    loading: Loading, entries: Entries, found: ManyCounted
) -> tuple[list[DetailResult], list[str]]:
    """Sampling the scatter takes long and moves no rank, so only the listed welds are given it."""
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
    return [welds[probe] for probe in order], warnings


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
