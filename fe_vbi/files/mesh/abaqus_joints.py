"""The supports, constraints, springs, connectors and masses of an Abaqus file."""

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.imported.stated import Bar, Plate
from fe_vbi.bridge.terms import in_axes
from fe_vbi.files.mesh.abaqus_blocks import Block, plain_keyword
from fe_vbi.files.mesh.abaqus_frames import local_axes
from fe_vbi.files.mesh.abaqus_names import Names, Scope
from fe_vbi.files.mesh.collector import Key, not_read_message
from fe_vbi.files.mesh.recorder import ALL_FREEDOMS, GLOBAL_AXES, Recorder, axes_along, rigid_in
from fe_vbi.files.mesh.source import Line

_NAMED_RESTRAINTS = {
    "ENCASTRE": "123456",
    "PINNED": "123",
    "XSYMM": "156",
    "YSYMM": "246",
    "ZSYMM": "345",
}
_NAMED_RESTRAINTS |= {"XASYMM": "234", "YASYMM": "135", "ZASYMM": "126"}
# The freedoms that each type of connector holds.
_CONNECTORS = {"BEAM": "123456", "WELD": "123456", "HINGE": "12356", "JOIN": "123", "SLOT": "23"}
_CONNECTORS |= {"ALIGN": "456", "REVOLUTE": "56", "TRANSLATOR": "23456", "CYLINDRICAL": "2356"}
_CONNECTORS |= {
    "LINK": "1",
    "SLIDE-PLANE": "1",
    "PLANAR": "156",
    "UNIVERSAL": "5",
    "UJOINT": "1235",
}
_CONNECTORS |= dict.fromkeys(("AXIAL", "BUSHING", "CARTESIAN", "CARDAN", "ROTATION"), "")


