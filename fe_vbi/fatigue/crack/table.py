"""The table that describes a detail's crack."""

import itertools
from collections.abc import Callable
from typing import Annotated, Any, Self

from pydantic import PlainValidator, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError
from fe_vbi.fatigue.crack.laws import GrowthLaw, Law, Threshold, Toughness, growth_law
from fe_vbi.inputs import Measure, Ratio, Table, one_of

_SIZE = Measure("m", 1e-6, 5, "0.5 mm", bare_high=0.1)
_FACTOR = Measure("", 0.01, 100, "1.12")
CrackSize = Annotated[float, _SIZE]
Thickness = Annotated[float, Measure("m", 1e-3, 0.5, "25 mm")]
GeometryFactor = float | tuple[tuple[float, float], ...] | Callable[[Floats], Floats]

# The keys that only some models read.
_MODEL_KEYS = {
    "cover plate": ("weld_leg", "thickness", "width", "cover_plate_thickness", "thesis"),
    "surface": ("thickness", "width", "aspect_ratio", "free_shape", "bending"),
    "edge": ("width",),
    "through": ("width",),
    "custom": ("geometry",),
}
_REQUIRED = {"cover plate": "weld_leg", "surface": "aspect_ratio", "custom": "geometry"}


def _geometry_factor(typed: Any) -> GeometryFactor:
    if callable(typed):
        return typed
    if not isinstance(typed, list | tuple):
        return _FACTOR.parse(typed)
    if len(typed) < 2 or not all(isinstance(row, list | tuple) and len(row) == 2 for row in typed):
        raise InputError('expected two or more pairs, such as [["0.1 mm", 2.1], ["20 mm", 1.1]]')
    rows = tuple((_SIZE.parse(size), _FACTOR.parse(factor)) for size, factor in typed)
    if any(second[0] <= first[0] for first, second in itertools.pairwise(rows)):
        raise InputError("the sizes must rise from each pair to the next")
    return rows


class Crack(Table):
    """A crack that grows from `initial` until it reaches `final` or the steel's `toughness`."""

    model: Annotated[str, one_of(*_MODEL_KEYS)]
    """Its geometry. The size is the depth of a "cover plate" or "surface" crack, the length of an
    "edge" crack, and half the length of a "through" crack."""
    initial: CrackSize
    """The size when the bridge opened: the mean size, in a reliability analysis."""
    final: CrackSize | None = None
    """The size that counts as failure. With `toughness` too, the smaller size governs."""
    toughness: Toughness | None = None
    """The stress intensity at which it fractures, under `dead_stress` plus the largest range."""
    dead_stress: Annotated[float, Measure("Pa", 0, 2e9, "80 MPa")] | None = None
    """The lasting tension across the crack, residual stress included. Needed with `toughness`."""
    law: Law | None = None
    """The growth law: "cover plate" (that model's default), "BS 7910" (the others'),
    "BS 7910 two-stage", "BS 7910 two-stage mean", or a table."""
    threshold: Threshold | None = None
    """Replaces the law's threshold on ΔK; 0 removes it."""
    concentration: Annotated[float, Measure("", 0.1, 20, "1.5")] = 1.0
    """Multiplies the geometry factor at every size."""
    thickness: Thickness | None = None
    """The thickness of the cracked plate; by default the flange's."""
    width: Annotated[float, Measure("m", 0.01, 20, "400 mm")] | None = None
    """The whole width of the cracked plate; by default the flange's."""
    cover_plate_thickness: Thickness | None = None
    """The thickness of the cover plate; by default that of the bridge's nearest one."""
    weld_leg: Annotated[float, Measure("m", 1e-3, 0.05, "8 mm")] | None = None
    """The leg of the fillet weld at a cover plate's end."""
    aspect_ratio: Annotated[float, Measure("", 0.02, 1, "0.25")] | None = None
    """A surface crack's depth over half its length, a/c."""
    free_shape: bool = False
    """Lets a surface crack's length grow at its own rate, instead of keeping `aspect_ratio`."""
    bending: Ratio = 0.0
    """The share of the stress at a surface crack that bends the plate through its thickness."""
    geometry: Annotated[GeometryFactor, PlainValidator(_geometry_factor)] | None = None
    """For "custom", the Y of ΔK = Y·Δσ·√(πa): a number, pairs of size and Y to interpolate, or in
    Python a function of the size in metres."""
    thesis: bool = False
    """For "cover plate": use the formula of Bhetuwal (2021), only to reproduce that thesis. It
    leaves out the plate's back face, so a deep crack lives too long."""

    @model_validator(mode="after")
    def _keys_suit_the_model(self) -> Self:
        for key in sorted({key for keys in _MODEL_KEYS.values() for key in keys}):
            if getattr(self, key) and key not in _MODEL_KEYS[self.model]:
                raise InputError(f'{key} has no meaning for model = "{self.model}": leave it out')
        if (needed := _REQUIRED.get(self.model)) and getattr(self, needed) is None:
            raise InputError(f'model = "{self.model}" needs {needed}')
        return self

    @model_validator(mode="after")
    def _has_an_end(self) -> Self:
        if self.final is None and self.toughness is None:
            raise InputError('give final = "10 mm", or toughness and dead_stress')
        if (self.toughness is None) != (self.dead_stress is None):
            raise InputError("give both toughness and dead_stress, or neither")
        if self.final is not None and self.final <= self.initial:
            raise InputError("final must be larger than initial")
        for key in ("dead_stress", "threshold"):
            if 0 < (getattr(self, key) or 0) < 1e4:
                raise InputError(f"{key} is too small to be meant: give it with its unit")
        return self

    @property
    def growth_law(self) -> GrowthLaw:
        """The law in force, with the threshold in force."""
        law = self.law or growth_law("cover plate" if self.model == "cover plate" else "BS 7910")
        return law if self.threshold is None else law.replace(threshold=self.threshold)
