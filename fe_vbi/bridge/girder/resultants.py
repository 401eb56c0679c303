"""A girder's bending moment and shear, as integrals of the stress in one row of shells."""

from collections.abc import Iterator

import numpy as np

from fe_vbi.arrays import Floats, Ints
from fe_vbi.bridge.frames import bilinear, shell_axes
from fe_vbi.bridge.gauge import ShellReading
from fe_vbi.bridge.girder.generator import Generated
from fe_vbi.bridge.mesh import Mesh

_GAUSS = (-(3**-0.5), 3**-0.5)


def section_moment(
    generated: Generated, girders: list[int], row: int, weight: float
) -> Iterator[ShellReading]:
    """M = −∫σ (z − z̄) dA over the girders and their share of the deck, about their centroid z̄."""
    mesh = generated.mesh
    shells, shares = _section(generated, girders, row)
    areas = shares * _cut_areas(mesh, shells)
    corners = mesh.points[mesh.shells[shells]]
    sections = (mesh.shell_sections[index] for index in mesh.shell_section[shells])
    moduli = np.array([s.modulus_along or s.material.E for s in sections])
    centroid = np.average(corners[..., 2].mean(axis=1), weights=moduli * areas)
    along = mesh.road_axes(corners.mean(axis=1))[:, 0]
    rise = shell_axes(corners)[:, 2, 2] * mesh.thickness[shells] / 2
    for eta in _GAUSS:
        for depth in _GAUSS:
            z = corners[..., 2] @ bilinear(np.array([0.0, eta])) + depth * rise
            for shell, x, factor in zip(shells, along, (centroid - z) * areas / 4, strict=True):
                yield ShellReading(int(shell), weight * factor * np.outer(x, x), depth, (0.0, eta))


def peak_under_wheel(
    generated: Generated, girders: list[int], station: float, cut: list[tuple[int, float]]
) -> Floats:
    """(deck points,): the moment that is cut off by interpolating between the rows of `cut`.

    A wheel between their centres puts a kink in the moment, whose size statics alone fixes.
    """
    layout, stations = generated.layout, generated.stations
    x, y = generated.structure(()).deck.points.T
    wheel = np.empty(len(x))
    for line in np.unique(y):
        wheel[y == line] = np.interp(x[y == line], layout.x(stations, line), stations)
    if len(cut) == 1:
        return np.zeros(len(x))
    peak = -np.maximum(station - wheel, 0.0)
    for row, share in cut:
        peak += share * np.maximum(stations[row : row + 2].mean() - wheel, 0.0)
    bounds = _tributary_bounds(layout.girder_y)
    low, high = bounds[min(girders)], bounds[max(girders) + 1]
    return peak * (np.sign((y - low).round(6)) + np.sign((high - y).round(6))) / 2


def _tributary_bounds(girder_y: Floats) -> Floats:
    return np.array([-np.inf, *(girder_y[:-1] + girder_y[1:]) / 2, np.inf])


def web_shear(
    generated: Generated, girders: list[int], row: int, weight: float
) -> Iterator[ShellReading]:
    """V = −∫τ dA over the webs, which has the sign of dM/dx."""
    mesh = generated.mesh
    shells = np.concatenate([generated.girders[girder].web.shells[row] for girder in girders])
    axes = mesh.road_axes(mesh.points[mesh.shells[shells]].mean(axis=1))
    for shell, (x, _, z), area in zip(shells, axes, _cut_areas(mesh, shells), strict=True):
        yield ShellReading(int(shell), -weight * area * np.outer(x, z))


def _section(generated: Generated, girders: list[int], row: int) -> tuple[Ints, Floats]:
    """The shells that are cut, and the share of each. The deck is split midway between girders."""
    mesh, girder_y = generated.mesh, generated.layout.girder_y
    shells: list[int] = []
    for girder in (generated.girders[number] for number in girders):
        for strip in (girder.web, *girder.flanges.values(), *girder.cover_plates):
            if row in strip.rows:
                shells += strip.shells[row - strip.first].tolist()
    shares = [1.0] * len(shells)
    bounds = _tributary_bounds(girder_y)
    low, high = bounds[min(girders)], bounds[max(girders) + 1]
    for strip in filter(None, (generated.slab, *generated.barriers)):
        y = mesh.alignment.to_road(mesh.points[strip.nodes[row], :2])[:, 1]
        y += 1e-6 * np.arange(len(y))  # A barrier's shells have no width in plan.
        inside = np.diff(np.clip(y, low, high)) / np.diff(y)
        shells += strip.shells[row][inside > 0].tolist()
        shares += inside[inside > 0].tolist()
    return np.array(shells), np.array(shares)


def _cut_areas(mesh: Mesh, shells: Ints) -> Floats:
    """The area of each shell that is seen along the road."""
    corners = mesh.points[mesh.shells[shells]]
    across = (corners[:, 2:].sum(axis=1) - corners[:, :2].sum(axis=1)) / 2
    along = mesh.road_axes(corners.mean(axis=1))[:, 0]
    slope = np.abs(np.einsum("si,si->s", shell_axes(corners)[:, 2], along))
    width = np.linalg.norm(np.cross(across, along), axis=1)
    return width * mesh.thickness[shells] / np.sqrt(1 - slope**2)
