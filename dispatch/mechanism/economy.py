"""Trip types, driver supply and waiting costs: what every other formula starts from."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

Mechanism = Literal["randomized_fifo", "strict_fifo", "direct_fifo", "random"]
Vector = NDArray[np.float64]

# Money is kept to this many decimals, so that equal fares compare equal in Python, Lua and JSON.
MONEY_DECIMALS = 9
# And to this many digits, which is all that Redis' JSON library writes.
_MONEY_DIGITS = 14
# A rate below this is no traffic.
NEGLIGIBLE_RATE = 1e-12
_RATE_TOLERANCE = 1e-9


def round_money(amount: float) -> float:
    """The nearest amount that comes back from a script unchanged."""
    return float(f"{round(amount, MONEY_DECIMALS):.{_MONEY_DIGITS}g}")


def net_earnings(
    earnings: float,
    duration_minutes: float,
    cost_per_minute: float,
    relocation_minutes: float = 0.0,
    continuation_value: float = 0.0,
) -> float:
    """What a trip is worth to a driver, against driving back to town empty."""
    time_cost = cost_per_minute * (duration_minutes - relocation_minutes)
    return round_money(earnings - time_cost + continuation_value)


@dataclass(frozen=True, eq=False)
class Economy:
    """Trip types from best to worst. Rates and costs are per minute."""

    worths: Vector  # w, net earnings
    rates: Vector  # μ
    driver_rate: float  # λ
    driver_cost: float  # c
    platform_cost: float  # cₚ

    @classmethod
    def of(
        cls,
        trips: Iterable[tuple[float, float]],
        driver_rate: float | None,
        driver_cost: float,
        platform_cost: float,
    ) -> Self | None:
        """Build from (net earnings, rate) pairs; None if no trip is worth taking.

        Where the supply of drivers is unknown, it is taken to equal demand.
        """
        merged: defaultdict[float, float] = defaultdict(float)
        for worth, rate in trips:
            if worth >= 0 and rate > NEGLIGIBLE_RATE:
                merged[worth] += rate
        if not merged:
            return None
        worths = sorted(merged, reverse=True)
        rates = [merged[worth] for worth in worths]
        if driver_rate is None or driver_rate <= NEGLIGIBLE_RATE:
            driver_rate = sum(rates)
        return cls(np.array(worths, float), np.array(rates, float), driver_rate, driver_cost, platform_cost)

    @cached_property
    def cumulative_rates(self) -> Vector:
        return self.rates.cumsum()

    @property
    def trip_rate(self) -> float:
        return float(self.cumulative_rates[-1])

    @property
    def over_supplied(self) -> bool:
        return self.driver_rate > self.trip_rate * (1 + _RATE_TOLERANCE)

    @cached_property
    def reached(self) -> int:
        """i*: how many types the supply of drivers reaches."""
        exhausted = self.cumulative_rates.searchsorted(self.driver_rate / (1 + _RATE_TOLERANCE))
        return min(int(exhausted) + 1, len(self.rates))

    @cached_property
    def completed_rates(self) -> Vector:
        """μ̃, for the types that supply reaches."""
        completed = self.rates[: self.reached].copy()
        taken_by_better = self.cumulative_rates[self.reached - 2] if self.reached > 1 else 0.0
        completed[-1] = min(completed[-1], self.driver_rate - taken_by_better)
        return completed

    @cached_property
    def thresholds(self) -> Vector:
        """n(wᵢ): the first place where each type is taken."""
        places = np.zeros(len(self.worths))
        steps = self.cumulative_rates[:-1] * (self.worths[:-1] - self.worths[1:])
        places[1:] = steps.cumsum() / self.driver_cost
        return places

    @cached_property
    def longest_queue(self) -> float:
        """The length at which the tail is worth nothing."""
        return float(self.rates @ self.worths) / self.driver_cost

    @property
    def queue_length(self) -> float:
        """Q, in equilibrium."""
        return self.longest_queue if self.over_supplied else float(self.thresholds[self.reached - 1])
