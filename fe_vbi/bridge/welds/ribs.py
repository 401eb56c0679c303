"""The welds of an orthotropic deck: along each rib, and where rib and deck meet a cross beam.

Their stresses change too quickly for one element to give them, so each is extrapolated to the weld
from the two or three elements that lead away from it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge import frames
from fe_vbi.bridge.clusters import cluster_numbers
from fe_vbi.bridge.gauge import ShellReading
from fe_vbi.bridge.kinds import Sizes
from fe_vbi.bridge.welds.nominal import Sections
from fe_vbi.bridge.welds.steelwork import Edge, Steelwork, connected
from fe_vbi.bridge.welds.weld import Spot, Weld
from fe_vbi.display import show
from fe_vbi.errors import warn

_LONGEST_ROW = 0.1  # m: a longer element misses the bending under a tyre
_SAME_STRIP = 0.05  # m across the road, between the middles of one strip at two cross beams


def rib_to_deck_welds(sections: Sections) -> Iterator[Weld]:
    """A weld for each wall of each rib, and each web, that runs along under a steel deck plate."""
    steel = sections.steel
    joints = steel.joints(("rib", "web"), ("deck",))
    along = {edge: pair for edge, pair in joints.items() if _runs_along(steel, edge)}
    shortest = min((_length(steel, edge) for edge in along), default=0.0)
    if shortest > _LONGEST_ROW:
        warn(
            f"The deck plate has no element shorter than {show(shortest, 'size')}, so its bending "
            "at the ribs may be far too low. Refine the mesh within one bay."
        )
    crossings = {node for edge in _crossings(steel, "deck") for node in edge}
    for edges in connected(along):
        rows = _rows_to_read(steel, edges, crossings)
        rows = [row for row in rows if _length(steel, row) <= max(_LONGEST_ROW, 1.01 * shortest)]
        spots = tuple(spot for row in rows for spot in _toes(steel, row, *along[row]))
        rib = along[edges[0]][0]
        part, girder = str(steel.group[rib]), int(steel.girder[rib])
        if spots:
            yield Weld("rib-to-deck weld", spots, part, girder, True, covers=frozenset(edges))


def ribs_at_cross_beams(sections: Sections) -> Iterator[Weld]:
    """A weld for each rib at each cross beam, in the mean stress along the rib's bottom."""
    steel, points = sections.steel, sections.steel.mesh.points
    for edges in connected(_crossings(steel, "rib")):
        heights = np.array([points[list(edge), 2].mean() for edge in edges])
        bottom = [edges[index] for index in np.flatnonzero(heights < heights.min() + 1e-4)]
        sides: dict[str, list[tuple[Edge, int]]] = defaultdict(list)
        for edge in bottom:
            for rib in (shell for shell in steel.edges[edge] if steel.role[shell] == "rib"):
                is_after = _away_from_edge(steel, edge, rib) @ steel.along[rib] > 0
                sides["after" if is_after else "before"].append((edge, rib))
        if len(sides) < 2:  # At its end a rib carries no moment.
            continue
        rib = sides["after"][0][1]
        webs = [steel.thickness[s] for s in steel.edges[bottom[0]] if steel.role[s] != "rib"]
        sizes = Sizes(float(steel.thickness[rib]), attached_thickness=max(webs, default=None))
        point = np.mean([_lowest_point(steel, edge) for edge in bottom], axis=0)
        spots = [
            Spot(n, point, partial(_mean_stress_along, steel, s), sizes) for n, s in sides.items()
        ]
        yield Weld("rib at cross beam", tuple(spots), str(steel.group[rib]))


