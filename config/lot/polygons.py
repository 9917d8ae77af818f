"""The waiting lot, as it is stored: a GeoJSON Polygon or MultiPolygon."""

from abc import abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, field_validator

from rfifo.config.fields import STRICT
from rfifo.config.lot.formats import DEGREES_ONLY, as_geometry

if TYPE_CHECKING:
    from rfifo.config.lot.shape import LotShape

_MAX_POLYGONS = 100
_MAX_POSITIONS = 10_000


def _on_earth(position: list[float]) -> list[float]:
    if max(abs(position[0]), abs(position[1])) > 360:
        raise ValueError(f"these look like projected coordinates; {DEGREES_ONLY}")
    if abs(position[0]) > 180 or abs(position[1]) > 90:
        raise ValueError("a position is [longitude, latitude], in degrees")
    return position


def _closed(ring: list[list[float]]) -> list[list[float]]:
    if ring[0] != ring[-1]:
        raise ValueError("a ring must end with its first position")
    return ring


_Position = Annotated[list[float], Field(min_length=2, max_length=3), AfterValidator(_on_earth)]
_Ring = Annotated[list[_Position], Field(min_length=4, max_length=1000), AfterValidator(_closed)]
_Rings = Annotated[list[_Ring], Field(min_length=1, max_length=10)]


class _Geometry(BaseModel):
    model_config = STRICT

    @property
    @abstractmethod
    def polygons(self) -> list[_Rings]: ...

    @cached_property
    def shape(self) -> "LotShape":
        # A service with no lot never loads Shapely.
        from rfifo.config.lot.shape import LotShape

        return LotShape(self.polygons)

    def contains(self, latitude: float, longitude: float) -> bool:
        return self.shape.contains(latitude, longitude)


class Lot(_Geometry):
    """A GeoJSON Polygon: the outer ring, then any holes."""

    type: Literal["Polygon"]
    coordinates: _Rings
    """Closed rings of [longitude, latitude]."""

    @property
    def polygons(self) -> list[_Rings]:
        return [self.coordinates]


class MultiLot(_Geometry):
    """A GeoJSON MultiPolygon: a lot in several parts, which may overlap."""

    type: Literal["MultiPolygon"]
    coordinates: list[_Rings] = Field(min_length=1, max_length=_MAX_POLYGONS)
    """Each part's closed rings of [longitude, latitude]."""

    @field_validator("coordinates")
    @classmethod
    def _bounded(cls, polygons: list[_Rings]) -> list[_Rings]:
        if sum(len(ring) for rings in polygons for ring in rings) > _MAX_POSITIONS:
            raise ValueError(f"a lot may have {_MAX_POSITIONS:,} positions in all; simplify it")
        return polygons

    @property
    def polygons(self) -> list[_Rings]:
        return self.coordinates


def read_lot(given: object) -> Lot | MultiLot:
    """From GeoJSON, as an object or as text, or from WKT."""
    if isinstance(given, Lot | MultiLot):
        return given
    geometry = as_geometry(given)
    return (Lot if geometry["type"] == "Polygon" else MultiLot).model_validate(geometry)


AnyLot = Annotated[
    Lot | MultiLot, BeforeValidator(read_lot, json_schema_input_type=Lot | MultiLot | dict[str, Any] | str)
]
