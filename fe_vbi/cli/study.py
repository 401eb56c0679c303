"""`fe-vbi study`"""

from pathlib import Path
from typing import TYPE_CHECKING

from fe_vbi.cli.output import JsonFlag, print_json, print_message, print_rows, say
from fe_vbi.display import showing
from fe_vbi.errors import SolverError, about, warn
from fe_vbi.storage import check_writable

if TYPE_CHECKING:
    from fe_vbi.study import StudyResults

_MOST_DETAILS, _MOST_ROWS, _MOST_FAILURES = 3, 20, 10


def study(
    project: Path,
    *,
    out: Path | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    json: JsonFlag = False,
) -> None:
    """Run the project's sweep over random roads. After an interruption, it carries on.

    Parameters
    ----------
    project
        The project file, with a study table.
    out
        The folder for the results and the saved crossings. By default, NAME_study beside NAME.toml.
    threads
        How many threads to use. By default, one for each core.
    scheduler
        The address of a Dask scheduler, whose workers then do the crossings.
    """
    import fe_vbi
    from fe_vbi.study import run_study
    from fe_vbi.view.inputs import bare_numbers
    from fe_vbi.view.study_report import REPORT, save_study

    loaded = fe_vbi.load(project)
    out = out or project.with_name(f"{project.stem}_study")
    check_writable(out, ["study.csv"], "study")
    with about(project):
        results = run_study(loaded, out, threads=threads, scheduler=scheduler)
    save_study(results, out)
    warn(*results.warnings, *bare_numbers(loaded))
    if results.reused:
        print_message(f"{results.reused:,} crossings were saved in {out} already.", style="")
    if results.unused_batches:
        print_message(
            f"{out} also holds crossings of the project as it was before a change. They were not "
            "used, and are kept in case it changes back.",
            style="",
        )
    if json:
        print_json(results.to_json())
    else:
        say(loaded.title)
        with showing(loaded._display()):
            _print_findings(results)
        say(f"\n{results.crossings:,} crossings. The report is", out / REPORT)
    if failures := results.failures:
        listed = [f"With {case}: {why}" for case, why in list(failures.items())[:_MOST_FAILURES]]
        count = f"{len(failures):,} of {results.dataset['error'].size:,} cases failed"
        raise SolverError("\n".join([f"{count}. The others are saved in {out}.", *listed]))


def _print_findings(results: "StudyResults") -> None:
    from fe_vbi.study import tables

    details = tables.by_urgency(results)[:_MOST_DETAILS]
    if "interval" in results.dataset.dims:
        for detail in details:
            if advice := tables.resurfacing_advice(results, detail):
                say(f'"{detail}": {advice}')
        detail_tables = [tables.resurfacing_rows(results, detail, _MOST_ROWS) for detail in details]
    else:
        if worst := tables.worst_case(results):
            say(worst)
        detail_tables = [
            tables.case_rows(results, detail, _MOST_ROWS, brief=True) for detail in details
        ]
    for table in filter(None, detail_tables):
        print_rows(table)
