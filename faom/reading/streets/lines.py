"""A layer of lines as edges."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from faom.errors import InputError, listed, quoted
from faom.model.columns import column_position
from faom.model.convert.pandas_tables import from_pandas
from faom.model.courses import Courses, Places
from faom.model.edges import EdgeList, number_ends
from faom.model.ends import find_ends
from faom.model.naming import AUTO, LENGTH_LIKE, plain
from faom.model.notes import Doubt
from faom.model.spelling import as_text
from faom.model.table_edges import describe_rows
from faom.model.ways import by_costs
from faom.reading.labels import text_index
from faom.reading.options import Options
from faom.reading.streets.joining import Joined, Lines, join
from faom.reading.streets.layer import Layer
from faom.reading.streets.layout import fits_its_ends
from faom.reading.streets.parts import about_parts
from faom.reading.streets.projection import PASS_CRS, Frame
from faom.runtime.arrays import Floats

MEASURED = "measured along the lines"


def edges_of_layer(layer: Layer, options: Options, as_streets: bool, from_file: bool) -> EdgeList:
    """An edge table if its columns name its ends, and otherwise streets."""
    table = layer.with_index().table
    names = list(table.columns)
    ends = None if as_streets else find_ends(names)
    if named := options.source is not None or options.target is not None:
        first, second = (
            column_position(end, names, len(names), True)
            for end in (options.source, options.target)
        )
        ends = first, second
    if ends and (named or are_true_ends(layer.with_index(), ends)):
        edges = _edge_table(table, ends, options, from_file, named)
        edges.draw_along(layer.geometry, layer.crs)
        return edges
    edges = _streets(layer, options)
    if ends:
        edges.notes.append(
            Doubt(
                f"{listed(names[end] for end in ends)} are named like ends, but do not fit the "
                "lines, so junctions come from the lines. To keep this, pass --format streets; "
                "if not, --source and --target."
            )
        )
    return edges


def are_true_ends(layer: Layer, ends: tuple[int, int]) -> bool:
    """Columns such as `from` and `to` may name cross streets, and not junctions."""
    sources, targets = (layer.cells(end).map(as_text) for end in ends)
    if (sources == "").any() or (targets == "").any():
        return False
    edges = number_ends(sources, targets, None)
    edges.geometry = layer.geometry
    return fits_its_ends(edges)


def _edge_table(
    table: pd.DataFrame, ends: tuple[int, int], options: Options, from_file: bool, named: bool
) -> EdgeList:
    own = [table.columns[end] for end in ends]
    if from_file:  # Labels are a file's own text.
        table = table.assign(**{name: table[name].map(as_text, na_action="ignore") for name in own})
    if named:
        rivals = [
            name
            for name in table.columns
            if plain(name) in ("source", "target") and name not in own
        ]
        table = table.drop(columns=rivals).rename(
            columns=dict(zip(own, ("source", "target"), strict=True))
        )
    edges = from_pandas(table.reset_index(drop=True), options.length)
    edges.ends_names = str(own[0]), str(own[1])
    return edges


def _streets(layer: Layer, options: Options) -> EdgeList:
    notes: list[str] = []
    rules = _rules(layer, options)
    courses, row_of_line = _single_lines(layer.geometry, rules.tails // 2, notes)
    frame = Frame(options.crs or layer.crs, courses.xy)
    lines = Lines(courses, frame)
    joined = join(lines, options.join_within * frame.per_metre, options.join_crossings)
    row, metres = row_of_line[joined.line], _lengths(joined.courses, frame)
    count = max(joined.tails.max(), joined.heads.max()) + 1
    labels = text_index(
        pc.binary_join_element_wise(
            "junction", pa.array(np.arange(1, count + 1)).cast(pa.string()), " "
        )
    )
    edges = EdgeList(labels, joined.tails.astype(np.uint32), joined.heads.astype(np.uint32), False)
    _apply(rules, edges, row, metres, options.length == AUTO)
    xy = np.empty((count, 2))
    xy[joined.heads], xy[joined.tails] = joined.courses.ends()[::-1]
    edges.node_attributes, edges.geometry, edges.crs = (
        {"x": xy[:, 0], "y": xy[:, 1]},
        joined.courses,
        frame.crs,
    )
    edges.parts = about_parts(lines, joined, options.join_crossings)
    edges.notes += [*notes, _what_was_joined(len(courses.sizes), count, joined, options, frame)]
    edges.notes += _what_was_measured(layer, options, frame, float(metres.sum())) + rules.notes
    edges.notes += [edges.parts] if edges.parts else []
    return edges


def _rules(layer: Layer, options: Options) -> EdgeList:
    """Each row's length and ways, as an edge from the node 2 · row to the next."""
    names, tails = layer.names, 2 * np.arange(len(layer.geometry), dtype=np.uint32)
    rules = EdgeList(pd.RangeIndex(2 * len(tails)), tails, tails + 1, None)
    column = None
    if options.length not in (None, AUTO):
        cure = "Leave out --length to measure the lines."
        column = column_position(options.length, names, len(names), True, cure)
    describe_rows(rules, layer, column, ())
    return rules


