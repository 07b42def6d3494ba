"""Tables whose two columns of ends are separate lists, such as readers and books."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from faom.advice import choice, for_read, switch
from faom.core.model.notes import add_note
from faom.core.runtime.arrays import Indices
from faom.core.values.names import words_of
from faom.core.values.text import as_text, text_index
from faom.errors import InputError, listed, quoted
from faom.io.columns.end_names import SIDES, find_ends
from faom.io.columns.table import SAMPLE_ROWS, EdgeTable, Ends

LIKE_AN_ID = re.compile(r"(id|no|nr|number|key|code)$")
# If chance alone would give so many rows the same id twice, and none has it, the ids are one list.
EXPECTED_LOOPS = 5


def with_sides_apart(table: EdgeTable) -> EdgeTable:
    """The table, with its sources and targets as separate nodes."""
    if table.has_two_sides:
        return table
    if table.metadata.matrix:
        raise InputError(
            f"it was read as distances. If it says which rows and columns are joined, pass "
            f"{choice('format', 'adjacency')}.{for_read('format')}"
        )
    if table.directed is False or table.centroids or table.is_street_lines:
        raise InputError(
            "its edges have no separate columns of sources and targets, so it cannot be split "
            f"into two lists. Leave out {switch('bipartite')}.{for_read('bipartite')}"
        )
    apart = replace(table, ends=sides_apart(table.ends), directed=None, has_two_sides=True)
    if attributes := table.metadata.node_attributes:
        add_note(
            f"The nodes' attributes ({listed(attributes)}) are left out, as nothing says which "
            "side they describe."
        )
    return apart.with_metadata(node_attributes={})


def sides_apart(ends: Ends) -> Ends:
    """The source 1 becomes the node L1, and the target 1 the node R1."""
    labels, tails, heads = ends
    n = len(labels)
    numbers, found = pd.factorize(np.column_stack([tails, heads + np.int64(n)]).ravel())
    texts = [as_text(label) for label in labels]
    names = [f"L{texts[at]}" if at < n else f"R{texts[at - n]}" for at in found]
    add_note("The graph is bipartite: the source 1 is called L1, and the target 1 is called R1.")
    if alone := n - len(np.unique(found % n)):
        add_note(f"{alone:,} node(s) are on no edge, and so on neither side. They are left out.")
    labels = text_index(pa.array(names, pa.string()))
    if labels.has_duplicates:
        twice = quoted(labels[labels.duplicated()][0])
        raise InputError(f"two nodes would both be called {twice}. Give their ids one type.")
    return Ends(labels, numbers[0::2].astype(np.uint32), numbers[1::2].astype(np.uint32))


def about_two_lists(table: EdgeTable) -> Iterator[str]:
    """The warning for columns such as `userID` and `artistID`, whose numbers overlap."""
    names = table.metadata.end_names
    if not names or table.geometry is not None or table.doubtful_ends:
        return
    words = [words_of(name) for name in names]
    if find_ends(names) or any(one in words[0] and other in words[1] for one, other in SIDES):
        return
    labels, tails, heads = table.ends
    loops = int(np.count_nonzero(tails == heads))
    named = bool(table.columns.names) and all(len("".join(own)) > 2 for own in words)
    if not (named or loops) or not all(as_text(one).isdecimal() for one in labels[:SAMPLE_ROWS]):
        return
    if not named and not _run_to_different_ids(table.ends):
        return
    as_source, as_target = (np.bincount(ends, minlength=len(labels)) for ends in (tails, heads))
    shared = np.flatnonzero((as_source > 0) & (as_target > 0))
    fewer, more = sorted(int(np.count_nonzero(counts)) for counts in (as_source, as_target))
    chance_loops = float(as_source @ as_target) / len(tails)
    if named:
        ids = all(LIKE_AN_ID.search(own[-1]) for own in words)
        unlike_sizes = more >= 2 * fewer and len(tails) > len(labels)
        likely = bool(loops) or ((ids or unlike_sizes) and chance_loops < EXPECTED_LOOPS)
    else:  # Both lists count from the start, so the longer holds all of the shorter's ids.
        likely = len(shared) == fewer < more and len(tails) > 2 * more and loops < 3 * chance_loops
    if len(shared) and likely and not _mostly_listed_both_ways(tails, heads, len(labels)):
        yield (
            f"{quoted(names[0])} and {quoted(names[1])} look like separate lists, yet an id that "
            f"is in both, such as {quoted(labels[shared[0]])}, was taken for one node. To keep "
            f"the lists apart, pass {switch('bipartite')}; to keep this, "
            f"{switch('bipartite', on=False)}.{for_read('bipartite')}"
        )


def _run_to_different_ids(ends: Ends) -> bool:
    """By a sample, which spares most large edge lists a count of every id."""
    sample = slice(None, None, 1 + len(ends.tails) // SAMPLE_ROWS)
    ids = (pd.to_numeric(ends.labels[side[sample]], errors="coerce") for side in ends[1:])
    lower, higher = sorted(own.max() for own in ids)
    return bool(lower < 0.9 * higher)


def _mostly_listed_both_ways(tails: Indices, heads: Indices, n: int) -> bool:
    sample = slice(None, None, 1 + len(tails) // SAMPLE_ROWS)
    turned = heads[sample] * np.int64(n) + tails[sample]
    listed = pd.Index(tails * np.int64(n) + heads)
    return 2 * int(np.isin(turned, listed[listed.isin(turned)]).sum()) > len(turned)
