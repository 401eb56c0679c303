"""Gauges at any point of any mesh."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge import frames
from fe_vbi.bridge.gauge import (
    BeamReading,
    Gauge,
    Movement,
    Reading,
    ShellReading,
    beam_weights,
    reaction_readings,
)
from fe_vbi.bridge.location import AXES, FACES, Location
from fe_vbi.bridge.mesh import Group, Mesh, place
from fe_vbi.errors import InputError, warn
from fe_vbi.inputs import choose

HOT_SPOT = ((0.4, 1.67), (1.0, -0.67))  # thicknesses from the toe, and weights (Hobbacher, IIW)
# Mesh lines, in thicknesses from the toe, that put element centres at those two points.
HOT_SPOT_LINES = (0.0, 0.8, 1.2, 2.4)
_REACH = 0.005  # m: how far outside an element a typed point may lie
_TIE = 1e-6  # m: two elements whose distances differ by less are equally near


@dataclass(frozen=True)
class _InShell:
    """A point's place in a shell, and how far it is from the mid-surface."""

    shell: int
    natural: tuple[float, float]
    depth: float
    distance: float


def point_gauge(mesh: Mesh, location: Location) -> Gauge:
    """The gauge at `location.point`."""
    location.refuse_keys("gauge", why="except on a script bridge")
    if location.point is None:
        raise InputError('on this bridge it needs a point, such as point = ["7.4 m", 0, "-1.5 m"]')
    point = np.array(location.point)
    group = Group(*(np.arange(len(part)) for part in (mesh.points, mesh.shells, mesh.beams)))
    if location.group is not None:
        group = mesh.groups[choose(location.group, mesh.groups, "group")]
    if location.quantity == "reaction":
        return Gauge.at(location, point, _reaction(mesh, location, point))
    in_shells = _shells_at(mesh, group.shells, point)
    beams, along, distance = _beams_at(mesh, group.beams, point)
    wants_shell = location.quantity == "shear stress" or location.face in FACES
    wants_beam = location.unit in ("N", "N m")
    if location.element:
        if wants_beam if location.element == "plate" else wants_shell:
            what = "face" if location.face in FACES else location.quantity
            raise InputError(f"a {location.element} has no {what}")
        wants_shell, wants_beam = location.element == "plate", location.element == "member"
    readings: Iterator[Reading]
    if in_shells and not wants_beam and (wants_shell or in_shells[0].distance <= distance + _TIE):
        readings = _shell_readings(mesh, location, group.shells, in_shells)
    elif len(beams) and not wants_shell:
        readings = _beam_readings(mesh, location, beams, along)
    else:
        kind = "beam" if wants_beam else "shell" if wants_shell else "element"
        nearest = mesh.points[np.linalg.norm(mesh.points - point, axis=1).argmin()]
        raise InputError(
            f"no {kind}{f' of {location.group}' if location.group else ''} passes through "
            f"{place(point)}. The nearest node is at {place(nearest)}"
        )
    return Gauge.at(location, point, readings)


def movement_weights(mesh: Mesh, location: Location, point: Floats) -> Floats:
    """(6,): the direction of a deflection or reaction, which is upwards unless it is given."""
    direction = frames.unit(np.array(location.direction or AXES["z"])) @ mesh.road_axes(point)
    return np.concatenate([direction, np.zeros(3)])


def stress_reading(
    mesh: Mesh, location: Location, shell: int, natural: tuple[float, float], weight: float
) -> ShellReading:
    """`weight` times the location's stress, in its direction and on its face, in one shell."""
    normal, road, along = _directions(mesh, location, shell)
    other = along
    if location.quantity == "shear stress":
        other = np.cross(normal, along)
        other *= np.sign((road @ other) @ [1, 1e2, 1e4])  # Upwards, or else to the left.
    depth = 0.0
    if location.face in FACES:
        facing = road @ normal
        if abs(np.dot(FACES[location.face], facing)) < 0.3:
            one, another = (name for name, axis in FACES.items() if axis[np.abs(facing).argmax()])
            raise InputError(f'the faces of this plate are "{one}" and "{another}"')
        depth = float(np.sign(np.dot(FACES[location.face], facing)))
    return ShellReading(int(shell), weight * np.outer(along, other), depth, natural)


