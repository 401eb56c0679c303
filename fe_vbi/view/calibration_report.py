"""A calibration's folder: the report, calibration.json and the updated project."""

from os import PathLike
from pathlib import Path

import numpy as np

from fe_vbi.analysis.calibration.results import CalibrationResults, Comparison, misfit
from fe_vbi.display import ShownUnit, showing, shown_unit
from fe_vbi.inputs import paths_in
from fe_vbi.ownership import protecting
from fe_vbi.plain_json import write_json
from fe_vbi.project.writing import write_project
from fe_vbi.storage import atomic_folder
from fe_vbi.view.charts import BLUE, GREY, INK, chart, picture
from fe_vbi.view.document import Facts, Headlines, Picture, Rows, Section, Warnings, write_page

PROJECT_FILE = "calibrated.toml"

_MOST_CHARTS = 24
_OWN_UNITS = {
    "Hz": ShownUnit("Frequency", "Hz", 1.0),
    "strain": ShownUnit("Strain", "microstrain", 1e-6),
    "": ShownUnit("Amplitude", "largest as 1", 1.0),
}


def save_calibration(results: CalibrationResults, folder: str | PathLike[str]) -> None:
    """Write report.html, calibration.json and calibrated.toml, the updated project."""
    folder = Path(folder)
    with protecting(paths_in(results.project)), atomic_folder(folder, "calibration") as scratch:
        write_project(results.project, scratch / PROJECT_FILE, destination=folder)
        write_json(scratch / "calibration.json", results.to_json())
        with showing(results.project._display()):
            write_page(
                scratch / "report.html", results.project.title, "Calibration", _sections(results)
            )


def tables(results: CalibrationResults) -> dict[str, Rows]:
    """The report's tables by title: the fitted keys, the errors, each measurement's largest value,
    and any change in life."""
    keys = [
        (name, *each.texts[:2], " to ".join(each.texts[2:]), "yes" if each.is_determined else "no")
        for name, each in results.parameters.items()
    ]
    errors = [
        (kind, 100 * before, 100 * after) for kind, (before, after) in results.misfits.items()
    ]
    by_title = {
        "Fitted keys": Rows(["Key", "Start", "Fitted", "90 % interval", "Determined"], keys),
        "Errors": Rows(
            ["Of the", "Before, %", "After, %"],
            errors,
            "The root mean square of computed less measured, over that of the measured.",
        ),
        "Measured and computed": Rows(
            ["Measurement", "Unit", "Measured", "Before", "After"],
            [_largest(each) for each in results.comparisons if each.series.unit],
            "A gauge's row is that of its largest reading in the test.",
        ),
    }
    stress = shown_unit("Pa")
    rows = [
        (name, *(stress.of(each or 0.0) for each in life["max_range"]), *life["remaining_years"])
        for name, life in results.lives.items()
    ]
    header = [f"Largest range before, {stress.unit}", "After", "Remaining years before", "After"]
    return by_title | ({"Change in life": Rows(["Detail", *header], rows)} if rows else {})


def _unit(comparison: Comparison) -> ShownUnit:
    return _OWN_UNITS.get(comparison.series.unit) or shown_unit(comparison.series.unit)


def _name(comparison: Comparison) -> str:
    series = comparison.series
    return f"{series.name}, {series.test}{' (held out)' if series.is_held_out else ''}"


def _largest(comparison: Comparison) -> tuple[str | float, ...]:
    row, shown = int(np.abs(comparison.series.measured).argmax()), _unit(comparison)
    values = (
        shown.of(float(v[row]))
        for v in (comparison.series.measured, comparison.before, comparison.after)
    )
    return _name(comparison), shown.unit, *values


def _sections(results: CalibrationResults) -> list[Section | None]:
    rows = tables(results)
    answers = [
        (
            name,
            each.texts[1],
            " to ".join(each.texts[2:]) if each.is_determined else "not determined",
        )
        for name, each in list(results.parameters.items())[:4]
    ]
    drawn = [each for each in results.comparisons if len(each.series.measured) > 1]
    caution = (
        "An interval holds the truth 9 times in 10 if the model is otherwise right. A key can also "
        "take up a fault of the model that it did not cause, which only held-out gauges show."
    )
    summary = [Headlines(answers), Warnings(results.warnings) if results.warnings else None]
    lives = rows.get("Change in life")
    return [
        Section("Fitted keys", [*summary, rows["Fitted keys"], caution]),
        Section("Change in life", [lives]) if lives else None,
        Section(
            "Measured and computed",
            [rows["Errors"], rows["Measured and computed"], *map(_chart, drawn[:_MOST_CHARTS])],
        ),
        Section("Assumptions", [Facts(results.assumptions)]),
    ]


def _chart(comparison: Comparison) -> Picture:
    series, shown, position = comparison.series, _unit(comparison), shown_unit("position")
    x = np.arange(len(series.measured)) if series.x is None else position.of(series.x)
    with chart("" if series.x is None else f"Front axle, {position.unit}", shown.label) as axes:
        axes.plot(x, shown.of(comparison.before), "--", color=GREY, label="Before")
        axes.plot(x, shown.of(comparison.after), color=BLUE, label="After")
        axes.plot(x, shown.of(series.measured), "o", color=INK, markersize=3, label="Measured")
        axes.margins(x=0.03)
        if series.labels:
            axes.set_xticks(x, [label[:12] for label in series.labels])
        before, after = misfit([comparison], "before"), misfit([comparison], "after")
        errors = f"{before:.0%} before and {after:.0%} after"
        return picture(axes, f"{_name(comparison)}. The error is {errors}.")
