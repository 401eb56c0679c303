"""The local axes of elements, and positions and shapes within them."""

import numpy as np

from fe_vbi.arrays import Floats

CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])


def unit(vectors: Floats) -> Floats:
    """Vectors (..., 3) scaled to length one."""
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def shell_axes(corners: Floats) -> Floats:
    """(shells, 3, 3) for corners (shells, 4, 3): rows along the first edge, across, and normal."""
    normal = unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))
    across = unit(np.cross(normal, corners[:, 1] - corners[:, 0]))
    return np.stack([np.cross(across, normal), across, normal], axis=1)


def shell_areas(corners: Floats) -> Floats:
    """(shells,) for corners (shells, 4, 3)."""
    normal = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    return np.linalg.norm(normal, axis=1) / 2


def shell_centres(corners: Floats) -> Floats:
    """(shells, 3): the mean of each shell's three or four corners."""
    triangle = (corners[:, 2] == corners[:, 3]).all(axis=1, keepdims=True)
    return np.where(triangle, corners[:, :3].mean(axis=1), corners.mean(axis=1))


def beam_axes(ends: Floats, up: Floats) -> Floats:
    """(beams, 3, 3) for ends (beams, 2, 3): rows along the beam, across it, and towards `up`."""
    along = unit(ends[:, 1] - ends[:, 0])
    across = unit(np.cross(up, along))
    return np.stack([along, across, np.cross(along, across)], axis=1)


def bilinear(natural: Floats) -> Floats:
    """The four shape functions (..., 4) at natural coordinates (..., 2)."""
    return ((1 + natural[..., None, :] * CORNERS) / 2).prod(axis=-1)


def natural_coordinates(outline: Floats) -> Floats:
    """Where the origin lies in a flat quadrilateral (4, 2), each from -1 to 1 inside it."""
    natural = np.zeros(2)
    for _ in range(12):
        slopes = CORNERS / 4 * (1 + natural * CORNERS)[:, ::-1]
        natural -= np.linalg.solve(outline.T @ slopes, bilinear(natural) @ outline)
    return np.clip(natural, -1, 1)


def stress_directions(normals: Floats, road_axes: Floats) -> Floats:
    """(shells, 3): the default direction of stress. It is along the road, or vertical in a plate
    that stands across the road."""
    across_road = np.abs(np.einsum("si,si->s", normals, road_axes[:, 0])) > 0.7
    wanted = np.where(across_road[:, None], road_axes[:, 2], road_axes[:, 0])
    return unit(wanted - normals * np.einsum("si,si->s", wanted, normals)[:, None])


def cubic_shapes(t: Floats, chord: Floats, direction: Floats) -> Floats:
    """(len(t), 12): a beam's movement in a unit `direction` at the fractions `t` of its `chord`.

    It is Hermite's cubic across the beam, and linear along it. `chord` is (3,) or (len(t), 3).
    """
    t, along = t[:, None], unit(chord)
    axial, lever = along * (along @ direction)[..., None], np.cross(chord, direction)
    shapes = []
    for linear, slope in ((1 - t, 1 - t), (t, -t)):
        cubic = linear**2 * (3 - 2 * linear)
        shapes += [linear * axial + cubic * (direction - axial), slope * t * (1 - t) * lever]
    return np.hstack(shapes)
