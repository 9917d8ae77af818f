"""The waiting lot, as it is stored: a GeoJSON Polygon or MultiPolygon."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, TypeAdapter, field_validator

from rfifo.config.fields import STRICT
from rfifo.config.lot.formats import DEGREES_ONLY, as_geometry

if TYPE_CHECKING:
    from rfifo.config.lot.shape import LotShape

_MAX_POLYGONS = 100
_MAX_POSITIONS = 10_000
_MAX_IN_A_RING = 1000
# No degree is longer than 111,700 m.
_METRE_IN_DEGREES = 1 / 111_700


def _on_earth(position: list[float]) -> list[float]:
    if max(abs(position[0]), abs(position[1])) > 360:
        raise ValueError(f"these look like projected coordinates; {DEGREES_ONLY}")
    if abs(position[0]) > 180 or abs(position[1]) > 90:
        raise ValueError("a position is [longitude, latitude], in degrees")
    return position


def _without_measure(position: object) -> object:
    """Some tools add a fourth number, which has no meaning here."""
    return position[:3] if isinstance(position, list) and len(position) == 4 else position


def _closed(ring: list[list[float]]) -> list[list[float]]:
    if ring[0] != ring[-1]:
        raise ValueError("a ring must end with its first position")
    return ring


_Position = Annotated[
    list[float],
    Field(min_length=2, max_length=3),
    BeforeValidator(_without_measure),
    AfterValidator(_on_earth),
]
_Ring = Annotated[list[_Position], Field(min_length=4, max_length=_MAX_IN_A_RING), AfterValidator(_closed)]
_Rings = Annotated[list[_Ring], Field(min_length=1, max_length=10)]
_ANY_DETAIL = TypeAdapter(list[list[Annotated[list[_Position], Field(min_length=4)]]], config=STRICT)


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
        if _count(polygons) > _MAX_POSITIONS:
            raise ValueError(f"a lot may have {_MAX_POSITIONS:,} positions in all; simplify it")
        return polygons

    @property
    def polygons(self) -> list[_Rings]:
        return self.coordinates


def read_lot(given: object, note: Callable[[str], object] | None = None) -> Lot | MultiLot:
    """From GeoJSON or Esri JSON, as an object or as text, or from WKT.

    An outline with too many corners is simplified if there is a `note` to tell of it, and else refused.
    """
    if isinstance(given, Lot | MultiLot):
        return given
    geometry = as_geometry(given)
    model = Lot if geometry["type"] == "Polygon" else MultiLot
    given_parts = [geometry["coordinates"]] if model is Lot else geometry["coordinates"]
    if note is None or not _is_too_detailed(given_parts):
        return model.model_validate(geometry)
    parts = [_simplified(rings) for rings in _ANY_DETAIL.validate_python(given_parts)]
    lot = model.model_validate(geometry | {"coordinates": parts[0] if model is Lot else parts})
    note(
        f"the outline has {_count(given_parts):,} positions, and was simplified to {_count(parts):,}, "
        "within a metre of it."
    )
    return lot


def _is_too_detailed(polygons: list[Any]) -> bool:
    rings = [ring for rings in polygons if isinstance(rings, list) for ring in rings]
    sizes = [len(ring) for ring in rings if isinstance(ring, list)]
    return sum(sizes) > _MAX_POSITIONS or any(size > _MAX_IN_A_RING for size in sizes)


def _simplified(rings: _Rings) -> _Rings:
    """As lines, so that each ring keeps its start, and none comes to cross another."""
    import shapely

    lines = shapely.MultiLineString([[position[:2] for position in ring] for ring in rings])
    return [
        shapely.get_coordinates(line).tolist()
        for line in shapely.get_parts(lines.simplify(_METRE_IN_DEGREES))
    ]


def _count(polygons: list[_Rings]) -> int:
    return sum(len(ring) for rings in polygons for ring in rings)


AnyLot = Annotated[
    Lot | MultiLot, BeforeValidator(read_lot, json_schema_input_type=Lot | MultiLot | dict[str, Any] | str)
]
