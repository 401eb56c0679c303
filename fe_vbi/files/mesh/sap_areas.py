"""The areas and solids of a SAP2000 file."""

from dataclasses import replace

import numpy as np
import scipy

from fe_vbi.arrays import Floats
from fe_vbi.bridge.imported.stated import Plate
from fe_vbi.files.mesh.collector import check_node_count, not_read_message
from fe_vbi.files.mesh.recorder import EQUIVALENT_PLATE, refusing_bad_numbers
from fe_vbi.files.mesh.sap_model import Model
from fe_vbi.files.mesh.sap_tables import FREEDOMS, Row

_MESHING = "AREA AUTO MESH ASSIGNMENTS"
_MOST_ANISOTROPY = 0.2  # CSiBridge corrects for the overlap of plates with factors of this size.
_STRETCHING, _BENDING = ("f11", "f22", "f12"), ("m11", "m22", "m12")
_TRANSVERSE_SHEAR = ("v13", "v23")


def read_areas(model: Model) -> None:
    joints_by_position = {
        _position_key(model, np.array(p)): str(key) for key, (p, _) in model.mesh.nodes.items()
    }
    for row in model.tables["CONNECTIVITY - AREA"]:
        label = row.required("Area")
        joints = [row[f"Joint{n}"] for n in range(1, 5) if row[f"Joint{n}"]]
        if len(model.tables.rows("CONNECTIVITY - AREA", "Area", label)) > 1 or row["Joint5"]:
            if ("area", label) not in model.cells:
                _unusable(model, "area", label, joints, "area of more than four joints", row)
            continue
        assigned = model.tables.row("AREA SECTION ASSIGNMENTS", "Area", label)
        if assigned.word("Section") == "none":  # It only carries load.
            continue
        with refusing_bad_numbers(row.line, "this area"):
            if len(joints) < 3:
                raise ValueError("its joints are fewer than three")
            groups = [f"section {assigned['Section']}"]
            pieces = _divided(model, label, joints, joints_by_position, row)
            cells = [model.add_cell("area", label, nodes, groups, row.line) for nodes in pieces]
        with model.recorder.deferring_cell_faults(cells, row.line, "the section of this area"):
            plate = _plate(model, label, assigned if assigned.fields else row, len(joints))
            offset = _mean_at_joints(model, "JOINT OFFSETS", "Offset", label, len(joints))
            for cell in cells:
                model.recorder.plate(cell, plate, offset)
    for row in model.tables["CONNECTIVITY - SOLID"]:
        joints = [row.required(f"Joint{n}") for n in range(1, 9)]
        _unusable(model, "solid", row.required("Solid"), joints, "solid", row)


def _unusable(model: Model, kind: str, label: str, joints: list[str], name: str, row: Row) -> None:
    key = f"{kind} {label}"
    model.mesh.add_unusable(key, joints, f'"{name}"', row.line)
    model.mesh.add_to_set("element", f"{kind}s", [key], None)
    model.cells[kind, label] = [key]


def _position_key(model: Model, point: Floats) -> tuple[float, ...]:
    """The cell of a grid, as fine as the merge tolerance, that holds the point."""
    # The odd shift keeps round coordinates away from the edges of the cells.
    return tuple(np.floor(point / model.tolerance + 0.4321).tolist())


def _divided(
    model: Model,
    label: str,
    joints: list[str],
    joints_by_position: dict[tuple[float, ...], str],
    row: Row,
) -> list[list[str]]:
    """The joints of each element that the area is meshed into. Joints that exist are used again."""
    meshing = model.tables.row(_MESHING, "Area", label)
    mesh_type = meshing.word("MeshType", "none")
    if mesh_type in ("none", "no auto meshing") or not meshing.yes("AutoMesh", blank=True):
        return [joints]
    if len(joints) != 4 or mesh_type not in ("number of elements", "maximum size"):
        raise meshing.line.fault(
            "only a quadrilateral is meshed here, by number or by size. Divide the areas with "
            f'Edit > Edit Areas > Divide Areas, or take them whole with skip = ["{_MESHING}"]'
        )
    a, b, c, d = (model.mesh.point(joint, row.line) for joint in joints)
    sides = np.linalg.norm([[b - a, c - d], [d - a, c - b]], axis=2).max(axis=1)
    wanted = (
        meshing.reals("Number1", "Number2")
        if mesh_type[0] == "n"
        else sides / meshing.reals("Max1", "Max2")
    )
    along, across = (int(max(count, 1)) for count in np.ceil(wanted - 1e-6))
    grid = {
        (0, 0): joints[0],
        (along, 0): joints[1],
        (along, across): joints[2],
        (0, across): joints[3],
    }
    check_node_count((along + 1) * (across + 1), meshing.line)
    for i, j in np.ndindex(along + 1, across + 1):
        s, t = i / along, j / across
        point = (1 - t) * ((1 - s) * a + s * b) + t * ((1 - s) * d + s * c)
        key = f"{i},{j} inside area {label}"
        if (
            grid.setdefault((i, j), joints_by_position.setdefault(_position_key(model, point), key))
            == key
        ):
            model.mesh.add_node(key, point.tolist(), row.line)
            ends = {
                grid[k]
                for k in ((0, 0), (along, 0), (along, across), (0, across))
                if _shares_edge(k, (i, j), (along, across))
            }
            if meshing.yes("SuppEdge" if ends else "SuppFace"):
                _restrain_like(model, key, sorted(ends) or joints, meshing)
    return [
        [grid[i, j], grid[i + 1, j], grid[i + 1, j + 1], grid[i, j + 1]]
        for i, j in np.ndindex(along, across)
    ]


