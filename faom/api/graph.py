"""`faom.Graph` and `faom.read`: every way from a file or an object to a graph."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import IO, Any, Literal

from faom.core.model.base_graph import BaseGraph
from faom.core.model.edges import EdgeList
from faom.core.model.notes import LengthAssumption, collecting_notes, warn
from faom.core.values.names import AUTO, find_name
from faom.errors import InputError, quoted
from faom.io.columns.interpret import interpret
from faom.io.columns.spellings import merge_spellings
from faom.io.columns.strengths import about_the_values
from faom.io.columns.table import EdgeTable, KnownBy
from faom.io.options.reading import JOIN_WITHIN, ReadOptions, options_from
from faom.io.reading.objects.frames import number_ends
from faom.io.reading.objects.graphs import with_values
from faom.io.reading.to_edges import object_edges


class Graph(BaseGraph):
    """A graph in the solver's own form. Converting can take longer than solving, so do it once.

    Self-loops are dropped, and of parallel edges the shortest is kept.

    Args:
        G: Any graph that `faom.median` takes. For a file, use `faom.read`.
        length: The edge attribute or column with lengths, "auto", or None for hops.

    Raises:
        InputError: If `G` cannot be used. The message gives the cure.

    >>> import networkx as nx
    >>> Graph(nx.path_graph("abc"))
    <faom.Graph: 3 nodes, 2 edges, undirected, by hops>
    """

    def __init__(self, G: Any, length: Hashable = AUTO) -> None:
        if isinstance(G, Graph):
            vars(self).update(vars(as_graph(G, length)))
            return
        with collecting_notes() as notes:
            if isinstance(G, partial):  # The other ways in, whose notes must be collected too.
                G = G()
            elif not isinstance(G, EdgeList):
                G = object_edges(G, ReadOptions(length=length))
        super().__init__(G, notes)
        if doubt := about_the_values(G, self._arcs):
            self._notes += (LengthAssumption(doubt),)
        warn(self._notes)

    @classmethod
    def from_edges(
        cls,
        sources: Iterable[Hashable],
        targets: Iterable[Hashable],
        lengths: Iterable[float] | None = None,
        directed: bool = False,
    ) -> "Graph":
        """Make a graph from parallel sequences.

        Args:
            sources: Each edge's first node.
            targets: Each edge's second node.
            lengths: Each edge's length. Without them, hops are counted.
            directed: Whether each edge runs only from its source to its target.

        Returns:
            A graph whose nodes are in order of first appearance.

        Raises:
            InputError: If the sequences differ in size, or a node or a length is not valid.

        >>> graph = Graph.from_edges(["a", "b", "b"], ["b", "c", "c"], [1, 2, 5])
        >>> list(graph.nodes), graph.n_edges
        (['a', 'b', 'c'], 2)
        """
        return cls(partial(_listed_edges, sources, targets, lengths, bool(directed)))

    @classmethod
    def from_distances(cls, table: Any) -> "Graph":
        """Make a graph from distances as they stand, so that no path goes by a third place.

        Args:
            table: A DataFrame, or an array whose rows and columns count from 0. Each cell is the
                distance from its row to its column, and infinity means that there is no route.

        Returns:
            A graph. Unless the table is symmetric, a question about it needs a direction. "out"
            makes the rows the sites, and by default gives weight to the columns alone.

        Raises:
            InputError: If a distance is negative or no number, or a label is blank or repeated.

        >>> import faom
        >>> faom.costs(Graph.from_distances([[0, 1, 9], [1, 0, 1], [9, 1, 0]])).tolist()
        [10.0, 2.0, 10.0]
        """
        return cls(partial(object_edges, table, ReadOptions(format="matrix")))

    @classmethod
    def from_networkx(cls, G: Any, length: Hashable = AUTO) -> "Graph":
        """Convert a NetworkX graph, as `Graph(G, length)` does.

        Args:
            G: A NetworkX graph of any of its four kinds.
            length: The edge attribute with lengths, "auto", or None for hops.

        Returns:
            A graph with the same nodes, in the same order.

        Raises:
            InputError: If a length is missing, negative or no number.

        >>> import networkx as nx
        >>> Graph.from_networkx(nx.Graph([("a", "b", {"km": 2})]), "km")
        <faom.Graph: 2 nodes, 1 edges, undirected, by km>
        """
        return as_graph(G, length)


def as_graph(G: Any, length: Hashable) -> Graph:
    """`G` in the solver's form, measured by `length`. A `Graph` is not copied."""
    if not isinstance(G, Graph):
        return Graph(G, length)
    own = G.metadata.length_name
    if ReadOptions(length=length).length is None:
        return G if own is None and not G.notes else G._in_hops()  # noqa: SLF001
    if length == AUTO or (own is not None and find_name(length, [own])):
        return G
    raise InputError(
        f"This faom.Graph holds one set of lengths ({own or 'hops'}), not {quoted(length)}. "
        "Pass length= to faom.read or Graph.from_networkx instead."
    )


