"""What the model tells of each detail that has a `kind`: its plates, category and worst spot."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from fe_vbi.analysis.basis import build_basis, origins
from fe_vbi.analysis.dead_load import MeanStress, dead_stresses
from fe_vbi.analysis.pipeline.loading import Loading
from fe_vbi.analysis.pipeline.probes import count_probes
from fe_vbi.analysis.worst_spot import CountedSpots
from fe_vbi.basis import Basis
from fe_vbi.bridge.base import BridgeTable
from fe_vbi.bridge.kinds import KINDS, Sizes
from fe_vbi.bridge.location import Plates
from fe_vbi.bridge.welds.site import WeldSite
from fe_vbi.bridge.welds.weld import Spot
from fe_vbi.errors import collect_warnings
from fe_vbi.inputs import plain_name
from fe_vbi.interaction import Passage, static_crossing
from fe_vbi.interaction.motion import Columns
from fe_vbi.project.detail import Detail, kind_curve
from fe_vbi.project.inventory import Inventory
from fe_vbi.project.schema import Project
from fe_vbi.vehicles import moving_forces

_TRACK = 1.8  # m between the wheels of the trial truck
_LANES_TRIED = 15
_FATIGUE_I = 1.75 * 1.15  # AASHTO's load factor, and its allowance for impact
NOMINAL = (
    "Nominal: N/A + M/S of the girder's steel at the weld's face, plus the flange's lateral "
    "bending at the worse end of the weld. In the wide plate of a box or a deck, the stress at "
    "mid-thickness"
)
_GIVEN = "The category that the project gives, with no size effect"

ChooseProbe = Callable[[Sequence[int]], int]  # picks the worst of a weld's probes


def with_welds(project: Project, basis: Basis | None = None) -> Project:
    """The project with each weld's category set from its kind and its plates.

    With a `basis`, each weld also takes the spot that the basis reads.
    """
    if not any(detail.kind for detail in project.details):
        return project
    spots = _candidate_spots(project)
    details = []
    for detail in project.details:
        candidates = spots.get(detail.name, ())
        if candidates and basis:
            candidates = [_spot_in_basis(basis, detail, candidates)]
        details.append(
            at_spot(project, detail, candidates[0] if candidates else None, chosen=bool(basis))
            if detail.kind
            else detail
        )
    return _with_details(project, details)


def _spot_in_basis(basis: Basis, detail: Detail, spots: Sequence[Spot]) -> Spot:
    """The spot that the basis reads. A member's corners share a point, so its name decides."""
    point = basis.responses[basis.index(detail.name)].point
    read = (
        {place.name: place.spot for place in origins[basis].locations} if basis in origins else {}
    )
    named = [spot for spot in spots if spot.name == read.get(detail.name)]
    return min(named or spots, key=lambda spot: math.dist(spot.point, point))


def at_spot(project: Project, detail: Detail, spot: Spot | None, *, chosen: bool = True) -> Detail:
    """The detail with the category, sizes and net section that follow from a spot and [inventory].

    The spot's name is kept only if it is `chosen`, and not merely the first candidate.
    """
    assert detail.kind
    table, sizes = project.inventory or Inventory(), spot.sizes if spot else Sizes()
    curve = table.category.get(detail.kind) or kind_curve(
        detail.kind, code_of(project, detail), sizes
    )
    name = spot.name if spot and chosen else None
    return detail._with_found(
        sizes, category=curve, spot=name, net_section=table.net_section.get(detail.kind)
    )


def code_of(project: Project, detail: Detail) -> str:
    """The code whose categories a detail's `kind` takes: "AASHTO" or "EN"."""
    if given := detail.categories or (project.inventory and project.inventory.categories):
        return given
    check = project.check
    is_eurocode = check and (
        set(check.codes) == {"Eurocode"} if check.codes else "eurocode" in check.model_fields_set
    )
    return "EN" if is_eurocode else "AASHTO"


def at_worst_spots(project: Project, loading_of: Callable[[Project, Basis], Loading]) -> Project:
    """The project with each weld of several spots read at the one with the shortest life.

    Without a loading, that is the spot with the largest range under a truck in any lane, among
    those that see tension.
    """
    project, spots = with_welds(project), _candidate_spots(project)
    trials = [
        (detail, spot)
        for detail in project.details
        if len(spots.get(detail.name, ())) > 1
        for spot in spots[detail.name]
    ]
    if not trials or project.bridge is None:
        return project
    tried = [
        at_spot(project, d, spot).model_copy(update={"name": f"{d.name}\n{spot.name}"})
        for d, spot in trials
    ]
    # The other details stay, so that the mesh is the one that will be used and its modes are kept.
    trial = _with_details(project, [*tried, *project.details])
    with collect_warnings():  # The run itself will give them.
        basis = build_basis(project.bridge, [detail.location for detail in trial.details])
        dead = list(map(dead_stresses(trial).get, (detail.name for detail in tried)))
        if project.traffic or project.stream or project.railway:
            choose_probe = _worst_under_loading(loading_of(trial, basis), tried, dead)
        else:
            choose_probe = _worst_in_any_lane(basis, tried, dead)
        worst = {}
        for name, probes in groupby(range(len(trials)), key=lambda probe: trials[probe][0].name):
            worst[name] = at_spot(project, *trials[choose_probe(list(probes))])
    return _with_details(project, [worst.get(detail.name, detail) for detail in project.details])


