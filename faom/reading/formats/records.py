"""What the formats share whose nodes and edges are records with named attributes.

NetworkX reads these formats too, but refuses common files (repeated edges in GML, mixed
directions) and misreads others (GraphML's default values and repeated edge ids).
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from faom.errors import listed, quoted
from faom.model.edges import EdgeList, attribute_columns
from faom.model.naming import AUTO, choose_length
from faom.reading.faults import Fault
from faom.reading.labels import text_index
from faom.reading.numbers import parse_amounts
from faom.reading.options import Options

Attributes = dict[str, str]
CURE = "Each length must be a number ≥ 0: correct it, or use another --length, or --hops."


class Edge(NamedTuple):
    """An edge as the file gives it."""

    source: str | None
    target: str | None
    one_way: bool
    attributes: Attributes
    line: int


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

    def edge_list(self, options: Options, notes: list[str], use_labels: bool) -> EdgeList:
        """The graph. If `use_labels`, nodes go by their labels, provided that all differ."""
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
            directed,
            node_attributes=attribute_columns(list(self.nodes.values())),
        )
        names = list(dict.fromkeys(name for edge in edges for name in edge.attributes))
        name = choose_length(options.length, names) if edges else None
        if name is not None:
            values = pa.array([edge.attributes.get(str(name), "").strip() for edge in edges])
            what = "length" if name == "length" else f"length ({name})"
            graph.lengths = parse_amounts(
                values, what, lambda row: edges[row].line, CURE, options.decimal
            )
            graph.length_name = str(name)
        elif names and options.length == AUTO:
            notes.append(f"Counting hops, as none of {listed(names, 8)} is named like a --length.")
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
