"""`fe_vbi.check` and `fe-vbi check` on each kind of bridge."""

import tomllib

import numpy as np
import pytest

import fe_vbi
from fe_vbi.codes.lines import extremes, two_span_moment
from fe_vbi.codes.trucks import FATIGUE_TRUCK
from fe_vbi.errors import InputError
from fe_vbi.interaction import Passage, static_crossing
from fe_vbi.units import FOOT, KSI
from fe_vbi.vehicles import moving_forces
from tests.command import fe_vbi_command
from tests.conftest import ROOT
from tests.released import outputs as released
from tests.released.comparison import faults_in

pytestmark = pytest.mark.filterwarnings("ignore::fe_vbi.EngineeringWarning")

BEAM_FILE = """
[bridge]
type = "beam"
spans = ["100 ft"]
E = "29000 ksi"
inertia = "150000 in^4"
mass = "2000 kg/m"
section_modulus = "4000 in^3"

[[details]]
name = "[red]midspan"
x = "50 ft"
category = "AASHTO E'"

[traffic]
vehicle = "HS20-44"
speed = "60 km/h"
trucks_per_day = 2000
"""
BEAM = tomllib.loads(BEAM_FILE)
NAME = BEAM["details"][0]["name"]
WHOLE_TRUCK = 1264 * 0.003 * KSI  # 1,264 kip·ft on 4,000 in³


def on_beam(check=None, bridge=None, detail=None, **sections):
    tables = BEAM | {"check": check, "bridge": BEAM["bridge"] | (bridge or {})} | sections
    tables["details"] = [BEAM["details"][0] | (detail or {})]
    return fe_vbi.check(fe_vbi.Project(**tables))


def girder_project(check=None, **bridge):
    tables = tomllib.loads((ROOT / "models/composite_25m.toml").read_text("utf-8"))
    tables["bridge"] |= {"mesh_size": "2.5 m", **bridge}
    tables["details"] += [
        {"name": "edge", "girder": 4, "x": "5 m", "category": "AASHTO C'"},
        {"name": "strut", "girder": 1, "x": "10 m", "at": "bottom strut", "category": "AASHTO E'"},
    ]
    return fe_vbi.Project(**tables, check=check)


def test_a_beam_takes_the_whole_truck_unless_it_is_one_girder():
    def stress_range(**check):
        return on_beam(check)[NAME]["AASHTO LRFD"].value("Δf")

    assert stress_range() == pytest.approx(WHOLE_TRUCK)
    assert stress_range(distribution_factor=0.4) == pytest.approx(0.4 * WHOLE_TRUCK)
    by_formula = (0.06 + 0.14**0.3) / 1.2
    assert stress_range(girder_spacing="14 ft") == pytest.approx(by_formula * WHOLE_TRUCK)


@pytest.mark.parametrize(
    ("category", "count"), [("AASHTO C", 5), ("EN 71", 1), ({"range": "71 MPa"}, 6)]
)
def test_the_category_chooses_the_codes(category, count):
    assert len(on_beam(detail={"category": category})[NAME].codes) == count


def test_a_category_of_another_code_is_warned_of_or_replaced():
    assert "another code" in on_beam({"codes": "en 1993-1-9"}).warnings[0]
    both = on_beam({"details": [{"name": NAME, "eurocode_category": "EN 36"}]})[NAME]
    assert both["Eurocode"].value("Δσ_Rd") == pytest.approx(36e6 / 1.35)
    assert both["Caltrans"].value("ΔF_TH") == pytest.approx(2.6 * KSI)


def test_a_partial_factor_is_applied_once():
    found = on_beam(detail={"category": "EN 71", "partial_factor": 1.15})[NAME]["Eurocode"]
    assert found.value("Δσ_Rd") == pytest.approx(71e6 / 1.15)
    assert found.value("Q_m1") == pytest.approx(445.4e3, rel=1e-4)


