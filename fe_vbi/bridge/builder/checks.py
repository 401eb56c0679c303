"""Faults of a built bridge, each named and placed before anything is solved."""

from collections.abc import Sequence

import numpy as np

from fe_vbi.arrays import Ints
from fe_vbi.bridge.builder.keys import PartList
from fe_vbi.bridge.builder.parts import Member, at_place
from fe_vbi.bridge.clusters import component_labels
from fe_vbi.bridge.mesh import Mesh
from fe_vbi.errors import InputError, warn
from fe_vbi.inputs import suggestion


def check_names(parts: PartList) -> None:
    """Refuse a bridge with no deck or two kinds, and a name that no part has."""
    has_plate = any(plate.carries_wheels for plate in parts.plates)
    if has_plate == bool(parts.open_deck):
        how_many = "both a deck and an open deck" if has_plate else "no deck"
        raise InputError(f"The bridge has {how_many}. Give it one, for the wheels to run on.")
    used = [name for tie in parts.ties for name in tie.parts or ()]
    used += [name for support in parts.supports for name in support.parts]
    for name in [*used, *(parts.open_deck.on if parts.open_deck else ())]:
        if name not in parts.names:
            raise InputError(f'No part is named "{name}".{suggestion(name, parts.names)}')


def check_joined(mesh: Mesh, members: Sequence[Member]) -> None:
    """Refuse a deck that nothing holds up, and a part that is not joined to the deck."""
    pairs = np.concatenate([mesh.beams, mesh.links, *(mesh.shells[:, [0, n]] for n in (1, 2, 3))])
    body = component_labels(pairs, len(mesh.points))
    sprung = [spring.node for spring in mesh.springs if spring.direction[2]]
    held = body[[*mesh.supports[mesh.supports[:, 1] == 2, 0], *sprung]]
    deck = np.unique(mesh.deck_cells)
    if len(unheld := deck[~np.isin(body[deck], held)]):
        cure = "Nothing joins it to a bearing" if len(held) else "Give the bridge bearings"
        raise InputError(f"The deck {_part_at(mesh, unheld)} has no support. {cure}.")
    if len(loose := np.flatnonzero(~np.isin(body, body[deck]))):
        loose = loose[body[loose] == body[loose[0]]]
        raise InputError(
            f"The part {_part_at(mesh, loose)} touches nothing that carries the deck. Bring it "
            "to within the thickness of a plate or onto a member's axis, or tie it."
        )
    _check_free_ends(mesh, members)


def _check_free_ends(mesh: Mesh, members: Sequence[Member]) -> None:
    held = [*mesh.supports[:, 0], *(spring.node for spring in mesh.springs)]
    ends = np.concatenate([mesh.beams, mesh.shells, mesh.links, held], axis=None).astype(int)
    is_free = np.bincount(ends)[mesh.beams] == 1
    for beam, end in zip(*np.nonzero(is_free), strict=True):
        member, point = members[beam], mesh.points[mesh.beams[beam, end]]
        fault = f'The end of "{member.name}" at {at_place(*point)} touches nothing'
        if mesh.released[beam, end].any():
            raise InputError(f"{fault}, so it cannot be pinned there.")
        warn(f"{fault}, so it acts as a cantilever.")


def _part_at(mesh: Mesh, nodes: Ints) -> str:
    """The name of the first part that has any of the nodes, and where."""
    for name, group in mesh.groups.items():
        of_group = np.concatenate([mesh.shells[group.shells], mesh.beams[group.beams]], axis=None)
        if len(shared := of_group[np.isin(of_group, nodes)]):
            return f'"{name}" at {at_place(*mesh.points[shared[0]])}'
    return f"at {at_place(*mesh.points[nodes[0]])}"
