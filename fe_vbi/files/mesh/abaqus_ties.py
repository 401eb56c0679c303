"""Abaqus's *Tie: each node of one surface follows the nearest point of another."""

import numpy as np
import scipy

from fe_vbi.arrays import Floats
from fe_vbi.bridge import frames
from fe_vbi.bridge.imported.drawing import Kind
from fe_vbi.bridge.imported.stated import Plate
from fe_vbi.bridge.terms import carried
from fe_vbi.files.mesh.abaqus_blocks import Block
from fe_vbi.files.mesh.abaqus_names import Facet, Names, Scope
from fe_vbi.files.mesh.collector import Key
from fe_vbi.files.mesh.recorder import Recorder, rigid_in
from fe_vbi.files.mesh.source import Line

_DEFAULT_TOLERANCE = 0.1  # of a facet's size: Abaqus's default tolerance between surfaces
_CANDIDATES = 12


def read_tie(block: Block, scope: Scope, recorder: Recorder, names: Names) -> None:
    """Tie each node of the first surface that is within the tolerance of the second."""
    freedoms = range(3 if "norotation" in block.parameters else 6)
    given_tolerance = block.line.real(block.parameters.get("positiontolerance", ""))
    for fields, line in block.rows():
        if len(fields) != 2:
            raise line.fault("expected two surfaces")
        followers, leaders = (names.facets(name, scope, line) for name in fields)
        cells = {facet.cell for facet in (*followers, *leaders)}
        if any(recorder.mesh.cells[cell][1] == Kind.UNUSABLE for cell in cells if cell is not None):
            recorder.note(line, "a *Tie to solids is left out with them")
            continue
        nodes = list(dict.fromkeys(node for facet in followers for node in facet.nodes))
        tolerance = given_tolerance
        if "tiednset" in block.parameters:
            chosen = set(names.nodes(block.required("tiednset"), scope, block.line))
            nodes, tolerance = [node for node in nodes if node in chosen], np.inf
        corners = [
            np.array([recorder.mesh.point(n, line) for n in facet.nodes]) for facet in leaders
        ]
        if not given_tolerance and not np.isinf(tolerance):
            tolerance = _default_tolerance(corners)
        tolerance += _half_thickness(recorder, followers) + _half_thickness(recorder, leaders)
        tree = scipy.spatial.KDTree([each.mean(axis=0) for each in corners])
        left_out = 0
        for node in nodes:
            point = recorder.mesh.point(node, line)
            near = np.atleast_1d(tree.query(point, min(_CANDIDATES, len(corners)))[1])
            projections = [_projection(corners[facet], point) for facet in near]
            best = int(np.argmin([distance for distance, _ in projections]))
            distance, shares = projections[best]
            if distance > tolerance:
                left_out += 1
                continue
            arm = point - shares @ corners[near[best]]
            _tie_node(recorder, node, leaders[near[best]].nodes, shares, arm, freedoms, line)
        if left_out == len(nodes):
            raise line.fault(
                "no node of the first surface is near enough to the second to be tied. Give the "
                '*Tie a position tolerance, or link them in the project and set skip = ["*Tie"]'
            )
        if left_out:
            count = f"{left_out:,} of the {len(nodes):,} nodes of {fields[0]}"
            recorder.note(line, f"{count} are beyond the *Tie's tolerance, and are not tied")


def _default_tolerance(leaders: list[Floats]) -> float:
    """A tenth of a typical facet's size or, for a surface of nodes alone, their spacing."""
    size = float(np.median([np.linalg.norm(np.ptp(corners, axis=0)) for corners in leaders]))
    if size or len(leaders) == 1:
        return _DEFAULT_TOLERANCE * size or 1e-9 * float(np.abs(leaders[0]).max())
    points = np.vstack(leaders)
    return float(scipy.spatial.KDTree(points).query(points, 2)[0][:, 1].mean())


def _half_thickness(recorder: Recorder, facets: list[Facet]) -> float:
    """How far the faces of the surface's shells lie from their nodes, at most."""
    cells = [recorder.mesh.cell_index[f.cell] for f in facets if f.cell is not None and f.nodes[2:]]
    distances = [
        plate.thickness / 2 + float(np.linalg.norm(recorder.stated.offsets.get(cell, [0.0])[0]))
        for cell in cells
        if isinstance(plate := recorder.stated.sections.get(cell), Plate)
    ]
    return max(distances, default=0.0)


def _projection(corners: Floats, point: Floats) -> tuple[float, Floats]:
    """The distance from a point to a facet, and the corners' shape functions at the nearest
    point."""
    shares: Floats = np.ones(1)
    if len(corners) == 4 and (corners[2] != corners[3]).any():
        local = (corners - point) @ frames.shell_axes(corners[None])[0].T
        try:
            shares = frames.bilinear(frames.natural_coordinates(local[:, :2]))
        except (np.linalg.LinAlgError, FloatingPointError):  # far outside a distorted facet
            shares = np.full(4, 0.25)
    elif len(corners) > 1:
        along = np.linalg.lstsq((corners[1:] - corners[0]).T, point - corners[0])[0]
        shares = np.maximum([1 - along.sum(), *along], 0)
        shares /= shares.sum()
    return float(np.linalg.norm(point - shares @ corners)), shares


def _tie_node(
    recorder: Recorder,
    node: Key,
    leaders: tuple[Key, ...],
    shares: Floats,
    arm: Floats,
    freedoms: range,
    line: Line,
) -> None:
    if node in leaders:
        return
    if shares.max() > 1 - 1e-6:
        recorder.connect((leaders[shares.argmax()], node), rigid_in(freedoms), line)
        return
    for k in freedoms:
        leader_terms = [
            (n, -s * carried(arm)[k]) for n, s in zip(leaders, shares, strict=True) if s > 1e-9
        ]
        recorder.term([(node, np.eye(6)[k]), *leader_terms], np.inf, line)
