"""Fleets: the trucks that a road carries, and the share of each."""

from dataclasses import dataclass

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.inputs import choose
from fe_vbi.traffic.trucks import USUAL_TRACK, Trucks

# Fatigue Load Model 4 of EN 1991-2: each lorry's name, axle loads (N) and spacings (m).
FLM4_LORRIES: tuple[tuple[str, tuple[float, ...], tuple[float, ...]], ...] = (
    ("lorry 1", (70e3, 130e3), (4.5,)),
    ("lorry 2", (70e3, 120e3, 120e3), (4.2, 1.3)),
    ("lorry 3", (70e3, 150e3, 90e3, 90e3, 90e3), (3.2, 5.2, 1.3, 1.3)),
    ("lorry 4", (70e3, 140e3, 90e3, 90e3), (3.4, 6.0, 1.8)),
    ("lorry 5", (70e3, 130e3, 90e3, 80e3, 80e3), (4.8, 3.6, 4.4, 1.3)),
)
FLM4_SHARES = {
    "long distance": (0.20, 0.05, 0.50, 0.15, 0.10),
    "medium distance": (0.40, 0.10, 0.30, 0.15, 0.05),
    "local": (0.80, 0.05, 0.05, 0.05, 0.05),
}
NAMED_FLEETS = {f"FLM4 {mix}": (FLM4_LORRIES, shares) for mix, shares in FLM4_SHARES.items()}


@dataclass(frozen=True, eq=False)
class Fleet:
    """`trucks` and their `shares` of the traffic, in any proportion: one row, or one a lane."""

    trucks: Trucks
    """One truck of each kind."""
    shares: Floats
    """Each truck's share of the traffic, of shape (trucks,) or (lanes, trucks)."""


def named_fleet(name: str) -> Fleet:
    """The fleet "FLM4 long distance", "FLM4 medium distance" or "FLM4 local".

    >>> from fe_vbi.traffic import named_fleet
    >>> (named_fleet("FLM4 local").trucks.weights / 1e3).tolist()  # kN
    [200.0, 310.0, 490.0, 390.0, 450.0]
    """
    lorries, shares = NAMED_FLEETS[choose(name, NAMED_FLEETS, "fleet")]
    return Fleet(Trucks.of((*lorry, USUAL_TRACK) for lorry in lorries), np.array(shares))
