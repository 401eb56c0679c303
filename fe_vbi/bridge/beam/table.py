"""The table of a beam bridge."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fe_vbi.bridge.base import (
    Framing,
    middle_of_longest,
)
from fe_vbi.bridge.beam.gauges import beam_gauge, worse_flange
from fe_vbi.bridge.beam.keys import BeamKeys
from fe_vbi.bridge.beam.line import beam_line, restraints
from fe_vbi.bridge.gauge import gauges_for
from fe_vbi.bridge.location import Location
from fe_vbi.bridge.materials import FREE
from fe_vbi.bridge.structure import Structure
from fe_vbi.bridge.unit_warnings import fibre_warnings


class BeamBridge(BeamKeys):
    """The whole bridge as one Euler-Bernoulli beam, which carries every wheel whatever its lane.

    >>> bridge = BeamBridge(
    ...     spans=["20 m", "25 m"], E="200 GPa", inertia="0.12 m^4", mass="9000 kg/m",
    ...     section_modulus="0.09 m^3",
    ... )
    >>> bridge.replace(damping="3 %").damping.ratio
    0.03
    """

    def bare_structure(self, locations: Sequence[Location]) -> Structure:
        line = beam_line(self, locations)
        gauges = gauges_for(locations, lambda location: beam_gauge(line, location))
        supports = tuple(np.array([[x, 0.0]]) for x in self.support_x)
        return Structure(line.mesh, gauges, line.deck, line.motion(), support_lines=supports)

    def bare_structure_with_sections(self, locations: Sequence[Location]) -> Structure:
        structure = self.bare_structure(locations)
        ends = [
            (worse_flange(self, start, "after"), worse_flange(self, end, "before"))
            for start, end in structure.mesh.points[structure.mesh.beams, 0].tolist()
        ]
        moduli = np.array([[modulus for modulus, _ in both] for both in ends])
        unknown = np.isinf(moduli).any(axis=1)
        moduli[unknown] = np.inf
        doubt = (
            f"The map leaves out {unknown.sum()} of the beam's {len(ends)} elements, which have no "
            "section_modulus. Give one with the inertia that applies there."
        )
        return replace(
            structure,
            beam_moduli=moduli,
            beam_end_keys=[[keys for _, keys in both] for both in ends],
            doubts=(doubt,) if unknown.any() else (),
        )

    def framing(self, x: float, y: float) -> Framing:
        ends = self.support_x
        held = np.array([restraints(self, support)[0] != FREE for support in range(len(ends))])
        overhangs = not held[ends <= x + 1e-6].any() or not held[ends >= x - 1e-6].any()
        supports = np.union1d(ends[held], ends[[0, -1]])
        # A hinge over a support splits the beam into two independent lengths.
        breaks = [s for s in supports[1:-1] if np.isclose(s, self.hinges, atol=1e-3).any()]
        start = max((s for s in breaks if s < x), default=supports[0])
        end = min((s for s in breaks if s >= x), default=supports[-1])
        return Framing(supports[(supports >= start) & (supports <= end)], overhangs)

    def unit_warnings(self) -> Iterator[str]:
        if self.section_modulus:
            yield from fibre_warnings("bridge", self.inertia, self.section_modulus, max(self.spans))
        for number, stretch in enumerate(self.sections, 1):
            if moduli := stretch.section_modulus:
                inertia, key = max(stretch.inertia or [self.inertia]), f"bridge.sections[{number}]"
                yield from fibre_warnings(key, inertia, max(moduli), max(self.spans))

    def midspan(self) -> Location:
        x = middle_of_longest(self.spans)
        return Location(name="midspan deflection", quantity="deflection", x=x)

    def describe(self) -> list[tuple[str, str]]:
        model = "One Euler-Bernoulli beam, without shear deformation, torsion or load sharing"
        bearings = "Rigid and free to rotate" + (", but as changed" if self.bearings else "")
        return [("Model", model), ("Bearings", bearings), *super().describe()]
