"""The element field of a user's OpenSees model, whose sections come from its matrices."""

import numpy as np
import pytest
from scipy import sparse

import fe_vbi
from checks.bridges import small_bridge
from fe_vbi.analysis.basis import build_basis
from fe_vbi.analysis.element_field import element_field, why_no_model
from fe_vbi.errors import collect_warnings
from fe_vbi.opensees.plugin.gauges import Instruments
from fe_vbi.opensees.plugin.structure import LiveBridge
from fe_vbi.project.bridge import bridge_table


def field_of(bridge):
    with collect_warnings() as warnings:
        basis = build_basis(bridge)
        return basis, element_field(bridge, (), basis), " ".join(warnings)


def live(deck, gauges=(), **units):
    return LiveBridge(instruments=Instruments(deck=deck, gauges=gauges), up="y", **units)


def unit_loads(basis, points):
    return sparse.eye_array(len(basis.deck.points), format="csr")[points]


@pytest.mark.slow
def test_an_exported_bridge_has_the_field_of_the_original(tmp_path):
    bridge = small_bridge(mesh_size=1.5)
    script = fe_vbi.load(fe_vbi.export(fe_vbi.Project(bridge=bridge), tmp_path / "b.py")).bridge
    (basis, ours, _), (_, theirs, _) = field_of(bridge), field_of(script)
    assert np.array_equal(ours.readings.cell, theirs.readings.cell)
    assert ours.readings.face == theirs.readings.face
    mesh = ours.structure.mesh
    np.testing.assert_allclose(theirs.structure.mesh.thickness, mesh.thickness, rtol=1e-6)
    loads = unit_loads(basis, [len(basis.deck.points) // 2])
    for found, expected in zip(
        (*theirs.static(loads), theirs.modal_stress[0]),
        (*ours.static(loads), ours.modal_stress[0]),
        strict=True,
    ):
        np.testing.assert_allclose(found, expected, atol=1e-4 * np.abs(expected).max())


@pytest.mark.parametrize("kind", ["ShellMITC4", "ShellDKGQ", "ASDShellT3"])
def test_a_plate_strip_in_millimetres_bends_as_a_beam(kind):
    ops = fe_vbi.load_opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, 210e3, 0.0, 60.0, 7.85e-9)
    for node in range(18):
        ops.node(node, 500.0 * (node // 2), 0.0, -500.0 * (node % 2))
    for node in (0, 1, 16, 17):
        ops.fix(node, 1, 1, 1, 1, 1, 0)
    for a in range(0, 16, 2):
        cells = (
            [(a, a + 2, a + 3), (a, a + 3, a + 1)] if "T3" in kind else [(a, a + 2, a + 3, a + 1)]
        )
        for number, cell in enumerate(cells):
            ops.element(kind, a + number, *cell, 1)
    basis, field, _ = field_of(live(range(18), length_unit="mm", force_unit="N"))
    section = field.structure.mesh.shell_sections[3]
    assert (section.material.E, section.thickness) == pytest.approx((210e9, 0.06))
    middle = np.flatnonzero(basis.deck.points[:, 0] == 2)
    stress = field.static(unit_loads(basis, middle))[0].mean(axis=0)
    readings = field.readings
    soffit = (np.array(readings.face) == "bottom") & (readings.direction[:, 0] ** 2 > 0.5)
    third = soffit & (np.abs(readings.point[:, 0] - 1.25) < 0.25)
    assert stress[third].mean() == pytest.approx(0.5 * 1.25 / (0.5 * 0.06**2 / 6), rel=1e-4)


def test_a_gauges_section_modulus_serves_each_beam_of_its_section():
    ops = fe_vbi.load_opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for node in range(5):
        ops.node(node, 5.0 * node, 0.0)
    for beam, inertia in enumerate([0.04, 0.04, 0.04, 0.03]):
        ops.element("elasticBeamColumn", beam, beam, beam + 1, 0.3, 200e6, inertia, 1, "-mass", 6.0)
    ops.fix(0, 1, 1, 0)
    ops.fix(4, 0, 1, 0)
    gauge = {"name": "flange", "element": 0, "node": 1, "section_modulus": 0.05}
    basis, field, said = field_of(live(range(5), [gauge], length_unit="m", force_unit="kN"))
    assert "axial stress alone, without bending, in 1 of 4" in said
    points = np.arange(0, len(basis.deck.points), 37)
    load, x = basis.deck.points[points, :1], field.readings.point[:6, 0]
    moment = np.minimum(load, x) * (20 - np.maximum(load, x)) / 20
    assert x.tolist() == [0, 5, 5, 10, 10, 15]
    stress = field.static(unit_loads(basis, points))[0]
    np.testing.assert_allclose(stress[:, :6], moment / 0.05, atol=1e-6)


def test_a_truss_gives_the_stress_in_its_steel_bars():
    ops = fe_vbi.load_opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    ops.uniaxialMaterial("Elastic", 1, 200e9)
    ops.uniaxialMaterial("Elastic", 2, 12e9)
    ops.section("Elastic", 1, 2e13, 0.01, 1.0)  # as stiff as a rigid link
    for node, point in enumerate([(0, 0), (4, 0), (8, 0), (4, 3)]):
        ops.node(node, *map(float, point), "-mass", 1e3, 1e3)
    ops.fix(0, 1, 1)
    ops.fix(2, 0, 1)
    for bar, (a, b, material) in enumerate([(0, 1, 1), (1, 3, 1), (0, 3, 1), (2, 3, 2)]):
        ops.element("Truss", bar, a, b, 0.002, material)
    ops.element("TrussSection", 4, 1, 2, 1)
    basis, field, said = field_of(live([0, 1, 2], length_unit="m", force_unit="N"))
    assert "1 of the model's shells and members are left out" in said
    stress = field.static(unit_loads(basis, [1]))[0][0]
    assert stress * 0.002 == pytest.approx([2 / 3, 1, -5 / 6])


def test_influence_lines_say_why_they_have_none():
    bridge = bridge_table({"type": "influence", "file": "lines.csv"})
    assert why_no_model(small_bridge()) is None
    with pytest.raises(fe_vbi.InputError, match=why_no_model(bridge)):
        bridge.structure(())
