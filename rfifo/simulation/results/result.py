"""What a run measured, and the mean of several."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from itertools import zip_longest
from statistics import fmean

import numpy as np

from rfifo.dispatch.mechanism.economy import Vector
from rfifo.dispatch.mechanism.equilibrium import Outcome
from rfifo.simulation.results.breakdown import Breakdown, mean_of
from rfifo.simulation.results.hours import HourlyTotals, hourly_figures
from rfifo.simulation.surge import Recovery

# None where there was nobody to count.
Figures = dict[str, float | None]


@dataclass(frozen=True, eq=False)
class Result:
    outcome: Outcome
    trips: int
    # Of each driver who got a trip or turned away.
    payoffs: Vector
    # Of each rider who got a driver.
    match_seconds: Vector
    # Of standard trips, from the head of the line. Offers are for each minute that somebody stood there.
    offers_per_minute_by_place: Vector
    matches_by_place: Vector
    cancelled: int = 0
    offers_shown: int = 0
    yeses_lost: int = 0
    # None where traffic is steady.
    payoff_sd_within_hour: float | None = None
    # Of several seeds. The samples and counts above are then those of all, and the outcome is their mean.
    runs: Sequence["Result"] = ()
    # Empty for a queue with no products. Of several seeds, the mean of each figure.
    products: Breakdown = field(default_factory=dict)
    driver_kinds: Breakdown = field(default_factory=dict)
    # In the last plan of the standard product. Of several seeds, the mean.
    learned_cost_per_hour: float | None = None
    # Of one seed. `figures` and `by_hour` pool them.
    recovery: Recovery | None = None
    hourly_totals: HourlyTotals = field(default_factory=dict)

    @property
    def mean_match_seconds(self) -> float | None:
        return self.figures()["mean_match_seconds"]

    def figures(self) -> Figures:
        """Of several seeds, the mean of each figure."""
        if self.runs:
            return {name: fmean(values) if values else None for name, values in self._by_seed().items()}
        waits = self.match_seconds
        before, after = self.recovery or (None, None)
        return outcome_figures(self.outcome) | {
            "payoff_sd_within_hour": self.payoff_sd_within_hour,
            "mean_match_seconds": float(waits.mean()) if len(waits) else None,
            "p90_match_seconds": float(np.quantile(waits, 0.9)) if len(waits) else None,
            "offers_shown_per_trip": self.offers_shown / self.trips if self.trips else None,
            "yeses_lost_per_trip": self.yeses_lost / self.trips if self.trips else None,
            "trips": self.trips,
            "matched": len(waits),
            "cancelled": self.cancelled,
            "learned_cost_per_hour": self.learned_cost_per_hour,
            "throughput_before_surge": before,
            "throughput_after_surge": after,
            "surge_recovery": after / before if before and after is not None else None,
        }

    def by_hour(self) -> list[Figures]:
        """Empty where traffic is steady."""
        return hourly_figures([run.hourly_totals for run in self.runs or [self]])

    def ranges(self) -> dict[str, tuple[float, float] | None]:
        """Each figure's lowest and highest among the seeds."""
        return {name: (min(seen), max(seen)) if seen else None for name, seen in self._by_seed().items()}

    def _by_seed(self) -> dict[str, list[float]]:
        runs = [run.figures() for run in self.runs or [self]]
        return {name: [value for run in runs if (value := run[name]) is not None] for name in runs[0]}


def outcome_figures(outcome: Outcome) -> Figures:
    return asdict(outcome) | {"payoff_sd": outcome.payoff_variance**0.5}


def pooled(runs: Sequence[Result]) -> Result:
    if len(runs) == 1:
        return runs[0]
    outcomes = [asdict(run.outcome) for run in runs]
    within_hour = [run.payoff_sd_within_hour for run in runs if run.payoff_sd_within_hour is not None]
    learned = [run.learned_cost_per_hour for run in runs if run.learned_cost_per_hour is not None]
    return Result(
        Outcome(**{name: fmean(outcome[name] for outcome in outcomes) for name in outcomes[0]}),
        trips=sum(run.trips for run in runs),
        payoffs=np.concatenate([run.payoffs for run in runs]),
        match_seconds=np.concatenate([run.match_seconds for run in runs]),
        offers_per_minute_by_place=_added([run.offers_per_minute_by_place for run in runs]) / len(runs),
        matches_by_place=_added([run.matches_by_place for run in runs]),
        cancelled=sum(run.cancelled for run in runs),
        offers_shown=sum(run.offers_shown for run in runs),
        yeses_lost=sum(run.yeses_lost for run in runs),
        payoff_sd_within_hour=fmean(within_hour) if within_hour else None,
        runs=tuple(runs),
        products=mean_of([run.products for run in runs]),
        driver_kinds=mean_of([run.driver_kinds for run in runs]),
        learned_cost_per_hour=fmean(learned) if learned else None,
    )


def _added(by_place: list[Vector]) -> Vector:
    return np.array([sum(values) for values in zip_longest(*by_place, fillvalue=0.0)], float)
