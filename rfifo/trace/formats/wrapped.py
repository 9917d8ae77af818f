"""Takes the records out of a JSON document that wraps them, as an API's reply does."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rfifo.trace.columns.matching import known_fields
from rfifo.trace.workspace import Workspace

# The document is held in memory, at several times its size.
_MAX_BYTES = 100_000_000
_MAX_LINE_BYTES = 1_000_000
_MAX_DEPTH = 5
_SPACE = re.compile(r"\s*")

_Record = dict[str, Any]


def unwrapped(work: Workspace, file: Path) -> Path:
    """A file of JSON Lines, which is the same file if it has a record on each line already."""
    if _has_record_lines(work, file):
        return file
    if file.stat().st_size > _MAX_BYTES:
        raise work.mistake(
            f"a JSON object that wraps its records may have {_MAX_BYTES // 10**6} MB. "
            "Write the array alone, or one record on each line."
        )
    lines, places = work.folder / "records", set()
    try:
        with lines.open("w", encoding="utf-8") as copy:
            for document in _documents(file.read_text(encoding="utf-8")):
                place, records = max(_lists(document, ""), key=lambda found: _rank(work, found[1]))
                places.add(place)
                copy.writelines(json.dumps(record) + "\n" for record in records)
    except (ValueError, RecursionError) as error:
        raise work.mistake(f"not valid JSON ({error}). Fix it, or export it again.") from error
    if named := sorted(places - {""}):
        work.note(f"read the records under {named[0]!r}.")
    return lines


def _has_record_lines(work: Workspace, file: Path) -> bool:
    with file.open("rb") as content:
        lines = [content.readline(_MAX_LINE_BYTES) for _ in range(20)]
    for line in lines:
        try:
            record = json.loads(line) if line.startswith(b"{") or line is lines[0] else None
        except (ValueError, RecursionError):
            continue
        if isinstance(record, dict):
            # A wrapper may have each record on a line too, but then it opens on a line before them.
            opens_wrapper = line is not lines[0] and lines[0].rstrip().endswith((b"[", b"{"))
            best, _ = max(_lists(record, ""), key=lambda found: _rank(work, found[1]))
            # A trip may list its payments, which have a time and an amount too.
            is_one_of_many = bool(lines[1].strip()) and {"time", "earnings"} <= _fields(work, record)
            return (is_one_of_many or not best) and not opens_wrapper
    return False


def _documents(text: str) -> Iterator[object]:
    """Pages of a reply may follow one another."""
    decoder, at = json.JSONDecoder(), 0
    while (space := _SPACE.match(text, at)) and space.end() < len(text):
        document, at = decoder.raw_decode(text, space.end())
        yield document


def _lists(node: object, place: str, depth: int = 0) -> Iterator[tuple[str, list[_Record]]]:
    """Each way to find records in it, with their place."""
    if not depth:
        yield "", [node] if isinstance(node, dict) else []
    if isinstance(node, list) and any(isinstance(item, dict) for item in node[:10]):
        yield place, node
    elif isinstance(node, list) and len(node) > 1 and all(isinstance(row, list) for row in node):
        yield place, [dict(zip(map(str, node[0]), row, strict=False)) for row in node[1:]]  # under a header
    if not isinstance(node, dict) or depth > _MAX_DEPTH:
        return
    values = list(node.values())
    names, rows = node.get("columns", node.get("headers")), node.get("data", node.get("rows"))
    if isinstance(names, list) and isinstance(rows, list) and all(isinstance(row, list) for row in rows):
        keys = [str(name.get("name") if isinstance(name, dict) else name) for name in names]
        yield place or "columns", [dict(zip(keys, row, strict=False)) for row in rows]
    if len(values) > 1 and all(isinstance(value, list) for value in values):  # a list for each column
        yield place or "its keys", [dict(zip(node, row, strict=False)) for row in zip(*values, strict=False)]
    elif len(values) > 1 and all(
        isinstance(value, dict) and value.keys() == values[0].keys() for value in values
    ):
        yield place or "its keys", values  # records by their ids, or columns by their names
        yield place or "its keys", [{name: node[name][row] for name in node} for row in values[0]]
    for key, value in list(node.items())[:100]:
        yield from _lists(value, f"{place}.{key}".removeprefix("."), depth + 1)


def _rank(work: Workspace, records: list[_Record]) -> tuple[int, int]:
    fields = _fields(work, next((record for record in records if isinstance(record, dict)), {}))
    return bool(fields & {"time", "date"}) + bool(fields & {"earnings", "total"}), len(records)


def _fields(work: Workspace, record: _Record) -> set[str]:
    return known_fields(
        [name for path in leaf_paths(record) if (name := name_of(path))], work.options.columns
    )


def leaf_paths(record: object, depth: int = 0) -> Iterator[tuple[str, ...]]:
    for key, value in record.items() if isinstance(record, dict) else ():
        if isinstance(value, dict) and depth < 3:
            yield from ((key, *path) for path in leaf_paths(value, depth + 1))
        elif not isinstance(value, dict | list):
            yield (key,)


def name_of(path: tuple[str, ...]) -> str:
    """`pickup.time` for a nested key. Envelopes, such as GeoJSON's `properties`, are left out."""
    envelopes = ("properties", "attributes", "fields", "_source", "node", "value", "$date")
    return ".".join([key for key in path if key not in envelopes] or path)