def _directions(mesh: Mesh, location: Location, shell: int) -> tuple[Floats, Floats, Floats]:
    """A shell's normal, the road's axes there, and the location's direction in its plane."""
    corners = mesh.points[mesh.shells[[shell]]]
    normal, road = frames.shell_axes(corners)[0, 2], mesh.road_axes(frames.shell_centres(corners))
    if location.direction is None:
        return normal, road[0], frames.stress_directions(normal[None], road)[0]
    wanted = frames.unit(np.array(location.direction)) @ road[0]
    if abs(wanted @ normal) > 0.7:
        raise InputError("its direction points out of the plate. Give one that lies in the plate")
    return normal, road[0], frames.unit(wanted - normal * (wanted @ normal))


def _shells_at(mesh: Mesh, shells: Ints, point: Floats) -> list[_InShell]:
    """The shells that hold the point and whose mid-surfaces are nearest to it."""
    corners = mesh.points[mesh.shells[shells]] - point
    half = mesh.thickness[shells] / 2
    margin = (half + _REACH)[:, None]
    near = ((corners.min(axis=1) <= margin) & (corners.max(axis=1) >= -margin)).all(axis=1)
    hits = []
    for shell, relative, half_thickness in zip(
        shells[near], corners[near], half[near], strict=True
    ):
        local = relative @ frames.shell_axes(relative[None])[0].T
        outline, offset = local[:, :2], -local[:, 2].mean()
        x, y = outline.T
        dx, dy = (np.roll(outline, -1, axis=0) - outline).T
        outside = max(0.0, ((y * dx - x * dy) / np.maximum(np.hypot(dx, dy), _TIE)).max())
        if outside <= _REACH and abs(offset) <= half_thickness + _REACH:
            xi, eta = (0.0, 0.0) if mesh.is_triangle[shell] else frames.natural_coordinates(outline)
            depth = float(np.clip(offset / half_thickness, -1, 1))
            hits.append(_InShell(int(shell), (xi, eta), depth, abs(offset) + outside))
    least = min((place.distance for place in hits), default=0.0)
    return [place for place in hits if place.distance <= least + _TIE]


def _beams_at(mesh: Mesh, beams: Ints, point: Floats) -> tuple[Ints, Floats, float]:
    """The beams nearest to the point, the fraction along each, and the distance."""
    start, end = np.moveaxis(mesh.points[mesh.beams[beams]] - point, 1, 0)
    axis = end - start
    along = np.clip(-(start * axis).sum(axis=1) / (axis**2).sum(axis=1), 0, 1)
    distance = np.linalg.norm(start + along[:, None] * axis, axis=1)
    areas = np.array([section.area for section in mesh.beam_sections])[mesh.beam_section[beams]]
    distance[distance > np.sqrt(areas) / 2 + _REACH] = np.inf
    least = float(distance.min(initial=np.inf))
    nearest = np.isfinite(distance) & (distance <= least + _TIE)
    return beams[nearest], along[nearest], least


def _shell_readings(
    mesh: Mesh, location: Location, shells: Ints, hits: list[_InShell]
) -> Iterator[Reading]:
    point = np.array(location.point)
    if location.quantity == "deflection":
        nodes = np.array(list(dict.fromkeys(mesh.shells[hits[0].shell])))
        shares = frames.bilinear(np.array(hits[0].natural))
        if len(nodes) == 3:
            edges = (mesh.points[nodes[1:]] - mesh.points[nodes[0]]).T
            shares = np.linalg.lstsq(edges, point - mesh.points[nodes[0]])[0]
            shares = np.array([1 - shares.sum(), *shares])
        weights = movement_weights(mesh, location, point)
        yield from (Movement(int(n), s * weights) for n, s in zip(nodes, shares, strict=True))
    elif location.hot_spot:
        yield from _hot_spot(mesh, location, shells, hits)
    else:
        yield from _mean_stress(mesh, location, hits, 1.0)


def _mean_stress(
    mesh: Mesh, location: Location, hits: list[_InShell], weight: float
) -> Iterator[ShellReading]:
    shells = np.array([each.shell for each in hits])
    normals = frames.shell_axes(mesh.points[mesh.shells[shells]])[:, 2]
    sections = {mesh.shell_sections[index] for index in mesh.shell_section[shells]}
    if len(sections) > 1 or np.abs(normals @ normals[0]).min() < 0.95:
        raise _ambiguous_point_error(mesh, "shells", shells)
    for hit in hits:
        reading = stress_reading(mesh, location, hit.shell, hit.natural, weight / len(hits))
        yield reading if location.face else replace(reading, depth=hit.depth)


