"""What an edge table's other columns say of its edges: their lengths and their ways."""

from dataclasses import replace

import numpy as np

from faom.errors import InputError, quoted
from faom.model import ways
from faom.model.columns import Columns
from faom.model.courses import holds_lines
from faom.model.edges import EdgeList
from faom.model.naming import plain
from faom.model.table import Rows, Table
from faom.model.ways import Ways


def describe_edges(edges: EdgeList, table: Table, columns: Columns) -> None:
    """Fill in `edges`, which holds the ends of each row."""
    names = table.names or [f"column {place + 1}" for place in range(table.width)]
    edges.ends_names = str(names[columns.source]), str(names[columns.target])
    edges.notes += columns.doubts
    describe_rows(edges, table, columns.length, (columns.source, columns.target))


def describe_rows(edges: EdgeList, table: Rows, length: int | None, ends: tuple[int, ...]) -> None:
    """Set the lengths from the column `length`, and the ways from any columns that give them."""
    names = table.names or []
    if length is not None:
        edges.length_name = str(names[length]) if names else f"column {length + 1}"
    costs, worded = ways.cost_columns(table, length), ways.way_columns(table, ends)
    if costs:
        _use_costs(edges, table, length, *costs)
    else:
        edges.lengths = None if length is None else table.numbers(length, False)
        if worded:
            edges.ways = ways.by_words(table, worded, edges.tails, edges.heads, edges.lengths)
    used = {length, *ends, *worded, *(costs or ())}
    unused = [p for p, name in enumerate(table.names or ()) if p not in used and str(name)]
    edges.unused = {names[place]: table.sample(place) for place in unused}
    for place in [p for p in unused if holds_lines(names[p], edges.unused[names[p]])][:1]:
        edges.draw_along(table.cells(place).to_numpy(object), edges.crs)
    edges.notes += [
        f"The column {quoted(names[place])} is not read. To make it count, call it 'oneway', with "
        "yes, no or -1 in it."
        for place in unused
        if plain(names[place]) == "direction"
    ]


def _use_costs(edges: EdgeList, table: Rows, length: int | None, ahead: int, behind: int) -> None:
    """A negative cost means no arc. Undirected, a row is as long as the shorter of its arcs."""
    name = (table.names or [])[behind]
    lengths = None if length in (None, ahead) else table.numbers(length or 0, False)
    try:
        there, back = table.numbers(ahead, True), table.numbers(behind, True)
    except InputError as error:
        line = getattr(error, "line", None)
        where = f"On line {line}, " if line else ""
        edges.ways = Ways.unknown(name, f"{where}{error} Beside {quoted(name)}, -1 means no arc.")
        edges.lengths = table.numbers(ahead, False) if length == ahead else lengths
        return
    if lengths is not None:  # The costs say only which arcs exist.
        there, back = (np.where(costs < 0, -1.0, lengths) for costs in (there, back))
    arcs = ways.by_costs(name, edges.tails, edges.heads, there, back)
    shorter = np.minimum(*(np.where(costs < 0, np.inf, costs) for costs in (there, back)))
    kept = np.isfinite(shorter)
    edges.lengths = None if length is None else shorter
    edges.keep(kept)
    assert arcs.by_row is not None
    edges.ways = replace(
        arcs, lengths=None if length is None else arcs.lengths, by_row=arcs.by_row[:, kept]
    )
    if not kept.all():
        edges.notes.append(f"{np.sum(~kept):,} row(s) have two negative costs, and so are no edge.")