def _shares_edge(corner: tuple[int, int], place: tuple[int, int], size: tuple[int, int]) -> bool:
    return any(c == p and p in (0, n) for c, p, n in zip(corner, place, size, strict=True))


def _restrain_like(model: Model, node: str, corners: list[str], meshing: Row) -> None:
    """Restrain a new joint in the freedoms that all of these corners are restrained in."""
    rows = [model.tables.row("JOINT RESTRAINT ASSIGNMENTS", "Joint", joint) for joint in corners]
    held = set.intersection(*(set(row.chosen(FREEDOMS)) for row in rows))
    if held:
        model.recorder.restrain(
            node, held, meshing.line, model.joint_axes(corners[0], meshing.line)
        )


def _plate(model: Model, label: str, assigned: Row, corners: int) -> Plate:
    row = model.tables.defined(
        "AREA SECTION PROPERTIES", "Section", assigned["Section"], assigned.line
    )
    if row.word("Type", "shell-thin") not in ("shell-thin", "shell-thick"):
        raise row.line.fault(
            f"an area of type {row['Type']} is not read, only Shell-Thin and Shell-Thick"
        )
    modifiers = model.tables.row("AREA STIFFNESS MODIFIERS", "Area", label)
    stretching, bending = (
        [row.real(f"{key}Mod", 1.0) * modifiers.real(key, 1.0) for key in keys]
        for keys in (_STRETCHING, _BENDING)
    )
    anisotropy = max(np.ptp(factors) / max(factors) for factors in (stretching, bending))
    line = (modifiers if modifiers.fields else row).line
    if anisotropy > _MOST_ANISOTROPY:
        raise line.fault("stiffness modifiers that differ with direction are not read")
    if anisotropy > 1e-3:
        model.recorder.note(
            line, "stiffness modifiers that differ a little with direction have their mean"
        )
    in_shear = [row.real(f"{key}Mod", 1.0) * modifiers.real(key, 1.0) for key in _TRANSVERSE_SHEAR]
    # A thin shell has no shear deformation in SAP2000, so there these modifiers do nothing.
    if row.word("Type") == "shell-thick" and not np.allclose(in_shear, np.mean(stretching), 1e-3):
        model.recorder.note(
            line,
            "the modifiers on transverse shear (v13, v23) are left out: a shell's stiffness in "
            "shear follows that in stretching",
        )
    material_name = (
        assigned["MatProp"] if assigned.word("MatProp", "default") != "default" else row["Material"]
    )
    thickness = row.real("Thickness")
    bending_thickness = row.real("BendThick", thickness)
    if overwritten := _mean_at_joints(model, "THICKNESS", "Thick", label, corners):
        thickness = bending_thickness = overwritten
    on_mass = row.real("MMod", 1.0) * modifiers.real("MassMod", modifiers.real("MMod", 1.0))
    on_weight = row.real("WMod", 1.0) * modifiers.real("WeightMod", modifiers.real("WMod", 1.0))
    plate = Plate(row["Section"], model.material(material_name, row.line, plate=True)[0], thickness)
    plate = replace(plate, mass_factor=model.mass_factor(on_mass, on_weight))
    on_stretching = float(np.mean(stretching))
    on_bending = float(np.mean(bending)) * (bending_thickness / thickness) ** 3
    if abs(on_bending - on_stretching) > 1e-3 * on_bending:
        model.recorder.note(line, EQUIVALENT_PLATE)
    return plate.with_factors(on_stretching, on_bending)


def _mean_at_joints(model: Model, table: str, key: str, label: str, corners: int) -> float:
    """The mean of an area's overwritten thicknesses or offsets at its joints, or zero."""
    table = f"AREA OVERWRITES - {table}"
    row = model.tables.row(table, "Area", label)
    if row.word(f"{key}Over", "object") not in ("object", "none"):
        raise row.line.fault(not_read_message("An overwrite by a joint pattern", table))
    values = row.reals(*(f"{key}{n}" for n in range(1, corners + 1)))
    if np.ptp(values) > model.tolerance:
        model.recorder.note(row.line, f"an area whose joints differ in {key} has their mean")
    return float(values.mean())


def read_edge_constraints(model: Model) -> None:
    """A joint that lies on the edge of a constrained area follows the ends of that edge."""
    rows = [
        row for row in model.tables["AREA EDGE CONSTRAINT ASSIGNMENTS"] if row.yes("Constrained")
    ]
    joints = list({joint: None for nodes, _, _ in model.mesh.cells.values() for joint in nodes})
    if not rows or not joints:
        return
    points = np.array([model.mesh.point(joint, rows[0].line) for joint in joints])
    tree, done = scipy.spatial.KDTree(points), set[int]()
    for row in rows:
        for cell in model.cells.get(("area", row["Area"]), []):
            nodes, corners = model.mesh.cells[cell][0], model.recorder.corners(cell)
            chords = np.roll(corners, -1, axis=0) - corners
            lengths = np.linalg.norm(chords, axis=1)
            within = tree.query_ball_point(
                corners + chords / 2, np.maximum(lengths / 2 - model.tolerance, 0)
            )
            for side, near in enumerate(within):
                for index in set(near) - done:
                    arm = points[index] - corners[side]
                    t = arm @ chords[side] / lengths[side] ** 2
                    if np.linalg.norm(arm - t * chords[side]) < model.tolerance:
                        done.add(index)
                        tied = joints[index], nodes[side], nodes[(side + 1) % len(nodes)]
                        for freedom in np.eye(6):
                            weights = zip(tied, np.outer([1, t - 1, -t], freedom), strict=True)
                            model.recorder.term(list(weights), np.inf, row.line)
