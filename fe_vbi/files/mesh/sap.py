"""SAP2000 and CSiBridge text files: the analysis model in them."""

import re
from collections.abc import Collection
from pathlib import Path

from fe_vbi.bridge.imported.drawing import Drawing
from fe_vbi.files.mesh.collector import Collector, not_read_message
from fe_vbi.files.mesh.recorder import refusing_bad_numbers
from fe_vbi.files.mesh.sap_areas import read_areas, read_edge_constraints
from fe_vbi.files.mesh.sap_frames import read_frames
from fe_vbi.files.mesh.sap_joints import merge_joints, read_constraints, read_links, read_supports
from fe_vbi.files.mesh.sap_masses import read_masses
from fe_vbi.files.mesh.sap_model import Model
from fe_vbi.files.mesh.sap_tables import Tables
from fe_vbi.files.mesh.source import Line

_OBJECTS = ("FRAME", "AREA", "LINK", "CABLE", "SOLID")
# Passing over one of these would give another structure than the file's.
_STRUCTURAL = re.compile(
    "JOINT SPRING ASSIGNMENTS 2.*|AREA EDGE RELEASE.*|JOINT PANEL ZONE.*|AREA INSERTION.*|"
    "AREA OVERWRITES - (?!THICKNESS|JOINT OFFSETS).*"
)
# These are read with each section, and so not at all if no section can be.
_OF_SECTIONS = re.compile("FRAME (INSERTION|PROPERTY MOD|RELEASE ASS).*|AREA STIFFNESS MODIFIERS")
_WITHOUT_EFFECT = re.compile(
    r".*(LOAD|OVERWRITES|PREFERENCES|DESIGN|FLAGS|VEHICLE|LANE|OUTPUT STATION|RATING|PATTERN|"
    r"TEMPERATURE|TIME DEPENDENT|HINGE|SKEW|COMBINATION|FIREPROOF).*|"
    r"(BRIDGE|AUTO|CASE|FUNCTION|OPTIONS|ANALYSIS|DATABASE|PROJECT|GRID|GENERAL|GROUPS|REBAR|NAMED|"
    r"TABLES|SECTION|SD |SOLID|TENDON|PUSHOVER|MATERIAL|RAIL|SCHEDULE|SOIL|MULTI|FOUNDATION|"
    r"(FRAME|AREA) SECTION|CABLE SE|CABLE SHAPE|AREA LOCAL|LINK FREQ|MODAL|ASSEMBLED|OBJECTS|"
    r"BASE RE|ELEMENT |JOINT (DISP|REAC|MERGE|LOCAL)|LINK LOCAL|COORDINATE|PROGRAM).*|.*DEFINITIONS"
)


def read_sap(path: Path, skip: Collection[str] = ()) -> Drawing:
    """Read a SAP2000 or CSiBridge text file, passing over the tables in `skip`.

    Groups are the file's own; "section NAME" and "link property NAME"; and "frames", "areas",
    "links", "cables", "solids" and "bridge sections".
    """
    tables, mesh = Tables(path, skip), Collector(path)
    _check_for_a_model(tables, path)
    with refusing_bad_numbers(Line(path, 0), "the model"):
        model = Model(tables, mesh)
        _read_joints(model)
        for read in (read_areas, read_frames, read_links, read_constraints, merge_joints):
            read(model)
        read_edge_constraints(model)
        read_supports(model)
        read_masses(model)
    _read_groups(model)
    _note_what_is_left_out(model)
    return mesh.drawing()


def _check_for_a_model(tables: Tables, path: Path) -> None:
    if (
        tables["CONNECTIVITY - FRAME"]
        or tables["CONNECTIVITY - AREA"]
        or tables["CONNECTIVITY - SOLID"]
    ):
        return
    if tables.starting("BRIDGE "):
        raise Line(path, 0).fault(
            "it describes a bridge by its parameters, and holds no analysis model. In CSiBridge, "
            "choose Bridge > Update, as a spine or an area object model. Then choose File > "
            "Export > CSiBridge .b2k Text File, with every table of the model definition"
        )
    raise Line(path, 0).fault(
        "it holds no frames or areas. Export every table of the model definition"
    )


def _read_joints(model: Model) -> None:
    """Add the joints as nodes, except those that only tendons use."""
    tables = model.tables
    referring_tables = [f"CONNECTIVITY - {kind}" for kind in _OBJECTS]
    referring_tables += [
        *tables.starting("JOINT ADDED MASS"),
        *tables.starting("JOINT SPRING ASSIGNMENTS 1"),
    ]
    referring_tables += ["JOINT CONSTRAINT ASSIGNMENTS", "JOINT RESTRAINT ASSIGNMENTS"]
    used = {
        value
        for name in referring_tables
        for row in tables[name]
        for key, value in row.fields.items()
        if key.startswith("joint")
    }
    of_tendons = {
        row[end] for row in tables["CONNECTIVITY - TENDON"] for end in ("JointI", "JointJ")
    }
    for row in tables["JOINT COORDINATES"]:
        if row.required("Joint") in used or row["Joint"] not in of_tendons:
            model.mesh.add_node(row["Joint"], model.place(row).tolist(), row.line)


def _read_groups(model: Model) -> None:
    for row in model.tables["GROUPS 2 - ASSIGNMENTS"]:
        name, kind, label = row.required("GroupName"), row.word("ObjectType"), row["ObjectLabel"]
        if kind == "joint":
            model.mesh.add_to_set("node", name, [label], None)
        else:
            model.mesh.add_to_set("element", name, model.cells.get((kind, label), []), None)


def _note_what_is_left_out(model: Model) -> None:
    tables, recorder = model.tables, model.recorder
    if not tables.is_whole:
        recorder.note(tables.blank.line, "it does not end in END TABLE DATA, and may be cut short")
    for row in tables["TENDON SECTION ASSIGNMENTS"]:
        section = tables.row("TENDON SECTION DEFINITIONS", "TendonSect", row["TendonSect"])
        if section.word("ModelOpt") == "elements":
            recorder.note(row.line, "the stiffness and the mass of tendons are left out")
    for row in tables["CASE - MODAL 1 - GENERAL"]:
        case = tables.row("LOAD CASE DEFINITIONS", "Case", row["Case"])
        if case.word("InitialCond", "zero") != "zero":
            recorder.note(
                case.line,
                "the stiffness is that of the whole, unloaded structure, not of this case",
            )
    for name, line in tables.not_asked().items():
        if _OF_SECTIONS.fullmatch(name):
            continue
        if _STRUCTURAL.fullmatch(name):
            raise line.fault(not_read_message(f'The table "{name}"', name))
        if _WITHOUT_EFFECT.fullmatch(name):
            model.mesh.without_effect[name] = None
        else:
            model.mesh.unread[name] = line
