"""The [stream] table: real or simulated traffic, in place of one repeated passage."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from fe_vbi.codes.trucks import FATIGUE_TRUCK, FLM3, MOST_KINDS, Truck
from fe_vbi.errors import InputError
from fe_vbi.files.paths import ProjectPaths, each_path
from fe_vbi.files.wim import WimOptions
from fe_vbi.inputs import Measure, choose, one_of
from fe_vbi.traffic.effects import WeightLimit
from fe_vbi.traffic.fleets import NAMED_FLEETS
from fe_vbi.traffic.flow import Flow, Share
from fe_vbi.vehicles.suspensions import SUSPENSIONS

_LOAD_MODELS = {"FLM3": FLM3, "AASHTO fatigue truck": FATIGUE_TRUCK}


class StreamTruck(Truck):
    """One kind of truck in a simulated stream. Its `name` is its class."""

    share: Share = 1.0
    """This truck's share of the fleet, by default 1. The shares need not add up to 1."""


class Overload(Truck):
    """An exceptional truck, whose one passage is set against the stream."""

    lane: Annotated[int, Field(ge=1)] = 1
    """The lane that the truck takes, counted from 1. By default the first."""


def _fleet(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    lorries, shares = NAMED_FLEETS[choose(value, NAMED_FLEETS, "fleet")]
    return [
        StreamTruck(name=name, loads=loads, spacings=spacings, track=FLM3.track, share=share)
        for (name, loads, spacings), share in zip(lorries, shares, strict=True)
    ]


def _load_model(value: Any) -> Any:
    is_name = isinstance(value, str)
    return _LOAD_MODELS[choose(value, _LOAD_MODELS, "load model")] if is_name else value


class Stream(WimOptions, Flow):
    """Trucks from a weigh-in-motion `file`, or simulated from a `fleet`."""

    file: ProjectPaths | None = None
    """Weigh-in-motion records: a table, MON, FHWA W or NSWD, zipped or not; or a list of such
    files, which may overlap. Vehicles up to 3.5 t are left out."""
    fleet: Annotated[
        tuple[StreamTruck, ...], BeforeValidator(_fleet), Field(max_length=MOST_KINDS)
    ] = ()
    """The trucks of a simulated stream: "FLM4 long distance", "FLM4 medium distance", "FLM4 local",
    or a list of trucks."""
    trucks_per_day: Annotated[float, Measure("", 1e-2, 1e6, "2000")] | None = None
    """The trucks a day in all lanes together. By default as the file recorded; a `fleet` needs
    it."""
    days: Annotated[float, Measure("day", 1e-4, 36_500, "7 days")] | None = None
    """The days of traffic to simulate, by default 1. With a `file`, giving this draws random
    traffic from its trucks instead of replaying them."""
    impact_factor: Annotated[float, Measure("", 1, 3, "1.15")] | None = None
    """A factor on the static effect, in place of the dynamics. By default every truck is driven
    over the road and coupled to the bridge."""
    suspension: Annotated[str, one_of(*SUSPENSIONS)] = "leaf"
    """The suspension of every truck in a dynamic stream, by default "leaf"."""
    weight_limit: WeightLimit | None = None
    """A new weight limit to assess."""
    overloads: Annotated[tuple[Overload, ...], Field(max_length=1000)] = ()
    """Exceptional trucks to assess."""
    load_model: Annotated[Truck | None, BeforeValidator(_load_model)] = None
    """A truck to calibrate against the stream, in the first lane, over the details' influence
    lines: "FLM3", "AASHTO fatigue truck", or a table of loads and spacings."""

    @property
    def files(self) -> tuple[Path, ...]:
        """The weigh-in-motion files: none, one or several."""
        return each_path(self.file)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (not self.fleet):
            raise InputError('give either file, or fleet such as "FLM4 long distance"')
        if self.fleet and self.trucks_per_day is None:
            raise InputError("a fleet needs trucks_per_day")
        if self.fleet and not any(truck.share for truck in self.fleet):
            raise InputError("at least one truck of the fleet needs a share above zero")
        if self.fleet and self.lanes[0].recorded:
            raise InputError("`recorded` picks a lane of a file, and there is no file")
        if self.fleet and (keys := sorted(self.model_fields_set & set(WimOptions.model_fields))):
            raise InputError(f"`{keys[0]}` says how a file is written, and there is no file")
        for overload in self.overloads:
            if overload.lane > len(self.lanes):
                raise InputError(
                    f'"{overload.name}" takes lane {overload.lane}, but there are {len(self.lanes)}'
                )
        return self
