"""Doubts that depend on the question as well as on the graph."""

from collections.abc import Iterator

from faom.errors import quoted
from faom.model.graph import Graph
from faom.model.network import Network
from faom.model.notes import Doubt

OUT_OR_IN = "direction='out' or 'in' (--direction out or in)"


def question_doubts(graph: Graph, network: Network, direction: str | None) -> list[str]:
    """What the user should check."""
    return [
        *map(Doubt, _about_direction(graph, direction)),
        *map(Doubt, _about_size(graph, network)),
    ]


def doubts_about_sites(graph: Graph, direction: str | None) -> list[str]:
    """For several sites with no candidates named. A single site must reach everyone anyway."""
    note = (
        "The table leads from some nodes to others, and those on both sides may become sites. "
        "To choose from one side, name the candidates (--candidates)."
    )
    return [Doubt(note)] if direction in ("out", "in") and graph.two_sided else []


def _about_direction(graph: Graph, direction: str | None) -> Iterator[str]:
    origin, ways = graph.origin, graph.origin.ways
    if direction in ("out", "in"):
        if ways and ways.doubt:
            yield ways.doubt
        if origin.unread_ways:
            yield (
                f"The graph is undirected, so {quoted(origin.unread_ways)} cannot say which way an "
                "edge runs, and is not read. Use a directed graph, or an edge table."
            )
    elif direction is None and ways and (ways.fault or not graph.same_both_ways):
        yield (
            f"Every edge was taken as two-way, although {quoted(ways.column)} says otherwise. To "
            f"follow it, pass {OUT_OR_IN}; to keep this, direction='ignore'."
        )
    elif direction is None and origin.length_name and graph.two_sided:
        yield (
            "No node is both a source and a target, as in a table of distances from sites to "
            "customers, yet a route may pass through a target to another source. To take the rows "
            "as they stand, pass direction='out' (--direction out) and weights for the targets; "
            "to keep this, direction='ignore'."
        )


def _about_size(graph: Graph, network: Network) -> Iterator[str]:
    if 2 * len(network.labels) < len(graph.nodes):
        one_way = "" if network.two_way and len(network.labels) > 1 else ", or the direction"
        yield (
            f"The largest component has only {len(network.labels):,} of the {len(graph.nodes):,} "
            f"nodes, so the answer leaves out most of the graph. Check the ends' columns{one_way}."
        )
