"""FAOM from several random starts."""

from dataclasses import replace

import numpy as np

import faom
from baselines.library import published_faom
from faom.runtime.arrays import Floats


def faom_restarts(
    graph: faom.Graph, weights: Floats, rng: np.random.Generator, k: int | None, restarts: int
) -> faom.Result:
    """The best of `restarts` independent runs, with their repetitions added up."""
    runs = [published_faom(graph, weights, rng, k) for _ in range(restarts)]
    best = min(runs, key=lambda run: run.cost)
    return replace(best, iterations=sum(run.iterations for run in runs))
