"""The figures of each product, and of each kind of driver."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

import numpy as np

# By product or by kind of driver. A figure is None where there was nobody to count.
Breakdown = Mapping[str, dict[str, float | None]]
# By the hour of joining, which is None where traffic is steady.
PayoffsByHour = defaultdict[int | None, list[float]]


class ProductLedger:
    def __init__(self, products: Iterable[str]) -> None:
        self.trips: Counter[str] = Counter()
        self.match_seconds: dict[str, list[float]] = {name: [] for name in products}
        # By kind of driver.
        self.wait_minutes: dict[str, list[float]] = {name: [] for name in self.match_seconds}
        self.payoffs: dict[str, PayoffsByHour] = {name: defaultdict(list) for name in self.match_seconds}

    def by_product(self, minutes: float, learned_costs: Mapping[str, float | None]) -> Breakdown:
        return {
            product: {
                "throughput": len(waits) / minutes,
                "trips": self.trips[product],
                "matched": len(waits),
                "mean_match_seconds": _mean(waits),
                "learned_cost_per_hour": learned_costs.get(product),
            }
            for product, waits in self.match_seconds.items()
        }

    def by_kind(self) -> Breakdown:
        figures = {}
        for kind, by_hour in self.payoffs.items():
            payoffs = [payoff for of_hour in by_hour.values() for payoff in of_hour]
            figures[kind] = {
                "drivers": len(payoffs),
                "mean_payoff": _mean(payoffs),
                "payoff_sd": float(np.std(payoffs)) if payoffs else None,
                "payoff_sd_within_hour": sd_within_hour(by_hour),
                "mean_wait_minutes": _mean(self.wait_minutes[kind]),
            }
        return figures


def sd_within_hour(payoffs: PayoffsByHour) -> float | None:
    """About each hour's own mean. Hours weigh by their drivers."""
    hours = [of_hour for hour, of_hour in payoffs.items() if hour is not None]
    if not hours:
        return None
    return float(np.average(list(map(np.var, hours)), weights=list(map(len, hours))) ** 0.5)


def mean_of(runs: Sequence[Breakdown]) -> Breakdown:
    return {
        name: {figure: _mean([run[name][figure] for run in runs]) for figure in figures}
        for name, figures in runs[0].items()
    }


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None
