"""The constants of the Manual for Bridge Evaluation."""

from typing import Annotated

from pydantic import Field

from fe_vbi.codes.constants import Allowance, Clearance, LoadFactor
from fe_vbi.codes.cycles import CycleTable
from fe_vbi.codes.trucks import FATIGUE_TRUCK, Truck
from fe_vbi.inputs import Measure, Ratio, Table, one_of
from fe_vbi.units import FOOT

LEVELS = ("minimum", "evaluation 1", "evaluation 2", "mean")
CODE_TRUCK, SITE_TRAFFIC, MEASURED = "code truck", "site traffic", "measured"
IMPORTANCE = {"interstate": 0.90, "main": 0.90, "secondary": 0.95, "urban": 0.95, "rural": 1.0}

# R_R at each of the levels, by the category.
RESISTANCE_FACTORS = {
    "A": (1.0, 1.5, 2.2, 2.9),
    "B": (1.0, 1.3, 1.7, 2.0),
    "B'": (1.0, 1.3, 1.6, 1.9),
    "C": (1.0, 1.3, 1.7, 2.1),
    "C'": (1.0, 1.3, 1.7, 2.1),
    "D": (1.0, 1.3, 1.7, 2.0),
    "E": (1.0, 1.2, 1.4, 1.6),
    "E'": (1.0, 1.3, 1.6, 1.9),
}

Factor = Annotated[float, Measure("", 0.1, 2, "0.95")]
Chance = Annotated[float, Measure("", 1e-4, 0.5, "0.074")]
Index = Annotated[float, Measure("", -1, 1, "0.2")]
ResistanceFactors = tuple[LoadFactor, LoadFactor, LoadFactor, LoadFactor]


class Mbe(Table):
    """The choices and constants of "AASHTO MBE". Age and growth come from [reliability]."""

    level: Annotated[str, one_of(*LEVELS)] = "minimum"
    """The life that decides: about 98, 84, 67 or 50 % of details outlast it. All four are shown.
    By default the minimum, or the level of `reliability.resistance_factor` if that is given."""
    stresses: Annotated[str, one_of(CODE_TRUCK, SITE_TRAFFIC, MEASURED)] | None = None
    """What gives the stress ranges: the fatigue truck, the project's own [stream] or [traffic], or
    its [record]. By default the record if there is one, and otherwise the truck."""
    lanes: Annotated[int, Field(ge=1, le=20, strict=True)] | None = None
    """The lanes on the bridge, for the multiple presence factor R_p. By default `check.truck_lanes`
    or the project's lanes, and at least 2."""
    road: Annotated[str, one_of(*IMPORTANCE)] = "interstate"
    """The class of the road, which sets the importance factor I."""
    load_paths: Annotated[int, Field(ge=1, le=500, strict=True)] | None = None
    """The girders or trusses that share the load, for the load path factor G. By default the
    model's girders, or 2."""
    continuous: bool | None = None
    """Whether the span is continuous, for the redundancy factor R. By default as the supports say,
    or else false."""
    uncracked: bool = False
    """An inspection today found no crack in any detail, so a spent life is updated. By default
    only a detail's own `inspections` do that."""
    sound_rivets: bool = False
    """Rivets are tight and their holes drilled or reamed, so that details of the kind "rivet" take
    category C, with the threshold of D. By default they take D."""
    truck: Truck = FATIGUE_TRUCK
    """The fatigue truck: 8, 32 and 32 kip at 14 and 30 ft."""
    impact: Allowance = 0.15
    """The dynamic load allowance, IM."""
    clearance: Clearance = 2 * FOOT
    """The least distance from a wheel to a kerb."""
    cycles: CycleTable = CycleTable()
    """The stress cycles for each passage of the truck, by the kind of member."""
    fatigue_i: LoadFactor = 1.75
    """The load factor for infinite life."""
    fatigue_ii: LoadFactor = 0.80
    """The load factor for finite life."""
    presence_factor: Factor | None = None
    """The multiple presence factor R_p, in place of the Manual's formula."""
    estimate_factor: Factor | None = None
    """The stress-range estimate factor R_s, in place of 0.95 for a refined analysis, a further 0.95
    for weighed trucks, and 0.85 for measured strain."""
    resistance_factors: ResistanceFactors | None = None
    """The resistance factor R_R at the four levels from minimum to mean, in place of the
    category's."""
    gate: Ratio = 0.5
    """Measured cycles under this fraction of the threshold are dropped."""
    largest_over_effective: LoadFactor = 2.2
    """The least ratio of the largest range to the effective one, for counted cycles. It is also
    the ratio of dead-load compression to effective tension that exempts a detail."""
    update_chances: tuple[Chance, Chance, Chance, Chance] = (0.039, 0.074, 0.12, 0.18)
    """The chance of failure that defines each level's life, once no crack has been found."""
    life_distribution: tuple[LoadFactor, Factor, Factor] = (2.19, 0.27, 0.73)
    """The k, μ and σ of the update after an inspection, in which ln(life / (k × mean life)) is
    normal with mean −μ and standard deviation σ."""
    load_path_factor: Factor | None = None
    """The load path factor G, in place of 0.8 for one or two load paths, 0.9 for three and 1 for
    more."""
    redundancy_factor: Factor | None = None
    """The redundancy factor R, in place of 0.9 for a simple span and 1 for a continuous one."""
    importance_factor: Factor | None = None
    """The importance factor I, in place of 0.90, 0.95 or 1 by the class of the road."""
    ratings: tuple[Index, Index, Index, Index, Index] = (0.5, 0.35, 0.2, 0.1, 0.0)
    """The least serviceability index that is excellent, good, moderate, fair and poor."""
