"""What `rfifo simulate` prints."""

from collections.abc import Sequence
from typing import Any

from rich import box
from rich.table import Table

from rfifo.cli.output import err, out
from rfifo.simulation import Contender, Result, Scenario
from rfifo.simulation.comparison import columns, summary
from rfifo.simulation.comparison.caveats import notes, warnings_about
from rfifo.simulation.comparison.mechanisms import FIRST_BEST
from rfifo.simulation.comparison.verdict import Verdict, verdict

_SOURCES = {"theory": "  in theory", "lowest": "  lowest", "highest": "  highest"}


class ProgressLines:
    """A terminal gets one line that counts up; a log gets a line for each quarter of each mechanism."""

    def __init__(self, contenders: Sequence[Contender]) -> None:
        self._contenders = contenders
        self._shown: dict[str, int] = {}

    def __call__(self, shares: list[float]) -> None:
        if err.is_terminal:
            percent = int(100 * sum(shares) / len(shares))
            self._show("Simulating", percent, end="\r" if percent < 100 else "\n")
            return
        for contender, share in zip(self._contenders, shares, strict=True):
            if share:
                self._show(f"Simulating {contender}", int(share * 4) * 25, end="\n")

    def _show(self, label: str, percent: int, end: str) -> None:
        if percent > self._shown.get(label, -1):
            self._shown[label] = percent
            print(f"{label}: {percent}%", end=end, file=err.file, flush=True)


def as_document(result: Result) -> dict[str, Any]:
    document: dict[str, Any] = result.figures()
    if result.runs:
        document["ranges"] = result.ranges()
    if result.products:
        document |= {"products": result.products, "driver_kinds": result.driver_kinds}
    if by_hour := result.by_hour():
        document["by_hour"] = by_hour
    return document


def print_tables(name: str, scenario: Scenario, results: summary.Results) -> None:
    out.print(f"{name}: {summary.describe(scenario, summary.seeds_of(results))}\n", soft_wrap=True)
    _print_verdict(verdict(scenario, results))
    # They were given before the run too, but that was minutes ago, and on another stream.
    for warning in warnings_about(scenario, results):
        out.print(f"Warning: {warning}", soft_wrap=True)
    for table in summary.tables(scenario, results):
        out.print(f"\n{table.title}:", _drawn(table))
    out.print("", FIRST_BEST, columns.PAYOFF_MEANING, *notes(scenario, results), sep="\n", soft_wrap=True)


def _print_verdict(found: Verdict) -> None:
    findings = [found.lead_in, *(f"  {finding}" for finding in found.findings)]
    answers = [f"{question} {answer}" for question, answer in found.answers.items()]
    for lines in ([f"{found.headline} {found.why}".strip()], findings, answers, [found.method]):
        if any(lines):
            out.print(*lines, "", sep="\n", soft_wrap=True)


def _drawn(table: summary.Table) -> Table:
    rows = [
        (_SOURCES[source] if index else name, source, [column.shown(figures) for column in table.columns])
        for name, sources in table.rows.items()
        for index, (source, figures) in enumerate(sources.items())
    ]
    drawn = Table("", box=box.SIMPLE_HEAD, padding=0, show_edge=False)
    for index, column in enumerate(table.columns):
        words = [*column.heading.split(), *(cells[index] for _, _, cells in rows)]
        drawn.add_column(column.heading, justify="right", width=max(map(len, words)))
    for label, source, cells in rows:
        drawn.add_row(label, *cells, style=None if source == "simulated" else "dim")
    return drawn
