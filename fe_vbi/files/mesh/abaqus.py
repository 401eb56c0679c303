"""Abaqus input files, flat or with parts and instances."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

from fe_vbi.bridge.imported.drawing import Drawing, Kind
from fe_vbi.errors import InputError
from fe_vbi.files.mesh.abaqus_blocks import Block, plain_keyword, read_blocks
from fe_vbi.files.mesh.abaqus_frames import Frame, instance_frame, system_frame
from fe_vbi.files.mesh.abaqus_joints import Joints
from fe_vbi.files.mesh.abaqus_names import Names, Scope
from fe_vbi.files.mesh.abaqus_sections import Sections
from fe_vbi.files.mesh.abaqus_ties import read_tie
from fe_vbi.files.mesh.collector import Collector, not_read_message
from fe_vbi.files.mesh.recorder import Recorder, refusing_bad_numbers
from fe_vbi.files.mesh.source import Line

# Gmsh exports surfaces as CPS elements, and the lines that bound them as T3D2 or T3D3.
_NODES_OF_TYPE = {
    name: count
    for count, names in {
        1: "MASS ROTARYI SPRING1 DASHPOT1",
        2: "B31 B31H B31OS B31OSH B33 B33H B21 B21H B23 B23H PIPE31 FRAME3D T3D2 T3D2H T2D2 RB3D2 "
        "SPRING2 SPRINGA DASHPOT2 DASHPOTA CONN3D2 JOINTC",
        3: "S3 S3R S3RS STRI3 CPS3 B32 B32H B32R B32OS B22 PIPE32 T3D3",
        4: "S4 S4R S4R5 S4RS S4RSW CPS4",
        6: "STRI65 S6 CPS6",
        8: "S8 S8R S8R5 CPS8",
        9: "S9R5",
    }.items()
    for name in names.split()
}
_PLANAR = ("B2", "T2D")
_KIND_OF_TYPE = {"T3D2": Kind.MARKER, "T3D3": Kind.MARKER, "RB3D2": Kind.RIGID}
_CONSTRAINTS = (
    "mpc",
    "equation",
    "coupling",
    "kinematiccoupling",
    "rigidbody",
    "nonstructuralmass",
)
_ELEMENTS = ("mass", "rotaryinertia", "spring", "dashpot", "connectorsection", "joint")
_SECTION = re.compile("(shell|beam)(general)?section|(solid|membrane|frame)section")
_DEFERRED = re.compile(
    "|".join([*_CONSTRAINTS, *_ELEMENTS, _SECTION.pattern])
    + "|material|orientation|connectorbehavior|transform|release|tie"
)
# Passing over one of these would give another structure than the file's.
_STRUCTURAL = re.compile(
    "(distributing|shelltosolid)coupling|embeddedelement|contact(pair)?|fastener|modelchange|"
    "matrixinput|foundation"
)
_GENERATORS = re.compile("ngen|nfill|ncopy|nmap|elgen|elcopy|import|parameter")
_WITHOUT_EFFECT = re.compile(
    "heading|preprint|(end)?(assembly|step|loadcase)|endpart|endinstance|static|frequency|restart|"
    ".*(output|print|file|load|controls|damping)|amplitude|.*dynamics?|buckle|monitor|temperature|"
    "selecteigenmodes|basemotion|timepoints|physicalconstants|bulkviscosity|surfaceinteraction|"
    "friction|surfacebehavior|fileformat"
)


def read_abaqus(path: Path, skip: Collection[str] = ()) -> Drawing:
    """Read an Abaqus file, passing over the keywords in `skip`.

    Groups are the sets, surfaces and instances. A part's set is "instance.set" in one instance, and
    plain "set" in all, unless the assembly has a set of that name.
    """
    reader = _Reader(Collector(path), {plain_keyword(word) for word in skip})
    parts: dict[str, list[Block]] = {}
    blocks = iter(read_blocks(path, reader.skip))
    for block in blocks:
        if block.keyword == "part":
            if block.required("name").casefold() in parts:
                raise block.line.fault("a part of this name is already defined")
            parts[block.required("name").casefold()] = _blocks_until("endpart", blocks, block)
        elif block.keyword == "instance":
            part = parts.get(block.required("part").casefold())
            if part is None:
                raise block.line.fault(f'the part "{block.required("part")}" is not defined')
            reader.instance(block, part + _blocks_until("endinstance", blocks, block))
        else:
            reader.read(block, Scope())
    if parts and not reader.names.instances:
        raise Line(path, 0).fault("it has parts but no *Instance that places one")
    reader.names.join_sets_of_instances()
    reader.read_deferred()
    return reader.mesh.drawing()


def _blocks_until(end: str, blocks: Iterator[Block], start: Block) -> list[Block]:
    inside: list[Block] = []
    for block in blocks:
        if block.keyword == end:
            return inside
        if block.keyword in ("part", "instance"):
            break
        inside.append(block)
    raise start.line.fault(f"{start.title} has no *End {start.keyword.title()}")


class _Reader:
    def __init__(self, mesh: Collector, skip: set[str]) -> None:
        self.mesh, self.skip, self.names, self.recorder = mesh, skip, Names(mesh), Recorder(mesh)
        self._systems: dict[str, Frame] = {}
        self._deferred: list[tuple[Block, Scope]] = []
        self._steps: list[list[tuple[Block, Scope]]] = [[]]
        """The *Boundary blocks before any step, and then those of each step."""
        self._frequency_step = 0
        self._nonlinear: Line | None = None

    def instance(self, block: Block, contents: list[Block]) -> None:
        name = block.required("name")
        if name.casefold() in self.names.instances:
            raise block.line.fault("an instance of this name is already defined")
        self.names.instances[name.casefold()] = name
        scope, before = Scope(f"{name}.", instance_frame(block)), len(self.mesh.cells)
        for inner in contents:
            self.read(inner, scope)
        self.names.name_instance(name, list(self.mesh.cells)[before:])

    def read(self, block: Block, scope: Scope) -> None:
        keyword = block.keyword
        self._follow_steps(block)
        if _WITHOUT_EFFECT.fullmatch(keyword):
            self.mesh.without_effect[block.title] = None
            for fields, line in block.rows() if keyword == "dload" else ():
                if len(fields) == 6 and fields[1].upper() == "GRAV":
                    with suppress(InputError):
                        self.recorder.gravity(
                            [line.real(fields[2]) * line.real(k) for k in fields[3:]]
                        )
        elif "input" in block.parameters and keyword in (
            "node",
            "element",
            "nset",
            "elset",
            *_CONSTRAINTS,
        ):
            raise block.line.fault("input= is not read here. Use *Include, input=")
        elif keyword == "node":
            self._nodes(block, scope)
        elif keyword == "element":
            self._elements(block, scope)
        elif keyword in ("nset", "elset"):
            self.names.read_set(block, scope)
        elif keyword == "surface":
            self.names.read_surface(block, scope)
        elif keyword == "system":
            self._systems[scope.prefix] = system_frame(block)
        elif keyword == "boundary":
            self._steps[-1].append((block, scope))
        elif _DEFERRED.fullmatch(keyword):
            self._deferred.append((block, scope))
        elif _STRUCTURAL.fullmatch(keyword):
            raise block.line.fault(not_read_message(block.title, block.title))
        elif _GENERATORS.fullmatch(keyword):
            raise block.line.fault(f"{block.title} is not read. List every node and element")
        else:
            self.mesh.unread.setdefault(block.title, block.line)
        if (offset := block.option("beamsectionoffset")) and "offsets" not in self.skip:
            raise offset.line.fault(not_read_message(offset.title, "offsets"))

    def _follow_steps(self, block: Block) -> None:
        if block.keyword == "step":
            self._steps.append([])
            if block.parameters.get("nlgeom", "no").lower() != "no":
                self._nonlinear = self._nonlinear or block.line
        elif block.keyword == "frequency":
            self._frequency_step = self._frequency_step or len(self._steps) - 1

    def read_deferred(self) -> None:
        """Read sections, connections and supports, now that every node and set is known.

        Each kind of keyword is read before those that refer to it.
        """
        sections, joints = Sections(self.recorder, self.names), Joints(self.recorder, self.names)
        for keywords, read in (
            ("material", lambda block, _: sections.material(block)),
            ("orientation|connectorbehavior", joints.define),
            ("transform", joints.transform),
            (_SECTION.pattern, sections.section),
            ("release", sections.release),
            ("|".join(_ELEMENTS), joints.element),
            ("tie", lambda block, scope: read_tie(block, scope, self.recorder, self.names)),
            *((keyword, getattr(joints, keyword)) for keyword in _CONSTRAINTS),
        ):
            for block, scope in self._deferred:
                if re.fullmatch(keywords, block.keyword):
                    with refusing_bad_numbers(block.line, block.title):
                        read(block, scope)
        for block, scope in self._boundaries():
            with self.recorder.deferring_support_faults(block.line):
                joints.boundary(block, scope)
        for cell, kind in self.names.types.items():
            if kind.startswith(_PLANAR):
                for node in self.mesh.cells[cell][0]:
                    self.recorder.restrain(node, (2, 3, 4), self.mesh.cells[cell][2])
        if self._nonlinear:
            self.recorder.note(self._nonlinear, "the stiffness that loads add (NLGEOM) is left out")

    def _boundaries(self) -> list[tuple[Block, Scope]]:
        """The *Boundary blocks in force in the first frequency step, or else in the first step."""
        last = self._frequency_step or 1
        in_force: list[tuple[Block, Scope]] = []
        for step in self._steps[: last + 1]:
            if any(block.parameters.get("op", "").lower() == "new" for block, _ in step):
                in_force = []
            in_force += step
        known = {line.text for block, _ in in_force for line in block.data}
        for block, _ in (each for step in self._steps[last + 1 :] for each in step):
            if any(line.text not in known for line in block.data):
                self.recorder.note(block.line, "the supports of later steps are not used")
        return in_force

    def _nodes(self, block: Block, scope: Scope) -> None:
        if block.parameters.get("system", "R").upper() != "R":
            raise block.line.fault("only rectangular coordinates are read")
        keys, frame = [], scope.frame.after(self._systems.get(scope.prefix, Frame()))
        for (number, *fields), line in block.rows():
            if not 1 <= len(fields) <= 6:
                raise line.fault("expected a node's number and coordinates, with commas between")
            point = [line.real(text) for text in [*fields, "", ""][:3]]
            if any(line.real(text) for text in fields[3:]):
                self.recorder.note(
                    line, "the normals given with nodes, which turn beams, are left out"
                )
            keys.append(f"{scope.prefix}{line.integer(number)}")
            self.mesh.add_node(keys[-1], frame.place(point), line)
        self.names.add("node", block.parameters.get("nset"), scope, keys, None)

    def _elements(self, block: Block, scope: Scope) -> None:
        name = block.required("type").upper()
        count, keys, rows = _NODES_OF_TYPE.get(name), [], block.rows()
        is_line = name.startswith(("B", "PIPE", "FRAME", "T"))
        for (number, *fields), line in rows:
            last = line
            while last.text.rstrip().endswith(",") and len(fields) < (count or _solid_nodes(name)):
                more, last = next(rows, ([], Line(line.path, 0)))
                fields += more
            keys.append(key := f"{scope.prefix}{line.integer(number)}")
            self.names.types[key] = name
            may_be_grounded = name == "CONN3D2"  # One end of a connector may be left blank.
            nodes = [
                self.names.key(text, scope, line) for text in fields if text or not may_be_grounded
            ]
            if count is None:
                self.mesh.add_unusable(key, nodes, name, block.line)
                continue
            if is_line and len(nodes) == count + 1:
                self.names.third_nodes[key] = nodes.pop()
            if len(nodes) != count and not (may_be_grounded and len(nodes) == 1):
                raise line.fault(f"a {name} element has {count} nodes, not {len(fields)}")
            kind = _KIND_OF_TYPE.get(name, Kind.ELEMENT)
            if is_line and count == 3:
                self.mesh.add_second_order(key, nodes[::2], nodes[1:2], kind, line)
            elif count > 4:
                self.mesh.add_second_order(
                    key, nodes[: count // 2], nodes[count // 2 :], kind, line
                )
            else:
                self.mesh.add_cell(key, nodes, kind, line)
        self.names.add("element", block.parameters.get("elset"), scope, keys, None)


def _solid_nodes(name: str) -> int:
    """The number of a solid's nodes, from its name: C3D20R has twenty."""
    match = re.search(r"3D(\d{1,2})", name)
    return int(match[1]) if match else 0
