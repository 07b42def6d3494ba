"""Other libraries' graphs. None of those libraries is imported here."""

import sys
from collections.abc import Callable, Hashable, Mapping
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from faom.errors import InputError
from faom.model.convert.networkx_graphs import from_networkx
from faom.model.convert.pandas_tables import from_pandas
from faom.model.edges import EdgeList, attribute_columns, label_index


def edges_of(graph: Any, length: Hashable) -> EdgeList:
    """The edges of a graph of any supported kind."""
    graph = as_pandas(graph)
    for module, classes, convert in _KINDS:
        if _is_a(graph, module, *classes):
            return convert(graph, length)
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


def _from_scipy(matrix: Any, length: Hashable) -> EdgeList:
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
    edges = EdgeList(pd.RangeIndex(matrix.shape[0]), tails, heads, directed=True)
    edges.choose_lengths(length, {}, own=entries.data)
    return edges


def _from_igraph(graph: Any, length: Hashable) -> EdgeList:
    attributes = {name: graph.vs[name] for name in graph.vs.attributes()}
    labels = label_index(attributes.get("name", ()))
    if len(labels) != graph.vcount() or labels.has_duplicates or labels.hasnans:
        labels = pd.RangeIndex(graph.vcount())
    edges = _numbered(labels, graph.get_edgelist(), graph.is_directed(), attributes)
    edges.choose_lengths(length, {name: graph.es[name] for name in graph.es.attributes()})
    return edges


def _from_networkit(graph: Any, length: Hashable) -> EdgeList:
    rows = np.array(list(graph.iterEdgesWeights()), np.float64).reshape(-1, 3)
    labels = pd.Index(list(graph.iterNodes()), dtype=np.int64)
    edges = _numbered(labels, labels.searchsorted(rows[:, :2]), graph.isDirected(), {})
    edges.choose_lengths(length, {"weight": rows[:, 2]} if graph.isWeighted() else {})
    return edges


def _from_rustworkx(graph: Any, length: Hashable) -> EdgeList:
    def records(payloads: list[Any]) -> Mapping[str, list[Any]]:
        return attribute_columns([item if isinstance(item, Mapping) else {} for item in payloads])

    labels = pd.Index(list(graph.node_indices()), dtype=np.int64)
    ends = labels.searchsorted(np.array(graph.edge_list(), np.int64).reshape(-1, 2))
    edges = _numbered(labels, ends, hasattr(graph, "in_degree"), records(graph.nodes()))
    payloads = graph.edges()
    bare = any(item is not None and not isinstance(item, Mapping) for item in payloads)
    edges.choose_lengths(length, records(payloads), own=payloads if bare else None)
    return edges


def _numbered(labels: pd.Index, pairs: Any, directed: bool, attributes: Any) -> EdgeList:
    ends = np.array(pairs, np.uint32).reshape(-1, 2)
    tails, heads = ends[:, 0].copy(), ends[:, 1].copy()
    return EdgeList(labels, tails, heads, bool(directed), node_attributes=attributes)


_KINDS: list[tuple[str, tuple[str, ...], Callable[[Any, Hashable], EdgeList]]] = [
    ("networkx", ("Graph",), from_networkx),
    ("pandas", ("DataFrame",), from_pandas),
    ("scipy.sparse", ("sparray", "spmatrix"), _from_scipy),
    ("igraph", ("Graph",), _from_igraph),
    ("networkit", ("Graph",), _from_networkit),
    ("rustworkx", ("PyGraph", "PyDiGraph"), _from_rustworkx),
]
