"""Charts of a response against time, with its static part."""

import numpy as np

from fe_vbi.analysis.inventory.histories import heavy_passages, reading
from fe_vbi.analysis.inventory.tables import worst_of_each_kind
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.analysis.thinning import thinned
from fe_vbi.arrays import Floats
from fe_vbi.display import shown_unit
from fe_vbi.errors import Error
from fe_vbi.interaction import Crossing
from fe_vbi.interaction.passage import static_in_time
from fe_vbi.view.charts import BLUE, ORANGE, chart, picture
from fe_vbi.view.document import Block, Picture, Section

_QUIET = 0.02  # of a history's range: a tail that stays within it is not drawn
_KINDS_DRAWN = 4


def history(
    detail: DetailResult, crossing: Crossing, static: tuple[Floats, Floats], caption: str
) -> Picture:
    """`static` holds the times, and the static values (times, responses) of the same passages."""
    column, shown = crossing.basis.index(detail.name), shown_unit(detail.unit)
    time, dynamic = crossing.time, crossing.responses[:, column] / shown.size
    moving = time[np.abs(dynamic) > _QUIET * np.ptp(dynamic)]
    end = min(time[-1], moving.max(initial=static[0][-1]) + 0.2)
    with chart("Time, s", shown.label) as axes:
        axes.plot(*thinned(time[time <= end], dynamic[time <= end]), color=BLUE, label="Dynamic")
        at_a_crawl = thinned(static[0], static[1][:, column] / shown.size)
        axes.plot(*at_a_crawl, color=ORANGE, linestyle="--", label="Static")
        return picture(axes, caption)


def weld_histories(results: Results) -> Section | None:
    """The worst weld of the leading kinds, each under the heavy crossing that stresses it most."""
    if results._loading is None or results._worst_welds is None:
        return None
    if (railway := results.project.railway) and isinstance(railway.impact_factor, str):
        return None  # Each weld then has a factor of its own, which a crossing lacks.
    loading = reading(results._loading, results._worst_welds)
    passages = heavy_passages(loading, results._shown)
    try:
        crossings = [loading.cross(each) for each in passages]
    except Error as error:  # The report must not be lost over a chart.
        return Section("Histories", [f"They could not be drawn. {error}"])
    blocks: list[Block] = [
        "One heavy crossing at the worst weld of each leading kind, without dead load and with "
        "tension positive. It need not be the crossing that gave the weld its largest range."
    ]
    for _, weld in worst_of_each_kind(results.inventory)[:_KINDS_DRAWN]:
        column = loading.surface.index(weld.name)
        worst = int(np.argmax([np.ptp(crossing.responses[:, column]) for crossing in crossings]))
        static = static_in_time(loading.surface, passages[worst])
        blocks.append(history(weld, crossings[worst], static, weld.name))
    return Section("Histories", blocks)
