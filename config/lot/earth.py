"""Degrees to metres, on the WGS 84 ellipsoid."""

import math

EQUATOR_RADIUS = 6_378_137.0
_ECCENTRICITY_SQUARED = 6.69437999014e-3


class LocalMap:
    """Metres east and north of a centre. Each point lies in its true direction, at its straight distance."""

    def __init__(self, latitude: float, longitude: float) -> None:
        self._longitude = longitude
        self._sin, self._cos = math.sin(math.radians(latitude)), math.cos(math.radians(latitude))
        self._centre = self._in_space(latitude, longitude)

    def place(self, latitude: float, longitude: float) -> tuple[float, float]:
        x, east, z = point = self._in_space(latitude, longitude)
        north = (z - self._centre[2]) * self._cos - (x - self._centre[0]) * self._sin
        distance, angle = math.dist(point, self._centre), math.atan2(north, east)
        return distance * math.cos(angle), distance * math.sin(angle)

    def _in_space(self, latitude: float, longitude: float) -> tuple[float, float, float]:
        """From the earth's centre, with the x axis under this map's meridian."""
        up, around = math.radians(latitude), math.radians(longitude - self._longitude)
        radius = EQUATOR_RADIUS / math.sqrt(1 - _ECCENTRICITY_SQUARED * math.sin(up) ** 2)
        from_axis, height = radius * math.cos(up), radius * (1 - _ECCENTRICITY_SQUARED) * math.sin(up)
        return from_axis * math.cos(around), from_axis * math.sin(around), height
