"""Many searches bound the nodes near any one node p.

Each u is assigned the source s(u) that best shows it to be far from p. For any assignment,
cost(v) ≥ Σ_u W(u) · ±(d(s(u), u) − d(s(u), v)), which is linear in the distances to v. The
minus sign is open to undirected graphs only.

On a large graph, neighbouring nodes nearly always choose the same source. So whole groups are
assigned at once, by their weighted mean distances. That is still an assignment, and so valid.
"""

import numpy as np
from numpy.typing import NDArray

from faom.paths.search import rounding_margin
from faom.proof.groups import Groups
from faom.runtime.arrays import Floats, Indices
from faom.runtime.jit import kernel

Fixed = NDArray[np.int32]
ROWS = 64
# How much of a row's past use still counts after each new bound.
MEMORY = 0.9
# Distances are kept in fixed point above a code for a row and a sign, so that one integer
# maximum finds both the best difference and where it came from.
CODE_BITS = 7
CODES, UNITS = 1 << CODE_BITS, 1 << 23
# Nodes assigned at a time, so that their keys stay in the fastest cache.
BLOCK = 2048


class DistanceRows:
    """The distances from up to `ROWS` sources, rounded down, and capped at `radius`.

    A capped distance still changes by at most an arc's length along it, which is all the bound
    needs.
    """

    def __init__(
        self, weights: Floats, undirected: bool, radius: float, groups: Groups | None
    ) -> None:
        self._undirected, self._groups = undirected, groups
        self._unit = radius / UNITS
        self._rows = np.empty((ROWS, len(weights)), np.int32)
        self._weights = groups.weights if groups else weights
        self._means = np.empty((ROWS, len(self._weights)), np.int32) if groups else self._rows
        # A difference is off by under one unit for each rounding down, and by the sums' own error.
        units_off = 1 + (groups is not None) + 4 * UNITS * rounding_margin(len(weights))
        self._slack = float(weights.sum()) * units_off
        self._use = np.zeros(ROWS)
        self._count = 0

    def spare_rows(self, count: int) -> list[int]:
        """Rows to write next: empty ones, then those that recent bounds drew on least."""
        empty = list(range(self._count, min(self._count + count, ROWS)))
        least_used = self._use[: self._count].argsort(kind="stable")[: count - len(empty)]
        return [*empty, *map(int, least_used)]

    def write(self, row: int, distance: Floats) -> None:
        """Fill a spare row. Threads may fill different rows at once."""
        _round_down(distance, self._unit, self._rows[row])
        if self._groups:
            _average(self._rows[row], self._groups.of_node, self._groups.shares, self._means[row])

    def keep(self, rows: list[int]) -> None:
        """Start using the first spare rows, which have been filled."""
        self._count = max(self._count, max(rows) + 1)
        self._use[rows] = self._use.max()

    def bounds_near(self, focus: int, nodes: Indices) -> Floats:
        """Lower bounds for `nodes`, tightest near `focus`."""
        rows, means, by_code = (
            self._rows[: self._count],
            self._means[: self._count],
            np.zeros(CODES),
        )
        origins = rows[:, focus].copy()
        at_focus = _assign(means, self._weights, origins, self._undirected, by_code) - self._slack
        slopes = by_code[0::2] - self._undirected * by_code[1::2]
        self._use = MEMORY * self._use + np.abs(slopes)
        return _extend(rows, focus, at_focus, slopes, nodes) * self._unit


@kernel
def _round_down(distance: Floats, unit: float, row: Fixed) -> None:
    """Distances in whole units, shifted to leave room for a code."""
    for node in range(len(row)):
        row[node] = np.int32(min(distance[node] / unit, float(UNITS))) << CODE_BITS


@kernel
def _average(row: Fixed, group: Indices, shares: Floats, means: Fixed) -> None:
    """Each group's weighted mean of `row`, rounded down to whole units."""
    sums = np.zeros(len(means), np.float64)
    for node in range(len(row)):
        sums[group[node]] += shares[node] * (row[node] >> CODE_BITS)
    for place in range(len(means)):
        means[place] = np.int32(sums[place]) << CODE_BITS


@kernel
def _assign(
    rows: Fixed, weights: Floats, origins: Fixed, undirected: bool, assigned: Floats
) -> float:
    """Add each weight to its best code. Returns the bound, in units, at distances `origins`.

    Row s has the code 2s with a plus sign and 2s + 1 with a minus. With one-way edges there is no
    minus, and code 1 holds the nodes that no source shows to be far.
    """
    keys = np.empty(BLOCK, np.int32)
    bound = 0.0
    for first in range(0, len(weights), BLOCK):
        size = min(BLOCK, len(weights) - first)
        keys[:] = 1
        for source in range(len(rows)):
            row = rows[source, first : first + size]
            plus = np.int32(2 * source - origins[source])
            # With one-way edges, this is too low ever to win.
            minus = np.int32(2 * source + 1 + origins[source] if undirected else 0)
            for place in range(size):
                key = max(np.int32(plus + row[place]), np.int32(minus - row[place]))
                keys[place] = max(keys[place], key)
        for place in range(size):
            weight = weights[np.uint64(first + place)]
            assigned[np.uint32(keys[place] & (CODES - 1))] += weight
            bound += weight * (keys[place] >> CODE_BITS)
    return bound


@kernel
def _extend(rows: Fixed, focus: int, at_focus: float, slopes: Floats, nodes: Indices) -> Floats:
    """The same linear bound, moved from `focus` to each of `nodes`."""
    bounds = np.empty(len(nodes), np.float64)
    bounds[:] = at_focus
    for source in range(len(rows)):
        if slopes[source]:
            row, origin, slope = rows[source], rows[source, focus], slopes[source] / CODES
            for place in range(len(nodes)):
                bounds[place] -= slope * np.int32(row[nodes[place]] - origin)
    return bounds
