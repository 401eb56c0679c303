"""Sorting into sets: nodes that are connected, and values that lie close together."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fe_vbi.arrays import Floats, Ints


def component_labels(pairs: Ints, count: int) -> Ints:
    """A label for each of `count` nodes, shared by all that a chain of `pairs` (n, 2) joins."""
    graph = sparse.coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def cluster_numbers(values: Floats, gap: float) -> Ints:
    """Each value's cluster, counted upwards from 0. Clusters are over `gap` apart."""
    order, rank = np.argsort(values), np.zeros(len(values), np.int64)
    rank[order[1:]] = np.cumsum(np.diff(values[order]) > gap)
    return rank
