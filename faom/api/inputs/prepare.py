"""From a caller's arguments to a problem: the one way in for every public function."""

from __future__ import annotations

import logging
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from faom.advice import in_python, option
from faom.api.graph import as_graph
from faom.api.inputs.assumptions import note_assumptions, note_small_parts
from faom.api.inputs.believable import about_a_huge_length, about_missing_routes, about_the_answer
from faom.api.inputs.node_names import by_id_or_name
from faom.api.inputs.pair_warnings import both_sides_warning
from faom.api.inputs.places import places_of
from faom.core.model.base_graph import BaseGraph
from faom.core.model.network import Network, network_of
from faom.core.model.node_sets import node_weights, positions
from faom.core.model.notes import add_note, assume, collecting_notes, warn
from faom.core.model.problem import (
    Problem,
    build_p_median_problem,
    candidates_side,
    reaching_everyone,
    with_candidates_reaching_all,
)
from faom.core.model.unreachable import naming_the_cure
from faom.core.runtime import clock
from faom.core.runtime.arrays import Indices, indices_of
from faom.core.runtime.checks import non_negative
from faom.core.values.names import find_name
from faom.errors import InputError, listed
from faom.io.columns.interpret import interpret
from faom.io.options.axes import NO_AXES, Axes
from faom.io.options.node_file import NodeFile, paths_among
from faom.io.options.reading import DRIVE, ReadOptions
from faom.io.output.description import describe_question
from faom.io.output.words import number
from faom.io.reading.geo_objects import is_geo_object, is_points
from faom.io.reading.matrices import with_weights_from
from faom.result import Context, Plan, Result
from faom.solvers.costs.distance_table import Places

if TYPE_CHECKING:
    from faom.io.geo.placing import Placed

Nodes = Iterable[Hashable] | PathLike[str] | NodeFile
MAX_SNAP = 1000
# Of many nodes that tie, only the first are shown.
MOST_DESCRIBED = 50
# At INFO, these say each note as it arises, and then how the whole question was understood.
NOTES, UNDERSTOOD = logging.getLogger("faom.notes"), logging.getLogger("faom.question")


@dataclass(frozen=True)
class Arguments:
    """The arguments that the public functions share. `faom.median` describes each."""

    length: Hashable
    node_weight: Any
    direction: str | None
    largest_component: bool
    candidates: Any = None
    demand: Any = None
    id_column: Hashable = None
    max_snap: float = MAX_SNAP
    existing: Any = None
    skip_far: bool = False
    x: Hashable = None
    y: Hashable = None
    points_crs: object = None


@dataclass(frozen=True, eq=False)
class Inputs:
    """A problem, the graph that it is on, and the seconds that its files and points took."""

    graph: BaseGraph
    problem: Problem
    existing: Indices
    placed: Placed | None
    notes: tuple[str, ...]
    reading_seconds: float
    context: Context

    def result(self, found: Result) -> Result:
        """Add the notes and sizes to a solver's result, and give its nodes the caller's names."""
        best = replace(
            found,
            length=self.graph.metadata.length_name,
            notes=self._notes(found.cost, 1, len(found.ties), self._tied_distance(found)),
            context=self._context([*found.ties[:MOST_DESCRIBED], *dict(found.ranking)]),
            nodes=len(self.problem.labels),
            edges=self.problem.n_edges,
            total_weight=self.problem.total_weight,
        )
        return self.placed.named(best) if self.placed else best

    def plan(self, found: Plan) -> Plan:
        """Add the notes to a solver's plan, and give its nodes the caller's names."""
        length = self.graph.metadata.length_name
        context = self._context([*found.sites, *found.existing])
        farthest = float(found.assignment["distance"].max())
        sites = len(found.sites) + len(found.existing)
        notes = self._notes(cost=farthest, sites=sites, ties=1, farthest=farthest)
        plan = replace(found, length=length, notes=notes, context=context)
        return self.placed.named_plan(plan) if self.placed else plan

    def _tied_distance(self, found: Result) -> float:
        """The most that a distance from the answer can be, if other nodes tie with it. Else 0."""
        if len(found.ties) < 2:
            return 0
        weights = self.problem.weights
        return found.cost / float(weights[weights > 0].min())

    def _notes(self, cost: float, sites: int, ties: int, farthest: float) -> tuple[str, ...]:
        with announcing() as notes:
            assume(*about_a_huge_length(self.problem, farthest))
            if not self.placed:  # Several points may well share a place.
                assume(*about_the_answer(self.graph, self.problem, cost, sites, ties))
        return *self.notes, *notes

    def _context(self, sites: list[Hashable]) -> Context:
        return replace(self.context, places=places_of(self.graph, self.placed, sites))


