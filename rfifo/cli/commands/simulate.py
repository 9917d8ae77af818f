"""`rfifo simulate`."""

import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from pydantic import ValidationError

from rfifo.cli.output import JsonFlag, err, needs_replay_extra, print_json
from rfifo.cli.simulation_output import ProgressLines, as_document, print_tables
from rfifo.cli.targets import check_targets, keeping_old_file
from rfifo.cli.trace_reading import (
    ColumnOption,
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    PickupOption,
    ProductsFlag,
    SheetOption,
    read_aloud,
    read_options,
    remarks,
    skipped,
)
from rfifo.config.fields import MAX_EARNINGS
from rfifo.config.queue.files import load_one_queue
from rfifo.config.queue.keys import QueueConfig
from rfifo.errors import UserError
from rfifo.simulation import CONTENDERS, Contender, DriverModel, Scenario
from rfifo.simulation.comparison.caveats import warnings_about
from rfifo.simulation.contenders import OVERLAP
from rfifo.simulation.parallel import compare
from rfifo.simulation.scenario import LEAST_COST_PER_HOUR, trace_minutes
from rfifo.traffic.day import DAY_MINUTES
from rfifo.traffic.drawn import with_traffic
from rfifo.traffic.kinds import driver_shares, with_driver_rate

if TYPE_CHECKING:
    from rfifo.trace import ReadOptions

_DRAWN_MINUTES, _TRACE_MINUTES = 480.0, 1440.0
_MAX_TRACE_TRIPS = 1_000_000
_TRIP_FILE_ENDINGS = (".csv", ".tsv", ".jsonl", ".ndjson", ".parquet", ".gz", ".zip", ".xlsx", ".xls", ".ods")


def simulate(
    file: Annotated[Path | None, typer.Argument(help="A queue file. By default, the O'Hare sample.")] = None,
    queue: Annotated[str | None, typer.Option(metavar="NAME", help="Which of the file's queues.")] = None,
    trace: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Play your own file of trips, as `rfifo trace` reads it."),
    ] = None,
    mechanism: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help=f"One of {', '.join(CONTENDERS)}. Repeat it for more; default: all."
        ),
    ] = None,
    drivers: Annotated[DriverModel, typer.Option(help="How drivers decide.")] = "equilibrium",
    floors: Annotated[
        float, typer.Option(metavar="SHARE", help="The share of drivers who keep a standing floor, 0 to 1.")
    ] = 0.0,
    minutes: Annotated[
        float | None,
        typer.Option(help="Simulated time to measure. By default 480, or a day with --day or --trace."),
    ] = None,
    rounds: Annotated[int, typer.Option(help="Rounds of 500 minutes that learning drivers get first.")] = 20,
    drivers_per_minute: Annotated[
        float | None,
        typer.Option(
            metavar="RATE", help="By default the queue file's, or 10 for every 12 trips of a trace."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same result.")] = 0,
    report: Annotated[Path | None, typer.Option(metavar="FILE", help="Write an HTML report.")] = None,
    pickup: PickupOption = None,
    column: ColumnOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    as_json: JsonFlag = False,
    seeds: Annotated[
        int, typer.Option(metavar="N", help="Run N seeds from --seed on, and give the mean and the range.")
    ] = 1,
    overlap_margin: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Offers beyond the expected bin, with overlap. By default the queue's."
        ),
    ] = None,
    auto_floors: Annotated[
        float, typer.Option(metavar="SHARE", help="The share of drivers with an automatic floor, 0 to 1.")
    ] = 0.0,
    taste: Annotated[
        float, typer.Option(metavar="SD", help="The SD of a driver's private liking for a trip, in money.")
    ] = 0.0,
    ignore: Annotated[
        float, typer.Option(metavar="SHARE", help="The share of refusals left to time out, 0 to 1.")
    ] = 0.0,
    rider_patience: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="The mean time until a rider leaves. By default they stay."),
    ] = None,
    day: Annotated[bool, typer.Option("--day", help="Give drawn traffic a day's hourly swings.")] = False,
    products: ProductsFlag = False,
    sheet: SheetOption = None,
    auto_margin: Annotated[
        bool, typer.Option("--auto-margin", help="Let overlap find its own margin, as `auto_margin` does.")
    ] = False,
    learn_cost: Annotated[
        bool, typer.Option("--learn-cost", help="Place the bins by the learned cost, as `learn_cost` does.")
    ] = False,
    true_cost_per_hour: Annotated[
        float | None,
        typer.Option(metavar="COST", help="What an hour really costs a driver. By default the queue's."),
    ] = None,
    cost_spread: Annotated[
        float, typer.Option(metavar="SD", help="How drivers' costs differ: the SD of their log, such as 0.3.")
    ] = 0.0,
    surge: Annotated[
        float | None,
        typer.Option(metavar="FACTOR", help="Multiply fares for half an hour, in the middle of the run."),
    ] = None,
) -> None:
    """Compare the mechanisms by running the real dispatcher in simulated time."""
    contenders = _contenders(mechanism)
    _check_range("--floors", floors, 0, 1)
    _check_range("--minutes", minutes, 1, 1_000_000)
    _check_range("--rounds", rounds, 1, 1000)
    _check_range("--drivers-per-minute", drivers_per_minute, 0.0001, 10_000)
    _check_range("--seeds", seeds, 1, 1000)
    _check_range("--overlap-margin", overlap_margin, 0, 1000)
    _check_range("--auto-floors", auto_floors, 0, 1)
    _check_range("--taste", taste, 0, MAX_EARNINGS)
    _check_range("--ignore", ignore, 0, 1)
    _check_range("--rider-patience", rider_patience, 0.001, 1_000_000)
    _check_range("--true-cost-per-hour", true_cost_per_hour, LEAST_COST_PER_HOUR, MAX_EARNINGS)
    _check_range("--cost-spread", cost_spread, 0, 2)
    _check_range("--surge", surge, 0.01, 100)
    if day and trace:
        raise UserError("--day swings drawn trips, and a trace has hours of its own. Give --day or --trace.")
    reading = (pickup, column, date_order, decimal, encoding)
    if trace is None and (any(reading) or sheet):
        raise UserError(
            "--pickup, --column, --date-order, --decimal, --sheet and --encoding need --trace FILE."
        )
    if products and trace is None:
        raise UserError("--products needs --trace FILE. A queue file's products are simulated without it.")
    if report:
        check_targets([file, trace], {"--report": report})
        with needs_replay_extra():
            from rfifo.report import write_report

    # A trace brings its own figures, so it needs no sample queue.
    name, config = (trace.name, QueueConfig()) if trace and not file else _load_queue(file, queue)
    if drivers_per_minute:
        config = with_driver_rate(config, drivers_per_minute)
    config = _with_rules(config, overlap_margin, auto_margin=auto_margin, learn_cost=learn_cost)
    scenario = Scenario(
        config,
        minutes or (DAY_MINUTES if day else _DRAWN_MINUTES),
        drivers,
        floors,
        seed,
        rounds,
        day=day,
        auto_floors=auto_floors,
        taste=taste,
        ignore=ignore,
        rider_patience_seconds=rider_patience,
        true_cost_per_hour=true_cost_per_hour,
        cost_spread=cost_spread,
        surge=surge,
    )
    trace_remarks: list[str] = []
    if trace:
        options = read_options(*reading, products or bool(config.products), sheet)
        scenario, trace_remarks = _with_trace(scenario, trace, options, minutes)
    driver_shares(scenario.config)  # refuses rates that don't add up, before any run starts
    for warning in warnings_about(scenario, contenders):
        err.print(f"Warning: {warning}")

    results = compare(scenario, contenders, seeds, ProgressLines(contenders))
    if as_json:
        print_json({contender: as_document(result) for contender, result in results.items()})
    else:
        print_tables(name, scenario, results)
    if report:
        with keeping_old_file("--report", report):
            write_report(report, name, scenario, results, trace_remarks=trace_remarks)
        err.print(f"Wrote the report to {report}.")


