"""From a project to the lives of its details and welds. `run` adds the other outputs."""

from dataclasses import replace

from fe_vbi.analysis import basis as bases
from fe_vbi.analysis import dead_load, kinds
from fe_vbi.analysis.dead_load import MeanStress, dead_stresses
from fe_vbi.analysis.detail_result import detail_result
from fe_vbi.analysis.given_basis import (
    describes_basis,
    is_stale,
    refuse_map_of_another_bridge,
)
from fe_vbi.analysis.inventory.entries import bridge_with_welds
from fe_vbi.analysis.inventory.ranking import with_inventory
from fe_vbi.analysis.kinds import at_worst_spots, plates_at, site_of, with_welds
from fe_vbi.analysis.life import check_inputs
from fe_vbi.analysis.likely_mistakes import warn_of_likely_mistakes
from fe_vbi.analysis.pipeline.loading import Loading, Shown
from fe_vbi.analysis.railway.run import RailwayLoading
from fe_vbi.analysis.record_life import run_record
from fe_vbi.analysis.repeated import TrafficLoading
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.analysis.stream.run import StreamLoading
from fe_vbi.analysis.tables_used import uses, warn_of_unused
from fe_vbi.basis import Basis
from fe_vbi.bridge import Location
from fe_vbi.errors import Error, InputError, by_effect, warn
from fe_vbi.project.detail import Detail
from fe_vbi.project.schema import Project


def locations(project: Project) -> list[Location]:
    """The details, and then the deflection at midspan where the bridge has one."""
    places = [detail.location for detail in project.details]
    midspan = project.bridge.midspan() if project.bridge else None
    if midspan is None or midspan.name in (place.name for place in places):
        return places
    return [*places, midspan]


def build_basis(project: Project) -> Basis:
    """The bridge's modes, and each detail's influence surface. It is cached on disk."""
    if project.bridge is None:
        raise InputError("The project has no [bridge]. `fe-vbi new NAME` writes an example.")
    places = locations(at_worst_spots(project, loading_of))
    basis = bases.build_basis(project.bridge, places)
    bases.origins[basis] = bases.Origin(project.bridge, places, as_listed=locations(project))
    return basis


def lives_of(project: Project, basis: Basis | None) -> Results:
    """The details and the inventory under the project's loading. Warnings go to the caller."""
    warn_of_unused(project, "run")
    warn_of_likely_mistakes(project)
    if project.inventory:
        bridge_with_welds(project)
    if basis and (project.map or project.inventory):
        refuse_map_of_another_bridge(basis, build_basis(project))
    record = project.record
    results = run_record(project, record) if record else _run_on_bridge(project, basis)
    return with_inventory(results) if project.inventory else results


def with_notes(results: Results, project: Project, warnings: list[str]) -> Results:
    """The results with all of their assumptions, and their warnings in order of effect."""
    earlier = [*project.warnings, *(results.basis.warnings if results.basis else ())]
    lives = [detail.life for detail in (*results.details, *results.inventory[:1]) if detail.life]
    assumptions = [*results.assumptions, *(row for life in lives for row in life.assumptions)]
    strengths = [each.strength for each in (*results.details, *results.inventory)]
    assumptions += kinds.assumptions(project, [d for d in strengths if isinstance(d, Detail)])
    return replace(
        results,
        assumptions=tuple(dict.fromkeys(assumptions)),
        warnings=by_effect([*earlier, *warnings]),
    )


