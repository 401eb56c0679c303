"""Geometry factors Y, in ΔK = Y·Δσ·√(πa). Lengths are in metres, and a width may be infinite."""

import numpy as np
from scipy.special import ellipe

from fe_vbi.arrays import Floats
from fe_vbi.units import INCH


def cover_plate_factor(
    depth: Floats, thickness: float, width: float, cover_plate_thickness: float, weld_leg: float
) -> Floats:
    """Y at the weld toe of a cover plate's end: Newman and Raju's surface crack, times Fg.

    Fg is the factor for the weld's stress gradient. A weld never lowers the stress, so it is at
    least 1. The crack stops at the flange's edges.
    """
    half_length = np.maximum(np.minimum(toe_half_length(depth), 0.45 * width), depth)
    gradient = _toe_gradient(depth, thickness, cover_plate_thickness, weld_leg)
    return surface_factors(depth, half_length, thickness, width)[0] * np.maximum(gradient, 1.0)


def thesis_factor(
    depth: Floats, thickness: float, width: float, cover_plate_thickness: float, weld_leg: float
) -> Floats:
    """Y = Fe·Fs·Fw·Fg at the same toe, as used by Bhetuwal (2021). It leaves out the back face."""
    aspect = np.minimum(depth / toe_half_length(depth), 1.0)
    shape = 1 / ellipe(1 - aspect**2)
    free_surface = 1.211 - 0.186 * np.sqrt(aspect)
    gradient = _toe_gradient(depth, thickness, cover_plate_thickness, weld_leg)
    return shape * free_surface * through_factor(depth, width) * gradient


def toe_half_length(depth: Floats) -> Floats:
    """Half the length of a crack at a cover plate's end, where small ones have run together."""
    return 5.457 * (depth / INCH) ** 1.133 * INCH


def _toe_gradient(depth: Floats, thickness: float, cover: float, weld_leg: float) -> Floats:
    concentration = (
        -3.539 * np.log(weld_leg / thickness) + 1.981 * np.log(cover / thickness) + 5.798
    )
    return concentration / (1 + 6.789 * (depth / thickness) ** 0.4348)


def through_factor(half_length: Floats, width: float) -> Floats:
    """A central crack through a plate: Feddersen's secant formula."""
    return np.cos(np.pi * half_length / width) ** -0.5


def edge_factor(length: Floats, width: float) -> Floats:
    """A crack from one edge of a plate in tension that is free to bend: Tada's formula."""
    ratio = length / width
    angle = np.pi * ratio / 2
    tangent_over_angle = np.sinc(ratio / 2) / np.cos(angle)
    series = 0.752 + 2.02 * ratio + 0.37 * (1 - np.sin(angle)) ** 3
    return np.sqrt(tangent_over_angle) * series / np.cos(angle)


def surface_factors(
    depth: Floats, half_length: Floats, thickness: float, width: float, bending: float = 0.0
) -> tuple[Floats, Floats]:
    """At the deepest point and at the ends of a semi-elliptical crack with a ≤ c.

    From Newman and Raju (1981). `bending` is the share of the surface stress that bends the plate.
    """
    aspect, depth_ratio = depth / half_length, depth / thickness
    m1 = 1.13 - 0.09 * aspect
    m2 = -0.54 + 0.89 / (0.2 + aspect)
    m3 = 0.5 - 1 / (0.65 + aspect) + 14 * (1 - aspect) ** 24
    shape = np.sqrt(1 + 1.464 * aspect**1.65)
    finite_width = through_factor(half_length * np.sqrt(depth_ratio), width)
    deepest = (m1 + m2 * depth_ratio**2 + m3 * depth_ratio**4) * finite_width / shape
    ends = deepest * (1.1 + 0.35 * depth_ratio**2) * np.sqrt(aspect)
    bent_ends = 1 - 0.34 * depth_ratio - 0.11 * aspect * depth_ratio
    bent_deepest = (
        1
        - (1.22 + 0.12 * aspect) * depth_ratio
        + (0.55 - 1.05 * aspect**0.75 + 0.47 * aspect**1.5) * depth_ratio**2
    )
    return deepest * (1 + bending * (bent_deepest - 1)), ends * (1 + bending * (bent_ends - 1))
