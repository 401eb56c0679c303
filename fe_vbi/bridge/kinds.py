"""The kinds of weld and fastener: the stress that each is read in, its categories and its crack.

A new kind is one entry in `KINDS`. Categories follow table 6.6.1.2.3-1 of AASHTO LRFD and tables
8.1 to 8.9 of EN 1993-1-9:2005, from secondary sources. Where a size or a finish is not known, the
weaker row is taken.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

CODES = ("AASHTO", "EN")
_INCH = 0.0254
_LARGE = 10.0  # m: stands for a size that is not known, and so leads to the weakest row
_TWO_WELD_LEGS = 0.016  # m: the fillets either side of a stiffener

# The concentration stands for the toe's notch at every depth, which errs on the safe side.
_AT_A_TOE = {"model": "surface", "aspect_ratio": 0.25, "concentration": 1.6}
_IN_A_PLAIN_WELD = {"model": "surface", "aspect_ratio": 0.5}
_FROM_A_HOLE = {"model": "edge", "concentration": 3.0}


@dataclass(frozen=True)
class Sizes:
    """The plates at a weld in metres, each None where it is not known."""

    thickness: float | None = None
    """The thickness of the stressed plate: the thinner one, at a splice."""
    width: float | None = None
    """The width of the stressed plate."""
    attached_thickness: float | None = None
    """The thickness of what is welded to it: the cover plate, stiffener or gusset."""
    attached_width: float | None = None
    """The attachment's width, across the stress."""
    attached_length: float | None = None
    """The attachment's length, along the stress."""
    on_edge: bool | None = None
    """Whether the attachment is on a flange's edge."""


Rule = str | Callable[[Sizes], str]


@dataclass(frozen=True)
class Kind:
    """How one kind of detail is read and judged."""

    description: str
    aashto: Rule
    """The name of its AASHTO S-N curve, or a function that gives it from the plates' sizes."""
    en: Rule
    """The name of its EN 1993-1-9 S-N curve, or a function that gives it."""
    stress: Literal["nominal", "axial", "own"] = "nominal"
    """The stress that is read: "nominal" in a plate, "axial" in a member, or "own" for a local
    stress that only a weld which is found in the model can give."""
    face: Literal["outer", "inner", "middle"] = "outer"
    """The face of the flange on which a nominal stress is read. The inner one is towards the
    web."""
    reaches_tips: bool = True
    """Whether the weld runs out across the flange, and so feels its lateral bending."""
    at: str = "bottom flange"
    """The part on which a detail of this kind is sought, unless the detail names another."""
    net_section: float | None = None
    """The usual share of the gross area that carries the force; None where all of it does."""
    is_welded: bool = True
    size_effect: bool = False
    """Whether EN 1993-1-9 lowers its category in plates over 25 mm thick."""
    crack: Mapping[str, Any] = field(default_factory=lambda: _AT_A_TOE)
    """The keys of its crack table, other than the sizes at which the crack begins and ends."""
    recalled: tuple[str, ...] = ()
    """The codes whose category is recalled, and was not seen in any source."""

    def category(self, code: str, sizes: Sizes) -> str:
        """The name of its S-N curve in one of `CODES`, before any size effect."""
        rule = self.aashto if code == "AASHTO" else self.en
        return rule if isinstance(rule, str) else rule(sizes)

    def size_factor(self, code: str, sizes: Sizes) -> float:
        """EN's k_s = (25 mm / t)^0.2, by which the category's stresses are multiplied."""
        applies = code == "EN" and self.size_effect and sizes.thickness
        return min(1.0, (0.025 / (sizes.thickness or _LARGE)) ** 0.2) if applies else 1.0


def _row_for(size: float | None, limits: Mapping[float, Any], beyond: Any) -> Any:
    """The table row of the first limit that `size` does not exceed, or else `beyond`."""
    return next((row for top, row in limits.items() if (size or _LARGE) <= top + 1e-6), beyond)


def _aashto_cover_plate(sizes: Sizes) -> str:
    is_wider = (sizes.attached_width or 0.0) > (sizes.width or _LARGE) + 1e-3
    return (
        "AASHTO E'"
        if is_wider
        else _row_for(sizes.thickness, {0.8 * _INCH: "AASHTO E"}, "AASHTO E'")
    )


def _en_cover_plate(sizes: Sizes) -> str:
    if_thinner, if_thicker = _row_for(
        sizes.thickness, {0.02: (56, 50), 0.03: (50, 45), 0.05: (45, 40)}, (40, 36)
    )
    is_thinner = (sizes.attached_thickness or _LARGE) < (sizes.thickness or 0.0) - 1e-6
    return f"EN {if_thinner if is_thinner else if_thicker}"


def _en_stiffener(sizes: Sizes) -> str:
    return _row_for((sizes.attached_thickness or 0.0) + _TWO_WELD_LEGS, {0.05: "EN 80"}, "EN 71")


