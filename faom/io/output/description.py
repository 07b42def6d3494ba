"""How a graph and a question about it were understood."""

from collections.abc import Collection

from faom.advice import choice, in_python
from faom.core.model.base_graph import BaseGraph
from faom.core.model.edges import Metadata
from faom.core.model.network import Network
from faom.core.model.problem import Problem
from faom.errors import quoted
from faom.io.output.words import aligned, counted, weight


def describe_question(
    graph: BaseGraph,
    own: Network,
    problem: Problem,
    direction: str | None,
    weights_from: str | None,
    candidates_from: str | None,
    several: bool,
    roles: Collection[str],
) -> str:
    """A few aligned lines, for a user to check.

    `roles` are those that points were given for. `own` is the network without those points.
    """
    metadata, facts = graph.metadata, {}
    on_streets = bool(roles) or graph.edge_list.streets is not None
    node, edge = ("junction", "street segment") if on_streets else ("node", "edge")
    if metadata.file_name is not None:
        ends = " and ".join(map(quoted, metadata.end_names or ()))
        facts["File"] = (
            f"{metadata.file_name} ({metadata.format_name}{ends and f'; ends in {ends}'})"
        )
    kind = edge if own.two_way else f"one-way {edge}"
    facts["Graph"] = f"{counted(len(own.labels), node)}, {counted(own.n_edges, kind)}"
    facts["Length"] = f"hops: every {edge} counts 1"
    if metadata.length_name is not None:
        facts["Length"] = f"{metadata.length_name} ({_meaning(metadata)})"
    facts["Direction"] = _direction(graph, problem, direction, "sites" if several else "median")
    if centroids := graph.edge_list.centroids:
        facts["Paths"] = f"pass through none of {counted(int(centroids.closed.sum()), node)}"
    carrying = counted(problem.n_weighted, "point" if "demand" in roles else node)
    every = problem.n_weighted == len(own.labels)
    facts["Weights"] = f"1 for {f'every {node}' if every else carrying}"
    if weights_from:
        facts["Weights"] = f"{weights_from}: {weight(problem.total_weight)} in all, on {carrying}"
    if candidates_from or len(problem.candidates) < len(problem.labels):
        where = " on the streets" if roles else ""
        if candidates_from:
            where = f" in {candidates_from}"
        reaching = "" if several else " reaching all the weight"
        places = counted(len(problem.candidates), "place" if roles else node)
        facts["Candidates"] = f"{places}{where}{reaching}"
    loops, repeats = (0, 0) if on_streets else graph.dropped_edges(direction)
    dropped = len(graph.nodes) - len(own.labels)
    omitted = {
        f"{counted(loops, edge)} from a node to itself": loops,
        f"{counted(repeats, edge)} between nodes already joined (the shortest counts)": repeats,
        f"{counted(dropped, node)} cut off from the rest": dropped,
    }
    if any(omitted.values()):
        facts["Left out"] = "; ".join(words for words, count in omitted.items() if count)
    return aligned(facts)


def _meaning(metadata: Metadata) -> str:
    if metadata.from_strengths:
        return "one over each strength"
    return f"in {metadata.unit}" if metadata.unit else "larger means farther"


def _direction(graph: BaseGraph, problem: Problem, direction: str | None, whom: str) -> str:
    if not problem.two_way:
        return (
            f"out, from the {whom} to all" if direction == "out" else f"in, from all to the {whom}"
        )
    if graph.metadata.travel:
        return "every street is two-way"
    if graph.edge_list.directed is None and direction is None:
        other = "'in'" if in_python() else "in"
        return f"undirected (for one-way edges, pass {choice('direction', 'out')} or {other})"
    if direction == "ignore":
        return "ignored: every edge is two-way"
    if graph.edge_list.directed is False:
        return "undirected"
    return "undirected: every arc has its reverse"
