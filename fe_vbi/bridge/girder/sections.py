"""The tables of a girder's web and flanges."""

from typing import Annotated, Any, Self

from pydantic import model_validator

from fe_vbi.bridge.girder.parts import Stretch
from fe_vbi.bridge.materials import (
    PlateThickness,
    PlateWidth,
)
from fe_vbi.bridge.shapes import ShapeName, shape_named
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, Table, one_of

WebDepth = Annotated[float, Measure("m", 0.1, 12, "1300 mm")]


class Web(Table):
    """The web plate."""

    depth: WebDepth | None = None
    """The clear depth between the flanges, in m. Leave it out with `overall_depth`, or in a section
    that keeps the depth."""
    thickness: PlateThickness
    """The web's thickness, in m."""


class Flange(Table):
    """A flange plate."""

    width: PlateWidth
    """The flange's width from tip to tip, in m."""
    thickness: PlateThickness
    """The flange's thickness, in m."""


class Section(Stretch):
    """Other plates for a stretch. Later entries override earlier ones."""

    web: Web | None = None
    """The web in this stretch, with its depth at `start`. By default the bridge's."""
    end_depth: WebDepth | None = None
    """The depth at `end`, in m, for a haunched girder: the web's, or the overall depth if the
    section gives `overall_depth`. The top flange stays level."""
    soffit: Annotated[str, one_of("straight", "parabolic")] = "straight"
    """How the depth varies. A parabola is level at the shallower end."""
    top_flange: Flange | None = None
    """The top flange in this stretch. By default the bridge's."""
    bottom_flange: Flange | None = None
    """The bottom flange in this stretch. By default the bridge's."""
    shape: ShapeName | None = None
    """A rolled shape, such as "W36x194", in place of the web and both flanges."""
    overall_depth: WebDepth | None = None
    """The depth over both flanges at `start`, in m, in place of the web's depth."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        check_plates(self)
        if self.end_depth and (self.shape or not self.gives_depth):
            raise InputError("end_depth needs web, which gives the depth at the start")
        if self.soffit != "straight" and not self.end_depth:
            raise InputError("soffit needs end_depth, the web's depth at the end")
        if not (self.web or self.top_flange or self.bottom_flange or self.gives_depth):
            raise InputError("it changes nothing: give a web, top_flange or bottom_flange")
        return self

    @property
    def gives_depth(self) -> bool:
        return bool(self.shape or self.overall_depth or (self.web and self.web.depth))

    def with_plates(self) -> "Section":
        """The section with a web and flanges of the sizes of its rolled shape.

        Shells meet at their mid-surfaces. The steel that they count twice stands for the fillets.
        """
        if self.shape is None:
            return self
        shape = shape_named(self.shape)
        flange = Flange.model_construct(width=shape.width, thickness=shape.flange_thickness)
        clear = shape.depth - 2 * shape.flange_thickness
        web = Web.model_construct(depth=clear, thickness=shape.web_thickness)
        return self.model_copy(update={"web": web, "top_flange": flange, "bottom_flange": flange})


def check_plates(table: Any) -> None:
    """Refuse a bridge or a section that gives a size twice, or a shape that is no I."""
    if table.shape:
        if table.web or table.top_flange or table.bottom_flange or table.overall_depth:
            raise InputError("a shape fixes the web, the flanges and the depth: leave those out")
        if (form := shape_named(table.shape).form) != "I":
            raise InputError(
                f'a girder needs an I shape, and "{table.shape}" is of the {form} kind'
            )
    if table.overall_depth and table.web and table.web.depth:
        raise InputError("give either overall_depth or the web's depth, not both")
