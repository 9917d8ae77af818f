"""Finds the polygons in Esri JSON, as ArcGIS servers give it. Each mistake is a ValueError."""

import math
from typing import Any

from rfifo.config.lot.earth import EQUATOR_RADIUS

_WEB_MERCATOR = (3857, 102100, 102113)
# Each ring is compared with each other.
_MAX_RINGS = 100
_Ring = list[list[float]]


def is_esri(node: dict[str, Any]) -> bool:
    return "type" not in node and bool(node.keys() & {"features", "geometry", "rings"})


def as_geojson(document: dict[str, Any]) -> dict[str, Any]:
    """From a set of features, one feature, or a bare geometry."""
    from shapely.errors import ShapelyError

    try:
        geometries = [each.get("geometry", each) or {} for each in document.get("features", [document])]
        is_small = sum(len(each.get("rings", ())) for each in geometries) <= _MAX_RINGS
        members = [_member(each, document) for each in geometries if is_small and "rings" in each]
    except (TypeError, AttributeError, ValueError, OverflowError, ShapelyError):
        raise ValueError("not valid Esri JSON: a geometry needs rings of three or more [x, y]") from None
    if not is_small:
        raise ValueError(f"may have {_MAX_RINGS} rings; export the lot alone")
    if any("curveRings" in each for each in geometries):
        raise ValueError("has curves; export it with returnTrueCurves=false, or as GeoJSON")
    return {"type": "GeometryCollection", "geometries": members}


def _member(geometry: dict[str, Any], document: dict[str, Any]) -> dict[str, Any]:
    reference = geometry.get("spatialReference") or document.get("spatialReference") or {}
    system = reference.get("latestWkid", reference.get("wkid"))
    rings = [[[x, y] for x, y, *_ in ring] for ring in geometry["rings"]]
    if system in _WEB_MERCATOR:
        rings, system = [[_in_degrees(*position) for position in ring] for ring in rings], None
    return {"type": "MultiPolygon", "coordinates": _with_their_holes(rings), "crs": system}


def _in_degrees(x: float, y: float) -> list[float]:
    return [math.degrees(x / EQUATOR_RADIUS), math.degrees(math.atan(math.sinh(y / EQUATOR_RADIUS)))]


def _with_their_holes(rings: list[_Ring]) -> list[list[_Ring]]:
    """All parts and holes come in one list. Not every writer winds them rightly, so their places decide."""
    from shapely import Polygon

    polygons: list[list[_Ring]] = []
    for ring in sorted(rings, key=lambda each: -Polygon(each).area):
        inner = Polygon(ring)
        if outer := next((each for each in polygons if Polygon(each[0], each[1:]).covers(inner)), None):
            outer.append(ring)
        else:
            polygons.append([ring])
    return polygons
