"""What a calibration found."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fe_vbi.analysis.calibration.fitting import CONFIDENCE
from fe_vbi.analysis.calibration.series import Series
from fe_vbi.analysis.results import Results
from fe_vbi.arrays import Floats
from fe_vbi.brief import brief_repr
from fe_vbi.plain_json import plain_json
from fe_vbi.project.schema import Project

FORMAT = 1  # of calibration.json. A later format only adds keys.


@dataclass(frozen=True)
class FittedKey:
    """A key's fitted `value`, in SI units."""

    value: float
    """The value that fits best."""
    interval: tuple[float, float]
    """The 90 % confidence interval, which holds if the model is otherwise right."""
    start: float
    """The value at which the fit began."""
    is_determined: bool
    """False if the key hardly affects the measurements, or they cannot tell it from another key."""
    texts: tuple[str, str, str, str]
    """The start, the value and the interval's ends, in the unit that the project uses."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """A measured series beside the model's values, `before` and `after` the fit."""

    series: Series
    """What was measured."""
    before: Floats
    """The model's values before the fit, in the series's unit."""
    after: Floats
    """The model's values after the fit, in the series's unit."""

    def to_json(self) -> dict[str, Any]:
        """Its entry in calibration.json."""
        series = self.series
        return {
            "test": series.test,
            "name": series.name,
            "unit": series.unit,
            "is_held_out": series.is_held_out,
            "x": series.x,
            "gauges": series.labels or None,
            "measured": series.measured,
            "before": self.before,
            "after": self.after,
        }


def misfit(comparisons: list[Comparison], when: str) -> float:
    """The errors' root mean square over the measurements' own, "before" or "after" the fit."""
    errors = [(getattr(c, when) - c.series.measured) / c.series.scale for c in comparisons]
    sizes = [c.series.measured / c.series.scale for c in comparisons]
    return float(
        np.linalg.norm(np.concatenate(errors)) / (np.linalg.norm(np.concatenate(sizes)) or 1)
    )


@dataclass(frozen=True, eq=False)
class CalibrationResults:
    """The fitted keys, the updated project, and what the fit changed."""

    project: Project
    """The project with the fitted values, and without [calibration]."""
    parameters: dict[str, FittedKey]
    """Each fitted value by its dotted key."""
    inseparable: tuple[tuple[str, ...], ...]
    """Each set of keys that the measurements cannot tell apart."""
    comparisons: tuple[Comparison, ...]
    """Every measurement beside the model."""
    runs: tuple[Results, Results] | None
    """The project's run before and after, if it has a loading and a detail with a life."""
    assumptions: tuple[tuple[str, str], ...]
    """Pairs of a matter and what was assumed for it, as rows of a report."""
    warnings: tuple[str, ...]
    """What an engineer should know before using the fit."""

    def __repr__(self) -> str:
        return brief_repr(self)

    @property
    def misfits(self) -> dict[str, tuple[float, float]]:
        """For each kind of measurement, the errors' share of its size, before and after."""
        kinds: dict[str, list[Comparison]] = {}
        for each in self.comparisons:
            kind = "held-out gauges" if each.series.is_held_out else "load tests"
            kinds.setdefault(each.series.group if each.series.x is None else kind, []).append(each)
        return {
            kind: (misfit(group, "before"), misfit(group, "after")) for kind, group in kinds.items()
        }

    @property
    def lives(self) -> dict[str, dict[str, tuple[float | None, float | None]]]:
        """For each detail with a life, its ranges in Pa and lives in years, before and after."""
        lives = {}
        for pair in zip(*(run.details for run in self.runs or ()), strict=True):
            if pair[0].life:
                left = [
                    d.life.remaining.years if d.life and d.life.remaining else None for d in pair
                ]
                lives[pair[0].name] = {
                    "max_range": (pair[0].max_range, pair[1].max_range),
                    "sn_life_years": (pair[0].sn_life_years, pair[1].sn_life_years),
                    "remaining_years": (left[0], left[1]),
                }
        return lives

    def to_json(self) -> dict[str, Any]:
        """The content of calibration.json."""

        def both(pair: tuple[float | None, float | None]) -> dict[str, float | None]:
            return {"before": pair[0], "after": pair[1]}

        keys = ("value", "interval", "start", "is_determined")
        content = {
            "format": FORMAT,
            "title": self.project.title,
            "confidence": CONFIDENCE,
            "parameters": {
                name: {key: getattr(fitted, key) for key in keys}
                for name, fitted in self.parameters.items()
            },
            "inseparable": self.inseparable,
            "misfit": {kind: both(pair) for kind, pair in self.misfits.items()},
            "measurements": [each.to_json() for each in self.comparisons],
            "details": [
                {"name": name} | {key: both(pair) for key, pair in figures.items()}
                for name, figures in self.lives.items()
            ],
            "assumptions": dict(self.assumptions),
            "warnings": self.warnings,
        }
        return dict(plain_json(content))
