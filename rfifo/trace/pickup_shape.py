"""Picks the rows that start inside a shape."""

import re
from pathlib import Path

from pydantic import ValidationError

from rfifo.config.lot.files import read_lot_file
from rfifo.config.lot.polygons import Lot, MultiLot, read_lot
from rfifo.config.queue.files import explain
from rfifo.errors import UserError
from rfifo.trace.workspace import Workspace

_WRITTEN_OUT = re.compile(r"(?i)\s*(\{|SRID=|((MULTI)?POLYGON|POINT|GEOMETRYCOLLECTION)\s*Z?M?\s*\()")
_FILE_NAME = re.compile(r"(?i)\.(geojson|json|kml|kmz|wkt|txt)$")
_ROWS_AT_ONCE = 500_000
_LATITUDE, _LONGITUDE = (
    f"try_cast(replace({axis}_text, ',', '.') AS DOUBLE)" for axis in ("latitude", "longitude")
)


def is_shape(pickup: str) -> bool:
    return bool(_WRITTEN_OUT.match(pickup) or _FILE_NAME.search(pickup))


def inside_shape(work: Workspace, pickup: str) -> str:
    """A condition on `cells`."""
    lot = _lot(work, pickup)
    latitudes = [position[1] for rings in lot.polygons for position in rings[0]]
    rows, unplaced = work.row(f"SELECT count(*), count(*) - count({_LATITUDE} + {_LONGITUDE}) FROM cells")
    if unplaced:
        work.note(f"{unplaced:,} of the rows have no coordinates, and count as starting elsewhere.")
    work.run("CREATE TABLE inside (number BIGINT)")
    for first in range(0, rows, _ROWS_AT_ONCE):
        near = work.database.execute(f"""
            SELECT rowid AS number, {_LATITUDE} AS latitude, {_LONGITUDE} AS longitude FROM cells
            WHERE rowid >= {first} AND rowid < {first + _ROWS_AT_ONCE}
              AND latitude BETWEEN {min(latitudes)} AND {max(latitudes)} AND abs(longitude) <= 360
        """).fetchnumpy()
        inside = near["number"][lot.shape.contains_each(near["latitude"], near["longitude"])]
        work.database.register("found", {"number": inside})
        work.run("INSERT INTO inside FROM found")
    return "rowid IN (FROM inside)"


def nothing_inside(work: Workspace, pickup: str) -> UserError:
    latitude, longitude = _lot(work, pickup).shape.centre
    usual = work.row(
        f"SELECT median({_LATITUDE}), median({_LONGITUDE}) FROM (FROM cells LIMIT {_ROWS_AT_ONCE})"
    )
    trips = (
        "No row has coordinates" if None in usual else "The trips start around {:.4f}, {:.4f}".format(*usual)
    )
    return work.mistake(
        f"no trip starts inside the shape of --pickup, which lies at latitude {latitude:.4f}, longitude "
        f"{longitude:.4f}. {trips}. Draw it around the kerbs where riders get in, with the longitude first."
    )


def _lot(work: Workspace, pickup: str) -> Lot | MultiLot:
    try:
        return (
            read_lot(pickup, work.note)
            if _WRITTEN_OUT.match(pickup)
            else read_lot_file(Path(pickup), work.note)
        )
    except ValueError as error:
        reason = explain(error.errors()[0]) if isinstance(error, ValidationError) else error
        raise UserError(f"--pickup {pickup[:60]!r}: {reason}.") from error
