"""The [inventory] table: every weld of the bridge, found and ranked."""

from typing import Annotated

from pydantic import Field

from fe_vbi.bridge.kinds import CODES
from fe_vbi.bridge.location import KindName, NetSection
from fe_vbi.fatigue.categories import Category
from fe_vbi.fatigue.strength import PartialFactor
from fe_vbi.inputs import OneOrMore, Table, one_of

Code = Annotated[str, one_of(*CODES)]


class Inventory(Table):
    """Finds every weld from the model's joints, and ranks them by life. An empty table will do."""

    categories: Code | None = None
    """The code whose categories the welds take: by default "AASHTO", or "EN" if [check] is for the
    Eurocode alone. Details with a `kind` follow it too."""
    partial_factor: PartialFactor = 1.0
    """The partial factor on strength. It divides the stresses of every weld's S-N curve, that of
    studs included, and by default is 1."""
    category: dict[KindName, Category] = Field(default_factory=dict)
    """Another S-N curve for every weld of a kind, such as { cross-frame = "AASHTO E" }. No size
    effect is applied to it."""
    net_section: dict[KindName, NetSection] = Field(default_factory=dict)
    """Another `net_section` ratio for every weld of a kind, such as { cross-frame = 0.9 }."""
    omit: Annotated[tuple[KindName, ...], OneOrMore] = ()
    """Kinds of weld that the bridge does not have, such as "web-to-flange weld" on rolled beams."""
    listed: Annotated[int, Field(ge=1, le=5000, strict=True)] = 25
    """How many of the worst welds are listed in the report, and get a safety index from
    [reliability]. By default 25. The CSV file has them all."""
    ground_splices: bool = False
    """Whether the flange splices were ground flush. They are then of the kind "ground flange
    splice", with its category and any size effect. By default they are taken as welded."""
