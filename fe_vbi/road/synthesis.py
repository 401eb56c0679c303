"""Random roads with a given spectrum, by inverse FFT."""

import functools
import math

import numpy as np

from fe_vbi.arrays import Complexes, Floats, Ints
from fe_vbi.compiled import brief
from fe_vbi.errors import InputError
from fe_vbi.road.profile import MOST_POINTS, Profile
from fe_vbi.road.spectrum import RoadSpectrum

TYRE_PATCH = 0.25  # m
TRACK_DECAY = 4.0

_SHORTEST_PERIOD = 819.2  # m: twice what a truck's roll takes to settle, and 2¹⁴ steps of 50 mm
_POINTS_PER_WAVE = 6.5
_MOST_POINTS_KEPT = 2**14 + 1  # of a road that is kept for its next use: 0.26 MB
# Looking a phase up is several times quicker than a sine and a cosine.
_PHASES = np.exp(2j * np.pi * np.arange(4096) / 4096)


def random_profile(
    spectrum: RoadSpectrum,
    seed: int | tuple[int, ...],
    *,
    track_width: float = 0.0,
    tyre_patch: float = TYRE_PATCH,
    track_decay: float = TRACK_DECAY,
    length: float = 0.0,
) -> Profile:
    """r(x) = Σ √(2 G Δn) cos(2πnx + θ), averaged over the tyre patch. Lengths are in metres.

    The road repeats after at least `length`, and at least 819.2 m. Two tracks `track_width` apart
    have the correlation exp(−track_decay · track_width · n). The phases depend only on the seed
    and the period, so that roads of different classes differ only in height.
    """
    period = _SHORTEST_PERIOD
    while period < max(length, 4 / spectrum.band[0]):
        period *= 2
    wave = spectrum, period, tyre_patch, track_decay * track_width
    x = _harmonics(*wave)[0]
    # A study meets each road again at every speed and on every bridge.
    is_kept = len(x) <= _MOST_POINTS_KEPT and isinstance(seed, int | tuple)
    elevation = _kept_elevation(seed, *wave).copy() if is_kept else _elevation(seed, *wave)
    return Profile(x, elevation, 1 / spectrum.band[1], periodic=True)


def _elevation(
    seed: int | tuple[int, ...],
    spectrum: RoadSpectrum,
    period: float,
    tyre_patch: float,
    decay_length: float,
) -> Floats:
    x, amplitudes = _harmonics(spectrum, period, tyre_patch, decay_length)
    draws = np.random.default_rng(seed).integers(len(_PHASES), size=(amplitudes.shape[1], 2))
    tracks = 2 if decay_length else 1
    coefficients = _coefficients(amplitudes, _PHASES, draws, tracks, len(x) // 2 + 1)
    elevation = np.empty((tracks, len(x)))
    np.fft.irfft(coefficients, norm="forward", out=elevation[:, :-1])
    elevation[:, -1] = elevation[:, 0]
    return elevation


_kept_elevation = functools.lru_cache(maxsize=100)(_elevation)


@brief
def _coefficients(
    amplitudes: Floats, phases: Complexes, draws: Ints, tracks: int, count: int
) -> Complexes:
    """Each track is the tracks' mean, less or plus half their difference."""
    coefficients = np.zeros((tracks, count), np.complex128)
    for n in range(len(draws)):
        common = amplitudes[0, n] * phases[draws[n, 0]]
        opposed = amplitudes[1, n] * phases[draws[n, 1]]
        coefficients[0, n] = common - opposed
        coefficients[tracks - 1, n] = common + opposed
    return coefficients


@functools.lru_cache(maxsize=64)
def _harmonics(
    spectrum: RoadSpectrum, period: float, tyre_patch: float, decay_length: float
) -> tuple[Floats, Floats]:
    """Stations, and the Fourier amplitudes (2, harmonics) of the tracks' mean and difference."""
    low, high = spectrum.band
    points = 2 ** math.ceil(math.log2(max(16.0, period * high * _POINTS_PER_WAVE)))
    if points > MOST_POINTS:
        raise InputError(
            f"A road of {period:.0f} m with waves down to {1 / high:.3g} m needs {points:,} "
            f"points; the limit is {MOST_POINTS:,}. Narrow the band."
        )
    n = np.arange(math.floor(high * period + 0.5) + 1) / period
    # The harmonics at the band's edges carry only the part of their interval that is inside it.
    below, above = np.clip(n - 0.5 / period, low, high), np.clip(n + 0.5 / period, low, high)
    variance = spectrum.density((below + above) / 2) * (above - below)
    # Joining points by straight lines scales a wave by sinc², so it is drawn that much higher.
    gain = np.sinc(n * tyre_patch) / np.sinc(n * period / points) ** 2
    correlation = np.exp(-decay_length * n)
    shares = np.stack([1 + correlation, 1 - correlation]) / 2
    x = np.linspace(0.0, period, points + 1)
    x.flags.writeable = False
    return x, gain * np.sqrt(variance * shares / 2)
