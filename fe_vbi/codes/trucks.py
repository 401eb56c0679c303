"""The design codes' trucks, as plain axle loads."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.inputs import Measure, Table, check_spacings
from fe_vbi.units import FOOT, KIP

MOST_AXLES = 200
MOST_KINDS = 1000  # of truck, in one fleet

AxleLoad = Annotated[float, Measure("N", 1e3, 2e6, "120 kN", is_weight=True)]
AxleSpacing = Annotated[float, Measure("m", 0.3, 200, "4.3 m")]
TrucksPerDay = Annotated[float, Measure("", 0, 1e6, "20")]


class Truck(Table):
    """Axle loads at fixed spacings, each on two wheels."""

    name: str = "truck"
    """The name that the calculation sheet gives it."""
    loads: Annotated[tuple[AxleLoad, ...], Field(min_length=1, max_length=MOST_AXLES)]
    """The axle loads, from the front."""
    spacings: tuple[AxleSpacing, ...] = ()
    """The distance from each axle to the next."""
    track: Annotated[float, Measure("m", 0, 8, "2 m")] = 6 * FOOT
    """The distance between the wheels of an axle."""

    @model_validator(mode="after")
    def _one_spacing_a_gap(self) -> Self:
        check_spacings(len(self.loads), len(self.spacings))
        return self

    @property
    def behind(self) -> Floats:
        """Each axle's distance behind the first, m."""
        return np.concatenate([[0.0], np.cumsum(self.spacings)])

    @property
    def weight(self) -> float:
        """The gross weight, N."""
        return sum(self.loads)


class FleetTruck(Truck):
    """One kind of truck in a fleet."""

    per_day: TrucksPerDay
    """How many cross in a day, on average over the design life. In a mix of lorries only the
    proportions count."""


def _us_truck(name: str, kips: list[float], feet: list[float]) -> Truck:
    return Truck(name=name, loads=[KIP * k for k in kips], spacings=[FOOT * f for f in feet])


FATIGUE_TRUCK = _us_truck("fatigue truck", [8, 32, 32], [14, 30])
HS20 = _us_truck("HS20", [8, 32, 32], [14, 14])
# Its tandems are single loads here, as in the cycle counts of Duan and Vinayagamoorthy (2009).
P9 = _us_truck("P9", [26, 54, 54, 54, 54], [18, 18, 18, 18])
FLM3 = Truck(name="FLM3", loads=[120e3] * 4, spacings=[1.2, 6.0, 1.2], track=2.0)
FLM2 = tuple(
    Truck(name=f"frequent lorry {n}", loads=[1e3 * kn for kn in loads], spacings=gaps, track=2.0)
    for n, (loads, gaps) in enumerate(
        [
            ((90, 190), (4.5,)),
            ((80, 140, 140), (4.2, 1.3)),
            ((90, 180, 120, 120, 120), (3.2, 5.2, 1.3, 1.3)),
            ((90, 190, 140, 140), (3.4, 6.0, 1.8)),
            ((90, 180, 120, 110, 110), (4.8, 3.6, 4.4, 1.3)),
        ],
        1,
    )
)
