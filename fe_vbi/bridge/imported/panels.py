"""How a wheel on a grillage's panel bends the beams around it.

The lever rule takes a wheel to two opposite sides of its panel. Where a side is a beam, the load
acts inside it, as on a line of beams, and does not jump to its nodes. The nearer pair of sides has
its whole share; the share of the other pair fades with the square of the ratio of the distances.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats
from fe_vbi.basis import Deck
from fe_vbi.bridge.builder.grids import cells as grid_cells
from fe_vbi.bridge.matrices import scattered
from fe_vbi.bridge.mesh import FREEDOMS, Mesh

_STEP = 0.15  # m between the places of a wheel along a beam
_MOST_STEPS = 24  # along one side
_MOST_POINTS = 100_000  # beyond which the steps are lengthened
# The corners at the ends of each side: two along the panel's first direction, two along its second.
_SIDES = ((0, 1), (3, 2), (0, 3), (1, 2))


class Member(NamedTuple):
    """A beam that wheels may stand on, from one of its nodes to the other."""

    cuts: set[float]
    """The fractions of its length at which it is read."""
    loaded_at: Callable[[Floats], tuple[Floats, Floats]]
    """For fractions between two cuts: its shapes (t, 12), and the direct terms (t, gauges)."""


def stations(length: float, step: float, cuts: set[float], fewest: int) -> list[Floats]:
    """Fractions of a length, in a run for each stretch between cuts."""
    steps = max(fewest, int(np.ceil(length / step)))
    bounds = np.unique(np.round([0.0, 1.0, *cuts], 6))
    return [np.linspace(a, b, int(np.ceil(steps * (b - a))) + 1) for a, b in pairwise(bounds)]


def panel_loading(
    mesh: Mesh, member: Callable[[int, int], Member | None], is_plate: Sequence[bool], gauges: int
) -> tuple[Deck, sparse.csr_array, Floats]:
    """The deck, its motion and the direct terms. A plate spreads a wheel by itself."""
    cells = mesh.deck_cells
    most_steps = int(np.clip(np.sqrt(_MOST_POINTS / len(cells)) - 1, 4, _MOST_STEPS))
    points, quads, rows, nodes, direct, count = [], [], [], [], [], 0
    for cell, plate in zip(cells.tolist(), is_plate, strict=True):
        corners = mesh.points[cell]
        road = mesh.alignment.to_road(corners[:, :2])
        sides = [None if plate else member(cell[a], cell[b]) for a, b in _SIDES]
        lengths = np.array([np.linalg.norm(corners[b] - corners[a]) for a, b in _SIDES])
        sizes = lengths.reshape(2, 2).max(axis=1)
        runs = [
            stations(size, max(_STEP, size / most_steps), set().union(*(s.cuts for s in pair)), 2)
            if (pair := [side for side in both if side])
            else [np.array([0.0, 1.0])]
            for size, both in zip(sizes, (sides[:2], sides[2:]), strict=True)
        ]
        for u in runs[0]:
            for v in runs[1]:
                shares, motion, added = _patch(u, v, sides, sizes, gauges)
                points.append(shares @ road)
                quads.append(grid_cells(count + np.arange(len(motion)).reshape(len(u), len(v))))
                rows.append(motion)
                nodes.append(np.tile(cell, (len(motion), 1)))
                direct.append(added)
                count += len(motion)
    deck = Deck(np.round(np.vstack(points), 10), np.vstack(quads), mesh.alignment)
    return deck, scattered(np.vstack(rows), np.vstack(nodes), len(mesh.points)), np.vstack(direct)


def _patch(
    u: Floats, v: Floats, sides: Sequence[Member | None], sizes: Floats, gauges: int
) -> tuple[Floats, Floats, Floats]:
    """At each point of a grid: the corners' lever shares, the motion (24), and the direct terms."""
    along = np.meshgrid(u, v, indexing="ij")
    s, t = (each.ravel() for each in along)
    shares = np.stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t], axis=1)
    motion, direct = np.zeros((len(s), 4, FREEDOMS)), np.zeros((len(s), gauges))
    motion[:, :, 2] = shares
    levers = np.array([1 - t, t, 1 - s, s])
    distances = (1 - levers) * np.repeat(sizes[::-1], 2)[:, None] + 1e-12
    distances[[side is None for side in sides]] = np.inf
    nearest = distances.reshape(2, 2, -1).min(axis=1)
    indices = np.indices((len(u), len(v))).reshape(2, -1)
    for number, (side, ends) in enumerate(zip(sides, _SIDES, strict=True)):
        if side is None:
            continue
        way, fractions = number // 2, (u, v)[number // 2]
        shapes, added = side.loaded_at(fractions)
        beyond_lever = shapes.reshape(-1, 2, FREEDOMS).copy()
        beyond_lever[:, :, 2] -= np.stack([1 - fractions, fractions], axis=1)
        weight = levers[number] * np.minimum(nearest[1 - way] / nearest[way], 1.0) ** 2
        motion[:, ends] += weight[:, None, None] * beyond_lever[indices[way]]
        direct += weight[:, None] * added[indices[way]]
    return shares, motion.reshape(len(s), -1), direct
