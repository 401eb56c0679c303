"""The mesh of a beam bridge, and the fine line of points that wheels run on.

Deck points lie inside the elements and move with their cubic shape functions. So a detail needs no
node, however close it is to a support, and influence lines are exact at every deck point.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.basis import Deck
from fe_vbi.bridge.beam.keys import BeamKeys
from fe_vbi.bridge.lines import Lines, filled, nearest, without_slivers
from fe_vbi.bridge.location import AXES, Location
from fe_vbi.bridge.materials import FIXED, FREE
from fe_vbi.bridge.matrices import scattered
from fe_vbi.bridge.mesh import (
    FREEDOMS,
    UPWARD,
    BeamSection,
    Material,
    Mesh,
    Spring,
    check_size,
    upright,
)
from fe_vbi.errors import InputError, warn

PITCH = 4  # the rotation about y: this and UPWARD are the only freedoms that are not held
SHEARS = ("shear", "shear stress")
_DECK_STEPS = 800  # in the longest span
_HINGE_STIFFNESS = 100  # times the stiffness of one element in shear


@dataclass(frozen=True, eq=False)
class BeamLine:
    """A meshed beam. Each deck point is the fraction `along` its `element`.

    Where shear is read, or at a hinge, there are two deck points, and only the second is `after`.
    """

    bridge: BeamKeys
    mesh: Mesh
    stations: Floats
    deck: Deck
    after: Bools
    element: Ints
    along: Floats

    def shape_functions(self, element: Ints, along: Floats) -> Floats:
        """(n, 12): upward movement from an element's freedoms. A positive pitch dips forwards."""
        # `cubic_shapes` rounds differently, which would change the hashes of saved crossings.
        t, length = along, np.diff(self.stations)[element]
        shapes = np.zeros((len(t), 2 * FREEDOMS))
        shapes[:, UPWARD] = (1 - t) ** 2 * (1 + 2 * t)
        shapes[:, PITCH] = -length * t * (1 - t) ** 2
        shapes[:, FREEDOMS + UPWARD] = t**2 * (3 - 2 * t)
        shapes[:, FREEDOMS + PITCH] = length * t**2 * (1 - t)
        return shapes

    def motion(self) -> sparse.csr_array:
        """(deck points, all freedoms): upward movement."""
        shapes = self.shape_functions(self.element, self.along)
        return scattered(shapes, self.mesh.beams[self.element], len(self.mesh.points))


def restraints(bridge: BeamKeys, support: int) -> tuple[str | float, str | float]:
    """The vertical and the rotational restraint of a support, counted from zero."""
    vertical: str | float = FIXED
    rotation: str | float = FREE
    for change in bridge.bearings:
        if change.supports is None or support + 1 in change.supports:
            vertical, rotation = change.vertical or vertical, change.rotation or rotation
    return vertical, rotation


def locate(stations: Floats, x: Floats, after: Bools) -> tuple[Ints, Floats]:
    """The element that holds each x, on the given side of a node, and the fraction along it."""
    element = np.searchsorted(stations, x + np.where(after, 1e-9, -1e-9)) - 1
    element = np.clip(element, 0, len(stations) - 2)
    return element, np.clip((x - stations[element]) / np.diff(stations)[element], 0, 1)


def beam_line(bridge: BeamKeys, locations: Sequence[Location]) -> BeamLine:
    """Mesh the beam, with deck points at `locations`."""
    size, length = bridge.element_length, bridge.support_x[-1]
    check_size(length / size, "Give the bridge a larger mesh_size.")
    if size > max(bridge.spans) / 8:
        warn(
            f"A mesh_size of {size:.3g} m is coarse for a span of {max(bridge.spans):g} m, and "
            "frequencies may be several per cent out."
        )
    sliver = min(size, max(bridge.spans) / 100) / 20
    changes = [x for stretch in bridge.sections for x in (stretch.start, stretch.end)]
    wanted: list[Lines] = [(bridge.support_x, 0.0), (bridge.hinges, sliver), (changes, sliver)]
    stations = filled(without_slivers(wanted, 0.0, length), size)
    hinges = sorted({nearest(stations, x) for x in bridge.hinges} - {0, len(stations) - 1})
    details = [location.x for location in locations if location.x is not None]
    x = np.array(without_slivers([(stations, 0.0), (details, 1e-6)], 0.0, length))
    x = filled(x.tolist(), max(bridge.spans) / _DECK_STEPS)
    jumps = [place.x for place in locations if place.quantity in SHEARS and place.x is not None]
    doubled = {nearest(x, jump) for jump in [*jumps, *stations[hinges]]} - {0, len(x) - 1}
    x = np.sort(np.concatenate([x, x[sorted(doubled)]]))
    after = np.append(np.diff(x) > 0, False)
    starts = np.flatnonzero(after)
    deck = Deck(np.column_stack([x, 0 * x]), np.column_stack([starts, starts + 1]))
    mesh = _mesh(bridge, stations, hinges)
    return BeamLine(bridge, mesh, stations, deck, after, *locate(stations, x, after))


def _mesh(bridge: BeamKeys, stations: Floats, hinges: list[int]) -> Mesh:
    """A hinge is two nodes, tied vertically. Axial, lateral and twisting freedoms are all held."""
    x = np.sort(np.concatenate([stations, stations[hinges]]))
    starts = np.flatnonzero(np.diff(x) > 0)
    points, beams = np.outer(x, AXES["x"]), np.column_stack([starts, starts + 1])
    sections = [_section(bridge, middle) for middle in x[beams].mean(axis=1)]
    index = {section: number for number, section in enumerate(dict.fromkeys(sections))}
    held = np.ones((len(x), FREEDOMS), bool)
    held[:, [UPWARD, PITCH]] = False
    springs = []
    for support, support_x in enumerate(bridge.support_x):
        nodes = np.flatnonzero(np.abs(x - support_x) < 1e-8)
        vertical, rotation = restraints(bridge, support)
        if len(nodes) > 1 and rotation != FREE:
            raise InputError(f"Support {support + 1} has a hinge, so its rotation must be free.")
        for freedom, restraint, axis in ((UPWARD, vertical, "z"), (PITCH, rotation, "y")):
            held[nodes, freedom] = restraint == FIXED
            if not isinstance(restraint, str):
                springs.append(Spring(int(nodes[0]), AXES[axis], restraint, None, freedom == PITCH))
    element_stiffness = (
        12 * bridge.E * max(s.inertia_y for s in index) / np.diff(stations).max() ** 3
    )
    for node in np.flatnonzero((np.diff(x) == 0) & ~held[:-1, UPWARD]).tolist():
        springs.append(
            Spring(node, AXES["z"], float(_HINGE_STIFFNESS * element_stiffness), node + 1)
        )
    return Mesh(
        points,
        beams=beams,
        beam_section=np.array([index[section] for section in sections]),
        beam_sections=tuple(index),
        beam_up=upright(points, beams),
        supports=np.argwhere(held),
        springs=tuple(springs),
        deck_cells=beams,
    )


def _section(bridge: BeamKeys, x: float) -> BeamSection:
    """The area is one, so that the density is the mass for each length."""
    inertia, mass = (bridge.section_value(key, x) or 0.0 for key in ("inertia", "mass"))
    material = Material(bridge.E, 0.3, mass)
    return BeamSection(material, 1.0, inertia, inertia, inertia, consistent_mass=True)
