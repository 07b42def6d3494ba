"""Readings that follow the rules but may not be what the user meant, for files and objects alike.

Each is rare in ordinary input, so that it gets read, and goes away once the choice is named.
"""

import re
from collections.abc import Hashable, Iterable, Iterator
from itertools import islice

import numpy as np

from faom.errors import listed, quoted
from faom.model.courses import holds_lines
from faom.model.edges import EdgeList
from faom.model.naming import AUTO, plain, words_of
from faom.model.notes import Doubt, LengthDoubt
from faom.model.spelling import all_text, as_text, looks_numeric, same_names
from faom.model.table import SAMPLE_ROWS

LIKE_A_DISTANCE = re.compile(r"length|dist(?!rict)|metre|meter|\b(len|leng|km|miles?|mi|feet|ft)\b")
LIKE_A_COST = re.compile(
    r"time(?!stamp)|duration|cost|impedance|weight|\b(minutes?|mins?|seconds?|secs?|hours?)\b"
)
# Numbers that name something, and measure nothing.
LIKE_A_CODE = re.compile(
    r"\b(\w*id|key|index|unnamed|row|no|nr|code|ref|label|line|route|type|kind|class|group|colou?r"
    r"|layer|year|date|timestamp|x|y|z|lat|lon|lng|node|from|to|start|end|position)\b"
)
# What times look like as numbers: years, dates such as 20240131, and seconds or less since 1970.
TIMES = [(1900, 2100), (19000101, 21001231), *((6e8 * 1000**n, 4.2e9 * 1000**n) for n in range(4))]
SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NV")
ONE_WAY_WORDS = ("yes", "true", "1", "-1", "directed")


def review(edges: EdgeList, length: Hashable) -> EdgeList:
    """Add the doubts about how `edges` were read. Their `unused` values are then let go."""
    if edges.directed is not None and "geometry" in edges.unused:  # As in OSMnx's graphs.
        lines = np.fromiter(edges.unused["geometry"], object)
        if holds_lines("geometry", islice(filter(None, map(as_text, lines)), 1)):
            edges.geometry = lines
    if length == AUTO:
        edges.notes += map(LengthDoubt, _about_lengths(edges))
    if edges.directed is None:
        # Huge graphs are numbered, and should not pay for checks on spelling.
        if not (all_text(edges.labels) and edges.labels.str.isdecimal().all()):
            edges.merge_spellings()
            edges.notes += map(Doubt, _about_labels(edges))
    elif (numbers := same_names(edges.labels)) is not None:
        twice = edges.labels[np.bincount(numbers)[numbers] > 1][0]
        note = (
            f"{quoted(twice)} is two nodes, with its accent encoded in two ways. Spell them alike."
        )
        edges.notes.append(Doubt(note))
    for name, values in edges.unused.items():
        if plain(name) in ("oneway", "directed") and edges.directed is False:
            said = any(as_text(value).lower() in ONE_WAY_WORDS for value in values)
            edges.unread_ways = str(name) if said else edges.unread_ways
    edges.unused = {}
    return edges


def _about_lengths(edges: EdgeList) -> Iterator[str]:
    if edges.geometry is not None and edges.length_name is None and edges.directed is None:
        yield (
            "Every edge counts 1, as the table names its ends and has no lengths. To measure its "
            "lines, pass --format streets (format= in faom.read); to keep this, --hops."
        )
    spelt = {name: " ".join(words_of(name)) for name in edges.unused}
    distances = [name for name, words in spelt.items() if LIKE_A_DISTANCE.search(words)]
    if edges.length_name is not None:
        if rivals := [name for name in distances if _amounts(edges.unused[name], True)]:
            yield (
                f"The lengths are {quoted(edges.length_name)}, but {listed(rivals, 5)} could be "
                "the length too. To choose, pass length= (--length)."
            )
        if _like_times(edges):
            yield (
                f"The lengths ({edges.length_name}) look like dates or times. If they are, count "
                "hops with length=None (--hops); if not, name them with length= (--length)."
            )
        return
    costs = [name for name, words in spelt.items() if LIKE_A_COST.search(words)]
    likely = [
        name for name in dict.fromkeys(distances + costs) if _amounts(edges.unused[name], True)
    ]
    others = [
        name
        for name, words in spelt.items()
        if name not in distances + costs
        and not LIKE_A_CODE.search(words)
        and plain(name) not in ("oneway", "directed", "reversed")
        and _amounts(edges.unused[name], False)
    ]
    if numeric := likely + others:
        best = quoted(numeric[0]) if likely or len(others) == 1 else "NAME"
        yield (
            f"Counting hops, as nothing is named 'length'; not used: {listed(numeric, 5)}. For "
            f"lengths, pass length={best} (--length {best}); for hops, length=None (--hops)."
        )


def _amounts(values: Iterable[object], named_so: bool) -> bool:
    """Whether there are numbers: mostly, or if the name suits, anywhere and perhaps with units."""
    cells = list(islice(filter(None, map(as_text, values)), SAMPLE_ROWS))
    if named_so:
        return any(cell[0].isdigit() or looks_numeric(cell) for cell in cells)
    return 2 * sum(map(looks_numeric, cells)) >= len(cells) > 0


def _like_times(edges: EdgeList) -> bool:
    lengths = edges.lengths
    if lengths is None or not len(lengths) or LIKE_A_DISTANCE.search(plain(edges.length_name)):
        return False
    spans = [(low, high) for low, high in TIMES if low <= lengths[0] <= high]
    whole = lengths[0] > 1e8 or not (lengths[:SAMPLE_ROWS] % 1).any()
    return whole and any(low <= lengths.min() and lengths.max() <= high for low, high in spans)


def _about_labels(edges: EdgeList) -> Iterator[str]:
    labels = edges.labels
    if not all_text(labels):
        texts = labels.map(as_text) if labels.dtype == object else labels
        if texts.has_duplicates:
            alike = labels[texts == texts[texts.duplicated()][0]]
            yield f"{listed(alike, 3)} are different nodes. If they are one, give them one type."
        return
    if len(errors := labels[labels.isin(SPREADSHEET_ERRORS)]):
        yield f"{listed(errors)} is a node here. If it is a spreadsheet's error, correct it."
    folded = labels.str.lower().str.removesuffix(".0")
    folded = folded.str.strip() if edges.file_name is None else folded
    if not folded.equals(labels) and folded.has_duplicates:
        alike = labels[folded == folded[folded.duplicated()][0]]
        yield f"{listed(alike, 3)} are different nodes. If they are one, spell them alike."
