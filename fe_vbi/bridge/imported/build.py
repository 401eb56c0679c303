"""A checked mesh from a drawing and the tables that say what its groups are."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.basis import Alignment
from fe_vbi.bridge.imported import checks
from fe_vbi.bridge.imported.attachments import (
    joined,
    ties,
    with_attachments,
    with_idle_freedoms_held,
)
from fe_vbi.bridge.imported.deck import TOP_SURFACE, cells_between, check_deck, top_surface
from fe_vbi.bridge.imported.drawing import Drawing, Kind, Selection
from fe_vbi.bridge.imported.file_units import check_materials, with_units
from fe_vbi.bridge.imported.offsets import with_deck_on_beams, with_offsets, with_releases
from fe_vbi.bridge.imported.roles import Roles, refuse_unusable
from fe_vbi.bridge.imported.route import road_line
from fe_vbi.bridge.imported.sections import BeamSections, Fibres, beam_sections, shell_sections
from fe_vbi.bridge.imported.stated import on_nodes
from fe_vbi.bridge.imported.tables import MeshParts
from fe_vbi.bridge.mesh import Group, Mesh
from fe_vbi.errors import InputError, about, warn
from fe_vbi.inputs import as_typed, plain_name, suggestion
from fe_vbi.units import unit_factor


class Built(NamedTuple):
    """An imported mesh, with what the stresses of its beams need."""

    mesh: Mesh
    fibres: tuple[Fibres, ...]
    """The section moduli of each of the mesh's beam sections."""


def build_mesh(drawing: Drawing, given: MeshParts) -> Built:
    """The mesh in SI units and our axes. Mechanisms are found later, when it is factorised."""
    parts = with_units(given, drawing.stated)
    drawing = _prepared_drawing(drawing, parts)
    refuse_unusable(drawing, parts)
    if not drawing.stated.length_unit:
        parts.check_size(drawing.points[np.unique(drawing.cells)])
    surplus = np.zeros(len(drawing.points), bool)
    if parts.coincident_nodes == "merge":
        drawing, into = checks.merged(drawing, parts.tolerance)
        surplus = into != np.arange(len(into))
    roles = Roles(drawing, parts)
    if not (roles.shells.size or roles.beams.size):
        raise InputError("No element has a section: list groups in bridge.shells or bridge.beams.")
    beams = beam_sections(roles)
    mesh = with_attachments(_mesh(roles, beams), roles)
    checks.check_shells(drawing, roles.shells, parts.tolerance)
    checks.check_beams(drawing, roles.beams, mesh.beam_up, parts.tolerance)
    _check_joints(mesh, roles)
    mesh = _with_deck(mesh, roles)
    surplus[[*drawing.cells[roles.ignored].ravel(), *drawing.midside]] = True
    _check_loose_nodes(mesh, drawing, surplus | roles.absent_nodes)
    if not (mesh.supports.size or mesh.springs or mesh.stiffness_terms):
        raise InputError("The structure is unsupported: list its bearings in bridge.supports.")
    drawn = mesh.beams
    mesh = with_deck_on_beams(with_releases(with_offsets(mesh, roles), roles), drawn)
    if roles.uses_file:
        check_materials(drawing.stated, parts, guessed=not given.force_unit)
        _warn_of_unused_materials(roles)
        mesh = with_idle_freedoms_held(mesh)
    _warn_of_replaced_faults(roles)
    return Built(_with_only_nodes(mesh, joined(mesh)), beams.fibres)


