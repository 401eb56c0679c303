"""How wheels load a model that was made elsewhere."""

from collections import defaultdict
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats
from fe_vbi.basis import Deck
from fe_vbi.bridge.frames import beam_axes, cubic_shapes, unit
from fe_vbi.bridge.gauge import BeamReading, Gauge
from fe_vbi.bridge.imported.long_beams import check_beam_lengths
from fe_vbi.bridge.imported.panels import Member, panel_loading, stations
from fe_vbi.bridge.matrices import scattered
from fe_vbi.bridge.mesh import FREEDOMS, Mesh
from fe_vbi.bridge.structure import Structure

_STEPS, _FEWEST_STEPS = 800, 4  # along a line deck, and along each of its beams
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class EndForces:
    """`weights` (2, 6) on the forces and moments that act on a beam at its two `nodes`."""

    nodes: tuple[int, int]
    weights: Floats


def loaded_structure(mesh: Mesh, gauges: Sequence[Gauge]) -> Structure:
    """The structure of an imported mesh."""
    check_beam_lengths(mesh)
    read = [[end_forces(mesh, r) for r in g.readings if isinstance(r, BeamReading)] for g in gauges]
    deck, motion, direct = loading(mesh, read, mesh.hinges)
    gauges = [replace(gauge, direct=column) for gauge, column in zip(gauges, direct.T, strict=True)]
    return Structure(mesh, tuple(gauges), deck, motion)


def end_forces(mesh: Mesh, reading: BeamReading) -> EndForces:
    """The same reading in the model's axes."""
    first, second = mesh.beams[reading.beam].tolist()
    axes = beam_axes(mesh.points[None, [first, second]], mesh.beam_up[[reading.beam]])[0]
    return EndForces((first, second), (reading.weights.reshape(4, 3) @ axes).reshape(2, FREEDOMS))


def loading(
    mesh: Mesh, read: Sequence[Sequence[EndForces]], hinges: Container[tuple[int, int]] = ()
) -> tuple[Deck, sparse.csr_array, Floats]:
    """The deck, its motion, and what one newton adds directly to each gauge's forces in `read`.

    On a plate a wheel is shared among a cell's nodes. On beams, in a line or in a grillage, it acts
    inside them through their cubic shapes, so that a few long elements still give exact influence
    lines. Each of `hinges` is a beam's end that takes no moment, and then its other end.
    """
    cells = mesh.deck_cells
    beams = {frozenset(pair) for pair in mesh.beams.tolist()}
    on_beam: dict[frozenset[int], list[tuple[int, EndForces]]] = defaultdict(list)
    for column, gauge in enumerate(read):
        for forces in gauge:
            on_beam[frozenset(forces.nodes)].append((column, forces))

    def member(a: int, b: int) -> Member | None:
        if (pair := frozenset((a, b))) not in beams:
            return None
        weights = [(n, f.weights[:: 1 if f.nodes[0] == a else -1]) for n, f in on_beam[pair]]
        chord = mesh.points[b] - mesh.points[a]
        return _member(chord, ((a, b) in hinges, (b, a) in hinges), weights, len(read))

    plates = {frozenset(shell) for shell in mesh.shells.tolist()}
    is_plate = np.array([frozenset(cell) in plates for cell in cells.tolist()], bool)
    sides = np.stack([cells, np.roll(cells, 1, axis=1)], axis=2)[~is_plate]
    if not any(frozenset(pair) in beams for pair in sides.reshape(-1, 2).tolist()):
        plain = Structure.of(mesh)
        return plain.deck, plain.deck_motion, np.zeros((len(plain.deck.points), len(read)))
    if cells.shape[1] == 2:
        return _line_loading(mesh, member, len(read))
    return panel_loading(mesh, member, is_plate.tolist(), len(read))


