"""The library's own methods, called as any user would."""

import numpy as np

import faom
from faom.arrays import Floats


def published_faom(
    graph: faom.Graph, weights: Floats, rng: np.random.Generator, k: int | None = None
) -> faom.Result:
    """FAOM from a random node. The draw does not depend on k, so every k has the same starts."""
    return faom.median(graph, method="faom", node_weight=weights, k=k, seed=rng)


def proven(graph: faom.Graph, weights: Floats, rng: np.random.Generator) -> faom.Result:
    """The library's default method, held to one thread like all the others."""
    return faom.median(graph, node_weight=weights, threads=1)
