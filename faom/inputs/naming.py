"""Which attribute or column holds what, judged by its name."""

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
    if not isinstance(requested, Hashable) or callable(requested):
        raise InputError(f"length= takes a name, 'auto' or None, not {quoted(requested)}.")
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
    plain_names = [plain(name) for name in names]
    for source, target in END_NAMES:
        if plain_names.count(source) == 1 == plain_names.count(target):
            return plain_names.index(source), plain_names.index(target)
    return None
