"""What a model file holds, and the likeliest values of the keys that it leaves open."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.frames import shell_areas
from fe_vbi.bridge.imported.base import ImportedBridge
from fe_vbi.bridge.imported.build import Built, build_mesh
from fe_vbi.bridge.imported.deck import TOP_SURFACE, strays, top_surface
from fe_vbi.bridge.imported.drawing import Drawing, Kind
from fe_vbi.bridge.imported.file_units import likely_units
from fe_vbi.bridge.imported.route import road_line
from fe_vbi.bridge.imported.stated import Plate, Role
from fe_vbi.bridge.imported.tables import MeshParts
from fe_vbi.bridge.mesh import Material
from fe_vbi.errors import InputError, collect_warnings
from fe_vbi.files.mesh.formats import format_of, read_mesh
from fe_vbi.units import unit_factor

_LEVEL = np.cos(np.radians(15))  # A beam within 15° of horizontal counts as level.
_DECK_NAME = re.compile("deck|slab|road|bridge sections|stringer", re.IGNORECASE)
_FAR = 5000.0  # m: a model farther than this from its origin is in survey coordinates


@dataclass(frozen=True, eq=False)
class Inspection:
    """What `inspect` and `new` learn of a model file."""

    path: Path
    format: str
    drawing: Drawing
    keys: dict[str, Any]
    """The keys of a [bridge] table that would read it."""
    guessed: list[str]
    """The names of those keys that neither the file nor the user states."""
    points: Floats
    """(nodes, 3): the coordinates in the bridge's axes, m."""
    deck_cells: Ints
    counts: dict[str, int]
    mass: float | None
    """The total mass, kg. None if the file has no sections, or its units are not known."""
    built: Built | None
    """The checked mesh, or None if the file needs more than `keys`."""
    refusal: str
    """Why no mesh could be built, or empty if one was."""
    warnings: list[str]


def inspect_mesh(path: Path, given: dict[str, str], skip: Sequence[str] = ()) -> Inspection:
    """Read a model file and guess its keys. `given` may hold length_unit, force_unit and up."""
    drawing = read_mesh(path, skip)
    stated = drawing.stated
    known = {key: getattr(stated, key) for key in ("length_unit", "force_unit", "up")}
    known = {key: value for key, value in known.items() if value} | given
    used = drawing.points[np.unique(drawing.cells)]
    keys: dict[str, Any] = _likely_units(drawing, used, known.get("length_unit", "")) | known
    keys |= likely_axes(used, keys.get("up") or stated.against_gravity or _likely_up(drawing, used))
    if np.abs(corner := used.min(axis=0) * unit_factor(keys["length_unit"], "m")).max() > _FAR:
        keys["origin"] = corner.round().tolist()
    axes = ImportedBridge(**{key: value for key, value in keys.items() if key != "force_unit"})
    points = axes.to_bridge(drawing.points)
    deck, deck_cells = _likely_deck(drawing, points)
    if deck:
        keys["deck"] = deck
    if deck_cells.size and (drawing.corners[deck_cells] > 2).all():
        shells = drawing.cells[deck_cells]
        with suppress(InputError):  # The deck may be no plain strip.
            if strays(points, shells, axes.arc):
                road_line(axes.replace(alignment="deck"), points, shells[:0, :2], shells)
                keys["alignment"] = "deck"
    built, refusal = None, ""
    with collect_warnings() as warnings:
        try:
            built = build_mesh(drawing, MeshParts(**keys))
        except InputError as error:
            refusal = str(error)
    mass = None
    if "force_unit" in keys and stated.sections:
        to_kg = unit_factor(keys["force_unit"], "N") / unit_factor(keys["length_unit"], "m")
        mass = to_kg * _mass(drawing, axes.rotation[2])
    guessed = [key for key in keys if key not in known]
    name, counts = format_of(path).name, _counts(drawing)
    return Inspection(
        path,
        name,
        drawing,
        keys,
        guessed,
        points,
        deck_cells,
        counts,
        mass,
        built,
        refusal,
        warnings,
    )


def likely_axes(points: Floats, up: str) -> dict[str, str]:
    """The keys `up` and `along`. The road is taken to follow the longest level axis."""
    sizes = dict(zip("xyz", np.ptp(points, axis=0), strict=True))
    return {
        "up": up,
        "along": max((axis for axis in "xyz" if axis != up[-1:]), key=sizes.__getitem__),
    }


def _likely_units(drawing: Drawing, points: Floats, length_unit: str) -> dict[str, str]:
    size = float(np.ptp(points, axis=0).max())
    if candidates := likely_units(drawing.stated, length_unit):
        # Of several, take those that make the model most like a bridge of 40 m.
        length, force = min(
            candidates, key=lambda u: abs(np.log(size * unit_factor(u[0], "m") / 40 + 1e-30))
        )
        return {"length_unit": length, "force_unit": force}
    return {"length_unit": "mm" if size > 2000 else "m"}


