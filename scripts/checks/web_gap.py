"""Web gaps, beside whole bridges of twenty-node bricks in CalculiX.

The first bridge's figures come from an independent model of 123,222 nodes. Those of the others come
from scripts/web_gap_bricks.py. No constant of the product was fitted to any of them.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from checks import Comparison
from fe_vbi.analysis.basis import build_basis
from fe_vbi.bridge import Location
from fe_vbi.bridge.girder.layout import Layout
from fe_vbi.bridge.girder.table import GirderBridge

WHEEL, PATCH = 70e3, 0.4  # N, and the side of its footprint in m
THRESHOLD_MPA = 69
BRICKS = "Bricks in CalculiX"
SLOW = True


class Case(NamedTuple):
    """Two wheels at midspan, and what the bricks give at the gap of girder 1 there."""

    name: str
    bridge: dict[str, Any]
    wheels: tuple[float, float]
    bricks: tuple[float, ...]
    """Hot spots in MPa, left then right, at the plates' end and then at the flange. Then the gap's
    movement in mm, and the force in kN of the diagonal from the girder's top."""


def bridge(span: float, web: list[float], gap: dict[str, Any], frames: dict[str, Any]) -> dict:
    return {
        "spans": [span],
        "girders": 3,
        "spacing": 2.7,
        "overhang": 0.9,
        "deck": {"thickness": 0.2},
        "web": {"depth": web[0], "thickness": web[1]},
        "top_flange": {"width": 0.35, "thickness": 0.025},
        "bottom_flange": {"width": 0.4, "thickness": 0.03},
        "stiffeners": {"thickness": 0.012, "width": 0.15} | gap,
        "cross_frames": {"count": 1, "area": 0.0019} | frames,
        "bearings": [{"x": "free"}, {"supports": 1, "girders": 2, "x": "fixed"}],
        "modes": 1,
        "tyre_footprint": [PATCH, PATCH],
    }


CASES = [
    Case(
        "60 mm on a 10 mm web",
        bridge(20, [1.2, 0.01], {"web_gap": 0.06}, {"count": 3, "top_offset": 0.16}),
        (1.5, 3.5),
        (192.0, -195.3, -134.0, 132.2, 0.1245, 10.28),
    ),
    Case(
        "100 mm on a 16 mm web",
        bridge(14, [0.9, 0.016], {"web_gap": 0.1, "thickness": 0.02}, {"top_offset": 0.3}),
        (1.5, 3.5),
        (79.66, -82.33, -60.71, 59.43, 0.07599, 13.46),
    ),
    Case(
        "30 mm on a 12 mm web",
        bridge(12, [1.0, 0.012], {"web_gap": 0.03, "thickness": 0.01}, {"top_offset": 0.07}),
        (2.7, 4.7),
        (91.98, -89.59, -86.51, 87.71, 0.02529, 10.83),
    ),
    Case(
        "300 mm on a 12 mm web",
        bridge(16, [1.5, 0.012], {"web_gap": 0.3}, {"top_offset": 0.4}),
        (1.5, 3.5),
        (57.45, -60.56, -22.08, 20.36, 0.2324, 2.152),
    ),
    Case(
        "60 mm, with a wheel above it",
        bridge(12, [1.2, 0.01], {"web_gap": 0.06}, {"top_offset": 0.16}),
        (0.0, 2.0),
        (33.51, -63.36, -44.46, 26.74, 0.0379, 2.672),
    ),
    Case(
        "50 mm at the bottom flange",
        bridge(14, [1.0, 0.012], {"web_gap": 0.05, "gap_at": "bottom"}, {"bottom_offset": 0.15}),
        (1.5, 3.5),
        (-1.242, -3.802, -1.743, 0.9079, -0.002617, 20.68),
    ),
]


def ours(case: Case) -> list[float]:
    """What the product gives for `bricks`."""
    table = GirderBridge(**case.bridge)
    layout, gap = Layout(table), table.stiffeners.web_gap
    x, depth = layout.length / 2, layout.depth(0, 0.0)
    heights = (depth - gap, depth) if "top" in layout.gap_flanges else (gap, 0.0)
    toe = {"hot_spot": True, "direction": "z", "group": "girder 1 web"}
    places = [
        toe | {"point": [x, 0, layout.web_top - depth + height], "face": face}
        for height in heights
        for face in ("left", "right")
    ]
    sway = {"girder": 1, "x": x, "at": "web", "quantity": "deflection", "direction": "y"}
    places += [sway | {"height": height} for height in heights]
    places.append({"girder": 1, "x": x, "at": "diagonal", "quantity": "axial force"})
    basis = build_basis(table, [Location(name=str(n), **keys) for n, keys in enumerate(places)])
    loaded = sum(WHEEL * basis.track(y).influence_at(np.array([x]))[0] for y in case.wheels)
    return [*loaded[:4] / 1e6, (loaded[4] - loaded[5]) * 1e3, loaded[6] / 1e3]


def comparisons(shared: Path | None) -> Iterator[Comparison]:
    # The limits are what a sound shell model of a gap can meet.
    *at_top, at_bottom = CASES
    errors = np.abs([np.divide(ours(case), case.bricks) - 1 for case in at_top])
    for bridges, rows in ((CASES[0].name, errors[:1]), ("30 to 300 mm, four bridges", errors[1:])):
        for what, which, limit in (
            ("hot spots at the plates' end", slice(0, 2), 0.15),
            ("hot spots at the flange", slice(2, 4), 0.20),
            ("its movement", 4, 0.12),
            ("the diagonal's force", 5, 0.08),
        ):
            yield Comparison(f"Web gap of {bridges}: {what}", BRICKS, rows[:, which].max(), limit)
    # On a straight bridge the bottom flange follows the plates, and leaves almost no stress.
    error = np.abs(np.subtract(ours(at_bottom), at_bottom.bricks))[:4].max() / THRESHOLD_MPA
    what = f"Web gap of {at_bottom.name}: hot spots, as a share of category C's threshold"
    yield Comparison(what, BRICKS, error, 0.1)
