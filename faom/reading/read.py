"""`faom.read`: from a file to a graph."""

from collections.abc import Callable, Hashable

import pyarrow as pa

from faom.errors import InputError, listed, quoted
from faom.model.doubts import review
from faom.model.edges import EdgeList
from faom.model.graph import Graph
from faom.model.naming import AUTO, plain
from faom.model.notes import warn
from faom.reading import limits
from faom.reading.decode import decode
from faom.reading.detect import detect
from faom.reading.faults import Fault, in_file
from faom.reading.formats.dimacs import read_dimacs
from faom.reading.formats.gexf import read_gexf
from faom.reading.formats.gml import read_gml
from faom.reading.formats.graphml import read_graphml
from faom.reading.formats.konect import read_konect
from faom.reading.formats.matrix_market import read_matrix_market
from faom.reading.formats.metis import read_metis
from faom.reading.formats.networkx_list import read_networkx_list
from faom.reading.formats.node_link import read_node_link
from faom.reading.formats.orlib import read_orlib
from faom.reading.formats.pajek import read_pajek
from faom.reading.formats.sif import read_sif
from faom.reading.formats.snap import read_snap
from faom.reading.formats.tntp import read_tntp
from faom.reading.names import ALIASES, FORMATS
from faom.reading.options import DECIMALS, DELIMITERS, Options, symbol
from faom.reading.tables.binary import read_binary_table
from faom.reading.tables.delimited import read_delimited
from faom.reading.tables.edges import read_table, table_edges
from faom.reading.tables.matrices import matrix_edges
from faom.reading.unpack import File, display_name, unpack

READERS: dict[str, Callable[[bytes, Options, list[str]], EdgeList]] = {
    "table": read_table,
    "snap": read_snap,
    "konect": read_konect,
    "mtx": read_matrix_market,
    "dimacs": read_dimacs,
    "metis": read_metis,
    "graphml": read_graphml,
    "gml": read_gml,
    "gexf": read_gexf,
    "pajek": read_pajek,
    "networkx": read_networkx_list,
    "json": read_node_link,
    "sif": read_sif,
    "tntp": read_tntp,
    "orlib": read_orlib,
}
MATRICES = ("matrix", "adjacency")
# These may well be written on a single line.
NOT_BY_LINES = ("graphml", "gexf", "gml", "json")


def read(
    file: File,
    *,
    format: str | None = None,
    length: Hashable = AUTO,
    source: Hashable = None,
    target: Hashable = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    comments: bool = True,
) -> Graph:
    r"""Read an edge table or a graph file, compressed or not. Labels are the file's own text.

    Whatever is left as None is worked out from the file. The graph's `notes` say what a user
    should know about how it was read.

    Args:
        file: A path, "-" for standard input, or an open file.
        format: One of the names in docs/formats.md.
        length: A column (name, or position from 1) or an edge attribute; "auto"; or None for hops.
        source: A table's column of sources, by name or position.
        target: Its column of targets.
        header: Whether a table's first row names its columns.
        delimiter: "tab", "semicolon", "comma", "bar" or "space", or that character.
        decimal: "point" or "comma", or that character.
        encoding: The name of a text encoding.
        sheet: The name of a workbook's sheet.
        comments: False if a table's lines that begin with # or % are rows.

    Raises:
        InputError: With the file, the line, the cause and the cure.

    Warns:
        ReadingWarning: For an assumption that could change the answer.

    >>> import io
    >>> read(io.StringIO("From;To;Length\nKöln;Bonn;27,5\nBonn;Remagen;22\n"))
    <faom.Graph: 3 nodes, 2 edges, undirected, by Length>
    """
    options = Options(
        length,
        source,
        target,
        header,
        symbol("delimiter", "\t" if delimiter == "\\t" else delimiter, DELIMITERS),
        symbol("decimal", decimal, DECIMALS),
        encoding,
        sheet,
        comments,
    )
    chosen = None if format is None else ALIASES.get(plain(format), plain(format))
    if chosen is not None and chosen not in FORMATS:
        raise InputError(
            f"There is no format {quoted(format)}. Choose from {listed(FORMATS, len(FORMATS))}."
        )
    notes: list[str] = []
    with in_file(display_name(file)):
        edges, found = _read_edges(file, chosen, options, notes)
        edges.format_name, edges.file_name = FORMATS[edges.format_name or found], display_name(file)
        edges.notes = notes + edges.notes
        # PyArrow would otherwise keep the text's memory while the graph is built.
        pa.default_memory_pool().release_unused()
        graph = Graph(review(edges, length))
    warn(graph.notes)
    return graph


def _read_edges(
    file: File, chosen: str | None, options: Options, notes: list[str]
) -> tuple[EdgeList, str]:
    content = unpack(file)
    grid = read_binary_table(content, options, notes)
    if grid is not None:
        found = chosen if chosen in MATRICES else content.workbook or "parquet"
        _check_columns(found, options)
        if chosen not in MATRICES:
            return table_edges(grid, options, notes), found
        return matrix_edges(grid, found, options, notes), found
    if chosen is not None and chosen not in (*READERS, *MATRICES):
        raise Fault(f"it is no {FORMATS[chosen]}. Leave out --format.")
    text = decode(content.data, options.encoding, notes)
    found = chosen or detect(text, content.name)
    # Whoever names the columns of a .sif file reads it as a table.
    found = "table" if found == "sif" and not chosen and options.source is not None else found
    if found not in NOT_BY_LINES:
        limits.check_line_lengths(text)
    _check_columns(found, options)
    if found in MATRICES:
        return matrix_edges(read_delimited(text, options, notes), found, options, notes), found
    return READERS[found](text, options, notes), found


def _check_columns(found: str, options: Options) -> None:
    has_none = found in (*READERS, *MATRICES) and found not in ("table", "snap")
    if has_none and (options.source, options.target) != (None, None):
        raise Fault(
            f"it is in the {FORMATS[found]} format, which has no columns to choose. "
            "Leave out --source and --target, or pass --format table."
        )
