"""A real Dask cluster of two worker processes, which these tests start on loopback."""

import os
import signal

import pytest

import fe_vbi
from fe_vbi.analysis.pipeline import cluster
from tests.study.small import ONE_FAILS, after, assert_same, project

distributed = pytest.importorskip("distributed")
LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard": False},
}


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as started,
        distributed.Client(started, set_as_default=False) as connected,
    ):
        yield connected


def test_an_address_gives_the_result_of_one_thread_and_the_basis_is_sent_once(client, alone):
    with distributed.get_task_stream(client) as stream:
        results = fe_vbi.run_study(project(), scheduler=client.scheduler.address)
    assert_same(results, alone)
    kinds = [task["key"].partition("-")[0] for task in stream.data]
    assert (kinds.count("basis"), kinds.count("crossings")) == (1, 12)


def test_a_failed_case_on_a_worker_does_not_lose_the_others(client):
    failing = project(ONE_FAILS, samples=2)
    results = fe_vbi.run_study(failing, scheduler=client)
    assert list(results.failures) == ["case = stuck"]
    assert_same(results, fe_vbi.run_study(failing, threads=1))


@pytest.mark.slow
def test_a_worker_killed_mid_study_changes_nothing(client, tmp_path):
    processes = client.run(os.getpid)

    def kill_the_busiest():
        tasks = client.processing()
        os.kill(processes[max(tasks, key=lambda worker: len(tasks[worker]))], signal.SIGKILL)

    with after(100, kill_the_busiest):
        results = fe_vbi.run_study(project(samples=65), tmp_path, scheduler=client)
    assert len(set(processes) - set(client.nthreads())) == 1
    assert_same(results, fe_vbi.run_study(project(samples=65), threads=1))
    assert fe_vbi.run_study(project(samples=65), tmp_path).reused == 390


def test_a_cluster_without_workers_and_then_without_a_scheduler(monkeypatch):
    monkeypatch.setattr(cluster, "WAIT_FOR_WORKERS", 0.1)
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as empty:
        address = empty.scheduler_address
        with pytest.raises(fe_vbi.SolverError, match="has had no workers"):
            fe_vbi.run_study(project(), scheduler=address)
    monkeypatch.setattr(cluster, "CONNECT_WITHIN", 0.2)
    with pytest.raises(fe_vbi.InputError, match="No Dask scheduler answers"):
        fe_vbi.run_study(project(), scheduler=address)


@pytest.mark.parametrize(
    ("workers", "message"),
    [
        ({"threads": 0}, "a whole number from 1"),
        ({"scheduler": " "}, "a Dask client or its address"),
        ({"scheduler": 8786}, "a Dask client or its address"),
        ({"scheduler": object(), "threads": 2}, "either threads or a scheduler"),
    ],
)
def test_bad_workers_are_refused(workers, message):
    with pytest.raises(fe_vbi.InputError, match=message):
        fe_vbi.run_study(project(), **workers)
