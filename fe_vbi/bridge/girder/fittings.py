"""The tables of stiffeners and cross-frames."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fe_vbi.bridge.girder.parts import Interval
from fe_vbi.bridge.girder.sections import WebDepth
from fe_vbi.bridge.materials import (
    PlateThickness,
    PlateWidth,
)
from fe_vbi.bridge.shapes import Shape, ShapeName, shape_named
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, OneOrMore, Position, Table, one_of

Offset = Annotated[float, Measure("m", 0, 6, "160 mm")]


class IntermediateStiffeners(Table):
    """The size of the stiffeners that are at neither a support nor a cross-frame."""

    thickness: PlateThickness
    """The thickness of each, in m."""
    width: PlateWidth | None = None
    """The width of each from the middle of the web, in m. By default, and at most, that of the
    other stiffeners."""


class Stiffeners(Table):
    """Pairs of transverse stiffeners. There is also a pair at each support and cross-frame."""

    spacing: Interval | None = None
    """The greatest distance between pairs, in m. Each span is divided equally."""
    thickness: PlateThickness
    """The thickness of each stiffener, in m."""
    width: PlateWidth | None = None
    """The width of each stiffener from the middle of the web, in m. By default, and at most, it
    reaches the flange tips."""
    web_gap: Annotated[float, Measure("m", 0.01, 1, "60 mm")] | None = None
    """At the cross-frames within the spans, the plates stop this far short of one flange, in m.
    Measure it between the welds' toes. By default they are welded to both flanges."""
    gap_at: Annotated[str, one_of("top", "bottom", "tension")] = "top"
    """The flange that the plates stop short of, if there is a `web_gap`. "tension" is the top one
    where a uniform load makes the girder hog, near the piers, and the bottom one elsewhere."""
    between_frames: bool = False
    """Whether `spacing` divides each length between two cross-frames equally, as on most drawings.
    By default it divides each span, and a stiffener may then fall close to a frame."""
    at: Annotated[tuple[Position, ...], OneOrMore, Field(max_length=2000)] = ()
    """The x of further pairs, in m, in place of those of `spacing` or besides them."""
    intermediate: IntermediateStiffeners | None = None
    """Another size for the pairs of `spacing` and `at`. By default all have one size."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.gap_at != "top" and self.web_gap is None:
            raise InputError('gap_at needs the size of the gap, such as web_gap = "60 mm"')
        if self.between_frames and self.spacing is None:
            raise InputError('between_frames needs a spacing, such as "1.8 m"')
        if self.intermediate and not (self.spacing or self.at):
            raise InputError("there are no intermediate stiffeners: give their spacing or at")
        if self.intermediate and self.width and (self.intermediate.width or 0.0) > self.width:
            raise InputError("intermediate stiffeners cannot be wider than the others")
        return self


class CrossFrames(Table):
    """Bracing between neighbouring girders, at every support and within the spans."""

    type: Annotated[str, one_of("X", "K", "diaphragm")] = "X"
    """The kind of frame: "X" for crossed diagonals, "K" for diagonals that meet on the bottom
    strut, or "diaphragm" for a plate at mid-depth."""
    spacing: Interval | None = None
    """The greatest distance between frames, in m. Each span is divided equally."""
    count: Annotated[int, Field(ge=0, le=200, strict=True)] | None = None
    """In place of `spacing`: the number of frames within each span."""
    at: Annotated[tuple[Position, ...], OneOrMore] | None = None
    """In place of `spacing`: the x of each frame, in m. For `square` frames it is measured midway
    across the girders."""
    area: Annotated[float, Measure("m^2", 5e-5, 0.2, "1900 mm^2")] | None = None
    """The area of each member, in m², taken as an equal angle. For a diaphragm, the area of each of
    its flanges."""
    top_strut: bool | None = None
    """Whether there is a top strut. By default a K-frame has one and an X-frame has none. Both have
    a bottom strut."""
    thickness: PlateThickness | None = None
    """The thickness of a diaphragm's plate, in m."""
    depth: WebDepth | None = None
    """The depth of a diaphragm, in m. By default three quarters of the web's."""
    square: bool = False
    """On a skew bridge: whether frames within the spans run square to the girders. By default they
    are parallel to the supports."""
    shape: ShapeName | None = None
    """The rolled shape of each member, such as "L4x4x3/8", in place of `area`. A diaphragm takes
    a channel or an I, such as "C15x33.9", in place of `area`, `thickness` and `depth`."""
    top_offset: Offset | None = None
    """Within the spans, the members (or a diaphragm's top) meet the web this far below the top
    flange. By default they meet the flange, or a plate 100 mm from its end at a web gap."""
    bottom_offset: Offset | None = None
    """Within the spans, the members meet the web this far above the bottom flange. By default
    they meet the flange, or a plate 100 mm from its end at a web gap."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if sum(key is not None for key in (self.spacing, self.count, self.at)) > 1:
            raise InputError("give only one of spacing, count and at")
        if self.rolled:
            self._check_shape(self.rolled)
        elif self.type == "diaphragm":
            if self.thickness is None or self.top_strut:
                raise InputError('a diaphragm takes a thickness, such as "12 mm", and no top_strut')
        elif self.area is None or self.thickness or self.depth:
            raise InputError('a frame takes an area, such as "1900 mm^2", not thickness or depth')
        if self.type == "diaphragm" and None not in (self.top_offset, self.bottom_offset):
            raise InputError("a diaphragm is placed by top_offset or bottom_offset, not both")
        return self

    def _check_shape(self, shape: Shape) -> None:
        if self.area or self.thickness or self.depth:
            raise InputError("a shape fixes the area, thickness and depth: leave those out")
        has_web = shape.form in ("I", "channel")
        if self.type == "diaphragm" and (self.top_strut or not has_web):
            raise InputError('a diaphragm is a channel or an I, like "C15x33.9", with no top_strut')
        if has_web and "type" not in self.model_fields_set:
            raise InputError(f'say how "{shape.name}" is used: type = "diaphragm", "X" or "K"')

    @property
    def rolled(self) -> Shape | None:
        """The shape that `shape` names."""
        return shape_named(self.shape) if self.shape else None

    @property
    def member_area(self) -> float | None:
        """The area of each member, or of each flange of a diaphragm, in m²."""
        if (shape := self.rolled) is None:
            return self.area
        if self.type != "diaphragm":
            return shape.area
        return (shape.area - (shape.depth - shape.flange_thickness) * shape.web_thickness) / 2

    @property
    def plate(self) -> tuple[float | None, float | None]:
        """A diaphragm's thickness, and its depth between the middles of its flanges, in m."""
        if (shape := self.rolled) is None:
            return self.thickness, self.depth
        return shape.web_thickness, shape.depth - shape.flange_thickness
