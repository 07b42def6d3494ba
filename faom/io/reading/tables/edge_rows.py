"""An edge table's grid as edges."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from faom.advice import choice, for_read, option, switch, together
from faom.core.model.notes import add_note, assume, collecting_notes
from faom.core.runtime.arrays import Flags, Floats
from faom.errors import InputError, ParseError
from faom.io.columns.end_names import find_ends
from faom.io.columns.ends import with_ends
from faom.io.columns.table import SAMPLE_ROWS, Columns, EdgeTable, Ends, KnownBy
from faom.io.options.reading import ReadOptions
from faom.io.reading.numbering import number_ids, number_labels
from faom.io.reading.numbers import RECALCULATE, UNSAVED_FORMULA, as_typed
from faom.io.reading.tables.counts import possible_counts
from faom.io.reading.tables.csv_text import check_hidden_rows, read_delimited
from faom.io.reading.tables.grid import Grid, other_format
from faom.io.reading.tables.header import with_header
from faom.io.reading.tables.integers import integer_columns
from faom.io.reading.tables.matrix_grid import has_a_zero_diagonal, recognised_matrix, say_which

HEAD_BYTES = 65_536


def read_table(text: bytes, options: ReadOptions) -> EdgeTable:
    """The edges in delimited text, below any line that counts them."""
    counts = None if options.header is False else possible_counts(text)
    if counts:
        with suppress(InputError):  # The whole table will raise it again, unless the cut caused it.
            with collecting_notes() as own:
                table = _read(counts.rest, replace(options, header=None))
            if counts.fit(table.ends, table.columns.width):
                note = counts.note(table.ends)
                add_note(str(note) if options.header else note, *own)
                # OR-Library's lengths are random, and so would look like strengths.
                like_or_library = len(counts.numbers) == 3 and table.columns.names is None
                return replace(table, known_by=KnownBy.FORMAT) if like_or_library else table
            if counts.fit_the_rows(table.ends) and options.header is None:
                spelt = " ".join(map(str, counts.numbers))
                assume(
                    f"The first line, '{spelt}', was read as an edge, but could count the nodes "
                    f"and edges. If it does, remove it; if not, pass {switch('header', on=False)}."
                    f"{for_read('header')}"
                )
    return _read(text, options)


def _read(text: bytes, options: ReadOptions) -> EdgeTable:
    if len(text) > 2 * HEAD_BYTES:
        with collecting_notes() as own:
            table = _integer_edges(text, options)
        if table:
            add_note(*own)
            return table
    table = table_edges(read_delimited(text, options), options)
    check_hidden_rows(text, table.ends.labels, options.comments)
    return table


def _integer_edges(text: bytes, options: ReadOptions) -> EdgeTable | None:
    """The edges, if the table holds only whole numbers. Its head says what the columns are."""
    head = text[: text.rfind(b"\n", 0, HEAD_BYTES) + 1]
    try:
        grid = with_header(read_delimited(head, options), options)
        sample = _edges_in(grid, options)
    except InputError:  # As above.
        return None
    if not sample.ends.labels.str.isdigit().all() or len(grid) < len(grid.columns):
        return None
    start = 0
    for _ in range(grid.line_of(0) - 1):
        start = text.index(b"\n", start) + 1
    cells = integer_columns(text, start, len(grid.columns), grid.delimiter or "")
    if cells is None:
        return None
    # Numbering overwrites the ids, which `--where` may still ask about.
    ids = (cells[place].copy() if options.where else cells[place] for place in sample.end_columns)
    ends = number_ids(*ids)
    return replace(sample, ends=ends, columns=GridColumns(grid, options, cells))


def table_edges(grid: Grid, options: ReadOptions) -> EdgeTable:
    """The edges, which are undirected unless a direction is asked for later, or it is a matrix."""
    matrix = None if options.format == "od" else recognised_matrix(grid, options)
    return matrix or _edges_in(with_header(grid, options), options)


class GridColumns(Columns):
    """A grid's columns. If the grid is only the head of a file, `integers` has them whole."""

    def __init__(self, grid: Grid, options: ReadOptions, integers: Any = None) -> None:
        self._grid, self._options, self._integers = grid, options, integers
        self.names, self.width = grid.names, len(grid.columns)
        self._end_columns: tuple[int, ...] = ()

    def name_ends(self) -> str:
        return (
            f"Name them with {together(choice('source', 'COL'), choice('target', 'COL'))}."
            f"{for_read('source', 'target')}"
        )

    def name_outer_ends(self) -> str:
        return (
            f"Pass {together(choice('source', 1), choice('target', 3), switch('hops'))}, or for "
            f"Cytoscape's files {choice('format', 'sif')}.{for_read('source', 'target', 'format')}"
        )

    def name_last_ends(self) -> str:
        last, first = (together(choice("source", at), choice("target", at + 1)) for at in (2, 1))
        return (
            f"If so, pass {together(last, switch('hops'))}; to keep this, {first}."
            f"{for_read('source', 'target')}"
        )

    def ends(self, source: int, target: int) -> Ends:
        self._end_columns = source, target
        ends = number_labels(self._grid.columns[source], self._grid.columns[target])
        if ends.labels.isin(["", UNSAVED_FORMULA]).any():
            _refuse_missing_ends(self._grid, source, target)
        return ends

    def sample(self, place: int) -> list[str]:
        return list(self._grid.columns[place].slice(0, SAMPLE_ROWS).to_pylist())

    def cells(self, place: int) -> pd.Series:
        if self._integers is not None:
            return pd.Series(self._integers[place], copy=False)
        return self._grid.columns[place].to_pandas()

    def numbers(self, place: int, signed: bool = False, skip: Flags | None = None) -> Floats:
        if self._integers is not None:
            return np.asarray(self._integers[place], np.float64)
        grid, used = self._grid, (place, *self._end_columns)
        cure = "Correct it." if signed else _length_cure()
        places = (at for at in range(self.width) if at not in used)
        others = (as_typed(grid.columns[at], grid.stored_in(at)) for at in places)
        decimal = self._options.decimal
        return grid.amounts(
            place, "length", cure, decimal, neighbours=others, signed=signed, skip=skip
        )

    def where(self, row: int) -> str:
        in_head = row < len(self._grid)
        return f"line {self._grid.line_of(row)}" if in_head else f"row {row + 1:,} of the table"


