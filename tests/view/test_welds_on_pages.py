"""A weld has one place on every page, and its sheet states every factor that is in its figures."""

import re

import pytest

import fe_vbi
from checks.bridges import small_bridge
from fe_vbi.analysis.inventory.tables import by_kind
from fe_vbi.view.document import write_page
from fe_vbi.view.report.inventory import inventory_section
from fe_vbi.view.report.summary import summary_section
from fe_vbi.view.report.traffic import stream_section
from tests.view.reading import Page

pytestmark = pytest.mark.filterwarnings("ignore::fe_vbi.EngineeringWarning")

THICK = {"start": 4, "end": 8, "bottom_flange": {"width": 0.3, "thickness": 0.04}}
MANY_SPOTS = ["web-to-flange weld", "flange under studs", "stiffener toe"]  # and so slow to check
INVENTORY = {"categories": "EN", "partial_factor": 1.35, "omit": MANY_SPOTS}


def project(**inventory):
    bridge = small_bridge(
        skew="20 deg",
        bottom_flange={"width": 0.3, "thickness": 0.03},
        sections=[THICK],
        cross_frames={"type": "K", "spacing": 6, "shape": "L100x100x10"},
    )
    return fe_vbi.Project(
        bridge=bridge,
        road={"smooth": True},
        traffic={"vehicle": "HS20-44", "speed": 20, "lane_centre": 1.2, "trucks_per_day": 9000},
        inventory=INVENTORY | inventory,
        check={"worked": 1, "eurocode": {"slow_lane": 1.2, "other_lanes": [{"centre": 1.0}]}},
        solver={"sensitivity": False},
    )


@pytest.fixture(scope="module")
def results():
    return fe_vbi.run(project(ground_splices=True))


@pytest.fixture(scope="module")
def sheet(results, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sheet")
    fe_vbi.save_check(results.checks, folder)
    return Page(folder / "report.html")


def test_the_sheet_states_the_model_and_every_factor(sheet):
    for words in (
        "on the gross area, divided by 0.8",
        f"k_s = (25 mm / 30 mm)^0.2 = {(25 / 30) ** 0.2:.3f}",
        "1.35, as partial_factor gives. It is the Eurocode's γMf, for studs",
        "Linear shells of up to",
        "N/A + M/S",
        "At support 1: fixed in x/y/z",
        "a lane at y = 1 m",
    ):
        assert words in sheet.text


def test_a_ground_splice_keeps_the_size_effect_and_is_never_as_welded(results, sheet):
    splices = [weld for weld in results.inventory if "splice" in weld.name]
    assert {weld.weld.kind for weld in splices} == {"ground flange splice"}
    strength = splices[0].strength.category.range_at(2e6)
    assert strength == pytest.approx(112e6 * (25 / 30) ** 0.2)
    assert "as welded" not in sheet.text + str(results.assumptions)


def test_a_given_category_is_not_described_and_warns_of_the_size_effect():
    checks = fe_vbi.check(project(category={"flange splice": "EN 112"}))
    assert "as welded" not in str([weld.about for weld in checks.inventory])
    assert any("no size effect, which would be 0.964" in text for text in checks.warnings)
    assert any("At a cross-frame vibration can" in text for text in checks.warnings)


def test_a_weld_has_one_place_that_a_drawing_can_find(results):
    struts = [w for w in results.inventory if w.name.startswith("G1 bottom strut")]
    assert {weld.weld.where for weld in struts if weld.weld.x == pytest.approx(6)} == {
        f"span 1, frame 2 of bay G1–G2, G{girder} side" for girder in (1, 2)
    }
    for weld in struts:
        place = dict(results.checks[weld.name].about)["Place"]
        assert place.startswith(f"x = {weld.weld.x:g} m: {weld.weld.where}")


def test_the_sheet_gives_its_warnings_and_signatures_before_its_long_list(sheet):
    marks = (r"\d warning", "Governing check", "Prepared by", "Every failure")
    places = [re.search(mark, sheet.text).start() for mark in marks]
    assert places == sorted(places)


def test_the_summary_gives_the_worst_of_each_kind_its_life(results, tmp_path):
    write_page(tmp_path / "page.html", "", "", [summary_section(results, [])])
    page, kinds = Page(tmp_path / "page.html"), {weld.weld.kind for weld in results.inventory}
    assert len(by_kind(results.inventory).rows) == len(kinds) > 1
    for kind in kinds:
        worst = next(weld for weld in results.inventory if weld.weld.kind == kind)
        assert page.row(worst.name)[-1] == str(worst.life.remaining)


def test_the_report_draws_a_welds_history(results):
    histories = inventory_section(results, {}).blocks[-1]
    assert histories.blocks[1].caption == results.inventory[0].name


def test_a_deflection_is_given_no_damage(tmp_path):
    lanes = {"fleet": "FLM4 medium distance", "lanes": [{"centre": 1.2}], "impact_factor": 1.1}
    stream = lanes | {"trucks_per_day": 100, "days": 0.05}
    found = fe_vbi.run(fe_vbi.Project(bridge=small_bridge(), stream=stream)).stream
    write_page(tmp_path / "page.html", "", "", [stream_section(found, None)])
    text = Page(tmp_path / "page.html").text
    assert "lorry" in text and "deflection" not in text and "days of life" not in text
