"""Writes a clean trace or a queue file."""

import re
import shutil
from pathlib import Path

import orjson

from rfifo.config.queue.keys import QueueConfig
from rfifo.config.queue.product import Product
from rfifo.errors import UserError
from rfifo.trace.trips.table import IN_TIME_ORDER, TripTable
from rfifo.trace.values.zones import FORMULA_START
from rfifo.trace.workspace import literal

_FORMATS = {
    ".csv": "FORMAT csv",
    ".tsv": "FORMAT csv, DELIMITER '\t'",
    ".jsonl": "FORMAT json",
    ".ndjson": "FORMAT json",
    ".json": "FORMAT json, ARRAY true",
    ".parquet": "FORMAT parquet",
}
_MAX_NAME_LENGTH = 64
_RECOMMENDED = """\
# Recommended: uncomment the next three lines. With overlap, drivers' apps must expect a held yes.
# overlap = true
# auto_margin = true
# learn_cost = true"""


def copy_options(target: Path) -> str:
    """How DuckDB is to write the format that the file's name asks for."""
    name = target.name.lower()
    suffix = Path(name.removesuffix(".gz")).suffix or ".csv"
    if suffix not in _FORMATS:
        raise UserError(f"--out {target}: can't write {suffix} files. Use one of {', '.join(_FORMATS)}.")
    if suffix == ".parquet" and name.endswith(".gz"):
        raise UserError(f"--out {target}: Parquet is already compressed. Leave out .gz.")
    return _FORMATS[suffix] + (", COMPRESSION gzip" if name.endswith(".gz") else "")


def write_trace(table: TripTable, target: Path) -> None:
    """Rounded times stay as published: they are spread whenever the trace is played."""
    work, options = table.work, copy_options(target)
    time, destination = "make_timestamp(micros)", "destination"
    if "parquet" not in options:
        time = f"replace({time}::VARCHAR, ' ', 'T') || 'Z'"
    if "csv" in options:
        destination = rf"regexp_replace(destination, '^({FORMULA_START})', '''\1')"
    work.progress(f"writing {target}")
    written = work.folder / "written"
    columns = f"{time} AS time, {destination} AS destination, earnings, minutes"
    columns += ", product" if work.options.reads_products else ""
    work.run(f"COPY (SELECT {columns} FROM trips {IN_TIME_ORDER}) TO {literal(str(written))} ({options})")
    _deliver(written, target)


def write_queue(table: TripTable, target: Path, drivers_per_minute: float | None) -> str:
    """Returns the queue's name, which is the file's."""
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", target.stem).strip("_-")[:_MAX_NAME_LENGTH] or "airport"
    summary = table.summary
    heading = f"# From {summary.trips:,} trips, {summary.first_at:%Y-%m-%d} to {summary.last_at:%Y-%m-%d}.\n"
    if drivers_per_minute is None:
        heading += "# drivers_per_minute is a guess, as trip records don't show it. Put in your own figure.\n"
    heading += "# Earnings are means, which hide the poor trips, so plan may expect more pay than simulate.\n"
    queue = table.queue(drivers_per_minute)
    if queue.products:
        heading += "# Each product's drivers_per_minute is a guess, from its share of the trips.\n"
    written = table.work.folder / "queue"
    written.write_text(f"{heading}\n{as_toml(name, queue)}", encoding="utf-8")
    _deliver(written, target)
    return name


def as_toml(name: str, queue: QueueConfig) -> str:
    """The figures of a queue and of its products."""
    products = (_table(f"queues.{name}.products.{each}", own) for each, own in queue.products.items())
    return "\n".join([_table(f"queues.{name}", queue, _RECOMMENDED), *products])


def _table(heading: str, figures: QueueConfig | Product, *comments: str) -> str:
    """One destination to a line, to be read and edited. A JSON string or number is also TOML."""
    lines = [
        f"[{heading}]",
        *comments,
        f"drivers_per_minute = {figures.drivers_per_minute}",
        "destinations = [",
    ]
    for entry in figures.destinations:
        # Earlier versions can read a file without it.
        own = entry.model_dump(exclude=None if entry.continuation_value else {"continuation_value"})
        keys = (f"{key} = {orjson.dumps(value).decode()}" for key, value in own.items())
        lines.append(f"  {{ {', '.join(keys)} }},")
    return "\n".join([*lines, "]", ""])


def _deliver(written: Path, target: Path) -> None:
    try:
        with written.open("rb") as content, target.open("wb") as copy:
            shutil.copyfileobj(content, copy)
    except OSError as error:
        raise UserError(f"{target}: {error.strerror}. Give a path that can be written.") from error
