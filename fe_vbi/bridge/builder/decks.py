"""An open deck of sleepers, and masses that lie along a deck."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis import Deck
from fe_vbi.bridge.builder.contacts import PlateLayout
from fe_vbi.bridge.builder.grids import cells
from fe_vbi.bridge.builder.joints import Segment
from fe_vbi.bridge.builder.keys import PartList, RoadAxes
from fe_vbi.bridge.builder.nodes import Nodes
from fe_vbi.bridge.builder.parts import OpenDeck, at_place
from fe_vbi.bridge.builder.polygons import TOUCHING
from fe_vbi.bridge.mesh import FREEDOMS, Mesh
from fe_vbi.errors import InputError


def lever_shares(bearers_y: Floats, y: Floats) -> Floats:
    """(y, bearers): each one's share of a load on rigid sleepers that are hinged over the inner
    bearers and run on past the outer ones."""
    if len(bearers_y) == 1:
        return np.ones((len(y), 1))
    bay = np.clip(np.searchsorted(bearers_y, y) - 1, 0, len(bearers_y) - 2)
    along = ((y - bearers_y[bay]) / np.diff(bearers_y)[bay])[:, None]
    each = np.eye(len(bearers_y))
    return (1 - along) * each[bay] + along * each[bay + 1]


def deck_on(
    mesh: Mesh, bearers: Ints, shares: Floats, x: Floats, y: Floats
) -> tuple[Deck, sparse.csr_array]:
    """The deck with points at `x` (stations, y), and its motion from that of the `bearers`."""
    upward = sparse.eye_array(mesh.held.size, format="csr")[FREEDOMS * bearers.ravel() + 2]
    motion = sparse.kron(sparse.eye_array(len(bearers)), shares, format="csr") @ upward
    points = np.stack(np.broadcast_arrays(x, y), axis=-1).reshape(-1, 2)
    return Deck(points, cells(np.arange(len(points)).reshape(x.shape)), mesh.alignment), motion


def sleepers(
    mesh: Mesh, road: RoadAxes, bearers: Ints, deck: OpenDeck
) -> tuple[Deck, sparse.csr_array]:
    """The open deck on the nodes `bearers` (stations, lines), and its motion."""
    places = road.to_place(mesh.points[bearers[:, 0]])
    lines = np.round(mesh.alignment.to_road(mesh.points[bearers[0], :2])[:, 1], 9)
    y = np.unique([lines[0] - deck.overhang, *lines, lines[-1] + deck.overhang])
    return deck_on(mesh, bearers, lever_shares(lines, y), road.x(places[:, :1].round(9), y), y)


def open_deck_lines(
    nodes: Nodes, parts: PartList, plates: PlateLayout, segments: Sequence[Segment]
) -> Ints | None:
    """The nodes (stations, lines) under the sleepers, in rising y. It adds the deck's mass
    there."""
    if parts.open_deck is None:
        return None
    under: dict[float, dict[int, int]] = {}
    for name in parts.open_deck.on:
        lengths = [
            segment.ends
            for segment in segments
            if segment.member.name == name and _can_bear(segment)
        ]
        for line, chain in zip(plates.swept, nodes.section.chains, strict=False):
            if line.name == name and line.is_level:
                points = nodes.section.points[chain]
                middle = points[np.abs(points[:, 0] - line.ends[:, 0].mean()).argmin()]
                lengths.append(np.array([[line.start, *middle], [line.end, *middle]]))
        if not lengths:
            raise InputError(
                f'The open deck cannot rest on "{name}": it needs a level beam or plate that '
                "runs along the road."
            )
        for ends in lengths:
            for row in nodes.rows(ends[:, 0].min(), ends[:, 0].max()).tolist():
                node = nodes.at(np.array([nodes.stations[row], *ends[0, 1:]]))
                under.setdefault(round(float(ends[0, 1]), 3), {})[row] = node
    if len(under) < 2:
        raise InputError("An open deck needs at least two lines of beams or plates to rest on.")
    rows = range(min(map(min, under.values())), max(map(max, under.values())) + 1)
    for y, line_nodes in under.items():
        if gaps := [row for row in rows if row not in line_nodes]:
            where = at_place(nodes.stations[gaps[0]], y, axes="xy")
            raise InputError(f"The open deck has no support at {where}.")
    bearers = np.array([[under[y][row] for y in sorted(under)] for row in rows])
    for bearer in bearers.T:
        nodes.builder.line_mass(bearer, parts.open_deck.mass / len(under))
    return bearers


def _can_bear(segment: Segment) -> bool:
    return segment.runs_along and not segment.member.section.is_bar


def add_edge_masses(nodes: Nodes, parts: PartList, deck: list[Ints], bearers: Ints | None) -> None:
    """Share each line mass between the lines of the deck's nodes on either side of it."""
    builder = nodes.builder
    for mass in parts.masses:
        covered: list[tuple[float, float]] = []
        for grid in deck if bearers is None else [bearers]:
            y = nodes.road.alignment.to_road(builder.points(grid[0])[:, :2])[:, 1]
            start, end = nodes.road.to_place(builder.points(grid[[0, -1], 0]))[:, 0]
            is_on = bearers is not None or y[0] - TOUCHING <= mass.y <= y[-1] + TOUCHING
            if is_on and not any(a < (start + end) / 2 < b for a, b in covered):
                covered.append((start, end))
                for line, only_here in zip(grid.T, np.eye(len(y)), strict=True):
                    if share := np.interp(mass.y, y, only_here):
                        builder.line_mass(line, share * mass.mass)
        if not covered:
            raise InputError(f"The mass at {at_place(mass.y, axes='y')} is off the deck.")
