"""Equivalent cycles per truck passage for design, after Wang, Deng and Shao (2016)."""

from collections.abc import Mapping

from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, choose

ROAD_SURFACE_INDEX = {
    "very good": 0.87,
    "good": 0.87,
    "average": 0.87,
    "poor": 1.23,
    "very poor": 1.65,
}


def wang_cycles(
    span: float | str, road: str | Mapping[str, float], *, rescale: bool = True
) -> float:
    """Cycles a passage: RSI × (1.117 + 0.037 max(0, 22.86 − L)), for a span L in metres.

    RSI is the road surface index. The formula was fitted to simple spans of 10.67 to 36.58 m.
    `road` is a class, or the share of the road's life spent in each class. Shares are rescaled to
    sum to 1. The paper leaves out very poor roads without doing so: `rescale=False` repeats that.
    """
    length = Measure("m", 1, 500, "22.86 m").parse(span)
    shares = {road: 1.0} if isinstance(road, str) else road
    total = sum(shares.values())
    if not total > 0 or min(shares.values()) < 0 or (not rescale and total > 1.001):
        raise InputError("the shares of the road's life must be fractions, not all zero")
    index = sum(
        share * ROAD_SURFACE_INDEX[choose(name, ROAD_SURFACE_INDEX, "road class")]
        for name, share in shares.items()
    )
    return index / (total if rescale else 1.0) * (1.117 + 0.037 * max(0.0, 22.86 - length))
