"""The keys of [road] that describe a random surface."""

import functools
import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fe_vbi.errors import InputError
from fe_vbi.inputs import Measure, Table, one_of
from fe_vbi.road import (
    Profile,
    RoadSpectrum,
    expected_iri,
    iri,
    iso_spectrum,
    octave_spectrum,
    power_spectrum,
    random_profile,
    rao_spectrum,
    wang_spectrum,
)
from fe_vbi.road.classification import OCTAVES
from fe_vbi.road.deck import DECK_SHAPE, DECK_TRACK_DECAY, levels_of
from fe_vbi.road.spectrum import ISO_BAND, ISO_CLASSES, ISO_REFERENCE, RAO_BAND, WANG_CLASSES
from fe_vbi.road.synthesis import TRACK_DECAY

SOURCES = ("iso_class", "wang_class", "g0", "rao_alpha", "spectrum", "iri", "octaves")

_Frequency = Annotated[float, Measure("1/m", 1e-4, 50, "0.1 cycle/m")]
_Density = Annotated[float, Measure("m^3", 1e-15, 1e3, "64e-6 m^3")]
_Level = Annotated[float, Measure("m^3", 1e-12, 0.6, "64e-6 m^3")]


class RandomRoad(Table):
    """A road's roughness spectrum, and how random profiles are drawn from it."""

    iso_class: Annotated[str, one_of(*ISO_CLASSES)] | None = None
    """An ISO 8608 roughness class, from "A" (smoothest) to "H". The class's geometric middle is
    taken."""
    wang_class: Annotated[str, one_of(*WANG_CLASSES)] | None = None
    """A roughness class of Wang, Deng and Shao (2016), "very good" to "very poor". The class's
    middle is taken."""
    g0: _Level | None = None
    """The level G₀, m³, of the spectrum G₀ (n / reference_frequency)^−waviness, where n is the
    spatial frequency."""
    reference_frequency: _Frequency = ISO_REFERENCE
    """The spatial frequency at which `g0` applies: by default 0.1 cycle/m, as in ISO 8608, or
    0.15915 for Wang's values."""
    waviness: Annotated[float, Measure("", 0, 5, "2")] = 2.0
    """The downward slope of the spectrum on log axes, with `g0`, `rao_alpha` or `iri`. By default
    2."""
    rao_alpha: Annotated[float, Measure("", 1e-12, 1e-2, "2.5e-6")] | None = None
    """The level α of Rao and Talukdar's spectrum, which is 2α n^−waviness at the spatial frequency
    n."""
    spectrum: tuple[tuple[_Frequency, _Density], ...] | None = None
    """Any one-sided spectrum, as [cycle/m, m³] pairs joined by straight lines on log axes."""
    iri: Annotated[float, Measure("m/km", 0.05, 50, "3 m/km")] | None = None
    """The International Roughness Index that each profile is scaled to, m/km."""
    band: tuple[_Frequency, _Frequency] | None = None
    """The lowest and highest spatial frequency, cycle/m. By default 0.011 and 2.83, or 0.01 and 3
    with `rao_alpha`."""
    track_decay: Annotated[float, Measure("", 0, 1e6, "4")] = TRACK_DECAY
    """How unlike the wheel tracks are. Tracks d apart have the correlation exp(−track_decay·d·n) at
    the spatial frequency n, so 0 makes them the same. By default 4; with `octaves` or `preset` 0.5;
    and with `fit` the survey's own."""
    seed: Annotated[int, Field(ge=0, lt=2**63, strict=True)] = 1
    """The seed of the random profiles, by default 1. The same seed gives the same roads."""
    samples: Annotated[int, Field(ge=1, le=100_000, strict=True)] = 20
    """How many random profiles are crossed, by default 20. A measured or smooth road has one."""
    octaves: Annotated[tuple[_Level, ...], Field(min_length=8, max_length=8)] | None = None
    """The level G₀ in each octave, m³, for waves of 64, 32, 16, 8, 4, 2, 1 and 0.5 m. `fe-vbi road`
    gives those of a survey."""
    preset: Annotated[str, one_of("deck")] | None = None
    """ "deck" reshapes a class, g0 or iri as a measured bridge deck: about twice the level in
    waves of 8 m and over, less in short ones, and wheel tracks that are alike."""

    @model_validator(mode="after")
    def _keys_suit_the_spectrum(self) -> Self:
        if self.g0 is None:
            self._refuse_keys(["reference_frequency"], "g0")
        if not (self.g0 or self.rao_alpha or self.iri):
            self._refuse_keys(["waviness"], "g0, rao_alpha or iri")
        if self.spectrum is not None and self.band:
            raise InputError("a spectrum's band is from its first to its last pair: leave out band")
        if self.octaves or self.preset:
            self._refuse_keys(["band"], "a road with no octaves or preset")
        if self.octaves or self.spectrum or not self._has_spectrum:
            self._refuse_keys(["preset"], "a class, g0, rao_alpha or iri")
        if self._has_spectrum:
            _spectrum_of(self)
        return self

    def _refuse_keys(self, keys: Iterable[str], purpose: str) -> None:
        for key in keys:
            if getattr(self, key) != type(self).model_fields[key].default:
                raise InputError(f"{key} applies only to {purpose}: leave it out")

    @property
    def is_random(self) -> bool:
        return self._has_spectrum

    @property
    def _has_spectrum(self) -> bool:
        return any(getattr(self, key) is not None for key in SOURCES)

    def road_spectrum(self) -> RoadSpectrum:
        """The spectrum that the roads are drawn from. For a given IRI, that of the mean road."""
        spectrum = _spectrum_of(self)
        return spectrum.scaled((self.iri / expected_iri(spectrum)) ** 2) if self.iri else spectrum


