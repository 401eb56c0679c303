"""The materials and the shell, beam and truss sections of an Abaqus file."""

from dataclasses import replace

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.imported.drawing import Kind
from fe_vbi.bridge.imported.stated import Bar, Plate
from fe_vbi.bridge.mesh import Material
from fe_vbi.errors import InputError
from fe_vbi.files.mesh import shapes
from fe_vbi.files.mesh.abaqus_blocks import Block, plain_keyword
from fe_vbi.files.mesh.abaqus_names import Names, Scope
from fe_vbi.files.mesh.collector import Key
from fe_vbi.files.mesh.recorder import Recorder, axes_from, material, refusing_bad_numbers

# The share of each shape's area that takes shear, as Abaqus assumes it. For the others it is 1.
_SHEAR_AREA_FACTORS = {
    "RECT": 0.85,
    "CIRC": 0.89,
    "PIPE": 0.53,
    "THICKPIPE": 0.7,
    "BOX": 0.44,
    "I": 0.44,
}
_SHEAR_AREA_FACTORS["TRAPEZOID"] = 0.822
_SURFACE_OFFSETS = {"SPOS": 0.5, "SNEG": -0.5}
_RELEASES = {"M1": [4], "M2": [5], "T": [3], "ALLM": [3, 4, 5]}


class Sections:
    def __init__(self, recorder: Recorder, names: Names) -> None:
        self.recorder, self.names = recorder, names
        self._spelling: dict[str, str] = {}
        self._axes: dict[Key, Floats] = {}

    def material(self, block: Block) -> None:
        name = self._spelling.setdefault(block.required("name").casefold(), block.required("name"))
        try:
            with refusing_bad_numbers(block.line, "this material"):
                self.recorder.stated.materials[name] = self._material(block)
        except InputError as fault:
            self.recorder.stated.materials[name] = str(fault)

    def _material(self, block: Block) -> Material:
        elastic, density = block.option("elastic"), block.option("density")
        if elastic is None or not elastic.parameters.get("type", "ISO").upper().startswith("ISO"):
            raise (elastic or block).line.fault(
                "only a material with an isotropic *Elastic is read"
            )
        for table in (elastic, density):
            if table and len(table.data) > 1:
                self.recorder.note(table.line, "of a table by temperature, the first row is used")
        modulus, poisson = [*elastic.numbers()[0], 0.0][:2]
        return material(modulus, poisson, density.numbers()[0][0] if density else 0.0, elastic.line)

    def section(self, block: Block, scope: Scope) -> None:
        try:
            cells = self.names.cells(block.required("elset"), scope, block.line)
        except InputError as fault:
            self.recorder.stated.notes.append(f"{fault} That section is not used.")
            return
        cells = [cell for cell in cells if self.recorder.mesh.cells[cell][1] != Kind.UNUSABLE]
        with self.recorder.deferring_cell_faults(cells, block.line, "this section"):
            if not cells:
                return
            if block.keyword in ("shellsection", "shellgeneralsection"):
                self._shells(block, cells)
            elif block.keyword in ("beamsection", "beamgeneralsection"):
                self._beams(block, scope, cells)
            elif block.keyword == "solidsection" and self.names.types[cells[0]].startswith("T"):
                area = block.numbers()[0][0] if block.data else 0.0
                rod = Bar.rod(block.required("elset"), self._material_of(block), area or 1.0)
                for cell in cells:
                    self.recorder.bar(cell, rod)
            else:
                raise block.line.fault(f"a {block.title} of these elements is not read")

    def release(self, block: Block, scope: Scope) -> None:
        for (elements, end, kinds, *_), line in (([*r, "", ""], at) for r, at in block.rows()):
            parts = kinds.upper().split("-")
            if end.upper() not in ("S1", "S2") or not set(parts) <= _RELEASES.keys():
                raise line.fault("expected elements, S1 or S2, and M1, M2, T or ALLM")
            stiffness = np.full(6, np.inf)
            stiffness[[freedom for part in parts for freedom in _RELEASES[part]]] = 0.0
            for cell in self.names.cells(elements, scope, line):
                self.recorder.release(cell, int(end[1]) - 1, stiffness, self._axes.get(cell))

    def _material_of(self, block: Block) -> str:
        name = block.required("material")
        name = self._spelling.setdefault(name.casefold(), name)
        missing = block.line.fault(f'the material "{name}" is not defined')
        self.recorder.stated.materials.setdefault(name, str(missing))
        return name

    def _shells(self, block: Block, cells: list[Key]) -> None:
        for unread in ("composite", "nodalthickness", "shellthickness", "layup", "user"):
            if unread in block.parameters:
                raise block.line.fault("only shells of one material and one thickness are read")
        if {"membraneonly", "bendingonly"} & block.parameters.keys():
            raise block.line.fault("a shell with only membrane or bending stiffness is not read")
        if shear_option := block.option("transverseshearstiffness"):
            self.recorder.note(
                shear_option.line, "a shell's own stiffness in transverse shear is left out"
            )
        if any(option.keyword == "rebarlayer" for option in block.options):
            self.recorder.note(block.line, "a shell's layers of reinforcement are left out")
        thickness = block.line.real(next(block.rows(), ([""], None))[0][0])
        added = block.line.real(block.parameters.get("density", ""))
        plate = Plate(block.required("elset"), self._material_of(block), thickness, added)
        typed = block.parameters.get("offset", "").upper()
        offset_ratio = (
            _SURFACE_OFFSETS[typed] if typed in _SURFACE_OFFSETS else block.line.real(typed)
        )
        for cell in cells:
            self.recorder.plate(cell, plate, -offset_ratio * thickness)

    def _beams(self, block: Block, scope: Scope, cells: list[Key]) -> None:
        kind, rows = (
            plain_keyword(block.parameters.get("section", "general")).upper(),
            block.numbers(),
        )
        kind = {"RECTANGULAR": "RECT", "CIRCULAR": "CIRC"}.get(kind, kind)
        if "taper" in block.parameters:
            raise block.line.fault("a tapered section is not read")
        count = int(rows[0][0]) if kind == "ARBITRARY" else 1
        shape, rows = _shape(kind, rows[:count], block), rows[count:]
        name = block.required("elset")
        bar, angle = shape.bar(name, "", [_SHEAR_AREA_FACTORS.get(kind, 1.0)] * 2)
        if block.keyword == "beamsection" or "material" in block.parameters:
            bar = replace(bar, material=self._material_of(block))
        else:
            # The line of the first axis is blank where that is the default.
            bar = self._with_own_material(bar, block, rows.pop(1 if len(rows) > 1 else 0))
        if stiffness := block.option("transverseshearstiffness"):
            bar = self._with_shear_stiffness(bar, stiffness)
        for option in filter(None, map(block.option, ("shearcenter", "beamaddedinertia"))):
            self.recorder.note(option.line, f"{option.title} is left out")
        centroid = block.option("centroid")
        y, z = [*centroid.numbers()[0], 0.0][:2] if centroid else shape.centroid
        first_axis = [*rows[0], 0.0, 0.0][:3] if rows and any(rows[0]) else [0.0, 0.0, -1.0]
        for cell in cells:
            axes = self._axes[cell] = self._axes_of(cell, scope.frame.rotation @ first_axis)
            is_euler_beam = self.names.types[cell].startswith(("B33", "B23", "FRAME"))
            section = (
                replace(bar, shear_areas=(0.0, 0.0), consistent_mass=True) if is_euler_beam else bar
            )
            self.recorder.bar(cell, section, axes, angle)
            self.recorder.offset(cell, (y * axes[1] + z * axes[2]).round(12))
            if self.names.types[cell].endswith(("OS", "OSH")):
                self.recorder.note(block.line, "the warping stiffness of open sections is left out")

    def _axes_of(self, cell: Key, first_axis: Floats) -> Floats:
        start, end = self.recorder.corners(cell)
        if cell in self.names.third_nodes:
            line = self.recorder.mesh.cells[cell][2]
            first_axis = self.recorder.mesh.point(self.names.third_nodes[cell], line) - start
        return axes_from(end - start, first_axis)

    def _with_own_material(self, bar: Bar, block: Block, moduli: list[float]) -> Bar:
        """The bar with the material that a general section states, named after its element set."""
        modulus, shear_modulus = moduli[:2]
        density = block.line.real(block.parameters.get("density", ""))
        new_material, name = material(modulus, 0.3, density, block.line), bar.name
        if not shear_modulus > 0:
            raise ValueError("its shear modulus must be positive")
        if self.recorder.stated.materials.setdefault(name, new_material) != new_material:
            name = f"{name}, line {block.line.number}"
            self.recorder.stated.materials[name] = new_material
        return replace(bar, material=name, shear_modulus=shear_modulus / modulus)

    def _with_shear_stiffness(self, bar: Bar, block: Block) -> Bar:
        bar_material = self.recorder.stated.materials[bar.material]
        fields, line = next(block.rows(), ([], block.line))
        along_z, along_y = (line.real(text) for text in [*fields, "", ""][:2])
        if isinstance(bar_material, str) or not (along_z > 0 or along_y > 0):
            return bar
        modulus = bar.shear_modulus * bar_material.E or bar_material.shear_modulus
        areas = (along_y or along_z) / modulus, (along_z or along_y) / modulus
        return replace(bar, shear_areas=areas)


