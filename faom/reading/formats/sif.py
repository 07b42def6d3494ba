"""Cytoscape's SIF: a node, a kind of interaction, and the nodes that it has that with."""

import numpy as np
import pyarrow as pa

from faom.errors import quoted
from faom.model.edges import EdgeList
from faom.reading.faults import Fault
from faom.reading.formats.counted import use_values
from faom.reading.labels import text_index
from faom.reading.options import Options


def read_sif(text: bytes, options: Options, notes: list[str]) -> EdgeList:
    """Like a table, it is undirected unless a direction is asked for."""
    # If there is any tab, names may hold spaces.
    delimiter = "\t" if b"\t" in text else None
    number: dict[str, int] = {}
    ends: list[int] = []
    for line, content in enumerate(text.decode().split("\n"), 1):
        names = [name.strip() for name in content.strip().split(delimiter)]
        if not any(names) or (options.comments and names[0].split()[:1] == ["#"]):
            continue
        if len(names) == 2 or not all(names):
            raise Fault(
                f"expected a node, an interaction and its targets, not {quoted(content)}. "
                "Correct it, or pass --format table.",
                line,
            )
        source = number.setdefault(names[0], len(number))
        for target in names[2:]:
            ends += source, number.setdefault(target, len(number))
    tails, heads = np.array(ends, np.uint32).reshape(-1, 2).T.copy()
    edges = EdgeList(text_index(pa.array(list(number), pa.string())), tails, heads, None)
    use_values(edges, None, lambda _: 0, options)
    return edges
