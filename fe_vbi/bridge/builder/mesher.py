"""From a list of parts to a mesh and its deck."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.builder import cross_plates
from fe_vbi.bridge.builder.checks import check_joined
from fe_vbi.bridge.builder.contacts import Panel, PlateLayout
from fe_vbi.bridge.builder.decks import add_edge_masses, open_deck_lines, sleepers
from fe_vbi.bridge.builder.grading import ElementSizes
from fe_vbi.bridge.builder.grids import cells
from fe_vbi.bridge.builder.joints import Joints, find_joints
from fe_vbi.bridge.builder.keys import BuiltKeys, PartList
from fe_vbi.bridge.builder.members import add_members
from fe_vbi.bridge.builder.nodes import Nodes, WantedLines, cross_section, stations
from fe_vbi.bridge.builder.parts import Member, Support, at_place
from fe_vbi.bridge.builder.polygons import TOUCHING
from fe_vbi.bridge.frames import shell_areas
from fe_vbi.bridge.mesh import ShellSection, check_size
from fe_vbi.bridge.structure import Structure
from fe_vbi.display import show
from fe_vbi.errors import InputError
from fe_vbi.hashing import content_hash

# The points and shells that fill each shape of cross plate. Most of a bridge's are alike.
PanelMeshes = dict[str, tuple[Floats, Ints] | None]


@dataclass(frozen=True, eq=False)
class MeshedParts:
    """A structure without gauges, and the member that each of its beams belongs to."""

    structure: Structure
    members: list[Member]


def mesh_parts(
    keys: BuiltKeys, parts: PartList, plates: PlateLayout, wanted: WantedLines
) -> MeshedParts:
    """Mesh the parts, with mesh lines through the `wanted` places where there is room."""
    joints = find_joints(parts, plates)
    nodes = _mesh_lines(keys, parts, plates, joints, wanted)
    deck = _add_swept(nodes, keys, parts, plates)
    panel_meshes: PanelMeshes = {}
    for panel in plates.panels:
        _add_panel(nodes, keys, panel, plates, panel_meshes)
    _join(nodes, plates, joints)
    bearers = open_deck_lines(nodes, parts, plates, joints.segments)
    members = add_members(nodes, joints.segments, keys.steel)
    for support in parts.supports:
        _add_support(nodes, support)
    add_edge_masses(nodes, parts, deck, bearers)
    nodes.builder.links = list(dict.fromkeys(nodes.builder.links))
    if parts.open_deck and bearers is not None:
        mesh = nodes.builder.mesh(cells(bearers))
        structure = Structure(mesh, (), *sleepers(mesh, nodes.road, bearers, parts.open_deck))
    else:
        structure = Structure.of(nodes.builder.mesh(np.concatenate([cells(g) for g in deck])))
    check_joined(structure.mesh, members)
    moduli = np.array([member.section.properties.bottom_modulus for member in members])
    return MeshedParts(replace(structure, beam_moduli=moduli), members)


def _mesh_lines(
    keys: BuiltKeys, parts: PartList, plates: PlateLayout, joints: Joints, wanted: WantedLines
) -> Nodes:
    sizes = ElementSizes(keys.element_size, parts.refine)
    needed = [x for line in plates.lines for x in (line.start, line.end)]
    needed += [place[0] for place in joints.places]
    ends = min(needed), max(needed)
    needed += [s.across for s in parts.supports if s.across and ends[0] < s.across < ends[1]]
    advice = f"Give a mesh_size larger than {show(sizes.largest, 'position')}, or refine less."
    width = sum(line.length for line in plates.swept) / sizes.largest
    check_size((ends[1] - ends[0]) / sizes.largest * max(width, 1) / 2, advice)
    along = stations(needed, wanted, sizes)
    nodes = Nodes(keys.road, along, cross_section(plates, joints, wanted, sizes))
    swept = zip(plates.swept, nodes.section.chains, strict=False)
    check_size(sum(len(nodes.rows(p.start, p.end)) * (len(c) - 1) for p, c in swept), advice)
    across = np.array([place[1] for place in joints.places] + list(nodes.section.points[:, 0]))
    sides = np.array([across.min(), across.max()])
    if (np.diff(keys.road.x(along[:, None], sides), axis=0) <= 0).any():
        raise InputError("The lines of support cross within the bridge. Give it less skew.")
    if (keys.road.alignment.curvature * sides).max() > 0.9:
        raise InputError("The bridge reaches the centre of its curve. Give it a larger radius.")
    return nodes


def _add_swept(nodes: Nodes, keys: BuiltKeys, parts: PartList, plates: PlateLayout) -> list[Ints]:
    """Mesh the swept plates. Returns the grids of nodes of those that carry wheels."""
    builder, deck = nodes.builder, []
    for plate, line, chain in zip(parts.plates, plates.swept, nodes.section.chains, strict=False):
        grid = nodes.grid(nodes.rows(line.start, line.end), chain)
        material = (plate.material or keys.steel).material
        section = ShellSection(material, plate.thickness, plate.modulus_along)
        builder.plate(grid, [section] * (len(grid) - 1), plate.name)
        if plate.added_mass:
            mass = plate.added_mass * shell_areas(builder.points(cells(grid)))
            builder.mass(cells(grid), mass[:, None] / 4)
        if plate.carries_wheels:
            deck.append(grid if line.direction[0] > 0 else grid[:, ::-1])
    return deck


def _add_panel(
    nodes: Nodes, keys: BuiltKeys, panel: Panel, plates: PlateLayout, panel_meshes: PanelMeshes
) -> None:
    section, part = nodes.section, panel.part
    chains = [
        c for c, line in zip(section.chains, plates.lines, strict=True) if line.covers(panel.x)
    ]
    edges = np.array([edge for chain in chains for edge in pairwise(chain)], np.int64)
    edges = edges[panel.covers(section.points[edges].mean(axis=1))]
    loose = np.setdiff1d(np.arange(len(section.points)), np.concatenate(section.chains))
    points = np.union1d(np.concatenate(chains), loose).astype(np.int64)
    points = points[panel.covers(section.points[points])]
    edges = np.searchsorted(points, edges[np.isin(edges, points).all(axis=1)])
    shape = panel.outlines, section.points[points], edges
    if (key := content_hash(shape)) not in panel_meshes:
        panel_meshes[key] = cross_plates.fill(*shape, section.sizes)
    if (panel_mesh := panel_meshes[key]) is None:
        raise InputError(
            f'The plate "{part.name}" at {at_place(panel.x, *part.corners[0])} cannot be meshed. '
            "Check that its openings do not overlap, or refine the mesh there."
        )
    inner_points, shells = panel_mesh
    row = nodes.rows(panel.x, panel.x)
    inner = nodes.new(
        np.column_stack([np.full(len(inner_points), nodes.stations[row[0]]), inner_points])
    )
    used = np.isin(np.arange(len(points)), shells)
    given_nodes = np.full(len(points), -1)
    given_nodes[used] = nodes.grid(row, points[used])[0]
    material = (part.material or keys.steel).material
    corners = np.concatenate([given_nodes, inner])[shells]
    nodes.builder.shells(corners, ShellSection(material, part.thickness), part.name)


def _join(nodes: Nodes, plates: PlateLayout, joints: Joints) -> None:
    for first, second in plates.bonds:
        one, other = plates.lines[first], plates.lines[second]
        rows = nodes.rows(max(one.start, other.start), min(one.end, other.end))
        for pair in np.array(nodes.section.opposite(first, second)):
            for node, facing in nodes.grid(rows, pair).tolist():
                nodes.link(node, facing)
    for place in joints.places:
        nodes.at(place)
    for here, there in joints.links:
        nodes.link(nodes.at(here), nodes.at(there))
    for segment, index in joints.along_plates:
        for place, node in nodes.beside(
            plates.swept[index], nodes.section.chains[index], segment.ends
        ):
            nodes.link(nodes.at(place), node)


def _add_support(nodes: Nodes, support: Support) -> None:
    if support.at:
        held = [nodes.at(np.array(support.at))]
    else:
        held = _nodes_across(nodes, support.across or 0.0, support.parts)
    nodes.builder.bearing(held, (support.x, support.y, support.z))


def _nodes_across(nodes: Nodes, station: float, names: Sequence[str]) -> list[int]:
    members = nodes.builder.nodes_of(names)
    x = nodes.road.to_place(nodes.builder.points(members))[:, 0]
    held = members[np.abs(x - station) <= 2 * TOUCHING]
    if not len(held):
        raise InputError(f"The line of support at {at_place(station, axes='x')} touches nothing.")
    return list(map(int, held))
