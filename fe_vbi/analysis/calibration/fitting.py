"""Weighted least squares with few solutions of the model, and the intervals of what it finds.

The unknowns p minimise Σ (rᵢ / σ_g)² + Σ (p / 2.3)², where r is the computed less the measured and
σ_g the scatter of its group. The second sum is a weak prior about the start, in which a factor of
ten is one standard deviation. It settles only what the measurements leave open.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

from fe_vbi.analysis.calibration.series import Series
from fe_vbi.arrays import Floats, Ints
from fe_vbi.errors import SolverError, warn

CONFIDENCE = 0.9

_PRIOR_WEIGHT = 1 / np.log(10)
_STEP = 2e-3  # of a finite difference
_SAME_JACOBIAN = 0.03  # Within this distance the Jacobian is not found again.
_LINEAR_REACH = 0.01  # Within this distance the residuals follow the Jacobian.
_WORTH_A_STEP = 0.1  # of an unknown's standard deviation
_GUESS_WEIGHT = 2  # readings, in a group's weight
_LEAST_ERROR = 5e-4  # No model is trusted beyond this share, however well it fits.
_MOST_TRIALS, _MOST_ROUNDS = 30, 4

Residuals = Callable[[Sequence[Floats]], list[Floats]]
"""For each of several points, every reading's error over its scale. NaN if there is no model."""


@dataclass(frozen=True, eq=False)
class Fit:
    """The unknowns' `values`, and how well they are known."""

    values: Floats
    half_widths: Floats
    """The half width of each unknown's 90 % interval."""
    correlations: Floats
    deviations_alone: Floats
    """Each one's standard deviation if all the others were known."""
    deviations: Floats
    scatters: dict[str, tuple[float, str]]
    """Each group's standard deviation over its scale, and where that comes from."""


@dataclass(frozen=True, eq=False)
class _Group:
    name: str
    rows: Ints
    series: Sequence[Series]

    @property
    def guess(self) -> float:
        return self.series[0].error

    def freedom(self, leverages: Floats) -> float:
        """The group's degrees of freedom: its readings, less those that the fit has used up."""
        return float((1 - leverages[self.rows]).sum() - sum(each.spent for each in self.series))

    def correlation_length(self, errors: Floats) -> float:
        """How many readings along a crossing count as one, from their lag-1 autocorrelation."""
        runs = np.split(errors[self.rows], np.cumsum([len(s.measured) for s in self.series])[:-1])
        runs = [run for run, each in zip(runs, self.series, strict=True) if each.x is not None]
        count, total = sum(len(run) - 1 for run in runs), sum(run @ run for run in runs)
        if count < 10 or total == 0:
            return 1.0
        lagged = min(float(sum(run[1:] @ run[:-1] for run in runs) / total), 0.9)
        return float((1 + lagged) / (1 - lagged)) if lagged > 2 / count**0.5 else 1.0


def fit(residuals: Residuals, series: Sequence[Series], bounds: Floats) -> Fit:
    """Start from zero, within `bounds` (2, unknowns). `series` are in the residuals' order."""
    groups, linearisation = _groups(series), _Linearisation(residuals, bounds)
    point: Floats = np.zeros(bounds.shape[1])
    sigma = np.concatenate([np.full(len(each.measured), each.error) for each in series])
    for _ in range(_MOST_ROUNDS):
        point, has_settled = _minimised(linearisation, sigma, point, bounds)
        errors, jacobian = linearisation.errors(point), linearisation.at(point)
        # The groups' weights are found on the linearised model, which costs no solution.
        step: Floats = np.zeros(len(point))
        for _ in range(20):
            sigma = _weights(groups, errors + jacobian @ step, _leverages(jacobian, sigma))
            step = _linear_step(jacobian, errors, sigma, point, bounds)
        if (np.abs(step) < _WORTH_A_STEP * np.diag(_covariance(jacobian, sigma)) ** 0.5).all():
            break
    if not has_settled:
        warn(
            f"The fit had not settled after {_MOST_TRIALS} trials. Vary fewer keys, or limit them."
        )
    return _with_intervals(point, errors, jacobian, sigma, groups)


class _Linearisation:
    """The residuals and their Jacobian, with no new solution where the last one is near enough."""

    def __init__(self, residuals: Residuals, bounds: Floats) -> None:
        self._residuals, self._bounds = residuals, bounds
        self._point: Floats = np.full(bounds.shape[1], np.inf)
        self._jacobian: Floats = np.empty(0)
        self._solved = self._point

    def errors(self, point: Floats) -> Floats:
        if 0 < np.abs(point - self._solved).max() < _LINEAR_REACH:
            here = self._residuals([self._solved])[0]
            return np.asarray(here + self.at(self._solved) @ (point - self._solved))
        errors = self._residuals([point])[0]
        self._solved = point if np.isfinite(errors).all() else self._solved
        return errors

    def at(self, point: Floats) -> Floats:
        if np.abs(point - self._solved).max() < _LINEAR_REACH:
            point = self._solved
        if np.abs(point - self._point).max() > _SAME_JACOBIAN:
            steps = np.where(point + _STEP > self._bounds[1], -_STEP, _STEP)
            jacobian = self._differences(point, steps)
            if not np.isfinite(jacobian).all():
                jacobian = np.where(
                    np.isfinite(jacobian), jacobian, self._differences(point, -steps)
                )
            if not np.isfinite(jacobian).all():
                raise SolverError(
                    "The model has no solution on either side of a varied key's value."
                )
            self._point, self._jacobian = point.copy(), jacobian
        return self._jacobian

    def _differences(self, point: Floats, steps: Floats) -> Floats:
        here, *beside = self._residuals([point, *(point + np.diag(steps))])
        return np.asarray((np.array(beside) - here).T / steps)


