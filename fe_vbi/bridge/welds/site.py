"""Where a weld is, in the engineer's terms."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class WeldSite:
    """The kind and place of a weld, and the spot on it that was read."""

    kind: str
    """The kind of weld, as a detail's `kind` names it."""
    girder: int | None
    """The girder, counted from 1, or None where the model's names do not tell."""
    x: float
    """The distance along the road, in m. On a girder bridge it is measured as a detail's `x` is."""
    part: str | None
    """The part that the weld is on, such as "bottom flange"."""
    spot: str | None
    """Where on the weld the stress is read, such as "left"."""
    point: tuple[float, float, float]
    """The x, y and z of that spot in the model's axes, in m."""
    where: str | None = None
    """For a weld of the inventory: its span and any frame line and bay, as a drawing has them."""

    def to_json(self) -> dict[str, Any]:
        return dict(vars(self))


@dataclass(frozen=True)
class Unclassified:
    """Joints or members that the inventory leaves out, as their roles do not tell their kind."""

    what: str
    """The groups that meet, or the group of the members."""
    count: int
    """The number of separate places where they occur."""
    point: tuple[float, float, float]
    """The x, y and z of one such place in the model's axes, in m."""
