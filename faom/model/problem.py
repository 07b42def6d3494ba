"""A graph and a question about it, checked and reduced to arrays."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from faom.errors import InputError
from faom.model.graph import Graph
from faom.model.nodes import node_weights, positions
from faom.model.unreachable import unreachable
from faom.paths import reach
from faom.paths.adjacency import Adjacency
from faom.runtime.arrays import Flags, Floats, Indices, frozen, indices_of


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise Σ_u weights[u] · distance(v, u) along `arcs`, over the nodes v in `sites`.

    `sites` are the candidates that reach every weighted node, in input order; there is at least
    one. `backward` is `arcs` turned round, and the same object if the graph is undirected.

    A node that paths may not pass through is two here: itself, which paths leave, and a node past
    the end of `labels`, which they enter and which has its weight. `n_edges` and `two_way`
    describe the graph as the user knows it.
    """

    labels: pd.Index
    arcs: Adjacency
    backward: Adjacency
    weights: Floats
    sites: Indices
    n_edges: int
    two_way: bool

    @property
    def undirected(self) -> bool:
        """Whether distances are the same both ways."""
        return self.arcs is self.backward

    @property
    def size(self) -> int:
        """The nodes and arcs that one full search visits."""
        return self.arcs.n + len(self.arcs.heads)

    @cached_property
    def total_weight(self) -> float:
        """The sum of the node weights."""
        return float(self.weights.sum())

    @cached_property
    def n_weighted(self) -> int:
        """The number of nodes of positive weight."""
        return int(np.count_nonzero(self.weights))

    def labels_of(self, nodes: Any) -> list[Hashable]:
        """The caller's own labels for these node numbers."""
        return list(self.labels.take(nodes).tolist())


def pose(
    graph: Graph,
    node_weight: Any = None,
    candidates: Iterable[Hashable] | None = None,
    direction: str | None = None,
    largest_component: bool = False,
) -> Problem:
    """Check the question and put it in the form that the methods take."""
    labels, stops = graph.nodes, graph.origin.stops
    arcs, backward = graph.oriented(direction)
    if stops and node_weight is None:
        node_weight = stops.rows if direction == "in" else stops.columns
    weights = node_weights(labels, graph.origin.node_attributes, node_weight)
    allowed, two_way = _allowed(labels, candidates), arcs is backward
    connected = two_way and arcs is graph._arcs and graph._connected
    keep: Any = slice(None)
    if largest_component and not connected:
        keep, connected = reach.largest(reach.components(arcs)), True
        kept = arcs.induced(keep)
        arcs, backward = kept, kept if two_way else backward.induced(keep)
        labels, weights, allowed = labels[keep], weights[keep], allowed[keep]
        for found, what in ((weights, "node of positive weight"), (allowed, "candidate")):
            if not found.any():
                raise InputError(
                    f"The largest component ({arcs.n:,} nodes) has no {what}. "
                    "Give it one, add edges to join it to the rest, "
                    "or leave out largest_component (--largest-component)."
                )
    whole, demand, sites = arcs, weights > 0, allowed
    if stops:
        arcs, weights = _split(arcs, weights, stops.closed[keep], stops.own[keep])
        backward, connected = arcs.reversed(), False
        sites = np.append(allowed, np.zeros(arcs.n - whole.n, np.bool_))
    _check_magnitudes(arcs, weights)
    if not connected:
        sites = reach.reaching_all(arcs, backward, weights > 0, sites)
        if not sites.any():
            raise unreachable(labels, whole, two_way, demand, allowed)
    n_edges = len(whole.heads) // (2 if two_way else 1)
    return Problem(labels, arcs, backward, frozen(weights), indices_of(sites), n_edges, two_way)


def _split(
    arcs: Adjacency, weights: Floats, closed: Flags, own: Floats
) -> tuple[Adjacency, Floats]:
    """Give each closed node a second one, which takes over its incoming arcs and its weight."""
    entrance = np.where(closed, arcs.n + closed.cumsum() - 1, np.arange(arcs.n)).astype(np.uint32)
    inner = indices_of(closed & np.isfinite(own))
    split = Adjacency.build(
        arcs.n + int(closed.sum()),
        np.concatenate([arcs.tails(), inner]),
        entrance[np.concatenate([arcs.heads, inner])],
        np.concatenate([arcs.lengths, own[inner]]),
        both_ways=False,
    )
    return split, np.concatenate([np.where(closed, 0.0, weights), weights[closed]])


def _check_magnitudes(arcs: Adjacency, weights: Floats) -> None:
    """Bounds work in fractions and multiples of these, which must stay within double precision."""
    longest, heaviest = arcs.longest or 1.0, float(weights.max())
    if not all(1e-200 < size < 1e200 for size in (longest, heaviest, longest * heaviest)):
        raise InputError(
            f"With lengths up to {arcs.longest:g} and weights up to {heaviest:g}, costs could "
            "overflow or vanish. Change their units."
        )


def _allowed(labels: pd.Index, candidates: Iterable[Hashable] | None) -> Flags:
    if candidates is None:
        return np.ones(len(labels), np.bool_)
    allowed = np.zeros(len(labels), np.bool_)
    allowed[positions(labels, candidates, "candidates")] = True
    if not allowed.any():
        raise InputError("candidates is empty. Name at least one node, or leave it out.")
    return allowed
