"""The camera and colour scale of a picture, shared by pyvista's scenes and ParaView's script."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.display import counterpart
from fe_vbi.errors import InputError
from fe_vbi.inputs import choose

Viewpoint = str | Sequence[Any]
"""A name, an azimuth and an elevation in degrees, or pyvista's (position, focus, up)."""

ABOVE, BELOW = "above", "below"
_ELEVATIONS = {ABOVE: 24.0, BELOW: -33.0}  # degrees
_SQUARE_ON = {
    "plan": (0.0, 90.0),
    "underside": (0.0, -90.0),
    "side": (0.0, 0.0),
    "end": (-90.0, 0.0),
}
_OBLIQUE_ANGLE = 32.0  # degrees in plan, from square on to the bridge's side
_BAR_SHARE = 0.14  # of a picture's height
# For each array that is coloured: the title of its colour bar, and the array's own unit.
_COLOUR_BARS = {
    "stress_range_mpa": ("Largest stress range", "MPa"),
    "stress_mpa": ("Stress", "MPa"),
    "deflection_mm": ("Deflection", "mm"),
}


class Camera(NamedTuple):
    """A parallel projection that shows `half_height` metres above and below its focus."""

    position: list[float]
    focus: list[float]
    up: list[float]
    half_height: float


def camera_for(
    points: Floats, viewpoint: Viewpoint, aspect: float, margin: float = 1.06, *, bar: bool = False
) -> Camera:
    """The camera that fills a picture, `aspect` times as wide as high, with `points`.

    The view is `margin` times as large as they need. With `bar` it leaves space for a colour bar.
    """
    azimuth, elevation = np.radians(_angles(points, viewpoint))
    right = np.array([np.cos(azimuth), np.sin(azimuth), 0.0])
    eye = np.append(np.cos(elevation) * np.array([right[1], -right[0]]), np.sin(elevation))
    axes = np.array([right, np.cross(eye, right), eye])
    low, high = (points @ axes.T).min(axis=0), (points @ axes.T).max(axis=0)
    share = 1 - _BAR_SHARE if bar else 1.0
    half = margin / 2 * max((high - low)[0] / aspect, (high - low)[1] / share)
    focus = (low + high) / 2 @ axes - (1 - share) * half * axes[1]
    position = focus + 3 * np.linalg.norm(high - low) * eye
    up = axes[1] if abs(eye[2]) > 0.99 else np.array([0.0, 0.0, 1.0])
    return Camera(position.tolist(), focus.tolist(), up.tolist(), float(half))


def round_up(peak: float) -> float:
    """An end for a colour bar whose quarters are round numbers."""
    power = 10 ** np.floor(np.log10(peak or 1.0))
    ends = power * np.array([1, 1.2, 1.6, 2, 2.4, 3.2, 4, 4.8, 6, 8, 10])
    return float(ends[np.searchsorted(ends[:-1], peak)])


def colour_bar_of(array: str) -> tuple[str, float]:
    """The title of an array's colour bar, and the factor that puts it in the user's units."""
    if influence := re.fullmatch(r"(.*) \[(\S+) per kN\]", array, re.DOTALL):
        (unit, factor), (force, per) = counterpart(influence[2]), counterpart("kN")
        return f"{influence[1]} [{unit} per {force}]", factor / per
    if array not in _COLOUR_BARS:
        return array, 1.0
    name, metric = _COLOUR_BARS[array]
    unit, factor = counterpart(metric)
    return f"{name}, {unit}", factor


def is_camera_position(viewpoint: Viewpoint) -> bool:
    """Whether it is pyvista's (position, focus, up), which needs no aiming."""
    try:
        return np.array(list(viewpoint), float).shape == (3, 3)
    except (TypeError, ValueError):
        return False


def _angles(points: Floats, viewpoint: Viewpoint) -> tuple[float, float]:
    """The azimuth and the elevation in degrees. The azimuth is 0 from the right-hand side (−y), and
    grows towards the far end (+x)."""
    if isinstance(viewpoint, str):
        name = choose(viewpoint, [*_ELEVATIONS, *_SQUARE_ON], "camera")
        return _SQUARE_ON.get(name) or _oblique(points[:, :2], _ELEVATIONS[name])
    try:
        azimuth, elevation = map(float, viewpoint)
    except (TypeError, ValueError):
        raise InputError(
            'The camera is a name such as "plan", an azimuth and an elevation in degrees such as '
            "(-30, 20), or pyvista's (position, focus, up)."
        ) from None
    return azimuth, elevation


def _oblique(plan: Floats, elevation: float) -> tuple[float, float]:
    """The angles of an oblique view along the road, from the side on which a skew shortens the
    picture."""
    plan = plan - plan.mean(axis=0)
    spreads = np.linalg.eigvalsh(plan.T @ plan)
    along = _road_direction(plan)
    if spreads[0] <= 1e-9 * spreads[1]:  # A single beam is seen square on.
        return along, 0.0

    def width(azimuth: float) -> float:
        return float(np.ptp(plan @ [np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))]))

    near_end, far_end = along - _OBLIQUE_ANGLE, along + _OBLIQUE_ANGLE
    return (far_end if width(far_end) < 0.9 * width(near_end) else near_end), elevation


def _road_direction(plan: Floats) -> float:
    """The road's direction in degrees from x, within ±45: that across which the deck is narrowest.

    The deck's principal axis would not do, since on a skewed deck it runs from corner to corner.
    """
    angles = np.radians(np.arange(-45, 46))
    sample = plan[:: max(1, len(plan) // 5000)]
    widths = np.ptp(sample @ np.array([-np.sin(angles), np.cos(angles)]), axis=0)
    is_along_x = widths[45] < 1.05 * widths.min()
    return 0.0 if is_along_x else float(np.degrees(angles[widths.argmin()]))
