"""The report's section on each detail: its histories, its cycles and its lives."""

import numpy as np

from fe_vbi.analysis.life import CrackLife, Life
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.display import show, shown_unit
from fe_vbi.view.charts import BLUE, GREY, INK, ORANGE, chart, picture, whole_numbers
from fe_vbi.view.document import Block, Cell, Facts, Picture, Rows, Section, number
from fe_vbi.view.report.crossing import sample_shown
from fe_vbi.view.report.cycles import damage_shares, histogram
from fe_vbi.view.report.histories import history
from fe_vbi.view.report.influence import influence_pictures
from fe_vbi.view.report.record import trace
from fe_vbi.view.report.summary import by_urgency

DETAILS_DRAWN = 6


def details_section(results: Results) -> Section | None:
    drawn = by_urgency(results.details, DETAILS_DRAWN)
    blocks: list[Block | None] = [sample_shown(results)]
    if len(drawn) < len(results.details):
        blocks.append(
            f"The {len(drawn)} most urgent of {len(results.details)} details are drawn. The "
            "summary and results.json have them all."
        )
    drawn += [results.deflection] if results.deflection else []
    blocks += [_detail(results, detail) for detail in drawn]
    return Section("Details", blocks) if drawn else None


def _detail(results: Results, detail: DetailResult) -> Section:
    life, record = detail.life, results.project.record
    passage = "day" if record and not record.trucks_per_day else "passage"
    figures = Facts(_figures(detail, passage))
    ranges = [_history(results, detail), _scatter(results, detail), trace(results, detail)]
    if detail is results.deflection:
        return Section(detail.name, [*ranges, figures])
    influence = (
        influence_pictures(results.basis, detail.name, results.crossing) if results.basis else []
    )
    return Section(
        detail.name,
        [
            *influence,
            *ranges,
            histogram(detail, passage),
            None if results.samples and life and life.crack else damage_shares(detail),
            _crack(life, life.crack) if life and life.crack else None,
            _lives(life, passage) if life else None,
            figures,
        ],
    )


def _history(results: Results, detail: DetailResult) -> Picture | None:
    crossing, worst = results.crossing, results._shown
    if crossing is None or worst is None:
        return None
    sign = {"Pa": " Tension is positive.", "m": " Upward is positive."}.get(detail.unit, "")
    caption = f"History under the traffic alone, without dead load.{sign}"
    return history(detail, crossing, (worst.static_time, worst.static), caption)


def _scatter(results: Results, detail: DetailResult) -> Picture | None:
    if results.samples is None or results.basis is None or len(results.samples.ranges) < 2:
        return None
    shown = shown_unit(detail.unit)
    ranges = results.samples.ranges[:, results.basis.index(detail.name)] / shown.size
    with chart("Road profile", shown.range_label) as axes:
        axes.plot(np.arange(1, len(ranges) + 1), ranges, "o", markersize=4, label="Dynamic")
        static = (detail.static_range or 0.0) / shown.size
        axes.axhline(static, color=ORANGE, linestyle="--", label="Static")
        axes.set(xlim=(0.5, len(ranges) + 0.5), ylim=(0, 1.1 * max(ranges.max(), static) or 1))
        whole_numbers(axes.xaxis)
        return picture(axes, "The largest range on each road profile.")


def _crack(life: Life, crack: CrackLife) -> Picture | str:
    if crack.years is not None and crack.sizes_by_year is not None:
        label, x, sizes = "Age of the bridge, years", crack.years, crack.sizes_by_year
    else:
        label, x, sizes = "Passages, millions", crack.passages / 1e6, crack.sizes
    reached = np.isfinite(x)
    if reached.sum() < 2:
        return "The crack does not grow: no cycle passes its threshold."
    size = shown_unit("size")
    last = size.of(crack.final_size)
    with chart(label, f"Crack depth or length, {size.unit}") as axes:
        axes.plot(x[reached], size.of(sizes[reached]), color=BLUE, label="Crack")
        final = f"Final size, {show(crack.final_size, 'size', number)}"
        axes.axhline(last, color=INK, linestyle="--", linewidth=1, label=final)
        if life.age and crack.years is not None:
            axes.axvline(life.age, color=GREY, label="Today")
        axes.set(xlim=(0, 1.04 * axes.get_xlim()[1]), ylim=(0, 1.08 * last))
        return picture(axes, "Crack growth under the whole spectrum, without scatter.")


def _lives(life: Life, passage: str) -> Rows:
    rows: list[list[Cell]] = []
    if life.curve:
        name = f"S-N curve {life.curve.name}, by Miner's rule"
        rows.append([name, life.sn_life_passages, life.sn_life_years, life.sn_remaining_years])
        if life.sn_life_passages == np.inf:
            years = life.sn_life_without_threshold_years
            finite = life.finite_life_passages if life.damage_per_passage else None
            rows.append(["The same, if it had no threshold", finite, years, None])
    if crack := life.crack:
        size = shown_unit("size")
        first, last = size.of(crack.sizes[0]), size.of(crack.final_size)
        name = f"Crack growth from {first:.3g} to {last:.3g} {size.unit}"
        rows.append([name, crack.life_passages, life.crack_life_years, crack.remaining_years])
        if crack.threshold_range:
            finite, years = (
                crack.passages_without_threshold,
                life.crack_life_without_threshold_years,
            )
            rows.append(["The same, if it had no threshold", finite, years, None])
    header = [
        "Without scatter",
        f"Life, {passage}s",
        "At today's traffic, years",
        "Remaining, years",
    ]
    return Rows(header, rows).without_empty_columns()


def _figures(detail: DetailResult, passage: str) -> list[tuple[str, Cell]]:
    """What a checker needs to follow the life by hand."""
    shown, life = shown_unit(detail.unit), detail.life
    acceleration = shown_unit("acceleration")
    figures: dict[str, Cell] = {
        f"Static range, {shown.unit}": detail.static_range and detail.static_range / shown.size,
        f"Largest range, {shown.unit}": detail.max_range / shown.size,
        "Dynamic amplification, mean": detail.dynamic_amplification,
        "Vibration factor: the effective range over that at a crawl": detail.vibration_factor,
        f"Largest acceleration, {acceleration.unit}": detail.max_acceleration
        and acceleration.of(detail.max_acceleration),
    }
    if life:
        slope, per_day = life.curve.slope if life.curve else 3.0, life.passages_per_day
        equivalent = detail.spectrum.equivalent_range(slope, cycles=1) / shown.size
        one_cycle = f"Range of one cycle that equals a {passage} at slope {slope:g}"
        figures |= {
            f"{one_cycle}, {shown.unit}": equivalent,
            f"Heaviest range of a lifetime, {shown.unit}": shown.of(life.heaviest.range)
            if life.heaviest
            else None,
            "Passages a day": f"{per_day:,.6g}" if per_day and passage != "day" else None,
            f"Miner's sum for one {passage}": life.damage_per_passage,
            "Its standard error over the road profiles, %": life.damage_error
            and 100 * life.damage_error,
        }
    return [(name, value) for name, value in figures.items() if value is not None]
