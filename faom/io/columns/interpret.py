"""The one step that decides what an edge table's columns mean, for files and objects alike.

It records what it assumed as notes, and what it left unused. An assumption that is noted should be
rare in ordinary input, so that it gets read, and should go away once the choice is named.
"""

from dataclasses import replace

import numpy as np

from faom.advice import for_read, option
from faom.core.model.edges import EdgeList
from faom.core.model.notes import LengthAssumption, add_note, assume
from faom.core.runtime.arrays import Flags
from faom.core.values.names import AUTO
from faom.errors import InputError
from faom.io.columns import unread
from faom.io.columns.arcs import Arcs, read_arcs
from faom.io.columns.bipartite import about_two_lists, with_sides_apart
from faom.io.columns.geometry import lines_in
from faom.io.columns.lengths import (
    choose_lengths,
    length_assumptions,
    name_for_unnamed,
    unit_assumptions,
)
from faom.io.columns.origin_destination import measured_by, pair_edges
from faom.io.columns.selection import Selection, matching_rows, street_rows
from faom.io.columns.spellings import check_labels
from faom.io.columns.street_attributes import street_facts
from faom.io.columns.table import EdgeTable, Lengths
from faom.io.options.reading import WALK, ReadOptions


def interpret(table: EdgeTable, options: ReadOptions) -> EdgeList:
    """The edges that are kept, with their lengths, directions and lines."""
    return interpreted_rows(table, options)[0]


def interpreted_rows(table: EdgeTable, options: ReadOptions) -> tuple[EdgeList, Selection]:
    """As `interpret`, with the rows that became those edges."""
    if not len(table.ends.labels) and not table.is_street_lines:
        raise InputError("The graph is empty. It needs at least one node.")
    table = check_labels(table)
    if options.bipartite:
        table = with_sides_apart(table)
    elif options.bipartite is None and options.format != "od":
        assume(*about_two_lists(table))
    rows = matching_rows(table, options)
    if options.format == "od":
        return pair_edges(rows, options), rows
    rows = street_rows(_with_lines(rows), options.travel)
    lengths = choose_lengths(rows.table, options.length)
    if lengths and lengths.place is not None:
        rows.view.used.add(lengths.place)
    arcs = read_arcs(rows, lengths, options)
    if not (runs := arcs.runs()).all():
        _note_rows_with_no_arc(runs, bool(lengths and lengths.are_strengths))
        rows, arcs = rows.only(runs, keep_nodes=True), arcs.only(runs)
    edges = _edge_list(rows, arcs, lengths, options)
    assume(*unread.unread_codes(rows, lengths), *unread.levels_at_named_ends(rows))
    found = list(unit_assumptions(edges, rows.view, lengths, options))
    if options.length == AUTO and not table.is_street_lines:
        found += length_assumptions(edges, rows, lengths)
        unnamed = name_for_unnamed(edges, rows, lengths)
        edges = replace(edges, metadata=replace(edges.metadata, unnamed_lengths=unnamed))
    add_note(*map(LengthAssumption, found))
    return edges, rows


def _note_rows_with_no_arc(runs: Flags, by_strengths: bool) -> None:
    if not runs.any() and by_strengths:
        raise InputError(f"every strength is 0, so there is no edge. Check {option('length')}.")
    if not runs.any():
        raise InputError(
            f"every row is closed both ways. Check {option('oneway')}, or the costs."
            f"{for_read('oneway')}"
        )
    cause = "have a strength of 0" if by_strengths else "are closed both ways"
    add_note(f"{np.sum(~runs):,} row(s) {cause}, and so are no edge.")


def _with_lines(rows: Selection) -> Selection:
    view = rows.view
    if rows.table.geometry is not None or (place := lines_in(view, view.unused())) is None:
        return rows
    view.used.add(place)
    return replace(rows, table=replace(rows.table, geometry=view.cells(place).to_numpy(object)))


def _edge_list(
    rows: Selection, arcs: Arcs, lengths: Lengths | None, options: ReadOptions
) -> EdgeList:
    table, streets = rows.table, street_facts(rows, options.levels)
    one_way_warnings, two_way_warnings = _direction_warnings(rows, arcs, lengths, options)
    from_strengths = bool(lengths and lengths.are_strengths)
    timed = lengths and options.speed is not None
    metadata = replace(
        table.metadata,
        length_name=lengths
        and (f"{lengths.name}, at speed {options.speed}" if timed else lengths.name),
        unit="min" if timed else lengths and lengths.unit,
        from_strengths=from_strengths,
        unused_columns=tuple(rows.view.unused().values()),
        travel=options.travel,
        credit=rows.classes.credit if rows.classes else None,
        one_way_warnings=(*table.metadata.one_way_warnings, *one_way_warnings),
        two_way_warnings=two_way_warnings,
        may_be_pairs=options.format is None
        and not (arcs.directions or rows.classes or table.is_street_lines)
        and not (table.has_two_sides or table.doubtful_ends or from_strengths),
    )
    return EdgeList(
        *table.ends,
        arcs.directed,
        arcs.lengths,
        arcs.directions,
        table.centroids and measured_by(table.centroids, lengths),
        table.geometry,
        streets,
        metadata,
    )


def _direction_warnings(
    rows: Selection, arcs: Arcs, lengths: Lengths | None, options: ReadOptions
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """What to say if a direction is asked for, and what if none is."""
    is_table = rows.table.directed is None or arcs.directed is None
    place = lengths.place if lengths and is_table else None
    way_back = tuple(unread.about_the_way_back(rows.view, place, arcs.twins))
    if options.travel == WALK:
        return way_back, ()
    if not is_table:
        return tuple(unread.about_declared_directions(rows)), ()
    one_ways = arcs.one_ways
    stated = arcs.twins is not None or (one_ways is not None and one_ways.stated)
    always = tuple(unread.about_unread_directions(rows, stated, options.oneway is not None))
    asked = (*way_back, *(unread.about_codes(one_ways) if one_ways else ()))
    if not stated and not always:
        asked += tuple(unread.about_missing_directions(rows))
    return (*always, *asked), always
