"""Modes and influence surfaces, as frozen arrays."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.basis.deck import Deck
from fe_vbi.basis.flexibility import Flexibility
from fe_vbi.basis.track import Track
from fe_vbi.brief import brief_repr
from fe_vbi.errors import InputError
from fe_vbi.inputs import choose

_MOST_TRACKS_KEPT = 512


@dataclass(frozen=True)
class Response:
    """One linear output of the bridge, in its SI `unit`: "Pa", "N", "N m", "m", "m/m" or "rad".

    Tension, sagging and upward movement are positive.
    """

    name: str
    """The name of the detail that it is read at."""
    unit: str
    """The SI unit of its values."""
    point: tuple[float, float, float]
    """Where it is read, in metres in the model's axes."""


@dataclass(frozen=True, eq=False)
class Geometry:
    """The model's nodes and elements, for drawing it. Elements hold indices into `points`."""

    points: Floats
    """(nodes, 3): each node's x, y and z, m."""
    quads: Ints
    """(shells, 4): the corner nodes of each four-sided shell."""
    triangles: Ints
    """(shells, 3): the corner nodes of each three-sided shell."""
    lines: Ints
    """(beams, 2): the end nodes of each beam."""
    part_names: tuple[str, ...] = ()
    """Such as "web" and "deck". It is empty where no part is known."""
    part: Ints | None = None
    """For the quads, then the triangles and the lines: an index into `part_names`."""
    girder: Ints | None = None
    """For the same cells: the girder, counted from 1, or 0 for a cell of none."""


@dataclass(frozen=True, eq=False)
class Basis:
    """A linear bridge, reduced. Modes have unit modal mass, and z is up.

    A response is the exact static effect of the wheel forces plus the dynamic part of each mode
    (the mode-acceleration method): σ = Σ F·influence + Σ modal_response·(q − Q/ω²).
    """

    frequencies_hz: Floats
    """(modes,): the natural frequencies from the lowest up, Hz."""
    damping_ratios: Floats
    """(modes,): fractions of critical damping."""
    deck: Deck
    """Where wheels can stand."""
    deck_shapes: Floats
    """(deck points, modes): upward movement, 1/√kg."""
    responses: tuple[Response, ...]
    """One for each detail, in order, and then any midspan deflection."""
    modal_response: Floats
    """(responses, modes): each response in each mode shape."""
    influence: Floats
    """(deck points, responses): each response to one newton acting downwards at the point."""
    geometry: Geometry
    """The whole model's nodes and elements, for drawing it."""
    mode_shapes: Floats
    """(modes, geometry points, 3): translations, 1/√kg."""
    warnings: tuple[str, ...] = ()
    """Doubts about the model. Every result repeats them."""
    damping_coupling: Floats | None = None
    """(modes, modes), 1/s: the damping between modes that dashpots give. Its diagonal is zero,
    since that is in `damping_ratios`. None without dashpots."""
    dashpots: Floats | None = None
    """(modes, modes), 1/s: the dashpots' share of `damping_matrix`, or None."""
    support_lines: tuple[Floats, ...] = ()
    """For each support in order, the x and y (bearings, 2) of its bearings, m."""
    flexibility: Flexibility | None = field(default=None, repr=False)
    """The deck's static flexibility, which is solved only where it is asked for."""
    _tracks: dict[float, Track] = field(default_factory=dict, init=False, repr=False)

    def __repr__(self) -> str:
        return brief_repr(self)

    @cached_property
    def omega(self) -> Floats:
        """Circular frequencies, rad/s."""
        return 2 * np.pi * self.frequencies_hz

    @property
    def damping_matrix(self) -> Floats:
        """(modes, modes), 1/s: C in q̈ + C·q̇ + ω²·q = Q."""
        own = np.diag(2 * self.damping_ratios * self.omega)
        return own if self.damping_coupling is None else own + self.damping_coupling

    def index(self, name: str) -> int:
        """The column of the response called `name`."""
        names = [response.name for response in self.responses]
        return names.index(choose(name, names, "response"))

    def track(self, y: float) -> Track:
        """What a wheel meets at offset `y`."""
        key = 0.0 if self.deck.is_beam else round(float(y), 9)
        track = self._tracks.get(key)
        if track is None:
            if len(self._tracks) >= _MOST_TRACKS_KEPT:
                self._tracks.clear()
            x, shares = self.deck.wheel_line(key)
            track = Track(x, shares @ self.deck_shapes, shares @ self.influence)
            self._tracks[key] = track
        return track

    def with_damping(self, matrix: Floats) -> "Basis":
        """The same bridge with this `damping_matrix`."""
        own = matrix.diagonal()
        ratios, coupling = own / (2 * self.omega), matrix - np.diag(own)
        return replace(self, damping_ratios=ratios, damping_coupling=coupling)

    def with_own_damping(self, ratios: Floats) -> "Basis":
        """The same bridge with these ratios in place of its own damping. Dashpots are kept."""
        if self.dashpots is None:
            return replace(self, damping_ratios=ratios)
        return self.with_damping(self.dashpots + np.diag(2 * ratios * self.omega))

    def with_modes(self, count: int) -> "Basis":
        """The same bridge with only its lowest `count` modes."""
        if not 1 <= count <= len(self.frequencies_hz):
            raise InputError(f"Cannot keep {count} of {len(self.frequencies_hz)} modes.")
        coupling = self.damping_coupling
        return replace(
            self,
            damping_coupling=None if coupling is None else coupling[:count, :count],
            dashpots=None if self.dashpots is None else self.dashpots[:count, :count],
            frequencies_hz=self.frequencies_hz[:count],
            damping_ratios=self.damping_ratios[:count],
            deck_shapes=np.ascontiguousarray(self.deck_shapes[:, :count]),
            modal_response=np.ascontiguousarray(self.modal_response[:, :count]),
            mode_shapes=self.mode_shapes[:count],
        )
