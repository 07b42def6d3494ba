"""Exact: one full search from every node, with no pruning."""

from collections.abc import Hashable

import numpy as np

from faom import Graph
from faom.model.problem import Problem, pose
from faom.paths.search import Search
from faom.result import TIE
from faom.runtime.arrays import Floats

# Ctrl-C waits for a kernel to return, so each call visits about this many nodes and arcs.
WORK_PER_CALL = 20_000_000


def all_costs(problem: Problem) -> Floats:
    """The cost of each of the problem's sites."""
    search = Search(problem.arcs, problem.weights)
    work = len(problem.sites) * problem.size
    calls = min(len(problem.sites), 1 + work // WORK_PER_CALL)
    return np.concatenate([search.costs(part) for part in np.array_split(problem.sites, calls)])


def exact(graph: Graph, weights: Floats, rng: np.random.Generator) -> Hashable:
    """The first optimal node."""
    problem = pose(graph, weights)
    costs = all_costs(problem)
    return problem.labels_of(problem.sites[costs <= costs.min() * (1 + TIE)][:1])[0]
