"""A table with a row for each origin and destination, whose distances stand as they are."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from faom.advice import for_read, option
from faom.core.model.edges import EdgeList, ZoneCentroids
from faom.core.model.notes import add_note, assume
from faom.core.runtime.arrays import Floats
from faom.core.values.names import AUTO, words_of
from faom.errors import InputError, listed
from faom.io.columns.lengths import choose_lengths, has_digits
from faom.io.columns.matrix_doubts import about_zeros
from faom.io.columns.measures import LIKE_A_CODE
from faom.io.columns.selection import Selection
from faom.io.columns.strengths import reciprocal
from faom.io.columns.table import Ends, Lengths
from faom.io.columns.twins import INFINITE
from faom.io.columns.view import View
from faom.io.options.reading import ReadOptions

NO_ROUTE = ("", "null", "<null>", "\\n", "na", "n/a", "nan", "none", "-", *INFINITE)
MOST_PLACES = 1000


def pair_edges(rows: Selection, options: ReadOptions) -> EdgeList:
    """An arc for each pair with a route. No path may pass through a third place."""
    table, view = rows.table, rows.view
    if any((options.travel, options.speed, options.oneway, options.reverse_length)):
        raise InputError(
            f"a table of pairs gives its distances as they stand. Leave out {option('travel')}, "
            f"{option('speed')}, {option('oneway')} and {option('reverse_length')}."
            f"{for_read('travel', 'speed', 'oneway', 'reverse_length')}"
        )
    lengths = choose_lengths(table, options.length)
    if lengths is None and options.length == AUTO:
        lengths = choose_lengths(table, _only_numbers(view))
    values = np.ones(view.n_rows)
    if lengths and lengths.place is not None:
        settled = lengths.place in view.used  # By --where.
        no_route = view.spelt_as(lengths.place, NO_ROUTE)
        values = np.where(no_route, np.inf, view.numbers(lengths.place, False, no_route))
        if lengths.are_strengths:
            values = reciprocal(values, on_diagonal=table.ends.tails == table.ends.heads)
        elif not settled:
            assume(*_about_zeros(table.ends, values, lengths.name))
    _check_repeats(rows, values)
    labels, tails, heads = table.ends
    if _is_half_of_a_matrix(table.ends):
        add_note("Each pair is listed once, so distances are the same both ways.")
        tails, heads, values = np.append(tails, heads), np.append(heads, tails), np.tile(values, 2)
    origins, destinations = (
        np.bincount(ends, minlength=len(labels)) > 0 for ends in (tails, heads)
    )
    own, loops = np.full(len(labels), np.inf), tails == heads
    own[tails[loops]] = values[loops]
    if not loops.any() and (origins == destinations).all():
        own[:] = 0
        add_note(
            "No place is paired with itself, so each is taken to be at distance 0 from itself."
        )
    centroids = ZoneCentroids(np.ones(len(labels), np.bool_), own, origins, destinations)
    arcs = ~loops & (values < np.inf)
    metadata = replace(
        table.metadata,
        length_name=lengths and lengths.name,
        unit=lengths and lengths.unit,
        from_strengths=bool(lengths and lengths.are_strengths),
    )
    edges = EdgeList(labels, tails[arcs], heads[arcs], True, metadata=metadata)
    if lengths is None:
        return replace(edges, centroids=centroids.in_hops())
    return replace(edges, lengths=values[arcs], centroids=centroids)


def _is_half_of_a_matrix(ends: Ends) -> bool:
    """Whether the rows give every pair of three or more places, each in one direction."""
    n, apart = len(ends.labels), ends.tails != ends.heads
    if n < 3 or apart.sum() != n * (n - 1) // 2:
        return False
    low, high = np.sort([ends.tails[apart], ends.heads[apart]], axis=0)
    return not pd.Index(low * np.int64(n) + high).has_duplicates


def measured_by(centroids: ZoneCentroids, lengths: Lengths | None) -> ZoneCentroids:
    """A matrix's diagonal, in the chosen lengths. A zero there stays a distance."""
    if lengths is None:
        return centroids.in_hops()
    if lengths.are_strengths:
        return replace(centroids, own=reciprocal(centroids.own, on_diagonal=True))
    return centroids


def _about_zeros(ends: Ends, values: Floats, name: str) -> Iterator[str]:
    labels, tails, heads = ends
    if (zero := (values == 0) & (tails != heads)).any():
        # The table may be far from full, so take only as many of its places as a matrix can hold.
        rows, columns = (
            pd.Index(pd.unique(np.append(own[zero][: MOST_PLACES // 2], own))[:MOST_PLACES])
            for own in (tails, heads)
        )
        row, column = rows.get_indexer(tails), columns.get_indexer(heads)
        matrix, inside = np.full((len(rows), len(columns)), np.inf), (row >= 0) & (column >= 0)
        matrix[row[inside], column[inside]] = values[inside]
        yield from about_zeros(labels[rows], labels[columns], matrix, name)


def _only_numbers(view: View) -> object:
    """The name of the one column that can hold the distances."""
    unused = {at: name for at, name in enumerate(view.names or ()) if at not in view.end_columns}
    names = [
        name
        for place, name in unused.items()
        if not LIKE_A_CODE.search(" ".join(words_of(name))) and has_digits(view.sample(place))
    ]
    if len(names) != 1:
        raise InputError(
            f"nothing says which column holds the distances (found: {listed(unused.values())}). "
            f"Name it with {option('length')}."
        )
    return names[0]


def _check_repeats(rows: Selection, values: Floats) -> None:
    _, tails, heads = ends = rows.table.ends
    pairs = pd.DataFrame({"tail": tails, "head": heads, "value": values})
    if (repeated := pairs.duplicated(["tail", "head"])).any():
        differing = np.flatnonzero(repeated & ~pairs.duplicated())
        if len(differing):
            row = int(differing[0])
            pair = listed(ends.labels[[tails[row], heads[row]]])
            raise InputError(
                f"on {rows.view.where(row)}, the pair {pair} has a second distance. Keep one row "
                f"for each pair, perhaps with {option('where')}.{for_read('where')}"
            )
