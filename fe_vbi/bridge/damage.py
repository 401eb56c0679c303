"""Damage to any structure: less stiffness in some elements or bearings, on the very same mesh."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.bridge.gauge import BeamReading, Gauge, ShellReading
from fe_vbi.bridge.location import Location
from fe_vbi.bridge.lost_bearings import with_softer_bearings
from fe_vbi.bridge.materials import Number
from fe_vbi.bridge.mesh import Material
from fe_vbi.bridge.structure import Structure
from fe_vbi.bridge.support_lines import stations
from fe_vbi.display import show
from fe_vbi.errors import InputError, about, warn
from fe_vbi.inputs import Measure, Position, Table, choose, plain_name

_SOFTEST = 1e-4  # of a plate's stiffness: any less would spoil the matrix
_SLIVER = 1e-6  # of an element's length: a smaller overlap is rounding
_STRESS_IS_UNDAMAGED = (
    "Where there is damage, a stress is the force over the undamaged section. If metal has been "
    "lost, the true stress is higher and the life far shorter: give the real sizes for that."
)


class Damage(Table):
    """A stretch that has lost stiffness, or a softer or lost bearing. The mesh stays the same."""

    part: str | None = None
    """What is damaged: a role such as "bottom flange", "web" or "deck", a group of the mesh, or
    "bearing". By default all of the `girder`, or the whole cross-section."""
    girder: Number | None = None
    """The damaged girder, counted from 1. By default every one."""
    start: Position | None = None
    """The x at which the stretch begins, in m. It is measured along y = 0, and carried across
    parallel to the supports."""
    end: Position | None = None
    """The x at which the stretch ends, in m."""
    across: tuple[Position, Position] | None = None
    """The least and the greatest y of a damaged patch of deck, in m. By default its whole width."""
    stiffness: Annotated[float, Measure("", 0, 1, "0.8")] | None = None
    """The share of the stiffness that is left, from 0 to 1. A bearing with 0 is lost, and holds
    nothing up."""
    support: Number | None = None
    """For a bearing: its support, counted from 1."""
    spring: Annotated[float, Measure("N/m", 1e3, 1e13, "50 MN/m")] | None = None
    """For a bearing, in place of `stiffness`: the vertical stiffness that each has now, in N/m."""

    @model_validator(mode="after")
    def _is_a_stretch_or_a_bearing(self) -> Self:
        unused = ("start", "end", "across") if self.is_bearing else ("support", "spring")
        for key in unused:
            if getattr(self, key) is not None:
                why = "for a bearing" if self.is_bearing else 'without part = "bearing"'
                raise InputError(f"{key} has no meaning {why}: leave it out")
        if self.is_bearing:
            if self.support is None or (self.stiffness is None) == (self.spring is None):
                raise InputError("a bearing needs its support, and either stiffness or spring")
        elif self.start is None or self.end is None or self.stiffness is None:
            raise InputError("a stretch needs its start, its end and the stiffness that is left")
        elif self.end <= self.start or (self.across and self.across[1] <= self.across[0]):
            raise InputError("give the lesser x as start, and the lesser y first in across")
        elif self.stiffness < _SOFTEST:
            raise InputError(f"a stretch keeps some stiffness: give {_SOFTEST:g} for next to none")
        return self

    @property
    def is_bearing(self) -> bool:
        """Whether its `part` is a bearing."""
        return plain_name(self.part or "") in ("bearing", "bearings")

    def describe(self) -> str:
        what = (self.part or "section") + (f" of girder {self.girder}" if self.girder else "")
        remaining = f"{100 * (self.stiffness or 0):.3g} % of its stiffness"
        if self.is_bearing:
            remaining = f"a stiffness of {show(self.spring, 'N/m')}" if self.spring else remaining
            return f"The {what} at support {self.support} has {remaining}"
        start, end = (show(x or 0.0, "position") for x in (self.start, self.end))
        return f"The {what} from x = {start} to {end} has {remaining}"


@dataclass(frozen=True)
class Weakened(Material):
    """A material with a lower E, which is still mapped if it was steel."""

    was_steel: bool = False

    @property
    def is_steel(self) -> bool:
        return self.was_steel


def with_damage(
    structure: Structure, damages: Sequence[Damage], locations: Sequence[Location]
) -> Structure:
    """The structure's gauges are those of `locations`. Damage that overlaps is multiplied."""
    if not damages:
        return structure
    factors = np.ones(len(structure.parts.role))
    for number, damage in enumerate(damages, 1):
        with about(f"bridge.damage[{number}]", end="."):
            if damage.is_bearing:
                keys = damage.support or 0, damage.girder, damage.stiffness, damage.spring
                structure = with_softer_bearings(structure, locations, *keys)
            else:
                factors *= _stiffness_factors(structure, damage)
    if (factors == 1).all():
        return structure
    mesh = structure.mesh
    of_shells, of_beams = factors[mesh.shell_cells], factors[len(mesh.shells) :]
    for gauge in structure.gauges:
        read_factors = [of_shells[r.shell] for r in gauge.readings if isinstance(r, ShellReading)]
        read_factors += [of_beams[r.beam] for r in gauge.readings if isinstance(r, BeamReading)]
        warn_if_damaged(gauge, min(read_factors, default=1.0))
    if structure.weaken:
        structure = structure.weaken(structure, of_shells, of_beams)
    shells = _weakened_sections(mesh.shell_sections, mesh.shell_section, of_shells)
    beams = _weakened_sections(mesh.beam_sections, mesh.beam_section, of_beams)
    mesh = replace(mesh, shell_sections=shells[0], shell_section=shells[1])
    mesh = replace(mesh, beam_sections=beams[0], beam_section=beams[1])
    assembly = structure.assembly and replace(structure.assembly, mesh=mesh)
    return replace(
        structure, mesh=mesh, assembly=assembly, doubts=(*structure.doubts, _STRESS_IS_UNDAMAGED)
    )


