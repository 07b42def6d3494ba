"""Distances from many sources to a set of targets, a few sources at a time."""

from math import ceil

import numpy as np

from faom.costing.contracting import hierarchy_for, kept_hierarchy, visit_price
from faom.costing.engines import FLOAT_VISIT, SPARE_SEARCHES, sweep_price
from faom.model.network import Network
from faom.paths.bands import quickest_search
from faom.paths.hierarchy.build import Hierarchy
from faom.paths.hierarchy.sweep import LANES, Descent, Sweeper
from faom.paths.lanes.distances import ExactLanes
from faom.paths.search import Search
from faom.runtime.arrays import Floats, Indices
from faom.runtime.workers import Budget, Workers, per_thread

# So few sources get a search each, with no look at the graph first.
FEW_SOURCES = 8
PROBES = 4


class Measurer:
    """One search at a time. Its subclasses are quicker where they apply.

    Attributes:
        lanes: How many sources `measure` takes.
        rows: Each target's row in what it returns.
        price: Of one call, in single searches.
    """

    lanes = 1

    def __init__(self, network: Network, targets: Indices) -> None:
        self.rows, self.price, self.size = targets, 1.0, network.size
        self._search_of = per_thread(
            lambda: quickest_search(network.arcs, np.zeros(network.arcs.n))
        )

    def measure(self, thread: int, sources: Indices, workers: Workers) -> Floats | None:
        """A column of distances per source, valid until the thread's next. None if time ran out."""
        search = self._search_of(thread)
        search.run(sources[0])
        return search.distance.reshape(-1, 1)

    def price_of(self, sources: int) -> float:
        """The expected price of this many sources."""
        return ceil(sources / self.lanes) * self.price


class InLanes(Measurer):
    """For graphs with short paths. A batch that proves slow is done by single searches."""

    lanes = LANES

    def __init__(self, network: Network, targets: Indices, depth: float) -> None:
        super().__init__(network, targets)
        self._visit = FLOAT_VISIT * visit_price(network)
        self.price = self._visit * (depth + 1)
        self._lanes_of = per_thread(lambda: ExactLanes(network.arcs, np.empty(0)))

    def measure(self, thread: int, sources: Indices, workers: Workers) -> Floats | None:
        """As in `Measurer`."""
        lanes = self._lanes_of(thread)
        affordable = (len(sources) + SPARE_SEARCHES) * self.size / self._visit
        if not lanes.settle(sources, Budget(workers, affordable)):
            for lane, source in enumerate(sources):
                if workers.stopped:
                    return None
                self._search_of(thread).run(source)
                lanes.table[:, lane] = self._search_of(thread).distance
        return lanes.table


class BySweeps(Measurer):
    """Through a hierarchy, of which only what the targets need is swept."""

    lanes = LANES

    def __init__(self, network: Network, targets: Indices, hierarchy: Hierarchy) -> None:
        descent = Descent(hierarchy, targets)
        super().__init__(network, descent.steps_of(targets))
        self.price = 2 * sweep_price(network, descent)
        self._sweeper_of = per_thread(lambda: Sweeper(descent))

    def measure(self, thread: int, sources: Indices, workers: Workers) -> Floats:
        """As in `Measurer`."""
        return self._sweeper_of(thread).distances(sources)


def measurer(network: Network, sources: Indices, targets: Indices, workers: Workers) -> Measurer:
    """The cheapest for these sources."""
    best, hierarchy = Measurer(network, targets), kept_hierarchy(network)
    if not hierarchy and len(sources) > FEW_SOURCES:
        depth = typical_depth(network, sources)
        ways = best, InLanes(network, targets, depth)
        best = min(ways, key=lambda way: way.price_of(len(sources)))
        hierarchy = hierarchy_for(network, depth, best.price_of(len(sources)), workers)
    return BySweeps(network, targets, hierarchy) if hierarchy else best


def typical_depth(network: Network, sources: Indices) -> float:
    """A shortest path's usual hops. A source in a dead end says little, so a few are tried."""
    search, depth = Search(network.arcs, np.zeros(network.arcs.n)), 0.0
    for source in sources[:: ceil(len(sources) / PROBES)]:
        search.run(source)
        depth = max(depth, search.mean_hops())
        if 2 * search.reached > network.arcs.n:
            break
    return depth
