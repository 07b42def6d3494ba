"""What the formats share that number their nodes 1 to n and give an edge one value at most."""

import re
from collections.abc import Callable
from typing import Any

from faom.errors import quoted
from faom.model.edges import OWN_VALUE, EdgeList
from faom.model.naming import AUTO, LENGTH_LIKE, plain
from faom.reading.faults import Fault
from faom.reading.labels import counted_labels, counted_nodes
from faom.reading.numbers import parse_amounts
from faom.reading.options import Options

VALUE_CURE = "Each length must be a number ≥ 0: correct it, or count hops (--hops)."
UNUSED_WEIGHTS = "The file has node weights. They count only with --node-weights weight."


def counts_in(words: list[str]) -> list[int] | None:
    """`words` as whole numbers, if they all are."""
    return (
        [int(word) for word in words]
        if all(re.fullmatch("[0-9]{1,30}", w) for w in words)
        else None
    )


def counted_edges(
    n: int, tails: Any, heads: Any, directed: bool | None, line_of: Callable[[int], int]
) -> EdgeList:
    """Edges from two PyArrow columns of the numbers 1 to n."""
    ends = counted_nodes(tails, n, line_of), counted_nodes(heads, n, line_of)
    return EdgeList(counted_labels(n), *ends, directed)


def use_values(
    edges: EdgeList, values: Any, line_of: Callable[[int], int], options: Options
) -> None:
    """Take the format's own edge values, if it has any, as lengths, unless hops were asked for."""
    if options.length is None or (values is None and options.length == AUTO):
        return
    # The value has no name, so any name for a length will do, as will its usual position.
    if values is None or plain(options.length) not in (AUTO, "length", "3", *LENGTH_LIKE):
        has = "no values" if values is None else "one unnamed value each"
        raise Fault(
            f"there is no {quoted(options.length)}: its edges have {has}. Leave out --length."
        )
    edges.lengths = parse_amounts(values, "length", line_of, VALUE_CURE, options.decimal)
    edges.length_name = OWN_VALUE
