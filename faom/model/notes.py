"""Notes on how input was read, and the warnings that some of them become."""

import sys
import warnings
from collections.abc import Iterable

from faom.errors import ReadingWarning


class Doubt(str):
    """A note on an assumption that could change the answer."""


class LengthDoubt(Doubt):
    """One that asking for hops settles."""


def warn(notes: Iterable[str]) -> None:
    """Issue a warning for each doubt, from the line that called the library."""
    for doubt in (note for note in notes if isinstance(note, Doubt)):
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "faom":
            frame, level = frame.f_back, level + 1
        warnings.warn(doubt, ReadingWarning, stacklevel=level)
