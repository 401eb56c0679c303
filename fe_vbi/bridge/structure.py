"""What every bridge that has a finite-element model gives to the analysis."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats
from fe_vbi.basis import Deck
from fe_vbi.bridge.gauge import Gauge
from fe_vbi.bridge.matrices import Assembly, Dashpots
from fe_vbi.bridge.mesh import FREEDOMS, Mesh
from fe_vbi.bridge.parts import Parts, parts_of
from fe_vbi.bridge.welds.nominal import Sections
from fe_vbi.bridge.welds.weld import Spot, Weld
from fe_vbi.hashing import content_hash


@dataclass(frozen=True, eq=False)
class Structure:
    """A mesh with the deck that loads it and the gauges that read it.

    To read more places on the same mesh, replace `gauges`: the modes are not found again.
    """

    mesh: Mesh
    """Nodes, plates, members, their sections and groups, and the supports and springs."""
    gauges: tuple[Gauge, ...]
    deck: Deck
    deck_motion: sparse.csr_array
    """(deck points, 6 × nodes): the deck's upward movement from the nodes' movements."""
    doubts: tuple[str, ...] = ()
    """Warnings that apply only where every element is read, as in the fatigue map."""
    assembly: Assembly | None = None
    """The matrices of a user's OpenSees model. None where they are assembled from the mesh."""
    beam_moduli: Floats | None = None
    """(beams,), or (beams, 2) for each end, in m³: sagging moment over the stress that is mapped.
    It is infinite where the stress is axial alone."""
    beam_end_keys: Sequence[Sequence[Mapping[str, Any]]] = ()
    """For each end of each beam: the keys of a detail there, on a bridge that takes no `point`."""
    roles: Mapping[str, str] | None = None
    """The role of each group whose name does not tell it."""
    amend_welds: Callable[[Sections, list[Weld]], list[Weld]] | None = None
    """Adds the welds that the mesh does not show, such as studs, and drops unwelded joints."""
    listed_spots: Mapping[str, Sequence[Spot]] = field(default_factory=dict)
    """By the name of each detail with a `kind`: the spots of its weld, if it is on a plate."""
    dashpots: Dashpots | None = None
    """The dashpots of its tuned mass dampers, and those in a user's OpenSees model."""
    support_lines: tuple[Floats, ...] = ()
    """The x and y (bearings, 2) of each support's bearings, as they were before any damage."""
    weaken: Callable[["Structure", Floats, Floats], "Structure"] | None = None
    """With an `assembly`: scales its matrices and gauges by a factor for each shell and beam."""

    @classmethod
    def of(cls, mesh: Mesh, gauges: Iterable[Gauge] = ()) -> "Structure":
        """The structure whose deck is the mesh's own `deck_cells`."""
        nodes, cells = np.unique(mesh.deck_cells, return_inverse=True)
        road = np.round(mesh.alignment.to_road(mesh.points[nodes, :2]), 10)
        motion = sparse.eye_array(mesh.held.size, format="csr")[FREEDOMS * nodes + 2]
        deck = Deck(road, cells.reshape(mesh.deck_cells.shape), mesh.alignment)
        return cls(mesh, tuple(gauges), deck, motion)

    @property
    def has_steel_deck(self) -> bool:
        """Whether wheels bear straight on steel plates."""
        mesh = self.mesh
        loaded = np.isin(mesh.shells, self.deck_motion.indices // FREEDOMS).all(axis=1)
        sections = np.unique(mesh.shell_section[loaded]) if len(mesh.shell_section) else ()
        return any(mesh.shell_sections[index].material.is_steel for index in sections)

    @cached_property
    def key(self) -> str:
        """A hash of all that fixes the stiffness and the mass. The gauges are no part of it."""
        return content_hash((self.mesh, self.assembly.system if self.assembly else None))

    @cached_property
    def parts(self) -> Parts:
        """The group, role and girder of each cell."""
        return parts_of(self.mesh, self.roles)
