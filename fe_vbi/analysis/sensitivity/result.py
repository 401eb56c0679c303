"""What one change of the model does to one detail."""

from dataclasses import dataclass
from typing import Any

from fe_vbi.plain_json import plain_json


@dataclass(frozen=True)
class Sensitivity:
    """What another reasonable choice of model would do to a detail."""

    change: str
    """The change of model in words, such as "bearings that give lengthwise"."""
    life_ratio: float
    """The whole life with the change over that without it, leaving out any threshold."""
    stress_ratio: float
    """The damage-equivalent stress range with the change over that without it."""

    def to_json(self) -> dict[str, Any]:
        return plain_json(vars(self))
