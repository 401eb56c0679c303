"""The fatigue map and the frames of a crossing, as grids for ParaView and pyvista."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from fe_vbi.analysis.film import Film
from fe_vbi.analysis.map.mapping import fatigue_map
from fe_vbi.analysis.map.result import FatigueMap
from fe_vbi.analysis.results import Results
from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError
from fe_vbi.files.vtu import Grid
from fe_vbi.units import DAYS_PER_YEAR
from fe_vbi.view.grids import all_one_part, cells_of, deck_nodes, diagonal, with_parts

_APPROACH_SHOWN = 20.0  # m
_DEFLECTION_DRAWN = 0.015  # of the model's diagonal, at the largest
_LONGEST_ARROW = 0.1  # of the model's diagonal


def map_of(subject: FatigueMap | Results) -> FatigueMap:
    """A run's own map, or a new one if its project has no [map]."""
    if isinstance(subject, Results):
        return subject.map or fatigue_map(subject, frames=0)
    if not isinstance(subject, FatigueMap):
        raise InputError("Pass the results of a run, or fe_vbi.fatigue_map(results).")
    return subject


@dataclass(frozen=True, eq=False)
class CrossingScales:
    """How every frame of a crossing is drawn."""

    array: str
    """The name of the array that is coloured."""
    limit: float
    """The largest magnitude in that array over all frames, in its own unit."""
    warp: float
    """The factor on displacements."""
    arrow: float
    """Metres drawn for each kilonewton of a wheel."""
    deepest: int
    """The frame, from 0, with the largest deflection."""
    extent: Floats
    """Points that the camera must take in."""

    @classmethod
    def of(cls, film: Film) -> Self:
        frames, points = film.frames, film.basis.geometry.points
        size = diagonal(film.basis.geometry)
        largest = float(np.abs(frames.displacement).max())
        array, limit = "deflection_mm", 1e3 * largest
        if len(film.cells):
            array, limit = "stress_mpa", float(np.abs(frames.stress).max()) / 1e6
        return cls(
            array,
            limit,
            warp=float(f"{_DEFLECTION_DRAWN * size / largest:.1g}") if largest else 1.0,
            arrow=float(_LONGEST_ARROW * size / (frames.wheels.force.max() / 1e3 or 1.0)),
            deepest=int(np.abs(frames.displacement[:, :, 2]).max(axis=1).argmax()),
            extent=np.vstack([points, points + np.array([0, 0, _LONGEST_ARROW * size / 2])]),
        )


def map_grid(fatigue: FatigueMap) -> Grid:
    """The steel elements. "hot_spot" is an element's place in the ranked list, or 0."""
    if not len(fatigue.cells):
        raise InputError("The model has no steel shells or bars, so it has no fatigue map.")
    geometry, blocks, first = fatigue.basis.geometry, [], 0
    for block in cells_of(geometry):
        cells = fatigue.cells - first
        blocks.append(block[cells[(cells >= 0) & (cells < len(block))]])
        first += len(block)
    used = np.unique(np.concatenate([block.ravel() for block in blocks]))
    hot_spot = np.zeros(len(fatigue.cells), np.int32)
    hot_spot[fatigue.hot_spots] = np.arange(1, len(fatigue.hot_spots) + 1)
    arrays = {
        "stress_range_mpa": fatigue.max_range / 1e6,
        "static_range_mpa": fatigue.static_range / 1e6,
        "damage_per_passage": fatigue.damage,
        "hot_spot": hot_spot,
    }
    if fatigue.passages_per_day:
        arrays["damage_per_year"] = fatigue.damage * fatigue.passages_per_day * DAYS_PER_YEAR
    blocks = [np.searchsorted(used, block) for block in blocks]
    return with_parts(
        Grid(geometry.points[used], blocks, cell_data=arrays), geometry, fatigue.cells
    )


def frame_grids(film: Film) -> Iterator[tuple[float, dict[str, Grid]]]:
    """At each time, the "bridge" and its "wheels". Both have a "displacement" to warp by."""
    geometry, frames = film.basis.geometry, film.frames
    cells = cells_of(geometry)
    for time, moved, steel_stress, wheels in zip(
        frames.time.tolist(), frames.displacement, frames.stress, _wheels(film), strict=True
    ):
        stress = np.full(sum(map(len, cells)), np.nan, np.float32)
        stress[film.cells] = steel_stress / 1e6
        moved = moved.astype(np.float32)
        on_points = {"displacement": moved, "deflection_mm": 1e3 * moved[:, 2]}
        bridge = Grid(
            geometry.points, cells, on_points, {"stress_mpa": stress} if steel_stress.size else {}
        )
        wheels = all_one_part(wheels, geometry, "wheel")
        yield time, {"bridge": with_parts(bridge, geometry), "wheels": wheels}


def _wheels(film: Film) -> Iterator[Grid]:
    """Each wheel as a vertex on the deck, or level with its end while it is on the approach."""
    basis, paths = film.basis, film.frames.wheels
    nodes, (start, end) = deck_nodes(basis), basis.deck.extent
    lines = {y: basis.deck.wheel_line(y) for y in set(paths.y.tolist())}
    for x, force, moved in zip(paths.x, paths.force, film.frames.displacement, strict=True):
        rises = np.zeros((len(x), 2))  # The height of the deck under each wheel, and its movement.
        on_deck = np.column_stack([basis.geometry.points[nodes, 2], moved[nodes, 2]])
        for y, (places, shares) in lines.items():
            along, here = shares @ on_deck, paths.y == y
            rises[here, 0] = np.interp(x[here], places, along[:, 0])
            rises[here, 1] = np.interp(x[here], places, along[:, 1], left=0, right=0)
        # A long train's far wheels wait near the ends with no force, so that the view stays close.
        near = x.clip(start - _APPROACH_SHOWN, end + _APPROACH_SHOWN)
        x, force = near, np.where(x == near, force, 0.0)
        plan = basis.deck.alignment.to_plan(np.column_stack([x, paths.y]))
        arrays = {
            "displacement": np.outer(rises[:, 1], [0, 0, 1]),
            "wheel_force_kn": np.outer(force / 1e3, [0, 0, -1]),
        }
        yield Grid(np.column_stack([plan, rises[:, 0]]), [np.arange(len(x))[:, None]], arrays)
