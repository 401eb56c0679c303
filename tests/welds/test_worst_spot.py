"""The spot at which a weld is judged, where the dead load favours one face over the other."""

import numpy as np
import pytest

import fe_vbi
from fe_vbi.analysis.dead_load import MeanStress, exempting_stress
from fe_vbi.analysis.pipeline.loading import Counted
from fe_vbi.fatigue import Spectrum, sn_curve
from fe_vbi.fatigue.eras import Era, WithEras
from fe_vbi.project.detail import Detail


def floor(code, details, **tables):
    """Two riveted beams, whose lighter flange has the larger range."""
    flanges = {"flange": (0.3, 0.03), "top_flange": (0.3, 0.026)}
    section = {key: {"width": w, "thickness": t} for key, (w, t) in flanges.items()}
    section["web"] = {"depth": 0.6, "thickness": 0.012}
    bridge = fe_vbi.Builder(spans=8, construction="propped", mesh_size=2)
    for number, y in enumerate([-0.9, 0.9], 1):
        bridge.member(f"beam {number}", (0, y, 0), (8, y, 0), section=section, connection="riveted")
        bridge.bearing((0, y, 0), x="fixed")
        bridge.bearing((8, y, 0))
    for x in (0, 4, 8):
        bridge.member("strut", (x, -0.9, 0), (x, 0.9, 0), section="HEB200", connection="riveted")
    bridge.open_deck(["beam 1", "beam 2"], mass=2000)
    traffic = {"vehicle": "HS20-44", "speed": 10, "lane_centre": 0, "trucks_per_day": 1000}
    keys = {"traffic": traffic, "road": {"smooth": True}, "solver": {"sensitivity": False}}
    keys["inventory"] = {"categories": code}
    return fe_vbi.Project(bridge=bridge, details=details, **keys | tables)


def rivet(name, **keys):
    return {"name": name, "kind": "rivet", "group": "beam 1", "x": 4, **keys}


@pytest.mark.parametrize("code", ["AASHTO", "EN"])
def test_a_rivet_is_judged_on_its_face_in_tension(code):
    faces = [rivet(face, spot=f"beam 1 before {face} left") for face in ("top", "bottom")]
    results = fe_vbi.run(floor(code, [rivet("any"), *faces]))
    chosen, top, bottom = results.details
    assert top.max_range > bottom.max_range
    assert top.sn_life_years > 2 * bottom.sn_life_years
    listed = next(w for w in results.inventory if w.weld.part == "beam 1" and w.weld.x == 4)
    for found in (chosen, listed):
        assert "bottom" in found.weld.spot
        assert found.sn_life_years == pytest.approx(bottom.sn_life_years, rel=0.02)


def test_a_design_check_reads_the_face_in_tension():
    project = floor("AASHTO", [rivet("any")], check={"codes": ["AASHTO LRFD"]}, inventory=None)
    checks = fe_vbi.check(project)
    assert "Exemption" not in checks.details[0].governing.governing.name


def test_the_dead_stress_is_that_of_the_corner_that_is_read():
    """In hogging the top is in tension, and it is not the first of the corners."""
    project = floor("AASHTO", [rivet("any")], inventory=None)
    piers = [{"at": (4, y, 0)} for y in (-0.9, 0.9)]
    bridge = project.bridge.replace(supports=[*project.bridge.supports, *piers])
    (found,) = fe_vbi.run(project.replace(bridge=bridge)).details
    assert "top" in found.weld.spot
    assert found.dead_stress > 0


def test_the_trains_of_other_years_are_kept_when_compression_is_discounted():
    today, steam = (Spectrum(np.array([size]), np.ones(1)) for size in (50e6, 100e6))
    counted = Counted.of_one_sample(WithEras(today, [Era(0, 30, steam)]), today, sn_curve("EN 71"))
    detail = Detail(name="d", x=1, kind="rivet", categories="EN")
    (era,) = MeanStress(-40e6, 100e6).effective(detail, counted).spectrum.eras
    assert era.cycles.max_range == pytest.approx(84e6)


@pytest.mark.parametrize("place", [{"kind": "cross-frame"}, {"at": "diagonal", "girder": 1}])
def test_a_cross_frame_is_never_exempt(place):
    frame = Detail(name="d", x=1, category="AASHTO E'", **place)
    assert exempting_stress(frame, -40e6) is None
    assert not MeanStress(-40e6, 1e6).exempts(frame, 2.0)
    assert MeanStress(-40e6, 1e6).exempts(Detail(name="d", x=1, category="AASHTO E'"), 2.0)
