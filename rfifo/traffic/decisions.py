"""How a simulated driver decides: they take what is worth as much as their place, and join if one is."""

from collections.abc import Mapping

from rfifo.config.live.plan import configured_plan
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.mechanism.bins import place_value
from rfifo.dispatch.store.rules import STANDARD

# Amounts this close are equal: a script rounds those that it gives back.
_TIE = 1e-6


def is_worth_taking(gain: float, value_of_waiting: float) -> bool:
    return gain >= value_of_waiting - _TIE


def is_worth_joining(value_of_tail: float) -> bool:
    return value_of_tail >= -_TIE


class PlanFollowers:
    """Drivers who value a place by a plan's bins. Plans, bins, places and lengths are by product."""

    def __init__(self, config: QueueConfig) -> None:
        self._config = config
        self.plans = {product: configured_plan(own) for product, own in config.by_product.items()}
        # Whoever follows a live plan replaces these.
        self.bins = {product: plan.bins for product, plan in self.plans.items()}

    @property
    def arrivals_per_minute(self) -> float:
        """Of every kind. A plan counts only those who are left to its product."""
        return self._config.drivers_per_minute or sum(plan.drivers_per_minute for plan in self.plans.values())

    @property
    def settled_length(self) -> int:
        """Of the line that such drivers make, in theory."""
        expected = self.plans[STANDARD].equilibrium.get(self._config.mechanism)
        return min(round(expected.queue_length) if expected else 0, self._config.capacity)

    def joins(self, kind: str, lengths: Mapping[str, int]) -> bool:
        return is_worth_joining(self._value({product: lengths[product] + 1 for product in (STANDARD, kind)}))

    def accepts(self, net_earnings: float, places: Mapping[str, int]) -> bool:
        return is_worth_taking(net_earnings, self._value(places))

    def _value(self, places: Mapping[str, int]) -> float:
        """Of a place in each of a driver's lines: what the best one alone is worth."""
        return max(
            place_value(self.bins[product], self._config.product(product).cost_per_minute, place)
            for product, place in places.items()
        )
