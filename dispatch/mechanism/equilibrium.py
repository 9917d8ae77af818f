"""The steady state of each mechanism, in closed form."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from rfifo import moved
from rfifo.dispatch.mechanism.bins import PLACE_TOLERANCE, bins_for
from rfifo.dispatch.mechanism.economy import Economy

__getattr__ = moved.getattr_for(__name__)


@dataclass(frozen=True, slots=True)
class Outcome:
    """Rates are per minute. Payoffs are over all drivers who arrive, waits over those who join."""

    throughput: float
    """Trips served a minute."""
    net_revenue: float
    """The net earnings of those trips, less what waiting drivers cost the platform."""
    queue_length: float
    """The length at which the line settles."""
    mean_payoff: float
    """A driver's net earnings, less the cost of their wait, on average."""
    payoff_variance: float
    """The variance of that payoff."""
    mean_wait_minutes: float
    """The mean wait for a trip."""
    min_wait_minutes: float
    """The shortest wait."""
    max_wait_minutes: float | None
    """The longest wait. Null if it has no bound."""


@dataclass(frozen=True)
class Market:
    """All that a mechanism's steady state can depend on."""

    economy: Economy
    patience: int
    # The split of trips among bins.
    ends: Sequence[int]

    @cached_property
    def direct(self) -> Outcome:
        """Direct FIFO's outcome, which the others start from."""
        economy = self.economy
        payoff = 0.0 if economy.over_supplied else float(economy.worths[economy.reached - 1])
        return _in_order(economy, economy.reached, economy.queue_length, payoff)


def first_best(economy: Economy) -> Outcome:
    worths, rates = economy.worths[: economy.reached], economy.completed_rates
    throughput, earned = float(rates.sum()), float(rates @ worths)
    mean = earned / economy.driver_rate
    turned_away = max(0.0, economy.driver_rate - throughput)
    variance = (float(rates @ (worths - mean) ** 2) + turned_away * mean**2) / economy.driver_rate
    return Outcome(throughput, earned, 0.0, mean, variance, 0.0, 0.0, 0.0)


def joining_share(outcome: Outcome, driver_rate: float) -> float:
    """Of the drivers who arrive. The rest turn away from a tail that is worth nothing."""
    return min(1.0, outcome.throughput / driver_rate)


def _in_order(economy: Economy, types: int, length: float, payoff: float) -> Outcome:
    """Every driver gets the same payoff, and pays for a better trip by waiting for it."""
    worths, rates = economy.worths[:types], economy.completed_rates[:types]
    throughput = float(rates.sum())
    return Outcome(
        throughput=throughput,
        net_revenue=float(rates @ worths) - economy.platform_cost * length,
        queue_length=length,
        mean_payoff=payoff,
        payoff_variance=0.0,
        mean_wait_minutes=length / throughput,
        min_wait_minutes=(float(worths[-1]) - payoff) / economy.driver_cost,
        max_wait_minutes=(float(worths[0]) - payoff) / economy.driver_cost,
    )


def direct_fifo(market: Market) -> Outcome:
    return market.direct


def strict_fifo(market: Market) -> Outcome:
    """Where riders are patient enough, it equals direct FIFO."""
    economy = market.economy
    types = int(economy.thresholds.searchsorted(market.patience + PLACE_TOLERANCE))
    if types >= economy.reached:
        return market.direct
    length = float(economy.rates[:types] @ economy.worths[:types]) / economy.driver_cost
    return _in_order(economy, types, length, 0.0)


def random_dispatch(market: Market) -> Outcome:
    economy, direct = market.economy, market.direct
    surplus = economy.worths[: economy.reached] - direct.mean_payoff
    return replace(
        direct,
        payoff_variance=float(economy.completed_rates @ surplus**2) / economy.driver_rate,
        min_wait_minutes=0.0,
        max_wait_minutes=None if direct.queue_length else 0.0,
    )


def randomized_fifo(market: Market) -> Outcome:
    economy, ends, direct = market.economy, market.ends, market.direct
    return replace(
        direct,
        payoff_variance=payoff_variance(economy, ends),
        max_wait_minutes=_minutes_to_head(economy, ends, direct) if ends[0] == 1 else None,
    )


def payoff_variance(economy: Economy, ends: Sequence[int]) -> float:
    """Σ μ̃ᵢ (wᵢ − f)² / λ under randomized FIFO, where f is the lowest worth in the part of type i."""
    worths, rates = economy.worths, economy.completed_rates
    parts = pairwise([0, *ends])
    total = sum(float(rates[start:end] @ (worths[start:end] - worths[end - 1]) ** 2) for start, end in parts)
    return total / economy.driver_rate


def _minutes_to_head(economy: Economy, ends: Sequence[int], direct: Outcome) -> float:
    """The wait of a driver whom no draw picks. The line moves at the rate of the trips taken ahead."""
    minutes = direct.min_wait_minutes
    rates_ahead = economy.completed_rates.cumsum()[[end - 1 for end in ends]].tolist()
    for (ahead, bin_), (rate_ahead, rate_with) in zip(
        pairwise(bins_for(economy, ends)), pairwise(rates_ahead), strict=True
    ):
        minutes += (bin_.lower - ahead.upper) / rate_ahead
        if rate_with > rate_ahead:
            minutes += (bin_.upper - bin_.lower) * math.log(rate_with / rate_ahead) / (rate_with - rate_ahead)
    return minutes