def prepare_inputs(G: Any, given: Arguments, several: bool = False) -> Inputs:
    """Convert, read and check what the public functions take, for one site or `several`."""
    graph = _with_weights_from_matrix(as_graph(G, given.length), given.node_weight)
    started = clock.now()
    if given.direction is None and graph.metadata.travel == DRIVE:
        given = replace(given, direction="in")
    direction, largest = given.direction, given.largest_component
    with announcing() as notes:
        placed, solved, (weights, sites, there) = _nodes_and_points(graph, given)
    reading_seconds = clock.now() - started
    with announcing() as more, naming_the_cure(graph.metadata.parts_hint):
        asked = build_p_median_problem(solved, weights, sites, direction, largest)
        problem = asked if several else with_candidates_reaching_all(asked)
        assume(*_about_candidates(solved, asked, None if several else problem))
        standing = _existing(solved, problem, there, direction)
        if weights is not None and len(problem.labels) < len(solved.nodes):
            _note_weight_left_out(solved, problem, weights)
        note_assumptions(graph, own := network_of(graph, direction, largest), direction)
        if weights is None:
            assume(*graph.metadata.weight_warnings)
        any_node = given.candidates is None and graph.metadata.may_be_pairs
        if several and any_node and direction in ("out", "in") and graph.two_sided:
            assume(both_sides_warning())
        if several and (placed or graph.edge_list.streets is not None):
            note_small_parts(problem, placed.snapped.names if placed else graph.nodes)
    if UNDERSTOOD.isEnabledFor(logging.INFO):
        weighed_by = given.node_weight if given.demand is None else given.demand
        roles = tuple(placed.snaps) if placed else ()
        sources = _source(weighed_by), _source(given.candidates)
        UNDERSTOOD.info(describe_question(graph, own, problem, direction, *sources, several, roles))
    weights_file = NodeFile.of(given.node_weight)
    files = paths_among(weights_file, given.candidates, given.existing, given.demand)
    context = Context((*graph.metadata.files, *files), graph.metadata.unit)
    every_note = *graph.notes, *notes, *more
    return Inputs(graph, problem, standing, placed, every_note, reading_seconds, context)


def prepare_cost_inputs(G: Any, nodes: Any, given: Arguments) -> tuple[Problem, Any, pd.Index]:
    """The problem, which of its nodes are asked about, and their names."""
    as_points = is_geo_object(nodes) or isinstance(nodes, pd.DataFrame | PathLike | NodeFile)
    inputs = prepare_inputs(G, replace(given, candidates=nodes) if as_points else given)
    labels, placed, shown = inputs.problem.labels, inputs.placed, inputs.problem.candidates
    if placed and "candidates" in placed.snaps:
        nodes = placed.labels("candidates")
    elif placed and nodes is None:
        nodes = labels[labels.isin(placed.snapped.on_street.table.index)]
    elif nodes is None:
        return inputs.problem, np.arange(len(labels), dtype=np.uint32), labels.copy()
    elif as_points:
        nodes = labels[shown]
    role = "nodes, within the largest component," if given.largest_component else "nodes"
    shown = positions(labels, nodes, role)
    if placed:
        named = positions(placed.snapped.graph.nodes, nodes, role)
        return inputs.problem, shown, placed.snapped.names[named]
    return inputs.problem, shown, labels[shown]


