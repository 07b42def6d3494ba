"""From a caller's arguments to a problem: the one way in for every public function."""

import logging
import time
import warnings
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np

from faom.errors import InputError, ReadingWarning
from faom.model.graph import Graph, as_graph
from faom.model.network import Network, network_of
from faom.model.node_file import NodeFile
from faom.model.nodes import node_weights, positions
from faom.model.notes import Doubt, warn
from faom.model.problem import Problem, pose, pose_for_several
from faom.model.question_doubts import doubts_about_sites, question_doubts
from faom.model.scene import Scene
from faom.output.places import scene_of
from faom.output.question import as_understood, weight_left_out
from faom.result import Answer, Plan, Result
from faom.runtime.arrays import Indices, indices_of

Nodes = Iterable[Hashable] | PathLike[str] | NodeFile
# At INFO, these say each note as it arises, and then how the whole question was understood.
NOTES, UNDERSTOOD = logging.getLogger("faom.notes"), logging.getLogger("faom.question")


@dataclass(frozen=True, eq=False)
class Question:
    """A problem, the graph that it is on, and the seconds that its node files took to read."""

    graph: Graph
    problem: Problem
    existing: Indices
    notes: tuple[str, ...]
    reading_seconds: float


def ask(
    G: Any,
    length: Hashable,
    node_weight: Any,
    candidates: Nodes | None,
    direction: str | None,
    largest_component: bool,
    several: bool = False,
    existing: Nodes | None = None,
) -> Question:
    """Convert, read and check what the public functions take, for one site or `several`."""
    graph, notes = as_graph(G, length), list[str]()
    started = time.perf_counter()
    weights = _weights(graph, node_weight, notes)
    sites = _nodes(graph, candidates, "candidates", notes)
    there = _nodes(graph, existing, "existing sites", notes)
    reading_seconds = time.perf_counter() - started
    _tell(notes)
    problem = (pose_for_several if several else pose)(
        graph, weights, sites, direction, largest_component
    )
    standing = _existing(graph, problem, there, notes)
    if weights is not None and len(problem.labels) < len(graph.nodes):
        given = node_weights(graph.nodes, graph.origin.node_attributes, weights)
        notes += _tell(weight_left_out(graph, problem, given))
    notes += _tell(question_doubts(graph, problem, direction))
    if several and candidates is None:
        notes += _tell(doubts_about_sites(graph, direction))
    if UNDERSTOOD.isEnabledFor(logging.INFO):
        sources = _source(node_weight), _source(candidates)
        UNDERSTOOD.info("%s", as_understood(graph, problem, direction, *sources, several))
    return Question(graph, problem, standing, (*graph.notes, *notes), reading_seconds)


def ask_network(G: Any, length: Hashable, direction: str | None) -> Network:
    """As `ask`, for distances alone, which need no weights and may be infinite."""
    graph = as_graph(G, length)
    network = network_of(graph, direction, largest_component=False)
    _tell(question_doubts(graph, network, direction))
    return network


def scene_for(G: Any, best: Answer) -> Scene | None:
    """Where the things in `best` lie, if that is known and needed."""
    if isinstance(best, Sequence) and best and all(isinstance(plan, Plan) for plan in best):
        return None
    if not isinstance(best, Result | Plan):
        raise InputError(
            f"Expected a result of faom.median or faom.p_median, not a {type(best).__name__}."
        )
    with warnings.catch_warnings(action="ignore", category=ReadingWarning):  # Said already.
        return scene_of(as_graph(G, None))


def _weights(graph: Graph, given: Any, notes: list[str]) -> Any:
    if file := NodeFile.of(given):
        # The readers take long to import, and most calls need none.
        from faom.reading.tables.nodes import read_node_weights

        return read_node_weights(file, graph.nodes, notes)
    return given


def _nodes(graph: Graph, given: Any, role: str, notes: list[str]) -> Any:
    if file := NodeFile.of(given):
        from faom.reading.tables.nodes import read_nodes

        return read_nodes(file, graph.nodes, role, notes)
    return given


def _existing(graph: Graph, problem: Problem, given: Any, notes: list[str]) -> Indices:
    """The existing sites as the problem numbers them, in input order."""
    if given is None:
        return np.empty(0, np.uint32)
    named = np.zeros(len(graph.nodes), np.bool_)
    named[positions(graph.nodes, given, "existing")] = True
    kept = indices_of(named[problem.kept])
    if lost := int(named.sum()) - len(kept):
        notes += _tell(
            [Doubt(f"{lost:,} existing site(s) outside the largest component are left out.")]
        )
    return kept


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
