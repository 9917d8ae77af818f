"""Fills the page in. Everything that goes into it is escaped text, or a chart of figures."""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template

from rfifo.errors import UserError
from rfifo.report.charts import line_chart, payoff_chart, rider_wait_chart
from rfifo.report.figure import NAMES, chart_html, house_style
from rfifo.report.hours import hourly_chart
from rfifo.report.markup import bullets, definitions, element, explained_table, grid
from rfifo.report.sweeps import patience_sweep, supply_sweep
from rfifo.simulation import Scenario
from rfifo.simulation.comparison import summary
from rfifo.simulation.comparison.caveats import notes, warnings_about
from rfifo.simulation.comparison.columns import NO_FIGURE
from rfifo.simulation.comparison.mechanisms import ACCOUNTS, FIRST_BEST
from rfifo.simulation.comparison.verdict import verdict

_FOLDER = Path(__file__).parent
_BIN_HEADINGS = ("Places", "Least net earnings taken", "Trips taken a minute")


def write_report(
    path: Path, name: str, scenario: Scenario, results: summary.Results, *, trace_remarks: Sequence[str] = ()
) -> None:
    """`trace_remarks` say what was guessed or left out when the trips were read."""
    with house_style():
        charts = {
            "line": chart_html(line_chart(scenario, results)),
            "hours": _hours(scenario, results),
            "payoffs": chart_html(payoff_chart(results)),
            "waits": chart_html(rider_wait_chart(results)),
            "supply": chart_html(supply_sweep(scenario)),
            "patience": chart_html(patience_sweep(scenario)),
        }
    found = verdict(scenario, results)
    warnings = [f"Warning: {warning}" for warning in warnings_about(scenario, results)]
    mechanisms = {NAMES[contender]: account.how for contender, account in ACCOUNTS.items()}
    page = Template((_FOLDER / "page.html").read_text(encoding="utf-8")).substitute(
        charts,
        style=(_FOLDER / "page.css").read_text(encoding="utf-8"),
        name=escape(name),
        headline=escape(found.headline),
        findings=element("p", found.why) + element("p", found.lead_in) + bullets(found.findings),
        warnings=_warnings([*warnings, *trace_remarks]),
        answers=definitions(found.answers),
        method=element("p", found.method),
        description=escape(summary.describe(scenario, summary.seeds_of(results))),
        mechanisms=definitions(mechanisms | {NAMES["first_best"]: FIRST_BEST}),
        tables="\n".join(map(explained_table, summary.tables(scenario, results))),
        notes=bullets(notes(scenario, results)),
        bins=_bins(scenario),
    )
    try:
        path.write_text(page, encoding="utf-8", errors="replace")
    except OSError as error:
        raise UserError(f"--report {path}: {error.strerror}. Give a path that can be written.") from error


def _warnings(texts: list[str]) -> str:
    return f'<div class="warnings"><h2>Before you rely on this</h2>{bullets(texts)}</div>' if texts else ""


def _hours(scenario: Scenario, results: summary.Results) -> str:
    if scenario.hour_at(0) is None:
        return ""
    return (
        "<section><h2>Hour by hour</h2>\n<p>A day's means hide its quiet hours, when drivers who came for a "
        "rush may still stand in line. The grey bars are the trips requested. A payoff counts in the hour "
        f"when its driver joined or turned away.</p>\n{chart_html(hourly_chart(scenario, results))}</section>"
    )


def _bins(scenario: Scenario) -> str:
    rows = {}
    for number, bin_ in enumerate(scenario.bins, 1):
        places = f"{bin_.first:,}" if bin_.first == bin_.last else f"{bin_.first:,} to {bin_.last:,}"
        figures = (bin_.min_net_earnings, bin_.trips_per_minute)
        rows[f"Bin {number}"] = [[places], *([NO_FIGURE if x is None else f"{x:,.2f}"] for x in figures)]
    return grid("Bin", _BIN_HEADINGS, rows)
