"""Many trucks as plain axle loads and positions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.vehicles import Vehicle, moving_forces, truck_from_axle_loads

# The weight of one kilogram under standard gravity, N, so that files in kg and in lb agree.
KILOGRAM = 9.80665
LIGHTEST_TRUCK = 3500 * KILOGRAM  # N: a vehicle is a truck if it is heavier than this
USUAL_TRACK = 2.0  # m between the wheels of an axle, as in EN 1991-2


@dataclass(frozen=True, eq=False)
class Trucks:
    """Every truck's axles, one truck after another."""

    first: Ints
    """(trucks + 1,): the index of each truck's first axle, and then the number of axles."""
    loads: Floats
    """(axles,): each axle's load, N."""
    behind: Floats
    """(axles,): each axle's distance behind its truck's front axle, m."""
    track: Floats
    """(trucks,): the distance between the wheels of an axle, m."""
    kind: Ints
    """(trucks,): each one's class, as an index into `classes`."""
    classes: tuple[str, ...]
    """The names of the classes."""

    @classmethod
    def of(cls, trucks: Iterable[tuple[str, Sequence[float], Sequence[float], float]]) -> "Trucks":
        """From each truck's class, axle loads, spacings and track."""
        names, loads, spacings, tracks = zip(*trucks, strict=True)
        classes = {name: index for index, name in enumerate(dict.fromkeys(names))}
        return cls(
            first=np.cumsum([0, *map(len, loads)]),
            loads=np.concatenate(loads, dtype=float),
            behind=np.concatenate([np.cumsum([0.0, *gaps]) for gaps in spacings]),
            track=np.array(tracks, dtype=float),
            kind=np.array([classes[name] for name in names]),
            classes=tuple(classes),
        )

    def __len__(self) -> int:
        return len(self.kind)

    @cached_property
    def weights(self) -> Floats:
        """Gross weights, N."""
        return np.add.reduceat(self.loads, self.first[:-1])

    @cached_property
    def lengths(self) -> Floats:
        """Each truck's length from its first axle to its last, m."""
        return self.behind[self.first[1:] - 1]

    def take(self, rows: Ints) -> "Trucks":
        """The trucks at `rows`."""
        counts = np.diff(self.first)[rows]
        first = np.concatenate([[0], counts.cumsum()])
        axles = np.repeat(self.first[rows] - first[:-1], counts) + np.arange(first[-1])
        loads, behind = self.loads[axles], self.behind[axles]
        return Trucks(first, loads, behind, self.track[rows], self.kind[rows], self.classes)

    def vehicle(self, row: int, suspension: str | None = "leaf") -> Vehicle:
        """One truck with its own axle loads: dynamic, or with no `suspension` as plain forces."""
        axles, track = slice(self.first[row], self.first[row + 1]), float(self.track[row])
        loads, spacings = self.loads[axles].tolist(), np.diff(self.behind[axles]).tolist()
        name = self.classes[self.kind[row]]
        if suspension is None:
            return moving_forces(loads, spacings, track, name=name)
        return truck_from_axle_loads(loads, spacings, suspension, track=track, name=name)


def equivalent_weight(weights: Floats, slope: float = 3.0) -> float:
    """The one weight that does the same damage in as many passages: (Σ f·W³)^⅓ (Moses, 1990)."""
    return float(np.mean(weights**slope) ** (1 / slope))
