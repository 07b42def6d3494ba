"""Points joined to the nearest street.

A point's place on a road is a new node, which splits the road. The point is one more, tied to its
place by an edge of no length. So points that share a place keep their own names and rows.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from faom.errors import InputError, listed
from faom.model.courses import Places
from faom.model.edges import EdgeList, label_index
from faom.model.graph import Graph
from faom.model.scene import Spots
from faom.reading.streets.joining import SAME_PLACE
from faom.reading.streets.layout import Layout
from faom.reading.streets.projection import FAR
from faom.reading.streets.roads import Roads
from faom.runtime.arrays import Floats


@dataclass(frozen=True, eq=False)
class Snaps:
    """Where one role's points meet the roads, as `Roads.nearest` gives it."""

    spots: Spots
    road: Places
    along: Floats
    xy: Floats
    distance: Floats


@dataclass(frozen=True, eq=False)
class Snapped:
    """A graph whose nodes are the junctions, then the places, then each role's points.

    Attributes:
        names: What a user calls each node. Points of different roles may share a name.
        on_street: The junctions and the places.
        nodes: Each role's nodes, in the order of its points.
    """

    graph: Graph
    names: pd.Index
    on_street: Spots
    nodes: dict[str, Places]


def snap(spots: Spots, roads: Roads, layout: Layout, max_snap: float, notes: list[str]) -> Snaps:
    """An error if any point is too far from every street."""
    frame = layout.frame
    flat = frame.flat_or_far(spots.xy)
    snaps = Snaps(spots, *roads.nearest(flat, SAME_PLACE * frame.per_metre))
    far, limit = snaps.distance, max_snap * frame.per_metre
    if (far > limit).any():
        worst = "off the map" if far.max() > FAR / 2 else f"up to {_length(far.max())} away"
        raise InputError(
            f"{(far > limit).sum():,} of {len(far):,} point(s) lie over {limit:g} {frame.unit} "
            f"from every street, {worst}: "
            f"{listed(spots.table.index[far > limit][:6], 5)}. "
            "Correct or remove them, check the CRS, or raise max_snap (--max-snap)."
        )
    shown = np.where(far < 0.001 * frame.per_metre, 0, far)
    notes.append(
        f"{len(far):,} point(s) were snapped to the streets: median {_length(np.median(shown))} "
        f"{frame.unit}, largest {_length(shown.max())} {frame.unit}. That way is not counted."
    )
    return snaps


def split(graph: Graph, roads: Roads, layout: Layout, snaps: dict[str, Snaps]) -> Snapped:
    """The graph with all the points in it. One-way roads stay so."""
    road, along, xy = (
        np.concatenate([getattr(own, part) for own in snaps.values()])
        for part in ("road", "along", "xy")
    )
    junctions, inside = len(graph.nodes), np.flatnonzero((along > 0) & (along < 1))
    number, _ = pd.factorize(road[inside] + 1j * np.round(along[inside], 9))
    makers = inside[~pd.Index(number).duplicated()]
    place = np.where(along > 0, roads.heads[road], roads.tails[road])
    place[inside] = junctions + number
    points = junctions + len(makers) + np.arange(len(road))
    pieces = _pieces(roads, road[makers], along[makers], junctions)
    ties: Any = place, points, np.zeros(len(points)), np.zeros(len(points))
    rows: list[Any] = [np.concatenate(pair) for pair in zip(pieces, ties, strict=True)]

    own_names = [name for own in snaps.values() for name in own.spots.table.index.tolist()]
    unique = [
        f"{role} point {name}"
        for role, own in snaps.items()
        for name in own.spots.table.index.tolist()
    ]
    on_street = [
        *graph.nodes.tolist(),
        *(f"street at {unique[maker]}" for maker in makers.tolist()),
    ]
    edges = _edge_list(label_index(on_street + unique), *rows)
    origin = graph.origin
    edges.length_name, edges.ends_names = origin.length_name, origin.ends_names
    edges.file_name, edges.format_name = origin.file_name, origin.format_name
    ends = np.cumsum([len(own.road) for own in snaps.values()])
    spots = Spots(
        pd.DataFrame(index=edges.labels[: len(on_street)]), np.vstack([layout.xy, xy[makers]])
    )
    nodes = dict(zip(snaps, np.split(points, ends[:-1]), strict=True))
    return Snapped(Graph(edges), label_index(on_street + own_names), spots, nodes)


def _pieces(
    roads: Roads, road: Places, along: Floats, first: int
) -> tuple[Places, Places, Floats, Floats]:
    """The roads, cut at new nodes that are numbered from `first`."""
    every = np.arange(len(roads.tails))
    on = np.concatenate([every, road, every])
    at = np.concatenate([np.zeros(len(every)), along, np.ones(len(every))])
    node = np.concatenate([roads.tails, first + np.arange(len(road)), roads.heads])
    order = np.lexsort((at, on))
    on, at, node = on[order], at[order], node[order]
    piece = np.flatnonzero(on[:-1] == on[1:])
    share = at[piece + 1] - at[piece]
    return (
        node[piece],
        node[piece + 1],
        roads.there[on[piece]] * share,
        roads.back[on[piece]] * share,
    )


def _edge_list(
    labels: pd.Index, tails: Places, heads: Places, there: Floats, back: Floats
) -> EdgeList:
    directed = not np.array_equal(there, back)
    if directed:
        tails, heads, there = (
            np.append(tails, heads),
            np.append(heads, tails),
            np.append(there, back),
        )
    runs = np.isfinite(there)
    ends = tails[runs].astype(np.uint32), heads[runs].astype(np.uint32)
    return EdgeList(labels, *ends, directed, there[runs])


def _length(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.2g}"
