"""Notes on readings that follow the rules, but may not be what the user meant."""

import re
from collections.abc import Iterator

import pandas as pd

from faom.errors import listed, quoted
from faom.inputs.columns import Columns
from faom.inputs.naming import AUTO, find_ends, plain
from faom.io.numbers import looks_numeric
from faom.io.options import Options
from faom.io.tables.grid import Grid

# A first column that counts up for this many rows may be an index, not a source.
SUSPICIOUS_RUN = 6
SOUNDS_LIKE_A_LENGTH = re.compile("length|dist|km|mile|metre|meter")
SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NV")


def doubts(grid: Grid, columns: Columns, labels: pd.Index, options: Options) -> Iterator[str]:
    """Whatever the user should check."""
    if grid.names:
        yield from _about_unused_columns(grid, grid.names, columns, options)
    elif options.source is None and len(grid.columns) == 3:
        run = grid.columns[0].slice(0, 1000).to_pylist()
        counting = any(run == [str(first + row) for row in range(len(run))] for first in (0, 1))
        if counting and len(run) >= SUSPICIOUS_RUN:
            yield "Column 1 counts up. If it is an index, pass --source 2 --target 3 --hops."
    yield from _about_labels(labels)


def _about_unused_columns(
    grid: Grid, names: list[str], columns: Columns, options: Options
) -> Iterator[str]:
    used = (columns.source, columns.target, columns.length)
    unused = {
        name: cell
        for place, (name, cell) in enumerate(zip(names, grid.row(0), strict=True))
        if name and place not in used
    }
    numeric = [name for name, cell in unused.items() if looks_numeric(cell)]
    if unused and options.source is None and find_ends(names) is None:
        ends = listed([names[columns.source], names[columns.target]])
        yield f"The ends were taken to be {ends}. If they are not, pass --source and --target."
    if options.length == AUTO and columns.length is None and numeric:
        yield (
            f"Counting hops, as no column is named like a length. To use {listed(numeric, 5)}, "
            f"pass --length {quoted(numeric[0])}."
        )
    elif options.length == AUTO and (
        rivals := list(filter(SOUNDS_LIKE_A_LENGTH.search, map(str.lower, numeric)))
    ):
        yield f"{listed(rivals, 5)} could be the length too. To choose, pass --length."
    for name, cell in unused.items():
        if plain(name) in ("oneway", "direction", "directed") or cell.lower() == "directed":
            yield f"The column {quoted(name)} is not read: --direction applies to all rows alike."


def _about_labels(labels: pd.Index) -> Iterator[str]:
    if len(errors := labels[labels.isin(SPREADSHEET_ERRORS)]):
        yield f"{listed(errors)} is a node here. If it is a spreadsheet's error, correct it."
    folded = labels.str.lower().str.removesuffix(".0")
    if not folded.equals(labels) and folded.has_duplicates:
        alike = labels[folded == folded[folded.duplicated()][0]]
        yield f"{listed(alike, 3)} are different nodes. If they are one, spell them alike."
