"""A mesh's stiffness and mass, assembled from the element matrices that OpenSees gives."""

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.frames import beam_axes, shell_axes
from fe_vbi.bridge.matrices import Assembly, Elements, System
from fe_vbi.bridge.mesh import FREEDOMS, Mesh, Spring, freedoms_of
from fe_vbi.bridge.terms import term_matrix
from fe_vbi.opensees.child import run_in_child
from fe_vbi.opensees.commands import beam_properties, plate_properties
from fe_vbi.opensees.jobs import specimen_matrices
from fe_vbi.opensees.links import stiff_links, stiff_terms

_SAME_TO_DECIMALS = 9  # of a metre, between congruent elements
_SAME_AXES_TO_DECIMALS = 13
_ROUNDING = 1e-14  # an entry under this share of its diagonal terms is set to zero
_ELEMENTS_AT_ONCE = 1000


def assemble(mesh: Mesh, read_shells: Ints) -> Assembly:
    """Assemble `mesh`, with the stress resultants of the shells in `read_shells`."""
    links = stiff_links(mesh)
    kinds = {
        "shells": _shells(mesh),
        "beams": _lines(mesh, mesh.beams, mesh.beam_up, beam_properties(mesh)),
        "links": _lines(mesh, links.nodes, links.up, links.properties),
    }
    shells = kinds["shells"]
    read_specimens = np.unique(shells.specimen[read_shells])
    specimens = {name: elements.specimens for name, elements in kinds.items()}
    matrices = run_in_child(specimen_matrices, read=shells.specimens[read_specimens], **specimens)
    size = FREEDOMS * len(mesh.points)
    stiffness = _springs(mesh.springs + links.springs, size)
    mass = sparse.diags_array(np.outer(mesh.nodal_mass, [1, 1, 1, 0, 0, 0]).ravel()).tocsr()
    stiffness += term_matrix(stiff_terms(mesh), size)
    mass += term_matrix(mesh.mass_terms, size)
    for name, elements in reversed(kinds.items()):  # The shells last, so they are copied once.
        stiffness += _assembled(elements, matrices[name][:, 0], size)
        mass += _assembled_mass(elements, matrices[name][:, 1], size)
    resultants = np.full((len(shells.specimens), *matrices["resultants"].shape[1:]), np.nan)
    resultants[read_specimens] = matrices["resultants"]
    free = np.flatnonzero(~mesh.held.ravel())
    spread = sparse.eye_array(size, format="csr")[:, free]
    points = mesh.points[free // FREEDOMS]
    system = System(stiffness[free][:, free], mass[free][:, free], points, spread)
    beams = kinds["beams"]
    return Assembly(mesh, system, stiffness, shells, beams, matrices["beams"][:, 0], resultants)


def _shells(mesh: Mesh) -> Elements:
    corners = mesh.points[mesh.shells]
    axes = shell_axes(corners)
    shape = ((corners - corners[:, :1]) @ axes.mT).reshape(-1, 12)
    return _congruent(mesh.shells, axes, shape, plate_properties(mesh)[mesh.shell_section])


def _lines(mesh: Mesh, nodes: Ints, up: Floats, sections: Floats) -> Elements:
    ends = mesh.points[nodes]
    length = np.linalg.norm(np.diff(ends, axis=1), axis=2)
    return _congruent(nodes, beam_axes(ends, up), length, sections)


def _congruent(nodes: Ints, axes: Floats, shape: Floats, sections: Floats) -> Elements:
    """The elements, with one specimen for all that have the same shape and section."""
    key = np.hstack([np.round(shape, _SAME_TO_DECIMALS) + 0.0, sections.astype(np.float32)])
    first, specimen = _distinct_rows(key)
    return Elements(nodes, axes, specimen, np.hstack([shape, sections])[first])


def _distinct_rows(rows: Floats) -> tuple[Ints, Ints]:
    """The first row of each kind, and the kind of each row."""
    whole_rows = np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    return np.unique(whole_rows, return_index=True, return_inverse=True)[1:]


def _assembled(elements: Elements, local: Floats, size: int) -> sparse.csr_array:
    """Σ Tᵀ·local·T, as a block for each pair of nodes. Identical, parallel elements turn once."""
    count, corners, nodes = *elements.nodes.shape, size // FREEDOMS
    orientation = np.round(elements.axes.reshape(count, 9), _SAME_AXES_TO_DECIMALS) + 0.0
    distinct, alike = _distinct_rows(np.column_stack([elements.specimen, orientation]))
    blocks = np.empty((len(distinct), corners, corners, FREEDOMS, FREEDOMS))
    for first in range(0, len(distinct), _ELEMENTS_AT_ONCE):
        some = distinct[first : first + _ELEMENTS_AT_ONCE]
        matrices = elements.turned(elements.turned(local[elements.specimen[some]], some).mT, some)
        floor = np.sqrt(_ROUNDING * np.abs(np.einsum("eii->ei", matrices)))
        matrices[np.abs(matrices) <= floor[:, :, None] * floor[:, None, :]] = 0.0
        by_node = matrices.reshape(-1, corners, FREEDOMS, corners, FREEDOMS)
        blocks[first : first + len(some)] = by_node.swapaxes(2, 3)
    codes = elements.nodes[:, :, None].astype(np.int64) * nodes + elements.nodes[:, None]
    pairs, pair = np.unique(codes.ravel(), return_inverse=True)
    block = (alike[:, None] * corners**2 + np.arange(corners**2)).ravel()
    flat = blocks.reshape(-1, FREEDOMS**2)
    adding = sparse.csr_array((np.ones(len(pair)), (pair, block)), (len(pairs), len(flat)))
    sums = (adding @ flat).reshape(-1, FREEDOMS, FREEDOMS)
    starts = np.searchsorted(pairs, nodes * np.arange(nodes + 1))
    where = (pairs % nodes).astype(np.int32), starts.astype(np.int32)
    matrix = sparse.bsr_array((sums, *where), shape=(size, size)).tocsr()
    matrix.eliminate_zeros()
    return matrix


def _assembled_mass(elements: Elements, local: Floats, size: int) -> sparse.csr_array:
    """The mass matrix. A lumped mass is the same along any axes, and so needs no turning."""
    lumped = np.repeat(np.einsum("sii->si", local)[:, ::3], 3, axis=1)
    if not np.array_equal(local, lumped[:, None] * np.eye(local.shape[1])):
        return _assembled(elements, local, size)
    each = lumped[elements.specimen].ravel()
    diagonal = np.bincount(freedoms_of(elements.nodes).ravel(), each, size)
    return sparse.diags_array(diagonal + 0.0).tocsr()


def _springs(springs: tuple[Spring, ...], size: int) -> sparse.csr_array:
    stretch = sparse.lil_array((len(springs), size))
    for row, spring in enumerate(springs):
        for node, sign in ((spring.node, 1), (spring.other, -1)):
            if node is not None:
                first = FREEDOMS * node + 3 * spring.rotational
                stretch[row, first : first + 3] = sign * np.array(spring.direction)
    stiffness = np.array([spring.stiffness for spring in springs]).reshape(-1, 1)
    return sparse.csr_array(stretch.tocsr().T @ stretch.tocsr().multiply(stiffness))
