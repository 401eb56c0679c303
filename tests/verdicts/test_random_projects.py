"""Verdicts from 20 roads, beside what 2,000 roads show.

The 200 projects are 20 places on each of ten beams. They share their beam's 2,000 crossings, which
would otherwise take a quarter of an hour.
"""

import math

import numpy as np
import pytest

import fe_vbi
from fe_vbi.analysis.passages import on_road_profile, passages
from fe_vbi.fatigue.heaviest import heaviest_of_samples
from fe_vbi.interaction.solve import cross_each

BEAMS, PLACES, ROADS = 10, 20, 2000


def random_beam(seed):
    random = np.random.default_rng([12, seed])
    span, spans, mass = random.uniform(8, 35), 1 + seed % 4 // 2, random.uniform(4e3, 12e3)
    inertia = (2 * span * random.uniform(70, 120) / math.pi) ** 2 * mass / 2e11
    places = random.uniform(0.1, 0.9, PLACES) * span * spans
    return fe_vbi.Project(
        bridge={"type": "beam", "spans": [span] * spans, "E": 2e11, "mass": mass, "modes": 4}
        | {"inertia": inertia, "section_modulus": inertia, "damping": random.uniform(0.005, 0.04)},
        details=[{"name": f"{n}", "x": x} for n, x in enumerate(places)],
        road={"iso_class": "ABC"[seed % 3], "seed": seed},
        traffic={
            "vehicle": ("HS20-44", "HS20-44 fatigue")[seed % 2],
            "speed": random.uniform(15, 30),
            "trucks_per_day": 1000,
        },
        solver={"time_step": 0.003, "sensitivity": False},
    )


def largest_ranges(project):
    basis = fe_vbi.build_basis(project)
    moving = passages(project, basis, 0)
    roads = (on_road_profile(moving, project.road, basis, sample) for sample in range(ROADS))
    crossings = cross_each(basis, roads, project.solver)
    return np.array([np.ptp(each.responses[:, :PLACES], axis=0) for each in crossings]).T


@pytest.fixture(scope="module")
def largest():
    """(projects, roads), Pa."""
    return np.vstack([largest_ranges(random_beam(seed)) for seed in range(BEAMS)])


def verdict(project, seed):
    """Whether the life is infinite, and whether a warning calls that close."""
    results = fe_vbi.run(project.replace(road=project.road.replace(seed=seed)))
    is_infinite = results.details[0].sn_life_years == math.inf
    return is_infinite, "that is close" in " ".join(results.warnings)


@pytest.mark.slow
def test_no_project_is_called_infinite_that_2000_roads_show_to_be_finite(largest):
    """Half have the hardest threshold there is, just under the largest of the 2,000 ranges."""
    random, infinite = np.random.default_rng(1), 0
    for number, most in enumerate(largest.max(axis=1)):
        beam, is_finite = random_beam(number // PLACES), number % 2 == 0
        threshold = most * (0.999 if is_finite else random.uniform(1, 3))
        category = {"based_on": "AASHTO E", "threshold": f"{threshold} Pa"}
        project = beam.replace(
            details=[beam.details[number % PLACES].replace(category=category)],
            traffic=beam.traffic.replace(heaviest=number % 5 > 0),
        )
        seeds = (1000,) if is_finite else (1000, 2000)
        verdicts = [verdict(project, seed + number) for seed in seeds]
        called = sum(is_infinite for is_infinite, _ in verdicts)
        assert not (is_finite and called), number
        assert called != 1 or any(is_close for _, is_close in verdicts), number
        infinite += called
    assert infinite > 80


@pytest.mark.slow
@pytest.mark.parametrize("is_heaviest", [False, True])
def test_verdicts_near_the_threshold_hold_for_any_seed(largest, is_heaviest):
    """Each place has four thresholds near its verdict, and 100 sets of 20 roads."""
    of_all = heaviest_of_samples(largest, True, is_heaviest)[0][:, None]
    threshold = of_all * np.random.default_rng(1).uniform(0.8, 1.3, (4, *of_all.shape))
    sets = largest.reshape(len(largest), -1, 20)
    taken, low, high = heaviest_of_samples(sets, True, is_heaviest)
    infinite, is_close = taken < threshold, (low < threshold) & (threshold <= high)
    assert infinite.sum() > 2000
    assert not (infinite & (largest.max(axis=1, keepdims=True) >= threshold)).any()
    assert not (infinite & ~is_close & (of_all >= threshold)).any()
    assert not ((infinite & ~is_close).any(axis=-1) & (~infinite & ~is_close).any(axis=-1)).any()


@pytest.mark.parametrize("samples", [10, 20, 200])
def test_the_heaviest_range_bounds_that_of_a_long_tail(samples):
    drawn = np.random.default_rng(0).gumbel(100, 3, (4000, samples))
    rare = 100 + 3 * math.log(10_000)
    # A risk of 0.5 %, and three standard errors of these draws.
    assert (heaviest_of_samples(drawn, True, True)[0] < rare).mean() < 0.0084
