"""The nominal stress at a weld: what beam theory makes of the forces in the girder's steel.

Categories were tested against N/A + M/S. A shell beside a weld also holds the local bending that
the category already counts, by an amount that depends on the mesh. So the girder is cut, and

    σ = N/A + M (z − z̄)/I + M_f (u − ū)/I_f

where N and M are the resultants of the stresses in its steel, and M_f is the lateral moment in the
one flange. A plate too wide to stay plane, as in a box, is read at mid-thickness where the weld is.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.bridge import frames
from fe_vbi.bridge.gauge import ShellReading
from fe_vbi.bridge.welds.steelwork import FLANGES, PARALLEL, STRESSED, UP, Steelwork

_IN_A_SECTION = (*STRESSED, "cover plate")
_WIDEST = 2.0  # m, of a section that stays plane
_GAUSS = (1 + np.array([-1.0, 1.0]) / np.sqrt(3)) / 2
_NEXT_CORNER = [1, 2, 3, 0]


@dataclass(frozen=True, eq=False)
class Section:
    """A cut through the centre of the shell `host`. Arrays have two entries for each shell cut."""

    steel: Steelwork
    host: int
    shells: Ints
    natural: Floats
    areas: Floats
    u: Floats
    """The distance of each point to the left of the host's centre, in m."""
    z: Floats
    """The level of each point, in m."""
    is_plane: bool
    """Whether a whole girder was cut, whose section stays plane. If not, only the host was cut."""

    @cached_property
    def flange(self) -> Bools:
        """The host's flange with its cover plates; nothing if the host is a web."""
        steel = self.steel
        if not self.is_plane or steel.role[self.host] == "web":
            return np.zeros(len(self.shells), bool)
        web = steel.role[self.shells] == "web"
        level = steel.centres[self.host, 2]
        reach = max(np.ptp(self.z) / 3, 0.01) if web.any() else np.inf
        return ~web & (np.abs(self.z - level) < reach)

    @cached_property
    def _plate(self) -> Bools:
        return self.flange & (self.steel.role[self.shells] == self.steel.role[self.host])

    @cached_property
    def width(self) -> float | None:
        """The width of the host's flange in m, or None if the host is in no flange."""
        widths = self.areas / self.steel.thickness[self.shells]
        return float(widths[self._plate].sum()) if self._plate.any() else None

    @cached_property
    def middle(self) -> float:
        """The `u` of the flange's centroid."""
        on = self.flange
        return float(self.u[on] @ self.areas[on] / self.areas[on].sum()) if on.any() else 0.0

    @cached_property
    def centroid(self) -> float:
        """The z of the centroid of all that is cut."""
        return float(self.z @ self.areas / self.areas.sum())

    @cached_property
    def outwards(self) -> float:
        """+1 if the flange's outer face is its top, and −1 if it is its bottom."""
        if (role := self.steel.role[self.host]) in ("top flange", "bottom flange"):
            return 1.0 if role == "top flange" else -1.0
        return 1.0 if self.steel.centres[self.host, 2] > self.centroid else -1.0

    def rise(self, face: str) -> float:
        """The height in m of the flange's "outer", "inner" or "middle" face over the host's
        centre."""
        steel, level = self.steel, self.steel.centres[self.host, 2]
        if face == "middle" or not self.flange.any():
            return 0.0
        if face == "inner":
            return -self.outwards * steel.thickness[self.host] / 2
        faces = self.outwards * (self.z - level) + steel.thickness[self.shells] / 2
        return self.outwards * float(faces[self.flange].max())

    def readings(self, u: float, rise: float, weight: float) -> list[ShellReading]:
        """`weight` times the stress at `u` from the flange's middle, and `rise` above the host."""
        steel, areas = self.steel, self.areas
        normals, along = steel.normals[self.shells], steel.along[self.host]
        membrane, bending = areas / areas.sum(), np.zeros(len(areas))
        if self.is_plane:
            lever, upright = self.z - self.centroid, normals[:, 2] * steel.thickness[self.shells]
            fibre = steel.centres[self.host, 2] + rise - self.centroid
            per_moment = fibre / (areas @ (lever**2 + upright**2 / 12))
            membrane, bending = (
                membrane + areas * lever * per_moment,
                areas * upright / 6 * per_moment,
            )
        if u and self.flange.any():
            across = np.where(self.flange, self.u - self.middle, 0.0)
            membrane = membrane + areas * across * u / (areas @ across**2)
        # A reading is linear in its depth, so one beyond the face can carry the plate's own moment.
        membrane = np.where(np.abs(membrane) < 1e-9, 1e-9, membrane)
        directions = frames.unit(along - normals * (normals @ along)[:, None])
        tensors = (weight * membrane)[:, None, None] * directions[:, :, None] * directions[:, None]
        depths, natural = (bending / membrane).tolist(), map(tuple, self.natural.tolist())
        return list(map(ShellReading, self.shells.tolist(), tensors, depths, natural))

    def axial_force(self, weight: float) -> list[ShellReading]:
        """`weight` times the force in all of the steel that is cut."""
        to_centroid = self.centroid - self.steel.centres[self.host, 2]
        return self.readings(0.0, to_centroid, weight * self.areas.sum())


