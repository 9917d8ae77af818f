"""A scratch folder and a database that last for one reading."""

import glob
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb

from rfifo.errors import UserError
from rfifo.trace.options import ReadOptions

Report = Callable[[str], object]

_LONG_WORK_BYTES = 20_000_000
_DATABASE_SETTINGS = {
    "autoinstall_known_extensions": "false",
    "autoload_known_extensions": "false",
    # Beyond the limit, work spills to the scratch folder. Each thread needs buffers within it.
    "memory_limit": "450MB",
    "threads": "2",
}


@dataclass
class Workspace:
    path: Path  # as the user gave it. DuckDB never sees it, as it would take it for a glob or a URL.
    options: ReadOptions
    folder: Path
    database: duckdb.DuckDBPyConnection
    report: Report
    on_progress: Report
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def run(self, sql: str) -> None:
        self.database.execute(sql)

    def rows(self, sql: str) -> list[tuple[Any, ...]]:
        return self.database.execute(sql).fetchall()

    def row(self, sql: str) -> tuple[Any, ...]:
        return self.rows(sql)[0]

    def note(self, text: str) -> None:
        """Says what was assumed, so that no guess is silent."""
        if text in self.notes:  # a file may be loaded twice
            return
        self.notes.append(text)
        self.report(f"{self.path}: {text}")

    def warn(self, text: str) -> None:
        """Says that the result is probably wrong."""
        self.warnings.append(text)
        self.report(f"{self.path}: warning: {text}")

    def progress(self, step: str) -> None:
        if self.path.stat().st_size >= _LONG_WORK_BYTES:
            self.on_progress(f"{self.path}: {step}...")

    def mistake(self, text: str, place: str | None = None) -> UserError:
        return UserError(f"{self.path}, {place}: {text}" if place else f"{self.path}: {text}")


@contextmanager
def open_workspace(path: Path, options: ReadOptions, report: Report, progress: Report) -> Iterator[Workspace]:
    with tempfile.TemporaryDirectory(prefix="rfifo-trace-") as name:
        folder = Path(name)
        with closing(duckdb.connect(str(folder / "trace.db"), config={**_DATABASE_SETTINGS})) as database:
            database.execute("SET TimeZone = 'UTC'")
            database.execute("SET enable_progress_bar = false")
            try:
                yield Workspace(path, options, folder, database, report, progress)
            except duckdb.OutOfMemoryException as error:
                raise UserError(f"{path}: too large to read at once. Split it, or use --pickup.") from error
            except duckdb.IOException as error:
                raise UserError(
                    f"{path}: {first_line(error)}. Check that {folder.parent} has room, or set TMPDIR."
                ) from error
            except RuntimeError as error:
                if str(error) == "Query interrupted":  # how DuckDB passes on Ctrl-C
                    raise KeyboardInterrupt from None
                raise


def literal(text: str) -> str:
    # A flag may hold bytes that are not text, which DuckDB refuses.
    return "'" + text.encode(errors="replace").decode().replace("'", "''") + "'"


def file_literal(file: Path) -> str:
    return literal(glob.escape(str(file)))


def first_line(error: Exception) -> str:
    return str(error).partition("\n")[0].rstrip(". ")
