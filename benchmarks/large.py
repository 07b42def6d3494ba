"""Graphs too large for any exact peer, measured in single searches."""

import pickle
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

import faom
from benchmarks.measure import in_process, once, typical
from benchmarks.peers import check_median
from benchmarks.samples import Sample, generated, random_edges
from experiments.outputs.sheet import Sheet
from experiments.outputs.style import three_digits
from faom.model.problem import pose
from faom.paths.search import Search

SEEDS = (0, 1)
SAMPLED_SOURCES = 100
ALONE = """
import faom, pickle, sys
edges, weights, settings = pickle.load(open(sys.argv[1], "rb"))
faom.median(faom.Graph(edges), node_weight=weights, **settings)
"""


def large_suite() -> list[Sheet]:
    """A million nodes or ten million edges, each on two seeds, of which the worse is shown."""
    million = 10**6
    cases: dict[str, tuple[Callable[[int], Sample], dict[str, Any]]] = {
        "Weighted grid, 1,000,000 nodes": (lambda seed: generated("grid", million, seed), {}),
        "Weighted BA, 1,000,000 nodes": (lambda seed: generated("BA", million, seed), {}),
        "Weighted ER, 100,000 nodes": (lambda seed: generated("ER", 100_000, seed), {}),
        "FAOM's repetition, 10,000,000 edges": (
            lambda seed: random_edges(million, 10 * million, seed),
            {"method": "faom", "seed": 0},
        ),
    }
    rows = []
    for name, (make, settings) in cases.items():
        worst = max((_measure(make(seed), settings) for seed in SEEDS), key=lambda row: row[2])
        rows.append([name, *map(three_digits, worst)])
    header = ["Graph", "faom (s)", "SciPy search (s)", "In searches", "Against Exact", "Peak (MiB)"]
    note = (
        f"The worse of {len(SEEDS)} seeds. Against Exact is how many times faster than our own "
        f"Exact, timed on {SAMPLED_SOURCES} sources. The peak is a whole process's, graph included."
    )
    return [Sheet("Large graphs, beside one SciPy Dijkstra search", header, rows, [note])]


def _measure(sample: Sample, settings: dict[str, Any]) -> tuple[float, ...]:
    graph = sample.graph()
    ours, best = sample.seconds(faom.median, **settings), sample.ask(faom.median, graph, **settings)
    matrix = graph.to_scipy()
    search = typical(lambda: dijkstra(matrix, indices=sample.n // 2))
    against_exact = np.nan
    if settings:
        ours /= best.iterations
    else:
        check_median(sample, best, sources=3)
        exact = Search(pose(graph).arcs, sample.weights)
        sources = np.random.default_rng(0).integers(sample.n, size=SAMPLED_SOURCES, dtype=np.uint32)
        against_exact = once(lambda: exact.costs(sources)) * sample.n / len(sources) / ours
    with tempfile.TemporaryDirectory() as scratch:
        saved = Path(scratch) / "graph.pickle"
        saved.write_bytes(pickle.dumps((sample.edges, sample.weights, settings)))
        peak = in_process(sys.executable, "-c", ALONE, str(saved)).peak_mib
    return ours, search, ours / search, against_exact, peak
