"""The node of highest degree, alone and as FAOM's start."""

from collections.abc import Hashable

import numpy as np

import faom
from faom.model.problem import pose
from faom.runtime.arrays import Floats


def highest_degree(graph: faom.Graph, weights: Floats, rng: np.random.Generator) -> Hashable:
    """The first node with most neighbours. It takes no search, and ignores weights and lengths."""
    problem = pose(graph, weights)
    return problem.labels_of([problem.arcs.degrees().argmax()])[0]


def faom_from_degree(
    graph: faom.Graph, weights: Floats, rng: np.random.Generator, k: int | None
) -> faom.Result:
    """FAOM, started there instead of at random."""
    start = highest_degree(graph, weights, rng)
    return faom.median(graph, method="faom", node_weight=weights, k=k, start=start)
