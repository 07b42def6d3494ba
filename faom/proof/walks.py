"""Counting walks bounds every node at once, with no search.

The weight within r of v is at most F_v(r), the weight at the ends of all non-backtracking walks
from v that are no longer than r. So cost(v) ≥ ∫ max(0, T − F_v(r)) dr, for total weight T. With
lengths rounded down to buckets, and l the length of the arc from v to u,

    F_v(b) = W(v) + Σ_u [F_u(b − l) − F_v(b − 2l) + F_u(b − 3l) − ...].

The series takes out the walks that turn straight back. Any excess in one value acts like extra
weight at that node, and only raises others. So rounding is safe if it is upwards.
"""

from dataclasses import dataclass
from math import ceil

import numpy as np
from numpy.typing import NDArray

from faom.model.problem import Problem
from faom.paths import reach
from faom.paths.adjacency import Adjacency
from faom.paths.search import rounding_margin
from faom.runtime import simd
from faom.runtime.arrays import Floats, Indices, aligned
from faom.runtime.jit import kernel
from faom.runtime.workers import Workers

Singles = NDArray[np.float32]
LANES = simd.FLOAT_LANES
MOST_BUCKETS = 192
SINGLE_EPSILON = 2.0**-23
# Added to each node's share of the weight, so that none underflows in single precision.
LEAST_SHARE = 1e-30
# Nodes and arcs per task.
TASK_WORK = 500_000


@dataclass(frozen=True)
class WalkPlan:
    """Each pass over the arcs fills `stride` buckets, which together span `step`.

    Arcs shorter than `step` would feed a pass from itself. They are contracted first, which
    can only shorten distances.
    """

    step: float
    stride: int
    passes: int


def plan_walks(arcs: Adjacency, mean_distance: float) -> WalkPlan:
    """Buckets as fine as memory allows, that reach a little past `mean_distance`."""
    horizon = 1.15 * mean_distance
    step = max(arcs.shortest, horizon / MOST_BUCKETS)
    if horizon > 16 * step:
        # A few very short arcs should not force many passes.
        sample = np.sort(arcs.lengths[:: 1 + len(arcs.lengths) // 4096])
        all_but_few = float(sample[len(sample) // 200])
        step = all_but_few if all_but_few > 2 * step else step
    passes = max(1, min(ceil(horizon / step), MOST_BUCKETS))
    return WalkPlan(step, min(LANES, MOST_BUCKETS // passes), passes)


def walk_bounds(problem: Problem, plan: WalkPlan, workers: Workers) -> Floats:
    """A bound for every node. If time runs out, a weaker one from the passes made."""
    arcs, weights, merged_into = problem.arcs, problem.weights, None
    if arcs.shortest < plan.step:
        arcs, merged_into = _contract_short_arcs(arcs, plan.step)
        weights = np.bincount(merged_into, weights).astype(np.float64)
    total, margin = problem.total_weight, rounding_margin(problem.arcs.n)
    shares = weights * (1 + margin) / total + LEAST_SHARE
    # A row is a vector of zeros for negative radii, the buckets, and room for the last store.
    width = 2 * LANES + (plan.passes - 1) * plan.stride
    counts, beyond = aligned(arcs.n * width, np.float32), np.zeros(arcs.n)
    tasks = 2 * ceil(problem.size / TASK_WORK / 2)
    cuts = np.searchsorted(arcs.offsets[:-1], np.arange(tasks) * (len(arcs.heads) / tasks)).tolist()
    ranges = list(zip(cuts, [*cuts[1:], arcs.n], strict=True))
    arrays = arcs.offsets, arcs.heads, arcs.lengths, shares, counts, beyond
    for bucket in range(0, plan.passes * plan.stride, plan.stride):

        def task(_: int, nodes: tuple[int, int], bucket: int = bucket) -> None:
            _count_walks(*arrays, *nodes, bucket, plan.step, plan.stride, problem.undirected)

        workers.map(task, ranges, problem.size / tasks / 8)
    bounds = beyond * (total * plan.step / plan.stride * (1 - margin))
    return bounds if merged_into is None else bounds[merged_into]


def _contract_short_arcs(arcs: Adjacency, step: float) -> tuple[Adjacency, Indices]:
    """The graph with the ends of arcs shorter than `step` merged, and each node's new number."""
    tails, short = arcs.tails(), arcs.lengths < step
    joined = Adjacency.build(arcs.n, tails[short], arcs.heads[short], None, both_ways=True)
    number = reach.components(joined).astype(np.uint32)
    n = int(number.max()) + 1
    return Adjacency.build(
        n, number[tails], number[arcs.heads], arcs.lengths, both_ways=False
    ), number


@kernel
def _count_walks(
    offsets: Indices,
    heads: Indices,
    lengths: Floats,
    shares: Floats,
    counts: Singles,
    beyond: Floats,
    first: int,
    last: int,
    bucket: int,
    step: float,
    stride: int,
    undirected: bool,
) -> None:
    """Fill `stride` buckets from `bucket` on, as shares of T, for the nodes `first` to `last`.

    Adds the share that each bucket cannot hold to `beyond`. Lanes past `stride` hold rubbish,
    which the next pass overwrites. One-way walks that turn back are counted too.
    """
    width = len(counts) // len(shares)
    now = LANES + bucket
    zero = simd.filled(simd.load(counts, 0), 0.0)
    for node in range(first, last):
        own, terms = node * width, 4
        plus, minus = simd.filled(zero, shares[node]), zero
        if bucket == 0:
            simd.store(counts, own, zero)
        else:
            for arc in range(offsets[node], offsets[node + 1]):
                other = heads[arc] * width
                span = int(min(lengths[arc] / step * stride, 2.0 * MOST_BUCKETS))
                plus = simd.add(plus, simd.load(counts, other + max(now - span, 0)))
                back = 2 * span
                while undirected and back < now:
                    minus = simd.add(minus, simd.load(counts, own + now - back))
                    plus = simd.add(plus, simd.load(counts, other + max(now - back - span, 0)))
                    terms += 1
                    back += 2 * span
            terms += offsets[node + 1] - offsets[node]
        # Each addition errs by at most half of SINGLE_EPSILON, relatively.
        error = terms * SINGLE_EPSILON
        upwards = 1 + 2 * error if error < 1 else np.inf
        total = simd.add(simd.multiply(plus, upwards), simd.multiply(minus, -1 / upwards))
        simd.store(counts, own + now, total)
        # Overflow gives ∞ or NaN, and both count as all the weight.
        held = simd.as_doubles(simd.minimum(total, 1.0))
        beyond[node] += simd.sum_of_first(simd.add(simd.multiply(held, -1.0), 1.0), stride)
