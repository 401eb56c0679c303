"""What `fe-vbi inspect` reports of a mesh file or a script: a summary, and the parts to draw."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.imported.drawing import Kind
from fe_vbi.bridge.imported.stated import Role
from fe_vbi.errors import InputError
from fe_vbi.files.mesh.inspection import inspect_mesh, likely_axes
from fe_vbi.opensees.plugin.checks import total_mass
from fe_vbi.opensees.plugin.gauges import Instruments
from fe_vbi.opensees.plugin.structure import run_script
from fe_vbi.opensees.plugin.surveyed import OpenSeesBridge, Surveyed
from fe_vbi.project.from_model import SCRIPTS

Summary = tuple[dict[str, Any], dict[str, Floats]]


def summarise(path: Path, given: dict[str, str], skip: Sequence[str] = ()) -> Summary:
    """The summary as plain values, and the corner points in m of each part to draw.

    `given` may hold length_unit, force_unit and up. A script is run to read it.
    """
    return (
        _summarise_script(path, given)
        if path.suffix.lower() in SCRIPTS
        else _summarise_mesh(path, given, skip)
    )


def _summarise_mesh(path: Path, given: dict[str, str], skip: Sequence[str]) -> Summary:
    mesh = inspect_mesh(path, given, skip)
    drawing, stated = mesh.drawing, mesh.drawing.stated
    faults = [
        *stated.faults.values(),
        *(m for m in stated.materials.values() if isinstance(m, str)),
    ]
    left_out = [*stated.notes, *dict.fromkeys(filter(None, [*faults, stated.support_fault]))]
    summary = {
        "format": mesh.format,
        "keys": mesh.keys,
        "guessed": mesh.guessed,
        "size_m": np.ptp(mesh.points[np.unique(drawing.cells)], axis=0).tolist(),
        "counts": mesh.counts,
        "total_mass_kg": mesh.mass,
        "materials": sorted({section.material for section in stated.sections.values()}),
        "groups": {
            name: {"elements": len(group.cells), "nodes": len(group.nodes)}
            for name, group in drawing.groups.items()
        },
        "left_out": left_out + [f"{name} is not read." for name in drawing.unread],
        "without_effect": list(drawing.without_effect),
        "refusal": mesh.refusal or None,
        "warnings": mesh.warnings,
    }
    corners, deck = mesh.points[drawing.cells], mesh.keys.get("deck", [])
    is_link = drawing.kinds == Kind.RIGID
    is_link[list(stated.explained)] = True
    unusable = drawing.kinds == Kind.UNUSABLE
    on_deck = mesh.deck_cells
    grounded = [node for node, held in stated.supports.items() if held]
    grounded += [
        a.term.nodes[0]
        for a in stated.attachments
        if a.role is not Role.MASS and not a.term.nodes[1:]
    ]
    parts = {
        "Shells": corners[(drawing.corners > 2) & ~unusable],
        "Not usable": corners[unusable],
        "Beams": corners[(drawing.corners == 2) & ~is_link & ~unusable, :2],
        "Links and springs": corners[is_link, :2],
        "Deck": corners[on_deck, : drawing.corners[on_deck].max(initial=2)],
        "Supports": mesh.points[grounded, None],
    }
    if deck and not on_deck.size:
        parts["Deck"] = mesh.points[drawing.nodes_of(deck), None]
    return summary, parts


def _summarise_script(path: Path, given: dict[str, str]) -> Summary:
    survey = run_script(path, Instruments(), [], sections=False, loaded=False)
    keys = {"length_unit": "m", "force_unit": "kN"} | given
    is_plane = (survey["kinds"][:, 0] == 2).any()
    keys |= likely_axes(survey["coordinates"], given.get("up", "y" if is_plane else "z"))
    model = Surveyed(survey, OpenSeesBridge(**keys))
    members, held = model.members(), model.held.reshape(len(model.points), -1).any(axis=1)
    if not (members.size or model.shells.size):
        raise InputError(f"{path} builds no beams or shells to show.")
    kinds = Counter(kind for kind, _ in model.elements.values())
    summary = {
        "format": "OpenSees",
        "keys": keys,
        "guessed": [key for key in keys if key not in given],
        "size_m": np.ptp(model.points, axis=0).tolist(),
        "counts": {"nodes": len(model.points), "supported_nodes": int(held.sum()), **kinds},
        "total_mass_kg": total_mass(model),
        "left_out": [],
        "refusal": None,
        "warnings": [],
    }
    parts = {"Shells": model.shells, "Beams": members, "Supports": np.flatnonzero(held)[:, None]}
    return summary, {name: model.points[nodes] for name, nodes in parts.items()}
