"""The edge table: the one form in which every file and object reaches `interpret`."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any, NamedTuple, Self

import pandas as pd

from faom.advice import option, switch
from faom.core.model.edges import Metadata, ZoneCentroids
from faom.core.runtime.arrays import Flags, Floats, Indices
from faom.core.values.names import AUTO, find_name
from faom.core.values.text import as_text
from faom.errors import InputError, listed, quoted

# Enough rows to tell what a column holds, and few enough to cost nothing.
SAMPLE_ROWS = 200


class Ends(NamedTuple):
    """The nodes' labels, and each edge's two ends as positions among them."""

    labels: pd.Index
    tails: Indices
    heads: Indices

    def name_of(self, edge: int) -> str:
        """What to call an edge in a message."""
        tail, head = self.labels[self.tails[edge]], self.labels[self.heads[edge]]
        return f"The edge ({quoted(tail)}, {quoted(head)})"


class Columns:
    """A source's columns, by position from 0. Each kind of source has a subclass; this has none.

    Attributes:
        names: None for a table with no header.
    """

    names: Sequence[Hashable] | None = ()
    width = 0

    def name_ends(self) -> str:
        """How a user says which columns are the ends."""
        return "Rename the ends 'source' and 'target'."

    def name_outer_ends(self) -> str:
        """How a user says that the first and third are."""
        return self.name_ends()

    def name_last_ends(self) -> str:
        """How a user says that the second and third are."""
        return self.name_ends()

    def find(self, wanted: Hashable, cure: str = "") -> int:
        """The column that a user named. `cure` ends the error if there is none."""
        if not self.width:
            raise InputError(
                f"there is no {quoted(wanted)}: its edges have no named values. Leave out "
                f"{option('length')}."
            )
        return column_position(wanted, self.names, self.width, True, cure)

    def title(self, place: int) -> str:
        """What to call a column in a message."""
        return str(self.names[place]) if self.names else f"column {place + 1}"

    def name_by_position(self, place: int) -> str:
        """How a user names a column of a table with no header."""
        return str(place + 1)

    def where(self, row: int) -> str:
        """What to call a row in a message."""
        return f"row {row} (counting from 0)"

    def sample(self, place: int) -> list[str]:
        """A column's first cells as text, with "" for a blank."""
        return [as_text(value) for value in self.cells(place).iloc[:SAMPLE_ROWS]]

    def cells(self, place: int) -> pd.Series:
        """A whole column."""
        raise NotImplementedError

    def unit_of(self, place: int) -> str | None:
        """The unit that `numbers` gives, if it reads one in the cells."""
        return None

    def numbers(self, place: int, signed: bool = False, skip: Flags | None = None) -> Floats:
        """A column of lengths, checked. If `signed`, they may be negative.

        The cells to `skip` are not read, and their numbers mean nothing.
        """
        raise NotImplementedError

    def ends(self, source: int, target: int) -> Ends:
        """Number the nodes in two columns, in order of first appearance."""
        raise NotImplementedError


class Lengths(NamedTuple):
    """Values that can be the lengths. They are read, and so checked, only if they are chosen.

    Attributes:
        place: Their column, if they have one.
        aliases: For a format's own values, what `length=` may say to choose them.
        are_strengths: Whether each length is one over what is read.
    """

    name: str
    read: Callable[[], Floats]
    place: int | None = None
    aliases: Sequence[str] = (AUTO,)
    unit: str | None = None
    are_strengths: bool = False


class KnownBy(Enum):
    """What tells the meaning of the edges' numbers."""

    NAME = "a column's name or a header, if there is one"
    FORMAT = "the format, which defines them as lengths"
    NOTHING = "nothing: the format only has a place for them"


@dataclass(frozen=True, eq=False)
class EdgeTable:
    """A row for each edge, with all its columns. A reader fills in only what its format defines.

    Attributes:
        directed: None unless the format says whether edges are one-way.
        end_columns: The columns that `ends` came from, if any.
        own_lengths: The values that the format itself takes for lengths.
        doubtful_ends: Whether a warning says that other columns may be the ends.
        has_two_sides: Whether sources and targets have been given names of their own.
        geometry: A line for each row.
        is_street_lines: Whether junctions are still to be found in `geometry`. Until then each
            row has two nodes of its own.
        has_node_ids: Whether the third coordinate of each vertex is not a height, but the id of
            its node, as in raw OpenStreetMap. Lines then join at shared ids, and nowhere else.
    """

    ends: Ends
    directed: bool | None = None
    columns: Columns = field(default_factory=Columns)
    end_columns: tuple[int, ...] = ()
    own_lengths: Lengths | None = None
    known_by: KnownBy = KnownBy.NAME
    doubtful_ends: bool = False
    has_two_sides: bool = False
    centroids: ZoneCentroids | None = None
    geometry: Any = None
    is_street_lines: bool = False
    has_node_ids: bool = False
    metadata: Metadata = field(default_factory=Metadata)

    def with_metadata(self, **changes: Any) -> Self:
        """A copy with these fields of its metadata."""
        return replace(self, metadata=replace(self.metadata, **changes))

    def with_nodes(self, chosen: Any, number: Indices) -> Self:
        """A copy with only the `chosen` nodes. `number` gives each old node's place among them."""
        labels, tails, heads = self.ends
        given, zones = self.metadata.node_attributes, self.centroids
        attributes = {name: [own[at] for at in chosen] for name, own in given.items()}
        return replace(
            self.with_metadata(node_attributes=attributes),
            ends=Ends(labels[chosen], number[tails], number[heads]),
            centroids=zones and ZoneCentroids(*(own[chosen] for own in vars(zones).values())),
        )


def column_position(
    wanted: Hashable,
    names: Sequence[Hashable] | None,
    width: int,
    by_position: bool,
    cure: str = "",
) -> int:
    """Where the column that a user named, or numbered from 1, stands."""
    found = None if names is None else find_name(wanted, names)
    if names is not None and found is not None:
        if list(names).count(found) > 1:
            raise InputError(f"Two columns are named {quoted(found)}. Give its position instead.")
        return list(names).index(found)
    if by_position and str(wanted) in map(str, range(1, width + 1)):
        return int(str(wanted)) - 1
    known = f"the columns are {listed(names)}" if names else "the table has no header"
    positions = f" (positions run from 1 to {width})" if by_position else ""
    raise InputError(f"There is no column {quoted(wanted)}: {known}{positions}. {cure}".strip())


def how_to_choose() -> str:
    """How a user says what the lengths are."""
    return f"Choose with {option('length')}, or count hops with {switch('hops')}."
