"""Which attribute or column holds what, judged by its name."""

import re
from collections.abc import Collection, Hashable, Sequence

from faom.errors import InputError, listed, quoted

AUTO = "auto"
LENGTH_LIKE = ("distance", "dist", "cost", "weight", "value")
END_NAMES = (
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("origin", "destination"),
    ("start", "end"),
    ("tail", "head"),
    ("von", "nach"),
    ("start", "ziel"),
    ("u", "v"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("id1", "id2"),
    ("fromid", "toid"),
    ("fromnode", "tonode"),
    ("fromnodeid", "tonodeid"),
    ("sourceid", "targetid"),
    ("sourcenode", "targetnode"),
    ("startnode", "endnode"),
    ("startid", "endid"),
)
HOW_TO_CHOOSE = "Choose with length= (--length), or count hops with length=None (--hops)."


def plain(name: Hashable) -> str:
    """A name without its letter case, spaces and punctuation."""
    return "".join(filter(str.isalnum, str(name))).casefold()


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


def find_ends(names: Sequence[Hashable]) -> tuple[int, int] | None:
    """The positions of the source and target columns, if their names give them away."""
    # Whole names first; then first words, as in "From town" and "to_stop".
    first_words = [plain(re.split(r"[\W_]", str(name).strip())[0]) for name in names]
    for keys in ([plain(name) for name in names], first_words):
        for source, target in END_NAMES:
            if keys.count(source) == 1 == keys.count(target):
                first, second = keys.index(source), keys.index(target)
                # "Start time" and "End time" are not an edge's ends.
                if keys is not first_words or (source, target) in END_NAMES[:3]:
                    return first, second
    return None
