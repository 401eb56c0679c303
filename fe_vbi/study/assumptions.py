"""What a study assumes, as rows of a report."""

from collections.abc import Iterator

from fe_vbi.analysis.tables_used import uses
from fe_vbi.display import show
from fe_vbi.project.schema import Project
from fe_vbi.project.study import Resurfacing
from fe_vbi.study.ageing import HORIZON, surface_age
from fe_vbi.study.axes import ROUGHNESS_LEVELS
from fe_vbi.study.cases import Cases, Index

_MOST_COMPARED = 20  # values of each axis
_SHARED_ROADS = (
    "A profile depends only on road.seed and its number, so cases share their roads. A "
    "difference between two cases is therefore surer than their intervals suggest"
)
_SHARED_TRUCKS = (
    "Cases that leave [stream] as it is share their trucks, and so compare like with like"
)


def assumptions(cases: Cases, solved: list[Index]) -> list[tuple[str, str]]:
    """Those of the bridge and road that no axis changes, and then the study's own."""
    first = solved[0]
    compared = {
        (place, index[place]): index
        for index in solved
        for place in range(len(first))
        if index[place] < _MOST_COMPARED
    }
    described = [_describe(cases.project(i)) for i in dict.fromkeys([first, *compared.values()])]
    rows = [row for row in described[0] if all(row in other for other in described)]
    study = cases.study
    gate = f", over ranges of at least {show(study.gate, 'Pa')}" if study.gate else ""
    is_stream = cases.project(first).stream is not None
    intervals = (
        f"{100 * study.confidence:g} % by Student's t, on the logarithm for a life. They show "
        "the error from the number of profiles, and none of the scatter in strength or load"
    )
    rows += [
        ("Randomness", _SHARED_TRUCKS if is_stream else _SHARED_ROADS),
        (
            "Lives",
            "Of a new detail at today's traffic, from the pooled cycles: 1 / mean damage. Under a "
            "threshold the life is infinite only if the largest range of all the profiles is",
        ),
        ("Intervals", "None, since a stream is one sample" if is_stream else intervals),
        ("Equivalent cycles", f"Σ (S / largest range)ᵐ in each passage{gate}"),
    ]
    if study.resurfacing:
        rows += _describe_ageing(cases.before_ageing(first), study.resurfacing)
    return rows


def _describe(project: Project) -> list[tuple[str, str]]:
    bridge = project.bridge.describe() if project.bridge else []
    road = project.road.describe() if project.road else [("Road", "smooth")]
    coupling = [("Coupling", project.solver.scheme)] if project.traffic else []
    return [*bridge, *(road if uses(project, "road") else []), *coupling]


def _describe_ageing(project: Project, table: Resurfacing) -> Iterator[tuple[str, str]]:
    yield (
        "Deterioration",
        f"The law of Wang, Deng and Shao (2016) with η = {table.environment:g} a year, SNC = "
        f"{table.structural_number:g}, {table.million_esals_per_year:g} million equivalent axle "
        f"loads a year and an initial index of {table.initial_index:g}. It takes the place of the "
        "roughness in [road], and resurfacing makes the road new",
    )
    age = surface_age(project, table)
    source = (
        ", as the roughness of [road] implies (in the first case)" if table.age_from_road else ""
    )
    yield "Today's surface", f"{age:.3g} years old{source}" if age else "New"
    cap = f", up to {table.max_trucks_per_day:g} a day" if table.max_trucks_per_day else ""
    yield "Traffic growth", f"{100 * table.growth:g} % a year{cap}" if table.growth else "None"
    yield (
        "Ageing life",
        f"Damage is interpolated between {len(ROUGHNESS_LEVELS)} levels of roughness and summed "
        f"linearly over time, for a crack too. A threshold is judged on the roughest road of the "
        f"next {HORIZON:g} years",
    )
