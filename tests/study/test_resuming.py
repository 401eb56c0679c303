"""Saved crossings: nothing is lost to a stop, and nothing stale is used."""

import errno
import signal
import subprocess
import sys

import numpy as np
import pytest

import fe_vbi
from fe_vbi.analysis.pipeline import store
from tests.conftest import ROOT
from tests.study.small import after, assert_same, project

KILLED_HALFWAY = """
import os, signal, sys
import fe_vbi
from tests.study.small import after, project

with after(60, lambda: os.kill(os.getpid(), signal.SIGKILL)):
    fe_vbi.run_study(project(samples=65), sys.argv[1], threads=2)
"""


def saved(folder):
    return sorted((folder / "saved-crossings").glob("[!.]*"))


@pytest.fixture
def finished(tmp_path):
    assert fe_vbi.run_study(project(), tmp_path).reused == 0
    return tmp_path


def test_a_killed_study_resumes_to_the_same_result(tmp_path):
    process = subprocess.run([sys.executable, "-c", KILLED_HALFWAY, tmp_path], cwd=ROOT)
    assert process.returncode == -signal.SIGKILL
    resumed = fe_vbi.run_study(project(samples=65), tmp_path)
    assert 60 <= resumed.reused < resumed.crossings
    assert_same(resumed, fe_vbi.run_study(project(samples=65), threads=1))


@pytest.fixture
def ctrl_c_heard():
    """A process that a shell starts in the background ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c_heard")
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_says_what_is_saved(tmp_path, alone, threads):
    with (
        after(45, lambda: signal.raise_signal(signal.SIGINT)),
        pytest.raises(KeyboardInterrupt, match="the same command carries on") as stop,
    ):
        fe_vbi.run_study(project(), tmp_path, threads=threads)
    resumed = fe_vbi.run_study(project(), tmp_path)
    assert resumed.reused >= 45
    assert f" {resumed.reused} of 150 crossings are saved" in str(stop.value)
    assert_same(resumed, alone)


def test_a_finished_study_is_not_solved_again(finished, alone):
    again = fe_vbi.run_study(project(), finished)
    assert (again.reused, again.unused_batches) == (150, 0)
    assert_same(again, alone)


@pytest.mark.parametrize(
    ("table", "change"),
    [
        ("bridge", {"damping": {"ratio": 0.02}}),
        ("bridge", {"mass": "9001 kg/m"}),
        ("road", {"seed": 2}),
        ("road", {"tyre_patch": "0.3 m"}),
        ("road", {"features": [{"type": "bump", "x": "5 m", "height": "5 mm", "length": "1 m"}]}),
        ("traffic", {"mass_factor": 1.001}),
        ("traffic", {"suspension": "air"}),
        ("traffic", {"direction": -1}),
        ("solver", {"time_step": "0.5 ms"}),
    ],
    ids=lambda value: value if isinstance(value, str) else next(iter(value)),
)
def test_a_changed_project_is_noticed(tmp_path, table, change):
    before = project("[study]", samples=2)
    first = fe_vbi.run_study(before, tmp_path)
    changed = before.replace(**{table: getattr(before, table).replace(**change)})
    second = fe_vbi.run_study(changed, tmp_path)
    assert (second.reused, second.unused_batches) == (0, 1)
    assert second.dataset["damage"][0] != first.dataset["damage"][0]


def test_a_changed_road_file_is_noticed(tmp_path):
    path, x = tmp_path / "road.csv", np.arange(0, 600, 0.25)
    measured = project("[study]").replace(road={"file": path})
    found = []
    for height in (0.001, 0.0025, 0.001):
        profile = np.column_stack([x, height * np.sin(x)])
        np.savetxt(path, profile, "%.6g", ",", header="x (m),z (m)", comments="")
        found.append(fe_vbi.run_study(measured, tmp_path))
    assert [results.reused for results in found] == [0, 0, 1]
    assert found[0].dataset["damage"][0] != found[1].dataset["damage"][0]


def test_a_new_category_or_count_needs_no_new_crossing(finished):
    before = project()
    changed = before.replace(
        details=[before.details[0].replace(category="EN 36"), before.details[1]],
        traffic=before.traffic.replace(trucks_per_day=50),
    )
    results = fe_vbi.run_study(changed, finished)
    assert results.reused == 150
    assert_same(results, fe_vbi.run_study(changed))


def test_more_profiles_add_to_those_saved(finished):
    assert fe_vbi.run_study(project(samples=30), finished).reused == 6 * 20


def test_damaged_and_foreign_entries_are_solved_again(finished, alone):
    empty, cut, flipped, swapped, pickled, *sound = saved(finished)
    empty.write_bytes(b"")
    cut.write_bytes(cut.read_bytes()[:-200])
    content = bytearray(flipped.read_bytes())
    content[len(content) // 2] ^= 1
    flipped.write_bytes(content)
    swapped.write_bytes(sound[0].read_bytes())
    np.savez(pickled, text=np.array([{}], dtype=object))
    results = fe_vbi.run_study(project(), finished)
    assert results.reused == sum(np.load(path)["cycles"].shape[1] for path in sound)
    assert_same(results, alone)


def test_a_full_disk_stops_the_study_and_keeps_what_was_saved(tmp_path, monkeypatch, alone):
    def no_space(path, **arrays):
        path.write_bytes(b"PK")
        raise OSError(errno.ENOSPC, "No space left on device")

    with (
        monkeypatch.context() as patch,
        after(45, lambda: patch.setattr(store.np, "savez", no_space)),
        pytest.raises(fe_vbi.Error, match="No space left on device"),
    ):
        fe_vbi.run_study(project(), tmp_path, threads=1)
    assert not list(tmp_path.rglob(".partial*"))
    resumed = fe_vbi.run_study(project(), tmp_path)
    assert resumed.reused == 45
    assert_same(resumed, alone)
