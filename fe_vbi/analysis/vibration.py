"""Where vibration, and not the vehicles' weight, sets a life."""

import math
from dataclasses import replace

from fe_vbi.analysis.crawl import is_dynamic, vibration_factor, vibration_factors
from fe_vbi.analysis.inventory.tables import remaining_years, worst_of_each_kind
from fe_vbi.analysis.pipeline.loading import SLOPE_THREE
from fe_vbi.analysis.results import DetailResult, Results
from fe_vbi.errors import warn
from fe_vbi.interaction.motion import Columns

MOSTLY_VIBRATION = 1.5  # A factor over this leaves under 30 % of the damage to the weight.
_MOST_NAMED = 3


def is_shaken(detail: DetailResult) -> bool:
    """Whether it has a finite life that is set mostly by vibration."""
    factor = detail.vibration_factor or 0.0
    return factor > MOSTLY_VIBRATION and math.isfinite(remaining_years(detail))


def with_vibration(results: Results) -> Results:
    """With each listed detail's `vibration_factor`, and a warning where one is large."""
    loading = results._loading
    if loading is None or not is_dynamic(loading):
        return results
    if any(detail.life for detail in results.details):
        pairs = zip(results.details, _factors_of_listed(results), strict=True)
        details = (replace(d, vibration_factor=factor) if d.life else d for d, factor in pairs)
        results = replace(results, details=tuple(details))
    _warn_of_vibration(results)
    return results


def _factors_of_listed(results: Results) -> list[float | None]:
    loading, spectra = results._loading, [detail.spectrum for detail in results.details]
    assert loading
    own = [loading.basis.index(detail.name) for detail in results.details]
    if results.stream:  # It has counted its static cycles already.
        static = (SLOPE_THREE.damage(results.stream.static_spectra[column]) for column in own)
        return list(map(vibration_factor, spectra, static))
    rows, influence, modal = Columns.of(loading.for_workers)
    return vibration_factors(loading, Columns(rows, influence[:, own].copy(), modal[own]), spectra)


def _warn_of_vibration(results: Results) -> None:
    details, welds = ([*filter(is_shaken, each)] for each in (results.details, results.inventory))
    named = [*details, *(weld for _, weld in worst_of_each_kind(welds))]
    named = sorted(named, key=remaining_years)[:_MOST_NAMED]
    if not named:
        return
    count, factors = len(details) + len(welds), {d.name: d.vibration_factor or 1.0 for d in named}
    listed = ", ".join(f'{factor:.2g} at "{name}"' for name, factor in factors.items())
    causes = "the speed, the track" if results.railway else "the road, the suspensions"
    warn(
        f"Vibration, not weight, does most of the damage at {count:,} "
        f"{'place' if count == 1 else 'places'}. The effective range over that of the same traffic "
        f"at a crawl is {listed}. Such a life depends on {causes}, the damping and the modes kept, "
        "and may be several times too short or too long. A static check does not see it. Inspect "
        "there, and measure the strain before ordering a repair.",
        effect=max(factors.values()) ** 3,
    )
