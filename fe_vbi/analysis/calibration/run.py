"""`calibrate`: from a project with measurements to the keys that fit them."""

import math
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from fe_vbi.analysis.calibration.fitting import Fit, fit
from fe_vbi.analysis.calibration.load_tests import LoadTestMeasurement
from fe_vbi.analysis.calibration.modes import ModalMeasurement, measured_modes
from fe_vbi.analysis.calibration.parameters import Parameter, parameters_of
from fe_vbi.analysis.calibration.results import CalibrationResults, Comparison, FittedKey, misfit
from fe_vbi.analysis.calibration.series import Measurement
from fe_vbi.analysis.calibration.trials import Trials, with_values
from fe_vbi.analysis.lives import build_basis
from fe_vbi.analysis.results import Results
from fe_vbi.analysis.run import run
from fe_vbi.analysis.tables_used import warn_of_unused
from fe_vbi.basis import Basis
from fe_vbi.errors import InputError, about, by_effect, collect_warnings, warn
from fe_vbi.inputs import Table, choose
from fe_vbi.progress import step
from fe_vbi.project.calibration import Calibration
from fe_vbi.project.detail import Detail
from fe_vbi.project.schema import Project

_DIGITS = 5  # of a value in the updated project
_OWN_UNKNOWN_LIMIT = 20.0  # of a measurement's own unknowns from their start
_INSENSITIVE = 0.7  # a key whose logarithm has this standard deviation is unknown to a factor of 2
_ENTANGLED = 4.0  # a key's deviation over what it would be if the other keys were known
_CLOSE_ENOUGH = 0.05  # A key that is known this well is told apart, however entangled.
_POOR_FIT = 0.25


def calibrate(project: Project, *, threads: int | None = None) -> CalibrationResults:
    """Fit the keys of `calibration.vary` to the measurements in [calibration].

    The result's `project` has the fitted values. Trial models are solved on so many `threads`, by
    default one a core. Here a beam's stiffness is fitted to its measured frequency:

    >>> import fe_vbi
    >>> beam = {"type": "beam", "spans": ["20 m"], "E": "210 GPa", "inertia": 0.05, "mass": 8000}
    >>> measured = {"frequencies": ["5 Hz"], "vary": ["bridge.inertia"]}
    >>> fitted = fe_vbi.calibrate(fe_vbi.Project(bridge=beam, calibration=measured))
    >>> round(fitted.parameters["bridge.inertia"].value, 3)
    0.062
    """
    table = project.calibration
    if table is None or project.bridge is None:
        raise InputError(
            "A calibration needs [bridge], and [calibration] with what was measured, such as "
            'frequencies = ["3.6 Hz"], and the keys to fit, such as vary = ["bridge.deck.E"].'
        )
    if cause := project.bridge.why_no_model():
        raise InputError(f"There is no model to calibrate. {cause}")
    with collect_warnings() as warnings:
        warn_of_unused(project, "calibrate")
        parameters, gauged = parameters_of(project, table.vary), _with_gauges(project, table)
        with collect_warnings():
            first = gauged, build_basis(gauged)
        measurements = _measurements(table, *first)
        series = [each for measurement in measurements for each in measurement.series]
        own = [(-_OWN_UNKNOWN_LIMIT, _OWN_UNKNOWN_LIMIT)] * sum(
            each.unknowns for each in measurements
        )
        bounds = np.transpose([*(each.bounds for each in parameters), *own])
        workers = ThreadPoolExecutor(max(threads or os.cpu_count() or 1, 1))
        with step("Fitting the model") as advance, workers as pool:
            trials = Trials(gauged, parameters, measurements, pool, advance)
            trials.model(np.zeros(len(parameters)))  # This raises the error of a bad start.
            solution = fit(trials.residuals, [s for s in series if not s.is_held_out], bounds)
            last = trials.model(solution.values)
        warn(*last[1].warnings)
        before, after = (trials.computed(model, solution.values) for model in (first, last))
        comparisons = tuple(map(Comparison, series, before, after))
        _warn_of_poor_fit(comparisons)
        pairs = zip(measurements, trials.own_unknowns(solution.values), strict=True)
        assumptions = [row for each, own in pairs for row in each.remarks(last[1], own)]
        assumptions += _scatter_rows(solution)
        inseparable = _inseparable(parameters, solution)
        fitted = _fitted_keys(parameters, solution, inseparable)
        plain = _without(project, "calibration")
        updated = with_values(plain, parameters, solution.values, _DIGITS)
        runs = _runs_before_and_after(plain, updated, threads)
    ordered = by_effect([*updated.warnings, *warnings])
    return CalibrationResults(
        updated, fitted, inseparable, comparisons, runs, tuple(assumptions), ordered
    )


def _given_keys(table: Table) -> dict[str, Any]:
    return {name: getattr(table, name) for name in table.model_fields_set}


def _without(project: Project, *tables: str) -> Project:
    return Project(
        **{name: keys for name, keys in _given_keys(project).items() if name not in tables}
    )


def _with_gauges(project: Project, table: Calibration) -> Project:
    """The bridge with its details and gauges, and no more modes than were measured."""
    assert project.bridge is not None
    modes = measured_modes(table)
    bridge = project.bridge
    if all(mode.number for mode in modes):
        keys = _given_keys(bridge) | {"modes": max((mode.number or 1 for mode in modes), default=1)}
        bridge = type(bridge)(**{key: value for key, value in keys.items() if key != "cutoff"})
    gauges = [Detail(**_given_keys(gauge)) for gauge in table.gauges]
    with about("calibration.gauges"):
        return Project(bridge=bridge, details=[*project.details, *gauges])


