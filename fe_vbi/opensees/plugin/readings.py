"""The gauges of a user's model, as rows that multiply its movements.

Beams and shells are read from the forces on their nodes. So no element type, local axis or
OpenSees version can change a sign or swap two components.
"""

from dataclasses import dataclass, field

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge import frames
from fe_vbi.bridge.gauge import beam_weights
from fe_vbi.bridge.imported.drawing import padded
from fe_vbi.bridge.imported.loading import EndForces
from fe_vbi.bridge.location import AXES, UNITS, Location
from fe_vbi.bridge.mesh import FREEDOMS, Mesh, upright
from fe_vbi.bridge.point_gauges import movement_weights, stress_reading
from fe_vbi.errors import InputError, about
from fe_vbi.opensees.plugin.gauges import FORCES, NODE_RESPONSES, ScriptGauge
from fe_vbi.opensees.plugin.surveyed import Surveyed

# For each size: its power of length, and its plausible range in SI.
_SIZES = {"thickness": (1, 5e-4, 5), "area": (2, 1e-6, 500), "section_modulus": (3, 1e-8, 2000)}


@dataclass(eq=False)
class Reading:
    """A response: `row` · movements + `reacting` · reactions, on the model's own freedoms in SI.

    `end_forces` are the beams' forces that it includes, to which a wheel inside a beam adds.
    """

    point: Floats
    row: Floats
    reacting: Floats
    end_forces: list[EndForces] = field(default_factory=list)


def read_gauge(model: Surveyed, gauge: ScriptGauge) -> Reading:
    size = len(model.exists)
    reading = Reading(np.zeros(3), np.zeros(size), np.zeros(size))
    with about(f'Gauge "{gauge.name}"', end="."):
        if gauge.terms:
            _read_terms(model, gauge, reading)
        elif gauge.element is None:
            _read_node(model, gauge, reading)
        elif len(model.elements[gauge.element][1]) == 2:
            _read_beam(model, gauge, gauge.element, reading)
        else:
            _read_shell(model, gauge, gauge.element, reading)
        if (reading.reacting * model.constraints.diagonal()).any():
            raise InputError(
                "a constraint shares the reaction of its node. Read the elements there"
            )
    return reading


def _size_in_si(model: Surveyed, gauge: ScriptGauge, key: str) -> float:
    power, low, high = _SIZES[key]
    if getattr(gauge, key) is None:
        raise InputError(f"give its {key}")
    size = getattr(gauge, key) * model.length**power
    if not low <= size <= high:
        exponent = f"^{power}" if power > 1 else ""
        raise InputError(
            f"{key} = {getattr(gauge, key):g} is not plausible. Give it in the model's own unit, "
            f"{model.bridge.length_unit}{exponent}"
        )
    return size


def _location(gauge: ScriptGauge) -> Location:
    keys = {key: getattr(gauge, key) for key in ("name", "quantity", "face", "direction")}
    return Location(point=(0, 0, 0), **keys)


def _on_model_freedoms(model: Surveyed, nodes: list[int], weights: Floats) -> Floats:
    """Weights (nodes, 6) in our axes, as weights on every freedom of the model."""
    ours = np.zeros((len(model.points), FREEDOMS))
    ours[nodes] = weights
    return model.turn.T @ ours.ravel()


def _read_node(model: Surveyed, gauge: ScriptGauge, reading: Reading) -> None:
    nodes = model.nodes([gauge.node or 0])
    reading.point = model.points[nodes[0]]
    road = Mesh(model.points, alignment=model.alignment)
    location, is_rotation = _location(gauge), gauge.quantity == "rotation"
    if is_rotation:
        location = location.replace(direction=gauge.direction or "y")
    ours = np.roll(movement_weights(road, location, reading.point), 3 * is_rotation)
    weights = _on_model_freedoms(model, nodes, ours)
    if is_rotation and not weights.any():
        raise InputError(f"node {gauge.node} has no rotation about that axis")
    if gauge.quantity != "reaction":
        reading.row += weights
    elif np.abs(weights * model.held).max() < 1e-9:
        raise InputError(f"node {gauge.node} is not fixed in that direction")
    else:
        reading.reacting += weights * model.held


