"""What the list and the sheet must say of a weld, for an engineer to find it and sign for it."""

import pytest

import fe_vbi
from checks.bridges import small_bridge
from fe_vbi.analysis.inventory.tables import by_kind
from fe_vbi.bridge.girder.parts import Bearing, bearings_in_words

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def results():
    thicker = {"start": 4, "end": 8, "bottom_flange": {"width": 0.3, "thickness": 0.045}}
    bridge = small_bridge(
        skew="20 deg", sections=[thicker], bottom_flange={"width": 0.3, "thickness": 0.03}
    )
    return fe_vbi.run(
        fe_vbi.Project(
            bridge=bridge,
            road={"iso_class": "D", "samples": 2},
            traffic={"vehicle": "HS20-44", "speed": 25, "lane_centre": 1.2, "trucks_per_day": 5000},
            inventory={"categories": "EN", "ground_splices": True},
        )
    )


def test_the_worst_of_each_kind_has_its_life_and_its_sensitivity(results):
    rows = by_kind(results.inventory).rows
    assert len(rows) == len({weld.weld.kind for weld in results.inventory})
    worst = [results.inventory[rank - 1] for _, _, rank, _ in rows]
    assert [weld.name for weld in worst] == [name for name, *_ in rows]
    urgent = [weld for weld in worst if weld.life.remaining.years < 100]
    assert len(urgent) > 2 and all(weld.sensitivity for weld in urgent)


def test_bearings_are_described_as_they_were_changed():
    changes = [Bearing(x="free"), Bearing(supports=2, girders=3, x="fixed")]
    assert bearings_in_words(changes, 3) == (
        "At support 1, 3: free in x, fixed in y/z. At support 2: under girder 3: fixed in x/y/z; "
        "under any other: free in x, fixed in y/z"
    )
