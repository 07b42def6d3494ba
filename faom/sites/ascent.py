"""The lower bound, and the search for prices that raise it.

Give each user a price λ, at most its cap. A candidate's gain is Σ max(0, λ − cost) over its users.
Whatever p sites are open, a user pays at least its price less what those sites gain from it. So
Σ λ less the p largest gains is a lower bound. The volume algorithm (Barahona and Anbil, 2000) moves
the prices along a running mean of subgradients.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from faom.paths.search import EPSILON
from faom.runtime.arrays import Floats, Indices, signed, unsigned
from faom.runtime.jit import inlined, kernel, summing_kernel
from faom.runtime.workers import Workers
from faom.sites.pairs import Pairs, Starts

# From this many pairs on, each step is shared among threads.
SHARED_FROM = 400_000
FIRST_PACE, MOST_PACE = 0.2, 2.0
# The pace rises after a step that helped, and falls after a run of steps that did not.
QUICKER, SLOWER, FAILURES = 1.1, 0.66, 10
# The newest subgradient's share in the running mean.
LEAST_NEWS, MOST_NEWS = 0.02, 0.1
# The places in `knobs`.
BOUND, PACE, FAILED, STEPS = range(4)


@dataclass(frozen=True, eq=False)
class Verdicts:
    """For each candidate, a bound on the choices that open it, and on those that do not."""

    bound: float
    if_open: Floats
    if_closed: Floats


def verdicts(prices: Floats, gains: Floats, p: int, paid: float = 0.0) -> Verdicts:
    """From upper bounds on the gains of more than p candidates. Other users have `paid`."""
    ranked = np.partition(gains, (len(gains) - p - 1, len(gains) - p))
    last_in, first_out = ranked[-p], ranked[-p - 1]
    total, gained = paid + float(prices.sum()), float(ranked[-p:].sum())
    # No sum here has more terms than users and sites, and none exceeds these two together.
    bound = total - gained - 2 * (len(prices) + p + 64) * EPSILON * (total + gained)
    return Verdicts(
        bound, bound + np.maximum(last_in - gains, 0), bound + np.maximum(gains - first_out, 0)
    )


class Ascent:
    """`scale` is how far each user's price should move, relatively.

    Attributes:
        prices: The best so far.
        gains: Each column's gain at those prices.
        shares: How often each column was lately among the p best: a fractional choice.
    """

    def __init__(
        self, pairs: Pairs, p: int, prices: Floats, scale: Floats, pace: float = FIRST_PACE
    ) -> None:
        self._pairs, self._p = pairs, p
        by_user, by_column = np.zeros((4, len(prices))), np.zeros((3, pairs.columns))
        by_user[:2] = np.minimum(prices, pairs.caps)
        self._trial, self.prices = by_user[:2]
        self._trial_gains, self.gains, self.shares = by_column
        self._knobs = np.array([-np.inf, pace, 0, 0])
        order = np.arange(pairs.columns, dtype=np.uint32)
        self._state = *pairs.arrays, pairs.caps, scale, by_user, by_column, order, self._knobs, p

    @property
    def pace(self) -> float:
        """The length of a step, as a share of the way to the goal."""
        return float(self._knobs[PACE])

    def run(self, steps: int, goal: float, enough: float, workers: Workers) -> None:
        """Step towards a bound of `goal`, and end early at `enough`. There is at least one step."""
        pairs = self._pairs
        if len(pairs.users) < SHARED_FROM:
            _run(self._state, steps, goal, enough)
            return
        cuts = np.searchsorted(
            pairs.starts[:-1], np.linspace(0, len(pairs.users), workers.threads, False)
        )
        parts = list(pairwise([*cuts.tolist(), pairs.columns]))

        def task(_: int, part: tuple[int, int]) -> bool:
            _gains(*pairs.arrays, self._trial, *part, self._trial_gains)
            return True

        for _ in range(steps):
            if not all(workers.map(task, parts, SHARED_FROM)):
                if self._knobs[STEPS]:
                    return
                task(0, (0, pairs.columns))
            _step(*self._state, goal)
            if self._knobs[BOUND] >= enough:
                return

    def favourites(self) -> Indices:
        """The p columns with the largest shares."""
        return np.argsort(-self.shares, kind="stable")[: self._p].astype(np.uint32)


@summing_kernel
def _gains(
    starts: Starts,
    users: Indices,
    costs: Floats,
    prices: Floats,
    first: int,
    last: int,
    gains: Floats,
) -> None:
    for column in range(first, last):
        gain = 0.0
        for pair in range(unsigned(starts[column]), unsigned(starts[column + 1])):
            above = prices[users[pair]] - costs[pair]
            gain += above if above > 0 else 0.0
        gains[column] = gain


@inlined
def _select(order: Indices, gains: Floats, p: int) -> None:
    """Bring the p columns of largest gain to the front of `order`, by Hoare's method."""
    low, high = 0, len(order) - 1
    while low < high:
        pivot, left, right = gains[order[p - 1]], low, high
        while left <= right:
            while gains[order[left]] > pivot:
                left += 1
            while gains[order[right]] < pivot:
                right -= 1
            if left <= right:
                order[left], order[right] = order[right], order[left]
                left, right = left + 1, right - 1
        if right < p - 1:
            low = left
        if left > p - 1:
            high = right


