"""The restraints, springs, links and constraints of a SAP2000 file."""

from collections import defaultdict

import numpy as np
import scipy

from fe_vbi.arrays import Floats
from fe_vbi.bridge.terms import carried, in_axes
from fe_vbi.files.mesh.collector import not_read_message
from fe_vbi.files.mesh.recorder import (
    ALL_FREEDOMS,
    GLOBAL_AXES,
    axes_along,
    refusing_bad_numbers,
    rigid_in,
)
from fe_vbi.files.mesh.sap_model import Model
from fe_vbi.files.mesh.sap_tables import FREEDOMS, GLOBAL_FREEDOMS, Row

# With the constraint's own axis as x: the freedoms that it ties.
_ABOUT_AXIS = {"DIAPHRAGM": (1, 2, 3), "PLATE": (0, 4, 5), "ROD": (0,), "BEAM": (1, 2, 4, 5)}


def read_supports(model: Model) -> None:
    recorder, tables = model.recorder, model.tables
    for row in tables["JOINT RESTRAINT ASSIGNMENTS"]:
        if (joint := row.required("Joint")) in model.mesh.nodes:
            recorder.restrain(
                joint, row.chosen(FREEDOMS), row.line, model.joint_axes(joint, row.line)
            )
    for row in tables["ACTIVE DEGREES OF FREEDOM"]:
        inactive = [k for k in ALL_FREEDOMS if not row.yes(GLOBAL_FREEDOMS[k], blank=True)]
        for node in model.mesh.nodes if inactive else ():
            recorder.restrain(node, inactive, row.line)
    for row in tables["JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED"]:
        joint = row.required("Joint")
        axes = model.joint_axes(joint, row.line, row["CoordSys"] or "local")
        recorder.connect((None, joint), row.reals(*FREEDOMS), row.line, axes)
    for kind in ("frame", "area"):
        for row in tables[f"{kind.upper()} SPRING ASSIGNMENTS"]:
            _distributed_spring(model, kind, row)


def _distributed_spring(model: Model, kind: str, row: Row) -> None:
    """A spring along a frame or under an area, shared among its joints."""
    recorder, how, axis = model.recorder, row.word("Dir1Type"), row["Dir"].lstrip("-")
    local = None
    if kind == "area":
        on_face = row.word("Face") in ("top", "bottom")
        local = GLOBAL_AXES[2] if on_face and ("normal" in how or axis == "3") else None
    elif "2-3" in how:
        angle = np.radians(row.real("Axis1Angle"))
        local = np.array([0.0, np.cos(angle), np.sin(angle)])
    elif how == "object axes" and axis in ("1", "2", "3"):
        local = GLOBAL_AXES[int(axis) - 1]
    if local is None or row.word("Type") != "simple":
        raise row.line.fault(
            not_read_message("This kind of spring", f"{kind.upper()} SPRING ASSIGNMENTS")
        )
    if "only" in row.word("SimpleType"):
        recorder.note(row.line, "a spring that acts one way only is taken to act both ways")
    if (kind, row[kind]) not in model.cells:
        recorder.note(row.line, f"a spring is left out where its {kind} has no section")
    for cell in model.cells.get((kind, row[kind]), []):
        nodes, chord = model.mesh.cells[cell][0], np.diff(recorder.corners(cell), axis=0)[0]
        along = (
            recorder.normal(cell)
            if kind == "area"
            else local @ model.line_axes("Frame", row[kind], chord)
        )
        for node in nodes:
            share = row.real("Stiffness") * recorder.size(cell) / len(nodes)
            recorder.term([(node, np.pad(along, (0, 3)))], share, row.line)


