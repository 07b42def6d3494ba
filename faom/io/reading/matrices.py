"""Tables of distances, and adjacency matrices, as edges."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from faom.advice import for_read, option
from faom.core.model.edges import Matrix, ZoneCentroids
from faom.core.model.notes import add_note, assume
from faom.core.runtime.arrays import Floats, Indices
from faom.core.values.amounts import amounts
from faom.core.values.text import as_text, composed, label_index, looks_numeric
from faom.errors import InputError, listed, quoted
from faom.io.columns.lengths import ANY_LENGTH, OWN_VALUE
from faom.io.columns.matrix_doubts import about_lines, about_zeros
from faom.io.columns.quantities import base_unit, quantities
from faom.io.columns.table import SAMPLE_ROWS, EdgeTable, Ends, KnownBy, Lengths
from faom.io.options.clauses import condition
from faom.io.options.formats import FORMATS
from faom.io.options.reading import ReadOptions

ROUNDING = 1e-12


def from_distances(table: Any, options: ReadOptions) -> EdgeTable:
    """A DataFrame or an array, with a row for each source."""
    if not isinstance(table, pd.DataFrame):
        array = np.ma.filled(table, np.nan) if np.ma.isMaskedArray(table) else np.asarray(table)
        if array.ndim != 2:
            raise InputError("Distances must be a DataFrame or an array with rows and columns.")
        table = pd.DataFrame(array)
    if table.shape[1] > 1 and isinstance(table.index, pd.RangeIndex) and _is_labels(table):
        table = table.set_index(table.columns[0])
    rows, columns = label_index(table.index), label_index(table.columns)
    texts = {as_text(label): label for label in rows}
    if not columns.isin(rows).any() and all(as_text(label) in texts for label in columns):
        columns = label_index(
            texts[as_text(label)] for label in columns
        )  # As read_csv leaves them.
    unknown = (table.isna() | (table == np.inf)).to_numpy(bool, na_value=True)

    def cell(place: int) -> str:
        row, column = divmod(place, len(columns))
        return f"The pair ({quoted(rows[row])}, {quoted(columns[column])})"

    given = np.where(unknown, 0, table.to_numpy()).ravel()
    if unit := base_unit(map(as_text, given[:SAMPLE_ROWS] if given.dtype == object else ())):
        given = quantities(list(map(as_text, given)), lambda at: cell(at).lower(), options.decimal)
    values = amounts(given, "distance", cell, given.size, "cells").reshape(table.shape)
    values[unknown] = np.where(table.isna(), np.nan, np.inf)[unknown]
    return distance_edges(Matrix(rows, columns, values, unit, where=tuple(options.where)))


def _is_labels(table: pd.DataFrame) -> bool:
    """Whether the first column names the rows, as in a file read with no index."""
    first = table.iloc[:, 0]
    if set(map(as_text, first)) == set(map(as_text, table.columns[1:])):
        return isinstance(table.columns[0], str)
    return not is_numeric_dtype(first) and bool(pd.to_numeric(first, errors="coerce").isna().all())


def with_weights_from(matrix: Matrix, label: Hashable) -> EdgeTable:
    """The distances without this row or column, which becomes an attribute of the others."""
    rows, columns, values = matrix.rows, matrix.columns, matrix.values
    in_rows, in_columns = rows == label, columns == label
    nodes, line = (
        (columns, values[in_rows][0]) if in_rows.any() else (rows, values[:, in_columns][:, 0])
    )
    weights = pd.Series(line, nodes)
    rest = values[np.ix_(~in_rows, ~in_columns)]
    table = distance_edges(
        replace(matrix, rows=rows[~in_rows], columns=columns[~in_columns], values=rest)
    )
    return table.with_metadata(
        node_attributes={label: weights.reindex(table.ends.labels, fill_value=0).to_numpy()}
    )


def distance_edges(matrix: Matrix) -> EdgeTable:
    """Distances as they stand, so that no path passes through a third place."""
    rows, columns, values, settled = _chosen(matrix)
    labels, tails, heads = _numbered(rows, columns)
    if len(labels) == len(rows) == len(columns):
        values, heads = values[:, np.argsort(heads)], tails
        np.fill_diagonal(values, np.nan_to_num(values.diagonal(), posinf=np.inf))
        blank = np.isnan(values)
        if blank.any() and (np.tril(blank).sum() == 0 or np.triu(blank).sum() == 0):
            mirrored = np.where(blank, values.T, values)
            if 2 * blank.sum() == len(rows) * (len(rows) - 1):
                values = mirrored
                add_note("Half of the table is blank, so distances are the same both ways.")
        # Sums along a path round differently in each direction.
        if np.allclose(values, values.T, rtol=ROUNDING, atol=0):
            values = np.minimum(values, values.T)
        columns = rows
    doubts = [*about_lines(rows, columns, values, matrix.labelled, settled)]
    if "distance" in settled:
        values = np.where(np.isnan(values), np.inf, values)
    else:
        doubts += about_zeros(rows, columns, values, "distance")
    if blanks := int(np.isnan(values).sum()):
        assume(f"{blanks:,} blank distance(s) mean no route. To say so, write inf.")
    row, column = np.nonzero(np.isfinite(values))
    own, loops = np.full(len(labels), np.inf), tails[row] == heads[column]
    own[tails[row[loops]]] = values[row[loops], column[loops]]
    sides = (np.isin(np.arange(len(labels)), side) for side in (tails, heads))
    centroids = ZoneCentroids(np.ones(len(labels), np.bool_), own, *sides)
    row, column = row[~loops], column[~loops]
    table = _arcs(
        Ends(labels, tails[row], heads[column]), values[row, column], "distance", matrix.unit
    )
    return replace(table, centroids=centroids).with_metadata(
        format_name=FORMATS["matrix"], matrix=matrix, warnings=tuple(doubts)
    )


def _chosen(matrix: Matrix) -> tuple[pd.Index, pd.Index, Floats, set[str]]:
    """What `where` keeps of it, and what that names: "row", "column" or "distance"."""
    labels, values, settled = {"row": matrix.rows, "column": matrix.columns}, matrix.values, set()
    for asked in map(condition, matrix.where):
        settled.add(side := asked.column.lower())
        named = [value for value in asked.values if value]
        if side == "distance" and not asked.keep and all(map(looks_numeric, named)):
            values = np.where(np.isin(values, np.array(named, float)), np.nan, values)
            continue
        if side not in labels:
            raise InputError(
                f"In a matrix, {option('where')} takes row or column, as in 'column!=Total', or a "
                f"number that means no route, as in 'distance!=0'.{for_read('where')}"
            )
        texts, whole = labels[side].map(as_text), ", ".join(named)
        if unknown := [one for one in named if one not in texts and whole not in texts]:
            raise InputError(
                f"there is no {side} {listed(unknown)}. Check {option('where')}.{for_read('where')}"
            )
        keep = texts.isin([*named, whole]) == asked.keep
        labels[side], values = labels[side][keep], values.compress(keep, int(side == "column"))
    return labels["row"], labels["column"], values, settled


def adjacency_edges(matrix: Matrix) -> EdgeTable:
    """An arc for each cell that is not zero, blank or infinite."""
    rows, columns, values, _ = _chosen(matrix)
    labels, tails, heads = _numbered(rows, columns)
    row, column = np.nonzero(np.isfinite(values) & (values > 0))
    table = _arcs(
        Ends(labels, tails[row], heads[column]), values[row, column], OWN_VALUE, matrix.unit
    )
    return replace(table, known_by=KnownBy.NOTHING).with_metadata(format_name=FORMATS["adjacency"])


def _arcs(ends: Ends, values: Floats, name: str, unit: str | None) -> EdgeTable:
    return EdgeTable(ends, True, own_lengths=Lengths(name, lambda: values, None, ANY_LENGTH, unit))


def _numbered(rows: pd.Index, columns: pd.Index) -> tuple[pd.Index, Indices, Indices]:
    """The rows' labels and then the columns' others, and the number of each row and column."""
    if not len(rows) or not len(columns):
        raise InputError("The matrix is empty. It needs a row and a column.")
    both = rows.append(columns)
    numbers, _ = pd.factorize(label_index(map(composed, both)))
    tails, heads = numbers[: len(rows)], numbers[len(rows) :]
    for kind, labels, side in (("row", rows, tails), ("column", columns, heads)):
        if len(bad := np.flatnonzero(pd.Index(side).duplicated() | (side < 0) | (labels == ""))):
            raise InputError(
                f"The {kind} label {quoted(labels[bad[0]])} is blank or repeated. Give each {kind} "
                "its own."
            )
    firsts = np.unique(numbers, return_index=True)[1]
    return both[firsts], tails.astype(np.uint32), heads.astype(np.uint32)
