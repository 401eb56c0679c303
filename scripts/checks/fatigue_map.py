"""The fatigue map beside details at the same places, whose stresses come by another route.

A detail has an adjoint influence surface and is summed inside the coupling loop. The map loads the
model at each position of a wheel, and rebuilds each history from the wheel forces.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import fe_vbi
from checks import Comparison
from checks.bridges import small_bridge, worst_ratio

SLOW = True
# Without a threshold or a cut-off, so that every element has damage to compare.
CURVE = {"range": "71 MPa", "slope": 3, "knee_cycles": 5e6, "second_slope": 5}


def two_trucks(**bridge: Any) -> fe_vbi.Project:
    """Trucks that meet on a small, rough bridge."""
    other = {"vehicle": "HS20-44", "speed": 15, "lane_centre": 3.9, "direction": -1, "delay": 0.4}
    return fe_vbi.Project(
        bridge=small_bridge(**bridge),
        details=[{"name": "flange", "girder": 2, "x": 6, "category": CURVE}],
        road={"iso_class": "B", "seed": 3, "samples": 3},
        traffic={
            "vehicle": "HS20-44",
            "speed": 22,
            "lane_centre": 0.9,
            "trucks_per_day": 500,
            "others": [other],
        },
    )


def comparisons(shared: Path | None) -> Iterator[Comparison]:
    project = two_trucks(skew="25 deg", radius="80 m")
    found = fe_vbi.fatigue_map(fe_vbi.run(project))
    # A strut between two fixed bearings has no stress, and so no relative error.
    elements = np.union1d(found.hot_spots, np.flatnonzero(found.max_range)[::17])
    places = [found.location(element, str(element)) for element in elements]
    added = [place.model_dump(exclude_defaults=True) | {"category": CURVE} for place in places]
    details = fe_vbi.run(project.replace(details=[*project.details, *added])).details[1:]
    against = f"Details at {len(details)} of its elements (skewed, curved, two trucks)"
    # Only rounding separates them, and where the free vibration is cut.
    for what, ours, theirs in (
        ("static range", found.static_range, [detail.static_range for detail in details]),
        ("largest range", found.max_range, [detail.max_range for detail in details]),
        ("life", found.life_years, [detail.sn_life_years for detail in details]),
    ):
        yield Comparison(f"Fatigue map: {what}", against, worst_ratio(ours[elements], theirs), 1e-6)
