"""What `rank` leaves in its folder: a report, a CSV file and the JSON."""

import math
from os import PathLike
from pathlib import Path

from fe_vbi.analysis.rank import Ranking, ranking_table
from fe_vbi.display import showing, worded
from fe_vbi.files.csv_writer import write_csv
from fe_vbi.plain_json import write_json
from fe_vbi.project.file import display_of
from fe_vbi.storage import atomic_folder
from fe_vbi.view.document import Facts, Rows, Section, Warnings, write_page

_ORDER = (
    "Spent lives come first, by their Miner's sum to date, and then the others by the years left. "
    "Each life is that of `fe-vbi run`: with age, growth and partial factor, and without scatter."
)
_COLUMNS = (
    "rank",
    "project",
    "title",
    "governing_detail",
    "age_years",
    "damage_to_date",
    "remaining_years",
    "is_spent",
    "life_ends_at_age_years",
)


def save_ranking(ranking: Ranking, folder: str | PathLike[str]) -> None:
    """Write report.html, rank.csv and rank.json."""
    content = ranking.to_json()
    with atomic_folder(Path(folder), "rank") as scratch:
        write_json(scratch / "rank.json", content)
        rows = content["bridges"]
        never = {"remaining_years": math.inf, "life_ends_at_age_years": math.inf}
        columns = [
            [never.get(key) if row[key] is None else row[key] for row in rows] for key in _COLUMNS
        ]
        columns.append([" ".join(row["warnings"]) for row in rows])
        write_csv(scratch / "rank.csv", [*_COLUMNS, "warnings"], columns)
        write_page(
            scratch / "report.html", "Bridges, worst first", "Fatigue ranking", _sections(ranking)
        )


def failures(ranking: Ranking) -> list[tuple[str, str]]:
    """Each project that is not ranked, with the reason in its own units."""
    return [(project, _as_shown(project, why)[0]) for project, why in ranking.failed.items()]


def _as_shown(project: str, *messages: str) -> list[str]:
    with showing(display_of(Path(project))):
        return [worded(message) for message in messages]


def _sections(ranking: Ranking) -> list[Section | None]:
    table, failed = ranking_table(ranking), failures(ranking)
    spent = sum(bridge.remaining.is_spent for bridge in ranking.bridges)
    counts = f"Ranked: {len(ranking.bridges):,}. Spent: {spent:,}. Not ranked: {len(failed):,}."
    warnings = [
        Section(
            f"{place}. {bridge.title} ({bridge.project})",
            [Warnings(_as_shown(bridge.project, *bridge.warnings))],
        )
        for place, bridge in enumerate(ranking.bridges, 1)
        if bridge.warnings
    ]
    return [
        Section("Ranking", [counts, Rows(table.header, table.rows, _ORDER)]),
        Section("Not ranked", [Facts(failed)]) if failed else None,
        Section("Warnings", warnings) if warnings else None,
    ]
