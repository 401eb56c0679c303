"""The keys of a plate-girder bridge."""

from typing import Annotated, Literal

from pydantic import Field

from fe_vbi.bridge.base import BridgeTable
from fe_vbi.bridge.girder import parts
from fe_vbi.bridge.girder.fittings import CrossFrames, Stiffeners
from fe_vbi.bridge.girder.sections import Flange, Section, Web, WebDepth
from fe_vbi.bridge.materials import MaterialTable, Skew, Spans
from fe_vbi.bridge.shapes import ShapeName
from fe_vbi.inputs import Measure, OneOrMore

GirderSpacing = Annotated[float, Measure("m", 0.2, 20, "3 m")]
Overhang = Annotated[float, Measure("m", 0, 10, "1 m")]


class GirderKeys(BridgeTable):
    """The keys of a girder bridge, from which its layout and mesh are made."""

    type: Literal["girder"] = "girder"
    """The kind of bridge."""
    spans: Spans
    """The length of each span along girder 1, in m. The girders are continuous over them."""
    girders: Annotated[int, Field(ge=1, le=50, strict=True)]
    """The number of girders."""
    spacing: Annotated[tuple[GirderSpacing, ...], OneOrMore] = ()
    """The distance between neighbouring girders, in m: one value, or one for each bay."""
    overhang: Annotated[tuple[Overhang, ...], OneOrMore, Field(min_length=1, max_length=2)] = (0.0,)
    """How far the deck reaches beyond the outer webs, in m: one value, or two with that beside
    girder 1 first."""
    skew: Annotated[tuple[Skew, ...], OneOrMore] = (0.0,)
    """The angle of the supports from square, up to 70°: one value, or one for each support. When it
    is positive, the last girder's bearing is further along x than girder 1's."""
    radius: Annotated[float, Measure("m", -1e12, 1e12, "200 m")] | None = None
    """The radius of girder 1 in plan, in m. When it is positive, the road turns left, towards the
    other girders. By default the road is straight."""
    deck: parts.DeckTable
    """A concrete slab; or "open", or a table with only its `mass`, for railway sleepers on the
    girders."""
    steel: MaterialTable = Field(default_factory=MaterialTable)
    """The material of all plates and cross-frames. By default structural steel."""
    web: Web | None = None
    """The web, wherever `sections` gives no other. It is required, unless there is a `shape`."""
    top_flange: Flange | None = None
    """The top flange, wherever `sections` gives no other. It is required, unless there is a
    `shape`."""
    bottom_flange: Flange | None = None
    """The bottom flange, wherever `sections` gives no other. It is required, unless there is a
    `shape`."""
    sections: Annotated[tuple[Section, ...], OneOrMore] = ()
    """Plates that change along or between girders."""
    cover_plates: Annotated[tuple[parts.CoverPlate, ...], OneOrMore] = ()
    """Cover plates, each joined to its flange over its whole length. By default there are none."""
    stiffeners: Stiffeners | None = None
    """The transverse stiffeners of the webs. By default there are none."""
    cross_frames: CrossFrames | None = None
    """The cross-frames or diaphragms between the girders. By default there are none."""
    bearings: Annotated[tuple[parts.Bearing, ...], OneOrMore] = ()
    """Changes to the default: under each web, fixed in x, y and z at the first support, and in
    y and z at the others."""
    barriers: Annotated[tuple[parts.Barrier, ...], OneOrMore] = ()
    """Barriers or kerbs along the deck. By default there are none."""
    surfacing: parts.Surfacing | None = None
    """Asphalt or ballast on the deck, as mass alone. By default there is none."""
    mesh_size: Annotated[float, Measure("m", 0.005, 20, "0.5 m")] | None = None
    """The longest side of an element, in m. By default the least of 0.5 m, a sixth of the girder
    spacing (but not under 0.25 m) and a thirtieth of the longest span."""
    web_modes: bool | None = None
    """Whether web panels vibrate on their own. If not, the flanges carry the webs' mass. By default
    they do, unless they would have over about 200 modes below 30 Hz."""
    shape: ShapeName | None = None
    """A rolled shape, current or historic, in place of the web and both flanges: "W36x150",
    "36WF150", "HEB1000" or "UB914x305x201"."""
    overall_depth: WebDepth | None = None
    """The depth over both flanges, in m, in place of the web's depth. Thicker flanges then grow
    inwards."""
    studs: parts.Studs | None = None
    """The shear connectors, and any stretches without them. By default a composite slab is joined
    everywhere, and no stud is assessed."""
