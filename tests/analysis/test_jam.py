"""A stream that keeps the deck loaded across the cuts between its blocks."""

import numpy as np
import pytest

import fe_vbi
from fe_vbi.analysis.stream.dynamics import DynamicStream

BEAM = {"type": "beam", "spans": [30], "E": 2e11, "inertia": 0.05, "mass": 5000, "modes": 8}


def jam(trucks):
    return fe_vbi.Project(
        bridge=BEAM,
        details=[{"name": "shear", "x": 11, "quantity": "shear"}],
        road={"smooth": True},
        solver={"sensitivity": False},
        stream={
            "fleet": "FLM4 long distance",
            "trucks_per_day": 100_000,
            "days": trucks / 100_000,
            "lanes": [{"centre": 0}, {"centre": 3.5, "direction": -1}],
        },
    )


def test_a_cut_under_load_adds_no_free_vibration(monkeypatch):
    """Free vibration has a shorter step than the trucks here, and so could fit in at a cut."""
    whole = fe_vbi.run(jam(30)).stream.spectra[0]
    monkeypatch.setattr("fe_vbi.analysis.stream.dynamics._TRUCKS_IN_A_BLOCK", 2)
    cut = fe_vbi.run(jam(30)).stream.spectra[0]
    # Each block has its own clock, so its steps meet the peaks a little differently.
    assert cut.moment(1) == pytest.approx(whole.moment(1), rel=0.002)


@pytest.mark.parametrize(("in_a_convoy", "in_a_block"), [(20, 600), (5000, 100)])
def test_a_long_jam_keeps_short_blocks(in_a_convoy, in_a_block):
    stream = object.__new__(DynamicStream)
    stream.size, stream._convoys = 20_000, np.arange(0, 20_000, in_a_convoy)
    assert stream.per_event(1) == in_a_block