def deck_at_cross_beams(sections: Sections) -> Iterator[Weld]:
    """A weld for each strip of deck plate between ribs, with spots at every cross beam under it.

    Each is read in the middle of the strip, where a wheel bends the plate most.
    """
    steel = sections.steel
    joints = steel.joints(("rib", "web", "diaphragm"), ("deck",))
    walls = {node for edge in joints if _runs_along(steel, edge) for node in edge}
    y = {
        edge: float(steel.road_xy(steel.mesh.points[list(edge)])[:, 1].mean())
        for edge, (plate, _) in joints.items()
        if steel.role[plate] != "rib" and not _runs_along(steel, edge)
    }
    lengths = _split_at(list(y), walls)
    middles = np.array(
        [(min(y[e] for e in each) + max(y[e] for e in each)) / 2 for each in lengths]
    )
    strips = cluster_numbers(middles, _SAME_STRIP)
    for strip in np.unique(strips):
        spots, covers = list[Spot](), set[Edge]()
        for index in np.flatnonzero(strips == strip):
            edge = min(lengths[index], key=lambda edge: abs(y[edge] - middles[index]))
            spots += _deck_toes(steel, edge, joints[edge][0])
            covers.update(lengths[index])
        yield Weld("deck at cross beam", tuple(spots), "deck", 0, True, covers=frozenset(covers))


def _split_at(edges: list[Edge], nodes: set[int]) -> list[list[Edge]]:
    """The edges in connected lengths, each of which stops at any of these nodes."""
    # Each edge takes a number beyond the nodes', so that it can be told apart in a set.
    first = max(map(max, edges), default=0) + 1
    rows = [(number, *set(edge) - nodes) for number, edge in enumerate(edges, first)]
    return [[edges[row[0] - first] for row in length] for length in connected(rows)]


def _deck_toes(steel: Steelwork, edge: Edge, web: int) -> Iterator[Spot]:
    """The toes under the deck plate, before and after a cross beam's web."""
    middle = steel.mesh.points[list(edge)].mean(axis=0)
    for deck in (shell for shell in steel.edges[edge] if steel.role[shell] == "deck"):
        away, depth = _away_from_edge(steel, edge, deck), -float(np.sign(steel.normals[deck, 2]))
        toe = middle + away * steel.thickness[web] / 2
        yield Spot(
            "after" if away @ steel.along[deck] > 0 else "before",
            toe + depth * steel.normals[deck] * steel.thickness[deck] / 2,
            partial(_extrapolated, steel, edge, deck, toe, 3, depth),
            Sizes(float(steel.thickness[deck]), attached_thickness=float(steel.thickness[web])),
        )


def _lowest_point(steel: Steelwork, edge: Edge) -> Floats:
    """The middle of a level edge, or else its lower end."""
    ends = steel.mesh.points[list(edge)]
    return ends.mean(axis=0) if np.ptp(ends[:, 2]) < 1e-4 else ends[ends[:, 2].argmin()]


def _mean_stress_along(
    steel: Steelwork, side: Sequence[tuple[Edge, int]]
) -> Iterator[ShellReading]:
    width = sum(_length(steel, edge) for edge, _ in side)
    for edge, rib in side:
        for reading in _extrapolated(
            steel, edge, rib, _lowest_point(steel, edge), 2, way=steel.along[rib]
        ):
            yield replace(reading, weights=reading.weights * _length(steel, edge) / width)


def _crossings(steel: Steelwork, role: str) -> list[Edge]:
    """The edges where plates of this role pass over a cross beam or a line of support."""
    held = steel.mesh.held[:, 2]
    own = {edge for shell in steel.having(role) for edge in steel.edges_of(shell)}
    edges = {*steel.joints(("web", "diaphragm"), (role,)), *(e for e in own if held[[*e]].all())}
    return sorted(edge for edge in edges if not _runs_along(steel, edge))


def _length(steel: Steelwork, edge: Edge) -> float:
    return float(np.linalg.norm(steel.mesh.points[edge[1]] - steel.mesh.points[edge[0]]))


def _runs_along(steel: Steelwork, edge: Edge) -> bool:
    x, y = np.diff(steel.road_xy(steel.mesh.points[list(edge)]), axis=0)[0]
    return bool(abs(x) > 5 * abs(y) and abs(x) > 0.9 * _length(steel, edge))


