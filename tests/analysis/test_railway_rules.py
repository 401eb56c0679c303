"""Named trains, eras, several tracks, the code's factors and the deck's acceleration."""

import math
import shutil

import numpy as np
import pytest

import fe_vbi
from fe_vbi.codes import railway as rules
from fe_vbi.fatigue import Spectrum
from fe_vbi.traffic.standard_trains import HSLM_NAMES, MIXES, standard_train
from fe_vbi.traffic.trains import train_axles
from tests.codes.calculator import assert_works_out
from tests.conftest import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::fe_vbi.EngineeringWarning")
MODERN = [{"loads": ["225 kN"] * 4, "spacings": [1.8, 11, 1.8], "gap": 3.2, "count": 16}]
STEAM = [
    {"loads": [125e3] + [200e3] * 5, "spacings": [3] + [1.85] * 4, "gap": 3.2},
    {"loads": [145e3] * 6, "spacings": [2.2, 1.75, 1.5, 1.4, 1.4], "gap": 4.1},
    {"loads": [150e3] * 2, "spacings": [4.7], "gap": 4.3, "count": 30},
]


def axles(name):
    return train_axles(standard_train(name, 25.0))


def span(length, modulus, railway, detail=None, bridge=None, **tables):
    beam = {"type": "beam", "spans": [length], "E": 210e9, "mass": 2000}
    return fe_vbi.Project(
        bridge=beam | {"inertia": modulus, "section_modulus": modulus} | (bridge or {}),
        details=[{"name": "midspan", "x": length / 2, "category": "EN 71"} | (detail or {})],
        railway=railway,
        **tables,
    )


def train(cars, per_day=50, **keys):
    return {"cars": cars, "speed": "80 km/h", "per_day": per_day} | keys


@pytest.mark.parametrize(("name", "count", "length"), [("A1", 50, 397.525), ("A10", 36, 388.525)])
def test_an_hslm_train_has_its_published_axles_and_length(name, count, length):
    loads, spacings = axles(f"HSLM-{name}")
    assert (len(loads), spacings.sum()) == (count, pytest.approx(length))
    np.testing.assert_allclose(spacings, spacings[::-1])


@pytest.mark.parametrize(
    ("number", "weight", "length", "overhangs"),
    [
        *((1, 6630, 262.1, 3.2), (2, 5300, 281.1, 3.9), (3, 9400, 385.52, 9.4)),
        *((4, 5100, 237.6, 7), (5, 21600, 270.3, 4), (6, 14310, 333.1, 3.8)),
        *((7, 10350, 196.5, 3), (8, 10350, 212.5, 3.5), (9, 2960, 134.8, 4.3)),
        *((10, 3600, 129.6, 3.5), (11, 11350, 198.5, 2.9), (12, 11350, 212.5, 3.5)),
    ],
)
def test_a_fatigue_train_has_its_published_weight_and_length(number, weight, length, overhangs):
    loads, spacings = axles(f"EN type {number}")
    assert (loads.sum() / 1e3, spacings.sum() + overhangs) == pytest.approx((weight, length))


def test_each_mix_carries_its_tonnage():
    tonnes = [
        sum(n * axles(t)[0].sum() for t, n in mix.items()) * 365 / 1e4 for mix in MIXES.values()
    ]
    assert tonnes == pytest.approx([24.95e6, 24.78e6, 25.49e6], abs=0.01e6)


def test_lm71_gives_its_moment_on_25_m():
    lm71 = {"standard": "LM71", "speed": 10, "per_day": 1, "load_factor": 1.21}
    project = span(25, 1.0, {"trains": [lm71], "impact_factor": 1, "spread": 0})
    assert fe_vbi.run(project).details[0].static_range == pytest.approx(1.21 * 8935.2e3, rel=2e-4)


def test_the_rules_give_their_worked_values():
    assert (rules.phi_2(10), rules.phi_3(10)) == pytest.approx((1.3061, 1.4592), abs=5e-5)
    assert rules.fatigue_factor(10, 120 / 3.6) == pytest.approx(1.1828, abs=5e-5)
    assert [rules.girder_length([20] * n) for n in range(1, 7)] == [20, 24, 26, 28, 30, 30]
    assert rules.girder_length([10, 40, 10]) == 40
    assert [rules.least_damping(length) for length in (16, 30)] == [0.01, 0.005]
    assert rules.added_damping(16) == pytest.approx(0.0064, abs=1e-4)


