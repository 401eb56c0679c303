"""Scripts named by a project, and the scripts and meshes that are exported."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import fe_vbi
from checks.imported import BRIDGE, differences, through_mesh, through_script
from fe_vbi.bridge import Location
from tests.command import fe_vbi_command
from tests.conftest import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::fe_vbi.EngineeringWarning")

SCRIPT = (ROOT / "models" / "user_script.py").read_text()
BEAM = {"type": "beam", "spans": [14, 18], "E": 200e9, "inertia": 0.02, "mass": 4000, "modes": 6}
BEAM |= {"section_modulus": 0.03, "hinges": [17], "bearings": [{"supports": 2, "vertical": 1e9}]}
SMALL = BRIDGE | {"spans": [10], "girders": 2, "bearings": [], "mesh_size": 2.5, "modes": 4}


def script_basis(folder, text, **detail):
    (folder / "model.py").write_text(text)
    units = {"length_unit": "m", "force_unit": "kN", "up": "y", "modes": 1}
    details = [{"name": "d"} | (detail or {"gauge": "Girder 1, midspan"})]
    bridge = {"type": "script", "file": folder / "model.py", **units}
    return fe_vbi.build_basis(fe_vbi.Project(bridge=bridge, details=details))


def test_a_change_to_what_the_script_reads_is_seen(tmp_path):
    text = SCRIPT.replace("GIRDER_MASS = 1.9", "from loads import GIRDER_MASS")
    (tmp_path / "loads.py").write_text("GIRDER_MASS = float(open('mass.txt').read())")
    frequencies = []
    for mass in ("1.9", "7.6"):
        (tmp_path / "mass.txt").write_text(mass)
        frequencies.append(script_basis(tmp_path, text).frequencies_hz[0])
    simple_span = np.pi / (2 * 18**2) * np.sqrt(200e6 * 0.0115 / 1.9)
    assert frequencies == pytest.approx([simple_span, simple_span / 2], rel=1e-4)


@pytest.mark.parametrize(
    ("text", "detail", "message"),
    [
        ("x = 1\n1 / 0\n", {}, "model.py, line 2: ZeroDivisionError"),
        ("x = (\n", {}, "model.py, line 1: SyntaxError"),
        (SCRIPT + "ops.node(100, 0.0, 0.0, 0.0)", {}, r"(?s)line \d+: .*100.*already exists"),
        (SCRIPT + "ops.wipe()", {}, "left no model"),
        (SCRIPT + "del deck", {}, "must define the variables"),
        (SCRIPT, {"gauge": "girder 1 mid"}, 'Did you mean "girder 1, midspan"'),
        (SCRIPT, {"gauge": "deflection"}, "reads a deflection, not a stress"),
        (SCRIPT, {"x": 5}, "names one of the script's gauges"),
    ],
    ids=range(8),
)
def test_a_faulty_script_is_bad_input(tmp_path, text, detail, message):
    with pytest.raises(fe_vbi.InputError, match=message):
        script_basis(tmp_path, text, **detail)


def test_a_script_that_kills_opensees_is_reported(tmp_path):
    with pytest.raises(fe_vbi.SolverError, match=r"crashed|stopped without an answer"):
        script_basis(tmp_path, SCRIPT + "ops.node(1, 0., 0., 0.)\nbeam(1, 1, 100, GIRDER, 0., 1)")


def test_a_beam_bridge_comes_back_from_its_script(tmp_path):
    details = [{"name": q, "quantity": q, "x": 6.13} for q in ("stress", "shear", "deflection")]
    details.append({"name": "pier", "quantity": "reaction", "x": 14})
    assert max(differences(*through_script(BEAM, details, tmp_path / "beam.py"))) < 1e-3


@pytest.mark.parametrize(
    "deck", [{"thickness": 0.2, "composite": False}, "open"], ids=["sliding", "open"]
)
@pytest.mark.slow
def test_other_decks_come_back_from_a_mesh_and_a_script(tmp_path, deck):
    bridge = {key: SMALL[key] for key in SMALL.keys() - {"barriers", "skew"}} | {"deck": deck}
    details = [{"name": "moment", "quantity": "moment", "girder": 1, "x": 5}]
    with pytest.warns(fe_vbi.EngineeringWarning, match="lacks the peak under that wheel"):
        exported, original = through_script(bridge, details, tmp_path / "bridge.py")
    peak = fe_vbi.GirderBridge(**bridge).structure([Location(**details[0])]).gauges[0].direct
    of_elements = replace(original, influence=original.influence - np.outer(peak, [1, 0]))
    assert max(differences(exported, of_elements, lane=1.2)) < 1e-3
    place = Location(name="sag", quantity="deflection", point=original.responses[-1].point)
    assert max(differences(*through_mesh(bridge, [place], tmp_path / "b.inp"), lane=1.2)) < 1e-3


def test_triangles_come_back_from_a_script(tmp_path):
    nodes = [f"{3 * x + y + 1}, {x}, {y}, 0" for x in range(7) for y in range(3)]
    first = [3 * x + y + 1 for x in range(6) for y in range(2)]
    cells = [f"{n}, {n}, {n + 3}, {n + 4}\n{100 + n}, {n}, {n + 4}, {n + 1}" for n in first]
    lines = ["*Node", *nodes, "*Element, type=S3", *cells, "*Nset, nset=ends\n1, 2, 3, 19, 20, 21"]
    (tmp_path / "slab.inp").write_text("\n".join(lines))
    bridge = {"type": "mesh", "file": tmp_path / "slab.inp", "length_unit": "m", "up": "z"}
    bridge |= {"materials": {"c": {"E": 30e9, "poisson": 0.2, "density": 2500}}, "deck": "all"}
    bridge |= {"shells": [{"group": "all", "material": "c", "thickness": 0.4}], "modes": 3}
    bridge["supports"] = [{"group": "ends", "fixed": "pinned"}]
    details = [{"name": "soffit", "point": (2.7, 0.2, -0.2)}]
    exported, original = through_script(bridge, details, tmp_path / "slab.py")
    np.testing.assert_allclose(exported.modal_response, original.modal_response, rtol=1e-5)


def test_the_exported_script_runs_alone_and_keeps_users_text_as_text(tmp_path):
    name = json.dumps("'''\"\"\"\nraise SystemExit(3) # \\ é")
    (tmp_path / "beam.toml").write_text(
        "[bridge]\ntype = 'beam'\nspans = [20]\nE = 2e11\ninertia = 0.01\nmass = 3000\n"
        f"[[details]]\nx = 9\nquantity = 'moment'\nname = {name}"
    )
    written = fe_vbi_command("export", tmp_path / "beam.toml", tmp_path / "out.py", "--json").json
    alone = subprocess.run([sys.executable, "-I", written["file"]], capture_output=True, text=True)
    assert f"Mode 1: {np.pi / 800 * np.sqrt(2e9 / 3000):.4f} Hz" in alone.stdout
    assert fe_vbi.build_basis(fe_vbi.load(written["project"])).responses[0].name == json.loads(name)


@pytest.mark.parametrize(
    ("model", "target", "message"),
    [
        ("imported_mesh", "out.stl", "end its name in .py"),
        ("imported_mesh", "imported_mesh.inp", "the project's own model"),
        ("user_script", "out.inp", 'type "script"'),
    ],
)
def test_an_impossible_export_writes_nothing(tmp_path, model, target, message):
    assert fe_vbi_command("new", tmp_path / "mine", "--from", model).status == 0
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    outcome = fe_vbi_command("export", tmp_path / "mine.toml", tmp_path / target)
    assert (outcome.status, message in outcome.err) == (2, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
