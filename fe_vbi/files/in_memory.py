"""Roads and meshes in memory, where a project takes a file.

Each is written to a scratch file that is named by its contents. It is then read and checked exactly
as the user's own file would be.
"""

import atexit
import hashlib
import shutil
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fe_vbi.road import Profile

_PREFIX = "fe_vbi-in-memory-"
_PERIODIC_STRETCH = (-1000.0, 2000.0)  # m: the stretch that is taken of a periodic profile


def is_scratch_file(path: Path) -> bool:
    """Whether the file stands for a road or a mesh that was given in memory."""
    return path.parent.name.startswith(_PREFIX)


def road_as_file(profile: Profile) -> Path:
    """A table of the profile's stations and heights, with its features."""
    x = profile.x
    if profile.periodic:
        first, last = np.round((np.array(_PERIODIC_STRETCH) - x[0]) / profile.spacing)
        x = x[0] + profile.spacing * np.arange(first, last + 1)
    parts = (profile, *profile.features)
    x = np.unique(np.concatenate([x, *(part.x for part in profile.features)]).round(9))
    tracks = np.zeros((max(len(part.elevation) for part in parts), len(x)))
    for part in parts:
        period = part.length if part.periodic else None
        tracks += [np.interp(x, part.x, heights, period=period) for heights in part.elevation]
    names = ["elevation"] if len(tracks) == 1 else ["right elevation", "left elevation"]
    header = ",".join(f"{name} (m)" for name in ("station", *names))
    table = np.column_stack([x, *tracks])
    return _scratch_file(
        "road.csv", lambda path: np.savetxt(path, table, "%.17g", ",", header=header, comments="")
    )


def mesh_as_file(mesh: Any) -> Any:
    """A meshio or pyvista mesh as a VTU file. Anything else is returned as it is."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(mesh).__mro__}
    if "meshio" in libraries:
        return _scratch_file("mesh.vtu", lambda path: _write_meshio(mesh, path))
    if "pyvista" in libraries and hasattr(mesh, "cast_to_unstructured_grid"):
        return _scratch_file("mesh.vtu", mesh.cast_to_unstructured_grid().save)
    return mesh


def _write_meshio(mesh: Any, path: Path) -> None:
    """Its named sets become arrays of ones and zeros, since meshio's own way loses their names."""
    import meshio

    def members(count: int, chosen: Any) -> np.ndarray:
        return np.isin(np.arange(count), [] if chosen is None else chosen).astype(np.int32)

    of_points = {name: members(len(mesh.points), at) for name, at in mesh.point_sets.items()}
    of_cells = {
        name: [members(len(block), chosen) for block, chosen in zip(mesh.cells, sets, strict=True)]
        for name, sets in mesh.cell_sets.items()
        if not name.startswith("gmsh:")
    }
    arrays = mesh.point_data | of_points, mesh.cell_data | of_cells
    meshio.Mesh(mesh.points, mesh.cells, *arrays).write(path)


def _scratch_file(name: str, write: Callable[[Path], None]) -> Path:
    with tempfile.TemporaryDirectory(dir=_folder()) as scratch:
        write(written := Path(scratch, name))
        digest = hashlib.sha256(written.read_bytes()).hexdigest()[:12]
        return written.replace(_folder() / f"{written.stem}_{digest}{written.suffix}")


@cache
def _folder() -> Path:
    folder = tempfile.mkdtemp(prefix=_PREFIX)
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
