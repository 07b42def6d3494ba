"""From a file or an object to streets, or to points."""

from dataclasses import replace
from typing import Any

import pandas as pd

from faom.errors import InputError, listed
from faom.model.edges import EdgeList
from faom.model.ends import find_ends
from faom.model.node_file import NodeFile
from faom.reading.decode import decode
from faom.reading.faults import Fault
from faom.reading.geo_kinds import is_geojson, layer_kind
from faom.reading.geo_objects import is_geo_object
from faom.reading.options import Options
from faom.reading.streets.files import Wanted, read_layer
from faom.reading.streets.layer import Layer, from_frame, from_geopandas, from_grid
from faom.reading.streets.lines import are_true_ends, edges_of_layer
from faom.reading.tables.coordinates import named_grid
from faom.reading.tables.grid import Grid
from faom.reading.unpack import Content, unpack

NO_PLACES = "Points need the columns lon and lat, or x and y, or a geometry"


def streets_in_file(
    content: Content, kind: str, options: Options, as_streets: bool, notes: list[str]
) -> EdgeList:
    """`kind` is a name in `LAYERS`."""
    layer = read_layer(
        content, kind, Wanted(options.layer, "--layer", "streets", ("Line", "Curve")), notes
    )
    return edges_of_layer(layer, options, as_streets, from_file=True)


def streets_in_table(grid: Grid, options: Options, as_streets: bool) -> EdgeList | None:
    """A table with well-known text. None if it has ends that fit its lines."""
    layer = from_grid(grid, options.decimal)
    if layer is None:
        raise Fault("no column holds lines as well-known text. Leave out --format.")
    if not as_streets and (ends := find_ends(layer.names)) and are_true_ends(layer, ends):
        return None
    return edges_of_layer(layer, options, as_streets, from_file=True)


def streets_in_object(frame: Any, options: Options, as_streets: bool = False) -> EdgeList:
    """A GeoDataFrame or a GeoSeries."""
    return edges_of_layer(from_geopandas(frame), options, as_streets, from_file=False)


def points_in(given: Any, role: str, notes: list[str]) -> Layer:
    """A GeoDataFrame, a GeoSeries, a DataFrame or a `NodeFile`."""
    if is_geo_object(given):
        return from_geopandas(given).with_index()
    if isinstance(given, pd.DataFrame):
        layer, names = from_frame(given), list(given.columns)
    elif isinstance(given, NodeFile):
        content, options = unpack(given.path), Options.for_nodes(given)
        kind = layer_kind(content)
        if not kind and not content.workbook and b"{" in content.data[:64]:
            text = decode(content.data, None, notes)
            kind, content = (
                ("geojson", replace(content, data=text)) if is_geojson(text) else (None, content)
            )
        if kind:
            return read_layer(
                content,
                kind,
                Wanted(given.sheet, f"--{role}-layer", role, ("Point", "Polygon")),
                notes,
            )
        grid = named_grid(content, options, notes, f"--{role}-layer")
        layer, names = from_grid(grid, options.decimal), grid.names or grid.row(0)
    else:
        raise InputError(
            f"{role} takes points: a GeoDataFrame, a DataFrame or a file's Path, not a "
            f"{type(given).__name__}. To weigh the graph's own nodes, use node_weight."
        )
    if layer is None:
        raise InputError(f"{NO_PLACES}; found: {listed(names)}.")
    return layer
