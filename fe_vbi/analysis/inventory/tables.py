"""The inventory as plain rows: the worst welds, a count of each kind, and the CSV file."""

import math
from collections.abc import Sequence
from pathlib import Path

from fe_vbi.analysis.results import DetailResult
from fe_vbi.analysis.rows import Cell, Rows
from fe_vbi.display import show
from fe_vbi.files.csv_writer import write_csv

LEADING = 5  # welds at the head of the list, whose sensitivity is tried
_IN_THE_TERMINAL = 10
_URGENT_YEARS = 100.0
_CSV_COLUMNS = {
    "name": "name",
    "kind": "kind",
    "girder": "girder",
    "x": "x (m)",
    "part": "part",
    "spot": "spot",
    "category": "category",
    "static_range_mpa": "static range (MPa)",
    "max_range_mpa": "largest range (MPa)",
    "dead_stress_mpa": "dead-load stress (MPa)",
    "exempt_in_compression": "exempt in compression",
    "damage_per_passage": "damage per passage",
    "damage_to_date": "damage to date",
    "sn_life_without_threshold_years": "life without threshold (years)",
}


def remaining_years(weld: DetailResult) -> float:
    """Infinite if it never ends, and 0 once it is spent."""
    return weld.life.remaining.years if weld.life and weld.life.remaining else math.nan


def life_left(weld: DetailResult) -> Cell:
    """The same for a table, which says why a life does not end."""
    return "exempt" if weld.is_exempt else remaining_years(weld) or "spent"


def worst_welds(welds: Sequence[DetailResult]) -> Rows:
    """The head of the ranked list."""
    rows: list[tuple[Cell, ...]] = [
        (
            w.name,
            show(w.weld.x, "position"),
            str(w.strength.category),
            show(w.max_range, "Pa"),
            life_left(w),
        )
        for w in welds[:_IN_THE_TERMINAL]
        if w.weld
    ]
    title = f"The worst {len(rows)} of {len(welds):,} welds"
    return Rows(title, ("Weld", "x", "Category", "Range", "Years left"), rows)


def is_urgent(weld: DetailResult) -> bool:
    """Whether its life ends soon enough for a doubt about it to matter."""
    return remaining_years(weld) < _URGENT_YEARS


def worst_of_each_kind(welds: Sequence[DetailResult]) -> list[tuple[int, DetailResult]]:
    """Each with its rank, from `welds` that are in order."""
    first: dict[str, tuple[int, DetailResult]] = {}
    for rank, weld in enumerate(welds, 1):
        if weld.weld:
            first.setdefault(weld.weld.kind, (rank, weld))
    return list(first.values())


def by_kind(welds: Sequence[DetailResult]) -> Rows:
    """The worst weld of each kind, which the head of the list may not show."""
    rows: list[tuple[Cell, ...]] = [
        (w.name, show(w.weld.x, "position"), rank, life_in_words(w))
        for rank, w in worst_of_each_kind(welds)
        if w.weld
    ]
    return Rows("The worst of each kind", ("Weld", "x", "Rank", "Remaining life"), rows)


def life_in_words(weld: DetailResult) -> str:
    """Its remaining life, with the age at which a spent one ended."""
    return "exempt" if weld.is_exempt else str(weld.life.remaining if weld.life else "")


def write_inventory(welds: Sequence[DetailResult], path: Path) -> None:
    """Every weld, worst first. An infinite life is written "inf"."""
    entries = [weld.to_json() for weld in welds]
    columns: dict[str, Sequence[object]] = {"rank": range(1, len(welds) + 1)}
    columns |= {heading: [entry[key] for entry in entries] for key, heading in _CSV_COLUMNS.items()}
    columns["S-N life (years)"] = [weld.sn_life_years for weld in welds]
    columns["remaining life (years)"] = [remaining_years(weld) for weld in welds]
    for index, axis in enumerate("xyz"):
        columns[f"point {axis} (m)"] = [round(entry["point"][index], 6) for entry in entries]
    columns["where"] = [entry["where"] for entry in entries]
    columns["vibration factor"] = [entry["vibration_factor"] for entry in entries]
    write_csv(path, list(columns), columns.values())