def test_the_codes_factor_follows_each_train_and_member():
    fast, slow = (train(MODERN, name=n, speed=f"{v} km/h") for n, v in (("a", 120), ("b", 60)))
    railway = {"trains": [fast, slow], "impact_factor": "EN"}
    one, other = fe_vbi.run(span(10, 0.03, railway)).railway.trains
    assert one.impact_factors[0] == pytest.approx(1.1828, abs=5e-5)
    assert one.spectra[0].max_range == pytest.approx(1.1828 * one.static_spectra[0].max_range, 1e-4)
    assert other.impact_factors[0] < 1.12
    two_spans = fe_vbi.run(span(10, 0.03, railway, bridge={"spans": [10, 10]})).railway.trains[0]
    assert two_spans.determinant_lengths[0] == 12
    given = railway | {"determinant_lengths": {"Midspan": "4 m"}}
    assert fe_vbi.run(span(10, 0.03, given)).railway.trains[0].determinant_lengths[0] == 4


@pytest.mark.parametrize(
    "rows", ["position (m),load (t)\n{x},{t}", "{x};{t}", "spacing (m),load (t)"]
)
def test_a_table_of_axles_is_the_same_train(rows, tmp_path):
    loads, spacings = axles("EN type 6")
    lengths = np.append(0, spacings if "spacing" in rows else spacings.cumsum())
    header = "" if rows.startswith("{") else rows.splitlines()[0] + "\n"
    text = "".join(
        f"{x:.3f},{load / 9806.65:.6f}\n" for x, load in zip(lengths, loads, strict=True)
    )
    (tmp_path / "goods.csv").write_text(header + text)
    units = {} if header else {"load_unit": "t", "length_unit": "m"}
    trains = [
        {"file": tmp_path / "goods.csv", "speed": "100 km/h", "per_day": 1} | units,
        {"standard": "en type 6", "per_day": 1},
    ]
    read, named = fe_vbi.run(span(8, 0.02, {"trains": trains})).railway.trains
    assert (read.name, named.name) == ("goods", "EN type 6")
    assert read.damage[0] == pytest.approx(named.damage[0], rel=1e-3)


CRACK = {"model": "edge", "initial": "0.1 mm", "final": "20 mm", "width": "300 mm"}


@pytest.mark.parametrize(("length", "modulus"), [(4, 0.004), (20, 0.12)])
def test_damage_to_date_comes_from_the_trains_that_ran(length, modulus):
    def life(trains, **reliability):
        railway = {"impact_factor": 1.15, "trains": trains}
        project = span(
            length, modulus, railway, {"crack": CRACK}, reliability={"model": "none"} | reliability
        )
        return fe_vbi.run(project).details[0].life

    steam, modern = life([train(STEAM, 5)]), life([train(MODERN, 2)])
    eras = [train(STEAM, 5, name="steam", in_service=[0, 8]), train(MODERN, 2, in_service=[8, 10])]
    both = life(eras, age=10)
    so_far = 8 / steam.sn_life_years + 2 / modern.sn_life_years
    assert both.remaining.damage_to_date == pytest.approx(so_far)
    assert both.sn_remaining_years == pytest.approx((1 - so_far) * modern.sn_life_years)
    grown = 8 / steam.crack_life_years + 2 / modern.crack_life_years
    assert both.crack.remaining_years == pytest.approx((1 - grown) * modern.crack_life_years, 1e-3)
    assert life(eras, age=10, growth="3 %").remaining.damage_to_date > 0.999 * so_far


def test_heavier_trains_of_the_past_end_an_infinite_life():
    light = [MODERN[0] | {"loads": ["40 kN"] * 4}]
    eras = [train(MODERN, name="ore", in_service=[0, 30]), train(light, in_service=30)]
    railway, aged = {"impact_factor": 1.15}, {"reliability": {"model": "none", "age": 40}}
    ore = fe_vbi.run(span(10, 0.026, railway | {"trains": [train(MODERN)]})).details[0]
    today = fe_vbi.run(span(10, 0.026, railway | {"trains": eras}, **aged)).details[0]
    assert today.sn_life_years == math.inf
    assert today.life.remaining.is_spent
    assert today.life.remaining.end_age == pytest.approx(ore.sn_life_years)


