"""The spectrum of a measured profile, and its ISO 8608 class."""

from dataclasses import dataclass

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.errors import InputError
from fe_vbi.road.measured import even_stations
from fe_vbi.road.profile import Profile
from fe_vbi.road.spectrum import ISO_REFERENCE, iso_class_of

OCTAVES = 2.0 ** np.arange(-6, 2)  # cycle/m: their edges run from 0.011 to 2.83

_FEWEST_HARMONICS = 3
_TAPERED_SHARE = 0.05  # of the length, at each end


@dataclass(frozen=True, eq=False)
class Roughness:
    """A profile's `densities` (m³, the mean of its tracks) at octave `frequencies` (cycle/m)."""

    frequencies: Floats
    """The middle of each octave, cycle/m."""
    densities: Floats
    """The one-sided spectral density of height in each octave, m³."""

    @property
    def g0(self) -> float:
        """G at 0.1 cycle/m of the line of slope −2 that fits best on log axes, m³."""
        levels = self.densities * (self.frequencies / ISO_REFERENCE) ** 2
        return float(np.prod(levels ** (1 / len(levels)))) if len(levels) else 0.0

    @property
    def iso_class(self) -> str:
        """The ISO 8608 class of `g0`, "A" to "H"."""
        return iso_class_of(self.g0)

    @property
    def waviness(self) -> float | None:
        """Minus the slope of the line that fits best on log axes, if there is such a line."""
        if len(self.frequencies) < 2 or self.densities.min() <= 0:
            return None
        return -float(np.polyfit(np.log(self.frequencies), np.log(self.densities), 1)[0])


def roughness(profile: Profile) -> Roughness:
    """The spectrum in each octave of the ISO band that the profile is long and fine enough for."""
    even = profile.periodic or profile.is_even
    spacing = profile.spacing if even else max(float(np.median(np.diff(profile.x))), 0.001)
    x = even_stations(profile.x[0], profile.x[-1], spacing)
    step = x[1] - x[0]
    tracks = [profile.heights(t, x[0], step, len(x)) for t in range(len(profile.elevation))]
    # The slope's spectrum is nearly flat, so that long waves do not leak into short ones.
    slopes = np.diff(tracks) / step
    along = (np.arange(len(x) - 1) + 0.5) / (len(x) - 1)
    taper = np.sin(np.pi / 2 * np.minimum(np.minimum(along, 1 - along) / _TAPERED_SHARE, 1)) ** 2
    harmonics = np.fft.rfft(taper * (slopes - slopes.mean(axis=1, keepdims=True)))
    n = np.fft.rfftfreq(len(taper), step)
    power = 2 * step * (np.abs(harmonics) ** 2).mean(axis=0) / (taper @ taper)
    levels = power / (2 * np.pi * np.sinc(n * step)) ** 2  # G·n²
    # Interpolating between uneven stations takes more than a tenth off shorter waves than this.
    highest = (0.5 if even else 0.125) / spacing
    bands = {centre: (n >= centre / 2**0.5) & (n < centre * 2**0.5) for centre in OCTAVES}
    centres = [
        centre
        for centre, band in bands.items()
        if centre * 2**0.5 <= highest and band.sum() >= _FEWEST_HARMONICS
    ]
    if not centres:
        raise InputError("The profile has too few points to give a spectrum.")
    return Roughness(np.array(centres), np.array([levels[bands[c]].mean() / c**2 for c in centres]))
