"""A structure's steel plates, indexed by their roles and by the edges along which they meet."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

import numpy as np
import scipy

from fe_vbi.arrays import Bools, Floats, Ints
from fe_vbi.bridge import frames
from fe_vbi.bridge.clusters import component_labels
from fe_vbi.bridge.mesh import Mesh
from fe_vbi.bridge.parts import Parts

FLANGES = ("bottom flange", "top flange", "flange")
STRESSED = (*FLANGES, "web")  # the plates that others are welded to
UP = np.array([0.0, 0.0, 1.0])

PARALLEL = 0.87  # the cosine of 30°, within which two directions count as one
_NO_ROLE = np.array(None)
_LONGEST_TIE = 0.15  # m: a shorter link between steel plates stands for a weld across an offset
_WIDEST_CROSS_FLANGE = 1.5  # m
_NUDGE = 1e-3  # m, to tell one side of a mesh line from the other

Edge = tuple[int, int]  # its two nodes, the lower number first
Nodes = TypeVar("Nodes", bound=Sequence[int])


class Steelwork:
    """Arrays have an entry for each shell of the mesh, unless they are named for beams."""

    def __init__(self, mesh: Mesh, parts: Parts) -> None:
        self.mesh, cells = mesh, mesh.shell_cells
        is_steel = [section.material.is_steel for section in mesh.shell_sections]
        self.is_steel = np.array(is_steel, bool)[mesh.shell_section]
        self.role = np.where(self.is_steel, parts.role[cells], _NO_ROLE)
        self.group, self.girder = parts.group[cells], parts.girder[cells]
        self.corners = mesh.points[mesh.shells]
        self.centres = frames.shell_centres(self.corners)
        self.normals = frames.shell_axes(self.corners)[:, 2]
        self.thickness = mesh.thickness
        is_steel = [section.material.is_steel for section in mesh.beam_sections]
        self.beam_is_steel = np.array(is_steel, bool)[mesh.beam_section]
        self.beam_role = np.where(self.beam_is_steel, parts.role[len(cells) :], _NO_ROLE)
        self.beam_group, self.beam_girder = parts.group[len(cells) :], parts.girder[len(cells) :]
        self._trees: dict[tuple[str | None, ...], tuple[Ints, scipy.spatial.KDTree]] = {}

    def having(self, *roles: str | None) -> Ints:
        """The steel shells with any of these roles."""
        return np.flatnonzero(np.array([role in roles for role in self.role], bool) & self.is_steel)

    @property
    def beam_in_diaphragm(self) -> Bools:
        """Whether each beam lies in a diaphragm, as its flanges do."""
        on_it = np.isin(self.mesh.beams, self.mesh.shells[self.having("diaphragm")])
        return on_it[:, 0] & on_it[:, 1]

    @cached_property
    def node(self) -> Ints:
        """For each node, the node that stands for it. Linked plates thus meet, at the flange's
        node."""
        mesh, rank = self.mesh, np.zeros(len(self.mesh.points), np.int64)
        rank[mesh.beams[self.beam_is_steel]] = rank[mesh.shells[self.is_steel]] = 1
        rank[mesh.shells[self.having("web")]] = 2
        rank[mesh.shells[self.having(*FLANGES)]] = 3
        links = mesh.links[rank[mesh.links].all(axis=1)]
        lengths = np.linalg.norm(np.diff(mesh.points[links], axis=1)[:, 0], axis=1)
        # A diaphragm's edge is tied to whichever nodes of the web are nearest.
        of_diaphragm = np.isin(links, mesh.shells[self.having("diaphragm")]).any(axis=1)
        labels = component_labels(links[(lengths < _LONGEST_TIE) | of_diaphragm], len(rank))
        order = np.argsort(rank, kind="stable")
        representative = np.zeros(len(rank), np.int64)
        representative[labels[order]] = order
        return representative[labels]

    @cached_property
    def edges(self) -> dict[Edge, list[int]]:
        """The steel shells along each edge."""
        edges: dict[Edge, list[int]] = defaultdict(list)
        for shell in np.flatnonzero(self.is_steel).tolist():
            for edge in self.edges_of(shell):
                edges[edge].append(shell)
        return dict(edges)

    @cached_property
    def _outlines(self) -> list[list[int]]:
        return self.node[self.mesh.shells[:, [0, 1, 2, 3, 0]]].tolist()

    def edges_of(self, shell: int) -> list[Edge]:
        return [(min(a, b), max(a, b)) for a, b in pairwise(self._outlines[shell]) if a != b]

    @cached_property
    def _edges_between_roles(self) -> dict[Edge, list[int]]:
        return {e: s for e, s in self.edges.items() if len({self.role[each] for each in s}) > 1}

    def joints(
        self, attached: Collection[str], host: Collection[str]
    ) -> dict[Edge, tuple[int, int]]:
        """The edges where plates of these roles meet, each with one shell of either."""
        joints = {}
        for edge, shells in self._edges_between_roles.items():
            attachments = [shell for shell in shells if self.role[shell] in attached]
            hosts = [shell for shell in shells if self.role[shell] in host]
            if attachments and hosts:
                joints[edge] = attachments[0], hosts[0]
        return joints

    @cached_property
    def along(self) -> Floats:
        """(shells, 3): the direction of each shell's nominal stress.

        It is level and along its girder or cross-girder, or upwards in a plate that stands across
        the road.
        """
        road = self.mesh.road_axes(self.centres)
        along, webs = road[:, 0].copy(), self.having("web")
        webs = webs[np.abs(self.normals[webs, 2]) < 0.9]
        along[webs] = frames.unit(np.cross(self.normals[webs], UP))
        across_road = np.abs(np.einsum("si,si->s", self.normals, along)) > 0.7
        along[across_road] = UP
        is_backwards = np.einsum("si,si->s", along, road[:, 0] + 0.01 * road[:, 1]) < 0
        along[is_backwards] *= -1
        # In a group of flanges that meets mostly webs across the road, each follows the nearest
        # web. A main girder's web that it only crosses does not count.
        joints, flanges = self.joints(["web"], FLANGES), self.having(*FLANGES)
        for group in {self.group[flange] for _, flange in joints.values()}:
            edges = [edge for edge, (_, flange) in joints.items() if self.group[flange] == group]
            lengthwise = [
                e for e in edges if abs(along[joints[e][0]] @ road[joints[e][0], 0]) > 0.9
            ]
            if len(lengthwise) >= len(edges) / 2:
                continue
            crossed = {edge for run in connected(lengthwise) if self._is_short(run) for edge in run}
            web, host = np.array([joints[edge] for edge in edges if edge not in crossed]).T
            in_group = flanges[self.group[flanges] == group]
            nearest = scipy.spatial.KDTree(self.centres[host]).query(self.centres[in_group])[1]
            along[in_group] = along[web[nearest]]
        return along

    def _is_short(self, edges: Sequence[Edge]) -> bool:
        points = self.mesh.points[np.unique(edges)]
        return bool(np.linalg.norm(np.ptp(points, axis=0)) <= _WIDEST_CROSS_FLANGE)

    def is_as_thick(self, one: int, other: int) -> bool:
        """Whether two shells are equally thick. A script's thicknesses are only nearly exact."""
        return bool(abs(self.thickness[one] - self.thickness[other]) < 1e-5)

    def are_parallel(self, one: int, other: int) -> bool:
        """Whether two shells are stressed in the same direction, as those of one girder are."""
        return bool(abs(self.along[one] @ self.along[other]) > PARALLEL)

    def runs_along(self, edge: Edge, shell: int) -> bool:
        """Whether an edge of a shell lies along the stress, and not across it."""
        run = self.mesh.points[edge[1]] - self.mesh.points[edge[0]]
        return bool(abs(run @ self.along[shell]) > PARALLEL * np.linalg.norm(run))

    def plate_at(self, point: Floats, roles: Sequence[str | None], way: float = 0.0) -> int | None:
        """The shell of those roles at a point, or just before (`way` −1) or after (+1) it."""
        if (key := tuple(roles)) not in self._trees:
            shells = self.having(*roles)
            self._trees[key] = shells, scipy.spatial.KDTree(self.centres[shells])
        shells, tree = self._trees[key]
        if not len(shells):
            return None
        near = shells[np.atleast_1d(tree.query(point, min(32, len(shells)))[1])]
        along, normals = self.along[near], self.normals[near]
        axes = np.stack([along, np.cross(normals, along), normals], axis=2)
        local = (self.corners[near] - (point + way * _NUDGE * along)[:, None]) @ axes
        outside = np.maximum(np.maximum(local.min(axis=1), -local.max(axis=1)), 0.0)
        distance = np.linalg.norm(outside, axis=1) + np.where(outside[:, 0] > _NUDGE / 2, np.inf, 0)
        return int(near[distance.argmin()]) if distance.min() < _LONGEST_TIE else None

    def road_xy(self, points: Floats) -> Floats:
        return self.mesh.alignment.to_road(points[..., :2])


def connected(items: Iterable[Nodes]) -> list[list[Nodes]]:
    """Edges, or other rows of nodes, sorted into the sets that shared nodes connect."""
    items = list(items)
    pairs = np.array([(item[0], node) for item in items for node in item], np.int64).reshape(-1, 2)
    labels, sets = component_labels(pairs, pairs.max(initial=0) + 1), defaultdict(list)
    for item in items:
        sets[labels[item[0]]].append(item)
    return list(sets.values())