def _prepared_drawing(drawing: Drawing, parts: MeshParts) -> Drawing:
    """The drawing in m and our axes, with the group "all", and collapsed quads as triangles."""
    cells, corners = drawing.cells.copy(), drawing.corners.copy()
    repeats = (cells == np.roll(cells, 1, axis=1)).sum(axis=1)
    for cell in np.flatnonzero((corners == 4) & (repeats == 1)):
        nodes = list(dict.fromkeys(cells[cell].tolist()))
        cells[cell], corners[cell] = nodes + nodes[-1:] * (4 - len(nodes)), 3
    groups = {"all": Selection(cells=np.arange(len(cells))), **drawing.groups}
    if any(name.casefold() == "all" for name in drawing.groups):
        groups = dict(drawing.groups)
    points = parts.to_bridge(drawing.points)
    if TOP_SURFACE in map(str.casefold, parts.deck) and TOP_SURFACE not in map(
        str.casefold, groups
    ):
        shells = np.flatnonzero((corners > 2) & (drawing.kinds == Kind.ELEMENT))
        groups[TOP_SURFACE] = Selection(cells=shells[top_surface(points, cells[shells])])
    length, force = unit_factor(parts.length_unit, "m"), unit_factor(parts.force_unit or "N", "N")
    stated = drawing.stated.converted(length, force, parts.rotation)
    return replace(
        drawing, points=points, cells=cells, corners=corners, groups=groups, stated=stated
    )


def _mesh(roles: Roles, sections: BeamSections) -> Mesh:
    drawing = roles.drawing
    beams, (shell_section, plates) = drawing.cells[roles.beams, :2], shell_sections(roles)
    position = np.full(len(drawing.cells), -1)
    position[roles.shells], position[roles.beams] = range(len(roles.shells)), range(len(beams))

    def group(selection: Selection) -> Group:
        cells = selection.cells[position[selection.cells] >= 0]
        nodes = selection.nodes if selection.nodes.size else drawing.cells[selection.cells]
        is_beam = drawing.corners[cells] == 2
        return Group(np.unique(nodes), position[cells[~is_beam]], position[cells[is_beam]])

    return Mesh(
        points=drawing.points,
        shells=drawing.cells[roles.shells],
        shell_section=shell_section,
        shell_sections=plates,
        beams=beams,
        beam_section=sections.index,
        beam_sections=sections.sections,
        beam_up=sections.up,
        beam_releases=sections.releases,
        links=roles.links[False],
        sliding_links=roles.links[True],
        supports=roles.supports,
        springs=tuple(roles.springs),
        mass_nodes=np.flatnonzero(roles.mass),
        added_mass=roles.mass[roles.mass != 0],
        groups={name: group(selection) for name, selection in drawing.groups.items()},
    )


def _check_joints(mesh: Mesh, roles: Roles) -> None:
    parts = roles.parts
    if parts.coincident_nodes == "keep":
        return
    try:
        checks.check_joints(roles.drawing, roles.shells, roles.beams, ties(mesh), parts.tolerance)
    except InputError as fault:
        if not roles.uses_file or "coincident_nodes" in parts.model_fields_set:
            raise
        warn(f"{fault} They are left apart, as the file has them.")


def _with_deck(mesh: Mesh, roles: Roles) -> Mesh:
    drawing, parts = roles.drawing, roles.parts
    names, key = parts.deck, "bridge.deck"
    if isinstance(parts.alignment, str) and parts.alignment.casefold() != "deck":
        names, key = (parts.alignment,), "bridge.alignment"
    lines, shells = mesh.beams[:0], mesh.shells[:0]
    if names:
        with about(key, end="."):
            listed = drawing.listed_cells(names)
            shells = drawing.cells[listed[drawing.corners[listed] > 2]]
            lines = mesh.beams[np.isin(mesh.beams, drawing.nodes_of(names)).all(axis=1)]
    mesh = replace(mesh, alignment=road_line(parts, mesh.points, lines, shells))
    if not parts.deck:
        return mesh
    with about("bridge.deck", end="."):
        return replace(mesh, deck_cells=_deck_cells(roles, mesh.alignment))


