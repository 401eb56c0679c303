"""The sensitivity pass of a run: which details are tried, and what is said of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fe_vbi.analysis.basis import model_of
from fe_vbi.analysis.inventory.tables import LEADING, is_urgent, worst_of_each_kind
from fe_vbi.analysis.life import Life
from fe_vbi.analysis.life.outlook import urgency
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.analysis.rows import Rows
from fe_vbi.analysis.sensitivity.result import Sensitivity
from fe_vbi.analysis.sensitivity.shaking import vibration_trials
from fe_vbi.analysis.sensitivity.trials import Trial, Trials
from fe_vbi.bridge import Location
from fe_vbi.bridge.base import BridgeTable
from fe_vbi.bridge.gauge import Gauge
from fe_vbi.bridge.structure import Structure
from fe_vbi.bridge.welds.find import find_welds
from fe_vbi.bridge.welds.listed import FOUND_AS, spot_gauge
from fe_vbi.errors import NOTABLE_RATIO, warn
from fe_vbi.fatigue.eras import lifetime_range
from fe_vbi.fatigue.heaviest import endurance_limit
from fe_vbi.fatigue.history import Service

_MOST_TRIED = 12  # details and leading welds
_SAME_WELD = 0.3  # m between its places on two meshes
_MOST_NAMED = 3  # in a warning


def with_sensitivity(results: Results) -> Results:
    """The results with the sensitivity of their worst details. The basis must be their own."""
    loading, tried = results._loading, _most_urgent(results)
    if loading is None or not tried:
        return results
    if (model := model_of(loading.basis)) is None:
        return _with_note(results, "Not measured: the bridge has no model that could be changed.")
    bridge, locations = model
    welds = [weld for weld in results.inventory if tried.get(weld.name) is weld]

    def read(table: BridgeTable) -> Structure:
        # The same locations give the same mesh lines at the details, and a weld adds none.
        structure = (table.structure_with_sections if welds else table.structure)(locations)
        gauges = [gauge for gauge in structure.gauges if gauge.response.name in tried]
        return replace(structure, gauges=(*gauges, *_gauges_at(welds, structure)))

    trials = list(Trials(bridge, locations, loading, results._shown, list(tried), read))
    trials += vibration_trials(results, list(tried))
    for trial in trials:
        _warn_if_notable(trial, tried, results.project.reliability)

    def measured(detail: DetailResult) -> DetailResult:
        if detail.life is None or tried.get(detail.name) is not detail:
            return detail
        ratios = ((t.change, t.stress_ratios.get(detail.name)) for t in trials)
        changes = [Sensitivity(c, life_ratio(detail, ratio), ratio) for c, ratio in ratios if ratio]
        return replace(detail, sensitivity=tuple(changes))

    details, inventory = (tuple(map(measured, d)) for d in (results.details, results.inventory))
    return replace(results, details=details, inventory=inventory)


def _gauges_at(welds: Sequence[DetailResult], structure: Structure) -> Iterator[Gauge]:
    """The inventory's welds on another mesh: each at the nearest like spot of its kind."""
    other_welds = find_welds(structure) if welds else []
    for weld in welds:
        site, detail = weld.weld, weld.strength
        assert site is not None and isinstance(detail, Location)
        kind = FOUND_AS.get(site.kind, site.kind)
        same_kind = (w for w in other_welds if (w.kind, w.part) == (kind, site.part))
        by_distance = sorted(
            (spot.name != site.spot, distance, number, spot)
            for number, spot in enumerate(spot for each in same_kind for spot in each.spots)
            if (distance := math.dist(spot.point, site.point)) < _SAME_WELD
        )
        if by_distance:
            yield spot_gauge(detail, by_distance[0][-1])


def sensitivity_rows(results: Results) -> Rows | None:
    """A row for each detail that was tried, from the worst, and a column for each change."""
    tried = [d for d in _most_urgent(results).values() if d.sensitivity]
    ratios = [{each.change: each.life_ratio for each in d.sensitivity} for d in tried]
    changes = list(dict.fromkeys(change for each in ratios for change in each))
    rows = [(d.name, *map(each.get, changes)) for d, each in zip(tried, ratios, strict=True)]
    header = ("Life ratio of", *(f"With {change}" for change in changes))
    return Rows("Sensitivity", header, rows) if rows else None


def _with_note(results: Results, text: str) -> Results:
    return replace(results, assumptions=(*results.assumptions, ("Sensitivity", text)))


def _most_urgent(results: Results) -> dict[str, DetailResult]:
    """The worst details with a life, leaving out any that no wheel stresses."""

    def worst_first(details: Sequence[DetailResult]) -> list[DetailResult]:
        stressed = [d for d in details if d.life and (d.static_range or 0.0) > 1e3]
        return sorted(stressed, key=lambda detail: urgency(detail.life) if detail.life else ())

    worst = worst_first([*results.inventory[:LEADING], *results.details])[:_MOST_TRIED]
    # One kind of weld may fill the head of the list, and the others respond to other choices.
    of_each_kind = [weld for _, weld in worst_of_each_kind(results.inventory) if is_urgent(weld)]
    return {detail.name: detail for detail in worst_first([*worst, *of_each_kind])}


def life_ratio(detail: DetailResult, stress_ratio: float) -> float:
    """The factor on life for a factor on stress, by the governing mechanism with no threshold."""
    life, crack = detail.life, detail.strength.crack
    assert life is not None
    if crack and not _is_by_curve(life):
        return stress_ratio**-crack.growth_law.m
    assert life.curve is not None
    curve = life.curve.replace(cutoff=None) if life.curve.cutoff else life.curve
    return curve.damage(life.spectrum) / curve.damage(life.spectrum.scaled(ranges=stress_ratio))


def _is_by_curve(life: Life) -> bool:
    return life.curve is not None and (life.remaining is None or life.remaining.mechanism == "S-N")


def _warn_if_notable(
    trial: Trial, details: dict[str, DetailResult], service: Service | None
) -> None:
    moved: list[tuple[float, str]] = []
    for name, stress_ratio in trial.stress_ratios.items():
        detail = details[name]
        ratio = life_ratio(detail, stress_ratio)
        if (margin := _margin(detail.life, service)) is None:
            if max(ratio, 1 / ratio) > NOTABLE_RATIO:
                moved.append((max(ratio, 1 / ratio), f'"{name}" lives {ratio:.2g} times as long'))
        elif stress_ratio > margin:
            moved.append((math.inf, f'"{name}" no longer has an infinite life'))
    if moved:
        worst = [text for _, text in moved[:_MOST_NAMED]]
        unnamed = len(moved) - len(worst)
        others = f", and {unnamed} more {'moves' if unnamed == 1 else 'move'}" if unnamed else ""
        warn(f"With {trial.change}, {', '.join(worst)}{others}. {trial.cure}", effect=max(moved)[0])


def _margin(life: Life | None, service: Service | None) -> float | None:
    """The factor on its stress that an infinite life can bear; None for a finite one."""
    assert life is not None and life.heaviest is not None
    lives = (life.sn_life_passages, life.crack_life_passages)
    if any(passages not in (None, math.inf) for passages in lives):
        return None
    # Today's traffic is under the threshold, but that of other years may not be.
    if life.remaining and (life.remaining.damage_to_date or life.remaining.years < math.inf):
        return None
    limits = [endurance_limit(life.curve)] if life.curve else []
    limits += [life.crack.threshold_range] if life.crack else []
    return max(min(limits) / lifetime_range(service, life.spectrum, life.heaviest.range), 1.0)
