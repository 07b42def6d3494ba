"""Many searches bound the nodes near any one node p.

Each u is assigned the source s(u) that best shows it to be far from p. For any assignment,
cost(v) ≥ Σ_u W(u) · ±(d(s(u), u) − d(s(u), v)), which is linear in the distances to v. The
minus sign is open to undirected graphs only.
"""

import numpy as np
from numpy.typing import NDArray

from faom.arrays import Floats, Indices
from faom.jit import kernel, tuple_kernel
from faom.search import rounding_margin

Fixed = NDArray[np.int32]
# Distances are kept in 24-bit fixed point above a 6-bit row number, so that one integer
# maximum finds both the best difference and the row that gave it.
ROW_BITS = 6
ROWS = 1 << ROW_BITS
UNITS = 1 << 24
# Nodes assigned at a time: their keys then stay in the fastest cache.
BLOCK = 1024


class DistanceRows:
    """The distances from the last `ROWS` sources, rounded down, and capped at `radius`.

    A capped distance still changes by at most an arc's length along it, which is all the bound
    needs.
    """

    def __init__(self, weights: Floats, undirected: bool, radius: float) -> None:
        self._weights, self._undirected = weights, undirected
        self._unit = radius / UNITS
        self._rows = np.empty((ROWS, len(weights)), np.int32)
        # Each difference is off by under one unit, and by the distances' own rounding.
        self._slack = float(weights.sum()) * (1 + 4 * UNITS * rounding_margin(len(weights)))
        self.count = 0

    def write(self, offset: int, distance: Floats) -> None:
        """Fill the row `offset` after the last. Raise `count` once all such rows are filled."""
        _round_down(distance, self._unit, self._rows[(self.count + offset) % ROWS])

    def bounds_near(self, focus: int, nodes: Indices) -> Floats:
        """Lower bounds for `nodes`, tightest near `focus`."""
        rows = self._rows[: self.count]
        at_focus, pull = _assign(rows, self._weights, focus, self._undirected)
        return _extend(rows, focus, at_focus - self._slack, pull, nodes) * self._unit


@kernel
def _round_down(distance: Floats, unit: float, row: Fixed) -> None:
    """Distances in whole units, shifted to leave room for a row number."""
    for node in range(len(row)):
        row[node] = np.int32(min(distance[node] / unit, float(UNITS))) << ROW_BITS


@tuple_kernel
def _assign(rows: Fixed, weights: Floats, focus: int, undirected: bool) -> tuple[float, Floats]:
    """The bound at `focus` in units, and the signed weight assigned to each row."""
    pull = np.zeros(ROWS, np.float64)
    keys = np.empty(BLOCK, np.int32)
    bound = 0.0
    for first in range(0, len(weights), BLOCK):
        size = min(BLOCK, len(weights) - first)
        keys[:] = 0
        for source in range(len(rows)):
            row, at_focus = rows[source, first : first + size], rows[source, focus]
            for place in range(size):
                gap = np.int32(row[place] - at_focus)
                gap = max(gap, np.int32(-gap)) if undirected else gap
                keys[place] = max(keys[place], np.int32(gap + source))
        for place in range(size):
            node = np.uint64(first + place)
            best, units = np.uint32(keys[place] & (ROWS - 1)), keys[place] >> ROW_BITS
            # A node that no source shows to be far is left out.
            sign = np.sign(rows[best, node] - rows[best, np.uint64(focus)]) * (units > 0)
            pull[best] += weights[node] * sign
            bound += weights[node] * units
    return bound, pull


@kernel
def _extend(rows: Fixed, focus: int, at_focus: float, pull: Floats, nodes: Indices) -> Floats:
    """The same linear bound, moved from `focus` to each of `nodes`."""
    bounds = np.full(len(nodes), at_focus)
    for source in range(len(rows)):
        if pull[source]:
            row, origin, slope = rows[source], rows[source, focus], pull[source] / ROWS
            for place in range(len(nodes)):
                bounds[place] -= slope * np.int32(row[nodes[place]] - origin)
    return bounds
