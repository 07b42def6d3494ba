"""What the formats share whose nodes and edges are records with named attributes.

NetworkX reads these formats too, but refuses common files (repeated edges in GML, mixed
directions) and misreads others (GraphML's default values and repeated edge ids).
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from faom.errors import quoted
from faom.model.edges import EdgeList, attribute_columns
from faom.model.naming import choose_length
from faom.model.notes import Doubt
from faom.model.table import SAMPLE_ROWS
from faom.model.table_edges import describe_rows
from faom.reading.faults import Fault
from faom.reading.labels import text_index
from faom.reading.numbers import parse_amounts
from faom.reading.options import Options
from faom.runtime.arrays import Floats

Attributes = dict[str, str]
CURE = "Each length must be a number ≥ 0: correct it, or use another --length, or --hops."
OVER_TIME = Doubt(
    "Some nodes or edges exist only at certain times, and all were taken together. For one moment, "
    "export that moment alone."
)


class Edge(NamedTuple):
    """An edge as the file gives it."""

    source: str | None
    target: str | None
    one_way: bool
    attributes: Attributes
    line: int


class _Attributes:
    """The edges' attributes as `Rows`."""

    def __init__(self, edges: list[Edge], options: Options) -> None:
        self._edges, self._decimal = edges, options.decimal
        self.names: Sequence[Hashable] = list(
            dict.fromkeys(name for edge in edges for name in edge.attributes)
        )

    def values(self, name: Hashable) -> Iterator[str]:
        return (edge.attributes.get(str(name), "").strip() for edge in self._edges)

    def sample(self, place: int) -> list[str]:
        return list(islice(self.values(self.names[place]), SAMPLE_ROWS))

    def cells(self, place: int) -> pd.Series:
        return pd.Series(list(self.values(self.names[place])), dtype=str)

    def numbers(self, place: int, signed: bool) -> Floats:
        name = self.names[place]
        what = "length" if name == "length" else f"length ({name})"
        values = pa.array(list(self.values(name)), pa.string())
        return parse_amounts(
            values, what, lambda row: self._edges[row].line, CURE, self._decimal, signed=signed
        )

    def where(self, row: int) -> str:
        line = self._edges[row].line
        return f"line {line}" if line else f"edge {row + 1}"


@dataclass
class Records:
    """A file's nodes, by id, and its edges."""

    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)

    def add_node(self, identifier: str | None, attributes: Attributes, line: int) -> None:
        """Declare a node, once."""
        if identifier is None or identifier in self.nodes:
            fault = "has no id" if identifier is None else f"repeats the id {quoted(identifier)}"
            raise Fault(f"a node {fault}. Give each node an id of its own.", line)
        self.nodes[identifier] = attributes

    def edge_list(
        self, options: Options, notes: list[str], use_labels: bool, like_a_table: bool = False
    ) -> EdgeList:
        """The graph. If `use_labels`, nodes go by their labels, provided that all differ.

        If `like_a_table`, the format does not say whether its edges are one-way.
        """
        directed = any(edge.one_way for edge in self.edges)
        edges = self.edges
        if directed:
            two_way = (edge for edge in edges if not edge.one_way)
            edges = edges + [
                edge._replace(source=edge.target, target=edge.source) for edge in two_way
            ]
        number = {identifier: place for place, identifier in enumerate(self.nodes)}
        ends = np.array([self._ends(edge, number) for edge in edges], np.uint32).reshape(-1, 2)
        graph = EdgeList(
            text_index(pa.array(self._names(use_labels, notes), pa.string())),
            ends[:, 0].copy(),
            ends[:, 1].copy(),
            None if like_a_table else directed,
            node_attributes=attribute_columns(list(self.nodes.values())),
        )
        table = _Attributes(edges, options)
        name = choose_length(options.length, table.names) if edges else None
        length = None if name is None else table.names.index(name)
        if like_a_table:
            describe_rows(graph, table, length, ())
            return graph
        if length is not None:
            graph.lengths, graph.length_name = table.numbers(length, False), str(name)
        graph.unused = {other: table.values(other) for other in table.names if other != name}
        return graph

    def _names(self, use_labels: bool, notes: list[str]) -> list[str]:
        labels = [attributes.get("label", "") for attributes in self.nodes.values()]
        if use_labels and all(labels) and len(set(labels)) == len(labels):
            return labels
        if use_labels and any(labels):
            notes.append("Nodes go by their ids, as some labels are missing or repeated.")
        return list(self.nodes)

    @staticmethod
    def _ends(edge: Edge, number: dict[str, int]) -> tuple[int, int]:
        if edge.source is None or edge.target is None:
            raise Fault("an edge lacks its source or its target. Add it.", edge.line)
        try:
            return number[edge.source], number[edge.target]
        except KeyError as unknown:
            raise Fault(
                f"an edge ends at {quoted(unknown.args[0])}, which is not the id of any node. "
                "Declare that node, or remove the edge.",
                edge.line,
            ) from None
