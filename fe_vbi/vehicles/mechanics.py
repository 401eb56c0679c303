"""Bodies, hinges and axles to mass, damping and stiffness matrices."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.errors import InputError
from fe_vbi.units import GRAVITY
from fe_vbi.vehicles.load_transfer import inertia_forces
from fe_vbi.vehicles.parts import Axle, Body, Hinge, Spring

_STOP_STIFFNESS = 10  # times the spring's, by default


@dataclass(frozen=True, eq=False)
class Wheels:
    """Each wheel's `axle` (from 0), place, static `load`, and tyre stiffness and damping.

    Wheels are in the order of their axles, the one at the lower y first.
    """

    axle: Ints
    behind: Floats
    lateral: Floats
    load: Floats
    k: Floats
    c: Floats


@dataclass(frozen=True, eq=False)
class Mechanics:
    """M z̈ + C ż + K z = Wᵀ(F − F_static), about static equilibrium on a level road.

    C and K leave out the tyres. W, `wheel_motion`, gives each wheel's upward movement from z, and
    `body_motion` that of each body's centre (or of each axle, where there is no body).
    """

    mass: Floats
    damping: Floats
    stiffness: Floats
    wheel_motion: Floats
    body_motion: Floats
    wheels: Wheels
    body_freedoms: Floats
    """(bodies, 3, n): the bounce, the pitch (nose down) and the roll (+y up) of each, from z."""
    by_acceleration: Floats
    """(n,): the force on z for each m/s² that the vehicle gains along the road."""
    spring_stretch: Floats
    """(springs, n): the extension of each spring that has friction or a bump stop, from z."""
    spring_laws: Floats
    """(springs, 4): the friction in N, the travel in m over which it builds, the travel in m to the
    bump stop, and the stop's stiffness in N/m."""

    @property
    def is_linear(self) -> bool:
        return not len(self.spring_laws)

    @property
    def extra_forces(self) -> Floats:
        """(n, 1 + springs): the force on z for a unit acceleration, and for each spring's unit
        tension."""
        return np.column_stack([self.by_acceleration, -self.spring_stretch.T])

    @property
    def stiffness_on_road(self) -> Floats:
        return self.stiffness + (self.wheel_motion.T * self.wheels.k) @ self.wheel_motion

    @property
    def damping_on_road(self) -> Floats:
        return self.damping + (self.wheel_motion.T * self.wheels.c) @ self.wheel_motion


class _Coordinates:
    """Bounce, pitch and roll of each body, then one coordinate for each wheel with a tyre."""

    def __init__(self, bodies: Sequence[Body], wheel_count: int) -> None:
        self.bodies = bodies
        self.size = 3 * len(bodies) + wheel_count

    def on_body(self, number: int, behind: float, lateral: float = 0.0) -> Floats:
        """The upward movement of a point of a body."""
        body, row = self.bodies[number - 1], np.zeros(self.size)
        row[3 * number - 3 : 3 * number] = (
            1.0,
            behind - body.behind if body.pitch_inertia else 0.0,
            lateral if body.roll_inertia else 0.0,
        )
        return row

    def of_wheel(self, index: int, axle: Axle, lateral: float) -> Floats:
        if axle.body and not axle.suspension:
            return self.on_body(axle.body, axle.behind, lateral)
        row = np.zeros(self.size)
        if axle.tyre:
            row[3 * len(self.bodies) + index] = 1.0
        return row


