"""Every bridge, under every loading, gives every output."""

import os
import signal
import subprocess
import sys
import tomllib
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fe_vbi
from fe_vbi import view
from fe_vbi.analysis.pipeline.store import OF_A_RUN
from fe_vbi.analysis.tables import write_tables
from fe_vbi.fatigue import count_passage, sn_curve
from fe_vbi.fatigue.binned import BinnedCounter, Bins
from fe_vbi.progress import listening

pytestmark = pytest.mark.filterwarnings("ignore::fe_vbi.EngineeringWarning")
PROJECTS = Path(__file__).parents[1] / "released" / "projects"
# Each source's project, and a y at which wheels are on its deck.
SOURCES = {
    "girders": ("composite_25m", 2.75),
    "beam": ("beam_two_spans", 0.0),
    "mesh": ("imported_mesh", 1.0),
    "script": ("user_script", 1.5),
    "influence lines": ("influence_lines", 0.0),
}
WAGONS = {"loads": ["200 kN"] * 2, "spacings": ["6 m"], "gap": "3 m", "count": 2}


def stream(y, trucks=12, **keys):
    fleet = {"fleet": "FLM4 long distance", "trucks_per_day": 20_000, "days": trucks / 20_000}
    return fleet | {"lanes": [{"centre": y}], "wander": 0} | keys


def railway(y, **keys):
    trains = [
        {"name": "freight", "cars": [WAGONS], "speed": "80 km/h", "per_day": 10},
        {"name": "light", "cars": [WAGONS | {"count": 1}], "speed": "120 km/h", "per_day": 30},
    ]
    return {"trains": trains, "track_centre": y} | keys


def traffic(y):
    return {"vehicle": "HS20-44", "speed": "90 km/h", "lane_centre": y, "trucks_per_day": 1000}


# Each loading's table, its keys for a y, and a key to double for twice the passages a day.
LOADINGS = {
    "traffic": ("traffic", traffic, "trucks_per_day"),
    "stream": ("stream", stream, "trucks_per_day"),
    "static stream": ("stream", lambda y: stream(y, impact_factor=1.2), "trucks_per_day"),
    "trains": ("railway", railway, "trains[1].per_day"),
    "static trains": ("railway", lambda y: railway(y, impact_factor=1.2), "trains[1].per_day"),
}


def project_of(source, loading, **tables):
    name, y = SOURCES[source]
    base = fe_vbi.load(PROJECTS / f"{name}.toml")
    bridge = base.bridge.replace(mesh_size="2.5 m") if source == "girders" else base.bridge
    table, keys, _ = LOADINGS[loading]
    road = {"iso_class": "A", "samples": 2}
    return fe_vbi.Project(
        bridge=bridge, details=base.details, road=road, **{table: keys(y)} | tables
    )


@pytest.mark.parametrize("loading", LOADINGS)
@pytest.mark.parametrize("source", SOURCES)
def test_every_source_under_every_loading_gives_every_output(source, loading, tmp_path):
    project = project_of(source, loading)
    results = fe_vbi.run(project)
    first = results.details[0]
    assert 0.9 < first.max_range / first.static_range < 2
    assert (results.deflection is not None) == (source in ("girders", "beam"))

    write_tables(results, tmp_path)
    assert (tmp_path / "histories.csv").is_file()
    peak = np.abs(results.crossing.response(results.governing.name)).max()
    assert peak == pytest.approx(results.governing.max_range, rel=0.35)

    table, _, key = LOADINGS[loading]
    today = 10 if table == "railway" else results._loading.passages_per_day
    study = {"sweep": {f"{table}.{key}": [today, 2 * today]}}
    cases = fe_vbi.run_study(project.replace(study=study)).dataset.sel(detail=first.name)
    assert cases["damage"][0] == pytest.approx(first.life.damage_per_passage, rel=1e-6)
    assert cases["passages_per_day"][1] == results._loading.passages_per_day + today

    if source == "influence lines":
        with pytest.raises(fe_vbi.InputError, match=r"Leave out \[map\]"):
            fe_vbi.fatigue_map(results)
        return
    found = fe_vbi.fatigue_map(results, frames=5)
    assert view.write_crossing(found, tmp_path).is_file()
    assert found.frames.displacement[2, :, 2].min() < 0
    assert found.max_range.max() > first.max_range / 2


@pytest.mark.parametrize("loading", ["stream", "static stream", "trains", "static trains"])
@pytest.mark.parametrize("source", ["mesh", "beam"])
def test_the_map_at_an_element_equals_a_detail_there(source, loading):
    keys = {"stream": stream(1.0, 150, wander="0.03 m")} if loading == "stream" else {}
    project = project_of(source, loading, **keys)
    found = fe_vbi.fatigue_map(fe_vbi.run(project), category="EN 36", frames=0)
    spots = found.hot_spots[:4]
    places = [found.location(e, f"at {e}").model_dump(exclude_defaults=True) for e in spots]
    details = fe_vbi.run(
        project.replace(details=[p | {"category": "EN 36"} for p in places])
    ).details
    damages = [detail.life.damage_per_passage for detail in details]
    assert min(damages) > 0
    assert found.damage[spots] == pytest.approx(damages, rel=0.01)
    assert found.max_range[spots] == pytest.approx([d.max_range for d in details], rel=0.005)


