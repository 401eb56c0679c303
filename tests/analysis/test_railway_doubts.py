"""What is said where a railway's answer covers less than it seems to, and eras in other outputs."""

import itertools
import math

import pytest

import fe_vbi
from fe_vbi.analysis.life import governing
from fe_vbi.analysis.sensitivity.run import _margin
from fe_vbi.fatigue import Spectrum
from fe_vbi.fatigue.eras import Era, WithEras
from fe_vbi.view.report.summary import _threshold
from tests.analysis.test_railway_rules import span

pytestmark = pytest.mark.filterwarnings("ignore::fe_vbi.EngineeringWarning")
STATIC = {"impact_factor": 1.0, "spread": 0}
AGED = {"age": 60, "model": "none"}
HSLM = {"standard": "HSLM-A1", "speed": "250 km/h", "per_day": 10}


def axles(load, count=10):
    """Each crosses 12 m alone, and gives 0.3 MPa for each kN on a modulus of 0.01 m³."""
    return {"loads": [1e3 * load], "gap": 30, "count": count}


def with_eras(past, today, **tables):
    trains = [
        {"name": name, "cars": [axles(load)], "speed": 20, "per_day": 2, "in_service": years}
        for name, load, years in (("old", past, [0, 40]), ("new", today, [40]))
    ]
    railway, detail = STATIC | {"trains": trains}, {"category": "AASHTO D"}
    return span(12, 0.01, railway, detail, reliability=AGED, **tables)


def stiff(**railway):
    return span(12, 1.0, railway, bridge={"mass": 40_000}, solver={"sensitivity": False})


def said(results, words):
    return any(words in message for message in results.warnings)


def test_the_margin_of_an_infinite_life_is_that_of_the_heaviest_era():
    project = with_eras(150, 50)  # 45 and 15 MPa, against a threshold of 7 ksi
    life = fe_vbi.run(project).details[0].life
    assert _margin(life, project.reliability) == pytest.approx(48.26 / 45, rel=0.005)


def test_a_life_that_the_past_made_finite_has_no_margin_and_is_not_called_infinite():
    project = with_eras(300, 50)
    life = fe_vbi.run(project).details[0].life
    assert "89.9 MPa, passes the threshold" in _threshold(life, project.reliability)
    assert life.remaining.damage_to_date > 0.25
    assert _margin(life, project.reliability) is None


@pytest.mark.parametrize("today", [[], [1e-6], [1e6]])
@pytest.mark.parametrize("category", ["EN 71", "AASHTO D"])
def test_past_trains_count_where_those_of_today_give_no_stress(today, category):
    past = Spectrum([90e6], [200])
    crack = {"model": "custom", "geometry": 1.12, "initial": "0.5 mm", "final": "10 mm"}
    detail, service = {"category": category, "crack": crack}, {"age": 60, "samples": 2000}
    life = fe_vbi.assess(detail, WithEras(Spectrum(today), [Era(0, 40, past)]), 1, service)
    steady = fe_vbi.assess(detail, past, 1, service)
    assert life.remaining.damage_to_date == pytest.approx(40 / steady.sn_life_years, rel=1e-6)
    assert life.remaining.end_age == pytest.approx(steady.remaining.end_age)
    assert life.crack.years[-1] == pytest.approx(steady.crack_life_years)
    median = steady.sn_safety.forecast.median_life
    assert life.sn_safety.forecast.median_life == pytest.approx(median, rel=1e-3)
    assert life.sn_life_years == life.crack_life_years == math.inf  # at today's traffic


def test_an_infinite_life_that_past_trains_nearly_spent_ranks_before_an_undamaged_one():
    closed = WithEras(Spectrum(), [Era(0, 40, Spectrum([90e6], [60]))])
    cycles = {"undamaged": Spectrum([10e6]), "nearly spent": closed}
    lives = {n: fe_vbi.assess({"category": "EN 71"}, c, 1, AGED) for n, c in cycles.items()}
    assert all(life.remaining.years == math.inf for life in lives.values())
    assert governing(lives) == "nearly spent"