def _stiffness_factors(structure: Structure, damage: Damage) -> Floats:
    """The factor on each cell's stiffness. A partly damaged cell gets one between it and 1."""
    assert damage.start is not None and damage.end is not None and damage.stiffness
    mesh, chosen = structure.mesh, _cells_of(structure, damage)
    corners = np.vstack([mesh.shells[np.argsort(mesh.shell_cells)], mesh.beams[:, [0, 1, 1, 0]]])
    places = mesh.alignment.to_road(mesh.points[:, :2])
    x = stations(structure.support_lines, places)[corners]
    along = _share_within(x, damage.start, damage.end) * chosen
    across = _share_within(places[corners, 1], *damage.across) if damage.across else 1.0
    if not (along * across).any():
        start, end = (show(each, "position") for each in (x[chosen].min(), x[chosen].max()))
        raise InputError(f"it meets no element. That part runs from x = {start} to {end}")
    # Side by side, stiffnesses add; one after another, flexibilities do.
    remaining = 1 - across * (1 - damage.stiffness)
    return 1 / (1 + along * (1 / remaining - 1))


def _share_within(corners: Floats, low: float, high: float) -> Floats:
    """The share of each cell's extent that lies from `low` to `high`.

    A cell with no extent that way, such as a stiffener along x, is wholly in or out.
    """
    first, last = np.sort(corners).reshape(-1, 2, 2).mean(axis=2).T  # the middles of its ends
    share = (np.minimum(last, high) - np.maximum(first, low)) / np.maximum(last - first, 1e-6)
    is_within = (first >= low - 1e-6) & (last <= high + 1e-6)
    return np.where(is_within, 1.0, np.where(share > _SLIVER, share, 0.0))


def _cells_of(structure: Structure, damage: Damage) -> Bools:
    mesh, parts = structure.mesh, structure.parts
    chosen, roles = np.ones(len(parts.role), bool), sorted(set(parts.role) - {None})
    if plain_name(damage.part or "") == "deck" and "deck" not in roles:
        chosen[:] = False
        chosen[mesh.shell_cells] = np.isin(mesh.shells, mesh.deck_cells).all(axis=1)
        if not chosen.any():
            raise InputError("this bridge has no deck of plates. Leave part out")
    elif damage.part:
        if not roles and not mesh.groups:
            raise InputError("this bridge has no named parts. Leave part out for the whole section")
        is_known = plain_name(damage.part) in map(plain_name, mesh.groups)
        name = choose(damage.part, roles if roles and not is_known else mesh.groups, "part")
        chosen = parts.role == name
        if group := mesh.groups.get(name):
            chosen[mesh.shell_cells[group.shells]] = chosen[len(mesh.shells) + group.beams] = True
    else:
        chosen &= (parts.role != "cross-frame") | (damage.girder is None)
    # A line of beams is its own first girder.
    if damage.girder and (damage.girder > 1 or parts.girder.any() or len(mesh.shells)):
        if not (known := np.unique(parts.girder[chosen & (parts.girder > 0)])).size:
            raise InputError("that part belongs to no girder. Leave girder out, or give across")
        if damage.girder not in known:
            raise InputError(f"girder = {damage.girder} is not one of {known.tolist()}")
        chosen &= parts.girder == damage.girder
    return chosen


def _weakened_sections(
    sections: tuple[Any, ...], index: Ints, factors: Floats
) -> tuple[tuple[Any, ...], Ints]:
    """The sections, with one more for each that is weakened by each factor, and the new index."""
    index, added = index.copy(), dict[Any, int]()
    for element in np.flatnonzero(factors < 1):
        section = _weakened_section(sections[index[element]], float(f"{factors[element]:.10g}"))
        index[element] = added.setdefault(section, len(sections) + len(added))
    return (*sections, *added), index


def _weakened_section(section: Any, factor: float) -> Any:
    whole = section.material
    material = Weakened(whole.E * factor, whole.poisson, whole.density, whole.is_steel)
    if along := getattr(section, "modulus_along", None):
        section = replace(section, modulus_along=along * factor)
    return replace(section, material=material)


def warn_if_damaged(gauge: Gauge, factor: float) -> None:
    """Warn if the gauge reads a stress in an element whose stiffness `factor` is under 1."""
    if gauge.response.unit == "Pa" and factor < 1:
        warn(f'Detail "{gauge.response.name}" is in a damaged stretch. {_STRESS_IS_UNDAMAGED}')
