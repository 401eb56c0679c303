"""The tables of a girder bridge's deck, cover plates and bearings."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from fe_vbi.bridge.materials import (
    FIXED,
    FREE,
    Density,
    LineMass,
    MaterialTable,
    Modulus,
    Numbers,
    PlateThickness,
    PlateWidth,
    Poisson,
    Restraint,
)
from fe_vbi.display import show
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, Position, Table, one_of

Interval = Annotated[float, Measure("m", 0.2, 1000, "2.5 m")]


class Cracked(Table):
    """A slab that is cracked across its width over each pier, so that only its bars act along it.

    It still bends across the road, and keeps its stiffness in shear.
    """

    over_piers: Annotated[float, Measure("", 0.01, 0.5, "0.15")] = 0.15
    """The cracked share of the span on each side of a pier. The default is that of EN 1994-2."""
    reinforcement: Annotated[float, Measure("", 0.001, 0.08, "1.2 %")] = 0.01
    """The area of the bars along the road, as a share of the slab's. By default 1 %."""


def _true_or_table(typed: Any) -> Any:
    return (Cracked() if typed else None) if isinstance(typed, bool) else typed


def _pairs(typed: Any) -> Any:
    """A list of pairs, where a single pair was typed."""
    is_one = isinstance(typed, list | tuple) and typed and not isinstance(typed[0], list | tuple)
    return [typed] if is_one else typed


class Studs(Table):
    """Headed studs on the top flanges. They join the slab rigidly, wherever they are."""

    diameter: Annotated[float, Measure("m", 0.006, 0.05, "22 mm")]
    """The diameter of the shank, in m."""
    per_row: Annotated[int, Field(ge=1, le=20, strict=True)]
    """The number of studs across one flange."""
    pitch: Annotated[float, Measure("m", 0.03, 3, "200 mm")]
    """The distance from one row to the next, in m."""
    omit: Annotated[tuple[tuple[Position, Position], ...], BeforeValidator(_pairs)] = ()
    """The first and last x of each stretch without studs, in m. The slab slides on the girders
    there. By default there is none."""


class Slab(MaterialTable):
    """A concrete deck."""

    thickness: Annotated[float, Measure("m", 0.005, 1.5, "220 mm")]
    """The thickness of the structural slab, in m."""
    E: Modulus = 30e9
    """Young's modulus for short-term loading, in Pa."""
    poisson: Poisson = 0.2
    """Poisson's ratio."""
    density: Density = 2500.0
    """Mass, not weight, for each unit of volume, in kg/m³."""
    haunch: Annotated[float, Measure("m", 0, 0.6, "50 mm")] = 0.0
    """The depth of concrete between the thickest top flange and the slab, in m. It adds lever arm,
    and the mass of concrete as wide as that flange. A floor beam that is given only by its area
    and inertias has no width, and so takes no such mass."""
    composite: bool = True
    """Whether the slab acts with the steel. If false, it slides along the girders without friction,
    and is anchored to the first abutment."""
    cracked: Annotated[Cracked | None, BeforeValidator(_true_or_table)] = None
    """Cracking over the piers: a table, or true for its defaults. By default the slab is uncracked
    everywhere."""


class OpenDeck(Table):
    """Railway sleepers (ties) that rest on the girders. They share each wheel by the lever rule."""

    mass: LineMass = 300.0
    """The mass of the sleepers, rails and walkways for each length of bridge, in kg/m."""


class Stretch(Table):
    """A length of some or all of the girders."""

    start: Position | None = None
    """The x at which it begins, in m. By default the first support."""
    end: Position | None = None
    """The x at which it ends, in m. By default the last support."""
    girders: Numbers | None = None
    """The girders that have it, counted from 1. By default all."""

    def is_on(self, girder: int) -> bool:
        """Whether it applies to a girder that is counted from zero."""
        return self.girders is None or girder + 1 in self.girders

    def ends(self, length: float) -> tuple[float, float]:
        return self.start or 0.0, length if self.end is None else self.end


class CoverPlate(Stretch):
    """A plate welded to the outside of a flange, or of an earlier and longer cover plate."""

    width: PlateWidth
    """The cover plate's width, in m."""
    thickness: PlateThickness
    """The cover plate's thickness, in m."""
    flange: Annotated[str, one_of("bottom", "top")] = "bottom"
    """Which flange it is on."""