def decay_of(road: RandomRoad) -> float:
    """The road's `track_decay`, or the default for its kind of spectrum."""
    is_deck = (road.octaves or road.preset) and "track_decay" not in road.model_fields_set
    return DECK_TRACK_DECAY if is_deck else road.track_decay


def draw_profile(
    road: RandomRoad, case: tuple[int, int], track_width: float, tyre_patch: float, length: float
) -> Profile:
    """One random profile, smoothed by the tyre patch. `case` is a sample's number and a lane's."""

    def draw(patch: float) -> Profile:
        return random_profile(
            _spectrum_of(road),
            (road.seed, *case),
            track_width=track_width,
            tyre_patch=patch,
            track_decay=decay_of(road),
            length=length,
        )

    under_tyre = draw(tyre_patch)
    if road.iri is None:
        return under_tyre
    # The IRI has a moving average of its own, so it is taken before the tyre smooths the road.
    return replace(under_tyre, elevation=under_tyre.elevation * (road.iri / iri(draw(0.0))))


def describe_random(road: RandomRoad) -> list[tuple[str, str]]:
    """The assumptions, as rows of a report."""
    spectrum = road.road_spectrum()
    low, high = spectrum.band
    name = "with a level for each octave" if road.octaves else "the given spectrum"
    if road.iso_class or road.wang_class:
        name = f"ISO 8608 class {road.iso_class}" if road.iso_class else f"{road.wang_class}"
        name += "" if road.iso_class else " in the classes of Wang, Deng and Shao (2016)"
    elif road.iri:
        name = f"scaled to an IRI of {road.iri:.3g} m/km"
    elif road.rao_alpha:
        name = f"Rao and Talukdar's spectrum with α = {road.rao_alpha:.3g}"
    level = float(spectrum.density(np.array(ISO_REFERENCE)))
    at_reference = f"G = {level * 1e6:.4g}e-6 m³ at 0.1 cycle/m, " if level else ""
    slope = -math.log(spectrum.densities[-1] / spectrum.densities[0]) / math.log(high / low)
    tracks = f"d apart have the correlation exp(−{decay_of(road):g} d n) at the spatial frequency n"
    shape = f"{at_reference}slope −{slope:.3g}, {low:g} to {high:g} cycle/m"
    if road.octaves or road.preset:
        levels = ", ".join(f"{1e6 * g:.3g}" for g in levels_of(OCTAVES, spectrum.density(OCTAVES)))
        shape = f"G₀ = {levels} times 1e-6 m³, in the octaves from 64 m to 0.5 m"
    return [
        ("Road", f"random, {name}{', shaped as a deck' if road.preset else ''}"),
        ("Road spectrum", shape),
        ("Road roughness", f"IRI about {expected_iri(spectrum):.2g} m/km"),
        ("Road profiles", f"{road.samples} from seed {road.seed}, with their cycles pooled"),
        ("Wheel tracks", tracks if decay_of(road) else "identical"),
    ]


@functools.lru_cache(maxsize=256)  # a study asks for it at every crossing
def _spectrum_of(road: RandomRoad) -> RoadSpectrum:
    """The road's spectrum, before any scaling to an IRI."""
    if not road.is_random:
        raise InputError("A measured or smooth road has no spectrum to draw roads from.")
    if road.octaves:
        return octave_spectrum(road.octaves)
    plain = _spectrum_without_preset(road)
    if road.preset:
        return octave_spectrum((DECK_SHAPE * levels_of(OCTAVES, plain.density(OCTAVES))).tolist())
    return plain


def _spectrum_without_preset(road: RandomRoad) -> RoadSpectrum:
    band = road.band or (RAO_BAND if road.rao_alpha else ISO_BAND)
    if road.iso_class:
        return iso_spectrum(road.iso_class, band)
    if road.wang_class:
        return wang_spectrum(road.wang_class, band)
    if road.rao_alpha:
        return rao_spectrum(road.rao_alpha, road.waviness, band)
    if (pairs := road.spectrum) is not None:
        return RoadSpectrum(tuple(n for n, _ in pairs), tuple(g for _, g in pairs))
    return power_spectrum(road.g0 or 1.0, road.reference_frequency, road.waviness, band)
