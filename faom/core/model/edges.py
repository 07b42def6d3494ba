"""Edges once their meaning is settled, and what else the input said. All of it is immutable."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from faom.core.runtime.arrays import Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class ZoneCentroids:
    """Nodes where a path may begin or end, but which it may not pass through.

    Attributes:
        closed: Which nodes those are.
        own: Each node's distance to itself, infinite if a table of distances has none.
        rows, columns: The nodes that such a table has on each side.
    """

    closed: Flags
    own: Floats
    rows: Flags
    columns: Flags

    def in_hops(self) -> Self:
        """The same centroids, for a graph whose edges all have length 1."""
        return replace(self, own=np.where(np.isinf(self.own), np.inf, 0.0))

    def for_direction(self, direction: str | None) -> Self:
        """If pairs among one set of places hold both ways, each place is on both sides."""
        if direction != "ignore":
            return self
        one_set = (self.rows & self.columns).any() and np.isinf(self.own).all()
        if not one_set:
            return self
        both = self.rows | self.columns
        return replace(self, own=np.zeros(len(both)), rows=both, columns=both)


@dataclass(frozen=True, eq=False)
class EdgeDirections:
    """Each row's length forwards and backwards, according to `column`. Infinity means no arc.

    `error` says why the column cannot be read. It is raised only once a direction is asked for.
    """

    column: str
    there: Floats
    back: Floats
    error: str | None = None


@dataclass(frozen=True, eq=False)
class Matrix:
    """A table of distances, with NaN for a blank.

    Attributes:
        labelled: Whether it is settled that its first row is no header.
        where: The conditions that choose among its rows, columns and distances.
    """

    rows: pd.Index
    columns: pd.Index
    values: Floats
    unit: str | None = None
    labelled: bool = True
    where: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Metadata:
    """What an input says besides its edges, and how it was read.

    Attributes:
        format_name: For display only.
        length_name: Where the lengths came from, or None for hops.
        from_strengths: Whether each length is one over the number that was read.
        unnamed_lengths: If we took numbers with no name for lengths, how a user can name them.
        end_names: The columns that held each edge's source and target.
        unused_columns: The columns that decided nothing.
        unit: That of the lengths, if it is known. It is a key of `values.units.UNITS`.
        files: Those that were read, which saving must not overwrite.
        travel: "walk" or "drive", if the edges were chosen for that.
        credit: Whom a map of this data must name.
        one_way_warnings: What to warn of if a direction is asked for.
        two_way_warnings: What to warn of if none is.
        warnings: What to warn of in any question.
        weight_warnings: What to warn of if no node weights are given.
        matrix: For a table of distances, what is needed to read it again without a row or column.
        may_be_pairs: Whether it is a table that nobody said was one of edges.
        parts_hint: What would join streets that are in several parts.
        y_downwards: Whether the format's y axis points down.
        maybe_degrees: Whether x and y with no CRS are often longitude and latitude in the format.
    """

    node_attributes: Mapping[str, Any] = field(default_factory=dict)
    crs: object = None
    file_name: str | None = None
    format_name: str | None = None
    length_name: str | None = None
    from_strengths: bool = False
    unnamed_lengths: str | None = None
    end_names: tuple[str, str] | None = None
    unused_columns: tuple[Hashable, ...] = ()
    unit: str | None = None
    files: tuple[Path, ...] = ()
    travel: str | None = None
    credit: str | None = None
    one_way_warnings: tuple[str, ...] = ()
    two_way_warnings: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    weight_warnings: tuple[str, ...] = ()
    matrix: Matrix | None = None
    may_be_pairs: bool = False
    parts_hint: str | None = None
    y_downwards: bool = False
    maybe_degrees: bool = False

    def weight_names(self) -> list[Hashable]:
        """What can name the node weights: an attribute, or a matrix's row or column."""
        lines = (
            self.matrix.columns.symmetric_difference(self.matrix.rows, sort=False)
            if self.matrix
            else ()
        )
        return [*self.node_attributes, *lines]


@dataclass(frozen=True, eq=False)
class EdgeList:
    """Numbered nodes and the edges between them, with loops and repeats still in.

    Attributes:
        directed: None for a table, whose rows are one-way only if a direction is asked for.
        lengths: None for hops.
        geometry: Each edge's line as the input gave it, or the `Polylines` of streets.
        streets: A row for each edge, with whichever of these columns the input tells of:
            `name`, `is_main`, `takes_points`, and `first_level` and `last_level` or `level`.
    """

    labels: pd.Index
    tails: Indices
    heads: Indices
    directed: bool | None
    lengths: Floats | None = None
    directions: EdgeDirections | None = None
    centroids: ZoneCentroids | None = None
    geometry: Any = None
    streets: pd.DataFrame | None = None
    metadata: Metadata = field(default_factory=Metadata)

    def each_way(self, one_way: bool) -> tuple[Floats, Floats]:
        """Each row's length forwards and backwards, infinite if it does not run that way."""
        there = back = np.ones(len(self.tails)) if self.lengths is None else self.lengths
        if not one_way or self.directed is False:
            return there, back
        if self.directions is None:
            return there, np.full(len(there), np.inf)
        there, back = self.directions.there, self.directions.back
        if self.lengths is None:
            return np.where(there < np.inf, 1.0, there), np.where(back < np.inf, 1.0, back)
        return there, back

    def arcs(self) -> tuple[Indices, Indices, Floats | None]:
        """The tails, heads and lengths of the arcs that the rows give, if directions count."""
        if self.directions is None:
            return self.tails, self.heads, self.lengths
        lengths = np.concatenate(self.each_way(one_way=True))
        runs = lengths < np.inf
        tails, heads = np.append(self.tails, self.heads), np.append(self.heads, self.tails)
        return tails[runs], heads[runs], None if self.lengths is None else lengths[runs]
