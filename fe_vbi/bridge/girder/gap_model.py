"""The local model of a web gap: bricks around the end of a pair of connection plates.

x runs along the girder from the plates, y across it, and s into the web from the face of the flange
that they miss. The flange is held. From a section near their end onwards, the plates move sideways
as one rigid body: by v at that section, with the slope φ = dv/ds. The other flange follows them.
So every stress is a row times (v, φ), and one solution serves all gaps of the same sizes.
"""

from dataclasses import dataclass
from functools import cache, lru_cache, reduce

import numpy as np
from scipy import sparse

from fe_vbi.arrays import Floats
from fe_vbi.bridge.girder.product_grid import Line, brick_stiffness, solve_imposed
from fe_vbi.bridge.mesh import Material
from fe_vbi.bridge.point_gauges import HOT_SPOT

_FIRST_BRICK = 0.2  # web thicknesses, at a weld's toe
_GROWTH = 3.5  # from one brick's length to the next
_DEGREE = 3  # of the bricks' shape functions
_SHEAR_FACTOR = 5 / 6


@dataclass(frozen=True)
class GapSizes:
    """The sizes of a web gap, in m. The model runs for one `depth` along the girder, each way."""

    steel: Material
    gap: float
    section: float
    """The s of the plates' rigid section, at which v and φ are imposed."""
    depth: float
    web_thickness: float
    flange_thickness: float
    plate_thickness: float
    plate_width: float
    """The width of each connection plate, from the middle of the web."""


@dataclass(frozen=True, eq=False)
class GapModel:
    """What the bricks give for a unit v (1 m) and a unit φ (1 rad)."""

    stiffness: Floats
    """(2, 2): the force and the moment on the plates, for each unit of v and of φ."""
    hot_spots: dict[str, Floats]
    """(2,) at the "plate" and the "flange" toe: the stress along s, on the face towards +y."""
    concentrations: dict[str, float]
    """At each toe: the hot spot on both faces, for each unit of the web's mean stress along s."""
    levels: Floats
    """The s of each row of nodes."""
    sway: Floats
    """(levels, 2): the movement along y of the web's middle, at x = 0."""


@cache
def gap_model(sizes: GapSizes, fineness: float = 1.0) -> GapModel:
    """Solve a quarter of the gap: about y = 0, bending is antisymmetric and stretch symmetric."""
    t, half_plate = sizes.web_thickness, sizes.plate_thickness / 2
    # The web's moment dies out within a thickness or two of the flange, so a strip of it will do.
    strip = min(t / 2 + sizes.flange_thickness, sizes.plate_width)
    boxes = (
        ((0, sizes.depth), (0, t / 2), (0, sizes.section)),
        ((0, sizes.depth), (0, strip), (-sizes.flange_thickness, 0)),
        ((0, half_plate), (t / 2, sizes.plate_width), (sizes.gap, sizes.section)),
    )
    lines = _grid(sizes, strip, fineness)
    near = sum(brick_stiffness(lines, box, sizes.steel) for box in boxes)
    rest_of_web = ((0, sizes.depth), (0, t / 2), (sizes.section, sizes.depth))
    stiffness = near + brick_stiffness(lines, rest_of_web, sizes.steel)
    x, y, s = (grid.ravel() for grid in np.meshgrid(*(n.nodes for n in lines), indexing="ij"))
    rigid, far = (x <= half_plate) & (s >= sizes.section), s == sizes.depth
    flange = s == -sizes.flange_thickness
    held = flange | rigid | np.array([(x == 0) | (y == 0), far & (y == 0), y == 0])
    sideways = np.column_stack([np.ones_like(s), s - sizes.section]) * (rigid | far)[:, None]
    turning = np.column_stack([0 * y, -y * rigid])
    moves, forces = solve_imposed(
        stiffness, held.ravel(), np.vstack([0 * turning, sideways, turning])
    )
    sway = moves.reshape(3, -1, 2)[1, (x == 0) & (y == 0)]
    # The plates attract the web's vertical stress: stretch all that lies before their section.
    beyond = s >= sizes.section
    held = np.array([flange | (x == 0), flange | (y == 0), flange | beyond])
    stretch = np.concatenate([0 * s, 0 * s, 1.0 * beyond])[:, None]
    stretched, _ = solve_imposed(near, held.ravel(), stretch)
    far_field_stress = _surface_stress(sizes, lines, stretched, sizes.depth / 2, sizes.section / 2)
    concentrations = {
        toe: float(stress[0] / far_field_stress[0])
        for toe, stress in _hot_spots(sizes, lines, stretched).items()
    }
    return GapModel(
        4 * forces, _hot_spots(sizes, lines, moves), concentrations, lines[2].nodes, sway
    )