def _run_on_bridge(project: Project, basis: Basis | None) -> Results:
    _check_before_solving(with_welds(project))
    if basis is None or is_stale(basis, project, locations(project)):
        basis = build_basis(project)
    project = with_welds(project, basis)
    is_own_basis = project.bridge is not None and describes_basis(project, basis)
    dead = dead_stresses(project) if is_own_basis else {}
    for detail in project.details:
        if basis.responses[basis.index(detail.name)].unit != detail.unit:
            raise InputError(f'detail "{detail.name}" is no {detail.quantity} in the given basis.')
    if project.road is None and project.traffic and uses(project, "road"):
        warn(
            "There is no [road], so the road is perfectly smooth and lives are too long. "
            'Give iso_class = "B" or a file; smooth = true says that it is meant.'
        )
    loading = loading_of(project, basis)
    loading.count()
    details = tuple(_result_at(loading, d.name, d, dead.get(d.name)) for d in project.details)
    added = [place.name for place in locations(project)[len(details) :]]
    added = [response.name for response in basis.responses if response.name in added]
    deflection = _result_at(loading, added[0], None) if added else None
    results = Results(project, details, basis, deflection, _loading=loading)
    if shown := _worst_crossing(loading, results.governing or next(iter(details), deflection)):
        results = replace(results, sample=shown.sample, crossing=shown.crossing, _shown=shown)
    results = replace(results, **loading.findings(shown))
    bridge_rows = []
    if project.bridge and is_own_basis:
        bridge_rows = [*project.bridge.describe(), *dead_load.assumptions(project.bridge)]
    return replace(
        results,
        assumptions=(*bridge_rows, *_road_assumptions(project, basis), *results.assumptions),
    )


def loading_of(project: Project, basis: Basis) -> Loading:
    """The project's loading table, on the bridge."""
    if project.stream:
        return StreamLoading(project, basis)
    if project.railway:
        return RailwayLoading(project, basis)
    return TrafficLoading(project, basis)


def _road_assumptions(project: Project, basis: Basis) -> list[tuple[str, str]]:
    """The assumptions about the road or the rails, unless they make no difference."""
    flow = project.stream or project.railway
    if (flow and flow.impact_factor is not None) or not uses(project, "road"):
        return []
    rows = project.road.describe(basis.deck.extent) if project.road else [("Road", "smooth")]
    if project.railway:
        return [(matter.replace("Road", "Rail"), taken) for matter, taken in rows]
    return rows


def _check_before_solving(project: Project) -> None:
    """Refuse now what would otherwise be refused only after the model has been solved."""
    if not (project.traffic or project.stream or project.railway):
        raise InputError(
            "Nothing crosses the bridge: give [traffic], [stream], [railway] or [record]."
        )
    if project.bridge and not (locations(project) or project.inventory):
        raise InputError("There is nothing to assess: give a [[details]] table, or [inventory].")
    per_day = project.traffic.trucks_per_day if project.traffic else 1.0
    if project.inventory and per_day is None:
        raise InputError("traffic.trucks_per_day is needed for the lives of the [inventory].")
    for detail in project.details:
        if detail.has_life and per_day is None:
            raise InputError(
                f'traffic.trucks_per_day is needed for the life of "{detail.name}" in years.'
            )
        try:
            check_inputs(detail, per_day, plates_at(project.bridge, detail), project.reliability)
        except InputError:
            if project.bridge:
                # A place that is off the bridge has no plates, and is the real fault.
                project.bridge.check_places((detail.location,))
            raise


def _result_at(
    loading: Loading, name: str, detail: Detail | None, dead: float | None = None
) -> DetailResult:
    basis, column, mean = loading.basis, loading.basis.index(name), None
    if dead is not None:
        mean = MeanStress(dead, loading.highest(column))
    unit, site = basis.responses[column].unit, site_of(basis, detail) if detail else None
    return detail_result(loading, name, unit, detail, loading.counted(column), mean, site)


def _worst_crossing(loading: Loading, detail: DetailResult | None) -> Shown | None:
    if not loading.basis.responses:  # An inventory needs no listed detail.
        return None
    try:
        return loading.shown(loading.basis.index(detail.name) if detail else 0)
    except Error as error:  # The lives of a long count must not be lost over one plot.
        warn(f"The worst crossing cannot be shown by itself, so there are no histories. {error}")
        return None