def _add_forces(model: Surveyed, element: int, weights: Floats, reading: Reading) -> None:
    """Add `weights` (nodes, 6) times the forces on an element's nodes, in SI and our axes."""
    nodes = model.elements[element][1]
    freedoms = model.freedoms(nodes)
    on_forces = (_on_model_freedoms(model, nodes, weights) * model.force_scale)[freedoms]
    reading.row[freedoms] += on_forces @ model.response(element, "")
    if len(nodes) == 2:
        reading.end_forces.append(EndForces((nodes[0], nodes[1]), weights))


def _read_beam(model: Surveyed, gauge: ScriptGauge, element: int, reading: Reading) -> None:
    kind, nodes = model.elements[element]
    ends = model.points[nodes]
    if np.allclose(ends[0], ends[1], rtol=0, atol=1e-6):
        raise InputError(f"element {element} has no length. Read it with terms")
    factors = _beam_factors(model, gauge)
    bending = bool(factors.keys() - {"axial force"})
    along = _fraction(model, gauge, nodes, needed=bending)
    up = upright(ends, np.array([[0, 1]]))
    axes = frames.beam_axes(ends[None], up)[0]
    if bending and ("truss" in kind.lower() or tuple(up[0]) != AXES["z"]):
        raise InputError(f"element {element} is a truss or is vertical, so it does not sag")
    if bending and _is_eccentric(model, element, axes):
        raise InputError(
            f"element {element} is offset from its nodes, so its moment about them is not its own. "
            'Read its "localForce" with terms'
        )
    reading.point = ends[0] + along * (ends[1] - ends[0])
    if "shear" in factors:  # dM/dx, with x along the road whichever way the element was numbered
        road = Mesh(model.points, alignment=model.alignment).road_axes(reading.point)
        factors["shear"] *= np.sign((road @ axes[0]) @ [1, 1e-3, 0])
    local = np.sum([factor * beam_weights(name, along) for name, factor in factors.items()], axis=0)
    _add_forces(model, element, (local.reshape(4, 3) @ axes).reshape(2, FREEDOMS), reading)


def _beam_factors(model: Surveyed, gauge: ScriptGauge) -> dict[str, float]:
    """What multiplies each force in the section."""
    place = ("element", "node", "along")
    if UNITS[gauge.quantity] != "Pa":
        gauge.allow_only(*place, why=f"for a {gauge.quantity}")
        return {gauge.quantity: 1.0}
    if gauge.quantity == "shear stress":
        gauge.allow_only(*place, "area", why="for a beam's shear stress")
        return {"shear": 1 / _size_in_si(model, gauge, "area")}
    gauge.allow_only(*place, "area", "section_modulus", "face", why="for a beam's stress")
    if not (gauge.area or gauge.section_modulus):
        raise InputError("a beam's stress needs its section_modulus, its area, or both")
    if gauge.face and (gauge.face not in ("top", "bottom") or not gauge.section_modulus):
        raise InputError('the face of a beam is "top" or "bottom", and needs a section_modulus')
    factors = {"axial force": 1 / _size_in_si(model, gauge, "area")} if gauge.area else {}
    if gauge.section_modulus:
        factors["moment"] = (-1 if gauge.face == "top" else 1) / _size_in_si(
            model, gauge, "section_modulus"
        )
    return factors


def _fraction(model: Surveyed, gauge: ScriptGauge, nodes: list[int], *, needed: bool) -> float:
    given = (gauge.node is not None) + (gauge.along is not None)
    if given > 1 or (needed and not given):
        raise InputError(
            "say where in the beam, by either node (one of its ends) or along (0 to 1)"
        )
    if gauge.node is None:
        return 0.5 if gauge.along is None else gauge.along
    if (end := model.nodes([gauge.node])[0]) not in nodes:
        raise InputError(f"node {gauge.node} is not an end of element {gauge.element}")
    return float(nodes.index(end))


