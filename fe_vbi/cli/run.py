"""`fe-vbi run`"""

from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING

from fe_vbi.cli.output import JsonFlag, print_json, print_rows, say
from fe_vbi.display import figure, showing
from fe_vbi.errors import about, warn
from fe_vbi.storage import check_writable

if TYPE_CHECKING:
    from fe_vbi.analysis.results import Results

_MOST_ROWS = 10


def run(
    project: Path,
    *,
    out: Path | None = None,
    json: JsonFlag = False,
    threads: int | None = None,
    scheduler: str | None = None,
    inventory: bool = False,
    full: bool = False,
) -> None:
    """Find each detail's fatigue life, and write the report. An interrupted run resumes.

    Parameters
    ----------
    project
        The project file.
    out
        The folder for the results. By default, NAME_results beside NAME.toml.
    threads
        How many threads to use. By default, one for each core.
    scheduler
        The address of a Dask scheduler, whose workers then do the crossings.
    inventory
        Find and rank every weld, as an empty inventory table in the project does.
    full
        Print every table, such as those of reliability and sensitivity. The report has them all.
    """
    import fe_vbi
    from fe_vbi.project.file import with_inventory
    from fe_vbi.saving import OUTPUTS
    from fe_vbi.view.inputs import bare_numbers

    loaded = fe_vbi.load(project)
    warn(*bare_numbers(loaded))
    if inventory:
        loaded = with_inventory(loaded)
    out = out or project.with_name(f"{project.stem}_results")
    check_writable(out, OUTPUTS, "run")
    with about(project):
        results = fe_vbi.run(loaded, folder=out, threads=threads, scheduler=scheduler)
        results = fe_vbi.save(results, out)
    warn(*results.warnings)
    if json:
        print_json(results.to_json())
        return
    with showing(results._display()):
        say(loaded.title)
        has_life = _print_verdict(results)
        _print_tables(results, full=full or not has_life)
    say("\nThe report is", out / "report.html")


def _print_verdict(results: "Results") -> bool:
    """Print the remaining life, the codes' verdict and the next inspection. Returns whether there
    was a remaining life."""
    from fe_vbi.analysis.check.summary import verdict_in_words

    worst = results.worst
    life = worst.life if worst else None
    if worst and life and life.remaining:
        say(f'Remaining life: {life.remaining}, at "{worst.name}".')
    if results.checks:
        say(f"By the codes: {verdict_in_words(results.checks)}")
    due = {
        detail.name: years
        for detail in (*results.details, *results.inventory)
        if detail.life and detail.life.outlook
        if (years := detail.life.outlook.next_inspection_years) is not None and isfinite(years)
    }
    if due:
        name = min(due, key=due.__getitem__)
        when = f"in {figure(due[name])} years" if due[name] else "now"
        say(f'Next inspection: {when}, of "{name}".')
    return bool(life and life.remaining)


def _print_tables(results: "Results", *, full: bool) -> None:
    from fe_vbi.analysis.inventory.tables import by_kind, worst_welds
    from fe_vbi.analysis.retrofit.tables import retrofit_details, retrofit_summary
    from fe_vbi.analysis.sensitivity.run import sensitivity_rows
    from fe_vbi.analysis.tables import remaining_lives, summary

    deck = results.railway and results.railway.deck_acceleration
    retrofits = results.retrofits
    leading = [
        deck.table() if deck else None,
        worst_welds(results.inventory) if results.inventory else None,
        by_kind(results.inventory) if results.inventory else None,
        remaining_lives(results),
    ]
    for table in filter(None, leading):
        print_rows(table, None if full else _MOST_ROWS)
    if retrofits:
        print_rows(retrofit_summary(retrofits))
    others = [*summary(results), sensitivity_rows(results), *map(retrofit_details, retrofits)]
    if not full:
        others = others[:1] if results.details else []  # the ranges of the listed details
    for table in filter(None, others):
        if table not in leading:
            print_rows(table, None if full else _MOST_ROWS)
    if results.basis and len(frequencies := results.basis.frequencies_hz):
        lowest = ", ".join(f"{frequency:.4g}" for frequency in frequencies[:4])
        say(f"\n{len(frequencies)} modes; the lowest at {lowest} Hz.")