def _shape(kind: str, rows: list[list[float]], block: Block) -> shapes.Shape:
    """The cross-section of a shape's dimensions. Abaqus's axes 1 and 2 are y and z."""
    a, b, c, d, e, f, g = [*rows[0], *[0.0] * 6][:7]
    match kind:
        case "GENERAL":
            return shapes.Shape(area=a, zz=b, yz=c, yy=d, torsion=e)
        case "RECT":
            return shapes.rectangle(a, b)
        case "CIRC":
            return shapes.tube(a)
        case "PIPE" | "THICKPIPE":
            return shapes.tube(a, a - b)
        case "BOX":
            return shapes.box(a, b, (c, d, e, f))
        case "I":
            return shapes.of_plates(shapes.i_plates(b, (c, e), (d, f), g, base=-a))
        case "L":
            return shapes.of_plates([(0, a, 0, c), (0, d, c, b)])
        case "TRAPEZOID":
            outline = np.array([[-a / 2, -d], [a / 2, -d], [c / 2, b - d], [-c / 2, b - d]])
            return shapes.of_polygons([outline], shapes.rectangle((a + c) / 2, b).torsion)
        case "ARBITRARY":
            walls = [[d, e, f], *([*row, 0.0, 0.0][:3] for row in rows[1:])]
            path = np.array([[b, c], *(wall[:2] for wall in walls)])
            return shapes.of_walls(path, [wall[2] for wall in walls])
    raise block.line.fault(f"a beam section of the shape {kind} is not read")
