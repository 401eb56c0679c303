"""The keys and the methods that every type of bridge has."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, ClassVar, Self, final

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.bridge.alternatives import Alternative, usual_alternatives
from fe_vbi.bridge.damage import Damage, with_damage
from fe_vbi.bridge.dampers import Damper, PointMass, with_masses
from fe_vbi.bridge.damping import Damping, ModeNumber
from fe_vbi.bridge.location import Location, Plates
from fe_vbi.bridge.parts import Role
from fe_vbi.bridge.strain_and_rotation import (
    as_stresses_and_deflections,
    with_strains_and_rotations,
)
from fe_vbi.bridge.structure import Structure
from fe_vbi.bridge.support_lines import support_lines
from fe_vbi.bridge.welds.listed import with_weld_gauges
from fe_vbi.display import show
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, Table, one_of

DEFAULT_CUTOFF = 30.0  # Hz: twice the frequency of wheel hop
FEWEST_DEFAULT_MODES = 10

_POINT_LOADS_ON_STEEL = (
    "Wheels are point loads on a steel deck plate, so the map's stresses under them are too high, "
    'and depend on the mesh. Give the bridge a tyre_footprint, such as ["400 mm", "400 mm"].'
)

FootprintSide = Annotated[float, Measure("m", 0.02, 3, "250 mm")]
Fault = tuple[tuple[str | int, ...], str]  # the keys that lead to it, and what is wrong


@dataclass(frozen=True)
class ModeChoice:
    """Keep every mode below `cutoff_hz`, and at least `count`. `eigen` names the solver."""

    count: int
    cutoff_hz: float = 0.0
    eigen: str = "scipy"


@dataclass(frozen=True, eq=False)
class Framing:
    """The supports, girders and barriers around a point, as far as the keys tell. Lengths are in
    m."""

    supports: Floats | None = None
    """The x of each support of the continuous length that the point is in."""
    overhangs: bool = False
    """Whether the point is on a cantilever."""
    girder_lines: tuple[float, ...] = ()
    """The y of each girder."""
    braced: bool = False
    """Whether cross-frames join the girders."""
    barriers: tuple[tuple[float, float], ...] = ()
    """The y and the width of each barrier."""
    stiffness: Callable[[int, float], float] | None = None
    """Gives AASHTO's Kg / ts³ from a girder's index and a fraction of its length. None if there is
    no slab."""


class BridgeTable(Table):
    """The keys that every type of bridge has."""

    is_cached: ClassVar[bool] = True

    damping: Damping = Field(default_factory=Damping)
    """The damping of the modes: a table, or only the ratio. By default 2 % in every mode."""
    cutoff: Annotated[float, Measure("Hz", 0.1, 1e4, "30 Hz")] | None = None
    """Keep the modes up to this frequency, in Hz. By default 30 Hz, with at least 10 modes (for a
    beam, 10 for each span). The static response is exact however few are kept."""
    modes: ModeNumber | None = None
    """In place of `cutoff`: keep this many modes, and any more that share the last one's
    frequency."""
    eigen: Annotated[str, one_of("scipy", "opensees")] = "scipy"
    """The eigensolver that finds the modes: "scipy" is fe_vbi's own block Lanczos, and "opensees"
    is OpenSees's `eigen`. Both give the same modes."""
    construction: Annotated[str, one_of("propped", "unpropped")] | None = None
    """How the bridge was built. It gives each detail its dead-load stress, which the codes' rules
    for details in compression need. If "unpropped", the steel alone carried itself and the wet
    slab. By default no dead-load stress is found."""
    roles: dict[str, Role] = Field(default_factory=dict)
    """What each group of an imported model is, where its name does not say: { PSHELL_3 = "web" },
    or "girder 2 bottom flange". Welds are found from these."""
    tyre_footprint: tuple[FootprintSide, FootprintSide] | None = None
    """The size of each tyre's patch across and along the road, in m at the deck's mid-plane, such
    as ["510 mm", "250 mm"]. Each wheel presses evenly on it. By default wheels are point loads."""
    dampers: Annotated[tuple[Damper, ...], Field(max_length=100)] = ()
    """Tuned mass dampers. Each adds a mode, and `damping` stays that of the bridge without them."""
    point_masses: Annotated[tuple[PointMass, ...], Field(max_length=1000)] = ()
    """Masses fixed to the deck, such as equipment or a parked vehicle."""
    damage: Annotated[tuple[Damage, ...], Field(max_length=1000)] = ()
    """Stretches with less stiffness, and softer or lost bearings."""

    @model_validator(mode="after")
    def _one_choice_of_modes(self) -> Self:
        if self.modes and self.cutoff:
            raise InputError("give either modes or cutoff, not both")
        if self.eigen == "opensees" and (self.dampers or self.point_masses):
            raise InputError('eigen = "opensees" knows no dampers or point masses: leave it out')
        return self

    @final
    def structure(self, locations: Sequence[Location]) -> Structure:
        """The finite-element model, with a gauge at each location."""
        # A weld's stress needs the plates, and damage needs their roles and sections.
        if any(location.kind for location in locations) or self.damage:
            return self.structure_with_sections(locations)
        return self._with_damage_and_masses(
            self.bare_structure(as_stresses_and_deflections(locations)), locations
        )

    @final
    def structure_with_sections(self, locations: Sequence[Location]) -> Structure:
        """As `structure`, with the section of every element, even where those are slow to find."""
        stand_ins = as_stresses_and_deflections(locations)
        bare = with_weld_gauges(self.bare_structure_with_sections, stand_ins, self.roles)
        if self.tyre_footprint is None and bare.has_steel_deck:
            bare = replace(bare, doubts=(*bare.doubts, _POINT_LOADS_ON_STEEL))
        return self._with_damage_and_masses(bare, locations)

    def _with_damage_and_masses(self, bare: Structure, locations: Sequence[Location]) -> Structure:
        built = replace(bare, support_lines=bare.support_lines or support_lines(bare))
        damaged = with_damage(built, self.damage, locations)
        gauged = with_strains_and_rotations(damaged, locations)
        return with_masses(gauged, self.dampers, self.point_masses)

    def bare_structure(self, locations: Sequence[Location]) -> Structure:
        """What each type of bridge gives: its model without damage, dampers or point masses."""
        raise InputError(self.why_no_model())

    def bare_structure_with_sections(self, locations: Sequence[Location]) -> Structure:
        """As `bare_structure`, with every section. Only a type that finds them on request
        differs."""
        return self.bare_structure(locations)

    def given_basis(self, locations: Sequence[Location]) -> Basis | None:
        """The basis of a bridge that has no model, such as influence lines. None for any other."""
        return None

    def why_no_model(self) -> str | None:
        """None if the bridge has a finite-element model, or else one sentence that says why not."""
        return None

    def check_places(self, locations: Sequence[Location]) -> None:
        """Refuse a location that is off the bridge, where the keys alone can tell."""

    def framing(self, x: float, y: float) -> Framing:
        """The supports and girders around a point of the road."""
        return Framing()

    def plates(self, location: Location) -> Plates:
        """The sizes of the plates at a location, as far as they are known."""
        return Plates()

    def midspan(self) -> Location | None:
        """The deflection at the middle of the longest span, if the spans are known."""
        return None

    def alternatives(self, nodes: int) -> Iterator[Alternative]:
        """Other reasonable models of this bridge, whose own mesh has so many `nodes`."""
        return usual_alternatives(self, getattr(self, "element_size", None), nodes)

    def unit_warnings(self) -> Iterator[str]:
        """A warning for each set of keys that are allowed, but together suggest a wrong unit."""
        yield from ()

    def mode_choice(self) -> ModeChoice:
        """The modes to solve for. They include those that fix Rayleigh's damping."""
        for_damping, for_dampers = max(self.damping.rayleigh_modes or (1,)), len(self.dampers)
        if self.modes or self.cutoff:
            count, cutoff = self.modes or 1, self.cutoff or 0.0
        else:
            count, cutoff = self._fewest_modes(), DEFAULT_CUTOFF
        return ModeChoice(max(count, for_damping) + for_dampers, cutoff, self.eigen)

    def describe(self) -> list[tuple[str, str]]:
        """The assumptions, as rows for a report."""
        if self.modes:
            modes = f"The lowest {self.modes}"
        elif self.cutoff:
            modes = f"Up to {self.cutoff:g} Hz"
        else:
            modes = f"Up to {DEFAULT_CUTOFF:g} Hz, and at least {self._fewest_modes()}"
        sides = " × ".join(show(side, "size") for side in self.tyre_footprint or ())
        return [
            ("Modes", f"{modes}; the static part of every response is exact"),
            ("Damping", self.damping.describe()),
            ("Wheels", f"An even pressure on {sides}, across × along" if sides else "Point loads"),
            *(("Tuned mass damper", damper.describe()) for damper in self.dampers),
            *(("Point mass", mass.describe()) for mass in self.point_masses),
            *(("Damage", damage.describe()) for damage in self.damage),
        ]

    def _fewest_modes(self) -> int:
        return FEWEST_DEFAULT_MODES


def support_stations(spans: Sequence[float]) -> Floats:
    """The x of each support, in m from the first."""
    return np.concatenate([[0.0], np.cumsum(spans)])


def middle_of_longest(spans: Sequence[float]) -> float:
    """The x of the middle of the longest span, in m. Of equal spans, the first is taken."""
    longest = spans.index(max(spans))
    return sum(spans[:longest]) + spans[longest] / 2