def _groups(series: Sequence[Series]) -> list[_Group]:
    names = np.repeat([each.group for each in series], [len(each.measured) for each in series])
    return [
        _Group(name, np.flatnonzero(names == name), [s for s in series if s.group == name])
        for name in dict.fromkeys(names.tolist())
    ]


def _stacked(jacobian: Floats, sigma: Floats) -> Floats:
    return np.vstack([jacobian / sigma[:, None], _PRIOR_WEIGHT * np.eye(jacobian.shape[1])])


def _covariance(jacobian: Floats, sigma: Floats) -> Floats:
    inverse = np.linalg.pinv(_stacked(jacobian, sigma))
    return np.asarray(inverse @ inverse.T)


def _leverages(jacobian: Floats, sigma: Floats) -> Floats:
    weighted = jacobian / sigma[:, None]
    return np.asarray(((weighted @ _covariance(jacobian, sigma)) * weighted).sum(axis=1))


def _minimised(
    linearisation: _Linearisation, sigma: Floats, start: Floats, bounds: Floats
) -> tuple[Floats, bool]:
    # SciPy's first trust region has the radius 1 from zero, so the unknown is the step.
    solution = optimize.least_squares(
        lambda step: np.r_[
            linearisation.errors(start + step) / sigma, _PRIOR_WEIGHT * (start + step)
        ],
        np.zeros(len(start)),
        lambda step: _stacked(linearisation.at(start + step), sigma),
        bounds=(bounds[0] - start - 1e-3, bounds[1] - start + 1e-3),
        ftol=1e-3,
        xtol=1e-4,
        gtol=1e-4,
        max_nfev=_MOST_TRIALS,
    )
    return np.clip(start + solution.x, *bounds), solution.status > 0


def _linear_step(
    jacobian: Floats, errors: Floats, sigma: Floats, point: Floats, bounds: Floats
) -> Floats:
    target = -np.r_[errors / sigma, _PRIOR_WEIGHT * point]
    return np.asarray(optimize.lsq_linear(_stacked(jacobian, sigma), target, bounds - point).x)


def _weights(groups: Sequence[_Group], errors: Floats, leverages: Floats) -> Floats:
    """Each reading's σ, drawn towards the first guess so that a few lucky readings cannot rule."""
    sigma = np.empty(len(errors))
    for group in groups:
        freedom = max(group.freedom(leverages), 1e-6)
        observed = max(float(np.linalg.norm(errors[group.rows])) / freedom**0.5, _LEAST_ERROR)
        estimate = group.guess * (observed / group.guess) ** (freedom / (freedom + _GUESS_WEIGHT))
        is_stated = group.series[0].is_error_stated
        sigma[group.rows] = (
            group.guess if is_stated else estimate * group.correlation_length(errors) ** 0.5
        )
    return sigma


def _scatter(group: _Group, errors: Floats, leverages: Floats) -> tuple[float, float, str]:
    """A group's standard deviation, its degrees of freedom, and where it comes from."""
    freedom, squares = group.freedom(leverages), float(errors[group.rows] @ errors[group.rows])
    is_stated, is_shown = group.series[0].is_error_stated, freedom > 0.9
    if not (is_stated or is_shown):
        return group.guess, np.inf, "assumed, since too few readings are left to show it"
    if is_stated:
        if not is_shown or stats.chi2.sf(squares / group.guess**2, freedom) > 0.01:
            return group.guess, np.inf, "as given"
        warn(
            f"The {group.name} scatter by {(squares / freedom) ** 0.5:.1%} about the fit, more "
            f"than the {group.guess:.1%} that was given. The intervals are widened to suit."
        )
    return max((squares / freedom) ** 0.5, _LEAST_ERROR), freedom, "found from the fit"


def _with_intervals(
    point: Floats, errors: Floats, jacobian: Floats, sigma: Floats, groups: Sequence[_Group]
) -> Fit:
    """Each group's scatter is carried through the fit, with Student's t by Welch's rule."""
    covariance, leverages = _covariance(jacobian, sigma), _leverages(jacobian, sigma)
    gains = covariance @ (jacobian / sigma[:, None] ** 2).T  # from each reading to each unknown
    variances = [_PRIOR_WEIGHT**2 * (covariance**2).sum(axis=1)]
    freedoms, scatters = [np.inf], {}
    for group in groups:
        deviation, freedom, source = _scatter(group, errors, leverages)
        squared_gains = gains[:, group.rows] ** 2
        variance = deviation**2 * squared_gains.sum(axis=1)
        if 5 < freedom < np.inf:  # The largest readings may scatter most, and they weigh most.
            each = errors[group.rows] ** 2 / np.maximum(1 - leverages[group.rows], 0.1)
            variance = np.maximum(variance, squared_gains @ each)
        correlation_length = group.correlation_length(errors) if freedom < np.inf else 1.0
        variances.append(variance * correlation_length)
        freedoms.append(max(freedom / correlation_length, 0.9))
        scatters[group.name] = deviation, source
    parts = np.array(variances)
    shares = parts / parts.sum(axis=0)
    freedom_of_each = 1 / np.maximum((shares**2 / np.array(freedoms)[:, None]).sum(axis=0), 1e-6)
    deviations = np.diag(covariance) ** 0.5
    return Fit(
        values=point,
        half_widths=stats.t.ppf((1 + CONFIDENCE) / 2, freedom_of_each) * parts.sum(axis=0) ** 0.5,
        correlations=covariance / np.outer(deviations, deviations),
        deviations_alone=1 / np.linalg.norm(_stacked(jacobian, sigma), axis=0),
        deviations=deviations,
        scatters=scatters,
    )