def read(
    file: Any,
    *,
    format: str | None = None,
    length: Hashable = AUTO,
    source: Hashable = None,
    target: Hashable = None,
    bipartite: bool | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    comments: bool = True,
    travel: Literal["walk", "drive"] | None = None,
    speed: str | float | None = None,
    where: str | Iterable[str] = (),
    oneway: str | None = None,
    reverse_length: Hashable = None,
    layer: str | None = None,
    crs: object = None,
    join_within: float = JOIN_WITHIN,
    join_crossings: bool = False,
    levels: str | None = None,
    coordinates: str | PathLike[str] | IO[Any] | None = None,
) -> Graph:
    r"""Read an edge table, a graph file or street lines. Labels are the file's own text.

    Whatever is left as None is worked out from the file. The graph's `notes` say what a user
    should know about how it was read.

    Args:
        file: A path, "-" for standard input, or an open file; compressed or not. Or any
            table or graph that `faom.median` takes.
        format: One of the names in docs/formats.md.
        length: A column (name, or position from 1) or an edge attribute; "auto"; or None for hops.
            With "1/COL", the column holds strengths, and each length is one over its value.
        source: A table's column of sources, by name or position.
        target: Its column of targets.
        bipartite: Whether those two columns are separate lists, even where their ids are equal.
            The source 1 is then called L1, and the target 1 is called R1.
        header: Whether a table's first row names its columns.
        delimiter: "tab", "semicolon", "comma", "bar" or "space", or that character.
        decimal: "point" or "comma", or that character.
        encoding: The name of a text encoding.
        sheet: The name of a workbook's sheet.
        comments: False if a table's lines that begin with # or % are rows.
        travel: Keep only the streets that this traveller may use. Driving obeys one-way streets,
            and makes "in" the default direction.
        speed: Measure in minutes. It is a column, a number of km/h, text such as "25 mph", or
            "auto" for the speeds of `travel`.
        where: "COL=A,B" keeps the rows with these values, and "COL!=A,B" drops them. A list
            applies several.
        oneway: The column of directions, as "COL", or as "COL=FORWARD,BACKWARD,BOTH" with its
            codes. A fourth code marks closed rows, and an empty one stands for a blank cell.
        reverse_length: The column with the length from target to source.
        layer: The streets' layer, in a file that has several.
        crs: What the coordinates are in, such as "EPSG:4326", if the file does not say so rightly.
        join_within: A line's end joins another line within this many metres.
        join_crossings: Whether lines that cross are joined there, unless their levels differ.
        levels: The column with each line's level, or "FIRST,LAST" for those of its two ends. Lines
            then join where they touch on one level, even if columns name their ends.
        coordinates: A file with each node's x and y, or DIMACS's .co file.

    Returns:
        A `Graph`, which all the other functions take.

    Raises:
        InputError: With the file, the line, the cause and the cure.

    Warns:
        ReadingWarning: For an assumption that could change the answer.

    >>> import io
    >>> read(io.StringIO("From;To;Length\nKöln;Bonn;27,5\nBonn;Remagen;22\n"))
    <faom.Graph: 3 nodes, 2 edges, undirected, by Length>
    """
    return Graph(partial(_read_edges, file, options_from(ReadOptions, locals())))


def _listed_edges(sources: Any, targets: Any, lengths: Any, directed: bool) -> EdgeList:
    table = merge_spellings(EdgeTable(number_ends(sources, targets), directed))
    if lengths is not None:
        table = replace(with_values(table, lengths, "length"), known_by=KnownBy.NAME)
    return interpret(table, ReadOptions())


def _is_open_file(given: Any) -> bool:
    """An igraph graph has a `read` too, and a DataFrame may have a column of that name."""
    return callable(getattr(given, "read", None)) and not hasattr(given, "vcount")


def _read_edges(file: Any, options: ReadOptions) -> EdgeList:
    if isinstance(file, Graph):
        raise InputError("A faom.Graph has been read already. Pass its file or object instead.")
    if not (isinstance(file, str | PathLike) or _is_open_file(file)):
        return object_edges(file, options)
    from faom.io.reading.read import file_edges  # The readers take long to import.

    return file_edges(file, options)
