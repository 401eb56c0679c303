"""Nastran bulk data: its nodes, elements and sets, and the properties that they refer to."""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from fe_vbi.bridge.imported.drawing import Drawing, Kind
from fe_vbi.files.mesh.collector import Collector, not_read_message, wrong_element_message
from fe_vbi.files.mesh.nastran_cards import Card, read_cards
from fe_vbi.files.mesh.nastran_joints import Joints
from fe_vbi.files.mesh.nastran_sections import Properties
from fe_vbi.files.mesh.recorder import Recorder, axes_from, refusing_bad_numbers

# For each shell: its corners, all its nodes, and the fields of its offset and first thickness.
_SHELLS = {
    **dict.fromkeys(("CQUAD4", "CQUADR"), (4, 4, 7, 10)),
    **dict.fromkeys(("CTRIA3", "CTRIAR"), (3, 3, 6, 10)),
    "CQUAD8": (4, 8, 15, 10),
    "CTRIA6": (3, 6, 9, 10),
}
# For each other element: the fields of its nodes.
_NODE_FIELDS = {
    **dict.fromkeys(("CBAR", "CBEAM", "CROD", "CTUBE", "CBUSH"), (2, 3)),
    **dict.fromkeys(("CELAS1", "CELAS2", "CMASS1", "CMASS2", "CDAMP1", "CDAMP2"), (2, 4)),
    "CONROD": (1, 2),
    "CVISC": (2, 3),
    "CONM2": (1,),
}
_UNUSABLE = ("CHEXA", "CPENTA", "CTETRA", "CPYRAM", "CPYRA", "CSHEAR")
_WITHOUT_PROPERTY = ("CONROD", "CELAS2", "CONM2", "CMASS2", "CDAMP2")
_STRUCTURAL = re.compile(r"R(BE1|BE2GS|BAR1|JOINT|SPLINE|SSCON|TRPLT1?)|DMIG|GENEL|NSM.*")
_OTHER_ELEMENT = re.compile(r"C(?!ORD|AERO|SET).*")
_READ = re.compile(
    r"CORD.*|PARAM|GRDSET|B(AR|EAM)OR|MAT[1289]|[SM]PCADD|MPC|"
    r"P(SHELL|COMPG?|SHEAR|BARL?|BEAML?|ROD|TUBE|BUSH|ELAS|MASS|SOLID|DAMP|VISC)"
)
_WITHOUT_EFFECT = re.compile(
    r"EIG.*|FORCE.?|MOMENT.?|GRAV|P?LOAD.*|[DRT]LOAD.?|DAREA|TEMP.*|TAB.*|FREQ.?|TSTEP.*|NLPARM|"
    r"PLOTEL|SPCD|LSEQ|ACCEL1?|RFORCE|MDLPRM|[ABCQU]SET1?|.AERO.|AERO.?|SPLINE.|D(ESVAR|RESP.|CONSTR)"
)
# How HyperMesh, Femap and Patran record the names of properties, materials and sets.
_NAMES = (
    ("property", re.compile(r'\$HMNAME PROP\s+(?P<id>\d+)\s*"(?P<name>[^"]+)"')),
    ("property", re.compile(r"\$ Femap.* Property (?P<id>\d+) : (?P<name>.*\S)")),
    ("property", re.compile(r'\$ Pset: "(?P<name>[^"]+)" will be imported as: "\w+\.(?P<id>\d+)')),
    ("set", re.compile(r'\$HMSET\s+(?P<id>\d+)\s+\d+\s*"(?P<name>[^"]+)"')),
    ("material", re.compile(r'\$HMNAME MAT\s+(?P<id>\d+)\s*"(?P<name>[^"]+)"')),
    ("material", re.compile(r"\$ Femap.* Material (?P<id>\d+) : (?P<name>.*\S)")),
)