@pytest.mark.parametrize("factor", [1.15, None])
def test_trains_that_meet_add_their_histories(factor):
    def ranges(**railway):
        trains = {"trains": [train(MODERN, 40)], "impact_factor": factor}
        results = fe_vbi.run(span(10, 0.05, trains | railway))
        return results.details[0].spectrum, results.railway.passages_per_day

    alone, _ = ranges()
    mixed, per_day = ranges(tracks=[{}, {"direction": -1}])
    by_hand = Spectrum.pool([alone, alone.scaled(ranges=2)], [70.4 / 80, 4.8 / 80])
    assert per_day == 80
    assert mixed.moment() == pytest.approx(by_hand.moment(), rel=2e-3)
    assert ranges(tracks=[{}, {}], abreast=0)[0].max_range == pytest.approx(alone.max_range)


def test_the_map_equals_a_detail_under_meetings_and_the_codes_factor():
    base = fe_vbi.load(ROOT / "models" / "imported_mesh.toml")
    trains = [train([MODERN[0] | {"count": 2}], name=f"{v}", speed=v, per_day=v) for v in (20, 40)]
    tracks = {"tracks": [{"centre": 0.5}, {"centre": 2.5}], "impact_factor": "EN"}
    project = fe_vbi.Project(
        bridge=base.bridge, details=base.details, railway={"trains": trains} | tracks
    )
    found = fe_vbi.fatigue_map(fe_vbi.run(project), category="EN 36", frames=0)
    spots = found.hot_spots[:4]
    places = [found.location(e, f"{e}").model_dump() | {"category": "EN 36"} for e in spots]
    details = fe_vbi.run(project.replace(details=places)).details
    assert found.damage[spots] == pytest.approx([d.life.damage_per_passage for d in details], 0.01)


def test_the_cross_girder_under_two_tracks(shared, tmp_path):
    shutil.copytree(shared / "cases" / "railway" / "two-tracks", tmp_path, dirs_exist_ok=True)
    near = fe_vbi.load(tmp_path / "near.toml")
    tracks = [{"centre": "2.2 m"}, {"centre": "6.2 m", "direction": -1}]
    both = near.railway.replace(track_centre=None, tracks=tracks)
    # The far track's wagons give 28.7 MPa, within 0.2 % of the cut-off. The figure has them under.
    girder = near.details[1].replace(category={"based_on": "EN 71", "cutoff": "29 MPa"})
    life = fe_vbi.run(near.replace(railway=both, details=[girder])).details[0].sn_life_years
    assert life == pytest.approx(17.3, rel=0.02)


def high_speed(damping=None, **railway):
    beam = {"mass": 15000, "inertia": 0.1} | ({"damping": damping} if damping else {})
    trains = [{"standard": "HSLM-A2", "speed": "250 km/h", "per_day": 10}]
    return fe_vbi.run(span(16, 0.1, {"trains": trains} | railway, bridge=beam))


def test_the_verdict_finds_the_peak_between_coarse_steps():
    coarse = high_speed(sweep={"slowest": "200 km/h", "fastest": "300 km/h", "step": "50 km/h"})
    verdict = coarse.railway.deck_acceleration.governing
    near = {
        "slowest": f"{verdict.speed - 1} m/s",
        "fastest": f"{verdict.speed + 1} m/s",
        "step": 0.1,
    }
    fine = high_speed(damping="1 %", sweep=near).railway.trains[0].sweep.accelerations[:, 1]
    assert verdict.largest > 1.5 * coarse.railway.trains[0].sweep.accelerations[:, 1].max()
    assert verdict.largest == pytest.approx(fine.max(), rel=0.03)  # which has 10 modes, not 3
    assert verdict.place[0] == pytest.approx(8, abs=1)


def test_the_verdict_takes_the_codes_damping_modes_and_speeds():
    results = high_speed(line_speed="250 km/h")
    verdict = results.railway.deck_acceleration
    assert verdict.damping.startswith("1 %, the code's")
    assert (verdict.modes, verdict.speeds) == (3, pytest.approx((40, 300 / 3.6)))
    assert not verdict.passes and any("over its limit" in text for text in results.warnings)
    assert results.to_json()["railway"]["deck_acceleration"]["limit_m_s2"] == 3.5
    generous = high_speed("3 %", line_speed="250 km/h", track_form="direct")
    assert generous.railway.deck_acceleration.limit == 5
    assert any("the code allows 1 %" in text for text in generous.warnings)