def prepare_closeness_inputs(
    G: Any, nodes: Any, length: Hashable, direction: str | None
) -> tuple[Network, Indices]:
    """The network, and which of its nodes are asked about."""
    graph = as_graph(G, length)
    centroids = graph.edge_list.centroids
    if centroids and centroids.closed.all():
        cure = "faom.costs" if in_python() else f"faom median with {option('top')}"
        raise InputError(
            "Closeness is for a graph of edges, and this is a table of distances. For each "
            f"place's sum of distances, use {cure}."
        )
    if is_geo_object(nodes):
        raise InputError("Closeness is for nodes. For the costs of points, use faom.costs.")
    if direction is None and graph.metadata.travel == DRIVE:
        direction = "in"
    with announcing():
        network = network_of(graph, direction, False)
        note_assumptions(graph, network, direction)
        nodes = _nodes(graph, NodeFile.of(nodes) or nodes, "nodes")
    if nodes is None:
        return network, np.arange(len(network.labels), dtype=np.uint32)
    return network, positions(network.labels, nodes, "nodes")


def prepare_distance_inputs(
    G: Any, sources: Any, targets: Any, given: Arguments
) -> tuple[Network, Places, Places, tuple[Path, ...]]:
    """The network, the two sides of a table of distances, and the files that were read."""
    graph, direction = as_graph(G, given.length), given.direction
    if direction is None and graph.metadata.travel == DRIVE:
        given = replace(given, direction=(direction := "out"))
    with announcing():
        sides = {"origins": sources, "destinations": targets}
        placed, named = _placed(graph, given, {}, sides)
        solved = placed.snapped.graph if placed else graph
        network = network_of(solved, direction, given.largest_component)
        note_assumptions(graph, network_of(graph, direction, given.largest_component), direction)

    def side(role: str, argument: str) -> Places:
        labels, nodes = network.labels, named[role]
        if nodes is None:
            chosen = indices_of(labels.isin(graph.nodes) if placed else np.ones(len(labels), bool))
        else:
            chosen = positions(labels, nodes, argument)
        return Places(
            chosen, placed.snapped.names[network.kept][chosen] if placed else labels[chosen]
        )

    files = *graph.metadata.files, *paths_among(NodeFile.of(sources), NodeFile.of(targets))
    return network, side("origins", "sources"), side("destinations", "targets"), files


def _about_candidates(graph: BaseGraph, asked: Problem, single: Problem | None) -> Iterator[str]:
    """`single` is the problem for one site. Among several, a dead end takes one for itself."""
    if single:
        yield from about_missing_routes(graph, asked, len(single.candidates))
    elif not (asked.undirected or asked.connected or graph.edge_list.centroids):
        left = int(reaching_everyone(asked).sum())
        if left:  # Otherwise the graph is in parts, and several sites are meant to serve them.
            yield from about_missing_routes(graph, asked, left)


def _placed(
    graph: BaseGraph, given: Arguments, points: dict[str, Any], either: dict[str, Any]
) -> tuple[Placed | None, dict[str, Any]]:
    """Join the `points`, and those roles of `either` that are points, to the streets.

    It also returns each role's nodes, or None for one that was not given.
    """
    max_snap = non_negative("max_snap", given.max_snap)
    axes, nodes = Axes(given.x, given.y, given.points_crs), dict[str, Any]()
    sure = bool(points) or given.id_column is not None or axes != NO_AXES
    for role, own in either.items():
        own, as_points = is_points(NodeFile.of(own) or own, graph, sure, axes)
        if as_points:
            points = points | {role: own}
        else:
            nodes[role] = _nodes(graph, own, role)
    if not points:
        if axes != NO_AXES:
            raise InputError(
                f"{option('x')}, {option('y')} and {option('points_crs')} describe points, and "
                "none were given."
            )
        return None, nodes
    from faom.io.geo.placing import Points, place
    from faom.io.reading.layers.sources import points_in

    how = Points(
        points, points_in, given.node_weight, given.id_column, max_snap, given.skip_far, axes
    )
    placed = place(graph, how, given.direction, given.largest_component)
    return placed, nodes | {role: placed.labels(role) for role in points}


