"""A graph and a question about it, checked and reduced to arrays."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from faom.errors import InputError, listed
from faom.model.graph import Graph
from faom.model.nodes import node_weights, positions
from faom.paths import reach
from faom.paths.adjacency import Adjacency
from faom.runtime.arrays import Flags, Floats, Indices, frozen, indices_of


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise Σ_u weights[u] · distance(v, u) along `arcs`, over the nodes v in `sites`.

    `sites` are the candidates that reach every weighted node, in input order; there is at least
    one. `backward` is `arcs` turned round, and the same object if the graph is undirected.
    """

    labels: pd.Index
    arcs: Adjacency
    backward: Adjacency
    weights: Floats
    sites: Indices

    @property
    def undirected(self) -> bool:
        """Whether distances are the same both ways."""
        return self.arcs is self.backward

    @property
    def n_edges(self) -> int:
        """The number of edges, or of arcs if they are one-way."""
        return len(self.arcs.heads) // (2 if self.undirected else 1)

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
    labels = graph.nodes
    arcs, backward = graph.oriented(direction)
    weights = node_weights(labels, graph.origin.node_attributes, node_weight)
    _check_magnitudes(arcs, weights)
    allowed = _allowed(labels, candidates)
    if not (arcs is backward and arcs is graph._arcs and graph._connected):
        if largest_component:
            keep = reach.largest(reach.components(arcs))
            kept = arcs.induced(keep)
            arcs, backward = kept, kept if arcs is backward else backward.induced(keep)
            labels, weights, allowed = labels[keep], weights[keep], allowed[keep]
            for found, what in ((weights, "node of positive weight"), (allowed, "candidate")):
                if not found.any():
                    raise InputError(
                        f"The largest component ({arcs.n:,} nodes) has no {what}. "
                        "Give it one, add edges to join it to the rest, "
                        "or leave out largest_component (--largest-component)."
                    )
        else:
            serving = reach.reaching_all(arcs, backward, weights > 0, allowed)
            if not serving.any():
                raise _unreachable(labels, arcs, arcs is backward, weights > 0, allowed)
            allowed = serving
    return Problem(labels, arcs, backward, frozen(weights), indices_of(allowed))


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


def _unreachable(
    labels: pd.Index, arcs: Adjacency, undirected: bool, demand: Flags, allowed: Flags
) -> InputError:
    component = reach.components(arcs)
    sizes, inside = np.bincount(component), reach.largest(component)
    kind = "components" if undirected else "strongly connected components"
    cure = "To keep that one alone, pass largest_component=True (--largest-component)."
    if not (allowed[inside].any() and demand[inside].any()):
        cure = (
            "It lacks candidates or weight, so largest_component=True (--largest-component) "
            "would not help: add the missing edges, or change the candidates or the weights."
        )
    return InputError(
        f"No {'node' if allowed.all() else 'candidate'} is connected to every node of positive "
        f"weight: the graph has {len(sizes)} {kind}, and the largest has {sizes.max()} of its "
        f"{arcs.n} nodes (not {listed(labels[~inside][:4], 3)}). {cure}"
    )