def _hot_spot(
    mesh: Mesh, location: Location, shells: Ints, at_toe: list[_InShell]
) -> Iterator[ShellReading]:
    if location.direction is None:
        raise InputError('a hot spot needs the direction away from the weld, such as "x" or "-x"')
    toe = np.array(location.point)
    # The toe itself may be on a junction, so the plate is the one that lies just beyond it.
    given = frames.unit(np.array(location.direction)) @ mesh.road_axes(toe)
    beyond = _shells_at(mesh, shells, toe + 0.4 * mesh.thickness[at_toe[0].shell] * given)
    plate = (beyond or at_toe)[0].shell
    thickness, (normal, _, away) = mesh.thickness[plate], _directions(mesh, location, plate)
    corners = mesh.points[mesh.shells[plate]]
    toe += normal * ((corners.mean(axis=0) - toe) @ normal)
    if (length := np.ptp(corners @ away)) > 1.01 * thickness:
        warn(
            f'Detail "{location.name}": the element at the toe is {length / thickness:.1f} plate '
            "thicknesses long. Above one, the hot-spot stress is likely to be too low."
        )
    for distance, weight in HOT_SPOT:
        hits = _shells_at(mesh, shells, toe + distance * thickness * away)
        if not hits:
            raise InputError("the plate ends within a thickness of the toe, in that direction")
        yield from _mean_stress(mesh, location, hits, weight)


def _beam_readings(mesh: Mesh, location: Location, beams: Ints, along: Floats) -> Iterator[Reading]:
    ends = mesh.points[mesh.beams[beams]]
    axes = frames.unit(ends[:, 1] - ends[:, 0])
    if location.quantity == "deflection":
        weights, chord = movement_weights(mesh, location, ends[0, 0]), ends[0, 1] - ends[0, 0]
        shapes = frames.cubic_shapes(along[:1], chord, weights[:3]).reshape(2, -1)
        yield from map(Movement, mesh.beams[beams[0]].tolist(), shapes)
        return
    location.refuse_keys("direction", why="in a beam, which is read along its axis")
    sections = {mesh.beam_sections[index] for index in mesh.beam_section[beams]}
    steps = len(beams) > 1 and location.quantity == "shear"
    if len(sections) > 1 or np.abs(axes @ axes[0]).min() < 0.95 or steps:
        raise _ambiguous_point_error(mesh, "beams", beams)
    scale = 1 / len(beams) / (sections.pop().area if location.quantity == "stress" else 1.0)
    for beam, fraction in zip(beams, along, strict=True):
        yield BeamReading(int(beam), scale * beam_weights(location.quantity, fraction))


def _ambiguous_point_error(mesh: Mesh, kind: str, elements: Ints) -> InputError:
    groups = [f'"{n}"' for n, g in mesh.groups.items() if np.isin(elements, getattr(g, kind)).any()]
    choice = f", or choose a group from {', '.join(groups)}" if len(groups) > 1 else ""
    return InputError(
        f"different {kind} meet at its point, and the answer differs between them. Move the point "
        f"into the one that is meant{choice}"
    )


def _reaction(mesh: Mesh, location: Location, point: Floats) -> list[Reading]:
    location.refuse_keys("group", why="for a reaction")
    sprung = [spring.node for spring in mesh.springs if spring.other is None]
    held = np.union1d(mesh.supports[:, 0], np.array(sprung, np.int64))
    if held.size == 0:
        raise InputError("the model has no supports")
    distance = np.linalg.norm(mesh.points[held] - point, axis=1)
    if distance.min() > 10 * _REACH:
        nearest = place(mesh.points[held[distance.argmin()]])
        raise InputError(f"there is no support at {place(point)}. The nearest is at {nearest}")
    weights = movement_weights(mesh, location, point)
    nodes = held[distance <= distance.min() + _TIE].tolist()
    for term in mesh.stiffness_terms:
        if (
            len(term.nodes) == 1
            and term.nodes[0] in nodes
            and abs(term.weights[0] @ weights) > 1e-9
        ):
            raise InputError(
                "an offset spring or a constraint holds that node, and its force cannot be read. "
                "Read the shear in the girder beside it"
            )
    return [reading for node in nodes for reading in reaction_readings(mesh, node, weights)]