def assemble(bodies: Sequence[Body], axles: Sequence[Axle], hinges: Sequence[Hinge]) -> Mechanics:
    """The equations of motion, with the static load on each wheel."""
    places = [
        (number, side * axle.track / 2, 0.5 if axle.track else 1.0)
        for number, axle in enumerate(axles)
        for side in ((-1, 1) if axle.track else (0,))
    ]
    wheels = [(axles[number], lateral, share) for number, lateral, share in places]
    on_tyres = np.cumsum([axle.tyre is not None for axle, _, _ in wheels])
    coordinates = _Coordinates(bodies, max(int(on_tyres[-1]), 1))
    wheel_motion = np.array(
        [coordinates.of_wheel(i - 1, *w[:2]) for i, w in zip(on_tyres, wheels, strict=True)]
    )
    wheel_mass = np.array([axle.mass * share for axle, _, share in wheels])
    inertias = np.zeros(coordinates.size)
    inertias[: 3 * len(bodies)] = [
        value or 0.0 for b in bodies for value in (b.mass, b.pitch_inertia, b.roll_inertia)
    ]
    body_motion = np.eye(coordinates.size)[: 3 * len(bodies) : 3]
    mass = np.diag(inertias) + (wheel_motion.T * wheel_mass) @ wheel_motion
    weight = GRAVITY * (body_motion.T @ [b.mass for b in bodies] + wheel_motion.T @ wheel_mass)

    suspensions = [*_suspensions(coordinates, wheels, wheel_motion)]
    springs = [(row, k, c) for row, k, c, _ in suspensions]
    nonlinear = [(row, law) for row, _, _, laws in suspensions for law in laws]
    springs += [(_hinge_gap(coordinates, h), h.spring.k, h.spring.c) for h in hinges if h.spring]
    free = _free_motions(mass, [_hinge_gap(coordinates, h) for h in hinges if not h.spring])
    stretch = np.array([row for row, _, _ in springs]).reshape(-1, coordinates.size) @ free
    stiffness = (stretch.T * [k for _, k, _ in springs]) @ stretch
    damping = (stretch.T * [c for _, _, c in springs]) @ stretch

    axle_of = np.array([number for number, _, _ in places])
    if not bodies:
        carried = [number for number, axle in enumerate(axles) if axle.tyre]
        body_motion = np.array([wheel_motion[axle_of == number].mean(0) for number in carried])
    wheel_motion = wheel_motion @ free
    tyres = np.array([(a.tyre.k * s, a.tyre.c * s) if a.tyre else (0, 0) for a, _, s in wheels])
    k, c = np.ascontiguousarray(tyres.T, dtype=float)
    displacement = _static_displacement(
        stiffness + (wheel_motion.T * k) @ wheel_motion, free.T @ weight
    )
    given = np.array([axle.load * share if axle.load else np.nan for axle, _, share in wheels])
    load = np.where(np.isnan(given), k * (wheel_motion @ displacement), given)
    if load.min() <= 0:
        raise InputError(
            f"axle {axle_of[load.argmin()] + 1} carries no weight, so the vehicle would tip over. "
            "Check the positions of the bodies"
        )
    behind, lateral = np.array([(axle.behind, lateral) for axle, lateral, _ in wheels]).T
    body_freedoms = free[: 3 * len(bodies)].reshape(len(bodies), 3, free.shape[1])
    forces = inertia_forces(bodies, axles, hinges, np.bincount(axle_of, load).astype(float))
    return Mechanics(
        mass=free.T @ mass @ free,
        damping=damping,
        stiffness=stiffness,
        wheel_motion=wheel_motion,
        body_motion=body_motion.reshape(-1, coordinates.size) @ free,
        wheels=Wheels(axle_of, behind, lateral, load, k, c),
        body_freedoms=body_freedoms,
        by_acceleration=np.einsum("bf,bfn->n", forces, body_freedoms[:, :2]),
        spring_stretch=np.array([row for row, _ in nonlinear]).reshape(-1, coordinates.size) @ free,
        spring_laws=np.array([law for _, law in nonlinear]).reshape(-1, 4),
    )


def _suspensions(
    coordinates: _Coordinates, wheels: list[tuple[Axle, float, float]], wheel_motion: Floats
) -> Iterator[tuple[Floats, float, float, list[list[float]]]]:
    """Each spring's stretch, k, c and nonlinear laws.

    A tandem has one spring a side, which feels the mean stretch.
    """
    linked: dict[object, list[tuple[Floats, Spring, float]]] = defaultdict(list)
    for index, (axle, lateral, share) in enumerate(wheels):
        if axle.suspension and axle.body:
            stretch = coordinates.on_body(axle.body, axle.behind, lateral) - wheel_motion[index]
            key = (axle.tandem, np.sign(lateral)) if axle.tandem else index
            linked[key].append((stretch, axle.suspension, share))
    for springs in linked.values():
        yield (
            np.mean([stretch for stretch, _, _ in springs], axis=0),
            sum(spring.k * share for _, spring, share in springs),
            sum(spring.c * share for _, spring, share in springs),
            [_nonlinear_law(spring, share) for _, spring, share in springs if not spring.is_linear],
        )


def _nonlinear_law(spring: Spring, share: float) -> list[float]:
    stop_k = (spring.stop_k or _STOP_STIFFNESS * spring.k) if spring.stop_travel else 0.0
    return [
        spring.friction * share,
        spring.friction_travel,
        spring.stop_travel or 0,
        stop_k * share,
    ]


def _hinge_gap(coordinates: _Coordinates, hinge: Hinge) -> Floats:
    """The row that gives a hinge's vertical opening from the coordinates."""
    first, second = (coordinates.on_body(number, hinge.behind) for number in hinge.bodies)
    return first - second


def _free_motions(mass: Floats, gaps: list[Floats]) -> Floats:
    """Columns that span the coordinates in use and keep every hinge closed."""
    used = np.eye(len(mass))[:, np.diag(mass) > 0]
    if not gaps:
        return used
    _, sizes, directions = np.linalg.svd(np.array(gaps) @ used)
    return used @ directions[np.count_nonzero(sizes > 1e-10) :].T


def _static_displacement(stiffness: Floats, weight: Floats) -> Floats:
    eigenvalues = np.linalg.eigvalsh(stiffness)
    if eigenvalues.size and eigenvalues[0] <= 1e-11 * eigenvalues[-1]:
        raise InputError(
            "a body is free to fall, pitch or roll. To pitch it needs axles or hinges at two "
            "places; to roll, an axle with a track"
        )
    return np.linalg.solve(stiffness, weight).astype(float)