def _edges_in(grid: Grid, options: ReadOptions) -> EdgeTable:
    if not len(grid):
        raise ParseError(
            "it has a header but no edges. If that row is an edge, pass "
            f"{switch('header', on=False)}.{for_read('header')}"
        )
    if len(grid.columns) < 2:
        raise ParseError(
            "an edge needs a source and a target, but there is only one column. Name the delimiter "
            f"({option('delimiter')}). {other_format()}{for_read('delimiter', 'format')}",
            grid.line_of(0),
        )
    if options.source is None:
        _check_lookalikes(grid)
    return with_ends(GridColumns(grid, options), options)


def _refuse_missing_ends(grid: Grid, source: int, target: int) -> None:
    for cell, fault in (
        ("", "is missing. Fill it in, or remove the row."),
        (UNSAVED_FORMULA, f"is a formula with no saved value. {RECALCULATE}"),
    ):
        for end, place in (("source", source), ("target", target)):
            if (row := pc.index(grid.columns[place], cell).as_py()) >= 0:
                raise ParseError(f"the {end} {fault}", grid.line_of(row))


def _check_lookalikes(grid: Grid) -> None:
    """Tables that would pass for edge tables, but whose first two columns are not the ends."""
    if grid.row(0)[1] in ("->", "--", "-", "<->", "=>", "→") and len(grid.columns) > 2:
        raise ParseError(
            f"column 2 is an arrow. Pass {together(choice('source', 1), choice('target', 3))}, and "
            f"{option('length')} or {switch('hops')}.{for_read('source', 'target')}",
            grid.line_of(0),
        )
    if len(grid.columns) < 3 or find_ends(grid.names or []) or not has_a_zero_diagonal(grid):
        return
    if len(grid.columns) > 3:
        raise ParseError(
            f"it looks like a matrix with no row labels. {say_which()}{for_read('format')}"
        )
    edges = (
        "Its three rows were read as edges "
        f"({together(choice('source', 1), choice('target', 2))}), but could be a matrix."
    )
    assume(f"{edges} {say_which()}{for_read('source', 'target', 'format')}")


def _length_cure() -> str:
    return (
        "Each length must be a number ≥ 0: correct it, choose another column "
        f"({choice('length', 'COL')}), or count hops ({switch('hops')})."
    )
