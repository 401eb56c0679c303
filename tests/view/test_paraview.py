"""A run's ParaView files, read by VTK and compared with the run's own results."""

import os
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import pyvista
from PIL import Image
from scipy.interpolate import interpn

import fe_vbi
from checks.bridges import small_bridge
from fe_vbi import view
from fe_vbi.analysis.basis import build_basis
from fe_vbi.bridge import Location
from tests.view.conftest import NAME
from tests.view.reading import read_vtu


def test_a_mode_warps_as_it_is_and_scales_back_to_the_basis(results, saved):
    mesh, basis = read_vtu(saved / "modes.vtu"), results.basis
    moved = np.linalg.norm(mesh.warp_by_vector().points - mesh.points, axis=1)
    assert mesh.active_vectors_name == "mode_001"
    assert moved.max() == pytest.approx(0.04 * mesh.length, rel=1e-5)
    assert np.array_equal(mesh.field_data["frequencies_hz"], basis.frequencies_hz)
    third = mesh["mode_003"] * mesh.field_data["to_unit_modal_mass"][2]
    np.testing.assert_allclose(third, basis.mode_shapes[2], rtol=1e-6, atol=1e-12)


def test_the_influence_surface_gives_the_static_stress_of_the_wheels(results, saved):
    surface, samples = read_vtu(saved / "influence.vtu"), results.samples
    peak = samples.static[:, 1].argmax()
    wheels = results.crossing.rides[0].passage.vehicle.wheels
    x = 20 * samples.static_time[peak] - wheels.behind
    probes = np.column_stack([x, 0.9 + wheels.lateral, np.full(6, surface.points[0, 2])])
    under = pyvista.PolyData(probes).sample(surface)[f"{NAME} [MPa per kN]"]
    assert under @ wheels.load / 1e3 == pytest.approx(samples.static[peak, 1] / 1e6, rel=1e-5)


def test_a_curved_deck_lies_on_the_top_nodes_of_the_model(tmp_path):
    basis = build_basis(small_bridge(radius=60), [Location(name="a", girder=1, x=6)])
    surface, nodes = read_vtu(view.write_influence(basis, tmp_path)), basis.geometry.points
    gaps = np.linalg.norm(surface.points[:, None] - nodes[nodes[:, 2] == nodes[:, 2].max()], axis=2)
    assert gaps.min(axis=1).max() < 1e-8


def test_each_value_of_the_map_is_on_its_own_element(results, saved):
    mesh, found = read_vtu(saved / "fatigue_map.vtu"), results.map
    shells = mesh.celltypes != pyvista.CellType.LINE
    assert shells.any() and not shells.all()
    np.testing.assert_allclose(mesh.cell_centers().points[shells], found.points[shells], atol=1e-9)
    np.testing.assert_allclose(mesh["stress_range_mpa"], found.max_range / 1e6)
    np.testing.assert_allclose(mesh["damage_per_year"], 1 / found.life_years)
    listed = np.argsort(mesh["hot_spot"])[-len(found.hot_spots) :]
    np.testing.assert_array_equal(listed, found.hot_spots)
    assert (np.diff(mesh["damage_per_passage"][listed]) <= 0).all()


def test_the_series_has_the_deflection_and_the_wheels_of_the_crossing(results, saved):
    crossing, series = results.crossing, pyvista.PVDReader(saved / "crossing.pvd")
    ride, sag = crossing.rides[0], crossing.response("sag")
    assert len(series.time_values) == 9
    for time in series.time_values:
        series.set_active_time_value(time)
        bridge, wheels = series.read()
        # The detail is the mean across the flange, which has three nodes.
        across = np.add(results.basis.responses[0].point, np.outer([-0.15, 0, 0.15], [0, 1, 0]))
        flange = bridge["deflection_mm"][[bridge.find_closest_point(point) for point in across]]
        expected = 1e3 * np.interp(time, crossing.time, sag)
        assert flange @ [0.25, 0.5, 0.25] == pytest.approx(expected, abs=1e-4)
        step = np.abs(ride.time - time).argmin()
        np.testing.assert_allclose(wheels.points[:, 0], ride.wheel_x[step], atol=1e-9)
        np.testing.assert_allclose(wheels.points[:, 1], [-0.2, 2.0] * 3)
        np.testing.assert_allclose(wheels["wheel_force_kn"][:, 2], -ride.wheel_forces[step] / 1e3)
        assert np.isfinite(bridge["stress_mpa"]).sum() == len(results.map.cells) < bridge.n_cells


