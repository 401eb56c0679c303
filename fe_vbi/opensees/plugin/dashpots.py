"""The dashpots of a user's OpenSees model, and the masses that are tuned on them."""

import numpy as np
from scipy import sparse

from fe_vbi.bridge.matrices import Dashpots
from fe_vbi.bridge.mesh import FREEDOMS, Mesh
from fe_vbi.opensees.plugin.surveyed import Surveyed


def dashpots_of(model: Surveyed, mesh: Mesh) -> Dashpots | None:
    """The model's dashpots. A free node that has one, and is in no element, is a tuned mass."""
    if not model.damping.count_nonzero():
        return None
    damping, mass = (model.turn @ matrix @ model.turn.T for matrix in (model.damping, model.mass))
    is_apart = np.ones((len(model.points), FREEDOMS), bool)
    for cells in (mesh.shells, model.members(beams_only=True), mesh.deck_cells):
        is_apart[cells] = False
    is_apart[:, 3:] = False
    is_free = abs(model.turn) @ (model.held | (model.constraints.diagonal() > 0)) == 0
    diagonals = np.array([damping.diagonal(), mass.diagonal(), model.turned_stiffness.diagonal()])
    tuned = np.flatnonzero(is_apart.ravel() & is_free & (diagonals > 0).all(axis=0))
    return Dashpots(sparse.csr_array(damping), tuned, diagonals[1, tuned], diagonals[2, tuned])
