"""An edge table as the rules for its columns see it, whether a file or a DataFrame."""

from collections.abc import Hashable, Sequence
from typing import Protocol

import pandas as pd

from faom.runtime.arrays import Floats

SAMPLE_ROWS = 200


class Rows(Protocol):
    """Columns go by their position from 0."""

    @property
    def names(self) -> Sequence[Hashable] | None:
        """None without a header."""

    def sample(self, place: int) -> list[str]:
        """A column's first cells as text, with "" for a blank."""

    def cells(self, place: int) -> pd.Series:
        """A whole column."""

    def numbers(self, place: int, signed: bool) -> Floats:
        """A column of lengths, checked. If `signed`, they may be negative."""

    def where(self, row: int) -> str:
        """What to call a row in a message."""


class Table(Rows, Protocol):
    """Rows whose ends are still to be found.

    Attributes:
        by_position: Whether a user may give a column as 1, 2, ...
        name_ends: How a user says which columns are the ends.
        name_outer_ends: How a user says that the first and third are.
    """

    width: int
    by_position: bool
    name_ends: str
    name_outer_ends: str
