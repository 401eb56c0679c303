"""Stresses, forces and reactions as rows that multiply the nodes' movements."""

from collections.abc import Sequence
from itertools import chain
from typing import TypeVar

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.frames import bilinear
from fe_vbi.bridge.gauge import BeamReading, Gauge, Movement, Reaction, ShellReading
from fe_vbi.bridge.matrices import Assembly, Elements, Probes, scattered
from fe_vbi.bridge.mesh import FREEDOMS

Kind = TypeVar("Kind")


def shells_read(gauges: Sequence[Gauge]) -> Ints:
    """The shells whose stress resultants the gauges need."""
    shells = [r.shell for gauge in gauges for r in gauge.readings if isinstance(r, ShellReading)]
    return np.unique(np.array(shells, np.int64))


def resultant_weights(
    axes: Floats, thickness: Floats, weights: Floats, depth: Floats, natural: Floats
) -> Floats:
    """(readings, 4 Gauss points, 6): weights on a shell's resultants for σ = N/t + 12 M z/t³."""
    local = axes @ weights @ axes.mT
    plane = np.stack([local[:, 0, 0], local[:, 1, 1], local[:, 0, 1] + local[:, 1, 0]], axis=1)
    factors = np.hstack([plane, plane * (6 * depth / thickness)[:, None]]) / thickness[:, None]
    return bilinear(np.sqrt(3) * natural)[:, :, None] * factors[:, None, :]


def shell_rows(
    assembly: Assembly, shells: Ints, weights: Floats, depth: Floats, natural: Floats
) -> sparse.csr_array:
    """A row for each shell reading."""
    axes, thickness = assembly.shells.axes[shells], assembly.mesh.thickness[shells]
    shares = resultant_weights(axes, thickness, weights, depth, natural)
    # A sparse product, since a copy of its shell's matrix for each reading can take gigabytes.
    _, points, kinds, freedoms = assembly.resultants.shape
    each, resultants = points * kinds, assembly.resultants.reshape(-1, freedoms)
    columns = each * assembly.shells.specimen[shells][:, None] + np.arange(each)
    entries = shares.ravel(), columns.ravel(), each * np.arange(len(shells) + 1)
    rows = sparse.csr_array(entries, (len(shells), len(resultants))) @ resultants
    return on_all_freedoms(assembly, assembly.shells, shells, rows)


def beam_rows(assembly: Assembly, beams: Ints, weights: Floats) -> sparse.csr_array:
    """A row for each set of `weights` (beams, 12) on a beam's end forces."""
    stiffness = assembly.beam_stiffness[assembly.beams.specimen[beams]]
    rows = np.einsum("be,bef->bf", weights, stiffness)
    return on_all_freedoms(assembly, assembly.beams, beams, rows)


def gauge_probes(
    assembly: Assembly, deck_motion: sparse.csr_array, gauges: Sequence[Gauge]
) -> Probes:
    """A probe for each gauge. `deck_motion` is the structure's."""
    held = sparse.diags_array(assembly.mesh.held.ravel().astype(float))
    reacting = _nodal_weights(assembly, gauges, Reaction) @ held
    rows = _nodal_weights(assembly, gauges, Movement)
    owners, shells = _readings(gauges, ShellReading)
    if shells:
        fields = zip(*((r.shell, r.weights, r.depth, r.natural) for r in shells), strict=True)
        rows += owners @ shell_rows(assembly, *map(np.array, fields))
    owners, beams = _readings(gauges, BeamReading)
    if beams:
        numbers, weights = np.array([r.beam for r in beams]), np.array([r.weights for r in beams])
        rows += owners @ beam_rows(assembly, numbers, weights)
    direct = np.zeros((deck_motion.shape[0], len(gauges)))
    if reacting.nnz:
        # R = K u − f: a load that bears on a held freedom goes straight into its support.
        rows += reacting @ assembly.stiffness
        direct = (deck_motion @ reacting.T).toarray()
    for column, gauge in enumerate(gauges):
        if gauge.direct is not None:
            direct[:, column] += gauge.direct
    return Probes(tuple(gauge.response for gauge in gauges), rows.sorted_indices(), direct)


def _readings(gauges: Sequence[Gauge], kind: type[Kind]) -> tuple[sparse.csr_array, list[Kind]]:
    """The matrix (gauges, readings) that sums each gauge's readings of one kind, and the list."""
    of_each = [[r for r in gauge.readings if isinstance(r, kind)] for gauge in gauges]
    starts = np.cumsum([0, *map(len, of_each)])
    entries = np.ones(starts[-1]), np.arange(starts[-1]), starts
    return sparse.csr_array(entries, (len(gauges), starts[-1])), list(chain(*of_each))


def _nodal_weights(
    assembly: Assembly, gauges: Sequence[Gauge], kind: type[Movement] | type[Reaction]
) -> sparse.csr_array:
    owners, readings = _readings(gauges, kind)
    weights = np.array([reading.weights for reading in readings], float).reshape(-1, FREEDOMS)
    nodes = np.array([reading.node for reading in readings], np.int64)
    return owners @ scattered(weights, nodes[:, None], len(assembly.mesh.points))


def on_all_freedoms(
    assembly: Assembly, elements: Elements, which: Ints, local_rows: Floats
) -> sparse.csr_array:
    """Rows that act on the local freedoms of the elements `which`, made to act on the mesh's."""
    rows = elements.turned(local_rows[:, None], which)[:, 0]
    return scattered(rows, elements.nodes[which], len(assembly.mesh.points))
