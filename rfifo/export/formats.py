"""Writes a table in the format that a file's name asks for. Each writer returns the number of rows."""

import glob
import re
from collections.abc import Callable, Iterable
from contextlib import closing
from importlib import import_module
from pathlib import Path
from typing import Any

import orjson

from rfifo.errors import UserError
from rfifo.export.columns import Kind, Row, Table

# It may put other files beside the one that it is given.
Writer = Callable[[Table, Path], int]

# What a spreadsheet would run as a formula. An apostrophe before it keeps it text, and the trace reader
# takes that off again.
_FORMULA = re.compile(r"['\s]*[=+\-@＝＋－＠]|[\t\r]")
_DATABASE_SETTINGS = {
    "autoinstall_known_extensions": "false",
    "autoload_known_extensions": "false",
    "memory_limit": "500MB",
    "threads": "1",
}


def writer_for(target: Path) -> Writer:
    """Raises ModuleNotFoundError now, and not after the reading, if Parquet's library is missing."""
    writers = {".jsonl": _write_jsonl, ".csv": _write_csv, ".parquet": _write_parquet}
    writer = writers.get(target.suffix.lower())
    if writer is None:
        raise UserError(f"--out {target}: give a name that ends in one of {', '.join(writers)}.")
    if writer is _write_parquet:
        import_module("duckdb")
    return writer


def _write_jsonl(table: Table, file: Path) -> int:
    return _write_lines(map(_json, table.rows()), file)


def _write_lines(lines: Iterable[bytes], file: Path, header: bytes = b"", end: bytes = b"\n") -> int:
    count = 0
    with file.open("wb") as output:
        output.write(header)
        for line in lines:
            output.write(line + end)
            count += 1
    return count


def _write_csv(table: Table, file: Path) -> int:
    """Text is always quoted and null never is, which the standard library can do only from Python 3.12."""
    spellings: dict[Kind, Callable[[Any], bytes]] = {Kind.TEXT: _text_cell, Kind.JSON: _json_cell}
    cells = {name: (at, spellings.get(kind, _json)) for at, (name, kind) in enumerate(table.columns.items())}

    def line_of(row: Row) -> bytes:
        line = [b""] * len(cells)
        for name, value in table.in_columns(row).items():
            if value is not None:
                at, spell = cells[name]
                line[at] = spell(value)
        return b",".join(line)

    return _write_lines(map(line_of, table.rows()), file, ",".join(cells).encode() + b"\r\n", b"\r\n")


def _json(value: object) -> bytes:
    return orjson.dumps(value, None, orjson.OPT_UTC_Z)


def _text_cell(text: str) -> bytes:
    return _quoted((f"'{text}" if _FORMULA.match(text) else text).encode())


def _json_cell(value: object) -> bytes:
    return _quoted(_json(value))


def _quoted(text: bytes) -> bytes:
    return b'"' + text.replace(b'"', b'""') + b'"'


def _write_parquet(table: Table, file: Path) -> int:
    import duckdb

    lines = file.with_name("rows.jsonl")
    count = _write_lines((_json(table.in_columns(row)) for row in table.rows()), lines)
    spill = str(file.with_name("spill"))
    with closing(duckdb.connect(config={**_DATABASE_SETTINGS, "temp_directory": spill})) as database:
        database.execute("SET enable_progress_bar = false")
        try:
            database.execute(
                "COPY (FROM read_json($lines, columns = $columns, format = 'newline_delimited', "
                "hive_partitioning = false)) TO $file "
                "(FORMAT parquet, COMPRESSION zstd, ROW_GROUP_SIZE 50000)",
                {
                    "lines": glob.escape(str(lines)),
                    "columns": {name: kind.value for name, kind in table.columns.items()},
                    "file": str(file),
                },
            )
        except duckdb.Error as error:
            raise UserError(f"Parquet can't be written: {str(error).splitlines()[0]}") from error
        except RuntimeError as error:
            if str(error) == "Query interrupted":  # how DuckDB passes on Ctrl-C
                raise KeyboardInterrupt from None
            raise
    return count
