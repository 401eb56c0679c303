"""`fe-vbi check`"""

from pathlib import Path
from typing import TYPE_CHECKING

from fe_vbi.cli.output import JsonFlag, print_json, print_rows, print_table, say
from fe_vbi.display import showing
from fe_vbi.errors import about, warn
from fe_vbi.storage import check_writable

if TYPE_CHECKING:
    from collections.abc import Iterable

    from fe_vbi.analysis.check.results import CheckResults
    from fe_vbi.codes.formulas import Line


def check(
    project: Path,
    *,
    code: tuple[str, ...] = (),
    out: Path | None = None,
    steps: bool = False,
    codes_only: bool = False,
    summary: bool = False,
    json: JsonFlag = False,
    inventory: bool = False,
) -> None:
    """Check each detail for fatigue by the codes, and write a calculation sheet.

    Parameters
    ----------
    project
        The project file.
    code
        Apply this code; repeat it for several. "AASHTO LRFD", "AASHTO LRFD 2009",
        "AASHTO LRFD 2007", "AASHTO Standard", "Caltrans", "AASHTO MBE" or "Eurocode".
    out
        The folder for the calculation sheet, report.html, and for check.json.
    steps
        Print the working too.
    codes_only
        Leave out the remaining life under the project's own traffic, which takes longer.
    summary
        Print only the verdicts. This is the default.
    inventory
        Find and check every weld, as an empty inventory table in the project does.
    """
    from fe_vbi import load
    from fe_vbi.analysis.check import check as check_project
    from fe_vbi.analysis.check.disagreement import disagreement_rows
    from fe_vbi.analysis.check.results import SOURCES
    from fe_vbi.analysis.check.summary import life_in_words, summary_table, verdict_in_words
    from fe_vbi.project.check import code_named
    from fe_vbi.project.file import with_inventory
    from fe_vbi.view.inputs import bare_numbers

    codes = [code_named(name) for name in code]
    loaded = with_inventory(load(project)) if inventory else load(project)
    if out:
        check_writable(out, kind="check")
    with about(project):
        results = check_project(loaded, codes=codes, lives=not codes_only)
    warn(*bare_numbers(loaded))
    if out:
        from fe_vbi.view.sheet import save_check

        save_check(results, out)
    if json:
        print_json(results.to_json())
        return
    with showing(loaded._display()):
        say(results.title)
        say("\n".join(filter(None, [life_in_words(results), verdict_in_words(results)])))
        header, rows, note = summary_table(results)
        print_table(header, rows)
        say(f"\n{note}\n{SOURCES}")
        if differing := disagreement_rows(results):
            print_rows(differing)
        if steps and not summary:
            _print_working(results)
    if out:
        say("\nThe sheet is", out / "report.html")
    else:
        say("\n--out FOLDER writes the calculation sheet.")


def _print_working(results: "CheckResults") -> None:
    from fe_vbi.analysis.check.summary import outcome
    from fe_vbi.codes.formulas import lines, verdict_lines

    if results.traffic:
        say("\nTraffic")
        _print_lines(lines(results.traffic), 2)
    for detail in results.worked:
        for code_check in detail.codes:
            say(f"\n{detail.name}: {code_check.code}, {code_check.edition}")
            _print_lines(lines(code_check.steps), 2, code_check.us_units)
            for verdict in code_check.checks:
                say(f"  {verdict.name}")
                _print_lines(verdict_lines(code_check, verdict), 4, code_check.us_units)
                inequality = f"{verdict.demand.symbol} / {verdict.resistance.symbol}"
                say(f"    {inequality} = {verdict.ratio:.4g}: {outcome(verdict)}")


def _print_lines(written: "Iterable[Line]", indent: int, us_units: bool = False) -> None:
    for step, _, numbers in written:
        notes = [step.working, numbers, "only recalled" if step.recalled else ""]
        working = f"  [{'; '.join(filter(None, notes))}]" if any(notes) else ""
        say(f"{' ' * indent}{step.what}: {step.symbol} = {step.text(us_units)}{working}")
