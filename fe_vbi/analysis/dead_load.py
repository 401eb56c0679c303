"""The stress under the bridge's own weight, and the codes' rules for details in compression."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from fe_vbi import progress
from fe_vbi.analysis.pipeline.loading import Counted
from fe_vbi.arrays import Floats
from fe_vbi.bridge.base import BridgeTable
from fe_vbi.bridge.gauge import Gauge
from fe_vbi.bridge.kinds import KINDS
from fe_vbi.bridge.location import MEMBERS
from fe_vbi.bridge.mesh import FREEDOMS, BeamSection, Mesh, ShellSection
from fe_vbi.bridge.structure import Structure
from fe_vbi.errors import InputError, collect_warnings, warn
from fe_vbi.fatigue import Spectrum
from fe_vbi.fatigue.eras import WithEras
from fe_vbi.opensees.recovery import shells_read
from fe_vbi.opensees.solve import Solver
from fe_vbi.project.detail import Detail
from fe_vbi.project.schema import Project
from fe_vbi.units import GRAVITY

Section = TypeVar("Section", ShellSection, BeamSection)

LONG_TERM = 1 / 3  # of the concrete's modulus, for creep: AASHTO's 3n
# Wet concrete's share of the modulus: enough to pass the slab's weight to the girders, and too
# little for composite action.
_WET = 1e-4
_COMPRESSIVE_SHARE = 0.6  # EN 1993-1-9, 7.2.1


def dead_stresses(project: Project) -> dict[str, float]:
    """Each detail's dead-load stress by its name, in Pa with tension positive.

    It is empty unless `bridge.construction` is given.
    """
    bridge = project.bridge
    if (
        bridge is None
        or bridge.construction is None
        or not any(map(has_dead_stress, project.details))
    ):
        return {}
    with collect_warnings():  # The basis gives them.
        structure = bridge.structure_with_sections([detail.location for detail in project.details])
    gauges = {
        d.name: g
        for d, g in zip(project.details, structure.gauges, strict=False)
        if has_dead_stress(d)
    }
    return dict(
        zip(
            gauges, under_own_weight(bridge, structure, list(gauges.values())).tolist(), strict=True
        )
    )


def has_dead_stress(detail: Detail) -> bool:
    """Whether it is a stress that the staged model gives.

    Studs and web gaps have models of their own, which hold only for the finished bridge.
    """
    return detail.unit == "Pa" and not (detail.kind and KINDS[detail.kind].stress == "own")


def exempting_stress(detail: Detail, dead: float | None) -> float | None:
    """The `dead` stress in Pa if its compression may exempt the detail, and otherwise None.

    It must be a direct stress. That in a cross-frame depends on how the frame was fitted, so it is
    not relied on.
    """
    in_a_frame = detail.kind == "cross-frame" or detail.at in MEMBERS
    return dead if detail.quantity == "stress" and not in_a_frame else None


def under_own_weight(bridge: BridgeTable, structure: Structure, gauges: Sequence[Gauge]) -> Floats:
    """(gauges,): the response to the model's weight, summed over the stages of building."""
    mesh, shells = structure.mesh, shells_read(gauges)
    is_steel = [section.material.is_steel for section in mesh.shell_sections]
    is_steel += [section.material.is_steel for section in mesh.beam_sections]
    is_composite = any(is_steel) and not all(is_steel)
    stages = [structure]
    if is_composite and structure.assembly is None:
        stages = [replace(structure, mesh=_with_concrete(mesh, LONG_TERM))]
        if bridge.construction == "unpropped":
            stages.insert(0, replace(structure, mesh=_wet_slab_stage(structure)))
    elif is_composite and bridge.construction == "unpropped":
        raise InputError(
            'bridge.construction = "unpropped" needs a model whose slab can be softened, and a '
            'script\'s cannot. Give "propped" if that is right, or leave it out.'
        )
    elif bridge.construction == "unpropped" and not len(mesh.shells):
        warn(
            'bridge.construction = "unpropped" makes no difference to a model without a slab of '
            "its own: all of the dead load acts on the section that is given."
        )
    stress = np.zeros(len(gauges))
    carried: Floats = np.zeros(1)
    with progress.step("Applying the dead load"):
        for stage in stages:
            solver = Solver(stage, shells)
            weight = _gravity_loads(solver)
            displacements = solver.problem.factors.solve((weight - carried)[:, None])[:, 0]
            stress += solver.probes(gauges).rows @ (solver.assembly.system.spread @ displacements)
            carried = weight
    return stress


