"""The welds and fasteners of a built bridge's members. `bridge.welds` finds its plates' own."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.builder.parts import Member
from fe_vbi.bridge.gauge import BeamReading, beam_weights
from fe_vbi.bridge.kinds import Sizes
from fe_vbi.bridge.mesh import Mesh
from fe_vbi.bridge.parts import girder_of, role_of, words_of
from fe_vbi.bridge.welds.nominal import Sections
from fe_vbi.bridge.welds.weld import Spot, Weld
from fe_vbi.errors import warn

_FASTENERS = {"riveted": "rivet", "bolted": "bolt"}


def with_member_welds(
    members: Sequence[Member], plate_connection: str, cuts: Sections, plate_welds: list[Weld]
) -> list[Weld]:
    """The `plate_welds`, with the welds or fasteners of each member added.

    `members` has the member of each beam. `plate_connection` says whether the plates are "welded",
    "riveted" or "bolted" to each other.
    """
    mesh = cuts.steel.mesh
    concrete = mesh.shells[
        [not mesh.shell_sections[i].material.is_steel for i in mesh.shell_section]
    ]
    to_slab = np.isin(mesh.links, concrete).any(axis=1)
    ends_at_node = Counter([*mesh.beams.ravel().tolist(), *mesh.links[~to_slab].ravel().tolist()])
    joints = {node for node, count in ends_at_node.items() if count > 2}
    studded = set(mesh.links[to_slab].ravel().tolist())
    welds = [weld for weld in plate_welds if weld.kind != "cross-frame"]
    if fastener := _FASTENERS.get(plate_connection):
        welds = [w if w.kind == "flange under studs" else replace(w, kind=fastener) for w in welds]
    axial_only, pinned = [], []
    for _, group in groupby(range(len(members)), key=lambda beam: id(members[beam])):
        beams = list(group)
        member = _Member(mesh, members[beams[0]], beams)
        if mesh.beam_sections[mesh.beam_section[beams[0]]].material.is_steel:
            welds += member.welds(joints, studded)
            if member.bends and np.isinf(member.table.section.properties.bottom_modulus):
                axial_only.append(f'"{member.table.name}"')
            elif member.bends and member.table.pinned != "neither":
                pinned.append(f'"{member.table.name}"')
    if pinned:
        warn(
            f"The pinned ends of {', '.join(dict.fromkeys(pinned))} have axial stress alone, so "
            "their lives do not cover cleats and copes, which bend and often crack first. Inspect "
            "those, or run again with rigid ends for a bound on the members."
        )
    if axial_only:
        warn(
            f"The welds of {', '.join(dict.fromkeys(axial_only))} are read in axial stress alone. "
            "Give each section a depth or a section_modulus, so that its bending counts."
        )
    return welds


@dataclass(frozen=True, eq=False)
class _Member:
    mesh: Mesh
    table: Member
    beams: list[int]

    @property
    def is_brace(self) -> bool:
        return role_of(words_of(self.table.name)) == "cross-frame"

    @property
    def bends(self) -> bool:
        """Whether its stress includes bending. A brace's category is for the axial stress alone."""
        return not (self.is_brace or self.table.section.is_bar)

    def welds(self, joints: set[int], studded: set[int]) -> Iterator[Weld]:
        """A weld at each end and at each joint between, and one along a member made of plates."""
        fastener, section = _FASTENERS.get(self.table.connection), self.table.section
        ends = [(self.beams[0], 0), *((beam, 1) for beam in self.beams)]
        nodes = [int(self.mesh.beams[place]) for place in ends]
        if not self.bends:
            kind = fastener or ("cross-frame" if self.is_brace else "member end")
            yield self._weld(kind, [(self.beams[0], 0.25)])
            return
        for index, (place, node) in enumerate(zip(ends, nodes, strict=True)):
            if index in (0, len(ends) - 1):
                yield self._weld(fastener or "member end", [place])
            elif node in joints:
                yield self._weld(fastener or "gusset", [place, (place[0] + 1, 0)])
        if not section.shape:
            kind = "rivet" if fastener == "rivet" else "web-to-flange weld"
            yield self._weld(kind, ends[1:-1] or ends, runs_along=True)
        if places := [place for place, node in zip(ends, nodes, strict=True) if node in studded]:
            yield self._weld("flange under studs", places, runs_along=True, faces=("top",))

    def _weld(
        self,
        kind: str,
        places: Sequence[tuple[int, float]],
        *,
        runs_along: bool = False,
        faces: Sequence[str] = ("bottom", "top"),
    ) -> Weld:
        mesh, flange = self.mesh, self.table.section.flange
        part = re.sub(r"(?i)^(girder|truss) \d+ ", "", self.table.name)
        sizes = Sizes(flange.thickness, flange.width) if flange else Sizes()
        spots = []
        for beam, along in places:
            point = np.array([1 - along, along]) @ mesh.points[mesh.beams[beam]]
            side = self._side(beam, along) if along in (0, 1) and not runs_along else ""
            for name, moduli in self._fibres(faces, at_tips=not runs_along).items():
                read = partial(self._stress, beam, along, *moduli)
                spots.append(Spot(f"{part} {side}{name}", point, read, sizes))
        covers = frozenset(map(tuple, np.sort(mesh.beams[self.beams]).tolist()))
        girder = girder_of(words_of(self.table.name))
        return Weld(kind, tuple(spots), part, girder, runs_along, spots[0].point, covers)

    def _side(self, beam: int, end: float) -> str:
        """Whether the beam lies "before " or "after " the joint at that end.

        It tells apart two members of one name that end at the same joint.
        """
        start, stop = self.mesh.points[self.mesh.beams[beam]]
        run = self.mesh.road_axes(start) @ (stop - start)
        across_first = run[[1, 0, 2]] / np.linalg.norm(run)  # A skew cross girder has an x too.
        leading = across_first[np.abs(across_first) > [0.3, 0.05, 0.0]][0]
        return "after " if (leading > 0) == (end == 0) else "before "

    def _fibres(self, faces: Sequence[str], *, at_tips: bool) -> dict[str, tuple[float, float]]:
        """The signed moduli of each face or corner, for sagging and for bending sideways."""
        section = self.table.section.properties
        upright = {"bottom": section.bottom_modulus, "top": -section.top_modulus}
        known = {face: upright[face] for face in faces if np.isfinite(upright[face])}
        if not (self.bends and known):
            return {"axis": (np.inf, np.inf)}
        sides = {"": np.inf}
        if at_tips and np.isfinite(section.side_modulus):
            sides = {" left": section.side_modulus, " right": -section.side_modulus}
        return {face + side: (known[face], sides[side]) for face in known for side in sides}

    def _stress(
        self, beam: int, along: float, modulus: float, sideways: float
    ) -> list[BeamReading]:
        area = self.table.section.properties.area
        return [BeamReading(beam, fibre_weights(along, area, modulus, sideways))]


def fibre_weights(along: float, area: float, modulus: float, sideways: float) -> Floats:
    """Weights on a beam's end forces for N/A + M/S, in both planes. `modulus` is positive for the
    bottom face and `sideways` for the left; each is infinite where that bending does not count."""
    moment = beam_weights("moment", along)
    return (
        beam_weights("axial force", along) / area + moment / modulus + np.roll(moment, 1) / sideways
    )
