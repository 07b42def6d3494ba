"""From a first choice to a proof: swaps, then bounds that leave few candidates, then a tree."""

import numpy as np

from faom.runtime.arrays import Indices, indices_of
from faom.runtime.memory import available_bytes
from faom.runtime.workers import Workers
from faom.sites.ascent import Ascent, verdicts
from faom.sites.ground import Ground, OutOfTime
from faom.sites.opening import Opening
from faom.sites.pairs import BYTES_PER_PAIR
from faom.sites.pricing import Pricing, cells
from faom.sites.record import Record
from faom.sites.swaps import improved
from faom.sites.tree import STEPS, Tree
from faom.sites.working import Working

# With up to this many pairs, or candidates per site, all candidates are taken in hand at once.
FEW_PAIRS, FEW_PER_SITE = 3_000_000, 20
# Otherwise the pairs in hand stay under this, and a round brings in this many candidates.
MOST_PAIRS = 32_000_000
NEW_PER_SITE, LEAST_NEW = 8, 150
# The first swaps choose among this many more.
FIRST_PER_SITE, LEAST_FIRST = 4, 24
# A round's ascent ends when a run of steps closes less than a share of what is missing, or when
# little is missing beside the gap that the other candidates leave.
STALL, CLOSE_ENOUGH, MOST_RUNS = 0.03, 0.05, 6
# The tree holds the pairs, and copies of them.
COPIES = 3
SAMPLED_COLUMNS = 32


class Solver:
    """Improves `record` until it is finished, or raises `OutOfTime` or `MemoryError`."""

    def __init__(self, ground: Ground, opening: Opening, record: Record, workers: Workers) -> None:
        self._ground, self._opening, self._record, self._workers = ground, opening, record, workers
        self._p = len(record.chosen)
        self._possible = np.ones(len(ground.candidates), np.bool_)
        # A fixed seed: the same question always takes the same way.
        self._rng = np.random.default_rng(0)

    def solve(self) -> None:
        """See the class."""
        record, workers = self._record, self._workers
        if self._p == len(self._possible):
            record.bound_open(np.inf)
        if record.finished:
            return
        columns = self._first_swaps()
        if record.finished:
            return
        working = Working(self._ground, record, workers)
        if not self._ground.small:
            self._narrow_down(working, columns)
        if not record.finished:
            working.hold(np.union1d(indices_of(self._possible), record.chosen))
            Tree(working, record, self._p, workers).search(~self._possible[working.columns])

    def _first_swaps(self) -> Indices:
        """Swap among all candidates, or a sample. Returns those."""
        ground, record, workers = self._ground, self._record, self._workers
        columns, caps = indices_of(self._possible), np.minimum(ground.before, 2 * record.cost)
        if not ground.small:
            columns = self._opening.sample(
                ground.weights, FIRST_PER_SITE * self._p + LEAST_FIRST, record.chosen, self._rng
            )
        if self._p > FEW_PER_SITE or len(columns) * len(ground.users) > MOST_PAIRS:
            second = ground.two_least(record.chosen, workers)[1]
            usual = ground.weights * np.median(second / ground.weights)
            caps = np.minimum(caps, 1.2 * np.maximum(second, usual))
        start = columns.searchsorted(record.chosen).astype(np.uint32)
        found, _ = improved(ground.pairs(columns, caps, workers), start, workers)
        record.offer(np.sort(columns[found]))
        return columns

    def _narrow_down(self, working: Working, columns: Indices) -> None:
        """Raise the bound on the candidates in hand, price the rest, and bring in the best.

        It returns once all that are still possible can be held.
        """
        record, p, effort = self._record, self._p, 1 / 128
        new = max(NEW_PER_SITE * p, LEAST_NEW)
        columns = self._opening.sample(self._ground.weights, new, columns, self._rng)
        stalls = 0
        while not record.finished:
            possible = indices_of(self._possible)
            each = working.pairs_per_column(self._rng.permutation(possible)[:SAMPLED_COLUMNS])
            room = max(2 * p, int(MOST_PAIRS / each))
            few = len(possible) * each <= FEW_PAIRS or len(possible) <= max(
                FEW_PER_SITE * p, len(columns)
            )
            if len(possible) <= p or ((few or stalls) and len(possible) <= room):
                return
            if stalls >= 3 and effort >= 1:
                if COPIES * BYTES_PER_PAIR * each * len(possible) > available_bytes():
                    raise MemoryError
                return
            working.hold(np.union1d(columns[: room - p], record.chosen))
            before, effort = record.cost - record.lower_bound, min(1, 2 * effort)
            pricing = self._price(working, self._ascend(working), effort)
            stalls = stalls + 1 if record.cost - record.lower_bound > 0.9 * before else 0
            columns = self._most_promising(working, pricing, new)

    def _ascend(self, working: Working) -> Ascent:
        record, before = self._record, -np.inf
        working.try_best()
        ascent = Ascent(working.pairs, self._p, working.prices, working.scale)
        for _ in range(MOST_RUNS):
            ascent.run(STEPS, record.cost, np.inf, self._workers)
            record.tell()
            bound = ascent.prices.sum() - np.sort(ascent.gains)[-self._p :].sum()
            if self._workers.stopped:
                raise OutOfTime
            missing, gap = record.cost - bound, record.cost - record.lower_bound
            if bound - before <= STALL * missing or missing < CLOSE_ENOUGH * gap:
                break
            before = bound
        working.try_from(ascent.favourites())
        working.prices = ascent.prices
        working.loosen(ascent.prices)
        return ascent

    def _price(self, working: Working, ascent: Ascent, effort: float) -> Pricing:
        """Bound all choices at the ascent's prices, and rule out the candidates that allows."""
        record, p = self._record, self._p
        pricing = Pricing(self._ground, ascent.prices, self._possible, self._workers)
        pricing.know(working.columns, ascent.gains)
        slack = record.enough - (ascent.prices.sum() - np.sort(ascent.gains)[-p:].sum())
        for _ in pricing.refine(p, max(slack, 0), effort, self._rng):
            record.bound_open(verdicts(ascent.prices, pricing.gains[self._possible], p).bound)
            if self._workers.stopped:
                raise OutOfTime
        found = verdicts(ascent.prices, pricing.gains[self._possible], p)
        record.bound_open(found.bound)
        if (out := found.if_open >= record.enough).any():
            record.discard(float(found.if_open[out].min()))
            self._possible[indices_of(self._possible)[out]] = False
        return pricing

    def _most_promising(self, working: Working, pricing: Pricing, count: int) -> Indices:
        """New candidates of high gain, from many places, and those in hand; the best first."""
        fresh = pricing.exact & self._possible
        fresh[working.columns] = False
        new = indices_of(fresh)
        new = new[np.argsort(-pricing.gains[new], kind="stable")[: 16 * count]]
        if len(new) > count:
            firsts = np.unique(cells(self._ground, new, count, self._rng), return_index=True)[1]
            new = np.union1d(new[firsts], new[: self._p])
        both = np.append(new, working.columns[self._possible[working.columns]])
        ranked: Indices = both[np.argsort(-pricing.gains[both], kind="stable")]
        return ranked
