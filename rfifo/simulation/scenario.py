"""What is simulated: a queue, its traffic, and how its drivers behave."""

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from rfifo.config.fields import MAX_EARNINGS, MIN_SECONDS
from rfifo.config.queue.keys import QueueConfig
from rfifo.config.queue.supply import net_supplies
from rfifo.dispatch.mechanism.bins import Bin, bins_for, pinned_bin
from rfifo.dispatch.mechanism.economy import Economy
from rfifo.dispatch.mechanism.equilibrium import Outcome
from rfifo.dispatch.mechanism.partition import split
from rfifo.dispatch.mechanism.table import outcomes
from rfifo.dispatch.store.rules import STANDARD
from rfifo.errors import UserError
from rfifo.simulation.contenders import OVERLAP, SETUPS, Contender
from rfifo.simulation.surge import AFTER_SURGE_MINUTES, LEAST_MINUTES
from rfifo.simulation.timeline import MINUTE_MS
from rfifo.traffic.day import DAY_MINUTES
from rfifo.traffic.kinds import driver_shares
from rfifo.traffic.trips import Trip

DriverModel = Literal["accept-all", "equilibrium", "learning"]

LEAST_COST_PER_HOUR = 0.01
_MAX_LEVELS = 1000
_SHORTEST_LOOP_WITH_HOURS = 120
_UNUSED_PLAN_SECONDS = 300.0


