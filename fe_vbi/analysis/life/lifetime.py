"""The lives at a probe, from the cycles that a loading gave there."""

import functools
import math

import numpy as np

from fe_vbi.analysis.life.assessment import assess
from fe_vbi.analysis.life.results import Life
from fe_vbi.analysis.pipeline.loading import Counted, Loading
from fe_vbi.analysis.pipeline.probes import ManyCounted
from fe_vbi.analysis.tables_used import uses
from fe_vbi.arrays import Floats
from fe_vbi.bridge.location import Plates
from fe_vbi.errors import warn
from fe_vbi.fatigue import Spectrum, Strength
from fe_vbi.fatigue.heaviest import (
    HEAVIEST_OVER_EFFECTIVE,
    RARE_ONE_IN,
    Heaviest,
    heaviest_of_samples,
)


def assess_counted(
    loading: Loading,
    strength: Strength,
    counted: Counted,
    plates: Plates | None = None,
    heaviest: Heaviest | None = None,
) -> Life:
    """The lives at one probe, under the project's [reliability]."""
    life = assess(
        strength,
        counted.spectrum,
        loading.passages_per_day,
        loading.project.reliability,
        sample_damages=counted.damages,
        plates=plates,
        multiple_presence=loading.multiple_presence,
        heaviest=heaviest or heaviest_under(loading, counted.spectrum, counted.largest),
    )
    trucks = loading.parts[0].events.size
    if loading.project.stream and trucks < RARE_ONE_IN and life.sn_life_passages == math.inf:
        warn(
            f"An infinite life rests on a range that is extrapolated from only {trucks:,} trucks. "
            f"Use at least {RARE_ONE_IN:,}."
        )
    return life


def heaviest_under(loading: Loading, spectrum: Spectrum, largest: Floats) -> Heaviest:
    """The range that thresholds are judged on, from a probe's cycles and each sample's largest."""
    if loading.project.stream:
        return Heaviest.of_spectrum(spectrum, _mixed_trucks(loading))
    is_random, is_heaviest = _kind_of_samples(loading)
    return Heaviest.of_samples(largest, is_random=is_random, is_heaviest=is_heaviest)


def heaviest_of_many(loading: Loading, counted: ManyCounted) -> Floats:
    """(probes,): the heaviest range of a lifetime in Pa, at probes whose cycles were not kept.

    Under a stream it can only follow from the largest range.
    """
    if loading.project.stream:
        is_long = _mixed_trucks(loading) >= RARE_ONE_IN
        return counted.largest * (1.0 if is_long else HEAVIEST_OVER_EFFECTIVE)
    by_sample = functools.reduce(np.maximum, (tally.ranges for tally in counted.tallies))
    return heaviest_of_samples(by_sample, *_kind_of_samples(loading))[0]


def _mixed_trucks(loading: Loading) -> int:
    """How many trucks the stream has, or 0 if they are all alike."""
    assert loading.project.stream is not None
    return 0 if len(loading.project.stream.fleet) == 1 else loading.parts[0].events.size


def _kind_of_samples(loading: Loading) -> tuple[bool, bool]:
    """Whether the samples are of random roads, and whether the heaviest vehicle is among them."""
    project = loading.project
    is_random = bool(project.road and project.road.is_random and uses(project, "road"))
    # Trains are listed one by one, so the heaviest is there.
    return is_random, project.traffic is None or project.traffic.heaviest
