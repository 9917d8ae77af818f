"""Takes a file through the steps: staging, cells, cleaning."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from rfifo.config.queue.keys import QueueConfig
from rfifo.trace.cleaning import clean
from rfifo.trace.columns.cells import Cells
from rfifo.trace.columns.statuses import STATUS
from rfifo.trace.formats.delimited import load_delimited
from rfifo.trace.formats.staging import stage
from rfifo.trace.formats.structured import load_json, load_parquet
from rfifo.trace.formats.wrapped import unwrapped
from rfifo.trace.options import ReadOptions
from rfifo.trace.trips.table import Summary, TripTable
from rfifo.trace.workspace import Report, Workspace, open_workspace
from rfifo.traffic.trips import Trip

_NO_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class Trace:
    """`summary` and `queue` describe the whole file, whatever limit there was on `trips`."""

    trips: list[Trip]
    summary: Summary
    queue: QueueConfig


def _say_nothing(_: str) -> None: ...


def read_trace(
    path: Path, options: ReadOptions = _NO_OPTIONS, *, limit: int | None = None, report: Report = _say_nothing
) -> Trace:
    """`report` is told of progress on a large file, and of anything that had to be assumed."""
    with open_trace(path, options, report) as table:
        return Trace(table.trips(limit), table.summary, table.queue())


@contextmanager
def open_trace(
    path: Path, options: ReadOptions, report: Report, *, progress: Report | None = None
) -> Iterator[TripTable]:
    """The trips without a Python object for each. If there is a `progress`, `report` is spared that."""
    with open_workspace(path, options, report, progress or report) as work:
        cells = _load(work)
        only_looked_at = {STATUS, "id"} - work.options.columns.keys()
        used = {field: name for field, name in cells.names.items() if field not in only_looked_at}
        yield TripTable(work, clean(work, cells), used)


def _load(work: Workspace) -> Cells:
    file, kind = stage(work)
    if kind == "parquet":
        return load_parquet(work, file)
    if kind == "delimited":
        return load_delimited(work, file)
    is_array = kind == "json_array"
    return load_json(work, file if is_array else unwrapped(work, file), is_array=is_array)
