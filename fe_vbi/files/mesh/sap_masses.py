"""The mass that a SAP2000 file adds to its elements' own, directly or as loads."""

import numpy as np

from fe_vbi.bridge.terms import in_axes
from fe_vbi.files.mesh.sap_model import Model
from fe_vbi.files.mesh.sap_tables import Row


def read_masses(model: Model) -> None:
    _read_added_masses(model)
    if model.load_masses:
        _read_loads_as_masses(model)


def _read_added_masses(model: Model) -> None:
    recorder = model.recorder

    def counted(table: str) -> list[Row]:
        rows = model.tables[table]  # Asking for it keeps it off the list of unread tables.
        return rows if model.counts_added_mass else []

    for ending, along, about in (
        ("", "Mass", "MMI"),
        (" BY WEIGHT", "Weight", "WMI"),
        (" BY VOLUME", "Vol", "VMI"),
    ):
        for row in counted(f"JOINT ADDED MASS{ending} ASSIGNMENTS"):
            sizes = row.reals(*(f"{name}{k}" for name in (along, about) for k in "123"))
            if along == "Vol":
                sizes *= model.material_row(row["Material"], row.line).real("UnitMass")
            elif along == "Weight":
                sizes /= model.gravity
            joint = row.required("Joint")
            rotation = in_axes(model.joint_axes(joint, row.line, row["CoordSys"] or "local"))
            recorder.mass(joint, rotation.T @ np.diag(sizes) @ rotation, row.line)
    for kind, key in (("frame", "MassPerLen"), ("cable", "MassPerLen"), ("area", "MassPerArea")):
        for row in counted(f"{kind.upper()} ADDED MASS ASSIGNMENTS"):
            if row.real(key) and (kind, row[kind]) not in model.cells:
                recorder.note(row.line, f"added mass is left out where its {kind} has no section")
            for cell in model.cells.get((kind, row[kind]), []):
                recorder.spread_mass(cell, row.real(key) * recorder.size(cell))


def _read_loads_as_masses(model: Model) -> None:
    tables, recorder = model.tables, model.recorder
    for kind in ("JOINT", "FRAME", "AREA", "CABLE", "LINK"):
        for name, rows in tables.starting(f"{kind} LOADS").items():
            for row in rows:
                factor = model.load_masses.get(row.word("LoadPat", row.word("LoadCase")), 0.0)
                if factor and not _load_as_mass(model, name, row, factor / model.gravity):
                    recorder.note(row.line, f'loads in "{name}" count as mass, but are left out')
    # CSiBridge puts a bridge's barriers and surfacing on its elements only when it analyses.
    for name, rows in tables.starting("BRIDGE OBJECT DEF").items():
        for row in rows if name.endswith("LOADS") else ():
            if model.load_masses.get(row.word("LoadPat")):
                recorder.note(
                    row.line,
                    f'loads in "{name}" count as mass, but are left out. Add them to bridge.masses',
                )


def _load_as_mass(model: Model, table: str, row: Row, to_mass: float) -> bool:
    """Add the downward part of a load as mass. Returns False for a kind of load that is not
    read."""
    recorder = model.recorder
    if row.word("CoordSys", "global") != "global":
        return False
    if table == "JOINT LOADS - FORCE":
        mass = max(-row.real("F3") * to_mass, 0.0)
        recorder.mass(row.required("Joint"), mass * np.diag([1.0, 1, 1, 0, 0, 0]), row.line)
        return True
    to_mass *= {"gravity": 1, "z": -1}.get(row.word("Dir").split(" ")[0], 0)
    kind = table.split()[0].lower()
    cells = model.cells.get((kind, row[kind]), [])
    sizes = np.array([recorder.size(cell) for cell in cells])
    if not cells or row.word("Type", "force") != "force":
        return bool(cells)
    ends = np.concatenate([[0], sizes.cumsum()])

    def distance(letter: str, blank: float) -> float:
        if row[f"RelDist{letter}"]:
            return row.real(f"RelDist{letter}") * ends[-1]
        return row.real(f"AbsDist{letter}", blank)

    if table == "AREA LOADS - UNIFORM":
        loads = row.real("UnifLoad") * sizes
    elif table == "FRAME LOADS - DISTRIBUTED":
        span = distance("A", 0.0), distance("B", ends[-1])
        x = np.clip(ends, *span)
        loads = np.diff(x) * np.interp((x[1:] + x[:-1]) / 2, span, row.reals("FOverLA", "FOverLB"))
    elif table == "FRAME LOADS - POINT":
        piece = min(max(int(np.searchsorted(ends, distance("", 0.0))) - 1, 0), len(cells) - 1)
        loads = row.real("Force") * (np.arange(len(cells)) == piece)
    else:
        return False
    for cell, load in zip(cells, loads.tolist(), strict=True):
        recorder.spread_mass(cell, max(load * to_mass, 0.0))
    return True
