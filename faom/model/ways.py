"""Columns that say which way each row of an edge table runs."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from faom.errors import InputError, listed, quoted
from faom.model.naming import plain
from faom.model.spelling import as_text
from faom.model.table import Rows
from faom.runtime.arrays import Flags, Floats, Indices

FORWARD, BACKWARD, BOTH = 1, 2, 3
_YES, _NO = ("yes", "true", "1", "y", "t"), ("no", "false", "0", "n", "f")
# OpenStreetMap's roads that take traffic one way at a time.
TAKING_TURNS = ("reversible", "alternating")
_ONE_WAY = {
    **dict.fromkeys((*_YES, "ft"), FORWARD),
    **dict.fromkeys(("-1", "reverse", "reversed", "tf"), BACKWARD),
    **dict.fromkeys((*_NO, "", *TAKING_TURNS), BOTH),
}
_TWO_WAY = dict.fromkeys(_YES, BOTH) | dict.fromkeys(_NO, FORWARD)
_TYPE = {"directed": FORWARD, "undirected": BOTH, "mutual": BOTH}
_DIRECTED = dict.fromkeys(_YES, FORWARD) | dict.fromkeys(_NO, BOTH) | _TYPE
# Geofabrik's extracts of OpenStreetMap: here T and F are not true and false.
_GEOFABRIK = {"b": BOTH, "f": FORWARD, "t": BACKWARD}
MEANINGS = {
    **dict.fromkeys(("oneway", "isoneway"), _ONE_WAY),
    **dict.fromkeys(("twoway", "istwoway", "bidirectional"), _TWO_WAY),
    **dict.fromkeys(("directed", "isdirected"), _DIRECTED),
    "type": _TYPE,
}


@dataclass(frozen=True, eq=False)
class Ways:
    """The arcs that a table's rows stand for, by its `column`; or the `fault` that hides them.

    A fault is raised only once a direction is asked for. Until then the column is not needed.
    `by_row` has each row's length there and back, infinite if it adds no such arc, and -1 if
    it is two-way but leaves that arc to another row.
    """

    column: str
    tails: Indices
    heads: Indices
    lengths: Floats | None
    fault: str | None = None
    doubt: str | None = None
    by_row: Floats | None = None

    @classmethod
    def unknown(cls, column: Hashable, fault: str) -> "Ways":
        """For a column that cannot be read."""
        return cls(str(column), np.empty(0, np.uint32), np.empty(0, np.uint32), None, fault)


def cost_columns(table: Rows, length: int | None) -> tuple[int, int] | None:
    """pgRouting's `cost` and `reverse_cost`, or the like for the length's own column."""
    keys = [plain(name) for name in table.names or ()]
    own = keys[length] if keys and length is not None else "cost"
    pairs = [(own, f"reverse{own}"), (own, f"{own}reverse"), ("cost", "reversecost")]
    for forward, backward in (*pairs, ("cost", "rcost"), (own, "reversecost")):
        if forward != backward and forward in keys and backward in keys and backward != own:
            return keys.index(forward), keys.index(backward)
    return None


def way_columns(table: Rows, ends: tuple[int, ...]) -> list[int]:
    """The columns that say, row by row, whether an edge is one-way."""
    return [
        place
        for place, name in enumerate(table.names or ())
        if place not in ends
        and plain(name) in MEANINGS
        and _speaks(plain(name), table.cells(place))
    ]


def by_costs(column: Hashable, tails: Indices, heads: Indices, there: Floats, back: Floats) -> Ways:
    """An arc for each cost that is not negative."""
    return _arcs(column, tails, heads, (there >= 0, back >= 0), (there, back))


def by_words(
    table: Rows, places: list[int], tails: Indices, heads: Indices, lengths: Floats | None
) -> Ways:
    """An arc for each way that a row runs, if all of `places` agree on it."""
    names = [(table.names or [])[place] for place in places]
    try:
        ways, *others = (_ways_in(table, place) for place in places)
    except InputError as error:
        return Ways.unknown(names[0], str(error))
    for name, other in zip(names[1:], others, strict=True):
        if len(rows := np.flatnonzero(other != ways)):
            fault = f"On {table.where(int(rows[0]))}, {listed([names[0], name])} disagree on which "
            return Ways.unknown(names[0], f"{fault}way the edge runs. Correct or remove one.")
    # Tools such as OSMnx list a two-way street once for each way, with its own length.
    both = ways == BOTH
    there, back = (
        (a.astype(np.uint64) << np.uint64(32)) | b for a, b in ((tails, heads), (heads, tails))
    )
    added = both & ~np.isin(back, there[both])
    runs = ways != BACKWARD, added | (ways == BACKWARD)
    turns = [
        v for v in table.cells(places[0]).astype(str).unique() if as_text(v).lower() in TAKING_TURNS
    ]
    doubt = f"Edges marked {listed(turns)} were taken as two-way. If not, write yes or -1 there."
    arcs = _arcs(names[0], tails, heads, runs, (lengths, lengths), doubt if turns else None)
    assert arcs.by_row is not None
    arcs.by_row[1, both & ~added] = -1
    return arcs


def _arcs(
    column: Hashable,
    tails: Indices,
    heads: Indices,
    runs: tuple[Flags, Flags],
    lengths: tuple[Floats | None, Floats | None],
    doubt: str | None = None,
) -> Ways:
    (forward, backward), (there, back) = runs, lengths
    return Ways(
        str(column),
        np.concatenate([tails[forward], heads[backward]]),
        np.concatenate([heads[forward], tails[backward]]),
        None if there is None or back is None else np.concatenate([there[forward], back[backward]]),
        doubt=doubt,
        by_row=np.where(runs, 1.0 if there is None or back is None else (there, back), np.inf),
    )


def _distinct(cells: pd.Series) -> tuple[NDArray[np.intp], list[str]]:
    """Each row's place among the column's different values, and those as text."""
    texts = cells.map(as_text) if cells.dtype == object else cells  # A list cannot be hashed.
    codes, values = pd.factorize(texts, use_na_sentinel=False)
    return codes, [as_text(value) for value in values]


def _speaks(key: str, cells: pd.Series) -> bool:
    """`Type` may be a kind of road, and GMNS files often leave `directed` empty."""
    words = {value.lower() for value in _distinct(cells)[1]}
    return not words.isdisjoint(_TYPE) if key == "type" else key.endswith("oneway") or words != {""}


def _ways_in(table: Rows, place: int) -> NDArray[np.int8]:
    name = (table.names or [])[place]
    codes, values = _distinct(table.cells(place))
    words = [value.lower().replace("−", "-").removesuffix(".0") for value in values]
    meanings = MEANINGS[plain(name)]
    if meanings is _ONE_WAY and "b" in words:
        meanings = _GEOFABRIK
    elif meanings is _ONE_WAY and {"T", "F"} & set(values):
        meanings = {word: way for word, way in meanings.items() if word not in "tf" or not word}
    ways: NDArray[np.int8] = np.array([meanings.get(word, 0) for word in words], np.int8)[codes]
    if not ways.all():
        row = int(ways.argmin())
        use = "Directed or Undirected" if meanings is _TYPE else "yes or no"
        use += ", or -1 for one-way from the target" if MEANINGS[plain(name)] is _ONE_WAY else ""
        raise InputError(
            f"On {table.where(row)}, {quoted(values[codes[row]])} in the column {quoted(name)} "
            f"does not say which way the edge runs. Write {use}; or pass direction='ignore' "
            "(--direction ignore)."
        )
    return ways
