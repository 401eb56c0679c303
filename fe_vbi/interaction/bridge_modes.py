"""The bridge's modal equations, q̈ + C·q̇ + ω²·q = Q, and their exact step.

C is 2ζω on its diagonal. Only dashpots fill the rest, and then the step is a full matrix.
"""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fe_vbi.arrays import Complexes, Floats
from fe_vbi.basis import Basis
from fe_vbi.interaction.exponential import exact_step
from fe_vbi.lanes import padded

LONGEST_FREE_VIBRATION = 30.0  # s


@dataclass(frozen=True, eq=False)
class BridgeState:
    """Modal displacements and velocities at a time."""

    time: float
    """When the bridge is in this state, s."""
    displacement: Floats
    """q of each mode, for unit modal mass."""
    velocity: Floats
    """q̇ of each mode."""

    def at(self, basis: Basis, time: float) -> "BridgeState":
        """The state at a later time, with nothing on the bridge in between."""
        elapsed = max(time - self.time, 0.0)
        if basis.damping_coupling is not None:
            roots, shapes, from_state = complex_modes(basis)
            now = from_state @ np.concatenate([self.displacement, self.velocity])
            return BridgeState(time, *np.split((shapes @ (now * np.exp(roots * elapsed))).real, 2))
        (a, b), q, v = _roots(basis), self.displacement, self.velocity
        of_a = (v - b * q) * np.exp(a * elapsed) / (a - b)
        of_b = (v - a * q) * np.exp(b * elapsed) / (a - b)
        return BridgeState(time, (of_a - of_b).real.copy(), (a * of_a - b * of_b).real.copy())


class BridgeStep(NamedTuple):
    """Eight factors: of the new q and then of the new q̇, on the old q, q̇ and Q and the new Q."""

    each: Floats
    """(9, modes): those within each mode, and then 1/ω². It is padded to whole lanes."""
    coupled: Floats
    """(8, from mode, to mode): those to add where dashpots couple the modes, or else empty."""


@functools.lru_cache(maxsize=8)
def complex_modes(basis: Basis) -> tuple[Complexes, Complexes, Complexes]:
    """Roots λ and shapes, with (q, q̇) = shapes·ξ and ξ' = λξ when free; then ξ from (q, q̇)."""
    omega = np.diag(basis.omega)
    # On ω·q in place of q, both halves of the state are of one size.
    system = np.block([[0 * omega, omega], [-omega, -basis.damping_matrix]])
    roots, shapes = (part.astype(complex) for part in np.linalg.eig(system))
    scale = np.concatenate([basis.omega, np.ones(len(omega))])
    return roots, shapes / scale[:, None], np.linalg.inv(shapes) * scale


@functools.lru_cache(maxsize=8)
def _roots(basis: Basis) -> tuple[Complexes, Complexes]:
    # The two roots must differ, so exactly critical damping is nudged.
    zeta = np.where(np.abs(basis.damping_ratios - 1) < 1e-8, 1 + 1e-8, basis.damping_ratios)
    fast = -zeta - np.sqrt(zeta**2 - 1 + 0j)
    return basis.omega / fast, basis.omega * fast


@functools.lru_cache(maxsize=8)
def step_factors(basis: Basis, dt: float) -> BridgeStep:
    return BridgeStep(*(part[0] for part in steps_of_each(basis, np.array([dt]))))


def steps_of_each(basis: Basis, durations: Floats) -> BridgeStep:
    """`step_factors` for each of `durations`, along a first axis."""
    modes, dt = len(basis.omega), durations[:, None]
    each = np.zeros((len(dt), 9, modes))
    each[:, 8] = basis.omega**-2
    if basis.damping_coupling is None:
        a, b = _roots(basis)
        (decay_a, old_a, new_a), (decay_b, old_b, new_b) = exact_step(a, dt), exact_step(b, dt)
        of_a = np.stack([-b * decay_a, decay_a, old_a, new_a], axis=1)
        of_b = np.stack([-a * decay_b, decay_b, old_b, new_b], axis=1)
        each[:, :8] = (np.hstack([of_a - of_b, a * of_a - b * of_b]) / (a - b)).real
        return BridgeStep(padded(each), np.empty((len(dt), 8, 0, 0)))
    roots, shapes, from_state = complex_modes(basis)
    decay, old, new = (shapes * factor[:, None] for factor in exact_step(roots, dt))
    by_force = from_state[:, modes:]
    parts = np.dstack([decay @ from_state, old @ by_force, new @ by_force]).real
    blocks = parts.reshape(-1, 2, modes, 4, modes).transpose(0, 1, 3, 4, 2)
    return BridgeStep(padded(each), np.ascontiguousarray(blocks).reshape(-1, 8, modes, modes))


@functools.lru_cache(maxsize=8)
def output_factors(basis: Basis) -> Floats:
    """(2, outputs, modes): each output from the dynamic part of q, and from q̇.

    The outputs are the responses, then the accelerations of those that are displacements.
    """
    modal = basis.modal_response
    moving = modal[displacement_columns(basis)]
    return np.array(
        [
            np.vstack([modal, -moving * basis.omega**2]),
            np.vstack([0 * modal, -moving @ basis.damping_matrix]),
        ]
    )


def displacement_columns(basis: Basis) -> list[int]:
    return [i for i, response in enumerate(basis.responses) if response.unit == "m"]


@functools.lru_cache(maxsize=8)
def decay_rates(basis: Basis) -> Floats:
    """Of each mode's free vibration, or each complex mode's where there are dashpots, 1/s."""
    roots = _roots(basis) if basis.damping_coupling is None else complex_modes(basis)
    return np.maximum(-roots[0].real, 1e-12)
