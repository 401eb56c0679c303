"""The fatigue map: every steel element treated as a detail is."""

from typing import Any

import numpy as np
from scipy import sparse

from fe_vbi import progress
from fe_vbi.analysis.element_field import ElementField, element_field
from fe_vbi.analysis.film import frames_of
from fe_vbi.analysis.life.lifetime import heaviest_of_many
from fe_vbi.analysis.map import ranking
from fe_vbi.analysis.map.result import FatigueMap
from fe_vbi.analysis.map.scope import check_size, mappable, usual_curve
from fe_vbi.analysis.pipeline.probes import columns_of, count_probes, loaded_points
from fe_vbi.analysis.results import Results
from fe_vbi.arrays import Floats, Ints
from fe_vbi.project.map import Map

_POINTS_AT_ONCE = 64


def fatigue_map(results: Results, **keys: Any) -> FatigueMap:
    """The stress range and damage of every steel element, under the run's own loading.

    `keys` are those of the [map] table, such as `category="EN 71"`, and change the project's own.
    """
    project, basis, loading, shown = (
        results.project,
        results.basis,
        results._loading,
        results._shown,
    )
    bridge = mappable(project)
    assert basis and loading
    settings = (project.map or Map()).replace(**keys)
    passages = sum(part.events.size for part in loading.parts)
    steps = passages * len(shown.crossing.time) if shown else 0
    check_size(basis.geometry, max(map(len, loaded_points(loading))), settings.frames, steps)

    locations = [detail.location for detail in project.details]
    if results.deflection and (midspan := bridge.midspan()):
        locations.append(midspan)
    field = element_field(bridge, locations, basis)
    curve = settings.category or usual_curve(project)
    columns = columns_of(loading, lambda points: _influence(field, points), field.modal_stress.T)
    curves = [curve] * len(columns.modal)
    counted = count_probes("Counting in every element", loading, columns, curves, keep_cycles=False)
    max_range = counted.largest
    damage = np.where(curve.is_infinite(heaviest_of_many(loading, counted)), 0.0, counted.damage)

    rank = ranking.ranks(damage, max_range)
    worst = ranking.worst_readings(field.readings, rank)
    singular = ranking.at_point_supports(field.structure, field.readings, worst)
    spots = ranking.hot_spots(
        basis.geometry, field.readings, worst, rank, settings.hot_spots, singular
    )
    crossing = loading.cross(shown.passages if shown else loading.crawls()[0], keep_modes=True)
    return FatigueMap(
        basis=basis,
        curve=curve,
        passages_per_day=loading.passages_per_day,
        readings=field.readings,
        reading=worst,
        static_range=counted.static_range[worst],
        max_range=max_range[worst],
        damage=damage[worst],
        hot_spots=spots,
        frames=frames_of(basis, field, crossing, loading.onto_deck(), settings.frames),
    )


def _influence(field: ElementField, points: Ints) -> Floats:
    """(points, readings): the stress under one newton at each of these points of the deck."""
    loads = sparse.eye_array(field.structure.deck_motion.shape[0], format="csr")[points]
    stress = np.empty((len(points), len(field.readings.cell)))
    with progress.step("Loading each position of a wheel", len(points)) as advance:
        for first in range(0, len(points), _POINTS_AT_ONCE):
            some = slice(first, first + _POINTS_AT_ONCE)
            stress[some] = field.static(loads[some])[0]
            advance(len(points[some]))
    return stress