def read_nastran(path: Path, skip: Collection[str] = ()) -> Drawing:
    """Read Nastran bulk data, passing over the cards in `skip`.

    Groups are "property 1", "set 2" (SET, SET1, SET3), "spc 3 dofs 123", the names that comments
    give them, and each kind of element, as "CBAR".
    """
    cards, comments, control = read_cards(path)
    skipped = {word.upper() for word in skip}
    cards = _with_defaults([card for card in cards if card.name not in skipped])
    mesh = Collector(path)
    joints = Joints(cards, control, Recorder(mesh), skipped)
    default_system = joints.defaults.integer(1, 0) if joints.defaults else 0
    for card in cards:
        if card.name == "GRID":
            system = card.integer(1, default_system)
            point = joints.systems.to_basic(card.reals(2, 5), system, card)
            mesh.add_node(card.integer(0), point.tolist(), card.line)
            if card[6]:
                mesh.add_to_set("node", f"ps dofs {card[6]}", [card.integer(0)], None)
        elif card.name in (*_SHELLS, *_NODE_FIELDS, *_UNUSABLE):
            _element(card, mesh)
        elif card.name in ("SET", "SET1", "SET3", "SPC1", "SPC"):
            _set(card, mesh)
        elif _STRUCTURAL.fullmatch(card.name):
            raise card.line.fault(not_read_message(card.name, card.name))
        elif _OTHER_ELEMENT.fullmatch(card.name):
            raise card.line.fault(wrong_element_message(card.name))
        elif _WITHOUT_EFFECT.fullmatch(card.name):
            mesh.without_effect[card.name] = None
            if card.name == "GRAV":
                joints.recorder.gravity([card.real(2) * part for part in card.reals(3, 6)])
        elif not _READ.fullmatch(card.name) and card.name not in ("RBE2", "RBAR", "RROD", "RBE3"):
            mesh.unread.setdefault(card.name, card.line)
    names = {
        f"{kind} {int(match['id'])}": match["name"]
        for comment in comments
        for kind, pattern in _NAMES
        if (match := pattern.match(comment[:200]))
    }
    _read_sections_and_joints(cards, Properties(cards, names, joints.recorder), joints)
    for numbered, name in names.items():
        for what, sets in mesh.sets.items():
            if members := sets.get(numbered):
                mesh.add_to_set(what, name, members, None)
    return mesh.drawing().with_kinds_apart(r"property \d+")


def _with_defaults(cards: list[Card]) -> list[Card]:
    """The cards, with the blank fields of each CBAR and CBEAM filled from a BAROR or a BEAMOR."""
    defaults = {f"C{card.name[:-2]}": card for card in cards if card.name in ("BAROR", "BEAMOR")}
    for card in cards:
        if default := defaults.get(card.name):
            card.fields[1], card.fields[7:8] = card[1] or default[1], [card[7] or default[7]]
            if not any(card.fields[4:7]):
                card.fields[4:7] = default[4], default[5], default[6]
    return cards


def _element(card: Card, mesh: Collector) -> None:
    number, line = card.integer(0), card.line
    if card.name in _UNUSABLE:
        mesh.add_unusable(number, [node for node in card.numbers(2) if node], card.name, line)
    elif card.name in _SHELLS:
        corners, count, _, _ = _SHELLS[card.name]
        middles = [card.integer(2 + k, 0) for k in range(corners, count)]
        nodes = [card.integer(2 + k) for k in range(corners)]
        mesh.add_second_order(number, nodes, middles, Kind.ELEMENT, line)
    elif card.name.startswith(("CBUSH", "CELAS", "CMASS", "CDAMP")):  # One end may be the ground.
        nodes = [node for field in _NODE_FIELDS[card.name] if (node := card.integer(field, 0))] or [
            0
        ]
        mesh.add_cell(number, nodes, Kind.ELEMENT, line)
    else:
        # Gmsh writes the lines that only mark an edge as bars with an orientation of zero.
        is_marker = card.name == "CBAR" and card[4] and not any(card.reals(4, 7))
        nodes = [card.integer(field) for field in _NODE_FIELDS[card.name]]
        mesh.add_cell(number, nodes, Kind.MARKER if is_marker else Kind.ELEMENT, line)
    if card.name not in _WITHOUT_PROPERTY:
        mesh.add_to_set("element", f"property {card.integer(1, number)}", [number], None)
    mesh.add_to_set("element", card.name, [number], None)


def _read_sections_and_joints(cards: list[Card], properties: Properties, joints: Joints) -> None:
    recorder = joints.recorder
    scalar_properties = {
        (card.name[1:], card[at].lstrip("+0")): (card, at + 1)
        for card in cards
        if card.name in ("PELAS", "PMASS")
        for at in range(0, 8, 4 if card.name == "PELAS" else 2)
    }
    for card in cards:
        if card.name in ("RBE2", "RBAR", "RROD", "RBE3"):
            with refusing_bad_numbers(card.line, f"this {card.name}"):
                (joints.rbe3 if card.name == "RBE3" else joints.rigid)(card)
        elif card.name in _SHELLS or card.name in _NODE_FIELDS:
            with recorder.deferring_cell_faults([card.integer(0)], card.line, f"this {card.name}"):
                if card.name[:-1] in ("CELAS", "CMASS"):
                    source = (card, 1) if card.name[-1] == "2" else None
                    source = source or scalar_properties.get(
                        (card.name[1:-1], (card[1] or card[0]).lstrip("+0"))
                    )
                    if source:
                        factor = properties.to_mass if card.name[1] == "M" else 1.0
                        joints.scalar(card, factor * source[0].real(source[1]))
                        recorder.needs_no_section(card.integer(0))
                else:
                    _assign_property(card, properties, joints)
    joints.equations()
    joints.supports()


