"""The library's own methods, called as any user would."""

import time
from typing import Literal

import numpy as np

import faom
from faom.heuristic.approximate import approximate
from faom.model.problem import pose
from faom.runtime.arrays import Floats

# Which of several equally near nodes joins the tree next, where all lengths are equal.
Ties = Literal["breadth_first", "lowest_first"]


def published_faom(
    graph: faom.Graph,
    weights: Floats,
    rng: np.random.Generator,
    k: int | None = None,
    ties: Ties = "breadth_first",
) -> faom.Result:
    """FAOM from a random node. The draw does not depend on k, so every k has the same starts."""
    if ties == "lowest_first":
        started = time.perf_counter()
        return approximate(pose(graph, weights), k, rng, None, started, lowest_first=True)
    return faom.median(graph, method="faom", node_weight=weights, k=k, seed=rng)


def proven(graph: faom.Graph, weights: Floats, rng: np.random.Generator) -> faom.Result:
    """The library's default method, held to one thread like all the others."""
    return faom.median(graph, node_weight=weights, threads=1)
