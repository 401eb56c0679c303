"""The figures that the manual quotes for its examples are those that the models give."""

import pytest

import fe_vbi
from fe_vbi.units import si
from tests.conftest import ROOT


def page(name, folder="how-to"):
    return " ".join((ROOT / "docs" / folder / name).read_text("utf-8").split())


def test_the_ageing_bridge():
    life = fe_vbi.run(fe_vbi.load(ROOT / "models" / "ageing_bridge.toml")).details[0].life
    before, after = life.crack_safety.prior, life.crack_safety.forecast
    medians = life.age + life.crack.remaining_years, before.median_life, after.median_life
    text = page("remaining-life.md")
    assert "| {:.0f} years | {:.0f} years | {:.0f} years |".format(*medians) in text
    assert f"| {before.safe_life:.0f} years | {after.safe_life:.0f} years |" in text
    assert "three more at {:.0f}, {:.0f} and {:.0f}".format(*life.schedule.ages[1:]) in text
    assert f"| {before.failure_probability:.2f} | {after.failure_probability:.2f} |" in text
    shares = {name: round(100 * share) for name, share in life.crack_safety.shares.items()}
    assert f"growth constant has {shares['growth_constant']} % of the variance" in text
    assert f"lateral distribution {shares['distribution']} %" in text


@pytest.mark.slow
def test_the_short_railway_span():
    project = fe_vbi.load(ROOT / "models" / "railway_7m.toml")
    results = fe_vbi.run(project.replace(railway=project.railway.replace(sweep=None)))
    end, middle = results.details
    text = page("railways.md")
    assert f"| 38 to 43 MPa | {middle.static_range / 1e6:.0f} MPa |" in text
    assert f"| 37 MPa | {end.static_range / 1e6:.0f} MPa |" in text
    impacts = results.railway.trains[0].impact_factors
    assert "| {:.2f} at the plate's end, {:.2f} at midspan |".format(*impacts) in text
    basis = results.basis
    vertical = abs(basis.modal_response[basis.index("midspan")]).argmax()
    assert f"vertical mode is at {basis.frequencies_hz[vertical]:.0f} Hz" in text
    railway = project.railway.replace(sweep=None, impact_factor=1.15)
    measured = fe_vbi.run(project.replace(railway=railway)).details[0]
    assert f"falls by {100 * (1 - measured.sn_life_years / end.sn_life_years):.0f} %" in text


@pytest.mark.slow
def test_the_cover_plate_of_the_manual_for_bridge_evaluation():
    """Its example A1. The overhang, the concrete and the diaphragms' size are assumed."""
    flange = {"width": "11.51 in", "thickness": "0.855 in"}
    plate = {"start": "13.5 ft", "end": "51.5 ft", "width": "10.5 in", "thickness": "0.625 in"}
    end = {"girder": 2, "x": "13.5 ft", "category": "AASHTO E'"}
    bridge = {
        "spans": ["65 ft"],
        "girders": 4,
        "spacing": "88 in",
        "overhang": "18 in",
        "deck": {"thickness": "7.25 in", "E": "3156 ksi"},
        "steel": {"E": "29000 ksi"},
        "web": {"depth": "31.39 in", "thickness": "0.58 in"},
        "top_flange": flange,
        "bottom_flange": flange,
        "cover_plates": [plate],
        "cross_frames": {"type": "diaphragm", "count": 2, "depth": "18 in", "thickness": "0.45 in"},
        "modes": 1,
    }
    project = fe_vbi.Project(
        bridge=bridge,
        details=[
            {"name": "weld", "kind": "cover plate end", **end},
            {"name": "shell", "side": "before", "face": "bottom", **end},
        ],
        check={"codes": ["AASHTO LRFD"], "trucks_per_day": 1000, "roadway": ["0 ft", "22 ft"]},
    )
    found = fe_vbi.check(project)
    weld, shell = (
        found[name]["AASHTO LRFD"].value("Δf_whole") / si("1 ksi", "Pa")
        for name in ("weld", "shell")
    )
    by_hand = 497.6 * 12 * 29.60 / 16_880  # M y / I, in kip and inches
    row = f"M/S = {by_hand:.2f} ksi | {weld:.2f} ksi | {shell:.2f} ksi"
    assert row in page("fatigue.md", "theory")
