"""Where nodes lie, if their attributes say."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from faom.model.graph import Graph
from faom.model.naming import find_name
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


def _enough(graph: Graph, known: Flags) -> bool:
    if known.all():
        return True
    arcs, _ = graph.oriented("ignore")
    return bool(known[reach.largest(reach.components(arcs))].all())
