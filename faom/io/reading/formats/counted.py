"""What the formats share that number their nodes 1 to n and give an edge one value at most."""

import re
from collections.abc import Callable
from typing import Any

from faom.advice import option, switch
from faom.core.runtime.arrays import Floats
from faom.io.columns.lengths import ANY_LENGTH, OWN_VALUE
from faom.io.columns.table import EdgeTable, Ends, KnownBy, Lengths
from faom.io.options.reading import ReadOptions
from faom.io.reading.numbering import counted_labels, counted_nodes
from faom.io.reading.numbers import parse_amounts


def counts_in(words: list[str]) -> list[int] | None:
    """`words` as whole numbers, if they all are."""
    whole = all(re.fullmatch("[0-9]{1,30}", word) for word in words)
    return [int(word) for word in words] if whole else None


def counted_ends(n: int, tails: Any, heads: Any, line_of: Callable[[int], int]) -> Ends:
    """Edges from two PyArrow columns of the numbers 1 to n."""
    return Ends(counted_labels(n), *(counted_nodes(end, n, line_of) for end in (tails, heads)))


def valued_table(
    ends: Ends,
    directed: bool | None,
    values: Any,
    line_of: Callable[[int], int],
    options: ReadOptions,
    kept: Any = slice(None),
) -> EdgeTable:
    """The `kept` edges. `values` is a PyArrow column with one for every edge, or None."""

    def read() -> Floats:
        cure = f"Each length must be a number ≥ 0: correct it, or count hops ({switch('hops')})."
        lengths: Floats = parse_amounts(values, "length", line_of, cure, options.decimal)[kept]
        return lengths

    # The value has no name, so any name for a length will do, as will its usual position.
    own = None if values is None else Lengths(OWN_VALUE, read, None, (*ANY_LENGTH, "3"))
    ends = Ends(ends.labels, ends.tails[kept], ends.heads[kept])
    return EdgeTable(ends, directed, own_lengths=own, known_by=KnownBy.NOTHING)


def unused_weights_note() -> str:
    """For a file that gives its nodes the attribute `weight`."""
    return f"The file has node weights. They count only with {option('node_weights', 'weight')}."
