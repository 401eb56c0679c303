"""The members of cross-frames, each of which is judged at its end connections."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial

import numpy as np

from fe_vbi.bridge.gauge import BeamReading, beam_weights
from fe_vbi.bridge.mesh import Mesh
from fe_vbi.bridge.welds.nominal import Sections
from fe_vbi.bridge.welds.steelwork import connected
from fe_vbi.bridge.welds.weld import Spot, Weld


def cross_frame_members(sections: Sections) -> Iterator[Weld]:
    """A weld for each length of bar between joints. A diaphragm's flanges are left out."""
    steel, mesh = sections.steel, sections.steel.mesh
    bars = np.flatnonzero((steel.beam_role == "cross-frame") & ~steel.beam_in_diaphragm)
    ends = dict(zip(bars.tolist(), mesh.beams[bars].tolist(), strict=True))
    beams_at_node = Counter(mesh.beams.ravel().tolist())
    joints = {*np.unique(mesh.shells).tolist(), *mesh.links.ravel().tolist()}
    joints |= {node for node, count in beams_at_node.items() if count != 2}
    for bay in sorted({int(steel.beam_girder[beam]) for beam in ends}):
        # Each beam takes a number beyond the nodes', so that it can be told apart in a set.
        in_bay = [
            (len(mesh.points) + b, *nodes)
            for b, nodes in ends.items()
            if steel.beam_girder[b] == bay
        ]
        for frame in connected(in_bay):
            nodes = mesh.points[np.unique([row[1:] for row in frame])]
            anchor = nodes[steel.road_xy(nodes)[:, 1].argmin()]
            count_of_part: Counter[str] = Counter()
            for member in connected([n for n in row if n not in joints] for row in frame):
                beams = [row[0] - len(mesh.points) for row in member]
                beam = beams[0]
                part = re.sub(r"^bay \d+ ", "", str(steel.beam_group[beam]))
                count_of_part[part] += 1
                # Crossed diagonals share their middle, so a member is marked nearer to its start.
                point = np.array([0.75, 0.25]) @ mesh.points[mesh.beams[beam]]
                spot = Spot(
                    f"{part} {count_of_part[part]}", point, partial(_axial_stress, mesh, beam)
                )
                yield Weld("cross-frame", (spot,), part, bay, anchor=anchor)


def _axial_stress(mesh: Mesh, beam: int) -> list[BeamReading]:
    area = mesh.beam_sections[mesh.beam_section[beam]].area
    return [BeamReading(beam, beam_weights("axial force", 0.5) / area)]
