"""A lot's geometry, prepared once so that each position is cheap to test."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from rfifo.config.lot.earth import LocalMap

_Ring = list[tuple[float, float]]
# In square degrees: about a square centimetre.
_NO_AREA = 1e-14
# An edge is straight in degrees, so it bends on a map in metres. It is cut into pieces about this long.
_PIECE_DEGREES = 0.005
_MAX_PIECES = 2000


class LotShape:
    """Inside and outside are told in degrees, as GeoJSON draws them, and distances in metres."""

    def __init__(self, polygons: Sequence[Sequence[Sequence[Sequence[float]]]]) -> None:
        self._spans_180 = _spans_180([at[0] for rings in polygons for ring in rings for at in ring])
        self._polygons = [[[(self._x(at[0]), at[1]) for at in ring] for ring in rings] for rings in polygons]
        parts = [(rings, shapely.Polygon(rings[0], rings[1:])) for rings in self._polygons]
        # Shapely gives no sure answer for a polygon that is not valid.
        self._tangled = [rings for rings, part in parts if not part.is_valid]
        self._sound = shapely.union_all([part for _, part in parts if part.is_valid])
        shapely.prepare(self._sound)

    def contains(self, latitude: float, longitude: float) -> bool:
        x = self._x(longitude)
        if shapely.contains_xy(self._sound, x, latitude):
            return True
        on_edge = shapely.intersects_xy(self._sound, x, latitude)
        return any(_encloses(rings, x, latitude) for rings in (self._polygons if on_edge else self._tangled))

    def contains_each(
        self, latitudes: NDArray[np.float64], longitudes: NDArray[np.float64]
    ) -> NDArray[np.bool]:
        """For many positions at once. One on the very edge counts as inside."""
        if self._tangled:
            return np.array(list(map(self.contains, latitudes, longitudes)), dtype=bool)
        return shapely.intersects_xy(
            self._sound, longitudes % 360 if self._spans_180 else longitudes, latitudes
        )

    def surely_contains(self, latitudes: Sequence[float], longitudes: Sequence[float]) -> list[bool]:
        """A quick test of many positions. Where it says no, `contains` may still say yes."""
        xs = np.mod(longitudes, 360) if self._spans_180 else longitudes
        return list(shapely.contains_xy(self._sound, xs, latitudes).tolist())

    def edge_is_within(self, meters: float, latitude: float, longitude: float) -> bool:
        point = shapely.Point(self._map.place(latitude, longitude))
        return bool(shapely.dwithin(self._edge_in_meters, point, meters))

    def is_within(self, meters: float, other: "LotShape") -> bool:
        """Whether any part of the other lot is this near."""
        if shapely.dwithin(self._edge_in_meters, self._in_meters(other._edge), meters):
            return True
        return self.contains(*other.centre) or other.contains(*self.centre)

    @property
    def is_tangled(self) -> bool:
        return bool(self._tangled)

    @cached_property
    def ring_fault(self) -> str | None:
        """What is wrong with the first ring that has no area or crosses itself."""
        for ring in (ring for rings in self._polygons for ring in rings):
            line = shapely.LineString(ring)
            which = f"the ring that starts at [{_wrapped(ring[0][0]):.8g}, {ring[0][1]:.8g}]"
            if line.convex_hull.area < _NO_AREA:
                return f"{which} has no area"
            if not line.is_simple:
                return f"{which} crosses itself; list its corners in order around the edge"
        return None

    @cached_property
    def centre(self) -> tuple[float, float]:
        """Latitude and longitude."""
        point = (self._edge if self._tangled else self._sound).centroid
        return point.y, _wrapped(point.x)

    @property
    def square_meters(self) -> float:
        repaired = [shapely.make_valid(shapely.Polygon(rings[0], rings[1:])) for rings in self._tangled]
        return self._in_meters(shapely.union_all([self._sound, *repaired])).area

    @cached_property
    def _map(self) -> LocalMap:
        return LocalMap(*self.centre)

    @cached_property
    def _edge(self) -> BaseGeometry:
        sound = [ring.coords for ring in shapely.get_rings(shapely.get_parts(self._sound))]
        return shapely.MultiLineString([*sound, *(ring for rings in self._tangled for ring in rings)])

    @cached_property
    def _edge_in_meters(self) -> BaseGeometry:
        edge = self._in_meters(self._edge)
        shapely.prepare(edge)
        return edge

    def _in_meters(self, geometry: BaseGeometry) -> BaseGeometry:
        # Shapely can't cut a ring that is all one point.
        if all(part.length for part in shapely.get_parts(geometry)):
            geometry = geometry.segmentize(max(_PIECE_DEGREES, geometry.length / _MAX_PIECES))
        return shapely.transform(
            geometry, lambda points: np.array([self._map.place(y, x) for x, y in points]).reshape(-1, 2)
        )

    def _x(self, longitude: float) -> float:
        return longitude % 360 if self._spans_180 else longitude


def _spans_180(longitudes: list[float]) -> bool:
    """A small lot on both sides of the 180th meridian, as against one drawn around the whole earth."""
    eastward = [longitude % 360 for longitude in longitudes]
    return min(longitudes) < -179 and max(longitudes) > 179 and 0 < max(eastward) - min(eastward) < 1


def _wrapped(longitude: float) -> float:
    return longitude - 360 if longitude > 180 else longitude


def _encloses(rings: list[_Ring], x: float, y: float) -> bool:
    """A ray due east crosses an odd number of edges only from inside."""
    inside = False
    for ring in rings:
        for (x1, y1), (x2, y2) in pairwise(ring):
            if (y1 > y) != (y2 > y):
                inside ^= x < x1 + (y - y1) / (y2 - y1) * (x2 - x1)
    return inside
