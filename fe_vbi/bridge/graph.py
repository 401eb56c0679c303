"""Which nodes of a mesh are connected to each other."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fe_vbi.arrays import Ints


def component_labels(pairs: Ints, count: int) -> Ints:
    """A label for each of `count` nodes, shared by all that a chain of `pairs` (n, 2) joins."""
    graph = sparse.coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(count, count))
    return connected_components(graph, directed=False)[1]
