"""The generated shell model, against another model of the same bridge, statics and beam theory."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from checks import Comparison
from checks.bridges import composite_25m, share_of_peak, small_bridge, truck_ranges, worst_ratio
from fe_vbi.analysis.basis import build_basis
from fe_vbi.bridge import Location
from fe_vbi.bridge.beam.table import BeamBridge
from fe_vbi.bridge.girder.table import GirderBridge

SLOW = True
Rectangle = tuple[float, float, float]  # width in steel, height, and the z of its centre


def _separate_model() -> Iterator[Comparison]:
    places = [Location(name=f"{girder}", girder=girder, x=11.25) for girder in (1, 2, 3, 4)]
    basis = build_basis(composite_25m(cover_plates=[]), places)
    what, against = "25 m bridge without cover plates", "A separate model of 105,000 freedoms"
    error = worst_ratio(basis.frequencies_hz[:2], [4.23, 5.75])
    yield Comparison(f"{what}: f₁ and f₂", against, error, 0.03)
    error = worst_ratio(basis.frequencies_hz[3], 14.12)
    yield Comparison(f"{what}: f₄", against, error, 0.03)
    # The third mode bends the bridge across its width, so the cross-frames set it: 26 % more area
    # in their bars raises it by 8 %, and the other three by 0.5 % or less. The separate model's
    # bars and their joints are not recorded, and a sixth more stiffness there would close the gap.
    error = worst_ratio(basis.frequencies_hz[2], 11.53)
    unknown = f"{against}, whose cross-frames, which set this mode, may differ"
    yield Comparison(f"{what}: f₃, bending across the width", unknown, error, 0.06)
    error = worst_ratio(truck_ranges(basis, 2.75), [20.4e6, 20.9e6, 14.3e6, 8.6e6])
    yield Comparison(f"{what}: static stress range in the four girders", against, error, 0.05)


def _mesh_size() -> Iterator[Comparison]:
    places = [
        Location(name="cover plate end", girder=2, x=7.4),
        Location(name="midspan", girder=2, x=12.5),
        Location(name="strut", girder=2, x=10, at="bottom strut"),
    ]
    default, fine = (build_basis(composite_25m(mesh_size=h), places) for h in (None, 0.25))
    what, against = "25 m bridge, default mesh", "Elements of half the size"
    error = worst_ratio(default.frequencies_hz[:7], fine.frequencies_hz[:7])
    yield Comparison(f"{what}: seven frequencies", against, error, 0.01)
    error = worst_ratio(truck_ranges(default, 2.75), truck_ranges(fine, 2.75))
    yield Comparison(f"{what}: stress at the plate end, midspan and a strut", against, error, 0.01)


def _eigen_routes() -> Iterator[Comparison]:
    bridge = small_bridge(
        skew="20 deg",
        radius=80,
        bearings={"supports": 2, "z": 2e9},
        surfacing={"thickness": 0.08},
        cover_plates={"start": 4, "end": 8, "width": 0.25, "thickness": 0.02},
        modes=10,
    )
    places = [Location(name="flange", girder=1, x=5)]
    ours, theirs = (build_basis(bridge.replace(eigen=e), places) for e in ("scipy", "opensees"))
    error = max(
        worst_ratio(ours.frequencies_hz, theirs.frequencies_hz),
        share_of_peak(ours.deck_shapes, theirs.deck_shapes),
        share_of_peak(ours.modal_response.T, theirs.modal_response.T),
    )
    what = "Skewed, curved bridge: ten frequencies, shapes and modal stresses"
    yield Comparison(what, "`ops.eigen` on the whole model", error, 0.001)


def _limits() -> Iterator[Comparison]:
    places = [Location(name=f"{girder}", girder=girder, x=5) for girder in (1, 3)]
    straight = build_basis(small_bridge(spans=[12, 10]), places)
    for what, change in (
        ("skew of 0.001°", {"skew": "0.001 deg"}),
        ("radius of 1000 km", {"radius": 1e6}),
    ):
        basis = build_basis(small_bridge(spans=[12, 10], **change), places)
        error = max(
            worst_ratio(basis.frequencies_hz, straight.frequencies_hz),
            share_of_peak(basis.influence, straight.influence),
        )
        against = "The straight bridge"
        yield Comparison(f"A {what}: frequencies and influence surfaces", against, error, 0.001)


def _reactions() -> Iterator[Comparison]:
    skews = ["30 deg", "10 deg", "-15 deg"]
    bridge = small_bridge(
        spans=[12, 10], skew=skews, radius=-60, bearings={"supports": 2, "z": 1e9}
    )
    places = [
        Location(
            name=f"{x} {girder} {axis}", quantity="reaction", girder=girder, x=x, direction=axis
        )
        for x in (0, 12, 22)
        for girder in (1, 2, 3)
        for axis in "xyz"
    ]
    basis = build_basis(bridge, places)
    points = np.array([response.point for response in basis.responses])
    directions = bridge.structure(places).mesh.road_axes(points[::3]).reshape(-1, 3)
    wheels = basis.deck.alignment.to_plan(basis.deck.points)
    force = basis.influence @ directions - [0, 0, 1]
    moment = basis.influence @ np.cross(points, directions) - wheels @ [[0, -1, 0], [1, 0, 0]]
    error = max(np.abs(force).max(), np.abs(moment).max() / 22)
    what = "Skewed, curved, continuous bridge: forces and moments of all reactions, for any wheel"
    yield Comparison(what, "Equilibrium", error, 1e-4)


def _section(rectangles: list[Rectangle]) -> tuple[float, float]:
    """The second moment of area, and the z of the centroid."""
    width, height, z = np.array(rectangles).T
    centroid = np.average(z, weights=width * height)
    return float((width * height * (height**2 / 12 + (z - centroid) ** 2)).sum()), float(centroid)


def _narrow(composite: bool) -> Iterator[Comparison]:
    """Slender, and with a thick web, since the beam has no shear deformation."""
    bridge = GirderBridge(
        spans=[24, 30, 24],
        girders=1,
        overhang=0.5,
        deck={"thickness": 0.15, "E": 25e9, "composite": composite},
        web={"depth": 0.6, "thickness": 0.02},
        top_flange={"width": 0.3, "thickness": 0.015},
        bottom_flange={"width": 0.3, "thickness": 0.02},
        stiffeners={"spacing": 3, "thickness": 0.01},
        mesh_size=0.35,
        modes=12,
    )
    slab = [(1 / 8, 0.15, -0.075)]
    steel = [(0.3, 0.015, -0.1575), (0.02, 0.6, -0.465), (0.3, 0.02, -0.775)]
    inertia = _section(slab + steel if composite else steel)[0]
    inertia += 0 if composite else _section(slab)[0]
    mass = 2500 * 0.15 + 7850 * (0.0225 + 0.28 * 0.6 * 0.01 / 3)
    beam = BeamBridge(spans=bridge.spans, E=200e9, inertia=inertia, mass=mass)
    places = [Location(name=f"{x}", quantity="moment", x=x) for x in (10, 24, 39)]
    places.append(Location(name="sag", quantity="deflection", x=39))
    shell, line = build_basis(bridge, places), build_basis(beam, places)
    movement = np.abs(shell.mode_shapes).mean(axis=1)
    bending = shell.frequencies_hz[movement[:, 1] < 0.01 * movement[:, 2]][:3]
    what = f"Narrow three-span {'composite' if composite else 'non-composite'} girder"
    error = worst_ratio(bending, line.frequencies_hz[:3])
    yield Comparison(f"{what}: three bending frequencies", "The beam model", error, 0.02)
    x = np.linspace(0, 78, 157)
    error = share_of_peak(shell.track(0).influence_at(x), line.track(0).influence_at(x))
    what += ": influence lines of moment and deflection"
    yield Comparison(what, "The beam model", error, 0.02)


def _nominal_stress() -> Iterator[Comparison]:
    """The shell model shows the stiffer, plated length drawing force into the flange before it."""
    bridge = composite_25m(girders=1, spacing=[], overhang=1.375, cross_frames=None, modes=1)
    places = [Location(name="bare", x=7.4), Location(name="plated", x=12.5, at="cover plate")]
    basis = build_basis(bridge, places)
    bare = [(2.75 * 27.4 / 200, 0.22, -0.11), (0.01, 1.3, -0.90137)]
    bare += [(0.4, 0.03137, z) for z in (-0.235685, -1.567055)]
    plated = [*bare, (0.35, 0.025, -1.59524)]
    stresses = basis.track(0).influence_at(np.array([16.0]))[0]
    for stress, x, rectangles, what, limit in (
        (stresses[0], 7.4, bare, "the bare flange, 100 mm from a cover plate's end", 0.05),
        (stresses[1], 12.5, plated, "the cover plate at midspan", 0.02),
    ):
        inertia, centroid = _section(rectangles)
        expected = x * 9 / 25 * (centroid - rectangles[-1][2]) / inertia
        error = worst_ratio(stress, expected)
        yield Comparison(f"One composite girder: stress in {what}", "M y / I", error, limit)


def comparisons(shared: Path | None) -> Iterator[Comparison]:
    yield from _separate_model()
    yield from _mesh_size()
    yield from _eigen_routes()
    yield from _limits()
    yield from _reactions()
    yield from _narrow(composite=True)
    yield from _narrow(composite=False)
    yield from _nominal_stress()
