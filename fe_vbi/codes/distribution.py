"""The share of a truck that one steel girder under a concrete deck carries, by the AASHTO codes.

Every factor is in trucks, not wheel lines.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.codes.formulas import term
from fe_vbi.codes.lanes import truck_centres, worst_lanes
from fe_vbi.codes.site import Girders
from fe_vbi.units import FOOT


class Factor(NamedTuple):
    """A distribution factor, the rule that gave it, and that rule as a step's formula."""

    value: float
    rule: str
    formula: str = ""
    is_recalled: bool = False


_KG_DEFINITION = (
    "Kg = n (I + A eg²) of the girder's plates at the detail, without cover plates; n is the "
    "ratio of the moduli, and eg runs to the middle of the slab (0 without studs); L is in feet "
    "and the rest in inches"
)
_ONE_LANE_PRESENCE = 1.2  # built into the LRFD formulas, and left out for fatigue


@dataclass(frozen=True)
class Placing:
    """Where trucks may stand: between the kerbs of `roadway`, their wheels `clearance` away."""

    roadway: tuple[float, float]
    track: float = 6 * FOOT
    clearance: float = 2 * FOOT
    lane_width: float = 12 * FOOT

    def centres(self, kinks: Floats) -> Floats:
        return truck_centres(self.roadway, self.track, self.clearance, kinks)


def lever_rule(
    girders: Girders, placing: Placing, presence: Sequence[float] | None = None
) -> Factor:
    """The girder's reaction with the deck hinged over each girder, for the worst truck position.

    With `presence` factors, the worst of any number of loaded lanes.
    """
    centres = placing.centres(girders.lines)
    wheels = np.array([_hinged_share(girders, centres + s * placing.track / 2) for s in (-1, 1)])
    shares = wheels.mean(axis=0)
    if presence is None:
        left, right = map(term, wheels[:, shares.argmax()])
        rule = "lever rule: the mean of the two wheels' shares"
        return Factor(float(shares.max()), rule, f"({left} + {right}) / 2")
    worst = worst_lanes(centres, shares, placing.roadway, placing.lane_width, presence)
    return Factor(worst[0], f"lever rule, with {worst[1]} loaded")


def _hinged_share(girders: Girders, y: Floats) -> Floats:
    """The share of a wheel at each offset `y` that the girder takes, with the deck hinged."""
    lines = girders.lines
    reactions = (np.arange(len(lines)) == girders.index).astype(float)
    bay = np.searchsorted(lines[1:-1], y)  # an overhang is part of the outer bay
    return reactions[bay] + np.diff(reactions)[bay] * (y - lines[bay]) / np.diff(lines)[bay]


def rigid_section(girders: Girders, placing: Placing) -> Factor:
    """R = 1/N + x e / Σx² for one truck on a cross-section that turns rigidly (C4.6.2.2.2d)."""
    middle = girders.lines.mean()
    x = girders.lines - middle
    x_girder = x[girders.index]
    e = max(placing.centres(np.empty(0)) - middle, key=lambda offset: x_girder * offset)
    squares = " + ".join(f"{term(offset, 'm')}^2" for offset in np.abs(x))
    formula = f"1 / {len(x)} + {term(x_girder, 'm')} × {term(e, 'm')} / ({squares})"
    rule = "rigid cross-section, 1/N + x e / Σx²"
    return Factor(float(1 / len(x) + x_girder * e / (x @ x)), rule, formula, True)


def _feet(length: float) -> str:
    """A length in feet, as a fixed quantity in a formula."""
    return term(length * FOOT, "m")


def lrfd_factor(girders: Girders, placing: Placing, span: float, shear: bool = False) -> Factor:
    """LRFD 4.6.2.2 for one lane, without the multiple presence factor or a skew correction."""
    s, length, stiffness = girders.spacing / FOOT, span / FOOT, girders.stiffness_term
    lever = lever_rule(girders, placing)
    if girders.exterior:
        return max(lever, rigid_section(girders, placing)) if girders.braced else lever
    if s > 16 + 1e-9 or (shear and len(girders.lines) < 4):
        return lever
    if shear:
        value, rule = 0.36 + s / 25, "(0.36 + S/25 ft) / 1.2"
        numbers = f"0.36 + {_feet(s)} / {_feet(25)}"
    else:
        value = 0.06 + (s / 14) ** 0.4 * (s / length) ** 0.3 * stiffness**0.1
        rule = "(0.06 + (S/14 ft)^0.4 (S/L)^0.3 (Kg/12 L ts³)^0.1) / 1.2, where "
        rule += (
            _KG_DEFINITION
            if girders.is_from_plates
            else "Kg/12 L ts³ is check.stiffness_term, or else 1"
        )
        numbers = (
            f"0.06 + ({_feet(s)} / {_feet(14)})^0.4 × ({_feet(s)} / {_feet(length)})^0.3 "
            f"× {term(stiffness)}^0.1"
        )
    if s < 3.5 - 1e-9 or not 20 - 1e-9 <= length <= 240 + 1e-9:
        rule += "; outside the formula's range (S from 3.5 ft, L from 20 to 240 ft)"
    formula = Factor(value / _ONE_LANE_PRESENCE, rule, f"({numbers}) / {_ONE_LANE_PRESENCE}")
    return min(formula, lever) if len(girders.lines) == 3 else formula


def standard_factor(
    girders: Girders, placing: Placing, presence: Sequence[float] | None = None
) -> Factor:
    """Standard Specifications, 3.23.2: for one lane, or for several if `presence` is given."""
    s = girders.spacing / FOOT
    lever = lever_rule(girders, placing, presence)
    divisor, widest = (14, 10) if presence is None else (11, 14)
    if s > widest + 1e-9:
        return lever
    interior = Factor(s / divisor, f"S/{divisor} ft", f"{_feet(s)} / {_feet(divisor)}")
    if not girders.exterior:
        return interior
    if presence is None or len(girders.lines) < 4:
        return lever
    formula = f"{_feet(s)} / ({_feet(8)} + {_feet(s)} / 2)"
    least = interior if s <= 6 else Factor(s / (8 + s / 2), "S/(8 ft + S/2)", formula)
    return max(lever, least._replace(is_recalled=True))
