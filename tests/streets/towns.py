"""Small layers for tests. On its central meridian, a unit of this CRS is a metre."""

import geopandas
import shapely

METRES = "+proj=tmerc +lat_0=51 +lon_0=7 +k=1 +ellps=WGS84"


def streets(*lines, crs=METRES, **columns):
    shapes = [
        shapely.from_wkt(line) if isinstance(line, str | None) else shapely.LineString(line)
        for line in lines
    ]
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=crs)


def points(*places, crs=METRES, **columns):
    return geopandas.GeoDataFrame(columns, geometry=shapely.points(places), crs=crs)


def block(**columns):
    """A square of 100 m, drawn anticlockwise as four streets."""
    corners = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]
    return streets(*(corners[side : side + 2] for side in range(4)), **columns)
