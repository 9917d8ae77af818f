"""`rfifo export`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from rfifo.archive.stores import open_store
from rfifo.audit.remote import RemoteLog
from rfifo.cli.output import err, needs_replay_extra, out
from rfifo.cli.period import SinceOption, UntilOption, read_period
from rfifo.cli.progress import progress_bar
from rfifo.cli.remote import Credentials, TokenOption, service_url
from rfifo.cli.targets import check_targets, written_whole
from rfifo.errors import UserError

_MAX_WARNINGS = 50


def export(
    queue: Annotated[str, typer.Option(metavar="NAME", help="The queue to export.")],
    table: Annotated[Literal["events", "trips", "stays"], typer.Option(help="What each row is of.")],
    target: Annotated[Path, typer.Option("--out", metavar="FILE", help="A .jsonl, .csv or .parquet file.")],
    archive: Annotated[
        str | None, typer.Option("--archive", metavar="URL", help="A folder, or an s3:// address.")
    ] = None,
    url: Annotated[
        str | None, typer.Option("--url", metavar="URL", help="A running service, in place of an archive.")
    ] = None,
    since: SinceOption = None,
    until: UntilOption = None,
    driver: Annotated[
        str | None, typer.Option(metavar="ID", help="Only this driver's data, with nobody else named.")
    ] = None,
    token: TokenOption = None,
) -> None:
    """Write a queue's events, trips or drivers' stays to a file."""
    from rfifo.export.formats import writer_for
    from rfifo.export.sources.archive import ArchivedLog
    from rfifo.export.sources.record import Record
    from rfifo.export.sources.service import served_batches
    from rfifo.export.tables.all import TABLES

    if bool(archive) == bool(url):
        raise UserError("Give either --archive or --url.")
    if driver == "":
        raise UserError("--driver is empty. Give a driver's id, or leave it out for everyone's data.")
    period = read_period(since, until)
    check_targets([], {"--out": target})
    with needs_replay_extra():
        write = writer_for(target)

    # Each once, in order.
    warnings: dict[str, None] = {}
    warn = warnings.setdefault
    with written_whole("--out", target) as draft, progress_bar() as progress:
        if archive:
            source = ArchivedLog(open_store(archive), queue, period, warn, progress).batches
        else:
            log = RemoteLog(service_url(url or ""), queue, Credentials(token)("operator", "export"))
            source = partial(served_batches, log, period, warn, progress)
        rows = write(TABLES[table](Record(source, period, warn), driver), draft)
    if driver and not rows:
        warn(f"the driver {driver!r} has no {table} in that period. Check the id.")
    for warning in list(warnings)[:_MAX_WARNINGS]:
        err.print(f"Warning: {warning}")
    if len(warnings) > _MAX_WARNINGS:
        err.print(f"There are {len(warnings) - _MAX_WARNINGS:,} more warnings. Export a shorter period.")
    out.print(f"Wrote {rows:,} {table if rows != 1 else table[:-1]} to {target}.", soft_wrap=True)
