"""Figure 5: what each node saves by taking its own edges that the kNSPG leaves out.

A shortcut to u brings u's subtree D nearer. It brings the rest of the parent's subtree nearer
by D less twice the edge between them, and so on up to the core. The paper climbs in a loop.
Here the first rungs of each climb are tabulated per node, and summed without a branch.
"""

import numpy as np

from faom import simd
from faom.adjacency import Adjacency
from faom.arrays import Floats, Indices, aligned
from faom.heuristic.knspg import Knspg
from faom.jit import kernel

# A node's ladder is two vectors of eight: the weight that each rung adds, and the change in D on
# the way to it. The last entry only tells whether the climb goes on.
RUNGS = 7
WEIGHT, CHANGE, WIDTH = 0, 8, 16


def shortcut_savings(arcs: Adjacency, tree: Knspg) -> Floats:
    """δ(v) ≥ 0 for every node, so that `tree.cost - δ` is an upper bound on its true cost."""
    k = len(tree.core_distance)
    if k == 1:  # One subtree: line 3 admits no edge.
        return np.zeros(arcs.n)
    # `repeat` counts from 0, and the step on which it first exceeds log2 n still counts.
    most_steps = len(tree.order).bit_length() + 1
    # Line 3 again: a shortcut within one subtree gains nothing.
    across = tree.core_distance.copy()
    np.fill_diagonal(across, -np.inf)
    ladders = aligned(arcs.n * WIDTH, np.float64)
    _fill_ladders(ladders, tree.order, tree.parent, tree.height, tree.subtree_weight, k)
    return _savings(
        arcs.offsets,
        arcs.heads,
        arcs.lengths,
        tree.parent,
        tree.anchor,
        tree.height,
        across,
        tree.cost,
        ladders,
        most_steps,
    )


@kernel
def _fill_ladders(
    ladders: Floats, order: Indices, parent: Indices, height: Floats, subtree_weight: Floats, k: int
) -> None:
    """Each node's ladder, from its parent's, end to end. No D is left above a core node."""
    for node in order[:k]:
        for rung in range(RUNGS + 1):
            ladders[node * WIDTH + WEIGHT + rung] = subtree_weight[node] if rung == 0 else 0.0
            ladders[node * WIDTH + CHANGE + rung] = 0.0 if rung == 0 else -np.inf
    for node in order[k:]:
        own, above = node * WIDTH, parent[node] * WIDTH
        step = -2 * (height[node] - height[parent[node]])
        ladders[own + WEIGHT], ladders[own + CHANGE] = subtree_weight[node], 0.0
        for rung in range(1, RUNGS + 1):
            ladders[own + WEIGHT + rung] = ladders[above + WEIGHT + rung - 1]
            ladders[own + CHANGE + rung] = ladders[above + CHANGE + rung - 1] + step
        ladders[own + WEIGHT + 1] -= subtree_weight[node]


@kernel
def _savings(
    offsets: Indices,
    heads: Indices,
    lengths: Floats,
    parent: Indices,
    anchor: Indices,
    height: Floats,
    across: Floats,
    cost: Floats,
    ladders: Floats,
    most_steps: int,
) -> Floats:
    """ImprovementByShortCut: for each node, the sum of its best shortcut into each subtree."""
    savings = np.zeros(len(parent), np.float64)
    best = np.zeros(len(across), np.float64)
    best_for = np.full(len(across), -1, np.int64)
    for node in range(len(parent)):
        # A node's only edge is in the kNSPG already.
        if cost[node] == np.inf or offsets[node + 1] - offsets[node] < 2:
            continue
        own, own_height, total = anchor[node], height[node], 0.0
        for arc in range(offsets[node], offsets[node + 1]):
            coming = heads[min(arc + simd.AHEAD, len(heads) - 1)]
            simd.prefetch(ladders, coming * WIDTH + WEIGHT)
            simd.prefetch(ladders, coming * WIDTH + CHANGE)
            simd.prefetch(anchor, coming)
            simd.prefetch(height, coming)
            head = heads[arc]
            subtree, ladder = anchor[head], head * WIDTH
            gain = own_height + across[own, subtree] + height[head] - lengths[arc]
            left = simd.maximum(simd.add(simd.load_eight(ladders, ladder + CHANGE), gain), 0.0)
            by_rung = simd.multiply(simd.load_eight(ladders, ladder + WEIGHT), left)
            saving = simd.sum_of_first(by_rung, min(RUNGS, most_steps))
            steps = RUNGS
            # A longer climb: each step up brings one more rung onto the ladder's last place.
            while gain + ladders[ladder + CHANGE + RUNGS] > 0 and steps < most_steps:
                saving += ladders[ladder + WEIGHT + RUNGS] * (
                    gain + ladders[ladder + CHANGE + RUNGS]
                )
                gain += ladders[ladder + CHANGE + 1]
                head = parent[head]
                ladder = head * WIDTH
                steps += 1
            so_far = best[subtree] * (best_for[subtree] == node)
            better = max(so_far, saving)
            best[subtree], best_for[subtree] = better, node
            total += better - so_far
        savings[node] = total
    return savings
