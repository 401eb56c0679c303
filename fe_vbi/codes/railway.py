"""Dynamic factors and the high-speed rules of EN 1991-2 and EN 1990, from secondary sources.

Lengths are in metres, speeds in m/s and frequencies in Hz.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats

ACCELERATION_LIMITS = {"ballasted": 3.5, "direct": 5.0}  # m/s², EN 1990 A2.4.4.2.1
SPEED_MARGIN = 1.2  # over the line speed
SLOWEST_CHECKED = 40.0  # m/s
FASTEST_FOR_FACTOR = 200 / 3.6  # beyond which a dynamic factor leaves resonance out
USUAL_ABREAST = 0.12  # recalled from Annex D


def phi_2(length: Any) -> Any:
    """Φ₂ on LM71, for carefully maintained track, from the determinant `length`."""
    return np.clip(1.44 / (np.sqrt(np.maximum(length, 1.0)) - 0.2) + 0.82, 1.0, 1.67)


def phi_3(length: Any) -> Any:
    """Φ₃ on LM71, for track with standard maintenance."""
    return np.clip(2.16 / (np.sqrt(np.maximum(length, 1.0)) - 0.2) + 0.73, 1.0, 2.0)


def fatigue_factor(length: Any, speed: float) -> Any:
    """1 + (φ′ + φ″/2)/2 of EN 1991-2, Annex D: a real train's mean dynamic factor for fatigue."""
    k = speed / np.where(length <= 20, 160.0, 47.16 * length**0.408)
    phi_speed = np.where(k < 0.76, k / (1 - k + k**4), 1.325)
    phi_track = 0.56 * np.exp(-(length**2) / 100)
    return 1 + (phi_speed + phi_track / 2) / 2


def girder_length(spans: Sequence[float] | Floats) -> float:
    """The determinant length of a main girder that is continuous over these spans."""
    factor = 1.0 if len(spans) == 1 else min(1 + len(spans) / 10, 1.5)
    return float(max(factor * np.mean(spans), np.max(spans)))


def least_damping(span: float) -> float:
    """The lower limit of the damping ratio that EN 1991-2 gives for a steel or composite span."""
    return (0.5 + 0.125 * max(20 - span, 0.0)) / 100


def added_damping(span: float) -> float:
    """The damping ratio that may be added where constant forces stand for the vehicles."""
    if span >= 30:
        return 0.0
    denominator = 1 - 0.0441 * span - 0.0044 * span**2 + 0.000255 * span**3
    return max((0.0187 * span - 0.00064 * span**2) / denominator, 0.0) / 100


def highest_frequency(frequencies: Floats, dampers: int = 0) -> float:
    """The highest frequency that counts in a deck's acceleration: max(30 Hz, 1.5 f₁, f₃).

    Each of the tuned `dampers` adds a mode that is not one of the three.
    """
    return float(max(30.0, 1.5 * frequencies[0], frequencies[: 3 + dampers][-1]))
