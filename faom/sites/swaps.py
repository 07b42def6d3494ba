"""Local search: swap an open site for a closed one while that lowers the cost.

With each user's two least costs at hand, one look at a candidate's users prices its swap with every
open site at once (Resende and Werneck, 2007).
"""

import numpy as np

from faom.runtime.arrays import Floats, Indices, signed, unsigned
from faom.runtime.jit import inlined, kernel
from faom.runtime.workers import Workers
from faom.sites.pairs import Pairs, Starts, fold_in

PAIRS_PER_CALL = 30_000_000


def improved(pairs: Pairs, chosen: Indices, workers: Workers) -> tuple[Indices, float]:
    """Columns that no single swap improves, if time allows, and their cost under the caps."""
    chosen, turn = chosen.copy(), np.zeros(2, np.int64)
    while True:
        cost = _swap(*pairs.arrays, pairs.caps, chosen, turn)
        if turn[1] >= pairs.columns or workers.stopped:
            return chosen, cost


@inlined
def _serve(
    starts: Starts,
    users: Indices,
    costs: Floats,
    caps: Floats,
    chosen: Indices,
    state: Floats,
    server: Indices,
    loss: Floats,
) -> float:
    """Fill the two least costs, who serves, and what closing each site would lose."""
    least, second = state[0], state[1]
    for user in range(len(caps)):
        least[user] = second[user] = caps[user]
        server[user] = len(chosen)
    fold_in(starts, users, costs, chosen, least, second, server)
    loss[:] = 0.0
    total = 0.0
    for user in range(len(caps)):
        loss[server[user]] += second[user] - least[user]
        total += least[user]
    return total


@kernel
def _swap(
    starts: Starts,
    users: Indices,
    costs: Floats,
    caps: Floats,
    chosen: Indices,
    turn: Starts,
) -> float:
    """Go round the columns from `turn[0]`. `turn[1]` counts those since the last swap."""
    columns, p = len(starts) - 1, len(chosen)
    state, server = np.empty((2, len(caps)), np.float64), np.empty(len(caps), np.uint32)
    loss, saved = np.empty(p + 1, np.float64), np.zeros(p + 1, np.float64)
    is_open = np.zeros(columns, np.bool_)
    for column in chosen:
        is_open[column] = True
    cost, stale, work, slot, former, idlest = np.inf, True, 0, -1, 0, 0
    while stale or (turn[1] < columns and work < PAIRS_PER_CALL):
        if stale:
            after, stale = _serve(starts, users, costs, caps, chosen, state, server, loss), False
            work += 4 * len(caps)
            loss[p] = np.inf  # The users at their caps have no site to close.
            for other in range(p):
                idlest = other if loss[other] < loss[idlest] else idlest
            if slot >= 0 and after >= cost:  # Rounding promised what is not there.
                is_open[chosen[slot]], is_open[former] = False, True
                chosen[slot], slot, stale = former, -1, True
            else:
                cost, turn[1] = after, 0 if slot >= 0 else turn[1]
            continue
        column = turn[0]
        turn[0], turn[1], work = (column + 1) % columns, turn[1] + 1, work + 4
        if is_open[column]:
            continue
        gain, first, last = 0.0, unsigned(starts[column]), unsigned(starts[column + 1])
        for pair in range(first, last):
            user = users[pair]
            gain += max(0.0, state[0, user] - costs[pair])
            saved[server[user]] += max(0.0, state[1, user] - max(state[0, user], costs[pair]))
        size = starts[column + 1] - starts[column]
        work += size
        least = gain - 1e-12 * cost
        least, slot = (loss[idlest], idlest) if loss[idlest] < least else (least, -1)
        for entry in range(min(size, p)):  # Of the sites that it does not touch, none beats that.
            other = signed(server[users[starts[column] + entry]]) if size < p else entry
            if loss[other] - saved[other] < least:
                least, slot = loss[other] - saved[other], other
            saved[other] = 0.0
        if slot >= 0:
            former, stale = chosen[slot], True
            is_open[former], is_open[column], chosen[slot] = False, True, column
    return cost
