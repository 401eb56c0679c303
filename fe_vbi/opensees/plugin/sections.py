"""The sections of a user's elements, worked back from each one's stiffness matrix.

A homogeneous plate has the stiffness A = E t / (1 − ν²) in stretching and D = A t² / 12 in bending,
which give t, ν and E. A member has E A / L along its axis, and OpenSees gives its A.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge import frames
from fe_vbi.bridge.matrices import Elements
from fe_vbi.bridge.mesh import BeamSection, Material, ShellSection, upright
from fe_vbi.bridge.structure import Structure
from fe_vbi.opensees.plugin.gauges import ScriptGauge
from fe_vbi.opensees.plugin.surveyed import Surveyed

_COMPONENTS = np.array([[[1, 0], [0, 0]], [[0, 0], [0, 1]], [[0, 0.5], [0.5, 0]]])  # xx, yy, xy
_ALIKE = 0.02  # relative: how far a plate's stiffness may be from a homogeneous, isotropic one's
_STIFFEST = 300e9  # Pa: anything stiffer stands for a rigid link, and its stress means nothing
_UNKNOWN = Material(0.0, np.nan, np.nan)


def with_sections(
    structure: Structure, model: Surveyed, gauges: Sequence[ScriptGauge]
) -> Structure:
    """The structure with each element's section. What cannot be known is NaN, or E = 0."""
    assert structure.assembly
    mesh = structure.mesh
    corners, ends = mesh.points[mesh.shells], mesh.points[mesh.beams]
    up, length = upright(mesh.points, mesh.beams), np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    shells, beams = (
        Elements(nodes, axes, np.arange(len(nodes)), np.zeros(0))
        for nodes, axes in (
            (mesh.shells, frames.shell_axes(corners)),
            (mesh.beams, frames.beam_axes(ends, up)),
        )
    )
    strains = _uniform_strains(corners, shells.axes)
    resultants = strains @ model.element_stiffness(model.shell_tags, shells.nodes, shells.axes)
    resultants /= frames.shell_areas(corners)[:, None, None]
    stiffness = model.element_stiffness(model.member_tags, beams.nodes, beams.axes)
    areas = model.areas(model.member_tags)
    mesh = replace(
        mesh,
        shell_section=shells.specimen,
        shell_sections=tuple(map(_plate, resultants @ strains.mT)),
        beam_section=beams.specimen,
        beam_sections=tuple(map(_member, stiffness[:, 0, 0] * length, areas)),
        beam_up=up,
    )
    assembly = replace(
        structure.assembly,
        mesh=mesh,
        shells=shells,
        beams=beams,
        beam_stiffness=stiffness,
        resultants=np.broadcast_to(resultants[:, None], (len(corners), 4, 6, 24)),
    )
    unknown = np.isnan([*mesh.thickness, *(section.area for section in mesh.beam_sections)]).sum()
    doubt = (
        f"{unknown:,} of the model's shells and members are left out of the map, since their "
        "sections are rigid or not plain elastic ones. Give a gauge to any that matter."
    )
    moduli = _moduli(model, gauges, stiffness * length[:, None, None], up)
    doubts = (doubt,) if unknown else ()
    return replace(structure, mesh=mesh, assembly=assembly, doubts=doubts, beam_moduli=moduli)


def _uniform_strains(corners: Floats, axes: Floats) -> Floats:
    """(shells, 6, 24): local movements for three unit strains, and then three unit curvatures.

    The work of a shell's nodal forces in them is its area times its mean stress resultants.
    """
    r = ((corners - frames.shell_centres(corners)[:, None]) @ axes.mT)[:, None, :, :2]
    stretch = r @ _COMPONENTS
    movements = np.zeros((len(corners), 6, 4, 6))
    movements[:, :3, :, :2] = stretch
    movements[:, 3:, :, 2] = -(r * stretch).sum(axis=-1) / 2
    movements[:, 3:, :, 3:5] = stretch[..., ::-1] * [-1, 1]
    return movements.reshape(-1, 6, 24)


def _plate(rigidity: Floats) -> ShellSection:
    """The plate whose resultants under unit strains and curvatures are `rigidity` (6, 6)."""
    if rigidity.diagonal().min() <= 0:
        return ShellSection(_UNKNOWN, np.nan)
    stretching, bending = rigidity[0, 0], rigidity[3, 3]
    poisson, thickness = rigidity[0, 1] / stretching, np.sqrt(12 * bending / stretching)
    modulus = stretching * (1 - poisson**2) / thickness
    isotropic = np.kron(np.eye(2), [[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])
    scale = np.repeat(np.sqrt([stretching, bending]), 3)
    if np.abs(rigidity / np.outer(scale, scale) - isotropic).max() > _ALIKE or modulus > _STIFFEST:
        return ShellSection(_UNKNOWN, np.nan)
    return ShellSection(Material(modulus, poisson, np.nan), thickness)


def _member(axial_rigidity: float, area: float) -> BeamSection:
    known = 0 < axial_rigidity <= _STIFFEST * area
    material = Material(axial_rigidity / area, np.nan, np.nan) if known else _UNKNOWN
    return BeamSection(material, area if known else np.nan, np.nan, np.nan, np.nan)


def _moduli(model: Surveyed, gauges: Sequence[ScriptGauge], rigidity: Floats, up: Floats) -> Floats:
    """Each beam's section modulus, in m³: the least of any gauge on a beam of the same EA and EI.

    `rigidity` (members, 12, 12) is each one's stiffness times its length.
    """
    # EA and EI. Equal and opposite end rotations leave shear deformation out of the latter.
    bending = (rigidity[:, 4, 4] + rigidity[:, 10, 10]) / 4 - rigidity[:, 4, 10] / 2
    section = np.column_stack([rigidity[:, 0, 0], bending])
    moduli = np.full(len(section), np.inf)
    for gauge in sorted(gauges, key=lambda gauge: -(gauge.section_modulus or 0)):
        if gauge.section_modulus and gauge.element is not None:
            gauged = section[model.member_tags.index(gauge.element)]
            same = np.isclose(section, gauged, rtol=1e-4, atol=0).all(axis=1) & (up[:, 2] == 1)
            moduli[same] = (-1 if gauge.face == "top" else 1) * gauge.section_modulus
    return moduli * model.length**3
