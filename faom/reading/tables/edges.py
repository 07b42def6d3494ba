"""An edge table's grid as edges."""

import numpy as np
import pyarrow.compute as pc

from faom.errors import InputError
from faom.model.columns import Columns, choose_columns
from faom.model.edges import EdgeList
from faom.reading.faults import Fault
from faom.reading.labels import number_ids, number_labels
from faom.reading.numbers import as_typed, parse_amounts
from faom.reading.options import Options
from faom.reading.tables.delimited import check_hidden_rows, read_delimited
from faom.reading.tables.doubts import doubts
from faom.reading.tables.grid import OTHER_FORMAT, Grid
from faom.reading.tables.header import with_header
from faom.reading.tables.integers import integer_columns

LENGTH_CURE = (
    "Each length must be a number ≥ 0: correct it, choose another column (--length COL), "
    "or count hops (--hops)."
)
HEAD_BYTES = 65_536


def read_table(text: bytes, options: Options, notes: list[str]) -> EdgeList:
    """The edges in delimited text."""
    if len(text) > 2 * HEAD_BYTES and (edges := _integer_edges(text, options, notes)):
        return edges
    edges = table_edges(read_delimited(text, options, notes), options, notes)
    check_hidden_rows(text, edges.labels, options.comments)
    return edges


def _integer_edges(text: bytes, options: Options, notes: list[str]) -> EdgeList | None:
    """The edges, if the table holds only whole numbers. Its head says what the columns are."""
    head, head_notes = text[: text.rfind(b"\n", 0, HEAD_BYTES) + 1], list[str]()
    try:
        grid = with_header(read_delimited(head, options, head_notes), options, head_notes)
        sample, columns = _edges_in(grid, options, head_notes)
    except InputError:  # The whole table will raise it again, unless the cut caused it.
        return None
    if not sample.labels.str.isdigit().all():
        return None
    start = 0
    for _ in range(grid.line_of(0) - 1):
        start = text.index(b"\n", start) + 1
    cells = integer_columns(text, start, len(grid.columns), grid.delimiter or "")
    if cells is None:
        return None
    notes += head_notes
    edges = number_ids(cells[columns.source], cells[columns.target], None)
    edges.ends_names, edges.length_name = sample.ends_names, sample.length_name
    edges.lengths = None if columns.length is None else cells[columns.length].astype(np.float64)
    return edges


def table_edges(grid: Grid, options: Options, notes: list[str]) -> EdgeList:
    """The edges, which are undirected unless a direction is asked for later."""
    return _edges_in(with_header(grid, options, notes), options, notes)[0]


def _edges_in(grid: Grid, options: Options, notes: list[str]) -> tuple[EdgeList, Columns]:
    if not len(grid):
        raise Fault("it has a header but no edges. If that row is an edge, pass --no-header.")
    if len(grid.columns) < 2:
        raise Fault(
            "an edge needs a source and a target, but there is only one column. "
            f"Name the delimiter (--delimiter). {OTHER_FORMAT}",
            grid.line_of(0),
        )
    names, width = grid.names, len(grid.columns)
    if options.source is None:
        _refuse_lookalikes(grid)
    columns = choose_columns(names, width, options.length, options.source, options.target)
    edges = number_labels(grid.columns[columns.source], grid.columns[columns.target], None)
    if (edges.labels == "").any():
        for end, place in (("source", columns.source), ("target", columns.target)):
            row = pc.index(grid.columns[place], "").as_py()
            if row >= 0:
                raise Fault(
                    f"the {end} is missing. Fill it in, or remove the row.", grid.line_of(row)
                )
    titles = names or [f"column {place + 1}" for place in range(width)]
    edges.ends_names = titles[columns.source], titles[columns.target]
    if columns.length is not None:
        others = (
            as_typed(column, grid.stored_in(place))
            for place, column in enumerate(grid.columns)
            if place not in vars(columns).values()
        )
        edges.length_name = titles[columns.length]
        edges.lengths = parse_amounts(
            grid.columns[columns.length],
            "length",
            grid.line_of,
            LENGTH_CURE,
            options.decimal,
            grid.delimiter,
            neighbours=others,
            stored=grid.stored_in(columns.length),
        )
    notes += doubts(grid, columns, edges.labels, options)
    return edges, columns


def _refuse_lookalikes(grid: Grid) -> None:
    """Tables that would pass for edge tables, but whose first two columns are not the ends."""
    if grid.row(0)[1] in ("->", "--", "-", "<->", "=>", "→") and len(grid.columns) > 2:
        raise Fault(
            "column 2 is an arrow. Pass --source 1 --target 3, and --length or --hops.",
            grid.line_of(0),
        )
    if (
        grid.names
        and len(grid) == len(grid.names) - 1 > 1
        and grid.names[1:] == grid.columns[0].to_pylist()
    ):
        raise Fault(
            "it is a matrix, not an edge table. Give each edge a row: source, target, length."
        )
