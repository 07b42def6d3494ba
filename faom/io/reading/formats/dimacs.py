"""DIMACS: shortest-path files (`p sp`, arcs `a`) and colouring files (`p edge`, edges `e`)."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from faom.advice import for_read, option
from faom.core.model.notes import add_note
from faom.errors import ParseError, quoted
from faom.io.columns.table import EdgeTable, Ends, KnownBy
from faom.io.options.reading import ReadOptions
from faom.io.reading import limits
from faom.io.reading.formats.counted import (
    counted_ends,
    counts_in,
    unused_weights_note,
    valued_table,
)
from faom.io.reading.reader_checks import check_count
from faom.io.reading.tables.csv_text import grid_from
from faom.io.reading.tables.grid import Grid
from faom.io.reading.tables.rows import SPACE, split_rows

# Comments, and lines on how the graph was generated.
COMMENT = re.compile(rb"\n[ \t]*+(?:c|[dvx][ \t])[^\n]*+")
NODE_LINE = re.compile(rb"\n[ \t]*+n[ \t]([^\n]*+)")


def read_dimacs(text: bytes, options: ReadOptions) -> EdgeTable:
    """Arcs are one-way; edges are not."""
    # Comments are emptied rather than removed, so that lines keep their numbers.
    text = COMMENT.sub(b"\n", b"\n" + text)[1:]
    with_nodes, text = text, NODE_LINE.sub(b"\n", text)
    rows = split_rows(text, SPACE)
    problem = next(rows, None)
    counts = problem and problem.cells[0] == "p" and counts_in(problem.cells[2:])
    if not (
        problem
        and counts
        and len(counts) == 2
        and problem.cells[1] in ("sp", "edge", "edges", "col")
    ):
        raise ParseError(
            "expected the problem line, 'p sp NODES ARCS'. Add it, or name another "
            f"{option('format')}.{for_read('format')}",
            problem.line if problem else None,
        )
    (n, declared), directed = counts, problem.cells[1] == "sp"
    limits.check_declared_nodes(n, text, problem.line)
    first = next(rows, None)
    if first is None:
        grid = Grid([pa.chunked_array([], pa.string())] * 3, lambda _: problem.line)
    else:
        grid = grid_from(text, first, 4 if directed or len(first.cells) > 3 else 3, SPACE)
    letter = "a" if directed else "e"
    stray = pc.index(pc.equal(grid.columns[0], letter), False).as_py()
    if stray >= 0:
        found = quoted(grid.row(stray)[0])
        raise ParseError(
            f"expected a line that begins with '{letter}', not {found}. Remove it.",
            grid.line_of(stray),
        )
    ends = counted_ends(n, grid.columns[1], grid.columns[2], grid.line_of)
    if not directed and declared == 2 * len(grid) > 0:
        add_note(f"The header's {declared:,} edges were taken to count each once from either end.")
    elif directed or declared != _distinct(ends, len(grid), declared):
        check_count("arcs" if directed else "edges", declared, len(grid), problem.line)
    values = grid.columns[3] if len(grid.columns) > 3 else None
    table = replace(
        valued_table(ends, directed, values, grid.line_of, options), known_by=KnownBy.FORMAT
    )
    if not directed and len(with_nodes) > len(text):
        add_note(unused_weights_note())
        return table.with_metadata(node_attributes={"weight": _node_weights(with_nodes, n)})
    return table


def _distinct(ends: Ends, rows: int, declared: int) -> int:
    """The number of edges, if some are listed from both ends."""
    if declared >= rows:
        return rows
    return len(pd.DataFrame(np.sort([ends.tails, ends.heads], axis=0).T).drop_duplicates())


def _node_weights(text: bytes, n: int) -> list[str]:
    """From lines like `n 7 2.5`. A node without one weighs 1."""
    weights = ["1"] * n
    for found in NODE_LINE.finditer(text):
        words = found[1].decode().split()
        if len(words) != 2 or not 1 <= (counts_in(words[:1]) or [0])[0] <= n:
            raise ParseError(
                f"expected 'n NODE WEIGHT', with a node from 1 to {n:,}. Correct it.",
                text.count(b"\n", 0, found.end()) + 1,
            )
        weights[int(words[0]) - 1] = words[1]
    return weights
