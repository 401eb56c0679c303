"""The inventory's ParaView file, and its picture on the bridge."""

import math
from pathlib import Path

import numpy as np

from fe_vbi.analysis.inventory.tables import remaining_years
from fe_vbi.analysis.results import Results
from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.kinds import KINDS
from fe_vbi.files.vtu import Grid, write_vtu
from fe_vbi.view.drawing import Shot
from fe_vbi.view.grids import all_one_part, basis_of
from fe_vbi.view.shots import is_single_beam

WELDS = "the welds"
NUMBERED = 10
# Remaining lives: the years at which each band ends, its label and its colour.
BANDS = (
    (10.0, "Under 10 years", "#7a0c16"),
    (25.0, "10 to 25", "#e0401f"),
    (50.0, "25 to 50", "#f59b23"),
    (100.0, "50 to 100", "#f2d750"),
    (math.inf, "Over 100", "#6cc0d6"),
    (math.inf, "Infinite", "#2f63ad"),
)
_LONGEST_LIFE_SHOWN = 1e4  # years: ParaView cannot colour an infinite life


def points_of(results: Results) -> Floats:
    return np.array([each.weld.point for each in results.inventory if each.weld])


def bands_of(results: Results) -> Ints:
    """Each weld's place in `BANDS`."""
    years = [remaining_years(weld) for weld in results.inventory]
    return np.searchsorted([band[0] for band in BANDS[:-1]], years, side="right")


def welds_grid(results: Results) -> Grid:
    """A vertex for each weld, worst first. Field data such as "kind: gusset" number the kinds."""
    welds, kinds = results.inventory, list(KINDS)
    sites = [each.weld for each in welds if each.weld]
    lives = [each.life for each in welds if each.life]
    arrays = {
        "remaining_years": np.minimum(
            [remaining_years(weld) for weld in welds], _LONGEST_LIFE_SHOWN
        ),
        "rank": np.arange(1, len(welds) + 1, dtype=np.int32),
        "kind": np.array([kinds.index(site.kind) for site in sites], np.int32),
        "stress_range_mpa": np.array([weld.max_range for weld in welds]) / 1e6,
        "static_range_mpa": np.array([weld.static_range for weld in welds], float) / 1e6,
        "damage_per_passage": np.array([life.damage_per_passage for life in lives], float),
    }
    if any(weld.dead_stress is not None for weld in welds):
        arrays["dead_stress_mpa"] = np.array([weld.dead_stress for weld in welds], float) / 1e6
    numbers = {f"kind: {kind}": np.array([number], np.int32) for number, kind in enumerate(kinds)}
    grid = Grid(points_of(results), [np.arange(len(welds))[:, None]], arrays, field_data=numbers)
    grid = all_one_part(grid, basis_of(results).geometry, "weld")
    girders = np.array([site.girder or 0 for site in sites], np.int32)
    return Grid(
        grid.points,
        grid.cells,
        arrays,
        {**arrays, **grid.cell_data, "girder": girders},
        grid.field_data,
    )


def write_welds(results: Results, folder: Path) -> None:
    write_vtu(folder / "welds.vtu", welds_grid(results))


def welds_shots(results: Results, modes_file: Path) -> list[Shot]:
    """The model with a ball at each weld."""
    if is_single_beam(basis_of(results)):
        return []
    points, bands = points_of(results), bands_of(results)
    balls = [(colour, points[bands == band].tolist()) for band, (_, _, colour) in enumerate(BANDS)]
    options = {"balls": balls, "markers": points[:NUMBERED].tolist()}
    return [Shot(WELDS, "draw_welds", str(modes_file.absolute()), (1400, 700), options)]
