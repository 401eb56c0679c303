"""The bridge as wheels on rails load it: the track spreads each wheel's force along the deck."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis, Deck

Centres = float | Sequence[float]  # the y of each track
_POINTS_PER_SPREAD = 16
_REACH = round(3 * np.pi * _POINTS_PER_SPREAD)  # points to each side: 10⁻⁴ of the force is left


def on_rails(basis: Basis, centres: Centres, rail_spacing: float, spread: float) -> Basis:
    """The same bridge with a deck of two rails a track, each a beam on an elastic foundation.

    A wheel's force reaches the deck as p(s) = e^(−|s|/ℓ)·(cos s/ℓ + sin |s|/ℓ) / 2ℓ (Zimmermann),
    where ℓ = `spread` = (4EI/k)^¼. That lowers the peak of a midspan moment's influence line by
    ℓ/L, and lengthens its base, as Grundy and Chitty (1990) measured.
    """
    if spread == 0:
        return basis
    x, rails = _stations(basis.deck, spread), _rail_offsets(basis.deck, centres, rail_spacing)
    tracks = [basis.track(y) for y in rails]
    values = np.vstack([_spread(t.x, np.hstack([t.shapes, t.influence]), x) for t in tracks])
    corners = [0, 1] if basis.deck.is_beam else [0, 1, len(x) + 1, len(x)]
    firsts = np.arange(len(rails) * len(x)).reshape(-1, len(x))[::2, :-1].reshape(-1, 1)
    points = np.stack([np.tile(x, len(rails)), np.repeat(rails, len(x))], axis=1)
    modes = len(basis.frequencies_hz)
    return replace(
        basis,
        deck=Deck(points, firsts + corners, basis.deck.alignment),
        deck_shapes=np.ascontiguousarray(values[:, :modes]),
        influence=np.ascontiguousarray(values[:, modes:]),
    )


def onto_deck(deck: Deck, centres: Centres, rail_spacing: float, spread: float) -> sparse.csr_array:
    """(points of the rails, points of the deck): how the track passes a wheel's force down."""
    blocks = []
    for y in _rail_offsets(deck, centres, rail_spacing):
        places, shares = deck.wheel_line(round(y, 9))
        loaded = np.unique(shares.indices)
        smooth = _spread(places, shares[:, loaded].toarray(), _stations(deck, spread))
        blocks.append(sparse.csr_array(smooth) @ sparse.eye_array(len(deck.points)).tocsr()[loaded])
    return sparse.vstack(blocks, format="csr")


def _rail_offsets(deck: Deck, centres: Centres, rail_spacing: float) -> list[float]:
    rails = np.add.outer(np.atleast_1d(centres), [-rail_spacing / 2, rail_spacing / 2])
    return [0.0] if deck.is_beam else rails.ravel().tolist()


def _stations(deck: Deck, spread: float) -> Floats:
    (start, end), dx = deck.extent, spread / _POINTS_PER_SPREAD
    half = int(np.ceil((end - start) / (2 * dx))) + _REACH
    return (start + end) / 2 + dx * np.arange(-half, half + 1)


def _spread(places: Floats, values: Floats, x: Floats) -> Floats:
    """Columns that are linear between `places`, smoothed by the track's spread at each
    station `x`."""
    s = np.abs(np.arange(-_REACH, _REACH + 1)) / _POINTS_PER_SPREAD
    shares = np.exp(-s) * (np.cos(s) + np.sin(s))
    means = _cell_means(places, values, x, (x[-1] - x[0]) / (len(x) - 1))
    return np.stack([np.convolve(each, shares / shares.sum(), "same") for each in means.T], axis=1)


def _cell_means(places: Floats, values: Floats, x: Floats, dx: float) -> Floats:
    """The exact mean of each column over `dx` about each `x`, jumps included."""
    lengths = np.diff(places)[:, None]
    areas = np.cumsum(lengths * (values[1:] + values[:-1]) / 2, axis=0)
    areas = np.vstack([np.zeros(values.shape[1]), areas])
    edges = np.append(x - dx / 2, x[-1] + dx / 2).clip(places[0], places[-1])
    left = np.minimum(np.searchsorted(places, edges, side="right") - 1, len(places) - 2)
    into = (edges - places[left])[:, None]
    slope = (values[left + 1] - values[left]) / np.maximum(lengths[left], 1e-12)
    return np.diff(areas[left] + into * (values[left] + slope * into / 2), axis=0) / dx
