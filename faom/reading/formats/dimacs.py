"""DIMACS: shortest-path files (`p sp`, arcs `a`) and colouring files (`p edge`, edges `e`)."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from faom.errors import quoted
from faom.model.edges import EdgeList
from faom.reading import limits
from faom.reading.faults import Fault, check_count
from faom.reading.formats.counted import counted_edges, counts_in, use_values
from faom.reading.options import Options
from faom.reading.tables.delimited import grid_from
from faom.reading.tables.grid import Grid
from faom.reading.tables.rows import SPACE, split_rows

COMMENT = re.compile(rb"\n[ \t]*c[^\n]*")


def read_dimacs(text: bytes, options: Options, notes: list[str]) -> EdgeList:
    """Arcs are one-way; edges are not."""
    # Comments are emptied rather than removed, so that lines keep their numbers.
    text = COMMENT.sub(b"\n", b"\n" + text)[1:]
    rows = split_rows(text, SPACE)
    problem = next(rows, None)
    counts = problem and problem.cells[0] == "p" and counts_in(problem.cells[2:])
    if not (problem and counts and len(counts) == 2 and problem.cells[1] in ("sp", "edge", "col")):
        raise Fault(
            "expected the problem line, 'p sp NODES ARCS'. Add it, or name another --format.",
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
        raise Fault(
            f"expected a line that begins with '{letter}', not {found}. Remove it.",
            grid.line_of(stray),
        )
    check_count("arcs" if directed else "edges", declared, len(grid), problem.line)
    edges = counted_edges(n, grid.columns[1], grid.columns[2], directed, grid.line_of)
    use_values(edges, grid.columns[3] if len(grid.columns) > 3 else None, grid.line_of, options)
    return edges