class Bearing(Table):
    """A change to some bearings. Later entries override earlier ones.

    Each direction is "fixed", "free" or a stiffness. On a curve, x is tangential and y radial.
    """

    supports: Numbers | None = None
    """The supports whose bearings change, counted from 1. By default all."""
    girders: Numbers | None = None
    """The girders whose bearings change, counted from 1. By default all."""
    x: Restraint | None = None
    """The restraint along the road, or its stiffness in N/m. By default fixed at the first support
    and free at the others."""
    y: Restraint | None = None
    """The restraint across the road, or its stiffness in N/m. By default fixed."""
    z: Restraint | None = None
    """The vertical restraint, or its stiffness in N/m. By default fixed."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not (self.x or self.y or self.z):
            raise InputError('it changes nothing: give x, y or z, such as x = "free"')
        return self


def bearings_in_words(changes: Sequence[Bearing], supports: int) -> str:
    """What holds the bridge at each support, once the `changes` are made to the defaults."""
    named = sorted({girder for change in changes for girder in change.girders or ()})
    alike: dict[str, list[str]] = {}
    for support in range(1, supports + 1):
        usual, girders = restraints(changes, support, 0), dict[str, list[str]]()
        for girder in named:
            if (held := restraints(changes, support, girder)) != usual:
                girders.setdefault(_restraints_in_words(held), []).append(str(girder))
        parts = [f"under girder {', '.join(of)}: {words}" for words, of in girders.items()]
        parts.append(("under any other: " if parts else "") + _restraints_in_words(usual))
        alike.setdefault("; ".join(parts), []).append(str(support))
    return ". ".join(f"At support {', '.join(at)}: {words}" for words, at in alike.items())


def restraints(changes: Sequence[Bearing], support: int, girder: int) -> dict[str, str | float]:
    """The restraint in x, y and z of one bearing. Its support and girder are counted from 1."""
    held: dict[str, str | float] = {"x": FIXED if support == 1 else FREE, "y": FIXED, "z": FIXED}
    for change in changes:
        if support in (change.supports or (support,)) and girder in (change.girders or (girder,)):
            held |= {axis: new for axis in "xyz" if (new := getattr(change, axis))}
    return held


def _restraints_in_words(held: dict[str, str | float]) -> str:
    axes: dict[str, list[str]] = {}
    for axis, how in held.items():
        axes.setdefault(how if isinstance(how, str) else show(how, "N/m"), []).append(axis)
    return ", ".join(f"{how} in {'/'.join(of)}" for how, of in axes.items())


class Barrier(Table):
    """A concrete barrier or kerb along the deck."""

    mass: LineMass | None = None
    """The mass of each barrier, in kg/m. By default that of its width × height of the deck's
    concrete."""
    width: Annotated[float, Measure("m", 0.02, 3, "300 mm")] | None = None
    """The barrier's mean thickness, in m."""
    height: Annotated[float, Measure("m", 0.05, 5, "900 mm")] | None = None
    """The barrier's height above the deck, in m."""
    y: Position | None = None
    """Its place across the road, in m. By default there is one along each edge."""
    structural: bool = False
    """Whether it is continuous and stiffens the deck. Otherwise it is only mass."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not (self.width and self.height) and (self.structural or not self.mass):
            raise InputError("give width and height, or (unless it is structural) its mass")
        if self.structural and self.mass:
            raise InputError("a structural barrier takes its mass from width and height")
        return self


class Surfacing(Table):
    """Asphalt or ballast over the whole deck, as mass."""

    thickness: Annotated[float, Measure("m", 0, 2, "75 mm")]
    """The thickness of the layer, in m."""
    density: Density = 2300.0
    """Mass, not weight, for each unit of volume, in kg/m³."""


def _deck(table: Any) -> Any:
    if isinstance(table, Slab | OpenDeck):
        return table
    if isinstance(table, str) and table.strip().casefold() == "open":
        return OpenDeck(mass=OpenDeck().mass)  # A saved table with no key would be read as a slab.
    if not isinstance(table, dict):
        raise InputError('expected a slab such as { thickness = "220 mm" }, or "open"')
    return OpenDeck(**table) if {key.casefold() for key in table} == {"mass"} else Slab(**table)


DeckTable = Annotated[Slab | OpenDeck, BeforeValidator(_deck)]
