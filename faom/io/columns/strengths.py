"""Numbers that say how strong a tie is, so that larger means closer."""

import numpy as np

from faom.advice import option, switch
from faom.core.model.edges import EdgeList
from faom.core.paths.adjacency import Adjacency
from faom.core.paths.detours import Detours, sampled_detours
from faom.core.runtime.arrays import Flags, Floats
from faom.core.values.names import plain
from faom.errors import quoted
from faom.io.columns.table import EdgeTable, KnownBy, Lengths

# Network science gives strengths these names, and graph libraries give them to lengths.
EITHER_MEANING = ("weight", "value")
# Of the edges on a triangle, up to 6% are longer than a detour in transport networks, and 28% or
# more in networks of strengths. One such edge, which is two arcs, shows nothing.
MOST_BEATEN_SHARE, FEWEST_BEATEN_ARCS = 0.1, 3
# Rounding can make an arc slightly longer than a straight detour.
SLACK = 1.01
# Scores are whole numbers up to about this, and fewer arcs show nothing.
HIGHEST_SCORE, FEWEST_SCORES = 20, 60
# A correlation counts from this size, and from so many standard errors.
LEAST_CORRELATION, STANDARD_ERRORS = 0.1, 2.5


def reciprocal(strengths: Floats, on_diagonal: Flags | bool = False) -> Floats:
    """The lengths. A strength of 0 means no arc, and so infinity, but `on_diagonal` it stays 0."""
    with np.errstate(divide="ignore", over="ignore"):
        lengths = np.where(np.isinf(strengths), np.inf, 1 / np.abs(strengths))
    return np.where(on_diagonal & (strengths == 0), 0, lengths)


def only_named_so(table: EdgeTable, lengths: Lengths) -> bool:
    """Whether nothing but an ambiguous name says that these are lengths."""
    return table.known_by is KnownBy.NAME and plain(lengths.name) in EITHER_MEANING


def has_no_name(table: EdgeTable, lengths: Lengths) -> bool:
    """Whether nothing at all says so."""
    if table.known_by is KnownBy.NAME:
        return lengths.place is not None and table.columns.names is None
    return table.known_by is KnownBy.NOTHING


def about_the_name(name: str) -> str:
    """The warning for lengths that are `only_named_so`."""
    return (
        f"{quoted(name)} was taken as the length, so a larger number means farther. "
        f"{three_ways(name)}"
    )


def about_the_values(edges: EdgeList, arcs: Adjacency) -> str | None:
    """The warning for lengths with no name, if they do not behave like lengths."""
    if (name := edges.metadata.unnamed_lengths) is None or arcs.uniform:
        return None
    detours = sampled_detours(arcs)
    on_triangles = np.count_nonzero(detours.counts)
    beaten = np.count_nonzero(detours.lengths > SLACK * detours.shortest)
    if beaten >= FEWEST_BEATEN_ARCS and beaten > MOST_BEATEN_SHARE * on_triangles:
        share = beaten / on_triangles
        sign = f"of the edges on a triangle, about {share:.0%} are longer than a detour"
    elif _like_scores(detours):
        sign = "they are larger between nodes that share more neighbours"
    else:
        return None
    return (
        f"The edges' numbers were taken as lengths, but do not behave so: {sign}. "
        f"{three_ways(name)}"
    )


def _like_scores(detours: Detours) -> bool:
    """Scores in a narrow range beat few detours. But strong ties have more friends in common."""
    lengths, _, counts = detours
    if len(lengths) < FEWEST_SCORES or lengths.max() > HIGHEST_SCORE or (lengths % 1).any():
        return False
    if 2 * np.count_nonzero(counts) < len(counts) or not (np.ptp(lengths) and np.ptp(counts)):
        return False
    least = max(LEAST_CORRELATION, STANDARD_ERRORS / len(lengths) ** 0.5)
    return bool(np.corrcoef(lengths, counts)[0, 1] > least)


def three_ways(name: str) -> str:
    """How a user says what the numbers under this name mean."""
    return (
        f"If they are strengths, where larger means closer, pass {option('length', f'1/{name}')} "
        f"or count hops with {switch('hops')}; to keep this, {option('length', name)}."
    )
