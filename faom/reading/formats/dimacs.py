"""DIMACS: shortest-path files (`p sp`, arcs `a`) and colouring files (`p edge`, edges `e`)."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from faom.errors import quoted
from faom.model.edges import EdgeList
from faom.reading import limits
from faom.reading.faults import Fault, check_count
from faom.reading.formats.counted import UNUSED_WEIGHTS, counted_edges, counts_in, use_values
from faom.reading.options import Options
from faom.reading.tables.delimited import grid_from
from faom.reading.tables.grid import Grid
from faom.reading.tables.rows import SPACE, split_rows

# Comments, and lines on how the graph was generated.
COMMENT = re.compile(rb"\n[ \t]*+(?:c|[dvx][ \t])[^\n]*+")
NODE_LINE = re.compile(rb"\n[ \t]*+n[ \t]([^\n]*+)")


def read_dimacs(text: bytes, options: Options, notes: list[str]) -> EdgeList:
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
    edges = counted_edges(n, grid.columns[1], grid.columns[2], directed, grid.line_of)
    if not directed and declared == 2 * len(grid) > 0:
        notes.append(
            f"The header's {declared:,} edges were taken to count each once from either end."
        )
    elif directed or declared != _distinct(edges, len(grid), declared):
        check_count("arcs" if directed else "edges", declared, len(grid), problem.line)
    if not directed and len(with_nodes) > len(text):
        edges.node_attributes = {"weight": _node_weights(with_nodes, n)}
        notes.append(UNUSED_WEIGHTS)
    use_values(edges, grid.columns[3] if len(grid.columns) > 3 else None, grid.line_of, options)
    return edges


def _distinct(edges: EdgeList, rows: int, declared: int) -> int:
    """The number of edges, if some are listed from both ends."""
    if declared >= rows:
        return rows
    return len(pd.DataFrame(np.sort([edges.tails, edges.heads], axis=0).T).drop_duplicates())


def _node_weights(text: bytes, n: int) -> list[str]:
    """From lines like `n 7 2.5`. A node without one weighs 1."""
    weights = ["1"] * n
    for found in NODE_LINE.finditer(text):
        words = found[1].decode().split()
        if len(words) != 2 or not 1 <= (counts_in(words[:1]) or [0])[0] <= n:
            raise Fault(
                f"expected 'n NODE WEIGHT', with a node from 1 to {n:,}. Correct it.",
                text.count(b"\n", 0, found.end()) + 1,
            )
        weights[int(words[0]) - 1] = words[1]
    return weights
