"""The bridge's free vibration after the wheels have left, and for how long it matters."""

import functools
import math

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis
from fe_vbi.compiled import brief, lean
from fe_vbi.interaction.bridge_modes import (
    LONGEST_FREE_VIBRATION,
    BridgeState,
    complex_modes,
    decay_rates,
    output_factors,
    step_factors,
    steps_of_each,
)
from fe_vbi.lanes import LANES, aligned_empty, load, padded, store

NEGLIGIBLE = 0.002  # of a response's range: such a cycle does under 10⁻⁷ of the damage
_STRIDE = 16  # steps whose outputs all come from one state
_STEPS_BETWEEN_CHECKS = 32


def ringing_time(basis: Basis, state: BridgeState, ranges: Floats) -> float:
    """How long until every mode is negligible beside the `ranges` of the basis's responses."""
    reach = envelopes(basis, basis.modal_response)
    sizes = amplitudes(basis, np.array([[state.displacement, state.velocity]]))[0]
    return min(_time_to_fade(reach, sizes, decay_rates(basis), ranges), LONGEST_FREE_VIBRATION)


def longest_ringing(basis: Basis) -> float:
    """The most that `ringing_time` can be, for any response."""
    slowest = float(decay_rates(basis).min(initial=math.inf))
    return min(-math.log(NEGLIGIBLE) / slowest, LONGEST_FREE_VIBRATION)


def amplitudes(basis: Basis, states: Floats) -> Floats:
    """Those of the free vibration from `states` (n, 2, modes), for each of `decay_rates`."""
    if basis.damping_coupling is None:
        return np.hypot(states[:, 0], states[:, 1] / basis.omega)
    return 2 * np.abs(states.reshape(len(states), -1) @ complex_modes(basis)[2].T)


def envelopes(basis: Basis, modal: Floats) -> Floats:
    """The size of each response `modal` (responses, modes), for one of each of `amplitudes`."""
    if basis.damping_coupling is None:
        return np.abs(modal)
    return np.abs(modal @ complex_modes(basis)[1][: len(basis.omega)])


@brief
def _time_to_fade(reach: Floats, sizes: Floats, decay: Floats, ranges: Floats) -> float:
    over_floor = np.ones(len(decay))
    for r in range(len(reach)):
        floor = NEGLIGIBLE * ranges[r]
        for m in range(len(decay)):
            floor = max(floor, NEGLIGIBLE * reach[r, m] * sizes[m])
        for m in range(len(decay)):
            if reach[r, m] * sizes[m] > floor * over_floor[m]:
                over_floor[m] = reach[r, m] * sizes[m] / floor
    longest = 0.0
    for m in range(len(decay)):
        longest = max(longest, math.log(over_floor[m]) / decay[m])
    return longest


def free_outputs(basis: Basis, state: BridgeState, dt: float, steps: int) -> Floats:
    """The outputs (steps, n) at `dt`, 2·`dt`, ... after `state`."""
    first, ahead = np.array([[state.displacement, state.velocity]]), _outputs_ahead(basis, dt)
    states = aligned_empty((steps // _STRIDE + 1, 2, len(ahead) // 2))
    states[0] = padded(first[0])
    _fill(basis, first, _STRIDE * dt, np.array([[1, len(states)]]), states)
    outputs = states.reshape(len(states), len(ahead)) @ ahead
    return outputs.reshape(_STRIDE * len(states), ahead.shape[1] // _STRIDE)[:steps]


def free_modes(basis: Basis, state: BridgeState, dt: float, steps: int) -> Floats:
    """q (steps, modes) at the same times."""
    modes = padded(np.empty((steps, len(basis.omega))))
    first = np.array([[state.displacement, state.velocity]])
    fill_free_modes(basis, first, dt, np.array([[0, steps]]), modes)
    return modes[:, : len(basis.omega)]


def fill_free_modes(basis: Basis, states: Floats, dt: float, rows: Ints, modes: Floats) -> None:
    """Fill each pair of `rows` of `modes` with q at `dt`, 2·`dt`, ... after one of `states`.

    `states` is (n, 2, modes), and `modes` is padded to whole lanes.
    """
    _fill(basis, states, dt, rows, modes.reshape(len(modes), 1, modes.shape[1]))


@functools.lru_cache(maxsize=4)
def _outputs_ahead(basis: Basis, dt: float) -> Floats:
    """From (q, q̇), padded to whole lanes, to every output in each step of a stride."""
    each, coupled = steps_of_each(basis, dt * np.arange(1, _STRIDE + 1))
    each, (from_q, from_v) = each[..., : len(basis.omega)], output_factors(basis)
    parts = []
    for old in (0, 1):
        if coupled.size:
            to_q, to_v = coupled[:, old].swapaxes(1, 2), coupled[:, 4 + old].swapaxes(1, 2)
            part = from_q @ to_q + from_v @ to_v
        else:
            part = each[:, old, None] * from_q + each[:, 4 + old, None] * from_v
        parts.append(padded(part.reshape(_STRIDE * len(from_q), len(basis.omega))).T)
    return np.vstack(parts)


def _fill(basis: Basis, states: Floats, dt: float, rows: Ints, history: Floats) -> None:
    """`history` (steps, 1 or 2, padded modes) takes q, and q̇ if it has room."""
    each, coupled = step_factors(basis, dt)
    _ring(each, coupled, padded(states), rows, history, aligned_empty((2, history.shape[2])))


@lean
def _ring(
    step: Floats, coupled: Floats, states: Floats, rows: Ints, history: Floats, old: Floats
) -> None:
    """`states` is advanced in place."""
    for i in range(len(states)):
        now = states[i]
        for n in range(rows[i, 0], rows[i, 1]):
            # Left to decay, a mode would reach denormal numbers, which are very slow.
            for m in range(0 if n % _STEPS_BETWEEN_CHECKS else now.shape[1]):
                if abs(now[0, m]) + abs(now[1, m]) < 1e-100:
                    now[0, m] = now[1, m] = 0.0
            for m in range(0, now.shape[1], LANES):
                q, v = load(now, (0, m)), load(now, (1, m))
                store(now, (0, m), load(step, (0, m)) * q + load(step, (1, m)) * v)
                store(now, (1, m), load(step, (4, m)) * q + load(step, (5, m)) * v)
                store(old, (0, m), q)
                store(old, (1, m), v)
            for k in range(coupled.shape[1]):
                for m in range(coupled.shape[1]):
                    now[0, m] += coupled[0, k, m] * old[0, k] + coupled[1, k, m] * old[1, k]
                    now[1, m] += coupled[4, k, m] * old[0, k] + coupled[5, k, m] * old[1, k]
            for m in range(0, now.shape[1], LANES):
                store(history, (n, 0, m), load(now, (0, m)))
                if history.shape[1] > 1:
                    store(history, (n, 1, m), load(now, (1, m)))
