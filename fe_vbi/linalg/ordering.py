"""The order of elimination, in groups of equations large enough for dense arithmetic to pay."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import pairwise
from operator import add

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import depth_first_order
from scipy.sparse.linalg import splu

from fe_vbi.arrays import Floats, Ints
from fe_vbi.linalg.dissection import dissected

_ZEROS_WORTH_A_CALL = 800  # stored needlessly, to save the overhead of one more front
_WORK_WORTH_DISSECTING = 2e7  # products of two nodes' blocks: a few tenths of a second
_MOST_NODES = 48  # in one front: its pivot block is inverted whole, at a cost of its size cubed


@dataclass(frozen=True, eq=False)
class Front:
    """Equations `first` to `last` of the new order, and the later ones that they touch."""

    first: int
    last: int
    border: Ints
    children: tuple[int, ...]
    """The earlier fronts whose remainders are added into this one."""

    @cached_property
    def touched(self) -> Ints:
        """Its own equations, and then its border."""
        return np.concatenate([np.arange(self.first, self.last), self.border])


@dataclass(frozen=True, eq=False)
class Ordering:
    """`order` lists the equations as they are eliminated."""

    order: Ints
    fronts: tuple[Front, ...]

    def lower_triangle(self, matrix: sparse.csr_array) -> sparse.csc_array:
        """Of a symmetric matrix, in the new order."""
        rank = np.argsort(self.order).astype(np.int32)
        row, column = np.repeat(rank, np.diff(matrix.indptr)), rank[matrix.indices]
        low = row >= column
        return sparse.csc_array((matrix.data[low], (row[low], column[low])), shape=matrix.shape)


def plan_elimination(matrices: Sequence[sparse.sparray], equation_points: Floats) -> Ordering:
    """An ordering for symmetric matrices whose entries lie within those of `matrices`."""
    new_node = np.concatenate([[True], np.diff(equation_points, axis=0).any(axis=1)])
    node = np.cumsum(new_node) - 1
    in_node = sparse.csr_array((np.ones(len(node)), (node, np.arange(len(node)))))
    graph = reduce(add, (in_node @ abs(matrix) @ in_node.T for matrix in matrices))
    graph = sparse.csc_array((graph + graph.T) > 0).astype(float)
    group = _groups(graph, equation_points[new_node], len(node) / graph.shape[0])
    nodes = np.argsort(group, kind="stable")
    place_in_group = np.arange(len(nodes)) - np.searchsorted(group[nodes], group[nodes])
    starts = np.append(np.flatnonzero(place_in_group % _MOST_NODES == 0), len(nodes))
    equations = np.concatenate([[0], np.cumsum(np.bincount(node)[nodes])])
    fronts = _fronts(graph[nodes][:, nodes], starts, equations)
    return Ordering(np.argsort(group[node], kind="stable"), fronts)


def _groups(graph: sparse.csc_array, points: Floats, node_size: float) -> Ints:
    """Each node's front, numbered so that a front comes straight after those below it.

    Fronts are relaxed supernodes: a branch of the elimination tree is merged into its parent while
    that stores few zeros.
    """
    count = graph.shape[0]
    lower, place = _node_factor(graph, points)
    lower.sort_indices()
    below = np.diff(lower.indptr) - 1
    second_entry = np.minimum(lower.indptr[:-1] + 1, lower.nnz - 1)
    parents = np.where(below > 0, lower.indices[second_entry], count)
    size, border, top = [1] * count, below.tolist(), list(range(count))
    for child, parent in enumerate(parents.tolist()):
        if parent < count:
            zeros = size[child] * (size[parent] + border[parent] - border[child]) * node_size**2
            if zeros + (size[child] * node_size) ** 2 / 8 <= _ZEROS_WORTH_A_CALL or zeros == 0:
                size[parent] += size[child]
                top[child] = parent
    for child in reversed(range(count)):
        top[child] = top[top[child]]
    tree = sparse.csr_array((np.ones(count), (parents, np.arange(count))), (count + 1,) * 2)
    rank = np.argsort(depth_first_order(tree, count, return_predecessors=False)[::-1])
    return np.unique(rank[top], return_inverse=True)[1][place]


def _node_factor(graph: sparse.csc_array, points: Floats) -> tuple[sparse.csc_array, Ints]:
    """The pattern of the factor with one equation a node, and each node's place in its order.

    The order is SuperLU's minimum degree, or nested dissection where that takes less work.
    """
    laplacian = sparse.csc_array(sparse.diags_array(graph.sum(axis=0) + 1e-3) - graph)
    options = {"diag_pivot_thresh": 0.0, "relax": 1, "options": {"SymmetricMode": True}}
    factors = splu(laplacian, "MMD_AT_PLUS_A", **options)
    candidates = [(factors.L, factors.perm_c)]
    if _work(candidates[0][0]) > _WORK_WORTH_DISSECTING:
        order = dissected(laplacian.tocsr(), points, np.argsort(factors.perm_c))
        factors = splu(laplacian[order][:, order], "NATURAL", **options)
        candidates.append((factors.L, factors.perm_c[np.argsort(order)]))
    return min(candidates, key=lambda each: _work(each[0]))


def _work(lower: sparse.csc_array) -> float:
    return float(np.square(np.diff(lower.indptr), dtype=float).sum())


def _fronts(graph: sparse.csc_array, starts: Ints, equations: Ints) -> tuple[Front, ...]:
    """`starts` is each front's first node, and `equations` each node's first equation."""
    children: list[list[int]] = [[] for _ in starts]
    borders: list[Ints] = []
    fronts = []
    for index, (first, last) in enumerate(pairwise(starts.tolist())):
        touched = graph.indices[graph.indptr[first] : graph.indptr[last]]
        nodes = np.unique(np.concatenate([touched, *(borders[child] for child in children[index])]))
        nodes = nodes[nodes >= last]
        borders.append(nodes)
        if len(nodes):
            children[np.searchsorted(starts, nodes[0], side="right") - 1].append(index)
        sizes = equations[nodes + 1] - equations[nodes]
        border = np.repeat(equations[nodes + 1] - np.cumsum(sizes), sizes) + np.arange(sizes.sum())
        own = int(equations[first]), int(equations[last])
        fronts.append(Front(*own, border, tuple(children[index])))
    return tuple(fronts)
