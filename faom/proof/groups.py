"""Small connected groups of nodes, which the many-source bound can treat as one."""

from dataclasses import dataclass

import numpy as np

from faom.paths.search import Search
from faom.runtime.arrays import Floats, Indices, frozen
from faom.runtime.jit import kernel


@dataclass(frozen=True, eq=False)
class Groups:
    """Each node's group, its share of that group's weight, and each group's weight."""

    of_node: Indices
    shares: Floats
    weights: Floats


def group_along_tree(search: Search, size: int) -> Groups:
    """Cut the last run's tree into pieces of `size` nodes or more. It reached all the weight."""
    of_node = _cut_tree(search.order[: search.reached], search.parent, size)
    weights = np.bincount(of_node, search.weights).astype(np.float64)
    shares = search.weights / np.where(weights > 0, weights, 1)[of_node]
    return Groups(of_node, shares, frozen(weights))


@kernel
def _cut_tree(order: Indices, parent: Indices, size: int) -> Indices:
    """Number the pieces. The root's is 0, as is any node outside the tree."""
    below = np.zeros(len(parent), np.int64)
    piece = np.zeros(len(parent), np.uint32)
    pieces = 0
    for node in order[:0:-1]:
        if below[node] + 1 >= size:
            pieces += 1
            piece[node] = pieces
        else:
            below[parent[node]] += below[node] + 1
    for node in order[1:]:
        if not piece[node]:
            piece[node] = piece[parent[node]]
    return piece