@pytest.mark.parametrize(
    ("bridge", "cycles"),
    [
        ({"spans": [16, 16]}, 1.5),
        ({"spans": [16, 16], "hinges": [16]}, 1),
        ({"spans": [5, 30], "bearings": [{"supports": 3, "vertical": "free"}]}, 5),
    ],
)
def test_a_beams_supports_and_hinges_set_the_cycles(bridge, cycles):
    assert on_beam(bridge=bridge)[NAME]["AASHTO LRFD"].value("n") == cycles


def test_the_lane_fraction_is_applied_once():
    stream = {
        "fleet": "FLM4 local",
        "trucks_per_day": 1000,
        "lanes": [{"centre": 0, "share": 0.9}, {"centre": 3.5, "share": 0.1}],
    }

    def run(**check):
        return on_beam(check, detail={"category": "EN 71"}, traffic=None, stream=stream)

    assert run().traffic[-1].value == pytest.approx(900)
    assert run(truck_lanes=2).traffic[-1].value == pytest.approx(850)
    assert run()[NAME]["Eurocode"].value("λ4") ** 5 == pytest.approx(1 + 1 / 9)


def test_the_eurocode_drives_the_streams_own_mix():
    def mean_weight(fleet, **eurocode):
        stream = {"fleet": fleet, "trucks_per_day": 300, "lanes": [{"centre": 0}]}
        found = on_beam(
            {"eurocode": eurocode}, None, {"category": "EN 45"}, traffic=None, stream=stream
        )
        is_warned = any("stream's own trucks" in warning for warning in found.warnings)
        return round(found[NAME]["Eurocode"].value("Q_m1") / 1e3), is_warned

    assert mean_weight("FLM4 local") == (317, False)
    assert mean_weight("FLM4 local", traffic_type="long distance") == (445, False)
    assert mean_weight([{"loads": ["100 kN"]}]) == (445, True)


def test_the_long_distance_mix_still_gives_the_released_check_of_a_medium_distance_stream():
    given = released.project("stream_dynamic")
    found = fe_vbi.check(given.replace(check={"eurocode": {"traffic_type": "long distance"}}))
    stored = released.stored("stream_dynamic", "check.json")
    assert not list(faults_in("stream_dynamic", "check", stored, found.to_json(), []))


