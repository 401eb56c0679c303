"""A study's findings as plain tables, for the terminal and the report."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from fe_vbi.analysis.rows import Cell, Rows
from fe_vbi.display import figure, show, shown_unit, worded
from fe_vbi.road.spectrum import WANG_CLASSES, WANG_LIMITS
from fe_vbi.study.axes import axis_unit
from fe_vbi.study.results import StudyResults

if TYPE_CHECKING:
    import xarray as xr

LIVES = {"sn_life_years": "S-N life", "crack_life_years": "Crack life"}
_NEARLY_ALL = 0.9


def axis_title(results: StudyResults, axis: str) -> str:
    name, unit, _ = axis_unit(results.dataset[axis])
    return f"{name}, {unit}" if unit else name


def axis_value(axis: "xr.DataArray", value: Any) -> str:
    """A coordinate as text, in the unit that `axis_title` names."""
    if isinstance(value, str):
        return worded(value)
    shown = axis_unit(axis)
    return f"{shown.of(value):.{10 if shown.size == 1 else 4}g}"


def case_rows(results: StudyResults, detail: str, most: int, *, brief: bool = False) -> Rows:
    """One detail in each of the first `most` cases. `brief` fits a terminal."""
    rows = results.table().loc[lambda table: table["detail"] == detail]
    _, unit, size = shown_unit(rows["unit"].iloc[0])
    shown = rows.head(most)
    columns: dict[str, list[Cell]] = {
        f"Static range, {unit}": (shown["static_range"] / size).tolist(),
        f"Largest range, {unit}": (shown["max_range"] / size).tolist(),
        "Dynamic amplification": shown["dynamic_amplification"].tolist(),
        "Equivalent cycles": shown["equivalent_cycles"].tolist(),
    }
    lives: dict[str, list[Cell]] = {}
    for name, life in LIVES.items():
        lives |= _life_columns(results, shown, name, life)
    if brief:
        kept = ("Largest",) if lives else ("Largest", "Equivalent")
        columns = {head: cells for head, cells in columns.items() if head.startswith(kept)}
    more = f": the first {most:,} of {len(rows):,} cases" if len(rows) > most else ""
    return _rows(f"{detail}{more}", results, shown, results.axes, columns | lives)


def resurfacing_rows(results: StudyResults, detail: str, most: int) -> Rows | None:
    """One detail's lives against the interval between resurfacings, if it has any."""
    rows = results.resurfacing_table()
    if rows is None:
        return None
    rows = rows[rows["detail"] == detail]
    shown = rows.head(most)
    lives: dict[str, list[Cell]] = {}
    for name, life in LIVES.items():
        lives |= _life_columns(results, shown, f"resurfaced_{name}", life)
    if not lives:
        return None
    columns: dict[str, list[Cell]] = {
        "Resurfaced every, years": [f"{years:g}" for years in shown["interval"]],
        "Road by then": [_road_class(g0) for g0 in shown["end_roughness"]],
    }
    more = f": the first {most:,} of {len(rows):,} rows" if len(rows) > most else ""
    title = f"{detail}, against the resurfacing interval{more}"
    return _rows(title, results, shown, results.axes[:-1], columns | lives)


def resurfacing_advice(results: StudyResults, detail: str) -> str | None:
    """The longest interval that costs little life, in whichever case and life is the most hurt."""
    if "interval" not in results.dataset.dims:
        return None
    of_detail = results.dataset.sel(detail=detail)
    intervals = of_detail["interval"].values
    lives = np.array([of_detail[f"resurfaced_{name}"] for name in LIVES]).reshape(
        -1, len(intervals)
    )
    lives = lives[~np.isnan(lives[:, 0])]
    if not len(lives) or len(intervals) < 2:
        return None
    keeps = np.logical_and.accumulate((lives >= _NEARLY_ALL * lives[:, :1]).all(axis=0))
    longest, shortest = intervals[keeps][-1], intervals[0]
    cases = " in every case" if len(results.axes) > 1 else ""
    share = f"{100 * _NEARLY_ALL:g} % of the life"
    if longest == shortest:
        return f"No interval longer than {shortest:g} years keeps {share} that it gives{cases}."
    return (
        f"Resurfacing every {longest:g} years or sooner keeps at least {share} that every "
        f"{shortest:g} years gives{cases}."
    )