def _rows_to_read(steel: Steelwork, edges: Sequence[Edge], crossings: set[int]) -> list[Edge]:
    """The edges to read in each bay: at its ends, at its middle, and where the mesh is finest."""
    x = {edge: float(steel.road_xy(steel.mesh.points[list(edge)])[:, 0].mean()) for edge in edges}
    nodes = sorted({node for edge in edges for node in edge} & crossings)
    beams = np.sort(steel.road_xy(steel.mesh.points[nodes])[:, 0])
    bays: dict[int, list[Edge]] = defaultdict(list)
    for edge in sorted(edges, key=x.__getitem__):
        bays[int(np.searchsorted(beams, x[edge]))].append(edge)
    rows = []
    for bay in bays.values():
        middle = (x[bay[0]] + x[bay[-1]]) / 2
        nearest_first = sorted(bay, key=lambda edge: abs(x[edge] - middle))
        finest = min(nearest_first, key=lambda edge: round(_length(steel, edge), 3))
        rows += [bay[0], nearest_first[0], finest, bay[-1]]
    return sorted(set(rows), key=x.__getitem__)


def _toes(steel: Steelwork, edge: Edge, rib: int, deck: int) -> Iterator[Spot]:
    """The four toes: under the deck plate on each side of the rib, and on each face of the rib."""
    middle = steel.mesh.points[list(edge)].mean(axis=0)
    _, left, up = steel.mesh.road_axes(middle)
    places = [
        ("deck", shell, -up, (steel.centres[shell] - middle) @ left > 0, rib)
        for shell in steel.edges[edge]
        if steel.role[shell] == "deck"
    ]
    places += [("rib", rib, way * left, way > 0, deck) for way in (1, -1)]
    for plate, shell, facing, is_left, other in places:
        depth = float(np.sign(steel.normals[shell] @ facing))
        toe = middle + _away_from_edge(steel, edge, shell) * steel.thickness[other] / 2
        read = partial(_extrapolated, steel, edge, shell, toe, 3, depth)
        point = toe + depth * steel.normals[shell] * steel.thickness[shell] / 2
        sizes = Sizes(float(steel.thickness[shell]))
        yield Spot(f"{plate} {'left' if is_left else 'right'}", point, read, sizes)


def _away_from_edge(steel: Steelwork, edge: Edge, shell: int) -> Floats:
    """The unit direction that leads from an edge into its shell, square to the edge."""
    first, second = steel.mesh.points[list(edge)]
    way = frames.unit(np.cross(steel.normals[shell], second - first))
    return way * np.sign(way @ (steel.centres[shell] - first))


def _extrapolated(
    steel: Steelwork,
    edge: Edge,
    shell: int,
    point: Floats,
    count: int,
    depth: float = 0.0,
    way: Floats | None = None,
) -> Iterator[ShellReading]:
    """The stress at `point`, from a polynomial through `count` shells that lead away from an edge.

    It acts along `way`, or else square to the edge. `depth` is as for a `ShellReading`.
    """
    way, normal = _away_from_edge(steel, edge, shell) if way is None else way, steel.normals[shell]
    shells = _row_of_shells(steel, edge, shell, count)
    distances = (steel.centres[shells] - point) @ way
    for index, each in enumerate(shells):
        others = np.delete(distances, index)
        weight = float(np.prod(others / (others - distances[index])))
        xi = eta = 0.0
        if not steel.mesh.is_triangle[each] and not depth:
            around = steel.corners[each] - (point + distances[index] * way)
            xi, eta = frames.natural_coordinates(around @ np.array([way, np.cross(normal, way)]).T)
        side = depth * float(np.sign(steel.normals[each] @ normal))
        yield ShellReading(each, weight * np.outer(way, way), side, (xi, eta))


def _row_of_shells(steel: Steelwork, edge: Edge, shell: int, count: int) -> list[int]:
    """Up to `count` shells in a row, as far as the next joint or fold."""
    shells = [shell]
    while len(shells) < count:
        far = [other for other in steel.edges_of(shells[-1]) if set(other).isdisjoint(edge)]
        beyond = [each for other in far for each in steel.edges[other] if each != shells[-1]]
        if len(beyond) != 1 or abs(steel.normals[beyond[0]] @ steel.normals[shell]) < 0.99:
            break
        edge = far[0]
        shells.append(beyond[0])
    return shells
