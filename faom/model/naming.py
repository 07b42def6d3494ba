"""Which attribute or column holds what, judged by its name."""

import re
from collections.abc import Collection, Hashable

from faom.errors import InputError, listed, quoted

AUTO = "auto"
LENGTH_LIKE = ("distance", "dist", "cost", "weight", "value")
HOW_TO_CHOOSE = "Choose with length= (--length), or count hops with length=None (--hops)."


def plain(name: Hashable) -> str:
    """A name without its letter case, spaces and punctuation."""
    return "".join(filter(str.isalnum, str(name))).casefold()


def words_of(name: Hashable) -> list[str]:
    """A name's words, in lower case.

    >>> words_of("FromNodeID"), words_of("station_2 (km)")
    (['from', 'node', 'id'], ['station', '2', 'km'])
    """
    return re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", str(name)).casefold())


def find_name(wanted: Hashable, names: Collection[Hashable]) -> Hashable | None:
    """`wanted` itself, or else the only name that differs from it in letter case alone."""
    if wanted in names:
        return wanted
    alike = [name for name in names if str(name).casefold() == str(wanted).casefold()]
    return alike[0] if len(alike) == 1 else None


def choose_length(requested: Hashable, names: Collection[Hashable]) -> Hashable | None:
    """The name that holds lengths, or None if hops were asked for or no name suggests lengths."""
    if requested is None:
        return None
    if requested != AUTO:
        found = find_name(requested, names)
        if found is None:
            raise InputError(
                f"No edge attribute or column is named {quoted(requested)}; "
                f"found: {listed(names)}. {HOW_TO_CHOOSE}"
            )
        return found
    for accepted in (("length",), LENGTH_LIKE):
        matches = [name for name in names if plain(name) in accepted]
        if len(matches) > 1:
            raise InputError(f"Any of {listed(matches)} could be the length. {HOW_TO_CHOOSE}")
        if matches:
            return matches[0]
    return None
