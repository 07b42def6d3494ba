"""DTZ, distance to zone (Rattigan, Maier and Jensen, KDD 2006).

In each of d dimensions the graph is split into k random zones. A distance is estimated as
est(s, t) = Σ over dimensions of dist(s, zone(t)) + dist(t, zone(s)), and the answer minimises
Σ_t W(t) · est(s, t). `dtz` sums over all pairs, and `dtz_zones` gets the same totals per zone.
"""

from collections.abc import Callable, Hashable
from typing import Literal

import numpy as np

from faom import Graph
from faom.arrays import Floats, Indices, indices_of
from faom.jit import kernel, summing_kernel
from faom.problem import Problem, pose
from faom.result import TIE
from faom.search import Search

PAIRS_PER_CALL = 100_000_000

# Which of the nodes with the least estimate is the answer; "first" is in input order.
Ties = Literal["random", "first"]


def dtz(
    graph: Graph, weights: Floats, rng: np.random.Generator, k: int, d: int, ties: Ties = "random"
) -> Hashable:
    """DTZ in O(n²d), as the published times suggest it was run."""
    return _least_estimate(pose(graph, weights), rng, k, d, ties, pairwise_totals)


def dtz_zones(
    graph: Graph, weights: Floats, rng: np.random.Generator, k: int, d: int, ties: Ties = "random"
) -> Hashable:
    """The same answer as `dtz`, in O(nkd) after the searches."""
    return _least_estimate(pose(graph, weights), rng, k, d, ties, zone_totals)


def annotate(search: Search, rng: np.random.Generator, k: int) -> tuple[Indices, Floats]:
    """One dimension: each node's zone, and a row per zone of each node's distance to it."""
    arcs = search.arcs
    seeds = rng.choice(arcs.n, min(k, arcs.n), replace=False).astype(np.uint32)
    zone = _grow_zones(arcs.offsets, arcs.heads.copy(), seeds, rng)
    to_zone = np.empty((len(seeds), arcs.n))
    for number, row in enumerate(to_zone):
        search.run_from_all(indices_of(zone == number))
        row[:] = search.distance
    return zone, to_zone


def pairwise_totals(zone: Indices, to_zone: Floats, weights: Floats) -> Floats:
    """One dimension's Σ_t W(t) · est(s, t) for every s, pair by pair."""
    totals = np.empty(len(zone))
    step = max(1, PAIRS_PER_CALL // len(zone))
    for first in range(0, len(zone), step):
        _sum_pairs(zone, to_zone, weights, first, totals[first : first + step])
    return totals


def zone_totals(zone: Indices, to_zone: Floats, weights: Floats) -> Floats:
    """The same totals, with the targets in each zone taken together."""
    zone_weight = np.bincount(zone, weights, len(to_zone))
    totals: Floats = zone_weight @ to_zone + (to_zone @ weights)[zone]
    return totals


def _least_estimate(
    problem: Problem,
    rng: np.random.Generator,
    k: int,
    d: int,
    ties: Ties,
    totals_of: Callable[[Indices, Floats, Floats], Floats],
) -> Hashable:
    search = Search(problem.arcs, problem.weights)
    totals = np.zeros(problem.arcs.n)
    for _ in range(d):
        totals += totals_of(*annotate(search, rng, k), problem.weights)
    tied = np.flatnonzero(totals <= totals.min() * (1 + TIE))
    return problem.labels_of([rng.choice(tied) if ties == "random" else tied[0]])[0]


@kernel
def _grow_zones(
    offsets: Indices, heads: Indices, seeds: Indices, rng: np.random.Generator
) -> Indices:
    """In rounds, the active nodes in random order each claim a random unlabelled neighbour.

    Neighbours are drawn without replacement by shuffling `heads`, so each arc is read once.
    """
    n = len(offsets) - 1
    zone = np.full(n, n, np.uint32)
    untried = offsets[:-1].copy()
    active, following = np.empty(n, np.uint32), np.empty(n, np.uint32)
    count = len(seeds)
    for number in range(count):
        zone[seeds[number]] = number
        active[number] = seeds[number]
    while count:
        staying = 0
        for left in range(count, 0, -1):
            drawn = int(rng.random() * left)
            node, active[drawn] = active[drawn], active[left - 1]
            while untried[node] < offsets[node + 1]:
                arc = untried[node] + int(rng.random() * (offsets[node + 1] - untried[node]))
                head, heads[arc] = heads[arc], heads[untried[node]]
                untried[node] += 1
                if zone[head] == n:
                    zone[head] = zone[node]
                    following[staying], following[staying + 1] = node, head
                    staying += 2
                    break
        active, following, count = following, active, staying
    return zone


@summing_kernel
def _sum_pairs(zone: Indices, to_zone: Floats, weights: Floats, first: int, totals: Floats) -> None:
    """The totals of the sources from `first` on."""
    for offset in range(len(totals)):
        from_source = to_zone[:, first + offset].copy()
        to_source_zone = to_zone[zone[first + offset]]
        total = 0.0
        for target in range(len(zone)):
            total += weights[target] * (from_source[zone[target]] + to_source_zone[target])
        totals[offset] = total
