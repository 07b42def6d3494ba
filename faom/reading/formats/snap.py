"""SNAP's edge lists: tables whose header gives counts to check."""

import re

import numpy as np

from faom.model.edges import EdgeList
from faom.paths.adjacency import Adjacency
from faom.reading.faults import check_count
from faom.reading.options import Options
from faom.reading.tables.edges import read_table

COUNTS = re.compile(rb"^# *Nodes: *([0-9]{1,30}),?\s+Edges: *([0-9]{1,30})", re.MULTILINE)
HEADER_BYTES = 4096


def read_snap(text: bytes, options: Options, notes: list[str]) -> EdgeList:
    """A table, undirected like any other: SNAP calls even its co-authorship graphs directed."""
    edges = read_table(text, options, notes)
    counts = COUNTS.search(text, 0, HEADER_BYTES)
    if counts:
        line, cure = text.count(b"\n", 0, counts.start()) + 1, ", or pass --format table"
        declared, rows = int(counts[2]), len(edges.tails)
        if declared != rows and declared not in _distinct_edges(edges):
            check_count("edges", declared, rows, line, cure)
        check_count("nodes", int(counts[1]), len(edges.labels), line, cure)
    return edges


def _distinct_edges(edges: EdgeList) -> tuple[int, int]:
    """With loops and without: some files count an edge once, however often they list it."""
    arcs = Adjacency.build(len(edges.labels), edges.tails, edges.heads, None, both_ways=True)
    loops = len(np.unique(edges.tails[edges.tails == edges.heads]))
    return len(arcs.heads) // 2 + loops, len(arcs.heads) // 2
