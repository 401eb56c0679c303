"""The model at trial values of the keys, solved in parallel and cached."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field

import numpy as np

from fe_vbi.analysis.calibration.parameters import Parameter
from fe_vbi.analysis.calibration.series import Measurement
from fe_vbi.analysis.lives import build_basis
from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.errors import Error, collect_warnings
from fe_vbi.progress import Advance
from fe_vbi.project.changes import changed
from fe_vbi.project.schema import Project

Model = tuple[Project, Basis]

_MODELS_KEPT = 4


def with_values(
    project: Project, parameters: Sequence[Parameter], point: Floats, digits: int = 12
) -> Project:
    """The project with each parameter at its logarithm in `point`."""
    pairs = zip(parameters, point.tolist(), strict=False)
    return changed(project, [change for each, log in pairs for change in each.changes(log, digits)])


@dataclass
class Trials:
    """A point holds the parameters' logarithms, and then each measurement's own unknowns."""

    project: Project
    parameters: Sequence[Parameter]
    measurements: Sequence[Measurement]
    pool: Executor
    advance: Advance
    _models: dict[bytes, Model | Error] = field(default_factory=dict)
    _residuals: dict[bytes, Floats] = field(default_factory=dict)

    def model(self, point: Floats) -> Model:
        """The project and its basis at a point."""
        (model,) = self._solved([point])
        if isinstance(model, Error):
            raise model
        return model

    def own_unknowns(self, point: Floats) -> list[Floats]:
        """Each measurement's own unknowns, cut from `point`."""
        ends = np.cumsum([len(self.parameters), *(each.unknowns for each in self.measurements)])
        return np.split(point, ends)[1:-1]

    def computed(self, model: Model, point: Floats) -> list[Floats]:
        """The model's values for every series."""
        pairs = zip(self.measurements, self.own_unknowns(point), strict=True)
        return [values for each, own in pairs for values in each.computed(*model, own)]

    def residuals(self, points: Sequence[Floats]) -> list[Floats]:
        """The errors of the series that are fitted. NaN where the keys give no model."""
        series = [each for measurement in self.measurements for each in measurement.series]
        new = [point for point in points if point.tobytes() not in self._residuals]
        for point, model in zip(new, self._solved(new), strict=True):
            failed = [each.measured * np.nan for each in series]
            computed = failed if isinstance(model, Error) else self.computed(model, point)
            pairs = zip(series, computed, strict=True)
            errors = [(values - s.measured) / s.scale for s, values in pairs if not s.is_held_out]
            self._residuals[point.tobytes()] = np.concatenate(errors)
        return [self._residuals[point.tobytes()] for point in points]

    def _solved(self, points: Sequence[Floats]) -> list[Model | Error]:
        keys = [point[: len(self.parameters)].tobytes() for point in points]
        lacking = [key for key in dict.fromkeys(keys) if key not in self._models]
        for key, model in zip(lacking, self.pool.map(self._solve, lacking), strict=True):
            self._models[key] = model
            self.advance(1)
        models = [self._models[key] for key in keys]
        for key in list(self._models)[: -_MODELS_KEPT - len(self.parameters)]:
            del self._models[key]
        return models

    def _solve(self, key: bytes) -> Model | Error:
        try:
            with collect_warnings():  # Only the warnings of the fitted model matter.
                project = with_values(self.project, self.parameters, np.frombuffer(key))
                return project, build_basis(project)
        except Error as error:
            return error