def test_a_fleet_file_joins_the_fleet(tmp_path):
    rows = [f"P9,6,{load},{gap}" for load, gap in [(26, 0), *[(54, 18)] * 4]]
    (tmp_path / "permits.csv").write_text("\n".join(["truck,per day,load_kip,spacing_ft", *rows]))
    half = {"loads": ["13 kip"] + ["27 kip"] * 4, "spacings": ["18 ft"] * 4, "per_day": 16}
    found = on_beam({"caltrans": {"fleet_file": tmp_path / "permits.csv", "fleet": [half]}})
    assert found[NAME]["Caltrans"].value("ADPT") == pytest.approx(6 + 16 / 8)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"check": {"codes": ["AASHTO LFRD"]}}, 'Did you mean "AASHTO LRFD"'),
        ({"check": {"lrfd": {"impact": 15}}}, "check.lrfd.impact = 15"),
        ({"check": {"details": [{"name": "midspam"}]}}, "check.details.*Did you mean"),
        ({"check": {"distribution": "code"}}, "needs check.girder_spacing"),
        ({"check": {"girder_lines": [0, 3]}}, "is for a deck"),
        ({"check": {"roadway": [5, 1]}}, "rising order"),
        ({"detail": {"category": None}}, "give one a category"),
        ({"traffic": None}, "check.trucks_per_day"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        on_beam(**changes)


def test_the_truck_stands_where_it_is_worst_on_a_girder_bridge():
    project = girder_project()
    results, basis = fe_vbi.check(project, codes="AASHTO LRFD"), fe_vbi.build_basis(project)
    truck = moving_forces(FATIGUE_TRUCK.loads, FATIGUE_TRUCK.spacings, 6 * FOOT)
    searched = np.max(
        [
            np.ptp(static_crossing(basis, Passage(truck, 10, y, None, way))[1], axis=0)[:3]
            for y in np.linspace(-1 + 5 * FOOT, 10 - 5 * FOOT, 41)
            for way in (1, -1)
        ],
        axis=0,
    )
    found = np.array([detail["AASHTO LRFD"].value("Δf") for detail in results.details])
    # The search steps by 0.2 m, so it may fall a little short of the peak but never pass it.
    assert (found >= searched * (1 - 1e-6)).all() and (found < 1.03 * searched).all()
    assert results["edge"]["AASHTO LRFD"].value("y") == pytest.approx(10 - 5 * FOOT)
    assert results["strut"]["AASHTO LRFD"].value("n") == 2


def test_the_codes_factor_can_decide_and_barriers_narrow_the_roadway():
    barrier = {"width": "500 mm", "height": "900 mm"}
    results = fe_vbi.check(girder_project({"distribution": "code"}, barriers=barrier))
    edge = results["edge"]["AASHTO LRFD"]
    # The lever rule: the truck's middle is 5 ft from a kerb that is 0.5 m outside the girder.
    assert edge.value("g_code") == pytest.approx(1 - (5 * FOOT - 0.5) / 3)
    assert edge.value("Δf") == pytest.approx(edge.value("g_code") * edge.value("Δf_whole"))
    assert any('No distribution factor applies to "strut"' in w for w in results.warnings)


def test_a_skew_leaves_the_whole_girder_range_much_the_same():
    square, skew = (
        fe_vbi.check(girder_project(**more), codes="AASHTO LRFD")["cover plate end"]["AASHTO LRFD"]
        for more in ({}, {"skew": "30 deg"})
    )
    assert skew.value("Δf_whole") == pytest.approx(square.value("Δf_whole"), rel=0.1)


def test_supports_read_from_the_modes_follow_a_skew():
    project = girder_project(spans=[10, 25], skew="30 deg")
    alone = project.replace(bridge=None, details=[project.details[1]])
    warning = fe_vbi.check(alone, fe_vbi.build_basis(project), codes="Caltrans").warnings[-1]
    found = [float(x) for x in warning.partition("x = ")[2].partition(" m")[0].split(",")]
    assert found == pytest.approx(np.array([0, 10, 35]) + 9 * np.tan(np.pi / 6), abs=1)


def test_a_mesh_finds_its_own_supports(tmp_path):
    """A narrow plate over two spans of 10 m, which bends like a beam."""
    nodes = [f"{3 * i + j + 1}, {i / 2}, {1.5 * j}, 0" for i in range(41) for j in range(3)]
    firsts = [3 * i + j + 1 for i in range(40) for j in range(2)]
    cells = [f"{n}, {n}, {n + 3}, {n + 4}, {n + 1}" for n in firsts]
    held = ["*NSET, NSET=held", "1, 2, 3, 61, 62, 63, 121, 122, 123"]
    lines = ["*NODE", *nodes, "*ELEMENT, TYPE=S4, ELSET=slab", *cells, *held]
    (tmp_path / "plate.inp").write_text("\n".join(lines) + "\n")
    project = fe_vbi.Project(
        bridge={
            "type": "mesh",
            "file": tmp_path / "plate.inp",
            "materials": {"steel": {"E": "200 GPa", "poisson": 0, "density": "7850 kg/m^3"}},
            "shells": [{"group": "slab", "material": "steel", "thickness": "0.3 m"}],
            "supports": [{"group": "held", "fixed": "pinned"}],
            "deck": "slab",
            "length_unit": "m",
            "up": "z",
        },
        details=[{"name": "pier", "point": [9.75, 1.5, 0], "face": "top", "category": "AASHTO C"}],
        check={"trucks_per_day": 100},
    )
    results = fe_vbi.check(project)
    assert any("x = 0, 10, 20 m" in warning for warning in results.warnings)
    found = results["pier"]["AASHTO LRFD"]
    assert found.value("n") == 1.5
    by_beam_theory = np.ptp(extremes(two_span_moment(10, 9.75), FATIGUE_TRUCK)) / (3 * 0.3**2 / 6)
    assert found.value("Δf") == pytest.approx(by_beam_theory, rel=0.03)


@pytest.mark.slow
def test_a_script_gives_what_the_bridge_that_it_was_exported_from_gives(tmp_path):
    text = (ROOT / "models/composite_25m.toml").read_text("utf-8")
    (tmp_path / "a.toml").write_text(
        text.replace("girders = 4", 'girders = 4\nmesh_size = "2.5 m"')
    )
    assert fe_vbi_command("export", tmp_path / "a.toml", tmp_path / "b.py").status == 0
    original = fe_vbi.load(tmp_path / "a.toml")
    (companion,) = set(tmp_path.glob("*.toml")) - {tmp_path / "a.toml"}
    script = fe_vbi.load(companion)
    script = script.replace(
        details=[script.details[0].replace(category="AASHTO E'")],
        check={"girder_lines": [0, 3, 6, 9], "trucks_per_day": 2000},
    )
    one, other = (fe_vbi.check(p).details[0]["AASHTO LRFD"] for p in (original, script))
    for symbol in ("Δf", "g_model", "n", "N"):
        assert other.value(symbol) == pytest.approx(one.value(symbol), rel=1e-3)


def test_the_command_prints_steps_or_only_json(tmp_path):
    path = tmp_path / "beam.toml"
    path.write_text(BEAM_FILE)
    text = fe_vbi_command("check", path, "--code", "aashto lrfd 2007", "--steps").out
    assert "[red]midspan: AASHTO LRFD 2007, 4th edition, 2007" in text
    assert "Δf = 26.14 MPa (3.792 ksi)" in text and "FAILS" in text and "Caltrans" not in text
    content = fe_vbi_command("check", path, "--json").json
    first = content["details"][0]["codes"][0]["checks"][0]
    assert first["demand"] == pytest.approx(1.75 * 1.15 * WHOLE_TRUCK / 1e6)
    assert (first["unit"], content["passes"]) == ("MPa", False)
    assert fe_vbi_command("check", path, "--code", "BS 5400").status == 2


def test_a_recorded_stream_gives_the_trucks_in_its_busiest_lane(tmp_path):
    path = tmp_path / "record.csv"
    rows = [f"{43.2 * n},{1 + (n % 4 == 0)},50,100,4" for n in range(400)]
    path.write_text("\n".join(["time (s),lane,w1 (kN),w2 (kN),s1 (m)", *rows]))
    stream = {"file": path, "lanes": [{"centre": 0}, {"centre": 3}]}
    found = on_beam(traffic=None, stream=stream).traffic
    assert [step.value for step in found] == pytest.approx([2000, 0.75, 1500])


def test_a_lane_beside_the_deck_cannot_pass_the_eurocode():
    project = girder_project({"codes": "Eurocode", "eurocode": {"slow_lane": "27.5 m"}})
    with pytest.raises(InputError, match="off the deck"):
        fe_vbi.check(project)


def test_the_standard_is_harder_on_transverse_members():
    def standard(member):
        check = {"codes": "AASHTO Standard", "details": [{"name": NAME, "member": member}]}
        return on_beam(check)[NAME]["AASHTO Standard"]

    girder, transverse = standard("girder"), standard("transverse")
    assert (girder.value("I"), transverse.value("I")) == pytest.approx((50 / 225, 0.3))
    allowed = [found.checks[1].resistance.value / KSI for found in (girder, transverse)]
    assert allowed == pytest.approx([5.8, 2.6])


@pytest.mark.parametrize(("category", "is_cited"), [("EN 71", False), ("AASHTO C", True)])
def test_the_traffic_cites_lrfd_only_under_a_us_code(category, is_cited):
    steps = on_beam(detail={"category": category}).traffic
    assert any("LRFD" in step.clause for step in steps) == is_cited
