"""The form that every input takes on its way to a `Graph`."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from faom.errors import InputError, quoted
from faom.model.amounts import amounts
from faom.model.naming import AUTO, choose_length
from faom.model.spelling import same_names
from faom.model.ways import Ways
from faom.runtime.arrays import Flags, Floats, Indices

OWN_VALUE = "edge value"
_NO_ATTRIBUTES: dict[Any, Any] = {}


@dataclass(frozen=True, eq=False)
class Stops:
    """Nodes where a path may begin or end, but which it may not pass through.

    Attributes:
        closed: Which nodes those are.
        own: Each node's distance to itself, infinite if a table of distances has none.
        rows, columns: The nodes that such a table has on each side.
    """

    closed: Flags
    own: Floats
    rows: Flags
    columns: Flags


@dataclass
class EdgeList:
    """Numbered nodes and the edges between them, with loops and repeats still in.

    `directed` is None for a table, whose rows are one-way only if a direction is asked for.
    `lengths` is None for hop counts; `length_name` says where they came from, and
    `ends_names` which columns of a table held the source and the target. `unused` has the values
    of the other edge attributes, until `doubts.review` has seen them. `unread_ways` names one that
    speaks of one-way edges in vain. `geometry` has each edge's line as the input gave it, or the
    `Courses` of streets, whose `parts` may say what would join them.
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
    ways: Ways | None = None
    stops: Stops | None = None
    unused: Mapping[Hashable, Iterable[object]] = field(default_factory=dict)
    unread_ways: str | None = None
    geometry: Any = None
    parts: str | None = None
    kept_rows: Any = None

    def set_lengths(self, values: Any, name: str) -> None:
        """Check `values`, one per edge, and use them as lengths."""
        what = "length" if name == "length" else f"length ({name})"
        self.lengths = amounts(values, what, self.name_of, len(self.tails), "edges")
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
        self.unused = {other: values for other, values in attributes.items() if other != name}

    def keep(self, rows: Flags | NDArray[np.intp]) -> None:
        """Drop all edges but these. Their nodes stay."""
        self.tails, self.heads = self.tails[rows], self.heads[rows]
        self.lengths = None if self.lengths is None else self.lengths[rows]
        self.geometry = None if self.geometry is None else self.geometry[rows]
        self.kept_rows = rows

    def draw_along(self, geometry: Any, crs: object) -> None:
        """Take a line for each row of the table, of which some may have been dropped."""
        self.geometry, self.crs = (
            geometry if self.kept_rows is None else geometry[self.kept_rows],
            crs,
        )

    def merge_spellings(self) -> None:
        """Make one node of names that differ only in how an accent is encoded."""
        number = same_names(self.labels)
        if number is None:
            return
        twice = quoted(self.labels[np.bincount(number)[number] > 1][0])
        self.notes.append(f"Names such as {twice} had accents in two encodings, and were merged.")
        firsts = np.unique(number, return_index=True)[1]
        self.labels, self.tails, self.heads = (
            self.labels[firsts],
            number[self.tails],
            number[self.heads],
        )
        self.node_attributes = {
            name: [values[first] for first in firsts]
            for name, values in self.node_attributes.items()
        }
        if ways := self.ways:
            self.ways = replace(ways, tails=number[ways.tails], heads=number[ways.heads])

    def name_of(self, edge: int) -> str:
        """What to call an edge in a message."""
        tail, head = self.labels[self.tails[edge]], self.labels[self.heads[edge]]
        return f"The edge ({quoted(tail)}, {quoted(head)})"


def label_index(labels: Iterable[Any]) -> pd.Index:
    """An index of exactly these objects: tuples stay tuples, and 1 does not become 1.0."""
    return pd.Index(np.fromiter(labels, object), dtype=object, tupleize_cols=False)


def values_of(records: Sequence[Mapping[Any, Any]], name: Hashable) -> Iterator[Any]:
    """One attribute of each record, read only as far as it is needed."""
    return (record.get(name) for record in records)


class _ByName(Mapping[str, list[Any]]):
    """Each column is made when it is asked for: records may share few of their names."""

    def __init__(self, records: Sequence[Mapping[Any, Any]]) -> None:
        self._records = [dict(record) if record else _NO_ATTRIBUTES for record in records]
        self._names = dict.fromkeys(name for record in records for name in record)

    def __getitem__(self, name: str) -> list[Any]:
        if name not in self._names:
            raise KeyError(name)
        return list(values_of(self._records, name))

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def attribute_columns(records: Sequence[Mapping[Any, Any]]) -> Mapping[str, list[Any]]:
    """One column for each named attribute of any record, with None where it is absent."""
    return _ByName(records)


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
