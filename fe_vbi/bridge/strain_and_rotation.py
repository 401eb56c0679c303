"""Strains and rotations on any mesh, from the stress and the deflection at the same place."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.frames import cubic_shapes, unit
from fe_vbi.bridge.gauge import BeamReading, Gauge, Movement, Reading, ShellReading
from fe_vbi.bridge.location import AXES, Location
from fe_vbi.bridge.mesh import FREEDOMS, Mesh
from fe_vbi.bridge.structure import Structure
from fe_vbi.errors import InputError, about

_SLOPE_STEP = 1e-5  # of a beam's length, for the slope of its cubic


def as_stresses_and_deflections(locations: Sequence[Location]) -> list[Location]:
    """The locations, with a stress in place of each strain and a deflection for each rotation."""
    changes: dict[str, dict[str, str | None]] = {
        "strain": {"quantity": "stress"},
        "rotation": {"quantity": "deflection", "direction": None},
    }
    return [p.model_copy(update=changes[p.quantity]) if _is_derived(p) else p for p in locations]


def with_strains_and_rotations(structure: Structure, locations: Sequence[Location]) -> Structure:
    """Convert those gauges that `as_stresses_and_deflections(locations)` changed back again."""
    gauges = list(structure.gauges)
    for index, location in enumerate(locations):
        if _is_derived(location):
            convert = _strain if location.quantity == "strain" else _rotation
            with about(f'Detail "{location.name}"', end="."):
                gauge = convert(structure.mesh, gauges[index], location)
            gauges[index] = replace(gauge, response=replace(gauge.response, unit=location.unit))
    return replace(structure, gauges=tuple(gauges))


def _is_derived(location: Location) -> bool:
    """A script's own gauge reads its quantity directly."""
    return location.quantity in ("strain", "rotation") and location.gauge is None


def _strain(mesh: Mesh, stress: Gauge, _: Location) -> Gauge:
    """Hooke's law in plane stress: ε = ((1 + ν)·σ − ν·tr σ)/E."""
    readings: list[Reading] = []
    for reading in stress.readings:
        if isinstance(reading, ShellReading):
            section = mesh.shell_sections[mesh.shell_section[reading.shell]]
            if section.modulus_along is not None:
                raise InputError("a cracked slab has no one strain. Read the steel under it")
            weights, material = reading.weights, section.material
            poisson = material.poisson
            weights = (1 + poisson) * weights - poisson * np.trace(weights) * np.eye(3)
        elif isinstance(reading, BeamReading):
            weights = reading.weights
            material = mesh.beam_sections[mesh.beam_section[reading.beam]].material
        else:
            raise InputError("no strain can be read there: ask for the stress")
        readings.append(replace(reading, weights=weights / material.E))
    direct = None if stress.direct is None else stress.direct / material.E
    return Gauge(stress.response, tuple(readings), direct)


def _rotation(mesh: Mesh, deflection: Gauge, location: Location) -> Gauge:
    point = np.array(deflection.response.point)
    axis = unit(np.array(location.direction or AXES["y"])) @ mesh.road_axes(point)
    moved = [reading for reading in deflection.readings if isinstance(reading, Movement)]
    nodes = [reading.node for reading in moved]
    along_beam = np.flatnonzero((mesh.beams == nodes).all(axis=1) if len(nodes) == 2 else False)
    if len(along_beam):
        if mesh.released[along_beam[0]].any():
            raise InputError("a pinned member turns apart from its nodes. Read two deflections")
        weights = _beam_rotation(mesh.points[nodes], point, axis)
    else:  # In a plate, rotations are shared among the nodes as deflections are.
        weights = np.outer([reading.weights[2] for reading in moved], [0, 0, 0, *axis])
    return Gauge(deflection.response, tuple(map(Movement, nodes, weights)))


def _beam_rotation(ends: Floats, point: Floats, axis: Floats) -> Floats:
    """(2, 6): about `axis`, from the slope of the beam's cubic and from its twist."""
    chord = ends[1] - ends[0]
    t, along = float((point - ends[0]) @ chord / (chord @ chord)), unit(chord)
    before, after = cubic_shapes(
        t + np.array([-_SLOPE_STEP, _SLOPE_STEP]), chord, np.cross(axis, along)
    )
    weights = (after - before).reshape(2, FREEDOMS) / (2 * _SLOPE_STEP * np.linalg.norm(chord))
    weights[:, 3:] += np.outer([1 - t, t], (axis @ along) * along)
    return weights
