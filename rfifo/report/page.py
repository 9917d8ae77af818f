"""Fills the page in. Everything that goes into it is escaped text, or a chart of figures."""

from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template

from rfifo.errors import UserError
from rfifo.report.charts import line_chart, payoff_chart, rider_wait_chart
from rfifo.report.figure import house_style, inline_svg
from rfifo.report.hours import hourly_chart
from rfifo.report.sweeps import patience_sweep, supply_sweep
from rfifo.simulation import Scenario
from rfifo.simulation.comparison import product_summary, summary
from rfifo.simulation.comparison.verdict import verdict

_TEMPLATE = Path(__file__).parent / "page.html"
_BIN_HEADINGS = ("Bin", "Places", "Least net earnings taken", "Trips taken a minute")


def write_report(path: Path, name: str, scenario: Scenario, results: summary.Results) -> None:
    with house_style():
        charts = {
            "line": inline_svg(line_chart(scenario, results), "The bins along the line"),
            "hours": _hours(scenario, results),
            "payoffs": inline_svg(payoff_chart(results), "Drivers' payoffs under each mechanism"),
            "waits": inline_svg(rider_wait_chart(results), "Riders' waits under each mechanism"),
            "supply": inline_svg(supply_sweep(scenario), "Outcomes in theory, by the supply of drivers"),
            "patience": inline_svg(patience_sweep(scenario), "Outcomes in theory, by riders' patience"),
        }
    page = Template(_TEMPLATE.read_text(encoding="utf-8")).substitute(
        charts,
        name=escape(name),
        description=escape(summary.describe(scenario, summary.seeds_of(results))),
        verdict=escape(" ".join(verdict(results))),
        comparison=_table(summary.HEADINGS, summary.comparison(scenario, results)),
        details=_table(summary.DETAIL_HEADINGS, summary.details(results)),
        notes=escape(" ".join(summary.notes(scenario, results))),
        bins=_bins(scenario),
        surge=_surge(scenario, results),
        products=_products(results),
    )
    try:
        path.write_text(page, encoding="utf-8", errors="replace")
    except OSError as error:
        raise UserError(f"--report {path}: {error.strerror}. Give a path that can be written.") from error


def _table(headings: Iterable[str], figure_rows: list[summary.Row]) -> str:
    rows, previous = [_cells("th", ("Mechanism", "From", *headings))], None
    for name, source, figures in figure_rows:
        is_first = name != previous
        classes = f"{source} first" if is_first else source
        rows.append(_cells("td", (name if is_first else "", source, *figures), classes))
        previous = name
    return "\n".join(rows)


def _section(title: str, headings: Iterable[str], rows: list[summary.Row]) -> str:
    return f'<h2>{escape(title)}</h2>\n<div class="wide"><table>\n{_table(headings, rows)}\n</table></div>\n'


def _surge(scenario: Scenario, results: summary.Results) -> str:
    if scenario.surge is None:
        return ""
    return _section(summary.SURGE_TITLE, summary.SURGE_HEADINGS, summary.after_surge(results))


def _hours(scenario: Scenario, results: summary.Results) -> str:
    if scenario.hour_at(0) is None:
        return ""
    chart = inline_svg(hourly_chart(scenario, results), "Trips, the line, waits and payoffs in each hour")
    return (
        "<h2>Hour by hour</h2>\n<p>A day's means hide its quiet hours, when drivers who came for a rush may "
        "still stand in line. A payoff counts in the hour when its driver joined or turned away.</p>\n"
        f'<div class="wide">{chart}</div>\n'
    )


def _products(results: summary.Results) -> str:
    tables = product_summary.product_tables(results)
    sections = [_section(title, product_summary.HEADINGS, rows) for title, rows in tables]
    if sections:
        sections.append(
            "<p>The bins below are the standard product's. The charts of theory pool all products.</p>\n"
        )
    return "".join(sections)


def _bins(scenario: Scenario) -> str:
    rows = [_cells("th", _BIN_HEADINGS)]
    for number, bin_ in enumerate(scenario.bins, 1):
        places = f"{bin_.first:,}" if bin_.first == bin_.last else f"{bin_.first:,} to {bin_.last:,}"
        figures = ("-" if x is None else f"{x:,.2f}" for x in (bin_.min_net_earnings, bin_.trips_per_minute))
        rows.append(_cells("td", (str(number), places, *figures), "first"))
    return "\n".join(rows)


def _cells(tag: str, texts: Iterable[str], classes: str = "") -> str:
    return f'<tr class="{classes}">' + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"
