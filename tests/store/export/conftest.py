import csv
import json
from types import SimpleNamespace

import duckdb
import pytest

from tests.support.in_process import rfifo


@pytest.fixture
def archive(tmp_path):
    return tmp_path / "archive"


@pytest.fixture
def export(tmp_path, archive):
    """Runs the command on the archive, and gives the file's rows with the command's result."""

    def run(queue, table, *flags, suffix="jsonl"):
        file = tmp_path / f"{table}.{suffix}"
        done = rfifo(
            "export", "--archive", archive, "--queue", queue, "--table", table, "--out", file, *flags
        )
        rows = _rows_of(file) if done.returncode == 0 else None
        return SimpleNamespace(status=done.returncode, said=done.stderr, file=file, rows=rows)

    return run


def _rows_of(file):
    if file.suffix == ".parquet":
        with duckdb.connect() as database:
            found = database.execute("FROM read_parquet(?)", [str(file)])
            names = [name for name, *_ in found.description]
            return [dict(zip(names, row, strict=True)) for row in found.fetchall()]
    with file.open(newline="", encoding="utf-8") as text:
        return list(csv.DictReader(text) if file.suffix == ".csv" else map(json.loads, text))
