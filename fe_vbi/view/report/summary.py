"""What a report opens with: the owner's answer, every detail's life, and the warnings."""

import math
from collections.abc import Sequence

from fe_vbi.analysis.inventory.tables import life_left
from fe_vbi.analysis.life import Life, Outlook
from fe_vbi.analysis.life.outlook import if_finite, urgency
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.analysis.sensitivity.run import sensitivity_rows
from fe_vbi.display import show, shown_unit
from fe_vbi.fatigue.eras import lifetime_range
from fe_vbi.fatigue.heaviest import endurance_limit
from fe_vbi.fatigue.history import Service
from fe_vbi.fatigue.remaining import Remaining
from fe_vbi.view.document import Block, Cell, Headlines, Rows, Section, Warnings, number
from fe_vbi.view.report.inventory import worst_of_each_kind_rows
from fe_vbi.view.report.map import road_place

Answer = tuple[str, str, str]
_MOST_ROWS_BEFORE_WARNINGS = 10
_MECHANISMS = {"S-N": "the S-N curve", "crack growth": "crack growth"}


def summary_section(results: Results, warnings: Sequence[str]) -> Section:
    if (worst := results.worst) and worst.life:
        opening: Headlines | str = Headlines(
            _answers(
                worst,
                worst.life,
                (*results.details, *results.inventory),
                results.project.reliability,
            )
        )
    else:
        opening = "No life was asked for: give a detail a category or a crack to get one."
    blocks: list[Block | None] = [
        opening,
        _lives(results),
        worst_of_each_kind_rows(results),
        _sensitivity(results),
        _map_remark(results),
    ]
    if results.inventory or len(results.details) > _MOST_ROWS_BEFORE_WARNINGS:
        return Section("Summary", [opening, Warnings(warnings), *blocks[1:]])
    return Section("Summary", [*blocks, Warnings(warnings)])


def by_urgency(details: Sequence[DetailResult], count: int) -> list[DetailResult]:
    """Up to `count` details: those with a life from the shortest up, then the others in order."""
    return sorted(details, key=lambda d: (0, *urgency(d.life)) if d.life else (1,))[:count]


def _years(span: float) -> str:
    return "infinite" if math.isinf(span) else f"{number(span)} years"


def _answers(
    detail: DetailResult, life: Life, details: Sequence[DetailResult], service: Service | None
) -> list[Answer]:
    stress = f"Its largest stress range is {show(detail.max_range, 'Pa', number)}."
    kind = f"{life.curve.name}. " if life.curve else ""
    if (inspection := detail.strength.measured_crack) and inspection.found:
        size = show(inspection.found, "size", "{:.3g}".format)
        stress += f" A crack of {size} was found at an age of {inspection.age:g} years, so only "
        stress += "its growth counts."
    if detail.weld:
        where = f": {detail.weld.where}" if detail.weld.where else ""
        kind = f"At x = {show(detail.weld.x, 'position')}{where}. {kind}"
    first = ("Governing detail", detail.name, kind + stress)
    if life.remaining is None or life.outlook is None:
        lives = [life.sn_life_passages, life.crack_life_passages]
        shortest = min(count for count in lives if count is not None)
        value = "infinite" if math.isinf(shortest) else f"{number(shortest)} passages"
        return [first, ("Life", value, "For a life in years, give the number of passages a day.")]
    remark = (
        _how_life_was_found(life, life.remaining)
        + _threshold(life, service)
        + _median_remark(detail, life, life.outlook)
    )
    headline = ("Remaining life", _years_or_spent(life.remaining.years), remark)
    return [first, headline, _inspection(detail, details)]


def _how_life_was_found(life: Life, remaining: Remaining) -> str:
    since = f"from the present age of {life.age:g} years" if life.age else "from new"
    remark = f"By {_MECHANISMS[remaining.mechanism]}, {since}, with any growth"
    remark += " and partial factor" if remaining.mechanism == "S-N" else ""
    remark += ", and no allowance for scatter."
    if remaining.is_spent:
        remark += f" It ended at an age of {number(remaining.end_age)} years."
    if life.age and remaining.damage_to_date:
        remark += f" Miner's sum to date is {number(remaining.damage_to_date)}."
    return remark


def _median_remark(detail: DetailResult, life: Life, outlook: Outlook) -> str:
    """What a reliability model adds to the headline."""
    if outlook.interval is None:
        return ""
    both = {"S-N": life.sn_safety, "crack growth": life.crack_safety}
    safeties = {mechanism: safety for mechanism, safety in both.items() if safety}
    factor = detail.strength.partial_factor
    remark = " With scatter, and without "
    remark += "any partial factor" if factor == 1 else f"the partial factor of {factor:g}"
    remark += f", the median by {_MECHANISMS[outlook.mechanism]} is "
    remark += _years_or_spent(outlook.remaining_years)
    remark += ", updated by what was seen." if safeties[outlook.mechanism].is_updated else "."
    low, high = outlook.interval
    if math.isfinite(low):
        spread = (
            f"{number(low)} to {_years(high)}" if math.isfinite(high) else f"over {_years(low)}"
        )
        remark += f" 90 % interval: {spread}."
        earliest = min(safeties, key=lambda mechanism: safeties[mechanism].forecast.interval[0])
        if earliest != outlook.mechanism:
            remark += f" The lower end is by {_MECHANISMS[earliest]}."
    if life.sn_safety and life.sn_life_passages == math.inf and outlook.remaining_years != math.inf:
        remark += " With scatter, the threshold is not relied on."
    return remark


