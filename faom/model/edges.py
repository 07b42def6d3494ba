"""The form that every input takes on its way to a `Graph`."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from faom.errors import InputError, quoted
from faom.model.amounts import amounts
from faom.model.naming import AUTO, choose_length
from faom.runtime.arrays import Floats, Indices

OWN_VALUE = "edge value"


@dataclass
class EdgeList:
    """Numbered nodes and the edges between them, with loops and repeats still in.

    `directed` is None for a table, whose rows are one-way only if a direction is asked for.
    `lengths` is None for hop counts; `length_name` says where they came from, and
    `ends_names` which columns of a table held the source and the target.
    """

    labels: pd.Index
    tails: Indices
    heads: Indices
    directed: bool | None
    lengths: Floats | None = None
    length_name: str | None = None
    node_attributes: Mapping[str, Any] = field(default_factory=dict)
    ends_names: tuple[str, str] | None = None
    format_name: str | None = None
    file_name: str | None = None
    crs: object = None
    notes: list[str] = field(default_factory=list)

    def set_lengths(self, values: Any, name: str) -> None:
        """Check `values`, one per edge, and use them as lengths."""
        what = "length" if name == "length" else f"length ({name})"
        self.lengths = amounts(values, what, self._edge_name, len(self.tails), "edges")
        self.length_name = name

    def choose_lengths(
        self, requested: Hashable, attributes: Mapping[Any, Any], own: Any = None
    ) -> None:
        """Use the attribute that `requested` picks, or else the format's `own` edge values."""
        name = choose_length(requested, attributes) if len(self.tails) else None
        if name is not None:
            self.set_lengths(attributes[name], str(name))
        elif requested == AUTO and own is not None:
            self.set_lengths(own, OWN_VALUE)

    def _edge_name(self, edge: int) -> str:
        tail, head = self.labels[self.tails[edge]], self.labels[self.heads[edge]]
        return f"The edge ({quoted(tail)}, {quoted(head)})"


def label_index(labels: Iterable[Any]) -> pd.Index:
    """An index of exactly these objects: tuples stay tuples, and 1 does not become 1.0."""
    return pd.Index(np.fromiter(labels, object), dtype=object, tupleize_cols=False)


def attribute_columns(records: Sequence[Mapping[Any, Any]]) -> dict[str, list[Any]]:
    """One column for each named attribute of any record, with None where it is absent."""
    names = dict.fromkeys(name for record in records for name in record)
    return {name: [record.get(name) for record in records] for name in names}


def number_ends(sources: Any, targets: Any, directed: bool | None) -> EdgeList:
    """Number the nodes of two columns of labels, in order of first appearance."""
    tails, heads = _column(sources), _column(targets)
    if len(tails) != len(heads):
        raise InputError(f"There are {len(tails)} sources but {len(heads)} targets. Pair them up.")
    ends = np.empty(2 * len(tails), tails.dtype if tails.dtype == heads.dtype else object)
    ends[0::2], ends[1::2] = tails, heads
    try:
        codes, labels = pd.factorize(ends)
    except TypeError as error:
        raise InputError(
            f"Nodes must be hashable, like text, numbers or tuples: {error}."
        ) from None
    if len(codes) and codes.min() < 0:
        edge, side = divmod(int(codes.argmin()), 2)
        raise InputError(
            f"Edge {edge} (counting from 0) has no {('source', 'target')[side]}. "
            "Fill it in or drop the edge."
        )
    index = pd.Index(labels, dtype=labels.dtype, tupleize_cols=False)
    return EdgeList(index, codes[0::2].astype(np.uint32), codes[1::2].astype(np.uint32), directed)


def _column(labels: Any) -> Any:
    if not isinstance(labels, Iterable):
        raise InputError(f"Sources and targets must be sequences of nodes, not {quoted(labels)}.")
    if isinstance(labels, np.ma.MaskedArray):
        labels = labels.tolist()  # A masked entry becomes None.
    if not hasattr(labels, "__array__"):
        return np.fromiter(labels, object)
    array = np.asarray(labels)
    if array.ndim != 1:
        raise InputError(f"Sources and targets must be flat, not of shape {array.shape}.")
    if array.dtype.kind in "iuf" and array.dtype.isnative and array.dtype != np.float16:
        return array
    return np.fromiter(labels, object) if array.dtype.kind in "mM" else array.astype(object)