@given(st.lists(st.integers(-60, 60), min_size=2, max_size=200), st.integers(1, 30))
def test_bins_hold_the_damage_of_the_exact_cycles_however_the_history_is_cut(values, length):
    history, curve = 1.01e6 * np.array(values, float), sn_curve("EN 71")
    bins = Bins.of([curve], np.array([1e9]))
    whole = BinnedCounter(bins)
    for first in range(0, len(history), length):
        block = BinnedCounter(bins, whole.sums)
        block.add(history[first : first + length, None])
        whole.add(block.take_residue())
    whole.close(whole.take_residue())
    exact = count_passage(history)
    assert whole.sums[0, :, 0].sum() == exact.cycles
    assert bins.damage(whole.sums)[0] == pytest.approx(curve.damage(exact), rel=1e-12)


def test_other_blocks_of_a_stream_give_the_same_cycles(monkeypatch):
    """The deck is never empty, so a block that closed its own residue would add a large cycle."""
    keys = stream(0.0, 60, impact_factor=1, trucks_per_day=45_000, days=60 / 45_000)
    project, spectra = project_of("beam", "static stream", stream=keys), []
    for trucks in (1000, 7, 1):
        monkeypatch.setattr("fe_vbi.analysis.stream.statics._TRUCKS_IN_A_BLOCK", trucks)
        spectra.append(fe_vbi.run(project).details[0].spectrum)
    for other in spectra[1:]:  # The lowest bin also gathers the noise of rounding.
        np.testing.assert_array_equal(other.counts[1:], spectra[0].counts[1:])
        np.testing.assert_allclose(other.ranges[1:], spectra[0].ranges[1:], rtol=1e-9)


LONG_STREAM = """
[bridge]
type = "beam"
spans = ["20 m"]
E = "200 GPa"
inertia = "0.08 m^4"
mass = "9000 kg/m"
section_modulus = "0.035 m^3"

[[details]]
name = "midspan"
x = "10 m"
category = "EN 71"

[road]
iso_class = "B"

[stream]
fleet = "FLM4 long distance"
trucks_per_day = 1000
lanes = [{ centre = "0 m" }]
"""
KILLED = """
import os, signal, sys, tomllib, fe_vbi, fe_vbi.analysis.run, fe_vbi.analysis.pipeline.loop
from contextlib import nullcontext
sys.modules["fe_vbi.analysis.run"]._SAVE_AFTER = fe_vbi.analysis.pipeline.loop._SAVE_EVERY = 0
amounts = []
def advance(amount):
    amounts.append(amount)
    if sum(amounts) == 1400:
        os.kill(os.getpid(), signal.SIGKILL)
with fe_vbi.progress.listening(lambda label, total: nullcontext(advance)):
    fe_vbi.run(fe_vbi.Project(**tomllib.loads(sys.argv[1])), folder=sys.argv[2])
"""


@pytest.mark.skipif(os.name == "nt", reason="It sends SIGKILL.")
@pytest.mark.parametrize(
    "on_dask", [False, pytest.param(True, marks=pytest.mark.slow)], ids=["threads", "Dask"]
)
def test_a_killed_stream_resumes_to_the_same_result(on_dask, tmp_path):
    command = [sys.executable, "-c", KILLED, LONG_STREAM, str(tmp_path)]
    killed = subprocess.run(command, cwd=Path(__file__).parents[2], check=False)
    assert killed.returncode == -signal.SIGKILL
    project, amounts = fe_vbi.Project(**tomllib.loads(LONG_STREAM)), []
    if on_dask:
        distributed = pytest.importorskip("distributed")
        from tests.study.test_cluster import LOOPBACK

        with distributed.LocalCluster(n_workers=1, **LOOPBACK) as cluster:
            resumed = fe_vbi.run(project, folder=tmp_path, scheduler=cluster.scheduler_address)
    else:
        with recording(amounts):
            resumed = fe_vbi.run(project, folder=tmp_path)
        assert amounts[:3] == [1000, 400, 100]  # the static count, and four blocks, were saved
    assert resumed.to_json() == fe_vbi.run(project, threads=1).to_json()
    if not on_dask:
        fe_vbi.save(resumed, tmp_path)
        assert not (tmp_path / OF_A_RUN).exists()


def recording(amounts):
    return listening(lambda label, total: nullcontext(amounts.append))
