"""Every node's cost from the other end: one search back from each node that carries weight."""

import numpy as np

from faom.model.problem import Problem
from faom.paths.search import Search
from faom.runtime.arrays import Floats, indices_of
from faom.runtime.workers import Workers, per_thread

# Sums are taken in this many parts whatever the thread count, so that they round the same.
PARTS = 16


def costs_from_demand(problem: Problem, workers: Workers) -> Floats | None:
    """Each node's cost, infinite if it misses a weighted node. None if time runs out."""
    demand = indices_of(problem.weights > 0)
    search_of = per_thread(lambda: Search(problem.backward, problem.weights))
    done = []

    def task(thread: int, part: int) -> Floats | None:
        search, total = search_of(thread), np.zeros(problem.arcs.n)
        for node in demand[part::PARTS]:
            if workers.stopped:
                return None
            search.run(node)
            total += problem.weights[node] * search.distance
            done.append(node)
            if thread == 0:
                workers.report(len(done) * len(problem.sites) // len(demand), len(problem.sites))
        return total

    parts = workers.map(task, range(min(PARTS, len(demand))), problem.size)
    finished = [part for part in parts if part is not None]
    return sum(finished[1:], finished[0]) if len(finished) == len(parts) else None
