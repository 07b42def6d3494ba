"""Points joined to the nearest street.

A point's place on a road is a new node, which splits the road. The point is one more, tied to its
place by an edge of no length. So points that share a place keep their own names and rows.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from faom.advice import option, switch
from faom.core.model.base_graph import BaseGraph
from faom.core.model.edges import EdgeList
from faom.core.model.map_data import PointLayer
from faom.core.model.notes import add_note, assume
from faom.core.model.polylines import Polylines, Positions
from faom.core.runtime.arrays import Flags, Floats
from faom.core.values.text import label_index
from faom.errors import InputError, listed
from faom.io.geo.positions import Layout
from faom.io.geo.projection import FAR
from faom.io.geo.roads import Nearest, RoadIndex, Roads

MOST_NAMED = 20
# A point this many metres from the end of a road was put there on purpose.
AT_AN_END = 1


@dataclass(frozen=True, eq=False)
class Snaps:
    """Where one role's points meet the roads. `kept` says which of those given are among them."""

    located: PointLayer
    nearest: Nearest
    kept: Flags


@dataclass(frozen=True, eq=False)
class Snapped:
    """A graph whose nodes are the junctions, then the places, then each role's points.

    Attributes:
        names: What a user calls each node. Points of different roles may share a name.
        on_street: The junctions and the places.
        nodes: Each role's nodes, in the order of its points.
        row: For each node `on_street`, the row of the edge that it splits, or -1 for a junction.
    """

    graph: BaseGraph
    names: pd.Index
    on_street: PointLayer
    nodes: dict[str, Positions]
    row: Positions


class Snapper:
    """Joins points to the nearest kept road that takes points, or to any if none of them does."""

    def __init__(self, roads: Roads, max_snap: float, skip_far: bool) -> None:
        self._roads, self._projection, self._skip_far = roads, roads.projection, skip_far
        self._limit = max_snap * roads.projection.per_metre
        takers = RoadIndex(roads, roads.kept & roads.takes_points)
        others = RoadIndex(roads, roads.kept & ~roads.takes_points)
        if not (takers or others):
            raise InputError("No edge has a known place, so points have nothing to join.")
        self.index, self._others = (takers, others) if takers else (others, takers)
        self._dropped = RoadIndex(roads, ~roads.kept & roads.takes_points)

    def snap(self, located: PointLayer) -> Snaps:
        """A point that is too far from every street is an error, or is left out."""
        flat, names = self._projection.flat_or_far(located.xy), located.table.index
        found = self.index.nearest(flat)
        if self._others:
            self._try_other_roads(found, flat, names)
        if not (kept := found.distance <= self._limit).all():
            self._refuse_or_note(found.distance, kept, names)
            located = PointLayer(located.table[kept], located.xy[kept])
            found, flat, names = Nearest._make(own[kept] for own in found), flat[kept], names[kept]
        shown = np.where(found.distance < 0.001 * self._projection.per_metre, 0, found.distance)
        add_note(
            f"{len(shown):,} point(s) were snapped to the streets: median "
            f"{self._length(np.median(shown))}, largest {self._length(shown.max())}. Distances "
            "leave out the way to the street."
        )
        if self._dropped and (moved := self._dropped.segments.nearest(flat)[2] < shown).any():
            add_note(
                f"{moved.sum():,} point(s) lie nearest to a part of the streets that was left out, "
                f"and were moved to the rest: {listed(names[moved], MOST_NAMED)}."
            )
        return Snaps(located, found, kept)

    def _try_other_roads(self, found: Nearest, flat: Floats, names: pd.Index) -> None:
        """A motorway, tunnel or bridge takes a point at its dead end, or with no street near."""
        other, roads = self._others.nearest(flat), self._roads
        ends = np.append(roads.tails, roads.heads)
        places = np.vstack(Polylines(roads.flat, roads.polylines.starts).ends())
        end = other.road + len(roads.tails) * (other.along > 0.5)
        at_dead_end = (np.bincount(ends)[ends[end]] == 1) & (
            np.hypot(*(places[end] - flat).T) <= AT_AN_END * roads.projection.per_metre
        )
        only_way = (found.distance > self._limit) & (other.distance <= self._limit) & ~at_dead_end
        taken = only_way | (at_dead_end & (other.distance < found.distance))
        for own, better in zip(found, other, strict=True):
            own[taken] = better[taken]
        if only_way.any():
            assume(
                f"{only_way.sum():,} point(s) joined a motorway, tunnel, bridge or ferry, as no "
                f"other street is within {option('max_snap')}: "
                f"{listed(names[only_way], MOST_NAMED)}."
            )

    def _refuse_or_note(self, distance: Floats, kept: Flags, names: pd.Index) -> None:
        worst = f"up to {self._length(distance.max())} away"
        worst = "off the map" if distance.max() > FAR / 2 else worst
        said = (
            f"{(~kept).sum():,} of {len(kept):,} point(s) lie over {self._length(self._limit)} "
            f"from every street, {worst}: {listed(names[~kept], MOST_NAMED)}."
        )
        if self._skip_far and kept.any():
            add_note(f"{said} They are left out.")
            return
        skip = f", or leave them out with {switch('skip_far')}" if kept.any() else ""
        raise InputError(f"{said} Correct them, check the CRS, raise {option('max_snap')}{skip}.")

    def _length(self, value: float) -> str:
        digits = f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
        return f"{digits} {self._projection.unit}"