def by_urgency(results: StudyResults) -> list[str]:
    """The details: the shortest life first, then the most damage, then as they were given."""
    dataset = results.dataset

    def urgency(name: str) -> tuple[float, float]:
        of_detail = dataset.sel(detail=name)
        lives = [of_detail[f"{kind}_life_passages"].values for kind in ("sn", "crack")]
        shortest = np.fmin.reduce(lives, axis=None, initial=math.inf)
        return shortest, -np.fmax.reduce(of_detail["damage"].values, axis=None, initial=0)

    return sorted(dataset["detail"].values.tolist(), key=urgency)


def worst_case(results: StudyResults) -> str | None:
    """The shortest life of any detail in any case, or else the worst detail's largest range."""
    rows = results.table()
    lives = rows[list(LIVES)].min(axis=1)
    if (lives < math.inf).any():
        row = rows.loc[lives.idxmin()]
        finding = f"Shortest life: {figure(lives.min())} years"
    else:
        rows = rows[rows["detail"] == by_urgency(results)[0]].dropna(subset="max_range")
        if rows.empty:
            return None
        row = rows.loc[rows["max_range"].idxmax()]
        finding = f"Largest range: {show(row['max_range'], row['unit'])}"
    case = []
    for axis in results.axes:
        name, unit, _ = axis_unit(results.dataset[axis])
        case.append(f"{name} {axis_value(results.dataset[axis], row[axis])} {unit or ''}".strip())
    return f'{finding}, at "{row["detail"]}"{", with " if case else ""}{", ".join(case)}.'


def _life_columns(results: StudyResults, rows: Any, name: str, life: str) -> dict[str, list[Cell]]:
    if rows[name].isna().all():
        return {}
    ends = zip(rows[f"{name}_low"], rows[f"{name}_high"], strict=True)
    level = f"{100 * results.dataset.attrs['confidence']:g} %"
    return {
        f"{life}, years": rows[name].tolist(),
        f"{level} interval{' ' * (life != 'S-N life')}": [span(*pair) for pair in ends],
    }


def span(low: float, high: float) -> str | None:
    """Such as "38.2–45.1"."""
    if math.isnan(low) or math.isnan(high):
        return None
    ends = [f"{float(f'{end:.3g}'):,g}" if end >= 99.95 else f"{end:#.3g}" for end in (low, high)]
    return (" to " if "e" in "".join(ends) else "–").join(ends)


def _road_class(g0: float) -> str | None:
    if math.isnan(g0):
        return None
    place = int(np.searchsorted(WANG_LIMITS[1:], g0 * (1 + 1e-6)))
    return WANG_CLASSES[place] if place < len(WANG_CLASSES) else "past very poor"


def _rows(
    title: str,
    results: StudyResults,
    rows: Any,
    axes: tuple[str, ...],
    columns: dict[str, list[Cell]],
) -> Rows:
    """The axes, and then those of the columns that hold anything."""

    def cell(value: Cell) -> Cell:
        return None if isinstance(value, float) and math.isnan(value) else value

    named = [
        (axis_title(results, a), [axis_value(results.dataset[a], value) for value in rows[a]])
        for a in axes
    ]
    filled = [(head.strip(), list(map(cell, cells))) for head, cells in columns.items()]
    kept = [*named, *(pair for pair in filled if any(value is not None for value in pair[1]))]
    cells = zip(*(cells for _, cells in kept), strict=True)
    return Rows(title, tuple(head for head, _ in kept), list(cells))