def read_links(model: Model) -> None:
    tables = model.tables
    freedom_rows: dict[str, list[Row]] = defaultdict(list)
    for name, rows in tables.starting("LINK PROPERTY DEFINITIONS").items():
        for row in rows if "01 - GENERAL" not in name and "FLAGS" not in name else ():
            freedom_rows[row.word("Link")].append(row)
    for row in tables["CONNECTIVITY - LINK"]:
        label, first = row.required("Link"), row.required("JointI")
        joints = list(dict.fromkeys([first, row["JointJ"] or first]))
        assigned = tables.row("LINK PROPERTY ASSIGNMENTS", "Link", label)
        cell = model.add_cell(
            "link", label, joints, [f"link property {assigned['LinkProp']}"], row.line
        )
        with model.recorder.deferring_cell_faults([cell], row.line, "this link"):
            _link(model, cell, row, assigned, freedom_rows[assigned.word("LinkProp")])
            model.recorder.needs_no_section(cell)


def _link(model: Model, cell: str, row: Row, assigned: Row, freedom_rows: list[Row]) -> None:
    recorder, line, joints = model.recorder, row.line, model.mesh.cells[cell][0]
    link_property = model.tables.defined(
        "LINK PROPERTY DEFINITIONS 01 - GENERAL", "Link", assigned["LinkProp"], line
    )
    if link_property.word("LinkType") != "linear" or assigned.word("LinkFDProp", "none") != "none":
        recorder.note(
            link_property.line, "a nonlinear link has its effective stiffness, and no damping"
        )
    corners, factor = recorder.corners(cell), assigned.real("PropMod", 1.0)
    axes = model.line_axes("Link", row["Link"], corners[-1] - corners[0])
    seen = set()
    for freedom_row in freedom_rows:
        freedom = freedom_row["DOF"].upper()
        if freedom in seen or not freedom:  # The further points of a curve.
            continue
        if freedom not in FREEDOMS:
            raise freedom_row.line.fault("a link with coupled freedoms is not read")
        seen.add(freedom)
        stiffness = np.zeros(6)
        given = factor * freedom_row.real("TransKE" if freedom[0] == "U" else "RotKE")
        stiffness[FREEDOMS.index(freedom)] = np.inf if freedom_row.yes("Fixed") else given
        ends = joints[0] if joints[1:] else None, joints[-1]
        recorder.connect(
            ends, stiffness, line, axes, corners[-1] - freedom_row.real("DJ") * axes[0], cell
        )
    on_mass, on_weight = model.mass_factor(1, 0), model.mass_factor(0, 1)
    mass = link_property.real("Mass") * on_mass
    mass += link_property.real("Weight") * on_weight / model.gravity
    inertia = link_property.reals("RotInert1", "RotInert2", "RotInert3") * on_mass
    matrix = in_axes(axes).T @ np.diag([mass] * 3 + inertia.tolist()) @ in_axes(axes)
    for joint in joints:
        recorder.mass(joint, factor * matrix / len(joints), line, cell)


def read_constraints(model: Model) -> None:
    tables = model.tables
    for table, rows in tables.starting("CONSTRAINT DEFINITIONS - ").items():
        kind = table.rpartition(" - ")[2]
        for row in rows if "FLAGS" not in kind else ():
            members = tables.rows(
                "JOINT CONSTRAINT ASSIGNMENTS", "Constraint", row.required("Name")
            )
            joints = list(dict.fromkeys(member.required("Joint") for member in members))
            if joints[1:]:
                with refusing_bad_numbers(row.line, "this constraint"):
                    _constrain(model, kind, joints, row)
    defined = {r.word("Name") for rows in tables.starting("CONSTRAINT DEF").values() for r in rows}
    for row in tables["JOINT CONSTRAINT ASSIGNMENTS"]:
        if row.word("Constraint") not in defined and not tables.skips("CONSTRAINT DEF"):
            raise row.line.fault(f'the constraint "{row["Constraint"]}" is not defined')


