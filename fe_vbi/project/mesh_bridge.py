"""The [bridge] table of type "mesh": a model drawn in another program."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from fe_vbi.bridge import Location
from fe_vbi.bridge.imported.tables import MeshParts, Names, Section
from fe_vbi.bridge.structure import Structure
from fe_vbi.display import show
from fe_vbi.files.in_memory import mesh_as_file
from fe_vbi.files.mesh.formats import format_of
from fe_vbi.files.mesh.structure import read_structure
from fe_vbi.inputs import ProjectPath, TableError


def _known_format(path: Path) -> Path:
    format_of(path)
    return path


def _section(entry: Section, size: float | None, kind: str, words: str) -> str:
    made_of = entry.material or "the file's material"
    return f"{made_of}, {show(size, kind)} {words}" if size else made_of


class MeshBridge(MeshParts):
    """Shells and beams from a model file, with the sections, supports and masses that it states.
    The tables here fill in what it leaves open, and override it.

    >>> bridge = MeshBridge(
    ...     file="models/imported_mesh.inp", length_unit="mm", up="y", deck="Deck",
    ...     materials={"steel": {"E": "200 GPa", "poisson": 0.3, "density": "7850 kg/m^3"}},
    ...     shells=[{"group": "Web", "material": "steel", "thickness": "14 mm"}],  # and so on
    ...     supports=[{"group": "FixedBearing", "fixed": "x y z"}],
    ... )
    """

    type: Literal["mesh"] = "mesh"
    """The type of bridge."""
    file: Annotated[ProjectPath, BeforeValidator(mesh_as_file), AfterValidator(_known_format)]
    """The model file: Gmsh (.msh), Abaqus (.inp), Nastran (.bdf, .nas, .dat, .fem), SAP2000 (.s2k,
    .$2k), CSiBridge (.b2k, .$br) or VTK (.vtu). In Python, also a meshio or pyvista mesh."""
    skip: Names = ()
    """Abaqus keywords, Nastran cards or SAP2000 tables to pass over without a warning, because the
    project states their effect. "offsets" stands for the offsets of all sections and elements."""

    @model_validator(mode="after")
    def _units_are_known(self) -> Self:
        if not format_of(self.file).states_units:
            missing = [key for key in ("length_unit", "up") if not getattr(self, key)]
            if missing:
                raise TableError([((key,), ": this key is required.") for key in missing])
        return self

    def bare_structure(self, locations: Sequence[Location]) -> Structure:
        return read_structure(self.file, self.skip, self, locations)

    def describe(self) -> list[tuple[str, str]]:
        sections = [
            (f"Shells: {', '.join(s.group)}", _section(s, s.thickness, "size", "thick"))
            for s in self.shells
        ] + [
            (f"Beams: {', '.join(s.group)}", _section(s, s.area, "area", "in area"))
            for s in self.beams
        ]
        supports = [
            (f"Supports: {', '.join(s.group) if s.group else s.point}", " ".join(s.fixed))
            for s in self.supports
        ]
        source = f"{self.file.name} ({format_of(self.file).name})"
        source += ", with any sections, supports and masses of its own that are not replaced here"
        return [("Mesh", source), *sections, *supports, *super().describe()]
