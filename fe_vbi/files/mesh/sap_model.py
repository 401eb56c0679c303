"""What all parts of a SAP2000 file share: its joints, local axes, materials and source of mass."""

from functools import cached_property

import numpy as np
import scipy

from fe_vbi.arrays import Floats
from fe_vbi.bridge.imported.drawing import Kind
from fe_vbi.errors import InputError
from fe_vbi.files.mesh.collector import Collector
from fe_vbi.files.mesh.recorder import (
    GLOBAL_AXES,
    Recorder,
    axes_from,
    material,
    refusing_bad_numbers,
)
from fe_vbi.files.mesh.sap_tables import Row, Tables
from fe_vbi.files.mesh.source import Line
from fe_vbi.units import unit_factor

_FORCES = {"lb": "lbf", "kip": "kip", "kn": "kN", "n": "N", "kgf": "kgf", "tonf": "tf", "ton": "tf"}
_MATERIALS = "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES"
_DIRECTIONS = {"X": 0, "Y": 1, "Z": 2}


class Model:
    def __init__(self, tables: Tables, mesh: Collector) -> None:
        self.tables, self.mesh, self.recorder = tables, mesh, Recorder(mesh)
        self.cells: dict[tuple[str, str], list[str]] = {}
        """The cells of each object, by its kind and label."""
        self._read_units()
        metres = unit_factor(mesh.stated.length_unit, "m")
        self.tolerance = 1e-3 / metres
        """The distance, in the file's unit, within which the programs merge two joints."""
        self.gravity = 9.80665 / metres
        sources = tables["MASS SOURCE"] or tables["MASSES 1 - MASS SOURCE"]
        source = next((row for row in sources if row.yes("IsDefault")), [*sources, tables.blank][0])
        mass_from = source.word("MassFrom", "elements")  # in older versions
        self.counts_own_mass = source.yes("Elements", blank=mass_from != "loads")
        self.counts_added_mass = source.yes("Masses", blank=mass_from != "loads")
        self.load_masses = {
            row.word("LoadPat", row.word("LoadCase")): row.real("Multiplier", 1.0)
            for row in sources
            if row["MassSource"] == source["MassSource"]
            and source.yes("Loads", blank=mass_from != "elements")
        }
        """The factor on each load pattern that counts as mass."""
        self.load_masses.pop("", None)

    def _read_units(self) -> None:
        control = [*self.tables["PROGRAM CONTROL"], self.tables.blank][0]
        force, length, *_ = [word.strip() for word in f"{control.word('CurrUnits')},".split(",")]
        if force not in _FORCES or length not in ("in", "ft", "mm", "cm", "m"):
            raise control.line.fault(
                'its table "PROGRAM CONTROL" must give the units, as CurrUnits="KN, m, C"'
            )
        for row in self.tables["DATABASE FORMAT TYPES"]:
            if not row.yes("UnitsCurr", blank=True):
                raise row.line.fault(
                    "its tables have units of their own. Export it in the current units"
                )
        stated = self.mesh.stated
        stated.force_unit, stated.length_unit, stated.up = _FORCES[force], length, "z"

    def mass_factor(self, on_mass: float, on_weight: float) -> float:
        """The factor on an element's own mass, from its modifiers on mass and on weight. The mass
        source may count it once as mass, and again as a self-weight load."""
        return (on_mass if self.counts_own_mass else 0.0) + on_weight * self._self_weight

    @cached_property
    def _self_weight(self) -> float:
        patterns = self.tables["LOAD PATTERN DEFINITIONS"]
        return sum(
            self.load_masses.get(r.word("LoadPat"), 0) * r.real("SelfWtMult") for r in patterns
        )

    def material_row(self, name: str, referrer: Line) -> Row:
        return self.tables.defined(_MATERIALS, "Material", name, referrer)

    def material(self, name: str, referrer: Line, *, plate: bool = False) -> tuple[str, float]:
        """Record a material, and give its name and its ratio of shear modulus to Young's."""
        row = self.tables.row(_MATERIALS, "Material", name)
        name, materials = row["Material"] or name, self.mesh.stated.materials
        try:
            self.material_row(name, referrer)
            modulus, shear = row.real("E1"), row.real("G12")
            density = row.real("UnitMass", row.real("UnitWeight") / self.gravity)
            new_material = material(modulus, row.real("U12"), density, row.line)
            if plate and abs(row.real("E2", modulus) / modulus - 1) > 1e-3:
                raise row.line.fault("an orthotropic material is not read for a shell")
        except InputError as fault:
            materials[name] = str(fault)
            return name, 0.0
        materials.setdefault(name, new_material)
        return name, shear / modulus

    def place(self, joint: Row) -> Floats:
        """A joint's global coordinates."""
        if not joint["XorR"]:
            joint.required("GlobalX")
            return joint.reals("GlobalX", "GlobalY", "GlobalZ")
        point = joint.reals("XorR", "Y", "Z")
        if joint.word("CoordType", "cartesian") != "cartesian":
            angle = np.radians(joint.real("T"))
            point = np.array([point[0] * np.cos(angle), point[0] * np.sin(angle), point[2]])
        system = self.tables.row("COORDINATE SYSTEMS", "Name", joint["CoordSys"])
        return system.reals("X", "Y", "Z") + point @ self.system_axes(joint["CoordSys"], joint.line)

    def system_axes(self, name: str, referrer: Line, at: Floats | None = None) -> Floats:
        """(3, 3): a coordinate system's axes. A cylindrical system's are radial and tangential, if
        they are wanted `at` a point."""
        if name.lower() in ("", "global"):
            return GLOBAL_AXES
        row = self.tables.defined("COORDINATE SYSTEMS", "Name", name, referrer)
        axes = _rotated(GLOBAL_AXES, row.reals("AboutZ", "AboutY", "AboutX"))
        if at is not None and row.word("Type") == "cylindrical":
            return axes_from(axes[2], at - row.reals("X", "Y", "Z"))[[1, 2, 0]]
        return axes

    def joint_axes(self, joint: str, line: Line, system: str = "local") -> Floats:
        """(3, 3): a joint's local axes, or those of another `system` at the joint."""
        if not system.lower().endswith("local"):
            return self.system_axes(system, line, self.mesh.point(joint, line))
        angles = self.tables.row("JOINT LOCAL AXES ASSIGNMENTS 1 - TYPICAL", "Joint", joint)
        advanced = self.tables.row("JOINT LOCAL AXES ASSIGNMENTS 2 - ADVANCED", "Joint", joint)
        axes = (
            self._advanced(advanced, None)
            if advanced.fields and angles.yes("AdvanceAxes", blank=True)
            else GLOBAL_AXES
        )
        return _rotated(axes, angles.reals("AngleA", "AngleB", "AngleC"))

    def line_axes(self, kind: str, label: str, chord: Floats) -> Floats:
        """(3, 3): the local axes of a frame or a link. By default axis 2 is upwards, or along X if
        axis 1 is vertical."""
        table = f"{kind.upper()} LOCAL AXES ASSIGNMENTS"
        angle = self.tables.row(f"{table} 1 - TYPICAL", kind, label)
        advanced = self.tables.row(f"{table} 2 - ADVANCED", kind, label)
        has_length = np.linalg.norm(chord) > self.tolerance
        along = chord if has_length else GLOBAL_AXES[2]
        if advanced.fields and angle.yes("AdvanceAxes", blank=True):
            axes = self._advanced(advanced, chord if has_length else None)
        else:
            vertical = np.hypot(*along[:2]) < 1e-3 * np.linalg.norm(along)
            axes = axes_from(along, GLOBAL_AXES[0] if vertical else GLOBAL_AXES[2])
        return _rotated(axes, np.array([0.0, 0.0, angle.real("Angle")]))

    def _advanced(self, row: Row, along: Floats | None) -> Floats:
        """(3, 3): advanced local axes. The plane "ab" has axis a along one reference vector, and
        axis b towards another."""
        with refusing_bad_numbers(row.line, "these local axes"):
            a, b = (int(digit) - 1 for digit in row["LocalPlane"] or "12")
            first = self._vector(row, "Ax", "AxCoordDir") if along is None else along
            second = self._vector(row, "Pl", "CoordDir1")
            lengths = np.linalg.norm(first) * np.linalg.norm(second)
            if np.linalg.norm(np.cross(first, second)) < 1e-3 * lengths:  # They are parallel.
                second = self._direction(row, "Pl", "CoordDir2")
            axes, (one, two, third) = np.zeros((3, 3)), axes_from(first, second)
            axes[a], axes[b] = one, two
            axes[({0, 1, 2} - {a, b}).pop()] = third if (b - a) % 3 == 1 else -third
            return axes

    def _vector(self, row: Row, which: str, direction: str) -> Floats:
        option = row.word(f"{which}Option1", "coord dir")
        if option == "user vector":
            system = self.system_axes(row[f"{which}CoordSys"], row.line)
            return row.reals(*(f"{which}Vec{axis}" for axis in "XYZ")) @ system
        if option == "two joints":
            one, two = (
                self.place(
                    self.tables.defined(
                        "JOINT COORDINATES", "Joint", row[f"{which}VecJt{n}"], row.line
                    )
                )
                for n in "12"
            )
            return two - one
        return self._direction(row, which, direction)

    def _direction(self, row: Row, which: str, key: str) -> Floats:
        name = row[key].upper()
        if name.lstrip("+-") not in _DIRECTIONS:
            raise row.line.fault(f"{key} must be X, Y or Z")
        axis = self.system_axes(row[f"{which}CoordSys"], row.line)[_DIRECTIONS[name[-1]]]
        return -axis if name[0] == "-" else axis

    def add_cell(
        self, kind: str, label: str, nodes: list[str], groups: list[str], line: Line
    ) -> str:
        """Add one more element of a frame, an area, a cable or a link, and return its key."""
        pieces = self.cells.setdefault((kind, label), [])
        key = f"{kind} {label}" + (f" (piece {len(pieces) + 1})" if pieces else "")
        self.mesh.add_cell(key, nodes, Kind.ELEMENT, line)
        pieces.append(key)
        for group in (f"{kind}s", *groups):
            self.mesh.add_to_set("element", group, [key], None)
        return key


def _rotated(axes: Floats, degrees: Floats) -> Floats:
    """Axes turned about their third, then about the new second, then about the new first."""
    if not degrees.any():
        return axes
    return (
        scipy.spatial.transform.Rotation.from_euler("ZYX", degrees, degrees=True)
        .as_matrix()
        .T.round(15)
        @ axes
    )
