"""A table that makes no difference is warned of, and stays out of the assumptions."""

import json

import numpy as np
import pytest

import fe_vbi
from fe_vbi import Project

BEAM = {"type": "beam", "spans": ["12 m"], "E": "200 GPa", "inertia": 0.012, "mass": "4000 kg/m"}
BEAM |= {"section_modulus": 0.02}
STRENGTH = {"name": "d", "category": "AASHTO E'"}
TRUCK = {"vehicle": "HS20-44", "speed": "60 km/h", "trucks_per_day": 1000}
FORCES = TRUCK | {"vehicle": {"type": "forces", "axle_loads": ["200 kN"]}}
WAGON = {"loads": ["200 kN"] * 2, "spacings": ["6 m"], "gap": "3 m"}
STREAM = {"fleet": "FLM4 local", "trucks_per_day": 1000, "days": 0.01, "lanes": [{"centre": 0}]}
ROUGH = {"iso_class": "E", "samples": 2}
POTHOLE = {"type": "pothole", "x": "8 m", "height": "50 mm", "length": "0.5 m"}
SOLVER = {"scheme": "monolithic"}


def project(**tables):
    return Project(**{"bridge": BEAM, "details": [STRENGTH | {"x": "6 m"}]} | tables)


def railway(**car):
    return {"trains": [{"cars": [WAGON | car], "speed": "80 km/h", "per_day": 20}]}


def unused(results):
    """What stands before "is not used" in each warning."""
    return " ".join(text.split(" not used")[0] for text in results.warnings if " not used" in text)


@pytest.mark.parametrize("road", [ROUGH, {"smooth": True, "features": [POTHOLE]}])
@pytest.mark.parametrize("loading", [{"traffic": FORCES}, {"railway": railway()}])
def test_constant_forces_feel_no_road(loading, road):
    results = fe_vbi.run(project(road=road, **loading))
    assert "[road]" in unused(results)
    assert not [matter for matter, _ in results.assumptions if matter.startswith(("Road", "Rail"))]


@pytest.mark.parametrize("loading", [{"traffic": TRUCK}, {"railway": railway(bounce_frequency=2)}])
def test_sprung_vehicles_use_the_road(loading):
    results = fe_vbi.run(project(road={"iso_class": "A", "samples": 2}, **loading))
    assert not unused(results)
    assert [matter for matter, _ in results.assumptions if matter.startswith(("Road", "Rail"))]


def test_a_level_road_under_forces_is_no_mistake():
    assert not unused(fe_vbi.run(project(road={"smooth": True}, traffic=FORCES)))


def test_an_impact_factor_takes_the_place_of_the_dynamics():
    stream = STREAM | {"impact_factor": 1.1, "suspension": "air"}
    results = fe_vbi.run(project(stream=stream, road=ROUGH, solver=SOLVER))
    assert unused(results) == "[road], [solver] and stream.suspension are"


def test_a_record_uses_no_bridge_or_solver(tmp_path):
    time = np.arange(0, 600, 0.1)
    strain = np.interp(time % 60, [20, 21, 22], [0, 200, 0])
    np.savetxt(tmp_path / "r.txt", np.c_[time, strain], header="time(s) d(microstrain)", fmt="%.1f")
    record = {"file": tmp_path / "r.txt", "channels": [STRENGTH]}
    results = fe_vbi.run(project(record=record, solver=SOLVER))
    assert unused(results) == "[bridge], [details] and [solver] are"


def test_each_command_names_the_tables_that_it_leaves_out():
    study = {"sweep": {"traffic.speed": ["60 km/h"]}}
    given = project(traffic=FORCES, road=ROUGH, map={}, reliability={}, study=study)
    results = fe_vbi.run_study(given, threads=1)
    assert all(name in unused(results) for name in ("[map]", "[reliability]", "[road]"))
    assert "Road" not in dict(json.loads(results.dataset.attrs["assumptions"]))
    with pytest.warns(fe_vbi.EngineeringWarning):
        checks = fe_vbi.check(given)
    assert unused(checks) == "[road], [map], [reliability] and [study] are"
    assert "--" not in " ".join(checks.warnings)


def test_the_basis_of_another_bridge():
    given = project(traffic=FORCES)
    stiffer = given.replace(bridge=BEAM | {"inertia": 0.024})
    basis = fe_vbi.build_basis(stiffer)
    own, mixed = fe_vbi.run(stiffer, basis), fe_vbi.run(given, basis.with_modes(5))
    assert not unused(own)
    assert "[bridge]" in unused(mixed)
    assert set(stiffer.bridge.describe()) <= set(own.assumptions)
    assert not set(given.bridge.describe()) & set(mixed.assumptions)
    with pytest.raises(fe_vbi.InputError, match="not built from this bridge"):
        fe_vbi.run(given.replace(map={"frames": 0}), basis)
