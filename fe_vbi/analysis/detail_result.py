"""A detail's or a weld's result, from the cycles that were counted there."""

import numpy as np

from fe_vbi.analysis.dead_load import MeanStress
from fe_vbi.analysis.kinds import plates_at
from fe_vbi.analysis.life.lifetime import assess_counted
from fe_vbi.analysis.pipeline.loading import Counted, Loading
from fe_vbi.analysis.results import DetailResult
from fe_vbi.analysis.worst_spot import is_exempt
from fe_vbi.bridge.welds.site import WeldSite
from fe_vbi.errors import warn
from fe_vbi.fatigue import Strength
from fe_vbi.fatigue.eras import lifetime_range
from fe_vbi.fatigue.heaviest import Heaviest
from fe_vbi.project.detail import Detail

_NO_STRESS = 100.0  # Pa: a static range under this is rounding
_NO_TENSION = Heaviest(0.0, 0.0, 0.0, "zero, since the dead load keeps the detail in compression")


def detail_result(
    loading: Loading,
    name: str,
    unit: str,
    detail: Detail | None,
    counted: Counted,
    mean: MeanStress | None = None,
    weld: WeldSite | None = None,
) -> DetailResult:
    """The ranges and lives at one place. With a `mean` stress, the rules for compression apply."""
    life, exempt = None, is_exempt(loading, detail, counted, mean)
    if detail and detail.has_life:
        effective = mean.effective(detail, counted) if mean else counted
        plates = plates_at(loading.project.bridge, detail)
        life = assess_counted(loading, detail, effective, plates, _NO_TENSION if exempt else None)
    amplification = counted.amplification.mean()
    if detail and detail.unit == "Pa" and counted.static_range < _NO_STRESS:
        amplification = np.nan
        today = counted.spectrum.max_range
        if today < _NO_STRESS < lifetime_range(None, counted.spectrum, today):
            warn(f'Detail "{name}" is stressed only by the trains of other years.', effect=1.0)
        else:
            warn(
                f'Detail "{name}" has no static stress: it lies where the bending is zero, as on '
                "an end support or a neutral axis, or no wheel loads it. Check its place."
            )
    return DetailResult(
        name=name,
        unit=unit,
        strength=detail or Strength(),
        static_range=counted.static_range,
        max_range=float(counted.largest.max()),
        spectrum=counted.spectrum,
        life=life,
        dynamic_amplification=None if np.isnan(amplification) else float(amplification),
        max_acceleration=None if np.isnan(counted.acceleration) else counted.acceleration,
        weld=weld,
        dead_stress=mean.dead if mean else None,
        is_exempt=exempt,
    )
