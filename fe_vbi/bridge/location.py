"""Where a detail is, and what is read there."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from fe_vbi.bridge.kinds import KINDS
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, Position, Table, one_of

UNITS = {
    "stress": "Pa",
    "shear stress": "Pa",
    "axial force": "N",
    "moment": "N m",
    "shear": "N",
    "reaction": "N",
    "deflection": "m",
    "strain": "m/m",
    "rotation": "rad",
}
AXES = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "z": (0.0, 0.0, 1.0)}
FACES = {
    "top": (0.0, 0.0, 1.0),
    "bottom": (0.0, 0.0, -1.0),
    "left": (0.0, 1.0, 0.0),
    "right": (0.0, -1.0, 0.0),
    "front": (1.0, 0.0, 0.0),
    "back": (-1.0, 0.0, 0.0),
}
PLATES = ("bottom flange", "top flange", "cover plate", "web", "deck")
MEMBERS = ("bottom strut", "top strut", "diagonal")


def _direction(typed: Any) -> Any:
    if isinstance(typed, str):
        # Not `choose`, which passes over hyphens and so would lose the sign.
        named = re.fullmatch(r"\s*(?:\+|([-−–]))?\s*([xyz])\s*", typed.casefold())
        if named is None:
            raise InputError('expected "x", "y", "z", "-x", "-y", "-z", or three components')
        return tuple(0.0 - part if named[1] else part for part in AXES[named[2]])
    if isinstance(typed, list | tuple) and all(part == 0 for part in typed):
        raise InputError("a direction cannot be zero")
    return typed


Component = Annotated[float, Measure("", -1e6, 1e6, "1")]
Direction = Annotated[tuple[Component, Component, Component], BeforeValidator(_direction)]
KindName = Annotated[str, one_of(*KINDS)]
NetSection = Annotated[float, Measure("", 0.3, 1, "0.85")]


class Location(Table):
    """A place on the bridge, and what is read there: a `girder`, `x` and part, or any `point`.

    >>> Location(name="midspan", girder=2, x="12.5 m", at="bottom flange").unit
    'Pa'
    """

    name: Annotated[str, Field(min_length=1, max_length=200)]
    """What results call it."""
    quantity: Annotated[str, one_of(*UNITS)] = "stress"
    """What is read. Tension, sagging and upward movement or reaction are positive. The stress
    in a cross-frame member or other beam of a shell model is its axial stress. A strain is placed
    as a stress is. A rotation is placed as a deflection is, and is right-handed about its
    `direction`: about y it is positive where the bridge dips towards +x."""
    girder: Annotated[int, Field(ge=1, strict=True)] | None = None
    """The girder, counted from 1. A cross-frame member is the one that leaves it towards the next
    girder. Without it, a moment or reaction is that of the whole bridge."""
    x: Position | None = None
    """The distance from the first support, in m. On a girder bridge it is measured on girder 1, and
    carried to the other girders parallel to the supports."""
    at: Annotated[str, one_of(*PLATES, *MEMBERS)] | None = None
    """The part of the girder; by default the bottom flange, or the web for a shear stress. The
    stress in a flange or cover plate is averaged across its width."""
    height: Annotated[float, Measure("m", 0, 20, "100 mm")] | None = None
    """For the web: the height above its lower edge, in m. By default, mid-depth."""
    face: Annotated[str, one_of("middle", *FACES)] | None = None
    """Mid-thickness, or a surface of the plate: left faces +y and front faces +x. By default the
    middle, or the depth at which a `point` lies."""
    side: Annotated[str, one_of("before", "after")] | None = None
    """Which side to read where the quantity steps at `x`, as at a support or a plate's end."""
    point: tuple[Position, Position, Position] | None = None
    """In place of `girder` and `x`: the x, y and z of any point of the model, in m."""
    direction: Direction | None = None
    """The direction of what is read: "x" (along the road), "y", "z", "-x" and so on, or three
    components along those. By default x for a stress or strain (z in a plate that lies across the
    road), y for a rotation, and z for the others."""
    group: str | None = None
    """With `point`: the named part of the mesh to read, where several meet. On a bridge that is
    built of named parts, such as a truss, it may go with `x`, in place of `girder` and `at`."""
    element: Annotated[str, one_of("plate", "member")] | None = None
    """With `point`: which to read where a plate and a member both pass through it. By default
    the nearer, or else the plate."""
    gauge: str | None = None
    """For a script bridge: the name of one of the script's gauges, in place of `x` or `point`."""
    hot_spot: bool = False
    """Whether the place is a weld toe. The stress on `face` is then extrapolated to it from 0.4 and
    1.0 plate thicknesses away, towards `direction` from a `point` or towards `side` from `x`."""
    kind: KindName | None = None
    """The weld or fastener that is there. It picks the stress that the category was tested with,
    and the category and the crack's model unless they are given."""
    spot: str | None = None
    """With `kind`: where on the weld to read, such as its "left" or "right" end. By default the
    spot that the loading damages most."""
    net_section: NetSection | None = None
    """With a `kind` that is read on a net or effective section: that area over the gross area. By
    default 0.85 at rivets and bolts, and 0.8 for a cross-frame member's shear lag."""

    @model_validator(mode="after")
    def _suits_its_kind(self) -> Self:
        if self.kind is None:
            self.refuse_keys("spot", "net_section", why="without kind")
            return self
        self.refuse_keys("quantity", "hot_spot", why="together with kind, which picks the stress")
        if KINDS[self.kind].net_section is None:
            self.refuse_keys("net_section", why=f"for a {self.kind}")
        return self

    @model_validator(mode="after")
    def _one_way_of_placing(self) -> Self:
        if self.gauge is not None:
            keys = ("girder", "x", "at", "side", "point", "group", "face", "direction", "hot_spot")
            self.refuse_keys(*keys, "element", why="together with gauge")
        elif self.point is not None:
            self.refuse_keys("girder", "x", "at", "height", "side", why="together with point")
        elif self.x is None:
            raise InputError('give its place: x = "7.4 m" (with girder and at), or a point')
        else:
            self.refuse_keys("element", why="without point")
        if self.at != "web" and self.group is None:
            self.refuse_keys("height", why='without at = "web"')
        if self.unit not in ("Pa", "m/m"):
            self.refuse_keys("face", "hot_spot", why=f"for a {self.quantity}")
        if self.hot_spot and self.face not in FACES:
            raise InputError('a hot spot is on a surface: give its face, such as face = "bottom"')
        return self

    @property
    def unit(self) -> str:
        """The SI unit of the quantity."""
        return UNITS[self.quantity]

    def refuse_keys(self, *keys: str, why: str) -> None:
        """Refuse any of `keys` that is set, so that none is silently ignored."""
        for key in keys:
            if getattr(self, key) != Location.model_fields[key].default:
                raise InputError(f"{key} has no meaning {why}: leave it out")


@dataclass(frozen=True)
class Plates:
    """Plate sizes at a detail in metres, each None where it is not known."""

    flange_thickness: float | None = None
    flange_width: float | None = None
    cover_plate_thickness: float | None = None
