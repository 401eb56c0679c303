"""What a girder bridge knows of its welds beyond its mesh: studs, web gaps and rolled shapes."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.gauge import ShellReading
from fe_vbi.bridge.girder.generator import Generated
from fe_vbi.bridge.girder.web_gaps import FACES, TOES, WebGap
from fe_vbi.bridge.kinds import Sizes
from fe_vbi.bridge.welds.nominal import Sections
from fe_vbi.bridge.welds.spots import weld_on
from fe_vbi.bridge.welds.weld import Spot, Weld


def with_girder_welds(generated: Generated, sections: Sections, in_mesh: list[Weld]) -> list[Weld]:
    """The welds that were found `in_mesh`, with the studs and web gaps that a mesh cannot show."""
    welds = [_where_not_rolled(generated, weld) for weld in in_mesh]
    # In the mesh a gap's plates leave the web short of their true end, which is added below.
    welds = [
        w
        for w in welds
        if w.spots and not any(_is_plate_end_at(gap, w) for gap in generated.web_gaps)
    ]
    for gap in generated.web_gaps:
        welds += _gap_welds(sections, gap)
    for girder in range(len(generated.girders)):
        welds += _studs(generated, sections, girder)
    return welds


def _where_not_rolled(generated: Generated, weld: Weld) -> Weld:
    if weld.kind != "web-to-flange weld":
        return weld
    layout, girder = generated.layout, weld.girder - 1
    x = layout.alignment.to_road(np.array([spot.point[:2] for spot in weld.spots]))[:, 0]
    stations = np.interp(x, layout.x(layout.supports, layout.girder_y[girder]), layout.supports)
    both = zip(weld.spots, stations.tolist(), strict=True)
    return replace(weld, spots=tuple(spot for spot, s in both if not layout.is_rolled(girder, s)))


def _is_plate_end_at(gap: WebGap, weld: Weld) -> bool:
    is_on_web = weld.kind == "stiffener toe" and weld.part == "web"
    return is_on_web and math.dist(weld.spots[0].point[:2], gap.edge[:2]) < 0.01


def _gap_welds(sections: Sections, gap: WebGap) -> list[Weld]:
    """Two welds: the gap in its own bending, and the plates' end in the girder's stress."""
    sizes = Sizes(gap.sizes.web_thickness, attached_thickness=gap.sizes.plate_thickness)
    spots = (
        Spot(f"{toe} toe, {face}", gap.point(toe, face), partial(gap.stress, toe, face), sizes)
        for toe in TOES
        for face in FACES
    )
    end = {gap.flange: (gap.point("plate", "left") + gap.point("plate", "right")) / 2}
    in_plane = weld_on(sections, "stiffener toe", end, ["web"], attached=sizes)
    return [Weld("web gap", tuple(spots), "web", gap.girder + 1), *in_plane]


def _studs(generated: Generated, sections: Sections, girder: int) -> Iterator[Weld]:
    """One entry for the studs of each span."""
    layout, stations = generated.layout, generated.stations
    if (studs := layout.bridge.studs) is None:
        return
    hosts = generated.girders[girder].flanges["top"].shells[:, 0].tolist()
    line = generated.mesh.points[generated.girders[girder].flanges["top"].middle]
    middles, points = (stations[:-1] + stations[1:]) / 2, (line[:-1] + line[1:]) / 2
    points[:, 2] += sections.steel.thickness[hosts] / 2
    shanks = studs.per_row * math.pi * studs.diameter**2 / 4 / studs.pitch  # m² for each metre
    along = np.append(0.0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum())
    has_studs = [layout.has_studs(float(middle)) for middle in middles]
    spans = np.searchsorted(layout.supports, middles)
    for _, span in groupby(range(len(middles)), key=spans.__getitem__):
        spots = []
        for run in (list(rows) for has, rows in groupby(span, key=has_studs.__getitem__) if has):
            cuts = _cuts(along, run, has_studs)
            for row in run if len(cuts) > 1 else ():
                per_length = _slope_weights(cuts, run, row, layout.depth(girder, middles[row]))
                weights = {hosts[cut]: weight / shanks for cut, weight in per_length.items()}
                spots.append(Spot("shank", points[row], partial(_shear_flow, sections, weights)))
        if spots:
            yield Weld("stud", tuple(spots), "top flange", girder + 1, runs_along=True)


def _cuts(along: Floats, run: list[int], has_studs: list[bool]) -> dict[int, float]:
    """The rows that give the steel's axial force, and where along the girder each does.

    The last studs before a stretch without any anchor the whole of the slab's force there. So the
    first row of that stretch counts too, at the place where the studs stop.
    """
    cuts = {row: float(along[row] + along[row + 1]) / 2 for row in run}
    for row, stop in ((run[0] - 1, run[0]), (run[-1] + 1, run[-1] + 1)):
        if 0 <= row < len(has_studs) and not has_studs[row]:
            cuts[row] = float(along[stop])
    return dict(sorted(cuts.items()))


def _slope_weights(
    cuts: dict[int, float], run: list[int], row: int, depth: float
) -> dict[int, float]:
    """Weights on the cuts that give the slope of the axial force, as its mean over two depths.

    Real studs slip, and so share a peak. The first and last rows of a run reach to its very ends.
    """
    places = list(cuts.values())
    length = min(2 * depth, places[-1] - places[0])
    middle = {run[0]: -math.inf, run[-1]: math.inf}.get(row, cuts[row])
    start = np.clip(middle - length / 2, places[0], places[-1] - length)
    first, last = np.interp([start, start + length], places, list(cuts))
    weights = dict[int, float]()
    for place, sign in ((first, -1.0), (last, 1.0)):
        before, share = int(place), place % 1
        for cut, part in ((before, 1 - share), (before + 1, share)):
            if part > 1e-9:
                weights[cut] = weights.get(cut, 0.0) + sign * part / length
    return weights


def _shear_flow(sections: Sections, weights: dict[int, float]) -> list[ShellReading]:
    """The studs' shear between two cuts, which is the change in the steel's axial force."""
    return [r for host, weight in weights.items() for r in sections[host].axial_force(weight)]
