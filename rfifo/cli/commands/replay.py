"""`rfifo replay`."""

import os
import random
import signal
import sys
from dataclasses import asdict
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TextIO

import typer
import uvloop
from rich.table import Table

from rfifo.cli import trace_reading as reading
from rfifo.cli.output import JsonFlag, err, needs_replay_extra, out, print_json
from rfifo.cli.remote import Credentials, TokenOption, service_url
from rfifo.config.queue.files import load_one_queue
from rfifo.errors import UserError
from rfifo.load.stop import Stop
from rfifo.stop_signals import INTERRUPTED, handling_stop_signals
from rfifo.traffic.drawn import drawn_trips

if TYPE_CHECKING:
    from rfifo.load.tally import Summary

_DRAWN_TRIPS = 500
_SPEEDS = (0.1, 1e6)


def replay(
    url: Annotated[
        list[str], typer.Option("--url", metavar="URL", help="The service. Repeat it for replicas.")
    ],
    file: Annotated[
        Path | None,
        typer.Argument(help=f"Trip records. Default: {_DRAWN_TRIPS} trips from the sample queue."),
    ] = None,
    pickup: reading.PickupOption = None,
    speed: Annotated[float, typer.Option(help="Times real speed.")] = 60,
    queues: Annotated[int, typer.Option(min=1, max=10_000, help="Copies of the airport.")] = 1,
    limit: Annotated[int | None, typer.Option(min=1, help="Play only this many trips in each copy.")] = None,
    seed: Annotated[int, typer.Option(help="For the drivers, and for drawn trips.")] = 0,
    overlap: Annotated[bool, typer.Option("--overlap", help="Ask several bins at once.")] = False,
    overlap_margin: Annotated[
        int, typer.Option(min=0, max=1000, help="With --overlap, offers beyond the expected bin.")
    ] = 0,
    keep: Annotated[bool, typer.Option("--keep", help="Leave the queues, for an audit.")] = False,
    token: TokenOption = None,
    column: reading.ColumnOption = None,
    date_order: reading.DateOrderOption = None,
    decimal: reading.DecimalOption = None,
    encoding: reading.EncodingOption = None,
    as_json: JsonFlag = False,
    products: reading.ProductsFlag = False,
    sheet: reading.SheetOption = None,
    max_errors: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Exit with status 1 if there are more errors.")
    ] = None,
    max_p99_ms: Annotated[
        float | None,
        typer.Option(
            "--max-p99-ms", metavar="MS", help="Exit with status 1 if over 1% of the calls take longer."
        ),
    ] = None,
    auto_margin: Annotated[
        bool, typer.Option("--auto-margin", help="With --overlap, reach as far as recent trips needed.")
    ] = False,
    learn_cost: Annotated[
        bool, typer.Option("--learn-cost", help="Place the bins by the cost that drivers' answers show.")
    ] = False,
    export: Annotated[
        bool, typer.Option("--export", help="Let the made-up events reach the service's webhook.")
    ] = False,
) -> None:
    """Load-test a running service: play trips against queues of its own, as driver and rider apps would."""
    urls, credentials = [service_url(each) for each in url], Credentials(token)
    if not _SPEEDS[0] <= speed <= _SPEEDS[1]:
        raise UserError(f"--speed must be from {_SPEEDS[0]} to {_SPEEDS[1]:,.0f}.")
    if max_p99_ms is not None and not max_p99_ms > 0:
        raise UserError("--max-p99-ms must be above 0.")
    if overlap_margin and not overlap:
        raise UserError("--overlap-margin does nothing alone. Add --overlap.")
    if auto_margin and not overlap:
        raise UserError("--auto-margin does nothing alone. Add --overlap.")
    with needs_replay_extra():
        from rfifo.load.run import Replay

    about_file = {}
    if file:
        options = reading.read_options(pickup, column, date_order, decimal, encoding, products, sheet)
        trace = reading.read_aloud(file, options, limit)
        about_file = {"trace": trace.summary}
        trips, config = trace.trips, trace.queue
    elif pickup:
        raise UserError("--pickup chooses among the trips of a file. Name the file too.")
    elif products:
        raise UserError("--products reads a column of a file. Name the file too.")
    else:
        _, config = load_one_queue(None)
        trips = list(islice(drawn_trips(config, random.Random(seed)), limit or _DRAWN_TRIPS))
    config = config.changed(
        overlap=overlap, overlap_margin=overlap_margin, auto_margin=auto_margin, learn_cost=learn_cost
    )

    stop = Stop()
    report = partial(_report, stop)
    run = Replay(trips, config, urls, credentials, report, speed, queues, seed, keep, export)
    with handling_stop_signals(stop.request):
        summary = uvloop.run(run.run(stop))
        if summary.tester_was_bottleneck:
            report(
                f"The tester was the bottleneck: it started calls {summary.send_lag_ms['p99']:,.0f} ms late "
                "(p99), which the latency includes. Lower --speed or --queues, or run several testers."
            )
        try:
            if as_json:
                print_json(asdict(summary) | about_file)
            else:
                out.print(_table(summary, keep))
            sys.stdout.flush()
        except OSError:
            _discard(sys.stdout)
            raise typer.Exit(1) from None
    if summary.interrupted:
        raise typer.Exit(INTERRUPTED if stop.signals[0] == signal.SIGINT else 1)
    _enforce_limits(summary, max_errors, max_p99_ms)


