"""Arcs in compressed sparse row form, as the kernels read them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from faom.arrays import Flags, Floats, Indices, frozen
from faom.jit import kernel, tuple_kernel


@dataclass(frozen=True, eq=False)
class Adjacency:
    """The arcs out of node v are `offsets[v]:offsets[v + 1]`, in order of their heads.

    There are no loops and no parallel arcs. An undirected edge is two arcs.
    """

    offsets: Indices
    heads: Indices
    lengths: Floats
    shortest: float
    longest: float

    @classmethod
    def of(cls, offsets: Indices, heads: Indices, lengths: Floats) -> Adjacency:
        """Wrap arrays that are in this form already."""
        ends = (float(lengths.min()), float(lengths.max())) if len(lengths) else (1.0, 1.0)
        return cls(frozen(offsets), frozen(heads), frozen(lengths), *ends)

    @classmethod
    def build(
        cls, n: int, tails: Indices, heads: Indices, lengths: Floats | None, *, both_ways: bool
    ) -> Adjacency:
        """Sort a list of arcs, dropping loops and all but the shortest of parallel arcs."""
        given = np.empty(0) if lengths is None else lengths
        # Grouping by head and then by tail leaves each row sorted, in linear time.
        starts, grouped, grouped_lengths = _group(
            n, frozen(heads.view()), frozen(tails.view()), frozen(given.view()), both_ways
        )
        offsets, sorted_heads, sorted_lengths = _transpose(
            frozen(starts), frozen(grouped), frozen(grouped_lengths)
        )
        count = _merge_parallel(offsets, sorted_heads, sorted_lengths)
        merged = np.ones(count) if lengths is None else sorted_lengths[:count]
        return cls.of(offsets, sorted_heads[:count], merged)

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self.offsets) - 1

    @property
    def uniform(self) -> bool:
        """Whether all lengths are equal, so that breadth-first search finds distances."""
        return self.shortest == self.longest

    def degrees(self) -> Indices:
        """The number of arcs out of each node."""
        return self.offsets[1:] - self.offsets[:-1]

    def tails(self) -> Indices:
        """The node that each arc leaves."""
        return np.repeat(np.arange(self.n, dtype=np.uint32), self.degrees())

    def reversed(self) -> Adjacency:
        """Every arc turned round."""
        return Adjacency.of(*_transpose(self.offsets, self.heads, self.lengths))

    def undirected(self) -> Adjacency:
        """Every arc usable both ways."""
        return Adjacency.build(self.n, self.tails(), self.heads, self.lengths, both_ways=True)

    def with_unit_lengths(self) -> Adjacency:
        """The same arcs, each one hop long."""
        return Adjacency.of(self.offsets, self.heads, np.ones(len(self.heads)))

    def same_as(self, other: Adjacency) -> bool:
        """Whether both hold the same arcs with the same lengths."""
        return (
            np.array_equal(self.offsets, other.offsets)
            and np.array_equal(self.heads, other.heads)
            and np.array_equal(self.lengths, other.lengths)
        )

    def induced(self, keep: Flags) -> Adjacency:
        """The arcs among the nodes to `keep`, which are renumbered in order."""
        return Adjacency.of(*_induce(self.offsets, self.heads, self.lengths, keep))


@tuple_kernel
def _group(
    n: int, rows: Indices, columns: Indices, lengths: Floats, both_ways: bool
) -> tuple[Indices, Indices, Floats]:
    """Counting sort of the entries by row, without loops. Empty `lengths` stay empty."""
    offsets = np.zeros(n + 2, np.uint32)
    for entry in range(len(rows)):
        if rows[entry] != columns[entry]:
            offsets[rows[entry] + 2] += 1
            if both_ways:
                offsets[columns[entry] + 2] += 1
    for row in range(n):
        offsets[row + 2] += offsets[row + 1]
    grouped = np.empty(offsets[n + 1], np.uint32)
    grouped_lengths = np.empty(len(grouped) if len(lengths) else 0, np.float64)
    for entry in range(len(rows)):
        one, other = rows[entry], columns[entry]
        if one != other:
            for _ in range(2 if both_ways else 1):
                slot = offsets[one + 1]
                offsets[one + 1] += 1
                grouped[slot] = other
                if len(lengths):
                    grouped_lengths[slot] = lengths[entry]
                one, other = other, one
    return offsets[: n + 1], grouped, grouped_lengths


@tuple_kernel
def _transpose(
    offsets: Indices, heads: Indices, lengths: Floats
) -> tuple[Indices, Indices, Floats]:
    """Turn every arc round; each new row comes out sorted. Empty `lengths` stay empty."""
    n = len(offsets) - 1
    turned = np.zeros(n + 2, np.uint32)
    for head in heads:
        turned[head + 2] += 1
    for row in range(n):
        turned[row + 2] += turned[row + 1]
    tails = np.empty(len(heads), np.uint32)
    turned_lengths = np.empty(len(lengths), np.float64)
    for tail in range(n):
        for arc in range(offsets[tail], offsets[tail + 1]):
            slot = turned[heads[arc] + 1]
            turned[heads[arc] + 1] += 1
            tails[slot] = tail
            if len(lengths):
                turned_lengths[slot] = lengths[arc]
    return turned[: n + 1], tails, turned_lengths


@kernel
def _merge_parallel(offsets: Indices, heads: Indices, lengths: Floats) -> int:
    """In sorted rows, keep the shortest of equal arcs, in place. Returns how many remain."""
    count = 0
    begin = 0
    for tail in range(len(offsets) - 1):
        first, end = count, offsets[tail + 1]
        for arc in range(begin, end):
            if count == first or heads[arc] != heads[count - 1]:
                heads[count] = heads[arc]
                if len(lengths):
                    lengths[count] = lengths[arc]
                count += 1
            elif len(lengths):
                lengths[count - 1] = min(lengths[count - 1], lengths[arc])
        begin = end
        offsets[tail + 1] = count
    return count


@tuple_kernel
def _induce(
    offsets: Indices, heads: Indices, lengths: Floats, keep: Flags
) -> tuple[Indices, Indices, Floats]:
    """The rows and columns to `keep`."""
    number = np.empty(len(keep), np.uint32)
    nodes = room = 0
    for node in range(len(keep)):
        if keep[node]:
            number[node] = nodes
            nodes += 1
            room += offsets[node + 1] - offsets[node]
    new_offsets = np.zeros(nodes + 1, np.uint32)
    new_heads = np.empty(room, np.uint32)
    new_lengths = np.empty(room, np.float64)
    count = 0
    for node in range(len(keep)):
        if keep[node]:
            for arc in range(offsets[node], offsets[node + 1]):
                if keep[heads[arc]]:
                    new_heads[count] = number[heads[arc]]
                    new_lengths[count] = lengths[arc]
                    count += 1
            new_offsets[number[node] + 1] = count
    return new_offsets, new_heads[:count], new_lengths[:count]
