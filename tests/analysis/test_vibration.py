"""Telling vibration from weight, and where the codes and the simulation disagree."""

import math
from dataclasses import replace

import pytest

import fe_vbi
from checks.bridges import small_bridge
from fe_vbi.analysis.check.disagreement import disagreements, warn_of_unsafe_passes
from fe_vbi.errors import collect_warnings
from fe_vbi.fatigue import count_passage
from fe_vbi.fatigue.remaining import Remaining
from tests.conftest import ROOT
from tests.view.reading import Page

pytestmark = pytest.mark.filterwarnings("ignore::fe_vbi.EngineeringWarning")

TRUCK = {"vehicle": "HS20-44", "speed": 25, "lane_centre": 1.2, "trucks_per_day": 1000}
TOE = {"name": "toe", "girder": 2, "x": 6, "kind": "stiffener toe"}
TRAIN = {"cars": [{"loads": ["200 kN"] * 2, "spacings": [3], "gap": 3}], "speed": 5, "per_day": 10}
LOADINGS = {
    "traffic": TRUCK | {"speed": 4},
    "stream": {
        "fleet": "FLM4 medium distance",
        "trucks_per_day": 100,
        "days": 0.05,
        "lanes": [{"centre": 1.2}],
    },
    "railway": {"trains": [TRAIN], "track_centre": 1.2},
}


def run(road, **loading):
    tables = {"details": [TOE], "inventory": {}, "solver": {"sensitivity": False}} | loading
    return fe_vbi.run(fe_vbi.Project(bridge=small_bridge(), road=road, **tables))


def beam_checks():
    project = fe_vbi.load(ROOT / "models/beam_two_spans.toml")
    return fe_vbi.check(project, codes="AASHTO LRFD")


@pytest.mark.slow
def test_a_rough_road_gives_the_worst_weld_trials_of_damping_and_modes():
    results = run({"iso_class": "D", "samples": 1}, traffic=TRUCK, solver={})
    weld = results.inventory[0]
    ratios = {each.change.partition(",")[0]: each.life_ratio for each in weld.sensitivity}
    assert weld.vibration_factor > 1.5 and ratios["twice the damping"] > 1
    assert "half the modes" in ratios


@pytest.mark.slow
@pytest.mark.parametrize("table", LOADINGS)
def test_a_smooth_road_gives_little_vibration_at_a_weld_and_its_detail_alike(table):
    results = run({"smooth": True}, **{table: LOADINGS[table]})
    toe = results.details[0]
    weld = min(results.inventory, key=lambda each: math.dist(each.weld.point, toe.weld.point))
    assert weld.vibration_factor == pytest.approx(toe.vibration_factor, rel=0.01)
    assert toe.vibration_factor == pytest.approx(1, abs=0.25 if table == "stream" else 0.03)


@pytest.mark.parametrize(
    ("end_age", "age", "is_short"), [(30.0, 0.0, True), (80.0, 90.0, True), (80.0, 0.0, False)]
)
def test_a_pass_with_a_short_life_is_warned_of_and_explained(tmp_path, end_age, age, is_short):
    checks = beam_checks()
    life = Remaining("S-N", end_age, age, None)
    detail = replace(checks.details[0], remaining=life, vibration_factor=2.5)
    checks = replace(checks, details=(detail,))
    assert detail.passes and disagreements(checks) == ([detail] * is_short, [])
    with collect_warnings() as warnings:
        warn_of_unsafe_passes(checks)
    assert ["vibration factor of 2.5" in text for text in warnings] == [True] * is_short
    fe_vbi.save_check(checks, tmp_path)
    assert ("Act on the worse" in Page(tmp_path / "report.html").text) == is_short


def test_a_listed_details_factor_is_that_of_its_histories():
    project = fe_vbi.load(ROOT / "models/beam_two_spans.toml")
    results = fe_vbi.run(project.replace(road={"iso_class": "D", "samples": 1}))
    dynamic, static = (
        count_passage(history[:, 0]).equivalent_range(cycles=1)
        for history in (results.crossing.responses, results.samples.static)
    )
    assert results.details[0].vibration_factor == pytest.approx(dynamic / static, rel=1e-3)
    assert any(text.startswith("Vibration, not weight") for text in results.warnings)


def test_a_failure_with_a_long_life_is_listed():
    project = fe_vbi.load(ROOT / "models/beam_two_spans.toml")
    weak = project.replace(details=[project.details[0].replace(partial_factor=3)])
    checks = fe_vbi.check(weak, codes="AASHTO LRFD")
    detail = replace(checks.details[0], remaining=Remaining("S-N", math.inf, 0.0, None))
    assert disagreements(replace(checks, details=(detail,))) == ([], [detail])
