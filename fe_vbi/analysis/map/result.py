"""What the fatigue map gives, in SI units."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fe_vbi.analysis.element_field import Readings
from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Basis
from fe_vbi.bridge import Location
from fe_vbi.brief import brief_repr
from fe_vbi.fatigue import SNCurve
from fe_vbi.interaction.motion import WheelPaths
from fe_vbi.plain_json import plain_json
from fe_vbi.units import DAYS_PER_YEAR


@dataclass(frozen=True, eq=False)
class Frames:
    """The whole bridge at some instants of one crossing."""

    time: Floats
    displacement: Floats
    """(frames, points, 3): each node's movement along x, y and z, m."""
    stress: Floats
    """(frames, elements): at mid-thickness along the road (upright in a plate that lies across
    it), or along a beam."""
    wheels: WheelPaths


@dataclass(frozen=True, eq=False)
class FatigueMap:
    """Each steel element's worst stress: that of the face and direction with the most damage.

    Every array but `hot_spots` has an entry for each element.
    """

    basis: Basis
    """The basis of the run that was mapped."""
    curve: SNCurve
    """The S-N curve of every element."""
    passages_per_day: float | None
    """The trucks or trains that cross in a day, or None if that is not known."""
    readings: Readings
    reading: Ints
    """Each element's worst reading, as an index into `readings`."""
    static_range: Floats
    """Pa, under the crawling vehicles. In a stream, under each lane's heaviest truck alone."""
    max_range: Floats
    """The largest stress range of all the passages, Pa."""
    damage: Floats
    """Miner's sum for the mean passage; zero if the life is infinite."""
    hot_spots: Ints
    """The elements at which the damage peaks, worst first, as indices into these arrays."""
    frames: Frames

    def __repr__(self) -> str:
        return brief_repr(self)

    @property
    def cells(self) -> Ints:
        """Each element's index among the geometry's quads, triangles and lines, in that order."""
        return self.readings.cell[self.reading]

    @property
    def points(self) -> Floats:
        """(elements, 3): where the stress is read, in metres in the model's axes."""
        return self.readings.point[self.reading]

    @property
    def life_passages(self) -> Floats:
        """One over the damage, and so possibly infinite."""
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / self.damage

    @property
    def life_years(self) -> Floats:
        """The whole life at today's traffic; NaN if the passages a day are not known."""
        return self.life_passages / (DAYS_PER_YEAR * (self.passages_per_day or np.nan))

    def location(self, element: int, name: str = "hot spot") -> Location:
        """The place of a detail that gives the same stress as the map does in this element."""
        return self.readings.location(int(self.reading[element]), name)

    def to_json(self) -> dict[str, Any]:
        """The "map" of results.json: the category, the number of elements and the hot spots."""
        spots = [
            {
                "location": self.location(element).model_dump(
                    exclude={"name"}, exclude_defaults=True
                ),
                "static_range_mpa": self.static_range[element] / 1e6,
                "max_range_mpa": self.max_range[element] / 1e6,
                "damage_per_passage": self.damage[element],
                "sn_life_years": years,
            }
            for element, years in zip(self.hot_spots, self.life_years[self.hot_spots], strict=True)
        ]
        content = {"category": self.curve.name, "elements": len(self.reading), "hot_spots": spots}
        return plain_json(content)
