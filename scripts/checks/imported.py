"""A generated bridge, sent out as a mesh or a script and read back in."""

import runpy
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import fe_vbi
from checks import Comparison
from fe_vbi.analysis.basis import build_basis
from fe_vbi.analysis.export import export
from fe_vbi.analysis.lives import locations
from fe_vbi.basis import Basis
from fe_vbi.bridge import Location
from fe_vbi.bridge.imported.drawing import Drawing, Selection
from fe_vbi.bridge.imported.redraw import redraw
from fe_vbi.files.mesh.formats import FORMATS, WRITERS
from fe_vbi.interaction import Passage, cross
from fe_vbi.opensees.library import load_opensees
from fe_vbi.road import Profile
from fe_vbi.vehicles import named_vehicle

SLOW = True
LIMIT = 0.001
BRIDGE = {
    "spans": [12, 14],
    "girders": 3,
    "spacing": 2.5,
    "overhang": 0.8,
    "skew": "20 deg",
    "radius": 150,
    "deck": {"thickness": 0.2},
    "web": {"depth": 0.8, "thickness": 0.012},
    "top_flange": {"width": 0.3, "thickness": 0.02},
    "bottom_flange": {"width": 0.4, "thickness": 0.03},
    "cover_plates": [{"start": 3, "end": 8, "width": 0.3, "thickness": 0.02}],
    "cross_frames": {"spacing": 6, "area": 0.002},
    "bearings": [{"supports": 2, "z": "2000 kN/mm"}],
    "barriers": {"mass": 400},
    "mesh_size": 1.5,
    "modes": 12,
}
DETAILS = [
    {"name": "flange", "girder": 2, "x": 19.0, "face": "bottom"},
    {"name": "web", "girder": 1, "x": 2.0, "at": "web", "quantity": "shear stress"},
    {"name": "strut", "girder": 1, "x": 6.0, "at": "bottom strut"},
]


def shuffled(drawing: Drawing, seed: int) -> Drawing:
    """With nodes and cells in random order, and each shell starting from a random corner."""
    random = np.random.default_rng(seed)
    node, cell = (random.permutation(len(part)) for part in (drawing.points, drawing.cells))
    cells, order = node[drawing.cells], np.argsort(cell)
    for quad in np.flatnonzero(drawing.corners == 4):
        cells[quad] = np.roll(cells[quad], random.integers(4))
    return replace(
        drawing,
        points=drawing.points[np.argsort(node)],
        cells=cells[order],
        corners=drawing.corners[order],
        kinds=drawing.kinds[order],
        groups={k: Selection(node[g.nodes], cell[g.cells]) for k, g in drawing.groups.items()},
    )


def differences(basis: Basis, original: Basis, lane: float = 1.5) -> tuple[float, float]:
    """The largest in any frequency, and in any history under a truck over a rough road."""
    x = np.arange(-600, 80, 0.1)
    road = Profile.from_points(x, 0.003 * np.sin(x) + 0.001 * np.sin(4.3 * x))
    passage = Passage(named_vehicle("HS20-44"), 20.0, lane, road)
    ours, theirs = cross(basis, [passage]), cross(original, [passage])
    both = theirs.time <= ours.time[-1]  # The free vibration may be followed for longer in one.
    errors = []
    for response in basis.responses:
        expected = theirs.response(response.name)[both]
        found = np.interp(theirs.time[both], ours.time, ours.response(response.name))
        errors.append(np.abs(found - expected).max() / np.abs(expected).max())
    return float(np.abs(basis.frequencies_hz / original.frequencies_hz - 1).max()), max(errors)


def through_mesh(bridge: dict[str, Any], places: list[Location], path: Path) -> tuple[Basis, Basis]:
    """The basis after the bridge has been written to `path` and shuffled there, and before."""
    project = fe_vbi.Project(
        bridge=bridge, details=[p.model_dump(exclude_unset=True) for p in places]
    )
    imported = fe_vbi.load(export(project, path)).bridge
    assert project.bridge and imported
    drawing, _ = redraw(project.bridge.structure(locations(project)))
    WRITERS[path.suffix](path, shuffled(drawing, seed=4))
    return build_basis(imported, places), fe_vbi.build_basis(project)


def through_script(
    bridge: dict[str, Any], details: list[dict[str, Any]], path: Path
) -> tuple[Basis, Basis]:
    """The basis of the exported script, and that of the bridge itself."""
    project = fe_vbi.Project(bridge=bridge, details=details)
    return fe_vbi.build_basis(fe_vbi.load(export(project, path))), fe_vbi.build_basis(project)


def against_a_static_solve() -> float:
    """The shipped grillage: the plugin's influence surfaces beside one load solved by OpenSees."""
    ops = load_opensees()
    script = runpy.run_path(str(Path(__file__).parents[2] / "models" / "user_script.py"))
    units = {"length_unit": "m", "force_unit": "kN", "up": "y"}
    basis = fe_vbi.basis_from_opensees(script["deck"], script["gauges"], **units)
    loaded, midspan = script["node"](1, 6), script["midspan"]
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(loaded, 0.0, -0.001, 0.0, 0.0, 0.0, 0.0)  # one newton
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.analyze(1)
    moment = -1000 * ops.eleResponse(midspan, "globalForce")[5]
    expected = [moment / script["gauges"][0]["section_modulus"], ops.nodeDisp(midspan, 2)]
    x, _, z = ops.nodeCoord(loaded)
    ops.wipe()
    return float(np.abs(basis.track(-z).influence_at(np.array([x])) / expected - 1).max())


def comparisons(shared: Path | None) -> Iterator[Comparison]:
    what = "A user's grillage through the plugin: stress and deflection"
    yield Comparison(what, "OpenSees's own static analysis", against_a_static_solve(), 1e-6)
    against = "the generated bridge (curved, skewed, two spans)"
    with tempfile.TemporaryDirectory() as folder:
        routes = {"OpenSeesPy script": through_script(BRIDGE, DETAILS, Path(folder, "bridge.py"))}
        # A mesh knows no girders, so its details are points: those where the others were read.
        flange, web, strut = (r.point for r in routes["OpenSeesPy script"][1].responses[:3])
        places = [
            Location(name="flange", point=flange, group="girder 2 bottom flange", face="bottom"),
            Location(name="web", point=web, group="girder 1 web", quantity="shear stress"),
            Location(name="strut", point=strut),
        ]
        for suffix in (".msh", ".inp", ".bdf", ".vtu"):
            route = f"{FORMATS[suffix].name} mesh, shuffled"
            routes[route] = through_mesh(BRIDGE, places, Path(folder, f"bridge{suffix}"))
    for route, bases in routes.items():
        frequency, history = differences(*bases)
        yield Comparison(f"{route}: 12 frequencies", against, frequency, LIMIT)
        yield Comparison(f"{route}: three stress histories", against, history, LIMIT)
