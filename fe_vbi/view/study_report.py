"""The report of a study, and saving it with the study's files."""

import json
from collections.abc import Iterator
from os import PathLike
from pathlib import Path

import numpy as np

from fe_vbi.display import showing, shown_unit
from fe_vbi.inputs import paths_in
from fe_vbi.ownership import protecting
from fe_vbi.storage import atomic_folder
from fe_vbi.study import StudyResults
from fe_vbi.study.files import write_study_files
from fe_vbi.study.tables import LIVES, by_urgency, case_rows, resurfacing_advice, resurfacing_rows
from fe_vbi.view.document import (
    Block,
    Facts,
    Headlines,
    Rows,
    Section,
    Warnings,
    number,
    write_page,
)
from fe_vbi.view.inputs import bare_numbers, inputs_section
from fe_vbi.view.study_charts import case_name, histogram_chart, sweep_charts

REPORT = "study.html"
_MOST_DETAILS, _MOST_ROWS = 6, 400


def save_study(results: StudyResults, folder: str | PathLike[str]) -> None:
    """Write study.html, study.nc, study.json and the CSV tables: all of them, or none."""
    with protecting(paths_in(results.project)), atomic_folder(Path(folder), "study") as scratch:
        write_study_files(results, scratch)
        with showing(results.project._display()):
            write_page(scratch / REPORT, results.project.title, "Fatigue study", _sections(results))


def _sections(results: StudyResults) -> Iterator[Section | None]:
    details = by_urgency(results)
    shown = details[:_MOST_DETAILS]
    yield Section("Summary", list(_summary(results, details)))
    if failures := list(results.failures.items()):
        note = f"study.csv has all {len(failures):,}." if len(failures) > _MOST_ROWS else ""
        yield Section("Failed cases", [Rows(("Case", "Why"), failures[:_MOST_ROWS], note)])
    if "interval" in results.dataset.dims:
        yield Section("When to resurface", [_resurfacing(results, name) for name in shown])
    heading = "On a road of constant roughness" if "interval" in results.dataset.dims else "Results"
    yield Section(heading, [Section(name, list(_detail(results, name))) for name in shown])
    yield Section("Assumptions", [Facts(json.loads(results.dataset.attrs["assumptions"]))])
    yield inputs_section(results.project)


def _summary(results: StudyResults, details: list[str]) -> Iterator[Block]:
    dataset, failed = results.dataset, len(results.failures)
    of_detail, cases = dataset.sel(detail=details[0]), dataset["error"].size
    prefix = "resurfaced_" if "interval" in dataset.dims else ""
    answers = []
    for name, life in LIVES.items():
        lives = of_detail[prefix + name]
        if lives.isnull().all():
            continue
        ends = {
            int(np.nanargmax(lives.values)): "Longest",
            int(np.nanargmin(lives.values)): "Shortest",
        }
        for flat, which in reversed(ends.items()):
            years = float(lives.values.flat[flat])
            label = f"{which} {life[0].lower() if life[1].islower() else life[0]}{life[1:]}"
            value = f"{number(years)} years" if np.isfinite(years) else number(years)
            answers.append((label, value, case_name(lives, flat) or details[0]))
    if answers:
        yield Headlines(answers)
    sweeps = " × ".join(f"{dataset.sizes[axis]} values of {axis}" for axis in results.axes)
    text = f"{results.crossings:,} crossings in {cases:,} {'cases' if cases > 1 else 'case'}"
    text += f" ({sweeps})." if sweeps else "."
    if answers:
        text += f' The lives above are of the governing detail, "{details[0]}".'
    if len(details) > _MOST_DETAILS:
        text += f" {len(details) - _MOST_DETAILS:,} more details are in study.csv and study.nc."
    yield text
    failures = [f"{failed:,} of {cases:,} cases failed, and have no result."] if failed else []
    if warnings := [*failures, *results.warnings, *bare_numbers(results.project)]:
        yield Warnings(warnings)


def _resurfacing(results: StudyResults, name: str) -> Section | None:
    table = resurfacing_rows(results, name, _MOST_ROWS)
    if table is None:
        return None
    of_detail = results.dataset.sel(detail=name)
    charts = [
        picture
        for variable, life in LIVES.items()
        for picture in sweep_charts(results, of_detail, f"resurfaced_{variable}", f"{life}, years")
    ]
    advice = resurfacing_advice(results, name)
    return Section(table.title, [advice, *charts, Rows(table.header, table.rows)])


def _detail(results: StudyResults, name: str) -> Iterator[Block | None]:
    of_detail = results.dataset.sel(detail=name)
    _, unit, size = shown_unit(str(of_detail["unit"].item()))
    for variable, life in LIVES.items():
        yield from sweep_charts(results, of_detail, variable, f"{life}, years")
    yield from sweep_charts(results, of_detail, "mean_range", f"Mean largest range, {unit}", size)
    yield from sweep_charts(results, of_detail, "equivalent_cycles", "Equivalent cycles, a passage")
    yield histogram_chart(of_detail, name)
    table = case_rows(results, name, _MOST_ROWS)
    is_cut = len(table.rows) < results.dataset["error"].size
    note = f"The first {_MOST_ROWS} cases: study.csv has them all." if is_cut else ""
    yield Rows(table.header, table.rows, note) if table.header else None
