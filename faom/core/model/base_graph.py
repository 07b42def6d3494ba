"""The immutable graph that every method works on."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from faom.advice import choice
from faom.core.model.edges import EdgeList, Metadata
from faom.core.model.notes import LengthAssumption
from faom.core.paths import reach
from faom.core.paths.adjacency import Adjacency, is_tiny
from faom.core.paths.hops import HopSearch
from faom.core.runtime.arrays import frozen
from faom.errors import InputError, quoted

DIRECTIONS = ("out", "in", "ignore")
# Arcs and queue entries are numbered in 32 bits.
MOST_ARCS_AND_NODES = 2**32 - 8


class BaseGraph:
    """A graph's arcs, sorted once, with its `edge_list`. `faom.Graph` adds the ways to make one."""

    def __init__(self, edges: EdgeList, notes: Iterable[str] = ()) -> None:
        self._notes = tuple(notes)
        n = len(edges.labels)
        if 2 * len(edges.tails) + n > MOST_ARCS_AND_NODES:
            raise InputError("The graph is too large: the limit is about two billion edges.")
        self._arcs = Adjacency.build(
            n, edges.tails, edges.heads, edges.lengths, both_ways=not edges.directed
        )
        self._loops = int(np.count_nonzero(edges.tails == edges.heads))
        self._listed = len(edges.tails)
        self._networks: dict[Any, Any] = {}
        # Rows say more than the arcs do only if they are streets, or could run another way.
        none = np.empty(0, np.uint32)
        keep_rows = (
            edges.directed is None or edges.geometry is not None or edges.streets is not None
        )
        self.edge_list = (
            edges if keep_rows else replace(edges, tails=none, heads=none, lengths=None)
        )

    @property
    def nodes(self) -> pd.Index:
        """The nodes' labels, in input order. They cannot be changed."""
        labels = self.edge_list.labels
        # NumPy would hand out the array behind an index, and let a caller write to it.
        if isinstance(labels, pd.RangeIndex):
            return pd.RangeIndex(labels.start, labels.stop, labels.step)
        if isinstance(labels.dtype, np.dtype):
            frozen(np.asarray(labels))
        return labels

    @property
    def n_edges(self) -> int:
        """The number of edges (of arcs, if directed), without loops and repeats."""
        return len(self._arcs.heads) // (1 if self.directed else 2)

    @property
    def directed(self) -> bool:
        """Whether the input declared its edges one-way."""
        return bool(self.edge_list.directed)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was skipped or assumed in making it, in sentences."""
        return self._notes

    @property
    def metadata(self) -> Metadata:
        """What the input said besides its edges, such as its attributes. For the library's use."""
        return self.edge_list.metadata

    def dropped_edges(self, direction: str | None) -> tuple[int, int]:
        """How many loops and repeats the input had. For the library's use."""
        arcs, backward = self.oriented(direction)
        distinct = len(arcs.heads) // (2 if arcs is backward else 1)
        by_arcs = self.edge_list.directions and arcs is not backward
        return self._loops, 0 if by_arcs else max(0, self._listed - self._loops - distinct)

    @property
    def same_both_ways(self) -> bool:
        """Whether every arc has an equal reverse. For the library's use."""
        return self._one_way is None

    @cached_property
    def two_sided(self) -> bool:
        """Whether a table leads from several sources to several other nodes, with some to spare."""
        rows, n = self.edge_list, len(self.nodes)
        if rows.directed is not None or len(rows.tails) < n:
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
        centroids = self.edge_list.centroids
        if direction is None and centroids and np.isinf(centroids.own).any():
            raise InputError(
                "The table's rows and columns are not the same places. Pass "
                f"{choice('direction', 'out')} if the rows are the possible sites, or else "
                f"{choice('direction', 'in')}."
            )
        if direction == "ignore":
            return self._both_ways, self._both_ways
        if direction is None:
            raise InputError(
                "The graph is directed, and its arcs are not the same both ways. Pass "
                f"{choice('direction', 'out')} (from the site or source to everyone), "
                f"{choice('direction', 'in')} (from everyone to it) or "
                f"{choice('direction', 'ignore')}."
            )
        return (forward, backward) if direction == "out" else (backward, forward)

    def to_scipy(self) -> Any:
        """The lengths as a new SciPy CSR array, in node order. A stored zero is an edge."""
        return self._arcs.to_scipy()

    def to_networkx(self) -> Any:
        """A new NetworkX graph with the same nodes in order, and `length` on its edges."""
        import networkx as nx

        graph, arcs = nx.DiGraph() if self.directed else nx.Graph(), self._arcs
        graph.add_nodes_from(self.nodes.tolist())
        tails, heads = (self.nodes.take(ends).tolist() for ends in (arcs.tails(), arcs.heads))
        graph.add_weighted_edges_from(
            zip(tails, heads, arcs.lengths.tolist(), strict=True), "length"
        )
        return graph

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        length = self.metadata.length_name or "hops"
        return (
            f"<faom.Graph: {len(self.nodes):,} nodes, {self.n_edges:,} edges, {kind}, by {length}>"
        )

    def without_index(self) -> Self:
        """A copy that shares the arrays, but never a hierarchy. For the library's use."""
        # A hierarchy belongs to the `Adjacency` object that it was built for.
        twin, arcs = copy(self), copy(self._arcs)
        twin._arcs, twin._networks = arcs, {}
        for derived in ("_one_way", "_both_ways"):
            vars(twin).pop(derived, None)
        for key, network in self._networks.items():
            if network.arcs is network.backward is self._arcs:
                same = {name: arcs for name, part in vars(network).items() if part is self._arcs}
                twin._networks[key] = copy(network)
                vars(twin._networks[key]).update(same)
        return twin

    def _in_hops(self) -> Self:
        """The same graph with every edge one hop long."""
        hops = copy(self)
        for derived in ("_one_way", "_both_ways"):
            vars(hops).pop(derived, None)
        hops._arcs, hops._networks = self._arcs.with_unit_lengths(), {}
        edges = self.edge_list
        hops._notes = tuple(note for note in self.notes if not isinstance(note, LengthAssumption))
        hops.edge_list = replace(
            edges,
            lengths=None,
            centroids=edges.centroids and edges.centroids.in_hops(),
            metadata=replace(self.metadata, length_name=None, from_strengths=False, unit=None),
        )
        return hops

    @cached_property
    def _one_way(self) -> tuple[Adjacency, Adjacency] | None:
        """The arcs forwards and backwards, or None if the two are the same."""
        rows = self.edge_list
        if rows.directed is None:
            if rows.directions and rows.directions.error:
                raise InputError(rows.directions.error)
            forward = Adjacency.build(self._arcs.n, *rows.arcs(), both_ways=False)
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
        """Whether the arcs, which must be two-way, join all nodes."""
        arcs = self._arcs
        if is_tiny(arcs.n):
            return not reach.components(arcs).any()
        return (
            HopSearch(arcs, arcs, np.zeros(arcs.n)).run(int(arcs.degrees().argmax())).nodes
            == arcs.n
        )
