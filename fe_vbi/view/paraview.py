"""Files for ParaView. Each function writes into a folder, and returns the file to open."""

from os import PathLike
from pathlib import Path

from fe_vbi.analysis.film import Filmed, film_of
from fe_vbi.analysis.map.result import FatigueMap
from fe_vbi.analysis.results import Results
from fe_vbi.basis import Basis
from fe_vbi.files.vtu import write_pvd, write_vtu
from fe_vbi.view.grids import basis_of, influence_grid, modes_grid
from fe_vbi.view.map_grids import frame_grids, map_grid, map_of

Folder = str | PathLike[str]


def write_modes(basis: Basis | Results, folder: Folder) -> Path:
    """Write modes.vtu: the model, with a vector for each mode, sized for ParaView's Warp By Vector.

    >>> import fe_vbi.view
    >>> basis = fe_vbi.build_basis(fe_vbi.load("models/beam_two_spans.toml"))
    >>> fe_vbi.view.write_modes(basis, "shapes").name
    'modes.vtu'
    """
    write_vtu(path := Path(folder, "modes.vtu"), modes_grid(basis_of(basis)))
    return path


def write_influence(basis: Basis | Results, folder: Folder) -> Path:
    """Write influence.vtu: the deck, with each detail's influence surface."""
    write_vtu(path := Path(folder, "influence.vtu"), influence_grid(basis_of(basis)))
    return path


def write_map(fatigue_map: FatigueMap | Results, folder: Folder) -> Path:
    """Write fatigue_map.vtu: the steel elements, with their stress range and damage."""
    write_vtu(path := Path(folder, "fatigue_map.vtu"), map_grid(map_of(fatigue_map)))
    return path


def write_crossing(fatigue_map: Filmed, folder: Folder, *, frames: int | None = None) -> Path:
    """Write crossing.pvd: the deflection, stress and wheels in time, with its frames in crossing/.

    It takes a fatigue map, the results of a run, or any crossing. The last two have 60 `frames` by
    default.
    """
    write_pvd(path := Path(folder, "crossing.pvd"), frame_grids(film_of(fatigue_map, frames)))
    return path
