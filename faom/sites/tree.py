"""Branch and bound over the candidates in hand, which are all that are still possible."""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from faom.runtime.arrays import Floats, Indices, indices_of
from faom.runtime.workers import Workers
from faom.sites.ascent import FIRST_PACE, Ascent, Verdicts, verdicts
from faom.sites.ground import OutOfTime
from faom.sites.record import Record
from faom.sites.working import Working

FREE, OPEN, CLOSED = range(3)
STEPS = 30
# An ascent ends when a run of steps closes less than this share of what is missing.
ROOT_STALL, STALL = 0.01, 0.1
ROOT_PATIENCE, PATIENCE = 2, 1
# The pairs are filtered anew once this share of the free candidates is decided.
WORTH_FILTERING = 0.25
# Past this many bytes of waiting branches, the newest goes first, so that they grow no more.
BRANCH_MEMORY = 2**29
# Between this many sites of the best choice are reworked at a time, in this many branches.
REWORKED, REWORK_BRANCHES = (12, 80), 32
# Reworks come after this many branches, and after one more for each few that failed.
REWORK_EVERY, FAILURES_PER_BRANCH = 8, 4


@dataclass(order=True)
class Branch:
    """The choices that agree with `status`, and the prices to start from."""

    bound: float
    number: int
    status: NDArray[np.int8] = field(compare=False)
    prices: Floats = field(compare=False)


class Tree:
    """Always takes the branch of least bound, so the bound on all choices keeps rising."""

    def __init__(self, working: Working, record: Record, p: int, workers: Workers) -> None:
        self._working, self._record, self._p, self._workers = working, record, p, workers
        self._waiting: list[Branch] = []
        self._diving: list[Branch] = []
        self._numbers = itertools.count()
        self._rng = np.random.default_rng(0)

    def search(self, closed: NDArray[np.bool_]) -> None:
        """Until the record is finished. Raises `OutOfTime`."""
        record, working = self._record, self._working
        status = np.where(closed, CLOSED, FREE).astype(np.int8)
        self._waiting.append(Branch(0.0, next(self._numbers), status, working.prices))
        root, waited, failures = self._waiting[0], 0, 0
        while (self._waiting or self._diving) and not record.finished:
            waited += self._p > 2 * REWORKED[0]
            if waited > REWORK_EVERY + failures / FAILURES_PER_BRANCH:
                waited, failures = 0, 0 if self._rework(root) else failures + 1
            branch = self._diving.pop() if self._diving else heapq.heappop(self._waiting)
            column = self._explore(branch)
            if column is None:
                record.discard(branch.bound)
            else:
                self._split(branch, column)
            record.bound_open(self._least_waiting())

    def _rework(self, root: Branch) -> bool:
        """Keep the best choice but for some neighbouring sites, and search briefly, depth first.

        With many sites, swaps stall and the tree stays shallow. Returns whether this did better.
        """
        working, status, before = self._working, root.status.copy(), self._record.cost
        chosen = indices_of(np.isin(working.columns, self._record.chosen))
        count = int(self._rng.integers(REWORKED[0], min(REWORKED[1], 2 * self._p // 3) + 1))
        loose = working.pairs.neighbours(chosen, count, self._rng)
        status[chosen[~loose]] = OPEN
        stack = [Branch(0.0, -1, status, root.prices)]
        for _ in range(REWORK_BRANCHES):
            if stack and (column := self._explore(branch := stack.pop())) is not None:
                stack += self._children(branch, column)
        return self._record.cost < before

    def _least_waiting(self) -> float:
        return min((branch.bound for branch in (*self._waiting[:1], *self._diving)), default=np.inf)

    def _split(self, branch: Branch, column: int) -> None:
        full = len(self._waiting) * (branch.prices.nbytes + len(branch.status)) > BRANCH_MEMORY
        for child in self._children(branch, column):
            if full:
                self._diving.append(child)
            else:
                heapq.heappush(self._waiting, child)

    def _children(self, branch: Branch, column: int) -> Iterator[Branch]:
        for decision in (CLOSED, OPEN):
            status = branch.status.copy()
            status[column] = decision
            yield Branch(branch.bound, -next(self._numbers), status, branch.prices)

    def _explore(self, branch: Branch) -> int | None:
        """Raise its bound and decide what that allows. Returns the column to split on, if any."""
        record, working, pace = self._record, self._working, FIRST_PACE
        while branch.bound < record.enough:
            opened, free = (indices_of(branch.status == kind) for kind in (OPEN, FREE))
            wanted = self._p - len(opened)
            if not 0 < wanted < len(free):
                branch.bound = np.inf
                if wanted in (0, len(free)):
                    record.offer(np.sort(working.columns[np.append(opened, free[:wanted])]))
                break
            if working.outdated:
                working.hold(working.columns)
            pairs, users, paid = working.pairs.given(opened, free)
            ascent = Ascent(pairs, wanted, branch.prices[users], working.scale[users], pace)
            stalled = self._ascend(branch, ascent, (opened, free), paid)
            branch.prices, pace = branch.prices.copy(), max(ascent.pace, FIRST_PACE)
            branch.prices[users] = ascent.prices
            if stalled:
                if not branch.number:
                    working.loosen(branch.prices)
                undecided = branch.status[free] == FREE
                if undecided.any() and (branch.number or not working.outdated):
                    return int(free[np.where(undecided, abs(ascent.shares - 0.5), 1).argmin()])
        return None

    def _ascend(
        self, branch: Branch, ascent: Ascent, columns: tuple[Indices, Indices], paid: float
    ) -> bool:
        """Returns whether it stalled, and did not end in a discard or in many decisions."""
        record, (opened, free), is_root = self._record, columns, not branch.number
        stall, patience = (ROOT_STALL, ROOT_PATIENCE) if is_root else (STALL, PATIENCE)
        before, idle = -np.inf, 0
        for run in itertools.count(1):
            ascent.run(STEPS, record.cost - paid, record.enough - paid, self._workers)
            found = verdicts(ascent.prices, ascent.gains, self._p - len(opened), paid)
            branch.bound = max(branch.bound, found.bound)
            record.bound_open(min(branch.bound, self._least_waiting()))
            if branch.bound >= record.enough:
                return False
            if self._workers.stopped:
                raise OutOfTime
            idle = idle + 1 if found.bound - before <= stall * (record.enough - found.bound) else 0
            before = found.bound
            if idle >= patience or (is_root and run % 2):
                self._working.try_from(np.append(opened, free[ascent.favourites()]))
            if (
                self._decide(branch, found, free) >= WORTH_FILTERING
                or branch.bound >= record.enough
            ):
                return False
            if idle >= patience:
                break
        return True

    def _decide(self, branch: Branch, found: Verdicts, free: Indices) -> float:
        """Fix the columns whose other way is bounded enough. Returns the share now decided."""
        for bounds, other in ((found.if_open, CLOSED), (found.if_closed, OPEN)):
            ruled_out = bounds >= self._record.enough
            if ruled_out.any():
                self._record.discard(float(bounds[ruled_out].min()))
                if (branch.status[free[ruled_out]] == OPEN + CLOSED - other).any():
                    branch.bound = np.inf  # Both ways are ruled out.
                branch.status[free[ruled_out]] = other
        return np.count_nonzero(branch.status[free]) / len(free)
