"""The stress in every steel element, exact under static loads as a detail's is."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from threadpoolctl import threadpool_limits

from fe_vbi import progress
from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis
from fe_vbi.bridge import Location, frames
from fe_vbi.bridge.base import BridgeTable
from fe_vbi.bridge.gauge import beam_weights
from fe_vbi.bridge.location import FACES
from fe_vbi.bridge.matrices import Assembly
from fe_vbi.bridge.mesh import FREEDOMS, Mesh
from fe_vbi.bridge.structure import Structure
from fe_vbi.errors import InputError, collect_warnings, warn
from fe_vbi.opensees.recovery import beam_rows, on_all_freedoms, shell_rows
from fe_vbi.opensees.solve import Solver

_LOADS_AT_ONCE = 32
READINGS_PER_SHELL = 4  # along and then across, each on one face and then the other

_Places = tuple[Ints, Floats, Floats, NDArray[Any]]  # the cell, point, direction and face of each


@dataclass(frozen=True, eq=False)
class Readings:
    """Where stresses are read: four at the centre of each steel shell, then one in each beam.

    A beam whose bending stress is known has two in place of that one: at each of its ends.
    """

    cell: Ints
    """Each reading's element, numbered as in the basis's geometry: quadrilaterals, triangles,
    lines."""
    point: Floats
    """(readings, 3): the x, y and z of each, m."""
    direction: Floats
    """(readings, 3): the direction of the stress, along the road, to its left and up. It is NaN in
    a beam, whose stress is along its axis."""
    face: list[str | None]
    """The face of the shell that is read, such as "top"; None in a beam."""
    group: list[str | None]
    """The name of each element's group."""
    beam_keys: Mapping[int, Mapping[str, Any]] = field(default_factory=dict)
    """For a reading in a beam, by its number: the keys of a detail that reads the same stress."""

    def location(self, reading: int, name: str) -> Location:
        """The location of a detail that gives exactly this reading."""
        keys = self.beam_keys.get(reading, {})
        if "x" in keys:
            return Location(name=name, **keys)
        face = self.face[reading]
        return Location(
            name=name,
            point=self.point[reading].tolist(),
            direction=self.direction[reading].tolist() if face else None,
            face=face,
            group=self.group[reading],
            **keys,
        )


@dataclass(frozen=True, eq=False)
class ElementField:
    """A factorised model that gives the stress at its `readings`, in Pa, under any deck loads."""

    readings: Readings
    modal_stress: Floats
    """(modes, readings): the stress in each mode of the basis, Pa for a unit modal coordinate."""
    structure: Structure
    _solver: Solver
    _rows: sparse.csr_array
    """(readings, equations): the stress for a unit displacement of each equation."""
    _direct: sparse.csr_array
    """(deck points, readings): the fixed-end stress of one newton that stands on the beam being
    read."""

    def static(self, patterns: sparse.csr_array) -> tuple[Floats, Floats]:
        """Stresses (patterns, readings) and translations (patterns, points, 3).

        `patterns` (patterns, deck points) holds forces in newtons, positive downwards.
        """
        count, system = patterns.shape[0], self._solver.assembly.system
        patterns, motion = sparse.csr_array(patterns), system.motion
        stress = (patterns @ self._direct).toarray()
        translations = np.empty((count, motion.shape[0]))
        loads = -patterns @ self.structure.deck_motion @ system.spread
        with threadpool_limits(1):
            for first in range(0, count, _LOADS_AT_ONCE):
                block = slice(first, first + _LOADS_AT_ONCE)
                displacements = self._solver.problem.factors.solve(loads[block].toarray().T)
                stress[block] += (self._rows @ displacements).T
                translations[block] = (motion @ displacements).T
        return stress, translations.reshape(count, len(self.structure.mesh.points), 3)


def why_no_model(bridge: BridgeTable) -> str | None:
    """None if the bridge can give an element field, or else one sentence that says why not."""
    return bridge.why_no_model()


def element_field(bridge: BridgeTable, locations: Iterable[Location], basis: Basis) -> ElementField:
    """The field of the model that `build_basis(bridge, locations)` reduced to `basis`."""
    with collect_warnings():  # The basis has given them already.
        structure = bridge.structure_with_sections(tuple(locations))
    if not np.array_equal(structure.mesh.points, basis.geometry.points):
        raise InputError("The basis was not built from this bridge with these details.")
    shells, beams = _steel_elements(structure.mesh)
    moduli = np.full((len(structure.mesh.beams), 2), np.inf)
    if structure.beam_moduli is not None and len(moduli):
        moduli[:] = structure.beam_moduli.reshape(len(moduli), -1)
    if structure.beam_end_keys:  # Its moduli give the steel's stress, whatever its E.
        beams = np.flatnonzero(np.isfinite(moduli[:, 0]))
    moduli = moduli[beams]
    solver = Solver(structure, shells)
    with threadpool_limits(1), progress.step("Preparing the stress in every element"):
        plates, plate_rows = _shell_readings(solver.assembly, shells)
        members, member_rows, direct = _beam_readings(structure, solver.assembly, beams, moduli)
        rows = (
            sparse.vstack([plate_rows, member_rows], format="csr") @ solver.assembly.system.spread
        )
        modal_stress = (rows @ whole_modes(solver, basis)).T
    cell, point, direction, face = (
        np.concatenate(both) for both in zip(plates, members, strict=True)
    )
    if structure.beam_end_keys:
        keys = [end for beam in beams for end in structure.beam_end_keys[beam]]
    else:  # A member may lie in a plate of its own group, as a stiffener does.
        keys = [{"element": "member"}] * (len(members[0]) if len(structure.mesh.shells) else 0)
    groups, beam_keys = structure.parts.group[cell].tolist(), enumerate(keys, len(plates[0]))
    readings = Readings(cell, point, direction, face.tolist(), groups, dict(beam_keys))
    no_direct = sparse.csr_array((direct.shape[0], plate_rows.shape[0]))
    beam_warnings = () if structure.beam_end_keys else _beam_warnings(shells, moduli[:, 0])
    for message in (*beam_warnings, *structure.doubts):
        warn(message)
    direct = sparse.hstack([no_direct, direct], format="csr")
    return ElementField(readings, modal_stress, structure, solver, rows, direct)


