"""Measured frequencies and mode shapes, paired with the model's."""

import numpy as np

from fe_vbi.analysis.calibration.series import Series
from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.errors import InputError, about, warn
from fe_vbi.project.calibration import Calibration, MeasuredMode
from fe_vbi.project.schema import Project

_FREQUENCY_ERROR, _SHAPE_ERROR = 0.02, 0.05
_LEAST_MAC = 0.8  # under this, a measured shape is unlike the model's
_FAR_OFF = 0.1  # relative error of a frequency, over which the pairing is in doubt


def measured_modes(table: Calibration) -> list[MeasuredMode]:
    """Those of `frequencies`, which are numbered from the lowest, and then those of `modes`."""
    lowest = enumerate(sorted(table.frequencies), 1)
    return [*(MeasuredMode(frequency=hz, number=number) for number, hz in lowest), *table.modes]


class ModalMeasurement:
    """The measured modes. They are paired with the model's at each trial, since modes may cross."""

    unknowns = 0

    def __init__(self, table: Calibration, basis: Basis) -> None:
        self._modes = measured_modes(table)
        self._columns = [_columns(mode, basis) for mode in self._modes]
        self.series: list[Series] = []
        error = table.frequency_error
        for mode in self._modes:
            name, hz = f"mode at {mode.frequency:.4g} Hz", np.array([mode.frequency])
            guess = error or _FREQUENCY_ERROR
            self.series.append(
                Series(name, "frequency", "Hz", hz, hz[0], "frequencies", guess, bool(error))
            )
            if mode.shape:
                shape, labels = _shape(mode), tuple(mode.shape)
                self.series.append(
                    Series(
                        name, "shape", "", shape, 1, "shapes", _SHAPE_ERROR, labels=labels, spent=1
                    )
                )

    def computed(self, project: Project, basis: Basis, unknowns: Floats) -> list[Floats]:
        values = []
        for mode, columns, index in zip(
            self._modes, self._columns, self._paired(basis), strict=True
        ):
            values.append(basis.frequencies_hz[[index]])
            if mode.shape:
                shape = basis.modal_response[columns, index]
                values.append(shape * (shape @ _shape(mode)) / (float(shape @ shape) or 1.0))
        return values

    def remarks(self, basis: Basis, unknowns: Floats) -> list[tuple[str, str]]:
        rows = []
        for mode, columns, index in zip(
            self._modes, self._columns, self._paired(basis), strict=True
        ):
            name, hz = f"mode at {mode.frequency:.4g} Hz", basis.frequencies_hz[index]
            mac = _mac(mode, basis.modal_response[columns])[index] if mode.shape else None
            if abs(hz / mode.frequency - 1) > _FAR_OFF or (mac is not None and mac < _LEAST_MAC):
                warn(
                    f"The {name} is unlike the fitted model's mode {index + 1}, at {hz:.4g} Hz. If "
                    "a mode was missed in the test, give the others under calibration.modes, with "
                    "their shapes or numbers."
                )
            alike = "" if mac is None else f", with a MAC of {mac:.3f}"
            rows.append((f"The {name}", f"the model's mode {index + 1}{alike}"))
        return rows

    def _paired(self, basis: Basis) -> list[int]:
        """The index of the model's mode for each measured one: by shape first, and then by
        frequency."""
        from scipy.optimize import linear_sum_assignment

        count = len(basis.frequencies_hz)
        if count < max(len(self._modes), *(mode.number or 0 for mode in self._modes)):
            raise InputError(f"The model has only {count} modes, fewer than were measured.")
        # A mode that hardly moves the gauges, such as a web's, cannot be the one that they felt.
        costs = np.empty((len(self._modes), count))
        for cost, mode, columns in zip(costs, self._modes, self._columns, strict=True):
            if mode.number:
                cost[:] = 1e6 * (np.arange(count) != mode.number - 1)
                continue
            shapes = basis.modal_response[columns]
            sizes = np.linalg.norm(shapes, axis=0)
            apart = np.abs(np.log(basis.frequencies_hz / mode.frequency))
            cost[:] = 1 - _mac(mode, shapes) + 0.5 * apart + (sizes < 0.02 * sizes.max())
        return list(linear_sum_assignment(costs)[1])


def _columns(mode: MeasuredMode, basis: Basis) -> list[int]:
    with about(f"The shape at {mode.frequency:.4g} Hz", end="."):
        columns = [basis.index(name) for name in mode.shape or ()]
        if len({basis.responses[column].unit for column in columns}) > 1:
            raise InputError("its gauges must all read one quantity, such as deflection")
    return columns


def _shape(mode: MeasuredMode) -> Floats:
    """The measured shape, scaled so that its largest amplitude is 1."""
    amplitudes = np.array(list((mode.shape or {}).values()))
    return np.asarray(amplitudes / amplitudes[np.abs(amplitudes).argmax()])


def _mac(mode: MeasuredMode, shapes: Floats) -> Floats:
    """The modal assurance criterion against each column of `shapes`, from 0 to 1 for the same
    shape."""
    measured = _shape(mode)
    sizes = np.maximum((shapes**2).sum(axis=0), 1e-300)
    return np.asarray((measured @ shapes) ** 2 / (sizes * (measured @ measured)))
