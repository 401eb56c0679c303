"""Stiffeners as drawings show them: between frames, of two sizes, and cut short in tension."""

import numpy as np
import pytest

from checks.bridges import small_bridge, truck_ranges
from fe_vbi.analysis.basis import build_basis
from fe_vbi.bridge import Location
from fe_vbi.bridge.girder.layout import Layout, uniform_load_moment
from fe_vbi.bridge.welds.find import find_welds
from fe_vbi.errors import InputError

PLATE = {"thickness": 0.012, "width": 0.14}


def two_spans(gap_at, frames=(5, 10, 14, 19)):
    return small_bridge(
        spans=[12, 12],
        stiffeners=PLATE | {"web_gap": 0.05, "gap_at": gap_at},
        cross_frames={"at": frames, "area": 0.0015},
    )


def test_the_moment_under_a_uniform_load_is_that_of_the_tables():
    two, three = np.array([0.0, 8, 16]), np.array([0.0, 10, 20, 30])
    assert uniform_load_moment(two, 8) == pytest.approx(-(8**2) / 8)
    assert uniform_load_moment(two, 6) == pytest.approx(0)
    assert uniform_load_moment(three, 20) == pytest.approx(-10)
    assert uniform_load_moment(three, 15) == pytest.approx(2.5)
    assert uniform_load_moment(two[:2], 4) == pytest.approx(8)


def test_gaps_in_tension_are_on_top_only_near_the_pier():
    bridge = two_spans("tension")
    gaps = [w.spots[0].point for w in find_welds(bridge.structure([])) if w.kind == "web gap"]
    assert len(gaps) == 12
    assert {(round(x), z > -0.5) for x, _, z in gaps} == {
        (5, False),
        (10, True),
        (14, True),
        (19, False),
    }
    assert "top flange, at the frames at x = 10 m, 14 m" in dict(bridge.describe())["Web gaps"]


@pytest.mark.slow
@pytest.mark.parametrize(("flange", "x"), [("top", 14), ("bottom", 5)])
def test_a_gap_in_tension_reads_as_where_all_gaps_are_on_its_flange(flange, x):
    """Each span has one frame, so the other one's gap hardly changes the load on it."""
    gap = [Location(name="gap", kind="web gap", girder=2, x=x, spot="plate toe, left")]
    mixed, alike = (
        truck_ranges(build_basis(two_spans(at, frames=(5, 14)), gap), 1.2)
        for at in ("tension", flange)
    )
    assert mixed == pytest.approx(alike, rel=0.02)


def test_stiffeners_divide_the_lengths_between_frames():
    table = PLATE | {"spacing": 2.2, "between_frames": True, "at": [0.5]}
    bridge = small_bridge(stiffeners=table, cross_frames={"at": [4], "area": 0.0015})
    assert sorted(set(Layout(bridge).stiffened(0))) == pytest.approx([0, 0.5, 2, 4, 6, 8, 10, 12])


def test_intermediate_stiffeners_have_their_own_size():
    table = PLATE | {"at": [3], "intermediate": {"thickness": 0.01, "width": 0.11}}
    structure = small_bridge(stiffeners=table).structure([])
    toes = {
        round(w.spots[0].point[0]): (w.spots[0].sizes.attached_thickness, abs(w.spots[0].point[1]))
        for w in find_welds(structure)
        if (w.kind, w.girder, w.part) == ("stiffener toe", 1, "bottom flange")
    }
    assert toes[3] == pytest.approx((0.01, 0.11))
    assert toes[6] == pytest.approx((0.012, 0.15))  # So near the tip, a plate is taken out to it.


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"between_frames": True}, "needs a spacing"),
        ({"intermediate": {"thickness": 0.01}}, "no intermediate stiffeners"),
        ({"at": [3], "intermediate": {"thickness": 0.01, "width": 0.15}}, "cannot be wider"),
        ({"at": [13]}, "runs from 0 to 12 m"),
    ],
)
def test_stiffeners_that_cannot_be_built_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        small_bridge(stiffeners=PLATE | keys)
