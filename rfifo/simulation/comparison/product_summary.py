"""The comparison by product and by kind of driver, for the terminal and the report alike."""

from collections.abc import Mapping
from typing import NamedTuple

from rfifo.simulation.comparison.summary import Results, Row, rounded
from rfifo.simulation.contenders import CONTENDERS

# Heading to figure and format.
_OF_PRODUCT = {
    "Trips a minute": ("throughput", ",.2f"),
    "Trips requested": ("trips", ",.0f"),
    "Rider's wait, s": ("mean_match_seconds", ",.1f"),
}
_OF_KIND = {
    "Driver's wait, min": ("mean_wait_minutes", ",.1f"),
    "Mean payoff": ("mean_payoff", "z,.1f"),
    "Payoff SD": ("payoff_sd", ",.1f"),
    "Payoff SD within the hour": ("payoff_sd_within_hour", ",.1f"),
}
HEADINGS = (*_OF_PRODUCT, *_OF_KIND)


class ProductTable(NamedTuple):
    title: str
    rows: list[Row]


def product_tables(results: Results) -> list[ProductTable]:
    """There are none for a queue with no products."""
    rows: dict[str, list[Row]] = {}
    for contender, result in results.items():
        for name, of_product in result.products.items():
            figures = _shown(of_product, _OF_PRODUCT) + _shown(result.driver_kinds[name], _OF_KIND)
            rows.setdefault(name, []).append((CONTENDERS[contender], "simulated", figures))
    return [ProductTable(f"Trips of the product {name}, and {name} drivers", rows[name]) for name in rows]


def _shown(figures: Mapping[str, float | None], columns: Mapping[str, tuple[str, str]]) -> list[str]:
    return [rounded(figures[name], form) for name, form in columns.values()]