def _report(stop: Stop, line: str) -> None:
    """A closed pipe or terminal ends the replay as a signal does. Rich would exit at once."""
    try:
        print(line, file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)
        if not stop.signals:
            stop.request(signal.SIGPIPE)


def _discard(stream: TextIO) -> None:
    """What is left in its buffer, and whatever is printed later, must not fail too."""
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def _enforce_limits(summary: "Summary", max_errors: int | None, max_p99_ms: float | None) -> None:
    failures, p99 = [], summary.latency_ms["p99"]
    if max_errors is not None and summary.errors > max_errors:
        failures.append(f"Failed: {summary.errors:,} errors, and --max-errors allows {max_errors:,}.")
    if max_p99_ms is not None and p99 > max_p99_ms:
        failures.append(f"Failed: the p99 latency is {p99:,} ms, and --max-p99-ms allows {max_p99_ms:,g}.")
    if failures:
        err.print("\n".join(failures))
        raise typer.Exit(1)


def _table(summary: "Summary", kept: bool) -> Table:
    kinds = ", ".join(f"{kind} {count:,}" for kind, count in summary.errors_by_kind.items())
    rates = summary.planned_trips_per_minute
    rows = {
        "Trips": f"{summary.trips:,}"
        + (f", and {summary.unplayed:,} not played" if summary.unplayed else ""),
        "Matched": f"{summary.matched:,}",
        "Unfulfilled": f"{summary.unfulfilled:,}",
        **{outcome.capitalize(): f"{count:,}" for outcome, count in summary.other_outcomes.items()},
        "Errors": f"{summary.errors:,} ({kinds})" if kinds else "0",
        "Late answers": f"{summary.late_answers:,}",
        "Rate limited": f"{summary.rate_limited:,}",
        "Requests": f"{summary.requests:,} in {summary.seconds} s, {summary.requests_per_second:,} a second",
        "Latency": ", ".join(f"{name} {value:,} ms" for name, value in summary.latency_ms.items()),
        "Plans seen": f"{summary.plans:,}, expecting {rates['min']:g} to {rates['max']:g} trips a minute",
    }
    if summary.queues_left:
        rows["Queues kept" if kept else "Queues left"] = ", ".join(summary.queues_left)
    table = Table.grid(padding=(0, 2))
    for row in rows.items():
        table.add_row(*row)
    return table
