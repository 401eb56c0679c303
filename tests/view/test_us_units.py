"""A project in US units shows no metric unit, and stores what its metric twin stores."""

import base64
import html
import re

import numpy as np
import pytest
import pyvista

import fe_vbi
from fe_vbi.display import Display, showing
from fe_vbi.project.file import with_inventory
from fe_vbi.study.tables import case_rows
from fe_vbi.units import KSI
from fe_vbi.view import scenes
from fe_vbi.view.inputs import bare_numbers
from tests.command import fe_vbi_command
from tests.view.reading import svg_words

pytestmark = pytest.mark.filterwarnings("ignore::fe_vbi.EngineeringWarning")

METRIC = re.compile(
    r"(?<![\w.])([kMG]?Pa|[kM]N|mm|cm|km|kg|tonnes?|(milli)?metres?|m[²³⁴]|m/s)(?![A-Za-z])"
    r"|(\d\s|, |\(|\bin |\bper )(m|t|N)(?![\w'-]| =)|[/√·]m\b"
)
BEAM = """
[bridge]
type = "beam"
spans = ["60 ft"]
E = "29000 ksi"
inertia = "130000 in^4"
mass = "5000 lb/ft"
section_modulus = "2400 in^3"
[[details]]
name = "toe"
x = "14 ft"
category = "AASHTO E'"
inspections = [{ age = 38 }]
[details.crack]
model = "cover plate"
initial = "0.02 in"
final = "0.8 in"
toughness = "64 ksi*in^0.5"
dead_stress = "19 ksi"
thickness = "1.1 in"
width = "14 in"
cover_plate_thickness = "0.875 in"
weld_leg = "0.3125 in"
[reliability]
age = 50
"""
TRAFFIC = """
[road]
iso_class = "B"
samples = 2
[traffic]
vehicle = "HS20-44"
speed = "55 mph"
trucks_per_day = 1500
"""
RETROFITS = """
[[retrofits]]
name = "peen"
measure = "peening"
[[retrofits]]
name = "resurface"
changes = { "road.iso_class" = "A" }
[check]
codes = ["AASHTO LRFD", "AASHTO Standard", "Caltrans", "AASHTO MBE", "Eurocode"]
eurocode = { load_models = ["FLM1", "FLM2", "FLM3", "FLM4"] }
details = [{ name = "toe", eurocode_category = "EN 40" }]
"""
STREAM = """
[stream]
fleet = "FLM4 long distance"
trucks_per_day = 600
days = 0.05
lanes = [{ centre = 0 }]
weight_limit = { new = "80 kip" }
load_model = "FLM3"
"""
RAILWAY = """
[railway]
sweep = { slowest = "40 mph", fastest = "60 mph", step = "20 mph" }
trains = [{ name = "coal", cooper = 60, speed = "50 mph", per_day = 10 }]
"""
RECORD = """
[record]
file = "strain.csv"
[[record.channels]]
name = "G1"
category = "AASHTO E'"
"""
GIRDERS = """
[bridge]
spans = ["40 ft"]
girders = 3
spacing = "8 ft"
overhang = "3 ft"
shape = "W33x130"
deck = { thickness = "7.5 in" }
cover_plates = [{ start = "8 ft", end = "32 ft", width = "10 in", thickness = "0.75 in" }]
cross_frames = { count = 1, area = "3 in^2" }
construction = "unpropped"
mesh_size = "3 ft"
[inventory]
[map]
[check]
codes = ["AASHTO LRFD", "AASHTO MBE"]
[traffic]
vehicle = "HS20-44"
speed = "55 mph"
lane_centre = "6 ft"
trucks_per_day = 1500
"""
STUDY = """
[study]
sweep = { traffic.speed = ["40 mph", "55 mph"] }
resurfacing = { intervals = ["5 years", "10 years"] }
"""
CALIBRATION = """
[calibration]
frequencies = ["5 Hz"]
vary = ["bridge.E"]
"""


def written(folder, text, units="US"):
    folder.mkdir(exist_ok=True)
    strain = "\n".join(f"{t / 50},{100 * np.sin(t / 9):.1f}" for t in range(500))
    (folder / "strain.csv").write_text(f"time (s),G1 (microstrain)\n{strain}\n")
    (folder / "bridge.toml").write_text(f'units = "{units}"\n{text}', encoding="utf-8")
    return folder / "bridge.toml"


def words_of(page):
    """Every text of a page and of its charts, a line each."""
    text = page.read_text("utf-8").partition("<body>")[2]
    charts = [base64.b64decode(each) for each in re.findall(r"svg\+xml;base64,([\w+/=]+)", text)]
    lines = html.unescape(re.sub(r"<[^>]*>", "\n", text)).splitlines()
    return [*lines, *(word or "" for chart in charts for word in svg_words(chart))]


def metric_in(lines):
    return sorted({line.strip() for line in lines if METRIC.search(line)})


def shown_by(command, project, *more):
    """What the command prints, and what its page says."""
    out = project.parent / command
    done = fe_vbi_command(command, project, "--out", out, *more)
    assert done.status == 0, done.err
    (page,) = out.glob("*.html")
    terminal = (done.out + done.err).replace(str(project.parent), "")
    return [*terminal.splitlines(), *words_of(page)]