def _nodes_and_points(
    graph: BaseGraph, given: Arguments
) -> tuple[Placed | None, BaseGraph, tuple[Any, Any, Any]]:
    """The graph to solve, and on it the weights, the candidates and the existing sites."""
    demand = NodeFile(given.demand) if isinstance(given.demand, str) else given.demand
    points = {} if demand is None else {"demand": NodeFile.of(demand) or demand}
    weights = None if points else _weights(graph, given.node_weight)
    sites = {"candidates": given.candidates, "existing": given.existing}
    placed, nodes = _placed(graph, given, points, sites)
    if not placed:
        return None, graph, (weights, nodes["candidates"], nodes["existing"])
    solved, weights_placed = placed.snapped.graph, placed.weights
    if weights_placed is None:
        weights_placed = np.zeros(len(solved.nodes))
        weights_placed[: len(graph.nodes)] = node_weights(
            graph.nodes, graph.metadata.node_attributes, weights
        )
    if nodes["candidates"] is None:
        nodes["candidates"] = placed.snapped.on_street.table.index
    return placed, solved, (weights_placed, nodes["candidates"], nodes["existing"])


def _with_weights_from_matrix(graph: BaseGraph, name: Any) -> BaseGraph:
    """If the weights are a row or column of a matrix, that is no place."""
    metadata = graph.metadata
    if metadata.matrix is None or not isinstance(name, str):
        return graph
    if (found := find_name(name, metadata.weight_names())) in (None, *metadata.node_attributes):
        return graph
    with collecting_notes():  # They were made when it was first read.
        table = with_weights_from(metadata.matrix, found)
        table = table.with_metadata(file_name=metadata.file_name, files=metadata.files)
        edges = interpret(table, ReadOptions(length=metadata.length_name, format="matrix"))
    return BaseGraph(edges, graph.notes)


def _weights(graph: BaseGraph, given: Any) -> Any:
    if is_geo_object(given):
        raise InputError(
            "node_weight weighs nodes. Pass points as demand, and their column's name here."
        )
    if file := NodeFile.of(given):
        from faom.io.reading.tables.node_files import read_node_weights, unpacked

        return by_id_or_name(graph, partial(read_node_weights, file, unpacked(file)))
    if isinstance(given, Mapping | pd.Series):
        return by_id_or_name(graph, lambda labels: node_weights(labels, {}, given))
    return given


def _nodes(graph: BaseGraph, given: Any, role: str) -> Any:
    if isinstance(given, NodeFile):
        from faom.io.reading.tables.node_files import read_nodes, unpacked

        what = "existing sites" if role == "existing" else role
        return graph.nodes[by_id_or_name(graph, partial(read_nodes, given, unpacked(given), what))]
    return given


def _existing(graph: BaseGraph, problem: Problem, given: Any, direction: str | None) -> Indices:
    """The existing sites as the problem numbers them, in input order."""
    if given is None:
        return np.empty(0, np.uint32)
    named = np.zeros(len(graph.nodes), np.bool_)
    named[positions(graph.nodes, given, "existing")] = True
    if (side := candidates_side(graph, direction)) is not None and (named & ~side).any():
        raise InputError(
            "The table gives no distances from the existing site(s) "
            f"{listed(graph.nodes[named & ~side], 5)} "
            "to those served. Add them on the sites' side, or check the direction."
        )
    kept = indices_of(named[problem.kept])
    if lost := int(named.sum()) - len(kept):
        assume(f"{lost:,} existing site(s) outside the largest component are left out.")
    return kept


def _source(given: Any) -> str | None:
    """What to call an argument in the description."""
    if file := NodeFile.of(given):
        return str(file.path)
    return given if isinstance(given, str | None) else "the list given"


def _note_weight_left_out(graph: BaseGraph, problem: Problem, given: Any) -> None:
    weights = node_weights(graph.nodes, graph.metadata.node_attributes, given)
    if lost := weights[~graph.nodes.isin(problem.labels)].sum():
        whole = f"A weight of {number(lost)}, of {number(weights.sum())} in all,"
        add_note(f"{whole} lies outside the largest component and is left out.")


@contextmanager
def announcing() -> Iterator[list[str]]:
    """Collect notes, and then log them and warn of the assumptions among them."""
    with collecting_notes() as notes:
        yield notes
    for note in notes:
        NOTES.info(note)
    warn(notes)
