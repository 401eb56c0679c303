"""Each element's section: the file's own, overridden by what the project's tables give."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.bridge.frames import beam_axes, unit
from fe_vbi.bridge.imported.checks import at_cells
from fe_vbi.bridge.imported.roles import Roles
from fe_vbi.bridge.imported.stated import Bar, Plate
from fe_vbi.bridge.imported.tables import RELEASES, Beams, Section, Shells
from fe_vbi.bridge.mesh import BeamSection, Material, ShellSection, upright
from fe_vbi.errors import InputError, about, warn
from fe_vbi.inputs import as_typed, choose, plain_name

_CONSTANTS = ("area", "inertia_y", "inertia_z", "torsion")
_NO_BAR = Bar("", "", 0.0, 0.0, 0.0, 0.0)


class Fibres(NamedTuple):
    """What a beam's stress needs besides its section."""

    section_modulus: float | None
    top_section_modulus: float | None
    offset: bool


@dataclass(frozen=True, eq=False)
class BeamSections:
    index: Ints
    sections: tuple[BeamSection, ...]
    fibres: tuple[Fibres, ...]
    up: Floats
    releases: Bools


def shell_sections(roles: Roles) -> tuple[Ints, tuple[ShellSection, ...]]:
    """The index of each shell's section, and the sections."""
    keys = [
        (entry, _file_section(roles, cell, roles.parts.shells, entry))
        for cell, entry in zip(roles.shells.tolist(), roles.shell_entry.tolist(), strict=True)
    ]
    index, distinct = _numbered(keys)
    sections = []
    for number, plate in distinct:
        entry = roles.parts.shells[number] if number >= 0 else None
        plate = plate or Plate("", "", 0.0)
        thickness = (entry and entry.thickness) or plate.thickness
        sections.append(ShellSection(_material(roles, entry, plate, thickness), thickness))
    return index, tuple(sections)


def beam_sections(roles: Roles) -> BeamSections:
    drawing, entries = roles.drawing, roles.parts.beams
    nodes = drawing.cells[roles.beams, :2]
    up, keys = upright(drawing.points, nodes), []
    releases = np.zeros((len(nodes), 2, 2), bool)
    for row, cell in enumerate(roles.beams.tolist()):
        number = int(roles.beam_entry[row])
        entry = entries[number] if number >= 0 else None
        bar = _file_section(roles, cell, entries, number)
        if isinstance(bar, Bar) and cell in drawing.stated.ups:
            bar, up[row] = _turned_upright(
                bar, drawing.points[nodes[row]], drawing.stated.ups[cell]
            )
        if entry and entry.up:
            up[row] = entry.up
        if entry and entry.releases:
            releases[row] = np.isin(RELEASES, entry.releases).reshape(2, 2)
        elif isinstance(bar, Bar) and bar.truss and not (entry and entry.inertia_y):
            releases[row] = True
        keys.append((number, bar))
    index, distinct = _numbered(keys)
    pairs = [_beam(roles, entries[n] if n >= 0 else None, bar or _NO_BAR) for n, bar in distinct]
    sections, fibres = tuple(s for s, _ in pairs), tuple(f for _, f in pairs)
    offsets = (drawing.stated.offsets.get(cell, 0.0) for cell in roles.beams.tolist())
    offset_in_file = set(index[np.array([np.any(offset) for offset in offsets], bool)].tolist())
    fibres = tuple(f._replace(offset=f.offset or n in offset_in_file) for n, f in enumerate(fibres))
    return BeamSections(index, sections, fibres, up, releases if releases.any() else releases[:0])


def _numbered(keys: list[tuple[int, Any]]) -> tuple[Ints, list[tuple[int, Any]]]:
    distinct = sorted(dict.fromkeys(keys), key=lambda key: key[0])
    place = {key: index for index, key in enumerate(distinct)}
    return np.array([place[key] for key in keys], np.int64), distinct


