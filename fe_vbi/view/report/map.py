"""The report's section on the fatigue map."""

from collections.abc import Mapping

import numpy as np

from fe_vbi.analysis.map.result import FatigueMap
from fe_vbi.display import shown_unit
from fe_vbi.view.document import Cell, Fixed, Picture, Rows, Section
from fe_vbi.view.shots import MAP


def map_section(fatigue_map: FatigueMap | None, drawn: Mapping[str, bytes]) -> Section | None:
    if fatigue_map is None or not len(fatigue_map.cells):
        return None
    caption = "The steelwork from below, with the hot spots of the table."
    return Section(
        "Fatigue map",
        [
            f"Each of the {len(fatigue_map.cells):,} steel elements is treated as a detail of "
            f"category {fatigue_map.curve.name}, whether or not it has a weld. map.category sets "
            "that one curve; the inventory's categories and net sections do not apply here. A "
            "plate is read at "
            "its centre, on both faces, along the road and across it, and the reading with the "
            "most damage is kept. A member is read along its axis, with its bending where its "
            "section modulus is known. Ranges in compression count in full.",
            Picture(drawn[MAP], caption, "wide") if MAP in drawn else None,
            _hot_spots(fatigue_map),
        ],
    )


def _hot_spots(fatigue_map: FatigueMap) -> Rows:
    in_years = fatigue_map.passages_per_day is not None
    lives = fatigue_map.life_years if in_years else fatigue_map.life_passages
    stress, along = shown_unit("Pa"), shown_unit("position")
    rows: list[list[Cell]] = []
    for count, element in enumerate(fatigue_map.hot_spots, 1):
        place = fatigue_map.location(element)
        rows.append(
            [
                count,
                place.group or place.at,
                *road_place(fatigue_map, element),
                _reading(place.direction, place.face),
                stress.of(fatigue_map.static_range[element]),
                stress.of(fatigue_map.max_range[element]),
                lives[element],
            ]
        )
    header = ["No.", "Part", *(f"{axis}, {along.unit}" for axis in "xyz"), "Stress, face"]
    header += [f"Static range, {stress.unit}", f"Largest range, {stress.unit}"]
    return Rows(
        [*header, f"Life, {'years' if in_years else 'passages'}"],
        rows,
        "Hot spots are the peaks of damage within each part, worst first, with whole lives at "
        "today's traffic. They show where to look. A stress on the face of one element can be "
        "well above a nominal stress, and at a bearing, a joint or the end of a plate it depends "
        "on the mesh. To assess a place, add a detail there with its own category; results.json "
        "gives the keys of each.",
    ).without_empty_columns()


def road_place(fatigue_map: FatigueMap, element: int) -> list[Fixed]:
    """x along the road, y across it and z, in the user's unit. On a curve, x follows the road."""
    point = fatigue_map.points[element]
    x, y = fatigue_map.basis.deck.alignment.to_road(point[:2])
    return [Fixed(shown_unit("position").of(place)) for place in (x, y, point[2])]


def _reading(direction: tuple[float, float, float] | None, face: str | None) -> str:
    if direction is None:
        return "along the member"
    return f"{('along', 'across', 'vertical')[int(np.abs(direction).argmax())]}, {face}"
