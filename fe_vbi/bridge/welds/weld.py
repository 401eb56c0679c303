"""One weld of a structure, and the spots on it where a crack could start."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from fe_vbi.arrays import Floats
from fe_vbi.bridge.gauge import Reading
from fe_vbi.bridge.kinds import Sizes


@dataclass(frozen=True, eq=False)
class Spot:
    """One stress at a weld, such as that at its left end."""

    name: str
    """What a detail's `spot` calls it. Spots along a continuous weld share a name."""
    point: Floats
    """Its x, y and z in the model's axes, in m."""
    read: Callable[[], Iterable[Reading]]
    """Gives the readings whose sum is the stress in Pa, on the gross section. It is called only
    when the spot is wanted."""
    sizes: Sizes = field(default_factory=Sizes)


@dataclass(frozen=True, eq=False)
class Weld:
    """One entry of the inventory, which is judged at the worst of its `spots`."""

    kind: str
    """One of `KINDS`."""
    spots: tuple[Spot, ...]
    part: str
    """What it is on, such as "bottom flange", "web" or "diagonal"."""
    girder: int = 0
    """Counted from 1, or 0 where unknown. A cross-frame's is the girder that its bay begins at."""
    runs_along: bool = False
    """Whether it is continuous, so that its spots are places along the bridge."""
    anchor: Floats | None = None
    """The point that gives its x, if not its spot: for a member, where its frame begins."""
    covers: frozenset[tuple[int, int]] = frozenset()
    """The joints and beams, each by its two nodes, that this weld keeps off the unclassified
    list."""
