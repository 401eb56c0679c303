"""Every weld of a structure, and the joints that are of no known kind."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from fe_vbi.bridge.structure import Structure
from fe_vbi.bridge.welds.attachments import (
    attachment_ends,
    cover_plate_ends,
    stiffener_toes,
)
from fe_vbi.bridge.welds.cross_girders import flanges_at_webs, webs_at_webs
from fe_vbi.bridge.welds.flanges import flange_welds
from fe_vbi.bridge.welds.members import cross_frame_members
from fe_vbi.bridge.welds.nominal import Sections
from fe_vbi.bridge.welds.ribs import deck_at_cross_beams, rib_to_deck_welds, ribs_at_cross_beams
from fe_vbi.bridge.welds.shapes import parts_by_shape
from fe_vbi.bridge.welds.site import Unclassified
from fe_vbi.bridge.welds.steelwork import FLANGES, STRESSED, Edge, Steelwork, connected
from fe_vbi.bridge.welds.weld import Weld
from fe_vbi.hashing import content_hash

FINDERS: list[Callable[[Sections], Iterable[Weld]]] = [
    cover_plate_ends,
    stiffener_toes,
    flange_welds,
    attachment_ends,
    cross_frame_members,
    rib_to_deck_welds,
    ribs_at_cross_beams,
    deck_at_cross_beams,
    webs_at_webs,
    flanges_at_webs,
]
# The roles whose joints the finders account for: each attachment, and what it may be welded to.
CLASSIFIED = {
    "web": (*FLANGES, "cover plate"),
    "cover plate": FLANGES,
    "stiffener": (*STRESSED, "cover plate", "diaphragm", "gusset"),
    "diaphragm": STRESSED,
    "gusset": STRESSED,
    "rib": ("rib", "web", "diaphragm"),
}
CLASSIFIED_MEMBERS = ("cross-frame", "stiffener")


def find_welds(structure: Structure) -> list[Weld]:
    """Every weld of the structure, in the order of `FINDERS`."""
    welds = list(_search_of(structure).welds)
    return structure.amend_welds(sections_of(structure), welds) if structure.amend_welds else welds


def sections_of(structure: Structure) -> Sections:
    """The cuts through the structure's steelwork, which give nominal stresses."""
    return _search_of(structure).sections


@dataclass(frozen=True)
class _WeldSearch:
    key: str
    structure: Structure = field(compare=False)

    @cached_property
    def sections(self) -> Sections:
        mesh, parts = self.structure.mesh, self.structure.parts
        is_unnamed = len(mesh.shells) and not mesh.groups
        return Sections(Steelwork(mesh, parts_by_shape(mesh, parts) if is_unnamed else parts))

    @cached_property
    def welds(self) -> list[Weld]:
        return [weld for finder in FINDERS for weld in finder(self.sections)]


def _search_of(structure: Structure) -> _WeldSearch:
    """One run builds the same mesh several times, so the search for its welds is reused."""
    return _last_search(_WeldSearch(content_hash((structure.mesh, structure.roles)), structure))


@lru_cache(maxsize=1)
def _last_search(search: _WeldSearch) -> _WeldSearch:
    """The previous search if it has the same key, with what it has found; otherwise this one."""
    return search


def unclassified(steel: Steelwork, welds: Iterable[Weld] = ()) -> list[Unclassified]:
    """The corners and steps between steel plates, and the steel members, of unknown kind."""
    mesh, joints = steel.mesh, dict[str, list[Edge]]()
    covered = {edge for weld in welds for edge in weld.covers}
    for edge, shells in steel.edges.items():
        for index, one in enumerate(() if edge in covered else shells):
            for other in shells[:index]:
                if _is_unknown_joint(steel, one, other):
                    names = sorted({_group_in_words(steel.group[shell]) for shell in (one, other)})
                    what = (
                        f"joints of {' with '.join(names)}"
                        if names[1:]
                        else f"joints within {names[0]}"
                    )
                    joints.setdefault(what, []).append(edge)
    for beam in np.flatnonzero(steel.beam_is_steel & ~steel.beam_in_diaphragm):
        start, end = sorted(mesh.beams[beam].tolist())
        if steel.beam_role[beam] not in CLASSIFIED_MEMBERS and (start, end) not in covered:
            joints.setdefault(f"members of {_group_in_words(steel.beam_group[beam])}", []).append(
                (start, end)
            )
    left_out = []
    for what, edges in joints.items():
        x, y, z = mesh.points[list(edges[0])].mean(axis=0).tolist()
        left_out.append(Unclassified(what, len(connected(edges)), (x, y, z)))
    return left_out


def _is_unknown_joint(steel: Steelwork, one: int, other: int) -> bool:
    first, second = steel.role[one], steel.role[other]
    if second in CLASSIFIED.get(first, ()) or first in CLASSIFIED.get(second, ()):
        return False
    if abs(steel.normals[one] @ steel.normals[other]) < 0.87:
        return not (first == second and first in ("stiffener", "diaphragm"))
    is_known = first == second and first in (*STRESSED, "cover plate", "stiffener", "diaphragm")
    return not (is_known or steel.is_as_thick(one, other))


def _group_in_words(group: str | None) -> str:
    return f'"{group}"' if group else "unnamed elements"
