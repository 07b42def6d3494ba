"""KONECT's `out.*` files: source, target, and maybe a value and a time."""

from dataclasses import replace

import numpy as np
import pandas as pd

from faom.core.model.notes import LengthAssumption, add_note
from faom.core.model.polylines import Positions
from faom.core.values.names import AUTO
from faom.errors import ParseError, quoted
from faom.io.columns.bipartite import sides_apart
from faom.io.columns.strengths import three_ways
from faom.io.columns.table import EdgeTable, Ends, KnownBy
from faom.io.options.reading import ReadOptions
from faom.io.reading.formats.counted import counts_in, valued_table
from faom.io.reading.numbering import number_labels
from faom.io.reading.numbers import parse_amounts
from faom.io.reading.reader_checks import check_count
from faom.io.reading.tables.csv_text import grid_from
from faom.io.reading.tables.grid import Grid
from faom.io.reading.tables.rows import SPACE, leading_comments, split_rows

# The header's second word says what the third column is. In these it counts repeated edges.
COUNTING = ("unweighted", "positive")
RATING = ("signed", "multisigned", "weighted", "multiweighted")


def read_konect(text: bytes, options: ReadOptions) -> EdgeTable:
    """The first comment says `sym`, `asym` or `bip`; the second may count edges and nodes."""
    first = next(split_rows(text, SPACE), None)
    if first is None or len(first.cells) < 2:
        raise ParseError(
            "expected an edge: a source and a target. It may be truncated.", first and first.line
        )
    comments = leading_comments(text, first.offset)
    kind, meaning, *_ = [*(comments[0].cells[0].lower().split() if comments else []), "", ""]
    grid = grid_from(text, first, len(first.cells), SPACE)
    sources, targets, values = [*grid.columns, None][:3]
    ends, directed = number_labels(sources, targets), kind == "asym"
    if kind == "bip":
        ends = sides_apart(ends)
    counts = counts_in(comments[1].cells[0].split()) if len(comments) > 1 else None
    if counts and len(counts) == 3:
        line, cure = comments[1].line, ", or remove that line."
        if not (meaning == "positive" and counts[0] != len(grid) and _total(grid) == counts[0]):
            check_count("edges", counts[0], len(grid), line, cure)
        nodes = sum(counts[1:]) if kind == "bip" else counts[1]
        check_count("nodes", nodes, len(ends.labels), line, cure)
    kept = _final_edges(ends, directed, grid) if meaning == "dynamic" else slice(None)
    guessed = values is not None and options.length == AUTO
    if guessed and meaning in COUNTING:
        add_note(f"Counting hops: under {quoted(meaning)}, column 3 counts repeated edges.")
    if meaning == "dynamic" or (guessed and meaning in COUNTING):
        values = None
    if guessed and meaning in RATING:
        add_note(
            LengthAssumption(
                f"Under {quoted(meaning)}, column 3 holds ratings, yet they were taken as lengths. "
                f"{three_ways('value')}"
            )
        )
    table = valued_table(ends, directed, values, grid.line_of, options, kept)
    known_by = KnownBy.NAME if meaning in RATING else KnownBy.NOTHING
    return replace(table, known_by=known_by, has_two_sides=kind == "bip")


def _total(grid: Grid) -> float:
    if len(grid.columns) < 3:
        return len(grid)
    return float(parse_amounts(grid.columns[2], "count", grid.line_of, "Correct it.").sum())


def _final_edges(ends: Ends, directed: bool, grid: Grid) -> Positions:
    """Each row adds an edge (+1) or removes it (-1). Returns the rows still there at the end."""
    cure = "In a dynamic network, column 3 is +1 or -1, and column 4 a time."
    if len(grid.columns) < 3:
        raise ParseError(f"there is no third column. {cure}", grid.line_of(0))
    change, *times = (
        parse_amounts(column, "value", grid.line_of, cure, signed=True)
        for column in grid.columns[2:4]
    )
    if len(odd := np.flatnonzero(np.abs(change) != 1)):
        raise ParseError(
            f"{change[odd[0]]:g} neither adds nor removes an edge. {cure}",
            grid.line_of(int(odd[0])),
        )
    order = np.argsort(times[0], kind="stable") if times else np.arange(len(grid))
    both = np.array([ends.tails, ends.heads])[:, order]
    pairs = pd.DataFrame((both if directed else np.sort(both, axis=0)).T)
    last = order[~pairs.duplicated(keep="last").to_numpy()]
    kept: Positions = np.sort(last[change[last] > 0])
    add_note(f"The network changes over time. At its end it has {len(kept):,} edges.")
    return kept
