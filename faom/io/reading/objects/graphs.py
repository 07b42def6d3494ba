"""Other libraries' graphs. None of those libraries is imported here."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from operator import itemgetter
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from faom.core.values.names import AUTO
from faom.core.values.text import label_index
from faom.errors import InputError
from faom.io.columns.lengths import OWN_VALUE
from faom.io.columns.table import EdgeTable, Ends, KnownBy, Lengths
from faom.io.options.reading import ReadOptions
from faom.io.reading.objects.attributes import (
    AttributeColumns,
    ByName,
    attribute_columns,
    edge_amounts,
)
from faom.io.reading.objects.frames import from_pandas
from faom.io.reading.objects.networkx_edges import networkx_edges


def table_of(graph: Any, options: ReadOptions) -> EdgeTable:
    """The edges of a graph of any supported kind."""
    if isinstance(graph := as_pandas(graph), pd.DataFrame):
        return from_pandas(graph, options)
    for module, classes, convert in _KINDS:
        if _is_a(graph, module, *classes):
            return convert(graph)
    cure = "Pass a faom.Graph, a pandas, Polars or Arrow edge table, a SciPy sparse matrix, or a "
    cure += "NetworkX, igraph, NetworKit or rustworkx graph."
    if isinstance(graph, str | PathLike):
        cure = "Read the file first, with faom.read(path)."
    elif isinstance(graph, np.ndarray):
        cure = "If it holds distances, convert it with faom.Graph.from_distances; if zero means no "
        cure += "edge, with scipy.sparse.csr_array."
    raise InputError(f"A {type(graph).__name__} is not a graph that faom knows. {cure}")


def as_pandas(table: Any) -> Any:
    """A Polars or Arrow table as a DataFrame, and anything else as it is."""
    table = table.collect() if _is_a(table, "polars", "LazyFrame") else table
    if _is_a(table, "polars", "DataFrame") or _is_a(table, "pyarrow", "Table", "RecordBatch"):
        frame = table.to_pandas()
        # What each calls the columns of a table that has no header.
        forms = (("column_", 0), ("column_", 1), ("f", 0))
        width = frame.shape[1]
        if any(list(frame) == [f"{s}{n + at}" for n in range(width)] for s, at in forms):
            frame.columns = pd.RangeIndex(width)
        return frame
    return table


def _is_a(thing: object, module: str, *classes: str) -> bool:
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(thing, tuple(getattr(loaded, c) for c in classes))


def _from_scipy(matrix: Any) -> EdgeTable:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"An adjacency matrix must be square, not of shape {matrix.shape}.")
    # Converting to COO keeps stored zeros, and does not add up repeated entries.
    entries = matrix.tocoo()
    if matrix.format == "bsr" and not entries.data.all():
        raise InputError(
            "The zeros in a BSR matrix could be padding or edges. Convert it with tocsr(), then "
            "call eliminate_zeros() if they are padding."
        )
    tails, heads = entries.row.astype(np.uint32), entries.col.astype(np.uint32)
    ends = Ends(pd.RangeIndex(matrix.shape[0]), tails, heads)
    return with_values(EdgeTable(ends, True, AttributeColumns(ends, {})), entries.data)


def _from_networkx(graph: Any) -> EdgeTable:
    number, tails, heads, each_record = networkx_edges(graph)
    records = list(each_record)
    names = sorted(set().union(*filter(None, records)), key=str)
    ends = Ends(label_index(number), tails, heads)
    columns = AttributeColumns(ends, ByName(records, names) if names else {})
    node_records = list(map(itemgetter(1), graph.nodes(data=True)))
    return EdgeTable(ends, graph.is_directed(), columns).with_metadata(
        node_attributes=attribute_columns(node_records) if any(node_records) else {},
        crs=graph.graph.get("crs"),
    )


def _from_igraph(graph: Any) -> EdgeTable:
    nodes, edges = ({name: own[name] for name in own.attributes()} for own in (graph.vs, graph.es))
    labels = label_index(nodes.get("name", ()))
    if len(labels) != graph.vcount() or labels.has_duplicates or labels.hasnans:
        labels = pd.RangeIndex(graph.vcount())
    return _table(labels, graph.get_edgelist(), graph.is_directed(), edges).with_metadata(
        node_attributes=nodes
    )


def _from_networkit(graph: Any) -> EdgeTable:
    labels = pd.Index(np.fromiter(graph.iterNodes(), np.int64))
    attributes = {}
    if graph.isWeighted():
        rows = np.fromiter(chain.from_iterable(graph.iterEdgesWeights()), np.float64).reshape(-1, 3)
        pairs, attributes["weight"] = rows[:, :2], rows[:, 2]
    else:
        pairs = np.fromiter(chain.from_iterable(graph.iterEdges()), np.int64)
    if len(labels) < graph.upperNodeIdBound():  # Some nodes were removed.
        pairs = labels.searchsorted(pairs)
    return replace(_table(labels, pairs, graph.isDirected(), attributes), known_by=KnownBy.NOTHING)


def _from_rustworkx(graph: Any) -> EdgeTable:
    def records(payloads: list[Any]) -> ByName:
        return attribute_columns(item if isinstance(item, Mapping) else {} for item in payloads)

    labels, payloads = pd.Index(list(graph.node_indices()), dtype=np.int64), graph.edges()
    pairs = labels.searchsorted(np.array(graph.edge_list(), np.int64).reshape(-1, 2))
    table = _table(labels, pairs, hasattr(graph, "in_degree"), records(payloads))
    if any(item is not None and not isinstance(item, Mapping) for item in payloads):
        table = with_values(table, payloads)
    return table.with_metadata(node_attributes=records(graph.nodes()))


def _table(
    labels: pd.Index, pairs: Any, directed: bool, attributes: Mapping[Any, Any]
) -> EdgeTable:
    ends = Ends(labels, *np.array(pairs, np.uint32).reshape(-1, 2).T.copy())
    return EdgeTable(ends, bool(directed), AttributeColumns(ends, attributes))


def with_values(table: EdgeTable, values: Any, name: str = OWN_VALUE) -> EdgeTable:
    """The table with one value for each edge, which is its length unless another is named."""
    read = partial(edge_amounts, table.ends, values, name)
    own = Lengths(name, read, aliases=(AUTO, "value"))
    return replace(table, own_lengths=own, known_by=KnownBy.NOTHING)


_KINDS: list[tuple[str, tuple[str, ...], Callable[[Any], EdgeTable]]] = [
    ("networkx", ("Graph",), _from_networkx),
    ("scipy.sparse", ("sparray", "spmatrix"), _from_scipy),
    ("igraph", ("Graph",), _from_igraph),
    ("networkit", ("Graph",), _from_networkit),
    ("rustworkx", ("PyGraph", "PyDiGraph"), _from_rustworkx),
]