def _apply(rules: EdgeList, edges: EdgeList, row: Places, metres: Floats, measured: bool) -> None:
    """A piece gets its row's ways, and its share of the row's length."""
    totals = np.bincount(row, metres)[row]
    share = np.divide(metres, totals, out=1 / np.bincount(row)[row], where=totals > 0)

    def lengths(tails: Any, given: Floats | None) -> Floats:
        by_row = np.full(len(rules.labels) // 2, np.nan)
        by_row[tails // 2] = 1 if given is None else given
        return np.asarray(by_row[row] * (share if given is not None else metres if measured else 1))

    edges.length_name = MEASURED if measured else rules.length_name
    edges.lengths = lengths(rules.tails, rules.lengths) if edges.length_name else None
    if ways := rules.ways:
        edges.directed, edges.ways = None, ways
        if not ways.fault:
            sides = (ways.tails % 2 == side for side in (0, 1))
            there, back = (
                lengths(ways.tails[own], None if ways.lengths is None else ways.lengths[own])
                for own in sides
            )
            arcs = replace(
                by_costs(ways.column, edges.tails, edges.heads, there, back), doubt=ways.doubt
            )
            edges.ways = arcs if edges.length_name else replace(arcs, lengths=None)


def _single_lines(geometry: Any, rows: Any, notes: list[str]) -> tuple[Courses, Places]:
    """The simple lines in these rows, and the row of each."""
    parts, row = geometry[rows], rows.astype(int)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, inside = shapely.get_parts(parts, return_index=True)
        row = row[inside]
    kinds = shapely.get_type_id(parts)
    is_line = np.isin(kinds, (1, 2)) & (shapely.length(parts) != 0)
    if not is_line.any():
        found = {
            shapely.GeometryType(kind).name.lower() for kind in kinds[~shapely.is_empty(parts)]
        } - {"missing"}
        raise InputError(
            f"it has no lines (found: {listed(found)}). Name the streets first; points go with "
            "--demand."
        )
    if other := int(((kinds >= 0) & ~np.isin(kinds, (1, 2)) & ~shapely.is_empty(parts)).sum()):
        notes.append(Doubt(f"{other:,} point(s) or polygon(s) among the streets were skipped."))
    if empty := len(rows) - len(np.unique(row[is_line | ~np.isin(kinds, (-1, 1, 2))])):
        notes.append(f"{empty:,} row(s) with no line, or one of no length, were skipped.")
    xy, line = shapely.get_coordinates(parts[is_line], return_index=True)
    if len(bad := line[~np.isfinite(xy).all(axis=1)]):
        raise InputError(
            f"row {row[is_line][bad[0]] + 1} has a coordinate that is no number. Correct it."
        )
    moved = np.append(True, (np.diff(xy, axis=0) != 0).any(axis=1) | (np.diff(line) != 0))
    return Courses(xy[moved], np.append(0, np.bincount(line[moved]).cumsum())), row[is_line]


def _lengths(courses: Courses, frame: Frame) -> Floats:
    edge = courses.edge_of_vertex()
    first = np.flatnonzero(edge[:-1] == edge[1:])
    return np.bincount(edge[first], frame.distances(courses.xy, first)).astype(float)


def _what_was_joined(
    lines: int, junctions: int, joined: Joined, options: Options, frame: Frame
) -> str:
    near = f"{options.join_within * frame.per_metre:.3g} {frame.unit}"
    crossings = f", and {joined.crossings:,} crossing(s)" if options.join_crossings else ""
    return (
        f"{lines:,} line(s) meet or end at {junctions:,} junctions. Besides shared vertices, "
        f"{joined.near_ends:,} end(s) within {near} of another line were joined{crossings}."
    )


def _what_was_measured(layer: Layer, options: Options, frame: Frame, total: float) -> list[str]:
    if options.length != AUTO:
        return []
    notes = [f"Lengths are metres on the ellipsoid, {total:,.0f} in all."]
    if not frame.crs:
        degrees = "They look like degrees: if so, pass --crs EPSG:4326."
        cure = degrees if frame.per_metre != 1 else PASS_CRS.replace("Pass", "For metres, pass")
        notes = [Doubt(f"The lines have no CRS, so lengths are in the file's units. {cure}")]
    stale = [name for name in layer.names if "leng" in plain(name) or plain(name) in LENGTH_LIKE]
    return notes + [
        f"The column {quoted(name)} is used only if --length names it." for name in stale[:1]
    ]