def _assign_property(card: Card, properties: Properties, joints: Joints) -> None:
    """Give an element its section, its stiffness or its mass. Without a property it has none."""
    recorder, number = joints.recorder, card.integer(0)
    property_card = (
        card
        if card.name in _WITHOUT_PROPERTY
        else properties.cards.get(str(card.integer(1, number)))
    )
    if card.name in _SHELLS:
        _shell(card, property_card, properties, recorder)
    elif card.name in ("CBAR", "CBEAM"):
        if recorder.mesh.cells[number][1] != Kind.MARKER:
            _bar(card, property_card, properties, joints)
    elif card.name.startswith(("CDAMP", "CVISC")):
        recorder.note(card.line, "dashpots are left out")
        recorder.needs_no_section(number)
    elif card.name == "CONM2":
        joints.point_mass(card, properties.to_mass)
        recorder.needs_no_section(number)
    elif property_card and card.name == "CBUSH":
        joints.bush(card, property_card)
        recorder.needs_no_section(number)
    elif property_card:
        recorder.bar(number, properties.rod(property_card))


def _shell(
    card: Card, property_card: Card | None, properties: Properties, recorder: Recorder
) -> None:
    corners, _, offset, first = _SHELLS[card.name]
    if card.real(offset):
        recorder.offset(card.integer(0), card.real(offset) * recorder.normal(card.integer(0)))
    if property_card is None:
        return
    plate = properties.plate(property_card)
    if any(card.fields[first : first + corners]):
        relative = card[{"CQUAD8": 16, "CTRIA6": 13}.get(card.name, 9)] == "1"
        thicknesses = [
            card.real(first + k, 1.0 if relative else property_card.real(2)) for k in range(corners)
        ]
        if np.ptp(thicknesses):
            recorder.note(card.line, "a shell with a thickness at each corner has their mean")
        thickness = float(np.mean(thicknesses)) * (plate.thickness if relative else 1.0)
        plate = replace(plate, thickness=thickness)
    recorder.plate(card.integer(0), plate)


def _bar(card: Card, property_card: Card | None, properties: Properties, joints: Joints) -> None:
    recorder, number, nodes = joints.recorder, card.integer(0), [card.integer(2), card.integer(3)]
    if property_card is None and not any(card.fields[8:]):
        return
    flags = card[7] if re.fullmatch("[GB][GOE]{2}", card[7]) else "GGG"
    vector = joints.orientation(card, nodes, basic=flags[0] == "B")
    ends = recorder.corners(number)
    node_axes = axes_from(ends[1] - ends[0], vector)
    offsets = np.array(
        [
            card.reals(at, at + 3) @ (joints.axes(node, card.line) if flag == "G" else node_axes)
            for at, node, flag in zip((10, 13), nodes, flags[1:], strict=True)
        ]
    )
    axes = axes_from(np.diff(ends + offsets, axis=0)[0], vector)
    recorder.offset(number, offsets)
    for end in (0, 1):
        pinned = np.isin(range(6), card.freedoms(8 + end))
        recorder.release(number, end, np.where(pinned, 0.0, np.inf), axes)
    if property_card:
        bar, angle, centroid = properties.bar(property_card)
        recorder.bar(number, bar, axes, angle)
        recorder.offset(number, offsets + centroid @ axes[1:])


def _set(card: Card, mesh: Collector) -> None:
    number, line = card.integer(0), None if "THRU" in card.fields else card.line
    if card.name == "SET1":  # The card does not say what it lists, so it may serve as either.
        for what in mesh.sets:
            mesh.add_to_set(what, f"set {number}", card.numbers(1), None)
    elif card.name in ("SET3", "SET"):  # OptiStruct's SET may hold a rule in place of a list.
        what = {"GRID": "node", "ELEM": "element"}.get(card[1], "")
        if what and card.name == "SET3":
            mesh.add_to_set(what, f"set {number}", card.numbers(2), line)
        elif what and card[2] in ("LIST", ""):
            mesh.add_to_set(what, f"set {number}", card.numbers(8), line)
    elif card.name == "SPC1":
        mesh.add_to_set("node", f"spc {number} dofs {card[1]}", card.numbers(2), line)
    else:
        for at in (field for field in (1, 4) if card[field]):
            mesh.add_to_set("node", f"spc {number} dofs {card[at + 1]}", [card.integer(at)], line)
