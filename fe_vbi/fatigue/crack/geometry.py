"""A crack's geometry factor over all its sizes, and the size at which it fails."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue.crack import factors
from fe_vbi.fatigue.crack.table import Crack

_LARGEST = 5.0  # m: where nothing else bounds a crack


@dataclass(frozen=True)
class Geometry:
    """The geometry factor Y against crack size in m.

    The formula was fitted up to the size `trusted`, and means nothing past `limit`.
    """

    factor: Callable[[Floats], Floats]
    limit: float = _LARGEST
    trusted: float = math.inf

    def intensity(self, sizes: Floats) -> Floats:
        """The stress intensity for a unit stress, Y·√(πa), in √m."""
        factor = np.broadcast_to(np.asarray(self.factor(sizes), dtype=float), sizes.shape)
        if (wrong := np.flatnonzero(~((factor > 0) & (factor < np.inf)))).size:
            raise InputError(
                f"the crack's geometry factor is {factor[wrong[0]]:.3g} at a size of "
                f"{sizes[wrong[0]] * 1e3:.3g} mm, and must be above zero: check its dimensions"
            )
        return factor * np.sqrt(np.pi * sizes)


def crack_geometry(crack: Crack) -> Geometry:
    """The geometry of a crack whose table has every plate size that its model needs."""
    plain = _MODELS[crack.model](crack)
    for key in ("initial", "final"):
        if (size := getattr(crack, key) or 0.0) > plain.limit * (1 + 1e-9):
            raise InputError(
                f"crack.{key} = {size * 1e3:.4g} mm is beyond the {plain.limit * 1e3:.4g} mm "
                f'that the "{crack.model}" model can reach with these dimensions'
            )
    return Geometry(lambda a: crack.concentration * plain.factor(a), plain.limit, plain.trusted)


def final_size(crack: Crack, geometry: Geometry, live_stress: float) -> float:
    """The least of `final`, the model's limit, and the size at which K reaches the toughness, in m.

    K is taken under the crack's dead stress plus `live_stress`, in Pa.
    """
    final = crack.final or geometry.limit
    if crack.toughness is not None and crack.dead_stress is not None:
        # From well under the initial size, since a random one may be smaller.
        sizes = np.geomspace(crack.initial / 400, final, 4000)
        ratio = geometry.intensity(sizes) * (crack.dead_stress + live_stress) / crack.toughness
        if (ratio >= 1).any():
            first = int(np.argmax(ratio >= 1))
            around = slice(max(first - 1, 0), first + 1)
            final = float(np.interp(1, ratio[around], sizes[around]))
            if final <= crack.initial:
                warn("The initial crack already reaches the toughness, so it has no life at all.")
        elif crack.final is None:
            warn(
                f"The crack does not reach the toughness before {final * 1e3:.3g} mm, the limit of "
                f'the "{crack.model}" model, which is taken as failure. Yielding is not checked.'
            )
    if final > geometry.trusted * (1 + 1e-9):
        warn(
            f'The "{crack.model}" crack formula is extrapolated from {geometry.trusted * 1e3:.3g} '
            f"mm to the final size of {final * 1e3:.3g} mm."
        )
    return final


def _required_size(crack: Crack, key: str) -> float:
    if (size := getattr(crack, key)) is None:
        raise InputError(
            f'a "{crack.model}" crack needs crack.{key}, since the bridge gives none at this '
            "place. Give it, or check girder, x and at"
        )
    return float(size)


def _cover_plate(crack: Crack) -> Geometry:
    keys = ("thickness", "width", "cover_plate_thickness", "weld_leg")
    thickness, width, cover, leg = (_required_size(crack, key) for key in keys)
    factor = factors.thesis_factor if crack.thesis else factors.cover_plate_factor
    return Geometry(
        lambda depth: factor(depth, thickness, width, cover, leg),
        min(thickness, 0.45 * width),
        0.8 * thickness,
    )


def _surface(crack: Crack) -> Geometry:
    thickness, width = _required_size(crack, "thickness"), crack.width or math.inf
    depths = np.geomspace(min(crack.initial, thickness / 2), thickness, 400)
    aspects = np.full(depths.size, _required_size(crack, "aspect_ratio"))
    if crack.free_shape:
        aspects = _free_aspects(crack, depths, thickness, width)

    def factor(depth: Floats) -> Floats:
        half_length = depth / np.interp(depth, depths, aspects)
        return factors.surface_factors(depth, half_length, thickness, width, crack.bending)[0]

    def depth_at(half_length: float) -> float:
        return float(np.interp(half_length, depths / aspects, depths))

    # In bending, K at the deepest point falls to zero before the far face.
    limit = min(thickness * (1 - 0.4 * crack.bending), depth_at(0.45 * width))
    return Geometry(factor, limit, min(0.8 * thickness, depth_at(0.25 * width)))


def _free_aspects(crack: Crack, depths: Floats, thickness: float, width: float) -> Floats:
    """a/c along the path dc/da = (K at the ends / K at the deepest point)ᵐ."""
    from scipy.integrate import solve_ivp

    exponent = crack.growth_law.m

    def lengthening(depth: float, half_length: Floats) -> Floats:
        within = np.clip(half_length, depth, max(0.45 * width, depth))
        deepest, ends = factors.surface_factors(
            np.array([depth]), within, thickness, width, crack.bending
        )
        return (ends / np.maximum(deepest, 0.05 * ends)) ** exponent

    start = [depths[0] / _required_size(crack, "aspect_ratio")]
    path = solve_ivp(lengthening, depths[[0, -1]], start, t_eval=depths, rtol=1e-7, atol=1e-12)
    return np.minimum(depths / path.y[0], 1.0)


def _edge(crack: Crack) -> Geometry:
    width = _required_size(crack, "width")
    return Geometry(lambda length: factors.edge_factor(length, width), 0.9 * width)


def _through(crack: Crack) -> Geometry:
    width = _required_size(crack, "width")
    return Geometry(lambda half_length: factors.through_factor(half_length, width), 0.45 * width)


def _custom(crack: Crack) -> Geometry:
    given = crack.geometry
    if callable(given):
        return Geometry(partial(_call_on_array, given))
    if not isinstance(given, tuple):
        return Geometry(lambda sizes: np.full_like(sizes, given))
    sizes, values = np.array(given).T
    if crack.initial < sizes[0] * (1 - 1e-9):
        raise InputError("crack.geometry must start at or below the initial size")
    return Geometry(lambda size: np.interp(size, sizes, values), sizes[-1])


def _call_on_array(function: Callable[[Floats], Floats], sizes: Floats) -> Floats:
    try:
        return function(sizes)
    except (TypeError, ValueError):  # It was written for one size, with `math` or an `if`.
        return np.array([function(size) for size in sizes])


_MODELS = {
    "cover plate": _cover_plate,
    "surface": _surface,
    "edge": _edge,
    "through": _through,
    "custom": _custom,
}
