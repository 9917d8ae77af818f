"""Reads the GeoJSON, Esri JSON or KML file that a queue file names as `lot_file`."""

import codecs
from collections.abc import Callable
from pathlib import Path

from rfifo.config.lot.formats import MAX_LOT_BYTES, kml_geometry
from rfifo.config.lot.polygons import Lot, MultiLot, read_lot


def read_lot_file(path: Path, note: Callable[[str], object] | None = None) -> Lot | MultiLot:
    """The content tells the format. Each mistake is a ValueError. `note` is as for `read_lot`."""
    try:
        if not path.is_file():
            raise ValueError("there is no such file")
        with path.open("rb") as file:
            content = file.read(MAX_LOT_BYTES + 1)
    except OSError as error:
        raise ValueError(error.strerror) from error
    if content.startswith(b"PK"):
        raise ValueError("this is a zip archive, such as KMZ; unzip it, and name the KML file inside")
    if len(content) > MAX_LOT_BYTES:
        raise ValueError(f"may hold {MAX_LOT_BYTES:,} bytes; export the lot alone")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # Only names and descriptions can be in another encoding, and they are not used.
    text = content.decode("utf-16" if wide else "utf-8-sig", errors="replace").strip()
    return read_lot(kml_geometry(text) if text.startswith("<") else text, note)
