"""What bad input raises, and how a message shows the user's values."""

from collections.abc import Iterable
from itertools import islice


class InputError(ValueError):
    """The graph, a file or a setting cannot be used. The message gives the cause and the cure."""


class LocatedError(InputError):
    """Its message says where the fault lies already, so no file's name is put in front."""


class ReadingWarning(UserWarning):
    """Input was read on an assumption that could change the answer. Naming the choice ends it."""


def quoted(value: object) -> str:
    """A user's value as it appears in a message: escaped, and short."""
    item = getattr(value, "item", None)
    text = repr(item() if item is not None and getattr(value, "ndim", None) == 0 else value)
    return text if len(text) <= 80 else f"{text[:77]}..."


def listed(values: Iterable[object], limit: int = 20) -> str:
    """The first few of a user's values, for a message."""
    shown = [quoted(value) for value in islice(values, limit + 1)]
    return ", ".join(shown[:limit]) + (", ..." if len(shown) > limit else "") or "none"
