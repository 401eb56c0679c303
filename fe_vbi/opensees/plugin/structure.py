"""From a user's OpenSees model, in a script or live in this process, to its structure."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from fe_vbi import progress
from fe_vbi.arrays import Ints
from fe_vbi.basis import Alignment, Response
from fe_vbi.bridge.gauge import Gauge, movements_of
from fe_vbi.bridge.imported.deck import cells_between, check_deck
from fe_vbi.bridge.imported.loading import loading
from fe_vbi.bridge.imported.route import road_line
from fe_vbi.bridge.location import UNITS, Location
from fe_vbi.bridge.matrices import Assembly, System
from fe_vbi.bridge.mesh import FREEDOMS, Mesh
from fe_vbi.bridge.structure import Structure
from fe_vbi.errors import InputError, about, warn
from fe_vbi.opensees.child import run_in_child
from fe_vbi.opensees.library import load_opensees
from fe_vbi.opensees.plugin.checks import check_model
from fe_vbi.opensees.plugin.constraints import independent_freedoms
from fe_vbi.opensees.plugin.damage import with_weaker_matrices
from fe_vbi.opensees.plugin.dashpots import dashpots_of
from fe_vbi.opensees.plugin.fork import on_a_copy
from fe_vbi.opensees.plugin.gauges import Instruments, ScriptGauge
from fe_vbi.opensees.plugin.readings import read_gauge
from fe_vbi.opensees.plugin.script import survey_script
from fe_vbi.opensees.plugin.sections import with_sections
from fe_vbi.opensees.plugin.survey import survey
from fe_vbi.opensees.plugin.surveyed import OpenSeesBridge, Surveyed


def script_structure(
    path: Path,
    bridge: OpenSeesBridge,
    given: Instruments,
    locations: Sequence[Location],
    *,
    sections: bool,
) -> Structure:
    """The structure that the script builds. Finding its `sections` takes several times as long."""
    for location in locations:
        if location.gauge is None:
            raise InputError(
                f'Detail "{location.name}": on a script bridge it names one of the script\'s '
                'gauges, as gauge = "midspan".'
            )
    wanted = [location.gauge or "" for location in locations]
    reply = run_script(path, given, wanted, sections=sections, loaded=bridge.gravity)
    if reply["printed"]:
        warn(
            f"OpenSees printed this while {path.name} ran. Check that the model is what was "
            f"meant, since OpenSees leaves out what it cannot use:\n  {reply['printed']}"
        )
    instruments = Instruments(**reply["instruments"])
    by_name = {gauge.name: gauge for gauge in instruments.gauges}
    gauges = []
    for location, name in zip(locations, reply["names"], strict=True):
        if (quantity := by_name[name].quantity) != location.quantity:
            raise InputError(
                f'Detail "{location.name}": its gauge reads a {quantity}, not a '
                f'{location.quantity}. Add quantity = "{quantity}" if that is meant.'
            )
        gauges.append(by_name[name].replace(name=location.name))
    return _structure(Surveyed(reply, bridge), instruments.deck, gauges, sections)


def run_script(
    path: Path, given: Instruments, wanted: list[str], *, sections: bool, loaded: bool
) -> dict[str, Any]:
    """The survey of a script's model, with what its `wanted` gauges read."""
    if not path.is_file():
        raise InputError(f"bridge.file: there is no file {path}.")
    with progress.step(f"Running {path.name}"):
        return run_in_child(
            survey_script,
            path=str(path.absolute()),
            wanted=wanted,
            sections=sections,
            loaded=loaded,
            given=given.model_dump(exclude_defaults=True),
        )


class LiveBridge(OpenSeesBridge):
    """The model that OpenSees holds in this process. Its responses are its gauges."""

    instruments: Instruments
    """Its deck and gauges."""

    def bare_structure(self, locations: Sequence[Location]) -> Structure:
        return _live_structure(self, sections=False)

    def bare_structure_with_sections(self, locations: Sequence[Location]) -> Structure:
        return _live_structure(self, sections=True)


def _live_structure(bridge: LiveBridge, *, sections: bool) -> Structure:
    instruments = bridge.instruments
    with progress.step("Reading the OpenSees model"):
        reply = on_a_copy(
            partial(
                survey, load_opensees(), instruments.reads, sections=sections, loaded=bridge.gravity
            )
        )
    return _structure(Surveyed(reply, bridge), instruments.deck, instruments.gauges, sections)


