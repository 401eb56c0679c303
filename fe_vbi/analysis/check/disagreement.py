"""The details on which a code's verdict and the life under the project's own traffic disagree."""

from fe_vbi.analysis.check.results import CheckResults, DetailChecks
from fe_vbi.analysis.rows import Cell, Rows
from fe_vbi.errors import warn
from fe_vbi.project.check import Check

_MOST_ROWS = 10  # of each sort
_STATIC = "The codes' loads are static, with at most a fixed allowance for impact."
WHY_THEY_DIFFER = (
    f"{_STATIC} The project's own traffic shakes the bridge: the vibration factor is its effective "
    "range over that at a crawl, and damage goes with its cube, or far more near a cut-off. "
    "Where the factor is near "
    "1, the cause lies elsewhere: the own traffic has its own weights, lanes, meetings and growth, "
    "and each code has its own load factors and threshold. Act on the worse of the two, unless "
    "measured strains show otherwise."
)


def disagreements(results: CheckResults) -> tuple[list[DetailChecks], list[DetailChecks]]:
    """Those that pass though their own life is spent or under the design life, shortest first;
    and those that fail though it is neither.

    Trains and the Manual are left out, since their checks may use the simulated cycles themselves.
    """
    table = (results.project and results.project.check) or Check()
    passing, failing = [], []
    for detail in () if results.is_railway else results.worst_first:
        if detail.remaining is None or detail.evaluation:
            continue
        years = (table.eurocode if detail.governing.code == "Eurocode" else table.lrfd).years
        is_short = detail.remaining.is_spent or detail.remaining.end_age < years
        if detail.passes and is_short:
            passing.append((detail.remaining.urgency, detail))
        elif not (detail.passes or is_short):
            failing.append(detail)
    return [detail for _, detail in sorted(passing, key=lambda pair: pair[0])], failing


def disagreement_rows(results: CheckResults) -> Rows | None:
    """The worst of each sort."""
    passing, failing = disagreements(results)
    rows: list[tuple[Cell, ...]] = [
        (
            detail.name,
            detail.governing.governing.ratio,
            "passes" if detail.passes else "FAILS",
            str(detail.remaining),
            detail.vibration_factor,
        )
        for detail in (*passing[:_MOST_ROWS], *failing[:_MOST_ROWS])
    ]
    title = (
        f"The codes and the own traffic disagree: {len(passing):,} passing with a life that is "
        f"spent or under the design life, and {len(failing):,} failing with a longer one"
    )
    header = "Detail", "Ratio", "Result", "Life left, own traffic", "Vibration factor"
    return Rows(title, header, rows) if rows else None


def warn_of_unsafe_passes(results: CheckResults) -> None:
    """Warn of a pass that the own traffic contradicts, or might if it were driven."""
    if passing := disagreements(results)[0]:
        worst, others = passing[0], len(passing) - 1
        factor = worst.vibration_factor
        warn(
            f'"{worst.name}" passes the codes, but under the project\'s own traffic its remaining '
            f"life is {worst.remaining}"
            + (f", with a vibration factor of {factor:.2g}" if factor else "")
            + (
                f". The life is under the design life at {others:,} more that pass"
                if others
                else ""
            )
            + f". {_STATIC} Do not rely on the pass alone.",
            effect=float("inf"),
        )
    undriven = (d for d in results.worst_first if d.passes and d.remaining is None)
    if kinds := sorted({d.kind for d in undriven if d.kind in ("web gap", "cross-frame")}):
        warn(
            f"{_STATIC} At a {' or a '.join(kinds)} vibration can double the range, so one that "
            "passes here may still have a short life. To know, give the project a [road] and its "
            "traffic, and leave out --codes-only (in Python, give lives=True)."
        )
