"""Numerical settings of a crossing, and the choice of its time step."""

import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from fe_vbi.basis import Basis
from fe_vbi.inputs import Measure, Table, one_of
from fe_vbi.interaction.passage import Passage
from fe_vbi.interaction.vehicle_modes import vehicle_modes

_STEPS_PER_PERIOD = 40  # of the vehicle's highest mode and the bridge's lowest
_STEPS_PER_ROAD_WAVE = 12
_LONGEST_TRAVEL = 0.02  # m in a step, so that the peak of an influence line is not stepped over
_LEAST_STEPS_ON_DECK = 500
_CONTACT_RADIANS = 0.25  # in a step, of the tyres bouncing on the deck's own mass
_MONOLITHIC_REFINEMENT = 4  # Newmark's rule lengthens periods, which the other schemes do not


class Solver(Table):
    """How a crossing is solved. The defaults suit nearly every bridge."""

    scheme: Annotated[str, one_of("step-wise", "whole-history", "monolithic")] = "step-wise"
    """Iterate within each time step, iterate over whole crossings, or solve the joined system."""
    time_step: Annotated[float, Measure("s", 1e-7, 0.1, "1 ms")] | None = None
    """The length of a step, s. By default it is chosen from the vehicle, road and bridge."""
    tolerance: Annotated[float, Measure("", 1e-13, 0.01, "0.001 %")] = 1e-5
    """Iteration ends when no wheel force changes by more than this share of its static load."""
    max_iterations: Annotated[int, Field(ge=1, le=10_000)] = 100
    """Iterations of a step, or passes of a whole crossing, before giving up with an error."""
    # Saved crossings are named by the table's repr, and this key changes none of them.
    sensitivity: bool = Field(default=True, repr=False)
    """Whether `run` also tries other bearings, a finer mesh, more modes and a cracked slab, and
    says how far the governing lives move. It is on by default."""


def choose_time_step(basis: Basis, passages: Sequence[Passage], scheme: str = "step-wise") -> float:
    """The longest step that resolves every vehicle, its road, the bridge and their contact."""
    start, end = basis.deck.extent
    travel = min(_LONGEST_TRAVEL, (end - start) / _LEAST_STEPS_ON_DECK)
    rates = [_STEPS_PER_PERIOD * float(f) for f in basis.frequencies_hz[:1]]
    for passage in passages:
        wheels = passage.vehicle.wheels
        mobility = [track.mobility for track in passage.tracks(basis)]
        wave = passage.road.shortest_wave if passage.road else math.inf
        speed = passage.top_speed(basis)
        rates += [
            speed / travel,
            speed * _STEPS_PER_ROAD_WAVE / wave,
            _STEPS_PER_PERIOD * vehicle_modes(passage.vehicle.mechanics).highest_hz,
            math.sqrt(wheels.k @ mobility) / _CONTACT_RADIANS,
            float(wheels.c @ mobility) / _CONTACT_RADIANS,
        ]
    return 1 / max(rates) / (_MONOLITHIC_REFINEMENT if scheme == "monolithic" else 1)
