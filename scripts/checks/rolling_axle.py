"""Roll, lift-off and the v·dw/dx term, against equations written out and given to solve_ivp.

A body on one two-wheeled axle crosses a deck that bends and twists. The oracle shares no code
with fe_vbi, and can leave out each of the three effects, to show that a comparison sees it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

from checks import Comparison
from fe_vbi.arrays import Floats
from fe_vbi.basis import Basis, Deck, Geometry, Response
from fe_vbi.interaction import Passage, Solver, cross
from fe_vbi.road import Profile
from fe_vbi.vehicles import Axle, Body, Spring, Vehicle

SPAN, SPEED, START, LANE, HALF_TRACK = 12.0, 24.0, -1.0, 0.5, 1.0
OMEGA, ZETA = 2 * np.pi * np.array([5.0, 8.0]), 0.02
BENDING, TWISTING = 1 / np.sqrt(12e3), 1 / np.sqrt(40e3)  # unit modal mass
BODY, ROLL_INERTIA, WHEEL = 9000.0, 5000.0, 400.0
K_SUSPENSION, C_SUSPENSION, K_TYRE = 1e6, 6e3, 2e6
LOAD = 9.81 * (BODY / 2 + WHEEL)
TIMES = np.linspace(0, (SPAN - START) / SPEED, 600, endpoint=False)
LIMIT = 0.005  # of the peak: half the 1 % asked of a crossing


@dataclass(frozen=True)
class Case:
    """Smooth bumps 3 m long at x = 4 m, of these heights under the two wheels."""

    effect: str
    bumps: tuple[float, float]
    c_tyre: float = 2e3

    def road(self, x: float | Floats) -> tuple[Floats, Floats]:
        phase = 2 * np.pi * np.clip((x - 2.5) / 3, 0, 1)
        height, slope = (1 - np.cos(phase)) / 2, np.pi / 3 * np.sin(phase)
        return np.multiply.outer(self.bumps, height), np.multiply.outer(self.bumps, slope)


CASES = (
    Case("roll", (0.012, -0.006)),
    Case("lift-off", (0.1, 0.1)),
    Case("v·dw/dx", (0.0, 0.0), c_tyre=6e4),
)


def oracle(case: Case, without: str = "") -> tuple[Floats, Floats]:
    """Wheel forces (times, 2) and the deflection at midspan in the lane."""
    sides = np.array([-HALF_TRACK, HALF_TRACK])
    across = np.stack([np.full(2, BENDING), TWISTING * (LANE + sides)], axis=1)

    def contact(t: float, state: Floats) -> tuple[Floats, Floats]:
        x = START + SPEED * t
        inside = 0 <= x <= SPAN
        shape = inside * np.sin(np.pi * x / SPAN) * across
        slope = inside * np.pi / SPAN * np.cos(np.pi * x / SPAN) * across
        q, wheel, q_rate, wheel_rate = state[:2], state[4:6], state[6:8], state[10:]
        r, r_slope = case.road(x)
        w_rate = shape @ q_rate + (without != "v·dw/dx") * SPEED * slope @ q
        force = LOAD + K_TYRE * (r + shape @ q - wheel)
        force += case.c_tyre * (SPEED * r_slope + w_rate - wheel_rate)
        return force if without == "lift-off" else np.maximum(force, 0), shape

    def rates(t: float, state: Floats) -> Floats:
        force, shape = contact(t, state)
        x, v = state[:6], state[6:]
        spring = K_SUSPENSION * (x[4:] - x[2] - sides * x[3])
        spring += C_SUSPENSION * (v[4:] - v[2] - sides * v[3])
        modal = -force @ shape - 2 * ZETA * OMEGA * v[:2] - OMEGA**2 * x[:2]
        body = [spring.sum() / BODY, (without != "roll") * spring @ sides / ROLL_INERTIA]
        return np.concatenate([v, modal, body, (force - LOAD - spring) / WHEEL])

    states = solve_ivp(
        rates, (0, TIMES[-1]), np.zeros(12), t_eval=TIMES, rtol=1e-8, atol=1e-11, max_step=2e-3
    ).y.T
    forces = np.array([contact(t, state)[0] for t, state in zip(TIMES, states, strict=True)])
    return forces, states[:, :2] @ [BENDING, TWISTING * LANE]


def ours(case: Case, solver: Solver | None = None) -> tuple[Floats, Floats]:
    axle = Axle(
        body=1,
        track=2 * HALF_TRACK,
        mass=2 * WHEEL,
        suspension=Spring(k=2 * K_SUSPENSION, c=2 * C_SUSPENSION),
        tyre=Spring(k=2 * K_TYRE, c=2 * case.c_tyre),
    )
    vehicle = Vehicle(bodies=[Body(mass=BODY, roll_inertia=ROLL_INERTIA)], axles=[axle])
    x = np.linspace(-2, SPAN + 2, 3201)
    road = Profile.from_points(x, case.road(x)[0])
    passage = Passage(vehicle, SPEED, LANE, road, start=START)
    crossing = cross(_twisting_deck(), passage, solver or Solver())
    (ride,) = crossing.rides
    forces = np.transpose([np.interp(TIMES, ride.time, force) for force in ride.wheel_forces.T])
    return forces, np.interp(TIMES, crossing.time, crossing.response("deflection"))


def _twisting_deck() -> Basis:
    x, y = (grid.ravel() for grid in np.meshgrid(np.linspace(0, SPAN, 601), [-3, 3], indexing="ij"))
    shapes = np.sin(np.pi * x / SPAN)[:, None] * np.stack([BENDING + 0 * y, TWISTING * y], axis=1)
    cells = 2 * np.arange(600)[:, None] + [0, 2, 3, 1]
    at_midspan = np.array([[BENDING, TWISTING * LANE]])
    nothing = np.empty((0, 3), int)
    return Basis(
        frequencies_hz=OMEGA / (2 * np.pi),
        damping_ratios=np.full(2, ZETA),
        deck=Deck(np.stack([x, y], axis=1), cells),
        deck_shapes=shapes,
        responses=(Response("deflection", "m", (SPAN / 2, LANE, 0.0)),),
        modal_response=at_midspan,
        influence=-shapes / OMEGA**2 @ at_midspan.T,
        geometry=Geometry(np.stack([x, y, 0 * x], axis=1), cells, nothing, nothing[:, :2]),
        mode_shapes=shapes.T[..., None] * [0, 0, 1],
    )


def mismatch(first: tuple[Floats, Floats], second: tuple[Floats, Floats]) -> float:
    """The largest difference in a wheel force or in the deflection, over its peak."""
    return max(np.abs(a - b).max() / np.abs(b).max() for a, b in zip(first, second, strict=True))


def comparisons(shared: Path | None) -> Iterator[Comparison]:
    for case in CASES:
        what = f"A crossing with {case.effect}: wheel forces and deflection"
        yield Comparison(what, "SciPy's solve_ivp", mismatch(ours(case), oracle(case)), LIMIT)