def _likely_up(drawing: Drawing, points: Floats) -> str:
    """The axis that most of the shells face, if it is y or z."""
    corners = drawing.points[drawing.cells[_elements_with(drawing, 3, 4)]]
    facing = np.abs(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])).sum(
        axis=0
    )
    _, y, z = np.ptp(points, axis=0)
    return "y" if (facing[1] > facing[2] and y < z) or (not facing.any() and 0 < y < z / 3) else "z"


def _elements_with(drawing: Drawing, *corners: int) -> Any:
    """A mask of the shells or beams that have one of these numbers of corners."""
    return np.isin(drawing.corners, corners) & np.isin(drawing.kinds, (Kind.ELEMENT, Kind.MARKER))


def _likely_deck(drawing: Drawing, points: Floats) -> tuple[list[str], Ints]:
    """The deck's group names and cells. A top surface takes the name of any group that is exactly
    it."""
    shells = np.flatnonzero(_elements_with(drawing, 3, 4))
    top = shells[top_surface(points, drawing.cells[shells])]
    if top.size and np.ptp(points[drawing.cells[top], 0]) > np.ptp(points[drawing.cells, 0]) / 3:
        same = [name for name, group in drawing.groups.items() if np.array_equal(group.cells, top)]
        named = sorted(same, key=lambda name: (not _DECK_NAME.search(name), len(name)))
        return named[:1] or [TOP_SURFACE], top
    names = _level_lines(drawing, points)
    return names, drawing.listed_cells(names)


def _level_lines(drawing: Drawing, points: Floats) -> list[str]:
    """The groups that make the deck of a model of beams.

    The first is the level group that is named as a deck, or else the longest. The others are the
    level groups of beams that join it.
    """
    corners = points[drawing.cells]
    chords = corners[:, 1] - corners[:, 0]
    is_level = np.hypot(*chords.T[:2]) > _LEVEL * np.linalg.norm(chords, axis=1)
    is_level &= _elements_with(drawing, 2) & (drawing.kinds == Kind.ELEMENT)
    length = np.ptp(corners[..., 0])
    nodes: dict[str, Ints] = {}
    ranks = {}
    for name, group in drawing.groups.items():
        if group.cells.size and is_level[group.cells].all():
            nodes[name] = np.unique(drawing.cells[group.cells])
        elif not group.cells.size and len(group.nodes) > 2:
            nodes[name] = group.nodes
        else:
            continue
        along, _, height = np.ptp(points[nodes[name]], axis=0)
        if along > 0 and height < 0.1 * along:
            named = bool(_DECK_NAME.search(name)) and along > length / 4
            ranks[name] = named, round(along, 2), group.cells.size, -len(name)
    if not ranks:
        return []
    first, *others = sorted(ranks, key=ranks.__getitem__, reverse=True)
    chosen, covered = [first], nodes[first]
    for name in others * 2:
        joins = 0 < np.isin(nodes[name], covered).mean() < 1
        if joins and ranks[name][2] and ranks[first][2]:
            chosen, covered = [*chosen, name], np.union1d(covered, nodes[name])
    return chosen


def _counts(drawing: Drawing) -> dict[str, int]:
    stated = drawing.stated
    is_member = _elements_with(drawing, 2)
    is_member[list(stated.explained)] = False
    # A spring or a mass is counted once, however many freedoms it has.
    roles = Counter(role for role, _ in {(a.role, a.term.nodes) for a in stated.attachments})
    return {
        "nodes": len(drawing.points),
        "shells": int(_elements_with(drawing, 3, 4).sum()),
        "beams": int(is_member.sum()),
        "solids_and_other_elements": int((drawing.kinds == Kind.UNUSABLE).sum()),
        "materials": len({section.material for section in stated.sections.values()}),
        "sections": len({section.name for section in stated.sections.values()}),
        "offset_elements": len(stated.offsets),
        "released_beams": len(stated.releases),
        "supported_nodes": sum(map(bool, stated.supports.values())),
        "springs": roles[Role.SPRING],
        "rigid_links": int((drawing.kinds == Kind.RIGID).sum()),
        "other_constraints": roles[Role.CONSTRAINT],
        "point_masses": roles[Role.MASS],
        "groups": len(drawing.groups),
    }


def _mass(drawing: Drawing, up: Floats) -> float:
    """The total mass in the file's units. It needs no checked mesh, so a faulty file has one
    too."""
    stated, corners = drawing.stated, drawing.points[drawing.cells]
    areas, lengths = shell_areas(corners), np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1)
    total = sum(stated.spread_mass.values())
    for cell, section in stated.sections.items():
        material = stated.materials.get(section.material)
        density = material.density * section.mass_factor if isinstance(material, Material) else 0.0
        if isinstance(section, Plate):
            total += areas[cell] * (density * section.thickness + section.added_mass)
        else:
            total += lengths[cell] * (density * section.area + section.added_mass)
    masses = (a.term for a in stated.attachments if a.role is Role.MASS)
    return float(total + sum(term.value * (term.weights[0, :3] @ up) ** 2 for term in masses))
