"""The stress range of one AASHTO truck: by the model, or by a distribution factor."""

from dataclasses import dataclass

import numpy as np

from fe_vbi.basis import Track
from fe_vbi.codes.distribution import Factor
from fe_vbi.codes.formulas import term
from fe_vbi.codes.lanes import truck_centres
from fe_vbi.codes.lines import extremes, scaled
from fe_vbi.codes.site import Site
from fe_vbi.codes.steps import Step
from fe_vbi.codes.trucks import Truck


@dataclass(frozen=True, eq=False)
class Loading:
    """A truck's static `stress_range`, the influence `line` that gave it, and the working.

    `tension` is its greatest stress, the step f_max. `by_model` says that no factor gave its share.
    """

    line: Track
    stress_range: float
    steps: tuple[Step, ...]
    tension: float
    by_model: bool


def code_factor(factor: Factor, clause: str, key: str) -> Step:
    """The step g_code. The user's own factor goes under `key`."""
    what, recalled = "The code's distribution factor", key if factor.is_recalled else ""
    return Step("g_code", what, factor.value, "", factor.rule, factor.formula, clause, recalled)


def single_truck(
    site: Site, truck: Truck, clearance: float, code: Step | None, longest_rear: float = 0.0
) -> Loading:
    """One truck where it is worst on the roadway, whatever the lanes (LRFD 3.6.1.4.3).

    `code` is the code's distribution factor, which is shown beside the model's own.
    """

    def stress_range(line: Track) -> float:
        return float(np.ptp(extremes(line, truck, longest_rear)))

    def range_at(centre: float) -> float:
        if site.quick_range and not longest_rear:
            return site.quick_range(truck, centre)
        return stress_range(site.axle_line(centre, truck.track))

    whole = site.girder_line()
    line, steps = whole, []
    if site.kinks is not None and site.roadway is not None:
        centres = truck_centres(site.roadway, truck.track, clearance, site.kinks)
        centre = max(centres.tolist(), key=range_at)
        line = site.axle_line(centre, truck.track)
        what, kerbs = f"Worst offset of the {truck.name}", "of all between the kerbs"
        steps.append(Step("y", what, centre, "m", kerbs))
    assert line is not None
    source = "the beam carries the whole truck" if site.is_beam else "from the model"
    share = None
    if whole is not None and (code or site.share is not None):
        whole_range, what = stress_range(whole), "Range with the whole truck on the girder"
        steps.append(Step("Δf_whole", what, whole_range, "Pa", "from the model"))
        if not site.is_beam and whole_range > 0:
            steps.append(model_factor(stress_range(line), whole_range))
        if code:
            steps.append(code)
        if site.share is not None:
            steps.append(Step("g", "Distribution factor used", site.share, "", "as given"))
        if site.share is not None or site.by_code or site.is_beam:
            share = steps[-1]
            line, source = scaled(whole, share.value), f"the whole truck's, times {share.symbol}"
    least, greatest = extremes(line, truck, longest_rear).tolist()
    formula = f"{{{share.symbol}}} × {{Δf_whole}}" if share else "{f_max} − {f_min}"
    what = f"Static stress range of the {truck.name}"
    steps += [
        Step("f_max", "Greatest static stress", greatest, "Pa", source),
        Step("f_min", "Least static stress", least, "Pa", source),
        Step("Δf", what, greatest - least, "Pa", formula=formula),
    ]
    return Loading(line, greatest - least, tuple(steps), greatest, not (share or site.is_beam))


def model_factor(stress_range: float, whole_range: float) -> Step:
    """The step g_model: the model's range over the earlier step Δf_whole."""
    what, formula = "The model's distribution factor", f"{term(stress_range, 'Pa')} / {{Δf_whole}}"
    return Step("g_model", what, stress_range / whole_range, "", "the model's range", formula)
