"""Damage to a user's OpenSees model: each element's own matrix is scaled where it stands."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats
from fe_vbi.bridge.damage import warn_if_damaged
from fe_vbi.bridge.gauge import Gauge, movements_of
from fe_vbi.bridge.mesh import freedoms_of
from fe_vbi.bridge.structure import Structure
from fe_vbi.errors import InputError
from fe_vbi.opensees.plugin.gauges import ScriptGauge
from fe_vbi.opensees.plugin.readings import read_gauge
from fe_vbi.opensees.plugin.surveyed import Surveyed


def with_weaker_matrices(
    model: Surveyed,
    gauges: Sequence[ScriptGauge],
    structure: Structure,
    of_shells: Floats,
    of_beams: Floats,
) -> Structure:
    """The structure, which has its sections, with each element's stiffness times its factor."""
    assembly = structure.assembly
    assert assembly is not None
    tags, factors = [*model.shell_tags, *model.member_tags], [*of_shells, *of_beams]
    weaker = {tag: float(f) for tag, f in zip(tags, factors, strict=True) if f < 1}
    lost, spread = _lost_stiffness(model, weaker), assembly.system.spread
    stiffness = sparse.csr_array(assembly.system.stiffness - spread.T @ lost @ spread)
    assembly = replace(
        assembly,
        system=replace(assembly.system, stiffness=stiffness),
        stiffness=assembly.stiffness - lost,
        beam_stiffness=assembly.beam_stiffness * of_beams[:, None, None],
        resultants=assembly.resultants * of_shells[:, None, None, None],
    )
    pairs = zip(structure.gauges, gauges, strict=True)
    read = tuple(
        _read_again(model, gauge, script_gauge, weaker, lost) for gauge, script_gauge in pairs
    )
    return replace(structure, assembly=assembly, gauges=read)


def _lost_stiffness(model: Surveyed, factors: dict[int, float]) -> sparse.csr_array:
    """(freedoms, freedoms): the stiffness that the damage takes away, in our axes."""
    rows, columns, values = [], [], []
    for count in {len(model.elements[tag][1]) for tag in factors}:
        tags = [tag for tag in factors if len(model.elements[tag][1]) == count]
        nodes = np.array([model.elements[tag][1] for tag in tags])
        if count > 4:
            raise InputError(f"bridge.damage cannot weaken element {tags[0]}, of {count} nodes.")
        undamaged = model.element_stiffness(tags, nodes, np.tile(np.eye(3), (len(tags), 1, 1)))
        freedoms = np.broadcast_to(freedoms_of(nodes)[:, None], undamaged.shape)
        rows.append(freedoms.mT.ravel())
        columns.append(freedoms.ravel())
        values.append(
            (undamaged * np.array([1 - factors[tag] for tag in tags])[:, None, None]).ravel()
        )
    where = np.concatenate(rows), np.concatenate(columns)
    return sparse.csr_array((np.concatenate(values), where), shape=model.stiffness.shape)


def _read_again(
    model: Surveyed,
    gauge: Gauge,
    script_gauge: ScriptGauge,
    factors: dict[int, float],
    lost: sparse.csr_array,
) -> Gauge:
    """The gauge as it reads the damaged model."""
    if script_gauge.element is not None:
        factor = factors.get(script_gauge.element, 1.0)
        warn_if_damaged(gauge, factor)
        readings = (
            replace(reading, weights=factor * reading.weights) for reading in gauge.readings
        )
        return replace(gauge, readings=tuple(readings))
    if damaged := [tag for tag, _ in script_gauge.reads if tag in factors]:
        raise InputError(
            f'Gauge "{script_gauge.name}" has terms in element {damaged[0]}, which bridge.damage '
            "weakens. Read it by element and node, or lower E in the script itself."
        )
    # A reaction is K·u − f, and K has changed.
    added = movements_of(-(lost @ (model.turn @ read_gauge(model, script_gauge).reacting)))
    return replace(gauge, readings=(*gauge.readings, *added))
