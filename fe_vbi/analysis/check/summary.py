"""The one table of verdicts, which the terminal and the sheet both lead with."""

from fe_vbi.analysis.check.results import CheckResults, DetailChecks
from fe_vbi.analysis.rows import Cell
from fe_vbi.codes import Verdict
from fe_vbi.display import figure, show

_LIFE, _OWN = "Code's life, years", "Years left, own traffic"


def outcome(verdict: Verdict) -> str:
    if verdict.governs:
        return "passes" if verdict.passes else "FAILS"
    return "does not govern"


def verdict_in_words(results: CheckResults) -> str:
    """How many details fail, and under which codes."""
    count, failing = len(results.worst_first), sum(not d.passes for d in results.worst_first)
    if not failing:
        subject = "The detail passes" if count == 1 else f"All {count:,} details pass"
        return f"{subject} under {', '.join(results.codes)}."
    codes = {c.code: None for d in results.worst_first for c in d.codes if not c.passes}
    subject = "The detail" if count == 1 else f"{failing:,} of {count:,} details"
    return f"{subject} {'FAILS' if failing == 1 else 'FAIL'} under {', '.join(codes)}."


def life_in_words(results: CheckResults) -> str | None:
    """The shortest remaining life, as `run` gives it, if the project's own traffic was driven."""
    lives = {d.name: d.remaining for d in (*results.details, *results.inventory) if d.remaining}
    if not lives:
        return None
    name = min(lives, key=lambda name: lives[name].urgency)
    damage = lives[name].damage_to_date
    so_far = "" if damage is None else f" Miner's sum to date is {figure(damage)}."
    return f'Remaining life under the project\'s own traffic: {lives[name]}, at "{name}".{so_far}'


def summary_table(
    results: CheckResults, *, every_failure: bool = False, with_places: bool = False
) -> tuple[list[str], list[list[Cell]], str]:
    """A header, a row for each worked detail with the check that governs it, and a note."""
    worked = {detail.name for detail in results.worked}
    rows = [
        _row(detail, len(results.codes) > 1, with_places)
        for detail in results.worst_first
        if detail.name in worked or (every_failure and not detail.passes)
    ]
    header = [name for name in rows[0] if any(row[name] is not None for row in rows)]
    notes = [
        "Worst first, with the worst weld of each kind." if results.inventory else "Worst first."
    ]
    if _LIFE in header:
        notes.append("A code's life is the whole life at its loads, without age or growth.")
    if _OWN in header and results.is_railway:
        notes.append("The years left are under the same trains, without the code's γFf and γMf.")
    elif _OWN in header:
        notes.append(
            "Own traffic is the project's, driven with its dynamics; it decides no result here."
        )
    if others := len(results.worst_first) - len(rows):
        notes.append(f"The inventory's other {others:,} welds are at the end of the sheet.")
    return header, [[row[name] for name in header] for row in rows], " ".join(notes)


def _row(detail: DetailChecks, names_code: bool, with_place: bool) -> dict[str, Cell]:
    check, evaluation, remaining = detail.governing, detail.evaluation, detail.remaining
    verdict, weld = check.governing, detail.weld if with_place else None
    return {
        "Detail": detail.name,
        "x": show(weld.x, "position") if weld else None,
        "Where": (weld.where or None) if weld else None,
        "Governing check": f"{check.code}: {verdict.name}" if names_code else verdict.name,
        "Ratio": verdict.ratio,
        "Result": outcome(verdict),
        _LIFE: None if evaluation else verdict.life_years,
        "Years left, MBE": (evaluation.remaining_years or "spent") if evaluation else None,
        "Index Q": f"{evaluation.serviceability_index:z.2f} {evaluation.rating}"
        if evaluation
        else None,
        _OWN: (remaining.years or "spent") if remaining else None,
    }
