"""An edge table's grid as edges."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from faom.errors import InputError
from faom.model.columns import Columns, choose_columns
from faom.model.edges import EdgeList
from faom.model.ends import find_ends
from faom.model.naming import plain
from faom.model.notes import Doubt
from faom.model.table import SAMPLE_ROWS
from faom.model.table_edges import describe_edges
from faom.reading.faults import Fault
from faom.reading.labels import number_ids, number_labels
from faom.reading.numbers import RECALCULATE, UNSAVED_FORMULA, as_typed, parse_amounts
from faom.reading.options import Options
from faom.reading.tables.counts import possible_counts
from faom.reading.tables.delimited import check_hidden_rows, read_delimited
from faom.reading.tables.grid import OTHER_FORMAT, Grid
from faom.reading.tables.header import with_header
from faom.reading.tables.integers import integer_columns
from faom.reading.tables.matrices import SAY_WHICH, has_a_zero_diagonal, recognised_matrix
from faom.runtime.arrays import Floats

LENGTH_CURE = (
    "Each length must be a number ≥ 0: correct it, choose another column (--length COL), "
    "or count hops (--hops)."
)
# Counting hops would turn the missing arcs into edges.
COST_CURE = "If that means no edge, remove the row, or add the column reverse_cost."
HEAD_BYTES = 65_536


class _Read(NamedTuple):
    edges: EdgeList
    width: int
    notes: list[str]


def read_table(text: bytes, options: Options, notes: list[str]) -> EdgeList:
    """The edges in delimited text, below any line that counts them."""
    counts = None if options.header is False else possible_counts(text)
    doubts: list[str] = []
    if counts:
        with suppress(InputError):  # The whole table will raise it again, unless the cut caused it.
            edges, width, own = _read(counts.rest, replace(options, header=None))
            if counts.fit(edges, width):
                note = counts.note(edges)
                notes += [str(note) if options.header else note, *own]
                return edges
            if counts.fit_the_rows(edges) and options.header is None:
                spelt = " ".join(map(str, counts.numbers))
                doubts.append(
                    Doubt(
                        f"The first line, '{spelt}', was read as an edge, but could count the "
                        "nodes and edges. If it does, remove it; if not, pass --no-header."
                    )
                )
    edges, _, own = _read(text, options)
    notes += doubts + own
    return edges


def _read(text: bytes, options: Options) -> _Read:
    if len(text) > 2 * HEAD_BYTES and (quick := _integer_edges(text, options)):
        return quick
    notes: list[str] = []
    grid = read_delimited(text, options, notes)
    edges = table_edges(grid, options, notes)
    check_hidden_rows(text, edges.labels, options.comments)
    return _Read(edges, len(grid.columns), notes)


def _integer_edges(text: bytes, options: Options) -> _Read | None:
    """The edges, if the table holds only whole numbers. Its head says what the columns are."""
    head, notes = text[: text.rfind(b"\n", 0, HEAD_BYTES) + 1], list[str]()
    try:
        grid = with_header(read_delimited(head, options, notes), options, notes)
        sample, columns = _edges_in(grid, options)
    except InputError:  # As above.
        return None
    if sample.ways or not sample.labels.str.isdigit().all() or len(grid) < len(grid.columns):
        return None
    start = 0
    for _ in range(grid.line_of(0) - 1):
        start = text.index(b"\n", start) + 1
    cells = integer_columns(text, start, len(grid.columns), grid.delimiter or "")
    if cells is None:
        return None
    whole = number_ids(cells[columns.source], cells[columns.target], None)
    lengths = None if columns.length is None else cells[columns.length].astype(np.float64)
    edges = replace(
        sample, labels=whole.labels, tails=whole.tails, heads=whole.heads, lengths=lengths
    )
    return _Read(edges, len(grid.columns), notes)


def table_edges(grid: Grid, options: Options, notes: list[str]) -> EdgeList:
    """The edges, which are undirected unless a direction is asked for later, or it is a matrix."""
    if matrix := recognised_matrix(grid, options, notes):
        return matrix
    return _edges_in(with_header(grid, options, notes), options)[0]


class _Cells:
    """A grid as a `Table`."""

    by_position = True
    name_ends = "Name them with source= and target= in faom.read (--source COL --target COL)."
    name_outer_ends = "Pass --source 1 --target 3 --hops, or for Cytoscape's files --format sif."

    def __init__(self, grid: Grid, options: Options) -> None:
        self._grid, self._options, self.width = grid, options, len(grid.columns)
        self.names: Sequence[Hashable] | None = grid.names
        self.ends: tuple[int, ...] = ()

    def sample(self, place: int) -> list[str]:
        return list(self._grid.columns[place].slice(0, SAMPLE_ROWS).to_pylist())

    def cells(self, place: int) -> pd.Series:
        return self._grid.columns[place].to_pandas()

    def numbers(self, place: int, signed: bool) -> Floats:
        grid, column = self._grid, self._grid.columns[place]
        no_arc = (
            grid.names
            and plain(grid.names[place]) == "cost"
            and pc.index(column, "-1").as_py() >= 0
        )
        return parse_amounts(
            column,
            "length",
            grid.line_of,
            "Correct it." if signed else COST_CURE if no_arc else LENGTH_CURE,
            self._options.decimal,
            grid.delimiter,
            neighbours=(
                as_typed(other, grid.stored_in(at))
                for at, other in enumerate(grid.columns)
                if at not in (place, *self.ends)
            ),
            stored=grid.stored_in(place),
            signed=signed,
        )

    def where(self, row: int) -> str:
        return f"line {self._grid.line_of(row)}"


def _edges_in(grid: Grid, options: Options) -> tuple[EdgeList, Columns]:
    if not len(grid):
        raise Fault("it has a header but no edges. If that row is an edge, pass --no-header.")
    if len(grid.columns) < 2:
        raise Fault(
            "an edge needs a source and a target, but there is only one column. "
            f"Name the delimiter (--delimiter). {OTHER_FORMAT}",
            grid.line_of(0),
        )
    doubts = _check_lookalikes(grid) if options.source is None else []
    table = _Cells(grid, options)
    columns = choose_columns(table, options.length, options.source, options.target)
    table.ends = columns.source, columns.target
    edges = number_labels(grid.columns[columns.source], grid.columns[columns.target], None)
    if edges.labels.isin(["", UNSAVED_FORMULA]).any():
        _refuse_missing_ends(grid, columns)
    describe_edges(edges, table, columns)
    edges.notes += doubts
    return edges, columns


def _refuse_missing_ends(grid: Grid, columns: Columns) -> None:
    for cell, fault in (
        ("", "is missing. Fill it in, or remove the row."),
        (UNSAVED_FORMULA, f"is a formula with no saved value. {RECALCULATE}"),
    ):
        for end, place in (("source", columns.source), ("target", columns.target)):
            if (row := pc.index(grid.columns[place], cell).as_py()) >= 0:
                raise Fault(f"the {end} {fault}", grid.line_of(row))


def _check_lookalikes(grid: Grid) -> list[str]:
    """Tables that would pass for edge tables, but whose first two columns are not the ends."""
    if grid.row(0)[1] in ("->", "--", "-", "<->", "=>", "→") and len(grid.columns) > 2:
        raise Fault(
            "column 2 is an arrow. Pass --source 1 --target 3, and --length or --hops.",
            grid.line_of(0),
        )
    if len(grid.columns) < 3 or find_ends(grid.names or []) or not has_a_zero_diagonal(grid):
        return []
    if len(grid.columns) > 3:
        raise Fault(f"it looks like a matrix with no row labels. {SAY_WHICH}")
    edges = "Its three rows were read as edges (--source 1 --target 2), but could be a matrix."
    return [Doubt(f"{edges} {SAY_WHICH}")]
