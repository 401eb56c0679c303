"""The retrofits as tables, which the terminal and the report share."""

from collections.abc import Sequence

from fe_vbi.analysis.retrofit.results import Gain, RetrofitResult
from fe_vbi.analysis.rows import Cell, Rows
from fe_vbi.display import show
from fe_vbi.fatigue.remaining import Remaining

RECALLED = "†"
_MOST_DETAILS = 10  # of one retrofit


def retrofit_summary(retrofits: Sequence[RetrofitResult]) -> Rows:
    """The whole bridge: doing nothing, and then each retrofit."""
    first = retrofits[0]
    rows: list[tuple[Cell, ...]] = [
        ("Do nothing", None, _years_left(first.before), None, first.governed_before)
    ]
    rows += [
        (each.name, each.age, _years_left(each.after), each.years_gained, each.governing_detail)
        for each in retrofits
    ]
    header = "Retrofit", "At age", "Years left", "Years gained", "Governed by"
    return Rows("Retrofits: the whole bridge", header, rows)


def retrofit_details(retrofit: RetrofitResult) -> Rows:
    """A retrofit's worst details. The title holds the rules that give their new curves."""
    header = "Detail", "Doing nothing", "Years left", "Years gained", "Damage kept", "Afterwards"
    rows: list[tuple[Cell, ...]] = [
        (
            g.detail,
            _years_left(g.before),
            _years_left(g.after),
            g.years_gained,
            g.damage_kept,
            _afterwards(g),
        )
        for g in retrofit.gains[:_MOST_DETAILS]
    ]
    shown = retrofit.gains[:_MOST_DETAILS]
    notes = "; ".join(dict.fromkeys(gain.note for gain in shown if gain.note))
    title = f"{retrofit.name}, at an age of {retrofit.age:g}" + (f": {notes}." if notes else ".")
    if len(retrofit.gains) > len(shown):
        title += f" These are the worst {len(shown)} of {len(retrofit.gains):,} details."
    return Rows(title, header, rows)


def _years_left(life: Remaining) -> Cell:
    return "spent" if life.is_spent else life.years


def _afterwards(gain: Gain) -> str:
    hole = f"hole of {show(gain.hole_diameter, 'size')}" if gain.hole_diameter else ""
    text = ", ".join(filter(None, [gain.category, hole])) or "-"
    return f"{text} {RECALLED}" if gain.is_recalled else text
