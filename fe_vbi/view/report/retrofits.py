"""The report's section on retrofits: the years that each gains."""

import math
from collections.abc import Sequence

from fe_vbi.analysis.results import Results
from fe_vbi.analysis.retrofit.results import RetrofitResult
from fe_vbi.analysis.retrofit.tables import RECALLED, retrofit_details, retrofit_summary
from fe_vbi.view.charts import BLUE, GREY, chart, picture
from fe_vbi.view.document import Picture, Rows, Section, number

_HORIZON = 200.0  # years: a longer bar would hide the others
_LONGEST_NAME = 22
_DAMAGE = (
    "Lives are in years from today, with age, growth and partial factor. Damage kept is the "
    "Miner's sum that a detail carries over from before the work."
)


def retrofits_section(results: Results) -> Section | None:
    if not (retrofits := results.retrofits):
        return None
    summary = retrofit_summary(retrofits)
    tables = [retrofit_details(each) for each in retrofits]
    is_recalled = any(gain.is_recalled for each in retrofits for gain in each.gains)
    recalled = f"{RECALLED} This credit is only recalled. The retrofit's `category` overrides it."
    at_worst_detail = [
        (each.gains[0].before.years, each.gains[0].after.years) for each in retrofits
    ]
    of_whole_bridge = [(each.before.years, each.after.years) for each in retrofits]
    return Section(
        "Retrofits",
        [
            Rows(summary.header, summary.rows, "The shortest life of the whole bridge."),
            _bars(retrofits, of_whole_bridge, "Years left of the whole bridge."),
            _bars(
                retrofits,
                at_worst_detail,
                "Years left at the worst detail that each retrofit names.",
            ),
            _DAMAGE,
            *(
                Section(each.name, [t.title, Rows(t.header, t.rows)])
                for each, t in zip(retrofits, tables, strict=True)
            ),
            recalled if is_recalled else None,
        ],
    )


def _bars(
    retrofits: Sequence[RetrofitResult], lives: Sequence[tuple[float, float]], caption: str
) -> Picture:
    """`lives` holds each retrofit's years without it and with it."""
    finite = [years for pair in lives for years in pair if math.isfinite(years)]
    longest_bar = min(max([*finite, 10.0]), max(_HORIZON, 2 * min(finite, default=0.0)))
    with chart("Years from today", "") as axes:
        for row, (before, after) in enumerate(lives):
            lengths = [min(years, 1.1 * longest_bar) for years in (before, after)]
            for offset, length, colour in zip((-0.19, 0.19), lengths, (GREY, BLUE), strict=True):
                label = "_" if row else "Doing nothing" if colour == GREY else "With the retrofit"
                axes.barh(row + offset, length, 0.36, color=colour, label=label)
            for offset, length, years in zip((-0.19, 0.19), lengths, (before, after), strict=True):
                text = number(years) if years else "spent"
                axes.text(length, row + offset, f" {text}", va="center", fontsize=8)
        names = [each.name for each in retrofits]
        short = [n if len(n) <= _LONGEST_NAME else f"{n[: _LONGEST_NAME - 1]}…" for n in names]
        axes.set_yticks(range(len(short)), short)
        axes.set(xlim=(0, 1.35 * longest_bar), ylim=(len(short) - 0.4, -0.6))
        axes.grid(axis="y", visible=False)
        axes.figure.subplots_adjust(left=0.05 + 0.015 * max(map(len, short)))
        return picture(axes, caption)
