"""Records a model file's sections, supports and connections in one form for every format.

Freedoms are counted from zero: three movements and then three rotations. Values stay in the file's
own units.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from fe_vbi.arrays import Floats
from fe_vbi.bridge.frames import shell_areas
from fe_vbi.bridge.imported.drawing import Kind
from fe_vbi.bridge.imported.stated import Attachment, Bar, Plate, Role
from fe_vbi.bridge.mesh import Material
from fe_vbi.bridge.terms import Term, carried, in_axes
from fe_vbi.errors import InputError
from fe_vbi.files.mesh.collector import Collector, Key
from fe_vbi.files.mesh.source import Line

GLOBAL_AXES = np.eye(3)
ALL_FREEDOMS = range(6)
EQUIVALENT_PLATE = (
    "a shell whose bending and stretching are factored unequally is given the thickness that "
    "matches both. The stresses in that shell are therefore not its own"
)
_MOST_AVERAGED = 1000  # nodes in one constraint, each of which is then coupled to all the others


@contextmanager
def refusing_bad_numbers(line: Line, what: str) -> Iterator[None]:
    """Turn an arithmetic error or a missing number into an `InputError` that names `line`."""
    try:
        with np.errstate(divide="raise", invalid="raise", over="raise"):
            yield
    except InputError:
        raise
    except (ArithmeticError, ValueError, IndexError) as error:
        cause = (
            str(error) if str(error).startswith("its ") else "its numbers are too few or unsound"
        )
        raise line.fault(f"{what} cannot be used: {cause}") from None


def material(modulus: float, poisson: float, density: float, line: Line) -> Material:
    """An isotropic material, refused if its values are impossible."""
    if not (modulus > 0 and -0.5 < poisson < 0.5 and density >= 0):
        raise line.fault(
            "a material needs a positive modulus, a Poisson's ratio under 0.5, and a density that "
            "is not negative"
        )
    return Material(modulus, poisson, density)


def rigid_in(freedoms: Iterable[int]) -> Floats:
    """(6,): an infinite stiffness in each of these freedoms, counted from zero."""
    return np.where(np.isin(ALL_FREEDOMS, list(freedoms)), np.inf, 0.0)


def axes_from(x: Floats, in_xy: Floats) -> Floats:
    """(3, 3): unit axes as rows. The first is along `x`, and the second towards `in_xy`."""
    z = np.cross(x, in_xy)
    if not np.linalg.norm(z) > 1e-6 * np.linalg.norm(x) * np.linalg.norm(in_xy):
        raise ValueError("its axes are parallel, or of no length")
    axes = np.array([x, np.cross(z, x), z])
    return axes / np.linalg.norm(axes, axis=1, keepdims=True)


def axes_along(x: Floats) -> Floats:
    """(3, 3): unit axes whose first is along `x`, for when the other two do not matter."""
    return axes_from(x, GLOBAL_AXES[np.abs(x).argmin()])


class Recorder:
    """Adds to a collector's `stated`. Nodes and cells are named by the file's own numbers or
    labels, and must be in the collector already."""

    def __init__(self, mesh: Collector) -> None:
        self.mesh, self.stated = mesh, mesh.stated
        self._noted: set[str] = set()

    def note(self, line: Line, text: str) -> None:
        """Tell the user of something left out or simplified, once, at its first line."""
        if text not in self._noted:
            self._noted.add(text)
            self.stated.notes.append(f"{line.where}: {text}.")

    @contextmanager
    def deferring_cell_faults(self, cells: Sequence[Key], line: Line, what: str) -> Iterator[None]:
        """Keep an error in the block as a fault of these cells. It is raised later, unless the
        project gives them a section of its own or ignores them."""
        try:
            with refusing_bad_numbers(line, what):
                yield
        except InputError as fault:
            for cell in cells:
                self.stated.faults.setdefault(self.mesh.cell_index[cell], str(fault))

    @contextmanager
    def deferring_support_faults(self, line: Line) -> Iterator[None]:
        """Keep an error in the block, to raise later if the project uses the file's supports."""
        try:
            with refusing_bad_numbers(line, "this support"):
                yield
        except InputError as fault:
            self.stated.support_fault = self.stated.support_fault or str(fault)

    def gravity(self, direction: Sequence[float]) -> None:
        """Take the axis opposite to the file's first gravity load as the likely upward axis."""
        axis = int(np.abs(direction).argmax())
        if direction[axis] and not self.stated.against_gravity:
            self.stated.against_gravity = ("-" if direction[axis] > 0 else "") + "xyz"[axis]

    def corners(self, cell: Key) -> Floats:
        """(nodes, 3): the coordinates of a cell's corners."""
        nodes, _, line = self.mesh.cells[cell]
        return np.array([self.mesh.point(node, line) for node in nodes])

    def size(self, cell: Key) -> float:
        """A line's length or a shell's area."""
        corners = self.corners(cell)
        if len(corners) < 3:
            return float(np.linalg.norm(corners[-1] - corners[0]))
        return float(shell_areas(corners[None, [0, 1, 2, -1]])[0])

    def normal(self, cell: Key) -> Floats:
        """(3,): a shell's unit normal."""
        corners = self.corners(cell)
        return axes_from(corners[2] - corners[0], corners[-1] - corners[1])[2]

    def plate(self, cell: Key, plate: Plate, offset: float = 0.0) -> None:
        """Give a shell its section. `offset` is from the nodes to the mid-surface, along the
        normal."""
        if len(self.mesh.cells[cell][0]) < 3 or not plate.thickness > 0:
            raise ValueError("its elements must be shells, of a positive thickness")
        self.stated.sections[self.mesh.cell_index[cell]] = plate
        if offset:
            self.stated.offsets[self.mesh.cell_index[cell]] = np.outer(
                [1, 1], offset * self.normal(cell)
            )

    def bar(self, cell: Key, bar: Bar, axes: Floats | None = None, angle: float = 0.0) -> None:
        """Give a beam its section, whose principal axes are the element's `axes` turned by `angle`
        (rad)."""
        if len(self.mesh.cells[cell][0]) != 2 or not bar.area > 0:
            raise ValueError("its elements must be lines, of a positive area")
        self.stated.sections[self.mesh.cell_index[cell]] = bar
        if axes is not None:
            up = np.cos(angle) * axes[2] - np.sin(angle) * axes[1]
            self.stated.ups[self.mesh.cell_index[cell]] = up

    def offset(self, cell: Key, ends: Floats) -> None:
        """Offset an element from its nodes by one vector (3,), or by one at each end (2, 3)."""
        if ends.any():
            self.stated.offsets[self.mesh.cell_index[cell]] = np.broadcast_to(ends, (2, 3))

    def release(self, cell: Key, end: int, stiffness: Floats, axes: Floats | None = None) -> None:
        """Leave only this `stiffness` (6,) at one end, in `axes` or else the section's."""
        index = self.mesh.cell_index[cell]
        if np.isfinite(stiffness).any():
            both = self.stated.releases.setdefault(index, np.full((2, 6), np.inf))
            both[end] = np.minimum(both[end], stiffness)
            if axes is not None:
                self.stated.release_ups[index] = axes[2]

    def spread_mass(self, cell: Key, mass: float) -> None:
        """Add a non-structural mass, spread evenly over the cell."""
        index = self.mesh.cell_index[cell]
        self.stated.spread_mass[index] = self.stated.spread_mass.get(index, 0.0) + mass

    def needs_no_section(self, cell: Key) -> None:
        """Mark a cell that is a spring, a link or a point mass."""
        self.stated.explained.add(self.mesh.cell_index[cell])

    def restrain(
        self, node: Key, freedoms: Iterable[int], line: Line, axes: Floats = GLOBAL_AXES
    ) -> None:
        """Fix a node in these freedoms of `axes`."""
        held = self.stated.supports.setdefault(self.mesh.node(node, line), [])
        held.extend(in_axes(axes)[list(freedoms)])

    def term(
        self,
        weights: Sequence[tuple[Key, Floats]],
        value: float,
        line: Line,
        cell: Key | None = None,
    ) -> None:
        """A spring of stiffness `value` on the weighted sum of the nodes' freedoms, each with
        `weights` (6,). An infinite `value` makes it a constraint equation."""
        if value < 0:
            raise line.fault("a stiffness must not be negative")
        self._attach(
            weights, value, Role.CONSTRAINT if np.isinf(value) else Role.SPRING, line, cell
        )

    def connect(
        self,
        ends: tuple[Key | None, Key],
        stiffness: Floats,
        line: Line,
        axes: Floats = GLOBAL_AXES,
        at: Floats | None = None,
        cell: Key | None = None,
    ) -> None:
        """Springs (6,) along and about `axes`, between rigid arms from the two `ends` that meet
        `at` a point, by default the second end. A first end of None is the ground."""
        first, second = ends
        if first == second:
            return
        if first is not None and cell is None and np.isinf(stiffness).all():
            self.mesh.add_cell(f"link {len(self.mesh.cells)}", [first, second], Kind.RIGID, line)
            return
        at = self.mesh.point(second, line) if at is None else at
        arms = [
            (node, sign * in_axes(axes) @ carried(at - self.mesh.point(node, line)))
            for node, sign in ((second, 1), (first, -1))
            if node is not None
        ]
        for freedom in np.flatnonzero(stiffness):
            self.term([(node, arm[freedom]) for node, arm in arms], stiffness[freedom], line, cell)

    def distributing_coupling(
        self, node: Key, freedoms: Iterable[int], parts: Sequence[tuple[Key, Floats]], line: Line
    ) -> None:
        """Make `node` follow the weighted least-squares rigid movement of `parts`, as an RBE3 does.

        Each part is a node with a weight (6,) on its freedoms. It adds no stiffness among them.
        """
        if len(parts) > _MOST_AVERAGED:
            raise line.fault(f"it joins more than {_MOST_AVERAGED:,} nodes, which is the limit")
        centre = self.mesh.point(node, line)
        arms = np.array([self.mesh.point(other, line) - centre for other, _ in parts])
        size = float(np.linalg.norm(arms, axis=1).mean()) or 1.0
        scale = np.repeat([1.0, size], 3)  # A rotation counts as its movement at this distance.
        motions = np.array([carried(arm / size) for arm in arms])
        weighted = motions.mT * np.array([weights for _, weights in parts])[:, None]
        shares = np.linalg.pinv((weighted @ motions).sum(axis=0), 1e-9) @ weighted
        shares = shares * scale / scale[:, None]
        for k in freedoms:
            others = [(other, -share[k]) for (other, _), share in zip(parts, shares, strict=True)]
            self.term([(node, np.eye(6)[k]), *others], np.inf, line)

    def mass(
        self,
        node: Key,
        matrix: Floats,
        line: Line,
        cell: Key | None = None,
        arm: Floats | None = None,
    ) -> None:
        """A body with the mass `matrix` (6, 6) about its centre, at `arm` from the node."""
        motion = np.eye(6) if arm is None else carried(arm)
        for block in (slice(0, 3), slice(3, 6)):
            sizes, directions = np.linalg.eigh(matrix[block, block])
            if sizes.min() < -1e-6 * np.abs(sizes).max():
                raise line.fault("a mass or a rotary inertia must not be negative")
            for size, direction in zip(sizes.tolist(), directions.T, strict=True):
                self._attach([(node, direction @ motion[block])], size, Role.MASS, line, cell)

    def _attach(
        self,
        weights: Sequence[tuple[Key, Floats]],
        value: float,
        role: Role,
        line: Line,
        cell: Key | None,
    ) -> None:
        rows = np.array([row for _, row in weights])
        rows[np.abs(rows) < 1e-12 * np.abs(rows).max()] = 0.0
        if value > 0 and rows.any():
            term = Term(
                tuple(self.mesh.node(node, line) for node, _ in weights), rows, float(value)
            )
            index = None if cell is None else self.mesh.cell_index[cell]
            self.stated.attachments.append(Attachment(term, role, line.where, index))
