"""The keys of a beam bridge."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.bridge.base import (
    FEWEST_DEFAULT_MODES,
    BridgeTable,
    Fault,
    support_stations,
)
from fe_vbi.bridge.damping import MOST_MODES
from fe_vbi.bridge.lines import SAME_PLACE
from fe_vbi.bridge.materials import (
    LineMass,
    Modulus,
    Numbers,
    Restraint,
    Spans,
    TurningRestraint,
)
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, OneOrMore, Position, Table, TableError

Inertia = Annotated[float, Measure("m^4", 1e-7, 1e4, "0.12 m^4")]
SectionModulus = Annotated[float, Measure("m^3", 1e-6, 1e3, "0.035 m^3")]
ShearArea = Annotated[float, Measure("m^2", 1e-4, 100, "13000 mm^2")]
Profile = Field(min_length=1, max_length=1000)

_MOST_ELEMENTS_IN_A_SPAN = 1000  # Beyond this, rounding spoils more than refinement gains.


class BeamStretch(Table):
    """Other properties for a length of the beam. Later entries override earlier ones.

    Each property is one value, or a list of values at equal steps from `start` to `end`, between
    which it varies linearly.
    """

    start: Position
    """The x at which the stretch begins, in m."""
    end: Position
    """The x at which the stretch ends, in m."""
    inertia: Annotated[tuple[Inertia, ...], OneOrMore, Profile] | None = None
    """The second moment of area here, in m⁴. By default the bridge's."""
    mass: Annotated[tuple[LineMass, ...], OneOrMore, Profile] | None = None
    """The mass for each length here, in kg/m. By default the bridge's."""
    section_modulus: Annotated[tuple[SectionModulus, ...], OneOrMore, Profile] | None = None
    """The section modulus for the bottom here, in m³. A stress needs it if `inertia` is changed."""
    top_section_modulus: Annotated[tuple[SectionModulus, ...], OneOrMore, Profile] | None = None
    """The section modulus for the top here, in m³. A stress there needs it if `inertia` is
    changed."""
    shear_area: Annotated[tuple[ShearArea, ...], OneOrMore, Profile] | None = None
    """Shear force over shear stress here, in m². By default the bridge's."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not any(value for key, value in self if key not in ("start", "end")):
            raise InputError("it changes nothing: give a property, such as inertia or mass")
        return self


class BeamSupport(Table):
    """A change to some supports. Each restraint is "fixed", "free" or a stiffness."""

    supports: Numbers | None = None
    """The supports to change, counted from 1. By default all."""
    vertical: Restraint | None = None
    """The vertical restraint, or its stiffness in N/m. By default fixed. A free end is a
    cantilever."""
    rotation: TurningRestraint | None = None
    """The restraint against rotation, or its stiffness in N·m/rad. By default free."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not (self.vertical or self.rotation):
            raise InputError('it changes nothing: give vertical or rotation, such as "fixed"')
        return self


class BeamKeys(BridgeTable):
    """The keys of a beam bridge, from which its mesh and gauges are made."""

    type: Literal["beam"] = "beam"
    """The kind of bridge."""
    spans: Spans
    """The length of each span, in m. The beam is continuous over them, except at `hinges`."""
    E: Modulus
    """Young's modulus, in Pa."""
    inertia: Inertia
    """The second moment of area, in m⁴."""
    mass: LineMass
    """The mass for each length of bridge, in kg/m."""
    section_modulus: SectionModulus | None = None
    """Moment over the stress at the bottom, in m³. A stress detail needs it."""
    top_section_modulus: SectionModulus | None = None
    """Moment over the stress at the top, in m³. A detail at the top flange needs it."""
    shear_area: ShearArea | None = None
    """Shear force over shear stress, in m². It adds no shear deformation."""
    sections: Annotated[tuple[BeamStretch, ...], OneOrMore] = ()
    """Stretches where the section is different. By default there are none."""
    bearings: Annotated[tuple[BeamSupport, ...], OneOrMore] = ()
    """Changes to the supports, which are by default rigid and free to rotate."""
    hinges: Annotated[tuple[Position, ...], OneOrMore] = ()
    """The x of each hinge, in m. A hinge over a support makes two simple spans."""
    mesh_size: Annotated[float, Measure("m", 0.001, 1000, "0.25 m")] | None = None
    """The longest element, in m. By default a hundredth of the longest span, or less for many
    modes."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if faults := [(keys, f": {text}.") for keys, text in self._faults()]:
            raise TableError(faults)
        return self

    def _faults(self) -> Iterator[Fault]:
        length, supports = self.support_x[-1], len(self.support_x)
        runs = f"the beam runs from 0 to {length:g} m"
        for index, stretch in enumerate(self.sections):
            if not -SAME_PLACE <= stretch.start < stretch.end <= length + SAME_PLACE:
                stretch_runs = f"it runs from {stretch.start:g} m to {stretch.end:g} m"
                yield ("sections", index), f"{stretch_runs}, but {runs}"
        for index, hinge in enumerate(self.hinges):
            if not SAME_PLACE < hinge < length - SAME_PLACE:
                yield ("hinges", index), f"{hinge:g} m is not between the ends: {runs}"
        for index, change in enumerate(self.bearings):
            if (number := max(change.supports or [1])) > supports:
                yield ("bearings", index), f"there is no support {number}: there are {supports}"
        least = max(self.spans) / _MOST_ELEMENTS_IN_A_SPAN
        if self.mesh_size and self.mesh_size < least * (1 - 1e-9):
            yield ("mesh_size",), f"{self.mesh_size:g} m is too small: the least is {least:g} m"

    @property
    def support_x(self) -> Floats:
        return support_stations(self.spans)

    @property
    def element_length(self) -> float:
        longest = max(self.spans)
        for_modes = sum(self.spans) / (8 * self.mode_choice().count)
        return self.mesh_size or min(max(for_modes, longest / 500), longest / 100)

    def section_value(self, key: str, x: float) -> float | None:
        """A property of the section at `x`, or None where it is not known."""
        for stretch in reversed(self.sections):
            if stretch.start <= x <= stretch.end:
                if values := getattr(stretch, key):
                    steps = np.linspace(stretch.start, stretch.end, len(values))
                    return float(np.interp(x, steps, values))
                if stretch.inertia and key.endswith("section_modulus"):
                    return None
        return getattr(self, key)

    def _fewest_modes(self) -> int:
        return min(FEWEST_DEFAULT_MODES * len(self.spans), MOST_MODES // 4)