@summing_kernel
def _step(
    starts: Starts,
    users: Indices,
    costs: Floats,
    caps: Floats,
    scale: Floats,
    by_user: Floats,
    by_column: Floats,
    order: Indices,
    knobs: Floats,
    p: int,
    goal: float,
) -> None:
    """Judge the trial prices by their gains, and set the next."""
    trial, prices, course, slope = by_user[0], by_user[1], by_user[2], by_user[3]
    gains, best_gains, shares = by_column[0], by_column[1], by_column[2]
    _select(order, gains, p)
    slope[:] = 1.0
    bound = 0.0
    for column in order[:p]:
        bound -= gains[column]
        for pair in range(unsigned(starts[column]), unsigned(starts[column + 1])):
            slope[users[pair]] -= costs[pair] < trial[users[pair]]
    new = old = both = 0.0
    for user in range(len(trial)):
        bound += trial[user]
        # At its cap, a user that no open site serves is content.
        own = 0.0 if trial[user] >= caps[user] and slope[user] > 0 else slope[user]
        slope[user] = own
        new += scale[user] * own * own
        old += scale[user] * course[user] * course[user]
        both += scale[user] * own * course[user]
    news = (old - both) / max(new + old - 2 * both, 1e-300)
    news = max(min(max(news, LEAST_NEWS), MOST_NEWS), 1 / (1 + knobs[STEPS]))
    knobs[STEPS] += 1
    better = bound > knobs[BOUND]
    if better:
        knobs[BOUND], knobs[FAILED] = bound, 0
        knobs[PACE] = min(knobs[PACE] * (QUICKER if both >= 0 else 1), MOST_PACE)
    else:
        knobs[FAILED] += 1
        if knobs[FAILED] >= FAILURES:
            knobs[PACE], knobs[FAILED] = knobs[PACE] * SLOWER, 0
    for place in range(len(order)):
        shares[place] *= 1 - news
        best_gains[place] = gains[place] if better else best_gains[place]
    for column in order[:p]:
        shares[column] += news
    norm = 0.0
    for user in range(len(trial)):
        prices[user] = trial[user] if better else prices[user]
        course[user] += news * (slope[user] - course[user])
        norm += scale[user] * course[user] * course[user]
    stride = min(knobs[PACE] * (goal - knobs[BOUND]) / max(norm, 1e-300), 1e3)
    for user in range(len(trial)):
        trial[user] = min(max(prices[user] + stride * scale[user] * course[user], 0.0), caps[user])


@kernel
def _run(state: Any, steps: int, goal: float, enough: float) -> None:
    starts, users, costs, caps, scale, by_user, by_column, order, knobs, p = state
    for _ in range(steps):
        _gains(starts, users, costs, by_user[0], signed(0), len(order), by_column[0])
        _step(starts, users, costs, caps, scale, by_user, by_column, order, knobs, p, goal)
        if knobs[BOUND] >= enough:
            break
