"""A railway's details, welds and deck under the Eurocodes, from a run of its own trains."""

from collections.abc import Iterator
from dataclasses import replace

from fe_vbi.analysis.check.categories import curves_of, marked_if_recalled
from fe_vbi.analysis.check.checker import with_own_factor
from fe_vbi.analysis.check.factors import model_assumptions, stress_and_strength
from fe_vbi.analysis.check.results import CheckResults, DetailChecks, urgency
from fe_vbi.analysis.check.sites import weld_in_words
from fe_vbi.analysis.railway.result import RailwayResult
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.codes import Step
from fe_vbi.codes.eurocode.trains import check_acceleration, check_trains
from fe_vbi.codes.railway import FASTEST_FOR_FACTOR
from fe_vbi.display import figure, show
from fe_vbi.errors import InputError, warn
from fe_vbi.fatigue.history import Service
from fe_vbi.project.check import Check, CheckDetail
from fe_vbi.project.detail import Detail

_CODE = "Eurocode"
_MOST_TRAINS = 30  # that get a row under each detail


def for_a_railway(table: Check) -> Check:
    """The table with the one code that covers trains."""
    if set(table.codes or [_CODE]) != {_CODE}:
        raise InputError(
            f'Only "{_CODE}" checks a [railway]: the other codes are for road bridges.'
        )
    return table.replace(codes=_CODE)


def railway_checks(
    results: Results, table: Check, settings: dict[str, CheckDetail]
) -> CheckResults:
    """Miner's sum at each detail and weld, and the deck's acceleration under each track."""
    project, railway = results.project, results.railway
    assert railway is not None

    def check_detail(
        result: DetailResult, about: tuple[tuple[str, str], ...]
    ) -> Iterator[DetailChecks]:
        detail, life = result.strength, result.life
        setting = settings.get(result.name) or CheckDetail(name=result.name)
        assert isinstance(detail, Detail)
        for curve in curves_of(project, detail, setting, table).values():
            cycles = life.spectrum if life else result.spectrum
            heaviest = life.heaviest.range if life and life.heaviest else cycles.max_range
            service, rules = (
                project.reliability or Service(),
                with_own_factor(table.eurocode, detail),
            )
            check = check_trains(cycles, railway.passages_per_day, heaviest, service, curve, rules)
            marked = marked_if_recalled(check, project, detail, setting)
            facts = *about, *stress_and_strength(project, detail, mean_stress=result.dead_stress)
            remaining = life.remaining if life else None
            weld = result.weld if result.weld and result.weld.where is not None else None
            yield DetailChecks(result.name, (marked,), detail.kind, facts, remaining, weld)

    details = [
        c
        for d in results.details
        for c in check_detail(d, tuple(_describe_trains(railway, d.name)))
    ]
    details += _acceleration_checks(results, railway)
    welds = sorted(
        (
            check
            for weld in results.inventory
            for check in check_detail(weld, _describe_place(weld))
        ),
        key=urgency,
    )
    if not (details or welds):
        raise InputError('Nothing can be checked: give a detail a category, such as "EN 71".')
    traffic = [
        Step(
            "n",
            f'"{each.name}", a day today',
            each.crossings_per_day,
            "",
            _describe_tracks(each.tracks),
        )
        for each in (*railway.trains, *railway.meetings)
    ]
    checks = CheckResults(project.title, tuple(traffic), tuple(details), (), tuple(welds), project)
    return replace(checks, assumptions=tuple(model_assumptions(project, results.basis, checks)))


def _describe_place(result: DetailResult) -> tuple[tuple[str, str], ...]:
    return (("Place", weld_in_words(result.weld)),) if result.weld else ()


def _describe_tracks(tracks: tuple[int, ...]) -> str:
    return f"alone on track {tracks[0]}" if len(tracks) == 1 else "together on the bridge"


def _describe_trains(railway: RailwayResult, name: str) -> Iterator[tuple[str, str]]:
    """What each train does at a listed detail, and then how the dynamics were taken."""
    column = [response.name for response in railway.responses].index(name)
    for train in (*railway.trains, *railway.meetings)[:_MOST_TRAINS]:
        static, dynamic = (each[column].max_range for each in (train.static_spectra, train.spectra))
        text = f"static range {show(static, 'Pa')}, and {show(dynamic, 'Pa')} with its dynamics"
        if (lengths := train.determinant_lengths) is not None:
            length = show(lengths[column], "position")
            text += f" (factor {figure(train.impact_factors[column])}, for a length of {length})"
        yield train.name, text
    yield "Dynamics", dict(railway.assumptions)["Train dynamics"]


def _acceleration_checks(results: Results, railway: RailwayResult) -> Iterator[DetailChecks]:
    verdict, table = railway.deck_acceleration, results.project.railway
    assert table is not None
    if verdict is None:
        # The fatigue trains of Annex D say nothing of a line's speed, unless they are given one.
        if any((train.speed or 0) > FASTEST_FOR_FACTOR * (1 + 1e-6) for train in table.trains):
            warn(
                f"Trains run at over {show(FASTEST_FOR_FACTOR, 'speed')}, but the deck's "
                "acceleration is not checked. Give railway.line_speed."
            )
        return
    why = "as given" if table.acceleration_limit else f"for {table.track_form} track"
    limit = Step("a_lim", "Largest acceleration allowed", verdict.limit, "m/s^2", why)
    for number, track in enumerate(verdict.tracks, 1):
        x, y = (show(each, "position") for each in track.place)
        how = f'under "{track.train}" at {show(track.speed, "speed")}, at x = {x}, y = {y}'
        check = check_acceleration(track.largest, limit, how)
        yield DetailChecks(f"deck under track {number}", (check,), None, (verdict.assumption(),))