@dataclass(frozen=True)
class Scenario:
    """With no `trace`, trips are drawn from the queue's destinations: steadily, or with a `day`'s swings."""

    config: QueueConfig
    minutes: float
    drivers: DriverModel = "equilibrium"
    # A share of the drivers, as `auto_floors` is.
    floors: float = 0.0
    seed: int = 0
    learning_rounds: int = 20
    trace: Sequence[Trip] | None = None
    day: bool = False
    auto_floors: float = 0.0
    # The SD of a driver's private liking for a trip, in money.
    taste: float = 0.0
    # The share of refusals that are left to time out.
    ignore: float = 0.0
    # The mean of an exponential. With None, riders never leave.
    rider_patience_seconds: float | None = None
    # The median among drivers. With None, the configured cost is the true one.
    true_cost_per_hour: float | None = None
    # The SD of the logarithm of a driver's cost.
    cost_spread: float = 0.0
    # A factor on fares, for half an hour in the middle of the measured time.
    surge: float | None = None

    def __post_init__(self) -> None:
        if self.surge is not None and self.minutes < LEAST_MINUTES:
            raise UserError(
                f"--surge needs --minutes {LEAST_MINUTES} or more, so that the {AFTER_SURGE_MINUTES} minutes "
                f"after it are measured. This run has {self.minutes:g}."
            )

    @property
    def cost_is_wrong(self) -> bool:
        return self.true_cost_per_hour not in (None, self.config.driver_cost_per_hour)

    @cached_property
    def true_config(self) -> QueueConfig:
        """The queue at the true cost. A product's own cost is wrong by the same factor as the queue's."""
        if not (self.cost_is_wrong and self.true_cost_per_hour):
            return self.config
        factor = self.true_cost_per_hour / self.config.driver_cost_per_hour
        costs = {name: _costs_times(factor, own) for name, own in self.config.by_product.items()}
        products = {name: own.model_dump() | costs[name] for name, own in self.config.products.items()}
        return self.config.changed(**costs[STANDARD], products=products)

    @cached_property
    def played_trips(self) -> list[Trip]:
        """The part of the trace that fits in the measured time. It is played in a loop."""
        return [trip for trip in self.trace or () if trip.at_seconds < self.minutes * 60]

    @cached_property
    def loop_minutes(self) -> float:
        return min(self.minutes, trace_minutes(self.trace or ()))

    def hour_at(self, at_ms: int) -> int | None:
        """The hour of the day, counted from the start of the traffic. None if the traffic has no hours."""
        loop_minutes = self.loop_minutes if self.trace else DAY_MINUTES if self.day else 0
        if loop_minutes < _SHORTEST_LOOP_WITH_HOURS:
            return None
        return int(at_ms / MINUTE_MS % loop_minutes % DAY_MINUTES // 60)

    @cached_property
    def economy(self) -> Economy:
        """The true rates and cost, which the planner estimates. Products are pooled, as if all served all."""
        demand = [entry for product in self.config.by_product for entry in self._demand(product)]
        economy = self.true_config.economy(demand, self.config.drivers_per_minute)
        if economy is None:
            cost = "--true-cost-per-hour" if self.cost_is_wrong else "driver_cost_per_hour"
            raise UserError(
                "There is no trip to simulate that earns more than its time costs. Give the queue "
                f"destinations with trips_per_minute, lower {cost}, or give --trace FILE."
            )
        return economy

    def economy_of(self, product: str) -> Economy:
        """One product's trips, with the drivers left to it. With no trip worth taking, the whole queue's."""
        if not self.config.products:
            return self.economy
        shares = driver_shares(self.config) | {STANDARD: 1.0}
        drivers = net_supplies(
            {name: share * self.economy.driver_rate for name, share in shares.items()},
            {name: sum(rate for worth, rate in self._demand(name) if worth >= 0) for name in shares},
        )[product]
        return self.true_config.product(product).economy(self._demand(product), drivers) or self.economy

    @cached_property
    def theory(self) -> dict[str, Outcome]:
        """By mechanism, and `first_best`. A decline limit has no closed form."""
        theory = outcomes(self.economy, self.config.patience, self._split)
        # In theory answers take no time, so overlap changes nothing.
        return theory | {OVERLAP.name: theory[OVERLAP.mechanism.name]}

    @property
    def bins(self) -> list[Bin]:
        pinned = [pinned_bin(*places) for places in self.config.bins or ()]
        economy = self.economy_of(STANDARD)
        return pinned or bins_for(economy, split(economy, self.config.partition, self.config.bin_limit))

    def rng(self, purpose: str) -> random.Random:
        """A stream for each purpose, so that every mechanism meets the same trips and drivers."""
        return random.Random(f"{self.seed}:{purpose}")

    def rules_for(self, contender: Contender) -> QueueConfig:
        setup, replan_seconds = SETUPS[contender], self.config.replan_seconds
        products = self.config.products
        if not setup.mechanism.follows_plan:
            replan_seconds = max(replan_seconds, _UNUSED_PLAN_SECONDS)
            products = {name: own.model_copy(update={"learn_cost": None}) for name, own in products.items()}
        return self.config.changed(
            mechanism=setup.mechanism.name,
            overlap=setup.overlap,
            overlap_margin=self.config.overlap_margin if setup.overlap else 0,
            auto_margin=self.config.auto_margin and setup.overlap,
            learn_cost=self.config.learn_cost and setup.mechanism.follows_plan,
            products=products,
            decline_limit=setup.decline_limit,
            replan_seconds=replan_seconds,
            # Simulated drivers are always there, even those who ignore offers.
            away_after_seconds=0.0,
            missed_offer_limit=0,
            lot=None,
            # The simulator empties the log and never looks an ended record up. A small server is faster.
            log_length=10**8,
            retention_seconds=MIN_SECONDS,
        )

    @cached_property
    def _split(self) -> list[int]:
        return split(self.economy, self.config.partition, self.config.bin_limit)

    def _demand(self, product: str) -> list[tuple[float, float]]:
        """A trace's is by level of net earnings: a destination's mean would hide the spread of its fares."""
        config = self.true_config.product(product)
        if not self.trace:
            return config.demand
        trips = (trip for trip in self.played_trips if trip.product == product)
        onward = config.continuation_value_at
        worths = [
            config.net_earnings(trip.earnings, trip.duration_minutes, onward(trip.destination))
            for trip in trips
        ]
        step = config.earnings_step
        while len(levels := Counter(round(worth / step) for worth in worths if worth >= 0)) > _MAX_LEVELS:
            step *= 2
        minutes = self.loop_minutes
        return [(level * step, count / minutes) for level, count in levels.items()]


def _costs_times(factor: float, config: QueueConfig) -> dict[str, float | None]:
    """Theory needs the platform's cost to be no higher than the driver's."""
    cost = min(max(config.driver_cost_per_hour * factor, LEAST_COST_PER_HOUR), MAX_EARNINGS)
    platform = config.platform_cost_per_hour
    return {"driver_cost_per_hour": cost, "platform_cost_per_hour": platform and min(platform, cost)}


def trace_minutes(trips: Sequence[Trip]) -> float:
    """The time that the trips cover, with one more gap, so that a loop does not double up at its seam."""
    gaps = len(trips) - 1
    return max(1.0, trips[-1].at_seconds / 60 * (gaps + 1) / gaps) if gaps > 0 else 1.0
