"""OR-Library's p-median problems: nodes, edges and p, and then each edge with its length."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd

from faom.advice import for_read, option
from faom.core.model.notes import add_note
from faom.errors import ParseError
from faom.io.columns.table import EdgeTable, KnownBy
from faom.io.options.reading import ReadOptions
from faom.io.reading import limits
from faom.io.reading.formats.counted import counted_ends, counts_in, valued_table
from faom.io.reading.reader_checks import check_count
from faom.io.reading.tables.csv_text import grid_from
from faom.io.reading.tables.rows import SPACE, split_rows


def read_orlib(text: bytes, options: ReadOptions) -> EdgeTable:
    """Of repeated edges the last counts, as in the published optima."""
    rows = list(islice(split_rows(text, SPACE), 2))
    counts = counts_in(rows[0].cells) if len(rows) == 2 else None
    if not counts or len(counts) not in (2, 3):
        raise ParseError(
            "expected a line 'NODES EDGES P', and then the edges. Add it, or leave out "
            f"{option('format')}.{for_read('format')}",
            rows[0].line if rows else None,
        )
    limits.check_declared_nodes(counts[0], text, rows[0].line)
    grid = grid_from(text, rows[1], 3, SPACE)
    check_count("edges", counts[1], len(grid), rows[0].line)
    ends = counted_ends(counts[0], grid.columns[0], grid.columns[1], grid.line_of)
    pairs = pd.DataFrame(np.sort([ends.tails, ends.heads], axis=0).T)
    if (earlier := pairs.duplicated(keep="last").to_numpy()).any():
        add_note(f"{earlier.sum():,} edge(s) are listed again later, and the last counts.")
    return replace(
        valued_table(ends, False, grid.columns[2], grid.line_of, options, ~earlier),
        known_by=KnownBy.FORMAT,
    )
