"""A question about points, as one about the nodes of a larger graph."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from faom.errors import InputError, quoted
from faom.model.courses import Courses
from faom.model.graph import Graph
from faom.model.naming import find_name
from faom.model.network import network_of
from faom.model.node_file import NodeFile
from faom.model.notes import Doubt
from faom.model.places import coordinates, straight_edges
from faom.model.scene import Scene, Spots
from faom.reading.faults import in_file
from faom.reading.streets.layout import Layout, layout_of
from faom.reading.streets.points import Locator, weights_of
from faom.reading.streets.roads import roads_of
from faom.reading.streets.snapping import Snapped, Snaps, snap, split
from faom.reading.streets.sources import points_in
from faom.reading.unpack import display_name
from faom.result import Plan, Result
from faom.runtime.arrays import Floats


@dataclass(frozen=True)
class Points:
    """Each role's points as they were given, and how to take them."""

    by_role: dict[str, Any]
    weight: Any
    id_column: Hashable
    max_snap: float


@dataclass(frozen=True, eq=False)
class Placed:
    """`weights` is by node, if there is demand."""

    snapped: Snapped
    snaps: dict[str, Snaps]
    weights: Floats | None
    scene: Scene

    def labels(self, role: str) -> pd.Index:
        """The nodes of a role's points."""
        return self.snapped.graph.nodes[self.snapped.nodes[role]]

    def names(self, labels: Any) -> list[Hashable]:
        """What the user calls these nodes."""
        return list(self.snapped.names[self._nodes(labels)].tolist())

    def named(self, best: Result) -> Result:
        """A result in the user's names."""
        ties, (nodes, costs) = self.names(best.ties), zip(*best.ranking, strict=True)
        ranking = tuple(zip(self.names(nodes), costs, strict=True))
        return replace(best, node=ties[0], ties=tuple(ties), ranking=ranking, scene=self.scene)

    def named_plan(self, plan: Plan) -> Plan:
        """As `named`. The assignment also tells the existing sites, and each point's snap."""
        served = plan.assignment
        table = served.assign(site=pd.Series(self.names(served["site"]), served.index))
        if plan.existing:
            table["existing"] = np.isin(self._nodes(served["site"]), self._nodes(plan.existing))
        if demand := self.snaps.get("demand"):
            table["snap"] = demand.distance[
                self._nodes(served.index) - self.snapped.nodes["demand"][0]
            ]
        table.index = pd.Index(self.names(served.index), name="node", tupleize_cols=False)
        sites, existing = tuple(self.names(plan.sites)), tuple(self.names(plan.existing))
        return replace(plan, sites=sites, existing=existing, assignment=table, scene=self.scene)

    def _nodes(self, labels: Any) -> Any:
        return self.snapped.graph.nodes.get_indexer(
            pd.Index(list(labels), dtype=object, tupleize_cols=False)
        )


def place(
    graph: Graph, points: Points, direction: str | None, largest_component: bool, notes: list[str]
) -> Placed:
    """With `largest_component`, points join the nearest street of that component."""
    if graph.origin.stops:
        raise InputError(
            "Points cannot join a table of distances, or a network with zones that paths may not "
            "pass through. Name its nodes instead."
        )
    layout, kept = _layout(graph), np.zeros(len(graph.nodes), np.bool_)
    kept[network_of(graph, direction, largest_component).kept] = True
    roads = roads_of(graph, layout, direction, kept)
    if lost := len(np.unique(roads.courses.edge_of_vertex()[np.isnan(roads.flat[:, 0])])):
        notes.append(Doubt(f"{lost:,} edge(s) have no known place, so no point joins them."))
    locator, snaps, weights, id_used = (
        Locator(layout.frame, roads.segments, points.max_snap),
        {},
        None,
        False,
    )
    for role, given in points.by_role.items():
        file = given if isinstance(given, NodeFile) else None
        with in_file(display_name(file.path) if file else role):
            layer, own = points_in(given, role, notes), list[str]()
            spots = locator.located(layer, points.id_column, own)
            id_used |= find_name(points.id_column, layer.names) is not None
            if role == "demand":
                weights = weights_of(
                    layer, file.column if file and points.weight is None else points.weight, own
                )
            snaps[role] = snap(spots, roads, layout, points.max_snap, own)
        notes += [type(note)(f"{role.capitalize()}: {note}") for note in own]
    if points.id_column is not None and not id_used:
        raise InputError(
            f"None of the points have a column {quoted(points.id_column)}. Check id_column "
            "(--id-column)."
        )
    snapped = split(graph, roads, layout, snaps)
    spots_of = (
        snaps[role].spots if role in snaps else snapped.on_street
        for role in ("candidates", "existing", "demand")
    )
    by_node = None
    if weights is not None:
        by_node = np.zeros(len(snapped.names))
        by_node[snapped.nodes["demand"]] = weights
    return Placed(snapped, snaps, by_node, layout.scene(roads.courses, *spots_of, weights=weights))


def scene_of_streets(graph: Graph) -> Scene:
    """For a graph with a geometry or a CRS, and no points."""
    layout = _layout(graph)
    nodes = Spots(pd.DataFrame(index=graph.nodes), layout.xy)
    courses: Courses = layout.courses or straight_edges(graph, layout.xy)
    return layout.scene(courses, nodes, nodes, nodes)


def _layout(graph: Graph) -> Layout:
    places, origin = coordinates(graph, partly=True), graph.origin
    if places is None and origin.geometry is None:
        raise InputError(
            "The graph's nodes have no coordinates, so points have nothing to join. Give them "
            "x and y, or name a file of them with --coordinates (coordinates= in faom.read)."
        )
    return layout_of(
        origin, places.points if places else None, places.crs if places else origin.crs
    )