def _gravity_loads(solver: Solver) -> Floats:
    """The load vector of the model's own weight, N."""
    system = solver.assembly.system
    is_vertical = np.arange(system.spread.shape[0]) % FREEDOMS == 2
    # An equation of a rotation may lift other nodes too, through a rigid link.
    lifts, also_turns = (
        abs(system.spread).T @ rows.astype(float) > 0 for rows in (is_vertical, ~is_vertical)
    )
    return -GRAVITY * (system.mass @ (lifts & ~also_turns).astype(float))


def _with_concrete(mesh: Mesh, share: float) -> Mesh:
    """The mesh with the modulus of everything but steel multiplied by `share`."""

    def softened(section: Section) -> Section:
        material = section.material
        return (
            section
            if material.is_steel
            else replace(section, material=replace(material, E=share * material.E))
        )

    shells, beams = map(softened, mesh.shell_sections), map(softened, mesh.beam_sections)
    return replace(mesh, shell_sections=tuple(shells), beam_sections=tuple(beams))


def _wet_slab_stage(structure: Structure) -> Mesh:
    """The mesh while the slab is wet, before barriers, surfacing and other masses are put on it."""
    mesh = _with_concrete(structure.mesh, _WET)
    wet = [replace(section, modulus_along=None) for section in mesh.shell_sections]
    weightless = [replace(s, material=replace(s.material, density=0.0)) for s in wet]
    is_barrier = structure.parts.role[mesh.shell_cells] == "barrier"
    is_concrete = np.array([not section.material.is_steel for section in wet], bool)[
        mesh.shell_section
    ]
    is_later = np.isin(mesh.mass_nodes, mesh.shells[is_concrete])
    return replace(
        mesh,
        shell_sections=(*wet, *weightless),
        shell_section=mesh.shell_section + np.where(is_barrier, len(wet), 0),
        added_mass=np.where(is_later, 0.0, mesh.added_mass),
    )


@dataclass(frozen=True)
class MeanStress:
    """A detail's `dead` stress, and the highest `tension` that the counted traffic adds, in Pa."""

    dead: float
    tension: float

    def exempts(self, detail: Detail, heaviest_over_counted: float) -> bool:
        """Whether the heaviest traffic never overcomes the compression (AASHTO LRFD, 6.6.1.2.1).

        `heaviest_over_counted` is the heaviest range of a lifetime over the largest one counted.
        """
        is_aashto = bool(detail.category and detail.category.name.startswith("AASHTO"))
        dead = exempting_stress(detail, self.dead)
        if dead is None or not is_aashto or detail.crack:
            return False
        return dead + max(self.tension, 0.0) * heaviest_over_counted < 0

    def effective(self, detail: Detail, counted: Counted) -> Counted:
        """EN 1993-1-9: at an unwelded detail, 60 % of the compressive part of each range counts.

        Each cycle is taken to reach the highest tension. The largest does, and for the others that
        errs on the safe side.
        """
        if not is_reduced(detail):
            return counted

        def reduced(ranges: Floats) -> Floats:
            tensile = np.clip(self.dead + self.tension, 0.0, ranges)
            return tensile + _COMPRESSIVE_SHARE * (ranges - tensile)

        def of_cycles(cycles: Spectrum) -> Spectrum:
            return Spectrum(reduced(cycles.ranges), cycles.counts)

        whole, spectrum = counted.spectrum, of_cycles(counted.spectrum)
        if isinstance(whole, WithEras):
            eras = (era._replace(cycles=of_cycles(era.cycles)) for era in whole.eras)
            spectrum = WithEras(spectrum, eras)
        return replace(counted, spectrum=spectrum, largest=reduced(counted.largest))


def is_reduced(detail: Detail) -> bool:
    """Whether it is unwelded and has an EN category, so that compression counts for less."""
    is_en = bool(detail.category and detail.category.name.startswith("EN"))
    return bool(is_en and detail.kind and not KINDS[detail.kind].is_welded)


def assumptions(bridge: BridgeTable) -> list[tuple[str, str]]:
    """The dead-load assumptions, as rows of the report."""
    if bridge.construction is None:
        return []
    stages = "All of it acts on the finished bridge"
    if bridge.construction == "unpropped":
        stages = "The steel alone carries itself and any wet slab, and the finished bridge the rest"
    rules = (
        "AASHTO categories are exempt where the heaviest traffic does not overcome the dead-load "
        "compression (recalled, not confirmed). In EN categories, 60 % of the compressive part of "
        "a range counts at rivets and bolts, and all of it at welds"
    )
    creep = "with a third of a composite slab's modulus for creep, unless the model is a script"
    return [
        ("Dead load", f"The weight of the model's masses. {stages}, {creep}"),
        ("Compression", rules),
    ]
