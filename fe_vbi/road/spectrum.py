"""Roughness spectra: one-sided, G(n) in m³ against n in cycle/m, so that ∫ G dn is the variance."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError
from fe_vbi.inputs import choose

ISO_REFERENCE = 0.1  # cycle/m
ISO_BAND = (0.011, 2.83)  # cycle/m
ISO_CLASSES = {name: 16e-6 * 4**index for index, name in enumerate("ABCDEFGH")}

WANG_REFERENCE = 1 / (2 * math.pi)  # cycle/m
WANG_LIMITS = (2e-6, 8e-6, 32e-6, 128e-6, 512e-6, 2048e-6)
WANG_CLASSES = ("very good", "good", "average", "poor", "very poor")

RAO_BAND = (0.01, 3.0)  # cycle/m


@dataclass(frozen=True)
class RoadSpectrum:
    """`densities` (m³) at rising `frequencies` (cycle/m), joined by straight lines on log axes.

    There is nothing outside the first and last frequency, which are the `band`.
    """

    frequencies: tuple[float, ...]
    """The spatial frequencies at which the density is given, cycle/m."""
    densities: tuple[float, ...]
    """The one-sided spectral density of height at each frequency, m³."""

    def __post_init__(self) -> None:
        if len(self.frequencies) < 2 or len(self.frequencies) != len(self.densities):
            raise InputError("a spectrum needs two or more frequencies, each with its density")
        if not all(0 < value < math.inf for value in (*self.frequencies, *self.densities)):
            raise InputError("a spectrum's frequencies and densities must be above zero")
        if (np.diff(self.frequencies) <= 0).any():
            raise InputError("a spectrum's frequencies must rise")

    @property
    def band(self) -> tuple[float, float]:
        """The least and the greatest frequency, cycle/m."""
        return self.frequencies[0], self.frequencies[-1]

    def density(self, n: Floats) -> Floats:
        """G in m³ at the frequencies `n` in cycle/m."""
        inside = (n >= self.band[0]) & (n <= self.band[1])
        log_n = np.log(np.where(inside, n, 1.0))
        log_g = np.interp(log_n, np.log(self.frequencies), np.log(self.densities))
        return np.where(inside, np.exp(log_g), 0.0)

    def scaled(self, factor: float) -> "RoadSpectrum":
        """The spectrum with every density multiplied by `factor`."""
        return replace(self, densities=tuple(factor * value for value in self.densities))


def power_spectrum(
    g0: float,
    reference: float = ISO_REFERENCE,
    waviness: float = 2.0,
    band: tuple[float, float] = ISO_BAND,
) -> RoadSpectrum:
    """G(n) = g0 (n / reference)^−waviness within the `band`."""
    return RoadSpectrum(band, tuple(g0 * (n / reference) ** -waviness for n in band))


def iso_spectrum(iso_class: str, band: tuple[float, float] = ISO_BAND) -> RoadSpectrum:
    """The geometric middle of an ISO 8608 class, "A" to "H"."""
    return power_spectrum(ISO_CLASSES[choose(iso_class, ISO_CLASSES, "ISO 8608 class")], band=band)


def wang_spectrum(wang_class: str, band: tuple[float, float] = ISO_BAND) -> RoadSpectrum:
    """The geometric middle of a class of Wang, Deng and Shao (2016), who give only its limits."""
    index = WANG_CLASSES.index(choose(wang_class, WANG_CLASSES, "road class"))
    return power_spectrum(2 * WANG_LIMITS[index], WANG_REFERENCE, band=band)


def rao_spectrum(
    alpha: float, waviness: float = 2.0, band: tuple[float, float] = RAO_BAND
) -> RoadSpectrum:
    """Rao and Talukdar's α n^−β. Their amplitude is √(4 G Δn), which doubles it in our terms."""
    return power_spectrum(2 * alpha, 1.0, waviness, band)


def iso_class_of(g0: float) -> str:
    """The ISO 8608 class of a road with this G at 0.1 cycle/m."""
    return next((name for name, middle in ISO_CLASSES.items() if g0 <= 2 * middle), "H")
