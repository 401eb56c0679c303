"""The calculation sheet, read as a checker reads it, and the Manual on whole projects."""

import html
import json
import math
import re

import numpy as np
import pytest

import fe_vbi
from fe_vbi.units import KSI
from tests.analysis.test_check import BEAM, BEAM_FILE, NAME, girder_project
from tests.codes.calculator import calculate
from tests.command import fe_vbi_command

pytestmark = pytest.mark.filterwarnings("ignore::fe_vbi.EngineeringWarning")

EVERY_CODE = {
    "codes": ["AASHTO LRFD", "AASHTO LRFD 2007", "AASHTO Standard", "Caltrans", "MBE", "Eurocode"],
    "eurocode": {"load_models": ["FLM1", "FLM2", "FLM3", "FLM4"], "other_lanes": [{"centre": 6}]},
    "caltrans": {"fleet": [{"name": "{a} <b>", "loads": ["300 kN"], "per_day": 3}]},
    "details": [{"name": "edge", "eurocode_category": "EN 40"}],
    "distribution": "code",
}
_ROW = re.compile(r'<td class="working">(.*?)</td><td class="value">(.*?)</td>', re.DOTALL)


def recalculate(page):
    """Work out each row's last line, and compare it with the value. Returns how many there were."""
    count = 0
    for working, value in _ROW.findall(page):
        last = html.unescape(["", *re.findall("<div>(.*?)</div>", working)][-1])
        if last.startswith("= ") and "infinite" not in value:
            printed = calculate(value.rpartition(" = ")[2].partition("\n")[0].partition(":")[0])
            slack = 0.02 if "years" in value else 1e-4 if ":" in value else 1e-12
            assert math.isclose(calculate(last[2:]), printed, rel_tol=1e-3, abs_tol=slack), last
            count += 1
    return count


def sheet_of(results, folder):
    fe_vbi.save_check(results, folder)
    return (folder / "report.html").read_text("utf-8")


def evaluated(project, **mbe):
    table = (project.check or fe_vbi.Check()).replace(codes="AASHTO MBE", mbe=mbe)
    return fe_vbi.check(project.replace(check=table)).details[0]["AASHTO MBE"]


def test_every_figure_works_out_on_a_calculator_in_either_system(tmp_path):
    project = girder_project(EVERY_CODE).replace(reliability={"age": 30, "growth": 0.02})
    metric = sheet_of(fe_vbi.check(project), tmp_path)
    assert recalculate(metric) > 250 and "<b>" not in metric
    assert metric.count("check.mbe.resistance_factors") == 1 and "† MBE Table 7.2.5.2-1" in metric
    project = project.replace(units="US")
    customary = sheet_of(fe_vbi.check(project), tmp_path).partition("Inputs</h2>")[0]
    assert recalculate(customary) == recalculate(metric)
    assert not re.search(r"\d (MPa|kN|m)\b", customary.partition("<main>")[2])


def test_the_inventory_is_checked_like_listed_details(tmp_path):
    project = girder_project({"codes": ["AASHTO LRFD", "MBE"], "worked": 2}, construction="propped")
    weld = {"name": "by hand", "kind": "cover plate end", "girder": 1, "x": project.details[0].x}
    top = {"name": "top", "girder": 2, "x": 10, "at": "top flange", "category": "AASHTO E"}
    project = project.replace(details=[weld, top], inventory={"omit": "web-to-flange weld"})
    results = fe_vbi.check(project)
    listed = results["by hand"]["AASHTO LRFD"]
    ends = [
        w["AASHTO LRFD"].value("Δf")
        for w in results.inventory
        if re.match("G1 .*cover plate end", w.name)
    ]
    assert min(abs(end / listed.value("Δf") - 1) for end in ends) < 0.01
    assert results.inventory[0].kind == "cover plate end" and not results.passes
    assert results["top"].governing.governing.name.startswith("Exemption")
    assert any(w.governing.governing.name.startswith("Exemption") for w in results.inventory)
    page = sheet_of(results, tmp_path)
    assert all(f">{weld.name}<" in page for weld in results.inventory) and recalculate(page)
    assert len(results.worked) < 15 < len(results.inventory)