def _hot_spots(sizes: GapSizes, lines: tuple[Line, ...], moves: Floats) -> dict[str, Floats]:
    """The stress along s at each toe, extrapolated from within the gap."""
    return {
        toe: np.sum(
            [
                weight * _surface_stress(sizes, lines, moves, 0.0, at + step * away)
                for away, weight in HOT_SPOT
            ],
            axis=0,
        )
        for toe, at, step in (
            ("plate", sizes.gap, -sizes.web_thickness),
            ("flange", 0.0, sizes.web_thickness),
        )
    }


def _surface_stress(
    sizes: GapSizes, lines: tuple[Line, ...], moves: Floats, x: float, s: float
) -> Floats:
    """The stress along s on the web's face towards +y, for each column of `moves`."""

    def strain(axis: int) -> Floats:
        point = enumerate(zip(lines, (x, sizes.web_thickness / 2, s), strict=True))
        shapes = (line.shapes(np.array([at]), n == axis)[0] for n, (line, at) in point)
        return reduce(np.kron, shapes) @ np.split(moves, 3)[axis]

    poisson = sizes.steel.poisson
    return sizes.steel.E / (1 - poisson**2) * (strain(2) + poisson * strain(0))


@lru_cache(maxsize=4096)
def shell_stiffness(sizes: GapSizes, x: tuple[float, ...], s: tuple[float, ...]) -> Floats:
    """(2, 2): the stiffness of the same web as shells between the mesh lines `x` and `s`.

    They bend as the bridge's own do: Mindlin plates with Dvorkin and Bathe's shear strains.
    """
    t, poisson = sizes.web_thickness, sizes.steel.poisson
    bending = sizes.steel.E * t**3 / (12 * (1 - poisson**2))
    shear, twisting = _SHEAR_FACTOR * sizes.steel.shear_modulus * t, bending * (1 - poisson) / 2
    along, down = (cache(Line(np.array(edges), 1).integral) for edges in (x, s))

    def both(x_orders: tuple[int, int], s_orders: tuple[int, int]) -> sparse.csr_array:
        return sparse.kron(along(*x_orders), down(*s_orders))

    xx, ss = both((1, 1), (0, 0)), both((0, 0), (1, 1))
    w_x, w_s = -shear * both((1, 0), (0, 0)), -shear * both((0, 0), (1, 0))
    x_x = shear * sparse.kron(along(0, 0, points=1), down(0, 0))
    s_s = shear * sparse.kron(along(0, 0), down(0, 0, points=1))
    x_s = bending * poisson * both((1, 0), (0, 1)) + twisting * both((0, 1), (1, 0))
    blocks = [
        [shear * (xx + ss), w_x, w_s],
        [w_x.T, x_x + bending * xx + twisting * ss, x_s],
        [w_s.T, x_s.T, s_s + bending * ss + twisting * xx],
    ]
    at_x, at_s = (grid.ravel() for grid in np.meshgrid(x, s, indexing="ij"))
    rigid, far = (at_x == 0) & (at_s > sizes.section - 1e-5), at_s == s[-1]
    held = (at_s == s[0]) | np.array([rigid | far, rigid, rigid])
    sideways = np.column_stack([np.ones_like(at_s), at_s - sizes.section]) * (rigid | far)[:, None]
    turning = np.outer(rigid, [0.0, 1.0])
    given = np.vstack([sideways, 0 * turning, turning])
    return solve_imposed(sparse.block_array(blocks, format="csr"), held.ravel(), given)[1]


def _grid(sizes: GapSizes, strip: float, fineness: float) -> tuple[Line, ...]:
    """Bricks that grow away from the toes, and from the plates' corners."""
    t, half_plate = sizes.web_thickness, sizes.plate_thickness / 2

    def graded(start: float, end: float, first: float) -> list[float]:
        length, growth = abs(end - start), _GROWTH ** (1 / fineness)
        steps = first * t / fineness * growth ** np.arange(60)
        inner = start + np.sign(end - start) * steps[steps < length / growth**0.4]
        return [start, *inner, end]

    middle = sizes.gap / 2
    x = [0.0, *graded(half_plate, sizes.depth, 3 * _FIRST_BRICK)]
    y = [
        *graded(t / 2, 0.0, 0.5),
        *graded(t / 2, strip, 0.5),
        *graded(strip, sizes.plate_width, 4.0),
    ]
    s = [
        *graded(0.0, -sizes.flange_thickness, 0.5),
        *graded(0.0, middle, _FIRST_BRICK),
        *graded(sizes.gap, middle, _FIRST_BRICK),
        *graded(sizes.gap, sizes.section, 2 * _FIRST_BRICK),
        *graded(sizes.section, sizes.depth, 10.0),
    ]
    return tuple(Line(np.unique(edges), _DEGREE) for edges in (x, y, s))
