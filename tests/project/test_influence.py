import numpy as np
import pytest

import fe_vbi
from fe_vbi.basis.influence_line import recover_influence_line
from fe_vbi.errors import EngineeringWarning, InputError

LOADS, SPACINGS = [60e3, 110e3, 90e3], [3.5, 1.4]
TRAFFIC = {"vehicle": "HS20-44", "speed": "60 km/h", "trucks_per_day": 1000}
DETAIL = {"name": "midspan", "gauge": "G1", "category": "AASHTO E'"}


def line(x):
    """Pa for each newton, at the middle of a 20 m span."""
    return np.interp(x, [0, 10, 20], [0, 150, 0])


def readings(front, line=line):
    behind = np.cumsum([0, *SPACINGS])
    return sum(load * line(front - back) for load, back in zip(LOADS, behind, strict=True))


def static_range(bridge, **sections):
    project = fe_vbi.Project(bridge=bridge, details=[DETAIL], traffic=TRAFFIC, **sections)
    results = fe_vbi.run(project)
    assert any("vibration is left out" in warning for warning in results.warnings)
    return results.details[0].static_range, results.details[0].max_range


# The truck's middle axle at midspan, and the others 4.267 m to each side.
EXPECTED = 142.1e3 * line(10) + (35.5e3 + 142.4e3) * line(10 - 4.267)


@pytest.mark.parametrize(
    "content",
    [
        "x (m),G1 (MPa/kN)\n0,0\n10,0.15\n20,0\n",
        "G0 (ue/kN),G1 (µm/m/kN),x (mm)\n0,0,0\n9,0.75,10000\n0,0,20000\n",
    ],
)
def test_a_line_from_a_file_takes_the_place_of_a_model(tmp_path, content):
    (tmp_path / "line.csv").write_text(content, encoding="utf-8")
    bridge = {"type": "influence", "file": tmp_path / "line.csv"}
    static, smooth = static_range(bridge, road={"smooth": True})
    assert static == pytest.approx(EXPECTED, rel=2e-3)
    assert smooth == pytest.approx(static, rel=5e-3)
    assert static_range(bridge, road={"iso_class": "C", "samples": 3})[1] > 1.03 * static


def test_a_line_cannot_be_exported_as_a_model(tmp_path):
    project = fe_vbi.Project(bridge={"type": "influence", "file": "line.csv"}, details=[DETAIL])
    with pytest.raises(InputError, match="no finite-element model"):
        fe_vbi.export(project, tmp_path / "model.py")


def test_stations_without_a_unit_are_warned_of_since_feet_would_look_the_same(tmp_path):
    (tmp_path / "line.csv").write_text("x,G1 (MPa/kN)\n0,0\n10,0.15\n20,0\n")
    project = fe_vbi.Project(
        bridge={"type": "influence", "file": tmp_path / "line.csv"}, details=[DETAIL]
    )
    with pytest.warns(EngineeringWarning) as warnings:
        fe_vbi.build_basis(project)
    assert any('"x", and metres were taken' in str(each.message) for each in warnings)


def test_a_line_needs_its_unit(tmp_path):
    (tmp_path / "line.csv").write_text("x,G1 (MPa)\n0,0\n10,0.15\n20,0\n")
    with pytest.raises(InputError, match="MPa/kN"):
        static_range({"type": "influence", "file": tmp_path / "line.csv"})


def test_a_slow_pass_with_a_drifting_zero_takes_the_place_of_a_model(tmp_path):
    seconds = np.arange(0, 30, 0.02)
    strain = readings(1.25 * (seconds - 4)) / 200e3 + 40 + 0.3 * seconds
    np.savetxt(tmp_path / "pass.txt", np.c_[seconds, strain], header="time(s) G1(ue)")
    slow = {"loads": LOADS, "spacings": SPACINGS, "end": 20, "speed": "4.5 km/h", "entry": "4 s"}
    bridge = {"type": "influence", "file": tmp_path / "pass.txt", "slow_pass": slow}
    assert static_range(bridge)[0] == pytest.approx(EXPECTED, rel=3e-3)


def test_a_line_may_jump_at_its_end():
    def reaction(x):
        return np.where((x >= 0) & (x <= 20), 1 - x / 20, 0)

    front = np.arange(-3, 28, 0.013)
    with pytest.warns(EngineeringWarning, match="only for a reaction"):
        found = recover_influence_line(front, readings(front, reaction), LOADS, SPACINGS, (0, 20))
    assert found.ordinates == pytest.approx(reaction(found.x), abs=1e-3)


def test_a_wrong_time_of_entry_is_noticed_and_a_short_record_refused():
    front = np.arange(-10, 40, 0.02)
    for error in (-6, -2, 2, 6):
        with pytest.warns(EngineeringWarning, match="entry"):
            recover_influence_line(front + error, readings(front), LOADS, SPACINGS, (0, 20))
    with pytest.raises(InputError, match="does not cover"):
        recover_influence_line(front[:900], readings(front[:900]), LOADS, SPACINGS, (0, 20))