def test_a_wheel_rides_on_the_deflected_deck(saved):
    bridge, wheels = (
        read_vtu(saved / f"crossing/{part}_0004.vtu") for part in ("bridge", "wheels")
    )
    # VTK 9.5's own sampling misses the cell under one wheel, so the deck's grid is interpolated.
    deck = np.flatnonzero(np.isclose(bridge.points[:, 2], wheels.points[0, 2]))
    x, y = bridge.points[deck, :2].round(9).T
    grid = np.unique(x), np.unique(y)
    sag = bridge["deflection_mm"][deck[np.lexsort((y, x))]].reshape(len(grid[0]), len(grid[1]))
    under = interpn(grid, np.array(sag, float), wheels.points[:, :2])
    assert under.min() < -1
    np.testing.assert_allclose(1e3 * wheels["displacement"][:, 2], under, atol=1e-4)


def part_names(mesh):
    numbers = {int(mesh.field_data[key][0]): key for key in mesh.field_data if "part: " in key}
    return np.array([numbers[number].removeprefix("part: ") for number in mesh["part"]])


def test_every_file_names_the_part_and_girder_of_each_cell(results, saved):
    meshes = {path.name: pyvista.read(path) for path in saved.rglob("*.vtu")}
    assert all({"part", "girder"} <= set(mesh.cell_data) for mesh in meshes.values())
    assert set(part_names(meshes["wheels_0000.vtu"])) == {"wheel"}
    for name in ("modes.vtu", "fatigue_map.vtu"):
        mesh = meshes[name]
        centres, is_web = mesh.cell_centers().points, part_names(mesh) == "web"
        spacing = results.project.bridge.spacing
        assert is_web.any()
        assert centres[is_web, 1] == pytest.approx((mesh["girder"][is_web] - 1) * spacing[0])
    frames = pyvista.read(saved / "crossing" / "frame_0003.vtm")
    assert frames.keys() == ["bridge", "wheels"]


def test_any_crossing_is_written_without_a_map(results, tmp_path):
    def middle_frame(subject, name, **keys):
        view.write_crossing(subject, tmp_path / name, **keys)
        return pyvista.read(tmp_path / name / "crossing" / "bridge_0004.vtu")

    mapped = middle_frame(results.map, "map")
    for name, subject in (("results", replace(results, map=None)), ("crossing", results.crossing)):
        frame = middle_frame(subject, name, frames=len(results.map.frames.time))
        np.testing.assert_allclose(frame["stress_mpa"], mapped["stress_mpa"], atol=1e-3)
    # A basis of unknown origin has only its modes, which give nearly all of the deflection.
    alone = replace(results.crossing, basis=replace(results.basis))
    frame = middle_frame(alone, "modes", frames=len(results.map.frames.time))
    assert "stress_mpa" not in frame.cell_data
    assert frame["deflection_mm"].min() == pytest.approx(mapped["deflection_mm"].min(), rel=0.1)


@pytest.fixture
def display():
    """What names a screen for ParaView: a virtual one, where there is no other."""
    if os.getenv("DISPLAY") or not shutil.which("Xvfb"):
        yield {}
        return
    # Without -noreset it restarts when ParaView's first trial window closes, and refuses the next.
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1600x1000x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield {"DISPLAY": f":{server.stdout.readline().strip()}"}
        server.terminate()


@pytest.mark.skipif(not shutil.which("pvbatch"), reason="ParaView's pvbatch is not installed")
@pytest.mark.parametrize("units", ["SI", pytest.param("US", marks=pytest.mark.slow)])
@pytest.mark.slow
def test_the_script_draws_each_view_in_paraview(results, tmp_path, display, units):
    folder = tmp_path / "it's \"here\" '''"
    fe_vbi.save(fe_vbi.run(results.project.replace(inventory={}, units=units)), folder)
    script = (folder / "view_in_paraview.py").read_text("utf-8")
    assert ("Stress, ksi" in script) == (units == "US") == ("Stress, MPa" not in script)
    clean = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    command = ["pvbatch", str(folder / "view_in_paraview.py")]
    subprocess.run(command, check=True, cwd=tmp_path, env=clean | display, timeout=300)
    for name in ("modes", "crossing", "fatigue_map", "welds"):
        above_bar = np.asarray(Image.open(folder / f"paraview_{name}.png").convert("RGB"))[:650]
        assert (np.ptp(above_bar, axis=2) > 25).mean() > 0.001, name
