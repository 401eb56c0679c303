"""What the list and the sheet must say of a weld, for an engineer to find it and sign for it."""

import pytest

import fe_vbi
from checks.bridges import small_bridge
from fe_vbi.analysis.inventory.tables import by_kind
from fe_vbi.bridge.girder.parts import Bearing, bearings_in_words
from tests.view.reading import Page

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
            check={"codes": ["Eurocode"], "eurocode": {"load_models": ["FLM3"]}},
        )
    )


def test_ground_splices_keep_the_size_effect(results):
    splices = [weld for weld in results.inventory if "splice" in weld.weld.kind]
    assert {weld.weld.kind for weld in splices} == {"ground flange splice"}
    assert {weld.strength.category.name for weld in splices} == {f"EN 112 × {(25 / 30) ** 0.2:.3f}"}


def test_the_worst_of_each_kind_has_its_life_and_its_sensitivity(results):
    rows = by_kind(results.inventory).rows
    assert len(rows) == len({weld.weld.kind for weld in results.inventory})
    worst = [results.inventory[rank - 1] for _, _, rank, _ in rows]
    assert [weld.name for weld in worst] == [name for name, *_ in rows]
    urgent = [weld for weld in worst if weld.life.remaining.years < 100]
    assert len(urgent) > 2 and all(weld.sensitivity for weld in urgent)


def test_a_life_that_rests_on_vibration_is_warned_of(results):
    (warning,) = [text for text in results.warnings if "at a crawl" in text]
    named = [weld for weld in results.inventory if f'"{weld.name}"' in warning]
    assert named and all(weld.max_range > 2 * weld.static_range for weld in named)


def test_the_sheet_gives_the_net_section_the_model_and_the_lists_x(results, tmp_path):
    fe_vbi.save_check(results.checks, tmp_path)
    text = Page(tmp_path / "report.html").text
    assert "on the gross area, divided by 0.8" in text
    assert "The slow lane at y = 1.2 m" in text
    assert "At support 1: fixed in x/y/z" in text
    frame = next(w for w in results.inventory if w.weld.kind == "cross-frame" and w.weld.x == 6)
    place = dict(results.checks[frame.name].about)["Place"]
    girder = frame.weld.girder
    assert place.startswith(f"Between girders {girder} and {girder + 1} at x = 6 m")


def test_bearings_are_described_as_they_were_changed():
    changes = [Bearing(x="free"), Bearing(supports=2, girders=3, x="fixed")]
    assert bearings_in_words(changes, 3) == (
        "At support 1, 3: free in x, fixed in y/z. At support 2: under girder 3: fixed in x/y/z; "
        "under any other: free in x, fixed in y/z"
    )
