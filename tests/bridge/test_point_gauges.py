"""Gauges at a point say so when they cannot give the whole answer."""

from dataclasses import replace

import numpy as np
import pytest

from fe_vbi import BeamBridge, InputError
from fe_vbi.bridge import Location
from fe_vbi.bridge.imported.build import build_mesh
from fe_vbi.bridge.imported.drawing import Drawing, Selection, padded
from fe_vbi.bridge.imported.gauges import mesh_gauge
from fe_vbi.bridge.imported.stated import Bar, Stated
from fe_vbi.bridge.imported.tables import MeshParts
from fe_vbi.bridge.mesh import Material
from fe_vbi.bridge.point_gauges import point_gauge
from fe_vbi.bridge.terms import Term
from fe_vbi.errors import collect_warnings


def test_a_reaction_that_an_offset_spring_shares_is_refused():
    mesh = BeamBridge(spans=10, E=2e11, inertia=0.01, mass=1000).structure([]).mesh
    offset_spring = Term((0,), np.array([[0, 0, 1.0, 0, 0.3, 0]]), 1e8)
    reaction = Location(name="r", quantity="reaction", point=[0, 0, 0])
    assert point_gauge(mesh, reaction).readings
    with pytest.raises(InputError, match="offset spring"):
        point_gauge(replace(mesh, stiffness_terms=(offset_spring,)), reaction)


@pytest.mark.parametrize("drop", [0.0, 0.5])
def test_a_beam_that_its_file_offsets_is_known_to_bend(drop):
    stated = Stated(
        materials={"steel": Material(2e11, 0.3, 7850)},
        sections={0: Bar("girder", "steel", 0.02, 1e-3, 1e-4, 1e-5)},
        offsets={0: np.array([[0, 0, -drop]] * 2)} if drop else {},
    )
    points, groups = np.array([[0, 0, 0], [10.0, 0, 0]]), {"ends": Selection(np.arange(2))}
    cells = padded(np.array([[0, 1]]))
    drawing = Drawing(points, cells, np.array([2]), np.zeros(1, int), groups, stated=stated)
    units = {"length_unit": "m", "force_unit": "N", "up": "z"}
    built = build_mesh(drawing, MeshParts(**units, supports=[{"group": "ends", "fixed": "all"}]))
    with collect_warnings() as warnings:
        mesh_gauge(built.mesh, built.fibres, Location(name="d", point=[5, 0, -drop]))
    assert any("only the axial stress" in warning for warning in warnings) == bool(drop)
