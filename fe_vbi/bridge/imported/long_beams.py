"""Deck beams that are too long to show their own vibration, as in a model made for earthquakes."""

import math

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.base import DEFAULT_CUTOFF
from fe_vbi.bridge.mesh import Mesh, place
from fe_vbi.display import show
from fe_vbi.errors import warn

_EFFECT = 1.4  # the factor of error in the life of a three-span bridge with one beam a span
_MARGIN = 4  # a beam is short enough when its frequency is this many times the cut-off


def check_beam_lengths(mesh: Mesh) -> None:
    """Warn of deck beams that are too long. A node's added mass is shared among its beams."""
    on_deck = np.isin(mesh.beams, mesh.deck_cells) & ~np.isin(mesh.beams, mesh.shells)
    if not (chosen := on_deck.all(axis=1)).any():
        return
    beams, sections = mesh.beams[chosen], [mesh.beam_sections[i] for i in mesh.beam_section[chosen]]
    lengths = np.linalg.norm(np.diff(mesh.points[beams], axis=1)[:, 0], axis=1)
    length_at_node = np.bincount(beams.ravel(), lengths.repeat(2), len(mesh.points))
    per_length = 2 * (mesh.nodal_mass[beams] / length_at_node[beams]).min(axis=1)
    per_length += [section.material.density * section.area for section in sections]
    rigidity = np.array([section.material.E * section.inertia_y for section in sections])
    with np.errstate(divide="ignore", invalid="ignore"):
        hertz = np.pi / 2 * np.sqrt(rigidity / per_length) / lengths**2
    warn_of_long_beams(
        np.where(hertz > 0, hertz, np.inf),
        lengths,
        mesh.points[beams].mean(axis=1),
    )


def warn_of_long_beams(hertz: Floats, lengths: Floats, middles: Floats) -> None:
    """`hertz` is the first frequency of each beam by itself, simply supported at its nodes."""
    # A short, soft member stands for a strip of slab, which does not vibrate by itself.
    is_long = (hertz < DEFAULT_CUTOFF) & (lengths > lengths.max(initial=0.0) / 2)
    if is_long.any():
        worst = np.flatnonzero(is_long)[hertz[is_long].argmin()]
        pieces = math.ceil(math.sqrt(_MARGIN * DEFAULT_CUTOFF / hertz[worst]))
        warn(
            f"The mesh is too coarse for dynamics. The deck's beam at {place(middles[worst])} is "
            f"{show(lengths[worst], 'position')} long and would vibrate at {hertz[worst]:.2g} Hz "
            "between its nodes, where the model has no mass, so modes are missing and lives may "
            f"be too long. Divide such beams into at least {pieces} elements each.",
            effect=_EFFECT,
        )
