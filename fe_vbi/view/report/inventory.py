"""The report's section on the inventory: the ranked list, and the welds on the bridge."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fe_vbi.analysis.inventory.tables import (
    life_in_words,
    life_left,
    remaining_years,
    worst_of_each_kind,
)
from fe_vbi.analysis.life.outlook import if_finite
from fe_vbi.analysis.results import Results
from fe_vbi.analysis.vibration import MOSTLY_VIBRATION
from fe_vbi.bridge.welds.site import WeldSite
from fe_vbi.display import show, shown_unit
from fe_vbi.project.inventory import Inventory
from fe_vbi.view.charts import INK, chart, picture
from fe_vbi.view.document import Cell, Fixed, Picture, Rows, Section
from fe_vbi.view.grids import basis_of
from fe_vbi.view.report.histories import weld_histories
from fe_vbi.view.welds import BANDS, NUMBERED, WELDS, bands_of, points_of


def inventory_section(results: Results, drawn: Mapping[str, bytes]) -> Section | None:
    if not results.inventory:
        left_out = _unclassified(results)
        return Section("Weld inventory", ["No weld was found.", left_out]) if left_out else None
    caption = f"The same from below, with the worst {NUMBERED} numbered as in the table."
    return Section(
        "Weld inventory",
        [
            f"The model has {len(results.inventory):,} welds. Each is assessed as a detail of its "
            "kind, under the same traffic, at the spot on it that is damaged most. A continuous "
            "weld has one entry for each span. What the model does not have, such as a splice "
            "between equal plates or an old repair, is not here: give it as a detail.",
            _ranked(results),
            _plan(results),
            Picture(drawn[WELDS], caption, "wide") if WELDS in drawn else None,
            _counts(results),
            _unclassified(results),
            weld_histories(results),
        ],
    )


def worst_of_each_kind_rows(results: Results) -> Rows | None:
    """For the summary, since one kind may fill the head of the ranked list."""
    rows: list[list[Cell]] = [
        [rank, each.name, _place(each.weld), each.vibration_factor, life_in_words(each)]
        for rank, each in worst_of_each_kind(results.inventory)
        if each.weld
    ]
    header = ["Rank", "The worst weld of each kind", "Where", "Vibration factor", "Remaining life"]
    note = (
        "The vibration factor is the effective range over that of the same traffic at a crawl. "
        f"Over {MOSTLY_VIBRATION:g}, vibration and not weight sets the life."
    )
    has_factors = any(each.vibration_factor for each in results.inventory)
    return Rows(header, rows, note if has_factors else "").without_empty_columns() if rows else None


def _place(weld: WeldSite) -> str:
    return ": ".join(filter(None, [show(weld.x, "position"), weld.where]))


def _ranked(results: Results) -> Rows:
    stress = shown_unit("Pa")
    listed = results.inventory[: (results.project.inventory or Inventory()).listed]
    rows: list[list[Cell]] = [
        [
            rank,
            each.name,
            _place(each.weld),
            str(each.strength.category),
            stress.of(each.static_range or 0.0),
            stress.of(each.max_range),
            None if each.dead_stress is None else stress.of(each.dead_stress),
            if_finite(life),
            life.remaining.damage_to_date if life.remaining and life.age else None,
            life_left(each),
        ]
        for rank, each in enumerate(listed, 1)
        if each.weld and (life := each.life)
    ]
    header = ["Rank", "Weld", "Where", "Category"]
    header += [f"{name}, {stress.unit}" for name in ("Static range", "Largest range", "Dead load")]
    header += ["Without threshold, years", "Miner's sum to date", "Remaining, years"]
    note = (
        f"The worst {len(rows):,}; inventory.csv has them all. G2 is girder 2, or for a "
        "cross-frame the bay between girders 2 and 3. A name's last number counts such welds, and "
        "not frames. The distance is x, which on a skew is measured on girder 1. The remaining "
        "life is by the S-N curve, with the bridge's age, the traffic's history and any partial "
        "factor."
    )
    return Rows(header, rows, note).without_empty_columns()


def _counts(results: Results) -> Rows:
    lives: dict[str, list[bool]] = {}
    for each in results.inventory:
        if each.weld:
            lives.setdefault(each.weld.kind, []).append(math.isfinite(remaining_years(each)))
    rows: list[list[Cell]] = [[kind, len(of), sum(of)] for kind, of in lives.items()]
    return Rows(["Kind", "Welds", "With a finite life"], rows)


def _plan(results: Results) -> Picture:
    deck, along = basis_of(results).deck, shown_unit("position")
    x, y = along.of(deck.alignment.to_road(points_of(results)[:, :2])).T
    bands = bands_of(results)
    with chart(f"x, {along.unit}", f"y, {along.unit}") as axes:
        assert isinstance(axes.figure, Figure)
        axes.figure.set_figwidth(9.8)
        axes.figure.subplots_adjust(left=0.07, right=0.985)
        for band, (_, label, colour) in enumerate(BANDS):
            if (in_band := bands == band).any():
                style: dict[str, Any] = {"s": 70 - 11 * band, "edgecolors": INK, "linewidths": 0.3}
                label = f"{label} ({np.count_nonzero(in_band):,})"
                axes.scatter(
                    x[in_band], y[in_band], color=colour, label=label, zorder=10 - band, **style
                )
        axes.margins(0.02, 0.08)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=len(BANDS))
        axes.figure.subplots_adjust(top=0.9)
        caption = (
            "Every weld in plan, coloured by its remaining life. The worse lie on top. Here x is "
            "each point's own, which on a skew is not that of the table."
        )
        drawn = picture(axes, caption)
    return Picture(drawn.content, drawn.caption, "wide")


def _unclassified(results: Results) -> Rows | None:
    along = shown_unit("position")
    rows: list[list[Cell]] = [
        [each.what, each.count, *(Fixed(along.of(place)) for place in each.point)]
        for each in results.unclassified
    ]
    header = ["Not classified", "Places", *(f"One at {axis}, {along.unit}" for axis in "xyz")]
    note = "These are not assessed. Say what each group is in bridge.roles, or add details there."
    return Rows(header, rows, note) if rows else None
