"""NetworkX graphs of all four kinds."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from faom.model.edges import EdgeList, attribute_columns, label_index, values_of
from faom.model.naming import choose_length


def from_networkx(graph: Any, length: Hashable) -> EdgeList:
    """The nodes and edges of `graph`, in its own order."""
    number = {node: position for position, node in enumerate(graph)}
    tails: list[int] = []
    heads: list[int] = []
    records: list[dict[Hashable, Any]] = []
    for tail, head, record in graph.edges(data=True):
        tails.append(number[tail])
        heads.append(number[head])
        records.append(record)
    edges = EdgeList(
        label_index(number),
        np.array(tails, np.uint32),
        np.array(heads, np.uint32),
        graph.is_directed(),
        node_attributes=attribute_columns([record for _, record in graph.nodes(data=True)]),
        crs=graph.graph.get("crs"),
    )
    if records:
        names = sorted(set().union(*records), key=str)
        name = choose_length(length, names)
        edges.unused = {other: values_of(records, other) for other in names if other != name}
        if name is not None:
            edges.set_lengths([record.get(name) for record in records], str(name))
    return edges
