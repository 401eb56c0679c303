"""The frames and cables of a SAP2000 file, divided as the program divides them."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import scipy

from fe_vbi.arrays import Floats
from fe_vbi.bridge.imported.stated import Bar
from fe_vbi.errors import InputError
from fe_vbi.files.mesh.recorder import refusing_bad_numbers
from fe_vbi.files.mesh.sap_model import Model
from fe_vbi.files.mesh.sap_sections import FrameSection
from fe_vbi.files.mesh.sap_tables import Row

_RIGID_ZONE_FACTOR = 1e3  # times a frame's inertia, in a rigid end zone
_MOST_PIECES = 1000
_RELEASES = ("P", "V2", "V3", "T", "M2", "M3")


def read_frames(model: Model) -> None:
    """Read frames and cables. Call it after `read_areas`, since frames join the nodes on them."""
    # A joint with a merge number is meant to stay apart from what it lies on.
    joints = [
        joint
        for joint in model.mesh.nodes
        if not model.tables.rows("JOINT MERGE NUMBER ASSIGNMENTS", "Joint", str(joint))
    ]
    points = np.array([model.mesh.nodes[joint][0] for joint in joints]).reshape(-1, 3)
    tree = scipy.spatial.KDTree(points)
    for row in model.tables["CONNECTIVITY - FRAME"]:
        with refusing_bad_numbers(row.line, "this frame"):
            frame = _Frame(model, row)
            nearby_joints = tree.query_ball_point(frame.ends.mean(axis=0), frame.length / 2)
            frame.add({str(joints[index]): points[index] for index in nearby_joints})
    for row in model.tables["CONNECTIVITY - CABLE"]:
        _cable(model, row)


class _Frame:
    def __init__(self, model: Model, row: Row) -> None:
        self.model, self.row, self.label = model, row, row.required("Frame")
        self.joints = row.required("JointI"), row.required("JointJ")
        self.ends = np.array([model.mesh.point(joint, row.line) for joint in self.joints])
        self.length = float(np.linalg.norm(self.ends[1] - self.ends[0]))
        if self.length < model.tolerance:
            raise row.line.fault("this frame has no length")
        if ("frame", self.label) in model.cells:
            raise row.line.fault(f"frame {self.label} is already defined")
        if row.yes("IsCurved"):
            raise row.line.fault("a curved frame is not read. Divide it into straight ones")
        self.axes = model.line_axes("Frame", self.label, self.ends[1] - self.ends[0])
        zones = self._assigned("FRAME OFFSET ALONG LENGTH ASSIGNMENTS")
        first, last = zones.real("RigidFactor") * zones.reals("LengthI", "LengthJ")
        self.flexible = float(first), self.length - float(last)
        if not 0 <= first < self.flexible[1] <= self.length:
            raise zones.line.fault("the rigid zones are longer than the frame")

    def _assigned(self, table: str) -> Row:
        return self.model.tables.row(table, "Frame", self.label)

    def add(self, nearby_joints: dict[str, Floats]) -> None:
        model, line, fault = self.model, self.row.line, None
        try:
            section = FrameSection(model, self.label, self.length, self.row)
        except InputError as error:
            section, fault = None, error
        stations = self._stations(nearby_joints, section.cuts() if section else [])
        groups = [f"section {section.name}"] if section else []
        if section and section.shape == "bridge section":
            groups.append("bridge sections")
        pieces = {
            (a, b): model.add_cell("frame", self.label, [stations[a], stations[b]], groups, line)
            for a, b in pairwise(sorted(stations))
        }
        with model.recorder.deferring_cell_faults(
            list(pieces.values()), line, "the section of this frame"
        ):
            self._release([cell for span, cell in pieces.items() if self._is_flexible(*span)])
            if section is None:
                raise fault or InputError()
            for (a, b), cell in pieces.items():
                bar, angle = section.bar(a, b)
                if not self._is_flexible(a, b):  # A rigid zone still stretches and twists.
                    about_y, about_z = (
                        _RIGID_ZONE_FACTOR * bar.inertia_y,
                        _RIGID_ZONE_FACTOR * bar.inertia_z,
                    )
                    bar = replace(bar, inertia_y=about_y, inertia_z=about_z, shear_areas=(0.0, 0.0))
                model.recorder.bar(cell, bar, self.axes, angle)
                model.recorder.offset(cell, self._offsets(section, a, b))

    def _is_flexible(self, start: float, end: float) -> bool:
        return self.flexible[0] < (start + end) / 2 < self.flexible[1]

    def _stations(self, nearby_joints: dict[str, Floats], cuts: list[float]) -> dict[float, str]:
        """The joint at each distance along the frame, where it is divided."""
        model, meshing = self.model, self._assigned("FRAME AUTO MESH ASSIGNMENTS")
        stations = {0.0: self.joints[0], self.length: self.joints[1]}

        def is_new(x: float, apart: float) -> bool:
            return 0 < x < self.length and min(abs(x - other) for other in stations) > apart

        if meshing.yes("AutoMesh", blank=True):
            if meshing.yes("AtJoints", blank=True) and nearby_joints:
                local = (np.array(list(nearby_joints.values())) - self.ends[0]) @ self.axes.T
                for joint, (x, y, z) in zip(nearby_joints, local.tolist(), strict=True):
                    if abs(y) + abs(z) < 2 * model.tolerance and is_new(x, model.tolerance):
                        stations[x] = joint
            if meshing.yes("AtFrames"):
                model.recorder.note(
                    meshing.line, "frames that cross where there is no joint are not joined"
                )
            count = max(
                meshing.real("NumSegments"), self.length / (meshing.real("MaxLength") or np.inf)
            )
            cuts = [
                *cuts,
                *np.linspace(0, self.length, min(int(np.ceil(count - 1e-6)), _MOST_PIECES) + 1),
            ]
        # A much shorter piece would only make the stiffness matrix ill-conditioned.
        for x in (*self.flexible, *cuts):
            if is_new(x, max(model.tolerance, 2e-3 * self.length if x not in self.flexible else 0)):
                stations[x] = f"{len(stations) - 1} inside frame {self.label}"
                model.mesh.add_node(
                    stations[x], (self.ends[0] + x * self.axes[0]).tolist(), self.row.line
                )
        return stations

    def _offsets(self, section: FrameSection, start: float, end: float) -> Floats:
        """(2, 3): the offsets of a piece's ends, from its joint offsets and its cardinal point."""
        row = self._assigned("FRAME INSERTION POINT ASSIGNMENTS")
        number = re.match(r"\d{1,2}", row["CardinalPt"])
        cardinal = int(number[0]) if number else 10
        at_joints = np.array([row.reals(*(f"JtOffset{axis}{e}" for axis in "XYZ")) for e in "IJ"])
        if not row.yes("Transform", blank=True):
            if at_joints.any() or cardinal != 10:
                self.model.recorder.note(row.line, "a frame with Transform=No has no offset")
            return np.zeros((2, 3))
        if cardinal == 11:
            self.model.recorder.note(
                row.line, "a frame on its shear centre is placed on its centroid"
            )
        local = row.word("CoordSys", "local") == "local"
        at_joints = at_joints @ (
            self.axes if local else self.model.system_axes(row["CoordSys"], row.line)
        )
        t = np.array([[start], [end]]) / self.length
        offsets = (1 - t) * at_joints[0] + t * at_joints[1]
        if 1 <= cardinal <= 9:
            mirrored = [-1 if row.yes(key) else 1 for key in ("Mirror3", "Mirror2")]
            rows, columns = divmod(cardinal - 1, 3)
            # A mirrored section has its top, or its left, on the other side.
            mirrored_point = (
                1 + 3 * (1 + (rows - 1) * mirrored[0]) + 1 + (columns - 1) * mirrored[1]
            )
            offsets = (
                offsets
                + mirrored * section.centroid(mirrored_point, start, end, row) @ self.axes[1:]
            )
        return offsets

    def _release(self, cells: list[str]) -> None:
        released = self._assigned("FRAME RELEASE ASSIGNMENTS 1 - GENERAL")
        springs = self._assigned("FRAME RELEASE ASSIGNMENTS 2 - PARTIAL FIXITY")
        for end, letter in enumerate("IJ"):
            keys = [name + letter for name in _RELEASES]
            stiffness = np.array([springs.real(k) if released.yes(k) else np.inf for k in keys])
            self.model.recorder.release(cells[-end], end, stiffness, self.axes)