@pytest.mark.parametrize(
    ("railway", "message"),
    [
        ({"trains": [{"standard": "HSLM-B1", "speed": 30, "per_day": 1}]}, '"HSLM-A10"'),
        ({"trains": [{"standard": "HSLM-A1", "per_day": 1}]}, "give its speed"),
        ({"trains": [train(MODERN, track=2)]}, "on track 2"),
        ({"mix": "EN standard", "tracks": [{"centre": 1}, {"centre": 2}]}, "overlap"),
        (
            {"trains": [train(STEAM, name="a", in_service=[0, 35]), train(MODERN, in_service=40)]},
            "no train from an age of 35 to 40",
        ),
    ],
)
def test_bad_input_is_named(railway, message):
    with pytest.raises(fe_vbi.InputError, match=message):
        fe_vbi.run(span(10, 0.03, railway))


def test_a_track_off_the_deck_is_named():
    base = fe_vbi.load(ROOT / "models" / "imported_mesh.toml")
    railway = {"mix": "EN light", "tracks": [{"centre": 1}, {"centre": 9}]}
    with pytest.raises(fe_vbi.InputError, match=r"railway\.tracks\[2\]\.centre"):
        fe_vbi.run(fe_vbi.Project(bridge=base.bridge, details=base.details, railway=railway))


def test_hslm_stands_for_all_ten():
    trains = [{"standard": "HSLM-A", "speed": "200 km/h", "per_day": 20}]
    found = fe_vbi.run(span(10, 0.03, {"trains": trains, "impact_factor": "EN"})).railway
    assert [(each.name, each.per_day) for each in found.trains] == [(n, 2) for n in HSLM_NAMES]


@pytest.mark.parametrize("growth", [0, 0.02])
def test_check_sums_the_damage_of_every_era_with_the_partial_factor(growth, tmp_path):
    old, new = STEAM[:2], [MODERN[0] | {"count": 1}]  # short, as the deck is tried at many speeds
    eras = [train(old, 5, name="steam", in_service=[0, 35]), train(new, 2, in_service=35)]
    railway = {"trains": eras, "impact_factor": "EN", "line_speed": "100 km/h"}
    aged = {"reliability": {"model": "none", "age": 60, "growth": growth}}
    checks = fe_vbi.check(span(10, 0.03, railway, **aged))
    check = checks["midspan"]["Eurocode"]
    assert assert_works_out(check) == 9  # the knee, the cut-off, three for each era, and the sum
    factored = fe_vbi.run(span(10, 0.03, railway, {"partial_factor": 1.35}, **aged))
    steam, modern = (each.damage[0] for each in factored.railway.trains)
    future = sum((1 + growth) ** year for year in range(1, 41))
    by_hand = 365 * (35 * 5 * steam + (25 + future) * 2 * modern)
    assert check.governing.demand.value == pytest.approx(by_hand)
    deck = checks["deck under track 1"].governing.governing
    assert deck.ratio == pytest.approx(factored.railway.deck_acceleration.governing.largest / 3.5)
    fe_vbi.save_check(checks, tmp_path)
    assert "Deck acceleration" in (tmp_path / "report.html").read_text("utf-8")
    with pytest.raises(fe_vbi.InputError, match="for road bridges"):
        fe_vbi.check(span(10, 0.03, railway), codes="AASHTO LRFD")


def test_a_flange_that_stays_in_compression_under_static_trains_is_exempt():
    beam = {"construction": "propped", "top_section_modulus": 0.03, "mass": 20_000}
    railway = {"trains": [train(MODERN)], "impact_factor": "EN"}
    top, bottom = (
        fe_vbi.run(span(10, 0.03, railway, {"category": "AASHTO E", "at": at}, beam)).details[0]
        for at in ("top flange", "bottom flange")
    )
    assert (top.is_exempt, bottom.is_exempt) == (True, False)


def test_a_tuned_damper_hides_neither_the_given_damping_nor_the_third_mode():
    damper = {"x": 8, "mass": 5000, "frequency": "7 Hz", "ratio": 0.1}
    beam = {"mass": 15000, "inertia": 0.1, "damping": "1.5 %", "dampers": [damper]}
    trains = [{"standard": "HSLM-A2", "speed": "150 km/h", "per_day": 10}]
    sweep = {"slowest": "170 km/h", "fastest": "180 km/h"}
    results = fe_vbi.run(span(16, 0.1, {"trains": trains, "sweep": sweep}, bridge=beam))
    verdict = results.railway.deck_acceleration
    assert (verdict.damping[:5], verdict.modes) == ("1.5 %", 4)
    assert any("the code allows 1 %" in text for text in results.warnings)
