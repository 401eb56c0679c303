"""The damping of a bridge's modes."""

from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis
from fe_vbi.bridge.matrices import Dashpots
from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, Table

MOST_MODES = 1000
# A shape with less than this share of its kinetic energy in the bridge moves only a damper.
_ONLY_A_DAMPER = 1e-4
ModalRatio = Annotated[float, Measure("", 0, 0.5, "3 %")]
ModeNumber = Annotated[int, Field(ge=1, le=MOST_MODES, strict=True)]


class Damping(Table):
    """Viscous damping: one ratio in every mode, a ratio for each, or Rayleigh's C = αM + βK."""

    ratio: ModalRatio = 0.02
    """The fraction of critical damping in every mode, or in the two `rayleigh_modes`."""
    rayleigh_modes: tuple[ModeNumber, ModeNumber] | None = None
    """Two modes, counted from 1, that have `ratio` under Rayleigh damping."""
    alpha: Annotated[float, Measure("1/s", 0, 100, "1.36 1/s")] | None = None
    """Rayleigh's factor α on mass, in 1/s, in place of `ratio`."""
    beta: Annotated[float, Measure("s", 0, 0.1, "0.00042 s")] | None = None
    """Rayleigh's factor β on stiffness, in s, in place of `ratio`."""
    by_mode: Annotated[tuple[ModalRatio, ...], Field(max_length=MOST_MODES)] = ()
    """The ratio of each mode, from the lowest. Higher modes have `ratio`, or if that is not given,
    the last of these. A list in place of the whole table means this key."""

    @model_validator(mode="before")
    @classmethod
    def _a_ratio_alone(cls, table: Any) -> Any:
        if isinstance(table, list | tuple):
            return {"by_mode": table}
        return {"ratio": table} if isinstance(table, str | int | float) else table

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        ratio_given = self.ratio != Damping.model_fields["ratio"].default
        if self._has_factors and (ratio_given or self.rayleigh_modes):
            raise InputError("give either ratio (with rayleigh_modes), or alpha and beta")
        if self.by_mode and (self._has_factors or self.rayleigh_modes):
            raise InputError("give either by_mode or Rayleigh's damping")
        return self

    @property
    def _has_factors(self) -> bool:
        return self.alpha is not None or self.beta is not None

    @property
    def _in_other_modes(self) -> float:
        is_given = "ratio" in self.model_fields_set
        return self.ratio if is_given or not self.by_mode else self.by_mode[-1]

    def ratios(self, omega: Floats) -> Floats:
        """The damping ratio of each mode. `omega` has every mode's frequency in rad/s, rising."""
        if self._has_factors:
            alpha, beta = self.alpha or 0.0, self.beta or 0.0
        elif self.rayleigh_modes:
            if max(self.rayleigh_modes) > len(omega):
                raise InputError(
                    f"bridge.damping.rayleigh_modes = {list(self.rayleigh_modes)}: the model has "
                    f"only {len(omega)} modes."
                )
            first, second = omega[np.array(self.rayleigh_modes) - 1]
            beta = 2 * self.ratio / (first + second)
            alpha = beta * first * second
        else:
            return np.append(self.by_mode, np.full(len(omega), self._in_other_modes))[: len(omega)]
        return alpha / (2 * omega) + beta * omega / 2

    def describe(self) -> str:
        if self._has_factors:
            return f"Rayleigh, α = {self.alpha or 0:g} 1/s and β = {self.beta or 0:g} s"
        if self.rayleigh_modes:
            first, second = self.rayleigh_modes
            return f"Rayleigh, {100 * self.ratio:g} % in modes {first} and {second}"
        if self.by_mode:
            listed = ", ".join(f"{100 * ratio:g}" for ratio in self.by_mode)
            return f"{listed} % from the lowest mode, and then {100 * self._in_other_modes:g} %"
        return f"{100 * self.ratio:g} % in every mode"


def damped(basis: Basis, damping: Damping, dashpots: Dashpots | None) -> Basis:
    """The basis with the bridge's own `damping`, added to what its `dashpots` have given it."""
    if dashpots is None:
        return replace(basis, damping_ratios=damping.ratios(basis.omega))
    omega, inertia = _without_tuned_masses(basis, dashpots)
    structural = (inertia * 2 * damping.ratios(omega) * omega) @ inertia.T
    return basis.with_damping(basis.damping_matrix + structural)


def _without_tuned_masses(basis: Basis, dashpots: Dashpots) -> tuple[Floats, Floats]:
    """The bare bridge's circular frequencies, and M·φ of its modes in the coordinates of `basis`.

    They lie within the modes of the whole, so no second search of the mesh is needed.
    """
    node, axis = np.divmod(dashpots.tuned, 6)
    damper_motion, eigenvalues = basis.mode_shapes[:, node, axis], basis.omega**2
    damper_force = damper_motion * dashpots.mass * eigenvalues[:, None]
    mass = np.eye(len(eigenvalues)) - (damper_motion * dashpots.mass) @ damper_motion.T
    stiffness = np.diag(eigenvalues) - (damper_force / dashpots.stiffness) @ damper_force.T
    modal_masses, shapes = np.linalg.eigh(mass)
    shapes = shapes[:, modal_masses > _ONLY_A_DAMPER] / np.sqrt(
        modal_masses[modal_masses > _ONLY_A_DAMPER]
    )
    bare_eigenvalues, combinations = np.linalg.eigh(shapes.T @ stiffness @ shapes)
    return np.sqrt(np.abs(bare_eigenvalues)), mass @ shapes @ combinations
