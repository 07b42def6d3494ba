"""The pairs of a candidate and a user that matter, as a list of users for each candidate."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from faom.runtime.arrays import Flags, Floats, Indices, indices_of
from faom.runtime.jit import kernel

Starts = NDArray[np.int64]
BYTES_PER_PAIR = 12


@dataclass(frozen=True, eq=False)
class Pairs:
    """A user is a weighted node. Its cost at a site is its weight times the distance.

    Column j serves the users `users[starts[j]:starts[j + 1]]` at those `costs`. A user never pays
    more than its cap, so pairs that cost as much are left out.
    """

    starts: Starts
    users: Indices
    costs: Floats
    caps: Floats

    @property
    def columns(self) -> int:
        """The number of candidates."""
        return len(self.starts) - 1

    @property
    def arrays(self) -> tuple[Starts, Indices, Floats]:
        """For kernels."""
        return self.starts, self.users, self.costs

    def under(self, caps: Floats, columns: Indices) -> Pairs:
        """Only these columns, with lower caps."""
        room = int((self.starts[1:][columns] - self.starts[columns]).sum()) + 1
        starts, users = np.zeros(len(columns) + 1, np.int64), np.empty(room, np.uint32)
        costs = np.empty(room)
        _filter(*self.arrays, caps, columns, starts, users, costs)
        return Pairs(starts, users[: starts[-1]], costs[: starts[-1]], caps)

    def nearest(self, columns: Indices) -> tuple[Floats, Floats]:
        """Each user's least and second least cost, among its cap and these columns."""
        least, second = self.caps.copy(), self.caps.copy()
        fold_in(*self.arrays, columns, least, second, np.empty(len(least), np.uint32))
        return least, second

    def neighbours(self, columns: Indices, count: int, rng: np.random.Generator) -> Flags:
        """Picks `count` of `columns`, in two clumps of those that share users."""
        own = self.under(self.caps, columns)
        column_of = np.repeat(np.arange(len(columns)), np.diff(own.starts))
        picked, touched = np.zeros(len(columns), np.bool_), np.zeros(len(self.caps))
        for turn in range(count):
            touched *= turn != count // 2
            shared = np.bincount(column_of, touched[own.users], len(columns))
            pick = int(np.where(picked, -1, shared + rng.random(len(columns))).argmax())
            picked[pick] = touched[own.users[own.starts[pick] : own.starts[pick + 1]]] = True
        return picked

    def given(self, opened: Indices, free: Indices) -> tuple[Pairs, Indices, float]:
        """What is left to decide once some columns are open, and all but the `free` ones closed.

        Returns it, the users that it still concerns, and what the others pay.
        """
        left = self.under(self.nearest(opened)[0] if len(opened) else self.caps, free)
        concerned = np.zeros(len(self.caps), np.bool_)
        _renumber(left.users, concerned)
        kept, paid = indices_of(concerned), float(left.caps[~concerned].sum())
        return Pairs(*left.arrays, left.caps[kept]), kept, paid


def joined(parts: list[tuple[Starts, Indices, Floats]], caps: Floats) -> Pairs:
    """From runs of columns, each given with its columns' sizes. It empties `parts`."""
    starts = np.concatenate([[0], *(sizes for sizes, _, _ in parts)]).cumsum()
    users, costs, end = np.empty(starts[-1], np.uint32), np.empty(starts[-1]), starts[-1]
    while parts:
        _, some_users, their_costs = parts.pop()
        users[end - len(some_users) : end] = some_users
        costs[end - len(some_users) : end] = their_costs
        end -= len(some_users)
    return Pairs(starts, users, costs, caps)


@kernel
def fold_in(
    starts: Starts,
    users: Indices,
    costs: Floats,
    columns: Indices,
    least: Floats,
    second: Floats,
    server: Indices,
) -> None:
    """Lower the users' two least costs by `columns`. `server` gets the best one's position."""
    for position in range(len(columns)):
        for pair in range(
            np.uint64(starts[columns[position]]), np.uint64(starts[columns[position] + 1])
        ):
            user, cost = users[pair], costs[pair]
            second[user] = min(second[user], max(cost, least[user]))
            server[user] = position if cost < least[user] else server[user]
            least[user] = min(least[user], cost)


@kernel
def _filter(
    starts: Starts,
    users: Indices,
    costs: Floats,
    caps: Floats,
    columns: Indices,
    new_starts: Starts,
    new_users: Indices,
    new_costs: Floats,
) -> None:
    kept = np.uint64(0)
    for position in range(len(columns)):
        for pair in range(
            np.uint64(starts[columns[position]]), np.uint64(starts[columns[position] + 1])
        ):
            new_users[kept], new_costs[kept] = users[pair], costs[pair]
            kept += np.uint64(costs[pair] < caps[users[pair]])
        new_starts[position + 1] = kept


@kernel
def _renumber(users: Indices, concerned: NDArray[np.bool_]) -> None:
    """Mark the users that occur, and number them from 0."""
    for user in users:
        concerned[user] = True
    number, count = np.empty(len(concerned), np.uint32), 0
    for user in range(len(concerned)):
        number[user] = count
        count += concerned[user]
    for pair in range(len(users)):
        users[pair] = number[users[pair]]
