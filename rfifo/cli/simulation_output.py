"""What `rfifo simulate` prints."""

from collections.abc import Sequence
from typing import Any

from rich import box
from rich.table import Table

from rfifo.cli.output import err, out
from rfifo.simulation import Contender, Result, Scenario
from rfifo.simulation.comparison import product_summary, summary
from rfifo.simulation.comparison.verdict import verdict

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
    out.print(*verdict(results), "", sep="\n", soft_wrap=True)
    out.print(_table(summary.HEADINGS, summary.comparison(scenario, results)), "")
    out.print(_table(summary.DETAIL_HEADINGS, summary.details(results)))
    if scenario.surge is not None:
        out.print(f"\n{summary.SURGE_TITLE}:", _table(summary.SURGE_HEADINGS, summary.after_surge(results)))
    for title, rows in product_summary.product_tables(results):
        out.print(f"\n{title}:", _table(product_summary.HEADINGS, rows))
    out.print("", *summary.notes(scenario, results), sep="\n", soft_wrap=True)


def _table(headings: Sequence[str], rows: list[summary.Row]) -> Table:
    table = Table("", box=box.SIMPLE_HEAD, padding=0, show_edge=False)
    for index, heading in enumerate(headings):
        words = [*heading.split(), *(figures[index] for _, _, figures in rows)]
        table.add_column(heading, justify="right", width=max(map(len, words)))
    previous = None
    for label, source, figures in rows:
        style = None if source == "simulated" else "dim"
        table.add_row(_SOURCES[source] if label == previous else label, *figures, style=style)
        previous = label
    return table
