"""Gauges on a beam bridge."""

from typing import Any

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.beam.keys import BeamKeys
from fe_vbi.bridge.beam.line import SHEARS, BeamLine, locate, restraints
from fe_vbi.bridge.gauge import BeamReading, Gauge, Movement, beam_weights, reaction_readings
from fe_vbi.bridge.lines import SAME_PLACE, nearest
from fe_vbi.bridge.location import Location
from fe_vbi.bridge.materials import FREE
from fe_vbi.bridge.mesh import FREEDOMS, UPWARD
from fe_vbi.errors import InputError, warn

_BESIDE = 1e-7  # m


def beam_gauge(line: BeamLine, location: Location) -> Gauge:
    """The gauge for a location, which gives only `x` and perhaps a side and a flange."""
    x = _checked_x(line, location)
    point = np.array([x, 0.0, 0.0])
    if location.quantity == "reaction":
        return _reaction(line, location, point)
    after = _reads_after(line, location, x)
    elements, along = locate(line.stations, np.array([x]), np.array([after]))
    element, at = int(elements[0]), float(along[0])
    if location.quantity == "deflection":
        shapes = line.shape_functions(elements, along).reshape(2, FREEDOMS)
        return Gauge.at(location, point, map(Movement, line.mesh.beams[element].tolist(), shapes))
    weights = beam_weights("shear" if location.quantity in SHEARS else "moment", at)
    # A load inside the element adds its fixed-end forces, and its effect as on a simple span.
    inside = np.flatnonzero(line.element == element)
    load = line.along[inside]
    if location.quantity in SHEARS:
        simple_span = at - np.where(np.abs(load - at) < 1e-9, ~line.after[inside], load < at)
    else:
        simple_span = (
            np.diff(line.stations)[element] * np.minimum(load, at) * (1 - np.maximum(load, at))
        )
    direct = np.zeros(len(line.along))
    direct[inside] = line.shape_functions(line.element[inside], load) @ weights + simple_span
    scale = _scale(line, location, x, after)
    return Gauge.at(location, point, [BeamReading(element, scale * weights)], scale * direct)


def worse_flange(bridge: BeamKeys, x: float, side: str) -> tuple[float, dict[str, Any]]:
    """Sagging moment over the larger flange stress beside `x`, and the keys of a detail there."""
    beside = x + (_BESIDE if side == "after" else -_BESIDE)
    bottom = bridge.section_value("section_modulus", beside) or np.inf
    top = bridge.section_value("top_section_modulus", beside) or np.inf
    modulus, flange = (-top, "top flange") if top < bottom else (bottom, "bottom flange")
    return modulus, {"x": x, "side": side, "at": flange}


def _checked_x(line: BeamLine, location: Location) -> float:
    location.refuse_keys("point", "group", "gauge", "direction", "hot_spot", why="on a beam bridge")
    if location.girder not in (None, 1):
        raise InputError(f"girder = {location.girder} is off the bridge, which is a single beam")
    if location.quantity == "axial force":
        raise InputError("a beam bridge has no axial force")
    if location.quantity != "stress":
        location.refuse_keys("at", "face", why=f"for a {location.quantity} on a beam bridge")
    x, deck_x = location.x or 0.0, line.deck.points[:, 0]
    if not -SAME_PLACE <= x <= deck_x[-1] + SAME_PLACE:
        raise InputError(f"x = {x:g} m is off the bridge, which runs from 0 to {deck_x[-1]:g} m")
    return float(deck_x[nearest(deck_x, x)])


def _reads_after(line: BeamLine, location: Location, x: float) -> bool:
    """Whether to read just after `x`, and not just before it.

    Where the quantity steps and no side is given, it warns and reads the side with the greater
    stress, or else the side before.
    """
    supports = line.bridge.support_x
    for end, outside in ((supports[0], "before"), (supports[-1], "after")):
        if abs(x - end) < _BESIDE:
            if location.side == outside:
                raise InputError(f"there is nothing to read {outside} x = {x:g} m")
            return outside == "before"
    if location.side or location.quantity == "deflection":
        return location.side == "after"
    before, after = (abs(_scale(line, location, x, side)) for side in (False, True))
    support = nearest(supports, x)
    restraint = restraints(line.bridge, support)[location.quantity not in SHEARS]
    on_support = abs(supports[support] - x) < _BESIDE and restraint != FREE
    reads_after = after > 1.001 * before
    if on_support or abs(after - before) > 0.001 * before:
        side, other = ("after", "before") if reads_after else ("before", "after")
        warn(
            f'Detail "{location.name}" is exactly on a '
            f"{'support' if on_support else 'change of section'}, where the {location.quantity} "
            f'steps. It is read just {side} it; side = "{other}" reads the other side.'
        )
    return reads_after


def _scale(line: BeamLine, location: Location, x: float, after: bool) -> float:
    """The factor that turns a moment or shear force into the location's quantity."""
    if location.unit != "Pa":
        return 1.0
    key, sign = "shear_area", 1.0
    if location.quantity == "stress":
        flanges = {"bottom flange": "bottom", "top flange": "top"}
        fibres = {flanges.get(word, word) for word in (location.at, location.face) if word}
        if fibres == {"top"}:
            key, sign = "top_section_modulus", -1.0
        elif fibres <= {"bottom"}:
            key = "section_modulus"
        else:
            raise InputError('a beam bridge has stresses only at "bottom flange" or "top flange"')
    value = line.bridge.section_value(key, x + (_BESIDE if after else -_BESIDE))
    if value is None:
        force = "moment" if location.quantity == "stress" else "shear"
        raise InputError(
            f"a {location.quantity} needs the {key} at x = {x:g} m. Give it with the inertia that "
            f'applies there, or ask for quantity = "{force}"'
        )
    return sign / value


def _reaction(line: BeamLine, location: Location, point: Floats) -> Gauge:
    location.refuse_keys("side", why="for a reaction")
    bridge, mesh = line.bridge, line.mesh
    supports = [x for n, x in enumerate(bridge.support_x) if restraints(bridge, n)[0] != FREE]
    x = min(supports, key=lambda x: abs(x - point[0]), default=np.inf)
    if abs(x - point[0]) > 0.01:
        listed = ", ".join(f"{x:g}" for x in supports)
        raise InputError(f"x = {point[0]:g} m is at no support. They are at {listed} m")
    nodes = np.flatnonzero(np.abs(mesh.points[:, 0] - x) < _BESIDE).tolist()
    upward = np.eye(FREEDOMS)[UPWARD]
    return Gauge.at(location, point, (r for n in nodes for r in reaction_readings(mesh, n, upward)))
