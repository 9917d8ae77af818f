"""`rfifo plan`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.table import Table

from rfifo.cli import plan_caveats as caveats
from rfifo.cli.output import JsonFlag, err, out, print_json
from rfifo.config.live.plan import Plan, configured_plan
from rfifo.config.lot.polygons import Lot, MultiLot
from rfifo.config.queue.files import read_one_queue
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.equilibrium import joining_share
from rfifo.dispatch.store.rules import STANDARD
from rfifo.errors import UserError


def plan(
    file: Annotated[Path | None, typer.Argument(help="A queue file. Default: the O'Hare sample.")] = None,
    queue: Annotated[str | None, typer.Option(metavar="NAME", help="Which queue, of several.")] = None,
    as_json: JsonFlag = False,
    product: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which product. Default: all, or standard with --json.")
    ] = None,
) -> None:
    """Check a queue file, and print its bins and what theory expects. Needs no server."""
    name, config, notes = read_one_queue(file, queue)
    if product is not None and product not in config.by_product:
        raise UserError(
            f"Queue {name} has no product {product!r}. Pick one of: {', '.join(config.by_product)}."
        )
    warnings = notes + config.warnings()
    for each, own in config.by_product.items():
        prefix = "" if each == STANDARD else f"products.{each}: "
        warnings += [prefix + warning for warning in caveats.misplaced_pins(own)]
    for warning in warnings:
        err.print(f"Warning: {warning}")
    if as_json:
        return print_json(_document(config.product(product or STANDARD)) | {"warnings": warnings})

    for each in [product] if product else config.by_product:
        _print_plan(f"Queue {name}" if each == STANDARD else f"Product {each}", config.product(each))
    if config.lot:
        out.print(_describe_lot(config.lot))
    if config.traits.has_bins and not config.overlap:
        out.print("To match riders sooner, set overlap = true. Drivers' apps must then expect a held yes.")
    return None


def _document(config: QueueConfig) -> dict[str, object]:
    made, is_pinned = configured_plan(config), caveats.is_pinned(config)
    return asdict(made) | {
        "joining_share": _joining_shares(made),
        "theory_applies": not is_pinned,
        "computed_bins": caveats.computed_bins(config) if is_pinned else None,
        "notes": list(caveats.notes(config, made)),
    }


def _joining_shares(made: Plan) -> dict[str, float]:
    return {name: joining_share(each, made.drivers_per_minute) for name, each in made.equilibrium.items()}


def _print_plan(title: str, config: QueueConfig) -> None:
    made = configured_plan(config)
    out.print(
        f"{title}: {config.mechanism}, {made.trips_per_minute:.4g} trips and "
        f"{made.drivers_per_minute:.4g} drivers a minute, patience {config.patience}."
    )
    if made.bins:
        out.print(_bins(made))
    out.print(
        _outcomes(made) if made.equilibrium else "It lists no trip worth taking, and will learn its figures."
    )
    for note in caveats.notes(config, made):
        out.print(note)


def _describe_lot(lot: Lot | MultiLot) -> str:
    latitude, longitude = lot.shape.centre
    area = lot.shape.square_meters
    return f"Lot: {area:,.0f} m², centred at latitude {latitude:.5f}, longitude {longitude:.5f}."


def _table(first: str, *figures: str) -> Table:
    table = Table(first, box=box.SIMPLE_HEAD)
    for heading in figures:
        table.add_column(heading, justify="right")
    return table


def _figure(value: float | None, missing: str) -> str:
    return missing if value is None else f"{value:z,.2f}"


def _bins(made: Plan) -> Table:
    table = _table("Bin", "First place", "Last place", "Takes net earnings from", "Trips a minute")
    for number, bin_ in enumerate(made.bins, 1):
        figures = (_figure(value, "pinned") for value in (bin_.min_net_earnings, bin_.trips_per_minute))
        table.add_row(str(number), str(bin_.first), str(bin_.last), *figures)
    return table


def _outcomes(made: Plan) -> Table:
    table = _table("Steady state", *made.equilibrium)
    rows = {
        "throughput": "Trips a minute",
        "net_revenue": "Net revenue a minute",
        "queue_length": "Queue length",
        "mean_payoff": "Mean payoff",
        "payoff_variance": "Payoff variance",
        "mean_wait_minutes": "Mean wait, minutes",
        "min_wait_minutes": "Least wait",
        "max_wait_minutes": "Longest wait",
    }
    for field, label in rows.items():
        table.add_row(
            label, *(_figure(getattr(each, field), "unbounded") for each in made.equilibrium.values())
        )
    table.add_row("Drivers who join", *(f"{share:.0%}" for share in _joining_shares(made).values()))
    return table
