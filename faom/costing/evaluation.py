"""The costs of many sites, by whichever way is cheapest for the graph."""

import numpy as np

from faom.costing import engines
from faom.costing.demand import costs_from_demand
from faom.model.problem import Problem
from faom.paths.search import Search
from faom.runtime.arrays import Floats, Indices
from faom.runtime.workers import Workers


def site_costs(problem: Problem, sites: Indices, workers: Workers) -> Floats:
    """The cost of each of `sites`, which are among the problem's. There is no time limit."""
    costs = np.full(len(sites), np.nan)
    if not len(sites):
        return costs
    search = Search(problem.arcs, problem.weights)
    costs[0] = search.run(sites[0])
    ways = [engines.singles(problem), engines.exact_lanes(problem, search.mean_hops())]
    for batches in engines.growing_rounds():
        left = np.flatnonzero(np.isnan(costs))
        workers.report(len(sites) - len(left), len(sites))
        if not len(left):
            break
        engine = engines.cheapest(ways, len(left))
        if problem.n_weighted < engine.price(len(left)):
            from_demand = costs_from_demand(problem, workers)
            assert from_demand is not None
            return from_demand[sites]
        part = left[: batches * engine.lanes]
        costs[part] = engine.run(sites[part], np.inf, workers)
    return costs