def _structure(
    model: Surveyed, deck: Sequence[Sequence[int]], gauges: Sequence[ScriptGauge], sections: bool
) -> Structure:
    model.bridge.check_size(
        model.points[[n for _, nodes in model.elements.values() for n in nodes]]
    )
    if gauges and not deck:
        raise InputError("Gauges need a deck: list the nodes that wheels run on.")
    model.alignment = _road_line(model, deck)
    mesh = Mesh(model.points, model.shells, beams=model.members(), alignment=model.alignment)
    if deck:
        mesh = replace(mesh, deck_cells=_deck_cells(model, mesh, deck))
        check_deck(mesh.points, mesh.deck_cells, mesh.alignment)
    check_model(model, mesh)
    readings = [read_gauge(model, gauge) for gauge in gauges]
    bending = replace(mesh, beams=model.members(beams_only=True))
    read = [reading.end_forces for reading in readings]
    surface, motion, direct = loading(bending, read, _hinges(model, mesh.deck_cells))
    own_motion, converted = motion @ model.turn, []
    for gauge, reading, added in zip(gauges, readings, direct.T, strict=True):
        # R = K u − f: a load that bears on a held freedom goes straight into its support.
        moved = movements_of(model.turn @ (reading.row + model.stiffness @ reading.reacting))
        response = Response(gauge.name, UNITS[gauge.quantity], tuple(reading.point.tolist()))
        converted.append(Gauge(response, moved, added + own_motion @ reading.reacting))
    assembly = Assembly(mesh, _system(model, own_motion), model.turned_stiffness)
    structure = Structure(mesh, tuple(converted), surface, motion, assembly=assembly)
    weaken = partial(with_weaker_matrices, model, gauges) if sections else None
    structure = replace(structure, dashpots=dashpots_of(model, mesh), weaken=weaken)
    return with_sections(structure, model, gauges) if sections else structure


def _system(model: Surveyed, motion: sparse.csr_array) -> System:
    """The model on its independent freedoms. `motion` gives the deck's from its own freedoms."""
    kept, spread = independent_freedoms(model.constraints, model.exists & ~model.held)
    stiffness, mass = (spread.T @ matrix @ spread for matrix in (model.stiffness, model.mass))
    # A freedom that nothing resists is harmless if nothing moves it, as at a spare node.
    loaded = abs(motion @ spread).sum(axis=0)
    used = np.flatnonzero((stiffness.diagonal() != 0) | (mass.diagonal() != 0) | (loaded > 0))
    return System(
        stiffness=sparse.csr_array(stiffness[used][:, used]),
        mass=sparse.csr_array(mass[used][:, used]),
        equation_points=model.points[kept[used] // FREEDOMS],
        spread=model.turn @ spread[:, used],
    )


def _road_line(model: Surveyed, deck: Sequence[Sequence[int]]) -> Alignment:
    if isinstance(model.bridge.alignment, str) and model.bridge.alignment.casefold() != "deck":
        raise InputError('bridge.alignment: a script has no groups. Give "deck", or points.')
    with about("deck", end="."):
        cells = [model.nodes(cell) for cell in deck]
    nodes = [node for cell in cells for node in cell]
    lines, shells = (
        each[np.isin(each, nodes).all(axis=1)] for each in (model.members(), model.shells)
    )
    if cells and len(cells[0]) == 2:
        lines, shells = np.array(cells), shells[:0]
    elif cells and len(cells[0]) > 2:
        shells = np.array([(cell + cell[-1:])[:4] for cell in cells])
    return road_line(model.bridge, model.points, lines, shells)


def _deck_cells(model: Surveyed, mesh: Mesh, deck: Sequence[Sequence[int]]) -> Ints:
    with about("deck", end="."):
        cells = [model.nodes(cell) for cell in deck]
    if len(cells[0]) > 1:
        return np.array([[*cell, cell[-1]] if len(cell) == 3 else cell for cell in cells])
    nodes = np.unique(cells)
    shells = mesh.shells[np.isin(mesh.shells, nodes).all(axis=1)]
    if np.isin(nodes, shells).all():
        return shells
    return cells_between(mesh.points, nodes, mesh.beams, mesh.alignment)


def _hinges(model: Surveyed, cells: Ints) -> set[tuple[int, int]]:
    """The released ends of the deck's beams, each with its beam's other node."""
    beams = model.members(beams_only=True)
    beams = beams[np.isin(beams, cells).all(axis=1)]
    if not len(beams):
        return set()
    ends = np.vstack([beams, beams[:, ::-1]])
    chord, coupling = np.diff(model.points[ends], axis=1)[:, 0], model.couplings(ends)
    moment = (np.cross(chord, [0, 0, 1]) * coupling[:, 3:, 2]).sum(axis=1)
    rounding = 1e-13 * np.abs(coupling[:, :3, :3]).max(axis=(1, 2)) * (chord**2).sum(axis=1)
    return {(end, other) for end, other in ends[np.abs(moment) <= rounding].tolist()}
