"""Files of node weights and of candidates."""

import os
from collections.abc import Collection
from functools import partial

import numpy as np
import pandas as pd

from faom.arrays import Floats
from faom.errors import InputError, listed, quoted
from faom.graph import Graph
from faom.inputs.columns import INDEX_NAMES, column_position
from faom.inputs.naming import AUTO, find_name, plain
from faom.io.decode import decode
from faom.io.faults import Fault, in_file
from faom.io.numbers import looks_numeric, parse_amounts
from faom.io.options import Options
from faom.io.tables.binary import read_binary_table
from faom.io.tables.delimited import check_hidden_rows, grid_from, read_delimited
from faom.io.tables.grid import Grid
from faom.io.tables.layout import names_the_ends, sample_by
from faom.io.unpack import File, display_name, unpack

NODE_NAMES = (
    *("node", "nodes", "nodeid", "candidate", "candidates", "site", "sites", "vertex"),
    *("label", "name", "id", "osmid", "location", "place", "town", "city", "x"),
)
WEIGHT_NAMES = ("weight", "nodeweight", "population", "demand", "value", "count")
# No text has this character, so each line is one cell.
WHOLE_LINES = "\0"


def weights_from(
    given: str | None, graph: Graph, options: Options, notes: list[str]
) -> Floats | str | None:
    """The weights in the file `given`; or, if there is none, that name of a node attribute."""
    if given is None:
        return None
    if given == "-" or (os.path.exists(given) and not os.path.isdir(given)):
        return _read_node_weights(given, graph.nodes, options, notes)
    attributes = graph._input.node_attributes
    if find_name(given, attributes) is None:
        raise InputError(
            f"The node weights {quoted(given)} are neither a file nor a node attribute "
            f"(the graph has {listed(attributes)})."
        )
    return given


def _read_node_weights(file: File, labels: pd.Index, options: Options, notes: list[str]) -> Floats:
    """A weight for each of `labels`, from a table of nodes and weights. Others weigh 0."""
    with in_file(display_name(file)):
        grid = _read_grid(file, labels, options, notes, one_column=False)
        if len(grid.columns) < 2:
            raise Fault("node weights need two columns: the node, then its weight.")
        first = grid.row(0)
        # Above weights, a header has no number, unless it is pandas' `,0` or a year.
        titled = not any(map(looks_numeric, first)) or plain(first[0]) in ("", *NODE_NAMES)
        if (
            grid.names is None
            and titled
            and not any(cell in labels for cell in first if not looks_numeric(cell))
        ):
            grid = grid.after_first_row(first)
        node, weight = _weight_columns(grid, labels, options)
        nodes = _find_nodes(grid, node, labels)
        repeats = np.flatnonzero(pd.Index(nodes).duplicated())
        if len(repeats):
            twice, line = quoted(labels[nodes[repeats[0]]]), grid.line_of(int(repeats[0]))
            raise Fault(f"{twice} has a weight already. Add the two up in one row.", line)
        weights = np.zeros(len(labels))
        weights[nodes] = parse_amounts(
            grid.columns[weight],
            "weight",
            grid.line_of,
            "Each weight must be a number ≥ 0: correct it, or remove the row to give 0.",
            options.decimal,
            grid.delimiter,
            option="--weights-decimal",
        )
        if not weights.any():
            raise Fault("all weights are zero. Give at least one node a positive weight.")
    if grid.names:
        notes.append(
            f"Read nodes from {quoted(grid.names[node])} and weights "
            f"from {quoted(grid.names[weight])}."
        )
    if len(nodes) < len(labels):
        notes.append(
            f"{len(labels) - len(nodes):,} node(s) are not in {display_name(file)}, and weigh 0."
        )
    return weights


