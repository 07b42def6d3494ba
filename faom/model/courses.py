"""The course of each edge on the ground."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from faom.model.naming import plain
from faom.runtime.arrays import Flags, Floats

Places = NDArray[np.intp]
SHAPE_TEXT = re.compile(r"(SRID=\d+;)?(MULTI)?(POINT|LINESTRING|POLYGON) ?[ZM]* ?\(", re.IGNORECASE)
LINE_TEXT = re.compile(r"<?(SRID=\d+;)?(MULTI)?LINESTRING ?[ZM]* ?(\(|EMPTY)", re.IGNORECASE)


def holds_lines(name: Hashable, sample: Iterable[str]) -> bool:
    """Whether a column is lines, as objects or well-known text. Few names need a look."""
    named = any(word in plain(name) for word in ("geom", "wkt", "shape", "line"))
    return named and any(map(LINE_TEXT.match, sample))


@dataclass(frozen=True, eq=False)
class Courses:
    """Edge i runs through `xy[starts[i]:starts[i + 1]]`, from its tail to its head."""

    xy: Floats
    starts: Places

    @classmethod
    def straight(cls, tails: Floats, heads: Floats) -> "Courses":
        """From one point to another."""
        return cls(np.stack([tails, heads], axis=1).reshape(-1, 2), 2 * np.arange(len(tails) + 1))

    @property
    def sizes(self) -> Places:
        """How many vertices each edge has."""
        return np.diff(self.starts)

    def ends(self) -> tuple[Floats, Floats]:
        """Each edge's first vertex, and its last."""
        return self.xy[self.starts[:-1]], self.xy[self.starts[1:] - 1]

    def edge_of_vertex(self) -> Places:
        """For each row of `xy`."""
        return np.repeat(np.arange(len(self.starts) - 1), self.sizes)

    def walked(self) -> Floats:
        """The way along all edges in turn, up to each vertex. Unknown stretches count nothing."""
        steps = np.nan_to_num(np.hypot(*np.diff(self.xy, axis=0).T))
        steps[self.starts[1:-1] - 1] = 0
        return np.append(0, steps.cumsum())

    def take(self, edges: Places, backwards: Flags | None = None) -> "Courses":
        """These edges, some of them turned round."""
        sizes = self.sizes[edges]
        starts = np.append(0, sizes.cumsum())
        step = np.arange(starts[-1]) - np.repeat(starts[:-1], sizes)
        if backwards is not None:
            step = np.where(np.repeat(backwards, sizes), np.repeat(sizes - 1, sizes) - step, step)
        return Courses(self.xy[np.repeat(self.starts[edges], sizes) + step], starts)

    def broken_line(self) -> Floats:
        """All vertices, with a row of NaN after each edge."""
        return np.insert(self.xy, self.starts[1:], np.nan, axis=0)
