"""Where nodes lie, if their attributes say."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from faom.model.graph import Graph
from faom.model.naming import find_name
from faom.model.scene import Scene, Spots, metres_per_degree
from faom.paths import reach
from faom.runtime.arrays import Flags, Floats

AXES = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"))


@dataclass(frozen=True, eq=False)
class Places:
    """Each node's x and y, or NaN. `on_globe` if those seem to be longitude and latitude."""

    points: Floats
    on_globe: bool
    y_downwards: bool


def coordinates(graph: Graph) -> Places | None:
    """The nodes' places, if all have one, at least in the largest component, and they differ."""
    attributes, format_name = graph.origin.node_attributes, graph.origin.format_name
    for axes in AXES:
        names = [find_name(axis, attributes) for axis in axes]
        if None not in names:
            columns = [pd.to_numeric(pd.Series(attributes[str(n)]), errors="coerce") for n in names]
            points = np.column_stack(columns).astype(float)
            known = np.isfinite(points).all(axis=1)
            if _enough(graph, known) and np.ptp(points[known], axis=0).any():
                # OSMnx's x and y are degrees unless the graph was projected.
                crs = str(graph.origin.crs).lower()
                geographic = axes != AXES[0] or format_name == "GraphML" or crs == "epsg:4326"
                in_range = (np.abs(points[known]) <= (180, 85)).all()
                return Places(points, bool(geographic and in_range), format_name == "Pajek")
    return None


def has_places(graph: Graph) -> bool:
    """Whether it can be drawn as a map."""
    return coordinates(graph) is not None


def scene_of(graph: Graph) -> Scene | None:
    """The nodes at their places, with straight edges."""
    places = coordinates(graph)
    if places is None:
        return None
    points, (arcs, _) = places.points, graph.oriented("ignore")
    once = arcs.tails() < arcs.heads
    ends = points[arcs.tails()[once]], points[arcs.heads[once]]
    lines = np.stack([*ends, np.full_like(ends[0], np.nan)], axis=1).reshape(-1, 2)
    nodes = Spots(pd.DataFrame(index=graph.nodes), points)
    crs, metres = graph.origin.crs, None
    if places.on_globe:
        crs, metres = crs or "EPSG:4326", metres_per_degree(float(np.nanmean(points[:, 1])))
    return Scene(lines, nodes, nodes, nodes, crs, metres, places.y_downwards)


def _enough(graph: Graph, known: Flags) -> bool:
    if known.all():
        return True
    arcs, _ = graph.oriented("ignore")
    return bool(known[reach.largest(reach.components(arcs))].all())