def _deck_cells(roles: Roles, alignment: Alignment) -> Ints:
    drawing, names = roles.drawing, roles.parts.deck
    listed = drawing.listed_cells(names)
    if (drawing.corners[listed] > 2).any():
        cells = drawing.cells[drawing.cells_of(names, 3, 4)]
    elif _is_one_line(drawing.points[drawing.cells[listed]], alignment, roles.parts.tolerance):
        cells = drawing.cells[drawing.cells_of(names, 2), :2]
    else:
        members, nodes = drawing.cells[roles.beams, :2], drawing.nodes_of(names)
        nodes = np.setdiff1d(nodes, list(drawing.midside)).astype(np.int64)
        cells = cells_between(drawing.points, nodes, members, alignment)
    check_deck(drawing.points, cells, alignment)
    return cells


def _is_one_line(corners: Floats, alignment: Alignment, tolerance: float) -> bool:
    x, y = alignment.to_road(corners[..., :2]).T
    return bool(x.size and np.ptp(y) < tolerance and np.ptp(x, axis=0).min() > 0)


def _warn_of_unused_materials(roles: Roles) -> None:
    """Warn of a material that nothing uses: a misspelt name leaves the file's own in force."""
    in_file = roles.drawing.stated.materials
    for name in roles.parts.materials.keys() - roles.materials_used:
        if plain_name(name) not in map(plain_name, in_file):
            hint = suggestion(name, in_file)
            warn(f"bridge.materials: nothing is made of {as_typed(name)}.{hint}")


def _warn_of_replaced_faults(roles: Roles) -> None:
    """Warn where the project replaces an unreadable section, which may have had an offset."""
    faults = roles.drawing.stated.faults
    for cells, numbers, entries in (
        (roles.shells, roles.shell_entry, roles.parts.shells),
        (roles.beams, roles.beam_entry, roles.parts.beams),
    ):
        for cell, number in zip(cells.tolist(), numbers.tolist(), strict=True):
            if cell in faults and "offset" not in entries[number].model_fields_set:
                warn(f"{faults[cell]} The project's section is used: give it any offset too.")
                break


def _check_loose_nodes(mesh: Mesh, drawing: Drawing, surplus: Bools) -> None:
    loose = np.flatnonzero(~joined(mesh))
    for what, nodes in (
        ("a support", mesh.supports[:, 0]),
        ("a spring", np.array([spring.node for spring in mesh.springs])),
        ("a mass", np.array([*mesh.mass_nodes, *(t.nodes[0] for t in mesh.mass_terms)])),
        ("wheels", mesh.deck_cells),
    ):
        if (needed := np.intersect1d(loose, nodes).astype(np.int64)).size:
            raise InputError(
                f"A loose node, which is part of no element, carries {what}: "
                f"{checks.at_nodes(drawing, needed)}. Merge or link it to the structure."
            )
    if (stray := loose[~surplus[loose]]).size:
        warn(f"A loose node, part of no element, is left out: {checks.at_nodes(drawing, stray)}.")


def _with_only_nodes(mesh: Mesh, kept: Bools) -> Mesh:
    """The mesh renumbered without the nodes that are not `kept`."""
    new = np.cumsum(kept) - 1
    return replace(
        mesh,
        points=mesh.points[kept],
        shells=new[mesh.shells],
        beams=new[mesh.beams],
        links=new[mesh.links],
        sliding_links=new[mesh.sliding_links],
        supports=np.argwhere(mesh.held[kept]),
        springs=tuple(
            replace(s, node=int(new[s.node]), other=None if s.other is None else int(new[s.other]))
            for s in mesh.springs
            if kept[s.node]
        ),
        stiffness_terms=tuple(on_nodes(t, new) for t in mesh.stiffness_terms if kept[t.nodes[0]]),
        mass_terms=tuple(on_nodes(t, new) for t in mesh.mass_terms if kept[t.nodes[0]]),
        mass_nodes=new[mesh.mass_nodes[kept[mesh.mass_nodes]]],
        added_mass=mesh.added_mass[kept[mesh.mass_nodes]],
        deck_cells=new[mesh.deck_cells],
        groups={k: replace(g, nodes=new[g.nodes[kept[g.nodes]]]) for k, g in mesh.groups.items()},
    )
