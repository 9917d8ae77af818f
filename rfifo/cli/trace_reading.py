"""What the commands that read trip records share: their flags, and the summary of what was read."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from rfifo.cli.output import err, needs_replay_extra
from rfifo.errors import UserError

if TYPE_CHECKING:
    from rfifo.trace import ReadOptions, Summary, Trace

PickupOption = Annotated[
    str | None,
    typer.Option(
        "--pickup",
        metavar="PLACE",
        help="Keep only the trips that start there: a zone, or a shape as a GeoJSON or KML file or as WKT.",
    ),
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="FIELD=NAME",
        help="The file's column for time, date, end, destination, earnings, minutes, seconds, hours, "
        "milliseconds, duration, pickup, latitude, longitude, id, product or status. Repeatable.",
    ),
]
ProductsFlag = Annotated[bool, typer.Option("--products", help="Read each trip's product from the file.")]
DateOrderOption = Annotated[
    Literal["dmy", "mdy", "ymd"] | None,
    typer.Option("--date-order", help="How to read a date such as 01/02/2024."),
]
DecimalOption = Annotated[
    Literal["point", "comma"] | None,
    typer.Option("--decimal", help="The decimal mark, where an amount such as 1,860 leaves it open."),
]
EncodingOption = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="The file's code page, such as cp1250.")
]
SheetOption = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="The sheet to read, of a workbook with several.")
]


def read_options(
    pickup: PickupOption,
    column: ColumnOption,
    date_order: DateOrderOption,
    decimal: DecimalOption,
    encoding: EncodingOption,
    products: ProductsFlag = False,
    sheet: SheetOption = None,
) -> "ReadOptions":
    with needs_replay_extra():
        from rfifo.trace import ReadOptions

    columns = {}
    for pair in column or ():
        field, _, name = pair.partition("=")
        if not name:
            raise UserError(f"--column {pair}: write FIELD=NAME, such as --column earnings=payout.")
        columns[field.strip().lower()] = name
    return ReadOptions(pickup, columns, date_order, decimal, encoding, products, sheet)


def describe(summary: "Summary") -> list[str]:
    figures = {
        "Rows": f"{summary.rows:,}",
        "Trips": f"{summary.trips:,}",
        **{f"Skipped: {reason}": f"{count:,}" for reason, count in summary.skipped.items()},
        "Median earnings": f"{summary.median_earnings:,.2f}",
        "First trip": f"{summary.first_at:%Y-%m-%d %H:%M:%S}",
        "Last trip": f"{summary.last_at:%Y-%m-%d %H:%M:%S}",
        "Median minutes": f"{summary.median_minutes:,.2f}",
        "Columns": ", ".join(f"{field}={name!r}" for field, name in summary.columns.items()),
    }
    width = max(map(len, figures))
    return [*(f"{label:<{width}}  {figure}" for label, figure in figures.items()), *remarks(summary)]


def skipped(summary: "Summary") -> list[str]:
    return [f"Rows skipped as {reason}: {count:,}." for reason, count in summary.skipped.items()]


def remarks(summary: "Summary") -> list[str]:
    return [*(f"Note: {text}" for text in summary.notes), *(f"Warning: {text}" for text in summary.warnings)]


def read_aloud(file: Path, options: "ReadOptions", limit: int | None) -> "Trace":
    """For a command that plays the trips. The summary goes to standard error, before the long part."""
    with needs_replay_extra():
        from rfifo.trace import Trace, open_trace

    with open_trace(file, options, lambda _: None, progress=err.print) as table:
        err.print(f"Read {file}:", *(f"  {line}" for line in describe(table.summary)), sep="\n")
        return Trace(table.trips(limit), table.summary, table.queue())