def _constrain(model: Model, kind: str, joints: list[str], row: Row) -> None:
    recorder, line = model.recorder, row.line
    points = np.array([model.mesh.point(joint, line) for joint in joints])
    if kind == "WELD":
        for a, b in sorted(
            scipy.spatial.KDTree(points).query_pairs(row.real("Tolerance", model.tolerance))
        ):
            axes = model.system_axes(row["CoordSys"], line)
            recorder.connect(
                (joints[a], joints[b]), rigid_in(row.chosen(GLOBAL_FREEDOMS)), line, axes
            )
        return
    if kind not in ("BODY", "EQUAL", "LOCAL", *_ABOUT_AXIS):
        raise line.fault(
            not_read_message(f"A constraint of type {kind}", f"CONSTRAINT DEFINITIONS - {kind}")
        )
    for index, joint in enumerate(joints[1:], 1):
        leader, arm = 0, points[index] - points[0]
        if kind == "BODY":
            # A chain of short links is stiffer than a fan of long ones.
            leader = int(np.linalg.norm(points[:index] - points[index], axis=1).argmin())
            axes = model.system_axes(row["CoordSys"], line)
            recorder.connect(
                (joints[leader], joint), rigid_in(row.chosen(GLOBAL_FREEDOMS)), line, axes
            )
            continue
        if kind in _ABOUT_AXIS:
            freedoms, axes = list(_ABOUT_AXIS[kind]), axes_along(_axis(model, kind, points, row))
            if row.yes("MultiLevel"):  # There is one for each level.
                level = np.flatnonzero(
                    np.abs((points[:index] - points[index]) @ axes[0]) < model.tolerance
                )
                if not level.size:
                    continue
                leader, arm = int(level[0]), points[index] - points[level[0]]
            follower_rows = in_axes(axes)
            leader_rows: Floats = (
                carried(axes @ arm) * np.isin(ALL_FREEDOMS, freedoms) @ follower_rows
            )
        else:
            freedoms = row.chosen(FREEDOMS if kind == "LOCAL" else GLOBAL_FREEDOMS)
            system = "local" if kind == "LOCAL" else row["CoordSys"] or "global"
            follower_rows, leader_rows = (
                in_axes(model.joint_axes(j, line, system)) for j in (joint, joints[0])
            )
        for k in freedoms:
            recorder.term(
                [(joint, follower_rows[k]), (joints[leader], -leader_rows[k])], np.inf, line
            )


def _axis(model: Model, kind: str, points: Floats, row: Row) -> Floats:
    """A constraint's axis: the one given, or else the line or the normal that fits its joints."""
    if row.word("Axis") in ("x", "y", "z"):
        return model.system_axes(row["CoordSys"], row.line)["xyz".index(row.word("Axis"))]
    centred = points - points.mean(axis=0)
    sizes, directions = np.linalg.eigh(centred.T @ centred)
    if kind in ("ROD", "BEAM"):
        return directions[:, 2]
    return directions[:, 0] if sizes[1] > 1e-9 * sizes[2] else GLOBAL_AXES[2]


def merge_joints(model: Model) -> None:
    """Join the joints that lie at one place, as the programs do.

    They stay apart if their merge numbers differ, or if links or constraints connect both.
    """
    tables, rows = model.tables, model.tables["JOINT COORDINATES"]
    joints = [row["Joint"] for row in rows if row["Joint"] in model.mesh.nodes]
    points = np.array([model.mesh.nodes[joint][0] for joint in joints])
    distances, nearest = scipy.spatial.KDTree(points).query(
        points, 8, distance_upper_bound=model.tolerance
    )
    connected = {row[end] for row in tables["CONNECTIVITY - LINK"] for end in ("JointI", "JointJ")}
    connected |= {row["Joint"] for row in tables["JOINT CONSTRAINT ASSIGNMENTS"]}
    for a, column in zip(*np.nonzero(np.isfinite(distances)), strict=True):
        pair = joints[a], joints[nearest[a, column]]
        one, other = (
            tables.row("JOINT MERGE NUMBER ASSIGNMENTS", "Joint", j).real("MergeNumber")
            for j in pair
        )
        if a < nearest[a, column] and one == other and not connected.issuperset(pair):
            model.recorder.connect(pair, rigid_in(ALL_FREEDOMS), model.mesh.nodes[pair[1]][1])