def _worst_under_loading(
    loading: Loading, tried: list[Detail], dead: list[float | None]
) -> ChooseProbe:
    rows, influence, modal = Columns.of(loading.for_workers)
    columns = Columns(rows, np.ascontiguousarray(influence[:, : len(tried)]), modal[: len(tried)])
    curves = [detail.curve for detail in tried if detail.curve]
    label = "Finding each weld's worst spot"
    counted = count_probes(label, loading, columns, curves, keep_cycles=True)
    return CountedSpots(loading, tried, counted, dead).worst


def _worst_in_any_lane(basis: Basis, tried: list[Detail], dead: list[float | None]) -> ChooseProbe:
    truck = moving_forces([35e3, 142e3, 142e3], [4.3, 9.1], _TRACK)
    y = basis.deck.points[:, 1]
    margin = min(_TRACK / 2 + 0.3, np.ptp(y) / 2)
    lanes = np.linspace(y.min() + margin, y.max() - margin, _LANES_TRIED).tolist()
    histories = [static_crossing(basis, Passage(truck, 10.0, lane_centre=y))[1] for y in lanes]
    ranges = np.max([np.ptp(history, axis=0) for history in histories], axis=0)
    tensions = np.max([history.max(axis=0) for history in histories], axis=0)

    def severity(probe: int) -> tuple[bool, float]:
        dead_stress = dead[probe]
        mean = None if dead_stress is None else MeanStress(dead_stress, tensions[probe])
        return not (mean and mean.exempts(tried[probe], _FATIGUE_I)), ranges[probe]

    return lambda probes: max(probes, key=severity)


def _candidate_spots(project: Project) -> dict[str, Sequence[Spot]]:
    """The spots that each detail with a `kind` may be read at."""
    bridge = project.bridge
    if (
        bridge is None
        or bridge.why_no_model()
        or not any(detail.kind for detail in project.details)
    ):
        return {}
    with collect_warnings():  # The basis gives them.
        listed_spots = bridge.structure(
            [detail.location for detail in project.details]
        ).listed_spots
    given = {d.name: d.spot for d in project.details if "spot" in d.model_fields_set and d.spot}
    return {
        name: [
            spot
            for spot in spots
            if plain_name(given.get(name, spot.name)) == plain_name(spot.name)
        ]
        for name, spots in listed_spots.items()
    }


def _with_details(project: Project, details: Sequence[Detail]) -> Project:
    """Unlike `replace`, this keeps the project's warnings and the text of its file."""
    return project.model_copy(update={"details": tuple(details)})


def plates_at(bridge: BridgeTable | None, detail: Detail) -> Plates | None:
    """The sizes for a detail's crack: those of its weld, or else those that the bridge knows."""
    sizes = detail._sizes
    if sizes.thickness:
        return Plates(sizes.thickness, sizes.width, sizes.attached_thickness)
    return bridge.plates(detail.location) if bridge and detail.crack else None


def site_of(basis: Basis, detail: Detail) -> WeldSite | None:
    """The kind and place of a listed detail; None if it has no `kind`."""
    if detail.kind is None:
        return None
    point = basis.responses[basis.index(detail.name)].point
    x = (
        detail.x
        if detail.x is not None
        else float(basis.deck.alignment.to_road(np.array(point[:2]))[0])
    )
    return WeldSite(detail.kind, detail.girder, x, detail.at, detail.spot, point)


def kind_in_words(project: Project, detail: Detail) -> str:
    """The description of a detail's kind, unless a category was given that it may not suit."""
    assert detail.kind
    by_kind = (project.inventory or Inventory()).category
    is_given = "category" in detail.model_fields_set or detail.kind in by_kind
    return _GIVEN if is_given else KINDS[detail.kind].description


def assumptions(project: Project, details: Sequence[Detail]) -> list[tuple[str, str]]:
    """A row of the report for each kind that is used."""
    rows = []
    for name, kind in KINDS.items():
        welds = [detail for detail in details if detail.kind == name and detail.category]
        if not welds:
            continue
        categories = sorted({detail.category.name for detail in welds if detail.category})
        is_given = name in (project.inventory or Inventory()).category
        described = dict.fromkeys(kind_in_words(project, detail) for detail in welds)
        text = f"{'. '.join(described)}: {', '.join(categories)}"
        if not is_given and any(
            code_of(project, d) in kind.recalled
            for d in welds
            if "category" not in d.model_fields_set
        ):
            text += " (recalled, not confirmed; a category can be given)"
        if kind.net_section:
            shares = sorted({detail.net_section or kind.net_section for detail in welds})
            listed = ", ".join(f"{share:g}" for share in shares)
            text += f". Net or effective area {listed} of the gross"
            text += " (assumed; net_section can be given)" if kind.net_section in shares else ""
        rows.append((f"Kind: {name}", text))
    if rows:
        rows.insert(0, ("Stress at welds", NOMINAL))
    return rows
