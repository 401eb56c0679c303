"""Which reader and writer a mesh file's suffix stands for."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple

from fe_vbi.bridge.imported.drawing import Drawing
from fe_vbi.errors import InputError
from fe_vbi.files.mesh.abaqus import read_abaqus
from fe_vbi.files.mesh.gmsh import read_gmsh
from fe_vbi.files.mesh.nastran import read_nastran
from fe_vbi.files.mesh.sap import read_sap
from fe_vbi.files.mesh.vtu import read_vtu
from fe_vbi.files.mesh.writers import write_abaqus, write_gmsh, write_nastran, write_vtu


class Format(NamedTuple):
    """A format's name, reader and writer, and whether its files state their units and axes."""

    name: str
    read: Callable[[Path, Collection[str]], Drawing]
    write: Callable[[Path, Drawing], None] | None = None
    states_units: bool = False


FORMATS = {
    ".msh": Format("Gmsh", read_gmsh, write_gmsh),
    ".inp": Format("Abaqus", read_abaqus, write_abaqus),
    **dict.fromkeys(
        (".bdf", ".nas", ".dat", ".fem"), Format("Nastran", read_nastran, write_nastran)
    ),
    ".vtu": Format("VTK", read_vtu, write_vtu),
    **dict.fromkeys((".s2k", ".$2k"), Format("SAP2000", read_sap, states_units=True)),
    **dict.fromkeys((".b2k", ".$br"), Format("CSiBridge", read_sap, states_units=True)),
}

WRITERS = {suffix: form.write for suffix, form in FORMATS.items() if form.write}


def format_of(path: Path) -> Format:
    if path.suffix.lower() not in FORMATS:
        known = ", ".join(f"{suffix} ({form.name})" for suffix, form in FORMATS.items())
        raise InputError(f"The name of a mesh file ends in one of {known}; {path.name} does not")
    return FORMATS[path.suffix.lower()]


def read_mesh(path: Path, skip: Collection[str] = ()) -> Drawing:
    """The nodes, cells and groups of a file, passing over the keywords or cards in `skip`."""
    drawing = format_of(path).read(path, skip)
    if "offsets" in map(str.casefold, skip):
        drawing.stated.offsets.clear()
    return drawing
