"""KONECT's `out.*` files: source, target, and maybe a weight and a time."""

import pyarrow.compute as pc

from faom.model.edges import EdgeList
from faom.reading.faults import Fault, check_count
from faom.reading.formats.counted import counts_in, use_values
from faom.reading.labels import number_labels
from faom.reading.options import Options
from faom.reading.tables.delimited import grid_from
from faom.reading.tables.rows import SPACE, leading_comments, split_rows


def read_konect(text: bytes, options: Options, notes: list[str]) -> EdgeList:
    """The first comment says `sym`, `asym` or `bip`; the second may count edges and nodes."""
    first = next(split_rows(text, SPACE), None)
    if first is None or len(first.cells) < 2:
        raise Fault(
            "expected an edge: a source and a target. It may be truncated.", first and first.line
        )
    comments = leading_comments(text, first.offset)
    kind = comments[0].cells[0].split()[:1] if comments else []
    grid = grid_from(text, first, len(first.cells), SPACE)
    sources, targets = grid.columns[:2]
    if kind == ["bip"]:
        # The two sides are numbered apart, so 1 on the left is not 1 on the right.
        sources = pc.binary_join_element_wise("L", sources, "")
        targets = pc.binary_join_element_wise("R", targets, "")
        notes.append(
            "The graph is bipartite: its left nodes are called L1, L2, ..., the right R1, ..."
        )
    edges = number_labels(sources, targets, directed=kind == ["asym"])
    counts = counts_in(comments[1].cells[0].split()) if len(comments) > 1 else None
    if counts and len(counts) == 3:
        line, cure = comments[1].line, ", or remove that line"
        check_count("edges", counts[0], len(grid), line, cure)
        nodes = sum(counts[1:]) if kind == ["bip"] else counts[1]
        check_count("nodes", nodes, len(edges.labels), line, cure)
    use_values(edges, grid.columns[2] if len(grid.columns) > 2 else None, grid.line_of, options)
    return edges