class Joints:
    """Each public method reads the keyword of its name."""

    def __init__(self, recorder: Recorder, names: Names) -> None:
        self.recorder, self.names = recorder, names
        self._defined: dict[tuple[str, str], tuple[Block, Scope]] = {}
        self._node_axes: dict[Key, Floats] = {}

    def define(self, block: Block, scope: Scope) -> None:
        """Keep an *Orientation or a *Connector Behavior for those that name it."""
        name = f"{scope.prefix}{block.parameters.get('name', '')}".casefold()
        self._defined[block.keyword, name] = block, scope

    def transform(self, block: Block, scope: Scope) -> None:
        for node in self.names.nodes(block.required("nset"), scope, block.line):
            self._node_axes[node] = self._local_axes(block, scope, node)

    def boundary(self, block: Block, scope: Scope) -> None:
        for (text, *fields), line in block.rows():
            first, last, size = [*fields, "", "", ""][:3]
            if first.upper() in _NAMED_RESTRAINTS:
                freedoms = _freedoms(_NAMED_RESTRAINTS[first.upper()])
            else:
                low, high = line.integer(first), line.integer(last or first)
                freedoms = [k for k in ALL_FREEDOMS if low <= k + 1 <= high]
            if line.real(size):
                self.recorder.note(line, "a freedom with an imposed movement is taken as held")
            for node in self.names.nodes(text, scope, line):
                self.recorder.restrain(node, freedoms, line, self._node_axes.get(node, GLOBAL_AXES))

    def mpc(self, block: Block, scope: Scope) -> None:
        for (kind, *fields), line in block.rows():
            kind = kind.upper()
            if kind not in ("BEAM", "TIE", "PIN", "LINK") or len(fields) != 2:
                raise line.fault(
                    not_read_message("An *MPC other than BEAM, TIE, PIN or LINK", "*MPC")
                )
            slaves, masters = (self.names.nodes(text, scope, line) for text in fields)
            if len(masters) == 1:
                masters = masters * len(slaves)
            if len(masters) != len(slaves):
                raise line.fault("the two node sets are not of the same size")
            for master, slave in zip(masters, slaves, strict=True):
                arm = self.recorder.mesh.point(slave, line) - self.recorder.mesh.point(master, line)
                if kind == "BEAM" or (kind == "TIE" and not arm.any()):
                    self.recorder.connect((master, slave), rigid_in(ALL_FREEDOMS), line)
                elif kind == "LINK":
                    self.recorder.connect((master, slave), rigid_in([0]), line, axes_along(arm))
                else:
                    for row in np.eye(6)[: 6 if kind == "TIE" else 3]:
                        self.recorder.term([(slave, row), (master, -row)], np.inf, line)

    def equation(self, block: Block, scope: Scope) -> None:
        rows = block.rows()
        for (count, *_), line in rows:
            fields: list[str] = []
            while len(fields) < 3 * line.integer(count):
                fields += next(rows, ([""] * 3, line))[0]
                if not fields[-1]:
                    raise line.fault(f"expected {count} terms: a node, a freedom and a factor each")
            sets = [self.names.nodes(text, scope, line) for text in fields[::3]]
            if any(len(nodes) not in (1, len(sets[0])) for nodes in sets):
                raise line.fault("its node sets are not of the same size")
            for index in range(len(sets[0])):
                nodes = [each[index % len(each)] for each in sets]
                weights = [
                    (node, line.real(factor) * self._freedom(node, freedom, line))
                    for node, freedom, factor in zip(nodes, fields[1::3], fields[2::3], strict=True)
                ]
                self.recorder.term(weights, np.inf, line)

    def coupling(self, block: Block, scope: Scope) -> None:
        line, option = block.line, block.option("kinematic") or block.option("distributing")
        if option is None or block.parameters.get("influenceradius"):
            raise line.fault(not_read_message("This kind of *Coupling", "*Coupling"))
        leader = self.names.node(block.required("refnode"), scope, line)
        weights: dict[Key, float] = {}
        for facet in self.names.facets(block.required("surface"), scope, line):
            corners = np.array([self.recorder.mesh.point(node, line) for node in facet.nodes])
            size = facet.weight if len(corners) == 1 else np.linalg.norm(corners[1] - corners[0])
            size = self.recorder.size(facet.cell) if facet.cell and len(corners) > 2 else size
            for node in facet.nodes:
                weights[node] = weights.get(node, 0.0) + float(size) / len(corners)
        freedoms = [k for row, at in option.rows() for k in _freedom_range(row, at)] or list(
            ALL_FREEDOMS
        )
        if option.keyword == "kinematic":
            for node in weights:
                axes = self._axes(block.parameters.get("orientation"), scope, node, line)
                self.recorder.connect((leader, node), rigid_in(freedoms), line, axes)
        elif len(set(freedoms)) in (3, 6) or "orientation" not in block.parameters:
            # Rotations get a tiny weight, which decides only the turn about a straight edge.
            parts = [(node, np.repeat([w, 1e-6 * w], 3)) for node, w in weights.items()]
            self.recorder.distributing_coupling(leader, sorted({0, 1, 2, *freedoms}), parts, line)
        else:
            raise line.fault(not_read_message("This kind of *Coupling", "*Coupling"))

    def kinematiccoupling(self, block: Block, scope: Scope) -> None:
        leader = self.names.node(block.required("refnode"), scope, block.line)
        for (text, *fields), line in block.rows():
            for node in self.names.nodes(text, scope, line):
                axes = self._axes(block.parameters.get("orientation"), scope, node, line)
                self.recorder.connect(
                    (leader, node),
                    rigid_in(_freedom_range(fields, line) or ALL_FREEDOMS),
                    line,
                    axes,
                )

    def rigidbody(self, block: Block, scope: Scope) -> None:
        line, given = block.line, block.parameters
        if "analyticalsurface" in given or "position" in given:
            raise line.fault(not_read_message("This kind of *Rigid Body", "*Rigid Body"))
        leader = self.names.node(block.required("refnode"), scope, line)
        cells = self.names.cells(given["elset"], scope, line) if "elset" in given else []
        held = {node: ALL_FREEDOMS for cell in cells for node in self.recorder.mesh.cells[cell][0]}
        for key, freedoms in (("pinnset", range(3)), ("tienset", ALL_FREEDOMS)):
            if key in given:
                held |= dict.fromkeys(self.names.nodes(given[key], scope, line), freedoms)
        for node, freedoms in held.items():
            self.recorder.connect((leader, node), rigid_in(freedoms), line)

    def nonstructuralmass(self, block: Block, scope: Scope) -> None:
        units, amount = plain_keyword(block.required("units")), block.numbers()[0][0]
        cells = self.names.cells(block.required("elset"), scope, block.line)
        shares = sizes = np.array([self.recorder.size(cell) for cell in cells])
        if units in ("totalmass", "masspervolume"):
            by_mass = (
                units == "totalmass"
                and "vol" not in block.parameters.get("distribution", "").lower()
            )
            shares = sizes * [
                self._per_unit_size(cell, block.line, by_mass=by_mass) for cell in cells
            ]
        elif units not in ("massperarea", "massperlength"):
            raise block.line.fault("its units are not known")
        for cell, share in zip(
            cells, shares / (shares.sum() if units == "totalmass" else 1), strict=True
        ):
            self.recorder.spread_mass(cell, amount * float(share))

    def _per_unit_size(self, cell: Key, line: Line, *, by_mass: bool) -> float:
        """A cell's volume, or its mass if `by_mass`, for each unit of its length or area."""
        stated = self.recorder.stated
        section = stated.sections.get(self.recorder.mesh.cell_index[cell])
        material = stated.materials.get(section.material, "") if section else ""
        if not isinstance(section, Plate | Bar) or isinstance(material, str):
            raise line.fault(
                not_read_message("Mass on elements without a section", "*Nonstructural Mass")
            )
        volume = section.thickness if isinstance(section, Plate) else section.area
        return volume * material.density if by_mass else volume

    def element(self, block: Block, scope: Scope) -> None:
        """A *Mass, *Rotary Inertia, *Spring, *Dashpot, *Joint or *Connector Section."""
        for cell in self.names.cells(block.required("elset"), scope, block.line):
            with self.recorder.deferring_cell_faults([cell], block.line, f"this {block.title}"):
                nodes = self.recorder.mesh.cells[cell][0]
                if block.keyword == "connectorsection":
                    self._connector(block, scope, cell)
                elif block.keyword == "joint":
                    self._joint(block, scope, cell)
                elif block.keyword == "spring":
                    self._spring(block, scope, cell)
                elif block.keyword == "dashpot":
                    self.recorder.note(block.line, "dashpots are left out")
                else:
                    axes = self._axes(
                        block.parameters.get("orientation"), scope, nodes[0], block.line
                    )
                    matrix = in_axes(axes).T @ _inertia(block) @ in_axes(axes)
                    self.recorder.mass(nodes[0], matrix, block.line, cell)
                self.recorder.needs_no_section(cell)

    def _spring(self, block: Block, scope: Scope, cell: Key) -> None:
        line, nodes = block.line, self.recorder.mesh.cells[cell][0]
        if "nonlinear" in block.parameters:
            raise line.fault("a nonlinear spring is not read")
        rows = [row for row, _ in block.rows() if any(row)]
        if self.names.types[cell] == "SPRINGA":
            axes = axes_along(np.diff(self.recorder.corners(cell), axis=0)[0])
            stiffness = line.real(rows[0][0]) * np.eye(6)[0]
            self.recorder.connect((nodes[0], nodes[1]), stiffness, line, axes, cell=cell)
            return
        weights, orientation = [], block.parameters.get("orientation")
        for node, freedom, sign in zip(
            nodes, rows[0][: len(nodes)], (1, -1)[: len(nodes)], strict=True
        ):
            local = self._axes(orientation, scope, node, line) if orientation else None
            weights.append((node, sign * self._freedom(node, freedom, line, local)))
        self.recorder.term(weights, line.real(rows[1][0]), line, cell)

    def _joint(self, block: Block, scope: Scope, cell: Key) -> None:
        (first, second), stiffness = self.recorder.mesh.cells[cell][0], np.zeros(6)
        for option in block.options:
            if option.keyword == "dashpot":
                self.recorder.note(option.line, "dashpots are left out")
            elif "nonlinear" in option.parameters:
                raise option.line.fault("a nonlinear spring is not read")
            else:
                (freedom, *_), (size, *_) = option.numbers()[:2]
                stiffness[int(freedom) - 1] = size
        axes = self._axes(block.parameters.get("orientation"), scope, first, block.line)
        self.recorder.connect((first, second), stiffness, block.line, axes, cell=cell)

    def _connector(self, block: Block, scope: Scope, cell: Key) -> None:
        line, nodes = block.line, self.recorder.mesh.cells[cell][0]
        kinds, *others = [[text.upper() for text in row if text] for row, _ in block.rows()]
        if unknown := [kind for kind in kinds if kind not in _CONNECTORS]:
            raise line.fault(f"a connector of type {unknown[0]} is not read")
        stiffness = rigid_in(_freedoms("".join(_CONNECTORS[kind] for kind in kinds)))
        if {"AXIAL", "LINK"} & set(kinds):
            if kinds[1:]:
                raise line.fault("an axial connector with another type is not read")
            axes = axes_along(np.diff(self.recorder.corners(cell), axis=0)[0])
        else:
            axes = self._axes(others[0][0] if others and others[0] else None, scope, nodes[0], line)
        if "behavior" in block.parameters:
            behaviour, _ = self._named("connectorbehavior", block.required("behavior"), scope, line)
            stiffness = np.maximum(stiffness, self._elasticity(behaviour))
        ends = nodes[0] if nodes[1:] else None, nodes[-1]
        self.recorder.connect(ends, stiffness, line, axes, cell=cell)

    def _elasticity(self, behaviour: Block) -> Floats:
        stiffness = np.zeros(6)
        for option in behaviour.options:
            if option.keyword != "connectorelasticity":
                self.recorder.note(option.line, f"{option.title} is left out")
            elif "rigid" in option.parameters:
                listed = [int(k) - 1 for row in option.numbers() for k in row if k]
                stiffness[listed or list(ALL_FREEDOMS)] = np.inf
            elif "nonlinear" in option.parameters or "component" not in option.parameters:
                raise option.line.fault("only linear, uncoupled connector elasticity is read")
            else:
                component = option.line.integer(option.required("component"))
                stiffness[component - 1] = option.numbers()[0][0]
        return stiffness

    def _named(self, keyword: str, name: str, scope: Scope, line: Line) -> tuple[Block, Scope]:
        for key in (scope.prefix + name, name):
            if (keyword, key.casefold()) in self._defined:
                return self._defined[keyword, key.casefold()]
        raise line.fault(f'"{name}" is not defined')

    def _axes(self, orientation: str | None, scope: Scope, node: Key, line: Line) -> Floats:
        if not orientation:
            return GLOBAL_AXES
        return self._local_axes(*self._named("orientation", orientation, scope, line), node)

    def _local_axes(self, block: Block, scope: Scope, node: Key) -> Floats:
        point, line = self.recorder.mesh.point, block.line
        return local_axes(
            block, scope.frame, point(node, line), lambda n: point(f"{scope.prefix}{n}", line)
        )

    def _freedom(self, node: Key, typed: str, line: Line, axes: Floats | None = None) -> Floats:
        """(6,): the direction of a numbered freedom, in `axes` or else in the node's own."""
        if not 1 <= line.integer(typed) <= 6:
            raise line.fault("a freedom is a number from 1 to 6")
        return in_axes(self._node_axes.get(node, GLOBAL_AXES) if axes is None else axes)[
            int(typed) - 1
        ]


def _freedoms(digits: str) -> list[int]:
    return [int(digit) - 1 for digit in digits]


def _freedom_range(fields: list[str], line: Line) -> list[int]:
    """The freedoms from the first field's to the second's, counted from zero."""
    numbers = [line.integer(text) for text in fields[:2] if text]
    return [k for k in ALL_FREEDOMS if numbers and numbers[0] <= k + 1 <= numbers[-1]]


def _inertia(block: Block) -> Floats:
    """(6, 6): the mass matrix of a *Mass or a *Rotary Inertia."""
    a, b, c, ab, ac, bc = [*block.numbers()[0], *[0.0] * 5][:6]
    matrix = np.zeros((6, 6))
    if block.keyword == "rotaryinertia":
        matrix[3:, 3:] = [[a, ab, ac], [ab, b, bc], [ac, bc, c]]
    else:
        anisotropic = block.parameters.get("type", "").lower().startswith("aniso")
        matrix[:3, :3] = np.diag([a, b, c] if anisotropic else [a] * 3)
    return matrix