def _is_eccentric(model: Surveyed, element: int, axes: Floats) -> bool:
    """Whether stretching the element bends it, as joint offsets across its axis make it do."""
    nodes = model.elements[element][1]
    freedoms = model.freedoms(nodes)
    stretch, bend = np.zeros((2, 2, FREEDOMS))
    stretch[1, :3], bend[1, 3:] = axes[0], axes[1]
    pull, moment = (_on_model_freedoms(model, nodes, w)[freedoms] for w in (stretch, bend))
    forces = model.force_scale[freedoms] * (model.response(element, "") @ pull)
    lever = 0.05 if model.bridge.gravity else 1e-4  # m: a loaded beam is no longer quite straight
    return bool(abs(moment @ forces) > lever * abs(pull @ forces))


def _read_shell(model: Surveyed, gauge: ScriptGauge, element: int, reading: Reading) -> None:
    """The mean stress, by the virtual work of the nodal forces in a uniform strain and curvature.

    For the tensor S that picks the component, a stretch S·r does the work ∫N:S dA, and the bent
    shape w = −r·S·r / 2, θ = n × S·r does ∫M:S dA. Then σ = N/t ± 6M/t².
    """
    kind, nodes = model.elements[element]
    if "shell" not in kind.lower() or len(nodes) > 4 or UNITS[gauge.quantity] != "Pa":
        raise InputError(f"the {gauge.quantity} of element {element} ({kind}) is read with terms")
    gauge.allow_only("element", "thickness", "face", "direction", why="for a shell")
    thickness, cell = _size_in_si(model, gauge, "thickness"), padded(np.array([nodes]))
    mesh = Mesh(model.points, shells=cell, alignment=model.alignment)
    wanted = stress_reading(mesh, _location(gauge), 0, (0.0, 0.0), 1.0)
    corners = model.points[cell]
    reading.point, normal = frames.shell_centres(corners)[0], frames.shell_axes(corners)[0, 2]
    r = model.points[nodes] - reading.point
    stretch = r @ (wanted.weights + wanted.weights.T) / 2
    bend = np.hstack([np.outer(-(r * stretch).sum(axis=1) / 2, normal), np.cross(normal, stretch)])
    weights = np.pad(stretch, ((0, 0), (0, 3))) + 6 * wanted.depth / thickness * bend
    _add_forces(model, element, weights / (thickness * frames.shell_areas(corners)[0]), reading)


def _read_terms(model: Surveyed, gauge: ScriptGauge, reading: Reading) -> None:
    force, length = model.force, model.length
    in_si = {"Pa": force / length**2, "N": force, "N m": force * length, "m": length}
    in_si |= {"m/m": 1.0, "rad": 1.0}
    for name, tag, typed in gauge.terms:
        nodes = model.nodes([tag]) if name in NODE_RESPONSES else model.elements[tag][1]
        freedoms, weights = model.freedoms(nodes), in_si[UNITS[gauge.quantity]] * np.array(typed)
        of_element = name not in (*NODE_RESPONSES, *FORCES)
        count = len(model.response(tag, name)) if of_element else len(freedoms)
        if len(weights) != count:
            raise InputError(f'"{name}" of {tag} needs {count} weights, not {len(weights)}')
        if of_element:
            reading.row[freedoms] += weights @ model.response(tag, name)
        elif name == "disp":
            reading.row[freedoms] += weights / model.scale[freedoms]
        elif name == "reaction":
            reading.reacting[freedoms] += (
                weights / model.force_scale[freedoms] * model.held[freedoms]
            )
        else:
            ours = model.turn[:, freedoms] @ (weights / model.force_scale[freedoms])
            _add_forces(model, tag, ours.reshape(-1, FREEDOMS)[nodes], reading)
        reading.point += model.points[nodes].mean(axis=0) / len(gauge.terms)
    if gauge.point:
        reading.point = model.bridge.to_bridge(np.array(gauge.point))
