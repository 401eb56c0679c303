"""Many bridges in one list, from the one that needs attention first."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from glob import glob
from os import PathLike
from pathlib import Path
from typing import Any

from fe_vbi.analysis.life.results import remaining_json
from fe_vbi.analysis.plain_run import run_plainly
from fe_vbi.analysis.rows import Cell, Rows
from fe_vbi.errors import Error, InputError, collect_warnings
from fe_vbi.fatigue.remaining import Remaining
from fe_vbi.progress import step
from fe_vbi.project.file import load

FORMAT = 1


@dataclass(frozen=True)
class RankedBridge:
    """One project, by the detail or weld with the shortest life."""

    project: str
    """The path of its file, as it was given."""
    title: str
    """The project's title."""
    governing_detail: str
    """The name of the detail or weld with the shortest life."""
    remaining: Remaining
    """The governing detail's years left and Miner's sum to date, as `run` gives them."""
    years_without_threshold: float
    """The governing detail's whole S-N life at today's traffic with no threshold, in years. It
    orders the bridges whose lives are infinite."""
    warnings: tuple[str, ...]
    """Everything that its run warned of."""

    def to_json(self) -> dict[str, Any]:
        """Its entry in the ranking's JSON. An infinite value is null."""
        return {
            "project": self.project,
            "title": self.title,
            "governing_detail": self.governing_detail,
            "age_years": self.remaining.age,
            **remaining_json(self.remaining),
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True)
class Ranking:
    """The bridges that `rank` ordered, and those that it could not run."""

    bridges: tuple[RankedBridge, ...]
    """Worst first: spent lives by their Miner's sum to date, and then the others by years left."""
    failed: dict[str, str]
    """The projects that could not be ranked, each with the reason."""

    def to_json(self) -> dict[str, Any]:
        """The ranking as plain values. An infinite value is null."""
        return {
            "format": FORMAT,
            "bridges": [{"rank": n, **each.to_json()} for n, each in enumerate(self.bridges, 1)],
            "failed": [{"project": name, "error": why} for name, why in self.failed.items()],
        }


def rank(projects: Iterable[str | PathLike[str]] | str | PathLike[str]) -> Ranking:
    """Run each project file, and order the bridges. One that fails does not stop the others.

    A folder stands for the .toml files in it, and a name may hold a `*`.

    >>> import fe_vbi
    >>> ranking = fe_vbi.rank(["models/beam_two_spans.toml", "missing.toml"])
    >>> len(ranking.bridges), list(ranking.failed)
    (1, ['missing.toml'])
    """
    paths = _project_files([projects] if isinstance(projects, str | PathLike) else projects)
    bridges, failed = [], {}
    for count, path in enumerate(paths, 1):
        try:
            with step(f"Bridge {count} of {len(paths)}, {path.name}"):
                bridges.append(_run_bridge(path))
        except (Error, OSError, MemoryError) as error:
            failed[str(path)] = str(error).removeprefix(f"{path}: ") or "Out of memory."
        except Exception as error:  # A fault of ours in one bridge must not cost a night's run.
            failed[str(path)] = f"An unexpected fault, {error!r}. `fe-vbi run` shows where."
    return Ranking(tuple(sorted(bridges, key=_urgency)), failed)


def ranking_table(ranking: Ranking) -> Rows:
    """A row for each bridge, for the terminal and the report."""
    rows: list[tuple[Cell, ...]] = [
        (
            f"{place}. {Path(bridge.project).stem}: {bridge.title}",
            bridge.governing_detail,
            bridge.remaining.age,
            bridge.remaining.damage_to_date,
            "spent" if bridge.remaining.is_spent else bridge.remaining.years,
            len(bridge.warnings),
        )
        for place, bridge in enumerate(ranking.bridges, 1)
    ]
    header = "Bridge", "Governing detail", "Age", "Miner's sum to date", "Years left", "Warnings"
    return Rows("Bridges, worst first", header, rows)


def _project_files(given: Iterable[str | PathLike[str]]) -> list[Path]:
    """Each file once. A shell on Windows leaves a `*` for the program to expand."""
    files: dict[Path, Path] = {}
    for path in map(Path, given):
        matches = [] if path.exists() else map(Path, glob(str(path)))  # noqa: PTH207
        for file in sorted(path.glob("*.toml") if path.is_dir() else matches) or [path]:
            files.setdefault(file.resolve(), file)
    if not files:
        raise InputError("Give the project files to rank, or a folder of them.")
    return list(files.values())


def _run_bridge(path: Path) -> RankedBridge:
    if path.is_dir():
        raise InputError("This folder holds no .toml file.")
    with collect_warnings() as warnings:
        project = load(path)
        results = run_plainly(project)
    lives = [(each.name, each.life) for each in (*results.details, *results.inventory) if each.life]
    if project.reliability is None or "age" not in project.reliability.model_fields_set:
        warnings.append("It is ranked as a new bridge: give reliability.age.")
    all_warnings = tuple(dict.fromkeys([*warnings, *results.warnings]))
    candidates = [
        RankedBridge(
            str(path), project.title, name, life.remaining, without_threshold, all_warnings
        )
        for name, life in lives
        if life.remaining
        for without_threshold in [life.sn_life_without_threshold_years or math.inf]
    ]
    if not candidates:
        raise InputError("No detail has a life: give one a category, or add [inventory].")
    return min(candidates, key=_urgency)


def _urgency(bridge: RankedBridge) -> tuple[float, ...]:
    life = bridge.remaining
    return *life.urgency, -(life.damage_to_date or 0.0), bridge.years_without_threshold
