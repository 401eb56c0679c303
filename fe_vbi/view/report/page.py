"""The sections of a run's report, in their order."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from fe_vbi.analysis.results import Results
from fe_vbi.view.document import Facts, Section, write_page
from fe_vbi.view.inputs import bare_numbers, inputs_section
from fe_vbi.view.report.crossing import crossing_section
from fe_vbi.view.report.details import details_section
from fe_vbi.view.report.inventory import inventory_section
from fe_vbi.view.report.map import map_section
from fe_vbi.view.report.model import model_section
from fe_vbi.view.report.reliability import reliability_section
from fe_vbi.view.report.retrofits import retrofits_section
from fe_vbi.view.report.summary import summary_section
from fe_vbi.view.report.traffic import railway_section, stream_section
from fe_vbi.view.sheet import checks_section


def charted_sections(results: Results) -> list[Section | None]:
    """The sections that need no 3D picture, and so can be made while those are drawn."""
    governing = results.governing.name if results.governing else None
    return [
        crossing_section(results),
        stream_section(results.stream, governing),
        railway_section(results.railway, governing),
        details_section(results),
        reliability_section(results),
        retrofits_section(results),
    ]


def write_report(
    path: Path,
    results: Results,
    charted: Sequence[Section | None],
    drawn: Mapping[str, bytes],
    warnings: Sequence[str],
) -> None:
    """`drawn` holds the 3D pictures by name, and `warnings` are in addition to the results' own."""
    names = [detail.name for detail in results.details]
    bare = bare_numbers(results.project)
    sections = [
        summary_section(results, list(dict.fromkeys([*results.warnings, *warnings, *bare]))),
        inventory_section(results, drawn),
        model_section(results.basis, names, drawn) if results.basis else None,
        *charted,
        map_section(results.map, drawn),
        checks_section(results.checks),
        Section("Assumptions", [Facts(results.assumptions)]) if results.assumptions else None,
        inputs_section(results.project),
    ]
    write_page(path, results.project.title, "Fatigue assessment", sections)
