"""Which columns of an edge table are the source, the target and the length."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from faom.errors import InputError, listed, quoted
from faom.model.naming import AUTO, HOW_TO_CHOOSE, choose_length, find_ends, find_name, plain

# What pandas, R and spreadsheets call a column of row numbers.
INDEX_NAMES = ("", "index", "unnamed0", "row", "rowid", "no", "nr", "fid", "edgeid", "edge")
NAME_THE_ENDS = "Name them with source= and target= in faom.read (--source COL --target COL)."


@dataclass(frozen=True)
class Columns:
    """Positions, counting from 0. `length` is None for hops."""

    source: int
    target: int
    length: int | None


def choose_columns(
    names: Sequence[Hashable] | None,
    width: int,
    length: Hashable,
    source: Hashable = None,
    target: Hashable = None,
    *,
    by_position: bool = True,
    ends_cure: str = NAME_THE_ENDS,
) -> Columns:
    """`names` is None without a header. If `by_position`, a column may be given as 1, 2, ..."""
    if width < 2:
        raise InputError("An edge table needs two columns, source and target, but has only one.")
    if (source is None) != (target is None):
        raise InputError("Give both the source and the target column (--source, --target).")
    chosen = None
    if length is not None and length != AUTO:
        chosen = column_position(length, names, width, by_position, HOW_TO_CHOOSE)
    ends = None if names is None else find_ends(names)
    if source is not None:
        first, second = (
            column_position(end, names, width, by_position) for end in (source, target)
        )
        ends = first, second
    if length == AUTO and names is not None:
        others = [name for place, name in enumerate(names) if place not in (ends or ())]
        name = choose_length(AUTO, others)
        chosen = None if name is None else list(names).index(name)
    ends = ends or _ends_by_elimination(names, width, chosen, ends_cure)
    if length == AUTO and names is None and width > 2:
        if 2 in ends:
            raise InputError(f"Nothing says which column is the length. {HOW_TO_CHOOSE}")
        chosen = 2
    if len({*ends, chosen}) < 3:
        raise InputError("The source, the target and the length must be different columns.")
    return Columns(*ends, chosen)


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


def _ends_by_elimination(
    names: Sequence[Hashable] | None, width: int, length: int | None, cure: str
) -> tuple[int, int]:
    left = [place for place in range(width) if place != length]
    first_name = plain(names[0]) if names is not None and len(left) > 2 else None
    if first_name in INDEX_NAMES:
        left, width = left[1:], width - 1
    # `id, a, b` may be an edge's id and its ends, or a node, its neighbour and something else.
    if len(left) < 2 or width > 3 or first_name == "id":
        shown = f"the columns {listed(names)}" if names else f"the {width} columns"
        raise InputError(f"Nothing says which of {shown} are an edge's two ends. {cure}")
    return left[0], left[1]
