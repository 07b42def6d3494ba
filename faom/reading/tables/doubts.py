"""Notes on readings that follow the rules, but may not be what the user meant."""

import re
from collections.abc import Iterator

import pandas as pd

from faom.errors import listed, quoted
from faom.model.columns import Columns
from faom.model.naming import AUTO, find_ends, plain
from faom.reading.numbers import looks_numeric
from faom.reading.options import Options
from faom.reading.tables.grid import Grid
from faom.reading.tables.layout import SAMPLE_ROWS

# A first column that counts up for this many rows may be an index, not a source.
SUSPICIOUS_RUN = 6
SOUNDS_LIKE_A_LENGTH = re.compile("length|dist|km|mile|metre|meter")
SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NV")


def doubts(grid: Grid, columns: Columns, labels: pd.Index, options: Options) -> Iterator[str]:
    """Whatever the user should check."""
    if grid.names:
        yield from _about_unused_columns(grid, grid.names, columns, options)
    elif options.source is None and _may_have_an_index(grid):
        yield "Column 1 counts up. If it is an index, pass --source 2 --target 3 --hops."
    yield from _about_labels(labels)


def _may_have_an_index(grid: Grid) -> bool:
    return len(grid.columns) == 3 and len(grid) >= SUSPICIOUS_RUN and grid.counts_up(0)


def _about_unused_columns(
    grid: Grid, names: list[str], columns: Columns, options: Options
) -> Iterator[str]:
    used = (columns.source, columns.target, columns.length)
    unused = {
        name: grid.columns[place].slice(0, SAMPLE_ROWS).to_pylist()
        for place, name in enumerate(names)
        if name and place not in used
    }
    numeric = [name for name, cells in unused.items() if _holds_amounts(name, cells)]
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
    for name, cells in unused.items():
        if plain(name) in ("oneway", "direction", "directed") or cells[0].lower() == "directed":
            yield f"The column {quoted(name)} is not read: --direction applies to all rows alike."


def _holds_amounts(name: str, cells: list[str]) -> bool:
    """Whether a column has numbers: anywhere, and perhaps with units, if its name suits."""
    if SOUNDS_LIKE_A_LENGTH.search(name.lower()):
        return any(cell[:1].isdigit() or looks_numeric(cell) for cell in cells)
    filled = [cell for cell in cells if cell]
    return 2 * sum(map(looks_numeric, filled)) >= len(filled) > 0


def _about_labels(labels: pd.Index) -> Iterator[str]:
    if len(errors := labels[labels.isin(SPREADSHEET_ERRORS)]):
        yield f"{listed(errors)} is a node here. If it is a spreadsheet's error, correct it."
    folded = labels.str.lower().str.removesuffix(".0")
    if not folded.equals(labels) and folded.has_duplicates:
        alike = labels[folded == folded[folded.duplicated()][0]]
        yield f"{listed(alike, 3)} are different nodes. If they are one, spell them alike."
