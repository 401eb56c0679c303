"""The coupling loop is compiled in a second process only where that saves the run its wait."""

import sys
from types import SimpleNamespace

import pytest

import fe_vbi
from fe_vbi.interaction import ahead
from fe_vbi.interaction.coupling import coupling_loop


@pytest.fixture
def uncompiled(tmp_path, monkeypatch):
    stats = SimpleNamespace(cache_path=tmp_path)
    loop = SimpleNamespace(signatures=[], stats=stats, __name__="coupling_loop")
    monkeypatch.setattr(ahead, "_loop", loop)
    monkeypatch.setattr(ahead, "usable_cores", lambda: 2)


def test_the_child_compiles_what_a_run_calls():
    bridge = {"type": "beam", "spans": ["20 m"], "E": "200 GPa", "inertia": 0.05, "mass": 8000}
    traffic = {"vehicle": "HS20-44", "speed": "60 km/h"}
    fe_vbi.run(fe_vbi.Project(bridge=bridge, traffic=traffic, road={"iso_class": "A"}))
    assert ahead.signature() in coupling_loop.signatures


def test_the_run_waits_for_the_child_and_the_next_starts_none(uncompiled, tmp_path, monkeypatch):
    entry = tmp_path / "coupling.coupling_loop-1.nbc"
    monkeypatch.setattr(ahead, "_START", f"open({str(entry)!r}, 'w').close()")
    with ahead.compiling_ahead():
        ahead.wait_for_loop()
        assert entry.exists()
    with ahead.compiling_ahead():
        assert not ahead._children


def test_a_run_that_fails_ends_its_child(uncompiled, monkeypatch):
    monkeypatch.setattr(ahead, "_START", "import time; time.sleep(600)")
    with pytest.raises(KeyboardInterrupt), ahead.compiling_ahead():
        (child,) = ahead._children
        raise KeyboardInterrupt
    assert child.returncode and not ahead._children


def test_a_child_that_cannot_start_is_no_fault(uncompiled, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    with ahead.compiling_ahead():
        assert not ahead._children
