"""Where nodes lie, if their attributes say."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from faom.model.courses import Courses
from faom.model.graph import Graph
from faom.model.naming import find_name
from faom.model.scene import LON_LAT, Scene, Spots, metres_per_degree
from faom.paths import reach
from faom.runtime.arrays import Flags, Floats

AXES = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"))


@dataclass(frozen=True, eq=False)
class Places:
    """Each node's x and y, or NaN. `on_globe` if those seem to be longitude and latitude."""

    points: Floats
    crs: object
    on_globe: bool


def coordinates(graph: Graph, partly: bool = False) -> Places | None:
    """The nodes' places, if they differ, and unless `partly` cover the largest component."""
    attributes, crs = graph.origin.node_attributes, graph.origin.crs
    for axes in AXES:
        names = [find_name(axis, attributes) for axis in axes]
        if None not in names:
            columns = [pd.to_numeric(pd.Series(attributes[str(n)]), errors="coerce") for n in names]
            points = np.column_stack(columns).astype(float)
            known = np.isfinite(points).all(axis=1)
            enough = known.any() if partly else _enough(graph, known)
            if enough and np.ptp(points[known], axis=0).any():
                # OSMnx's x and y are degrees unless the graph was projected.
                guessed = crs is None and graph.origin.format_name == "GraphML"
                geographic = axes != AXES[0] or guessed or str(crs).upper() == LON_LAT
                on_globe = bool(geographic and (np.abs(points[known]) <= (180, 85)).all())
                return Places(points, LON_LAT if on_globe else crs, on_globe)
    return None


def scene_of(graph: Graph) -> Scene | None:
    """The nodes at their places, with straight edges."""
    places = coordinates(graph)
    if places is None:
        return None
    nodes, lines = (
        Spots(pd.DataFrame(index=graph.nodes), places.points),
        straight_edges(graph, places.points),
    )
    metres = metres_per_degree(float(np.nanmean(places.points[:, 1]))) if places.on_globe else None
    downwards = graph.origin.format_name == "Pajek"
    return Scene(lines.broken_line(), nodes, nodes, nodes, places.crs, metres, downwards)


def straight_edges(graph: Graph, xy: Floats) -> Courses:
    """A line between each pair of neighbours."""
    arcs, _ = graph.oriented("ignore")
    once = arcs.tails() < arcs.heads
    return Courses.straight(xy[arcs.tails()[once]], xy[arcs.heads[once]])


def _enough(graph: Graph, known: Flags) -> bool:
    if known.all():
        return True
    arcs, _ = graph.oriented("ignore")
    return bool(known[reach.largest(reach.components(arcs))].all())
