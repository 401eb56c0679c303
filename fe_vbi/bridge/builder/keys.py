"""The keys of every bridge that the builder meshes, its road axes, and its list of parts."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.basis import Alignment
from fe_vbi.bridge.base import BridgeTable, support_stations
from fe_vbi.bridge.builder import parts
from fe_vbi.bridge.materials import MaterialTable, Skew, Spans
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, OneOrMore


@dataclass(frozen=True, eq=False)
class RoadAxes:
    """Converts between places (station, y, z) and the model's axes, all in m.

    A station is an x on the line y = 0, carried across the bridge parallel to the supports.
    """

    supports: Floats
    skew: tuple[float, ...]
    alignment: Alignment

    @property
    def length(self) -> float:
        return float(self.supports[-1])

    def x(self, station: Any, y: Any) -> Floats:
        """Road x at a station and an offset y."""
        slopes = np.tan(np.resize(self.skew, len(self.supports)))
        return station + y * np.interp(station, self.supports, slopes)

    def to_model(self, places: Floats) -> Floats:
        """The points (..., 3) of the model, from their stations, y and z."""
        road = np.stack([self.x(places[..., 0], places[..., 1]), places[..., 1]], axis=-1)
        return np.concatenate([self.alignment.to_plan(road), places[..., 2:]], axis=-1)

    def to_place(self, points: Floats) -> Floats:
        """The station, y and z of points (..., 3) of the model."""
        x, y = np.moveaxis(self.alignment.to_road(points[..., :2]), -1, 0)
        station = x - self.x(0.0, y)
        for low, high in pairwise(self.supports):
            start, end = self.x(low, y), self.x(high, y)
            station = np.where(
                x >= start, low + (high - low) * (x - start) / (end - start), station
            )
        beyond = x - self.x(self.length, y)
        station = np.where(beyond > 0, self.length + beyond, station)
        return np.stack([station, y, points[..., 2]], axis=-1)


class BuiltKeys(BridgeTable):
    """The alignment, the steel and the mesh."""

    spans: Spans
    """The length of each span, in m, along y = 0."""
    skew: Annotated[tuple[Skew, ...], OneOrMore, Field(min_length=1)] = (0.0,)
    """The angle of the supports from square, up to 70°: one value, or one for each support. When it
    is positive, a support is further along x on the left. By default there is none."""
    radius: Annotated[float, Measure("m", -1e12, 1e12, "200 m")] | None = None
    """The radius of the line y = 0 in plan, in m. When it is positive, the road turns left. By
    default the road is straight."""
    steel: MaterialTable = Field(default_factory=MaterialTable)
    """The material of every part that is given no other. By default structural steel."""
    mesh_size: parts.ElementSize | None = None
    """The longest side of an element, in m. By default the lesser of 0.5 m and a thirtieth of the
    longest span. Elements are smaller at each listed detail."""
    refine: Annotated[tuple[parts.Refinement, ...], OneOrMore] = ()
    """Zones of smaller elements; by default there is none."""

    @model_validator(mode="after")
    def _alignment_fits(self) -> Self:
        if len(self.skew) not in (1, len(self.spans) + 1):
            raise InputError(f"give one skew, or one for each of {len(self.spans) + 1} supports")
        if self.radius is not None and sum(self.spans) > 1.4 * np.pi * abs(self.radius):
            raise InputError("the radius is too small for the spans. Leave it out if straight")
        return self

    @cached_property
    def road(self) -> RoadAxes:
        supports = support_stations(self.spans)
        return RoadAxes(supports, self.skew, Alignment(1 / self.radius if self.radius else 0.0))

    @property
    def element_size(self) -> float:
        return self.mesh_size or min(0.5, max(self.spans) / 30)


@dataclass(eq=False)
class PartList:
    """All that is to be meshed."""

    plates: list[parts.Plate] = field(default_factory=list)
    cross_plates: list[parts.CrossPlate] = field(default_factory=list)
    members: list[parts.Member] = field(default_factory=list)
    supports: list[parts.Support] = field(default_factory=list)
    ties: list[parts.Tie] = field(default_factory=list)
    masses: list[parts.LineMassAt] = field(default_factory=list)
    refine: list[parts.Refinement] = field(default_factory=list)
    open_deck: parts.OpenDeck | None = None

    @property
    def names(self) -> list[str]:
        named: list[Any] = [*self.plates, *self.cross_plates, *self.members]
        return list(dict.fromkeys(part.name for part in named))
