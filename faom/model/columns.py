"""Which columns of an edge table are the source, the target and the length."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from faom.errors import InputError, listed, quoted
from faom.model.ends import AMBIGUOUS, Pair, end_pairs, find_ends
from faom.model.naming import AUTO, HOW_TO_CHOOSE, choose_length, find_name, plain, words_of
from faom.model.notes import Doubt
from faom.model.spelling import looks_numeric
from faom.model.table import Table

# What pandas, R and spreadsheets call a column of row numbers.
INDEX_NAMES = ("", "index", "unnamed0", "row", "rowid", "no", "nr", "fid", "edgeid", "edge")
# A first column that counts up for this many rows may be an index, not a source.
SUSPICIOUS_RUN = 6
MOMENT = re.compile(r"\d{1,2}:\d\d|\d{4}-\d\d|\d{1,4}([./-])\d{1,2}\1\d{1,4}(?![\d.])")


@dataclass(frozen=True)
class Columns:
    """Positions, counting from 0. `length` is None for hops."""

    source: int
    target: int
    length: int | None
    doubts: tuple[Doubt, ...] = ()


def choose_columns(
    table: Table, length: Hashable, source: Hashable = None, target: Hashable = None
) -> Columns:
    """What the caller named, and the rest by the columns' names and first cells."""
    names, width, by_position = table.names, table.width, table.by_position
    if width < 2:
        raise InputError("An edge table needs two columns, source and target, but has only one.")
    if (source is None) != (target is None):
        raise InputError("Give both the source and the target column (--source, --target).")
    chosen = None
    if length is not None and length != AUTO:
        chosen = column_position(length, names, width, by_position, HOW_TO_CHOOSE)
    ends, sure = _named_ends(table) if source is None else (None, True)
    if source is not None:
        first, second = (
            column_position(end, names, width, by_position) for end in (source, target)
        )
        ends = first, second
    if length == AUTO and names is not None:
        others = [name for place, name in enumerate(names) if place not in (ends or ())]
        name = choose_length(AUTO, others)
        chosen = None if name is None else list(names).index(name)
    doubts = []
    if ends is None:
        ends = _ends_by_elimination(table, chosen)
        doubts = _about_three_columns(table) if width == 3 and chosen is None else []
        sure = not any(str(n) for p, n in enumerate(names or ()) if p not in (*ends, chosen))
    if names and not sure and not doubts:
        taken = listed(names[place] for place in ends)
        doubts = [Doubt(f"The ends were taken to be {taken}. If they are not: {table.name_ends}")]
    if length == AUTO and names is None and width > 2:
        if 2 in ends:
            raise InputError(f"Nothing says which column is the length. {HOW_TO_CHOOSE}")
        chosen = 2
    if len({*ends, chosen}) < 3:
        raise InputError("The source, the target and the length must be different columns.")
    return Columns(*ends, chosen, tuple(doubts))


def column_position(
    wanted: Hashable,
    names: Sequence[Hashable] | None,
    width: int,
    by_position: bool,
    cure: str = "",
) -> int:
    """Where the column that a user named, or numbered from 1, stands."""
    found = None if names is None else find_name(wanted, names)
    if names is not None and found is not None:
        if list(names).count(found) > 1:
            raise InputError(f"Two columns are named {quoted(found)}. Give its position instead.")
        return list(names).index(found)
    if by_position and str(wanted) in map(str, range(1, width + 1)):
        return int(str(wanted)) - 1
    known = f"the columns are {listed(names)}" if names else "the table has no header"
    positions = f" (positions run from 1 to {width})" if by_position else ""
    raise InputError(f"There is no column {quoted(wanted)}: {known}{positions}. {cure}".strip())


def _named_ends(table: Table) -> tuple[Pair | None, bool]:
    """The ends by their names, and whether nothing speaks against them."""
    names = table.names or []

    def cells(pair: Pair) -> list[str]:
        return [cell for place in pair for cell in table.sample(place) if cell]

    def ambiguous(pair: Pair) -> bool:
        return (plain(names[pair[0]]), plain(names[pair[1]])) in AMBIGUOUS

    pairs = list(dict.fromkeys(end_pairs(names)))
    if table.width > 3:
        pairs = [
            p for p in pairs if not (ambiguous(p) and all(map(MOMENT.match, cells(p) or [""])))
        ]
    if not pairs or not ambiguous(pairs[0]) or not all(map(looks_numeric, cells(pairs[0]))):
        return next(iter(pairs), None), True
    # Numbers under "start" and "end" may be hours as well as nodes.
    first, *others = pairs
    for pair in others:
        describes = words_of(names[pair[0]])[0] == "from" == plain(names[first[0]])
        if set(cells(pair)) == set(cells(first)) or describes:
            return first, True
        if not any(looks_numeric(cell) and "." in cell for cell in cells(pair)):
            return pair, False
    rest = [place for place in range(table.width) if place not in first]
    return first, not any(_share_names(table, *pair) for pair in pairwise(rest))


def _share_names(table: Table, one: int, other: int) -> bool:
    shared = set(table.sample(one)) & set(table.sample(other)) - {""}
    words = {cell.lower() for cell in shared if not looks_numeric(cell)}
    return bool(words - {"yes", "no", "true", "false"})


def _ends_by_elimination(table: Table, length: int | None) -> Pair:
    names, width = table.names, table.width
    left = [place for place in range(width) if place != length]
    first_name = plain(names[0]) if names is not None and len(left) > 2 else None
    if first_name in INDEX_NAMES:
        left, width = left[1:], width - 1
    # `id, a, b` may be an edge's id and its ends, or a node, its neighbour and something else.
    if len(left) < 2 or width > 3 or first_name == "id":
        shown = f"the columns {listed(names)}" if names else f"the {width} columns"
        dated = " Those named like ends hold times." if find_ends(names or []) else ""
        raise InputError(
            f"Nothing says which of {shown} are an edge's two ends.{dated} {table.name_ends}"
        )
    return left[0], left[1]


def _about_three_columns(table: Table) -> list[Doubt]:
    """The first two pass for the ends, but the first may be an index, or the second a relation."""
    first, middle, last = (table.sample(place) for place in range(3))
    kinds = set(middle)
    apart = kinds.isdisjoint([*first, *last]) and not any(map(looks_numeric, kinds))
    if apart and (
        not set(first).isdisjoint(last) or (len(set(middle[1:])) == 1 and len(kinds) < len(middle))
    ):
        relation = f"column 2 seems to name a relation, such as {quoted(middle[-1])}, between the "
        relation += f"nodes on either side. {table.name_outer_ends}"
        if not any(looks_numeric(cell) or not cell for cell in last):
            raise InputError(relation)
        if not set(first).isdisjoint(last) and 2 * len(kinds) <= len(middle):
            return [Doubt(f"Columns 1 and 2 were taken for the ends, but {relation}")]
    counts_up = any(first == [str(n) for n in range(at, at + len(first))] for at in (0, 1))
    if table.names is None and counts_up and len(first) >= SUSPICIOUS_RUN:
        return [Doubt(f"Column 1 counts up. If it is an index, it is no end: {table.name_ends}")]
    return []