def _contenders(names: list[str] | None) -> list[Contender]:
    for name in names or ():
        if name not in CONTENDERS:
            raise UserError(f"--mechanism {name}: pick from {', '.join(CONTENDERS)}.")
    return [contender for contender in CONTENDERS if not names or contender in names]


def _check_range(flag: str, value: float | None, least: float, most: int) -> None:
    if value is not None and not least <= value <= most:
        raise UserError(f"{flag} {value:g}: give a number from {least} to {most:,}.")


def _load_queue(file: Path | None, name: str | None) -> tuple[str, QueueConfig]:
    if file and file.suffix.lower() in _TRIP_FILE_ENDINGS:
        raise UserError(f"{file} is not a queue file. For trip records, write --trace {file}.")
    return load_one_queue(file, name)


def _with_rules(
    config: QueueConfig, overlap_margin: int | None, *, auto_margin: bool, learn_cost: bool
) -> QueueConfig:
    """Each contender then keeps those that it can use."""
    keys: dict[str, object] = {"overlap_margin": overlap_margin} if overlap_margin is not None else {}
    if auto_margin:
        keys["auto_margin"] = True
    if keys or learn_cost:
        config = config.changed(mechanism=OVERLAP.mechanism.name, decline_limit=0, overlap=True, **keys)
    try:
        return config.changed(learn_cost=True) if learn_cost else config
    except ValidationError as error:
        raise UserError(f"--learn-cost: {error.errors()[0]['ctx']['error']}.") from error


def _with_trace(
    scenario: Scenario, path: Path, options: "ReadOptions", minutes: float | None
) -> tuple[Scenario, list[str]]:
    """The queue keeps its rules, and takes its figures from the trace. Also returns what was said of it."""
    with needs_replay_extra():
        from rfifo.trace.trips.demand import DRIVERS_PER_TRIP

    trace = read_aloud(path, options, _MAX_TRACE_TRIPS)
    minutes = minutes or min(math.ceil(trace_minutes(trace.trips)), _TRACE_MINUTES)
    scenario = replace(scenario, minutes=minutes, trace=trace.trips)
    played = len(scenario.played_trips)
    left_out = []
    if played < trace.summary.trips:
        left_out.append(
            f"Playing the first {played:,} of {trace.summary.trips:,} trips. "
            f"--minutes plays more, up to {_MAX_TRACE_TRIPS:,}."
        )
    driver_rate = scenario.config.drivers_per_minute or DRIVERS_PER_TRIP * played / scenario.loop_minutes
    if unused := scenario.config.products.keys() - trace.queue.products.keys():
        names = ", ".join(sorted(unused))
        left_out.append(f"Warning: the trace has no trips of {names}, so they are left out.")
    for remark in left_out:
        err.print(remark)
    scenario = replace(scenario, config=with_traffic(scenario.config, trace.queue, driver_rate))
    return scenario, [*skipped(trace.summary), *remarks(trace.summary), *left_out]
