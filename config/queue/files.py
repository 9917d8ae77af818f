"""Reads and checks queue files."""

import codecs
import re
import tomllib
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from rfifo.config.fields import STRICT, Name, message_of
from rfifo.config.lot.files import read_lot_file
from rfifo.config.lot.polygons import Lot, MultiLot, read_lot
from rfifo.config.queue.key_hints import FILE_ONLY_KEYS, hint_in_file, nearest_key, nested_keys
from rfifo.config.queue.keys import QueueConfig
from rfifo.config.queue.syntax_hints import syntax_hint
from rfifo.config.samples import SAMPLE_FILE
from rfifo.errors import UserError

_GEOJSON_MEMBERS = {
    "type",
    "coordinates",
    "geometry",
    "geometries",
    "features",
    "properties",
    "id",
    "name",
    "bbox",
    "crs",
}
_ESRI_MEMBERS = {"rings", "spatialReference", "attributes", "geometryType", "hasZ", "hasM"}
_MAX_ERRORS_SHOWN = 10


class _QueueFile(BaseModel):
    model_config = STRICT

    queues: dict[Name, QueueConfig] = {}


@dataclass(frozen=True)
class QueueFile:
    queues: dict[str, QueueConfig]
    # The queues whose lot may move far while drivers are in line.
    forced: frozenset[str]
    # What was changed in reading each queue.
    notes: dict[str, list[str]] = field(default_factory=dict)


def load_queue_file(path: Path) -> dict[str, QueueConfig]:
    return read_queue_file(path).queues


def read_queue_file(path: Path) -> QueueFile:
    document, forced, notes = _document(path), set(), {}
    for name, table in _tables(document).items():
        where = f"{path}: queues.{name}"
        force = table.pop("force_lot_move", False)
        if not isinstance(force, bool):
            raise UserError(f"{where}.force_lot_move: must be true or false")
        if force:
            forced.add(name)
        told: list[str] = []
        if "lot_file" in table:
            table["lot"] = _lot_from_file(path, table, f"{where}.lot_file", told.append)
            del table["lot_file"]
        elif "lot" in table:
            _check_members(table["lot"], where)
            with suppress(ValueError):  # it is reported below, beside the file's other mistakes
                table["lot"] = read_lot(table["lot"], told.append)
        notes[name] = [f"lot: {each}" for each in told]
    try:
        return QueueFile(_QueueFile.model_validate(document).queues, frozenset(forced), notes)
    except ValidationError as error:
        lines = [
            f"{path}: {field_path(found['loc'])}: {hint_in_file(found) or explain(found)}"
            for found in error.errors()
        ]
        raise UserError("\n".join(lines[:_MAX_ERRORS_SHOWN])) from error


def lot_files(path: Path) -> list[Path]:
    """The files that a queue file names, whether or not they or its rules are sound."""
    names = (table.get("lot_file") for table in _tables(_document(path)).values())
    return [path.parent / name for name in names if isinstance(name, str) and "\0" not in name]


def load_one_queue(path: Path | None, name: str | None = None) -> tuple[str, QueueConfig]:
    """The named queue of a file, or its only one. With no file, the sample queue."""
    name, config, _ = read_one_queue(path, name)
    return name, config


def read_one_queue(path: Path | None, name: str | None) -> tuple[str, QueueConfig, list[str]]:
    """The same, with its notes."""
    path = path or SAMPLE_FILE
    file = read_queue_file(path)
    queues = file.queues
    if not queues:
        raise UserError(f"{path} defines no queue. Add a table such as [queues.ord].")
    if name is None and len(queues) == 1:
        (name,) = queues
    if name not in queues:
        problem = "has several queues" if name is None else f"has no queue {name!r}"
        raise UserError(f"{path} {problem}. Pick one with --queue: {', '.join(queues)}.")
    return name, queues[name], file.notes[name]


def field_path(location: Sequence[int | str]) -> str:
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in location if part != "[key]")
    return "".join(parts).removeprefix(".")


def explain(error: ErrorDetails, known_keys: Iterable[str] = ()) -> str:
    if error["type"] != "extra_forbidden":
        return message_of(error)
    key = str(error["loc"][-1])
    if key in FILE_ONLY_KEYS:
        return "only a queue's own table in a queue file may have this key"
    near = nearest_key(key, nested_keys(error["loc"]) or known_keys)
    return f"unknown key; did you mean {near}?" if near and near != key else message_of(error)


def _document(path: Path) -> dict[str, Any]:
    try:
        text = _decode(path, path.read_bytes())
        return tomllib.loads(text)
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}. Give the path of a queue file.") from error
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = syntax_hint(text, str(error))
        place = re.search(r"line \d+", str(error))
        cause = f"{f'at {place[0]}, ' if place else ''}{hint}" if hint else error
        raise UserError(f"{path} is not valid TOML: {cause}") from error


def _tables(document: dict[str, Any]) -> dict[str, dict[str, Any]]:
    queues = document.get("queues")
    entries = queues.items() if isinstance(queues, dict) else ()
    return {name: table for name, table in entries if isinstance(table, dict)}


def _check_members(lot: object, where: str) -> None:
    """A queue's key that is written below the lot's table lands in it, and GeoJSON would pass over it."""
    if isinstance(lot, dict) and (stray := lot.keys() - _GEOJSON_MEMBERS - _ESRI_MEMBERS):
        raise UserError(f"{where}.lot.{min(stray)}: no key of a lot; a queue's keys go above the lot's table")


def _lot_from_file(
    path: Path, table: dict[str, Any], where: str, note: Callable[[str], object]
) -> Lot | MultiLot:
    name = table["lot_file"]
    if "lot" in table:
        raise UserError(f"{where}: give lot or lot_file, not both")
    if not isinstance(name, str):
        raise UserError(f"{where}: must be the name of a GeoJSON or KML file")
    try:
        return read_lot_file(path.parent / name, note)
    except ValidationError as error:
        first = error.errors()[0]
        raise UserError(f"{where}: {name!r}: {field_path(first['loc'])}: {explain(first)}") from error
    except ValueError as error:
        raise UserError(f"{where}: {name!r}: {error}") from error


def _decode(path: Path, content: bytes) -> str:
    """TOML is UTF-8, but Windows editors add a byte-order mark or save UTF-16."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise UserError(f"{path}, line {line}: not UTF-8. Save the file as UTF-8.") from error