def _measurements(table: Calibration, project: Project, basis: Basis) -> list[Measurement]:
    measurements: list[Measurement] = (
        [ModalMeasurement(table, basis)] if measured_modes(table) else []
    )
    with about("calibration.hold_out", end="."):
        held_out = {
            choose(name, (r.name for r in basis.responses), "gauge") for name in table.hold_out
        }
    for number, test in enumerate(table.load_tests, 1):
        with about(f"calibration.load_tests[{number}]", end="."):
            measurements.append(
                LoadTestMeasurement(test, test.name or f"test {number}", held_out, project, basis)
            )
    series = [each for measurement in measurements for each in measurement.series]
    if unread := held_out - {each.name for each in series if each.is_held_out}:
        raise InputError(f'calibration.hold_out: no load test reads "{min(unread)}".')
    if all(each.is_held_out for each in series):
        raise InputError("calibration.hold_out leaves nothing to fit.")
    return measurements


def _warn_of_poor_fit(comparisons: Sequence[Comparison]) -> None:
    tested = [c for c in comparisons if c.series.x is not None and not c.series.is_held_out]
    if tested and (share := misfit(tested, "after")) > _POOR_FIT:
        worst = max(
            tested, key=lambda c: np.abs(c.after - c.series.measured).max() / c.series.scale
        )
        warn(
            f"The fitted model still misses the load tests by {share:.0%} of their size, most at "
            f'"{worst.series.name}" in "{worst.series.test}". The varied keys do not explain the '
            "readings: check the gauges' places, signs and units, the vehicle, and the model."
        )
    held = [each for each in comparisons if each.series.is_held_out]
    if held and misfit(held, "after") > 1.1 * misfit(held, "before"):
        warn("The fit makes the held-out gauges worse, so it may only be hiding another fault.")


def _scatter_rows(solution: Fit) -> list[tuple[str, str]]:
    rows = []
    for group, (deviation, source) in solution.scatters.items():
        rows.append((f"Scatter of the {group}", f"{deviation:.2%}, {source}"))
        if source.startswith("assumed"):
            warn(
                f"The {group} are too few to check the fit, so their error is taken as "
                f"{deviation:.0%}. Measure more, or give frequency_error or a load test's error."
            )
    return rows


def _inseparable(parameters: Sequence[Parameter], solution: Fit) -> tuple[tuple[str, ...], ...]:
    """The sets of keys in which a change of one is made up for by the others."""
    from scipy.sparse.csgraph import connected_components

    count = len(parameters)
    least = np.maximum(_ENTANGLED * solution.deviations_alone, _CLOSE_ENOUGH)
    is_entangled = (solution.deviations > least)[:count]
    links = (np.abs(solution.correlations[:count, :count]) > 0.4) & is_entangled
    links &= is_entangled[:, None] | (np.abs(solution.correlations[:count, :count]) > 0.9)
    labels = connected_components(links, directed=False)[1]
    sets = [
        tuple(each.name for each, own in zip(parameters, labels, strict=True) if own == label)
        for label in dict.fromkeys(labels.tolist())
    ]
    for names in (sets := [names for names in sets if len(names) > 1]):
        warn(
            f"The measurements cannot tell {' from '.join(names)}: a change in one is made up for "
            "by another. Their values are one answer of many. Fix one, or measure something else."
        )
    return tuple(sets)


def _fitted_keys(
    parameters: Sequence[Parameter], solution: Fit, inseparable: Sequence[Sequence[str]]
) -> dict[str, FittedKey]:
    fitted = {}
    for place, each in enumerate(parameters):
        log, reach = solution.values[place], solution.half_widths[place]
        ends = np.clip([log - reach, log + reach], *each.bounds)
        is_determined = not any(each.name in names for names in inseparable)
        if solution.deviations_alone[place] > _INSENSITIVE:
            is_determined = False
            warn(f"The measurements hardly feel {each.name}, so its fitted value means little.")
        elif np.abs(np.array(each.bounds) - log).min() < 5e-3:
            is_determined = False
            warn(f"{each.name} ended at its limit, so the fit asks more of it than is believable.")
        for number in each.numbers:
            value, (low, high) = number.start * math.exp(log), sorted(number.start * np.exp(ends))
            texts = (
                number.text(number.start),
                number.text(value),
                number.text(low),
                number.text(high),
            )
            interval = float(low), float(high)
            fitted[number.name] = FittedKey(
                value, interval, float(number.start), is_determined, texts
            )
    return fitted


def _runs_before_and_after(
    before: Project, after: Project, threads: int | None
) -> tuple[Results, Results] | None:
    """The listed details alone, on the same roads."""
    is_loaded = before.traffic or before.stream or before.railway
    if not (is_loaded and any(detail.has_life for detail in before.details)):
        return None
    others = "map", "inventory", "study", "check", "retrofits"
    try:
        first, last = (run(_without(each, *others), threads=threads) for each in (before, after))
    except InputError as error:  # The fit must not be lost if the lives cannot be found.
        warn(f"The lives could not be compared. {error}")
        return None
    warn(*last.warnings)
    return first, last