class Sections:
    """Cuts through a structure's girders, each made once."""

    def __init__(self, steel: Steelwork) -> None:
        self.steel = steel
        self._by_host: dict[int, Section] = {}
        self._covers = steel.having("cover plate")

    def __getitem__(self, host: int) -> Section:
        if host not in self._by_host:
            shells = self._shells_in_cut(host)
            self._by_host[host] = self._cut(host, np.array(shells or [host]), is_plane=bool(shells))
        return self._by_host[host]

    def stress(
        self, host: int, point: Floats, u: float, face: str, weight: float = 1.0
    ) -> list[ShellReading]:
        """The nominal stress at `point`, extrapolated from the host and the row beyond the host.

        A moment peaks at a support and a lateral moment at a cross-frame, which one row would miss.
        On a flange, `u` and `face` place the fibre. On a web, the point's own height does.
        """
        steel, along = self.steel, self.steel.along[host]
        distance = float((steel.centres[host] - point) @ along)
        shares = {host: 1.0}
        if (
            abs(distance) > 1e-3
            and (beyond := self._next_shell(host, np.sign(distance) * along)) is not None
        ):
            share = distance / float((steel.centres[beyond] - steel.centres[host]) @ along)
            shares = {host: 1 + share, beyond: -share}
        readings = []
        for shell, share in shares.items():
            section, on_web = self[shell], steel.role[shell] == "web"
            rise = point[2] - steel.centres[shell, 2] if on_web else section.rise(face)
            readings += section.readings(u, rise, weight * share)
        return readings

    def _next_shell(self, host: int, away: Floats) -> int | None:
        """The next shell of the same plate, unless the section steps or something joins between."""
        steel = self.steel
        edge = max(steel.edges_of(host), key=lambda e: steel.mesh.points[list(e)].sum(0) @ away)
        others = [shell for shell in steel.edges[edge] if shell != host]
        alike = [shell for shell in others if steel.role[shell] == steel.role[host]]
        if len(alike) != 1 or any(
            steel.role[s] not in _IN_A_SECTION for s in others if s not in alike
        ):
            return None
        near, far = self[host], self[alike[0]]
        is_ahead = (steel.centres[far.host] - steel.centres[host]) @ away >= np.ptp(
            steel.corners[host] @ away
        ) / 2
        is_same = steel.is_as_thick(host, far.host) and near.is_plane == far.is_plane
        if near.is_plane:
            is_same = is_same and abs(far.areas.sum() / near.areas.sum() - 1) < 0.02
        return far.host if is_ahead and is_same else None

    def _shells_in_cut(self, host: int) -> list[int]:
        """The connected shells in a cut through the host, or none if they are not a narrow
        girder."""
        steel = self.steel
        if steel.role[host] not in _IN_A_SECTION:
            return []
        origin, along = steel.centres[host], steel.along[host]
        left, level = np.cross(UP, along), float(origin @ along)
        in_cut, seen, front = [], {host}, [host]
        while front:
            ahead = steel.corners[front] @ along > level
            is_cut = (
                ahead.any(axis=1)
                & ~ahead.all(axis=1)
                & (np.abs(steel.normals[front] @ along) < 0.7)
                & (np.abs(steel.along[front] @ along) > PARALLEL)  # not a crossing girder
            )
            cut = [shell for shell, yes in zip(front, is_cut.tolist(), strict=True) if yes]
            in_cut += cut
            beside = {
                s for shell in cut for e in steel.edges_of(shell) for s in steel.edges[e]
            } - seen
            seen |= beside
            front = sorted(shell for shell in beside if steel.role[shell] in _IN_A_SECTION)
            if in_cut and np.ptp(steel.corners[in_cut] @ left) > _WIDEST:
                return []
        roles = set(steel.role[in_cut])
        if "web" not in roles or roles.isdisjoint(FLANGES):
            return []
        return sorted({*in_cut, *self._cover_plates_in_cut(in_cut, along, level)})

    def _cover_plates_in_cut(self, shells: list[int], along: Floats, level: float) -> list[int]:
        """Cover plates in the cut, which need share no nodes with their flange."""
        steel, covers = self.steel, self._covers
        ahead = steel.corners[covers] @ along > level
        covers = covers[ahead.any(axis=1) & ~ahead.all(axis=1)]
        across = np.column_stack([np.cross(UP, along), UP])
        girder, plates = (
            steel.corners[shells].reshape(-1, 3) @ across,
            steel.centres[covers] @ across,
        )
        return covers[
            ((plates > girder.min(0) - 0.15) & (plates < girder.max(0) + 0.15)).all(axis=1)
        ].tolist()

    def _cut(self, host: int, shells: Ints, *, is_plane: bool) -> Section:
        steel = self.steel
        origin, along = steel.centres[host], steel.along[host]
        corners = steel.corners[shells]
        ahead = corners @ along - float(origin @ along)
        crosses = (ahead > 0) != (ahead[:, _NEXT_CORNER] > 0)
        rows, first = (
            np.arange(len(shells))[:, None],
            np.argsort(~crosses, axis=1, kind="stable")[:, :2],
        )
        second = (first + 1) % 4
        t = (ahead[rows, first] / (ahead[rows, first] - ahead[rows, second]))[..., None]
        ends = (1 - t) * corners[rows, first] + t * corners[rows, second]
        natural = (1 - t) * frames.CORNERS[first] + t * frames.CORNERS[second]
        natural[(corners[:, 2] == corners[:, 3]).all(axis=1)] = 0.0  # a triangle has one stress
        blend = np.column_stack([1 - _GAUSS, _GAUSS])
        points = (blend @ ends).reshape(-1, 3)
        areas = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) * steel.thickness[shells] / 2
        u = (points - origin) @ np.cross(UP, along)
        natural = (blend @ natural).reshape(-1, 2)
        return Section(
            steel, host, shells.repeat(2), natural, areas.repeat(2), u, points[:, 2], is_plane
        )
