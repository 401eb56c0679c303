"""How trucks use the road: its lanes, and their speeds, spacing and wander."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, Position, Speed, Table

Share = Annotated[float, Measure("", 0, 1e9, "85 %")]


class Lane(Table):
    """One lane of a stream."""

    centre: Position
    """The y of its centre line."""
    direction: Literal[1, -1] = 1
    """1 towards greater x, −1 the other way."""
    share: Share | None = None
    """Its share of the simulated trucks. By default the lanes are equal, or as recorded."""
    recorded: Annotated[int, Field(ge=1)] | None = None
    """The file's lane that runs here, by the number that `fe-vbi traffic` gives it. By default
    the file's lanes are taken in order."""


class Flow(Table):
    """How trucks use the road."""

    lanes: Annotated[tuple[Lane, ...], Field(min_length=1, max_length=16)]
    """The lanes that carry trucks."""
    speed: Speed = 80 / 3.6
    """The mean speed of simulated trucks, and of recorded ones that have none."""
    speed_cov: Annotated[float, Measure("", 0, 0.3, "10 %")] = 0.1
    """The coefficient of variation of the trucks' speeds."""
    wander: Annotated[float, Measure("m", 0, 1, "0.1 m")] = 0.1
    """The standard deviation of a truck's place across its lane; it strays up to three times
    this. The default is that of the distribution in EN 1991-2."""
    least_gap: Annotated[float, Measure("s", 0.05, 600, "1 s")] = 1.0
    """The least time from a truck's last axle to the next truck in its lane, where the arrivals
    are simulated."""
    hourly_shares: Annotated[tuple[Share, ...], Field(min_length=24, max_length=24)] | None = None
    """How a day's simulated trucks are shared among its 24 hours. By default evenly."""
    seed: Annotated[int, Field(ge=0)] = 1
    """Fixes the random arrivals, speeds and wander."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for key in ("share", "recorded"):
            if len({getattr(lane, key) is None for lane in self.lanes}) > 1:
                raise InputError(f"give `{key}` for every lane or for none")
        if all(lane.share == 0 for lane in self.lanes):
            raise InputError("at least one lane needs a share above zero")
        if self.hourly_shares is not None and not any(self.hourly_shares):
            raise InputError("at least one of hourly_shares must be above zero")
        numbers = [lane.recorded for lane in self.lanes if lane.recorded]
        if len(set(numbers)) < len(numbers):
            raise InputError("two lanes have the same `recorded` number")
        return self
