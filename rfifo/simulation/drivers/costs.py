"""What time really costs drivers. The queue prices trips by its configured cost, which may be wrong."""

import math
from collections.abc import Iterator

import numpy as np

from rfifo.simulation.drivers.strategy import Driver
from rfifo.simulation.scenario import Scenario

# Of a trace, drivers know about this many trips.
_KNOWN_TRIPS = 1000


class TrueCosts:
    """The *typical* driver has the scenario's true cost, and each driver has some multiple of it."""

    def __init__(self, scenario: Scenario) -> None:
        self._configured, self._true = scenario.config.by_product, scenario.true_config.by_product
        self._spread, self._rng = scenario.cost_spread, scenario.rng("costs")
        self._all_as_configured = not (scenario.cost_is_wrong or scenario.cost_spread)
        known = [
            (net_earnings, *self._for_typical_driver(product, net_earnings, minutes), weight)
            for product, net_earnings, minutes, weight in _known_trips(scenario)
        ]
        self._net_earnings, self._worths, self._driving_costs, weights = np.array(known).T
        self._mean_driving_cost = float(np.average(self._driving_costs, weights=weights))

    def assign(self, driver: Driver) -> None:
        driver.cost_ratio = math.exp(self._rng.gauss(0, self._spread))
        driver.mean_driving_cost = self._mean_driving_cost

    def price(self, driver: Driver, product: str, net_earnings: float, duration_minutes: float) -> None:
        """Notes what the driver's latest offer is worth."""
        priced = self._for_typical_driver(product, net_earnings, duration_minutes)
        driver.offer_worth, driver.offer_driving_cost = priced

    def as_floor(self, driver: Driver, least_gain: float) -> float:
        """In the queue's net earnings: the highest floor that hides no known trip that is good enough."""
        if self._all_as_configured:
            return least_gain
        gains = self._worths - (driver.cost_ratio - 1) * self._driving_costs
        wanted = self._net_earnings[gains >= least_gain]
        return float(wanted.min() if len(wanted) else self._net_earnings.max())

    def _for_typical_driver(self, product: str, net_earnings: float, minutes: float) -> tuple[float, float]:
        """What the trip is worth, and the cost of its time that has been taken off."""
        configured, cost = self._configured[product], self._true[product].cost_per_minute
        minutes -= configured.relocation_minutes
        return net_earnings - (cost - configured.cost_per_minute) * minutes, cost * minutes


def _known_trips(scenario: Scenario) -> Iterator[tuple[str, float, float, float]]:
    """(product, the queue's net earnings, duration, weight)"""
    configs = scenario.config.by_product
    if trips := scenario.played_trips:
        for trip in trips[:: math.ceil(len(trips) / _KNOWN_TRIPS)]:
            config = configs[trip.product]
            onward = config.continuation_value_at(trip.destination)
            net_earnings = config.net_earnings(trip.earnings, trip.duration_minutes, onward)
            yield trip.product, net_earnings, trip.duration_minutes, 1.0
        return
    for product, config in configs.items():
        for entry, (net_earnings, rate) in zip(config.destinations, config.demand, strict=True):
            if rate:
                yield product, net_earnings, entry.duration_minutes, rate
