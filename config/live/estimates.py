"""Live estimates of demand and supply: exponentially decayed counts, started by the configured figures."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from rfifo.config.median import weighted_median
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.economy import round_money

# Public records hold fares in the thousands. One of those must not stretch the bins.
_MAX_TIMES_MEDIAN = 5
_MAX_LEVELS = 1000
# A count, or a weight of the configured figures, that has faded below this is forgotten.
_FADED = 1e-4


def level_of(net_earnings: float, config: QueueConfig) -> int | None:
    """Requests are counted by level, not by destination. A trip that nobody should take has none."""
    return round(net_earnings / config.earnings_step) if net_earnings >= 0 else None


def share_rounded_up(net_earnings: float, config: QueueConfig) -> float:
    """How far the trip's level lies above its worth, in steps, to the next hundredth."""
    steps = net_earnings / config.earnings_step
    return max(0, math.ceil(round((round(steps) - steps) * 100, 6))) / 100


def same_basis(old: QueueConfig, new: QueueConfig) -> bool:
    """Whether estimates made under the old rules still mean the same under the new."""
    keys = ("destinations", "drivers_per_minute", "driver_cost_per_hour", "relocation_minutes")
    return all(getattr(old, key) == getattr(new, key) for key in (*keys, "earnings_step", "live"))


def is_quiet(config: QueueConfig, quiet_minutes: float) -> bool:
    """After a half-life with no trip the estimates stand still, or a night would erase the plan."""
    return quiet_minutes >= config.half_life_minutes


@dataclass(frozen=True)
class Estimates:
    # The configured figures count as this many half-lives of traffic.
    prior_weight: float = 1.0
    minutes: float = 0.0
    arrivals: float = 0.0
    # (level, count)
    requests: list[tuple[int, float]] = field(default_factory=list)

    def advanced(
        self, config: QueueConfig, seen: Mapping[str, int], elapsed_minutes: float, quiet_minutes: float
    ) -> tuple[Self, float]:
        """`updated`, but for time in which the queue is quiet. Also returns how long no trip has come."""
        if seen.keys() - {"drivers"} or not self.demand(config):
            return self.updated(config, seen, elapsed_minutes), 0.0
        if is_quiet(config, quiet_minutes):
            return self, quiet_minutes
        counted = min(elapsed_minutes, config.half_life_minutes - quiet_minutes)
        share = counted / elapsed_minutes if elapsed_minutes else 1.0
        arrivals = {"drivers": round(seen.get("drivers", 0) * share)}
        return self.updated(config, arrivals, counted), quiet_minutes + elapsed_minutes

    def updated(self, config: QueueConfig, seen: Mapping[str, int], elapsed_minutes: float) -> Self:
        """Adds counts of "drivers" and of each level, taken as spread evenly over the time elapsed."""
        exponent = math.log(2) * elapsed_minutes / config.half_life_minutes
        kept = math.exp(-exponent)
        fresh = -math.expm1(-exponent) / exponent if exponent else 1.0

        requests = [(level, count * kept) for level, count in self.requests if count * kept > _FADED]
        requests += [(int(level), count * fresh) for level, count in seen.items() if level != "drivers"]
        prior_weight = self.prior_weight * kept if self.prior_weight * kept > _FADED else 0.0
        return type(self)(
            prior_weight=prior_weight,
            minutes=self.minutes * kept + elapsed_minutes * fresh,
            # An arrival that is taken back may have faded since it was counted.
            arrivals=max(0.0, self.arrivals * kept + seen.get("drivers", 0) * fresh),
            requests=_bounded(requests, config, prior_weight) if requests else [],
        )

    def mix(self, config: QueueConfig) -> list[tuple[int, float]]:
        """(level, count), with the configured trips among them."""
        prior_minutes = self._prior_demand_minutes(config)
        configured = config.demand_by_level if prior_minutes else []
        return [(level, rate * prior_minutes) for level, rate in configured] + self.requests

    def weight(self, config: QueueConfig) -> float:
        """How many trips the mix rests on."""
        return sum(count for _, count in self.mix(config))

    def scaled(self, share: float) -> Self:
        return replace(self, requests=[(level, count * share) for level, count in self.requests])

    def with_mix(self, config: QueueConfig, mix: Sequence[tuple[int, float]]) -> Self:
        """The same rates of trips and drivers, with only these levels, in these proportions."""
        minutes, scale = self._prior_demand_minutes(config) + self.minutes, self.weight(config)
        scale /= sum(count for _, count in mix)
        requests = _bounded([(level, count * scale) for level, count in mix], config, 0.0)
        return type(self)(0.0, minutes, (self.driver_rate(config) or 0.0) * minutes, requests)

    def capped(self, highest: int | None) -> Self:
        if highest is None:
            return self
        return replace(self, requests=[(min(level, highest), count) for level, count in self.requests])

    def demand(self, config: QueueConfig) -> list[tuple[float, float]]:
        """(net earnings, trips a minute). Configured types keep their exact worth."""
        prior_minutes = self._prior_demand_minutes(config)
        minutes = prior_minutes + self.minutes
        if not minutes:
            return []
        share = prior_minutes / minutes
        return [(worth, rate * share) for worth, rate in config.demand] + [
            (round_money(level * config.earnings_step), count / minutes) for level, count in self.requests
        ]

    def rate_of_one_trip(self, config: QueueConfig) -> float:
        """What one more counted trip adds to a rate, on average. It is a rate's variance over its mean."""
        if not self.minutes:
            return 0.0
        # A minute's weight fades with age. The mean weight of a counted trip falls from 1 to a half, and the
        # formula would take it lower only after the half-life was shortened.
        weight = max(0.5, 1 - self.minutes * math.log(2) / (2 * config.half_life_minutes))
        return weight * self.minutes / (self._prior_demand_minutes(config) + self.minutes) ** 2

    def least_counted_as(self, worth: float, config: QueueConfig, rounded_up: float) -> float:
        """The least trip that was counted as this worth or more, if levels add up to `rounded_up` steps."""
        step = config.earnings_step
        lowest = min((level for level, _ in self.requests if level > worth / step - 1e-6), default=None)
        if lowest is None:
            return worth
        return max(0.0, min(worth, round_money((lowest - rounded_up) * step)))

    def driver_rate(self, config: QueueConfig) -> float | None:
        if config.drivers_per_minute is None:
            return self.arrivals / self.minutes if self.minutes else None
        prior_minutes = self.prior_weight * config.half_life_minutes
        arrivals = config.drivers_per_minute * prior_minutes + self.arrivals
        return arrivals / (prior_minutes + self.minutes)

    def _prior_demand_minutes(self, config: QueueConfig) -> float:
        return self.prior_weight * config.half_life_minutes if config.destinations else 0.0


def _bounded(
    requests: list[tuple[int, float]], config: QueueConfig, prior_weight: float
) -> list[tuple[int, float]]:
    """Caps outliers, and merges neighbouring levels while there are too many to plan from quickly."""
    prior_minutes = prior_weight * config.half_life_minutes
    prior = [(worth / config.earnings_step, rate * prior_minutes) for worth, rate in config.demand]
    median = weighted_median(
        (level, count) for level, count in (*prior, *requests) if level > 0 and count > 0
    )
    top = max(1, math.floor(_MAX_TIMES_MEDIAN * median))
    width = 1
    while True:
        merged: defaultdict[int, float] = defaultdict(float)
        for level, count in requests:
            merged[min(level, top) // width * width] += count
        if len(merged) <= _MAX_LEVELS:
            # A request that is taken back may have faded since it was counted.
            return [(level, count) for level, count in merged.items() if count > 0]
        width *= 2