def read_candidates(file: File, labels: pd.Index, options: Options, notes: list[str]) -> pd.Index:
    """The nodes that a file lists, one to a row."""
    with in_file(display_name(file)):
        grid = _read_grid(file, labels, options, notes, one_column=True)
        first = grid.row(0)
        says_node = _named(first, NODE_NAMES) is not None
        if grid.names is None and says_node and not any(cell in labels for cell in first):
            grid = grid.after_first_row(first)
        column = _named(grid.names or [], NODE_NAMES)
        if column is None and len(grid.columns) > 1:
            raise Fault(
                "it has several columns. List one node to a line, or add a header that calls "
                "the nodes' column 'node'."
            )
        return labels[_find_nodes(grid, column or 0, labels)]


def _read_grid(
    file: File, labels: pd.Index, options: Options, notes: list[str], one_column: bool
) -> Grid:
    content = unpack(file)
    grid = read_binary_table(content, options, notes, partial(_as_nodes, labels))
    if grid is not None:
        return grid
    text = decode(content.data, options.encoding, notes)
    check_hidden_rows(text, labels, options.comments)
    if one_column:
        # A label may hold spaces or commas, so first try each line as a whole.
        rows = sample_by(text, WHOLE_LINES, options.comments)
        if any(row.cells[0] in labels for row in rows[-1:] + rows[:2]):
            return grid_from(text, rows[0], 1, WHOLE_LINES, options.comments)
    return read_delimited(text, options, notes)


def _as_nodes(labels: pd.Index, rows: list[list[str]]) -> tuple[float, ...]:
    """A sheet of nodes has one in each row, where a sheet of edges has two."""
    single = sum(sum(cell in labels for cell in cells) == 1 for cells in rows)
    return not any(map(names_the_ends, rows)), single / max(1, len(rows))


def _named(names: list[str], wanted: Collection[str]) -> int | None:
    plain_names = [plain(name) for name in names]
    return next((plain_names.index(name) for name in wanted if name in plain_names), None)


def _weight_columns(grid: Grid, labels: pd.Index, options: Options) -> tuple[int, int]:
    """The columns of nodes and of weights: by option, then by name, then by content."""
    names, places = grid.names or [], list(range(len(grid.columns)))
    if names and len(places) > 2 and plain(names[0]) in INDEX_NAMES:
        places = places[1:]
    weights = [place for place in places if names and plain(names[place]) in WEIGHT_NAMES]
    if options.length != AUTO:
        weights = [column_position(options.length, grid.names, len(grid.columns), True)]
    others = [place for place in places if [place] != weights]
    holding = [place for place in others if grid.columns[place].to_pandas().isin(labels).any()]
    choices = holding if names and holding else others
    node = choices[_named([names[place] for place in choices] if names else [], NODE_NAMES) or 0]
    weights = weights or [place for place in places if place != node]
    if len(weights) != 1:
        raise Fault("nothing says which column holds the weights. Name it: --weights-column COL.")
    return node, weights[0]


def _find_nodes(grid: Grid, column: int, labels: pd.Index) -> np.ndarray:
    if not len(grid):
        raise Fault("it has a header but no nodes. Add a row for each.")
    cells = grid.columns[column]
    nodes: np.ndarray = labels.get_indexer(cells.to_pandas())
    if (nodes < 0).any():
        # Some systems write ö as one character and others as two.
        composed = labels.str.normalize("NFC")
        if composed.is_unique:
            nodes = composed.get_indexer(cells.to_pandas().str.normalize("NFC"))
    unknown = np.flatnonzero(nodes < 0)
    if len(unknown):
        row = int(unknown[0])
        more = f", nor are {len(unknown) - 1:,} more" if len(unknown) > 1 else ""
        header = " If it is a header, call the column 'node'." if not (row or grid.names) else ""
        raise Fault(
            f"{quoted(cells[row].as_py())} is not a node of the graph{more}. Remove the row, or "
            f"spell it as the graph does: {listed(labels[:4], 3)}.{header}",
            grid.line_of(row),
        )
    return nodes
