"""The public functions."""

import time
from collections.abc import Hashable
from typing import Any

from faom.errors import InputError, quoted
from faom.graph import Graph
from faom.heuristic.solve import Seed, approximate
from faom.inputs.naming import AUTO
from faom.problem import pose
from faom.result import Result


def median(
    G: Any,
    *,
    method: str,
    length: Hashable = AUTO,
    node_weight: Any = None,
    k: int | None = None,
    seed: Seed = None,
    start: Hashable | None = None,
) -> Result:
    """A node of low cost(v) = Σ_u weight(u) · distance(v, u), by the paper's heuristic."""
    started = time.perf_counter()
    if method != "faom":
        raise InputError(f"method must be 'faom', not {quoted(method)}.")
    graph = G if isinstance(G, Graph) else Graph.from_networkx(G, length)
    return approximate(pose(graph, node_weight), k, seed, start, started)
