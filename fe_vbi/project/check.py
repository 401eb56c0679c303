"""The [check] table: which design codes to apply, and any of their constants to change."""

from itertools import pairwise
from os import PathLike
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fe_vbi.codes.caltrans import Caltrans
from fe_vbi.codes.constants import DistributionFactor, Offset
from fe_vbi.codes.eurocode import Eurocode
from fe_vbi.codes.eurocode.bars import TensionStiffening
from fe_vbi.codes.lrfd import EDITIONS, Lrfd
from fe_vbi.codes.mbe import MBE, Mbe
from fe_vbi.codes.site import MEMBERS
from fe_vbi.codes.standard import Allowables, Standard
from fe_vbi.errors import InputError
from fe_vbi.fatigue.categories import Category
from fe_vbi.files.axles import AxleFile
from fe_vbi.inputs import Choice, Measure, Position, Ratio, Table, choose, one_of

US_CODES = (*EDITIONS, "AASHTO Standard", "Caltrans", MBE)
CODES = (*US_CODES, "Eurocode")
_OTHER_NAMES = {"MBE": MBE, "AASHTO LRFD current": "AASHTO LRFD", "EN 1993-1-9": "Eurocode"}


def code_named(typed: Any) -> str:
    """The one of `CODES` that was meant."""
    name = choose(typed, [*CODES, *_OTHER_NAMES], "design code")
    return _OTHER_NAMES.get(name, name)


def _rising(places: tuple[float, ...]) -> tuple[float, ...]:
    if any(second - first < 0.1 for first, second in pairwise(places)):
        raise InputError("list them in rising order, at least 0.1 m apart")
    return places


Codes = Annotated[
    tuple[Annotated[str, Choice(code_named, names=CODES)], ...],
    BeforeValidator(lambda typed: [typed] if isinstance(typed, str) else typed),
    Field(min_length=1),
]
_TWO_OR_MORE = Field(min_length=2, max_length=500)


def _file_table(typed: Any) -> Any:
    return {"file": typed} if isinstance(typed, str | PathLike) else typed


class CaltransWithFile(Caltrans):
    """The constants of the California Amendments, and the permit trucks of a route."""

    fleet_file: Annotated[AxleFile, BeforeValidator(_file_table)] | None = None
    """A table of permit trucks, with a row for each axle or each truck. They join `fleet`."""


class CheckDetail(Table):
    """What the codes need to know of one detail beyond its place and category."""

    name: str
    """The name of one of the project's details."""
    aashto_category: Category | None = None
    """The detail's S-N curve under the US codes. By default its own category."""
    eurocode_category: Category | None = None
    """The detail's S-N curve under the Eurocode. By default its own category."""
    member: Annotated[str, one_of(*MEMBERS)] | None = None
    """The kind of member that the detail is on, which sets the cycles of one passage. By default a
    girder, or a transverse member for a cross-frame."""
    distribution_factor: DistributionFactor | None = None
    """The share of one truck that this detail's girder carries. By default as for the other
    details."""
    allowable_ranges: Allowables | None = None
    """For the Standard Specifications: the allowable stress ranges at 100,000, 500,000, 2,000,000
    and over 2,000,000 cycles, Pa. They replace those of the category, as a load path that is not
    redundant needs."""
    flange: str | None = None
    """For a stud under the Eurocode: the name of the detail in the flange that it stands on, if
    that flange is ever in tension. The two are then also checked together."""
    tension_stiffening: TensionStiffening | None = None
    """The correction for tension stiffening of a reinforcing bar whose stress is that of the
    cracked section. By default none."""
    bend: Annotated[float, Measure("", 1, 1000, "15")] | None = None
    """For a bent reinforcing bar: the mandrel's diameter over the bar's. By default straight."""


class Check(Table):
    """Design-code checks. Every key may be left out."""

    codes: Codes | None = None
    """The design codes to apply. By default, each code for which a detail has a category, and all
    of them for a user's own curve. "AASHTO MBE" is among them only if `mbe` is given, and is the
    only one for a [record]."""
    trucks_per_day: Annotated[float, Measure("", 1e-4, 1e6, "2000")] | None = None
    """The average daily truck traffic (ADTT) in one direction. By default the project's."""
    truck_lanes: Annotated[int, Field(ge=1, le=20, strict=True)] | None = None
    """The number of lanes that the trucks share, which sets LRFD's single-lane fraction p. By
    default p is the share of the project's busiest lane, which is 1 for a single vehicle."""
    lane_shares: Annotated[tuple[Ratio, ...], Field(min_length=1)] = (1.0, 0.85, 0.80)
    """LRFD's fraction p of the trucks in the busiest lane, for one, two and more lanes. By default
    1, 0.85 and 0.80."""
    roadway: Annotated[tuple[Offset, Offset], AfterValidator(_rising)] | None = None
    """The y of the two kerbs, m. By default the faces of the barriers, or the edges of the deck."""
    distribution: Annotated[str, one_of("model", "code")] = "model"
    """Which distribution factor decides the US checks: the "model"'s, by default, or that of the
    "code"'s formula. Both are shown."""
    distribution_factor: DistributionFactor | None = None
    """The share of one truck that a girder carries, under every code. It replaces both the model's
    and the code's."""
    girder_spacing: Annotated[float, Measure("m", 0.3, 20, "8 ft")] | None = None
    """For a beam: the spacing of the girders, m. The beam is then one interior girder, and takes
    the US codes' distribution factor."""
    girder_lines: Annotated[tuple[Offset, ...], _TWO_OR_MORE, AfterValidator(_rising)] | None = None
    """For a mesh or script: the y of each girder, m, so that distribution factors can be shown."""
    stiffness_term: Annotated[float, Measure("", 0.001, 1000, "1.2")] | None = None
    """The term Kg / (12 L ts³) in LRFD's formula for the distribution factor. By default it comes
    from the girder's plates, or else is 1."""
    supports: Annotated[tuple[Position, ...], _TWO_OR_MORE, AfterValidator(_rising)] | None = None
    """For a mesh or script: the x of each support, m. By default, where no mode moves the deck."""
    details: tuple[CheckDetail, ...] = ()
    """Settings for single details."""
    lrfd: Lrfd = Field(default_factory=Lrfd)
    """The constants of AASHTO LRFD."""
    standard: Standard = Field(default_factory=Standard)
    """The constants of the AASHTO Standard Specifications."""
    caltrans: CaltransWithFile = Field(default_factory=CaltransWithFile)
    """The constants of the California Amendments, and a fleet of permit trucks."""
    eurocode: Eurocode = Field(default_factory=Eurocode)
    """The constants of the Eurocodes."""
    mbe: Mbe = Field(default_factory=Mbe)
    """The choices and constants of the AASHTO Manual for Bridge Evaluation."""
    worked: Annotated[int, Field(ge=0, le=100_000, strict=True)] = 10
    """How many of the inventory's worst welds the sheet calculates in full, by default 10, besides
    the worst of each kind and every listed detail. The other welds get a row each."""

    @property
    def chosen_codes(self) -> tuple[str, ...]:
        """`codes`, or those that apply by default to a detail with a category of theirs."""
        with_mbe = "mbe" in self.model_fields_set
        return self.codes or tuple(code for code in CODES if code != MBE or with_mbe)

    @model_validator(mode="after")
    def _one_distribution(self) -> Self:
        if self.distribution == "code" and self.distribution_factor is not None:
            raise InputError('give either distribution = "code" or distribution_factor')
        return self
