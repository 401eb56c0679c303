"""What a weigh-in-motion station recorded, and a summary of it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.traffic.steer_axle import usual_steer_load
from fe_vbi.traffic.trucks import LIGHTEST_TRUCK, Trucks, equivalent_weight
from fe_vbi.units import DAY

_WEIGHT_BIN = 50e3  # N


@dataclass(frozen=True)
class Rejection:
    """A record that was left out: its `line` in the file, and why."""

    line: int
    """The number of its line in the file, from 1."""
    reason: str
    """The first fault that was found."""
    file: str = ""
    """The name of its file, where several were read."""

    @property
    def place(self) -> str:
        """Its line and any file, as messages name them."""
        return f"line {self.line} of {self.file}" if self.file else f"line {self.line}"


@dataclass(frozen=True, eq=False)
class Recording:
    """The accepted vehicles, cars among them, in the order of the file."""

    vehicles: Trucks
    """The vehicles' axle loads and positions."""
    time: Floats | None
    """Seconds from the earliest record, if the file has times."""
    clock_step: float
    """The times' resolution where it is a minute or coarser, s; otherwise 0."""
    speed: Floats
    """Each vehicle's speed in m/s; NaN where it was not recorded."""
    lane: Ints
    """Each vehicle's lane, as an index into `lanes`."""
    lanes: tuple[str, ...]
    """The names of the file's lanes."""
    rejected: tuple[Rejection, ...]
    """The records that were left out."""
    columns_used: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For each matter, such as "lane", the headings of the columns that gave it."""
    columns_ignored: tuple[str, ...] = ()
    """The headings of the other columns."""

    @property
    def reading(self) -> str:
        """Which columns were used for what, and which were ignored, in words."""
        used = [
            f"{role}: {', '.join(names) if len(names) < 4 else f'{names[0]} to {names[-1]}'}"
            for role, names in self.columns_used.items()
        ]
        return "; ".join([*used, f"ignored: {', '.join(self.columns_ignored) or 'none'}"])

    @cached_property
    def truck_rows(self) -> Ints:
        """Which vehicles are trucks: those over 3.5 t."""
        # The margin keeps a vehicle of exactly 3.5 t out, whatever the rounding of its units.
        return np.flatnonzero(self.vehicles.weights > LIGHTEST_TRUCK * (1 + 1e-9))

    @cached_property
    def gaps(self) -> Floats:
        """The time from each vehicle to the next, s."""
        return np.empty(0) if self.time is None else np.diff(np.sort(self.time))

    @property
    def outages(self) -> Floats:
        """Each gap of over a day, s: the station is taken to have been off."""
        return self.gaps[self.gaps > DAY]

    @property
    def days(self) -> float | None:
        """For how many days the station was recording, if that can be told."""
        working = self.gaps[self.gaps <= DAY]
        if not self.clock_step and not working.any():
            return None
        # Each spell of recording lasts one gap, or one step of the clock, beyond its last vehicle.
        beyond = self.clock_step or working.mean()
        return float(working.sum() + beyond * (len(self.outages) + 1)) / DAY

    @property
    def trucks_per_day(self) -> float | None:
        """The trucks a day in all lanes together, if the file has times."""
        return len(self.truck_rows) / self.days if self.days else None

    def to_json(self) -> dict[str, Any]:
        """Counts, the trucks' weights by class and in a histogram, and the rejected records."""
        rows = self.truck_rows
        weights, kind = self.vehicles.weights[rows], self.vehicles.kind[rows]
        steer = usual_steer_load(self.vehicles)
        in_lane = np.bincount(self.lane[rows], minlength=len(self.lanes))
        return {
            "vehicles": len(self.vehicles),
            "trucks": len(rows),
            "equivalent_weight_kn": equivalent_weight(weights) / 1e3 if len(rows) else None,
            "heaviest_kn": float(self.vehicles.weights.max()) / 1e3,
            "days": self.days,
            "trucks_per_day": self.trucks_per_day,
            "lanes": [
                {"number": number, "name": name, "trucks": int(count)}
                for number, (name, count) in enumerate(zip(self.lanes, in_lane, strict=True), 1)
            ],
            "classes": [
                {
                    "name": self.vehicles.classes[index],
                    "trucks": int((kind == index).sum()),
                    "equivalent_weight_kn": equivalent_weight(weights[kind == index]) / 1e3,
                }
                for index in np.unique(kind)
            ],
            "weight_histogram": _histogram(weights),
            "rejected_by_reason": dict(Counter(r.reason for r in self.rejected).most_common()),
            "rejected": [
                {"line": r.line, "reason": r.reason} | ({"file": r.file} if r.file else {})
                for r in self.rejected
            ],
            "steer_axle_kn": steer and steer / 1e3,
            "columns_used": {role: list(names) for role, names in self.columns_used.items()},
            "columns_ignored": list(self.columns_ignored),
        }


def _histogram(weights: Floats) -> list[dict[str, float]]:
    counts = np.bincount((weights / _WEIGHT_BIN + 1e-9).astype(int))
    width = _WEIGHT_BIN / 1e3
    return [
        {"from_kn": index * width, "to_kn": (index + 1) * width, "trucks": int(count)}
        for index, count in enumerate(counts)
    ]
