"""Finds the polygons in what map tools export: GeoJSON, Esri JSON, WKT and KML. A mistake is a ValueError."""

import json
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from rfifo.config.lot import esri

MAX_LOT_BYTES = 1024 * 1024
DEGREES_ONLY = "export the lot as longitude and latitude in WGS 84 (EPSG:4326)"
_FORMS = "give a GeoJSON Polygon, MultiPolygon, Feature or FeatureCollection, Esri JSON, or WKT"
# WGS 84 and its 3D form, then NAD83, ETRS89, GDA94 and GDA2020, which are within a few metres of it.
_IN_DEGREES = re.compile(r"(CRS:?84h?|\b(4326|4979|4269|4258|4283|7844))$", re.IGNORECASE)
_MEMBERS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_WITHOUT_AREA = ("Point", "MultiPoint", "LineString", "MultiLineString")
_MAX_NESTING = 8
_MAX_WKT_COLLECTIONS = 100


def as_geometry(given: object) -> dict[str, Any]:
    """One bare Polygon or MultiPolygon, with its coordinates still to be checked."""
    node = _parsed(given) if isinstance(given, str) else given
    if isinstance(node, dict) and esri.is_esri(node):
        node = esri.as_geojson(node)
    return _joined(list(_polygons(node, _MAX_NESTING)))


def kml_geometry(document: str) -> dict[str, Any]:
    try:
        root = fromstring(document, forbid_dtd=True)
    except DefusedXmlException:
        raise ValueError("KML may not have a DOCTYPE; take it out") from None
    except ParseError as error:
        raise ValueError(f"not valid KML: {error}") from None
    return _joined([_kml_rings(polygon) for polygon in root.iterfind(".//{*}Polygon")])


def _joined(polygons: list[Any]) -> dict[str, Any]:
    if not polygons:
        raise ValueError("holds no polygon; draw the lot as an area, not as a line or a point")
    if len(polygons) == 1:
        return {"type": "Polygon", "coordinates": polygons[0]}
    return {"type": "MultiPolygon", "coordinates": polygons}


def _polygons(node: object, nesting_left: int) -> Iterator[Any]:
    if not isinstance(node, dict) or not isinstance(kind := node.get("type"), str):
        raise ValueError(_FORMS)
    if not nesting_left:
        raise ValueError("its collections are nested too deeply")
    _check_crs(node.get("crs"))
    if kind == "Polygon":
        yield _list_in(node, "coordinates")
    elif kind == "MultiPolygon":
        yield from _list_in(node, "coordinates")
    elif kind == "Feature":
        if node.get("geometry") is not None:
            yield from _polygons(node["geometry"], nesting_left - 1)
    elif kind in _MEMBERS:
        for member in _list_in(node, _MEMBERS[kind]):
            yield from _polygons(member, nesting_left - 1)
    elif kind not in _WITHOUT_AREA:
        raise ValueError(f"{kind[:40]!r} is no GeoJSON type; {_FORMS}")


def _list_in(node: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(members := node.get(key), list):
        raise ValueError(f"a {node['type']} needs a list of {key}")
    return members


def _check_crs(crs: object) -> None:
    if isinstance(crs, dict) and isinstance(properties := crs.get("properties"), dict):
        crs = properties.get("name", properties.get("code"))
    if crs is not None and not _IN_DEGREES.search(str(crs)):
        raise ValueError(f"its crs is {str(crs)[:60]!r}; {DEGREES_ONLY}")


def _parsed(text: str) -> object:
    if len(text) > MAX_LOT_BYTES:
        raise ValueError(f"may hold {MAX_LOT_BYTES:,} characters; export the lot alone")
    text = text.removeprefix("\ufeff").strip()
    if not text:
        raise ValueError(f"is empty; {_FORMS}")
    if text.startswith(("```", "//", "/*", "#")):
        raise ValueError("starts with a comment or a Markdown fence; take it out")
    if not text.startswith("{"):
        return _from_wkt(" ".join(text.split()))
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"not valid GeoJSON: {error}") from None


def _from_wkt(text: str) -> object:
    import numpy as np
    import shapely

    # PostGIS writes its reference system first.
    if srid := re.match(r"SRID=(\d+);", text, re.IGNORECASE):
        _check_crs(srid[1])
        text = text[srid.end() :]
    # The parser recurses, on a stack that Python does not guard.
    if text.upper().count("COLLECTION") > _MAX_WKT_COLLECTIONS:
        raise ValueError("has too many collections")
    try:
        with np.errstate(all="ignore"):
            return json.loads(shapely.to_geojson(shapely.force_2d(shapely.from_wkt(text))))
    except (shapely.errors.ShapelyError, NotImplementedError, ValueError) as error:
        raise ValueError(f"not valid WKT ({str(error).strip()[:100]!r}); {_FORMS}") from None


def _kml_rings(polygon: Element) -> list[list[list[float]]]:
    outer = polygon.findall("{*}outerBoundaryIs/{*}LinearRing/{*}coordinates")
    if len(outer) != 1:
        raise ValueError("a KML Polygon needs one outerBoundaryIs with coordinates")
    holes = polygon.findall("{*}innerBoundaryIs/{*}LinearRing/{*}coordinates")
    return [_kml_ring(ring.text or "") for ring in (*outer, *holes)]


def _kml_ring(text: str) -> list[list[float]]:
    """Some tools put spaces around the commas, and some leave the ring open."""
    positions = ",".join(part.strip() for part in text.split(",")).split()
    try:
        ring = [[float(number) for number in position.split(",")][:2] for position in positions]
    except ValueError:
        raise ValueError("KML coordinates are longitude,latitude pairs, with spaces between pairs") from None
    return ring if ring[:1] == ring[-1:] else [*ring, ring[0]]
