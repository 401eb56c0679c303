"""The constants of a cross-section from its outline, in a beam's y and z."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.imported.stated import Bar

Rectangle = tuple[float, float, float, float]  # least y, greatest y, least z, greatest z


@dataclass(frozen=True)
class Shape:
    """A cross-section's constants, in the file's units. Second moments are about the centroid."""

    area: float
    zz: float
    """∫z² dA"""
    yy: float
    """∫y² dA"""
    torsion: float
    """St Venant's torsion constant J."""
    yz: float = 0.0
    centroid: tuple[float, float] = (0.0, 0.0)
    fibre_distances: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0)
    """From the centroid to the farthest fibres towards +y, +z, −y and −z; zero if not known."""

    def bar(self, name: str, material: str, shear: Sequence[float] = (0, 0)) -> tuple[Bar, float]:
        """The section in its principal axes, and their angle from these. `shear` is the share of
        the area that takes shear along y and along z."""
        # A plane frame may leave out the inertia that it does not bend with.
        negligible = 1e-8 * (max(self.yy, self.zz) or self.area**2)
        angle, zz, yy = 0.0, self.zz or negligible, self.yy or negligible
        if not min(self.area, yy, zz, yy * zz - self.yz**2) > 0:
            raise ValueError("its area and second moments must be positive")
        moduli = [
            i / c if c > 0 else 0.0 for i, c in zip((yy, zz) * 2, self.fibre_distances, strict=True)
        ]
        if abs(self.yz) > 1e-6 * np.sqrt(yy * zz):
            angle, moduli = float(np.arctan2(2 * self.yz, yy - zz) / 2), [0.0] * 4
            zz, yy = np.linalg.eigvalsh([[yy, self.yz], [self.yz, zz]]).tolist()
        torsion = max(self.torsion, 1e-8 * min(yy, zz))  # A beam must not spin about itself.
        areas = tuple(max(share, 0.0) * self.area for share in shear)
        if not (self.yy or self.zz):
            return Bar.rod(name, material, self.area, self.torsion), 0.0
        return Bar(name, material, self.area, zz, yy, torsion, areas, tuple(moduli)), angle


def of_polygons(polygons: Sequence[Floats], torsion: float) -> Shape:
    """The shape made of outlines (corners, 2) that go anticlockwise and do not overlap."""
    (y, z), (y1, z1) = np.vstack(polygons).T, np.vstack([np.roll(p, -1, 0) for p in polygons]).T
    cross = y * z1 - y1 * z
    area = float(cross.sum() / 2)
    if not area > 0:
        raise ValueError("its sizes leave it no area")
    cy, cz = float(cross @ (y + y1) / 6 / area), float(cross @ (z + z1) / 6 / area)
    yy = cross @ (y * y + y * y1 + y1 * y1) / 12 - area * cy * cy
    zz = cross @ (z * z + z * z1 + z1 * z1) / 12 - area * cz * cz
    yz = cross @ (2 * y * z + y * z1 + y1 * z + 2 * y1 * z1) / 24 - area * cy * cz
    fibre_distances = y.max() - cy, z.max() - cz, cy - y.min(), cz - z.min()
    return Shape(
        area, float(zz), float(yy), torsion, float(yz), (cy, cz), tuple(map(float, fibre_distances))
    )


def of_plates(plates: Sequence[Rectangle], torsion: float | None = None) -> Shape:
    """The shape made of rectangles. By default it is open and thin-walled, with J = Σ b t³ / 3."""
    if any(right < left or top < bottom for left, right, bottom, top in plates):
        raise ValueError("its plates are thicker than its sizes allow")
    plates = [plate for plate in plates if plate[1] > plate[0] and plate[3] > plate[2]]
    if torsion is None:
        sides = [sorted((b - a, d - c)) for a, b, c, d in plates]
        torsion = sum(width * thickness**3 / 3 for thickness, width in sides)
    return of_polygons(
        [np.array([[a, c], [b, c], [b, d], [a, d]]) for a, b, c, d in plates], torsion
    )


def rectangle(along_y: float, along_z: float) -> Shape:
    """A solid rectangle. Its torsion constant J is Roark's approximation."""
    short, long = sorted((along_y, along_z))
    torsion = long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
    return of_plates([(-along_y / 2, along_y / 2, -along_z / 2, along_z / 2)], torsion)


def tube(outer: float, inner: float = 0.0) -> Shape:
    """A round tube or bar, from its radii."""
    inertia = np.pi * (outer**4 - inner**4) / 4
    return Shape(
        np.pi * (outer**2 - inner**2), inertia, inertia, 2 * inertia, fibre_distances=(outer,) * 4
    )


def box(along_y: float, along_z: float, walls: Sequence[float]) -> Shape:
    """A rectangular tube, with J by Bredt's formula. `walls` are the thicknesses towards +y, +z, −y
    and −z."""
    y, z, (right, top, left, bottom) = along_y / 2, along_z / 2, walls
    width, depth = along_y - (left + right) / 2, along_z - (top + bottom) / 2
    perimeter_over_thickness = width / top + width / bottom + depth / left + depth / right
    plates = [(-y, y, z - top, z), (-y, y, -z, bottom - z)]
    plates += [(y - right, y, bottom - z, z - top), (-y, left - y, bottom - z, z - top)]
    return of_plates(plates, 4 * (width * depth) ** 2 / perimeter_over_thickness)


def i_plates(
    depth: float, bottom: Sequence[float], top: Sequence[float], web: float, base: float = 0.0
) -> list[Rectangle]:
    """An I or a T with its web along z, from z = `base`. Flanges are a width and a thickness."""
    low, high = base + bottom[1], base + depth - top[1]
    return [
        (-bottom[0] / 2, bottom[0] / 2, base, low),
        (-web / 2, web / 2, low, high),
        (-top[0] / 2, top[0] / 2, high, base + depth),
    ]


def with_axes_swapped(plates: Sequence[Rectangle]) -> list[Rectangle]:
    """The same rectangles with y and z swapped."""
    return [(c, d, a, b) for a, b, c, d in plates]


def of_walls(path: Floats, thicknesses: Sequence[float]) -> Shape:
    """Thin walls along a `path` (walls + 1, 2). A wall of no thickness only moves on. If the path
    ends where it began, it is one closed cell."""
    polygons, lengths = [], np.linalg.norm(np.diff(path, axis=0), axis=1)
    for start, end, thickness, length in zip(path, path[1:], thicknesses, lengths, strict=False):
        if thickness > 0 and length > 0:
            aside = (end - start)[::-1] * [-1, 1] * thickness / length / 2
            polygons.append(np.array([start - aside, end - aside, end + aside, start + aside]))
    torsion = lengths @ np.power(thicknesses, 3) / 3
    if np.allclose(path[0], path[-1]) and min(thicknesses) > 0:
        enclosed = (path[:-1, 0] @ path[1:, 1] - path[1:, 0] @ path[:-1, 1]) / 2
        torsion = 4 * enclosed**2 / (lengths / thicknesses).sum()
    return of_polygons(polygons, float(torsion))
