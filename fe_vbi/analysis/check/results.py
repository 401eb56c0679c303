"""What a project's design-code checks found."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fe_vbi.analysis.life.results import remaining_json
from fe_vbi.bridge.welds.site import WeldSite
from fe_vbi.brief import Overview
from fe_vbi.codes import CodeCheck, Step
from fe_vbi.codes.mbe import MbeCheck
from fe_vbi.fatigue.remaining import Remaining
from fe_vbi.inputs import choose
from fe_vbi.project.check import Check
from fe_vbi.project.schema import Project

FORMAT = 1
_MOST_SHOWN = 10
SOURCES = (
    "The codes' constants and clause numbers come from secondary sources, not from the standards' "
    "own text. Confirm them against your copy; the [check] table can change the constants."
)


@dataclass(frozen=True)
class DetailChecks:
    """One detail under each code. `detail["Caltrans"]` is its check under that code."""

    name: str
    """The detail's name."""
    codes: tuple[CodeCheck, ...]
    """Its check under each code that applies."""
    kind: str | None = None
    """Its kind of weld, if it has one."""
    about: tuple[tuple[str, str], ...] = ()
    """Pairs of a matter that a checker should know, such as the place, and what was assumed for it.
    """
    remaining: Remaining | None = None
    """Its life under the project's own traffic, as `run` gives it, if that was asked for."""
    weld: WeldSite | None = None
    """For a weld of the inventory, its place as the ranked list gives it."""
    vibration_factor: float | None = None
    """With `remaining`: its effective range over that of the same traffic at a crawl."""

    @property
    def governing(self) -> CodeCheck:
        """The check under the code that gives the greatest ratio."""
        return max(self.codes, key=lambda check: check.governing.ratio)

    @property
    def evaluation(self) -> MbeCheck | None:
        """Its check under "AASHTO MBE", if that was asked for."""
        return next((check for check in self.codes if isinstance(check, MbeCheck)), None)

    def to_json(self) -> dict[str, Any]:
        """Its entry in check.json, in MPa, kN and m. An infinite value is null."""
        codes = [code.to_json() for code in self.codes]
        return {
            "name": self.name,
            "kind": self.kind,
            "passes": self.passes,
            **(self.weld.to_json() if self.weld else {}),
            **remaining_json(self.remaining),
            "vibration_factor": self.vibration_factor,
            "codes": codes,
        }

    @property
    def passes(self) -> bool:
        """Whether it passes under every code."""
        return all(code.passes for code in self.codes)

    def __getitem__(self, code: str) -> CodeCheck:
        by_name = {check.code: check for check in self.codes}
        return by_name[choose(code, by_name, "code of this detail")]


@dataclass(frozen=True)
class CheckResults:
    """Every check, and the `traffic` steps that they share. `results[name]` is one detail."""

    title: str
    """The project's title."""
    traffic: tuple[Step, ...]
    """The working for the trucks a day in one lane."""
    details: tuple[DetailChecks, ...]
    """The checks of each listed detail that has a category."""
    warnings: tuple[str, ...]
    """Everything that the check warned of."""
    inventory: tuple[DetailChecks, ...] = ()
    """The welds of [inventory], worst first."""
    project: Project | None = field(default=None, repr=False, compare=False)
    """The project that was checked."""
    assumptions: tuple[tuple[str, str], ...] = ()
    """Pairs of a matter of the model or its lanes, and what was assumed for it."""

    def __repr__(self) -> str:
        rows = [
            (d.name, f"{d.governing.governing.ratio:.3g}", "passes" if d.passes else "FAILS")
            for d in self.worst_first[:_MOST_SHOWN]
        ]
        notes = [f"Warning: {message}" for message in self.warnings[:3]]
        return Overview(f"Checks: {self.title}", ("Detail", "Ratio", "Result"), rows, notes).text()

    @cached_property
    def worst_first(self) -> list[DetailChecks]:
        """The listed details and the inventory's welds together, worst first."""
        return sorted((*self.details, *self.inventory), key=urgency)

    @property
    def worked(self) -> list[DetailChecks]:
        """The details whose working the sheet shows: all listed ones, and the worst welds."""
        table = (self.project and self.project.check) or Check()
        worst_of_kind = {weld.kind: weld for weld in reversed(self.inventory)}.values()
        names = {d.name for d in (*self.details, *self.inventory[: table.worked], *worst_of_kind)}
        return [detail for detail in self.worst_first if detail.name in names]

    @property
    def is_railway(self) -> bool:
        """Whether the checks are under the project's own trains, and not a code's road vehicles."""
        return bool(self.project and self.project.railway)

    @property
    def codes(self) -> list[str]:
        """The names of the codes that were applied."""
        return list(
            dict.fromkeys(c.code for d in (*self.details, *self.inventory) for c in d.codes)
        )

    @property
    def passes(self) -> bool:
        """Whether every detail and every weld passes."""
        return all(detail.passes for detail in self.worst_first)

    def __getitem__(self, name: str) -> DetailChecks:
        by_name = {detail.name: detail for detail in (*self.inventory, *self.details)}
        return by_name[choose(name, by_name, "checked detail")]

    def to_json(self) -> dict[str, Any]:
        """Stresses are in MPa and forces in kN. An infinite value is null."""
        worked = {detail.name for detail in self.worked}
        return {
            "format": FORMAT,
            "title": self.title,
            "passes": self.passes,
            "traffic": [step.to_json() for step in self.traffic],
            "details": [detail.to_json() for detail in self.details],
            "inventory": [
                weld.to_json() if weld.name in worked else _without_steps(weld.to_json())
                for weld in self.inventory
            ],
            "assumptions": [{"matter": matter, "taken": text} for matter, text in self.assumptions],
            "sources": SOURCES,
            "warnings": list(self.warnings),
        }


def _without_steps(weld: dict[str, Any]) -> dict[str, Any]:
    """A weld's JSON without its working, which for a thousand welds would fill 20 MB."""
    for check in weld["codes"]:
        for part in (check, *check["checks"]):
            part["steps"] = []
    return weld


def urgency(detail: DetailChecks) -> tuple[bool, float, float]:
    """A key that sorts the worst first: failures, then the Manual's years left, then ratio."""
    years = detail.evaluation.remaining_years if detail.evaluation else math.inf
    return detail.passes, years, -detail.governing.governing.ratio
