"""A basis as grids for ParaView and pyvista. Lengths are in metres."""

from dataclasses import replace

import numpy as np

from fe_vbi.analysis.results import Results
from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis, Geometry
from fe_vbi.errors import InputError
from fe_vbi.files.vtu import Grid
from fe_vbi.units import SHOWN_IN

MODE_SIZE = 0.04  # of the model's diagonal


def basis_of(subject: Basis | Results) -> Basis:
    """The basis itself, or that of a run's results."""
    basis = subject.basis if isinstance(subject, Results) else subject
    if not isinstance(basis, Basis):
        raise InputError("Pass the results of a run on a bridge, or fe_vbi.build_basis(project).")
    return basis


def with_parts(grid: Grid, geometry: Geometry, cells: Ints | slice = slice(None)) -> Grid:
    """The grid with the "part" and "girder" of each cell, which are these `cells` of the model.

    A part is a number, since few readers take text. Field data such as "part: web" give them.
    """
    count, names = sum(map(len, grid.cells)), geometry.part_names or ("other",)
    arrays = {
        name: np.zeros(count, np.int32) if values is None else values[cells].astype(np.int32)
        for name, values in (("part", geometry.part), ("girder", geometry.girder))
    }
    numbers = {f"part: {name}": np.array([number], np.int32) for number, name in enumerate(names)}
    return replace(
        grid, cell_data={**grid.cell_data, **arrays}, field_data={**grid.field_data, **numbers}
    )


def all_one_part(grid: Grid, geometry: Geometry, name: str) -> Grid:
    """A grid that is no piece of the mesh, with all its cells in the part called `name`. The parts
    keep the model's own numbers."""
    names = tuple(dict.fromkeys([*(geometry.part_names or ["other"]), name]))
    part = np.full(sum(map(len, grid.cells)), names.index(name))
    return with_parts(grid, replace(geometry, part_names=names, part=part, girder=None))


def cells_of(geometry: Geometry) -> list[Ints]:
    return [geometry.quads, geometry.triangles, geometry.lines]


def diagonal(geometry: Geometry) -> float:
    """The length of the diagonal of the box around the model, m."""
    return float(np.linalg.norm(np.ptp(geometry.points, axis=0)))


def mode_name(number: int) -> str:
    """The array of a mode, counted from 1."""
    return f"mode_{number:03}"


def modes_grid(basis: Basis) -> Grid:
    """The model with a vector for each mode, sized to be seen at a warp factor of 1.

    A vector times its entry of "to_unit_modal_mass" is the shape in the basis.
    """
    if not len(basis.frequencies_hz):
        raise InputError("The basis has no modes to show.")
    largest = np.linalg.norm(basis.mode_shapes, axis=2).max(axis=1)
    # A mode of pure twist in a line of beams moves no point.
    factors = np.where(largest > 0, largest, 1.0) / (MODE_SIZE * diagonal(basis.geometry))
    shapes = (basis.mode_shapes / factors[:, None, None]).astype(np.float32)
    grid = Grid(
        basis.geometry.points,
        cells_of(basis.geometry),
        point_data={mode_name(number): shape for number, shape in enumerate(shapes, 1)},
        field_data={
            "frequencies_hz": basis.frequencies_hz,
            "damping_ratios": basis.damping_ratios,
            "to_unit_modal_mass": factors,
        },
    )
    return with_parts(grid, basis.geometry)


def influence_name(basis: Basis, index: int) -> str:
    response = basis.responses[index]
    return f"{response.name} [{SHOWN_IN[response.unit][0]} per kN]"


def influence_grid(basis: Basis) -> Grid:
    """The deck, with each response to one kilonewton acting downwards at each of its points."""
    if not basis.responses:
        raise InputError("The basis has no details, so it has no influence surfaces.")
    cells = basis.deck.cells
    triangle = cells[:, -1] == cells[:, -2]
    surfaces = {
        influence_name(basis, i): basis.influence[:, i] * 1e3 / SHOWN_IN[response.unit][1]
        for i, response in enumerate(basis.responses)
    }
    blocks = [cells[~triangle], cells[triangle, :3]]
    return all_one_part(Grid(deck_points(basis), blocks, surfaces), basis.geometry, "deck")


def deck_points(basis: Basis) -> Floats:
    """The deck's points in space (n, 3), at the height of the model's nodes that carry them."""
    plan = basis.deck.alignment.to_plan(basis.deck.points)
    return np.column_stack([plan, basis.geometry.points[deck_nodes(basis), 2]])


def deck_nodes(basis: Basis) -> Ints:
    """The node of the model nearest to each deck point.

    The deck is known only in plan. Of the nodes above one another there, its own is the one that
    moves with it in every mode.
    """
    from scipy.spatial import KDTree  # slow to load

    size = np.abs(basis.deck_shapes).max(initial=1e-300) / 1e-3
    plan = basis.deck.alignment.to_plan(basis.deck.points)
    nodes = np.hstack([basis.geometry.points[:, :2], basis.mode_shapes[:4, :, 2].T / size])
    return KDTree(nodes).query(np.hstack([plan, basis.deck_shapes[:, :4] / size]))[1]