def _member(
    chord: Floats, hinged: tuple[bool, bool], weights: Sequence[tuple[int, Floats]], gauges: int
) -> Member:
    """A beam that wheels stand on. `weights` are on its end forces, each with its gauge's
    column."""
    release = _release(chord, *hinged)

    def loaded_at(t: Floats) -> tuple[Floats, Floats]:
        shapes, direct = cubic_shapes(t, chord, _UP) @ release, np.zeros((len(t), gauges))
        for column, w in weights:
            direct[:, column] += shapes @ w.ravel() + _as_simple_span(w, chord, t)
        return shapes, direct

    return Member({at for _, w in weights for _, at in _sections_read(w, chord)}, loaded_at)


def _line_loading(
    mesh: Mesh, member: Callable[[int, int], Member | None], gauges: int
) -> tuple[Deck, sparse.csr_array, Floats]:
    cells = mesh.deck_cells
    x = mesh.alignment.to_road(mesh.points[cells, :2])[..., 0]
    cells = np.take_along_axis(cells, np.argsort(x, axis=1), axis=1)
    x, longest_step = np.sort(x, axis=1), float(np.ptp(x)) / _STEPS
    places: list[float] = []
    pieces, shapes, ends, direct = [], [], [], []
    for (a, b), (start, end) in zip(cells.tolist(), x, strict=True):
        # A gap between two beams is crossed as if on a plank.
        beam = member(a, b) or _member(mesh.points[b] - mesh.points[a], (True, True), (), gauges)
        for t in stations(end - start, longest_step, beam.cuts, _FEWEST_STEPS):
            pieces.append(len(places) + np.arange(len(t) - 1))
            places += list(start + t * (end - start))
            ends += [(a, b)] * len(t)
            shape, added = beam.loaded_at(t)
            shapes.append(shape)
            direct.append(added)
    first = np.concatenate(pieces)
    motion = scattered(np.concatenate(shapes), np.array(ends), len(mesh.points))
    y = mesh.alignment.to_road(mesh.points[cells[0, 0], :2])[1]
    points = np.stack([np.round(places, 10), np.full(len(places), y)], axis=1)
    return Deck(points, np.stack([first, first + 1], 1), mesh.alignment), motion, np.vstack(direct)


def _release(chord: Floats, first: bool, second: bool) -> Floats:
    """(12, 12): the movements of a beam's ends from its nodes', where either end may be hinged.

    An end without moment turns by 3/2 of the chord's turn less half of the other end's.
    """
    axis = unit(np.cross(chord, _UP))
    across = np.cross(axis, chord) / (chord @ chord)
    of_chord = np.concatenate([-across, np.zeros(3), across, np.zeros(3)])
    turns = np.zeros((2, 2 * FREEDOMS))
    turns[0, 3:6] = turns[1, 9:] = axis
    release = np.eye(2 * FREEDOMS)
    for end in np.flatnonzero([first, second]):
        turn = of_chord if first and second else 1.5 * of_chord - 0.5 * turns[1 - end]
        release += np.outer(turns[end], turn - turns[end])
    return release


def _sections_read(weights: Floats, chord: Floats) -> list[tuple[float, float]]:
    """The factor on a shear and on a sagging moment, and the fraction along where each is read.

    Weights s(1 − a) and −s·a on the two ends read the force at the fraction a.
    """
    pairs = weights[:, 2], weights[:, 3:] @ unit(np.cross(_UP, chord))
    significant = 1e-9 * np.abs(weights).max()
    return [
        (near - far, float(np.clip(far / (far - near), 0, 1)))
        if abs(near - far) > significant
        else (0.0, 0.0)
        for near, far in pairs
    ]


def _as_simple_span(weights: Floats, chord: Floats, t: Floats) -> Floats:
    """The response of the beam as a simple span to one newton at each of the fractions `t`.

    They must all lie on one side of the section that is read.
    """
    (on_shear, shear_at), (on_moment, at) = _sections_read(weights, chord)
    moment = np.hypot(*chord[:2]) * np.minimum(t, at) * (1 - np.maximum(t, at))
    return on_shear * (shear_at - (t.mean() < shear_at)) + on_moment * moment
