"""Loads the formats that name their own columns: Parquet and JSON."""

from dataclasses import replace
from pathlib import Path

import duckdb
import orjson

from rfifo.trace.columns.cells import Cells, store_cells
from rfifo.trace.columns.matching import find_layout
from rfifo.trace.columns.names import plain
from rfifo.trace.columns.samples import SAMPLE_ROWS, sampled
from rfifo.trace.formats.wrapped import leaf_paths, name_of
from rfifo.trace.workspace import Workspace, file_literal, first_line, literal

# Chicago's API leaves out the keys of empty fields, so one record doesn't show them all.
_RECORDS_SEARCHED_FOR_KEYS = 50_000

_Path = tuple[str, ...]


def load_parquet(work: Workspace, file: Path) -> Cells:
    source = f"read_parquet({file_literal(file)}, hive_partitioning = false)"
    try:
        names = [name for name, *_ in work.rows(f"DESCRIBE FROM {source}")]
        columns = sampled(names, work.rows(f"SELECT COLUMNS(*)::VARCHAR FROM {source} LIMIT {SAMPLE_ROWS}"))
        layout = find_layout(work, columns)
        numbered = ", ".join(f"c{position}" for position in range(len(names)))
        return store_cells(
            work, columns, layout, lambda position: f"c{position}::VARCHAR", f"{source} AS given({numbered})"
        )
    except duckdb.OutOfMemoryException:
        raise
    except duckdb.Error as error:
        reason = first_line(error).replace(str(file), work.path.name)
        raise work.mistake(f"can't be read as Parquet ({reason}). Fetch the file again.") from error


def load_json(work: Workspace, file: Path, *, is_array: bool) -> Cells:
    form = "format = 'array'" if is_array else "format = 'newline_delimited', ignore_errors = true"
    source = f"read_json_objects({file_literal(file)}, {form}, hive_partitioning = false)"
    records = f"{source} WHERE starts_with(json, '{{')"
    try:
        keys = _keys(work, records)
        paths = [spellings[0] for spellings in keys]
        texts = work.rows(f"SELECT {_texts(paths)} FROM {records} LIMIT {SAMPLE_ROWS}")
        columns = sampled([name_of(path) for path in paths], (row for (row,) in texts))
        layout = find_layout(work, columns)
        wanted = [key for positions in layout.values() for position in positions for key in keys[position]]

        def text_of(position: int) -> str:
            return f"coalesce({', '.join(f'texts[{wanted.index(key) + 1}]' for key in keys[position])})"

        cells = store_cells(
            work, columns, layout, text_of, f"(SELECT {_texts(wanted)} AS texts FROM {records})"
        )
        (malformed,) = work.row(f"SELECT count(*) - (SELECT count(*) FROM cells) FROM {source}")
    except duckdb.InvalidInputException as error:
        reason = first_line(error).replace(str(file), work.path.name)
        raise work.mistake(f"not valid JSON ({reason}). Fix it, or export it again.") from error
    return replace(cells, malformed=malformed)


def _texts(paths: list[_Path]) -> str:
    """One call for all the keys parses each record once."""
    pointers = ("".join("/" + key.replace("~", "~0").replace("/", "~1") for key in path) for path in paths)
    return f"json_extract_string(json, [{', '.join(map(literal, pointers))}])"


def _keys(work: Workspace, records: str) -> list[list[_Path]]:
    """The paths of the records' values, grouped where they differ only in case or punctuation."""
    sample = f"SELECT json FROM {records} LIMIT {_RECORDS_SEARCHED_FOR_KEYS}"
    shapes = work.rows(f"SELECT DISTINCT json_structure(json) FROM ({sample})")
    groups: dict[str, list[_Path]] = {}
    for path in sorted({path for (shape,) in shapes for path in leaf_paths(orjson.loads(shape))}):
        groups.setdefault(plain(name_of(path)), []).append(path)
    if not groups:
        raise work.mistake("found no JSON records. Write one object on each line, or one array of objects.")
    return list(groups.values())
