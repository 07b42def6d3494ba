"""From a caller's arguments to a problem: the one way in for every public function."""

import logging
import time
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from os import PathLike
from typing import Any

from faom.model.graph import Graph, as_graph
from faom.model.network import Network, network_of
from faom.model.node_file import NodeFile
from faom.model.nodes import node_weights
from faom.model.notes import warn
from faom.model.problem import Problem, pose
from faom.model.question_doubts import question_doubts
from faom.output.question import as_understood, weight_left_out

Nodes = Iterable[Hashable] | PathLike[str] | NodeFile
# At INFO, these say each note as it arises, and then how the whole question was understood.
NOTES, UNDERSTOOD = logging.getLogger("faom.notes"), logging.getLogger("faom.question")


@dataclass(frozen=True, eq=False)
class Question:
    """A problem, the graph that it is on, and the seconds that its node files took to read."""

    graph: Graph
    problem: Problem
    notes: tuple[str, ...]
    reading_seconds: float


def ask(
    G: Any,
    length: Hashable,
    node_weight: Any,
    candidates: Nodes | None,
    direction: str | None,
    largest_component: bool,
) -> Question:
    """Convert, read and check what the public functions take."""
    graph, notes = as_graph(G, length), list[str]()
    started = time.perf_counter()
    weights, sites = _read_node_files(graph, node_weight, candidates, notes)
    reading_seconds = time.perf_counter() - started
    _tell(notes)
    problem = pose(graph, weights, sites, direction, largest_component)
    if weights is not None and len(problem.labels) < len(graph.nodes):
        given = node_weights(graph.nodes, graph.origin.node_attributes, weights)
        notes += _tell(weight_left_out(graph, problem, given))
    notes += _tell(question_doubts(graph, problem, direction))
    if UNDERSTOOD.isEnabledFor(logging.INFO):
        sources = _source(node_weight), _source(candidates)
        UNDERSTOOD.info("%s", as_understood(graph, problem, direction, *sources))
    return Question(graph, problem, (*graph.notes, *notes), reading_seconds)


def ask_network(G: Any, length: Hashable, direction: str | None) -> Network:
    """As `ask`, for distances alone, which need no weights and may be infinite."""
    graph = as_graph(G, length)
    network = network_of(graph, direction, largest_component=False)
    _tell(question_doubts(graph, network, direction))
    return network


def _read_node_files(
    graph: Graph, node_weight: Any, candidates: Any, notes: list[str]
) -> tuple[Any, Any]:
    weights_file, candidates_file = NodeFile.of(node_weight), NodeFile.of(candidates)
    if weights_file or candidates_file:
        # The readers take long to import, and most calls need none.
        from faom.reading.tables.nodes import read_candidates, read_node_weights

        if weights_file:
            node_weight = read_node_weights(weights_file, graph.nodes, notes)
        if candidates_file:
            candidates = read_candidates(candidates_file, graph.nodes, notes)
    return node_weight, candidates


def _source(given: Any) -> str | None:
    """What to call an argument in the description."""
    if file := NodeFile.of(given):
        return str(file.path)
    return given if isinstance(given, str | None) else "the list given"


def _tell(notes: list[str]) -> list[str]:
    for note in notes:
        NOTES.info("%s", note)
    warn(notes)
    return notes
