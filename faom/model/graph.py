"""The immutable graph that every method works on."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from faom.errors import InputError, quoted
from faom.model.convert.foreign import edges_of
from faom.model.edges import EdgeList, number_ends
from faom.model.naming import AUTO, find_name
from faom.paths.adjacency import Adjacency
from faom.paths.search import Search

DIRECTIONS = ("out", "in", "ignore")
# Arcs and queue entries are numbered in 32 bits.
MOST_ARCS_AND_NODES = 2**32 - 8


class Graph:
    """A graph in the solver's own form: convert once, ask many times.

    Make one with `faom.read`, `Graph.from_edges` or `Graph.from_networkx`. Self-loops are
    dropped, and of parallel edges the shortest is kept.

    >>> graph = Graph.from_edges(["a", "b", "b"], ["b", "c", "c"], [1, 2, 5])
    >>> list(graph.nodes), graph.n_edges
    (['a', 'b', 'c'], 2)
    """

    def __init__(self, edges: EdgeList) -> None:
        n = len(edges.labels)
        if n == 0:
            raise InputError("The graph is empty. It needs at least one node.")
        if 2 * len(edges.tails) + n > MOST_ARCS_AND_NODES:
            raise InputError("The graph is too large: the limit is about two billion edges.")
        self._arcs = Adjacency.build(
            n, edges.tails, edges.heads, edges.lengths, both_ways=not edges.directed
        )
        self._loops = int(np.count_nonzero(edges.tails == edges.heads))
        self._listed = len(edges.tails)
        # Only a table's rows say more than the arcs do: which way they would run.
        none = np.empty(0, np.uint32)
        keep_rows = edges.directed is None
        self._input = edges if keep_rows else replace(edges, tails=none, heads=none, lengths=None)

    @classmethod
    def from_edges(
        cls,
        sources: Iterable[Hashable],
        targets: Iterable[Hashable],
        lengths: Iterable[float] | None = None,
        directed: bool = False,
    ) -> Graph:
        """Edge i joins `sources[i]` to `targets[i]`. Without `lengths`, hops are counted.

        Nodes are in order of first appearance.
        """
        edges = number_ends(sources, targets, bool(directed))
        if lengths is not None:
            edges.set_lengths(lengths, "length")
        return cls(edges)

    @classmethod
    def from_networkx(cls, G: Any, length: Hashable = AUTO) -> Graph:
        """Convert a NetworkX graph. `length` is an edge attribute, "auto", or None for hops."""
        return as_graph(G, length)

    @property
    def nodes(self) -> pd.Index:
        """The nodes' labels, in input order."""
        return self._input.labels

    @property
    def n_edges(self) -> int:
        """The number of edges (of arcs, if directed), without loops and repeats."""
        return len(self._arcs.heads) // (1 if self.directed else 2)

    @property
    def directed(self) -> bool:
        """Whether the input declared its edges one-way."""
        return bool(self._input.directed)

    @property
    def notes(self) -> tuple[str, ...]:
        """What `faom.read` skipped or assumed, in sentences."""
        return tuple(self._input.notes)

    @property
    def origin(self) -> EdgeList:
        """What the input said besides its edges, such as its attributes. For the library's use."""
        return self._input

    def dropped_edges(self, direction: str | None) -> tuple[int, int]:
        """How many loops and repeats the input had. For the library's use."""
        arcs, backward = self.oriented(direction)
        distinct = len(arcs.heads) // (2 if arcs is backward else 1)
        return self._loops, max(0, self._listed - self._loops - distinct)

    def oriented(self, direction: str | None) -> tuple[Adjacency, Adjacency]:
        """The arcs from a site to the demand, and their reverse. For the library's use."""
        if direction is not None and direction not in DIRECTIONS:
            raise InputError(f"direction must be 'out', 'in' or 'ignore', not {quoted(direction)}.")
        one_way = self._one_way if self.directed or direction in ("out", "in") else None
        if one_way is None:
            return self._arcs, self._arcs
        forward, backward = one_way
        if direction == "ignore":
            return self._both_ways, self._both_ways
        if direction is None:
            raise InputError(
                "The graph is directed, and its arcs are not the same both ways. Set direction= "
                "(--direction) to 'out' (from the median to everyone), 'in' (from everyone to the "
                "median) or 'ignore'."
            )
        return (forward, backward) if direction == "out" else (backward, forward)

    def to_scipy(self) -> Any:
        """The lengths as a new SciPy CSR array, in node order. A stored zero is an edge."""
        from scipy.sparse import csr_array

        arcs = self._arcs
        index = np.int32 if len(arcs.heads) + arcs.n < 2**31 else np.int64
        parts = arcs.lengths.copy(), arcs.heads.astype(index), arcs.offsets.astype(index)
        return csr_array(parts, shape=(arcs.n, arcs.n))

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        length = self._input.length_name or "hops"
        return (
            f"<faom.Graph: {len(self.nodes):,} nodes, {self.n_edges:,} edges, {kind}, by {length}>"
        )

    def _in_hops(self) -> Graph:
        """The same graph with every edge one hop long."""
        hops = copy(self)
        for derived in ("_one_way", "_both_ways"):
            vars(hops).pop(derived, None)
        hops._arcs = self._arcs.with_unit_lengths()
        hops._input = replace(self._input, lengths=None, length_name=None)
        return hops

    @cached_property
    def _one_way(self) -> tuple[Adjacency, Adjacency] | None:
        """The arcs forwards and backwards, or None if the two are the same."""
        rows = self._input
        if rows.directed is None:
            n = self._arcs.n
            forward = Adjacency.build(n, rows.tails, rows.heads, rows.lengths, both_ways=False)
        elif rows.directed:
            forward = self._arcs
        else:
            return None
        backward = forward.reversed()
        return None if forward.same_as(backward) else (forward, backward)

    @cached_property
    def _both_ways(self) -> Adjacency:
        """Every arc usable in either direction."""
        return self._arcs.undirected()

    @cached_property
    def _connected(self) -> bool:
        """Whether the first node reaches all others."""
        search = Search.for_reach(self._arcs)
        search.run(0)
        return search.reached == self._arcs.n


def as_graph(G: Any, length: Hashable) -> Graph:
    """`G` in the solver's form, measured by `length`."""
    if not isinstance(length, str | int | tuple | None):
        raise InputError(f"length= takes a name, 'auto' or None, not a {type(length).__name__}.")
    if not isinstance(G, Graph):
        return Graph(edges_of(G, length))
    own = G._input.length_name
    if length is None:
        return G if own is None else G._in_hops()
    if length == AUTO or (own is not None and find_name(length, [own])):
        return G
    raise InputError(
        f"This faom.Graph holds one set of lengths ({own or 'hops'}), not {quoted(length)}. "
        "Pass length= to faom.read or Graph.from_networkx instead."
    )