def _threshold(life: Life, service: Service | None) -> str:
    """Why a life is infinite and what it would be otherwise, or why it is not."""
    limit = endurance_limit(life.curve) if life.curve else 0.0
    if life.heaviest is None:
        return ""
    largest = lifetime_range(service, life.spectrum, life.heaviest.range)
    heaviest = f" The heaviest range of a lifetime, {show(largest, 'Pa', number)},"
    if (whole := if_finite(life)) and math.isfinite(whole):
        if life.crack and life.sn_life_passages != math.inf:
            limit = life.crack.threshold_range
        which = f"the threshold of {show(limit, 'Pa', number)}"
        if largest > limit > life.heaviest.range:
            return f"{heaviest} passes {which}, though today's traffic does not."
        without = f"Without it, the whole life at today's traffic is {_years(whole)}."
        return f"{heaviest} stays under {which}. {without}"
    if life.spectrum.max_range < limit < life.heaviest.range:
        return f"{heaviest} passes the threshold of {show(limit, 'Pa', number)}."
    return ""


def _years_or_spent(span: float) -> str:
    return _years(span) if span else "spent"


def _inspection(worst: DetailResult, details: Sequence[DetailResult]) -> Answer:
    """The next inspection of any detail. One with a longer life but more scatter may come first."""
    plans = [
        (due, detail, life, safety)
        for detail in (worst, *details)
        if (life := detail.life) and (safety := life.crack_safety or life.sn_safety)
        if life.outlook and (due := life.outlook.next_inspection_years) is not None
    ]
    if not plans:
        return (
            "Next inspection",
            "not planned",
            'Planning needs a reliability.model, such as "moses".',
        )
    due, detail, life, safety = min(plans, key=lambda plan: plan[0])
    target = f"its target of {safety.target_index:g}"
    how = f"The safety index by {'crack growth' if life.crack_safety else 'the S-N curve'}"
    if detail is not worst:
        how += f' at "{detail.name}"'
    if due == 0:
        return "Next inspection", "now", f"{how} is already below {target}."
    if math.isinf(due):
        return "Next inspection", "none for fatigue", f"{how} never falls to {target}."
    return "Next inspection", f"in {_years(due)}", f"{how} then falls to {target}."


def _lives(results: Results) -> Rows | None:
    if not results.details:
        return None
    units = {shown_unit(detail.unit).unit for detail in results.details}
    mixed = len(units) > 1
    unit = "" if mixed else f", {units.pop()}"
    header = ["No.", "Detail", "Category", "Unit", f"Static range{unit}", f"Largest range{unit}"]
    header += ["S-N life, years", "Crack life, years", "Without threshold, years"]
    header += [
        f"Dead load, {shown_unit('Pa').unit}",
        "Miner's sum to date",
        "Remaining, years",
        "Inspect in, years",
    ]
    rows: list[list[Cell]] = []
    for count, detail in enumerate(results.details, 1):
        shown, life = shown_unit(detail.unit), detail.life
        outlook, remaining = (life.outlook, life.remaining) if life else (None, None)
        due = outlook.next_inspection_years if outlook else None
        rows.append(
            [
                count,
                detail.name,
                life.curve.name if life and life.curve else None,
                shown.unit if mixed else None,
                None if detail.static_range is None else detail.static_range / shown.size,
                detail.max_range / shown.size,
                detail.sn_life_years,
                detail.crack_life_years,
                if_finite(life) if life else None,
                None if detail.dead_stress is None else shown_unit("Pa").of(detail.dead_stress),
                remaining.damage_to_date if remaining and remaining.age else None,
                life_left(detail) if remaining else None,
                "never" if due == math.inf else due,
            ]
        )
    note = (
        "S-N and crack lives are whole lives at today's traffic, without scatter. The remaining "
        "life is by the mechanism that ends first, with the bridge's age, the traffic's "
        "history and any partial factor. Only these details "
        f"{'and the welds below ' if results.inventory else ''}are assessed, and only for "
        "fatigue: routine inspections go on as before."
    )
    in_years = any(detail.life and detail.life.outlook for detail in results.details)
    return Rows(header, rows, note if in_years else "").without_empty_columns()


def _sensitivity(results: Results) -> Rows | None:
    if (table := sensitivity_rows(results)) is None:
        return None
    note = (
        "How far each whole life moves under the other reasonable choice of a default of the "
        "model. Under 1, the life above is too long if that choice is the true one."
    )
    return Rows(table.header, [list(row) for row in table.rows], note)


def _map_remark(results: Results) -> str | None:
    """A sentence on the fatigue map's worst place, which may be worse than any detail."""
    if (fatigue_map := results.map) is None or not len(fatigue_map.hot_spots):
        return None
    worst = int(fatigue_map.hot_spots[0])
    x, y, _ = (
        f"{number(at)} {shown_unit('position').unit}" for at in road_place(fatigue_map, worst)
    )
    part = fatigue_map.location(worst).group or "the steelwork"
    return (
        f"The fatigue map's worst place is in {part}, at x = {x} and y = {y}, with a local "
        f"stress range of {show(fatigue_map.max_range[worst], 'Pa', number)}. The map's places "
        "have no part in the lives above until they are given as details."
    )
