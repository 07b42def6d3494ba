"""Where nodes lie, if their attributes say."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from faom.model.graph import Graph
from faom.model.naming import find_name
from faom.runtime.arrays import Floats

AXES = (("x", "y"), ("lon", "lat"), ("longitude", "latitude"))


@dataclass(frozen=True, eq=False)
class Places:
    """A row of x and y per node. `on_globe` if those seem to be longitude and latitude."""

    points: Floats
    on_globe: bool
    y_downwards: bool


def coordinates(graph: Graph, nodes: pd.Index) -> Places | None:
    """The places of `nodes`, or None unless all have one and they are not all the same."""
    attributes, format_name = graph._input.node_attributes, graph._input.format_name
    for axes in AXES:
        names = [find_name(axis, attributes) for axis in axes]
        if None not in names:
            columns = [pd.to_numeric(pd.Series(attributes[str(n)]), errors="coerce") for n in names]
            points = np.column_stack(columns).astype(float)[graph.nodes.get_indexer(nodes)]
            if np.isfinite(points).all() and np.ptp(points, axis=0).any():
                # OSMnx's x and y are degrees unless the graph was projected.
                geographic = axes != AXES[0] or format_name == "GraphML"
                in_range = (np.abs(points) <= (180, 85)).all()
                return Places(points, bool(geographic and in_range), format_name == "Pajek")
    return None
