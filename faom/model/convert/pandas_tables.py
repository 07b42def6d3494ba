"""A pandas DataFrame as an edge table."""

from collections.abc import Hashable

import numpy as np
import pandas as pd
from pandas.api.types import is_integer_dtype, is_numeric_dtype

from faom.errors import InputError
from faom.model.columns import INDEX_NAMES, choose_columns
from faom.model.edges import EdgeList, number_ends
from faom.model.naming import AUTO, choose_length, find_ends, plain


def from_pandas(table: pd.DataFrame, length: Hashable) -> EdgeList:
    """A row per edge, which is two-way unless a direction is asked for later."""
    names = list(table.columns)
    if not find_ends(names) and find_ends([*table.index.names, *names]):
        table = table.reset_index()  # As in OSMnx's edge tables.
        names = list(table.columns)
    if not find_ends(names):
        _refuse_lookalikes(table)
    unnamed = names == list(range(len(names)))
    if unnamed and length not in (None, AUTO):
        length = names.index(choose_length(length, names)) + 1
    cure = "Rename them 'source' and 'target', or use faom.Graph.from_edges."
    columns = choose_columns(
        None if unnamed else names, len(names), length, by_position=unnamed, ends_cure=cure
    )
    edges = number_ends(table.iloc[:, columns.source], table.iloc[:, columns.target], None)
    if columns.length is not None:
        edges.set_lengths(table.iloc[:, columns.length], str(names[columns.length]))
    return edges


def _refuse_lookalikes(table: pd.DataFrame) -> None:
    """Tables that would pass for edge tables, but whose first two columns are not the ends."""
    if table.empty:
        raise InputError("The table is empty. Give each edge a row: source, target, length.")
    if _is_a_matrix(table):
        raise InputError(
            "This table is an adjacency matrix, not a list of edges. Convert it with "
            "networkx.from_pandas_adjacency."
        )
    if all(map(is_numeric_dtype, table.dtypes.iloc[1:2])) and _index_holds_ends(table):
        raise InputError(
            "The table's index seems to hold ends of its edges. If it does, call reset_index() "
            "and name the ends 'source' and 'target'; if not, call reset_index(drop=True)."
        )


def _is_a_matrix(table: pd.DataFrame) -> bool:
    """Three edges in three numbered columns are square too, so that alone is not enough."""
    if not table.index.equals(table.columns):
        return False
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