def split(graph: BaseGraph, roads: Roads, layout: Layout, snaps: dict[str, Snaps]) -> Snapped:
    """The kept roads with all the points in them. One-way roads stay so."""
    road, along, xy, _ = map(
        np.concatenate, zip(*(own.nearest for own in snaps.values()), strict=True)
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

    own_names = [name for own in snaps.values() for name in own.located.table.index.tolist()]
    unique = [
        f"{role} point {name}"
        for role, own in snaps.items()
        for name in own.located.table.index.tolist()
    ]
    on_street = [
        *graph.nodes.tolist(),
        *(f"street at {unique[maker]}" for maker in makers.tolist()),
    ]
    edges = _edge_list(label_index(on_street + unique), *rows)
    # The nodes' attributes do not cover the new nodes.
    edges = replace(edges, metadata=replace(graph.metadata, node_attributes={}))
    ends = np.cumsum([len(own.located.xy) for own in snaps.values()])
    located = PointLayer(
        pd.DataFrame(index=edges.labels[: len(on_street)]), np.vstack([layout.xy, xy[makers]])
    )
    nodes = dict(zip(snaps, np.split(points, ends[:-1]), strict=True))
    row = np.append(np.full(junctions, -1), roads.row[road[makers]])
    return Snapped(BaseGraph(edges), label_index(on_street + own_names), located, nodes, row)


def _pieces(
    roads: Roads, road: Positions, along: Floats, first: int
) -> tuple[Positions, Positions, Floats, Floats]:
    """The roads, cut at new nodes that are numbered from `first`."""
    every = np.arange(len(roads.tails))
    on = np.concatenate([every, road, every])
    at = np.concatenate([np.zeros(len(every)), along, np.ones(len(every))])
    node = np.concatenate([roads.tails, first + np.arange(len(road)), roads.heads])
    order = np.lexsort((at, on))
    on, at, node = on[order], at[order], node[order]
    piece = np.flatnonzero((on[:-1] == on[1:]) & roads.kept[on[:-1]])
    share = at[piece + 1] - at[piece]
    there, back = roads.there[on[piece]] * share, roads.back[on[piece]] * share
    return node[piece], node[piece + 1], there, back


def _edge_list(
    labels: pd.Index, tails: Positions, heads: Positions, there: Floats, back: Floats
) -> EdgeList:
    directed = not np.array_equal(there, back)
    if directed:
        tails, heads = np.append(tails, heads), np.append(heads, tails)
        there = np.append(there, back)
    runs = np.isfinite(there)
    ends = tails[runs].astype(np.uint32), heads[runs].astype(np.uint32)
    return EdgeList(labels, *ends, directed, there[runs])


def _length(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.2g}"
