"""A pandas DataFrame as an edge table."""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd
from pandas.api.types import is_integer_dtype, is_numeric_dtype

from faom.errors import InputError
from faom.model.amounts import amounts
from faom.model.columns import INDEX_NAMES, choose_columns
from faom.model.edges import EdgeList, number_ends
from faom.model.ends import end_pairs, find_ends
from faom.model.naming import AUTO, choose_length, plain
from faom.model.spelling import as_text
from faom.model.table import SAMPLE_ROWS
from faom.model.table_edges import describe_edges
from faom.runtime.arrays import Floats


class _Frame:
    """A DataFrame as a `Table`. `edges` names its rows in messages."""

    name_ends = name_outer_ends = "Rename the ends 'source' and 'target'."

    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame, self.width = frame, frame.shape[1]
        self.by_position = list(frame.columns) == list(range(self.width))
        self.names: Sequence[Hashable] | None = None if self.by_position else list(frame.columns)
        self.edges: EdgeList

    def sample(self, place: int) -> list[str]:
        return [as_text(value) for value in self.cells(place).iloc[:SAMPLE_ROWS]]

    def cells(self, place: int) -> pd.Series:
        return self._frame.iloc[:, place]

    def numbers(self, place: int, signed: bool) -> Floats:
        name = self._frame.columns[place]
        what = "length" if name == "length" else f"length ({name})"
        return amounts(
            self.cells(place), what, self.edges.name_of, len(self._frame), "edges", signed
        )

    def where(self, row: int) -> str:
        return f"row {row} (counting from 0)"


def from_pandas(frame: pd.DataFrame, length: Hashable) -> EdgeList:
    """A row per edge, which is two-way unless a direction is asked for later."""
    levels = [name for name in frame.index.names if name not in frame.columns]
    if any(min(pair) < len(levels) for pair in end_pairs([*levels, *frame.columns])):
        frame = frame.reset_index(levels)  # As in OSMnx's edge tables.
    if not find_ends(list(frame.columns)):
        _refuse_lookalikes(frame)
    table = _Frame(frame)
    if table.by_position and length not in (None, AUTO):
        length = list(frame.columns).index(choose_length(length, list(frame.columns))) + 1
    columns = choose_columns(table, length)
    edges = table.edges = number_ends(
        table.cells(columns.source), table.cells(columns.target), None
    )
    describe_edges(edges, table, columns)
    if columns.length is not None:
        edges.length_name = str(frame.columns[columns.length])
    return edges


def _refuse_lookalikes(table: pd.DataFrame) -> None:
    """Tables that would pass for edge tables, but whose first two columns are not the ends."""
    if table.empty:
        raise InputError("The table is empty. Give each edge a row: source, target, length.")
    if _is_a_matrix(table):
        raise InputError(
            "This table is a matrix, not a list of edges. If it holds distances, convert it with "
            "faom.Graph.from_distances; if it is an adjacency matrix, in which zero means no edge, "
            "with networkx.from_pandas_adjacency."
        )
    if all(map(is_numeric_dtype, table.dtypes.iloc[1:2])) and _index_holds_ends(table):
        raise InputError(
            "The table's index seems to hold ends of its edges. If it does, call reset_index() "
            "and name the ends 'source' and 'target'; if not, call reset_index(drop=True)."
        )


def _is_a_matrix(table: pd.DataFrame) -> bool:
    """Three edges in three numbered columns are square too, so that alone is not enough."""
    if not table.index.equals(table.columns):
        names = set(map(as_text, table.columns))
        return (
            1 < len(table) <= len(names)
            and any(
                not isinstance(labels, pd.RangeIndex)
                and len(names & set(map(as_text, labels))) == len(table)
                for labels in (table.index, table.iloc[:, 0])
            )
            and not isinstance(table.columns, pd.RangeIndex)
        )
    if not is_integer_dtype(table.index) or table.equals(table.T):
        return True
    no_loops = pd.Series(np.diag(table.to_numpy())).eq(0).all()
    return bool(no_loops) and not isinstance(table.index, pd.RangeIndex)


def _index_holds_ends(table: pd.DataFrame) -> bool:
    index = table.index
    named = [name for name in index.names if name and plain(name) not in (*INDEX_NAMES, "id")]
    first = index.get_level_values(0)
    if index.nlevels > 1:
        return len(named) > 1 or bool(first.isin(index.get_level_values(1)).any())
    labelled = bool(named) or not is_numeric_dtype(index)
    return labelled and bool(first.isin(table.iloc[:, 0]).any())
