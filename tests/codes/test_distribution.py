import itertools

import numpy as np
import pytest

from fe_vbi.codes.distribution import (
    Placing,
    lever_rule,
    lrfd_factor,
    rigid_section,
    standard_factor,
)
from fe_vbi.codes.lanes import design_lanes, truck_centres, worst_lanes
from fe_vbi.codes.site import Girders
from fe_vbi.errors import InputError
from fe_vbi.units import FOOT

PRESENCE = (1, 1, 0.9, 0.75)


def section(spacing, index, count=5, kerb=2.0, **more):
    """Girders and a roadway whose kerbs are `kerb` outside them, in feet."""
    girders = Girders(spacing * FOOT * np.arange(count), index, **more)
    return girders, Placing((-kerb * FOOT, (spacing * (count - 1) + kerb) * FOOT))


def test_interior_formula():
    # S/14 = 1 and S/L = 0.1: (0.06 + 0.1^0.3 × 2^0.1) / 1.2.
    factor, *_ = lrfd_factor(*section(14, 2, stiffness_term=2), 140 * FOOT)
    assert factor == pytest.approx(0.49763, abs=1e-5)
    assert lrfd_factor(*section(10, 2), 30, shear=True)[0] == pytest.approx(0.76 / 1.2)


def test_a_span_outside_the_formula_is_said_to_be():
    assert "outside" in lrfd_factor(*section(8, 2), 300 * FOOT)[1]
    assert "outside" not in lrfd_factor(*section(8, 2), 240 * FOOT)[1]


@pytest.mark.parametrize("index", [0, 4])
def test_exterior_lever_rule(index):
    # Wheels 1 ft outside and 5 ft inside the girder: (11/10 + 5/10) / 2.
    assert lever_rule(*section(10, index, kerb=3)).value == pytest.approx(0.8)


def test_braced_exterior_girder_takes_at_least_the_rigid_share():
    girders, placing = section(5, 0, count=4, kerb=0)
    assert rigid_section(girders, placing).value == pytest.approx(1 / 4 + 7.5 * 2.5 / 125)
    assert lrfd_factor(girders, placing, 30)[0] == pytest.approx(0.4)
    assert lrfd_factor(*section(5, 0, count=4, kerb=0, braced=False), 30)[0] == pytest.approx(0.3)


def test_standard_factors_change_to_the_lever_rule_on_wide_spacings():
    assert standard_factor(*section(10, 2))[0] == pytest.approx(10 / 14)
    assert standard_factor(*section(12, 2))[0] == pytest.approx(1 - 3 / 12)
    assert standard_factor(*section(14, 2), PRESENCE)[0] == pytest.approx(14 / 11)
    # Two trucks, with wheels 2 ft and 8 ft each side of the girder.
    assert standard_factor(*section(15, 2), PRESENCE)[0] == pytest.approx(2 - 10 / 15)


@pytest.mark.parametrize(
    ("feet", "count", "width"), [(10, 1, 10), (19, 1, 12), (20, 2, 10), (24, 2, 12), (47, 3, 12)]
)
def test_design_lanes(feet, count, width):
    assert design_lanes((0, feet * FOOT), 12 * FOOT) == pytest.approx((count, width * FOOT))


@pytest.mark.parametrize("seed", range(5))
def test_lane_search_equals_trying_every_arrangement(seed):
    centres = np.arange(5.0, 36)
    effects = np.random.default_rng(seed).normal(1, 1, len(centres))
    in_lane = {edge: effects[edge : edge + 3].max() for edge in range(29)}
    expected = max(
        PRESENCE[count - 1] * sum(in_lane[edge] for edge in edges)
        for count in (1, 2, 3)
        for edges in itertools.combinations(in_lane, count)
        if (np.diff(edges) >= 12).all()
    )
    assert worst_lanes(centres, effects, (0, 40), 12, PRESENCE)[0] == pytest.approx(expected)


def test_a_roadway_narrower_than_the_truck_is_refused():
    with pytest.raises(InputError, match="too narrow"):
        truck_centres((0, 1.5), 1.8, 0.6, np.empty(0))
