"""The HS20-44 on the 25 m bridge: convergence in modes, scheme and time step."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import fe_vbi
from checks import Comparison
from fe_vbi.analysis.passages import simulate
from fe_vbi.basis import Basis
from fe_vbi.interaction import Passage, cross, static_crossing
from fe_vbi.project.models import models_folder

SLOW = True


def example_project(modes: int = 40) -> fe_vbi.Project:
    """The 25 m bridge, with the details at which modes alone do worst."""
    project = fe_vbi.load(models_folder() / "composite_25m.toml")
    assert project.bridge is not None
    details = [
        *project.details,
        {"name": "near the support", "girder": 1, "x": "2 m", "category": "AASHTO E'"},
        {"name": "strut", "girder": 2, "x": "10 m", "at": "bottom strut"},
    ]
    bridge = project.bridge.replace(modes=modes)
    return project.replace(bridge=bridge, details=details, reliability=None)


def _crawling(project: fe_vbi.Project, basis: Basis) -> Iterator[Comparison]:
    assert project.traffic is not None
    passage = Passage(project.traffic.built_vehicle, "1 km/h", project.traffic.lane_centre or 0)
    static = np.ptp(static_crossing(basis, passage)[1], axis=0)
    for modes in (3, 40):
        ranges = np.ptp(cross(basis.with_modes(modes), passage).responses, axis=0)
        what = f"25 m bridge, crawling truck, {modes} modes: ranges of flanges, strut, deflection"
        yield Comparison(what, "The static solution", np.abs(ranges / static - 1).max(), 0.005)


def _schemes(project: fe_vbi.Project, basis: Basis) -> Iterator[Comparison]:
    default = simulate(project, basis)
    for scheme in ("whole-history", "monolithic"):
        other = simulate(project.replace(solver={"scheme": scheme}), basis)
        steps = np.flatnonzero((default.time >= other.time[0]) & (default.time <= other.time[-1]))
        ours = default.responses[steps]
        theirs = [
            np.interp(default.time[steps], other.time, column) for column in other.responses.T
        ]
        error = (np.abs(ours - np.transpose(theirs)).max(axis=0) / np.abs(ours).max(axis=0)).max()
        # Newmark's rule has its own error, so the joined solution is held to a crossing's 1 %.
        limit = 0.001 if scheme == "whole-history" else 0.01
        yield Comparison("25 m bridge, rough road: histories", f"The {scheme} scheme", error, limit)


def _time_step(project: fe_vbi.Project, basis: Basis) -> Iterator[Comparison]:
    assert project.traffic is not None
    for speed in ("20 km/h", "60 km/h", "120 km/h"):
        driven = project.replace(traffic=project.traffic.replace(speed=speed))
        coarse = fe_vbi.run(driven, basis)
        assert coarse.crossing is not None
        fine = fe_vbi.run(
            driven.replace(solver={"time_step": coarse.crossing.time_step / 2}), basis
        )
        lives = np.array([_lives(coarse), _lives(fine)])
        what = f"25 m bridge at {speed}: S-N and crack lives"
        yield Comparison(what, "Half the time step", np.abs(lives[0] / lives[1] - 1).max(), 0.01)


def _lives(results: fe_vbi.Results) -> list[float]:
    lives = [detail.life for detail in results.details if detail.life]
    passages = [(life.finite_life_passages, life.crack_life_passages) for life in lives]
    return [count for pair in passages for count in pair if count]


def comparisons(shared: Path | None) -> Iterator[Comparison]:
    project = example_project()
    basis = fe_vbi.build_basis(project)
    for compare in (_crawling, _schemes, _time_step):
        yield from compare(project, basis)
