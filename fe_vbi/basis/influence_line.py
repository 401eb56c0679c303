"""Influence lines in place of a model, and how to recover one from a slow pass of known axles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, sparse

from fe_vbi.arrays import Floats
from fe_vbi.basis.basis import Basis, Geometry, Response
from fe_vbi.basis.deck import Deck
from fe_vbi.errors import InputError, warn
from fe_vbi.inputs import check_spacings

_INTERVALS = 120
_REWEIGHTINGS = 4
_KINK_FLOOR = 0.3  # of the root-mean-square curvature: less than this is smoothed in full
_LEAST_JUMP = 0.1  # of the peak
_POOR_FIT = 0.08
_ADVICE = "Check the axles, the speed, the time of entry and the line's extent."


@dataclass(frozen=True, eq=False)
class InfluenceLine:
    """The response to one newton at each station `x`, in the unit of the readings."""

    x: Floats
    """The stations along the road, m."""
    ordinates: Floats
    """The response at each station, in the unit of the readings for each newton."""
    misfit: float
    """The root mean square of what the line leaves unexplained, over the largest reading."""


def recover_influence_line(
    positions: ArrayLike,
    readings: ArrayLike,
    loads: ArrayLike,
    spacings: ArrayLike,
    extent: tuple[float, float],
) -> InfluenceLine:
    """The line g over `extent` that best gives readings = Σ load·g(position − distance behind).

    `positions` are the front axle's x (m) at each reading, travelling towards +x; `loads` (N) and
    `spacings` (m) run from front to back. Evenly spaced axles hide some shapes of g altogether, so
    curvature is penalised, by a weight from generalised cross-validation (Golub, Heath and Wahba,
    1979). The penalty is then eased where the line bends most, which keeps a sharp peak sharp.
    """
    positions, readings, loads, behind = _checked(positions, readings, loads, spacings, extent)
    x = np.linspace(*extent, _INTERVALS + 1)
    readings = readings - _baseline(positions, readings, extent[0], extent[1] + behind[-1])
    # Means over each interval of travel make the errors nearly independent, as validation assumes.
    _, group, counts = np.unique(
        np.floor((positions - x[0]) / (x[1] - x[0])), return_inverse=True, return_counts=True
    )
    mean = sparse.csr_array((1 / counts[group], (group, np.arange(len(group)))))
    effects = _axle_effects(x, positions, loads / loads.max(), behind)
    loaded = np.flatnonzero(mean @ effects.sum(axis=1))
    design, observed = (mean @ effects)[loaded].toarray(), (mean @ readings)[loaded]
    if len(loaded) < _INTERVALS / 4 or not observed.any():
        raise InputError("The pass has too few readings with an axle on the influence line.")
    line = _sharpened_fit(design, observed)
    left_over = (readings - effects @ line)[effects.sum(axis=1) > 0]
    misfit = float(np.sqrt(np.mean(left_over**2)) / np.abs(readings).max())
    if misfit > _POOR_FIT:
        warn(
            f"The recovered influence line leaves {misfit:.0%} of the peak reading unexplained. "
            f"{_ADVICE}"
        )
    if jumps := [f"x = {x[end]:g} m" for end in (0, -1) if line[end]]:
        warn(
            f"The recovered influence line does not die away at {' and '.join(jumps)}, which is "
            f"right only for a reaction, or a shear at a support. {_ADVICE}"
        )
    return InfluenceLine(x, line / loads.max(), misfit)


def _checked(
    positions: ArrayLike,
    readings: ArrayLike,
    loads: ArrayLike,
    spacings: ArrayLike,
    extent: tuple[float, float],
) -> tuple[Floats, Floats, Floats, Floats]:
    x, values, forces, gaps = (
        np.ravel(np.asarray(part, dtype=float)) for part in (positions, readings, loads, spacings)
    )
    if len(x) != len(values) or not len(x) or not np.isfinite([x, values]).all():
        raise InputError("A pass needs a finite position for each finite reading.")
    check_spacings(len(forces), len(gaps))
    if not ((forces > 0).all() and (gaps > 0).all()):
        raise InputError("A pass needs positive axle loads and spacings.")
    behind = np.concatenate([[0.0], np.cumsum(gaps)])
    if not extent[0] < extent[1]:
        raise InputError("An influence line must end after it starts.")
    margin = (extent[1] - extent[0]) / _INTERVALS
    if x.min() > extent[0] + margin or x.max() < extent[1] - margin:
        raise InputError(
            f"The front axle is recorded from x = {x.min():.4g} m to {x.max():.4g} m, which does "
            f"not cover the influence line, {extent[0]:.4g} m to {extent[1]:.4g} m."
        )
    return x, values, forces, behind


def _baseline(positions: Floats, readings: Floats, entry: float, leave: float) -> Floats:
    """The gauge's zero, from the readings with no axle on the line: before, after or both."""
    sides = [side for side in (positions < entry, positions > leave) if side.sum() >= 5]
    if not sides:
        warn(
            "The pass has no readings with the bridge empty, so the gauge's zero is taken as it "
            "stands. Start the record earlier, or end it later."
        )
        return np.zeros(len(readings))
    middles = [positions[side].mean() for side in sides]
    levels = [readings[side].mean() for side in sides]
    return np.polyval(
        np.polyfit(middles, levels, len(sides) - 1) if sides[1:] else levels, positions
    )


