"""A one-truck load model calibrated against a stream, over a set of influence lines.

After Bruls (1990): load effects alone are compared, on one slope, so that the result holds for any
size and category of detail.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.basis import Track
from fe_vbi.errors import InputError
from fe_vbi.fatigue import Spectrum
from fe_vbi.traffic.arrivals import Arrivals, lone_arrival
from fe_vbi.traffic.counting import count_joined
from fe_vbi.traffic.static import histories, place
from fe_vbi.vehicles import Vehicle


@dataclass(frozen=True, eq=False)
class Calibration:
    """A load model beside real traffic. Each array has one entry for each influence line."""

    names: tuple[str, ...]
    """The names of the influence lines."""
    traffic_ranges: Floats
    """The range at the traffic's centre of damage, in the unit of the line times N."""
    traffic_cycles: Floats
    """The cycles of that range, per truck, that do the traffic's damage."""
    model_ranges: Floats
    """The range at the centre of the model's damage, in the same unit."""
    model_cycles: Floats
    """The cycles of that range in one passage."""
    slope: float
    """The slope of the S-N curve on which damage is compared."""

    @property
    def load_factor(self) -> float:
        """The factor on the model's loads that best matches the traffic's ranges."""
        return _geometric_mean(self.traffic_ranges / self.model_ranges)

    @property
    def passages_per_truck(self) -> float:
        """The passages of the factored model that best match the damage of one real truck."""
        return _geometric_mean((self.equal_damage_factors / self.load_factor) ** self.slope)

    @property
    def equal_damage_factors(self) -> Floats:
        """On each line, the factor that gives the traffic's damage in one passage per truck."""
        cycles = self.traffic_cycles / self.model_cycles
        return self.traffic_ranges / self.model_ranges * cycles ** (1 / self.slope)

    @property
    def damage_ratios(self) -> Floats:
        """The calibrated model's damage over the traffic's. Under 1 the model is unsafe."""
        return (
            self.passages_per_truck * (self.load_factor / self.equal_damage_factors) ** self.slope
        )

    @property
    def safe_load_factor(self) -> float:
        """The least factor with which as many passages are unsafe on no line."""
        return self.load_factor / float(self.damage_ratios.min()) ** (1 / self.slope)

    def to_json(self) -> dict[str, Any]:
        """The factors and each line, as plain numbers."""
        columns = {
            "name": list(self.names),
            "traffic_range": self.traffic_ranges.tolist(),
            "traffic_cycles_per_truck": self.traffic_cycles.tolist(),
            "model_range": self.model_ranges.tolist(),
            "equal_damage_factor": self.equal_damage_factors.tolist(),
            "damage_ratio": self.damage_ratios.tolist(),
        }
        rows = zip(*columns.values(), strict=True)
        return {
            "load_factor": self.load_factor,
            "safe_load_factor": self.safe_load_factor,
            "passages_per_truck": self.passages_per_truck,
            "lines": [dict(zip(columns, row, strict=True)) for row in rows],
        }


def calibrate(
    model: Vehicle, arrivals: Arrivals, lines: Mapping[str, Track], slope: float = 3.0
) -> Calibration:
    """Compare `model`, crossing alone towards +x, with a stream on named influence lines."""

    def cycles(stream: Arrivals, line: Track) -> Spectrum:
        if line.influence.shape[1] != 1:
            raise InputError("Each influence line of a calibration must be of one load effect.")
        return count_joined(histories(place(stream, line)), [None], len(stream))[0]

    alone = lone_arrival(model.axle_loads, np.diff([axle.behind for axle in model.axles]))
    real = [cycles(arrivals, line) for line in lines.values()]
    return compare(list(lines), real, [cycles(alone, line) for line in lines.values()], slope)


def compare(
    names: Sequence[str], traffic: Sequence[Spectrum], model: Sequence[Spectrum], slope: float = 3.0
) -> Calibration:
    """From each line's cycles per truck, and per passage of the model."""
    if not names:
        raise InputError("A calibration needs at least one influence line.")
    for name, real, modelled in zip(names, traffic, model, strict=True):
        if not len(real) or not len(modelled):
            raise InputError(f'"{name}" feels nothing of the traffic or of the load model.')
    centres = np.array([[s.damage_centre(slope) for s in spectra] for spectra in (traffic, model)])
    (real_ranges, real_cycles), (ranges, cycles) = centres.transpose(0, 2, 1)
    return Calibration(tuple(names), real_ranges, real_cycles, ranges, cycles, slope)


def _geometric_mean(values: Floats) -> float:
    return float(np.exp(np.log(values).mean()))