def _file_section(
    roles: Roles, cell: int, entries: tuple[Shells, ...] | tuple[Beams, ...], number: int
) -> Plate | Bar | None:
    """The file's section of a cell, unless the project's entry replaces it whole."""
    stated, missing = roles.drawing.stated, entries[number].missing if number >= 0 else ["section"]
    if not missing:
        return None
    if cell in stated.faults:
        raise InputError(f"{stated.faults[cell]} {roles.how_to_replace(cell)}")
    if cell not in stated.sections:
        key = "beams" if roles.drawing.corners[cell] == 2 else "shells"
        raise InputError(
            f"bridge.{key}[{number + 1}]: give {' and '.join(missing)}, since the file has no "
            f"section for {at_cells(roles.drawing, np.array([cell]))}."
        )
    roles.need_force_unit()
    return stated.sections[cell]


def _turned_upright(bar: Bar, ends: Floats, up: Floats) -> tuple[Bar, Floats]:
    """The section turned by quarters until its z is nearest to upright, so that its "bottom" and
    a sagging moment mean the same whichever way the file's axes point."""
    along = ends[1] - ends[0]
    if not np.cross(along, up).any():
        return bar, up  # It is refused later, with its place.
    _, y, z = beam_axes(ends[None], up[None])[0]
    choices = np.array([z, -y, -z, y])
    quarters = int((choices @ upright(ends, np.array([[0, 1]]))[0]).round(9).argmax())
    return bar.turned(quarters), unit(choices[quarters])


def _beam(roles: Roles, entry: Beams | None, bar: Bar) -> tuple[BeamSection, Fibres]:
    def given(key: str, otherwise: Any) -> Any:
        return getattr(entry, key) if entry and key in entry.model_fields_set else otherwise

    area, inertia_y, inertia_z, torsion = (given(key, getattr(bar, key)) for key in _CONSTANTS)
    material = _material(roles, entry, bar, area)
    # A mesh's materials are isotropic, so any other shear modulus goes into the section.
    shear = bar.shear_modulus * 2 * (1 + material.poisson) or 1.0
    along_y, along_z = given("shear_areas", [shear * each for each in bar.shear_areas])
    torsion = given("torsion", shear * torsion)
    consistent = given("consistent_mass", bar.consistent_mass)
    # The file's moduli belong to its own inertia and axes.
    _, top, _, bottom = (0.0,) * 4 if given("inertia_y", 0) or given("up", 0) else bar.moduli
    fibres = Fibres(
        given("section_modulus", bottom or None),
        given("top_section_modulus", top or None),
        bool(given("offset", 0)),
    )
    constants = area, inertia_y, inertia_z, torsion
    return BeamSection(material, *constants, consistent, (along_y, along_z)), fibres


def _material(roles: Roles, entry: Section | None, stated: Plate | Bar, size: float) -> Material:
    """An element's material. Any added mass is spread over `size`, its thickness or its area."""
    in_project, in_file = roles.parts.materials, roles.drawing.stated.materials
    name = stated.material
    if entry and entry.material:
        with about(f"bridge: the entry for {as_typed(entry.group[0])}", end="."):
            names = {plain_name(known): known for known in (*in_file, *in_project)}
            name = entry.material if entry.material in in_project else ""
            name = name or choose(entry.material, names.values(), "material")
    project_name = (
        name
        if name in in_project
        else next((k for k in in_project if plain_name(k) == plain_name(name)), "")
    )
    if project_name:
        roles.materials_used.add(project_name)
        material = in_project[project_name].material
    else:
        roles.need_force_unit()
        material = _from_file(
            name, in_file.get(name, f"The material {as_typed(name)} is not defined.")
        )
    density = material.density * stated.mass_factor + stated.added_mass / size
    return replace(material, E=material.E * stated.stiffness_factor, density=density)


def _from_file(name: str, material: Material | str) -> Material:
    if isinstance(material, str):
        raise InputError(f"{material} Give it in the project, as materials.{as_typed(name)}.")
    if not material.density:
        warn(f"The file's material {as_typed(name)} has no density, so its parts have no mass.")
    return material