def _beam_warnings(shells: Ints, moduli: Floats) -> Iterator[str]:
    if len(shells):
        return
    if not len(moduli):
        yield "The model has no steel shells or bars, so it has no fatigue map. Use details."
    elif np.isinf(moduli).all():
        yield "The model has no steel shells. Its map shows axial stress alone, without bending."
    elif axial := np.isinf(moduli).sum():
        yield (
            f"The map shows axial stress alone, without bending, in {axial:,} of {len(moduli):,} "
            "members. Give a detail with a section_modulus to one beam of each section."
        )


def _steel_elements(mesh: Mesh) -> tuple[Ints, Ints]:
    """The steel shells, and the steel beams that are free to stretch."""
    shells, beams = (
        np.array([section.material.is_steel for section in sections], bool)[index]
        for sections, index in (
            (mesh.shell_sections, mesh.shell_section),
            (mesh.beam_sections, mesh.beam_section),
        )
    )
    beams &= ~mesh.held[mesh.beams, :2].all(axis=(1, 2)) | (len(mesh.shells) > 0)
    return np.flatnonzero(shells), np.flatnonzero(beams)


def whole_modes(solver: Solver, basis: Basis) -> Floats:
    """(equations, modes): the modes with their rotations, which a basis leaves out.

    They are recovered by inverse iteration, φ = ω² K⁻¹ M φ.
    """
    system, factors = solver.assembly.system, solver.problem.factors
    translations = system.motion.T @ basis.mode_shapes.reshape(len(basis.omega), -1).T
    is_rotation = (system.motion.sum(axis=0) == 0)[:, None]
    shapes = translations
    for _ in range(8 if system.mass.diagonal()[is_rotation[:, 0]].any() else 1):
        shapes = (
            factors.solve(system.mass @ np.where(is_rotation, shapes, translations))
            * basis.omega**2
        )
    return shapes


def _shell_readings(assembly: Assembly, shells: Ints) -> tuple[_Places, sparse.csr_array]:
    mesh = assembly.mesh
    centres = frames.shell_centres(mesh.points[mesh.shells[shells]])
    normals, road = assembly.shells.axes[shells, 2], mesh.road_axes(centres)
    along = frames.stress_directions(normals, road)
    across = np.cross(normals, along)
    directions = np.stack([along, along, across, across], axis=1).reshape(-1, 3)
    each = np.repeat(np.arange(len(shells)), READINGS_PER_SHELL)
    depth = np.resize([1.0, -1.0], len(each))
    tensors = directions[:, :, None] * directions[:, None, :]
    facing = depth[:, None] * np.einsum("sij,sj->si", road, normals)[each]
    faces = np.array(list(FACES))[(facing @ np.array(list(FACES.values())).T).argmax(axis=1)]
    in_road_axes = np.einsum("sij,sj->si", road[each], directions)
    rows = shell_rows(assembly, shells[each], tensors, depth, np.zeros((len(each), 2)))
    return (mesh.shell_cells[shells[each]], centres[each], in_road_axes, faces.astype(object)), rows


def _beam_readings(
    structure: Structure, assembly: Assembly, beams: Ints, moduli: Floats
) -> tuple[_Places, sparse.csr_array, sparse.csr_array]:
    """The places and rows of σ = N/A + M/S, and the fixed-end stress of a load inside the beam."""
    mesh, bends = structure.mesh, np.isfinite(moduli[:, 0])
    each = np.repeat(np.arange(len(beams)), 1 + bends)
    beams, second = beams[each], np.diff(each, prepend=-1) == 0
    # Axial stress is marked a quarter of the way along, since crossed diagonals share their middle.
    along = np.where(bends[each], second, 0.25)[:, None]
    first_node, last_node = mesh.beams[beams].T
    points = (1 - along) * mesh.points[first_node] + along * mesh.points[last_node]
    areas = np.array([section.area for section in mesh.beam_sections])[mesh.beam_section[beams]]
    moments = np.where(second[:, None], beam_weights("moment", 1), beam_weights("moment", 0))
    bending = moments / moduli[each, second.astype(int), None]
    rows = beam_rows(assembly, beams, beam_weights("axial force", 0.5) / areas[:, None] + bending)
    motion = structure.deck_motion
    lifts_first, lifts_last = (motion[:, FREEDOMS * n + 2] != 0 for n in (first_node, last_node))
    fixed_end = motion @ on_all_freedoms(assembly, assembly.beams, beams, bending).T
    places = (
        len(mesh.shells) + beams,
        points,
        np.full(points.shape, np.nan),
        np.full(len(each), None),
    )
    return places, rows, sparse.csr_array(fixed_end * lifts_first * lifts_last)
