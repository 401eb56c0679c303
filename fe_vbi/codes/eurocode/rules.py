"""The constants of the Eurocodes' fatigue checks."""

from typing import Annotated

import numpy as np
from pydantic import Field, field_validator

from fe_vbi.arrays import Floats
from fe_vbi.codes.constants import DesignLife, Length, LoadFactor, Offset
from fe_vbi.codes.trucks import FLM2, FLM3, MOST_KINDS, FleetTruck, Truck
from fe_vbi.errors import InputError
from fe_vbi.fatigue.categories import PARTIAL_FACTORS
from fe_vbi.inputs import Measure, Position, Ratio, Table, one_of


class OtherLane(Table):
    """A lane besides the slow one."""

    centre: Offset
    """The offset of its middle."""
    traffic: Annotated[float, Measure("", 0, 10, "10 %")] = 0.1
    """Its lorries, as a fraction of the slow lane's."""


class Eurocode(Table):
    """The constants of EN 1993-1-9, EN 1993-2 and EN 1991-2, at their recommended values."""

    load_models: Annotated[
        tuple[Annotated[str, one_of("FLM1", "FLM2", "FLM3", "FLM4")], ...], Field(min_length=1)
    ] = ("FLM3", "FLM4")
    """The fatigue load models to apply. FLM1 and FLM2 test for infinite life, which suffices if
    each that is listed shows it. Otherwise FLM3 and FLM4 must each be satisfied."""
    assessment: Annotated[str, one_of(*PARTIAL_FACTORS)] = "safe life, high consequence"
    """The method and the consequence of failure, which set γMf."""
    gamma_mf: LoadFactor | None = None
    """The partial factor on strength γMf, in place of that of `assessment`. A detail's own
    `partial_factor` comes first."""
    gamma_ff: LoadFactor = 1.0
    """The partial factor on load, γFf."""
    years: DesignLife = 100.0
    """The design life."""
    lorries_per_year: Annotated[float, Measure("", 0.01, 1e9, "2e6")] | None = None
    """The lorries a year in the slow lane, N_obs. By default the project's trucks."""
    slow_lane: Offset | None = None
    """The offset of the middle of the slow lane. By default the project's busiest."""
    other_lanes: Annotated[tuple[OtherLane, ...], Field(max_length=20)] = ()
    """Other lanes that carry lorries. Without `slow_lane`, by default the project's."""
    traffic_type: Annotated[str, one_of("long distance", "medium distance", "local")] = (
        "long distance"
    )
    """Which mix of the FLM4 lorries crosses. By default that of a [stream] of them."""
    lorries: Annotated[tuple[FleetTruck, ...], Field(max_length=MOST_KINDS)] = ()
    """Your own mix of lorries, in place of FLM4's."""
    truck: Truck = FLM3
    """FLM3: four axles of 120 kN at 1.2, 6 and 1.2 m, with wheels 2 m apart."""
    mean_weight: Annotated[float, Measure("N", 1e4, 1e7, "260 kN", is_weight=True)] | None = None
    """The mean lorry weight Q_m1. By default the fifth-power mean of the mix."""
    critical_length: Length | None = None
    """The length at which λ1 and λmax are read. By default from the spans."""
    lambda_1: LoadFactor | None = None
    """The span factor λ1, in place of that from the code's figure."""
    lambda_2: LoadFactor | None = None
    """The traffic factor λ2, in place of the code's formula."""
    lambda_3: LoadFactor | None = None
    """The design life factor λ3, in place of the code's formula."""
    lambda_4: LoadFactor | None = None
    """The factor for other lanes λ4, in place of the code's formula."""
    lambda_max: LoadFactor | None = None
    """The cap on λ, in place of the code's figure."""
    joints: tuple[Position, ...] | None = None
    """The x of each expansion joint. By default the two end supports."""
    joint_factor: LoadFactor | None = None
    """The amplification near an expansion joint Δφ_fat, in place of 1.3 (1 − D/26) ≥ 1 at D metres
    from the joint."""
    damage_limit: Annotated[float, Measure("", 0.01, 10, "1")] = 1.0
    """The largest Miner's sum allowed."""
    tandem_factor: Ratio = 0.7
    """FLM1's share of the tandems of load model 1: by default 0.7."""
    uniform_factor: Ratio = 0.3
    """FLM1's share of the uniform load of load model 1: by default 0.3."""
    frequent_lorries: Annotated[tuple[Truck, ...], Field(min_length=1, max_length=100)] = FLM2
    """FLM2's lorries. By default the five of EN 1991-2, Table 4.6."""
    gamma_stud: LoadFactor = 1.0
    """The partial factor on a stud's strength, γMf,s: by default 1."""
    lambda_stud: LoadFactor = 1.55
    """A stud's span factor, λv,1: by default 1.55, as for road spans up to 100 m."""
    stud_interaction: LoadFactor = 1.3
    """The most that the ratios of a stud and of its flange in tension may sum to: by default
    1.3."""
    gamma_reinforcement: LoadFactor = 1.15
    """The partial factor on the strength of reinforcement, γS,fat: by default 1.15."""

    @field_validator("lorries")
    @classmethod
    def _some_cross(cls, lorries: tuple[FleetTruck, ...]) -> tuple[FleetTruck, ...]:
        if lorries and not any(lorry.per_day for lorry in lorries):
            raise InputError("every per_day is zero: give each lorry its share of the mix")
        return lorries

    @property
    def lanes(self) -> list[tuple[float, float]]:
        """The offset of each lane's middle, and its lorries as a fraction of the slow lane's."""
        others = ((lane.centre, lane.traffic) for lane in self.other_lanes)
        return [(self.slow_lane or 0.0, 1.0), *others]

    @property
    def shares(self) -> Floats:
        """Each lorry's share of the mix."""
        counts = np.array([lorry.per_day for lorry in self.lorries])
        return counts / counts.sum()