def _cable(model: Model, row: Row) -> None:
    label, tables = row.required("Cable"), model.tables
    ends = [row.required("JointI"), row.required("JointJ")]
    assigned = tables.row("CABLE SECTION ASSIGNMENTS", "Cable", label)
    cell = model.add_cell("cable", label, ends, [f"section {assigned['CableSect']}"], row.line)
    model.recorder.note(
        row.line, "a cable is a straight rod, without sag or the stiffness of its tension"
    )
    with model.recorder.deferring_cell_faults([cell], row.line, "the section of this cable"):
        section = tables.defined(
            "CABLE SECTION DEFINITIONS", "CableSect", assigned["CableSect"], row.line
        )
        modifiers = tables.row("CABLE PROPERTY MODIFIERS", "Cable", label)
        material_name = (
            assigned["MatProp"]
            if assigned.word("MatProp", "default") != "default"
            else section["Material"]
        )
        area = section.real("Area", np.pi * section.real("Diameter") ** 2 / 4)
        on_mass = section.real("MMod", 1.0) * modifiers.real("MassMod", 1.0)
        on_weight = section.real("WMod", 1.0) * modifiers.real("WeightMod", 1.0)
        rod = replace(
            Bar.rod(section["CableSect"], model.material(material_name, section.line)[0], area),
            stiffness_factor=max(section.real("AMod", 1.0) * modifiers.real("AMod", 1.0), 1e-6),
            mass_factor=model.mass_factor(on_mass, on_weight),
        )
        model.recorder.bar(cell, rod)
