"""xlsx and Parquet files as grids."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from faom.errors import listed, quoted
from faom.reading import limits
from faom.reading.faults import Fault
from faom.reading.options import Options
from faom.reading.tables.grid import Column, Grid, columns_of, title_note
from faom.reading.tables.layout import SAMPLE_ROWS, find_start, names_the_ends
from faom.reading.tables.rows import Row
from faom.reading.unpack import Content

# The format's own limit. openpyxl would otherwise count up to any row number it is given.
MOST_SHEET_ROWS = 1_048_576


class SheetSearch(NamedTuple):
    """How well a sheet's name and top rows suit a purpose, and the option that names one."""

    fit: Callable[[str, list[list[str]]], tuple[bool, ...]]
    option: str


class _Number(str):
    """The text of a cell that holds a number."""


def read_binary_table(
    content: Content, options: Options, notes: list[str], search: SheetSearch | None = None
) -> Grid | None:
    """The table in an xlsx or Parquet file; None for any other content.

    Of several sheets, it is the first that best fits `search`: by default, for edges.
    """
    search = search or SheetSearch(_as_edges, "--sheet")
    if content.is_workbook:
        return _read_workbook(content.data, options, notes, search)
    if options.sheet is not None:
        notes.append(f"{search.option} has no effect, as the file is not a workbook.")
    if content.data.startswith(b"PAR1") and b"\0" in content.data:
        return _read_parquet(content.data)
    return None


def _read_workbook(data: bytes, options: Options, notes: list[str], search: SheetSearch) -> Grid:
    import openpyxl

    with _as_fault("an xlsx workbook"), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        names = [sheet.title for sheet in book.worksheets]
        if options.sheet is not None and options.sheet not in names:
            raise Fault(f"there is no sheet {quoted(options.sheet)}. Choose from {listed(names)}.")
        visible = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
        choices = visible if options.sheet is None else [options.sheet]
        sheets = ((name, list(_rows(book[name], options))) for name in choices)
        name, rows = max(
            sheets,
            key=lambda sheet: (
                bool(sheet[1]),
                search.fit(sheet[0], [row.cells for row in sheet[1][:SAMPLE_ROWS]]),
            ),
            default=("", []),
        )
    if not rows:
        raise Fault(f"the sheet is empty. Choose another ({search.option}).")
    if len(names) > 1 and options.sheet is None:
        notes.append(f"Read the sheet {quoted(name)}, of {listed(names)} (see {search.option}).")
    width = max(len(row.cells) for row in rows)
    limits.check_unpacked(width * len(rows), limits.most_unpacked(len(data)))
    rows = [Row(row.line, row.cells + [""] * (width - len(row.cells))) for row in rows]
    start, _ = find_start(rows[:SAMPLE_ROWS])
    title, body = rows[:start], rows[start:]
    notes += title_note(title)
    columns = columns_of(body, width)
    stored = [
        pa.array([isinstance(row.cells[place], _Number) for row in body]) for place in range(width)
    ]
    grid = Grid(columns, lambda number: body[number].line, stored=stored, title=title)
    return grid.without_empty_columns()


def _as_edges(_: str, rows: list[list[str]]) -> tuple[bool, ...]:
    """Edges have a header that names their ends, or at least nodes that recur at either end."""
    pairs = [cells for cells in rows if len(cells) > 1]
    recur = {cells[0] for cells in pairs} & {cells[1] for cells in pairs} - {""}
    return any(map(names_the_ends, rows)), bool(recur), bool(pairs)


def _rows(sheet: Any, options: Options) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs declare a wrong size, which would hide rows.
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if line > MOST_SHEET_ROWS:
            raise Fault(f"the sheet has over {MOST_SHEET_ROWS:,} rows. Save it as CSV.")
        cells = [_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        # A cell is a whole label, so only a remark on a row of its own is a comment.
        remark = options.comments and len(cells) == 1 and cells[0].startswith(("#", "%"))
        if cells and not remark:
            yield Row(line, cells)


def _text(value: Any) -> str:
    if type(value) in (int, float):
        return _Number(int(value) if value % 1 == 0 and abs(value) < 2**53 else value)
    return "" if value is None else str(value).strip()


def _read_parquet(data: bytes) -> Grid:
    """A Parquet table. Its "lines" are its rows, counting from 1."""
    from pyarrow import parquet

    with _as_fault("a Parquet file"):
        file = parquet.ParquetFile(pa.BufferReader(data))
        facts = file.metadata
        groups = sum(
            facts.row_group(group).total_byte_size for group in range(facts.num_row_groups)
        )
        size = max(groups, 8 * facts.num_rows * facts.num_columns)
        limits.check_unpacked(size, limits.most_unpacked(len(data)))
        table = file.read()
        table.validate(full=True)
        kept = [
            place
            for place, name in enumerate(table.column_names)
            if not name.startswith("__index_level_")
        ]
        names = [table.column_names[place] for place in kept]
        columns = [_as_text(table.column(place)) for place in kept]
        stored = [_holds_a_number(table.column(place)) for place in kept]
    if not columns or not table.num_rows:
        raise Fault("the table is empty. Check that it was saved in full.")
    return Grid(columns, lambda number: number + 1, names, stored=stored)


def _as_text(column: Any) -> Column:
    try:
        return pc.fill_null(column.cast(pa.string()), "")
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):  # Such as a geometry.
        return pa.chunked_array([pa.repeat("", len(column))])


def _holds_a_number(column: Any) -> Column:
    fractional = pa.types.is_floating(column.type) or pa.types.is_decimal(column.type)
    return pc.and_(pc.is_valid(column), fractional)


@contextmanager
def _as_fault(kind: str) -> Iterator[None]:
    try:
        yield
    except (Fault, MemoryError):
        raise
    except Exception as error:  # Damage makes these libraries raise almost anything.
        raise Fault(
            f"it cannot be read as {kind} ({quoted(str(error))}). It may be truncated or "
            "damaged: save it again."
        ) from None