def _axle_effects(x: Floats, positions: Floats, loads: Floats, behind: Floats) -> sparse.csr_array:
    """The matrix that turns ordinates at `x` into readings."""
    rows, columns, shares = [], [], []
    for load, distance in zip(loads, behind, strict=True):
        place = (positions - distance - x[0]) / (x[1] - x[0])
        on = np.flatnonzero((place >= 0) & (place <= len(x) - 1))
        left = np.minimum(place[on].astype(int), len(x) - 2)
        rows += [on, on]
        columns += [left, left + 1]
        shares += [load * (left + 1 - place[on]), load * (place[on] - left)]
    entries = (np.concatenate(shares), (np.concatenate(rows), np.concatenate(columns)))
    return sparse.csr_array(entries, shape=(len(positions), len(x)))


def _sharpened_fit(design: Floats, observed: Floats) -> Floats:
    """Smoothed fits, each of which is penalised less where the one before it bends most."""
    count = design.shape[1]
    bending = np.diff(np.eye(count), 2, axis=0)
    line = _smoothed_fit(design, observed, bending.T @ bending)
    # A line dies away at its ends unless it plainly jumps there, as that of a reaction does.
    free = np.ones(count, dtype=bool)
    free[[0, -1]] = np.abs(line[[0, -1]]) > _LEAST_JUMP * np.abs(line).max()
    for _ in range(_REWEIGHTINGS):
        curvature = bending @ line
        floor = _KINK_FLOOR * np.sqrt(np.mean(curvature**2)) + 1e-9 * np.abs(line).max()
        eased = bending[:, free] / np.sqrt(np.hypot(curvature / floor, 1))[:, None]
        line = np.zeros(count)
        line[free] = _smoothed_fit(design[:, free], observed, eased.T @ eased)
    return line


def _smoothed_fit(design: Floats, observed: Floats, penalty: Floats) -> Floats:
    """The g that minimises |design·g − observed|² + λ gᵀ·penalty·g, with λ by cross-validation."""
    normal = design.T @ design
    penalty = penalty * np.trace(normal) / np.trace(penalty)
    # In these shapes both matrices are diagonal, so that every λ costs next to nothing.
    seen, shapes = linalg.eigh(normal, normal + penalty)
    seen = np.clip(seen, 0, 1)
    stiffness = seen + np.logspace(-6, 6, 97)[:, None] * (1 - seen)
    lines = (shapes.T @ design.T @ observed / stiffness) @ shapes.T
    squares = ((lines @ design.T - observed) ** 2).sum(axis=1)
    # Each parameter counts 1.4 times, against undersmoothing (Kim and Gu, 2004).
    freedom = len(observed) - 1.4 * (seen / stiffness).sum(axis=1)
    return lines[np.argmin(np.where(freedom > 0, squares / freedom**2, np.inf))]


def influence_basis(x: ArrayLike, ordinates: ArrayLike, responses: Sequence[Response]) -> Basis:
    """A bridge that is only its influence lines: it carries every wheel and does not vibrate.

    `ordinates` is (stations, responses), for each newton. A station is repeated at a jump.
    """
    x = np.asarray(x, dtype=float)
    lines = np.asarray(ordinates, dtype=float)
    if x.ndim != 1 or lines.size != len(x) * len(responses):
        raise InputError("Each influence line needs one ordinate at each station.")
    starts = np.flatnonzero(np.diff(x) > 0)
    if not len(starts) or not (np.diff(x) >= 0).all() or not np.isfinite(lines).all():
        raise InputError("An influence line needs finite ordinates at rising stations.")
    cells = np.stack([starts, starts + 1], axis=1)
    points = np.stack([x, 0 * x, 0 * x], axis=1)
    return Basis(
        frequencies_hz=np.zeros(0),
        damping_ratios=np.zeros(0),
        deck=Deck(points[:, :2], cells),
        deck_shapes=np.zeros((len(x), 0)),
        responses=tuple(responses),
        modal_response=np.zeros((len(responses), 0)),
        influence=np.ascontiguousarray(lines.reshape(len(x), len(responses))),
        geometry=Geometry(points, np.zeros((0, 4), np.int64), np.zeros((0, 3), np.int64), cells),
        mode_shapes=np.zeros((0, len(x), 3)),
    )
