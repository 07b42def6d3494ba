"""What `faom median` prints and saves."""

import json
from argparse import Namespace
from collections.abc import Hashable

import pandas as pd

from faom.errors import quoted
from faom.model.graph import Graph
from faom.model.naming import plain
from faom.model.problem import Problem, oriented
from faom.proof.prove import Proof
from faom.reading.unpack import display_name
from faom.runtime.text import printable

MOST_TIES_SHOWN = 10


def reading(graph: Graph, problem: Problem, arguments: Namespace) -> str:
    """How the file was understood."""
    source = graph._input
    ends = f"; ends in {' and '.join(map(quoted, source.ends_names))}" if source.ends_names else ""
    length = "hops: every edge counts 1"
    if source.length_name is not None:
        length = f"{source.length_name} (larger means farther)"
    kind = "edge" if problem.undirected else "one-way edge"
    weights = "1 for every node"
    if arguments.node_weights:
        carrying = _count(problem.n_weighted, "node")
        weights = f"{arguments.node_weights}: {number(problem.total_weight)} in all, on {carrying}"
    facts = {
        "File": f"{display_name(arguments.file)} ({source.format_name}{ends})",
        "Graph": f"{_count(problem.arcs.n, 'node')}, {_count(problem.n_edges, kind)}",
        "Length": length,
        "Direction": _direction(graph, problem, arguments.direction),
        "Weights": weights,
    }
    if arguments.candidates or len(problem.sites) < problem.arcs.n:
        origin = f" in {arguments.candidates}" if arguments.candidates else ""
        facts["Candidates"] = (
            f"{_count(len(problem.sites), 'node')}{origin} reaching all the weight"
        )
    if omitted := _left_out(graph, problem, arguments.direction):
        facts["Left out"] = "; ".join(omitted)
    return _aligned(facts)


def other_name(graph: Graph, node: Hashable) -> str | None:
    """The name that a file gives a node which has to go by its id."""
    for attribute, values in graph._input.node_attributes.items():
        if plain(attribute) in ("name", "label"):
            name = values[graph.nodes.get_indexer(pd.Index([node]))[0]]
            if name and name != node:
                return f"The node {quoted(node)} has the {attribute} {quoted(name)}."
    return None


def as_text(problem: Problem, proof: Proof, top: int | None) -> str:
    """The answer, for people."""
    best = proof.result
    others = [str(node) for node in best.ties[1:]]
    more = f" and {len(others) - MOST_TIES_SHOWN:,} more" if len(others) > MOST_TIES_SHOWN else ""
    searches = _count(best.searches, "search", "searches")
    verdict = "yes" if best.proven else "no"
    if not best.proven and best.lower_bound:
        verdict += f": time ran out; no node costs less than {number(best.lower_bound)}"
    facts = {
        "Median": str(best.node),
        "Cost": f"{number(best.cost)} (the weighted sum of distances)",
        "Mean distance": number(best.cost / problem.total_weight, digits=6),
        "Ties": ", ".join(others[:MOST_TIES_SHOWN]) + more
        or ("none" if best.proven else "not known"),
        "Proven": f"{verdict} ({searches}, {best.seconds:.2f} s)",
    }
    text = f"\n{_aligned(facts)}"
    if top:
        rows = [("Rank", "Cost", "Mean distance", "Node")] + [
            (str(row.rank), number(row.cost), number(row.mean_distance, 6), printable(row.node))
            for row in as_table(problem, proof, top).itertuples()
        ]
        a, b, c = (max(len(row[column]) for row in rows) for column in range(3))
        text += "\n\n" + "\n".join(f"{r[0]:>{a}}  {r[1]:>{b}}  {r[2]:>{c}}  {r[3]}" for r in rows)
        text += "" if proof.complete else "\nThese are the best found in time; there may be better."
    return text


def as_json(problem: Problem, proof: Proof, top: int | None) -> str:
    """The answer, for programs."""
    best = proof.result
    answer = {
        "node": str(best.node),
        "ties": [str(node) for node in best.ties],
        "cost": best.cost,
        "mean_distance": best.cost / problem.total_weight,
        "lower_bound": best.lower_bound,
        "proven": best.proven,
        "nodes": problem.arcs.n,
        "edges": problem.n_edges,
        "searches": best.searches,
        "seconds": best.seconds,
    }
    if top:
        answer["top"] = [{"node": str(node), "cost": cost} for node, cost in proof.ranking]
        answer["top_proven"] = proof.complete
    return json.dumps(answer)


def as_table(problem: Problem, proof: Proof, top: int | None) -> pd.DataFrame:
    """The best nodes, or without `top` the median and its ties."""
    best = proof.result
    ranking: list[tuple[Hashable, float]] = (
        proof.ranking if top else [(v, best.cost) for v in best.ties]
    )
    table = pd.DataFrame([(str(node), cost) for node, cost in ranking], columns=["node", "cost"])
    table["mean_distance"] = table["cost"] / problem.total_weight
    table["rank"] = table.index + 1
    table["proven"] = proof.complete if top else best.proven
    return table


def number(value: float, digits: int = 12) -> str:
    """A number without separators that another country would read differently."""
    return f"{value:.{digits}g}"


def _count(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def _aligned(facts: dict[str, str]) -> str:
    return "\n".join(f"{name + ':':15}{printable(fact)}" for name, fact in facts.items())


def _direction(graph: Graph, problem: Problem, direction: str | None) -> str:
    if not problem.undirected:
        return "out, from the median to all" if direction == "out" else "in, from all to the median"
    if graph._input.directed is None and direction is None:
        return "undirected (for one-way edges, pass --direction out or in)"
    if direction == "ignore":
        return "ignored: every edge is two-way"
    return (
        "undirected" if graph._input.directed is False else "undirected: every arc has its reverse"
    )


def _left_out(graph: Graph, problem: Problem, direction: str | None) -> list[str]:
    whole, backward = oriented(graph, direction)
    distinct = len(whole.heads) // (2 if whole is backward else 1)
    repeats = graph._listed - graph._loops - distinct
    dropped = len(graph.nodes) - problem.arcs.n
    counts = {
        _count(graph._loops, "self-loop"): graph._loops,
        f"{_count(repeats, 'edge')} between nodes already joined (the shortest counts)": repeats,
        f"{_count(dropped, 'node')} outside the largest component": dropped,
    }
    return [words for words, count in counts.items() if count]
