"""Rows with a geometry each, from a GeoDataFrame, a DataFrame or a table in a file."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from faom.errors import quoted
from faom.model.amounts import amounts
from faom.model.courses import SHAPE_TEXT
from faom.model.scene import LON_LAT
from faom.model.spelling import as_text
from faom.model.table import SAMPLE_ROWS
from faom.reading.faults import Fault
from faom.reading.numbers import parse_amounts
from faom.reading.tables.coordinates import axes_in, coordinates_in
from faom.reading.tables.grid import Grid
from faom.runtime.arrays import Floats

SRID = re.compile(r"^SRID=(\d+);", re.IGNORECASE)


@dataclass(eq=False)
class Layer:
    """It is also the `Rows` that lengths and one-way rules are read from.

    Attributes:
        table: The other columns.
        grid: The text that they came from, if any, in which numbers are spelt as people do.
    """

    table: pd.DataFrame
    geometry: Any
    crs: Any
    grid: Grid | None = None
    decimal: str | None = None

    @property
    def names(self) -> Sequence[Hashable]:
        """The columns' names."""
        return list(self.table.columns)

    def cells(self, place: int) -> pd.Series:
        """A whole column."""
        return self.table.iloc[:, place]

    def sample(self, place: int) -> list[str]:
        """A column's first cells as text."""
        return [as_text(value) for value in self.cells(place).iloc[:SAMPLE_ROWS]]

    def with_index(self) -> "Layer":
        """With the named levels of its index as columns too, as OSMnx's tables need."""
        index, table = self.table.index, self.table
        levels = [name for name in index.names if name and name not in table.columns]
        if not levels:
            return self
        return replace(
            self, table=table.reset_index(levels).set_axis(index.set_names([None] * index.nlevels))
        )

    def where(self, row: int) -> str:
        """What to call a row in a message."""
        return f"line {self.grid.line_of(row)}" if self.grid else f"row {row + 1}"

    def numbers(self, place: int, signed: bool, what: str = "length") -> Floats:
        """A column of lengths or weights, checked."""
        named, grid = f"{what} ({self.names[place]})", self.grid
        if grid is None:
            owner = lambda row: self.where(row).capitalize()  # noqa: E731
            return amounts(self.cells(place), named, owner, len(self.table), "rows", signed)
        at, cure = self.table.attrs["places"][place], f"Each {what} must be a number ≥ 0."
        option = "--decimal" if what == "length" else "--weights-decimal"
        others = (
            column for other, column in enumerate(grid.columns) if other != at and what == "length"
        )
        how = self.decimal, grid.delimiter, others, option, grid.stored_in(at)
        return parse_amounts(grid.columns[at], named, grid.line_of, cure, *how, signed=signed)


def from_geopandas(frame: Any) -> Layer:
    """A GeoDataFrame or a GeoSeries."""
    table = pd.DataFrame(index=frame.index)
    if isinstance(frame, pd.DataFrame):
        table = pd.DataFrame(frame.drop(columns=frame.geometry.name))
    return Layer(table, np.asarray(frame.geometry.array), frame.crs)


def from_frame(frame: pd.DataFrame) -> Layer | None:
    """A DataFrame with coordinates or well-known text. None if it has neither."""
    cells = [
        pa.chunked_array([[as_text(value) for value in frame.iloc[:, place]]], pa.string())
        for place in range(frame.shape[1])
    ]
    layer = from_grid(Grid(cells, lambda row: row + 1, list(map(str, frame.columns))), ".")
    return layer and Layer(frame.iloc[:, layer.table.attrs["places"]], layer.geometry, layer.crs)


def from_grid(grid: Grid, decimal: str | None) -> Layer | None:
    """A table with coordinates or well-known text. None if it has neither."""
    names = grid.names or [f"column {place + 1}" for place in range(len(grid.columns))]
    samples = (column.slice(0, SAMPLE_ROWS).to_pylist() for column in grid.columns)
    drawn = [place for place, cells in enumerate(samples) if any(map(SHAPE_TEXT.match, cells))][:1]
    if drawn:
        geometry, crs = from_text(grid.columns[drawn[0]].to_pylist(), grid.line_of)
    elif axes := axes_in(names):
        geometry, crs = (
            shapely.points(coordinates_in(grid, axes, decimal)),
            LON_LAT if axes[2] else None,
        )
    else:
        return None
    places = [place for place in range(len(names)) if place not in drawn]
    table = pd.DataFrame(
        {place: grid.columns[place].to_pandas() for place in places}, range(len(grid))
    )
    table.columns, table.attrs["places"] = pd.Index([names[place] for place in places]), places
    return Layer(table, geometry, crs, grid, decimal)


def from_text(cells: Sequence[Any], line_of: Any = lambda row: None) -> tuple[Any, str | None]:
    """Geometries from text, bytes or objects, with None for a blank; and PostGIS's SRID, if any."""
    geometry, codes = np.full(len(cells), None, object), set[str]()
    texts, binary = geometry.copy(), geometry.copy()
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and cell:
            codes.update(SRID.findall(cell[:20]))
            texts[row] = SRID.sub("", cell)
        elif isinstance(cell, bytes | shapely.Geometry):
            (binary if isinstance(cell, bytes) else geometry)[row] = cell
    for given, parse in ((texts, shapely.from_wkt), (binary, shapely.from_wkb)):
        rows = np.flatnonzero(pd.notna(given))
        geometry[rows] = parse(given[rows], on_invalid="ignore")
        if len(bad := rows[shapely.is_missing(geometry[rows])]):
            cure = "Put quotes round it, and check that a spreadsheet has not cut it short."
            raise Fault(f"{quoted(cells[bad[0]])} is not a geometry. {cure}", line_of(int(bad[0])))
    if len(codes) > 1:
        raise Fault("the geometries have different SRIDs. Transform them all to one.")
    return geometry, f"EPSG:{codes.pop()}" if codes - {"0"} else None
