"""The exact step of ξ' = λξ + u, for an input u that is linear within the step."""

import numpy as np

from fe_vbi.arrays import Complexes, Floats


def exact_step(roots: Complexes, dt: float | Floats) -> tuple[Complexes, Complexes, Complexes]:
    """The factors in ξ₁ = decay·ξ₀ + old·u₀ + new·u₁, for each root λ."""
    z = roots * dt
    small = np.abs(z) < 1e-2
    safe = np.where(small, 1.0, z)
    # (eᶻ − 1 − z)/z² cancels badly near zero, where its series serves.
    series = 1 / 2 + z * (1 / 6 + z * (1 / 24 + z * (1 / 120 + z / 720)))
    ramp = np.where(small, series, (np.expm1(safe) - safe) / safe**2)
    return np.exp(z), dt * (1 + (z - 1) * ramp), dt * ramp.astype(complex)
