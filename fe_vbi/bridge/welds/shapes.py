"""Roles guessed from how plates lie, for a model with no named groups, such as a script."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fe_vbi.bridge.mesh import Mesh
from fe_vbi.bridge.parts import Parts
from fe_vbi.bridge.welds.steelwork import Steelwork, connected

_SHALLOWEST_WEB = 0.25  # m: an upright plate that is lower is a stiffener


def parts_by_shape(mesh: Mesh, unnamed: Parts) -> Parts:
    """Upright plates along the road are webs, and those across it stiffeners.

    A level plate is a flange where a web ends on it, a stiffener where a web runs past it, and
    otherwise a cover plate. Bars across the road are cross-frames, and upright ones stiffeners.
    """
    steel = Steelwork(mesh, unnamed)
    facing = np.abs(np.einsum("sij,sj->si", mesh.road_axes(steel.centres), steel.normals))
    role = np.full(len(mesh.shells), None)
    role[steel.is_steel & (facing[:, 0] > 0.7)] = "stiffener"
    is_level = steel.is_steel & (facing[:, 2] > 0.9)
    webs_along: dict[frozenset[int], int] = defaultdict(int)
    for plate in _plates(mesh, np.flatnonzero(steel.is_steel & ~is_level & (facing[:, 0] <= 0.7))):
        is_web = np.ptp(steel.corners[plate][..., 2]) > _SHALLOWEST_WEB
        role[plate] = "web" if is_web else "stiffener"
        for edge in _edges(mesh, plate if is_web else []):
            webs_along[edge] += 1
    for plate in _plates(mesh, np.flatnonzero(is_level)):
        webs = {webs_along[edge] for edge in _edges(mesh, plate)}
        role[plate] = "flange" if 1 in webs else "stiffener" if 2 in webs else "cover plate"
    ends = mesh.points[mesh.beams]
    runs = np.abs(np.einsum("bij,bj->bi", mesh.road_axes(ends[:, 0]), ends[:, 1] - ends[:, 0]))
    in_plate = np.isin(mesh.beams, mesh.shells[role == "web"]).all(axis=1)
    of_beams = np.full(len(ends), None)
    of_beams[in_plate & (runs[:, :2].max(axis=1) < 0.1 * runs[:, 2])] = "stiffener"
    of_beams[runs[:, 1] > 0.5 * np.linalg.norm(runs, axis=1)] = "cross-frame"
    roles = np.concatenate([role[np.argsort(mesh.shell_cells)], of_beams])
    return replace(unnamed, role=roles, group=np.where(roles == "cross-frame", "member", roles))


def _plates(mesh: Mesh, shells: np.ndarray) -> list[list[int]]:
    by_corners = {tuple(mesh.shells[shell].tolist()): shell for shell in shells.tolist()}
    return [[by_corners[corners] for corners in plate] for plate in connected(by_corners)]


def _edges(mesh: Mesh, shells: list[int]) -> list[frozenset[int]]:
    outlines = mesh.shells[shells][:, [0, 1, 2, 3, 0]].tolist()
    return [frozenset(edge) for nodes in outlines for edge in pairwise(nodes) if edge[0] != edge[1]]