def test_a_riveted_girder_of_1958():
    """The NSBA's evaluator, as CivilPy quotes it: 28.51 years for 1382.5 kip·ft with impact."""
    beam = {"spans": ["111.24 ft"], "section_modulus": "3600.29 in^3"}
    one_truck = 1.15 * (32 * 27.81 + 8 * 20.81 + 32 * 12.81)
    project = fe_vbi.Project(
        bridge=BEAM["bridge"] | beam,
        details=[{"name": "flange", "x": "55.62 ft", "category": "AASHTO D"}],
        check={"trucks_per_day": 1606, "distribution_factor": 1382.5 / one_truck},
        reliability={
            "age": 63,
            "past_growth": 0.016007,
            "growth": 0.01,
            "max_trucks_per_day": 5100,
        },
    )
    assert evaluated(project).remaining_years == pytest.approx(28.51, rel=0.002)


def test_two_spans_of_1962():
    """By hand with R_p = 1, 47.5 years. The Manual's own R_p of 1.006 takes 0.8 of them."""
    project = fe_vbi.Project(
        bridge=BEAM["bridge"] | {"spans": ["80 ft"] * 2, "section_modulus": "2600 in^3"},
        details=[{"name": "end", "x": "14 ft", "category": "AASHTO E"}],
        check={"trucks_per_day": 1800},
        reliability={"age": 64, "growth": 0.02, "resistance_factor": 1.2},
    )
    assert evaluated(project, presence_factor=1).remaining_years == pytest.approx(47.5, abs=0.05)
    found = evaluated(project)
    assert (found.remaining_years, found.level) == (pytest.approx(46.7, abs=0.05), "evaluation 1")


def test_site_traffic_of_the_codes_own_truck_gives_its_range(tmp_path):
    truck = {"loads": ["8 kip", "32 kip", "32 kip"], "spacings": ["14 ft", "30 ft"]}
    stream = {"fleet": [truck], "trucks_per_day": 50, "days": 10, "lanes": [{"centre": 0}]}
    project = fe_vbi.Project(**BEAM | {"traffic": None, "stream": stream | {"impact_factor": 1.15}})
    by_truck = evaluated(project, fatigue_ii=1, presence_factor=1)
    by_traffic = evaluated(project, stresses="site traffic")
    assert by_traffic.remaining_years == pytest.approx(by_truck.remaining_years, rel=0.02)


def test_measured_strain(tmp_path):
    stress = np.tile([0, 3, 0, 5, 0, 1], 100) * KSI / 1e6
    (tmp_path / "gauge.csv").write_text("\n".join(["toe (MPa)", *map(str, stress), "0"]))
    channels = [{"name": "toe", "category": "AASHTO E"}]
    record = {"file": tmp_path / "gauge.csv", "duration": "1 day", "channels": channels}
    results = fe_vbi.check(fe_vbi.Project(record=record, reliability={"age": 50}))
    found = results["toe"]["AASHTO MBE"]
    assert found.effective_range / KSI == pytest.approx(3.600, abs=0.002)
    assert found.remaining_years == pytest.approx(11e8 / 3.6**3 / 73_000 - 50, rel=0.005)
    assert recalculate(sheet_of(results, tmp_path / "out")) > 10


def test_the_command_leads_with_the_runs_life_and_the_run_holds_the_checks(tmp_path):
    path = tmp_path / "beam.toml"
    path.write_text(
        BEAM_FILE + '[check]\ncodes = "AASHTO MBE"\n[reliability]\nmodel = "none"\nage = 40'
    )
    text = fe_vbi_command("check", path, "--out", tmp_path / "out").out
    assert len(text.splitlines()) < 20 and "Remaining life" in text.splitlines()[1]
    checked = json.loads((tmp_path / "out/check.json").read_text("utf-8"))["details"][0]
    run = fe_vbi_command("run", path, "--out", tmp_path / "run", "--json").json
    assert checked["damage_to_date"] == pytest.approx(run["details"][0]["damage_to_date"])
    assert run["checks"]["details"][0]["codes"] == checked["codes"] and checked["name"] == NAME
    assert recalculate((tmp_path / "run/report.html").read_text("utf-8")) > 10


def test_a_flag_asks_for_the_inventory(tmp_path):
    path = girder_project({"codes": ["AASHTO LRFD"]}).save(tmp_path / "p.toml")
    printed = fe_vbi_command("check", path, "--inventory", "--codes-only", "--json").json
    assert "cover plate end" in {weld["kind"] for weld in printed["inventory"]}
