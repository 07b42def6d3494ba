"""What users cost at candidates: from one table where that is small, else measured on demand."""

from functools import cached_property

import numpy as np

from faom.costing.measuring import Measurer, measurer
from faom.costing.table import distance_table
from faom.model.problem import Problem
from faom.paths.search import Search
from faom.runtime.arrays import Floats, Indices, indices_of
from faom.runtime.jit import kernel
from faom.runtime.workers import Workers
from faom.sites.pairs import Pairs, Starts, joined

# Up to this many pairs, all are kept.
LARGEST_TABLE = 12_000_000


class OutOfTime(Exception):
    """The deadline came in the middle of a step."""


class Ground:
    """A candidate is known by its position in `candidates`, and a user by its own in `users`.

    Attributes:
        penalty: What a user pays if no site reaches it: more than any real choice costs in all.
        before: What each user pays with the existing sites alone.
        whole: Whether every cost is a whole number.
    """

    def __init__(self, problem: Problem, existing: Indices) -> None:
        self.problem, self.existing = problem, existing
        self.candidates = np.setdiff1d(problem.sites, existing) if len(existing) else problem.sites
        self.users = indices_of(problem.weights > 0)
        self.weights = problem.weights[self.users]
        self.search = Search(problem.arcs, problem.weights)
        self.penalty = 2 * problem.total_weight * problem.arcs.n * (problem.arcs.longest or 1)
        self.before = np.full(len(self.users), self.penalty)
        if len(existing):
            self.before = self._paid_to(existing)
        self._table: Pairs | None = None

    @property
    def small(self) -> bool:
        """Whether all pairs are kept."""
        return len(self.candidates) * len(self.users) <= LARGEST_TABLE

    @cached_property
    def whole(self) -> bool:
        """Whether every cost is a whole number."""
        return all(
            (np.floor(part) == part).all() for part in (self.weights, self.problem.arcs.lengths)
        )

    def paid(self, chosen: Indices) -> Floats:
        """What each user truly pays, with these candidates open."""
        if self._table:
            return self._table.nearest(chosen)[0]
        return self._paid_to(self.candidates[chosen])

    def two_least(self, chosen: Indices, workers: Workers) -> tuple[Floats, Floats]:
        """As `paid`, and what each would pay at its second choice."""
        if self.small:
            return self._all_pairs(workers).nearest(chosen)
        least, second = self.before, self.before
        for part in np.array_split(chosen, -(-len(chosen) // 32)):
            pairs = self.pairs(part, second, workers)
            own, next_own = pairs.nearest(np.arange(len(part), dtype=np.uint32))
            second = np.minimum(next_own, np.maximum(least, own))
            least = np.minimum(least, own)
        return least, second

    def pairs(self, columns: Indices, caps: Floats, workers: Workers) -> Pairs:
        """The pairs of these candidates that cost less than `caps`, which are at most `before`."""
        if self.small:
            return self._all_pairs(workers).under(caps, columns)
        way, sources = self.way(workers), self.candidates[columns]

        def task(thread: int, first: int) -> tuple[Starts, Indices, Floats] | None:
            batch = sources[first : first + way.lanes]
            measured = way.measure(thread, batch, workers)
            if measured is None:
                return None
            asked, sizes = (measured, way.rows, self.weights, caps), np.zeros(len(batch), np.int64)
            concerned = _count(*asked, sizes)
            users, costs = np.empty(sizes.sum(), np.uint32), np.empty(sizes.sum())
            _collect(*asked, concerned, sizes.cumsum() - sizes, users, costs)
            return sizes, users, costs

        firsts = range(0, len(sources), way.lanes)
        parts = [part for part in workers.map(task, firsts, way.price * way.size) if part]
        if len(parts) < len(firsts):
            raise OutOfTime
        return joined(parts, caps)

    def way(self, workers: Workers) -> Measurer:
        """Measures from candidates to users."""
        if "_way" not in vars(self):
            self._way = measurer(self.problem, self.candidates, self.users, workers)
        return self._way

    def _paid_to(self, nodes: Indices) -> Floats:
        self.search.run_from_all(nodes)
        paid: Floats = np.minimum(self.weights * self.search.distance[self.users], self.before)
        return paid

    def _all_pairs(self, workers: Workers) -> Pairs:
        if self._table is None:
            table = distance_table(self.problem, self.candidates, self.users, workers)
            if table is None:
                raise OutOfTime
            columns, count = table.shape
            users = np.tile(np.arange(count, dtype=np.uint32), columns)
            costs = np.multiply(table, self.weights, order="C").reshape(-1)
            self._table = Pairs(np.arange(columns + 1) * count, users, costs, self.before)
        return self._table


@kernel
def _count(
    measured: Floats, rows: Indices, weights: Floats, caps: Floats, sizes: Starts
) -> Indices:
    """Returns the users that have a pair. With many sites they are few."""
    concerned, count = np.empty(len(rows), np.uint32), 0
    for user in range(len(rows)):
        row, weight, cap, pairs = rows[user], weights[user], caps[user], 0
        for lane in range(len(sizes)):
            pairs += weight * measured[row, lane] < cap
        if pairs:
            concerned[count], count = user, count + 1
            for lane in range(len(sizes)):
                sizes[lane] += weight * measured[row, lane] < cap
    return concerned[:count]


@kernel
def _collect(
    measured: Floats,
    rows: Indices,
    weights: Floats,
    caps: Floats,
    concerned: Indices,
    ends: Starts,
    users: Indices,
    costs: Floats,
) -> None:
    for user in concerned:
        row, weight, cap = rows[user], weights[user], caps[user]
        for lane in range(len(ends)):
            cost = weight * measured[row, lane]
            if cost < cap:
                users[ends[lane]], costs[ends[lane]] = user, cost
                ends[lane] += 1
