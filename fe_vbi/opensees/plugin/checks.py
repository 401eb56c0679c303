"""The errors and warnings about a user's OpenSees model, before it is solved."""

import re

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats
from fe_vbi.bridge.frames import shell_areas
from fe_vbi.bridge.imported.long_beams import warn_of_long_beams
from fe_vbi.bridge.mesh import FREEDOMS, UPWARD, Mesh, place
from fe_vbi.errors import InputError, warn
from fe_vbi.opensees.plugin.surveyed import Surveyed

# The least and the greatest mass of a deck with all that carries it: possible, and then usual.
_MASS = {"kg/m": ((20, 1e6), (200, 1e5)), "kg/m²": ((10, 5e4), (80, 4e3))}


def check_model(model: Surveyed, mesh: Mesh) -> None:
    """Refuse or warn of the model's faults. `mesh` holds its points and its deck."""
    _check_symmetry(model)
    _check_linearity(model)
    _check_dead_load(model)
    _check_mass(model, mesh)
    _check_beam_lengths(model, mesh)


def _check_beam_lengths(model: Surveyed, mesh: Mesh) -> None:
    """Lumped mass shows no mode that lies between two nodes, though static stresses are exact."""
    beams = model.members(beams_only=True)
    beams = beams[np.isin(beams, mesh.deck_cells).all(axis=1)]
    if not len(beams) or np.isin(beams, mesh.shells).all():
        return
    at_nodes = (model.turn @ (model.mass @ _unit_lift(model)))[UPWARD::FREEDOMS]
    lengths = np.linalg.norm(np.diff(model.points[beams], axis=1)[:, 0], axis=1)
    length_at_node = np.bincount(beams.ravel(), lengths.repeat(2), len(at_nodes))
    masses = 2 * lengths * (at_nodes[beams] / length_at_node[beams]).min(axis=1)
    # Between its nodes a beam has ω² = π⁴ EI / (M L³), and its stiffness there is 12 EI / L³.
    stiffness = np.abs(model.couplings(beams)[:, 2, 2])
    is_bent = (stiffness > 0) & (masses > 0)
    hertz = np.pi / 2 * np.sqrt(stiffness[is_bent] / 12 / masses[is_bent])
    warn_of_long_beams(hertz, lengths[is_bent], model.points[beams[is_bent]].mean(axis=1))


def _check_linearity(model: Surveyed) -> None:
    """Unloaded, a bearing that takes only compression may look as if it were not there."""
    if model.one_sided.size:
        node = model.one_sided[0]
        warn(
            f"The model's stiffness differs in tension and compression at node {model.tags[node]} "
            f"({place(model.points[node])}; {len(model.one_sided):,} such nodes). It is taken as "
            "OpenSees gives it unloaded, which may be either. Use an elastic material there."
        )
    if model.nonlinear_dashpots.size:
        warn(
            f"The dashpot at node {model.tags[model.nonlinear_dashpots[0]]} is not linear, and is "
            "left out. Give it the material Viscous with an exponent of 1, and an equivalent C."
        )
    damped = model.damping.diagonal().reshape(-1, FREEDOMS).any(axis=1)
    pairs = ((tag, nodes) for tag, (_, nodes) in model.elements.items() if len(nodes) == 2)
    ends = {tag: nodes for tag, nodes in pairs if not damped[nodes].all()}
    if not ends:
        return
    couplings = model.couplings(np.array(list(ends.values())))
    if idle := [tag for tag, coupling in zip(ends, couplings, strict=True) if not coupling.any()]:
        more = f" and {len(idle) - 1:,} more" if idle[1:] else ""
        warn(
            f"Element {idle[0]} ({model.elements[idle[0]][0]}){more}: no stiffness unloaded, as "
            "in an open gap or a Maxwell damper, and so no effect. Make it elastic if it carries "
            "load, or give a dashpot the material Viscous with an exponent of 1."
        )


def _check_dead_load(model: Surveyed) -> None:
    cables = [kind for kind, _ in model.elements.values() if re.search("corot|cable", kind, re.I)]
    if model.bridge.gravity and not model.is_deformed:
        warn(
            "gravity = true, but the model is undeformed. End the script with the analysis of "
            "its dead load."
        )
    elif model.is_prestressed:
        warn(
            "The script's analysis changed the model's stiffness, but the unloaded stiffness is "
            "used. If that analysis is of the dead load, set gravity = true."
        )
    elif cables and not model.bridge.gravity:
        warn(
            f"The model has {cables[0]} elements, whose stiffness depends on their load, and is "
            "taken unloaded. A cable or arch bridge needs its dead load: end the script with that "
            "analysis, and set gravity = true."
        )


def _check_symmetry(model: Surveyed) -> None:
    stiffness = model.stiffness
    difference, diagonal = sparse.coo_array(stiffness - stiffness.T), np.abs(stiffness.diagonal())
    limit = 1e-6 * np.sqrt(diagonal[difference.row] * diagonal[difference.col])
    if (rows := difference.row[np.abs(difference.data) > limit + 1e-12 * diagonal.max()]).size:
        raise InputError(
            f"The model's stiffness is not symmetric at {place(model.points[rows[0] // FREEDOMS])}."
            " Use elastic elements there."
        )


def total_mass(model: Surveyed) -> float:
    """The mass that moves vertically, in kg."""
    lift = _unit_lift(model)
    return float(lift @ (model.mass @ lift))


def _unit_lift(model: Surveyed) -> Floats:
    """The model's own freedoms when every node moves up by one metre."""
    return model.turn.T @ (np.arange(len(model.exists)) % FREEDOMS == UPWARD)


def _check_mass(model: Surveyed, mesh: Mesh) -> None:
    """A wrong unit of force leaves the frequencies right, and shows only in the mass."""
    total = total_mass(model)
    if total <= 0:
        raise InputError(
            "The model has no mass that moves vertically. Give its elements or nodes their mass, "
            "and check up."
        )
    corners = mesh.points[mesh.deck_cells]
    if corners.size == 0:
        return
    if corners.shape[1] == 2:
        unit, density = "kg/m", total / np.linalg.norm(np.diff(corners, axis=1), axis=2).sum()
    else:
        unit, density = "kg/m²", total / shell_areas(corners).sum()
    each = f"{density:,.0f}" if density > 10 else f"{density:.2g}"
    doubt = (
        f"The model's mass is {total:,.0f} kg, or {each} {unit} of deck. Check force_unit, and "
        "that masses are in that unit times s² over the unit of length, not weights."
    )
    (least, most), (low, high) = _MASS[unit]
    if not least <= density <= most:
        raise InputError(doubt)
    if not low <= density <= high:
        warn(doubt)