@pytest.mark.slow
def test_a_weld_under_a_closed_track_keeps_its_damage_and_its_worst_spot():
    """Two unconnected pairs of beams carry a track each, and only one track is still in use."""
    flange, web = {"width": 0.3, "thickness": 0.02}, {"depth": 0.6, "thickness": 0.012}
    section = {"flange": flange, "top_flange": flange | {"thickness": 0.04}, "web": web}
    bridge = fe_vbi.Builder(spans=8, mesh_size=2)
    for number, y in enumerate([-0.75, 0.75, 3.25, 4.75], 1):
        bridge.member(f"beam {number}", (0, y, 0), (8, y, 0), section=section, connection="riveted")
        bridge.bearing((0, y, 0), x="fixed")
        bridge.bearing((8, y, 0))
    for x, y in itertools.product((0, 4, 8), (-0.75, 3.25)):
        bridge.member("strut", (x, y, 0), (x, y + 1.5, 0), section="HEB200", connection="riveted")
    bridge.open_deck([f"beam {number}" for number in (1, 2, 3, 4)], mass=2000)

    def project(*trains):
        each = {"cars": [axles(400)], "speed": 20, "per_day": 200}
        railway = STATIC | {"tracks": [{"centre": 0}, {"centre": 4}], "abreast": 0}
        return fe_vbi.Project(
            bridge=bridge,
            details=[{"name": "rivet", "kind": "rivet", "group": "beam 1", "x": 4}],
            railway=railway | {"trains": [each | t | {"name": str(t["track"])} for t in trains]},
            reliability=AGED,
            solver={"sensitivity": False},
        )

    closed = project({"track": 1, "in_service": [0, 40]}, {"track": 2, "in_service": [40]})
    repaired = closed.replace(retrofits=[{"name": "new", "category": "AASHTO B"}])
    results, (in_use,) = fe_vbi.run(repaired), fe_vbi.run(project({"track": 1})).details
    (rivet,), damage = results.details, in_use.life.remaining.damage_to_date * 40 / 60
    assert rivet.max_range < 1e3
    assert said(results, "only by the trains of other years")
    assert "bottom" in rivet.weld.spot
    assert damage > 1
    assert rivet.life.remaining.damage_to_date == pytest.approx(damage, rel=0.01)
    assert results.retrofits[0].gains[0].damage_kept == pytest.approx(damage, rel=0.01)
    assert not fe_vbi.check(closed).passes


def test_a_study_says_that_it_takes_the_trains_of_today():
    study = fe_vbi.run_study(with_eras(300, 200, study={"sweep": {"railway.spread": [0]}}))
    assert study.table().max_range.item() == pytest.approx(60e6, rel=0.005)
    assert said(study, "today's trains")
    assert not said(study, "[reliability]")


def test_a_study_sweeps_the_speed_of_a_mix():
    def lives(railway, **sweep):
        project = span(12, 0.03, railway | {"impact_factor": "EN"}, study={"sweep": sweep})
        return fe_vbi.run_study(project).table().sn_life_years.tolist()

    listed = {5: 6, 6: 13, 11: 16, 12: 16}
    trains = [{"standard": f"EN type {n}", "per_day": count} for n, count in listed.items()]
    speeds = {"railway.trains.speed": ["40 km/h", "120 km/h"]}
    slow, fast = lives({"mix": "EN heavy"}, **speeds)
    assert slow > 1.1 * fast
    assert [slow, fast] == lives({"trains": trains}, **speeds)


@pytest.mark.parametrize(("load", "is_near"), [(95, True), (90, False), (97, False)])
def test_a_life_that_hangs_on_the_cut_off_is_warned_of(load, is_near):
    cars = [axles(110, 1), axles(load, 20)]  # EN 71 is cut off at 28.7 MPa, or 95.8 kN
    railway = STATIC | {"trains": [{"cars": cars, "speed": 20, "per_day": 50}]}
    assert said(fe_vbi.run(span(12, 0.01, railway)), "of the cut-off") == is_near


def test_a_sheet_says_that_fast_trains_had_no_verdict_on_acceleration(tmp_path):
    checks = fe_vbi.check(stiff(trains=[HSLM], track_form="direct", abreast=0.5, **STATIC))
    assert checks.passes
    assert said(checks, "acceleration is not checked")
    assert said(checks, "railway.track_form is not used")
    assert said(checks, "railway.abreast is not used")
    assert len(repr(checks).splitlines()) < 10
    fe_vbi.save_check(checks, tmp_path)
    sheet = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "decides no result" not in sheet
    assert "are static" not in sheet
    assert not said(fe_vbi.check(stiff(mix="EN standard", **STATIC)), "acceleration")


def test_a_pass_on_few_trains_and_speeds_is_questioned_and_lm71_has_no_part():
    lm71 = {"standard": "LM71", "speed": "100 km/h", "per_day": 0}
    sweep = {"slowest": "296 km/h", "fastest": "300 km/h"}
    results = fe_vbi.run(stiff(trains=[HSLM, lm71], sweep=sweep))
    verdict = results.railway.deck_acceleration
    assert verdict.passes
    assert list(verdict.governing.by_speed) == ["HSLM-A1"]
    assert said(results, "judged only from 296 km/h")
    assert said(results, "only under the trains that are listed")
