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
from faom.model.convert.foreign import as_pandas, edges_of
from faom.model.doubts import review
from faom.model.edges import EdgeList, number_ends
from faom.model.matrices import from_distances
from faom.model.naming import AUTO, find_name
from faom.model.notes import LengthDoubt, warn
from faom.paths.adjacency import Adjacency
from faom.paths.search import Search

DIRECTIONS = ("out", "in", "ignore")
# Arcs and queue entries are numbered in 32 bits.
MOST_ARCS_AND_NODES = 2**32 - 8


class Graph:
    """A graph in the solver's own form: convert once, ask many times.

    Make one with `faom.read`, or a `Graph.from_...` method. Self-loops are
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
        self._networks: dict[Any, Any] = {}
        # Rows say more than the arcs do only if they have a course, or could run another way.
        none = np.empty(0, np.uint32)
        keep_rows = edges.directed is None or edges.geometry is not None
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
        edges.merge_spellings()
        return cls(edges)

    @classmethod
    def from_distances(cls, table: Any) -> Graph:
        """Distances from each row to each column, as they stand: no path goes by a third place.

        `table` is a DataFrame, or an array whose rows and columns count from 0. Infinity means no
        route. Unless it is symmetric, a question needs a direction: "out" makes the rows the
        sites. Then only the columns have weight by default.

        >>> import faom
        >>> faom.costs(Graph.from_distances([[0, 1, 9], [1, 0, 1], [9, 1, 0]])).tolist()
        [10.0, 2.0, 10.0]
        """
        edges = from_distances(as_pandas(table))
        warn(edges.notes)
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
        """What was skipped or assumed in making it, in sentences."""
        return tuple(self._input.notes)

    @property
    def origin(self) -> EdgeList:
        """What the input said besides its edges, such as its attributes. For the library's use."""
        return self._input

    def dropped_edges(self, direction: str | None) -> tuple[int, int]:
        """How many loops and repeats the input had. For the library's use."""
        arcs, backward = self.oriented(direction)
        distinct = len(arcs.heads) // (2 if arcs is backward else 1)
        by_arcs = self._input.ways and arcs is not backward
        return self._loops, 0 if by_arcs else max(0, self._listed - self._loops - distinct)

    @property
    def same_both_ways(self) -> bool:
        """Whether every arc has an equal reverse. For the library's use."""
        return self._one_way is None

    @cached_property
    def two_sided(self) -> bool:
        """Whether a table leads from several sources to several other nodes, with some to spare."""
        rows, n = self._input, len(self.nodes)
        if rows.geometry is not None or len(rows.tails) < n:
            return False
        if np.isin(rows.tails[:64], rows.heads[:4096]).any():
            return False
        sources, targets = (np.bincount(ends, minlength=n) > 0 for ends in (rows.tails, rows.heads))
        return not (sources & targets).any() and min(sources.sum(), targets.sum()) > 1

    def oriented(self, direction: str | None) -> tuple[Adjacency, Adjacency]:
        """The arcs from a site to the demand, and their reverse. For the library's use."""
        if direction is not None and direction not in DIRECTIONS:
            raise InputError(f"direction must be 'out', 'in' or 'ignore', not {quoted(direction)}.")
        one_way = self._one_way if self.directed or direction in ("out", "in") else None
        if one_way is None:
            return self._arcs, self._arcs
        forward, backward = one_way
        stops = self._input.stops
        if direction is None and stops and np.isinf(stops.own).any():
            raise InputError(
                "The table's rows and columns are not the same places. Set direction= "
                "(--direction) to 'out' if the rows are the possible sites, or else to 'in'."
            )
        if direction == "ignore":
            return self._both_ways, self._both_ways
        if direction is None:
            raise InputError(
                "The graph is directed, and its arcs are not the same both ways. Set direction= "
                "(--direction) to 'out' (from the site or source to everyone), 'in' (from everyone "
                "to it) or 'ignore'."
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
        hops._arcs, hops._networks = self._arcs.with_unit_lengths(), {}
        ways, stops = self._input.ways, self._input.stops
        hops._input = replace(
            self._input,
            lengths=None,
            length_name=None,
            ways=ways and replace(ways, lengths=None),
            stops=stops and replace(stops, own=np.where(np.isinf(stops.own), np.inf, 0.0)),
            notes=[note for note in self.notes if not isinstance(note, LengthDoubt)],
        )
        return hops

    @cached_property
    def _one_way(self) -> tuple[Adjacency, Adjacency] | None:
        """The arcs forwards and backwards, or None if the two are the same."""
        rows = self._input
        if rows.directed is None:
            if rows.ways and rows.ways.fault:
                raise InputError(rows.ways.fault)
            n, arcs = self._arcs.n, rows.ways or rows
            forward = Adjacency.build(n, arcs.tails, arcs.heads, arcs.lengths, both_ways=False)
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
        edges = review(edges_of(G, length), length)
        warn(edges.notes)
        return Graph(edges)
    own = G._input.length_name
    if length is None:
        return G if own is None and not G.notes else G._in_hops()
    if length == AUTO or (own is not None and find_name(length, [own])):
        return G
    raise InputError(
        f"This faom.Graph holds one set of lengths ({own or 'hops'}), not {quoted(length)}. "
        "Pass length= to faom.read or Graph.from_networkx instead."
    )
