"""The units of a model file: its own, the project's, or those that its materials show."""

from fe_vbi.bridge.imported.stated import Stated
from fe_vbi.bridge.imported.tables import MeshParts
from fe_vbi.bridge.mesh import Material
from fe_vbi.display import show
from fe_vbi.errors import InputError, warn
from fe_vbi.inputs import as_typed, plain_name
from fe_vbi.units import unit_factor

_METRIC, _US = ("N", "kN", "MN", "kgf", "tf"), ("lbf", "kip")
_FORCES = {"m": _METRIC, "mm": _METRIC, "cm": _METRIC, "in": _US, "ft": _US}
# The ranges of Young's modulus (Pa) and density (kg/m³) of steel, concrete and aluminium.
_KNOWN = (
    ((150e9, 220e9), (7e3, 9.5e3)),
    ((18e9, 50e9), (1.7e3, 3e3)),
    ((65e9, 75e9), (2.5e3, 3e3)),
)


def with_units(parts: MeshParts, stated: Stated) -> MeshParts:
    """The table with the units and the upward axis that it leaves to the file."""
    keys = {"up": parts.up or stated.up}
    for key, si in (("length_unit", "m"), ("force_unit", "N")):
        in_project, in_file = getattr(parts, key), getattr(stated, key)
        if (
            in_project
            and in_file
            and abs(unit_factor(in_project, si) / unit_factor(in_file, si) - 1) > 1e-4
        ):
            raise InputError(
                f'bridge.{key} = "{in_project}", but the file is in {in_file}. Leave it out.'
            )
        keys[key] = in_project or in_file
    for key in ("length_unit", "up"):
        if not keys[key]:
            raise InputError(f"bridge.{key}: this key is required, since the file does not say.")
    if not keys["force_unit"] and len(likely := likely_units(stated, keys["length_unit"])) == 1:
        keys["force_unit"] = likely[0][1]
    return parts.model_copy(update=keys)


def check_materials(stated: Stated, parts: MeshParts, *, guessed: bool) -> None:
    """Refuse or warn of the units if, in SI, none of the file's materials is like a bridge's."""
    units = f'length_unit = "{parts.length_unit}" and force_unit = "{parts.force_unit}"'
    if guessed and not stated.force_unit:
        warn(f"From its materials, the file is taken to have {units}. State both in the project.")
    used = {section.material for section in stated.sections.values()}
    used = {name for name in used if plain_name(name) not in map(plain_name, parts.materials)}
    materials = {k: m for k, m in stated.materials.items() if k in used and isinstance(m, Material)}
    if not materials or any(
        5e9 <= m.E <= 400e9 and (300 <= m.density <= 30e3 or not m.density)
        for m in materials.values()
    ):
        return
    name, first = next(iter(materials.items()))
    doubt = (
        f"With {units}, the material {as_typed(name)} has a modulus of {show(first.E, 'Pa')} and "
        f"a density of {show(first.density, 'density')}. Check both units, and that the file's "
        "densities are masses (force × s² / length⁴), not weights."
    )
    if not stated.force_unit:
        raise InputError(f"{doubt} If that is meant, give the material in bridge.materials.")
    warn(doubt)


def likely_units(stated: Stated, length_unit: str = "") -> list[tuple[str, str]]:
    """The units of length and force in which most of the materials are steel, concrete or
    aluminium. With a `length_unit`, only that one is tried."""
    used = {section.material for section in stated.sections.values()}
    materials = [m for name in used if isinstance(m := stated.materials.get(name), Material)]
    scores = {}
    for length, forces in _FORCES.items():
        metres = unit_factor(length, "m")
        if length_unit and abs(unit_factor(length_unit, "m") / metres - 1) > 1e-3:
            continue
        for force in forces:
            pascals = unit_factor(force, "N") / metres**2
            scores[length, force] = sum(
                light <= m.density * pascals / metres**2 <= heavy or not m.density
                for m in materials
                for (low, high), (light, heavy) in _KNOWN
                if low <= m.E * pascals <= high
            )
    best = max(scores.values(), default=0)
    return [units for units, score in scores.items() if score == best > 0]
