"""Full searches from promising sites, each of which then bounds all the others."""

from functools import cached_property

import numpy as np

from faom.model.problem import Problem
from faom.paths.search import Search
from faom.proof.groups import group_along_tree
from faom.proof.ledger import Ledger
from faom.proof.many_sources import ROWS, DistanceRows
from faom.proof.one_source import one_source_bounds
from faom.runtime.arrays import Floats, Indices
from faom.runtime.workers import Workers, per_thread

# Rows reach this many times the first site's mean distance. More would cost them precision.
ROW_RADIUS = 16
# Searches per round at first. It does not follow the thread count, so that results do not.
WIDTH = 2
# A larger graph's nodes are assigned in about this many groups. Tests then cost so little beside
# a search that several sites are tested for each one searched, which finds low costs sooner.
GROUPS, MOST_TESTED_PER_SEARCH = 32_768, 8
# A round's Python takes about as long as a search through this many nodes and arcs.
OVERHEAD_WORK = 15_000


class Landmarks:
    """The one-source and many-source bounds, and the searches that feed them."""

    def __init__(self, problem: Problem, first: Search, first_cost: float) -> None:
        """`first` has just searched from a site, which is the first landmark."""
        self._problem = problem
        self._search_of = per_thread(lambda: Search(problem.arcs, problem.weights), first)
        radius = ROW_RADIUS * first_cost / problem.total_weight
        self._radius = max(radius, 1e-290)
        self._group_size = max(1, problem.arcs.n // GROUPS)
        self._first_unused = True
        self.searched = 0

    @cached_property
    def _rows(self) -> DistanceRows:
        """Made on first use, while the first search still holds its tree."""
        size, problem = self._group_size, self._problem
        groups = group_along_tree(self._search_of(0), size) if size > 1 else None
        return DistanceRows(problem.weights, problem.undirected, self._radius, groups)

    def advance(self, ledger: Ledger, workers: Workers) -> float:
        """Search from a few sites that the bounds cannot rule out. Returns the price paid."""
        if self._first_unused:
            self._first_unused = False
            ledger.tighten(self._learn(self._search_of(0), 0, ledger.open))
            self._rows.keep([0])
        chosen, tests = self._choose(ledger, workers)
        open_sites, rows = ledger.open, self._rows.spare_rows(len(chosen))

        def task(thread: int, place: int) -> tuple[float, Floats]:
            search = self._search_of(thread)
            return search.run(chosen[place]), self._learn(search, rows[place], open_sites)

        outcomes = workers.map(task, range(len(chosen)), self._problem.size)
        finished = [outcome for outcome in outcomes if outcome is not None]
        if finished:  # Tasks start in order and are never abandoned, so these are the first.
            self._rows.keep(rows[: len(finished)])
            self.searched += len(finished)
            costs, bounds = zip(*finished, strict=True)
            ledger.record(chosen[: len(finished)], np.array(costs), bounds)
        return self._price(len(chosen), tests)

    def _price(self, searches: int, tests: int) -> float:
        problem = self._problem
        overhead = OVERHEAD_WORK / problem.size
        # A test visits each node. Breadth-first search does that far faster than Dijkstra's.
        test = problem.arcs.n / problem.size * (3 if problem.arcs.uniform else 0.5)
        return searches * (1 + test + overhead) + tests * (test / self._group_size + overhead)

    def _learn(self, search: Search, row: int, sites: Indices) -> Floats:
        """Keep the search's distances, and bound `sites` by them."""
        self._rows.write(row, search.distance)
        # Once few sites are left, the many-source bound does all that this one would.
        if len(sites) < self._problem.arcs.n / 8:
            return np.zeros(len(sites))
        return one_source_bounds(search, self._problem.undirected)[sites]

    def _choose(self, ledger: Ledger, workers: Workers) -> tuple[Indices, int]:
        """Sites of least bound that survive the many-source bound aimed at them."""
        chosen: list[int] = []
        tests = 0
        width = min(WIDTH + self.searched // 32, ROWS // 4)
        wanted = width * min(self._group_size, MOST_TESTED_PER_SEARCH)
        while len(chosen) < wanted and tests < 8 * wanted and not workers.stopped:
            focus = ledger.least_bounded(besides=chosen)
            if focus is None:
                break
            tests += 1
            ledger.tighten(self._rows.bounds_near(focus, ledger.open))
            chosen = ledger.still_open([*chosen, focus])
        sites = np.array(chosen, np.uint32)
        if len(sites) > width:
            sites = sites[
                ledger.lower[ledger.open.searchsorted(sites)].argsort(kind="stable")[:width]
            ]
        return sites, tests