@pytest.mark.parametrize(
    ("command", "text"),
    [
        pytest.param("run", BEAM + TRAFFIC + RETROFITS, id="traffic"),
        pytest.param("run", BEAM + STREAM, id="stream"),
        pytest.param("run", BEAM + RAILWAY, id="railway", marks=pytest.mark.slow),
        pytest.param("run", RECORD, id="record"),
        pytest.param("run", GIRDERS, id="inventory", marks=pytest.mark.slow),
        pytest.param("check", BEAM + TRAFFIC + RETROFITS, id="check"),
        pytest.param("check", BEAM + RAILWAY, id="railway check"),
        pytest.param("rank", BEAM + TRAFFIC.partition("samples = 2")[2], id="rank"),
        pytest.param("study", BEAM + TRAFFIC + STUDY, id="study", marks=pytest.mark.slow),
        pytest.param(
            "calibrate", BEAM + TRAFFIC + CALIBRATION, id="calibrate", marks=pytest.mark.slow
        ),
    ],
)
def test_no_metric_unit_is_shown(command, text, tmp_path):
    more = {"check": ["--steps"], "run": ["--full"]}.get(command, [])
    shown = shown_by(command, written(tmp_path, text), *more)
    assert metric_in(shown) == []
    assert not any("A number without a unit" in line for line in shown)


def test_the_files_are_those_of_the_metric_twin(tmp_path):
    text = BEAM + TRAFFIC + RETROFITS
    shown = [shown_by("run", written(tmp_path / u, text, u)) for u in ("SI", "US")]
    assert len(metric_in(shown[0])) > 50  # so the search does find them
    files = [
        file for file in (tmp_path / "SI/run").iterdir() if file.suffix in (".json", ".csv", ".vtu")
    ]
    assert len(files) > 4
    for file in files:
        assert file.read_bytes() == (tmp_path / "US/run" / file.name).read_bytes(), file.name


def test_names_and_inputs_stay_as_typed_and_a_bare_number_is_pointed_out(tmp_path):
    text = (BEAM + TRAFFIC).replace('"toe"', '"toe at 4 m"').replace('"60 ft"', '"18 m"')
    project = written(tmp_path, 'title = "A span of 18 m"' + text.replace('"14 ft"', "4"))
    shown = shown_by("check", project)
    assert {"A span of 18 m", "toe at 4 m", "[18\u00a0m]"} <= set(shown)
    assert sum("details.x as 13.1234\u00a0ft" in line for line in shown) == 2


@pytest.mark.parametrize(
    ("typed", "message"),
    [('"70 ft"', "x = 70 ft is off the bridge, which runs from 0 to 60 ft"), ("true", ' ft"')],
)
def test_an_error_is_in_us_units_even_if_the_file_is_refused(typed, message, tmp_path):
    project = written(tmp_path, (BEAM + TRAFFIC).replace('"14 ft"', typed))
    done = fe_vbi_command("run", project)
    assert done.status == 2 and message in done.err
    assert not metric_in([done.err.replace(str(project), "")])


def test_a_bare_number_is_pointed_out_in_any_letter_case_and_with_an_added_inventory(tmp_path):
    project = fe_vbi.load(written(tmp_path, BEAM.replace('spans = ["60 ft"]', "Spans = [60]")))
    (warning,) = bare_numbers(with_inventory(project))
    assert "bridge.spans as 196.85" in warning


def test_a_sweep_typed_in_metric_units_is_shown_in_us_units(tmp_path):
    sweep = '[study]\nsweep = { traffic.speed = ["64.3738 km/h", "88.5139 km/h"] }'
    results = fe_vbi.run_study(fe_vbi.load(written(tmp_path, BEAM + TRAFFIC + sweep)))
    with showing(Display("US")):
        table = case_rows(results, "toe", 9)
    assert table.header[0] == results.plot().get_xlabel() == "speed, mph"
    assert [row[0] for row in table.rows] == ["40", "55"]
    assert results.to_json()["axes"][0]["unit"] == "km/h"


def test_results_show_themselves_in_us_units(tmp_path):
    results = fe_vbi.run(fe_vbi.load(written(tmp_path, BEAM + TRAFFIC)))
    largest = results.details[0].max_range / KSI
    assert f"{largest:.4g} ksi" in repr(results) and "ksi" in results._repr_html_()
    axes = results.plot_cycles()
    assert axes.get_ylabel() == "Stress range, ksi"
    assert axes.lines[0].get_ydata().max() == pytest.approx(largest, rel=1e-3)
    assert results.plot_history().get_ylabel() == "Stress, ksi"


def test_a_colour_bar_is_in_us_units_and_its_grid_is_left_alone():
    class Plotter:
        window_size = 800, 600

        def remove_actor(self, name): ...

        def add_mesh(self, mesh, scalars, scalar_bar_args, **_):
            self.values, self.title = mesh[scalars], scalar_bar_args["title"]

    mesh, plotter = pyvista.Plane(i_resolution=1, j_resolution=1), Plotter()
    mesh.cell_data["stress_range_mpa"] = [KSI / 1e6]
    with showing(Display("US")):
        scenes._add_coloured(plotter, mesh, "stress_range_mpa")
    assert plotter.values == pytest.approx([1]) and "ksi" in plotter.title
    assert mesh["stress_range_mpa"] == pytest.approx([6.894757])
