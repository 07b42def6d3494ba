"""`faom.read`: from a file to a graph."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

import pyarrow as pa

from faom.errors import InputError, listed, quoted
from faom.model.courses import SHAPE_TEXT, Courses
from faom.model.doubts import review
from faom.model.edges import EdgeList
from faom.model.ends import find_ends
from faom.model.graph import Graph
from faom.model.naming import AUTO, plain
from faom.model.notes import Doubt, warn
from faom.model.table import SAMPLE_ROWS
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
from faom.reading.geo_kinds import HEAD_BYTES, LINE_TEXT, is_geojson, layer_kind
from faom.reading.geo_objects import is_geo_object
from faom.reading.names import ALIASES, FORMATS, LAYERS, STREETS
from faom.reading.options import DECIMALS, DELIMITERS, JOIN_WITHIN, Options, symbol
from faom.reading.tables.binary import read_binary_table
from faom.reading.tables.coordinates import place_nodes
from faom.reading.tables.delimited import read_delimited
from faom.reading.tables.edges import read_table, table_edges
from faom.reading.tables.grid import Grid
from faom.reading.tables.matrices import matrix_edges
from faom.reading.tables.parquet import parquet_table
from faom.reading.unpack import Content, File, display_name, unpack
from faom.runtime.checks import non_negative
from faom.runtime.extras import has_geo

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
    file: File | Any,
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
    layer: str | None = None,
    crs: object = None,
    join_within: float = JOIN_WITHIN,
    join_crossings: bool = False,
    coordinates: File | None = None,
) -> Graph:
    r"""Read an edge table, a graph file or street lines. Labels are the file's own text.

    Whatever is left as None is worked out from the file. The graph's `notes` say what a user
    should know about how it was read.

    Args:
        file: A path, "-" for standard input, or an open file; compressed or not. Or a GeoDataFrame.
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
        layer: The streets' layer, in a file that has several.
        crs: What the coordinates are in, such as "EPSG:4326", if the file does not say so rightly.
        join_within: A line's end joins another line within this many metres.
        join_crossings: Whether lines that cross are joined there. They may be a bridge.
        coordinates: A file with each node's x and y, or DIMACS's .co file.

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
        layer,
        crs,
        non_negative("join_within", join_within),
        bool(join_crossings),
    )
    chosen = None if format is None else ALIASES.get(plain(format), plain(format))
    if chosen is not None and chosen not in (known := [*FORMATS, *LAYERS, STREETS]):
        raise InputError(
            f"There is no format {quoted(format)}. Choose from {listed(known, len(known))}."
        )
    notes, name = list[str](), "The streets" if is_geo_object(file) else display_name(file)
    with in_file(name):
        edges, found = _read_edges(file, chosen, options, notes)
        edges.format_name = (FORMATS | LAYERS).get(edges.format_name or found)
        edges.file_name = None if is_geo_object(file) else name
        edges.notes = notes + edges.notes
        if isinstance(edges.geometry, Courses):
            edges.format_name = f"{edges.format_name if found in LAYERS else 'table'} of lines"
        else:
            _place(edges, coordinates, options)
            review(edges, length)
        # PyArrow would otherwise keep the text's memory while the graph is built.
        pa.default_memory_pool().release_unused()
        graph = Graph(edges)
    warn(graph.notes)
    return graph


def _place(edges: EdgeList, coordinates: File | None, options: Options) -> None:
    """For any input but street lines, which have their own places."""
    if options.join_crossings or options.join_within != JOIN_WITHIN:
        edges.notes.append(
            Doubt(
                "Nothing was joined, as the edges' ends are named. To take junctions from the "
                "lines, pass --format streets."
            )
        )
    edges.crs = options.crs or edges.crs
    if coordinates is not None:
        place_nodes(edges, coordinates, options)


def _read_edges(
    file: File, chosen: str | None, options: Options, notes: list[str]
) -> tuple[EdgeList, str]:
    if is_geo_object(file):
        from faom.reading.streets.sources import streets_in_object

        return streets_in_object(file, options, chosen == STREETS), "table"
    content = unpack(file)
    if (kind := layer_kind(content)) and (
        kind != "geoparquet" or has_geo() or not _names_ends(content, options)
    ):
        return _read_layer(content, kind, chosen, options, notes)
    grid = read_binary_table(content, options, notes)
    if grid is not None and chosen not in MATRICES and (lines := _as_lines(grid, chosen, options)):
        return lines, "table"
    if grid is not None:
        found = chosen if chosen in MATRICES else content.workbook or "parquet"
        _check_columns(found, options)
        if chosen not in MATRICES:
            return table_edges(grid, options, notes), found
        return matrix_edges(grid, found, options, notes), found
    if chosen is not None and chosen not in (*READERS, *MATRICES, STREETS, "geojson"):
        raise Fault(f"it is no {(FORMATS | LAYERS)[chosen]}. Leave out --format.")
    text = decode(content.data, options.encoding, notes)
    if chosen == "geojson" or (chosen in (None, STREETS, "json") and is_geojson(text)):
        return _read_layer(replace(content, data=text), "geojson", chosen, options, notes)
    found = chosen or detect(text, content.name)
    # Whoever names the columns of a .sif file reads it as a table.
    found = "table" if found == "sif" and not chosen and options.source is not None else found
    if found not in NOT_BY_LINES:
        limits.check_line_lengths(text)
    if found == STREETS or (found == "table" and LINE_TEXT.search(text, 0, HEAD_BYTES)):
        own = list[str]()
        if lines := _as_lines(read_delimited(text, options, own), chosen, options):
            notes += own
            return lines, "table"
    _check_columns(found, options)
    if found in MATRICES:
        return matrix_edges(read_delimited(text, options, notes), found, options, notes), found
    return READERS[found](text, options, notes), found


def _read_layer(
    content: Content, kind: str, chosen: str | None, options: Options, notes: list[str]
) -> tuple[EdgeList, str]:
    from faom.reading.streets.sources import streets_in_file

    return streets_in_file(content, kind, options, chosen == STREETS, notes), kind


def _names_ends(content: Content, options: Options) -> bool:
    """A GeoParquet file that does so can be read without the geo libraries."""
    return options.source is not None or bool(find_ends(parquet_table(content.data).column_names))


def _as_lines(grid: Grid, chosen: str | None, options: Options) -> EdgeList | None:
    """Streets, if the table has well-known text and does not name its ends."""
    if grid.names is None and not any(map(SHAPE_TEXT.match, grid.row(0))):
        grid = grid.after_first_row(grid.row(0))
    cells = (cell for column in grid.columns for cell in column.slice(0, SAMPLE_ROWS).to_pylist())
    drawn = any(LINE_TEXT.search(cell[:40].encode()) for cell in cells)
    # Ends are checked against the lines only where the libraries for that are there.
    has_ends = options.source is not None or (find_ends(grid.names or []) and not has_geo())
    if chosen != STREETS and (has_ends or not drawn):
        return None
    from faom.reading.streets.sources import streets_in_table

    return streets_in_table(grid, options, chosen == STREETS)


def _check_columns(found: str, options: Options) -> None:
    has_none = found in (*READERS, *MATRICES) and found not in ("table", "snap")
    if has_none and (options.source, options.target) != (None, None):
        raise Fault(
            f"it is in the {FORMATS[found]} format, which has no columns to choose. "
            "Leave out --source and --target, or pass --format table."
        )
