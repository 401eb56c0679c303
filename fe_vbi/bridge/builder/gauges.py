"""Gauges on a built bridge: at a point, or in a named part at an x."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.builder.contacts import PlateLayout
from fe_vbi.bridge.builder.keys import PartList, RoadAxes
from fe_vbi.bridge.builder.mesher import MeshedParts
from fe_vbi.bridge.builder.parts import Member, at_place
from fe_vbi.bridge.builder.places import DetailPlace, locate_in_part
from fe_vbi.bridge.builder.polygons import SIDE_STEP, nearest_on, point_on
from fe_vbi.bridge.builder.welds import fibre_weights
from fe_vbi.bridge.frames import beam_axes, unit
from fe_vbi.bridge.gauge import BeamReading, Gauge, Reading, reaction_readings
from fe_vbi.bridge.location import FACES, Location
from fe_vbi.bridge.mesh import Mesh
from fe_vbi.bridge.point_gauges import movement_weights, point_gauge, stress_reading
from fe_vbi.errors import InputError, warn

_BY_X = ("girder", "x", "at", "height", "side")


def built_gauge(
    meshed: MeshedParts, parts: PartList, plates: PlateLayout, road: RoadAxes, location: Location
) -> Gauge:
    """The gauge at a location. With an x, a level plate's stress is the mean across its width."""
    mesh = meshed.structure.mesh
    if location.x is None:
        return _at_point(meshed, location)
    if location.quantity == "reaction":
        return _whole_reaction(mesh, road, location)
    in_part = locate_in_part(location, parts, plates)
    point = road.to_model(in_part.place)
    if in_part.plate and location.unit in ("N", "N m"):
        raise InputError(
            f'"{in_part.name}" is a plate, which gives a stress but no {location.quantity}'
        )
    if in_part.plate and in_part.plate.is_level and location.unit == "Pa" and not location.hot_spot:
        return Gauge.at(location, point, _across_width(mesh, road, location, in_part))
    keys = {key: getattr(location, key) for key in location.model_fields_set - set(_BY_X)}
    if location.hot_spot:
        if location.side is None:
            raise InputError('a hot spot needs the side away from the weld: "before" or "after"')
        keys["direction"] = "x" if location.side == "after" else "-x"
    elif location.side:
        step = SIDE_STEP[location.side]
        point = road.to_model(
            locate_in_part(location.replace(x=location.x + step), parts, plates).place
        )
    if not in_part.plate:
        point = _on_its_chord(mesh, in_part.name, point)
    return _at_point(meshed, Location(**keys | {"point": point.tolist(), "group": in_part.name}))


def _on_its_chord(mesh: Mesh, name: str, point: Floats) -> Floats:
    """On a curve, a member is straight between its joints while its places follow the road."""
    ends = mesh.points[mesh.beams[mesh.groups[name].beams]]
    along, distance = nearest_on(ends, point)
    return point_on(ends[distance.argmin()], along[distance.argmin()])


def _across_width(
    mesh: Mesh, road: RoadAxes, location: Location, in_part: DetailPlace
) -> Iterator[Reading]:
    """The readings of the mean stress across the width of a level plate."""
    name, x = in_part.name, location.x or 0.0
    shells = mesh.groups[name].shells
    across = unit(np.diff(mesh.points[mesh.shells[shells][:, [0, 3]]], axis=1)[:, 0])
    shells = shells[np.abs(across[:, 2]) < 0.3]  # The walls of a trough have its name too.
    corners = mesh.points[mesh.shells[shells]]
    start, end = (road.to_place(corners[:, corner])[:, 0] for corner in (0, 1))
    step = SIDE_STEP[location.side]
    read = np.flatnonzero((start - 1e-6 <= x + step) & (x + step <= end + 1e-6))
    if len(set(mesh.thickness[shells[read]])) > 1:
        raise InputError(f'"{name}" changes there. Give its side: "before" or "after"')
    if not len(read):
        raise InputError(f'"{name}" ends at {at_place(x, axes="x")}. Move it into the plate')
    widths = np.linalg.norm(corners[read, 3] - corners[read, 0], axis=1)
    for index, share in zip(read, widths / widths.sum(), strict=True):
        natural = float(np.clip(2 * (x - start[index]) / (end[index] - start[index]) - 1, -1, 1))
        yield stress_reading(mesh, location, shells[index], (natural, 0.0), share)


def _whole_reaction(mesh: Mesh, road: RoadAxes, location: Location) -> Gauge:
    """The sum of the reactions of all bearings at the location's x."""
    location.refuse_keys("girder", "group", "at", why="for a reaction: give one bearing's point")
    held = np.unique([*mesh.supports[:, 0], *(spring.node for spring in mesh.springs)])
    held = held[np.abs(road.to_place(mesh.points[held])[:, 0] - (location.x or 0.0)) < 0.05]
    if not len(held):
        raise InputError(f"there is no support at {at_place(location.x or 0.0, axes='x')}")
    point = mesh.points[held].mean(axis=0)
    weights = movement_weights(mesh, location, point)
    readings = [r for node in held.tolist() for r in reaction_readings(mesh, node, weights)]
    return Gauge.at(location, point, readings)


def _at_point(meshed: MeshedParts, location: Location) -> Gauge:
    mesh = meshed.structure.mesh
    if location.quantity != "stress" or location.hot_spot:
        return point_gauge(mesh, location)
    axial = point_gauge(mesh, location.replace(face=None))
    beams = [reading for reading in axial.readings if isinstance(reading, BeamReading)]
    if not beams:
        return point_gauge(mesh, location)
    member = meshed.members[beams[0].beam]
    if location.face == "middle" or member.section.is_bar:
        return axial
    if location.face is None and np.isinf(member.section.properties.bottom_modulus):
        warn(
            f'Detail "{location.name}" reads only the axial stress in "{member.name}". Give its '
            'section a depth or a section_modulus, or face = "middle" if that is meant.'
        )
        return axial
    readings = (on_face(mesh, meshed.members[r.beam], r, location.face) for r in beams)
    return replace(axial, readings=tuple(readings))


def on_face(mesh: Mesh, member: Member, axial: BeamReading, face: str | None) -> BeamReading:
    """σ = N/A ± M/S, from the reading of N/A. With no `face`, it is on the section's bottom."""
    ends, section = mesh.points[mesh.beams[[axial.beam]]], member.section.properties
    sideways, upwards = 0.0, -1.0
    if face is not None:
        wanted = np.array(FACES[face]) @ mesh.road_axes(ends[0, 0])
        _, sideways, upwards = beam_axes(ends, mesh.beam_up[[axial.beam]])[0] @ wanted
    if max(abs(sideways), abs(upwards)) < 0.3:
        raise InputError(f'"{member.name}" runs that way, and so has no {face} face')
    moduli = (-section.top_modulus if upwards > 0 else section.bottom_modulus, np.inf)
    if abs(sideways) > abs(upwards):
        moduli = (np.inf, np.sign(sideways) * section.side_modulus)
    if np.isinf(moduli).all():
        raise InputError(f'the section of "{member.name}" gives no modulus for its {face} face')
    share = axial.weights[6] - axial.weights[0]
    weights = share * section.area * fibre_weights(axial.weights[6] / share, section.area, *moduli)
    return BeamReading(axial.beam, weights)