def _aashto_attachment(sizes: Sizes) -> str:
    length, thickness = sizes.attached_length or _LARGE, sizes.attached_thickness or _LARGE
    if length < 2 * _INCH - 1e-6:
        return "AASHTO C"
    if length <= min(12 * thickness, 4 * _INCH) + 1e-6:
        return "AASHTO D"
    return "AASHTO E" if thickness < _INCH - 1e-6 else "AASHTO E'"


def _en_attachment(sizes: Sizes) -> str:
    return _row_for(sizes.attached_length, {0.05: "EN 80", 0.08: "EN 71", 0.1: "EN 63"}, "EN 56")


def _en_gusset(sizes: Sizes) -> str:
    return _en_attachment(sizes) if sizes.on_edge is False else "EN 40"


KINDS = {
    "cover plate end": Kind(
        "The flange at the square, welded end of a cover plate",
        _aashto_cover_plate,
        _en_cover_plate,
        crack={"model": "cover plate", "weld_leg": 0.008},
    ),
    "stiffener toe": Kind(
        "A flange or web at the weld of a transverse stiffener or connection plate",
        "AASHTO C'",
        _en_stiffener,
        face="inner",
    ),
    "flange splice": Kind(
        "A tested butt weld, as welded, with any change of size tapered",
        "AASHTO C",
        "EN 80",
        size_effect=True,
    ),
    "flange transition": Kind(
        "A tested butt weld, as welded, at a change of thickness or width",
        "AASHTO C",
        "EN 80",
        size_effect=True,
    ),
    "ground flange splice": Kind(
        "A tested butt weld that is ground flush",
        "AASHTO B",
        "EN 112",
        size_effect=True,
        crack=_IN_A_PLAIN_WELD,
    ),
    "web-to-flange weld": Kind(
        "A continuous fillet weld along the stress, made by hand",
        "AASHTO B",
        "EN 100",
        face="inner",
        reaches_tips=False,
        crack=_IN_A_PLAIN_WELD,
    ),
    "longitudinal stiffener end": Kind(
        "A web or flange at the square end of a longitudinal stiffener",
        _aashto_attachment,
        _en_attachment,
        face="inner",
        at="web",
        recalled=("AASHTO",),
    ),
    "gusset": Kind(
        "A flange or web at the square end of a gusset or other attachment",
        _aashto_attachment,
        _en_gusset,
        face="inner",
    ),
    "flange under studs": Kind(
        "A flange at the weld of a shear stud",
        "AASHTO C",
        "EN 80",
        at="top flange",
        reaches_tips=False,
    ),
    "stud": Kind(
        "The shank of a shear stud, in shear",
        "AASHTO stud",
        "EN stud",
        stress="own",
        at="top flange",
        crack={},
    ),
    "cross-frame": Kind(
        "An angle or tee that is welded to a gusset by one leg",
        "AASHTO E'",
        "EN 36",
        stress="axial",
        net_section=0.8,
        recalled=CODES,
    ),
    "rivet": Kind(
        "A plate or member through its rivet holes",
        "AASHTO D",
        "EN 71",
        net_section=0.85,
        is_welded=False,
        crack=_FROM_A_HOLE,
        recalled=("EN",),
    ),
    "bolt": Kind(
        "A plate or member through the holes of bolts that are not pretensioned",
        "AASHTO D",
        "EN 50",
        net_section=0.85,
        is_welded=False,
        crack=_FROM_A_HOLE,
        recalled=("AASHTO",),
    ),
    "slip-critical bolt": Kind(
        "A plate or member at a pretensioned joint, on its gross section",
        "AASHTO B",
        "EN 90",
        is_welded=False,
        crack=_FROM_A_HOLE,
    ),
    "member end": Kind(
        "A truss member, hanger or floor beam at the welds of its end connection",
        "AASHTO E'",
        "EN 45",
        recalled=CODES,
    ),
    "rib-to-deck weld": Kind(
        "A deck plate and a rib or web at the toes of a penetrating weld, in the stress across it",
        "AASHTO C",
        "EN 71",
        stress="own",
        at="deck",
        crack={"model": "surface", "aspect_ratio": 0.1, "bending": 1.0},
        recalled=("AASHTO",),
    ),
    "rib at cross beam": Kind(
        "The bottom of a continuous rib, where a cross beam's web is welded round it",
        "AASHTO C",
        lambda sizes: _row_for(sizes.attached_thickness, {0.012: "EN 80"}, "EN 71"),
        stress="own",
        at="deck",
        recalled=("AASHTO",),
    ),
    "deck at cross beam": Kind(
        "The underside of a deck plate at the weld of a cross beam's web, in the stress across it",
        "AASHTO C",
        _en_stiffener,
        stress="own",
        at="deck",
        crack={"model": "surface", "aspect_ratio": 0.1, "bending": 1.0},
        recalled=("AASHTO",),
    ),
    "web gap": Kind(
        "The web between a flange and a connection plate that stops short, at its hot spot",
        "AASHTO C",
        "EN 100",
        stress="own",
        at="web",
        crack={"model": "surface", "aspect_ratio": 0.1, "bending": 1.0},
        recalled=("AASHTO",),
    ),
}
