"""For export: a model as a drawing, with the [bridge] keys that make it the same model again."""

import re
from collections import defaultdict
from dataclasses import asdict
from typing import Any

import numpy as np

from fe_vbi.arrays import Ints
from fe_vbi.basis.route import Route
from fe_vbi.bridge.imported.drawing import Drawing, Kind, Selection, padded
from fe_vbi.bridge.imported.tables import FREEDOM_NAMES, RELEASES
from fe_vbi.bridge.mesh import FREEDOMS, Material, Mesh, upright
from fe_vbi.bridge.structure import Structure
from fe_vbi.errors import InputError

Keys = dict[str, Any]


def axes_keys(mesh: Mesh) -> Keys:
    """The keys that say that a model is in metres and our axes."""
    if isinstance(mesh.alignment, Route):
        every = max(1, len(mesh.alignment.points) // 200)
        line = [*mesh.alignment.points[:-1:every], mesh.alignment.points[-1]]
        return {"length_unit": "m", "up": "z", "alignment": [list(point) for point in line]}
    curvature = mesh.alignment.curvature
    radius = {"radius": 1 / curvature} if abs(curvature) > 1e-9 else {}
    return {"length_unit": "m", "up": "z", **radius}


def deck_nodes(model: Structure) -> Ints:
    """The deck's cells by their nodes. An open deck loses what overhangs the outer girders."""
    if model.mesh.deck_cells.size or not model.deck.cells.size:
        return model.mesh.deck_cells
    motion = model.deck_motion
    on_node = np.isclose(abs(motion).sum(axis=1), 1) & np.isclose(motion.max(axis=1).toarray(), 1)
    cells = model.deck.cells[on_node[model.deck.cells].all(axis=1)]
    nodes = motion.argmax(axis=1)[cells] // FREEDOMS
    if (nodes[:, 1] == nodes[:, 2]).all():  # A single girder carries every wheel.
        return np.unique(nodes[:, :2], axis=0)
    return nodes


def redraw(model: Structure) -> tuple[Drawing, Keys]:
    """The model's drawing and keys. Group names become plain words, which every format can hold."""
    mesh, builder = model.mesh, _DrawingBuilder()
    if mesh.stiffness_terms or mesh.mass_terms:
        raise InputError(
            "This model has constraints, bearings or masses that a project's tables cannot state, "
            "so it cannot be exported as a mesh."
        )
    is_cracked = any(section.modulus_along for section in mesh.shell_sections)
    if is_cracked or any(spring.stiffness < 0 for spring in mesh.springs):
        what = "a cracked slab" if is_cracked else "web gaps"
        raise InputError(f'A mesh file cannot state {what}. Export to a script (".py").')
    shells = builder.draw(mesh.shells, np.where(mesh.is_triangle, 3, 4))
    beams = builder.draw(mesh.beams)
    for name, group in mesh.groups.items():
        cells = np.concatenate([shells[group.shells], beams[group.beams]])
        builder.name(name, Selection(cells=cells) if cells.size else Selection(group.nodes))
    materials: dict[Material, str] = {}
    for sections in (mesh.shell_sections, mesh.beam_sections):
        for section in sections:
            materials.setdefault(section.material, f"material_{len(materials) + 1}")
    keys = axes_keys(mesh) | {"coincident_nodes": "keep"} | _deck(model, builder, shells, beams)
    keys["materials"] = {name: asdict(material) for material, name in materials.items()}
    keys["shells"] = [
        builder.entry("shells", Selection(cells=shells[mesh.shell_section == index]))
        | {"material": materials[section.material], "thickness": section.thickness}
        for index, section in enumerate(mesh.shell_sections)
        if index in mesh.shell_section
    ]
    keys["beams"] = _beams(mesh, builder, beams, materials)
    keys["links"] = [
        builder.entry("links", Selection(cells=builder.draw(pairs, kind=kind)))
        | {"sliding": sliding}
        for pairs, kind, sliding in (
            (mesh.links, Kind.RIGID, False),
            (mesh.sliding_links, Kind.ELEMENT, True),
        )
        if pairs.size
    ]
    keys["springs"] = _springs(mesh, builder)
    held, mass = mesh.held, mesh.nodal_mass.round(9)
    keys["supports"] = [
        builder.entry("supports", Selection(np.flatnonzero((held == row).all(axis=1))))
        | {"fixed": " ".join(np.array(FREEDOM_NAMES)[row])}
        for row in np.unique(held[held.any(axis=1)], axis=0)
    ]
    keys["masses"] = [
        builder.entry("masses", Selection(np.flatnonzero(mass == each))) | {"mass": each}
        for each in np.unique(mass[mass > 0]).tolist()
    ]
    cells, corners, kinds = (np.concatenate(column) for column in zip(*builder.blocks, strict=True))
    drawing = Drawing(mesh.points, cells, corners, kinds, builder.groups)
    return drawing, {key: value for key, value in keys.items() if value}


class _DrawingBuilder:
    """Cells and groups as they are added."""

    def __init__(self) -> None:
        self.blocks: list[tuple[Ints, Ints, Ints]] = []
        self.groups: dict[str, Selection] = {}
        self._taken: set[str] = set()

    def draw(self, cells: Ints, corners: Ints | int = 2, kind: Kind = Kind.ELEMENT) -> Ints:
        first, ones = sum(len(block[0]) for block in self.blocks), np.ones(len(cells), np.int64)
        self.blocks.append((padded(cells), corners * ones, kind * ones))
        return first + np.arange(len(cells))

    def name(self, wanted: str, selection: Selection) -> str:
        name = stem = re.sub(r"[^A-Za-z0-9 _-]", "_", wanted)[:48].strip() or "group"
        number = 1
        while name.casefold() in self._taken:
            name, number = f"{stem} {number + 1}", number + 1
        self._taken.add(name.casefold())
        self.groups[name] = selection
        return name

    def entry(self, wanted: str, selection: Selection) -> Keys:
        return {"group": self.name(wanted, selection)}


def _deck(model: Structure, builder: _DrawingBuilder, shells: Ints, beams: Ints) -> Keys:
    mesh, cells = model.mesh, deck_nodes(model)
    if not cells.size:
        return {}
    elements = zip([*mesh.shells, *mesh.beams], [*shells, *beams], strict=True)
    drawn = {frozenset(nodes.tolist()): cell for nodes, cell in elements}
    deck_cells = [drawn.get(frozenset(cell)) for cell in cells.tolist()]
    if None not in deck_cells:
        return {"deck": builder.name("running surface", Selection(cells=np.array(deck_cells)))}
    corners = np.array([len(set(cell)) for cell in cells.tolist()])
    name = builder.name("running surface", Selection(cells=builder.draw(cells, corners)))
    return {"deck": name, "ignore": name}


def _beams(
    mesh: Mesh, builder: _DrawingBuilder, cells: Ints, materials: dict[Material, str]
) -> list[Keys]:
    usual = (mesh.beam_up == upright(mesh.points, mesh.beams)).all(axis=1)
    ups, released = mesh.beam_up * ~usual[:, None], mesh.released.reshape(-1, 4)
    kinds = np.column_stack([mesh.beam_section, ups, released])
    entries = []
    for kind in np.unique(kinds, axis=0):
        section = mesh.beam_sections[int(kind[0])]
        entry = builder.entry("beams", Selection(cells=cells[(kinds == kind).all(axis=1)]))
        entry |= asdict(section) | {"material": materials[section.material]}
        if not any(section.shear_areas):
            del entry["shear_areas"]
        if kind[4:].any():
            entry["releases"] = np.array(RELEASES)[kind[4:] > 0].tolist()
        entries.append(entry | ({"up": kind[1:4].tolist()} if kind[1:4].any() else {}))
    return entries


def _springs(mesh: Mesh, builder: _DrawingBuilder) -> list[Keys]:
    summed: dict[tuple[Any, ...], float] = defaultdict(float)
    for spring in mesh.springs:
        nodes = (spring.node,) if spring.other is None else (spring.node, spring.other)
        summed[nodes, tuple(spring.direction), spring.rotational] += spring.stiffness
    alike = defaultdict(list)
    for (nodes, direction, rotational), stiffness in summed.items():
        alike[len(nodes), direction, rotational, stiffness].append(nodes)
    entries = []
    for (count, direction, rotational, stiffness), members in alike.items():
        ends = np.array(members)
        selection = Selection(cells=builder.draw(ends)) if count == 2 else Selection(ends[:, 0])
        key = "rotational_stiffness" if rotational else "stiffness"
        entries.append(
            builder.entry("springs", selection) | {"direction": direction, key: stiffness}
        )
    return entries
