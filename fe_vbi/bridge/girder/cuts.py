"""Reading a girder at any station from its rows of shells, without averaging across a step.

A shell's stress is most accurate at its centre, so values are interpolated between centres.
"""

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.girder.generator import Generated
from fe_vbi.bridge.lines import SAME_PLACE, nearest
from fe_vbi.bridge.location import Location
from fe_vbi.errors import InputError, warn

Cut = list[tuple[int, float]]  # rows of shells, and the weight of each


def side_of_step(
    generated: Generated, location: Location, girders: list[int], rows: range
) -> str | None:
    """The side of `location.x` to read: "before", "after", or None where nothing steps.

    On a step with no side given, it warns and takes the side with less steel.
    """
    layout, station = generated.layout, location.x or 0.0
    for end, outside in ((rows.start, "before"), (rows.stop, "after")):
        if abs(generated.stations[end] - station) <= SAME_PLACE:
            if location.side == outside:
                raise InputError(f"there is nothing to read {outside} x = {station:g} m")
            return "after" if outside == "before" else "before"
    if location.side or np.abs(_steps(generated, girders) - station).min() > SAME_PLACE:
        return location.side
    before, after = (sum(layout.steel_area(g, s) for g in girders) for s in layout.beside(station))
    side, other = ("after", "before") if after < 0.999 * before else ("before", "after")
    if location.quantity != "moment":
        step = "support" if np.abs(layout.supports - station).min() <= SAME_PLACE else "plate's end"
        lighter = ", where there is less steel" if abs(after - before) > 1e-3 * before else ""
        warn(
            f'Detail "{location.name}" is exactly on a {step}, where the {location.quantity} '
            f'steps. It is read just {side} it{lighter}; side = "{other}" reads the other side.'
        )
    return side


def cut_at(
    generated: Generated,
    girders: list[int],
    station: float,
    side: str | None,
    rows: range,
    extrapolate: bool = False,
) -> Cut:
    """Rows of shells, from among `rows`, and their weights.

    Between a step and the first centre beyond it, that row alone is read, unless the quantity is
    smooth enough to `extrapolate`.
    """
    stations = generated.stations
    breaks = {rows.start, rows.stop, *(nearest(stations, s) for s in _steps(generated, girders))}
    lines = np.array(sorted(line for line in breaks if rows.start <= line <= rows.stop))
    nudged = station + {"before": -2, "after": 2, None: 0}[side] * SAME_PLACE
    run = int(np.clip(np.searchsorted(stations[lines], nudged) - 1, 0, len(lines) - 2))
    first, last = int(lines[run]), int(lines[run + 1])
    centres = (stations[first:last] + stations[first + 1 : last + 1]) / 2
    if len(centres) == 1:
        return [(first, 1.0)]
    left = int(np.clip(np.searchsorted(centres, station) - 1, 0, len(centres) - 2))
    along = float((station - centres[left]) / (centres[left + 1] - centres[left]))
    along = along if extrapolate else min(max(along, 0.0), 1.0)
    return [(first + left, 1 - along), (first + left + 1, along)]


def _steps(generated: Generated, girders: list[int]) -> Floats:
    layout = generated.layout
    return np.array([*layout.supports, *(end for g in girders for end in layout.plate_ends(g))])
