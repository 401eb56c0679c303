"""The quick count of many probes, beside plain histories and exact rainflow."""

import numpy as np
import pytest

import fe_vbi
from checks.bridges import small_bridge
from fe_vbi.analysis.stream import run_stream
from fe_vbi.analysis.stream.run import StreamLoading
from fe_vbi.fatigue import count_passage, sn_curve
from fe_vbi.fatigue.binned import NO_LOADS, BinnedCounter, Bins
from fe_vbi.interaction.bridge_modes import BridgeState, output_factors
from fe_vbi.interaction.ringing import free_modes, free_outputs

pytestmark = pytest.mark.filterwarnings("ignore::fe_vbi.EngineeringWarning")
LANES = [{"centre": 1.25}, {"centre": 3.75, "direction": -1}]


@pytest.fixture(scope="module")
def case():
    """Flanges, webs, struts and web gaps: enough of them to be counted in single precision."""
    places = [{"at": "bottom flange"}, {"at": "top flange"}, {"at": "web", "height": 0.1}]
    details = [p | {"girder": g, "x": x} for p in places for g in (1, 2, 3) for x in (2, 4, 5, 9)]
    details += [{"at": "bottom strut", "girder": g, "x": 6} for g in (1, 2)]
    details += [{"kind": "web gap", "girder": g, "x": 6} for g in (1, 2, 3)]
    project = fe_vbi.Project(
        bridge=small_bridge(stiffeners={"thickness": 0.012, "web_gap": 0.05}, modes=20),
        details=[d | {"name": f"d{n}", "category": "AASHTO C"} for n, d in enumerate(details)],
        road={"iso_class": "B", "samples": 1},
        stream={"fleet": "FLM4 long distance", "trucks_per_day": 12, "days": 1, "lanes": LANES},
        solver={"sensitivity": False},
    )
    return project, fe_vbi.build_basis(project)


def busy(project, trucks, **keys):
    flow = {"trucks_per_day": 8000, "days": trucks / 8000}
    return project.replace(stream=project.stream.replace(**flow, **keys))


def moments(spectra):
    return np.array([spectrum.moment() for spectrum in spectra])


def test_the_damage_is_that_of_each_truck_solved_and_counted_plainly(case, monkeypatch):
    """The plain path has whole vehicles, exact steps, iteration, and histories in double."""
    # Otherwise it takes the far part of the road without lift-off, which moves a top flange 1.2 %.
    monkeypatch.setattr("fe_vbi.interaction.journey.RUN_UP", 20.0)
    loading = StreamLoading(*case)
    loading.count()
    arrivals = loading._placed.arrivals
    each = [loading.cross([loading._passage(n, t)]) for n, t in enumerate(arrivals.time)]
    plain = moments(map(count_passage, np.concatenate([c.responses for c in each]).T))
    quick = moments(loading.counted(n).spectrum for n in range(len(plain))) * len(each)
    assert len(plain) > 32 and plain.min() > 0
    assert quick == pytest.approx(plain, rel=0.01)


def test_single_precision_costs_next_to_nothing_and_threads_change_no_bit(case, monkeypatch):
    project, basis = busy(case[0], 220), case[1]
    single, threaded = (moments(run_stream(project, basis, threads=n).spectra) for n in (1, 3))
    np.testing.assert_array_equal(single, threaded)
    monkeypatch.setattr("fe_vbi.analysis.pipeline.recovery._MOST_IN_DOUBLE", 1000)
    double = moments(run_stream(project, basis).spectra)
    assert not np.array_equal(single, double)
    assert single == pytest.approx(double, rel=1e-5)


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("stream.statics._FEWEST_ALIKE", 10**6),
        ("stream.run.MOST_WITHOUT_FORCES", 10**6),
        ("pipeline.recovery._MOST_INFLUENCES", 0),
    ],
)
def test_each_short_cut_of_a_static_stream_leaves_its_cycles(case, monkeypatch, setting, value):
    project, basis = busy(case[0], 150, impact_factor=1.1), case[1]
    short = run_stream(project, basis)
    assert 0 < short.sharing < 0.5
    monkeypatch.setattr(f"fe_vbi.analysis.{setting}", value)
    assert moments(run_stream(project, basis).spectra) == pytest.approx(
        moments(short.spectra), rel=1e-7
    )


def test_convoys_with_tables_of_their_own_have_the_same_cycles(case, monkeypatch):
    project, basis = busy(case[0], 40), case[1]
    together = moments(run_stream(project, basis).spectra)
    monkeypatch.setattr("fe_vbi.analysis.pipeline.recovery._MOST_INFLUENCES", 0)
    monkeypatch.setattr("fe_vbi.analysis.stream.dynamics._STEPS_AT_ONCE", 9000)
    assert moments(run_stream(project, basis).spectra) == pytest.approx(together, rel=1e-9)


@pytest.mark.parametrize(("modes", "dashpot"), [(3, 0), (16, 0), (20, 0), (20, 0.3)])
def test_ringing_in_lanes_is_the_closed_form(case, modes, dashpot):
    basis = case[1].with_modes(modes)
    if dashpot:
        basis = basis.with_damping(basis.damping_matrix + dashpot)
    state = BridgeState(0.0, *np.random.default_rng(1).normal(size=(2, len(basis.omega))))
    later = [state.at(basis, n / 1024) for n in range(1, 121)]
    q, v = np.array([[each.displacement, each.velocity] for each in later]).swapaxes(0, 1)
    np.testing.assert_allclose(free_modes(basis, state, 1 / 1024, 120), q, atol=1e-11)
    outputs = q @ output_factors(basis)[0].T + v @ output_factors(basis)[1].T
    error = np.abs(free_outputs(basis, state, 1 / 1024, 120) - outputs).max(axis=0)
    assert (error < 1e-10 * np.abs(outputs).max(axis=0)).all()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_histories_side_by_side_have_the_cycles_of_each_alone(dtype):
    """Whole numbers are exact in either precision. A dying swing makes the stacks grow."""
    random, curve = np.random.default_rng(1), sn_curve("EN 71")
    amounts = random.integers(-9, 9, (901, 3)).astype(float)
    amounts[300:800] = (np.arange(500, 0, -1) * (-1) ** np.arange(500))[:, None]
    shapes = 2.0**17 * random.integers(-9, 9, (3, 70))
    counter = BinnedCounter(Bins.of([curve] * 70, np.full(70, 1e10)), dtype=dtype)
    table = counter.table(shapes)
    for some in np.split(amounts, [1, 130]):
        counter.add_sums(some, table, NO_LOADS, table)
    counter.close(counter.take_residue())
    exact = [count_passage(history) for history in (amounts @ shapes).T]
    assert counter.sums[:, :, 0].sum(axis=1).tolist() == [each.cycles for each in exact]
    damages = [curve.damage(each) for each in exact]
    assert counter.bins.damage(counter.sums) == pytest.approx(damages, rel=1e-12)
