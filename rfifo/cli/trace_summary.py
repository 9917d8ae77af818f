"""How a trip file was read, as every command that reads one says it."""

from pathlib import Path
from typing import TYPE_CHECKING

from rfifo.cli.output import err, needs_replay_extra

if TYPE_CHECKING:
    from rfifo.trace import ReadOptions, Summary, Trace


def describe(summary: "Summary") -> list[str]:
    facts = {
        "Rows": f"{summary.rows:,}",
        "Trips": f"{summary.trips:,}",
        **{f"Skipped: {reason}": f"{count:,}" for reason, count in summary.skipped.items()},
        "Median earnings": f"{summary.median_earnings:,.2f}",
        "First trip": f"{summary.first_at:%Y-%m-%d %H:%M:%S}",
        "Last trip": f"{summary.last_at:%Y-%m-%d %H:%M:%S}",
        "Median minutes": f"{summary.median_minutes:,.2f}",
        "Columns": ", ".join(f"{field}={name!r}" for field, name in summary.columns.items()),
    }
    width = max(map(len, facts))
    return [*(f"{label:<{width}}  {fact}" for label, fact in facts.items()), *remarks(summary)]


def remarks(summary: "Summary") -> list[str]:
    return [*(f"Note: {text}" for text in summary.notes), *(f"Warning: {text}" for text in summary.warnings)]


def read_aloud(file: Path, options: "ReadOptions", limit: int | None) -> "Trace":
    """For a command that plays the trips. The summary goes to standard error, before the long part."""
    with needs_replay_extra():
        from rfifo.trace import Trace, open_trace

    with open_trace(file, options, lambda _: None, progress=err.print) as table:
        err.print(f"Read {file}:", *(f"  {line}" for line in describe(table.summary)), sep="\n")
        return Trace(table.trips(limit), table.summary, table.queue())
