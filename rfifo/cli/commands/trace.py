"""`rfifo trace`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from rfifo.cli.output import JsonFlag, err, needs_replay_extra, out, print_json, same_destination
from rfifo.cli.targets import check_targets, keeping_old_file
from rfifo.cli.trace_reading import (
    ColumnOption,
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    PickupOption,
    ProductsFlag,
    SheetOption,
    describe,
    read_options,
    remarks,
)
from rfifo.errors import UserError


def trace(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, Excel, JSON or Parquet, packed or not.")],
    pickup: PickupOption = None,
    clean_file: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="Write a clean trace: .csv, .tsv, .jsonl or .parquet."),
    ] = None,
    queue_file: Annotated[
        Path | None, typer.Option("--to-queue", metavar="FILE", help="Write a queue file for serve and plan.")
    ] = None,
    drivers_per_minute: Annotated[
        float | None,
        typer.Option(metavar="RATE", help="For --to-queue. By default, 10 drivers for every 12 trips."),
    ] = None,
    column: ColumnOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    as_json: JsonFlag = False,
    products: ProductsFlag = False,
    sheet: SheetOption = None,
) -> None:
    """Read trip records, and write a clean trace or a queue file."""
    with needs_replay_extra():
        from rfifo.trace import open_trace
        from rfifo.trace.trips.writing import copy_options, write_queue, write_trace

    # Before the reading, which may be long.
    check_targets([file], {"--out": clean_file, "--to-queue": queue_file})
    _check_driver_rate(drivers_per_minute, queue_file)
    if clean_file:
        copy_options(clean_file)

    written = []
    options = read_options(pickup, column, date_order, decimal, encoding, products, sheet)
    with open_trace(file, options, lambda _: None, progress=err.print) as table:
        if clean_file:
            with keeping_old_file("--out", clean_file):
                write_trace(table, clean_file)
            written.append(f"Wrote the trips to {clean_file}.")
        if queue_file:
            with keeping_old_file("--to-queue", queue_file):
                name = write_queue(table, queue_file, drivers_per_minute)
            written.append(f"Wrote the queue {name} to {queue_file}.")
    if as_json:
        print_json(asdict(table.summary))
    else:
        out.print("\n".join(describe(table.summary) + written), soft_wrap=True)
    # Whoever sends the summary to a file or a program must still see these.
    if as_json or not same_destination():
        for remark in remarks(table.summary):
            err.print(remark)


def _check_driver_rate(rate: float | None, queue_file: Path | None) -> None:
    if rate is not None and queue_file is None:
        raise UserError("--drivers-per-minute is for the queue file. Add --to-queue FILE, or leave it out.")
    if rate is not None and not 1e-9 <= rate <= 1e6:
        raise UserError(f"--drivers-per-minute {rate}: give a rate above 0, up to 1,000,000.")
