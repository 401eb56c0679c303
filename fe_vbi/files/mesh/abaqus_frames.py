"""Where *Instance and *System put the nodes of an Abaqus file, and its local axes."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import scipy

from fe_vbi.arrays import Floats
from fe_vbi.files.mesh.abaqus_blocks import Block
from fe_vbi.files.mesh.recorder import axes_from
from fe_vbi.files.mesh.source import Line


@dataclass(frozen=True, eq=False)
class Frame:
    """A rigid placement, which takes the point p to shift + rotation·p."""

    shift: Floats = field(default_factory=lambda: np.zeros(3))
    rotation: Floats = field(default_factory=lambda: np.eye(3))

    def place(self, point: list[float]) -> list[float]:
        return (self.shift + self.rotation @ point).tolist()

    def after(self, inner: "Frame") -> "Frame":
        """The frame that applies `inner` first, and then this one."""
        return Frame(self.shift + self.rotation @ inner.shift, self.rotation @ inner.rotation)


def instance_frame(block: Block) -> Frame:
    """The placement of an *Instance: a translation, then a rotation about the line from a to b."""
    rows = _numbers(block)
    for (row, line), lengths in zip(rows, [(1, 2, 3), (7,), ()], strict=False):
        if len(row) not in lengths:
            raise line.fault("expected a translation (3 numbers), then a rotation (7 numbers)")
    shift = np.pad(rows[0][0], (0, 3))[:3] if rows else np.zeros(3)
    if len(rows) < 2:
        return Frame(shift)
    a, b, degrees = np.split(rows[1][0], [3, 6])
    if np.linalg.norm(b - a) < 1e-12:
        raise rows[1][1].fault("the two points on the axis of rotation are the same")
    rotation = scipy.spatial.transform.Rotation.from_rotvec(
        degrees * (b - a) / np.linalg.norm(b - a), degrees=True
    )
    return Frame(a + rotation.apply(shift - a), rotation.as_matrix())


def system_frame(block: Block) -> Frame:
    """The placement of a *System, from its three points: the origin a, b on the x axis, and c
    towards y. Without c, z stays as it was."""
    rows = _numbers(block)
    if not rows:
        return Frame()
    if [len(row) for row, _ in rows] not in ([3], [6], [6, 3]):
        raise block.line.fault("expected an origin and a point on x, and then a point towards y")
    a, b = np.split(rows[0][0], [3])
    if not b.size:
        return Frame(a)
    z = np.cross(b - a, rows[1][0] - a) if rows[1:] else np.array([0.0, 0.0, 1.0])
    y = np.cross(z, b - a)
    if np.linalg.norm(y) < 1e-12:
        raise block.line.fault("its points lie on one line")
    axes = np.stack([np.cross(y, z), y, z], axis=1)
    return Frame(a, axes / np.linalg.norm(axes, axis=0))


def local_axes(
    block: Block, frame: Frame, point: Floats, place_of: Callable[[int], Floats]
) -> Floats:
    """(3, 3): the axes of a *Transform or an *Orientation at a point. `place_of` finds a node."""
    given = block.parameters
    system = given.get("system", given.get("type", "R")).upper()[:1]
    definition = given.get("definition", "coord").lower()[:5]
    if system not in ("R", "C") or definition not in ("coord", "nodes"):
        raise block.line.fault(
            "only rectangular and cylindrical axes, given by points or nodes, are read"
        )
    first, *extra_rotation = block.numbers()
    if given.get("definition", "").lower() == "nodes":
        first, frame = [x for node in first if node for x in place_of(int(node))], Frame()
    a, b, origin = np.reshape([*first, *[0.0] * 9][:9], (3, 3))
    if system == "R":
        axes = axes_from(frame.rotation @ (a - origin), frame.rotation @ (b - origin))
    else:
        along = axes_from(frame.rotation @ (b - a), point - frame.place(a.tolist()))
        axes = along[[1, 2, 0]]
    if extra_rotation and extra_rotation[0][1:]:
        about = axes[int(extra_rotation[0][0] or 1) - 1]
        vector = extra_rotation[0][1] * about
        axes = scipy.spatial.transform.Rotation.from_rotvec(vector, degrees=True).apply(axes)
    return axes


def _numbers(block: Block) -> list[tuple[Floats, Line]]:
    return [(np.array([line.real(text) for text in row]), line) for row, line in block.rows()]
