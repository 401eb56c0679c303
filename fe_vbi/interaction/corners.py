"""A stream's trucks, roads and time steps, as the arrays that `corner_loop` reads."""

from typing import NamedTuple

from fe_vbi.arrays import Floats, Ints

# The columns of a wheel's gear, and of a mass's motion.
LOAD, PER_MASS, SPRING_K, SPRING_C, TYRE_K, TYRE_C = range(6)
Z, V, A, ROAD, ROAD_NEXT = range(5)

JUST_OVER_ONE = 1 + 1e-6  # stations short of a road's length: the last place that is read


class Corners(NamedTuple):
    """Every corner, in the order of the trucks."""

    wheels: Ints
    """(corners + 1,): where each one's wheels begin."""
    mass: Floats
    velocity: Floats
    """dx/dt."""
    on_deck: Floats
    """(corners, 2): the times when its first wheel meets the deck, and its last leaves."""
    stations: Ints
    """(corners, 2): the first and the last station of its track."""
    road: Ints
    """Its row of the road's heights."""
    x: Floats
    """(wheels,): at time zero."""
    gear: Floats
    """(wheels, 6)"""


class Roadway(NamedTuple):
    """Wheel paths at even stations, beyond which each keeps its end heights."""

    heights: Floats
    """(paths, stations)"""
    origins: Floats
    """(paths,): the x of the first station."""
    spacing: float
    run_up: float
    """For how many seconds a corner is driven before it meets the deck."""


class State(NamedTuple):
    """Of every wheel and every corner's sprung mass."""

    wheel: Floats
    body: Floats
    joins: Ints
    """The step at which each corner's run-up ends."""
    lifted: Ints
    """1 for each corner that has left the deck's surface."""


class Convoys(NamedTuple):
    """Groups of trucks that keep the deck loaded without a break, in order."""

    corners: Ints
    """(convoys, 2): where its corners begin and end, in the order in which they join."""
    dt: Floats
    steps: Ints
    """(convoys, 2): the step before its first, and its last."""
    rows: Ints
    """(convoys, 3): where its last steps begin in the results, where they end, and where the free
    vibration after them ends."""

    def take(self, some: slice) -> "Convoys":
        """These alone, with their rows counted from 0."""
        rows = self.rows[some]
        return Convoys(self.corners[some], self.dt[some], self.steps[some], rows - rows[0, 0])
